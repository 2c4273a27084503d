import Std.Data.HashMap.Basic
import Finis.Certificate.Decode.Syntax
import Finis.Terms.Types

/-!
# From names to indices

A bound variable becomes its index, and a free one a metavariable, numbered by first occurrence.
A type that is not stated becomes a type variable, which all occurrences of its binder or metavariable
share. Each occurrence of a symbol gets fresh ones. No type is inferred here.
-/

namespace Finis.Certificate.Decode

/-- What is known while one declaration, rule or loop is resolved. -/
structure Names where
  /-- The number of arguments of each type constructor so far, in the whole certificate. -/
  constructors : Std.HashMap String Nat := {}
  /-- The type variables of a declaration. -/
  typeVariables : Std.HashMap String Nat := {}
  nextTypeVariable : Nat := 0
  stated : Std.HashMap String (Ty Nat) := {}
  metas : Std.HashMap String (MetaVar Nat) := {}

abbrev Resolve := StateT Names (Except String)

instance {α : Type} : Inhabited (Resolve α) := ⟨throw ""⟩

/-- Starts the next declaration, rule or loop. -/
def forgetVariables : Resolve Unit := modify fun names => { constructors := names.constructors }

/-- The first of `count` type variables that are not in use. -/
def reserve (count : Nat) : Resolve Nat := modifyGet fun names =>
  (names.nextTypeVariable, { names with nextTypeVariable := names.nextTypeVariable + count })

def freshSort : Resolve (Ty Nat) := return .sort (.var (← reserve 1))

partial def resolveType (allowsVariables : Bool) : WrittenType → Resolve (Ty Nat)
  | .variable name => do
    unless allowsVariables do throw s!"the type variable {name} is not allowed here"
    if let some index := (← get).typeVariables[name]? then return .sort (.var index)
    let index ← reserve 1
    modify fun names => { names with typeVariables := names.typeVariables.insert name index }
    return .sort (.var index)
  | .sort name args => do
    let sorts ← args.mapM fun arg => do
      let .sort sort ← resolveType allowsVariables arg
        | throw s!"an argument of the type {name} is no sort"
      return sort
    let before := (← get).constructors.getD name args.length
    if before != args.length then
      throw s!"the type {name} has arguments: {args.length} here and {before} before"
    modify fun names => { names with constructors := names.constructors.insert name before }
    return .sort (.con name sorts)
  | .arrow parts => do
    let result :: inputs@(_ :: _) := (← parts.mapM (resolveType allowsVariables)).reverse
      | throw "an arrow needs two types"
    return inputs.foldl (fun output input => .arrow input output) result

/-- The symbols by name, each with its number of type variables. -/
abbrev Symbols := Std.HashMap String (Declaration × Nat)

/-- How a term is read. -/
structure Reading where
  symbols : Symbols
  isSecondOrder : Bool
  mayStateTypes : Bool
  /-- Whether the arguments at a free variable's first occurrence are its parameters. -/
  hasParameters : Bool
  /-- Whether this is a left side that must be a pattern. -/
  isPattern : Bool := false
  isRightSide : Bool := false

def Reading.stated (reading : Reading) (type : WrittenType) : Resolve (Ty Nat) := do
  unless reading.mayStateTypes do throw "the types of a second-order rule are inferred, not given"
  resolveType false type

def Reading.declare (reading : Reading) (variables : List (String × WrittenType)) :
    Resolve Unit :=
  variables.forM fun (name, written) => do
    let type ← reading.stated written
    if (← get).stated.contains name then throw s!"the variable {name} is declared twice"
    modify fun names => { names with stated := names.stated.insert name type }

def Reading.symbol (reading : Reading) (name : String) (stated : Option WrittenType)
    (count : Nat) : Resolve (Term Nat) := do
  let some (declaration, typeVariables) := reading.symbols[name]?
    | throw s!"the symbol {name} is not declared"
  if count < declaration.arity || (reading.isSecondOrder && count > declaration.arity) then
    throw s!"the symbol {name} takes {declaration.arity} arguments, and has {count}"
  if let some type := stated then return .sym name (← reading.stated type)
  if typeVariables == 0 then return .sym name declaration.type
  let first ← reserve typeVariables
  return .sym name (declaration.type.subst fun index => .var (first + index))

/-- The first `count` inputs of a type, and the rest of it. -/
def splitInputs : Nat → Ty Nat → Option (List (Ty Nat) × Ty Nat)
  | 0, type => some ([], type)
  | _ + 1, .sort _ => none
  | count + 1, .arrow input output => do
    let (inputs, result) ← splitInputs count output
    return (input :: inputs, result)

/-- The metavariable for a free variable that has `count` arguments here. -/
def Reading.metavariable (reading : Reading) (name : String) (count : Nat) :
    Resolve (MetaVar Nat) := do
  if let some known := (← get).metas[name]? then return known
  if reading.isRightSide then throw s!"the variable {name} does not occur on the left side"
  let type ← (← get).stated[name]?.getDM do
    count.foldM (fun _ _ output => return .arrow (← freshSort) output) (← freshSort)
  let some (params, result) := splitInputs (if reading.hasParameters then count else 0) type
    | throw s!"the variable {name} has more arguments than its type allows"
  let new : MetaVar Nat := { name := (← get).metas.size, params, result }
  modify fun names => { names with metas := names.metas.insert name new }
  return new

def areDistinctVariables (args : List (Term Nat)) : Bool :=
  let indices := args.filterMap fun
    | .bound index _ => some index
    | _ => none
  indices.length == args.length && indices.Nodup

def Reading.free (reading : Reading) (name : String) (M : MetaVar Nat) (args : List (Term Nat)) :
    Resolve (Term Nat) := do
  let arity := M.params.length
  if args.length < arity || ((reading.isSecondOrder || reading.isPattern) && args.length > arity)
  then throw s!"the variable {name} takes {arity} arguments, and has {args.length}"
  if reading.isPattern && !areDistinctVariables args then
    throw s!"the left side is no pattern: the arguments of {name} are not distinct bound variables"
  return (args.drop arity).foldl .app (.mvar M (args.take arity))

/-- A term below the `binders`, of which the innermost is first. -/
partial def Reading.term (reading : Reading) (binders : List (String × Ty Nat)) :
    WrittenTerm → Resolve (Term Nat)
  | .symbol name type args => do
    let head ← reading.symbol name type args.length
    return (← args.mapM (reading.term binders)).foldl .app head
  | .variable name args => do
    if let some index := binders.findIdx? (·.1 == name) then
      let some (_, type) := binders[index]? | throw s!"the variable {name} has no binder"
      return (← args.mapM (reading.term binders)).foldl .app (.bound index type)
    let M ← reading.metavariable name args.length
    reading.free name M (← args.mapM (reading.term binders))
  | .abstraction name stated body args => do
    if reading.isSecondOrder && !args.isEmpty then throw "a second-order term has no application"
    let type ← match stated with
      | some type => reading.stated type
      | none => freshSort
    let head := .lam type (← reading.term ((name, type) :: binders) body)
    return (← args.mapM (reading.term binders)).foldl .app head

end Finis.Certificate.Decode
