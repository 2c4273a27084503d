import Finis.Check.Hrs
import Finis.Curried.Application
import Finis.Curried.Eta

/-! The four transformations of curried rules. -/

namespace Finis.Curried
open Certificate

/-- The transformed system. Second-order rules are η-long patterns, so they stay as they are. -/
def transform (kind : Transformation) (S : System) : Checked System :=
  if S.relation = .secondOrder then .ok S else
  match kind with
  | .metavariables => generalises "metavariables" (withMetavariables false) S
  | .generalisation => generalises "generalisation" generalised S
  | .applicationSymbols => applicationSymbols S
  | .etaExpansion => etaExpansion S.withoutHrs

theorem transform_sound {kind S T} (typed : S.WellTyped) (ok : transform kind S = .ok T) : Replaces T S := by
  unfold transform at ok
  split at ok
  · cases ok; exact ⟨typed, id⟩
  cases kind with
  | metavariables | generalisation => exact generalises_sound ok
  | applicationSymbols => exact applicationSymbols_sound typed ok
  | etaExpansion =>
    have replaces := etaExpansion_sound S.withoutHrs_relation ok
    exact ⟨replaces.typed, fun terminates => S.terminates_of_withoutHrs (replaces.terminates terminates)⟩

end Finis.Curried
