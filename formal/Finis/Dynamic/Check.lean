import Finis.Dynamic.Chain
import Finis.Pairs.Check

/-!
# Dynamic dependency pairs

**Theorem** (`check_sound`). If the pairs have no infinite chain, the system terminates. The proof covers the
rules in which no pair frees a variable, and no abstraction on the left binds more than one.
-/

namespace Finis.Dynamic
open Certificate Polynomials
variable {S : System}

def Tags.of (sig : Signature) (entries : List Interpret) : Tags where
  types f := ((sig.lookup f).map (·.type.inputs)).getD []
  polynomial marked f := (Table.of sig entries marked f).2

def Tags.compare (T : Tags) (pair : Pair) : Change :=
  if T.orients .marked (rootMode pair.rhs) 1 pair.lhs pair.rhs then .smaller
  else if T.orients .marked (rootMode pair.rhs) 0 pair.lhs pair.rhs then .same
  else .unknown

/-- Beside a collapsing pair, an interpretation with tags must orient all formative rules. -/
def ownStep (S : System) : OwnStep
  | .reductionPair (.polynomial entries) removed _, pairs => do
    checkEntries "reductionPair" S.signature entries
    let T := Tags.of S.signature entries
    checkAll (S.only (isFormative (formativeShapes S pairs))).rules fun rule =>
      require (T.orients .plain .plain 0 rule.lhs rule.rhs) "reductionPair" s!"rule {rule.number}" "it is not oriented weakly"
    removePairs "reductionPair" removed (fun pair => pure (T.compare pair)) pairs
  | _, _ => reject "dynamicDependencyPairs" "the proof" "this step does not go with these pairs"

theorem Weak.of_formative {pairs : List Pair} {pair} (mem : pair ∈ pairs) {s t} (step : Weak (S.formative pair.lhs) s t) :
    Weak (S.only (isFormative (formativeShapes S pairs))) s t := by
  induction step with
  | root step =>
    exact .root (step.imp_left fun ⟨i, sides⟩ => ⟨{ i with isRule := formative_subset mem i.isRule }, sides⟩)
  | function _ ih => exact ih.function
  | argument _ ih => exact ih.argument

theorem ownStep_sound (typed : S.WellTyped) {isDefined} (suits : ∀ rule ∈ S.rules, Suits isDefined rule) {c : Chain S}
    (dynamic : IsDynamic c) : (ownStep S).SoundFor c := by
  intro step pairs rest ok
  unfold ownStep at ok
  split at ok
  case h_2 => simp at ok
  next pairs =>
  simp only [Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  generalize Tags.of S.signature _ = T at ok
  refine c.of_measure (atLeast := fun m n : Nat => n ≤ m) (greater := fun m n => n < m) (fun n => T.callValue (c.lhs n))
    (fun first second => Nat.lt_of_le_of_lt second first) (fun _ _ => Nat.lt_wfRel.wf.apply _) fun n mem next => ?_
  obtain ⟨simple, call, leads, steps⟩ := dynamic n
  have connects := T.callValue_le (S := S.only _) (fun r mem => typed r (List.mem_filter.1 mem).1)
    (fun r mem => have fine := suits r (List.mem_filter.1 mem).1; ⟨fine.simple.1, fine.sort, ok.2.1 r mem⟩)
    (steps.mono fun _ _ => Weak.of_formative next) leads.minimal.typed
  have falls {gap} (test : T.orients .marked (rootMode (c.pair n).rhs) gap (c.pair n).lhs (c.pair n).rhs) :
      T.callValue (c.lhs (n + 1)) + gap ≤ T.callValue (c.lhs n) :=
    Nat.le_trans (Nat.add_le_add_right (Nat.le_trans connects (leads.le T)) gap)
      (T.orients_inst test simple (c.wellFormed n).lhsTyped (c.closed n))
  obtain ⟨_, ⟨⟩, known, stays⟩ := removePairs_sound ok.2.2 _ mem
  by_cases strict : T.orients .marked (rootMode (c.pair n).rhs) 1 (c.pair n).lhs (c.pair n).rhs
  · exact ⟨Nat.le_of_lt (falls strict), fun _ => falls strict⟩
  · have weak : T.orients .marked (rootMode (c.pair n).rhs) 0 (c.pair n).lhs (c.pair n).rhs := by
      simpa [Tags.compare, strict] using known
    exact ⟨falls weak, fun gone => by simp [Tags.compare, strict, weak, gone] at stays⟩

/-- Whether each part has all its arguments. A metavariable may go without, and take variables as they are. -/
def isEtaLong (isHead : Bool) : Term Nat → Bool
  | .lam _ body => isEtaLong false body
  | .mvar _ inner => (inner.map fun a => a.asBound?.isSome || isEtaLong false a).all id
  | .app s t => (isHead || (Term.app s t).type.IsSort) && isEtaLong true s && isEtaLong false t
  | t => isHead || t.type.IsSort

/-- Whether each abstraction has only a metavariable below its binders. -/
def hasBareAbstractions (lhs : Term Nat) : Bool :=
  (lhs.subterms []).all fun (_, part) => part.binders.isEmpty || part.body matches .mvar _ _

instance (isDefined rule) : Decidable (Suits isDefined rule) :=
  decidable_of_iff (_ ∧ _ ∧ _ ∧ _) ⟨fun ⟨simple, sort, metas, pairs⟩ => ⟨simple, sort, metas, pairs⟩,
    fun ⟨simple, sort, metas, pairs⟩ => ⟨simple, sort, metas, pairs⟩⟩

def check (S : System) (proof : PairProof) : Checked (List FirstOrder.System) := do
  let step := "dynamicDependencyPairs"
  checkAll S.rules fun rule => do
    require (rule.lhs.symbol?.isSome ∧ rule.lhs.isPattern) step s!"rule {rule.number}"
      "the left side is no pattern that starts with a symbol"
    require (rule.lhs.type.IsSort ∧ isEtaLong false rule.lhs ∧ isEtaLong false rule.rhs) step s!"rule {rule.number}"
      "it is not η-long"
    require (canWait [rule.lhs] ∧ hasBareAbstractions rule.lhs) step s!"rule {rule.number}"
      "the left side is not linear, or looks into an abstraction"
  let defined := S.rules.filterMap (·.lhs.symbol?)
  if ∀ rule ∈ S.rules, Suits defined.contains rule then
    checkPairProof S (ownStep S) (S.rules.flatMap (pairsOf defined.contains)) proof
  else
    unsupported "the step <dynamicDependencyPairs> is not proved in Lean if a pair frees a variable, or a left side nests binders"

theorem check_sound {proof assumed} (ok : check S proof = .ok assumed) (typed : S.WellTyped)
    (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) {t : Term Ground} (tTyped : WellTyped S.signature [] t) :
    SN (Red S []) t := by
  simp only [check, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨rules, ok⟩ := ok
  split at ok
  case isFalse => simp at ok
  next suits =>
  have patterns : S.Patterns := fun rule mem => (rules rule mem).1
  refine Classical.byContradiction fun endless => ?_
  obtain ⟨c, dynamic, within⟩ := exists_chain typed patterns (fun f defines => by simpa [System.Defines] using defines)
    suits tTyped endless
  exact checkPairProof_sound typed patterns c (ownStep_sound typed suits dynamic) ok terminate ⟨0, fun n _ => within n⟩

end Finis.Dynamic
