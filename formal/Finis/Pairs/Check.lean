import Finis.Counter.Check
import Finis.FiniteModel.Check
import Finis.Pairs.FirstOrderPairs
import Finis.Pairs.Graph
import Finis.Pairs.Reducts
import Finis.Pairs.Types
import Finis.PathOrder.Check
import Finis.Polynomials.Pairs

/-!
# The checker of proofs about pairs

**Theorem** (`checkPairProof_sound`). If the proof is accepted, and the first-order systems that it
leaves over terminate, then no chain ends up in its pairs.
-/

namespace Finis
open Certificate
variable {S : System}

/-- The step `reductionPair`. Beside a collapsing pair it is left to the model that has such pairs. -/
def checkOrder (D : Definitions S) (own : List Pair → Checked (List Pair)) (order : Order) (removed : List PairId)
    (pairs : List Pair) : Checked (List Pair) :=
  if pairs.any Pair.isCollapsing then own pairs
  else match order with
    | .polynomial entries => Polynomials.checkReductionPair D entries removed pairs
    | .path instances entries => PathOrder.checkReductionPair D instances entries removed pairs

mutual

def checkPairs (D : Definitions S) (own : OwnStep) (pairs : List Pair) :
    PairProof → Checked (List FirstOrder.System)
  | .empty =>
    match pairs with
    | [] => return []
    | pair :: _ => reject "noPairs" pair.id.text "the pair is left over"
  | .graph components => do
    checkGraph D pairs components
    checkComponents D own pairs components
  | .subterm .stable projections removed next => do
    checkPairs D own (← subtermCriterion S isStableSubterm projections removed pairs) next
  | .types projections removed next => do checkPairs D own (← typeCriterion S projections removed pairs) next
  | .reducts projections removed next => do checkPairs D own (← reductCriterion S projections removed pairs) next
  | .finiteModel model removed next => do checkPairs D own (← FiniteModel.check D model removed pairs) next
  | .counter counting first second => do
    Counter.check D counting pairs
    return (← checkPairs D own (Counter.withoutRising counting pairs) first) ++
      (← checkPairs D own (Counter.withoutGuarded counting pairs) second)
  | step@(.subterm .structural _ _ next) | step@(.stages _ _ next) | step@(.points _ _ next) => do
    checkPairs D own (← own step pairs) next
  | step@(.reductionPair order removed next) => do
    checkPairs D own (← checkOrder D (own step) order removed pairs) next
  | .firstOrder filter system => do
    checkFirstOrderPairs D filter system pairs
    return [system]

def checkComponents (D : Definitions S) (own : OwnStep) (pairs : List Pair) :
    List Component → Checked (List FirstOrder.System)
  | [] => return []
  | .mk _ none :: rest => checkComponents D own pairs rest
  | .mk listed (some proof) :: rest =>
    return (← checkPairs D own (members pairs listed) proof) ++ (← checkComponents D own pairs rest)

end

/-- Checks that the `pairs` have no infinite chain. Returns the first-order systems that must
terminate. -/
def checkPairProof (S : System) (own : OwnStep) (pairs : List Pair) (proof : PairProof) :
    Checked (List FirstOrder.System) :=
  checkPairs S.definitions own pairs proof

mutual

