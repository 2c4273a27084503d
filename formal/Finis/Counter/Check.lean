import Finis.Counter.Chain

/-!
# The counter criterion

**Theorem** (`check_sound`). If a counter never falls, then a chain ends up without the pairs that raise it, or
without those that compare it with a bound.
-/

namespace Finis.Counter
open Certificate
variable {S : System}

def withoutRising (C : Counting) (pairs : List Pair) : List Pair := pairs.filter (·.id ∉ C.rising)

def withoutGuarded (C : Counting) (pairs : List Pair) : List Pair := pairs.filter (·.id ∉ C.guards.map (·.pair))

private abbrev step := "counterCriterion"

def requireConstructor (D : Definitions S) (name : String) : Checked Unit := do
  requirePositions S.signature step name []
  require (D.index.get name).isEmpty step name "it is no constructor"

def checkTest (D : Definitions S) (C : Counting) (test : CounterTest) : Checked Unit := do
  requirePositions S.signature step test.name [test.low, test.high]
  requireConstructor D test.result
  require (test.name ≠ test.result) step test.name "it is its own result"
  checkAll (D.index.get test.name) fun rule =>
    require (rule.lhs.type.IsSort ∧ Admits D C.successor C.tests test rule) step s!"rule {rule.number}"
      s!"it is none of the rules that a test for {test.result} may have"

def checkPair (C : Counting) (pair : Pair) : Checked Unit := do
  require (pair.isCollapsing = false) step pair.id.text "this step does not apply to a collapsing pair"
  checkAll [pair.lhs.symbol?, pair.rhs.symbol?] fun symbol =>
    require (entryOf C symbol).isSome step (symbol.getD "") "the symbol has no counter"
  require (Adds C 0 pair) step pair.id.text "it neither keeps its counter nor adds successors to it"
  require (pair.id ∈ C.rising → Adds C 1 pair) step pair.id.text "its counter does not rise"
  require (fixedOf C pair.lhs = fixedOf C pair.rhs) step pair.id.text "it changes a fixed argument"

def checkGuard (C : Counting) (pairs : List Pair) (position : Nat) (pair : Pair) : Checked Unit := do
  require (1 ≤ position ∧ ∃ t ∈ argAt pair.rhs position, t.symbol?.isSome) step pair.id.text
    "its guard is no argument that starts with a symbol"
  checkAll pairs fun next =>
    require (pair.rhs.symbol? = next.lhs.symbol? → Guards C pair position next) step
      s!"{pair.id.text}, followed by {next.id.text}" "no test compares the counter with a bound"

def check (D : Definitions S) (C : Counting) (pairs : List Pair) : Checked Unit := do
  requireAmong step (C.rising ++ C.guards.map (·.pair)) pairs
  checkAll S.rules fun rule => require rule.branchesFinitely step s!"rule {rule.number}"
    "the right side has a type variable that the left side lacks"
  requireConstructor D C.successor
  require ((S.signature.lookup C.successor).any (·.type.inputs.length = 1)) step C.successor
    "it does not have exactly one argument"
  checkAll C.counters fun entry => do
    requirePositions S.signature step entry.name (entry.position :: entry.fixed)
    require (C.counters.countP (·.name = entry.name) = 1) step entry.name "it is listed twice"
  checkAll C.tests (checkTest D C)
  checkAll pairs (checkPair C)
  checkAll C.guards fun guard => checkAll (pairs.filter (·.id = guard.pair)) (checkGuard C pairs guard.position)

theorem check_sound (typed : S.WellTyped) (patterns : S.Patterns) (c : Chain S) {D : Definitions S} {C pairs}
    (ok : check D C pairs = .ok ()) (within : c.Eventually pairs) :
    c.Eventually (withoutRising C pairs) ∨ c.Eventually (withoutGuarded C pairs) := by
  simp only [check, checkTest, checkPair, checkGuard, requireConstructor, Checked.bind_eq_ok, Checked.exists_unit,
    checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨-, branches, ⟨-, successor⟩, -, -, tests, each, guards⟩ := ok
  obtain ⟨start, within⟩ := within
  have undefined := not_defines successor
  obtain ⟨slack, compares⟩ := exists_slack patterns.headed undefined typed (fun test listed => (tests test listed).2.2.1)
    fun test listed rule isRule root => ((tests test listed).2.2.2 rule (D.mem_index.2 ⟨isRule, root⟩)).2
  have counts n (late : n ≥ start) : Counts C (c.pair n) :=
    have ⟨rigid, _, adds, _, fixed⟩ := each _ (within n late)
    ⟨rigid, adds, fixed⟩
  refine (rising_or_guarded counts ⟨typed, patterns, branches⟩ undefined within compares).imp ?_ ?_ <;>
    refine fun ⟨k, never⟩ => ⟨start + k, fun n late => ?_⟩ <;>
    have mem := within n (by omega) <;>
    refine List.mem_filter.2 ⟨mem, decide_eq_true fun listed => ?_⟩
  · exact never n (by omega) ((each _ mem).2.2.2.1 listed)
  · obtain ⟨guard, isGuard, same⟩ := List.mem_map.1 listed
    exact never n (by omega) _ <| (guards guard isGuard _ (List.mem_filter.2 ⟨mem, decide_eq_true same.symm⟩)).2
      _ (within (n + 1) (by omega)) (c.symbol?_next (each _ mem).1)

end Finis.Counter
