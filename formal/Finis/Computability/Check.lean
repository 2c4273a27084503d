import Finis.Computability.OpenCalls
import Finis.Computability.Schema
import Finis.Computability.Task
import Finis.Pairs.Check
import Finis.Weights.Computable

/-!
# Termination by computability, layer by layer under one type order

**Theorem** (`checkComputability_sound`). If the proof is accepted, and the first-order systems that
it leaves open terminate, then the rules together with β terminate on all well-typed terms.

A proof with open calls is read in the greatest notion of computability, and any other in the least.
-/

namespace Finis

open Certificate

/-- The computable subterm criterion, as a step of a proof about pairs. -/
def Access.ownStep (A : Access) (S : System) : OwnStep
  | .subterm descent projections removed _, pairs =>
    subtermCriterion S (A.comparison descent) projections removed pairs
  | _, _ => reject "staticDependencyPairs" "the proof" "this step needs another model"

/-- The checks of a layer: one for each class of a schema, and one for any other layer. -/
def Certificate.Layer.tasks (S : System) (A : Access) : Layer → List LayerTask
  | .schema classes => classes.map fun group =>
    ⟨"generalSchema", group.symbols, fun _ => do
      checkClass S A group
      return []⟩
  | .staticPairs symbols proof =>
    [⟨"staticDependencyPairs", symbols, fun _ => checkPairProof S (A.ownStep S) (S.pairs symbols.contains) proof⟩]
  | .modular symbols .closed system =>
    [⟨"modular", symbols, fun _ => do
      checkModular S symbols.contains system
      checkClosedCalls S symbols.contains
      return [system]⟩]
  | .modular symbols .open system =>
    [⟨"modular", symbols, fun _ => do
      checkOpenCalls S A symbols.contains system
      return [system]⟩]
  | .weights symbols given lowerForms =>
    [⟨"weights", symbols, fun _ => do
      Weights.check S symbols.contains (Weights.accessibleAt A) given lowerForms
      return []⟩]

def Certificate.Layer.hasOpenCalls : Layer → Bool
  | .modular _ .open _ => true
  | _ => false

/-- Whether its argument does without the end of descents. -/
def Certificate.Layer.isStable : Layer → Bool
  | .schema classes => classes.all fun group => !group.status.descents.contains .structural
  | layer => layer.hasOpenCalls

/-- The name of its step, if it does not go with eliminators. -/
def Certificate.Layer.excludesEliminators : Layer → Option String
  | .modular .. => "modular"
  | .weights .. => "weights"
  | _ => none

/-- A layer with open calls is the first, and no more than a schema with stable subterms follows. -/
private def requireStableSchema (layers : List Layer) : Checked Unit :=
  require ((layers matches [.modular ..] | [.modular .., .schema _]) ∧ layers.all Layer.isStable)
    "modular" "the layers" "with open calls, only one General Schema with stable subterms may follow"

def checkComputability (S : System) (order : TypeOrder) (layers : List Layer) : Checked (List FirstOrder.System) := do
  checkAll S.rules fun rule => require (rule.lhs.symbol?.isSome ∧ rule.lhs.isPattern)
    "computability" s!"rule {rule.number}" "the left side is no pattern that starts with a symbol"
  let A ← checkTypeOrder S order
  checkAll (layers.filterMap Layer.excludesEliminators) fun step => checkAll A.eliminators fun e =>
    reject step e.symbol "eliminators go only with the General Schema and static dependency pairs"
  checkAll (layers.filter Layer.hasOpenCalls) fun _ => requireStableSchema layers
  checkTasks S A (S.rules.filterMap (·.lhs.symbol?)).eraseDups (layers.flatMap (Layer.tasks S A))

variable {S : System} {A : Access} {C : Computability S A.accessible}

theorem Access.ownStep_sound {c : Chain S} (computable : c.IsComputable C) (ends : C.DescentsEnd) :
    (A.ownStep S).SoundFor c := by
  intro step pairs rest ok
  unfold ownStep at ok
  split at ok
  · exact computable.subtermCriterion_sound (fun _ => ends) ok
  · cases ok

