import Finis.Certificate.Decode.Input
import Finis.Certificate.Transform

/-! # Decoding postponements and translations -/

namespace Finis.Certificate.Decode

def rewriteSteps : Reader (List RewriteStep) := many "rewriteStep" do
  return { position := ← element "positionInTerm" positions, rule := ← number "ruleNumber" }

def postponedRules : Reader (List Nat) := element "postponed" (many "ruleNumber" natural)

def overlaps : Reader (List Overlap) := many "overlap" do
  return {
    rule := ← number "ruleNumber"
    position := ← element "positionInTerm" positions
    postponed := ← number "postponedRule"
    steps := ← rewriteSteps
  }

private partial def sort : Reader (Srt String) := choice fun
  | "typeVariable" => return .var (← text)
  | "sort" => return .con (← name) (← remaining sort)
  | _ => unknown "a sort"

def sortImages : Reader (List SortImage) := many "sortImage" do
  let name ← name
  let parameters ← element "parameters" (many "typeVariable" text)
  let image := (← sort).subst fun written => .var (parameters.idxOf written)
  return { name, parameters, image }

def translation : Reader Translation := do
  let (sorts, declarations, rules, definitions) ← element "target" do
    return (← sortImages, ← declarations, ← element "rules" writtenRules,
      ← element "definitions" writtenRules)
  let simulations ← many "simulation" do
    return { rule := ← number "ruleNumber", steps := ← rewriteSteps }
  match (resolveInput .secondOrder declarations (rules ++ definitions)).run' {} with
  | .error reason => unsupported s!"the target of a translation is ill-formed: {reason}"
  | .ok { system, .. } =>
    let (rules, definitions) := system.rules.splitAt rules.length
    return { sorts, signature := system.signature, rules, definitions, simulations }

end Finis.Certificate.Decode
