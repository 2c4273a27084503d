import Finis.Certificate.Decode.Layers
import Finis.Certificate.Decode.Transform

/-! # Decoding termination proofs -/

namespace Finis.Certificate.Decode

def transformation : Reader Transformation := choice fun
  | "metavariables" => return .metavariables
  | "generalisation" => return .generalisation
  | "applicationSymbols" => return .applicationSymbols
  | "etaExpansion" => return .etaExpansion
  | "transparentSymbols" => return .transparentSymbols
  | "argumentRule" => return .argumentRule (← number "ruleNumber") (← number "occurrence") (← number "position")
  | _ => unknown "a transformation"

def removedRules : Reader (List Nat) := element "removed" (many "ruleNumber" natural)

partial def terminationProof (tables : Tables) : Reader Proof :=
  element "higherOrderTerminationProof" <| choice fun
    | "noRules" => return .empty
    | "transformation" => return .transformation (← transformation) (← terminationProof tables)
    | "ruleRemoval" => return .ruleRemoval (← order) (← removedRules) (← terminationProof tables)
    | "computability" => return .computability (← typeOrder) (← remaining (layer tables))
    | "staged" => return .staged (← stagedChoices) (← remaining (layer tables))
    | "dynamicDependencyPairs" => return .dynamicPairs (← pairProof tables)
    | "postponement" =>
      return .postponement (← postponedRules) (← overlaps) (← terminationProof tables)
    | "translation" =>
      return .translation (← translation) (← element "targetProof" (terminationProof tables))
        (← element "keptProof" (terminationProof tables))
    | _ => unknown "a termination proof"

end Finis.Certificate.Decode
