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

def pairId : Reader PairId := do
  return { rule := ← number "ruleNumber", call := ← number "call" }

def pairs : Reader (List PairId) := element "pairs" <| many "pair" pairId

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

def counting : Reader Counting := do
  return {
    successor := ← element "successor" name
    counters := ← many "counter" do
      return { name := ← name, position := ← number "position", fixed := ← element "fixed" positions }
    tests := ← many "test" do
      return { name := ← name, result := ← name, low := ← number "position", high := ← number "position" }
    rising := ← element "rising" pairs
    guards := ← element "guarded" <| many "guard" do
      return { pair := ← element "pair" pairId, position := ← number "position" }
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
  | "counterCriterion" => return .counter (← counting) (← pairProof tables) (← pairProof tables)
  | "reductionPair" => return .reductionPair (← order) (← pairs) (← pairProof tables)
  | "firstOrder" => return .firstOrder (← filters) (← firstOrderProof tables)
  | _ => unknown "a proof about pairs"

end Finis.Certificate.Decode
