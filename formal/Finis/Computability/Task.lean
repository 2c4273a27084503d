import Finis.Computability.Part
import Finis.Pairs.Tasks

/-!
# The layers of a proof by computability

**Theorem** (`checkTasks_sound`). Let the rules of each set of symbols be accessible. If the check of each
set is sound, and no defined symbol is left over, then all symbols are computable.
-/

namespace Finis

variable {S : System} {A : Access}

def LayerTask.Sound (task : LayerTask) (C : Computability S A.accessible) : Prop :=
  Part A C task.symbols.contains → ∀ assumed, task.check () = .ok assumed →
    (∀ R ∈ assumed, FirstOrder.Terminates R) → ∀ f, task.symbols.contains f → C.Symbol f

/-- `pending` has the defined symbols that no earlier task had. -/
def checkTasks (S : System) (A : Access) : (pending : List String) → List LayerTask →
    Checked (List FirstOrder.System) :=
  runTasks S "computability" fun step rule =>
    require (A.covers S.signature rule.saturated) step s!"rule {rule.number}" "a metavariable is not accessible"

theorem checkTasks_sound {C : Computability S A.accessible} (typed : S.WellTyped) (patterns : S.Patterns)
    (valid : A.Valid S) {pending tasks assumed} (sound : ∀ task ∈ tasks, LayerTask.Sound task C)
    (known : ∀ f ∉ pending, C.Symbol f) (ok : checkTasks S A pending tasks = .ok assumed)
    (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) (f) : C.Symbol f :=
  runTasks_sound (fun task mem covered callsBelow => sound task mem
    { typed, patterns, valid, callsBelow, covered := fun rule mem => require_eq_ok.1 (covered rule mem) })
    known ok terminate f

end Finis
