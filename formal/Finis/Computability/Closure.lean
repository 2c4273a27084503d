import Finis.Computability.Computable
import Finis.Pairs.Calls

/-!
# Computable instances of the parts of a rule

**Theorem** (`Computability.closure`). Let the metavariables of a term have computable values. If
each subterm that starts with a symbol is computable, given that its own subterms are, then so is
the term. Here a subterm counts as computable if it is so for all computable values of the
variables that are bound outside it.
-/

namespace Finis

variable {V : Type}

/-- Induction from the inside out. -/
theorem Term.subterms_induction {P : Context V × Term V → Prop} {Γ : Context V} {t : Term V}
    (step : ∀ x ∈ t.subterms Γ, (∀ y ∈ x.2.properSubterms x.1, P y) → P x) :
    ∀ x ∈ t.subterms Γ, P x := by
  have whole {Γ : Context V} {t : Term V}
      (ih : (∀ x ∈ t.properSubterms Γ, (∀ y ∈ x.2.properSubterms x.1, P y) → P x) →
        ∀ x ∈ t.properSubterms Γ, P x)
      (step : ∀ x ∈ t.subterms Γ, (∀ y ∈ x.2.properSubterms x.1, P y) → P x) :
      ∀ x ∈ t.subterms Γ, P x := by
    rw [Term.subterms, List.forall_mem_cons] at step ⊢
    exact ⟨step.1 (ih step.2), ih step.2⟩
  refine whole ?_ step
  clear step
  induction t generalizing Γ with
  | sym | bound => simp
  | app s t ihs iht =>
    simp only [Term.properSubterms, List.forall_mem_append]
    exact fun step => ⟨ihs step.1, whole iht step.2⟩
  | lam τ body ih => rw [Term.properSubterms]; exact whole ih
  | mvar M args ih =>
    simp only [Term.properSubterms_mvar, List.forall_mem_flatMap]
    exact fun step u mem => whole (ih u mem) (step u mem)

theorem Term.mem_properSubterms_of_mem_args {Γ : Context V} {t u : Term V} (mem : u ∈ t.args) :
    u.subterms Γ ⊆ t.properSubterms Γ := by
  intro x inside
  rw [← t.apps_head_args, Term.properSubterms_apps]
  exact List.mem_append_right _ (List.mem_flatMap.2 ⟨u, mem, inside⟩)

/-- A substitution is its first value, put in after the others. -/
theorem WellTyped.eval_tail {sig τ Δ θ} {γ : Valuation Ground} {body : Term Nat}
    (typed : WellTyped sig (τ :: Δ) body) (closed : γ.WellTyped sig []) (σ : Subst Ground) :
    (body.eval θ γ (Subst.under fun i => σ (i + 1))).subst1 (σ 0 (τ.subst θ)) = body.eval θ γ σ := by
  rw [typed.subst1_eval closed]
  refine typed.eval_congr closed ?_
  rintro (_ | i) υ found
  · cases found; rfl
  · rfl

namespace Computability

variable {S : System} {accessible : Accessibility} (C : Computability S accessible)
  {θ : Nat → Srt Ground} {γ : Valuation Ground} {Δ : Context Nat} {t : Term Nat}

/-- The instance of `t` is in `Q`, whatever computable terms the variables of `Δ` stand for. -/
def Always (Q : Term Ground → Prop) (θ : Nat → Srt Ground) (γ : Valuation Ground) (Δ : Context Nat)
    (t : Term Nat) : Prop :=
  ∀ σ, C.Subst (Δ.map (Ty.subst θ)) σ → Q (t.eval θ γ σ)

/-- The value of `M` is in `Q`, whatever computable terms its parameters stand for. -/
def Value (Q : Term Ground → Prop) (γ : Valuation Ground) (M : MetaVar Ground) : Prop :=
  ∀ args, C.Args args M.params → Q ((γ M).subst (.push args (.shift 0)))

variable {C} in
theorem Subst.eval {σ} (values : C.Subst (Δ.map (Ty.subst θ)) σ) (typed : WellTyped S.signature Δ t)
    (closed : γ.WellTyped S.signature []) : HasType S.signature [] (t.eval θ γ σ) (t.type.subst θ) :=
  typed.eval closed values.typed

