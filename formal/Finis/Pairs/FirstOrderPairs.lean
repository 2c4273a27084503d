import Finis.Pairs.Erasure

/-!
# Pairs as a first-order system

**Theorem** (`checkFirstOrderPairs_sound`). Let the pairs and their usable rules be second-order
patterns under an argument filter. Then the trace map and erasure turn a chain into an infinite
sequence of steps of the erased pairs and rules, with the projections.
-/

namespace Finis
open Certificate
variable {S : System}

/-- Requires that the marked or unmarked symbol is declared, and has the argument `positions`. -/
def requireMarked (sig : Signature) (step : String) (name : Name) (positions : List Nat) : Checked Unit := do
  require (name.marks ≤ 1) step name.text "there is no such symbol or type constructor"
  requirePositions sig step name.text positions

def checkFirstOrderPairs (D : Definitions S) (filter : List Filter) (R : FirstOrder.System) (pairs : List Pair) :
    Checked Unit := do
  let step := "firstOrder"
  checkAll filter fun entry => do
    requireMarked S.signature step entry.name entry.kept
    require (filter.countP (·.name = entry.name) = 1) step entry.name.text "it is listed twice"
  let E := Erasure.of S.signature filter
  let needed := D.needed E.regards pairs
  require (needed.numbers.isSome ∧ ∀ pair ∈ pairs, pair.isCollapsing = false) step "the pairs"
    "every rule is usable, so the pairs are not first-order"
  checkAll pairs fun pair => E.requireErased R step (fun _ => pair.id.text) true pair.lhs pair.rhs
  E.requireRules R step (needed.system S).rules

theorem checkFirstOrderPairs_sound (typed : S.WellTyped) (patterns : S.Patterns) (c : Chain S) {D : Definitions S}
    {filter R pairs} (ok : checkFirstOrderPairs D filter R pairs = .ok ()) (terminates : FirstOrder.Terminates R) :
    ¬ c.Eventually pairs := by
  rintro ⟨start, within⟩
  simp only [checkFirstOrderPairs, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  generalize Erasure.of S.signature filter = E at ok
  obtain ⟨_, ⟨applies, rigid⟩, erased, rules⟩ := ok
  obtain ⟨δ, closed, related⟩ := c.traced typed patterns applies
  let call n := E.image true ((c.pair n).rhs.inst (c.θ n) (δ n)) []
  suffices ∀ n ≥ start, FirstOrder.Advances R (call n) (call (n + 1)) from
    SN.no_sequence (t := fun n => call (start + n)) (terminates.advances _) fun n => this _ (by omega)
  intro n late
  have next := within (n + 1) (by omega)
  have step := Erasure.step_of_erased (erased _ next)
    (fun _ => ⟨(c.wellFormed _).headed, Pair.headed_rhs (rigid _ next)⟩) (c.θ (n + 1)) (δ (n + 1))
  rw [← (c.wellFormed _).lhsTyped.inst_eq (closed _), ← (c.wellFormed _).rhsTyped.inst_eq (closed _)] at step
  refine ⟨_, .of_star ?_, step⟩
  have callTyped := ((c.wellFormed n).rhsTyped.inst (θ := c.θ n) (closed n)).1
  obtain ⟨f, τ, xs, ys, left, right, count, each⟩ := related n (within n late) next
  simp only [call, left, right, Erasure.image_apps, Erasure.image, List.append_nil]
  refine FirstOrder.Step.args (Erasure.pointwise_keep (by simpa) ?_)
  simp only [List.getElem?_map, Option.map_eq_some_iff]
  rintro i _ _ regarded ⟨a, atA, rfl⟩ ⟨b, atB, rfl⟩
  exact Erasure.simulates rules (each i a b regarded atA atB)
    (callTyped.arg (by simpa [left] using List.mem_of_getElem? atA))

end Finis
