import Finis.Pairs.Check
import Finis.Pairs.Modular
import Finis.Staged.CheckChoices
import Finis.Staged.PointCriterion
import Finis.Staged.StageCriterion
import Finis.Staged.Weights

/-!
# Termination by staged computability

**Theorem** (`Staged.check_sound`). If the proof is accepted, and the first-order systems that it leaves
open terminate, then the rules together with β terminate on all well-typed terms.
-/

namespace Finis.Staged
open Certificate

namespace Setting
variable (M : Setting)

def ownStep (table : List StagedPair) : OwnStep
  | .stages projections removed _, pairs => M.stageCriterion table projections removed pairs
  | .points projections removed _, pairs => M.pointCriterion projections removed pairs
  | _, _ => reject "subtermCriterion" "structural" "this comparison does not go with stages"

/-- Checks the typing of each rule of a layer, and returns its pairs. -/
def checkRules (typings : List (Nat × Derivation)) (symbols : List String) : Checked (List StagedPair) :=
  collectAll (M.system.rulesOf symbols.contains) (M.checkRule typings symbols.contains ·.saturated)

def task (typings : List (Nat × Derivation)) : Layer → LayerTask
  | .staticPairs symbols proof => ⟨"staticDependencyPairs", symbols, fun _ => do
    let table ← M.checkRules typings symbols
    checkPairProof M.system (M.ownStep table) (M.system.pairs symbols.contains) proof⟩
  | .modular symbols .closed system => ⟨"modular", symbols, fun _ => do
    let _ ← M.checkRules typings symbols
    checkModular M.system symbols.contains system
    checkClosedCalls M.system symbols.contains
    return [system]⟩
  | .weights symbols weights forms => ⟨"weights", symbols, fun _ => do
    M.checkWeights typings symbols.contains weights forms
    return []⟩
  | .modular _ .open _ => ⟨"modular", [], fun _ => reject "modular" "open calls" "they do not go with stages"⟩
  | .schema _ => ⟨"generalSchema", [], fun _ => reject "generalSchema" "the layer" "it does not go with stages"⟩

variable {M} {typings : List (Nat × Derivation)}

/-- The symbols of a layer are computable if no chain of bad states has its pairs. -/
theorem computable_of_no_chain (valid : M.Valid) (typed : M.system.WellTyped) (patterns : M.system.Patterns)
    {symbols table} (below : M.system.CallsBelow symbols.contains M.Computable)
    (ok : M.checkRules typings symbols = .ok table)
    (finite : ∀ c : Chain M.system, (M.ownStep table).SoundFor c → ¬ c.Eventually (M.system.pairs symbols.contains))
    (f) (isWanted : symbols.contains f) : M.Computable f := by
  refine computable_of_goals (valid := valid) fun v t holds symbol => Classical.byContradiction fun outside => ?_
  obtain ⟨c, frames, all⟩ := Model.exists_chain typed patterns (callsAreBad typed patterns below ok) ⟨holds, outside⟩
    (by rwa [Term.startsWith, symbol])
  refine finite c (fun step pairs rest ok => ?_) ⟨0, fun n _ => (all n).1⟩
  unfold ownStep at ok
  split at ok
  · exact stageCriterion_sound c (frames := frames) (fun n => (all n).2.2.2) ok
  · exact pointCriterion_sound c (fun n => (all n).2.1) ok
  · cases ok

theorem task_sound (valid : M.Valid) (typed : M.system.WellTyped) (patterns : M.system.Patterns) (layer : Layer)
    (below : M.system.CallsBelow (M.task typings layer).symbols.contains M.Computable) (assumed)
    (ok : (M.task typings layer).check () = .ok assumed) (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) :
    ∀ f, (M.task typings layer).symbols.contains f → M.Computable f := by
  match layer with
  | .staticPairs symbols proof =>
    obtain ⟨table, rules, pairs⟩ := Checked.bind_eq_ok.1 ok
    exact computable_of_no_chain valid typed patterns below rules fun c own =>
      checkPairProof_sound typed patterns c own pairs terminate
  | .modular symbols .closed system =>
    simp only [task, Checked.bind_eq_ok, Checked.exists_unit, Checked.pure_eq_ok] at ok
    obtain ⟨table, rules, modular, closedCalls, rfl⟩ := ok
    exact computable_of_no_chain valid typed patterns below rules fun c _ =>
      closedCalls_sound typed patterns modular closedCalls (terminate _ (.head _)) c
  | .weights symbols weights forms =>
    obtain ⟨_, passed, -⟩ := Checked.bind_eq_ok.1 ok
    exact fun _ => checkWeights_sound valid typed patterns passed
  | .modular _ .open _ | .schema _ => cases ok

end Setting

def check (S : System) (choices : Choices) (layers : List Layer) : Checked (List FirstOrder.System) := do
  checkAll S.signature fun (f, d) =>
    require (∀ input ∈ d.type.inputs, ∀ binder ∈ input.inputs, binder.IsSort) "staged" f "its type is not second-order"
  checkAll S.rules fun rule => require (rule.lhs.symbol?.isSome ∧ rule.lhs.isPattern)
    "staged" s!"rule {rule.number}" "the left side is no pattern that starts with a symbol"
  choices.check S
  checkAll choices.typings fun (number, _) => do
    require (S.rules.any (·.number = number)) "staged" s!"rule {number}" "there is no rule with this number"
    require (choices.typings.countP (·.1 = number) = 1) "staged" s!"rule {number}" "it is listed twice"
  -- Each layer checks the typings of its rules, since it needs what they find.
  runTasks S "staged" (fun _ _ => pure ()) (S.rules.filterMap (·.lhs.symbol?)).eraseDups
    (layers.map ((choices.setting S).task choices.typings))

theorem check_sound {S : System} {choices layers assumed} (ok : check S choices layers = .ok assumed)
    (typed : S.WellTyped) (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) {t : Term Ground}
    (termTyped : WellTyped S.signature [] t) : SN (Red S []) t := by
  simp only [check, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨-, patterns : S.Patterns, chosen, -, tasks⟩ := ok
  have valid := Choices.check_sound patterns.headed chosen
  refine valid.terminates (runTasks_sound (List.forall_mem_map.2 fun layer _ _ => ?_) (fun f undefined => ?_)
    tasks terminate) termTyped
  · exact Setting.task_sound valid typed patterns layer
  · exact valid.computable_of_undefined (show ¬ S.Defines f by simpa [System.Defines] using undefined)

end Finis.Staged
