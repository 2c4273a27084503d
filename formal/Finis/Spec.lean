/-!
# What an answer of finis means

This file defines types, terms, rewrite steps and termination. It imports nothing, and it is all
that the statement of `Finis.check_sound` rests on besides the name of the checker.

Reading Lean: `inductive` lists the only ways to build a value or to derive a judgement; a
`structure` is a record; `f x y` applies `f`; `x.f` is `f` applied to `x`; `fun x => e` is a
function; `Prop` is the type of statements; `l[i]?` is entry `i` of a list, from 0, if it has one.
`x :: l` puts `x` in front of a list, `++` joins two, and `l.Nodup` says that no entry repeats.
`.sym` is short for `Term.sym`, and `(· + 1)` for `fun x => x + 1`. Read `{Γ}` as "for all `Γ`".
-/

namespace Finis

/-! ## Types

`V` is the set of type variables. Rules and signatures number theirs, so there `V` is `Nat`. The
terms that are rewritten have none, so there `V` is the empty set, `Ground`. -/

abbrev Ground := Empty

/-- A sort: a type variable, or a type constructor applied to sorts, such as `List(Nat)`. Any name
is a type constructor, whether the signature mentions it or not. -/
inductive Srt (V : Type) where
  | var (a : V)
  | con (name : String) (args : List (Srt V))

/-- A type: a sort or an arrow. -/
inductive Ty (V : Type) where
  | sort (s : Srt V)
  | arrow (input output : Ty V)

variable {V W : Type}

/-- Puts the sort `θ a` for each type variable `a`. A type variable never becomes an arrow. -/
def Srt.subst (θ : V → Srt W) : Srt V → Srt W
  | .var a => θ a
  | .con name args => .con name (args.map fun arg => arg.subst θ)

def Ty.subst (θ : V → Srt W) : Ty V → Ty W
  | .sort s => .sort (s.subst θ)
  | .arrow input output => .arrow (input.subst θ) (output.subst θ)

def Ty.IsSort : Ty V → Prop
  | .sort _ => True
  | .arrow _ _ => False

/-! ## Terms -/

/-- A metavariable `M : [params] result`. One without parameters is also what a free variable of a
term is, so there are free variables of every type. It is its name together with its types: two
that differ in either get their values apart. -/
structure MetaVar (V : Type) where
  name : Nat
  params : List (Ty V)
  result : Ty V

/-- A term. Each symbol and variable carries its type, so `nil : List(A)` is not `nil : List(B)`.
Bound variables have no names: `bound i` belongs to the binder that is reached by passing `i`
others on the way out. `f(s, t)` is `app (app f s) t`. -/
inductive Term (V : Type) where
  | sym (name : String) (type : Ty V)
  | bound (index : Nat) (type : Ty V)
  | app (function argument : Term V)
  | lam (binder : Ty V) (body : Term V)
  | mvar (M : MetaVar V) (args : List (Term V))

/-- The type that a term has, if it is well typed. -/
def Term.type : Term V → Ty V
  | .sym _ τ => τ
  | .bound _ τ => τ
  | .app s _ =>
    match s.type with
    | .arrow _ output => output
    | τ => τ
  | .lam τ body => .arrow τ body.type
  | .mvar M _ => M.result

structure Declaration where
  /-- Each occurrence of the symbol has an instance of this type. -/
  type : Ty Nat
  /-- The number of arguments that the symbol always has. Only the plain relation reads it. -/
  arity : Nat

abbrev Signature := List (String × Declaration)

/-- The types of the enclosing binders, the innermost first. -/
abbrev Context (V : Type) := List (Ty V)

inductive WellTyped (sig : Signature) : Context V → Term V → Prop where
  | sym {Γ f d} (θ : Nat → Srt V) :
      sig.lookup f = some d → WellTyped sig Γ (.sym f (d.type.subst θ))
  | bound {Γ i τ} : Γ[i]? = some τ → WellTyped sig Γ (.bound i τ)
  | app {Γ s t output} :
      WellTyped sig Γ s → WellTyped sig Γ t → s.type = .arrow t.type output →
      WellTyped sig Γ (.app s t)
  | lam {Γ τ body} : WellTyped sig (τ :: Γ) body → WellTyped sig Γ (.lam τ body)
  | mvar {Γ M args} :
      (∀ arg ∈ args, WellTyped sig Γ arg) → args.map Term.type = M.params →
      WellTyped sig Γ (.mvar M args)

