import Finis.Examples.Basic

/-!
# Type variables: casts to and from a dynamic type

The casts alone terminate. With the typed β-rule they loop. These are the rules of the trap
`dynamic-type.rules`.
-/

namespace Finis.Examples.Dynamic

variable {V : Type}

abbrev Dyn : Srt V := .con "Dyn" []

abbrev Arr (a b : Srt V) : Srt V := .con "Arr" [a, b]

abbrev inject (a : Srt V) (t : Term V) : Term V := .sym "in" (.sort a ⇒ .sort Dyn) ⬝ t

abbrev project (a : Srt V) (t : Term V) : Term V := .sym "out" (.sort Dyn ⇒ .sort a) ⬝ t

abbrev lam (a b : Srt V) (body : Term V) : Term V :=
  .sym "lam" ((.sort a ⇒ .sort b) ⇒ .sort (Arr a b)) ⬝ .lam (.sort a) body

abbrev app (a b : Srt V) (s t : Term V) : Term V :=
  .sym "app" (.sort (Arr a b) ⇒ .sort a ⇒ .sort b) ⬝ s ⬝ t

def signature : Signature := [
  ("in", ⟨typeVar 0 ⇒ .sort Dyn, 1⟩),
  ("out", ⟨.sort Dyn ⇒ typeVar 0, 1⟩),
  ("lam", ⟨(typeVar 0 ⇒ typeVar 1) ⇒ .sort (Arr (.var 0) (.var 1)), 1⟩),
  ("app", ⟨.sort (Arr (.var 0) (.var 1)) ⇒ typeVar 0 ⇒ typeVar 1, 2⟩)]

abbrev X (a : Srt V) : MetaVar V := ⟨0, [], .sort a⟩

abbrev M (a b : Srt V) : MetaVar V := ⟨1, [.sort a], .sort b⟩

/-- `out(in(X)) => X`, as it is written: each of the three has a type variable of its own. -/
def cast : Rule Nat :=
  ⟨1, project (.var 0) (inject (.var 1) (.mvar (X (.var 2)) [])), .mvar (X (.var 2)) []⟩

def casts : System := ⟨.secondOrder, signature, [cast]⟩

abbrev A : Srt Ground := .con "A" []

abbrev B : Srt Ground := .con "B" []

/-- A free variable of a sort that the signature does not have. -/
abbrev y : Term Ground := .mvar ⟨0, [], .sort A⟩ []

example : casts.Step (project A (inject A y)) y := .root (byRule cast [A, A, A] [(X A, y)])

/-- Only the instances at which the two casts agree are well typed. -/
theorem cast_instance {Γ} {s t : Term Ground} (step : ByRule casts Γ s t) :
    ∃ a, s = project a (inject a t) := by
  obtain ⟨θ, γ, ⟨typed, -, sameType⟩, rfl, rfl⟩ := of_byRule step rfl
  have result : θ 0 = θ 2 := by simpa [cast, Rule.substTypes, Term.type] using sameType
  have argument : θ 1 = θ 2 := by
    simp only [cast, Rule.substTypes, Term.substTypes, wellTyped_app] at typed
    simpa using typed.2.1.2.2
  exact ⟨θ 2, by simp [cast, result, argument]⟩

/-- So types block a step: this is a term, and it has none. -/
example : casts.IsTerm (project B (inject A y)) ∧ ∀ t, ¬ casts.Step (project B (inject A y)) t := by
  refine ⟨Loops.isTerm_sound (by decide_cbv), fun t step => ?_⟩
  have redex := somewhere (fun s => ∃ a t, s = project a (inject a t)) step
    fun _ _ t step => (cast_instance step).imp fun _ same => ⟨t, same⟩
  simp at redex

/-- Each step makes the term smaller. -/
theorem casts_terminate : casts.Terminates := by
  have smaller {Γ} {s t : Term Ground} (step : Anywhere (ByRule casts) Γ s t) : t.size < s.size := by
    induction step with
    | root step => obtain ⟨_, rfl⟩ := cast_instance step; simp only [Term.size]; omega
    | _ => simp only [Term.size]; omega
  rintro ⟨t, -, steps⟩
  have bounded (n : Nat) : (t n).size + n ≤ (t 0).size := by
    induction n with
    | zero => omega
    | succ n ih => have := smaller (steps n); omega
  have := bounded ((t 0).size + 1)
  omega

/-- `app(lam(x.M[x]), X) => M[X]`, under its most general typing. -/
def beta : Rule Nat :=
  let a : Srt Nat := .var 0
  let b : Srt Nat := .var 1
  ⟨2, app a b (lam a b (.mvar (M a b) [.bound 0 (.sort a)])) (.mvar (X a) []),
    .mvar (M a b) [.mvar (X a) []]⟩

def dynamicType : System := ⟨.secondOrder, signature, [cast, beta]⟩

/-- `app(out(x), x)` -/
def selfApplied (x : Term Ground) : Term Ground := app Dyn Dyn (project (Arr Dyn Dyn) x) x

/-- `lam(x.app(out(x), x))` -/
def δ : Term Ground := lam Dyn Dyn (selfApplied (.bound 0 (.sort Dyn)))

/-- `app(δ, in(δ))` -/
def Ω : Term Ground := app Dyn Dyn δ (inject (Arr Dyn Dyn) δ)

theorem dynamicType_loops : ¬ dynamicType.Terminates := by
  let middle := selfApplied (inject (Arr Dyn Dyn) δ)
  have first : dynamicType.Step Ω middle := .root <| byRule beta [Dyn, Dyn]
    [(M Dyn Dyn, selfApplied (.bound 0 (.sort Dyn))), (X Dyn, inject (Arr Dyn Dyn) δ)]
  have second : dynamicType.Step middle Ω := .function <| .argument <| .root <|
    byRule cast [Arr Dyn Dyn, Arr Dyn Dyn, Arr Dyn Dyn] [(X (Arr Dyn Dyn), δ)]
  refine not_terminates_of_sequence (fun n => if n % 2 = 0 then Ω else middle) fun n => ?_
  rcases Nat.mod_two_eq_zero_or_one n with parity | parity <;> simpa [Nat.add_mod, parity]

end Finis.Examples.Dynamic
