import Finis.Pairs.Reach
import Finis.Pairs.Removal

/-!
# The dependency graph

**Theorem** (`checkGraph_sound`). Let each pair be in a component, no edge lead to an earlier one, and
no edge lie inside one without a proof. Then a chain ends up in one component that has a proof: the
first component of its pairs never moves back.
-/

namespace Finis
open Certificate
variable {S : System}

/-- Those of the `pairs` that are listed. -/
def members (pairs : List Pair) (listed : List PairId) : List Pair := pairs.filter (·.id ∈ listed)

/-- The place of the first component that lists the pair. -/
def Pair.rank (pair : Pair) (components : List Component) : Nat := components.findIdx (pair.id ∈ ·.pairs)

def checkGraph (D : Definitions S) (pairs : List Pair) (components : List Component) : Checked Unit := do
  let step := "dependencyGraph"
  checkAll components fun component => requireAmong step component.pairs pairs
  let ranked := pairs.map fun pair => (pair, pair.rank components)
  let bySymbol := Index.of (·.1.lhs.symbol?) ranked
  checkAll components.zipIdx fun (component, place) =>
    checkAll (members pairs component.pairs) fun pair =>
      let call := if pair.isCollapsing then .any else D.callOutline pair.rhs
      checkAll (if pair.isCollapsing then ranked else bySymbol.get pair.rhs.symbol?) fun (next, rank) =>
        require (place < rank ∨ (place = rank ∧ component.proof.isSome) ∨ call.fits 0 next.lhs = false) step
          s!"{pair.id.text}, followed by {next.id.text}"
          (if rank < place then "an edge may lead to an earlier component"
            else "an edge may lie inside a component that has no proof")
  let count := components.length
  checkAll ranked fun (pair, rank) => require (rank < count) step pair.id.text "the pair is in no component"

theorem Chain.call_fits (c : Chain S) (patterns : S.Patterns) (D : Definitions S) {n}
    (rigid : (c.pair n).isCollapsing = false) : (D.callOutline (c.pair n).rhs).fits 0 (c.pair (n + 1)).lhs := by
  have steps := c.connects rigid
  rw [Chain.rhs, (c.wellFormed n).rhsTyped.inst_eq (c.closed n) 0, Chain.lhs,
    (c.wellFormed _).lhsTyped.inst_eq (c.closed _) 0] at steps
  exact Outline.fits_of_describes (c.wellFormed _).pattern
    (D.callOutline_of_argsReduce patterns steps _ (D.callOutline_describes ..))

theorem checkGraph_sound (patterns : S.Patterns) (c : Chain S) {D : Definitions S} {pairs components}
    (ok : checkGraph D pairs components = .ok ()) (within : c.Eventually pairs) :
    ∃ component ∈ components, component.proof.isSome ∧ c.Eventually (members pairs component.pairs) := by
  obtain ⟨start, within⟩ := within
  simp only [checkGraph, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok,
    List.forall_mem_map] at ok
  obtain ⟨_, edges, placed⟩ := ok
  let rank n := (c.pair n).rank components
  have inRange n (late : n ≥ start) : rank n < components.length := placed _ (within n late)
  have member n (late : n ≥ start) : c.pair n ∈ members pairs (components[rank n]'(inRange n late)).pairs :=
    List.mem_filter.2 ⟨within n late, List.findIdx_getElem (w := inRange n late)⟩
  have onwards n (late : n ≥ start) : rank n < rank (n + 1) ∨
      (rank n = rank (n + 1) ∧ (components[rank n]'(inRange n late)).proof.isSome) := by
    have edge := edges (_, rank n) (List.mem_zipIdx_iff_getElem?.2 (List.getElem?_eq_getElem (inRange n late)))
      _ (member n late) (c.pair (n + 1), rank (n + 1))
    have isRanked := List.mem_map_of_mem (f := fun pair => (pair, pair.rank components))
      (within (n + 1) (by omega))
    cases rigid : (c.pair n).isCollapsing <;> simp only [rigid] at edge
    · simpa [c.call_fits patterns D rigid] using edge (Index.mem_get_of.2 ⟨isRanked, (c.symbol?_next rigid).symm⟩)
    · simpa [Outline.fits] using edge isRanked
  obtain ⟨k, settled⟩ := eventually_not_strict (atLeast := fun a b : Nat => b ≤ a) (greater := fun a b => b < a)
    (value := fun n => components.length - rank n) (strict := fun n => rank n < rank (n + 1)) (start := start)
    (by omega) (fun _ _ => Nat.lt_wfRel.wf.apply _) (fun n late => by have := onwards n late; omega)
    fun n late _ => by have := inRange n late; omega
  have stays n (late : n ≥ k + start) := (onwards n (by omega)).resolve_left (settled n (by omega))
  refine ⟨_, List.getElem_mem _, (stays _ (Nat.le_refl _)).2, k + start, fun n late => ?_⟩
  have same : rank (k + start) = rank n := by
    induction late with
    | refl => rfl
    | step late ih => exact ih.trans (stays _ late).1
  simpa only [same] using member n (by omega)

end Finis
