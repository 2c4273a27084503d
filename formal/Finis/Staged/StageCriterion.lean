import Finis.Pairs.Removal
import Finis.Staged.Calls

/-!
# The stage criterion

It projects each symbol to a multiset of its stage variables, and compares the stages of a call with
those of the root by the bounds of the left side.

**Theorem.** The pairs that make the multiset smaller occur only finitely often in a chain of bad states.
-/

namespace Finis.Staged
open Certificate

/-- The stage variables that are projected for the symbol of `t`. -/
def stageNumbers? (projections : List StageProjection) (t : Term Nat) : Option (List Nat) :=
  t.symbol?.bind fun f => (projections.find? (·.name = f)).map (·.numbers)

def StagedPair.change (entry : StagedPair) (caller callee : List Nat) : Change :=
  compareMultisets (fun large small => small.isBelow entry.bounds large)
    (caller.map (StageTerm.var · 0)) (callee.map (entry.stages.getD · .infinity))

/-- The worst of the changes. A pair within a reused term has none, and is in no chain. -/
def worstChange (changes : List Change) : Change :=
  if .unknown ∈ changes then .unknown else if .same ∈ changes then .same else .smaller

theorem worstChange_sound {changes change} (mem : change ∈ changes) (known : worstChange changes ≠ .unknown) :
    change ≠ .unknown ∧ (worstChange changes = .smaller → change = .smaller) := by
  unfold worstChange at known ⊢
  cases change <;> split at known <;> simp_all

namespace Setting
variable (M : Setting)

def stageCriterion (table : List StagedPair) (projections : List StageProjection) (removed : List PairId)
    (pairs : List Pair) : Checked (List Pair) := do
  let step := "stageCriterion"
  checkAll projections fun projection => do
    require (M.system.signature.lookup projection.name).isSome step projection.name "there is no such symbol"
    require (projections.countP (·.name = projection.name) = 1) step projection.name "it is listed twice"
    require (∀ number ∈ projection.numbers, number < (M.scheme projection.name).type.stageCount)
      step projection.name "its scheme has no such stage variable"
  removePairs step removed (pairs := pairs) fun pair => do
    let caller ← requireSome (stageNumbers? projections pair.lhs) step pair.id.text "its root has no projection"
    let callee ← requireSome (stageNumbers? projections pair.rhs) step pair.id.text "its call has no projection"
    return worstChange ((table.filter (·.id = pair.id)).map (·.change caller callee))

variable {M}

theorem stageCriterion_sound (c : Chain M.system) {frames : Nat → Frame} {table projections removed pairs rest}
    (linked : ∀ n, M.Linked table (frames n) (c.pair n) (frames (n + 1)))
    (ok : M.stageCriterion table projections removed pairs = .ok rest) : c.Eventually pairs → c.Eventually rest := by
  simp only [stageCriterion, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨inRange, removal⟩ := ok
  let numbers (f : String) := ((projections.find? (·.name = f)).map (·.numbers)).getD []
  refine c.of_measure (atLeast := Multiset.AtLeast fun α β : Stage => β < α)
    (greater := Multiset.Greater fun α β => β < α)
    (fun n => (numbers (frames n).symbol).map (frames n).environment.stages) Multiset.Greater.then_atLeast
    (fun _ _ => Multiset.acc fun α _ => Stage.lt_wellFounded.apply α) fun n mem _ => ?_
  obtain ⟨_, compared, known, strict⟩ := removePairs_sound removal _ mem
  obtain ⟨callerSymbol, calleeSymbol, entry, inTable, same, w, meets, before, after⟩ := linked n
  simp only [Checked.bind_eq_ok, requireSome_eq_ok, Checked.pure_eq_ok, stageNumbers?, callerSymbol, calleeSymbol,
    Option.bind_some, Option.map_eq_some_iff] at compared
  obtain ⟨_, ⟨caller, foundCaller, rfl⟩, _, ⟨callee, foundCallee, rfl⟩, rfl⟩ := compared
  obtain ⟨entryKnown, entryStrict⟩ := worstChange_sound (change := entry.change caller.numbers callee.numbers)
    (List.mem_map.2 ⟨entry, List.mem_filter.2 ⟨inTable, by simpa using same⟩, rfl⟩) known
  obtain ⟨weak, smaller⟩ := compareMultisets_sound (gt := fun α β : Stage => β < α) (M.stageOf w)
    (fun _ _ _ _ => StageTerm.isBelow_sound meets) entryKnown
  have left : (numbers (frames n).symbol).map (frames n).environment.stages =
      (caller.numbers.map (StageTerm.var · 0)).map (M.stageOf w) := by
    have name : caller.name = (frames n).symbol := by simpa using List.find?_some foundCaller
    simpa [numbers, foundCaller, stageOf] using fun i mem =>
      before i (name ▸ (inRange caller (List.mem_of_find?_eq_some foundCaller)).2.2 i mem)
  have right : (numbers (frames (n + 1)).symbol).map (frames (n + 1)).environment.stages =
      (callee.numbers.map (entry.stages.getD · .infinity)).map (M.stageOf w) := by
    simp [numbers, foundCallee, after]
  rw [left, right]
  exact ⟨weak, fun gone => smaller (entryStrict (strict.resolve_right gone))⟩

end Setting
end Finis.Staged
