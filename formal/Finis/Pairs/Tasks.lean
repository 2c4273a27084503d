import Finis.Check.Result
import Finis.Pairs.Pair

/-!
# From one set of symbols to the next

A proof takes the defined symbols set by set. Sets may overlap.

**Theorem** (`runTasks_sound`). Let the rules of each set call only its own symbols, those of earlier sets,
and constructors. If the check of each set is sound, and no defined symbol is left over, then all symbols
are computable, in whichever model.
-/

namespace Finis

/-- Some defined symbols, and the check that is to show them computable. -/
structure LayerTask where
  /-- The name of the proof step. -/
  step : String
  symbols : List String
  /-- It returns the first-order systems that must terminate. -/
  check : Unit → Checked (List FirstOrder.System)

/-- Each symbol that a rule of the `wanted` symbols calls is one of them, or is `Computable`. -/
def System.CallsBelow (S : System) (wanted : String → Bool) (Computable : String → Prop) : Prop :=
  ∀ rule ∈ S.rulesOf wanted, ∀ x ∈ rule.saturated.rhs.subterms [], ∀ f, x.2.symbol? = some f → wanted f ∨ Computable f

/-- The checks that every layer needs. The symbols of `later` are not yet known to be computable. -/
private def checkPart (S : System) (checkRule : String → Rule Nat → Checked Unit) (task : LayerTask)
    (later : List String) : Checked Unit := do
  let rules := S.rulesOf task.symbols.contains
  checkAll task.symbols fun f => do
    require (rules.any (·.lhs.symbol? = some f)) task.step f "the symbol has no rules"
    require (task.symbols.count f = 1) task.step f "it is listed twice"
  checkAll rules fun rule => do
    checkRule task.step rule
    checkAll (rule.saturated.rhs.subterms []) fun x =>
      require (x.2.startsWith later.contains = false) task.step s!"rule {rule.number}"
        s!"it calls {x.2.symbol?.getD ""}, which is neither below it nor on a level with it"

/-- `pending` has the defined symbols that no earlier task had. `checkRule` is what the model asks of each
rule of a step, and `whole` is the name of the step that has the layers. -/
def runTasks (S : System) (whole : String) (checkRule : String → Rule Nat → Checked Unit) (pending : List String) :
    List LayerTask → Checked (List FirstOrder.System)
  | [] => do
    checkAll pending fun f => reject whole f "the symbol is in no layer"
    return []
  | task :: tasks => do
    let later := pending.filter (!task.symbols.contains ·)
    checkPart S checkRule task later
    return (← task.check ()) ++ (← runTasks S whole checkRule later tasks)

theorem runTasks_sound {S : System} {Computable : String → Prop} {whole checkRule pending tasks assumed}
    (sound : ∀ task ∈ tasks, (∀ rule ∈ S.rulesOf task.symbols.contains, checkRule task.step rule = .ok ()) →
      S.CallsBelow task.symbols.contains Computable → ∀ assumed, task.check () = .ok assumed →
      (∀ R ∈ assumed, FirstOrder.Terminates R) → ∀ f, task.symbols.contains f → Computable f)
    (known : ∀ f ∉ pending, Computable f) (ok : runTasks S whole checkRule pending tasks = .ok assumed)
    (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) (f) : Computable f := by
  induction tasks generalizing pending assumed with
  | nil =>
    simp only [runTasks, Checked.bind_eq_ok, checkAll_eq_ok, reject_ne_ok] at ok
    exact known f (ok.choose_spec.1 f)
  | cons task tasks ih =>
    simp only [runTasks, checkPart, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok,
      Checked.pure_eq_ok] at ok
    obtain ⟨⟨-, rules⟩, first, checked, others, later, rfl⟩ := ok
    rw [List.forall_mem_cons] at sound
    rw [List.forall_mem_append] at terminate
    have placed (g) (notLater : g ∉ pending.filter (!task.symbols.contains ·)) :
        task.symbols.contains g ∨ Computable g := by
      by_cases isPending : g ∈ pending
      · exact .inl (by simpa [isPending] using notLater)
      · exact .inr (known g isPending)
    have below : S.CallsBelow task.symbols.contains Computable := fun rule mem x inside g head => placed g <| by
      simpa [Term.startsWith, head] using (rules rule mem).2 x inside
    have shown := sound.1 (fun rule mem => (rules rule mem).1) below _ checked terminate.1
    exact ih sound.2 (fun g notLater => (placed g notLater).elim (shown g) id) later terminate.2

end Finis