/-! ## Substitution, for type variables, bound variables and metavariables -/

def MetaVar.subst (θ : V → Srt W) (M : MetaVar V) : MetaVar W :=
  { name := M.name, params := M.params.map (Ty.subst θ), result := M.result.subst θ }

def Term.substTypes (θ : V → Srt W) : Term V → Term W
  | .sym f τ => .sym f (τ.subst θ)
  | .bound i τ => .bound i (τ.subst θ)
  | .app s t => .app (s.substTypes θ) (t.substTypes θ)
  | .lam τ body => .lam (τ.subst θ) (body.substTypes θ)
  | .mvar M args => .mvar (M.subst θ) (args.map fun arg => arg.substTypes θ)

/-- A renumbering of variables, as seen below one more binder. -/
def under (ρ : Nat → Nat) : Nat → Nat
  | 0 => 0
  | i + 1 => ρ i + 1

/-- Renumbers the variables that are bound outside the term. -/
def Term.rename (ρ : Nat → Nat) : Term V → Term V
  | .sym f τ => .sym f τ
  | .bound i τ => .bound (ρ i) τ
  | .app s t => .app (s.rename ρ) (t.rename ρ)
  | .lam τ body => .lam τ (body.rename (under ρ))
  | .mvar M args => .mvar M (args.map fun arg => arg.rename ρ)

/-- A term for each variable, given by its index and type, that is bound outside. -/
abbrev Subst (V : Type) := Nat → Ty V → Term V

/-- The substitution as seen below one more binder, which captures nothing. -/
def Subst.under (σ : Subst V) : Subst V
  | 0, τ => .bound 0 τ
  | i + 1, τ => (σ i τ).rename (· + 1)

/-- Substitution for bound variables. The usual `lσ` of a rule is `Term.fill`, below. -/
def Term.subst (σ : Subst V) : Term V → Term V
  | .sym f τ => .sym f τ
  | .bound i τ => σ i τ
  | .app s t => .app (s.subst σ) (t.subst σ)
  | .lam τ body => .lam τ (body.subst σ.under)
  | .mvar M args => .mvar M (args.map fun arg => arg.subst σ)

/-- Leaves each variable with its binder, when `n` new binders come between the two. -/
def Subst.shift (n : Nat) : Subst V := fun i τ => .bound (i + n) τ

/-- `s` for the innermost variable, and `σ` for the others. -/
def Subst.cons (s : Term V) (σ : Subst V) : Subst V
  | 0, _ => s
  | i + 1, τ => σ i τ

/-- `[s1, …, sn]` for the variables of `x1. … xn.`, and `σ` for those further out. -/
def Subst.push : List (Term V) → Subst V → Subst V
  | [], σ => σ
  | s :: rest, σ => Subst.push rest (Subst.cons s σ)

/-- For each metavariable with `n` parameters, the body `u` of its value `x1. … xn. u`. -/
abbrev Valuation (V : Type) := MetaVar V → Term V

/-- Each value has its metavariable's type. It may use the variables of `Γ` too. -/
def Valuation.WellTyped (γ : Valuation V) (sig : Signature) (Γ : Context V) : Prop :=
  ∀ M, Finis.WellTyped sig (M.params.reverse ++ Γ) (γ M) ∧ (γ M).type = M.result

/-- Replaces each `M[t1, …, tn]` by the body of the value of `M`, with the `ti` for its parameters.
`depth` counts the binders passed, which a value can reach through its parameters only. -/
def Term.fill (γ : Valuation V) (depth : Nat) : Term V → Term V
  | .sym f τ => .sym f τ
  | .bound i τ => .bound i τ
  | .app s t => .app (s.fill γ depth) (t.fill γ depth)
  | .lam τ body => .lam τ (body.fill γ (depth + 1))
  | .mvar M args => (γ M).subst (Subst.push (args.map fun arg => arg.fill γ depth) (.shift depth))

/-! ## Rules and their instances -/

/-- A rule. A type that its text does not state is a sort, and stands here as a type variable: one
for each binder, and for each parameter and result of a metavariable, shared by all occurrences;
and fresh ones for each occurrence of a symbol. So it need not be well typed as it stands: it
stands for those of its instances that are. -/
structure Rule (V : Type) where
  /-- The number by which a certificate refers to the rule. It has no other meaning. -/
  number : Nat
  lhs : Term V
  rhs : Term V

