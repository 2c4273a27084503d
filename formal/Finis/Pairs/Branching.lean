import Finis.Pairs.Pair
import Finis.Terms.Embedding

/-!
# Finite branching

If the left side of each rule fixes the types and values of its right side, then a term has finitely
many reducts. `reducts` lists them by position and rule, so that the list commutes with renaming.
-/

namespace Finis
variable {V W : Type} {sig : Signature}

/-- Each occurrence of a type variable. -/
@[simp] def Term.typeVariables : Term V → List V
  | .sym _ τ | .bound _ τ => τ.vars
  | .app s t => s.typeVariables ++ t.typeVariables
  | .lam τ body => τ.vars ++ body.typeVariables
  | .mvar M args => M.params.flatMap Ty.vars ++ M.result.vars ++ (args.map fun arg => arg.typeVariables).flatten

theorem Term.substTypes_eq_iff_agree {θ η : V → Srt W} {t : Term V} :
    t.substTypes θ = t.substTypes η ↔ ∀ a ∈ t.typeVariables, θ a = η a := by
  induction t with
  | mvar M args ih =>
    simp only [Term.substTypes, Term.typeVariables, MetaVar.subst, Term.mvar.injEq, MetaVar.mk.injEq, true_and,
      List.map_inj_left, Ty.subst_eq_iff, List.forall_mem_append, List.forall_mem_flatMap, ← List.flatMap_def]
    exact and_congr_right fun _ => forall₂_congr ih
  | _ => simp [*, Ty.subst_eq_iff, or_imp, forall_and]

/-- Whether the left side has each type variable and each metavariable of the right side. -/
def Rule.branchesFinitely (rule : Rule Nat) : Bool :=
  let types := rule.lhs.typeVariables
  let metas := rule.lhs.metas
  rule.rhs.typeVariables.all (· ∈ types) && rule.rhs.metas.all (· ∈ metas)

/-- An instance of a pattern fixes its types. -/
theorem WellTyped.same_types {l : Term V} {Δ} (typed : WellTyped sig Δ l) (pattern : l.isPattern) {θ η : V → Srt W}
    {γ δ : Valuation W} {Γ} (hγ : γ.WellTyped sig Γ) (hδ : δ.WellTyped sig Γ)
    (outside : ∀ τ ∈ Δ, τ.subst θ = τ.subst η)
    (same : (l.substTypes θ).fill γ Δ.length = (l.substTypes η).fill δ Δ.length) : l.substTypes θ = l.substTypes η := by
  induction typed with
  | sym | bound => simpa using same
  | app _ _ _ ihs iht =>
    simp only [Term.isPattern, Bool.and_eq_true, Term.substTypes, Term.fill, Term.app.injEq] at pattern same ⊢
    exact ⟨ihs pattern.1.2 outside same.1, iht pattern.2 outside same.2⟩
  | lam _ ih =>
    simp only [Term.isPattern, Term.substTypes, Term.fill, Term.lam.injEq] at pattern same ⊢
    exact ⟨same.1, ih pattern (List.forall_mem_cons.2 ⟨same.1, outside⟩) same.2⟩
  | @mvar Δ M args typed types _ =>
    have left := (((WellTyped.mvar typed types).substTypes θ).fill hγ).2
    have right := (((WellTyped.mvar typed types).substTypes η).fill hδ).2
    rw [List.length_map] at left right
    rw [same, right] at left
    have result : M.result.subst θ = M.result.subst η := by simpa using left.symm
    have each arg (mem : arg ∈ args) : arg.type.subst θ = arg.type.subst η ∧ arg.substTypes θ = arg.substTypes η := by
      obtain ⟨i, τ, rfl⟩ := eq_bound_of_distinctVariables (by simpa using pattern) mem
      simpa using outside τ (List.mem_of_getElem? (wellTyped_bound.1 (typed _ mem)))
    simpa [MetaVar.subst, result, ← types] using ⟨fun arg mem => (each arg mem).1, fun arg mem => (each arg mem).2⟩

