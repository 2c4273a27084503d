import Finis.Pairs.Removal
import Finis.Pairs.Usable

/-!
# Reduction pairs

**Theorem** (`reductionPair_sound`). If an order orients the pairs and the rules that they need
weakly, then the pairs that it orients strictly occur only finitely often in a chain.
-/

namespace Finis
open Certificate
variable {S : System}

/-- An order on well-typed ground terms, and one on *calls*: closed terms of a sort whose head is a
symbol, which counts as marked. Both depend only on the arguments that they regard. -/
structure ReductionPair (sig : Signature) (regards : Regards) where
  /-- `weak Γ s t`: `s` is at least `t`. It need not be transitive. -/
  weak : Steps Ground
  function {Γ s s' t} : WellTyped sig Γ (.app s t) → HasType sig Γ s' s.type →
    weak Γ s s' → weak Γ (.app s t) (.app s' t)
  argument {Γ s t t'} : WellTyped sig Γ (.app s t) → HasType sig Γ t' t.type →
    weak Γ t t' → weak Γ (.app s t) (.app s t')
  body {Γ τ t t'} : WellTyped sig (τ :: Γ) t → HasType sig (τ :: Γ) t' t.type →
    weak (τ :: Γ) t t' → weak Γ (.lam τ t) (.lam τ t')
  inner {Γ M before after t t'} : WellTyped sig Γ (.mvar M (before ++ t :: after)) → HasType sig Γ t' t.type →
    weak Γ t t' → weak Γ (.mvar M (before ++ t :: after)) (.mvar M (before ++ t' :: after))
  beta {Γ s t} : WellTyped sig Γ s → Beta Γ s t → weak Γ s t
  either {Γ τ s t} : HasType sig Γ s τ → HasType sig Γ t τ → weak Γ (.either τ s t) s ∧ weak Γ (.either τ s t) t
  disregard {Γ s f t t'} : WellTyped sig Γ (.app s t) → HasType sig Γ t' t.type →
    s.symbol? = some f → regards f false s.args.length = false → weak Γ (.app s t) (.app s t')
  weakCall : Term Ground → Term Ground → Prop
  strictCall : Term Ground → Term Ground → Prop
  weakCall_refl {t} : weakCall t t
  weakCall_trans {s t u} : weakCall s t → weakCall t u → weakCall s u
  absorbs {s t u} : strictCall s t → weakCall t u → strictCall s u
  wellFounded {t} : WellTyped sig [] t → Acc (flip strictCall) t
  /-- One argument of a call gets no larger, or is not regarded. -/
  call {s f t t' rest} : WellTyped sig [] ((Term.app s t).apps rest) → ((Term.app s t).apps rest).type.IsSort →
    HasType sig [] t' t.type → s.symbol? = some f → (regards f true s.args.length → weak [] t t') →
    weakCall ((Term.app s t).apps rest) ((Term.app s t').apps rest)

namespace ReductionPair
variable {regards : Regards} (O : ReductionPair S.signature regards)

/-- Each instance of the rule, below any binders, is oriented weakly. -/
def OrientsRule (rule : Rule Nat) : Prop :=
  ∀ Γ θ (γ : Valuation Ground), γ.WellTyped S.signature Γ →
    O.weak Γ ((rule.lhs.substTypes θ).fill γ 0) ((rule.rhs.substTypes θ).fill γ 0)

/-- Each closed instance of the pair is oriented weakly, and strictly if `change` says so. -/
def OrientsPair (pair : Pair) (change : Change) : Prop :=
  ∀ θ (γ : Valuation Ground), γ.WellTyped S.signature [] →
    O.weakCall (pair.lhs.inst θ γ) (pair.rhs.inst θ γ) ∧
      (change = .smaller → O.strictCall (pair.lhs.inst θ γ) (pair.rhs.inst θ γ))

/-- Steps that keep types and that the order holds. -/
def Holds (root : Steps Ground) : Prop :=
  (∀ {Γ s t}, Everywhere root Γ s t → WellTyped S.signature Γ s → HasType S.signature Γ t s.type) ∧
    ∀ {Γ s t}, root Γ s t → WellTyped S.signature Γ s → O.weak Γ s t

variable {O} {root : Steps Ground}

theorem Holds.everywhere (holds : O.Holds root) {Γ s t} (step : Everywhere root Γ s t)
    (typed : WellTyped S.signature Γ s) : O.weak Γ s t := by
  induction step with
  | root step => exact holds.2 step typed
  | function step ih => have part := (wellTyped_app.1 typed).1; exact O.function typed (holds.1 step part) (ih part)
  | argument step ih => have part := (wellTyped_app.1 typed).2.1; exact O.argument typed (holds.1 step part) (ih part)
  | body step ih => have part := wellTyped_lam.1 typed; exact O.body part (holds.1 step part) (ih part)
  | @inner _ _ _ _ t _ step ih =>
    have part := (wellTyped_mvar.1 typed).1 t (by simp)
    exact O.inner typed (holds.1 step part) (ih part)

theorem Holds.calls (holds : O.Holds root) {s t σ τ} (left : HasType S.signature [] s (.sort σ))
    (right : HasType S.signature [] t (.sort τ))
    (related : ArgsRelated (regards · true) (Star (Everywhere root [])) s t) : O.weakCall s t := by
  obtain ⟨f, υ, xs, ys, rfl, rfl, count, each⟩ := related
  have types : xs.map Term.type = ys.map Term.type := by
    simpa using congrArg Ty.inputs ((hasType_apps.1 left).1.2.symm.trans (hasType_apps.1 right).1.2)
  suffices ∀ head : Term Ground, head.symbol? = some f → HasType S.signature [] (head.apps xs) (.sort σ) →
      (∀ i a b, regards f true (head.args.length + i) → xs[i]? = some a → ys[i]? = some b →
        Star (Everywhere root []) a b) → O.weakCall (head.apps xs) (head.apps ys) from
    this _ rfl left (by simpa using each)
  have targets := (hasType_apps.1 right).2
  clear left right each count
  induction xs generalizing ys with
  | nil => cases ys <;> simp [O.weakCall_refl] at types ⊢
  | cons x xs ih =>
    obtain _ | ⟨y, ys⟩ := ys <;> simp only [List.map_cons, List.map_nil, List.cons.injEq, reduceCtorEq] at types
    rw [List.forall_mem_cons] at targets
    intro head symbol whole each
    have ⟨function, args⟩ := hasType_apps.1 whole
    rw [List.forall_mem_cons] at args
    have replaced {a} (typed : HasType S.signature [] a x.type) :
        HasType S.signature [] ((Term.app head a).apps xs) (.sort σ) :=
      hasType_apps.2 ⟨HasType.app function typed, args.2⟩
    have one {a b} (ha : HasType S.signature [] a x.type) (hb : HasType S.signature [] b x.type) :=
      O.call (replaced ha).1 (Ty.isSort_iff.2 ⟨_, (replaced ha).2⟩) (ha.2 ▸ hb) symbol
    have target : HasType S.signature [] y x.type := ⟨targets.1, types.1.symm⟩
    refine O.weakCall_trans (t := (Term.app head y).apps xs) ?_ <|
      ih ys types.2 targets.2 (.app head y) symbol (replaced target) fun i a b regarded =>
        each (i + 1) a b (by simpa [Nat.add_assoc, Nat.add_comm 1] using regarded)
    by_cases regarded : regards f true head.args.length
    · refine ((each 0 x y regarded rfl rfl).keeps (P := fun a => HasType S.signature [] a x.type ∧
        O.weakCall (head.apps (x :: xs)) ((Term.app head a).apps xs)) ?_ ⟨⟨args.1, rfl⟩, O.weakCall_refl⟩).2
      intro a b ⟨ha, before⟩ step
      have hb : HasType S.signature [] b x.type := ha.2 ▸ holds.1 step ha.1
      exact ⟨hb, O.weakCall_trans before (one ha hb fun _ => holds.everywhere step ha.1)⟩
    · exact one ⟨args.1, rfl⟩ target (absurd · regarded)

variable (O)

/-- The chain has values under which each call is at least the next left side. -/
theorem exists_values (c : Chain S) (typed : S.WellTyped) (patterns : S.Patterns) {D : Definitions S} {pairs}
    (rigid : ∀ pair ∈ pairs, pair.isCollapsing = false)
    (oriented : ∀ rule ∈ ((D.needed regards pairs).system S).rules, O.OrientsRule rule) :
    ∃ δ : Nat → Valuation Ground, (∀ n, (δ n).WellTyped S.signature []) ∧
      ∀ n, c.pair n ∈ pairs → c.pair (n + 1) ∈ pairs →
        O.weakCall ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1))) := by
  have byRule {Γ s t} : ByRule ((D.needed regards pairs).system S) Γ s t → O.weak Γ s t := by
    rintro ⟨i, rfl, rfl⟩; exact oriented _ i.isRule Γ i.types i.values i.valuesTyped
  have connect {root} (holds : O.Holds root) {δ : Nat → Valuation Ground}
      (closed : ∀ n, (δ n).WellTyped S.signature []) {n}
      (related : ArgsRelated (regards · true) (Star (Everywhere root []))
        ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1)))) :
      O.weakCall ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1))) := by
    have call := (c.wellFormed n).rhsTyped.inst (θ := c.θ n) (closed n)
    have next := (c.wellFormed (n + 1)).lhsTyped.inst (θ := c.θ (n + 1)) (closed (n + 1))
    rw [(Ty.isSort_iff.1 (c.wellFormed n).rhsSort).choose_spec] at call
    rw [(Ty.isSort_iff.1 (c.wellFormed (n + 1)).lhsSort).choose_spec] at next
    exact holds.calls call next related
  cases numbers : (D.needed regards pairs).numbers with
  | some _ =>
    obtain ⟨δ, closed, related⟩ := c.traced typed patterns (Option.isSome_of_eq_some numbers)
    refine ⟨δ, closed, fun n mem next => connect ⟨?_, ?_⟩ closed (related n mem next)⟩
    · exact TraceRoot.typed (S := (D.needed regards pairs).system S)
    · intro Γ s t step typed
      cases step with
      | rule step => exact byRule step
      | first => exact (O.either (by simp_all [Term.either, HasType]) (by simp_all [Term.either, HasType])).1
      | second => exact (O.either (by simp_all [Term.either, HasType]) (by simp_all [Term.either, HasType])).2
      | disregard symbol ignored replacement => exact O.disregard typed replacement symbol ignored
  | none =>
    refine ⟨c.γ, c.closed, fun n mem next => connect (root := Root (S.only (isFormative (formativeShapes S pairs))))
      ⟨(Stable.red (S := S.only _)).typed, ?_⟩ c.closed ?_⟩
    · rintro Γ s t (⟨i, rfl, rfl⟩ | beta) typed
      · exact byRule (.only i (by simp [Needed.isUsable, numbers]))
      · exact O.beta typed beta
    · obtain ⟨f, τ, xs, ys, left, right, args⟩ := (c.formative n (rigid _ mem)).mono fun _ _ => Red.of_formative next
      have ⟨count, each⟩ := Pointwise.iff_getElem.1 args
      exact ⟨f, τ, xs, ys, left, right, count, fun i a b _ => each i a b⟩