def Rule.substTypes (θ : V → Srt W) (rule : Rule V) : Rule W :=
  { number := rule.number, lhs := rule.lhs.substTypes θ, rhs := rule.rhs.substTypes θ }

def Rule.WellTyped (rule : Rule V) (sig : Signature) : Prop :=
  Finis.WellTyped sig [] rule.lhs ∧ Finis.WellTyped sig [] rule.rhs ∧ rule.lhs.type = rule.rhs.type

inductive Relation where
  | secondOrder | unionBeta | plain | hrs

structure System where
  relation : Relation
  signature : Signature
  rules : List (Rule Nat)

/-- An instance of a rule of `S`, below the binders `Γ`: sorts for its type variables that make it
well typed, and values for its metavariables. -/
structure Instance (S : System) (Γ : Context V) where
  rule : Rule Nat
  types : Nat → Srt V
  values : Valuation V
  isRule : rule ∈ S.rules
  ruleTyped : (rule.substTypes types).WellTyped S.signature
  valuesTyped : values.WellTyped S.signature Γ

def Instance.lhs {S : System} {Γ : Context V} (i : Instance S Γ) : Term V :=
  (i.rule.lhs.substTypes i.types).fill i.values 0

def Instance.rhs {S : System} {Γ : Context V} (i : Instance S Γ) : Term V :=
  (i.rule.rhs.substTypes i.types).fill i.values 0

/-! ## The terms of each relation -/

/-- Each symbol has its declared arguments, if the whole term is given `more` further ones. -/
def Term.HasArguments (sig : Signature) (more : Nat) : Term V → Prop
  | .sym f _ => ∀ d, sig.lookup f = some d → d.arity ≤ more
  | .bound _ _ => True
  | .app s t => s.HasArguments sig (more + 1) ∧ t.HasArguments sig 0
  | .lam _ body => body.HasArguments sig 0
  | .mvar _ args => ∀ arg ∈ args, arg.HasArguments sig 0

/-- Each occurrence `M[args]` of a metavariable or free variable meets the `condition`. -/
def Term.AllMetas (condition : MetaVar V → List (Term V) → Prop) : Term V → Prop
  | .sym _ _ => True
  | .bound _ _ => True
  | .app s t => s.AllMetas condition ∧ t.AllMetas condition
  | .lam _ body => body.AllMetas condition
  | .mvar M args => condition M args ∧ ∀ arg ∈ args, arg.AllMetas condition

def Term.IsBound : Term V → Prop
  | .bound _ _ => True
  | _ => False

/-- `Long false t`: `t` is η-long and β-normal. That is, it has binders, then a symbol or variable
with all the arguments that its type allows, and these are long again. A metavariable may also take
a bound variable as it is. `Long true t`: the same for a head with only its first arguments. -/
inductive Long : Bool → Term V → Prop where
  | sym {f τ} : Long true (.sym f τ)
  | bound {i τ} : Long true (.bound i τ)
  | mvar {M args} : (∀ arg ∈ args, ¬ arg.IsBound → Long false arg) → Long true (.mvar M args)
  | app {s t} : Long true s → Long false t → Long true (.app s t)
  | complete {t} : Long true t → t.type.IsSort → Long false t
  | lam {τ body} : Long false body → Long false (.lam τ body)

/-- The terms that `S` rewrites: well typed, with ground types, and with free variables but no
metavariable that takes arguments. -/
def System.IsTerm (S : System) (t : Term Ground) : Prop :=
  WellTyped S.signature [] t ∧ t.AllMetas (fun _ args => args = []) ∧
  match S.relation with
  | .secondOrder => Long false t ∧ t.type.IsSort ∧ t.AllMetas (fun x _ => x.result.IsSort)
  | .unionBeta => True
  | .plain => t.HasArguments S.signature 0
  | .hrs => Long false t

/-! ## Steps -/

/-- A relation between terms that stand below the same binders. -/
abbrev Steps (V : Type) := Context V → Term V → Term V → Prop

