import Finis.Certificate.Decode.Loop
import Finis.Certificate.Decode.Termination

/-! # From the bytes of a JSON certificate to a `Certificate`: CPF 3's envelope -/

namespace Finis.Certificate.Decode

def claim : Reader Answer := choice fun
  | "yes" => return .yes
  | "no" => return .no
  | _ => unknown "<yes> or <no>"

def argument (version : Nat) (tables : Tables) (input : Input) : Reader (Checked Argument) := do
  match ← peek with
  | some "higherOrderNonterminationProof" => disproof version input
  | some "trsTerminationProof" | some "trsNonterminationProof" =>
    skip
    return reject "proof" "a first-order proof" "the proof is for another kind of input"
  | _ =>
    let proof ← terminationProof tables
    if version < proof.version then unsupported s!"the proof needs extensionVersion {proof.version}"
    return .ok (.terminates proof)

/-- No check depends on these. -/
def metaInformation : Reader Unit := do
  discard (maybe "inputInfos" (many "inputInfo" text))
  discard (maybe "toolInfos" (many "toolInfo" text))
  discard (maybe "competitionInfo" text)
  discard (maybe "furtherInfos" (many "furtherInfo" text))

def envelope : Reader (Checked Certificate) := element "certificationProblem" do
  let version ← element "cpfVersion" trimmed
  unless version == "3" || version.startsWith "3." do
    unsupported s!"cpfVersion {version} is not supported"
  let tables ← lookupTables
  let (extension, input) ← element "input" higherOrderInput
  discard (maybe "property" (element "termination" (pure ())))
  let claim ← maybe "answer" claim
  let argument ← element "proof" (argument extension tables input)
  discard (maybe "metaInformation" metaInformation)
  return argument.map fun argument => { system := input.system, claim, argument }

end Decode

def decode (bytes : ByteArray) : Checked Certificate := do
  let root ← (Json.parse bytes).mapError .unsupported
  let outcome ← Decode.envelope.run' { tag := "document", text := "", children := [root] }
  outcome

end Finis.Certificate
