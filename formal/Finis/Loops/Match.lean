import Finis.Loops.Values

/-!
# Guessing the instance of a left side

Nothing is proved here. Where a pattern does not match, the guess is just wrong, and the checker
finds that out by building the instance.
-/

namespace Finis.Loops

open Typing

variable {V : Type}

/-- The values under which a `pattern` would be a term, both below `depth` binders of their own. -/
def guessValues (depth : Nat) : Term V → Term V → Values V
  | .app s t, .app s' t' => guessValues depth s s' ++ guessValues depth t t'
  | .lam _ body, .lam _ body' => guessValues (depth + 1) body body'
  | .mvar M args, t =>
    let parameters := args.reverse.map fun
      | .bound index _ => index
      | _ => depth
    [(M, t.rename fun i => if i < depth then parameters.idxOf i else i - depth + args.length)]
  | _, _ => []

/-- The sorts that a term has where a `pattern` has type variables. -/
def guessTypes : Term Nat → Term V → List (Nat × Srt V)
  | .sym _ σ, .sym _ τ => typeBindings σ τ
  | .app s t, .app s' t' => guessTypes s s' ++ guessTypes t t'
  | .lam σ body, .lam τ body' => typeBindings σ τ ++ guessTypes body body'
  | .mvar M args, t =>
    let inner := match t with
      | .mvar _ args' => args'
      | _ => []
    typeBindings M.result t.type ++
      (List.zipWith (· ·) (args.map fun arg => guessTypes arg) inner).flatten
  | _, _ => []

/-- The instance of `rule` that would take `redex` to `result`. A type variable that only the right
side has is read off the result. -/
def guessInstance (rule : Rule Nat) (redex result : Term Ground) :
    List (Nat × Srt Ground) × Values Ground :=
  let left := guessTypes rule.lhs redex
  let values := guessValues 0 (rule.lhs.substTypes (assignment left)) redex
  let lifted : Valuation Nat := fun M =>
    (values.valuation (M.subst (assignment left))).substTypes Empty.elim
  (left ++ guessTypes (rule.rhs.fill lifted 0) result, values)

end Finis.Loops
