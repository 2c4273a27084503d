import Finis.Certificate
import Finis.Certificate.Decode.Transform

/-! # Decoding loops -/

namespace Finis.Certificate.Decode

def contraction : Reader Contraction := choice fun
  | "ruleNumber" => return .rule (← natural)
  | "beta" => return .beta
  | _ => unknown "<ruleNumber> or <beta>"

/-- Resolves the terms of a loop. One that cannot be resolved is a fault of the proof, and no fault
of form, so that outcome is kept until the whole certificate is read. -/
def resolveLoop (input : Input) (variables : List (String × WrittenType))
    (resolve : Reading → Resolve Argument) : Checked Argument :=
  let reading : Reading := {
    symbols := input.symbols
    isSecondOrder := input.system.relation matches .secondOrder
    mayStateTypes := true
    hasParameters := input.system.relation matches .secondOrder | .hrs
  }
  ((do reading.declare variables; resolve reading).run' input.names).mapError fun reason =>
    .rejected "loop" reason "a term of the loop is not well-typed"

def loop (input : Input) : Reader (Checked Argument) := do
  let variables ← variables
  let start ← element "term" term
  let steps ← many "step" do
    return (← element "positionInTerm" positions, ← contraction, ← element "term" term)
  let position ← element "positionInTerm" positions
  return resolveLoop input variables fun reading => do
    let start ← reading.term [] start
    let steps ← steps.mapM fun (position, contraction, result) =>
      return { position, contraction, result := ← reading.term [] result }
    return .loops { start, steps, position }

def polymorphicLoop (input : Input) : Reader (Checked Argument) := do
  let variables ← variables
  let start ← element "term" term
  let steps ← rewriteSteps
  let position ← element "positionInTerm" positions
  return resolveLoop input variables fun reading => do
    return .loopsAtOtherTypes { start := ← reading.term [] start, steps, position }

def disproof (version : Nat) (input : Input) : Reader (Checked Argument) :=
  element "higherOrderNonterminationProof" <| choice fun
    | "loop" => loop input
    | "polymorphicLoop" => do
      if version < 2 then unsupported "the proof needs extensionVersion 2"
      polymorphicLoop input
    | _ => unknown "<loop> or <polymorphicLoop>"

end Finis.Certificate.Decode
