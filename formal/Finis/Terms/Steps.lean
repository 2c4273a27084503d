import Finis.Terms.Fill
import Finis.Terms.Star

/-!
Steps keep types, and survive each kind of substitution.

`Everywhere` is the specification's `Anywhere` with steps in a metavariable's arguments too. On the
terms that are rewritten the two agree. Termination proofs use the larger one, for then a step in a
value shows in every term that the value is put in.
-/

namespace Finis
variable {V W : Type} {sig : Signature} {S : System} {Γ Δ : Context V} {root root' : Steps V}
  {s t u : Term V}

inductive Everywhere (root : Steps V) : Steps V where
  | root {Γ : Context V} {s t : Term V} : root Γ s t → Everywhere root Γ s t
  | function {Γ : Context V} {s s' t : Term V} :
      Everywhere root Γ s s' → Everywhere root Γ (.app s t) (.app s' t)
  | argument {Γ : Context V} {s t t' : Term V} :
      Everywhere root Γ t t' → Everywhere root Γ (.app s t) (.app s t')
  | body {Γ : Context V} {τ : Ty V} {t t' : Term V} :
      Everywhere root (τ :: Γ) t t' → Everywhere root Γ (.lam τ t) (.lam τ t')
  | inner {Γ : Context V} {M before after} {t t' : Term V} : Everywhere root Γ t t' →
      Everywhere root Γ (.mvar M (before ++ t :: after)) (.mvar M (before ++ t' :: after))

theorem Anywhere.mono (sub : ∀ Γ s t, root Γ s t → root' Γ s t) (h : Anywhere root Γ s t) :
    Anywhere root' Γ s t := by
  induction h with
  | root h => exact .root (sub _ _ _ h)
  | function _ ih => exact .function ih
  | argument _ ih => exact .argument ih
  | body _ ih => exact .body ih

theorem Everywhere.mono (sub : ∀ Γ s t, root Γ s t → root' Γ s t) (h : Everywhere root Γ s t) :
    Everywhere root' Γ s t := by
  induction h with
  | root h => exact .root (sub _ _ _ h)
  | function _ ih => exact .function ih
  | argument _ ih => exact .argument ih
  | body _ ih => exact .body ih
  | inner _ ih => exact .inner ih

theorem Anywhere.everywhere (h : Anywhere root Γ s t) : Everywhere root Γ s t := by
  induction h with
  | root h => exact .root h
  | function _ ih => exact .function ih
  | argument _ ih => exact .argument ih
  | body _ ih => exact .body ih

/-- Steps that keep types and survive the substitution of bound variables. -/
structure Stable (sig : Signature) (root : Steps V) : Prop where
  typed {Γ : Context V} {s t : Term V} : root Γ s t → WellTyped sig Γ s → HasType sig Γ t s.type
  subst {Γ Δ : Context V} {s t : Term V} {σ : Subst V} :
    root Γ s t → σ.WellTyped sig Γ Δ → root Δ (s.subst σ) (t.subst σ)

theorem Stable.beta : Stable sig (Beta (V := V)) where
  typed := by
    rintro Γ _ _ ⟨τ, body, s, rfl, rfl⟩ typed
    obtain ⟨function, argument, output, type⟩ := wellTyped_app.1 typed
    rw [Term.type_app type]
    simp only [Term.type_lam, Ty.arrow.injEq] at type
    exact type.2 ▸ (wellTyped_lam.1 function).subst (Subst.WellTyped.id.cons ⟨argument, type.1.symm⟩)
  subst := by
    rintro Γ Δ _ _ σ ⟨τ, body, s, rfl, rfl⟩ _
    exact ⟨τ, _, _, by simp, Term.subst_subst1 body s σ⟩

/-- The same instance, with `σ` applied to its values. -/
def Instance.subst (i : Instance S Γ) {σ : Subst V} (hσ : σ.WellTyped S.signature Γ Δ) : Instance S Δ :=
  { i with values := i.values.subst σ, valuesTyped := i.valuesTyped.subst hσ }

theorem Instance.subst_lhs (i : Instance S Γ) {σ : Subst V} (hσ : σ.WellTyped S.signature Γ Δ) :
    i.lhs.subst σ = (i.subst hσ).lhs := i.ruleTyped.1.subst_fill i.values σ

theorem Instance.subst_rhs (i : Instance S Γ) {σ : Subst V} (hσ : σ.WellTyped S.signature Γ Δ) :
    i.rhs.subst σ = (i.subst hσ).rhs := i.ruleTyped.2.1.subst_fill i.values σ

theorem Stable.byRule : Stable S.signature (ByRule (V := V) S) where
  typed := by rintro Γ _ _ ⟨i, rfl, rfl⟩ _; exact i.rhs_typed
  subst := by rintro Γ Δ _ _ σ ⟨i, rfl, rfl⟩ hσ; exact ⟨i.subst hσ, i.subst_lhs hσ, i.subst_rhs hσ⟩

theorem Stable.or (h : Stable sig root) (h' : Stable sig root') :
    Stable sig fun Γ s t => root Γ s t ∨ root' Γ s t where
  typed step := step.elim h.typed h'.typed
  subst step hσ := step.imp (h.subst · hσ) (h'.subst · hσ)

theorem Stable.everywhere (stable : Stable sig root) : Stable sig (Everywhere root) where
  typed step := by
    induction step with
    | root h => exact stable.typed h
    | function _ ih =>
      intro typed
      obtain ⟨hs, ht, output, type⟩ := wellTyped_app.1 typed
      rw [Term.type_app type]
      exact HasType.app (type ▸ ih hs) ⟨ht, rfl⟩
    | argument _ ih =>
      intro typed
      obtain ⟨hs, ht, output, type⟩ := wellTyped_app.1 typed
      rw [Term.type_app type]
      exact HasType.app ⟨hs, type⟩ (ih ht)
    | body _ ih => simpa [HasType] using ih
    | inner _ ih =>
      simp only [HasType, wellTyped_mvar, List.forall_mem_append, List.forall_mem_cons]
      rintro ⟨⟨before, here, after⟩, types⟩
      exact ⟨⟨⟨before, (ih here).1, after⟩, by simpa [(ih here).2] using types⟩, rfl⟩
  subst {Γ Δ s t σ} step hσ := by
    induction step generalizing Δ σ with
    | root h => exact .root (stable.subst h hσ)
    | function _ ih => simpa using .function (ih hσ)
    | argument _ ih => simpa using .argument (ih hσ)
    | body _ ih => simpa using .body (ih (hσ.under _))
    | inner _ ih => simpa using .inner (ih hσ)

theorem Stable.anywhere (stable : Stable sig root) : Stable sig (Anywhere root) where
  typed step := stable.everywhere.typed step.everywhere
  subst {Γ Δ s t σ} step hσ := by
    induction step generalizing Δ σ with
    | root h => exact .root (stable.subst h hσ)
    | function _ ih => simpa using .function (ih hσ)
    | argument _ ih => simpa using .argument (ih hσ)
    | body _ ih => simpa using .body (ih (hσ.under _))

theorem Stable.star (stable : Stable sig root) : Stable sig fun Γ => Star (root Γ) where
  typed {Γ s _} steps typed :=
    steps.keeps (P := fun u => HasType sig Γ u s.type)
      (fun _ _ h step => h.2 ▸ stable.typed step h.1) ⟨typed, rfl⟩
  subst steps hσ := steps.map _ fun _ _ step => stable.subst step hσ

theorem Stable.rename_succ (stable : Stable sig root) (step : root Γ s t) (τ : Ty V) :
    root (τ :: Γ) (s.rename (· + 1)) (t.rename (· + 1)) := by
  rw [Term.rename_succ, Term.rename_succ]
  exact stable.subst step (Subst.WellTyped.shift [τ])

/-! ## Sequences of steps in the parts of a term -/

theorem Everywhere.star_app {s' t'} (hs : Star (Everywhere root Γ) s s') (ht : Star (Everywhere root Γ) t t') :
    Star (Everywhere root Γ) (.app s t) (.app s' t') :=
  (hs.map (Term.app · t) fun _ _ => .function).trans (ht.map (Term.app s') fun _ _ => .argument)

theorem Everywhere.star_lam {τ} (h : Star (Everywhere root (τ :: Γ)) s t) :
    Star (Everywhere root Γ) (.lam τ s) (.lam τ t) := h.map (Term.lam τ) fun _ _ => .body

theorem Everywhere.apps (h : Everywhere root Γ s t) (args) :
    Everywhere root Γ (s.apps args) (t.apps args) := by
  induction args generalizing s t with
  | nil => exact h
  | cons arg rest ih => exact ih (.function h)

theorem Anywhere.apps (h : Anywhere root Γ s t) (args) : Anywhere root Γ (s.apps args) (t.apps args) := by
  induction args generalizing s t with
  | nil => exact h
  | cons arg rest ih => exact ih (.function h)

theorem Everywhere.inArgs {xs ys} (h : InList (Everywhere root Γ) xs ys) (s : Term V) :
    Everywhere root Γ (s.apps xs) (s.apps ys) := by
  induction h generalizing s with
  | here step => exact (Everywhere.argument step).apps _
  | there _ ih => exact ih _

theorem Everywhere.inMeta {xs ys} (h : InList (Everywhere root Γ) xs ys) (M : MetaVar V) :
    Everywhere root Γ (.mvar M xs) (.mvar M ys) := by
  obtain ⟨before, a, b, after, rfl, rfl, step⟩ := InList.iff_split.1 h
  exact .inner step

theorem Everywhere.star_apps {xs ys} (head : Star (Everywhere root Γ) s t)
    (args : Pointwise (Star (Everywhere root Γ)) xs ys) : Star (Everywhere root Γ) (s.apps xs) (t.apps ys) := by
  induction args generalizing s t with
  | nil => exact head
  | cons first _ ih => exact ih (Everywhere.star_app head first)

/-- Steps in the substituted terms. -/
theorem Stable.star_subst (stable : Stable sig root) (t : Term V) {σ σ' : Subst V}
    (steps : ∀ i τ, Star (Everywhere root Δ) (σ i τ) (σ' i τ)) :
    Star (Everywhere root Δ) (t.subst σ) (t.subst σ') := by
  induction t generalizing Δ σ σ' with
  | sym => simpa using .refl
  | bound i τ => simpa using steps i τ
  | app s t ihs iht => simpa using Everywhere.star_app (ihs steps) (iht steps)
  | lam τ body ih =>
    rw [Term.subst, Term.subst]
    exact Everywhere.star_lam <| ih fun
      | 0, _ => .refl
      | i + 1, υ => stable.everywhere.star.rename_succ (steps i υ) τ
  | mvar M args ih =>
    rw [Term.subst, Term.subst]
    exact (star_inList_iff.2 (Pointwise.of_map fun a h => ih a h steps)).map (Term.mvar M)
      fun _ _ step => .inMeta step M

theorem Subst.push_related {R : Term V → Term V → Prop} {xs ys} (args : Pointwise R xs ys)
    {σ σ' : Subst V} (h : ∀ i τ, R (σ i τ) (σ' i τ)) : ∀ i τ, R (σ.push xs i τ) (σ'.push ys i τ) := by
  induction args generalizing σ σ' with
  | nil => exact h
  | cons first _ ih => exact ih fun | 0, _ => first | i + 1, τ => h i τ

/-- Steps in the values. -/
theorem Stable.star_fill (stable : Stable sig root) (typed : WellTyped sig Δ t) {γ δ : Valuation V}
    (hγ : γ.WellTyped sig Γ) (steps : ∀ M, Star (Everywhere root (M.params.reverse ++ Γ)) (γ M) (δ M)) :
    Star (Everywhere root (Δ ++ Γ)) (t.fill γ Δ.length) (t.fill δ Δ.length) := by
  induction typed with
  | sym | bound => simpa using .refl
  | app _ _ _ ihs iht => simpa using Everywhere.star_app ihs iht
  | lam _ ih => simpa using Everywhere.star_lam ih
  | @mvar Δ M args typed types ih =>
    rw [Term.fill, Term.fill]
    refine (stable.everywhere.star.subst (steps M) ?_).trans
      (stable.star_subst _ (Subst.push_related (Pointwise.of_map ih) fun _ _ => .refl))
    rw [← types, ← map_type_eq fun a h => ((typed a h).fill hγ).2]
    exact (Subst.WellTyped.shift Δ).push (by simpa using fun a h => ((typed a h).fill hγ).1)

/-! ## Steps between terms with metavariables or type variables hold at every instance -/

theorem Beta.fill (step : Beta Γ s t) (δ : Valuation V) (d : Nat) : Beta Δ (s.fill δ d) (t.fill δ d) := by
  obtain ⟨τ, body, s, rfl, rfl⟩ := step
  exact ⟨τ, _, _, by simp, Term.fill_subst1 δ d body s⟩

theorem ByRule.fill (step : ByRule S Γ s t) {δ : Valuation V} (hδ : δ.WellTyped S.signature Δ) :
    ByRule S (Γ ++ Δ) (s.fill δ Γ.length) (t.fill δ Γ.length) := by
  obtain ⟨i, rfl, rfl⟩ := step
  refine ⟨{ i with values := i.values.andThen δ Γ.length, valuesTyped := i.valuesTyped.andThen hδ }, ?_, ?_⟩
  · simpa [Instance.lhs, Rule.substTypes] using i.ruleTyped.1.fill_fill i.values δ 0 Γ.length
  · simpa [Instance.rhs, Rule.substTypes] using i.ruleTyped.2.1.fill_fill i.values δ 0 Γ.length

theorem Anywhere.fill {δ : Valuation V}
    (atRoot : ∀ Γ s t, root Γ s t → root' (Γ ++ Δ) (s.fill δ Γ.length) (t.fill δ Γ.length))
    (step : Anywhere root Γ s t) : Anywhere root' (Γ ++ Δ) (s.fill δ Γ.length) (t.fill δ Γ.length) := by
  induction step with
  | root h => exact .root (atRoot _ _ _ h)
  | function _ ih => simpa using .function ih
  | argument _ ih => simpa using .argument ih
  | body _ ih => simpa using .body ih

theorem Beta.substTypes (step : Beta Γ s t) (θ : V → Srt W) {Δ : Context W} :
    Beta Δ (s.substTypes θ) (t.substTypes θ) := by
  obtain ⟨τ, body, s, rfl, rfl⟩ := step
  exact ⟨τ.subst θ, _, _, by simp, Term.substTypes_subst1 θ body s⟩

/-- In each rule, a metavariable's name tells its type. -/
def System.Coherent (S : System) : Prop := ∀ rule ∈ S.rules, Finis.Coherent (rule.lhs.metas ++ rule.rhs.metas)

instance (S : System) : Decidable S.Coherent := by unfold System.Coherent; infer_instance

theorem ByRule.substTypes (coherent : S.Coherent) (step : ByRule S Γ s t) (θ : V → Srt W) :
    ByRule S (Γ.map (Ty.subst θ)) (s.substTypes θ) (t.substTypes θ) := by
  obtain ⟨i, rfl, rfl⟩ := step
  obtain ⟨δ, typed, same⟩ := ((coherent _ i.isRule).subst i.types).exists_valuation
    (sig := S.signature) (Γ := Γ.map (Ty.subst θ)) θ (fun M => (i.values M).substTypes θ) fun M _ =>
      ⟨by simpa using (i.valuesTyped M).1.substTypes θ, by simp [(i.valuesTyped M).2]⟩
  rw [List.map_append, ← Term.metas_substTypes, ← Term.metas_substTypes, List.forall_mem_append] at same
  refine ⟨⟨i.rule, fun a => (i.types a).subst θ, δ, i.isRule, ?_, typed⟩, ?_, ?_⟩
  · simpa [Rule.substTypes_substTypes] using i.ruleTyped.substTypes θ
  · simp [Instance.lhs, Term.substTypes_fill same.1, Term.substTypes_substTypes]
  · simp [Instance.rhs, Term.substTypes_fill same.2, Term.substTypes_substTypes]

theorem Anywhere.substTypes {θ : V → Srt W} {root' : Steps W}
    (atRoot : ∀ Γ s t, root Γ s t → root' (Γ.map (Ty.subst θ)) (s.substTypes θ) (t.substTypes θ))
    (step : Anywhere root Γ s t) :
    Anywhere root' (Γ.map (Ty.subst θ)) (s.substTypes θ) (t.substTypes θ) := by
  induction step with
  | root h => exact .root (atRoot _ _ _ h)
  | function _ ih => simpa using .function ih
  | argument _ ih => simpa using .argument ih
  | body _ ih => simpa using .body ih

end Finis
