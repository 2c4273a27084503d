import Finis.Certificate.Proof

/-!
# Printing back what was decoded

A reader can hold the system that the theorem speaks of against the rule file. The first-order
systems that it assumes are printed as CPF, so that a program can compare them.
-/

namespace Finis.Certificate.Print

def relation : Relation → String
  | .secondOrder => "second-order"
  | .unionBeta => "union-beta"
  | .plain => "plain"
  | .hrs => "hrs"

/-- A text as a JSON string. -/
def quoted (text : String) : String :=
  let escaped (c : Char) : String :=
    if c == '"' || c == '\\' then s!"\\{c}"
    else if c < ' ' then s!"\\u00{(c.toNat / 16).digitChar}{(c.toNat % 16).digitChar}"
    else c.toString
  "\"" ++ String.join (text.toList.map escaped) ++ "\""

/-- A name from the certificate. It is quoted if it could be taken for anything else. -/
def name (text : String) : String :=
  let isPlain (c : Char) := c.isAlphanum || "_'-+".contains c
  if !text.isEmpty && text.all isPlain then text else quoted text

def list (before after : String) (items : List String) : String :=
  if items.isEmpty then "" else before ++ ", ".intercalate items ++ after

def sort : Srt Nat → String
  | .var a => s!"?t{a}"
  | .con constructor args => name constructor ++ list "(" ")" (args.map fun arg => sort arg)

def type : Ty Nat → String
  | .sort s => sort s
  | .arrow (.sort input) output => s!"{sort input} -> {type output}"
  | .arrow input output => s!"({type input}) -> {type output}"

def metavariable (M : MetaVar Nat) : String :=
  s!"?M{M.name} : {list "[" "] " (M.params.map type)}{type M.result}"

def metavariables : Term Nat → List String
  | .sym _ _ | .bound _ _ => []
  | .app s t => metavariables s ++ metavariables t
  | .lam _ body => metavariables body
  | .mvar M args => metavariable M :: (args.map fun arg => metavariables arg).flatten

/-- A term below `depth` binders, applied to `args`. A symbol shows its type in braces unless that
is the declared one and has no variable. -/
def term (sig : Signature) (depth : Nat) (args : List String) : Term Nat → String
  | .sym f τ =>
    let isDeclared := (sig.lookup f).any (type ·.type == type τ) && !(type τ).contains '?'
    name f ++ (if isDeclared then "" else "{" ++ type τ ++ "}") ++ list "(" ")" args
  | .bound i _ => s!"?x{depth - 1 - i}" ++ list "(" ")" args
  | .app s t => term sig depth (term sig depth [] t :: args) s
  | .lam τ body => s!"(?x{depth} : {type τ}. {term sig (depth + 1) [] body})" ++ list "(" ")" args
  | .mvar M inner =>
    s!"?M{M.name}" ++ list "[" "]" (inner.map fun arg => term sig depth [] arg) ++ list "(" ")" args

def system (S : System) : List String :=
  let declaration (f : String) (d : Declaration) := s!"  {name f}/{d.arity} : {type d.type}"
  let rule (rule : Rule Nat) :=
    s!"  ({rule.number}) {term S.signature 0 [] rule.lhs} => {term S.signature 0 [] rule.rhs}" ++
      list "  where " "" (metavariables rule.lhs ++ metavariables rule.rhs).eraseDups
  [s!"relation {relation S.relation}", "signature"] ++ S.signature.map declaration.uncurry ++
    ["rules"] ++ S.rules.map rule

def element (tag : String) (children : List String) : String :=
  "{" ++ quoted tag ++ ":[" ++ ",".intercalate children ++ "]}"

def leaf (tag text : String) : String := "{" ++ quoted tag ++ ":" ++ quoted text ++ "}"

/-- The name of which `Name.symbol` made this symbol. -/
def nameOf (symbol : String) : Name :=
  let marks := (symbol.toList.takeWhile (· == '#')).length
  { text := String.ofList (symbol.toList.drop (marks + 1)), marks }

/-- So no two names are decoded as the same symbol. -/
theorem nameOf_symbol (name : Name) : nameOf name.symbol = name := by
  have colon : ":".toList = [':'] := by decide
  simp [nameOf, Name.symbol, colon, List.takeWhile_append_of_pos, List.drop_append]

def firstOrderTerm : FirstOrder.Term → String
  | .var x => leaf "var" x
  | .app f args =>
    let { text, marks } := nameOf f
    let name := marks.repeat (element "sharp" [·]) (leaf "name" text)
    element "funapp" (name :: args.map fun arg => firstOrderTerm arg)

/-- A first-order system as CPF's `trsInput`, on one line of JSON. -/
def firstOrderSystem (R : FirstOrder.System) : String :=
  let rules := R.map fun (lhs, rhs) => element "rule" [firstOrderTerm lhs, firstOrderTerm rhs]
  element "trsInput" [element "trs" [element "rules" rules]]

end Finis.Certificate.Print
