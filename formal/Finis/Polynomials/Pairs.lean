import Finis.Pairs.Order
import Finis.Polynomials.Check

/-!
# A polynomial interpretation as a reduction pair

A symbol regards the arguments that occur in its polynomial, and a list is the maximum of its members.
-/

namespace Finis.Polynomials
open Certificate Interpretation

def Table.regards (T : Table) : Regards := fun f marked index => (uses (T marked f).2).any (·.1 - 1 = index)

/-- A polynomial depends only on the arguments that it uses. -/
theorem polynomial_congr {types} {xs ys : Nat → Shape × numbers.Value} {p : Polynomial}
    (same : ∀ use ∈ uses p, xs (use.1 - 1) = ys (use.1 - 1)) :
    numbers.polynomial types () xs p = numbers.polynomial types () ys p := by
  induction p with
  | constant => simp [Algebra.polynomial]
  | sum parts ih | product parts ih =>
    rw [uses, ← List.flatMap_def, List.forall_mem_flatMap] at same
    rw [Algebra.polynomial, Algebra.polynomial, List.map_congr_left fun p mem => ih p mem (same p mem)]
  | argument position given ih =>
    rw [uses, ← List.flatMap_def, List.forall_mem_cons, List.forall_mem_flatMap] at same
    rw [Algebra.polynomial, Algebra.polynomial, List.map_congr_left fun p mem => ih p mem (same.2 p mem), same.1]
    dsimp only
    congr 1; funext j
    cases passed : passedOn types position given j with
    | none => rfl
    | some index =>
      unfold passedOn at passed
      split at passed
      · next other found =>
        obtain ⟨_, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 passed
        exact congrArg Prod.snd (same.2 _ (List.mem_of_getElem? found) (other, 0) (by simp [uses]))
      · cases passed

