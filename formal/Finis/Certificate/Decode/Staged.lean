import Finis.Certificate.Decode.Reader
import Finis.Certificate.Staged

/-! # Decoding the choices of the staged model -/

namespace Finis.Certificate.Decode
open Staged

/-- A number that counts from 1, as an index from 0. -/
def index : Reader Nat := do
  let previous + 1 ← natural | fault "numbers count from 1"
  return previous

def stageTerm : Reader StageTerm := choice fun
  | "infinity" => return .infinity
  | "stage" => return .var (← element "number" index) ((← maybe "plus" natural).getD 0)
  | _ => unknown "<infinity> or <stage>"

partial def stagedSort : Reader StagedType := choice fun
  | "typeVariable" => return .var (← index)
  | "sort" => return .con (← name) (← stageTerm) (← remaining stagedSort)
  | _ => unknown "a staged sort"

partial def stagedType : Reader StagedType := do
  if (← peek) != some "arrow" then return ← stagedSort
  element "arrow" do
    let result :: inputs@(_ :: _) := (← remaining stagedType).reverse | fault "an arrow needs two types"
    return inputs.foldl (fun output input => .arrow input output) result

def variance : Reader Variance := choice fun
  | "covariant" => return .covariant
  | "contravariant" => return .contravariant
  | "invariant" => return .invariant
  | _ => unknown "a variance"

def typeConstructors : Reader (List TypeConstructor) := many "typeConstructor" do
  return {
    name := ← name
    rank := ← number "rank"
    variances := ← element "variances" (remaining variance)
    strong := (← maybe "strongParameters" (many "position" index)).getD []
  }

def schemes : Reader (List (String × Scheme)) := many "scheme" do
  return (← name, { strong := ← element "strong" (many "typeVariable" index), type := ← stagedType })

partial def derivation : Reader Derivation := choice fun
  | "symbol" =>
    return .symbol (← name) (← element "types" (remaining stagedSort)) (← element "stages" (remaining stageTerm))
      (← remaining derivation)
  | "metavariable" => return .metavariable (← element "fact" index) (← remaining derivation)
  | "boundVariable" => return .boundVariable
  | "application" =>
    return .application (← element "types" (remaining stagedType)) (← derivation) (← remaining derivation)
  | "reused" => return .reused
  | _ => unknown "a derivation"

def stagedChoices : Reader Choices :=
  return {
    constructors := ← typeConstructors
    formers := ← element "formers" (many "name" text)
    schemes := ← schemes
    typings := ← many "typing" (return (← number "ruleNumber", ← derivation))
  }

def stageProjections : Reader (List StageProjection) := many "stageProjection" do
  return { name := ← name, numbers := ← many "number" index }

end Finis.Certificate.Decode
