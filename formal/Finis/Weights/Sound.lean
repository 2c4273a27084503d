import Finis.Computability.Closure
import Finis.Pairs.Model
import Finis.Weights.Check
import Finis.Weights.Lower
import Finis.Weights.Upper

/-!
# Weights

**Theorem** (`Weights.sound`). Let each rule `l → r` of a layer have `lower(l) ≥ upper(r)`, and
`lower-call(l) > upper-call(u)` for each call `u` in `r`. Then each state of the layer is in its goal,
and weighs just its sum.

The proof is by induction on the call weight, then on the steps of the arguments. After a step at
the root, the calls of the right side are settled from the inside out: the inner ones weigh their
sums, so the upper form bounds the next one's call weight, which is therefore smaller.
-/

namespace Finis.Weights
open Ordinal Scale

variable {S : System} (M : Model S) (K : Scale S) (wanted : String → Bool)

/-- Each call among the `parts` is in its goal wherever it is a state. -/
def Settled (θ : Nat → Srt Ground) (γ : Valuation Ground) (parts : List (Context Nat × Term Nat)) : Prop :=
  ∀ x ∈ parts, x.2.startsWith wanted → ∀ σ, K.Admits θ x.1 σ →
    ∀ v, M.holds v (x.2.eval θ γ σ) → M.goal v (x.2.eval θ γ σ)

/-- What weights ask of a model. -/
structure Supports : Prop where
  /-- Steps and descents end on the arguments of a state. -/
  weighable : ∀ v t, M.holds v t → t.startsWith wanted → K.WeighableArguments t
  /-- Once the calls inside a part of a right side are settled, it gives admissible terms to a
  metavariable at its head, and it is a state if it is a call. -/
  part : ∀ rule ∈ S.rulesOf wanted, ∀ v θ γ, γ.WellTyped S.signature [] → M.holds v (rule.lhs.inst θ γ) →
    ∀ x ∈ rule.rhs.subterms [], Settled M K wanted θ γ (x.2.properSubterms x.1) →
      K.AdmissibleOperands θ γ x.1 x.2 ∧
        (x.2.startsWith wanted → ∀ σ, K.Admits θ x.1 σ → ∃ v', M.holds v' (x.2.eval θ γ σ))
  /-- Once all its calls are settled, the right side is in the goal. -/
  whole : ∀ rule ∈ S.rulesOf wanted, ∀ v θ γ, γ.WellTyped S.signature [] → M.holds v (rule.lhs.inst θ γ) →
    Settled M K wanted θ γ (rule.rhs.subterms []) → M.goal v (rule.rhs.inst θ γ)

/-- The claim of the induction, for one term. -/
def Behaves (t : Term Ground) : Prop :=
  t.startsWith wanted → ∀ v, M.holds v t → M.goal v t ∧ K.weight t ≤ K.sum false t

variable {M K wanted} {counts : Table.Counts}

theorem symbol?_eval {θ γ σ f} {t : Term Nat} (h : t.symbol? = some f) : (t.eval θ γ σ).symbol? = some f := by
  obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 h
  simp

theorem startsWith_eval {θ γ σ} {t : Term Nat} (h : t.startsWith wanted) : (t.eval θ γ σ).startsWith wanted := by
  obtain ⟨f, symbol, isWanted⟩ := (Option.any_eq_true ..).1 h
  simpa [Term.startsWith, symbol?_eval symbol]

