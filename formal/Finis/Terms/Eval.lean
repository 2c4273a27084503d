import Finis.Terms.Reduction

/-! The ground instances of the parts of a rule, for values without variables from outside. -/

namespace Finis
variable {sig : Signature} {θ : Nat → Srt Ground} {γ δ : Valuation Ground} {Γ : Context Ground}
  {Δ : Context Nat} {t : Term Nat}

/-- The instance of `t` with `θ` for its type variables, `γ` for its metavariables, and `σ` for the
variables that are bound outside it. -/
@[simp] def Term.eval (θ : Nat → Srt Ground) (γ : Valuation Ground) (σ : Subst Ground) :
    Term Nat → Term Ground
  | .sym f τ => .sym f (τ.subst θ)
  | .bound i τ => σ i (τ.subst θ)
  | .app s t => .app (s.eval θ γ σ) (t.eval θ γ σ)
  | .lam τ body => .lam (τ.subst θ) (body.eval θ γ σ.under)
  | .mvar M args => (γ (M.subst θ)).subst (.push (args.map fun arg => arg.eval θ γ σ) (.shift 0))

/-- The instance of `t` in which the variables that are bound outside it stay. -/
abbrev Term.inst (θ : Nat → Srt Ground) (γ : Valuation Ground) (t : Term Nat) : Term Ground :=
  t.eval θ γ (.shift 0)

@[simp] theorem Term.eval_apps (σ) (t : Term Nat) (args) :
    (t.apps args).eval θ γ σ = (t.eval θ γ σ).apps (args.map (Term.eval θ γ σ)) := by
  induction args generalizing t <;> simp [*, Term.apps_cons]

theorem Term.eval_rename (σ : Subst Ground) (ρ) (t : Term Nat) :
    (t.rename ρ).eval θ γ σ = t.eval θ γ fun i => σ (ρ i) := by
  induction t generalizing ρ σ with
  | lam τ body ih => simp [ih]; congr 1; funext i τ; cases i <;> simp
  | mvar M args ih =>
    rw [Term.rename, Term.eval, Term.eval, List.map_map]
    congr 2; exact List.map_congr_left fun a h => ih a h σ ρ
  | _ => simp [*]

theorem Term.eval_congr_values (same : ∀ M ∈ t.metas, γ (M.subst θ) = δ (M.subst θ)) (σ) :
    t.eval θ γ σ = t.eval θ δ σ := by
  induction t generalizing σ with
  | sym | bound => simp
  | app s t ihs iht =>
    rw [Term.metas, List.forall_mem_append] at same
    simp [ihs same.1, iht same.2]
  | lam τ body ih => simp [ih (by simpa using same)]
  | mvar M args ih =>
    rw [Term.eval, Term.eval, same M (by simp),
      List.map_congr_left fun a h => ih a h (fun N mem => same N (Term.mem_metas_of_arg h mem)) σ]

