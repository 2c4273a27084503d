import Finis.PathOrder.Closure
import Finis.Terms.Pattern
import Std.Data.DHashMap

/-!
The search for a proof that one term is greater than another. It returns the proof, so that it can
remember its answers without an invariant; without them it would take exponential time.
-/

namespace Finis.PathOrder

def Node.hash : Node Nat → UInt64
  | .blank => 1
  | .var i => .ofNat (i + 2)
  | .lam _ body => mixHash 3 body.hash
  | .app s t => mixHash s.hash t.hash
  | .form head args =>
    (args.map fun arg => arg.hash).foldl mixHash <| match head with
      | .call f _ => .ofNat (2 * f.precedence)
      | .mvar M => .ofNat (2 * M.name + 1)

/-- The question whether `term` is in `closure`, and with which shape. -/
structure Question where
  closure : Closure
  term : Node Nat
  deriving DecidableEq

instance : Hashable Question where
  hash question := (question.closure.args.map Node.hash).foldl mixHash question.term.hash

abbrev Member (C : Closure) (t : Node Nat) := { shape // C.Holds shape t }

abbrev Answers := Std.DHashMap Question fun question => Option (Member question.closure question.term)

/-- A search that may fail, and keeps its answers even then. -/
abbrev Search := OptionT (StateM Answers)

def test (claim : Prop) [Decidable claim] : Search (PLift claim) := if holds : claim then pure ⟨holds⟩ else failure

def remember (C : Closure) (t : Node Nat) (search : Unit → Search (Member C t)) : Search (Member C t) := OptionT.mk do
  if let some known := (← get).get? ⟨C, t⟩ then return known
  let found ← (search ()).run
  modify (·.insert ⟨C, t⟩ found)
  return found

section
variable (greater : ∀ s t, Search (PLift (Greater s t))) (member : ∀ C t, Search (Member C t)) (C : Closure)

def greaterList : ∀ length xs ys, Search (PLift (GreaterList (.lexicographic length) xs ys))
  | _ + 1, _ :: _, [] => pure ⟨.shorter⟩
  | n + 1, s :: xs, t :: ys =>
    if same : s = t then return ⟨same ▸ (← greaterList n xs ys).down.later⟩
    else return ⟨.first (← greater s t).down⟩
  | _, _, _ => failure

def greaterMultiset (xs ys : List (Node Nat)) : Search (PLift (GreaterList .multiset xs ys)) := do
  let (large, small) := Multiset.cancel xs ys
  let descents : List { pair : Node Nat × Node Nat // Greater pair.1 pair.2 } ←
    small.mapM fun t => large.firstM fun s => return ⟨(s, t), (← greater s t).down⟩
  let smaller ← test (compareMultisets (fun s t => descents.any (·.val = (s, t))) xs ys = .smaller)
  return ⟨.multiset (fun s t below =>
    have ⟨descent, _, same⟩ := List.any_eq_true.1 below
    (of_decide_eq_true same ▸ descent.property : Greater (s, t).1 (s, t).2)) smaller.down⟩

def greaterByStatus (xs ys : List (Node Nat)) : ∀ status, Search (PLift (GreaterList status xs ys))
  | .multiset => greaterMultiset greater xs ys
  | .lexicographic length => greaterList greater length xs ys

def memberAt (shape : Shape) (t : Node Nat) : Search (PLift (C.Holds shape t)) := do
  let found ← member C t
  let same ← test (found.val = shape)
  return ⟨same.down ▸ found.property⟩

def membersAt : ∀ shapes terms, Search (PLift (Pointwise C.Holds shapes terms))
  | [], [] => pure ⟨.nil⟩
  | shape :: shapes, t :: terms => return ⟨.cons (← memberAt member C shape t).down (← membersAt shapes terms).down⟩
  | _, _ => failure

/-- For each occurrence of `M` at distinct variables of the term's leading binders, the values of these
binders, outermost first, that turn it into `M[wanted]`. `depth` counts the other binders passed. -/
def offers (M : MetaVar Nat) (wanted : List (Node Nat)) (leading depth : Nat) (isLeading : Bool) :
    Node Nat → List (List (Node Nat))
  | .lam _ body =>
    if isLeading then offers M wanted (leading + 1) 0 true body else offers M wanted leading (depth + 1) false body
  | .app s t => offers M wanted leading depth false s ++ offers M wanted leading depth false t
  | .form (.call _ _) args => (args.map fun arg => offers M wanted leading depth false arg).flatten
  | .form (.mvar N) args =>
    let variables := (List.range leading).reverse.map fun i => Node.var (depth + i)
    if N = M ∧ args.Nodup ∧ args.all (· ∈ variables) then [variables.map fun x => wanted.getD (args.idxOf x) .blank] else []
  | _ => []

/-- Applies `s` to the `values`. The result is `t`, or it has `t` as a subterm if that has the sort. -/
def byApplying (t : Node Nat) (hasSort : Bool) : (values : List (Node Nat)) → (shape : Shape) → (s : Node Nat) →
    C.Holds shape s → Search (Member C t)
  | [], shape, s, holds =>
    if same : s = t then pure ⟨shape, same ▸ holds⟩
    else return ⟨.number, holds.part (← test (hasSort ∧ occurs s t)).down.2⟩
  | value :: values, .arrow input output, .lam _ _, holds => do
    let argument ← if blank : value = .blank then pure ⟨blank ▸ .blank⟩ else memberAt member C input value
    byApplying t hasSort values output _ (holds.beta argument.down)
  | _, _, _, _ => failure

/-- The first argument of the call at which `search` succeeds. -/
def firstArgument {α : Type} (search : ∀ shape arg, C.Holds shape arg → Search α) : Search α :=
  (C.inputs.zip C.args).attach.firstM fun ⟨(shape, arg), mem⟩ => search shape arg (.arg mem)

/-- The term is built from parts in the closure, in a way that stays in it. -/
def built : ∀ t, Search (Member C t)
  | .blank => failure
  | .var i =>
    match found : C.own[i]? with
    | some shape => pure ⟨shape, .own found⟩
    | none => failure
  | .lam input body => do
    let ⟨output, holds⟩ ← member (C.under input) body
    return ⟨.arrow input output, holds.lam⟩
  | .app s t => do
    let ⟨.arrow input output, function⟩ ← member C s | failure
    return ⟨output, function.app (← memberAt member C input t).down⟩
  | .form (.call g inputs) args => do
    let smaller : PLift (g.precedence < C.symbol.precedence ∨ g = C.symbol ∧ GreaterList C.symbol.status C.args args) ←
      if same : g = C.symbol then (⟨.inr ⟨same, ·.down⟩⟩) <$> greaterByStatus greater C.args args C.symbol.status
      else (⟨.inl ·.down⟩) <$> test (g.precedence < C.symbol.precedence)
    return ⟨.number, .call smaller.down (← membersAt member C inputs args).down⟩
  | .form (.mvar M) args => firstArgument C fun shape arg holds =>
    (offers M args 0 0 true arg).firstM fun values => byApplying member C _ M.result.IsSort values shape arg holds

/-- No abstraction or metavariable is applied, and the arguments of a metavariable are distinct variables. -/
def Node.isPattern : Node Nat → Bool
  | .blank | .var _ => true
  | .lam _ body => body.isPattern
  | .app (.lam _ _) _ | .app (.form (.mvar _) _) _ => false
  | .app s t => s.isPattern && t.isPattern
  | .form (.call _ _) args => (args.map fun arg => arg.isPattern).all id
  | .form (.mvar _) args => args.Nodup && args.all (· matches .var _)

/-- An argument `x.body` of the call, at one of the arguments of `t`, is `t` or is `above` it.
The proof does not need that instance to be a pattern, but the certificate format asks for it. -/
def belowInstance (above : ∀ s t, Option (PLift (Greater s t))) : ∀ t, Search (Member C t)
  | t@(.form (.call _ _) values) => firstArgument C fun
    | .arrow .number .number, .lam _ body, holds => values.firstM fun value => do
      let inside := holds.beta (← memberAt member C .number value).down
      guard (body.subst (.cons value .var)).isPattern
      if same : body.subst (.cons value .var) = t then return ⟨.number, by subst_vars; exact same ▸ inside⟩
      let some greater := above (body.subst (.cons value .var)) t | failure
      return ⟨.number, by subst_vars; exact inside.below greater.down⟩
    | _, _, _ => failure
  | _ => failure

/-- The closure holds the arguments, what is built from its terms, and what is below the arguments.
If an order is given for that, it also holds what is below their `instances`. -/
def memberStep (instances : Option (∀ s t, Option (PLift (Greater s t)))) (t : Node Nat) : Search (Member C t) := remember C t fun _ =>
  (firstArgument C fun shape arg holds => return ⟨shape, (← test (arg = t)).down ▸ holds⟩) <|>
  built greater member C t <|>
  (firstArgument C fun shape arg holds => return ⟨shape, holds.below (← greater arg t).down⟩) <|>
  match instances with
  | some above => belowInstance member C above t
  | none => failure

/-- A call is above its closure, and the order is closed under contexts. A metavariable is above nothing,
since its value may be a variable. -/
def greaterStep : ∀ s t, Search (PLift (Greater s t))
  | .form (.call f inputs) args, t => return ⟨.call (← memberAt member ⟨f, inputs, args, []⟩ .number t).down⟩
  | .lam σ s, .lam τ t => return ⟨(← test (σ = τ)).down ▸ (← greater s t).down.body σ⟩
  | .app s t, .app s' t' =>
    if function : s = s' then return ⟨function ▸ (← greater t t').down.argument s⟩
    else if argument : t = t' then return ⟨argument ▸ (← greater s s').down.function t⟩
    else return ⟨((← greater s s').down.function t).trans ((← greater t t').down.argument s')⟩
  | _, _ => failure

end

mutual
def searchGreater (instances : Option (∀ s t, Option (PLift (Greater s t)))) : Nat → ∀ s t, Search (PLift (Greater s t))
  | 0, _, _ => failure
  | fuel + 1, s, t =>
    greaterStep (fun s t => searchGreater instances fuel s t) (fun C t => searchMember instances fuel C t) s t

def searchMember (instances : Option (∀ s t, Option (PLift (Greater s t)))) : Nat → ∀ C t, Search (Member C t)
  | 0, _, _ => failure
  | fuel + 1, C, t =>
    memberStep (fun s t => searchGreater instances fuel s t) (fun C t => searchMember instances fuel C t) C instances t
end

/-- No search goes deeper, as a certificate's terms nest at most 10,000 deep. -/
def depthLimit : Nat := 1000000

def findGreater (instances : Option (∀ s t, Option (PLift (Greater s t)))) (s t : Node Nat) : Option (PLift (Greater s t)) :=
  ((searchGreater instances depthLimit s t).run.run' ∅).run

/-- An instance is compared without further `instances`, so that the search ends. -/
def compare (instances : Bool) (large small : Node Nat) : Change :=
  if large = small then .same
  else if (findGreater (if instances then some (findGreater none) else none) large small).isSome then .smaller
  else .unknown

theorem compare_sound {instances large small} (known : compare instances large small ≠ .unknown) (γ outer σ) :
    Above (compare instances large small = .smaller) (large.eval γ outer σ) (small.eval γ outer σ) := by
  unfold compare at known ⊢
  split
  · next same => exact same ▸ Above.refl.imp nofun
  · next different =>
    rw [if_neg different] at known
    generalize findGreater _ large small = result at known ⊢
    cases result with
    | some found => exact .of_plus (found.down ..)
    | none => exact (known rfl).elim

end Finis.PathOrder
