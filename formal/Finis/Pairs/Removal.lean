import Finis.Pairs.Chain
import Finis.Pairs.Multiset

/-!
# Steps that remove pairs

**Theorem** (`Chain.multiset_criterion`). Give each side of each pair a multiset, over any
well-founded relation. If no pair makes it grow, and nor do the steps between two pairs, then the
pairs that make it smaller occur only finitely often in a chain.
-/

namespace Finis
open Certificate

def requireAmong (step : String) (listed : List PairId) (pairs : List Pair) : Checked Unit :=
  checkAll listed fun id => require (pairs.any (·.id = id)) step id.text "there is no such pair here"

def Change.require (change : Change) (strictly : Bool) (step : String) (subject : Unit → String) :
    Checked Unit := do
  Finis.require (change ≠ .unknown) step (subject ()) "it is not oriented weakly"
  Finis.require (strictly → change = .smaller) step (subject ()) "it is removed, but not oriented strictly"

/-- Requires that no pair grows, and that the `removed` ones get smaller. Returns the others. -/
def removePairs (step : String) (removed : List PairId) (compare : Pair → Checked Change)
    (pairs : List Pair) : Checked (List Pair) := do
  requireAmong step removed pairs
  checkAll pairs fun pair => do (← compare pair).require (pair.id ∈ removed) step fun _ => pair.id.text
  return pairs.filter (·.id ∉ removed)

theorem removePairs_sound {step removed compare pairs rest} (ok : removePairs step removed compare pairs = .ok rest) :
    ∀ pair ∈ pairs, ∃ change, compare pair = .ok change ∧ change ≠ .unknown ∧ (change = .smaller ∨ pair ∈ rest) := by
  simp only [removePairs, Change.require, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok,
    require_eq_ok, Checked.pure_eq_ok] at ok
  obtain ⟨_, all, rfl⟩ := ok
  intro pair mem
  obtain ⟨change, compared, weak, strict⟩ := all pair mem
  refine ⟨change, compared, weak, ?_⟩
  by_cases isRemoved : pair.id ∈ removed
  · exact .inl (strict (by simpa))
  · exact .inr (by simp [mem, isRemoved])

universe u

/-- A measure that never grows along the `pairs`, and drops at each one outside `rest`. -/
theorem Chain.of_measure {S : System} (c : Chain S) {α : Type u} {pairs rest : List Pair}
    {atLeast greater : α → α → Prop} (value : Nat → α)
    (absorbs : ∀ {a b c}, greater a b → atLeast b c → greater a c)
    (accessible : ∀ n, c.pair n ∈ pairs → Acc (flip greater) (value n))
    (falls : ∀ n, c.pair n ∈ pairs → c.pair (n + 1) ∈ pairs →
      atLeast (value n) (value (n + 1)) ∧ (c.pair n ∉ rest → greater (value n) (value (n + 1)))) :
    c.Eventually pairs → c.Eventually rest := fun ⟨start, within⟩ =>
  have each n (late : n ≥ start) := falls n (within n late) (within (n + 1) (by omega))
  (eventually_not_strict (value := value) (strict := (c.pair · ∉ rest)) (greater := greater) @absorbs
    (fun n late => accessible n (within n late))
    (fun n late => (each n late).1) fun n late => (each n late).2).imp
      fun _ none n late => Classical.byContradiction (none n late)

/-- The sides of a pair have the lists `left` and `right`, whose entries stand for `value n` at
place `n` of the chain. -/
theorem Chain.multiset_criterion {S : System} (c : Chain S) {α : Type u} {β : Type} [DecidableEq β]
    {pairs rest : List Pair} (gt : α → α → Prop) (left right : Pair → List β) (isBelow : Pair → β → β → Bool)
    (value : Nat → β → α)
    (oriented : ∀ pair ∈ pairs, compareMultisets (isBelow pair) (left pair) (right pair) ≠ .unknown ∧
      (compareMultisets (isBelow pair) (left pair) (right pair) = .smaller ∨ pair ∈ rest))
    (accessible : ∀ n, c.pair n ∈ pairs → ∀ a ∈ left (c.pair n), Acc (flip gt) (value n a))
    (below : ∀ n, c.pair n ∈ pairs → ∀ a ∈ left (c.pair n), ∀ b ∈ right (c.pair n),
      isBelow (c.pair n) a b → gt (value n a) (value n b))
    (between : ∀ n, c.pair n ∈ pairs → c.pair (n + 1) ∈ pairs → Pointwise (fun a b => a = b ∨ gt a b)
      ((right (c.pair n)).map (value n)) ((left (c.pair (n + 1))).map (value (n + 1)))) :
    c.Eventually pairs → c.Eventually rest := by
  refine c.of_measure (atLeast := Multiset.AtLeast gt) (greater := Multiset.Greater gt)
    (fun n => (left (c.pair n)).map (value n)) Multiset.Greater.then_atLeast
    (fun n mem => Multiset.acc (List.forall_mem_map.2 (accessible n mem))) fun n mem next => ?_
  have ⟨weak, strict⟩ := compareMultisets_sound (value n) (below n mem) (oriented _ mem).1
  have onwards := Multiset.AtLeast.of_pointwise (between n mem next)
  exact ⟨weak.trans onwards, fun gone => (strict ((oriented _ mem).2.resolve_right gone)).then_atLeast onwards⟩

end Finis
