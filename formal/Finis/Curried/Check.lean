import Finis.Check.Hrs
import Finis.Curried.ArgumentRule
import Finis.Curried.Eta
import Finis.Curried.Transparent

/-! The transformations that leave one system. -/

namespace Finis.Curried
open Certificate

/-- Second-order rules are η-long patterns, so a transformation of curried rules leaves them as they are. -/
def ifCurried (S : System) (transformed : Unit → Checked System) : Checked System :=
  if S.relation = .secondOrder then .ok S else transformed ()

theorem ifCurried_sound {S T transformed} (typed : S.WellTyped) (ok : ifCurried S transformed = .ok T)
    (sound : transformed () = .ok T → Replaces T S) : Replaces T S := by
  unfold ifCurried at ok
  split at ok
  · cases ok; exact ⟨typed, id⟩
  · exact sound ok

def transform (kind : Transformation) (S : System) : Checked System :=
  match kind with
  | .metavariables => ifCurried S fun _ => generalises "metavariables" (withMetavariables false) S
  | .generalisation => ifCurried S fun _ => generalises "generalisation" generalised S
  | .applicationSymbols => ifCurried S fun _ => applicationSymbols S
  | .transparentSymbols => ifCurried S fun _ => transparentSymbols S.withoutHrs
  | .etaExpansion => ifCurried S fun _ => etaExpansion S.withoutHrs
  | .argumentRule rule occurrence position => argumentRule S rule occurrence position

theorem transform_sound {kind S T} (typed : S.WellTyped) (ok : transform kind S = .ok T) : Replaces T S := by
  have withoutHrs (replaces : Replaces T S.withoutHrs) : Replaces T S :=
    ⟨replaces.typed, fun terminates => S.terminates_of_withoutHrs (replaces.terminates terminates)⟩
  cases kind <;> rw [transform] at ok
  case metavariables | generalisation => exact ifCurried_sound typed ok generalises_sound
  case applicationSymbols => exact ifCurried_sound typed ok (applicationSymbols_sound typed)
  case transparentSymbols =>
    exact ifCurried_sound typed ok fun ok => withoutHrs (transparentSymbols_sound (S := S.withoutHrs) typed ok)
  case etaExpansion => exact ifCurried_sound typed ok fun ok => withoutHrs (etaExpansion_sound S.withoutHrs_relation ok)
  case argumentRule => exact argumentRule_sound typed ok

end Finis.Curried
