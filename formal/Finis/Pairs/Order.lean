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
  /-- `weak Γ s t`: `s` is at least `t`. It is asked about well-typed terms of one type only. -/
  weak : Steps Ground
  refl {Γ t} : WellTyped sig Γ t → weak Γ t t
  trans {Γ s t u τ} : HasType sig Γ s τ → HasType sig Γ t τ → HasType sig Γ u τ →
    weak Γ s t → weak Γ t u → weak Γ s u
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
  weakCall_trans {s t u} : weakCall s t → weakCall t u → weakCall s u
  absorbs {s t u} : strictCall s t → weakCall t u → strictCall s u
  wellFounded {t} : WellTyped sig [] t → Acc (flip strictCall) t
  call {s t} : WellTyped sig [] s → WellTyped sig [] t → s.type.IsSort →
    ArgsRelated (regards · true) (weak []) s t → weakCall s t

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

theorem weak_of_steps {root : Steps Ground}
    (keeps : ∀ {Γ s t}, Everywhere root Γ s t → WellTyped S.signature Γ s → HasType S.signature Γ t s.type)
    (atRoot : ∀ {Γ s t}, root Γ s t → WellTyped S.signature Γ s → O.weak Γ s t)
    {Γ s t} (steps : Star (Everywhere root Γ) s t) (typed : WellTyped S.signature Γ s) : O.weak Γ s t := by
  have single {Γ s t} (step : Everywhere root Γ s t) (typed : WellTyped S.signature Γ s) : O.weak Γ s t := by
    induction step with
    | root step => exact atRoot step typed
    | function step ih => have part := (wellTyped_app.1 typed).1; exact O.function typed (keeps step part) (ih part)
    | argument step ih => have part := (wellTyped_app.1 typed).2.1; exact O.argument typed (keeps step part) (ih part)
    | body step ih => have part := wellTyped_lam.1 typed; exact O.body part (keeps step part) (ih part)
    | @inner _ _ _ _ t _ step ih =>
      have part := (wellTyped_mvar.1 typed).1 t (by simp)
      exact O.inner typed (keeps step part) (ih part)
  refine (steps.keeps (P := fun u => HasType S.signature Γ u s.type ∧ O.weak Γ s u) ?_ ⟨⟨typed, rfl⟩, O.refl typed⟩).2
  intro u v ⟨uTyped, before⟩ step
  have vTyped : HasType S.signature Γ v s.type := uTyped.2 ▸ keeps step uTyped.1
  exact ⟨vTyped, O.trans ⟨typed, rfl⟩ uTyped vTyped before (single step uTyped.1)⟩

/-- The chain has values under which each call is at least the next left side. -/
theorem exists_values (c : Chain S) (typed : S.WellTyped) (patterns : S.Patterns) {D : Definitions S} {pairs}
    (rigid : ∀ pair ∈ pairs, pair.isCollapsing = false)
    (oriented : ∀ rule ∈ ((D.needed regards pairs).system S).rules, O.OrientsRule rule) :
    ∃ δ : Nat → Valuation Ground, (∀ n, (δ n).WellTyped S.signature []) ∧
      ∀ n, c.pair n ∈ pairs → c.pair (n + 1) ∈ pairs →
        O.weakCall ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1))) := by
  have byRule {Γ s t} : ByRule ((D.needed regards pairs).system S) Γ s t → O.weak Γ s t := by
    rintro ⟨i, rfl, rfl⟩; exact oriented _ i.isRule Γ i.types i.values i.valuesTyped
  have connect {R : Term Ground → Term Ground → Prop} (sound : ∀ a b, R a b → WellTyped S.signature [] a → O.weak [] a b)
      {δ : Nat → Valuation Ground} (closed : ∀ n, (δ n).WellTyped S.signature []) {n}
      (related : ArgsRelated (regards · true) R
        ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1)))) :
      O.weakCall ((c.pair n).rhs.inst (c.θ n) (δ n)) ((c.pair (n + 1)).lhs.inst (c.θ (n + 1)) (δ (n + 1))) := by
    have call := (c.wellFormed n).rhsTyped.inst (θ := c.θ n) (closed n)
    obtain ⟨f, τ, xs, ys, left, right, count, each⟩ := related
    refine O.call call.1 ((c.wellFormed _).lhsTyped.inst (closed _)).1
      (by rw [call.2, Ty.isSort_subst]; exact (c.wellFormed n).rhsSort)
      ⟨f, τ, xs, ys, left, right, count, fun i a b regarded atA atB => ?_⟩
    exact sound a b (each i a b regarded atA atB) (call.1.arg (by simpa [left] using List.mem_of_getElem? atA))
  cases numbers : (D.needed regards pairs).numbers with
  | some _ =>
    obtain ⟨δ, closed, related⟩ := c.traced typed patterns (Option.isSome_of_eq_some numbers)
    refine ⟨δ, closed, fun n mem next => connect (fun _ _ => O.weak_of_steps ?_ ?_) closed (related n mem next)⟩
    · exact TraceRoot.typed (S := (D.needed regards pairs).system S)
    · intro Γ s t step typed
      cases step with
      | rule step => exact byRule step
      | first => exact (O.either (by simp_all [Term.either, HasType]) (by simp_all [Term.either, HasType])).1
      | second => exact (O.either (by simp_all [Term.either, HasType]) (by simp_all [Term.either, HasType])).2
      | disregard symbol ignored replacement => exact O.disregard typed replacement symbol ignored
  | none =>
    refine ⟨c.γ, c.closed, fun n mem next => connect (R := Star (Red (S.only (isFormative (formativeShapes S pairs))) []))
      (fun _ _ => O.weak_of_steps (Stable.red (S := S.only _)).typed ?_) c.closed ?_⟩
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
