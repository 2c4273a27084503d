import Finis.Computability.Skeleton
import Finis.Pairs.Modular

/-!
# The modular theorem with open calls

**Theorem** (`checkOpenCalls_sound`). If a layer passes the checks of the modular theorem, then its
symbols are computable in the greatest sense, whatever variables its calls have.

The proof does not use the layer condition. It is checked since the published theorem asks for it.
-/

namespace Finis

/-- Each subterm that starts with a `wanted` symbol is a second-order pattern of `own` symbols. -/
private def requireLayerCondition (E : Erasure) (wanted own : String → Bool) (rule : Rule Nat) :
    Checked Unit :=
  checkAll (rule.lhs.subterms [] ++ rule.rhs.subterms []) fun (_, t) =>
    require (t.startsWith wanted → (E.ofPattern false t []).isWhole ∧ t.symbolNames.all own)
      "modular" s!"rule {rule.number}" "a subterm that starts with a symbol of A breaks the layer condition"

def checkOpenCalls (S : System) (A : Access) (wanted : String → Bool) (R : FirstOrder.System) :
    Checked Unit := do
  checkModular S wanted R
  let D := S.definitions
  let own (f : String) := wanted f || (D.index.get f).isEmpty
  checkAll S.rules (requireLayerCondition (.of S.signature []) wanted own)
  let justified := A.justified S.signature wanted A.unfoldings.length
  checkAll (S.rulesOf wanted) fun rule => do
    require (rule.lhs.type.IsSort ∧ rule.rhs.isSkeleton own) "modular" s!"rule {rule.number}"
      "it is not second-order, or its right side is no pattern"
    require (justified.covers S.signature rule) "modular" s!"rule {rule.number}"
      "a metavariable is accessible only by an unfolding that rests on itself"

theorem checkOpenCalls_sound {S : System} {A : Access} {C : Computability S A.accessible} {wanted R}
    (part : Part A C wanted) (noEliminators : A.eliminators = []) (greatest : C.Coinductive)
    (ok : checkOpenCalls S A wanted R = .ok ()) (terminates : FirstOrder.Terminates R) {f}
    (isWanted : wanted f) : C.Symbol f := by
  simp only [checkOpenCalls, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok, require_eq_ok] at ok
  obtain ⟨modular, -, rules⟩ := ok
  refine OpenLayer.computable (own := fun f => wanted f || (S.definitions.index.get f).isEmpty)
    { part with noEliminators, own_iff := ?_, rules := ?_, terminates := ?_ } greatest isWanted
  · simp [List.eq_nil_iff_forall_not_mem, S.definitions.mem_index, System.Defines]
  · exact fun rule mem => and_assoc.1 (rules rule mem)
  · exact fun isWanted typed args => checkModular_terminates part.typed part.patterns modular terminates
      (by simpa [Term.startsWith]) typed (by simpa using args)

end Finis
