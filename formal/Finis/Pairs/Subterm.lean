import Finis.Pairs.Removal
import Finis.Terms.Embedding

/-!
# The subterm criterion

It projects each symbol to a multiset of its arguments. Any comparison will do that is well founded
together with the steps, on the arguments in the chain. That of *stable subterms* is so on all
terms that terminate.
-/

namespace Finis
open Certificate
variable {S : System}

/-- Requires that the symbol is declared, and has each of the argument `positions`. -/
def requirePositions (sig : Signature) (step name : String) (positions : List Nat) : Checked Unit := do
  let declared ← requireSome (sig.lookup name) step name "there is no such symbol or type constructor"
  require (∀ position ∈ positions, 1 ≤ position ∧ position ≤ declared.type.inputs.length) step name
    "there is no such argument"

def requireProjections (sig : Signature) (step : String) (projections : List Projection) : Checked Unit :=
  checkAll projections fun projection => do
    requirePositions sig step projection.name projection.positions
    require (projections.countP (·.name = projection.name) = 1) step projection.name "it is listed twice"

/-- The entries at the `positions`, which count from 1. -/
def atPositions {α : Type} (positions : List Nat) (items : List α) : List α :=
  positions.filterMap fun position => items[position - 1]?

theorem mem_of_mem_atPositions {α : Type} {positions} {items : List α} {a} (mem : a ∈ atPositions positions items) :
    a ∈ items :=
  have ⟨_, _, found⟩ := List.mem_filterMap.1 mem
  List.mem_of_getElem? found

theorem map_atPositions {α β : Type} (f : α → β) (positions) (items : List α) :
    (atPositions positions items).map f = atPositions positions (items.map f) := by
  simp [atPositions, List.map_filterMap]

theorem pointwise_atPositions {α β : Type} {R : α → β → Prop} {positions xs ys} (count : xs.length = ys.length)
    (each : ∀ position ∈ positions, ∀ a b, xs[position - 1]? = some a → ys[position - 1]? = some b → R a b) :
    Pointwise R (atPositions positions xs) (atPositions positions ys) := by
  induction positions with
  | nil => exact .nil
  | cons position positions ih =>
    rw [List.forall_mem_cons] at each
    simp only [atPositions, List.filterMap_cons]
    rcases Nat.lt_or_ge (position - 1) xs.length with h | h
    · have left := List.getElem?_eq_getElem h
      have right := List.getElem?_eq_getElem (count ▸ h)
      rw [left, right]
      exact .cons (each.1 _ _ left right) (ih each.2)
    · rw [List.getElem?_eq_none h, List.getElem?_eq_none (count ▸ h)]
      exact ih each.2

def projectionOf (projections : List Projection) (symbol : Option String) : Option Projection :=
  symbol.bind fun name => projections.find? (·.name = name)

/-- The arguments of `t` that the projection of its symbol names. -/
def projected (projections : List Projection) (t : Term Nat) : List (Term Nat) :=
  atPositions (((projectionOf projections t.symbol?).map (·.positions)).getD []) t.args

/-- The subterm criterion with the comparison `isBelow large small`. -/
def subtermCriterion (S : System) (isBelow : Term Nat → Term Nat → Bool) (projections : List Projection)
    (removed : List PairId) (pairs : List Pair) : Checked (List Pair) := do
  let step := "subtermCriterion"
  requireProjections S.signature step projections
  removePairs step removed (pairs := pairs) fun pair => do
    require (pair.isCollapsing = false) step pair.id.text "this step does not apply to a collapsing pair"
    checkAll [pair.lhs.symbol?, pair.rhs.symbol?] fun symbol =>
      require (projectionOf projections symbol).isSome step (symbol.getD "") "the symbol has no projection"
    return compareMultisets isBelow (projected projections pair.lhs) (projected projections pair.rhs)