/-- After a step at the root, given the claim for all lighter calls. -/
theorem root_step (typed : S.WellTyped) (patterns : S.Patterns) (supports : Supports M K wanted)
    (trusts : K.Trusts counts) {rule} (isRule : rule ∈ S.rulesOf wanted) (passes : Passes S wanted K.toTable counts rule)
    {v θ γ} (closed : γ.WellTyped S.signature []) (state : M.holds v (rule.lhs.inst θ γ))
    (lighter : ∀ u, K.sum true u + one ≤ K.sum true (rule.lhs.inst θ γ) → Behaves M K wanted u) :
    M.goal v (rule.rhs.inst θ γ) ∧ K.weight (rule.rhs.inst θ γ) ≤ K.sum false (rule.lhs.inst θ γ) := by
  have ⟨mem, starts⟩ := System.mem_rulesOf.1 isRule
  have ⟨typedLeft, typedRight, sameType⟩ := typed rule mem
  have symbol : rule.lhs.symbol? ≠ none := Option.isSome_iff_ne_none.1 (patterns rule mem).1
  have weighable := supports.weighable v _ state (startsWith_eval starts)
  let Known (x : Context Nat × Term Nat) := K.WeighsItsSum θ γ x.1 x.2 ∧ K.AdmissibleOperands θ γ x.1 x.2
  -- An inequality of forms is one of weights, once the parts inside are known.
  have compare {call Δ t σ} (h : K.Outweighs counts call rule.lhs t) (typed : WellTyped S.signature Δ t)
      (isSort : t.type.IsSort) (own : K.AdmissibleOperands θ γ Δ t) (inside : ∀ x ∈ t.properSubterms Δ, Known x)
      (admits : K.Admits θ Δ σ) :
      ∃ bound, K.IsBound θ γ call σ t [] bound ∧ bound + times call.toNat one ≤ K.sum call (rule.lhs.inst θ γ) := by
    obtain ⟨_, lower, upper, foundLower, foundUpper, outweighs⟩ := h
    obtain ⟨_, type⟩ := Ty.isSort_iff.1 isSort
    refine ⟨_, upper_sound patterns.headed closed typed own inside foundUpper admits (.inl (by simp [type])) .nil, ?_⟩
    exact le_trans (Form.outweighs_sound K.ofAtom_grows outweighs)
      ((lower_sound trusts closed typedLeft (patterns rule mem).2 foundLower (by simp [Respects])).sum symbol weighable)
  have parts : ∀ x ∈ rule.rhs.subterms [], Known x ∧ Settled M K wanted θ γ [x] := by
    refine Term.subterms_induction fun x isPart inside => ?_
    have typedPart : WellTyped S.signature x.1 x.2 := typedRight.of_mem_subterms isPart
    have ⟨own, isState⟩ := supports.part rule isRule v θ γ closed state x isPart
      fun y mem => (inside y mem).2 y (by simp)
    have call (isCall : x.2.startsWith wanted) σ (admits : K.Admits θ x.1 σ) : Behaves M K wanted (x.2.eval θ γ σ) := by
      have symbol : x.2.symbol? ≠ none := fun h => by simp [Term.startsWith, h] at isCall
      obtain ⟨bound, above, below⟩ := compare (passes.calls x (List.mem_filter.2 ⟨isPart, isCall⟩)) typedPart
        (passes.sorts x (List.mem_append_right _ isPart) symbol) own (fun y mem => (inside y mem).1) admits
      rw [IsBound, if_neg symbol] at above
      exact lighter _ (le_trans (add_le_add above.2 (by simp)) below)
    refine ⟨⟨fun symbol σ admits => ?_, own⟩, ?_⟩
    · obtain ⟨f, isHead⟩ := Option.ne_none_iff_exists'.1 symbol
      by_cases defined : S.Defines f
      · have isCall : x.2.startsWith wanted := by
          simpa [Term.startsWith, isHead] using passes.own x isPart f isHead defined
        obtain ⟨v', holds⟩ := isState isCall σ admits
        exact (call isCall σ admits (startsWith_eval isCall) v' holds).2
      · have wellTyped := (typedPart.eval closed admits.typed).1
        obtain ⟨τ, args, e⟩ := Term.symbol?_eq_some.1 (symbol?_eval (θ := θ) (γ := γ) (σ := σ) isHead)
        rw [e] at wellTyped ⊢
        exact weight_of_constructor patterns.headed defined wellTyped
    · exact List.forall_mem_singleton.2 fun isCall σ admits v' holds =>
        (call isCall σ admits (startsWith_eval isCall) v' holds).1
  refine ⟨supports.whole rule isRule v θ γ closed state fun x mem => (parts x mem).2 x (by simp), ?_⟩
  have admits : K.Admits θ [] (.shift 0) := by simp [Respects]
  have known := (parts _ List.mem_cons_self).1
  obtain ⟨bound, above, below⟩ := compare passes.whole typedRight
    (sameType ▸ passes.sorts (_, _) (List.mem_append_left _ List.mem_cons_self) symbol) known.2
    (fun x mem => (parts x (List.mem_cons_of_mem _ mem)).1) admits
  exact le_trans (above.weight known.1 admits) (by simpa using below)

/-- Each state of the layer is in its goal. -/
theorem sound (typed : S.WellTyped) (patterns : S.Patterns) (supports : Supports M K wanted)
    (trusts : K.Trusts counts) (passes : ∀ rule ∈ S.rulesOf wanted, Passes S wanted K.toTable counts rule)
    {v t} (state : M.holds v t) (starts : t.startsWith wanted) : M.goal v t := by
  suffices ∀ bound t, K.sum true t ≤ bound → Behaves M K wanted t from (this _ t (le_refl _) starts v state).1
  clear state starts
  refine descend fun bound lighter t light starts v state => ?_
  obtain ⟨f, symbol, isWanted⟩ := (Option.any_eq_true ..).1 starts
  obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 symbol
  have ends : SN (InList (Red S [])) args := .inList (by simpa using M.args_terminate state)
  clear symbol starts
  induction ends with
  | intro args _ ih =>
    have wellTyped := (M.typed state).1
    have weighable := supports.weighable v _ state (by simpa [Term.startsWith])
    have reducts u (step : Red S [] ((Term.sym f τ).apps args) u) :
        M.goal v u ∧ K.weight u ≤ K.sum false ((Term.sym f τ).apps args) := by
      rcases Red.of_sym_apps step with ⟨args', inner, rfl⟩ | ⟨own, rest, i, rfl, lhs, rfl⟩
      · have less := sum_step inner wellTyped.of_apps.2 weighable
        exact (ih args' inner (le_trans (less true) light) (M.holds_step state inner)).imp_right
          (le_trans · (less false))
      · have symbol : i.rule.lhs.symbol? = some f := by rw [← i.symbol?_eq patterns.headed, lhs]; simp
        have isRule : i.rule ∈ S.rulesOf wanted :=
          System.mem_rulesOf.2 ⟨i.isRule, by simpa [Term.startsWith, symbol]⟩
        -- The left side has a sort, so it takes no further argument.
        obtain rfl : rest = [] := by
          have isSort := (passes _ isRule).sorts (_, _) (List.mem_append_left _ List.mem_cons_self) (by simp [symbol])
          rw [Term.apps_append, ← lhs] at wellTyped
          rw [← Ty.isSort_subst i.types, ← i.lhs_typed.2, wellTyped.of_apps.1.2] at isSort
          cases rest with
          | nil => rfl
          | cons => cases isSort
        rw [List.append_nil, ← lhs, i.lhs_eq typed] at state light ⊢
        rw [Term.apps_nil, i.rhs_eq typed]
        exact root_step typed patterns supports trusts isRule (passes _ isRule) i.valuesTyped state
          fun u below => lighter _ (le_trans below light) u (le_refl _)
    exact ⟨M.goal_of_reducts state fun u step => (reducts u step).1,
      weight_le fun _ => ⟨le_refl _, fun u step => (reducts u step).2⟩⟩

end Finis.Weights
