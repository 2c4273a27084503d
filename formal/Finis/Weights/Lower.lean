import Finis.Weights.Bounds

/-!
**Theorem.** Each lower form of a pattern is at most the sum of its instances. A single atom for an
`any` argument is sound because the argument's binders can be given just the terms at which the
atom weighs its metavariable.
-/

namespace Finis.Weights.Scale
open Ordinal

variable {S : System} (K : Scale S) (θ : Nat → Srt Ground) (γ : Valuation Ground)

/-- `bound` is at most the weight of `t`'s instance at some values that fit `star`; and at most its
sum, if a symbol heads `t`. -/
structure Reaches (call star : Bool) (σ : Subst Ground) (t : Term Nat) (bound : Ordinal) : Prop where
  sum : t.symbol? ≠ none → K.WeighableArguments (t.eval θ γ σ) → bound ≤ K.sum call (t.eval θ γ σ)
  weight : t.symbol? = none → ∃ vs, K.Inputs star (t.type.subst θ) vs ∧
    (K.Weighable ((t.eval θ γ σ).apps vs) → bound ≤ K.weight ((t.eval θ γ σ).apps vs))

variable {K θ γ} {Δ : Context Nat} {scope : Scope} {σ : Subst Ground} {s t : Term Nat} {bound : Ordinal}
  {counts : Table.Counts} {call star : Bool}

theorem Reaches.exists_values (h : K.Reaches θ γ false star σ t bound) :
    ∃ vs, K.Inputs star (t.type.subst θ) vs ∧
      (K.Weighable ((t.eval θ γ σ).apps vs) → bound ≤ K.weight ((t.eval θ γ σ).apps vs)) := by
  by_cases symbol : t.symbol? = none
  · exact h.weight symbol
  · refine ⟨_, K.inputs_fixed _ _, fun weighable => ?_⟩
    exact le_trans (h.sum symbol fun u descent => weighable.arguments u (descent.apps _))
      (le_trans (sum_le_apps _ _ _) weighable.sum_le)

theorem Reaches.lam {τ v} (closed : γ.WellTyped S.signature []) (typed : WellTyped S.signature (τ :: Δ) t)
    (type : v.type = τ.subst θ) (fits : K.Fits star v) (h : K.Reaches θ γ false star (σ.cons v) t bound) :
    K.Reaches θ γ call star σ (.lam τ t) bound := by
  obtain ⟨vs, inputs, below⟩ := h.exists_values
  refine ⟨by simp, fun _ => ⟨v :: vs, ⟨by simp [type, inputs.1], List.forall_mem_cons.2 ⟨fits, inputs.2⟩⟩, ?_⟩⟩
  intro weighable
  have step : Red S [] (((Term.lam τ t).eval θ γ σ).apps (v :: vs)) ((t.eval θ γ (σ.cons v)).apps vs) := by
    rw [Term.eval, ← typed.subst1_eval closed]; exact (Red.beta _ _ _).apps vs
  exact le_trans (below (weighable.step (.inl step))) (weighable.step_le step)

/-- `counts` says yes only where the coefficient counts. -/
def Trusts (K : Scale S) (counts : Table.Counts) : Prop :=
  ∀ f τ i, counts f τ i → ∀ θ : Nat → Srt Ground, K.Active f (τ.subst θ) i

/-- Where a coefficient surely counts, each instance has it, and its mode. -/
theorem next_eval (trusts : K.Trusts counts) (positive : K.toTable.next counts s ≠ 0) :
    K.next (s.eval θ γ σ) = K.toTable.next counts s ∧
      K.nextIsAny call (s.eval θ γ σ) = K.nextIsAny call s := by
  unfold Table.next at positive ⊢
  split at positive
  · next f τ head =>
    have counted : counts f τ s.args.length := by grind
    unfold next
    rw [(eval_of_head head σ).1, (eval_of_head head σ).2]
    simp [counted, trusts f τ _ counted θ, nextIsAny_eval _ head]
  · exact (positive rfl).elim

/-- What an argument reaches is at most its weight in the sum. -/
theorem Reaches.le_ofArgument {head mode} (h : K.Reaches θ γ false star σ t bound) (positive : 0 < K.next head)
    (type : (t.eval θ γ σ).type = t.type.subst θ) (marked : star = true → mode = true)
    (weighable : K.WeighableArguments (.app head (t.eval θ γ σ))) :
    bound ≤ K.ofArgument K.weight mode (t.eval θ γ σ) := by
  obtain ⟨vs, inputs, below⟩ := h.exists_values
  rw [← type] at inputs
  refine le_trans (below (weighable _ (.last positive inputs.admissible))) ?_
  refine le_sup (fun vs => K.weight ((t.eval θ γ σ).apps vs)) ?_
  cases mode
  · rwa [show star = false by simpa using marked] at inputs
  · exact inputs.admissible

