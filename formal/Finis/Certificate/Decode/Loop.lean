import Finis.Certificate
import Finis.Certificate.Decode.Input

/-! # Decoding loops -/

namespace Finis.Certificate.Decode

def contraction : Reader Contraction := choice fun
  | "ruleNumber" => return .rule (← natural)
  | "beta" => return .beta
  | _ => unknown "<ruleNumber> or <beta>"

/-- Reads a loop. A term that cannot be resolved is a fault of the proof, and no fault of form, so
that outcome is kept until the whole certificate is read. -/
def loop (input : Input) : Reader (Checked Loop) :=
  element "higherOrderNonterminationProof" <| element "loop" do
    let variables ← variables
    let start ← element "term" term
    let steps ← many "step" do
      return (← element "positionInTerm" positions, ← contraction, ← element "term" term)
    let position ← element "positionInTerm" positions
    let reading : Reading := {
      symbols := input.symbols
      isSecondOrder := input.system.relation matches .secondOrder
      mayStateTypes := true
      hasParameters := input.system.relation matches .secondOrder | .hrs
    }
    let resolve : Resolve Loop := do
      reading.declare variables
      let start ← reading.term [] start
      let steps ← steps.mapM fun (position, contraction, result) =>
        return { position, contraction, result := ← reading.term [] result }
      return { start, steps, position }
    return (resolve.run' input.names).mapError fun reason =>
      .rejected "loop" reason "a term of the loop is not well-typed"

end Finis.Certificate.Decode