/-- One `root` step anywhere in a term, below binders too. None is within the arguments of a
metavariable, since the terms that are rewritten have no such arguments. -/
inductive Anywhere (root : Steps V) : Steps V where
  | root {Γ s t} : root Γ s t → Anywhere root Γ s t
  | function {Γ s s' t} : Anywhere root Γ s s' → Anywhere root Γ (.app s t) (.app s' t)
  | argument {Γ s t t'} : Anywhere root Γ t t' → Anywhere root Γ (.app s t) (.app s t')
  | body {Γ τ t t'} : Anywhere root (τ :: Γ) t t' → Anywhere root Γ (.lam τ t) (.lam τ t')

/-- Any number of steps, none included. -/
inductive Star {α : Type} (step : α → α → Prop) : α → α → Prop where
  | refl {a} : Star step a a
  | head {a b c} : step a b → Star step b c → Star step a c

/-- `(x.body) argument → body[x := argument]`. -/
def Beta : Steps V := fun _ s t =>
  ∃ τ body argument, s = .app (.lam τ body) argument ∧ t = body.subst (.cons argument (.shift 0))

/-- From an instance of a left side to that instance of the right side. -/
def ByRule (S : System) : Steps V := fun Γ s t =>
  ∃ i : Instance S Γ, s = i.lhs ∧ t = i.rhs

/-- The same, but no value lacks declared arguments: `F X` does not match `f(a)` if `f` has the
arity 1. -/
def ByPlainRule (S : System) : Steps V := fun Γ s t =>
  ∃ i : Instance S Γ, s = i.lhs ∧ t = i.rhs ∧ ∀ M, (i.values M).HasArguments S.signature 0

/-- A rule's step, and then β-steps up to the normal form. For long terms, and for rules in the
form that `System.Proper` asks of an hrs, this is rewriting modulo β and η. -/
def ByHrsRule (S : System) : Steps V := fun Γ s t =>
  ∃ u, ByRule S Γ s u ∧ Star (Anywhere Beta Γ) u t ∧ ∀ v, ¬ Anywhere Beta Γ t v

/-- One step of the relation of `S`. -/
def System.Step (S : System) : Term Ground → Term Ground → Prop :=
  match S.relation with
  | .secondOrder => Anywhere (ByRule S) []
  | .unionBeta => Anywhere (fun Γ s t => ByRule S Γ s t ∨ Beta Γ s t) []
  | .plain => Anywhere (fun Γ s t => ByPlainRule S Γ s t ∨ Beta Γ s t) []
  | .hrs => Anywhere (ByHrsRule S) []

/-- No term starts an infinite sequence of steps. -/
def System.Terminates (S : System) : Prop :=
  ¬ ∃ t : Nat → Term Ground, S.IsTerm (t 0) ∧ ∀ n, S.Step (t n) (t (n + 1))

/-- Two conditions without which the definitions above would say too little. No rule is void for
lack of a typing. The rules of an hrs have a sort and are long, and on the left a metavariable has
a sort and takes distinct bound variables, so that matching modulo β and η is matching as it stands.

What else the manual asks of rules is left to the decoder: no new variable on the right, declared
arguments, no application in a second-order rule, and no type variable in any other. -/
def System.Proper (S : System) : Prop :=
  ∀ rule ∈ S.rules,
    (∃ θ : Nat → Srt Ground, (rule.substTypes θ).WellTyped S.signature) ∧
    (S.relation = .hrs →
      rule.lhs.type.IsSort ∧ Long false rule.lhs ∧ Long false rule.rhs ∧
      rule.lhs.AllMetas fun M args => M.result.IsSort ∧ args.Nodup ∧ ∀ arg ∈ args, arg.IsBound)

/-! ## First-order systems

These occur only in the theorem's hypothesis. Their terms have all symbols, at all arities. -/

namespace FirstOrder

/-- A term without types or binders. -/
inductive Term where
  | var (name : String)
  | app (symbol : String) (args : List Term)

def Term.subst (σ : String → Term) : Term → Term
  | .var x => σ x
  | .app f args => .app f (args.map fun arg => arg.subst σ)

/-- The two sides of each rule. -/
abbrev System := List (Term × Term)

inductive Step (R : System) : Term → Term → Prop where
  | root {l r} (σ : String → Term) : (l, r) ∈ R → Step R (l.subst σ) (r.subst σ)
  | inside {f before after s t} :
      Step R s t → Step R (.app f (before ++ s :: after)) (.app f (before ++ t :: after))

def Terminates (R : System) : Prop :=
  ¬ ∃ t : Nat → Term, ∀ n, Step R (t n) (t (n + 1))

end FirstOrder

/-! ## Answers -/

inductive Answer where
  | yes | no

/-- What it means that `answer` is right for `S`. -/
def Answer.IsRightFor (answer : Answer) (S : System) : Prop :=
  S.Proper ∧
  match answer with
  | .yes => S.Terminates
  | .no => ¬ S.Terminates

end Finis
