import Finis.Pairs.Pair

/-!
# Values for the fresh metavariables

An instance of a rule that is applied to further arguments is an instance of the saturated rule. An
instance of a call, with closed values for the variables that are bound outside it and for the
arguments that it lacks, is an instance of the right side of its pair.
-/

namespace Finis
variable {V : Type} {sig : Signature} {θ : Nat → Srt Ground} {γ δ : Valuation Ground}

theorem Rule.lt_metaBound {rule : Rule V} {M} (mem : M ∈ rule.lhs.metas ∨ M ∈ rule.rhs.metas) :
    M.name < rule.metaBound :=
  foldr_max_le.1 (Nat.le_refl _) _ (List.mem_map_of_mem (f := (·.name + 1)) (List.mem_append.2 mem))

theorem Term.metas_of_mem_subterms {t u : Term V} {Γ Δ} (mem : (Δ, u) ∈ t.subterms Γ) :
    u.metas ⊆ t.metas := by
  induction t generalizing Γ with
  | sym | bound => simp_all [Term.subterms]
  | app s t ihs iht =>
    simp only [Term.subterms, Term.properSubterms, List.mem_cons, List.mem_append] at mem ihs iht
    rcases mem with same | mem | mem
    · cases same; simp
    · simpa using List.subset_append_of_subset_left _ (ihs (.inr mem))
    · simpa using List.subset_append_of_subset_right _ (iht mem)
  | lam τ body ih =>
    rcases List.mem_cons.1 mem with same | mem
    · cases same; simp
    · simpa using ih (by simpa [Term.subterms] using mem)
  | mvar M args ih =>
    rcases List.mem_cons.1 mem with same | mem
    · cases same; exact List.Subset.refl _
    · rw [Term.properSubterms_mvar, List.mem_flatMap] at mem
      obtain ⟨arg, isArg, mem⟩ := mem
      exact fun _ found => Term.mem_metas_of_arg isArg (ih arg isArg mem found)

theorem WellTyped.eval_subst {t : Term Nat} {Γ Δ} (typed : WellTyped sig Γ t) (closed : γ.WellTyped sig [])
    {σ : Subst Nat} (hσ : σ.WellTyped sig Γ Δ) {outer both : Subst Ground}
    (same : ∀ i τ, Γ[i]? = some τ → (σ i τ).eval θ γ outer = both i (τ.subst θ)) :
    (t.subst σ).eval θ γ outer = t.eval θ γ both := by
  induction typed generalizing Δ σ outer both with
  | sym => simp
  | bound found => simpa using same _ _ found
  | app _ _ _ ihs iht => simp [ihs hσ same, iht hσ same]
  | lam _ ih =>
    simp only [Term.subst, Term.eval, Term.lam.injEq, true_and]
    refine ih (hσ.under _) fun i τ found => ?_
    cases i with
    | zero => simp
    | succ i =>
      rw [Subst.under_succ, Subst.under_succ, Term.eval_rename, ← same i τ found, Term.rename_succ,
        (hσ i τ found).1.subst_eval closed]
      congr 1; funext j υ; exact Term.rename_succ _
  | mvar _ _ ih =>
    rw [Term.subst, Term.eval, Term.eval, List.map_map]
    congr 2; exact List.map_congr_left fun arg mem => ih arg mem hσ same

/-- `γ` with the `values` for the metavariables without parameters from `start` on. -/
theorem Valuation.WellTyped.extend (closed : γ.WellTyped sig []) (start : Nat) (values : Subst Ground) :
    ∃ δ : Valuation Ground, δ.WellTyped sig [] ∧ (∀ M, M.name < start → δ M = γ M) ∧
      ∀ θ i τ, HasType sig [] (values i (τ.subst θ)) (τ.subst θ) →
        (Term.free (start + i) τ).inst θ δ = values i (τ.subst θ) := by
  classical
  refine ⟨fun M =>
    let value := values (M.name - start) M.result
    if start ≤ M.name ∧ M.params = [] ∧ HasType sig [] value M.result then value else γ M, ?_, ?_, ?_⟩
  · intro M
    dsimp only
    split
    · next fits => simpa [fits.2.1] using fits.2.2
    · exact closed M
  · exact fun M old => if_neg (by omega)
  · intro θ i τ typed
    simp [typed.1, typed.2]

private theorem inst_freshMetas {start : Nat} {types : List (Ty Nat)} {values : List (Term Ground)}
    (typed : ∀ value ∈ values, WellTyped sig [] value) (fit : values.map Term.type = types.map (Ty.subst θ))
    (each : ∀ i τ (inRange : i < values.length), HasType sig [] values[i] (τ.subst θ) →
      (Term.free (start + i) τ).inst θ δ = values[i]) :
    (freshMetas start types).map (Term.inst θ δ) = values := by
  have count : types.length = values.length := by simpa using (congrArg List.length fit).symm
  refine List.ext_getElem (by simpa [freshMetas]) fun i _ inRange => ?_
  simp only [freshMetas, List.getElem_map, List.getElem_mapIdx]
  refine each i _ inRange ⟨typed _ (List.getElem_mem _), ?_⟩
  simpa [inRange, count] using congrArg (·[i]?) fit

private theorem eval_of_agrees {rule : Rule Nat} (agrees : ∀ M, M.name < rule.metaBound → δ M = γ M)
    {t : Term Nat} (part : t.metas ⊆ rule.lhs.metas ∨ t.metas ⊆ rule.rhs.metas) (σ) :
    t.eval θ δ σ = t.eval θ γ σ :=
  Term.eval_congr_values (fun _ mem => agrees _ (Rule.lt_metaBound (part.imp (· mem) (· mem)))) σ