theorem Term.metas_of_distinctVariables {M : MetaVar V} {args} (distinct : distinctVariables args) :
    (Term.mvar M args).metas = [M] := by
  simpa using fun arg mem => by obtain ⟨_, _, rfl⟩ := eq_bound_of_distinctVariables distinct mem; simp

/-- An instance of a pattern fixes its values. -/
theorem WellTyped.same_values {l : Term V} {Δ} (typed : WellTyped sig Δ l) (pattern : l.isPattern)
    {γ δ : Valuation V} {Γ} (hγ : γ.WellTyped sig Γ) (hδ : δ.WellTyped sig Γ)
    (same : l.fill γ Δ.length = l.fill δ Δ.length) : ∀ M ∈ l.metas, γ M = δ M := by
  induction typed with
  | sym | bound => simp
  | app _ _ _ ihs iht =>
    simp only [Term.isPattern, Bool.and_eq_true, Term.fill, Term.app.injEq] at pattern same
    rw [Term.metas, List.forall_mem_append]
    exact ⟨ihs pattern.1.2 same.1, iht pattern.2 same.2⟩
  | lam _ ih => simpa using ih (by simpa using pattern) (by simpa using same)
  | @mvar Δ M args typed types _ =>
    obtain ⟨ρ, embeds, renames, _⟩ := (WellTyped.mvar typed types).exists_embedding pattern Γ
    rw [renames γ (hγ M).1, renames δ (hδ M).1] at same
    simpa only [Term.metas_of_distinctVariables pattern, List.forall_mem_singleton]
      using embeds.rename_inj (hγ M).1 (hδ M).1 same

/-- Well-typed pattern rules that branch finitely. -/
structure System.Finite (S : System) : Prop where
  typed : S.WellTyped
  patterns : S.Patterns
  branches : ∀ rule ∈ S.rules, rule.branchesFinitely

variable {S : System} {Γ Δ : Context Ground} {t u : Term Ground}

