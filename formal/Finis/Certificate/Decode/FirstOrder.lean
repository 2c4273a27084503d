import Std.Data.HashMap.Basic
import Finis.Certificate.Decode.Reader
import Finis.Certificate.Proof

/-!
# Decoding first-order systems

Their terms and rules may stand in CPF 3's lookup tables, where an entry refers to earlier ones.
-/

namespace Finis.Certificate.Decode

structure Tables where
  terms : Std.HashMap String FirstOrder.Term := {}
  rules : Std.HashMap String (FirstOrder.Term × FirstOrder.Term) := {}

partial def markedName : Reader Name := choice fun
  | "name" => return { text := ← text }
  | "sharp" => do
    let inner ← markedName
    return { inner with marks := inner.marks + 1 }
  | _ => unknown "a name"

def lookUp {α : Type} (table : Std.HashMap String α) : Reader α := do
  let index ← trimmed
  table[index]?.getDM (fault s!"the index {index} is not defined before its use")

partial def firstOrderTerm (tables : Tables) : Reader FirstOrder.Term := choice fun
  | "var" => return .var (← text)
  | "funapp" => return .app (← markedName).symbol (← remaining (firstOrderTerm tables))
  | "termIndex" => lookUp tables.terms
  | _ => unknown "a term"

def firstOrderRule (tables : Tables) : Reader (FirstOrder.Term × FirstOrder.Term) := choice fun
  | "rule" => return (← firstOrderTerm tables, ← firstOrderTerm tables)
  | "ruleIndex" => lookUp tables.rules
  | _ => unknown "a rule"

/-- Reads a table, if it is there. An entry's `value` is read with the entries before it. -/
def table {α : Type} (tag entry : String) (value : Std.HashMap String α → Reader α) :
    Reader (Std.HashMap String α) := do
  let entries ← maybe tag do
    let mut entries := {}
    while (← peek).isSome do
      let (index, found) ← element entry do return (← element "index" trimmed, ← value entries)
      if entries.contains index then fault s!"the index {index} is defined twice"
      entries := entries.insert index found
    return entries
  return entries.getD {}

def lookupTables : Reader Tables := element "lookupTables" do
  let terms ← table "termIndexTable" "indexToTerm" fun terms => firstOrderTerm { terms }
  let rules ← table "ruleTable" "indexToRule" fun rules => firstOrderRule { terms, rules }
  return { terms, rules }

/-- The system that a first-order proof is about. The proof itself is left to CeTA. -/
def firstOrderProof (tables : Tables) : Reader FirstOrder.System := element "firstOrderProof" do
  let rules := element "rules" (remaining (firstOrderRule tables))
  let system ← element "trsInput" (element "trs" rules)
  element "trsTerminationProof" skip
  return system

end Finis.Certificate.Decode