/-- Distinct variables can be given any values that fit them. -/
theorem exists_respecting {inner : List (Term Nat)} {vs} (distinct : distinctVariables inner)
    (typed : ∀ a ∈ inner, WellTyped S.signature Δ a) (fits : Pointwise K.Fits (inner.map scope.star) vs)
    (types : vs.map Term.type = inner.map (·.type.subst θ)) :
    ∃ σ, K.Respects θ Δ scope σ ∧ inner.map (Term.eval θ γ σ) = vs := by
  induction inner generalizing vs with
  | nil => cases fits; exact ⟨_, respects_fixed, rfl⟩
  | cons a inner ih =>
    cases fits with | @cons _ v _ vs first rest =>
    rw [List.forall_mem_cons] at typed
    rw [List.map_cons, List.map_cons, List.cons.injEq] at types
    simp only [distinctVariables, List.all_cons, List.map_cons, List.nodup_cons, Bool.and_eq_true,
      decide_eq_true_eq] at distinct ih
    obtain ⟨σ, respects, same⟩ := ih ⟨distinct.1.2, distinct.2.2⟩ typed.2 rest types.2
    cases a with
    | bound i τ =>
      refine ⟨fun j υ => if j = i then v else σ j υ, fun j υ found => ?_, ?_⟩
      · dsimp only
        split
        · next e =>
          subst e
          cases (wellTyped_bound.1 typed.1).symm.trans found
          exact ⟨types.1, first⟩
        · exact respects j υ found
      · rw [List.map_cons, ← same, Term.eval, if_pos rfl]
        refine congrArg _ (List.map_congr_left fun b mem => ?_)
        have isBound := List.all_eq_true.1 distinct.1.2 b mem
        cases b with
        | bound j υ =>
          have : j ≠ i := fun e => distinct.2.1 (List.mem_map.2 ⟨_, mem, by simp [Term.asBound?, e]⟩)
          simp [this]
        | _ => cases isBound
    | _ => cases distinct.1.1

theorem singleAtom_sound (trusts : K.Trusts counts) (closed : γ.WellTyped S.signature [])
    (typed : WellTyped S.signature Δ t) (pattern : t.isPattern) {path atom us}
    (found : K.singleAtom counts scope star path t = some atom) (arguments : K.AtomArguments θ atom us) :
    ∃ σ, K.Respects θ Δ scope σ ∧ K.Reaches θ γ false star σ t (K.weight (valueAt γ (atom.metaVar.subst θ) us)) := by
  induction typed generalizing scope star path with
  | sym | bound => simp [Table.singleAtom] at found
  | @mvar Δ M inner typed innerTypes =>
    obtain ⟨_, rfl⟩ := by simpa [Table.singleAtom] using found
    obtain ⟨own, vs, rfl, fitsOwn, fitsRest⟩ := pointwise_split arguments.2
    have types := List.append_inj (List.map_append ▸ arguments.1)
      (by simp [← (Pointwise.iff_getElem.1 fitsOwn).1, ← innerTypes])
    obtain ⟨σ, respects, rfl⟩ := exists_respecting (γ := γ) (θ := θ) (by simpa using pattern) typed fitsOwn
      (by simp [types.1, ← innerTypes])
    refine ⟨σ, respects, by simp, fun _ => ⟨vs, ⟨types.2, (pointwise_replicate.1 fitsRest).2⟩, fun _ => ?_⟩⟩
    rw [valueAt_eval (.mvar typed innerTypes)]; exact le_refl _
  | @lam Δ τ body typed ih =>
    obtain ⟨σ, respects, reaches⟩ := ih (by simpa using pattern) (by simpa [Table.singleAtom] using found)
    refine ⟨fun i => σ (i + 1), fun i => respects (i + 1), .lam closed typed (respects 0 τ rfl).1 (respects 0 τ rfl).2 ?_⟩
    have same : body.eval θ γ (Subst.cons (σ 0 (τ.subst θ)) fun i => σ (i + 1)) = body.eval θ γ σ :=
      typed.eval_congr closed fun | 0, _, found => by cases found; rfl | _ + 1, _, _ => rfl
    exact ⟨same ▸ reaches.sum, same ▸ reaches.weight⟩
  | @app Δ s a output _ typedA _ ihs iha =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    rw [Table.singleAtom] at found
    split at found
    · cases found
    next unusual =>
    have symbol : s.symbol? ≠ none := fun h => unusual (.inl h)
    split at found
    · obtain ⟨σ, respects, reaches⟩ := ihs pattern.1.2 found
      refine ⟨σ, respects, fun _ weighable => ?_, fun h => (symbol h).elim⟩
      rw [Term.eval] at weighable ⊢
      exact le_trans (reaches.sum symbol fun u h => weighable u h.earlier) (le_add_right _ _)
    split at found
    · cases found
    next positive =>
    obtain ⟨σ, respects, reaches⟩ := iha pattern.2 found
    refine ⟨σ, respects, fun _ weighable => ?_, fun h => (symbol h).elim⟩
    have ⟨same, mode⟩ := next_eval (θ := θ) (γ := γ) (σ := σ) (call := false) trusts positive
    rw [Term.eval] at weighable ⊢
    refine le_trans ?_ (le_add_left _ _)
    rw [← one_times (K.weight _), mode]
    exact times_le_times (by omega)
      (reaches.le_ofArgument (by omega) (typedA.eval closed respects.typed).2 id weighable)

