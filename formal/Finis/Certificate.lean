import Finis.Certificate.Proof

/-!
# A certificate, once it is decoded

A system, and an argument that it terminates or that it does not.
-/

namespace Finis

namespace Certificate

inductive Contraction where
  | rule (number : Nat)
  | beta

/-- In a position, an abstraction's body is its first child, before any arguments. -/
structure LoopStep where
  position : List Nat
  contraction : Contraction
  result : Term Nat

/-- The last term has an instance of the first at `position`. As in a rule, each place whose type
is not stated has a type variable. -/
structure Loop where
  start : Term Nat
  steps : List LoopStep
  position : List Nat

/-- The same, at other types. A sort without arguments that the signature does not have stands for
a type variable. -/
structure PolymorphicLoop where
  start : Term Nat
  steps : List RewriteStep
  position : List Nat

inductive Argument where
  | terminates (proof : Proof)
  | loops (loop : Loop)
  | loopsAtOtherTypes (loop : PolymorphicLoop)

end Certificate

structure Certificate where
  /-- The rules as they are written, before any type is inferred. -/
  system : System
  /-- The answer that the certificate states, if it states one. -/
  claim : Option Answer
  argument : Certificate.Argument

end Finis
