import Finis.Terms.Spine

/-! Typing is kept by each kind of substitution. -/

namespace Finis
variable {V W : Type} {sig : Signature} {Γ Δ : Context V}

/-- `t` is well typed, and has the type `τ`. -/
abbrev HasType (sig : Signature) (Γ : Context V) (t : Term V) (τ : Ty V) : Prop :=
  WellTyped sig Γ t ∧ t.type = τ

@[simp] theorem Term.type_sym (f) (τ : Ty V) : (Term.sym f τ).type = τ := rfl
@[simp] theorem Term.type_bound (i) (τ : Ty V) : (Term.bound i τ).type = τ := rfl
@[simp] theorem Term.type_lam (τ : Ty V) (body) : (Term.lam τ body).type = .arrow τ body.type := rfl
@[simp] theorem Term.type_mvar (M : MetaVar V) (args) : (Term.mvar M args).type = M.result := rfl

theorem Term.type_app {s t : Term V} {σ τ} (h : s.type = .arrow σ τ) : (Term.app s t).type = τ := by
  simp [Term.type, h]

theorem Term.type_app_congr {s s' : Term V} (h : s.type = s'.type) (t t') :
    (Term.app s t).type = (Term.app s' t').type := by
  simp [Term.type, h]

@[simp] theorem Term.type_substTypes (θ : V → Srt W) (t : Term V) :
    (t.substTypes θ).type = t.type.subst θ := by
  induction t with
  | app s t ih _ => simp only [Term.substTypes, Term.type, ih]; cases s.type <;> simp
  | _ => simp [*]

@[simp] theorem Term.type_rename (ρ) (t : Term V) : (t.rename ρ).type = t.type := by
  induction t generalizing ρ <;> simp [*, Term.type]

theorem wellTyped_sym {f} {τ : Ty V} :
    WellTyped sig Γ (.sym f τ) ↔ ∃ d θ, sig.lookup f = some d ∧ τ = d.type.subst θ :=
  ⟨fun | .sym θ h => ⟨_, θ, h, rfl⟩, by rintro ⟨d, θ, h, rfl⟩; exact .sym θ h⟩

@[simp] theorem wellTyped_bound {i} {τ : Ty V} : WellTyped sig Γ (.bound i τ) ↔ Γ[i]? = some τ :=
  ⟨fun | .bound h => h, .bound⟩

theorem wellTyped_app {s t : Term V} : WellTyped sig Γ (.app s t) ↔
    WellTyped sig Γ s ∧ WellTyped sig Γ t ∧ ∃ τ, s.type = .arrow t.type τ :=
  ⟨fun | .app hs ht h => ⟨hs, ht, _, h⟩, fun ⟨hs, ht, _, h⟩ => .app hs ht h⟩

@[simp] theorem wellTyped_lam {τ} {body : Term V} :
    WellTyped sig Γ (.lam τ body) ↔ WellTyped sig (τ :: Γ) body :=
  ⟨fun | .lam h => h, .lam⟩

@[simp] theorem wellTyped_mvar {M} {args : List (Term V)} : WellTyped sig Γ (.mvar M args) ↔
    (∀ arg ∈ args, WellTyped sig Γ arg) ∧ args.map Term.type = M.params :=
  ⟨fun | .mvar h types => ⟨h, types⟩, fun ⟨h, types⟩ => .mvar h types⟩

theorem HasType.app {s t : Term V} {σ τ} (hs : HasType sig Γ s (.arrow σ τ)) (ht : HasType sig Γ t σ) :
    HasType sig Γ (.app s t) τ :=
  ⟨.app hs.1 ht.1 (ht.2 ▸ hs.2), Term.type_app hs.2⟩

theorem hasType_free (name) (τ : Ty V) : HasType sig Γ (.free name τ) τ := by simp [HasType]

theorem hasType_apps {t : Term V} {args τ} : HasType sig Γ (t.apps args) τ ↔
    HasType sig Γ t (.arrows (args.map Term.type) τ) ∧ ∀ arg ∈ args, WellTyped sig Γ arg := by
  induction args generalizing t with
  | nil => simp
  | cons arg rest ih =>
    rw [Term.apps_cons, ih, List.forall_mem_cons]
    constructor
    · rintro ⟨⟨typed, type⟩, others⟩
      obtain ⟨ht, harg, output, h⟩ := wellTyped_app.1 typed
      rw [Term.type_app h] at type
      exact ⟨⟨ht, by simp [h, type]⟩, harg, others⟩
    · rintro ⟨ht, harg, others⟩
      exact ⟨HasType.app ht ⟨harg, rfl⟩, others⟩

theorem WellTyped.of_apps {t : Term V} {args} (h : WellTyped sig Γ (t.apps args)) :
    HasType sig Γ t (.arrows (args.map Term.type) (t.apps args).type) ∧
      ∀ arg ∈ args, WellTyped sig Γ arg :=
  hasType_apps.1 ⟨h, rfl⟩

theorem WellTyped.arg {t arg : Term V} (h : WellTyped sig Γ t) (mem : arg ∈ t.args) :
    WellTyped sig Γ arg := by
  rw [← t.apps_head_args] at h
  exact h.of_apps.2 arg mem

theorem WellTyped.rename {t : Term V} (h : WellTyped sig Γ t) {ρ : Nat → Nat}
    (hρ : ∀ i τ, Γ[i]? = some τ → Δ[ρ i]? = some τ) : WellTyped sig Δ (t.rename ρ) := by
  induction h generalizing Δ ρ with
  | sym θ h => simpa using .sym θ h
  | bound h => simpa using hρ _ _ h
  | app _ _ h ihs iht => simpa using .app (ihs hρ) (iht hρ) (by simpa using h)
  | lam _ ih =>
    rw [Term.rename, wellTyped_lam]
    exact ih fun i τ => by cases i with
      | zero => simp
      | succ i => simpa using hρ i τ
  | mvar _ types ih => simpa [Function.comp_def, types] using fun a h => ih a h hρ

/-- `σ` gives each variable of `Γ` a term of its type in `Δ`. -/
def Subst.WellTyped (σ : Subst V) (sig : Signature) (Γ Δ : Context V) : Prop :=
  ∀ i τ, Γ[i]? = some τ → HasType sig Δ (σ i τ) τ

namespace Subst.WellTyped
variable {σ : Subst V}

theorem nil (σ : Subst V) : σ.WellTyped sig [] Δ := by simp [Subst.WellTyped]

theorem id : (Subst.shift 0).WellTyped sig Γ Γ := by simp [Subst.WellTyped, HasType]

theorem shift (Δ : Context V) : (Subst.shift Δ.length).WellTyped sig Γ (Δ ++ Γ) := by
  intro i τ h
  simpa [HasType, List.getElem?_append_right] using h

theorem under (h : σ.WellTyped sig Γ Δ) (τ : Ty V) : σ.under.WellTyped sig (τ :: Γ) (τ :: Δ)
  | 0, υ, found => by simpa [HasType] using found
  | i + 1, υ, found =>
    have ⟨typed, type⟩ := h i υ found
    ⟨typed.rename (by simp), by simpa using type⟩

theorem underN (h : σ.WellTyped sig Γ Δ) (Θ : Context V) :
    (σ.underN Θ.length).WellTyped sig (Θ ++ Γ) (Θ ++ Δ) := by
  induction Θ with
  | nil => exact h
  | cons τ Θ ih => exact ih.under τ

theorem cons (h : σ.WellTyped sig Γ Δ) {s τ} (hs : HasType sig Δ s τ) :
    (σ.cons s).WellTyped sig (τ :: Γ) Δ
  | 0, υ, found => by cases found; exact hs
  | i + 1, υ, found => h i υ found

theorem push (h : σ.WellTyped sig Γ Δ) {args : List (Term V)}
    (typed : ∀ arg ∈ args, Finis.WellTyped sig Δ arg) :
    (σ.push args).WellTyped sig ((args.map Term.type).reverse ++ Γ) Δ := by
  induction args generalizing σ Γ with
  | nil => exact h
  | cons s rest ih =>
    rw [List.forall_mem_cons] at typed
    simpa using ih (h.cons ⟨typed.1, rfl⟩) typed.2

end Subst.WellTyped

theorem map_type_eq {args : List (Term V)} {f : Term V → Term V}
    (h : ∀ arg ∈ args, (f arg).type = arg.type) : (args.map f).map Term.type = args.map Term.type := by
  simpa using h

theorem WellTyped.subst {t : Term V} (h : WellTyped sig Γ t) {σ : Subst V}
    (hσ : σ.WellTyped sig Γ Δ) : HasType sig Δ (t.subst σ) t.type := by
  induction h generalizing Δ σ with
  | sym θ h => simpa [HasType] using .sym θ h
  | bound h => simpa using hσ _ _ h
  | app _ _ h ihs iht => rw [Term.subst, Term.type_app h]; exact HasType.app (h ▸ ihs hσ) (iht hσ)
  | lam _ ih => simpa [HasType] using ih (hσ.under _)
  | mvar _ types ih =>
    rw [Term.subst]
    refine ⟨.mvar (by simpa using fun a h => (ih a h hσ).1) ?_, rfl⟩
    rw [map_type_eq fun a h => (ih a h hσ).2, types]

theorem HasType.subst {t : Term V} {τ} (h : HasType sig Γ t τ) {σ : Subst V}
    (hσ : σ.WellTyped sig Γ Δ) : HasType sig Δ (t.subst σ) τ :=
  h.2 ▸ h.1.subst hσ

theorem Subst.WellTyped.andThen {σ σ' : Subst V} {Θ} (h : σ.WellTyped sig Γ Δ)
    (h' : σ'.WellTyped sig Δ Θ) : (σ.andThen σ').WellTyped sig Γ Θ :=
  fun i τ found => (h i τ found).subst h'

/-- Only the variables of its context matter to a well-typed term. -/
theorem WellTyped.subst_congr {t : Term V} (h : WellTyped sig Γ t) {σ σ' : Subst V}
    (same : ∀ i τ, Γ[i]? = some τ → σ i τ = σ' i τ) : t.subst σ = t.subst σ' := by
  induction h generalizing σ σ' with
  | sym => simp
  | bound h => simpa using same _ _ h
  | app _ _ _ ihs iht => simp [ihs same, iht same]
  | lam _ ih =>
    simp only [Term.subst, Term.lam.injEq, true_and]
    exact ih fun i τ => by cases i with
      | zero => simp
      | succ i => exact fun found => by simp [same i τ found]
  | mvar _ _ ih => simpa using fun a h => ih a h same

theorem WellTyped.subst_closed {t : Term V} (h : WellTyped sig [] t) (σ : Subst V) : t.subst σ = t := by
  rw [h.subst_congr (σ' := .shift 0) (by simp), Term.subst_id]

theorem WellTyped.rename_closed {t : Term V} (h : WellTyped sig [] t) (ρ) : t.rename ρ = t := by
  rw [Term.rename_eq_subst, h.subst_closed]

/-- More binders may stand outside. -/
theorem WellTyped.weaken {t : Term V} (h : WellTyped sig Γ t) (Δ : Context V) :
    WellTyped sig (Γ ++ Δ) t := by
  have typed : (Subst.shift 0).WellTyped sig Γ (Γ ++ Δ) := fun i τ found => by
    have := (List.getElem?_eq_some_iff.1 found).1
    simpa [HasType, List.getElem?_append_left this] using found
  simpa using (h.subst typed).1

theorem WellTyped.substTypes {t : Term V} (h : WellTyped sig Γ t) (θ : V → Srt W) :
    WellTyped sig (Γ.map (Ty.subst θ)) (t.substTypes θ) := by
  induction h with
  | sym η h => rw [Term.substTypes, Ty.subst_subst]; exact .sym _ h
  | bound h => simp [h]
  | @app _ _ _ output _ _ h ihs iht =>
    rw [Term.substTypes]; exact .app (output := output.subst θ) ihs iht (by simp [h])
  | lam _ ih => simpa using ih
  | mvar _ types ih => simpa [← types] using ih

theorem Rule.WellTyped.substTypes {rule : Rule V} (h : rule.WellTyped sig) (θ : V → Srt W) :
    (rule.substTypes θ).WellTyped sig :=
  ⟨h.1.substTypes θ, h.2.1.substTypes θ, by simp [Rule.substTypes, h.2.2]⟩

/-- Filling in values keeps the type. `Δ` are the binders of the term, `Γ` those of the values. -/
theorem WellTyped.fill {t : Term V} (h : WellTyped sig Δ t) {γ : Valuation V}
    (hγ : γ.WellTyped sig Γ) : HasType sig (Δ ++ Γ) (t.fill γ Δ.length) t.type := by
  induction h with
  | sym θ h => simpa [HasType] using .sym θ h
  | bound h => rw [Term.fill]; exact ⟨(WellTyped.bound h).weaken Γ, rfl⟩
  | app _ _ h ihs iht => rw [Term.fill, Term.type_app h]; exact HasType.app (h ▸ ihs) iht
  | lam _ ih => simpa [HasType] using ih
  | @mvar Δ M args _ types ih =>
    rw [Term.fill]
    refine HasType.subst (hγ M) ?_
    rw [← types, ← map_type_eq fun a h => (ih a h).2]
    exact (Subst.WellTyped.shift Δ).push (by simpa using fun a h => (ih a h).1)

theorem Instance.lhs_typed {S : System} (i : Instance S Γ) :
    HasType S.signature Γ i.lhs (i.rule.lhs.type.subst i.types) := by
  simpa [Rule.substTypes, Instance.lhs] using i.ruleTyped.1.fill i.valuesTyped

theorem Instance.rhs_typed {S : System} (i : Instance S Γ) : HasType S.signature Γ i.rhs i.lhs.type := by
  have := i.ruleTyped.2.1.fill i.valuesTyped
  rw [← i.ruleTyped.2.2] at this
  simpa [Rule.substTypes, Instance.rhs, i.lhs_typed.2] using this

end Finis