theorem System.Finite.metas_subset (finite : S.Finite) {rule} (isRule : rule ∈ S.rules) (θ : Nat → Srt V) :
    (rule.rhs.substTypes θ).metas ⊆ (rule.lhs.substTypes θ).metas := by
  have branches := finite.branches _ isRule
  simp only [Rule.branchesFinitely, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at branches
  rw [Term.metas_substTypes, Term.metas_substTypes]
  exact List.map_subset _ branches.2

theorem System.Finite.same_rhs (finite : S.Finite) {i j : Instance S Γ} (rule : i.rule = j.rule)
    (same : i.lhs = j.lhs) : i.rhs = j.rhs := by
  have branches := finite.branches _ i.isRule
  simp only [Rule.branchesFinitely, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at branches
  have pattern := (finite.patterns _ i.isRule).2
  simp only [Instance.lhs, Instance.rhs, ← rule] at same ⊢
  have left := (finite.typed _ i.isRule).1.same_types pattern i.valuesTyped j.valuesTyped nofun same
  rw [← left] at same
  rw [← Term.substTypes_eq_iff_agree.2 fun a mem => Term.substTypes_eq_iff_agree.1 left a (branches.1 a mem)]
  exact Term.fill_congr (fun M mem => i.ruleTyped.1.same_values (by simpa [Rule.substTypes]) i.valuesTyped
    j.valuesTyped same M (finite.metas_subset i.isRule _ mem)) 0

/-! ## The list of reducts -/

/-- A step at the root by this rule, or by β if there is none. -/
def Contracts (S : System) : Option (Rule Nat) → Steps Ground
  | none => Beta
  | some rule => fun Γ s t => ∃ i : Instance S Γ, i.rule = rule ∧ s = i.lhs ∧ t = i.rhs

theorem Contracts.stable (rule) : Stable S.signature (Contracts S rule) :=
  match rule with
  | none => .beta
  | some _ => {
    typed := fun ⟨i, _, sides⟩ => Stable.byRule.typed ⟨i, sides⟩
    subst := by
      rintro Γ Δ _ _ σ ⟨i, same, rfl, rfl⟩ hσ
      exact ⟨i.subst hσ, same, i.subst_lhs hσ, i.subst_rhs hσ⟩ }

theorem Contracts.unique (finite : S.Finite) {rule v} (first : Contracts S rule Γ t u)
    (second : Contracts S rule Γ t v) : u = v := by
  cases rule with
  | none =>
    obtain ⟨_, _, _, rfl, rfl⟩ := first
    obtain ⟨_, _, _, same, rfl⟩ := second
    cases same; rfl
  | some rule =>
    obtain ⟨i, rfl, rfl, rfl⟩ := first
    obtain ⟨j, rule, same, rfl⟩ := second
    exact finite.same_rhs rule.symm same

open Classical in
noncomputable def contractum (S : System) (Γ : Context Ground) (t : Term Ground) (rule : Option (Rule Nat)) :
    Option (Term Ground) :=
  if step : ∃ u, Contracts S rule Γ t u then some step.choose else none

theorem contractum_eq_some (finite : S.Finite) {rule} : contractum S Γ t rule = some u ↔ Contracts S rule Γ t u := by
  unfold contractum
  split
  · next step =>
    exact ⟨fun same => Option.some.inj same ▸ step.choose_spec,
      fun h => congrArg some (step.choose_spec.unique finite h)⟩
  · next none => exact ⟨nofun, fun h => (none ⟨u, h⟩).elim⟩

noncomputable def rootReducts (S : System) (Γ : Context Ground) (t : Term Ground) : List (Term Ground) :=
  (none :: S.rules.map some).filterMap (contractum S Γ t)

theorem mem_rootReducts (finite : S.Finite) : u ∈ rootReducts S Γ t ↔ Root S Γ t u := by
  simp only [rootReducts, List.mem_filterMap, contractum_eq_some finite]
  constructor
  · rintro ⟨_ | rule, _, step⟩
    · exact .inr step
    · exact step.elim fun i ⟨_, sides⟩ => .inl ⟨i, sides⟩
  · rintro (⟨i, sides⟩ | beta)
    · exact ⟨some i.rule, by simp [i.isRule], i, rfl, sides⟩
    · exact ⟨none, by simp, beta⟩

theorem rootReducts_rename (finite : S.Finite) {ρ} (embeds : Embeds ρ Γ Δ) (typed : WellTyped S.signature Γ t) :
    rootReducts S Δ (t.rename ρ) = (rootReducts S Γ t).map (Term.rename ρ) := by
  obtain ⟨σ, hσ, undoes, _⟩ := embeds.exists_inverse S.signature
  rw [rootReducts, rootReducts, List.map_filterMap]
  congr 1; funext rule
  cases own : contractum S Γ t rule with
  | some u =>
    exact (contractum_eq_some finite).2 ((Contracts.stable rule).rename embeds ((contractum_eq_some finite).1 own))
  | none =>
    refine Option.eq_none_iff_forall_ne_some.2 fun u renamed => ?_
    have step := (Contracts.stable rule).subst ((contractum_eq_some finite).1 renamed) hσ
    rw [undoes t typed, ← contractum_eq_some finite, own] at step
    cases step

mutual
noncomputable def reducts (S : System) (Γ : Context Ground) : Term Ground → List (Term Ground)
  | .app s t =>
    rootReducts S Γ (.app s t) ++ (reducts S Γ s).map (.app · t) ++ (reducts S Γ t).map (.app s)
  | .lam τ body => rootReducts S Γ (.lam τ body) ++ (reducts S (τ :: Γ) body).map (.lam τ)
  | .mvar M args => rootReducts S Γ (.mvar M args) ++ (listReducts S Γ args).map (.mvar M)
  | t => rootReducts S Γ t
noncomputable def listReducts (S : System) (Γ : Context Ground) : List (Term Ground) → List (List (Term Ground))
  | [] => []
  | t :: rest => (reducts S Γ t).map (· :: rest) ++ (listReducts S Γ rest).map (t :: ·)
end

theorem mem_reducts (finite : S.Finite) : u ∈ reducts S Γ t ↔ Red S Γ t u := by
  induction t generalizing Γ u with
  | sym | bound =>
    simp only [reducts, mem_rootReducts finite]
    exact ⟨.root, fun | .root step => step⟩
  | app s t ihs iht =>
    simp only [reducts, List.mem_append, List.mem_map, mem_rootReducts finite, ihs, iht]
    constructor
    · rintro ((step | ⟨_, step, rfl⟩) | ⟨_, step, rfl⟩)
      exact .root step; exact .function step; exact .argument step
    · rintro (step | step | step)
      exact .inl (.inl step); exact .inl (.inr ⟨_, step, rfl⟩); exact .inr ⟨_, step, rfl⟩
  | lam τ body ih =>
    simp only [reducts, List.mem_append, List.mem_map, mem_rootReducts finite, ih]
    constructor
    · rintro (step | ⟨_, step, rfl⟩)
      exact .root step; exact .body step
    · exact fun | .root step => .inl step | .body step => .inr ⟨_, step, rfl⟩
  | mvar M args ih =>
    have lists ys : ys ∈ listReducts S Γ args ↔ InList (Red S Γ) args ys := by
      induction args generalizing ys with
      | nil => exact ⟨by simp [listReducts], nofun⟩
      | cons x xs rest =>
        rw [List.forall_mem_cons] at ih
        simp only [listReducts, List.mem_append, List.mem_map, ih.1, rest ih.2]
        constructor
        · rintro (⟨_, step, rfl⟩ | ⟨_, step, rfl⟩)
          exact .here step; exact .there step
        · exact fun | .here step => .inl ⟨_, step, rfl⟩ | .there step => .inr ⟨_, step, rfl⟩
    simp only [reducts, List.mem_append, List.mem_map, mem_rootReducts finite, lists]
    constructor
    · rintro (step | ⟨_, step, rfl⟩)
      exact .root step; exact .inMeta step M
    · intro step
      cases step with
      | root step => exact .inl step
      | inner step => exact .inr ⟨_, InList.iff_split.2 ⟨_, _, _, _, rfl, rfl, step⟩, rfl⟩

theorem reducts_rename (finite : S.Finite) {ρ} (embeds : Embeds ρ Γ Δ) (typed : WellTyped S.signature Γ t) :
    reducts S Δ (t.rename ρ) = (reducts S Γ t).map (Term.rename ρ) := by
  induction t generalizing Γ Δ ρ with
  | sym | bound => simpa [reducts] using rootReducts_rename finite embeds typed
  | app s t ihs iht =>
    have atRoot := rootReducts_rename finite embeds typed
    have ⟨hs, ht, _⟩ := wellTyped_app.1 typed
    rw [Term.rename] at atRoot
    simp [reducts, atRoot, ihs embeds hs, iht embeds ht, Function.comp_def]
  | lam τ body ih =>
    have atRoot := rootReducts_rename finite embeds typed
    rw [Term.rename] at atRoot
    simp [reducts, atRoot, ih (embeds.under τ) (wellTyped_lam.1 typed), Function.comp_def]
  | mvar M args ih =>
    have atRoot := rootReducts_rename finite embeds typed
    have lists : listReducts S Δ (args.map (Term.rename ρ)) =
        (listReducts S Γ args).map (List.map (Term.rename ρ)) := by
      have each := fun arg mem => ih arg mem embeds ((wellTyped_mvar.1 typed).1 arg mem)
      clear atRoot typed ih
      induction args with
      | nil => simp [listReducts]
      | cons x xs rest =>
        rw [List.forall_mem_cons] at each
        simp [listReducts, each.1, rest each.2, Function.comp_def]
    rw [Term.rename] at atRoot
    simp [reducts, atRoot, lists, Function.comp_def]

end Finis
