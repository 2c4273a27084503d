import Finis.Spec

/-! # The choices of a postponement and of a translation -/

namespace Finis.Certificate

/-- A step by the rule with this number. -/
structure RewriteStep where
  position : List Nat
  rule : Nat

/-- The steps from the left side of `rule`, with the left side of `postponed` wrapped around its
subterm at `position`, to the right side of `rule`. -/
structure Overlap where
  rule : Nat
  position : List Nat
  postponed : Nat
  steps : List RewriteStep

/-- What a type constructor with these `parameters` becomes. In `image`, the variable `i` is
parameter `i`, from 0. -/
structure SortImage where
  name : String
  parameters : List String
  image : Srt Nat

/-- The steps of the target from the image of a rule's left side to that of its right side. -/
structure Simulation where
  rule : Nat
  steps : List RewriteStep

structure Translation where
  /-- A type constructor that is not listed stays. -/
  sorts : List SortImage
  signature : Signature
  /-- The rules of the target, before any type is inferred. -/
  rules : List (Rule Nat)
  /-- `f(x.X[x], …) => image`, likewise. A symbol without a definition stays. -/
  definitions : List (Rule Nat)
  /-- A rule without a simulation is kept. -/
  simulations : List Simulation

end Finis.Certificate
