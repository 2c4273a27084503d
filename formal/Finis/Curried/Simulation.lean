import Finis.Curried.Expansion

/-!
**Theorem** (`long_step`). Let each step of a rule, with all the arguments that it can take, give
steps of `T` between the long forms. Then so does every step of the rules or of β, anywhere.
-/

namespace Finis
variable {S T : System} {Γ : Context Ground} {s t : Term Ground}

theorem Betas.steps (h : Betas s t) : Star (Anywhere (Root T) Γ) s t :=
  (h Γ).mono fun _ _ => Anywhere.mono fun _ _ _ => .inr

theorem Anywhere.expand {sig} {root : Steps Ground} (stable : Stable sig root) (step : Anywhere root Γ s t) (τ : Ty Ground) :
    Anywhere root Γ (τ.expand s) (τ.expand t) := by
  induction τ generalizing Γ s t with
  | sort => exact step
  | arrow input _ _ ih => exact .body (ih (.function (stable.anywhere.rename_succ step input)))

theorem Term.isLam_apps {args} (h : t.isLam = false) : (t.apps args).isLam = false := by
  induction args generalizing t with
  | nil => exact h
  | cons _ _ ih => exact ih rfl

/-- The steps of `S`'s rules at a sort are matched by `T` on long forms. -/
def SimulatesLong (S T : System) : Prop :=
  ∀ Γ (s t : Term Ground) args, ByRule S Γ s t → WellTyped S.signature Γ (s.apps args) → (s.apps args).type.IsSort →
    Plus (Anywhere (Root T) Γ) (s.apps args).long (t.apps args).long

theorem long_rule_step (headed : S.Headed) (simulates : SimulatesLong S T) (step : ByRule S Γ s t) {args τ}
    (typed : HasType S.signature Γ (s.apps args) τ) : Plus (Anywhere (Root T) Γ) (s.apps args).long (t.apps args).long := by
  induction τ generalizing Γ s t args with
  | sort => exact simulates Γ s t args step typed.1 (by simp [typed.2])
  | arrow input output _ ih =>
    have noLam : s.isLam = false := by
      cases s with
      | lam => exact (step.has_symbol headed rfl).elim
      | _ => rfl
    have inner := ih (Stable.byRule.rename_succ step input) (args := args.map (Term.rename (· + 1)) ++ [.bound 0 input])
      (by simpa using HasType.app (typed.rename_succ input) (t := .bound 0 input) (by simp [HasType]))
    rw [Term.apps_concat, Term.apps_concat, ← Term.rename_apps, ← Term.rename_apps] at inner
    rw [Term.long_eta (Term.isLam_apps noLam) typed.2]
    exact (inner.map (Term.lam input) fun _ _ => .body).then_star
      (Betas.long_eta (typed.red ((Everywhere.root (.inl step)).apps args))).steps

theorem long_step (headed : S.Headed) (simulates : SimulatesLong S T) (step : Anywhere (Root S) Γ s t)
    (typed : WellTyped S.signature Γ s) : Plus (Anywhere (Root T) Γ) s.long t.long := by
  suffices ∀ args, WellTyped S.signature Γ (s.apps args) → Plus (Anywhere (Root T) Γ) (s.apps args).long (t.apps args).long
    from this [] typed
  clear typed
  -- Steps between the long forms of the parts of a head are steps between those of the whole.
  have inside {Γ} {s t : Term Ground} {args} (step : Anywhere (Root S) Γ s t) (typed : WellTyped S.signature Γ (s.apps args))
      (noLam : (s.apps args).isLam = false) (noLam' : (t.apps args).isLam = false)
      (steps : Plus (Anywhere (Root T) Γ) s.longInside t.longInside) :
      Plus (Anywhere (Root T) Γ) (s.apps args).long (t.apps args).long := by
    rw [Term.long_of_not_lam noLam, Term.long_of_not_lam noLam', (Stable.atRoot.anywhere.typed (step.apps args) typed).2,
      Term.longInside_apps, Term.longInside_apps]
    exact steps.map (fun u => (s.apps args).type.expand (u.apps (args.map Term.long)))
      fun _ _ step => (step.apps _).expand Stable.atRoot _
  induction step with
  | @root Γ s t step =>
    intro args typed
    rcases step with rule | ⟨τ, body, a, rfl, rfl⟩
    · exact long_rule_step headed simulates rule ⟨typed, rfl⟩
    · have result := Stable.red.typed ((Red.beta (S := S) τ body a).apps args) typed
      obtain ⟨function, argument, _, type⟩ := wellTyped_app.1 typed.of_apps.1.1
      have contractum : Expansion S.signature Γ true (body.long.subst1 a.long) (body.subst1 a) :=
        (wellTyped_lam.1 function).expansion.subst fun
          | 0, _, found => by cases found; exact ⟨argument.expansion.head, (Ty.arrow.inj type).1.symm⟩
          | i + 1, _, found => ⟨.bound found, rfl⟩
      refine ⟨_, ?_, ((contractum.head.apps result.1 fun u mem => (typed.of_apps.2 u mem).expansion).expand result.2).betas.steps⟩
      rw [Term.long_of_not_lam (Term.isLam_apps rfl), Term.longInside_apps]
      exact ((Anywhere.root (root := Root T) (.inr ⟨τ, body.long, a.long, rfl, rfl⟩)).apps _).expand Stable.atRoot _
  | function _ ih => exact fun args typed => ih (_ :: args) typed
  | argument step ih =>
    exact fun args typed => inside step.argument typed (Term.isLam_apps rfl) (Term.isLam_apps rfl)
      ((ih [] (wellTyped_app.1 typed.of_apps.1.1).2.1).map (Term.app _) fun _ _ => .argument)
  | @body Γ τ _ _ step ih =>
    intro args typed
    have steps := (ih [] (wellTyped_lam.1 typed.of_apps.1.1)).map (q := Anywhere (Root T) Γ) (Term.lam τ) fun _ _ => .body
    cases args with
    | nil => exact steps
    | cons a args => exact inside step.body typed (Term.isLam_apps (t := .app _ a) rfl) (Term.isLam_apps (t := .app _ a) rfl) steps

/-- A well-typed term terminates if its long form does. -/
theorem sn_of_long (headed : S.Headed) (simulates : SimulatesLong S T) (typed : WellTyped S.signature Γ s)
    (ends : SN (Anywhere (Root T) Γ) s.long) : SN (Anywhere (Root S) Γ) s := by
  refine ends.plus.of_simulation (R := fun s x => WellTyped S.signature Γ s ∧ x = s.long) ?_ ⟨typed, rfl⟩
  rintro s t _ ⟨typed, rfl⟩ step
  exact ⟨_, long_step headed simulates step typed, (Stable.atRoot.anywhere.typed step typed).1, rfl⟩

end Finis
