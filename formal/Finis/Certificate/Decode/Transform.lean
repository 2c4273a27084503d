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

def resolveSortImage (name : String) (parameters : List String) (written : WrittenType) :
    Resolve SortImage := do
  set { typeVariables := .ofList parameters.zipIdx, nextTypeVariable := parameters.length : Names }
  let .sort image ← resolveType true written | throw s!"the image of {name} is no sort"
  return { name, parameters, image }

/-- A target that cannot be resolved is a fault of the proof, and no fault of form, so the reason
is kept for the checker. -/
def translation : Reader (Except String Translation) := do
  let (sorts, declarations, rules, definitions) ← element "target" do
    let sorts ← many "sortImage" do
      return resolveSortImage (← name) (← element "parameters" (many "typeVariable" text)) (← type)
    return (sorts, ← declarations, ← element "rules" writtenRules,
      ← element "definitions" writtenRules)
  let simulations ← many "simulation" do
    return { rule := ← number "ruleNumber", steps := ← rewriteSteps }
  return do
    let sorts ← sorts.mapM (·.run' {})
    let { system, .. } ← (resolveInput .secondOrder declarations (rules ++ definitions)).run' {}
    let (rules, definitions) := system.rules.splitAt rules.length
    return { sorts, signature := system.signature, rules, definitions, simulations }

end Finis.Certificate.Decode