/-- Computable instances for the variables of `t` make a computable substitution. -/
theorem exists_subst_eval (typed : WellTyped S.signature Δ t) (closed : γ.WellTyped S.signature [])
    {ρ : Finis.Subst Nat} {Θ outer} (ρTyped : ρ.WellTyped S.signature Δ Θ)
    (values : C.Subst (Θ.map (Ty.subst θ)) outer) (each : ∀ i τ, Δ[i]? = some τ → C ((ρ i τ).eval θ γ outer)) :
    ∃ σ, C.Subst (Δ.map (Ty.subst θ)) σ ∧ (t.subst ρ).eval θ γ outer = t.eval θ γ σ := by
  refine ⟨fun i _ => (ρ i (Δ[i]?.getD default)).eval θ γ outer, fun i υ mapped => ?_,
    typed.eval_subst closed ρTyped fun i τ found => by simp [found]⟩
  obtain ⟨τ, found, rfl⟩ : ∃ τ, Δ[i]? = some τ ∧ τ.subst θ = υ := by simpa using mapped
  simp only [found, Option.getD_some]
  exact ⟨each i τ found, by rw [(values.eval (ρTyped i τ found).1 closed).2, (ρTyped i τ found).2]⟩

/-- A term is computable if its head and its proper subterms are. -/
theorem of_parts (typed : WellTyped S.signature Δ t) (closed : γ.WellTyped S.signature [])
    (symbol : ∀ f, t.symbol? = some f → C.Symbol f) (metas : ∀ M ∈ t.metas, C.Value C γ (M.subst θ))
    (parts : ∀ x ∈ t.properSubterms Δ, C.Always C θ γ x.1 x.2) : C.Always C θ γ Δ t := by
  intro σ values
  have whole := (values.eval typed closed).1
  induction t with
  | sym f τ => rw [Term.eval] at whole ⊢; exact symbol f rfl _ whole
  | bound i τ => simpa using (values i (τ.subst θ) (by simp [wellTyped_bound.1 typed])).1
  | app s t ih _ =>
    rw [Term.metas, List.forall_mem_append] at metas
    rw [Term.properSubterms, List.forall_mem_append, List.forall_mem_cons] at parts
    rw [Term.eval] at whole ⊢
    obtain ⟨function, _, _, type⟩ := wellTyped_app.1 whole
    exact C.app (ih (wellTyped_app.1 typed).1 symbol metas.1 parts.1 function) (parts.2.1 σ values) type
  | lam τ body _ =>
    rw [Term.eval] at whole ⊢
    refine C.lam whole fun s computable type => ?_
    rw [(wellTyped_lam.1 typed).subst1_eval closed]
    exact parts (τ :: Δ, body) (by simp) _ (values.cons computable type)
  | mvar M args _ =>
    obtain ⟨inner, types⟩ := wellTyped_mvar.1 typed
    rw [Term.properSubterms_mvar, List.forall_mem_flatMap] at parts
    rw [Term.eval]
    refine metas M (by simp) _ ⟨List.forall_mem_map.2 fun u mem => ?_, ?_⟩
    · exact parts u mem (Δ, u) List.mem_cons_self σ values
    · simpa [← types] using fun u mem => (values.eval (inner u mem) closed).2

theorem closure (typed : WellTyped S.signature Δ t) (closed : γ.WellTyped S.signature [])
    (metas : ∀ M ∈ t.metas, C.Value C γ (M.subst θ))
    (calls : ∀ x ∈ t.subterms Δ, ∀ f, x.2.symbol? = some f → ¬ C.Symbol f →
      (∀ y ∈ x.2.properSubterms x.1, C.Always C θ γ y.1 y.2) → C.Always C θ γ x.1 x.2) :
    ∀ x ∈ t.subterms Δ, C.Always C θ γ x.1 x.2 := by
  refine Term.subterms_induction fun x mem parts => ?_
  by_cases symbol : ∀ f, x.2.symbol? = some f → C.Symbol f
  · exact C.of_parts (typed.of_mem_subterms (Δ := x.1) mem) closed symbol
      (fun M inside => metas M (Term.metas_of_mem_subterms (Δ := x.1) mem inside)) parts
  · simp only [Classical.not_forall] at symbol
    obtain ⟨f, isHead, unknown⟩ := symbol
    exact calls x mem f isHead unknown parts

end Computability

end Finis