variable {T : Table} {sig : Signature} {Γ : Context Ground} {s t t' : Term Ground} {f : String} {marked : Bool}

theorem value_call (symbol : t.symbol? = some f) (xs) :
    (T.interpretation false).value marked xs t =
      numbers.collect
        (fun _ args => numbers.polynomial (T marked f).1 () (args.getD · (.number, numbers.zero)) (T marked f).2)
        () (t.args.map ((T.interpretation false).argumentValue xs)) := by
  induction t with
  | sym => cases symbol; funext shape; rw [value_sym]; rfl
  | app s t ih _ =>
    funext shape
    rw [value_app, ih symbol, Term.args_app, List.map_append]
    exact raise_zero ..
  | bound | lam | mvar => simp at symbol

theorem exceeds_of_disregarded (symbol : s.symbol? = some f) (ignored : T.regards f marked s.args.length = false) :
    (T.interpretation false).Exceeds marked 0 (.app s t) (.app s t') := by
  intro xs ys le
  suffices (T.interpretation false).value marked xs (.app s t') = (T.interpretation false).value marked xs (.app s t) by
    rw [raise_zero, this]; exact value_mono _ le ..
  rw [value_call (t := .app s t') symbol, value_call (t := .app s t) symbol]
  simp only [Term.args_app, List.map_append, List.map_cons]
  generalize List.map _ [] = more
  funext shape
  induction shape generalizing more with
  | number =>
    refine polynomial_congr fun use mem => ?_
    have other : use.1 - 1 ≠ s.args.length := by simpa using List.any_eq_false.1 ignored use mem
    simp only [List.getD_eq_getElem?_getD]
    congr 1
    grind
  | arrow _ _ _ ih => funext _ x; simpa [Algebra.collect] using ih (more ++ [_])

theorem exceeds_either (I : Interpretation) {τ} (first : s.type = τ) (second : t.type = τ) :
    I.Exceeds false 0 (.either τ s t) s ∧ I.Exceeds false 0 (.either τ s t) t := by
  have joins {shape x y} (z) (h : Le shape x y) : Le shape x (join shape y z) ∧ Le shape x (join shape z y) := by
    induction shape with
    | number => exact ⟨Nat.le_trans h (Nat.le_max_left ..), Nat.le_trans h (Nat.le_max_right ..)⟩
    | arrow _ _ _ ih =>
      exact ⟨fun _ _ a b args => (ih _ (h () trivial a b args)).1, fun _ _ a b args => (ih _ (h () trivial a b args)).2⟩
  have list ys : I.value false ys (.either τ s t) (.of τ) = join _ (I.value false ys s _) (I.value false ys t _) := by
    rw [Term.either, value_mvar, List.map_cons, List.map_cons, argumentValue, argumentValue, first, second]
    simp [Algebra.applyAll, maximum]
  constructor <;> intro xs ys le <;> rw [raise_zero, show (Term.either τ s t).type = τ from rfl, list]
  · exact (joins _ (I.value_mono le ..)).1
  · exact (joins _ (I.value_mono le ..)).2

theorem Interpretation.Exceeds.inner {I : Interpretation} (h : I.Exceeds false 0 t t') (type : t'.type = t.type)
    (M before after) : I.Exceeds false 0 (.mvar M (before ++ t :: after)) (.mvar M (before ++ t' :: after)) := by
  intro xs ys le
  rw [raise_zero, value_mvar, value_mvar]
  refine Logical.Arguments.applyAll (L := order) (w := ()) ?_ maximum_mono _
  induction before with
  | cons a _ ih => exact .cons (I.value_mono le false a _).inject ih
  | nil =>
    rw [List.nil_append, List.map_cons, argumentValue, type]
    refine .cons (Logical.Related.inject (by simpa using h xs ys le)) ?_
    induction after with
    | nil => exact .nil
    | cons a _ ih => exact .cons (I.value_mono le false a _).inject ih

/-- The value of a closed call. -/
def Table.callValue (T : Table) (t : Term Ground) : Nat :=
  (T.interpretation false).value true (fun _ => numbers.zero) t .number

theorem Table.callValue_le {gap} (h : (T.interpretation false).Exceeds true gap s t) (sort : s.type.IsSort) :
    T.callValue t + gap ≤ T.callValue s := by
  have le := h _ _ Variables.zero_le
  rwa [(Ty.isSort_iff.1 sort).choose_spec] at le

def Table.reductionPair (T : Table) (sig : Signature) : ReductionPair sig T.regards where
  weak _ := (T.interpretation false).Exceeds false 0
  function typed _ h := h.function typed
  argument _ replacement h := h.argument replacement.2 (.inl rfl)
  body _ _ h := h.body
  inner _ replacement h := h.inner replacement.2 _ _ _
  beta typed step := exceeds_beta _ step typed
  either first second := exceeds_either _ first.2 second.2
  disregard _ _ := exceeds_of_disregarded
  weakCall s t := T.callValue t ≤ T.callValue s
  strictCall s t := T.callValue t < T.callValue s
  weakCall_refl := Nat.le_refl _
  weakCall_trans first second := Nat.le_trans second first
  absorbs first second := Nat.lt_of_le_of_lt second first
  wellFounded _ := (measure T.callValue).wf.apply _
  call {s f t t' rest} typed sort replacement symbol regarded := by
    refine T.callValue_le (gap := 0) ?_ sort
    have first : (T.interpretation false).Exceeds true 0 (.app s t) (.app s t') := by
      cases matters : T.regards f true s.args.length
      · exact exceeds_of_disregarded symbol matters
      · exact (regarded matters).argument replacement.2 (.inl rfl)
    clear sort
    generalize Term.app s t = large, Term.app s t' = small at typed first
    induction rest generalizing large small with
    | nil => exact first
    | cons a rest ih => exact ih _ _ typed (first.function (WellTyped.of_apps (t := .app large a) typed).1.1)

def checkReductionPair {S : System} (D : Definitions S) (entries : List Interpret) (removed : List PairId)
    (pairs : List Pair) : Checked (List Pair) := do
  checkEntries "reductionPair" S.signature entries
  let T := Table.of S.signature entries
  Finis.reductionPair D T.regards (removed := removed) (pairs := pairs)
    (fun rule => return if T.orients false false 0 rule.lhs rule.rhs then .same else .unknown)
    fun pair => return (
      if T.orients false true 1 pair.lhs pair.rhs then .smaller
      else if T.orients false true 0 pair.lhs pair.rhs then .same
      else .unknown)

theorem checkReductionPair_sound {S : System} (c : Chain S) (typed : S.WellTyped) (patterns : S.Patterns)
    {D : Definitions S} {entries removed pairs rest} (ok : checkReductionPair D entries removed pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  obtain ⟨_, -, ok⟩ := Checked.bind_eq_ok.1 ok
  generalize Table.of S.signature entries = T at ok
  have orients {marked gap large small} (test : T.orients false marked gap large small) :
      (T.interpretation false).Orients marked gap large small :=
    Table.orients_sound (fun _ _ _ => rfl) (fun _ _ _ => rfl) test
  refine reductionPair_sound c typed patterns (T.reductionPair _) ?_ ?_ ok
  · intro rule isRule change compared known Γ θ γ hγ
    rw [← Checked.pure_eq_ok.1 compared] at known
    have ⟨left, right, type⟩ := typed rule isRule
    have weak : T.orients false false 0 rule.lhs rule.rhs := by simpa using known
    exact (orients weak).fill left right (by rw [type]) (by simp) θ hγ
  · intro pair wellFormed rigid change compared known θ γ closed
    rw [← Checked.pure_eq_ok.1 compared] at known ⊢
    have falls {gap} (test : T.orients false true gap pair.lhs pair.rhs) :
        T.callValue (pair.rhs.inst θ γ) + gap ≤ T.callValue (pair.lhs.inst θ γ) := by
      refine T.callValue_le ?_ (by rw [(wellFormed.lhsTyped.inst closed).2, Ty.isSort_subst]; exact wellFormed.lhsSort)
      rw [wellFormed.lhsTyped.inst_eq closed 0, wellFormed.rhsTyped.inst_eq closed 0]
      refine (orients test).fill wellFormed.lhsTyped wellFormed.rhsTyped ?_
        (fun _ => ⟨Option.isSome_iff_ne_none.1 wellFormed.headed, Option.isSome_iff_ne_none.1 (Pair.headed_rhs rigid)⟩)
        θ closed
      rw [(Ty.isSort_iff.1 wellFormed.lhsSort).choose_spec, (Ty.isSort_iff.1 wellFormed.rhsSort).choose_spec]; rfl
    by_cases strict : T.orients false true 1 pair.lhs pair.rhs
    · exact ⟨Nat.le_of_lt (falls strict), fun _ => falls strict⟩
    · have weak : T.orients false true 0 pair.lhs pair.rhs := by simpa [strict] using known
      exact ⟨falls weak, by simp [strict, weak]⟩

end Finis.Polynomials
