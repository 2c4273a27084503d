import Finis.Certificate.Decode.FirstOrder

/-! # Decoding polynomial interpretations and path orders -/

namespace Finis.Certificate.Decode

partial def polynomial : Reader Polynomial := choice fun
  | "constant" => return .constant (← natural)
  | "argument" => return .argument (← number "position") (← remaining polynomial)
  | "sum" => return .sum (← remaining polynomial)
  | "product" => return .product (← remaining polynomial)
  | _ => unknown "a polynomial"

def comparison : Reader Comparison := choice fun
  | "lex" => return .lexicographic
  | "mul" => return .multiset
  | _ => unknown "<lex> or <mul>"

def role : Reader Role := choice fun
  | "collapsing" => return .collapsed (← natural)
  | "nonCollapsing" => return .kept (← number "precedence") (← comparison) (← positions)
  | _ => unknown "<collapsing> or <nonCollapsing>"

def pathEntries : Reader (List PathEntry) := many "entry" do return { name := ← markedName, role := ← role }

def order : Reader Order := choice fun
  | "polynomialInterpretation" =>
    .polynomial <$> many "interpret" do return { name := ← markedName, value := ← polynomial }
  | "pathOrder" => .path false <$> pathEntries
  | "pathOrderWithInstances" => .path true <$> pathEntries
  | _ => unknown "an order"

end Finis.Certificate.Decode
