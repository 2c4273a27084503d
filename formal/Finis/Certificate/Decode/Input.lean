import Finis.Certificate.Decode.Resolve

/-!
# Decoding the system that a certificate is about

The answer is proved for the system that comes out here, so this file, `Resolve` and `Syntax` are
trusted to read it right.
-/

namespace Finis.Certificate.Decode

def relation : Reader Relation := element "relation" <| choice fun
  | "secondOrder" => return .secondOrder
  | "unionBeta" => return .unionBeta
  | "plain" => return .plain
  | "hrs" => return .hrs
  | _ => unknown "a relation"

/-- The declared symbols. The `signature` has the last one first. -/
structure Declared where
  signature : Signature := []
  symbols : Symbols := {}

def Declared.add (relation : Relation) (declared : Declared) :
    String × Nat × WrittenType → Resolve Declared := fun (name, arity, written) => do
  forgetVariables
  let type ← resolveType (relation matches .secondOrder) written
  let inputs := type.inputs
  let arityFits := match relation with
    | .secondOrder => arity == inputs.length
    | .plain => decide (arity ≤ inputs.length)
    | .unionBeta | .hrs => arity == 0
  unless arityFits do throw s!"the symbol {name} cannot have the arity {arity} under this relation"
  if relation matches .secondOrder && !(inputs.flatMap Ty.inputs).all (·.IsSort) then
    throw s!"the symbol {name} has a type that is not second-order"
  if let some (earlier, _) := declared.symbols[name]? then
    unless earlier.type == type && earlier.arity == arity do
      throw s!"the symbol {name} is declared twice, in different ways"
    return declared
  return {
    signature := (name, { type, arity }) :: declared.signature
    symbols := declared.symbols.insert name ({ type, arity }, (← get).nextTypeVariable)
  }

structure WrittenRule where
  variables : List (String × WrittenType)
  lhs : WrittenTerm
  rhs : WrittenTerm

def resolveRule (relation : Relation) (symbols : Symbols) (number : Nat) (rule : WrittenRule) :
    Resolve (Rule Nat) := do
  forgetVariables
  let isSecondOrder := relation matches .secondOrder
  let isPattern := !(relation matches .plain)
  let reading : Reading :=
    { symbols, isSecondOrder, mayStateTypes := !isSecondOrder, hasParameters := isPattern }
  reading.declare rule.variables
  if isPattern && !(rule.lhs matches .symbol ..) then
    throw "the left side is no pattern: it does not start with a symbol"
  let lhs ← { reading with isPattern }.term [] rule.lhs
  let rhs ← { reading with isRightSide := true }.term [] rule.rhs
  return { number, lhs, rhs }

/-- The system, and what a loop needs to know of its names. -/
structure Input where
  system : System
  symbols : Symbols
  names : Names

def resolveInput (relation : Relation) (declarations : List (String × Nat × WrittenType))
    (written : List WrittenRule) : Resolve Input := do
  let { signature, symbols } ← declarations.foldlM (Declared.add relation) {}
  let rules ← (written.zipIdx 1).mapM fun (rule, number) => fun names =>
    (resolveRule relation symbols number rule names).mapError (s!"rule {number}: " ++ ·)
  forgetVariables
  return { system := { relation, signature := signature.reverse, rules }, symbols, names := ← get }

def declarations : Reader (List (String × Nat × WrittenType)) :=
  element "signature" <| many "symbol" do return (← name, ← number "arity", ← type)

def writtenRules : Reader (List WrittenRule) := many "rule" do
  discard (maybe "label" text)
  return { variables := ← variables, lhs := ← term, rhs := ← term }

/-- The last version of the higher-order extension that is read. -/
def extensionVersion : Nat := 2

/-- The version that is stated, and the input. -/
def higherOrderInput : Reader (Nat × Input) := element "higherOrderInput" do
  let version ← number "extensionVersion"
  unless 1 ≤ version && version ≤ extensionVersion do
    unsupported s!"extensionVersion {version} is not supported"
  let relation ← relation
  let declarations ← declarations
  let rules ← element "rules" writtenRules
  match (resolveInput relation declarations rules).run' {} with
  | .ok input => return (version, input)
  | .error reason => unsupported s!"the certificate's input is ill-formed: {reason}"

end Finis.Certificate.Decode