theorem Certificate.Layer.tasks_sound (layer : Layer) (least : layer.isStable = false → C.DescentsEnd)
    (greatest : layer.hasOpenCalls → C.Coinductive)
    (noEliminators : layer.excludesEliminators.isSome → A.eliminators = []) :
    ∀ task ∈ layer.tasks S A, task.Sound C := by
  match layer with
  | .schema classes =>
    refine List.forall_mem_map.2 fun group mem part _ ok _ => ?_
    obtain ⟨_, ok, -⟩ := Checked.bind_eq_ok.1 ok
    exact checkClass_sound part (fun uses => least (List.all_eq_false.2 ⟨group, mem, by simpa⟩)) ok
  | .staticPairs symbols proof =>
    refine List.forall_mem_singleton.2 fun part _ ok terminate _ => part.of_no_chain fun c computable within => ?_
    exact checkPairProof_sound part.typed part.patterns c (A.ownStep_sound computable (least rfl)) ok terminate
      ⟨0, fun n _ => within n⟩
  | .modular symbols .closed system =>
    refine List.forall_mem_singleton.2 fun part _ ok terminate _ => part.of_no_chain fun c _ within => ?_
    simp only [Checked.bind_eq_ok, Checked.exists_unit, Checked.pure_eq_ok] at ok
    obtain ⟨shared, closed, rfl⟩ := ok
    exact closedCalls_sound part.typed part.patterns shared closed (terminate _ List.mem_cons_self) c
      ⟨0, fun n _ => within n⟩
  | .modular symbols .open system =>
    refine List.forall_mem_singleton.2 fun part _ ok terminate _ => ?_
    simp only [Checked.bind_eq_ok, Checked.exists_unit, Checked.pure_eq_ok] at ok
    obtain ⟨ok, rfl⟩ := ok
    exact checkOpenCalls_sound part (noEliminators rfl) (greatest rfl) ok (terminate _ List.mem_cons_self)
  | .weights symbols given lowerForms =>
    refine List.forall_mem_singleton.2 fun part _ ok _ _ => ?_
    obtain ⟨_, ok, -⟩ := Checked.bind_eq_ok.1 ok
    exact Weights.computable_of_check part (noEliminators rfl) (least rfl) ok

theorem checkComputability_sound {order layers assumed} (ok : checkComputability S order layers = .ok assumed)
    (typed : S.WellTyped) (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) {t : Term Ground}
    (termTyped : WellTyped S.signature [] t) : SN (Red S []) t := by
  simp only [checkComputability, requireStableSchema, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok,
    require_eq_ok, reject_ne_ok] at ok
  obtain ⟨patterns : S.Patterns, A, order, eliminators, stable, ok⟩ := ok
  obtain ⟨C, fits⟩ : ∃ C : Computability S A.accessible, ∀ layer ∈ layers,
      (layer.isStable = false → C.DescentsEnd) ∧ (layer.hasOpenCalls → C.Coinductive) := by
    by_cases isOpen : ∃ layer, layer ∈ layers.filter Layer.hasOpenCalls
    · have all := List.all_eq_true.1 (stable _ isOpen.choose_spec).2
      obtain ⟨C, greatest⟩ := Computability.exists_greatest patterns.headed A.positive
      exact ⟨C, fun layer mem => ⟨by simp [all layer mem], fun _ => greatest⟩⟩
    · obtain ⟨C, least⟩ := Computability.exists_least patterns.headed A.positive
      exact ⟨C, fun layer mem => ⟨fun _ => least, fun has => (isOpen ⟨layer, List.mem_filter.2 ⟨mem, has⟩⟩).elim⟩⟩
  refine C.sn_of_symbols (fun f _ => ?_) termTyped
  refine checkTasks_sound typed patterns (checkTypeOrder_sound order) ?_ ?_ ok terminate f
  · refine List.forall_mem_flatMap.2 fun layer mem => layer.tasks_sound (fits layer mem).1 (fits layer mem).2 ?_
    refine fun excludes => List.eq_nil_iff_forall_not_mem.2 (eliminators (Option.get _ excludes) ?_)
    exact List.mem_filterMap.2 ⟨layer, mem, by simp⟩
  · exact fun g undefined => C.constructor (by simpa [System.Defines] using undefined)

end Finis