/-- An instance with all the arguments that its type allows is one of the saturated rule. -/
theorem Rule.exists_saturated {rule : Rule Nat} (typed : rule.WellTyped sig) (closed : γ.WellTyped sig [])
    {more : List (Term Ground)} {result} (whole : HasType sig [] ((rule.lhs.inst θ γ).apps more) (.sort result)) :
    ∃ δ : Valuation Ground, δ.WellTyped sig [] ∧
      rule.saturated.lhs.inst θ δ = (rule.lhs.inst θ γ).apps more ∧
      rule.saturated.rhs.inst θ δ = (rule.rhs.inst θ γ).apps more := by
  obtain ⟨function, arguments⟩ := hasType_apps.1 whole
  have fit := congrArg Ty.inputs (function.2.symm.trans (typed.1.inst closed).2)
  obtain ⟨δ, δClosed, agrees, fresh⟩ := closed.extend rule.metaBound fun i _ => more[i]?.getD default
  have values := inst_freshMetas (δ := δ) (start := rule.metaBound) (types := rule.lhs.type.inputs) arguments
    (by simpa using fit) fun i τ inRange h => by
      simpa only [List.getElem?_eq_getElem inRange, Option.getD_some] using
        fresh θ i τ (by simpa [inRange] using h)
  refine ⟨δ, δClosed, ?_, ?_⟩ <;> rw [Rule.saturated, Term.inst, Term.eval_apps] <;> congr 1
  · exact eval_of_agrees agrees (.inl (.refl _)) _
  · exact eval_of_agrees agrees (.inr (.refl _)) _

/-- `δ` is `γ`, with `σ` for the variables that the pair of `call` frees and `more` for the
arguments that it adds. -/
structure CallValues (sig : Signature) (rule : Rule Nat) (Γ : Context Nat) (call : Term Nat)
    (θ : Nat → Srt Ground) (γ : Valuation Ground) (σ : Subst Ground) (more : List (Term Ground))
    (δ : Valuation Ground) : Prop where
  closed : δ.WellTyped sig []
  agrees : ∀ M, M.name < rule.metaBound → δ M = γ M
  lhs : rule.lhs.inst θ δ = rule.lhs.inst θ γ
  part : ∀ u, WellTyped sig Γ u → u.metas ⊆ rule.rhs.metas → (u.subst rule.freeing).inst θ δ = u.eval θ γ σ
  missing : (rule.missing Γ call).map (Term.inst θ δ) = more
  rhs : ∀ number, (Pair.ofCall rule Γ call number).rhs.inst θ δ = (call.eval θ γ σ).apps more

variable {Γ : Context Nat} {call : Term Nat} {σ : Subst Ground} {more : List (Term Ground)}

theorem Rule.exists_callValues {rule : Rule Nat} (typed : rule.WellTyped sig)
    (mem : (Γ, call) ∈ rule.rhs.subterms []) (closed : γ.WellTyped sig [])
    (hσ : σ.WellTyped sig (Γ.map (Ty.subst θ)) []) (moreTyped : ∀ arg ∈ more, Finis.WellTyped sig [] arg)
    (fit : more.map Term.type = call.type.inputs.map (Ty.subst θ)) :
    ∃ δ, CallValues sig rule Γ call θ γ σ more δ := by
  obtain ⟨δ, δClosed, agrees, fresh⟩ := closed.extend rule.metaBound fun i τ =>
    if i < Γ.length then σ i τ else more[i - Γ.length]?.getD default
  have part : ∀ u, Finis.WellTyped sig Γ u → u.metas ⊆ rule.rhs.metas →
      (u.subst rule.freeing).inst θ δ = u.eval θ γ σ := fun u uTyped metas => by
    rw [← eval_of_agrees agrees (.inr metas)]
    refine uTyped.eval_subst δClosed rule.freeing_typed fun i τ found => ?_
    have inRange := (List.getElem?_eq_some_iff.1 found).1
    have each := fresh θ i τ
    rw [if_pos inRange] at each
    exact each (hσ i _ (by simp [found]))
  have missing : (rule.missing Γ call).map (Term.inst θ δ) = more :=
    inst_freshMetas moreTyped fit fun i τ inRange h => by
      have each := fresh θ (Γ.length + i) τ
      rw [if_neg (by omega), Nat.add_sub_cancel_left, List.getElem?_eq_getElem inRange, ← Nat.add_assoc] at each
      exact each h
  refine ⟨δ, δClosed, agrees, eval_of_agrees agrees (.inl (.refl _)) _, part, missing, fun _ => ?_⟩
  rw [← part call (typed.2.1.of_mem_subterms mem) (Term.metas_of_mem_subterms mem), ← missing]
  exact Term.eval_apps ..

/-- Each instance of a call is the right instance of a pair that has the same left instance. -/
theorem Rule.exists_pair {rule : Rule Nat} {wanted} (typed : rule.WellTyped sig)
    (mem : (Γ, call) ∈ rule.saturated.rhs.subterms []) (starts : call.startsWith wanted)
    (closed : γ.WellTyped sig []) (hσ : σ.WellTyped sig (Γ.map (Ty.subst θ)) [])
    (moreTyped : ∀ arg ∈ more, Finis.WellTyped sig [] arg)
    (fit : more.map Term.type = call.type.inputs.map (Ty.subst θ)) :
    ∃ number δ, Pair.ofCall rule.saturated Γ call number ∈ rule.pairs wanted ∧
      CallValues sig rule.saturated Γ call θ γ σ more δ :=
  have ⟨number, isPair⟩ := Rule.ofCall_mem_pairs mem starts
  have ⟨δ, values⟩ := Rule.exists_callValues typed.saturated mem closed hσ moreTyped fit
  ⟨number, δ, isPair, values⟩

end Finis
