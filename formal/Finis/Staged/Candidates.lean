import Finis.Terms.Reduction

/-!
# Sets of terminating terms

A staged type means a set of closed terms. No set is tied to one sort: where it matters that two
terms fit together, their own types say so.
-/

namespace Finis.Staged

abbrev Terms := Term Ground → Prop

variable {S : System} {A B X : Terms} {s t u : Term Ground}

/-- Closed, well typed, and the start of no infinite sequence. -/
structure Terminating (S : System) (t : Term Ground) : Prop where
  typed : WellTyped S.signature [] t
  sn : SN (Red S []) t

theorem Terminating.step (h : Terminating S t) (step : Red S [] t u) : Terminating S u :=
  ⟨(Stable.red.typed step h.typed).1, h.sn.step step⟩

/-- No step happens at the root when it is given further arguments. -/
def Inert (t : Term Ground) : Prop := t.symbol? = none ∧ ∀ τ body, t ≠ .lam τ body

/-- What the meaning of every staged type has, arrows included. -/
structure Saturated (S : System) (X : Terms) : Prop where
  terminating {t : Term Ground} : X t → Terminating S t
  step {t u : Term Ground} : X t → Red S [] t u → X u
  inert {t : Term Ground} : WellTyped S.signature [] t → Inert t → (∀ u, Red S [] t u → X u) → X t

theorem Saturated.steps (h : Saturated S X) (mem : X t) (steps : Star (Red S []) t u) : X u :=
  steps.keeps (fun _ _ => h.step) mem

theorem Saturated.mvar (h : Saturated S X) (headed : S.Headed) {M args}
    (typed : WellTyped S.signature [] (.mvar M args)) (all : ∀ arg ∈ args, SN (Red S []) arg) :
    X (.mvar M args) := by
  have sn := SN.inList all
  clear all
  induction sn with
  | intro args _ ih =>
    refine h.inert typed ⟨rfl, nofun⟩ fun u step => ?_
    have typed' := (Stable.red.typed step typed).1
    rcases Red.of_mvar_apps (args := []) headed step with ⟨_, inner, _⟩ | ⟨args', inner, rfl⟩
    · cases inner
    · exact ih args' inner typed'

theorem Saturated.free (h : Saturated S X) (headed : S.Headed) (τ : Ty Ground) : X (.free 0 τ) :=
  h.mvar headed (hasType_free 0 τ).1 nofun

/-- The terms that map `A` to `B`. -/
def Arrow (S : System) (A B : Terms) : Terms := fun u =>
  Terminating S u ∧ ∀ s, A s → WellTyped S.signature [] (.app u s) → B (.app u s)

theorem Arrow.mono {A' B' : Terms} (input : ∀ s, A' s → A s) (output : ∀ t, B t → B' t)
    (h : Arrow S A B u) : Arrow S A' B' u :=
  ⟨h.1, fun s mem typed => output _ (h.2 s (input s mem) typed)⟩

theorem Arrow.saturated (headed : S.Headed) (input : Saturated S A) (output : Saturated S B) :
    Saturated S (Arrow S A B) where
  terminating h := h.1
  step {t u} h step := by
    refine ⟨h.1.step step, fun s mem typed => output.step (h.2 s mem ?_) (.function step)⟩
    obtain ⟨_, argument, _, type⟩ := wellTyped_app.1 typed
    exact .app h.1.typed argument ((Stable.red.typed step h.1.typed).2 ▸ type)
  inert {t} typed inert reducts := by
    refine ⟨⟨typed, t, fun u step => (reducts u step).1.sn⟩, fun s mem => ?_⟩
    have sn := (input.terminating mem).sn
    induction sn with
    | intro s _ ih =>
      refine fun applied => output.inert applied ⟨inert.1, nofun⟩ fun u step => ?_
      have typed' := (Stable.red.typed step applied).1
      cases step with
      | root atRoot =>
        rcases atRoot with rule | ⟨τ, body, _, redex, _⟩
        · exact (rule.has_symbol headed inert.1).elim
        · exact (inert.2 τ body (Term.app.inj redex).1).elim
      | function inner => exact (reducts _ inner).2 s mem typed'
      | argument inner => exact ih _ inner (input.step mem inner) typed'

/-- Termination need not be shown: it follows from the application to a variable. -/
theorem Arrow.intro (headed : S.Headed) (input : Saturated S A) (output : Saturated S B) {σ τ}
    (typed : HasType S.signature [] u (.arrow σ τ))
    (maps : ∀ s, A s → HasType S.signature [] s σ → B (.app u s)) : Arrow S A B u := by
  have applied := maps _ (input.free headed σ) (hasType_free 0 σ)
  refine ⟨⟨typed.1, (output.terminating applied).sn.of_function⟩, fun s mem applied => ?_⟩
  obtain ⟨_, argument, _, type⟩ := wellTyped_app.1 applied
  exact maps s mem ⟨argument, (Ty.arrow.inj (typed.2.symm.trans type)).1.symm⟩

theorem Arrow.lam (headed : S.Headed) (input : Saturated S A) (output : Saturated S B) {τ body}
    (typed : WellTyped S.signature [] (.lam τ body))
    (maps : ∀ s, A s → HasType S.signature [] s τ → B (body.subst1 s)) : Arrow S A B (.lam τ body) := by
  have opens {s} (h : HasType S.signature [] s τ) : (Subst.cons s (.shift 0)).WellTyped S.signature [τ] [] :=
    Subst.WellTyped.id.cons h
  have bodySN : SN (Red S [τ]) body := .of_subst (opens (hasType_free 0 τ))
    (output.terminating (maps _ (input.free headed τ) (hasType_free 0 τ))).sn
  refine Arrow.intro headed input output ⟨typed, rfl⟩ ?_
  induction bodySN with
  | intro body _ ihBody =>
    intro s mem
    have sn := (input.terminating mem).sn
    induction sn with
    | intro s _ ihArgument =>
      refine fun argument => output.inert (HasType.app ⟨typed, rfl⟩ argument).1 ⟨rfl, nofun⟩ fun u step => ?_
      cases step with
      | root atRoot =>
        rcases atRoot with rule | ⟨_, _, _, redex, rfl⟩
        · exact (rule.has_symbol headed rfl).elim
        · cases redex; exact maps s mem argument
      | function inner =>
        have typed' := (Stable.red.typed inner typed).1
        obtain ⟨body', inBody, rfl⟩ := Red.of_lam headed inner
        exact ihBody body' inBody typed'
          (fun s mem h => output.step (maps s mem h) (Stable.red.subst inBody (opens h))) s mem argument
      | argument inner => exact ihArgument _ inner (input.step mem inner) (argument.red inner)

theorem Arrow.body (output : Saturated S B) {τ body} (h : Arrow S A B (.lam τ body)) (mem : A s)
    (typed : HasType S.signature [] s τ) : B (body.subst1 s) :=
  output.step (h.2 s mem (HasType.app ⟨h.1.typed, rfl⟩ typed).1) (Red.beta τ body s)

end Finis.Staged
