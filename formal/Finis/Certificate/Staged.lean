/-!
# What a certificate says of the staged model

Plain data. Unlike in the certificate's text, variables, parameters and facts count from 0.
-/

namespace Finis.Staged

inductive StageTerm where
  | infinity
  /-- The stage variable `number`, plus a constant. -/
  | var (number plus : Nat)
  deriving DecidableEq

/-- A type with a stage on each type constructor. -/
inductive StagedType where
  | var (number : Nat)
  | con (name : String) (stage : StageTerm) (args : List StagedType)
  | arrow (input output : StagedType)

inductive Variance where
  | covariant | contravariant | invariant
  deriving DecidableEq

structure TypeConstructor where
  name : String
  rank : Nat
  variances : List Variance
  /-- The parameters that must be strong for a sort of this constructor to be strong. -/
  strong : List Nat

/-- The staged type of a symbol. -/
structure Scheme where
  /-- The type variables that stand only for sorts at the stage ∞. -/
  strong : List Nat
  type : StagedType

/-- Why a subterm of a right side has its staged type. Binders have no node. -/
inductive Derivation where
  /-- An instance of the symbol's scheme. -/
  | symbol (name : String) (types : List StagedType) (stages : List StageTerm) (args : List Derivation)
  /-- One of the facts that the left side gives for the metavariable. -/
  | metavariable (fact : Nat) (args : List Derivation)
  | boundVariable
  /-- A variable, metavariable or abstraction is applied to arguments of these `types`. -/
  | application (types : List StagedType) (head : Derivation) (args : List Derivation)
  /-- The subterm stands in the left side too. -/
  | reused

/-- All choices of a `staged` step but its layers. -/
structure Choices where
  constructors : List TypeConstructor
  /-- The symbols that a left side may take apart. -/
  formers : List String
  schemes : List (String × Scheme)
  /-- The derivation for the right side of each rule, by its number. -/
  typings : List (Nat × Derivation)

/-- A symbol and a multiset of the stage variables of its scheme. -/
structure StageProjection where
  name : String
  numbers : List Nat

end Finis.Staged
