import Finis.Examples.Basic

/-! # How union-beta, plain and hrs differ -/

namespace Finis.Examples.Curried

variable {V : Type}

abbrev a : Term V := .sym "a" o

abbrev f : Term V := .sym "f" (o ⇒ o)

abbrev g : Term V := .sym "g" (o ⇒ o)

abbrev h : Term V := .sym "h" ((o ⇒ o) ⇒ o)

abbrev k : Term V := .sym "k" (((o ⇒ o) ⇒ o) ⇒ o)

/-- All but `a` are declared with this number of arguments. -/
def signature (arity : Nat) : Signature := [
  ("a", ⟨o, 0⟩), ("f", ⟨o ⇒ o, arity⟩), ("g", ⟨o ⇒ o, arity⟩), ("h", ⟨(o ⇒ o) ⇒ o, arity⟩),
  ("k", ⟨((o ⇒ o) ⇒ o) ⇒ o, arity⟩)]

abbrev F : MetaVar V := ⟨0, [], o ⇒ o⟩

abbrev X : MetaVar V := ⟨1, [], o⟩

/-- `h (λx.a)` -/
abbrev start : Term V := h ⬝ .lam o a

/-- `λx.x` -/
abbrev identity : Term V := .lam o (.bound 0 o)

/-! ## `h F → F (h (λx.a))` loops where β is a step of its own -/

def callBack : Rule Nat := ⟨1, h ⬝ .mvar F [], .mvar F [] ⬝ start⟩

def unionBeta : System := ⟨.unionBeta, signature 0, [callBack]⟩

theorem unionBeta_step : unionBeta.Step start (.lam o a ⬝ start) :=
  .root (.inl (byRule callBack [] [(F, .lam o a)]))

example : unionBeta.Step (.lam o a ⬝ start) a := .root (.inr ⟨_, _, _, rfl, by simp⟩)

/-- The two are not one step. -/
example : ¬ unionBeta.Step start a := fun step => by
  cases step with
  | root step =>
    rcases step with step | ⟨_, _, _, redex, _⟩
    · obtain ⟨_, _, _, _, rhs⟩ := of_byRule step rfl
      simp [callBack] at rhs
    · simp at redex

/-- `(λx.a) ((λx.a) (… start))` -/
def wrapped : Nat → Term Ground
  | 0 => start
  | n + 1 => .lam o a ⬝ wrapped n

theorem unionBeta_loops : ¬ unionBeta.Terminates :=
  not_terminates_of_sequence wrapped fun n => n.rec unionBeta_step fun _ step => .argument step

theorem plain_loops : ¬ System.Terminates ⟨.plain, signature 1, [callBack]⟩ :=
  not_terminates_of_sequence wrapped fun n =>
    n.rec (.root (.inl (byPlainRule callBack [(F, .lam o a)]))) fun _ step => .argument step

/-! ## As an hrs, the same rule takes `h (λx.a)` to `a` at once -/

abbrev G : MetaVar V := ⟨0, [o], o⟩

/-- `h (λx.G[x]) → G[h (λx.a)]`, the long form of `callBack`. -/
def longCallBack : Rule Nat := ⟨1, h ⬝ .lam o (.mvar G [.bound 0 o]), .mvar G [start]⟩

def hrs : System := ⟨.hrs, signature 0, [longCallBack]⟩

example : hrs.Step start a :=
  .root ⟨a, byRule longCallBack [] [(G, a)], .refl, fun _ => (Loops.Normal.sym (isApplied := true)).no_step⟩

/-- And to nothing else. -/
example (t : Term Ground) (step : hrs.Step start t) : t = a := by
  have noStep {Γ s t} (step : Anywhere (ByHrsRule hrs) Γ s t) : Somewhere (∃ u, · = h ⬝ u) s :=
    somewhere _ step fun _ _ _ ⟨_, step, _⟩ => by
      obtain ⟨_, _, _, rfl, _⟩ := of_byRule step rfl
      simp [longCallBack]
  cases step with
  | function step => simpa using noStep step
  | argument step => simpa using noStep step
  | root step =>
    obtain ⟨u, step, betas, -⟩ := step
    obtain ⟨_, γ, _, lhs, rhs⟩ := of_byRule step rfl
    have value : γ G = a := by
      cases value : γ G with
      | bound i τ => cases i <;> simp [longCallBack, MetaVar.subst, value] at lhs
      | _ => simp_all [longCallBack, MetaVar.subst]
    obtain rfl : u = a := by simpa [longCallBack, MetaVar.subst, value] using rhs
    cases betas with
    | refl => rfl
    | head beta _ => exact ((Loops.Normal.sym (isApplied := true)).no_step beta).elim

