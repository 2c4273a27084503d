import Finis.Computability.Part

/-!
# From one set of symbols to the next

A proof takes the defined symbols set by set. Sets may overlap.

**Theorem** (`checkTasks_sound`). Let the rules of each set be accessible, and call only its own
symbols, those of earlier sets, and constructors. If the check of each set is sound, and no defined
symbol is left over, then all symbols are computable.
-/

namespace Finis

/-- Some defined symbols, and the check that is to show them computable. -/
structure LayerTask where
  /-- The name of the proof step. -/
  step : String
  symbols : List String
  /-- It returns the first-order systems that must terminate. -/
  check : Unit → Checked (List FirstOrder.System)

variable {S : System} {A : Access}

def LayerTask.Sound (task : LayerTask) (C : Computability S A.accessible) : Prop :=
  Part A C task.symbols.contains → ∀ assumed, task.check () = .ok assumed →
    (∀ R ∈ assumed, FirstOrder.Terminates R) → ∀ f, task.symbols.contains f → C.Symbol f

/-- The checks that every layer needs. The symbols of `later` are not yet known to be computable. -/
private def checkPart (S : System) (A : Access) (task : LayerTask) (later : List String) : Checked Unit := do
  let rules := S.rulesOf task.symbols.contains
  checkAll task.symbols fun f => do
    require (rules.any (·.lhs.symbol? = some f)) task.step f "the symbol has no rules"
    require (task.symbols.count f = 1) task.step f "it is listed twice"
  checkAll rules fun rule => do
    require (A.covers S.signature rule.saturated) task.step s!"rule {rule.number}"
      "a metavariable is not accessible"
    checkAll (rule.saturated.rhs.subterms []) fun x =>
      require (x.2.startsWith later.contains = false) task.step s!"rule {rule.number}"
        s!"it calls {x.2.symbol?.getD ""}, which is neither below it nor on a level with it"

/-- `pending` has the defined symbols that no earlier task had. -/
def checkTasks (S : System) (A : Access) (pending : List String) : List LayerTask → Checked (List FirstOrder.System)
  | [] => do
    checkAll pending fun f => reject "computability" f "the symbol is in no layer"
    return []
  | task :: tasks => do
    let later := pending.filter (!task.symbols.contains ·)
    checkPart S A task later
    return (← task.check ()) ++ (← checkTasks S A later tasks)

theorem checkTasks_sound {C : Computability S A.accessible} (typed : S.WellTyped) (patterns : S.Patterns)
    (valid : A.Valid S) {pending tasks assumed} (sound : ∀ task ∈ tasks, LayerTask.Sound task C)
    (known : ∀ f ∉ pending, C.Symbol f) (ok : checkTasks S A pending tasks = .ok assumed)
    (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) (f) : C.Symbol f := by
  induction tasks generalizing pending assumed with
  | nil =>
    simp only [checkTasks, Checked.bind_eq_ok, checkAll_eq_ok, reject_ne_ok] at ok
    exact known f (ok.choose_spec.1 f)
  | cons task tasks ih =>
    simp only [checkTasks, checkPart, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok,
      Checked.pure_eq_ok] at ok
    obtain ⟨⟨-, rules⟩, first, checked, others, later, rfl⟩ := ok
    rw [List.forall_mem_cons] at sound
    rw [List.forall_mem_append] at terminate
    have placed (g) (notLater : g ∉ pending.filter (!task.symbols.contains ·)) :
        task.symbols.contains g ∨ C.Symbol g := by
      by_cases isPending : g ∈ pending
      · exact .inl (by simpa [isPending] using notLater)
      · exact .inr (known g isPending)
    have part : Part A C task.symbols.contains := {
      typed, patterns, valid
      covered := fun rule mem => (rules rule mem).1
      callsBelow := fun rule mem x inside g head => placed g <| by
        simpa [Term.startsWith, head] using (rules rule mem).2 x inside
    }
    exact ih sound.2 (fun g notLater => (placed g notLater).elim (sound.1 part _ checked terminate.1 g) id)
      later terminate.2

end Finis
