import Finis.Certificate.Decode.Reader

/-! # Decoding types and terms as they are written, with names -/

namespace Finis.Certificate.Decode

inductive WrittenType where
  | variable (name : String)
  | sort (name : String) (args : List WrittenType)
  /-- The inputs, then the result. -/
  | arrow (parts : List WrittenType)

partial def type : Reader WrittenType := choice fun
  | "typeVariable" => return .variable (← text)
  | "sort" => return .sort (← name) (← remaining type)
  | "arrow" => return .arrow (← remaining type)
  | _ => unknown "a type"

/-- A head with all its arguments. -/
inductive WrittenTerm where
  | symbol (name : String) (type : Option WrittenType) (args : List WrittenTerm)
  /-- Bound if a binder has this name, else free. -/
  | variable (name : String) (args : List WrittenTerm)
  | abstraction (name : String) (type : Option WrittenType) (body : WrittenTerm)
      (args : List WrittenTerm)

def WrittenTerm.applied (more : List WrittenTerm) : WrittenTerm → WrittenTerm
  | .symbol name type args => .symbol name type (args ++ more)
  | .variable name args => .variable name (args ++ more)
  | .abstraction name type body args => .abstraction name type body (args ++ more)

partial def term : Reader WrittenTerm := choice fun
  | "funapp" => return .symbol (← name) (← maybe "instance" type) (← remaining term)
  | "var" => return .variable (← text) []
  | "abstraction" => do
    let name ← element "var" text
    let isTyped := (← peek).any ["typeVariable", "sort", "arrow"].contains
    let binder ← if isTyped then some <$> type else pure none
    return .abstraction name binder (← term) []
  | "application" => do
    let head ← term
    return head.applied (← remaining term)
  | _ => unknown "a term"

/-- The free variables whose types are stated. -/
def variables : Reader (List (String × WrittenType)) := many "variable" do
  return (← name, ← type)

end Finis.Certificate.Decode