/-- `h f` is a term of union-beta. That of an hrs is `h (λx.f x)`. -/
example : unionBeta.IsTerm (h ⬝ f) ∧ hrs.IsTerm (h ⬝ .lam o (f ⬝ .bound 0 o)) ∧ ¬ hrs.IsTerm (h ⬝ f) := by
  refine ⟨Loops.isTerm_sound (by decide_cbv), Loops.isTerm_sound (by decide_cbv), ?_⟩
  rintro ⟨-, -, long⟩
  cases long with
  | complete long _ => cases long with | app _ long => cases long with | complete _ isSort => exact isSort

/-- The rule as it stands is not proper for an hrs, so no answer would be right for it. -/
example : ¬ System.Proper ⟨.hrs, signature 0, [callBack]⟩ := fun proper => by
  simpa [callBack, Term.AllMetas] using ((proper callBack (.head _)).2 rfl).2.2.2

abbrev H : MetaVar V := ⟨0, [o ⇒ o], o⟩

/-- `k (λz.H[z]) → H[λx.x]` -/
def passIdentity : Rule Nat := ⟨1, k ⬝ .lam (o ⇒ o) (.mvar H [.bound 0 (o ⇒ o)]), .mvar H [identity]⟩

/-- A step of an hrs contracts the β-redexes that it makes: `k (λz.z a)` goes to `a`. -/
example : System.Step ⟨.hrs, signature 0, [passIdentity]⟩ (k ⬝ .lam (o ⇒ o) (.bound 0 (o ⇒ o) ⬝ a)) a :=
  .root ⟨identity ⬝ a, byRule passIdentity [] [(H, .bound 0 (o ⇒ o) ⬝ a)],
    .single (.root ⟨_, _, _, rfl, by simp⟩), fun _ => (Loops.Normal.sym (isApplied := true)).no_step⟩

/-! ## In plain, `F X` matches an application, which a symbol with its declared arguments is not -/

/-- `g (F X) → X` -/
def takeArgument : Rule Nat := ⟨1, g ⬝ (.mvar F [] ⬝ .mvar X []), .mvar X []⟩

def plain (arity : Nat) : System := ⟨.plain, signature arity, [takeArgument]⟩

example : (plain 1).Step (g ⬝ (identity ⬝ a)) a :=
  .root (.inl (byPlainRule takeArgument [(F, identity), (X, a)]))

example : (plain 0).Step (g ⬝ (f ⬝ a)) a := .root (.inl (byPlainRule takeArgument [(F, f), (X, a)]))

example (t : Term Ground) : ¬ (plain 1).Step (g ⬝ (f ⬝ a)) t := fun step => by
  let IsRedex (s : Term Ground) :=
    (∃ u v, s = g ⬝ (u ⬝ v) ∧ u ≠ f) ∨ ∃ τ body v, s = .lam τ body ⬝ v
  have redex := somewhere IsRedex step fun _ _ _ step => by
    rcases step with ⟨i, rfl, -, complete⟩ | ⟨τ, body, v, rfl, -⟩
    · have only : i.rule = takeArgument := List.mem_singleton.1 i.isRule
      refine .inl ⟨i.values F, i.values X, by simp [Instance.lhs, only, takeArgument, MetaVar.subst], ?_⟩
      intro isSymbol
      simpa [isSymbol, Term.HasArguments, plain, signature, List.lookup] using complete F
    · exact .inr ⟨τ, body, v, rfl⟩
  simp [IsRedex] at redex

/-- Nor is `f` alone a term there. -/
example : ¬ (plain 1).IsTerm f := fun isTerm => by
  simpa [Term.HasArguments, plain, signature, List.lookup] using isTerm.2.2

end Finis.Examples.Curried