/-- A closed value sees its parameters only. -/
theorem Valuation.WellTyped.push_congr (closed : γ.WellTyped sig []) {M : MetaVar Ground} {args}
    (count : M.params.length = args.length) (σ σ' : Subst Ground) :
    (γ M).subst (σ.push args) = (γ M).subst (σ'.push args) := by
  refine (closed M).1.subst_congr fun i τ found => ?_
  have : i < args.reverse.length := by simpa [count] using (List.getElem?_eq_some_iff.1 found).1
  simp only [Subst.push_apply, List.getElem?_eq_getElem this, Option.getD_some]

theorem WellTyped.eval_eq (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig []) (d : Nat) (σ) :
    t.eval θ γ σ = ((t.substTypes θ).fill γ d).subst σ := by
  induction typed generalizing d σ with
  | sym | bound => simp
  | app _ _ _ ihs iht => simp [ihs d, iht d]
  | lam _ ih => simp [ih (d + 1)]
  | mvar _ types ih =>
    rw [Term.eval, Term.substTypes, Term.fill, Term.subst_subst, Subst.push_andThen, List.map_map,
      List.map_map, List.map_congr_left fun a h => ih a h d σ]
    exact closed.push_congr (by simp [← types]) _ _

theorem WellTyped.inst_eq (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig []) (d : Nat) :
    t.inst θ γ = (t.substTypes θ).fill γ d := by
  simp [typed.eval_eq closed d]

theorem WellTyped.subst_eval (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig []) (σ σ') :
    (t.eval θ γ σ).subst σ' = t.eval θ γ (σ.andThen σ') := by
  rw [typed.eval_eq closed 0, typed.eval_eq closed 0, Term.subst_subst]

/-- Opening a binder of an instance extends the substitution. -/
theorem WellTyped.subst1_eval (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig [])
    (σ : Subst Ground) (s) : (t.eval θ γ σ.under).subst1 s = t.eval θ γ (σ.cons s) := by
  rw [typed.eval_eq closed 0, typed.eval_eq closed 0, Term.subst1_under]

theorem WellTyped.inst (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig []) :
    HasType sig (Δ.map (Ty.subst θ)) (t.inst θ γ) (t.type.subst θ) := by
  simpa [typed.inst_eq closed Δ.length] using (typed.substTypes θ).fill closed

theorem WellTyped.eval (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig []) {σ : Subst Ground}
    (hσ : σ.WellTyped sig (Δ.map (Ty.subst θ)) Γ) : HasType sig Γ (t.eval θ γ σ) (t.type.subst θ) := by
  simpa [typed.subst_eval closed] using (typed.inst (θ := θ) closed).subst hσ

theorem WellTyped.eval_congr (typed : WellTyped sig Δ t) (closed : γ.WellTyped sig []) {σ σ' : Subst Ground}
    (same : ∀ i τ, Δ[i]? = some τ → σ i (τ.subst θ) = σ' i (τ.subst θ)) : t.eval θ γ σ = t.eval θ γ σ' := by
  have := (typed.inst (θ := θ) closed).1.subst_congr (σ := σ) (σ' := σ') fun i τ found => by
    obtain ⟨υ, h, rfl⟩ := by simpa using found
    exact same i υ h
  simpa [typed.subst_eval closed] using this

theorem WellTyped.eval_closed (typed : WellTyped sig [] t) (closed : γ.WellTyped sig []) (σ) :
    t.eval θ γ σ = t.inst θ γ := typed.eval_congr closed (by simp)

/-- An abstraction's instance, given all its arguments, reduces to the instance of its body. -/
theorem Red.eval_lams_apps {S : System} {types : List (Ty Nat)} {body : Term Nat} {args}
    (typed : Finis.WellTyped sig Δ (Term.lams types body)) (closed : γ.WellTyped sig [])
    (count : types.length = args.length) (σ : Subst Ground) :
    Star (Red S Γ) (((Term.lams types body).eval θ γ σ).apps args) (body.eval θ γ (σ.push args)) := by
  induction types generalizing args σ Δ with
  | nil => cases args with
    | nil => exact .refl
    | cons => cases count
  | cons τ types ih => cases args with
    | nil => cases count
    | cons arg args =>
      rw [Term.lams, wellTyped_lam] at typed
      refine .head ?_ (ih typed (by simpa using count) (σ.cons arg))
      rw [Term.lams, Term.eval, Term.apps_cons, ← typed.subst1_eval closed]
      exact (Red.beta _ _ _).apps args

variable {S : System}

theorem Instance.lhs_eq (typed : S.WellTyped) (i : Instance S ([] : Context Ground)) :
    i.lhs = i.rule.lhs.inst i.types i.values := ((typed _ i.isRule).1.inst_eq i.valuesTyped 0).symm

theorem Instance.rhs_eq (typed : S.WellTyped) (i : Instance S ([] : Context Ground)) :
    i.rhs = i.rule.rhs.inst i.types i.values := ((typed _ i.isRule).2.1.inst_eq i.valuesTyped 0).symm

theorem Red.inst (typed : S.WellTyped) {rule} (isRule : rule ∈ S.rules) (θ)
    (closed : γ.WellTyped S.signature []) : Red S [] (rule.lhs.inst θ γ) (rule.rhs.inst θ γ) := by
  let i : Instance S [] := ⟨rule, θ, γ, isRule, (typed _ isRule).substTypes θ, closed⟩
  simpa only [i.lhs_eq typed, i.rhs_eq typed] using Red.rule i

/-- Steps in the values are steps in each instance. -/
theorem WellTyped.star_inst (typed : WellTyped S.signature Δ t) (hγ : γ.WellTyped S.signature [])
    (hδ : δ.WellTyped S.signature []) (steps : ∀ M, Star (Red S M.params.reverse) (γ M) (δ M)) :
    Star (Red S (Δ.map (Ty.subst θ))) (t.inst θ γ) (t.inst θ δ) := by
  rw [typed.inst_eq hγ Δ.length, typed.inst_eq hδ Δ.length]
  simpa using Stable.atRoot.star_fill (typed.substTypes θ) hγ (δ := δ) (by simpa using steps)

end Finis