theorem eq_fixed_of_fits {vs : List (Term Ground)} (h : ∀ v ∈ vs, K.Fits false v) :
    vs = (vs.map Term.type).map (.free 0) := by
  rw [List.map_map]; exact (map_eq_self fun v mem => (h v mem).symm).symm

theorem lower_sound (trusts : K.Trusts counts) (closed : γ.WellTyped S.signature [])
    (typed : WellTyped S.signature Δ t) (pattern : t.isPattern) {choices form}
    (found : K.lower counts call choices t = some form) (respects : K.Respects θ Δ (fun _ => false) σ) :
    K.Reaches θ γ call false σ t (form.value (K.ofAtom θ γ)) := by
  induction typed generalizing call choices form σ with
  | sym =>
    obtain ⟨_, rfl⟩ := by simpa [Table.lower] using found
    exact ⟨by simp [sumBy], by simp⟩
  | bound =>
    obtain ⟨_, rfl⟩ := by simpa [Table.lower] using found
    exact ⟨by simp, fun _ => ⟨_, K.inputs_fixed _ _, by simp⟩⟩
  | @mvar Δ M inner typed innerTypes =>
    obtain ⟨_, rfl⟩ := by simpa [Table.lower] using found
    refine ⟨by simp, fun _ => ⟨_, K.inputs_fixed _ _, fun _ => ?_⟩⟩
    rw [Form.value_ofAtom, ← valueAt_eval (.mvar typed innerTypes)]
    refine sup_le fun us ⟨types, fits⟩ => ?_
    have own : inner.map (Term.eval θ γ σ) = (M.subst θ).params.map (.free 0) := by
      rw [MetaVar.subst_params, ← innerTypes, List.map_map, List.map_map]
      refine List.map_congr_left fun a mem => ?_
      have isBound : a.asBound?.isSome := by simp [distinctVariables] at pattern; exact pattern.1 a mem
      cases a with
      | bound i τ =>
        have ⟨type, fixed⟩ := respects i τ (wellTyped_bound.1 (typed _ mem))
        simpa [Fits, type] using fixed
      | _ => cases isBound
    rw [eq_fixed_of_fits (pointwise_replicate.1 fits).2, types, own, List.map_append]
    exact le_refl _
  | @lam Δ τ body typed ih =>
    refine .lam (v := .free 0 (τ.subst θ)) closed typed rfl rfl (ih (by simpa using pattern) found ?_)
    exact fun | 0, _, found => by cases found; exact ⟨rfl, rfl⟩ | i + 1, υ, found => respects i υ found
  | @app Δ s a output _ typedA _ ihs iha =>
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    rw [Table.lower] at found
    split at found
    · cases found
    next symbol =>
    refine ⟨fun _ weighable => ?_, fun h => (symbol h).elim⟩
    have earlier : K.WeighableArguments (s.eval θ γ σ) := fun u h => weighable u (by simpa using h.earlier)
    have type := (typedA.eval closed respects.typed).2
    rw [Term.eval]
    split at found
    · exact le_trans ((ihs pattern.1.2 found respects).sum symbol earlier) (le_add_right _ _)
    next positive =>
    obtain ⟨first, foundFirst, found⟩ := Option.bind_eq_some_iff.1 found
    have before := (ihs pattern.1.2 foundFirst respects).sum symbol earlier
    dsimp only at found
    split at found <;> obtain ⟨inner, foundInner, found⟩ := Option.bind_eq_some_iff.1 found <;> cases found
    all_goals
      have ⟨same, mode⟩ := next_eval (θ := θ) (γ := γ) (σ := σ) (call := call) trusts positive
      rw [Term.eval] at weighable
      rw [Form.value_addTimes]
      refine add_le_add before (times_le_times (by omega) ?_)
    · obtain ⟨atom, foundAtom, rfl⟩ := Option.map_eq_some_iff.1 foundInner
      rw [Form.value_ofAtom, mode, (‹_ ∧ K.nextIsAny call s = true›).2]
      refine sup_le fun us arguments => ?_
      obtain ⟨σ', respects', reaches⟩ := singleAtom_sound trusts closed typedA pattern.2 foundAtom arguments
      -- Outside the argument, every variable is the fixed one.
      have equal : a.eval θ γ σ = a.eval θ γ σ' := typedA.eval_congr closed fun i τ found => by
        rw [show σ i _ = _ from (respects i τ found).2, show σ' i _ = _ from (respects' i τ found).2,
          (respects i τ found).1, (respects' i τ found).1]
      rw [equal] at type weighable ⊢
      exact reaches.le_ofArgument (by omega) type id weighable
    · exact (iha pattern.2 foundInner respects).le_ofArgument (by omega) type nofun weighable

end Finis.Weights.Scale
