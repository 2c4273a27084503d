import Finis.Examples.Basic

/-! # The second-order relation: the untyped λ-calculus -/

namespace Finis.Examples.Lambda

variable {V : Type}

abbrev app (s t : Term V) : Term V := .sym "app" (o ⇒ o ⇒ o) ⬝ s ⬝ t

abbrev lam (body : Term V) : Term V := .sym "lam" ((o ⇒ o) ⇒ o) ⬝ .lam o body

abbrev var (index : Nat) : Term V := .bound index o

def signature : Signature := [("app", ⟨o ⇒ o ⇒ o, 2⟩), ("lam", ⟨(o ⇒ o) ⇒ o, 1⟩)]

abbrev M : MetaVar V := ⟨0, [o], o⟩

abbrev N : MetaVar V := ⟨1, [], o⟩

/-- `app(lam(x.M[x]), N) => M[N]` -/
def beta : Rule Nat := ⟨1, app (lam (.mvar M [var 0])) (.mvar N []), .mvar M [.mvar N []]⟩

def betaSystem : System := ⟨.secondOrder, signature, [beta]⟩

/-- `lam(x.app(x, x))` -/
def δ : Term Ground := lam (app (var 0) (var 0))

theorem omega_step : betaSystem.Step (app δ δ) (app δ δ) :=
  .root (byRule beta [] [(M, app (var 0) (var 0)), (N, δ)])

theorem beta_loops : ¬ betaSystem.Terminates :=
  not_terminates_of_sequence (fun _ => app δ δ) fun _ => omega_step

/-- A step below a binder captures nothing: `lam(z.app(lam(x.lam(y.x)), z))` becomes
`lam(z.lam(y.z))`. -/
example : betaSystem.Step (lam (app (lam (lam (var 1))) (var 0))) (lam (lam (var 1))) :=
  .argument (.body (.root (byRule beta [] [(M, lam (var 1)), (N, var 0)])))

/-- A normal form has no step. -/
example (t : Term Ground) : ¬ betaSystem.Step δ t := fun step => by
  have redex := somewhere (fun s => ∃ body argument, s = app (lam body) argument) step
    fun _ _ _ step => by
      obtain ⟨_, _, _, rfl, _⟩ := of_byRule step rfl
      simp [beta]
  simp [δ] at redex

/-- `lam(x.app(N, x)) => N` -/
def eta : Rule Nat := ⟨1, lam (app (.mvar N []) (var 0)), .mvar N []⟩

def etaSystem : System := ⟨.secondOrder, signature, [eta]⟩

/-- `N` may use a variable that is bound outside the redex: `lam(z.lam(x.app(z, x)))`. -/
example : etaSystem.Step (lam (lam (app (var 1) (var 0)))) (lam (var 0)) :=
  .argument (.body (.root (byRule eta [] [(N, var 0)])))

/-- But it cannot use `x`, so `lam(x.app(x, x))` has no step. -/
example (t : Term Ground) : ¬ etaSystem.Step δ t := fun step => by
  have redex := somewhere (fun s => ∃ u, s = lam (app u (var 0)) ∧ u ≠ var 0) step
    fun _ _ _ step => by
      obtain ⟨_, γ, _, rfl, _⟩ := of_byRule step rfl
      refine ⟨(γ N).subst (.shift 1), by simp [eta, MetaVar.subst], ?_⟩
      cases γ N <;> simp
  simp [δ] at redex

/-- A symbol that lacks an argument is no second-order term. -/
example : ¬ betaSystem.IsTerm (.sym "app" (o ⇒ o ⇒ o) ⬝ δ) := fun isTerm => isTerm.2.2.2.1

/-- Nor is a variable without its binder. -/
example : ¬ betaSystem.IsTerm (var 0) := fun isTerm => by simpa using isTerm.1

end Finis.Examples.Lambda
