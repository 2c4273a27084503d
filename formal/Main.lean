import Finis.Certificate.Decode
import Finis.Certificate.Print
import Finis.Check

/-! # `finis-formal`: decodes a certificate, calls `Finis.check`, and prints what it returns -/

open Finis Certificate

def usage : String := "finis-formal CERT.json [--system] [--assumed]"

def help : String := s!"\
Checks a higher-order certificate in JSON, with a checker that is proved sound in Lean.

Usage: {usage}

Options:
      --system   Also print the system that was checked
      --assumed  Also print each first-order system that is assumed to terminate, as a line of JSON
  -h, --help     Print help

A CERT.json of - is standard input.

The first line is CERTIFIED (exit 0), REJECTED (exit 1), UNSUPPORTED (exit 2) or REDUCED (exit 4).
REDUCED means that the answer holds if the assumed systems terminate.

Example:
  finis-formal lambda.json --system"

structure Request where
  paths : List String := []
  printsHelp : Bool := false
  printsSystem : Bool := false
  printsAssumed : Bool := false

def Request.parse (request : Request) : List String → Except String Request
  | [] => return request
  | "--" :: paths => return { request with paths := request.paths ++ paths }
  | "-h" :: _ | "--help" :: _ => return { request with printsHelp := true }
  | "--system" :: rest => { request with printsSystem := true }.parse rest
  | "--assumed" :: rest => { request with printsAssumed := true }.parse rest
  | path :: rest =>
    if path.startsWith "-" && path != "-" then throw s!"the option {path} is unknown"
    else { request with paths := request.paths ++ [path] }.parse rest

def maxMebibytes : Nat := 64

def load (path : String) : IO ByteArray := do
  let stream ← if path == "-" then IO.getStdin else IO.FS.Stream.ofHandle <$> IO.FS.Handle.mk path .read
  let mut bytes := ByteArray.empty
  repeat
    let more ← stream.read 65536
    if more.isEmpty then break
    bytes := bytes ++ more
    if bytes.size > maxMebibytes * 2 ^ 20 then
      throw (.userError s!"the file is larger than the limit of {maxMebibytes} MiB")
  return bytes

/-- A text on one line of a readable length, so that a name cannot pass for a verdict. -/
def abridged (text : String) : String :=
  let line := (text.take 400).copy.map fun c => if c < ' ' then ' ' else c
  if text.length > 400 then line ++ "…" else line

/-- The lines to print, and the exit code. -/
abbrev Report := List String × UInt32

def failureReport : Failure → Report
  | .rejected step subject condition =>
    (["REJECTED", s!"{step}: {abridged subject}: {abridged condition}"], 1)
  | .unsupported what => (["UNSUPPORTED", abridged what], 2)

def acceptedReport (request : Request) (S : System) (accepted : Accepted) : Report :=
  let answer := if accepted.answer = .yes then "YES" else "NO"
  let rules := if S.rules.length = 1 then "rule" else "rules"
  let summary := s!"{answer} {Print.relation S.relation}, {S.rules.length} {rules}"
  let details := (if request.printsSystem then Print.system S else []) ++
    (if request.printsAssumed then accepted.assumed.map Print.firstOrderSystem else [])
  if accepted.assumed.isEmpty then ("CERTIFIED" :: summary :: details, 0)
  else ("REDUCED" :: summary :: details, 4)

def judge (request : Request) (bytes : ByteArray) : Checked Report := do
  let certificate ← decode bytes
  return acceptedReport request certificate.system (← check certificate)

def run (args : List String) : ExceptT Failure BaseIO Report := do
  let misuse (reason : String) := Failure.unsupported s!"{reason}; usage: {usage}"
  let request ← ofExcept ((Request.parse {} args).mapError misuse)
  if request.printsHelp then return ([help], 0)
  let [path] := request.paths | throw (misuse "expected one certificate")
  match ← (load path).toBaseIO with
  | .ok bytes => ofExcept (judge request bytes)
  | .error reason => throw (.unsupported s!"{path}: {reason}")

def main (args : List String) : IO UInt32 := do
  let (lines, code) := match ← (run args).run with
    | .ok report => report
    | .error failure => failureReport failure
  -- The exit code carries the verdict even if nobody reads the report.
  discard (IO.println ("\n".intercalate lines)).toBaseIO
  return code
