import Finis.Certificate.Decode.Order
import Finis.Certificate.Decode.Staged

/-! # Decoding proofs about dependency pairs -/

namespace Finis.Certificate.Decode

def descent : Reader Descent := choice fun
  | "stableSubterm" => return .stable
  | "structural" => return .structural
  | _ => unknown "<stableSubterm> or <structural>"

def projections : Reader (List Projection) := many "projection" do
  return { name := ← name, positions := ← positions }

def pairs : Reader (List PairId) := element "pairs" <| many "pair" do
  return { rule := ← number "ruleNumber", call := ← number "call" }

def filters : Reader (List Filter) := many "filter" do
  return { name := ← markedName, kept := ← positions }

def finiteModel : Reader FiniteModel := element "finiteModel" do
  return {
    sorts := ← element "sorts" (many "name" text)
    size := ← element "size" do
      let size ← natural
      -- The check lists all values, and all assignments of them.
      if size > 64 then fault "a model has more than 64 values" else return size
    order := ← many "above" (return (← number "value", ← number "value"))
    tables := ← many "table" do
      return { name := ← name, positions := ← positions, values := ← many "value" natural }
  }

partial def pairProof (tables : Tables) : Reader PairProof := element "pairProof" <| choice fun
  | "noPairs" => return .empty
  | "dependencyGraph" => .graph <$> many "component" do
    let members ← pairs
    if (← peek).isNone then return .mk members none
    return .mk members (some (← pairProof tables))
  | "subtermCriterion" =>
    return .subterm (← descent) (← projections) (← pairs) (← pairProof tables)
  | "typeCriterion" => return .types (← projections) (← pairs) (← pairProof tables)
  | "stageCriterion" => return .stages (← stageProjections) (← pairs) (← pairProof tables)
  | "pointCriterion" => return .points (← projections) (← pairs) (← pairProof tables)
  | "reductCriterion" => return .reducts (← projections) (← pairs) (← pairProof tables)
  | "modelCriterion" => return .finiteModel (← finiteModel) (← pairs) (← pairProof tables)
  | "reductionPair" => return .reductionPair (← order) (← pairs) (← pairProof tables)
  | "firstOrder" => return .firstOrder (← filters) (← firstOrderProof tables)
  | _ => unknown "a proof about pairs"

end Finis.Certificate.Decode
