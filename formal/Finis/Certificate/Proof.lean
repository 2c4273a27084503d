import Finis.Certificate.Staged
import Finis.Certificate.Transform

/-!
# The steps of a termination proof

Plain data, as the certificate has it. Rules, calls and arguments count from 1.
`docs/trusted.md` says what each step claims.
-/

namespace Finis.Certificate

/-- The name of a symbol in a first-order system or an order, with the number of its `sharp`s. -/
structure Name where
  text : String
  marks : Nat := 0
  deriving DecidableEq

/-- The symbol of a `FirstOrder.Term`. No two names have the same. The arity is no part of it,
since terms with different numbers of arguments differ anyway. -/
def Name.symbol (name : Name) : String :=
  String.ofList (List.replicate name.marks '#') ++ ":" ++ name.text

inductive Transformation where
  | metavariables | generalisation | applicationSymbols | etaExpansion | transparentSymbols
  /-- The rule from an argument of a left side to the same argument of a symbol on the right. -/
  | argumentRule (rule occurrence position : Nat)
  deriving DecidableEq

structure Parameter where
  position : Nat
  shift : Nat

/-- The level of `name(b1, …, bn)` is the maximum of `constant` and of `level(bi) + shift` over
the `parameters`. -/
structure Level where
  name : String
  constant : Nat
  parameters : List Parameter

structure TypeOrder where
  /-- A type constructor that is not listed has level 0. -/
  levels : List Level
  /-- The numbers of the β-rules whose eliminators give access to their first argument. -/
  eliminators : List Nat
  /-- The numbers of the rules that may rewrite an argument of a left side to reach a
  metavariable. -/
  unfoldings : List Nat

/-- A way in which one argument is smaller than another. -/
inductive Descent where
  | stable | structural
  deriving DecidableEq

/-- A symbol and a list of its argument positions. -/
structure Projection where
  name : String
  positions : List Nat

inductive Status where
  /-- One comparison for each place in the members' lists of positions. -/
  | lexicographic (places : List Descent)
  | multiset (descent : Descent)

structure Class where
  status : Status
  members : List Projection

inductive Calls where
  | closed | «open»
  deriving DecidableEq

inductive Mode where
  | point | any
  deriving DecidableEq

structure ArgumentWeight where
  coefficient : Nat
  /-- Given exactly for an argument with binders. -/
  mode : Option Mode

structure Weight where
  name : String
  constant : Nat
  args : List ArgumentWeight

/-- An `any` argument of a left side, and the metavariable in it that stands for all of it. Both
are paths of argument positions, in which binders do not count. -/
structure SingleAtom where
  argument : List Nat
  occurrence : List Nat

/-- The lower form that an inequality uses for a left side. -/
structure LowerForm where
  rule : Nat
  /-- Which call of the right side it is compared with; none for the whole side. -/
  call : Option Nat
  atoms : List SingleAtom

/-- The pair of a rule for one of the calls of its right side, counted from left to right. -/
structure PairId where
  rule : Nat
  call : Nat
  deriving DecidableEq, Hashable

/-- The arguments that a symbol keeps. One that is not listed keeps all. -/
structure Filter where
  name : Name
  kept : List Nat

inductive Polynomial where
  | constant (value : Nat)
  /-- An argument of the symbol, applied to `args` and then to 0 as often as its type asks. -/
  | argument (position : Nat) (args : List Polynomial)
  | sum (terms : List Polynomial)
  | product (factors : List Polynomial)

structure Interpret where
  name : Name
  value : Polynomial

inductive Comparison where
  | lexicographic | multiset
  deriving DecidableEq

inductive Role where
  /-- The symbol stands for this argument, which has a sort. -/
  | collapsed (position : Nat)
  /-- `kept` has the arguments in the order in which they are compared. -/
  | kept (precedence : Nat) (comparison : Comparison) (kept : List Nat)

structure PathEntry where
  name : Name
  role : Role

inductive Order where
  /-- A symbol that is not listed is interpreted as 0. -/
  | polynomial (entries : List Interpret)
  /-- A symbol that is not listed keeps all arguments, and has precedence 0 and multiset status. -/
  | path (instances : Bool) (entries : List PathEntry)

/-- The values of a symbol, for all values of the arguments at `positions`, in lexicographic order. -/
structure ValueTable where
  name : String
  positions : List Nat
  values : List Nat

/-- The terms of the `sorts` have values below `size`. A symbol without a table has the value 0. -/
structure FiniteModel where
  sorts : List String
  size : Nat
  /-- Each first value is above the second. -/
  order : List (Nat × Nat)
  tables : List ValueTable