/-- `descends` holds the steps, and ends on the arguments of the chain's left sides. -/
theorem subtermCriterion_sound (c : Chain S) {isBelow projections removed pairs rest}
    (descends : Term Ground → Term Ground → Prop) (steps : ∀ s t, Red S [] s t → descends s t)
    (ends : ∀ n, ∀ arg ∈ (c.lhs n).args, SN descends arg)
    (below : ∀ n, ∀ large ∈ (c.pair n).lhs.args, ∀ small ∈ (c.pair n).rhs.args, isBelow large small = true →
      Plus descends (large.inst (c.θ n) (c.γ n)) (small.inst (c.θ n) (c.γ n)))
    (ok : subtermCriterion S isBelow projections removed pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  simp only [subtermCriterion, Checked.bind_eq_ok] at ok
  have checked := removePairs_sound ok.choose_spec.2
  simp only [Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok, Checked.pure_eq_ok] at checked
  refine c.multiset_criterion (Plus descends) (projected projections ·.lhs) (projected projections ·.rhs)
    (fun _ => isBelow) (fun n => Term.inst (c.θ n) (c.γ n)) (fun pair mem => ?_) (fun n _ a mem => ?_)
    (fun n _ a ha b hb => below n a (mem_of_mem_atPositions ha) b (mem_of_mem_atPositions hb)) fun n mem _ => ?_
  · obtain ⟨_, ⟨_, _, rfl⟩, oriented⟩ := checked pair mem
    exact oriented
  · refine SN.iff_acc.1 (ends n _ ?_).plus
    rw [Term.args_eval (c.wellFormed n).headed]
    exact List.mem_map_of_mem (mem_of_mem_atPositions mem)
  · obtain ⟨_, ⟨rigid, _⟩, _⟩ := checked _ mem
    have args := (c.connects rigid).args
    rw [Term.args_eval (Pair.headed_rhs rigid), Term.args_eval (c.wellFormed _).headed, Pointwise.iff_getElem] at args
    simp only [projected, map_atPositions, c.symbol?_next rigid]
    exact pointwise_atPositions args.1 fun _ _ a b ha hb => ((args.2 _ a b ha hb).mono steps).eq_or_plus

/-! ## Stable subterms -/

/-- `Holds s t`: `t` is `s`, or stands in it outside the arguments of metavariables. -/
inductive Term.Holds {V : Type} : Term V → Term V → Prop where
  | refl {t} : Holds t t
  | function {s t u} : Holds s u → Holds (.app s t) u
  | argument {s t u} : Holds t u → Holds (.app s t) u
  | body {τ t u} : Holds t u → Holds (.lam τ t) u

namespace Term.Holds
variable {V : Type} {s t u : Term V}

theorem trans (first : s.Holds t) (second : t.Holds u) : s.Holds u := by
  induction first with
  | refl => exact second
  | function _ ih => exact .function (ih second)
  | argument _ ih => exact .argument (ih second)
  | body _ ih => exact .body (ih second)

theorem step (h : s.Holds t) (step : Red S [] t u) (Γ) : ∃ s', Red S Γ s s' ∧ s'.Holds u := by
  induction h generalizing Γ with
  | refl => exact ⟨u, by simpa using Stable.red.subst (Δ := Γ) step (.nil (.shift 0)), .refl⟩
  | function _ ih => have ⟨_, step, h⟩ := ih step Γ; exact ⟨_, .function step, .function h⟩
  | argument _ ih => have ⟨_, step, h⟩ := ih step Γ; exact ⟨_, .argument step, .argument h⟩
  | @body τ _ _ _ ih => have ⟨_, step, h⟩ := ih step (τ :: Γ); exact ⟨_, .body step, .body h⟩

theorem size_le (h : s.Holds t) : t.size ≤ s.size := by
  induction h <;> simp only [Term.size, Nat.le_refl] <;> omega

end Term.Holds

/-- A step, or the passage to a proper subterm. -/
def StepOrSubterm (S : System) (s t : Term Ground) : Prop := Red S [] s t ∨ (s.Holds t ∧ t.size < s.size)

theorem SN.stepOrSubterm {s : Term Ground} (sn : SN (Red S []) s) : SN (StepOrSubterm S) s := by
  suffices ∀ t, s.Holds t → SN (StepOrSubterm S) t from this s .refl
  induction sn with
  | intro s _ outer =>
    intro t holds
    induction size : t.size using Nat.strongRecOn generalizing t with
    | ind n inner =>
      refine ⟨t, fun u next => ?_⟩
      rcases next with step | ⟨part, smaller⟩
      · obtain ⟨s', step, holds⟩ := holds.step step []
        exact outer s' step u holds
      · exact inner u.size (size ▸ smaller) u (holds.trans part) rfl

/-- The instance of a pattern holds that of each closed subterm. -/
theorem Term.holds_of_mem_properSubterms {sig θ} {γ : Valuation Ground} (closed : γ.WellTyped sig [])
    {t u : Term Nat} {Γ Δ} (pattern : t.isPattern) (typed : WellTyped sig [] u)
    (mem : (Δ, u) ∈ t.properSubterms Γ) (σ) :
    (t.eval θ γ σ).Holds (u.inst θ γ) ∧ (u.inst θ γ).size < (t.eval θ γ σ).size := by
  have itself (σ) : (u.eval θ γ σ).Holds (u.inst θ γ) := typed.eval_closed closed σ ▸ .refl
  induction t generalizing Γ σ with
  | sym | bound => simp at mem
  | app s t ihs iht =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    simp only [Term.properSubterms, List.mem_append, List.mem_cons, Prod.mk.injEq] at mem
    rw [Term.eval, Term.size]
    rcases mem with mem | mem
    · have ⟨holds, _⟩ := ihs pattern.1.2 mem σ
      exact ⟨.function holds, by omega⟩
    · have holds : (t.eval θ γ σ).Holds (u.inst θ γ) :=
        mem.elim (·.2 ▸ itself σ) fun mem => (iht pattern.2 mem σ).1
      exact ⟨.argument holds, by have := holds.size_le; omega⟩
  | lam τ body ih =>
    simp only [Term.properSubterms, List.mem_cons, Prod.mk.injEq] at mem
    have holds : (body.eval θ γ σ.under).Holds (u.inst θ γ) :=
      mem.elim (·.2 ▸ itself _) fun mem => (ih (by simpa using pattern) mem _).1
    rw [Term.eval, Term.size]
    exact ⟨.body holds, Nat.lt_succ_of_le holds.size_le⟩
  | mvar M args _ =>
    rw [Term.properSubterms_mvar, List.mem_flatMap] at mem
    obtain ⟨arg, isArg, mem⟩ := mem
    obtain ⟨i, τ, rfl⟩ := eq_bound_of_distinctVariables (by simpa using pattern) isArg
    obtain ⟨_, rfl⟩ : Δ = Γ ∧ u = .bound i τ := by simpa [Term.subterms] using mem
    simp at typed

/-- Whether the closed term `small` is a proper subterm of `large`. -/
def isStableSubterm (large small : Term Nat) : Bool := (large.properSubterms []).any (·.2 = small)

theorem stableSubterms_sound (c : Chain S) {projections removed pairs rest}
    (ok : subtermCriterion S isStableSubterm projections removed pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  refine subtermCriterion_sound c (StepOrSubterm S) (fun _ _ => .inl)
    (fun n arg mem => (c.lhsTerminates n arg mem).stepOrSubterm) (fun n large inLeft small inRight below => ?_) ok
  obtain ⟨⟨Δ, _⟩, mem, same⟩ := List.any_eq_true.1 below
  obtain rfl := of_decide_eq_true same
  exact .single <| .inr <| Term.holds_of_mem_properSubterms (c.closed n)
    (Term.isPattern_of_mem_args (c.wellFormed n).pattern inLeft) ((c.wellFormed n).rhsTyped.arg inRight) mem _

end Finis