end ReductionPair

/-- The step `reductionPair`, for an order with these comparisons of the sides of a rule or a pair. -/
def reductionPair (D : Definitions S) (regards : Regards) (compareRule : Rule Nat → Checked Change)
    (comparePair : Pair → Checked Change) (removed : List PairId) (pairs : List Pair) : Checked (List Pair) := do
  if pairs.any Pair.isCollapsing then unsupported "reductionPair beside a collapsing pair"
  else
    checkAll ((D.needed regards pairs).system S).rules fun rule => do
      (← compareRule rule).require false "reductionPair" fun _ => s!"rule {rule.number}"
    removePairs "reductionPair" removed comparePair pairs

theorem reductionPair_sound (c : Chain S) (typed : S.WellTyped) (patterns : S.Patterns) {regards : Regards}
    (O : ReductionPair S.signature regards) {D : Definitions S} {compareRule comparePair removed pairs rest}
    (rulesSound : ∀ rule ∈ S.rules, ∀ change, compareRule rule = .ok change → change ≠ .unknown → O.OrientsRule rule)
    (pairsSound : ∀ pair : Pair, pair.WellFormed S.signature → pair.isCollapsing = false →
      ∀ change, comparePair pair = .ok change → change ≠ .unknown → O.OrientsPair pair change)
    (ok : reductionPair D regards compareRule comparePair removed pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  unfold reductionPair at ok
  split at ok
  · simp at ok
  next rigid =>
  replace rigid : ∀ pair ∈ pairs, pair.isCollapsing = false := by simpa using rigid
  simp only [Change.require, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨δ, closed, connects⟩ := O.exists_values c typed patterns rigid fun rule mem =>
    have ⟨change, compared, weak, _⟩ := ok.1 rule mem
    rulesSound rule (List.mem_filter.1 (List.mem_filter.1 mem).1).1 change compared weak
  refine c.of_measure (atLeast := O.weakCall) (greater := O.strictCall) (fun n => (c.pair n).lhs.inst (c.θ n) (δ n))
    O.absorbs (fun n _ => O.wellFounded ((c.wellFormed n).lhsTyped.inst (closed n)).1) fun n mem next => ?_
  obtain ⟨change, compared, known, stays⟩ := removePairs_sound ok.2 _ mem
  have ⟨weak, strict⟩ := pairsSound _ (c.wellFormed n) (rigid _ mem) change compared known (c.θ n) (δ n) (closed n)
  exact ⟨O.weakCall_trans weak (connects n mem next),
    fun gone => O.absorbs (strict (stays.resolve_right gone)) (connects n mem next)⟩

end Finis