/-- The argument of a symbol that counts up, and those that stay as they are. -/
structure CounterEntry where
  name : String
  position : Nat
  fixed : List Nat

/-- If a term of the symbol `name` rewrites to one that starts with `result`, then its argument `low` has at most
a constant number of successors more than some reduct of its argument `high`. -/
structure CounterTest where
  name : String
  result : String
  low : Nat
  high : Nat

/-- A pair, and the argument of its call that tests the counter. -/
structure CounterGuard where
  pair : PairId
  position : Nat

structure Counting where
  successor : String
  counters : List CounterEntry
  tests : List CounterTest
  rising : List PairId
  guards : List CounterGuard

mutual

/-- A proof that some dependency pairs allow no infinite chain. -/
inductive PairProof where
  | empty
  /-- Every edge leads to the same component or a later one. -/
  | graph (components : List Component)
  | subterm (descent : Descent) (projections : List Projection) (removed : List PairId)
      (next : PairProof)
  /-- A position is that of an argument's type or, after the last, that of the result. -/
  | types (projections : List Projection) (removed : List PairId) (next : PairProof)
  | stages (projections : List Staged.StageProjection) (removed : List PairId) (next : PairProof)
  | points (projections : List Projection) (removed : List PairId) (next : PairProof)
  | reducts (projections : List Projection) (removed : List PairId) (next : PairProof)
  | finiteModel (model : FiniteModel) (removed : List PairId) (next : PairProof)
  | counter (counting : Counting) (withoutRising withoutGuarded : PairProof)
  | reductionPair (order : Order) (removed : List PairId) (next : PairProof)
  /-- `system` is the input of the first-order proof, which is itself left to CeTA. -/
  | firstOrder (filter : List Filter) (system : FirstOrder.System)

/-- A component without a proof has no cycle. -/
inductive Component where
  | mk (pairs : List PairId) (proof : Option PairProof)

end

def Component.pairs : Component → List PairId
  | .mk pairs _ => pairs

def Component.proof : Component → Option PairProof
  | .mk _ proof => proof

/-- Shows some defined symbols computable, given those of the layers before it. -/
inductive Layer where
  /-- The classes of the precedence, the least first. -/
  | schema (classes : List Class)
  | modular (symbols : List String) (calls : Calls) (system : FirstOrder.System)
  /-- An inequality that is not listed in `lowerForms` takes no single atom. -/
  | weights (symbols : List String) (weights : List Weight) (lowerForms : List LowerForm)
  | staticPairs (symbols : List String) (proof : PairProof)

/-- A proof that the rules together with β terminate. -/
inductive Proof where
  | empty
  | transformation (kind : Transformation) (next : Proof)
  | ruleRemoval (order : Order) (removed : List Nat) (next : Proof)
  | computability (order : TypeOrder) (layers : List Layer)
  | staged (choices : Staged.Choices) (layers : List Layer)
  | dynamicPairs (proof : PairProof)
  | postponement (postponed : List Nat) (overlaps : List Overlap) (next : Proof)
  /-- In place of a target that cannot be read, `given` has the reason. -/
  | translation (given : Except String Translation) (target kept : Proof)

def Order.version : Order → Nat
  | .path true _ => 2
  | _ => 1

def Transformation.version : Transformation → Nat
  | .transparentSymbols | .argumentRule _ _ _ => 2
  | _ => 1

def PairProof.version : PairProof → Nat
  | .empty | .firstOrder _ _ => 1
  | .subterm _ _ _ next => next.version
  | .reductionPair order _ next => max order.version next.version
  | .types _ _ _ | .stages _ _ _ | .points _ _ _ | .reducts _ _ _ | .finiteModel _ _ _ | .counter _ _ _ => 2
  | .graph components => ofComponents components
where ofComponents : List Component → Nat
  | [] => 1
  | .mk _ none :: rest => ofComponents rest
  | .mk _ (some proof) :: rest => max proof.version (ofComponents rest)

def Layer.version : Layer → Nat
  | .staticPairs _ proof => proof.version
  | _ => 1

/-- The least version of the higher-order extension that has all its steps. -/
def Proof.version : Proof → Nat
  | .empty => 1
  | .computability _ layers => (layers.map Layer.version).foldr max 1
  | .dynamicPairs proof => proof.version
  | .transformation kind next => max kind.version next.version
  | .ruleRemoval order _ next => max order.version next.version
  | .staged _ _ | .postponement _ _ _ | .translation _ _ _ => 2

end Finis.Certificate
