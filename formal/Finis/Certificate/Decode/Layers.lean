import Finis.Certificate.Decode.Pairs

/-! # Decoding type orders, and the layers of a computability proof -/

namespace Finis.Certificate.Decode

def levels : Reader (List Level) := many "level" do
  let parameters : Reader (List Parameter) := many "parameter" do
    return { position := ← number "position", shift := ← number "shift" }
  return { name := ← name, constant := ← number "constant", parameters := ← parameters }

def typeOrder : Reader TypeOrder := element "typeOrder" do
  return {
    levels := ← levels
    eliminators := ← many "eliminator" (number "ruleNumber")
    unfoldings := ← many "unfolding" (number "ruleNumber")
  }

def status : Reader Status := choice fun
  | "lex" => return .lexicographic (← remaining descent)
  | "mul" => return .multiset (← descent)
  | _ => unknown "<lex> or <mul>"

def classes : Reader (List Class) := many "class" do
  return { status := ← status, members := ← projections }

def symbols : Reader (List String) := element "symbols" (many "name" text)

def calls : Reader Calls := choice fun
  | "closedCalls" => return .closed
  | "openCalls" => return .open
  | _ => unknown "<closedCalls> or <openCalls>"

def argumentWeights : Reader (List ArgumentWeight) := many "argument" do
  let coefficient ← number "coefficient"
  if (← peek).isNone then return { coefficient, mode := none }
  choice fun
    | "point" => return { coefficient, mode := some .point }
    | "any" => return { coefficient, mode := some .any }
    | _ => unknown "<point> or <any>"

def weights : Reader (List Weight) := many "weight" do
  return { name := ← name, constant := ← number "constant", args := ← argumentWeights }

def singleAtoms : Reader (List SingleAtom) := many "singleAtom" do
  let argument ← element "argument" positions
  return { argument, occurrence := ← element "occurrence" positions }

def lowerForms : Reader (List LowerForm) := many "lowerForm" do
  return { rule := ← number "ruleNumber", call := ← maybe "call" natural, atoms := ← singleAtoms }

def layer (tables : Tables) : Reader Layer := choice fun
  | "generalSchema" => return .schema (← classes)
  | "modular" => return .modular (← symbols) (← calls) (← firstOrderProof tables)
  | "weights" => return .weights (← symbols) (← weights) (← lowerForms)
  | "staticDependencyPairs" => return .staticPairs (← symbols) (← pairProof tables)
  | _ => unknown "a layer"

end Finis.Certificate.Decode