theorem checkPairs_sound (typed : S.WellTyped) (patterns : S.Patterns) (c : Chain S) {D : Definitions S}
    {own : OwnStep} (ownSound : own.SoundFor c) {pairs systems} (proof : PairProof)
    (ok : checkPairs D own pairs proof = .ok systems) (assumed : ∀ R ∈ systems, FirstOrder.Terminates R)
    (within : c.Eventually pairs) : False :=
  match proof with
  | .empty => by
    obtain ⟨k, within⟩ := within
    cases pairs with
    | nil => cases within k (Nat.le_refl k)
    | cons => simp [checkPairs] at ok
  | .graph components => by
    simp only [checkPairs, Checked.bind_eq_ok] at ok
    obtain ⟨_, graph, parts⟩ := ok
    exact checkComponents_sound typed patterns c ownSound components parts assumed
      (checkGraph_sound patterns c graph within)
  | .subterm .stable _ _ next => by
    simp only [checkPairs, Checked.bind_eq_ok] at ok
    obtain ⟨_, first, rest⟩ := ok
    exact checkPairs_sound typed patterns c ownSound next rest assumed (stableSubterms_sound c first within)
  | .types _ _ next => by
    simp only [checkPairs, Checked.bind_eq_ok] at ok
    obtain ⟨_, first, rest⟩ := ok
    exact checkPairs_sound typed patterns c ownSound next rest assumed (typeCriterion_sound c first within)
  | .reducts _ _ next => by
    simp only [checkPairs, Checked.bind_eq_ok] at ok
    obtain ⟨_, first, rest⟩ := ok
    exact checkPairs_sound typed patterns c ownSound next rest assumed (reductCriterion_sound typed c first within)
  | .finiteModel _ _ next => by
    simp only [checkPairs, Checked.bind_eq_ok] at ok
    obtain ⟨_, first, rest⟩ := ok
    exact checkPairs_sound typed patterns c ownSound next rest assumed (FiniteModel.check_sound typed patterns c first within)
  | .counter _ first second => by
    simp only [checkPairs, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨_, counts, _, left, _, right, rfl⟩ := ok
    rw [List.forall_mem_append] at assumed
    rcases Counter.check_sound typed patterns c counts within with within | within
    · exact checkPairs_sound typed patterns c ownSound first left assumed.1 within
    · exact checkPairs_sound typed patterns c ownSound second right assumed.2 within
  | .subterm .structural _ _ next | .stages _ _ next | .points _ _ next => by
    simp only [checkPairs, Checked.bind_eq_ok] at ok
    obtain ⟨_, first, rest⟩ := ok
    exact checkPairs_sound typed patterns c ownSound next rest assumed (ownSound _ _ _ first within)
  | .reductionPair order _ next => by
    simp only [checkPairs, checkOrder, Checked.bind_eq_ok] at ok
    obtain ⟨_, first, rest⟩ := ok
    refine checkPairs_sound typed patterns c ownSound next rest assumed ?_
    split at first
    · exact ownSound _ _ _ first within
    cases order with
    | polynomial => exact Polynomials.checkReductionPair_sound c typed patterns first within
    | path => exact PathOrder.checkReductionPair_sound c typed patterns first within
  | .firstOrder _ _ => by
    simp only [checkPairs, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨_, erased, rfl⟩ := ok
    exact checkFirstOrderPairs_sound typed patterns c erased (assumed _ List.mem_cons_self) within

theorem checkComponents_sound (typed : S.WellTyped) (patterns : S.Patterns) (c : Chain S) {D : Definitions S}
    {own : OwnStep} (ownSound : own.SoundFor c) {pairs systems} (components : List Component)
    (ok : checkComponents D own pairs components = .ok systems)
    (assumed : ∀ R ∈ systems, FirstOrder.Terminates R)
    (within : ∃ component ∈ components, component.proof.isSome ∧ c.Eventually (members pairs component.pairs)) :
    False :=
  match components with
  | [] => by simp at within
  | .mk _ none :: rest =>
    checkComponents_sound typed patterns c ownSound rest (by rwa [checkComponents] at ok) assumed
      (by simpa [Component.proof] using within)
  | .mk _ (some proof) :: rest => by
    simp only [checkComponents, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨_, first, _, others, rfl⟩ := ok
    rw [List.forall_mem_append] at assumed
    obtain ⟨component, mem, found⟩ := within
    rcases List.mem_cons.1 mem with rfl | mem
    · exact checkPairs_sound typed patterns c ownSound proof first assumed.1 found.2
    · exact checkComponents_sound typed patterns c ownSound rest others assumed.2 ⟨component, mem, found⟩

end

theorem checkPairProof_sound (typed : S.WellTyped) (patterns : S.Patterns) (c : Chain S) {own : OwnStep}
    (ownSound : own.SoundFor c) {pairs proof systems} (ok : checkPairProof S own pairs proof = .ok systems)
    (assumed : ∀ R ∈ systems, FirstOrder.Terminates R) : ¬ c.Eventually pairs :=
  checkPairs_sound typed patterns c ownSound proof ok assumed

end Finis
