import Finis.Pairs.Subterm
import Finis.Transform.Replay

/-!
# The reduct criterion

It is the subterm criterion in which an argument is below another if a rule leads to it, at the root.

**Theorem** (`reductCriterion_sound`). The pairs that make the multiset smaller occur only finitely often in
a chain, since its arguments terminate.
-/

namespace Finis
open Certificate
variable {S : System}

def isReduct (S : System) (large small : Term Nat) : Bool :=
  S.rules.any fun rule => (Transform.contract "" "" S rule [] large).toOption = some small

def reductCriterion (S : System) (projections : List Projection) (removed : List PairId) (pairs : List Pair) :
    Checked (List Pair) := do
  require S.Coherent "reductCriterion" "the system" "a metavariable has two types"
  subtermCriterion S (isReduct S) projections removed pairs

theorem reductCriterion_sound (typed : S.WellTyped) (c : Chain S) {projections removed pairs rest}
    (ok : reductCriterion S projections removed pairs = .ok rest) : c.Eventually pairs → c.Eventually rest := by
  simp only [reductCriterion, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok] at ok
  refine subtermCriterion_sound c (Red S []) (fun _ _ => id) c.lhsTerminates (fun n large inLeft small inRight below => ?_) ok.2
  obtain ⟨rule, isRule, contracts⟩ := List.any_eq_true.1 below
  have step : ByRule S [] large small := by
    cases result : Transform.contract "" "" S rule [] large <;> simp [result, Except.toOption] at contracts
    exact contracts ▸ Transform.contract_sound result typed isRule
  rw [((c.wellFormed n).lhsTyped.arg inLeft).inst_eq (c.closed n) 0, ((c.wellFormed n).rhsTyped.arg inRight).inst_eq (c.closed n) 0]
  exact .single (.root (.inl ((step.substTypes ok.1 (c.θ n)).fill (c.closed n))))

end Finis
