import Finis.Computability.Structural
import Finis.Pairs.Subterm

/-!
# The General Schema

**Theorem** (`checkClass_sound`). If each call within a class of the precedence is smaller than the
left side under the class's status, then the symbols of the class are computable.

This is the subterm criterion on the pairs of the class: once for a multiset, and once for each place
of a list. Only the structural comparison needs descents to end.
-/

namespace Finis

open Certificate

/-- Whether the second term is smaller than the first. -/
def Access.comparison (A : Access) : Descent → Term Nat → Term Nat → Bool
  | .stable => isStableSubterm
  | .structural => A.isBelow

def Certificate.Status.descents : Status → List Descent
  | .lexicographic places => places
  | .multiset descent => [descent]

def callNotSmaller : String := "the call is not smaller"

/-- The subterm criterion, with a failure told as one of the schema. -/
private def compareCalls (S : System) (A : Access) (descent : Descent) (projections : List Projection)
    (smaller pairs : List Pair) : Checked (List Pair) :=
  match subtermCriterion S (A.comparison descent) projections (smaller.map (·.id)) pairs with
  | .error (.rejected _ subject _) => reject "generalSchema" subject callNotSmaller
  | result => result

/-- Each call must be smaller at the first place at which it differs. Returns those that differ at
none. `members` has the positions for the places that are left. -/
private def comparePlaces (S : System) (A : Access) (members : List Projection) (pairs : List Pair) :
    List Descent → Checked (List Pair)
  | [] => return pairs
  | descent :: later => do
    let first := members.map fun member => { member with positions := member.positions.take 1 }
    let others := members.map fun member => { member with positions := member.positions.drop 1 }
    let differing := pairs.filter fun pair => projected first pair.lhs ≠ projected first pair.rhs
    comparePlaces S A others (← compareCalls S A descent first differing pairs) later

private def compareUnder (S : System) (A : Access) (members : List Projection) (pairs : List Pair) :
    Status → Checked (List Pair)
  | .multiset descent => compareCalls S A descent members pairs pairs
  | .lexicographic places => do
    checkAll members fun member => require (member.positions.length = places.length)
      "generalSchema" member.name "the status has another number of places"
    comparePlaces S A members pairs places

/-- A left side and its calls must supply each position that the status names. -/
private def requireSupplied (members : List Projection) (wanted : String → Bool) (rule : Rule Nat) :
    Checked Unit :=
  let supplies (t : Term Nat) (count : Nat) := (projectionOf members t.symbol?).all (·.positions.all (· ≤ count))
  checkAll (rule.pairs wanted) fun pair =>
    require (supplies pair.lhs rule.lhs.args.length ∧ supplies pair.rhs pair.supplied)
      "generalSchema" pair.id.text "the left side or the call lacks an argument that the status names"

def Certificate.Class.symbols (group : Class) : List String := group.members.map (·.name)

def checkClass (S : System) (A : Access) (group : Class) : Checked Unit := do
  let wanted := group.symbols.contains
  requireProjections S.signature "generalSchema" group.members
  checkAll (S.rulesOf wanted) (requireSupplied group.members wanted)
  let left ← compareUnder S A group.members (S.pairs wanted) group.status
  checkAll left fun pair => reject "generalSchema" pair.id.text callNotSmaller

variable {S : System} {A : Access} {C : Computability S A.accessible} {c : Chain S} {descent : Descent}
  {pairs rest : List Pair}

/-- The subterm criterion is sound with either comparison. With the structural one it is the
computable subterm criterion. -/
theorem Chain.IsComputable.subtermCriterion_sound (computable : c.IsComputable C)
    (ends : descent = .structural → C.DescentsEnd) {projections removed}
    (ok : subtermCriterion S (A.comparison descent) projections removed pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  cases descent with
  | stable => exact stableSubterms_sound c ok
  | structural =>
    refine Finis.subtermCriterion_sound c C.Next (fun _ _ => .inl)
      (fun n u mem => (ends rfl).sn (computable.lhs n u mem)) (fun n large inLeft small inRight => ?_) ok
    exact A.isBelow_sound (c.closed n) ((c.wellFormed n).lhsTyped.arg inLeft)
      ((c.wellFormed n).rhsTyped.arg inRight) (computable.rhs n small inRight)

private theorem compareCalls_sound (computable : c.IsComputable C) (ends : descent = .structural → C.DescentsEnd)
    {projections smaller} (ok : compareCalls S A descent projections smaller pairs = .ok rest) :
    c.Eventually pairs → c.Eventually rest := by
  unfold compareCalls at ok
  split at ok
  · cases ok
  · exact computable.subtermCriterion_sound ends ok

private theorem comparePlaces_sound (computable : c.IsComputable C) {places members}
    (ends : .structural ∈ places → C.DescentsEnd) (ok : comparePlaces S A members pairs places = .ok rest)
    (within : c.Eventually pairs) : c.Eventually rest := by
  induction places generalizing members pairs with
  | nil => cases ok; exact within
  | cons descent later ih =>
    obtain ⟨_, first, others⟩ := Checked.bind_eq_ok.1 ok
    exact ih (fun mem => ends (.tail _ mem)) others
      (compareCalls_sound computable (fun same => ends (same ▸ .head _)) first within)

theorem checkClass_sound {group : Class} (part : Part A C group.symbols.contains)
    (ends : .structural ∈ group.status.descents → C.DescentsEnd) (ok : checkClass S A group = .ok ()) :
    ∀ f, group.symbols.contains f → C.Symbol f := by
  simp only [checkClass, Checked.bind_eq_ok, checkAll_eq_ok, reject_ne_ok] at ok
  obtain ⟨-, -, -, -, left, compared, none⟩ := ok
  refine fun _ => part.of_no_chain fun c computable within => ?_
  have within : c.Eventually (S.pairs group.symbols.contains) := ⟨0, fun n _ => within n⟩
  suffices c.Eventually left from this.elim fun k late => none _ (late k (Nat.le_refl k))
  generalize group.status = status at ends compared
  cases status with
  | multiset descent => exact compareCalls_sound computable (fun same => ends (same ▸ .head _)) compared within
  | lexicographic places =>
    obtain ⟨_, -, compared⟩ := Checked.bind_eq_ok.1 compared
    exact comparePlaces_sound computable ends compared within

end Finis
