import Finis.Terms.Reduction

/-!
η-long forms, in which β-redexes stay.

**Theorem** (`absorb`). The η-expansion of a long form β-reduces to it again.
-/

namespace Finis
variable {V : Type} {sig : Signature} {Γ : Context V} {s t u v w : Term V}

/-- β-steps, below any binders. -/
def Betas (s t : Term V) : Prop := ∀ Γ, Star (Anywhere Beta Γ) s t

namespace Betas

theorem refl : Betas t t := fun _ => .refl

theorem trans (h : Betas s t) (h' : Betas t u) : Betas s u := fun Γ => (h Γ).trans (h' Γ)

theorem beta (τ) (body s : Term V) : Betas (.app (.lam τ body) s) (body.subst1 s) :=
  fun _ => .single (.root ⟨τ, body, s, rfl, rfl⟩)

theorem app (h : Betas s t) (h' : Betas u v) : Betas (.app s u) (.app t v) := fun Γ =>
  ((h Γ).map (Term.app · u) fun _ _ => .function).trans ((h' Γ).map (Term.app t) fun _ _ => .argument)

theorem lam {τ} (h : Betas s t) : Betas (.lam τ s) (.lam τ t) := fun Γ => (h (τ :: Γ)).map (Term.lam τ) fun _ _ => .body

theorem rename_succ (h : Betas s t) : Betas (s.rename (· + 1)) (t.rename (· + 1)) := fun Δ => by
  rw [Term.rename_succ, Term.rename_succ]
  refine (h []).map (Term.subst (.shift 1)) fun a b step => ?_
  generalize Subst.shift 1 = σ, ([] : Context V) = Γ at step
  induction step generalizing Δ σ with
  | root step => obtain ⟨τ, body, a, rfl, rfl⟩ := step; exact .root ⟨τ, _, _, by simp, Term.subst_subst1 ..⟩
  | function _ ih => simpa using .function (ih ..)
  | argument _ ih => simpa using .argument (ih ..)
  | body _ ih => simpa using .body (ih ..)

end Betas

/-- `x1. … xn. t x1 … xn` for the inputs of the type, with each `xi` expanded too. -/
def Ty.expand : Ty V → Term V → Term V
  | .sort _, t => t
  | .arrow input output, t => .lam input (output.expand (.app (t.rename (· + 1)) (input.expand (.bound 0 input))))

theorem Term.subst_under_rename (σ : Subst V) (t : Term V) :
    (t.rename (· + 1)).subst σ.under = (t.subst σ).rename (· + 1) := by
  rw [Term.subst_rename, Term.rename_subst]; rfl

@[simp] theorem Ty.subst_expand (τ : Ty V) (σ t) : (τ.expand t).subst σ = τ.expand (t.subst σ) := by
  induction τ generalizing σ t <;> simp [Ty.expand, Term.subst_under_rename, *]

@[simp] theorem Ty.rename_expand (τ : Ty V) (ρ t) : (τ.expand t).rename ρ = τ.expand (t.rename ρ) := by
  simp [Term.rename_eq_subst]

theorem HasType.rename_succ {τ} (h : HasType sig Γ t τ) (υ) : HasType sig (υ :: Γ) (t.rename (· + 1)) τ :=
  ⟨h.1.rename (by simp), by simp [h.2]⟩

theorem HasType.expand {τ} (h : HasType sig Γ t τ) : HasType sig Γ (τ.expand t) τ := by
  induction τ generalizing Γ t with
  | sort => exact h
  | arrow input output ihInput ihOutput =>
    simpa [HasType, Ty.expand] using
      ihOutput (HasType.app (h.rename_succ input) (ihInput (t := .bound 0 input) (by simp [HasType])))

theorem Betas.expand (τ : Ty V) (h : Betas s t) : Betas (τ.expand s) (τ.expand t) := by
  induction τ generalizing s t with
  | sort => exact h
  | arrow _ _ _ ih => exact (ih (h.rename_succ.app .refl)).lam

theorem Betas.expand_app (input output : Ty V) (t u) :
    Betas (.app ((Ty.arrow input output).expand t) u) (output.expand (.app t (input.expand u))) := by
  simpa [Ty.expand] using Betas.beta input (output.expand (.app (t.rename (· + 1)) (input.expand (.bound 0 input)))) u

theorem Betas.expand_expand (τ : Ty V) (t) : Betas (τ.expand (τ.expand t)) (τ.expand t) := by
  induction τ generalizing t with
  | sort => exact .refl
  | arrow input output ihInput ihOutput =>
    rw [Ty.expand, Ty.rename_expand]
    exact (((Betas.expand_app _ _ _ _).expand output).trans ((ihOutput _).trans ((Betas.app .refl (ihInput _)).expand _))).lam

def Term.isLam : Term V → Bool
  | .lam _ _ => true
  | _ => false

/-- The long form of `t`, given that of its parts. -/
def Term.complete (t parts : Term V) : Term V := if t.isLam then parts else t.type.expand parts

/-- The term with the long forms of its parts. A metavariable becomes a free variable. -/
def Term.longInside : Term V → Term V
  | .app s t => .app s.longInside (t.complete t.longInside)
  | .lam τ body => .lam τ (body.complete body.longInside)
  | .mvar M _ => .free M.name M.result
  | t => t

/-- The η-long form. -/
def Term.long (t : Term V) : Term V := t.complete t.longInside

@[simp] theorem Term.longInside_app (s t : Term V) : (Term.app s t).longInside = .app s.longInside t.long := rfl
@[simp] theorem Term.longInside_lam (τ) (t : Term V) : (Term.lam τ t).longInside = .lam τ t.long := rfl
@[simp] theorem Term.long_lam (τ) (t : Term V) : (Term.lam τ t).long = .lam τ t.long := rfl

theorem Term.long_of_not_lam (h : t.isLam = false) : t.long = t.type.expand t.longInside := by
  simp [Term.long, Term.complete, h]

theorem Term.long_of_lam (h : t.isLam = true) : t.long = t.longInside := by simp [Term.long, Term.complete, h]

theorem Term.long_of_sort (h : t.type.IsSort) : t.long = t.longInside := by
  obtain ⟨_, type⟩ := Ty.isSort_iff.1 h
  simp [Term.long, Term.complete, type, Ty.expand]

@[simp] theorem Term.longInside_apps (t : Term V) (args) :
    (t.apps args).longInside = t.longInside.apps (args.map Term.long) := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

theorem Term.long_rename (ρ) (t : Term V) :
    (t.rename ρ).longInside = t.longInside.rename ρ ∧ (t.rename ρ).long = t.long.rename ρ := by
  have whole {t : Term V} {ρ} (h : (t.rename ρ).longInside = t.longInside.rename ρ) :
      (t.rename ρ).longInside = t.longInside.rename ρ ∧ (t.rename ρ).long = t.long.rename ρ := by
    have : (t.rename ρ).isLam = t.isLam := by cases t <;> simp [Term.isLam]
    refine ⟨h, ?_⟩
    simp only [Term.long, Term.complete, this, h, Term.type_rename]
    split <;> simp
  induction t generalizing ρ with
  | app _ _ ihs iht => exact whole (by simp [ihs, iht])
  | lam _ _ ih => exact whole (by simp [ih])
  | _ => exact whole (by simp [Term.longInside])

theorem WellTyped.long (typed : WellTyped sig Γ t) : HasType sig Γ t.long t.type := by
  have whole {Γ} {t : Term V} (h : HasType sig Γ t.longInside t.type) : HasType sig Γ t.long t.type := by
    rw [Term.long, Term.complete]; split
    · exact h
    · exact h.expand
  refine whole ?_
  induction typed with
  | sym θ h => exact ⟨.sym θ h, rfl⟩
  | bound h => exact ⟨.bound h, rfl⟩
  | app _ _ type ihs iht => rw [Term.type_app type]; exact HasType.app (type ▸ ihs) (whole iht)
  | lam _ ih => simpa [HasType] using whole ih
  | mvar => exact hasType_free _ _

/-- The long form of a function that is no abstraction is that of its η-expansion. -/
theorem Term.long_eta {input output} (noLam : t.isLam = false) (type : t.type = .arrow input output) :
    t.long = .lam input (Term.app (t.rename (· + 1)) (.bound 0 input)).long := by
  rw [Term.long_of_not_lam noLam, Term.long_of_not_lam rfl, type, Term.type_app (by simpa using type)]
  simp [Ty.expand, Term.long_rename]
  rfl

/-- `v` β-reduces to the long form of `t`, or to that of its parts. -/
def NearlyLong (v t : Term V) : Prop := Betas v t.longInside ∨ Betas v t.long

/-- The η-expansion of the long form β-reduces to it. -/
def Absorbs (t : Term V) : Prop := Betas (t.type.expand t.long) t.long

theorem NearlyLong.expand (h : NearlyLong v t) (absorbs : Absorbs t) : Betas (t.type.expand v) t.long := by
  rcases h with h | h
  · cases isLam : t.isLam
    · rw [Term.long_of_not_lam isLam]; exact h.expand _
    · rw [← Term.long_of_lam isLam] at h; exact (h.expand _).trans absorbs
  · exact (h.expand _).trans absorbs

theorem NearlyLong.app {output} (function : NearlyLong v s) (argument : Betas w u.long) (absorbs : Absorbs u)
    (type : s.type = .arrow u.type output) : NearlyLong (.app v w) (.app s u) := by
  rcases function with h | h
  · exact .inl (h.app argument)
  · cases isLam : s.isLam
    · rw [Term.long_of_not_lam isLam, type] at h
      refine .inr ((h.app argument).trans ((Betas.expand_app _ _ _ _).trans ?_))
      rw [Term.long_of_not_lam (t := .app s u) rfl, Term.type_app type]
      exact (Betas.app .refl absorbs).expand _
    · exact .inl ((Term.long_of_lam isLam ▸ h).app argument)

/-- `σ` leaves each variable as it is, or η-expands it. -/
private def Expands (Γ : Context V) (σ : Subst V) : Prop :=
  ∀ i τ, Γ[i]? = some τ → σ i τ = .bound i τ ∨ σ i τ = τ.expand (.bound i τ)

private theorem absorbs_and_cleans (typed : WellTyped sig Γ t) :
    Absorbs t ∧ ∀ σ, Expands Γ σ → NearlyLong (t.longInside.subst σ) t := by
  have simple {t : Term V} (noLam : t.isLam = false) : Absorbs t := by
    rw [Absorbs, Term.long_of_not_lam noLam]; exact .expand_expand _ _
  have whole {t : Term V} {σ} (absorbs : Absorbs t) (h : NearlyLong (t.longInside.subst σ) t) :
      Betas (t.long.subst σ) t.long := by
    cases isLam : t.isLam
    · have := h.expand absorbs
      rwa [← Ty.subst_expand, ← Term.long_of_not_lam isLam] at this
    · rw [NearlyLong, ← Term.long_of_lam isLam, or_self] at h; exact h
  induction typed with
  | sym | mvar => exact ⟨simple rfl, fun _ _ => .inl (by simpa [Term.longInside] using .refl)⟩
  | bound found =>
    refine ⟨simple rfl, fun σ h => (h _ _ found).imp ?_ ?_⟩ <;> intro same <;>
      simp only [Term.longInside, Term.subst, same] <;> exact .refl
  | app _ _ type ihs iht =>
    exact ⟨simple rfl, fun σ h => by simpa using (ihs.2 σ h).app (whole iht.1 (iht.2 σ h)) iht.1 type⟩
  | @lam Γ τ body _ ih =>
    refine ⟨?_, fun σ h => .inl ?_⟩
    · rw [Absorbs, Term.long_lam, Term.type_lam, Ty.expand, Term.rename]
      refine (((Betas.beta _ _ _).trans ?_).expand _ |>.trans ih.1).lam
      rw [Term.subst1, Term.subst_rename]
      exact whole ih.1 <| ih.2 _ fun
        | 0, _, found => by cases found; exact .inr rfl
        | _ + 1, _, _ => .inl rfl
    · rw [Term.longInside_lam, Term.subst]
      exact Betas.lam <| whole ih.1 <| ih.2 _ fun
        | 0, _, _ => .inl rfl
        | i + 1, υ, found => (h i υ found).imp (by simp +contextual) (by simp +contextual)

theorem absorb (typed : WellTyped sig Γ t) : Absorbs t := (absorbs_and_cleans typed).1

/-- The long form of an η-expansion β-reduces to that of the term. -/
theorem Betas.long_eta {input output} (typed : HasType sig Γ t (.arrow input output)) :
    Betas (.lam input (Term.app (t.rename (· + 1)) (.bound 0 input)).long) t.long := by
  cases isLam : t.isLam
  · rw [← Term.long_eta isLam typed.2]; exact .refl
  · have := absorb typed.1
    rw [Absorbs, typed.2, Ty.expand] at this
    rw [Term.long_of_not_lam rfl, Term.type_app (by simpa using typed.2), Term.longInside_app,
      (Term.long_rename _ t).1, ← Term.long_of_lam isLam]
    exact this

end Finis
