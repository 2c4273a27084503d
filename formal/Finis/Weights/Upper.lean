import Finis.Weights.Bounds

/-!
**Theorem.** The upper form of a part of a right side bounds the weight of its instances, if each
symbol inside weighs just its sum, and each metavariable is given admissible terms.
-/

namespace Finis.Weights
open Ordinal

/-- All that is given to the metavariable at the head of a term, at once or by application. -/
def operands (t : Term Nat) : List (Term Nat) :=
  match t.head with
  | .mvar _ inner => inner ++ t.args
  | _ => []

namespace Scale
variable {S : System} (K : Scale S) (θ : Nat → Srt Ground) (γ : Valuation Ground)

/-- If a symbol heads `t`, then its instances weigh just their sums. -/
def WeighsItsSum (Δ : Context Nat) (t : Term Nat) : Prop :=
  t.symbol? ≠ none → ∀ σ, K.Admits θ Δ σ → K.weight (t.eval θ γ σ) ≤ K.sum false (t.eval θ γ σ)

/-- If a metavariable heads `t`, then it is given admissible terms. -/
def AdmissibleOperands (Δ : Context Nat) (t : Term Nat) : Prop :=
  ∀ a ∈ operands t, ∀ σ, K.Admits θ Δ σ → K.Admissible (a.eval θ γ σ)

/-- `bound` is at least the sum of `t`'s instance, if a symbol heads `t`. Otherwise it is at least
the weight of the instance applied to `vs`. -/
def IsBound (call : Bool) (σ : Subst Ground) (t : Term Nat) (vs : List (Term Ground)) (bound : Ordinal) : Prop :=
  if t.symbol? = none then K.weight ((t.eval θ γ σ).apps vs) ≤ bound
  else vs = [] ∧ K.sum call (t.eval θ γ σ) ≤ bound

variable {K θ γ} {Δ : Context Nat} {scope : Scope} {σ : Subst Ground} {t : Term Nat}

theorem IsBound.weight {vs bound} (h : K.IsBound θ γ false σ t vs bound) (exact : K.WeighsItsSum θ γ Δ t)
    (admits : K.Admits θ Δ σ) : K.weight ((t.eval θ γ σ).apps vs) ≤ bound := by
  unfold IsBound at h
  split at h
  · exact h
  · next symbol => obtain ⟨rfl, h⟩ := h; exact le_trans (exact symbol σ admits) h

theorem Respects.fits_star (respects : K.Respects θ Δ scope σ) (typed : WellTyped S.signature Δ t)
    (admissible : K.Admissible (t.eval θ γ σ)) : K.Fits (scope.star t) (t.eval θ γ σ) := by
  cases t with
  | bound i τ => simpa [Scope.star] using (respects i τ (wellTyped_bound.1 typed)).2
  | _ => exact admissible

theorem typed_of_fits {stars vs} (fits : Pointwise K.Fits stars vs) : ∀ v ∈ vs, WellTyped S.signature [] v := by
  induction fits with
  | nil => simp
  | cons first _ ih => exact List.forall_mem_cons.2 ⟨K.typed first.admissible, ih⟩

/-- A symbol that lacks arguments has no upper form. -/
theorem no_pending {f τ call pending form} (head : t.head = .sym f τ)
    (found : K.upper call scope pending t = some form) : pending = [] := by
  induction t generalizing form with
  | sym => simp [Table.upper] at found; exact found.1
  | app s _ ih _ =>
    rw [Table.upper, show s.head = _ from head] at found
    obtain ⟨_, earlier, _⟩ := Option.bind_eq_some_iff.1 found
    exact ih head earlier
  | _ => cases head

theorem upper_sound (headed : S.Headed) (closed : γ.WellTyped S.signature [])
    (typed : WellTyped S.signature Δ t) (own : K.AdmissibleOperands θ γ Δ t)
    (inside : ∀ x ∈ t.properSubterms Δ, K.WeighsItsSum θ γ x.1 x.2 ∧ K.AdmissibleOperands θ γ x.1 x.2)
    {call pending form vs} (found : K.upper call scope pending t = some form)
    (respects : K.Respects θ Δ scope σ) (types : vs.map Term.type = (t.type.subst θ).inputs ∨ pending = [] ∧ t.symbol? ≠ none)
    (fits : Pointwise K.Fits pending vs) : K.IsBound θ γ call σ t vs (form.value (K.ofAtom θ γ)) := by
  induction typed generalizing call scope pending form vs σ with
  | sym =>
    obtain ⟨rfl, rfl⟩ := by simpa [Table.upper] using found
    cases fits
    simp [IsBound, sumBy]
  | @bound Δ i τ inScope =>
    obtain ⟨⟨rfl, point⟩, rfl⟩ := by simpa [Table.upper] using found
    cases fits
    have fixed := (respects i τ inScope).2
    rw [point, Fits, if_neg nofun] at fixed
    simp only [IsBound, Term.symbol?_bound, if_true, Term.eval, Term.apps_nil, Form.value_ofConstant]
    rw [fixed]; exact weight_free headed _ _
  | @mvar Δ M inner typed innerTypes =>
    obtain rfl := by simpa [Table.upper] using found
    replace types := types.resolve_right (by simp)
    rw [IsBound, if_pos (Term.symbol?_mvar ..), ← valueAt_eval (.mvar typed innerTypes), Form.value_ofAtom]
    refine le_sup (fun vs => K.weight (valueAt γ (M.subst θ) vs)) ⟨?_, pointwise_append (.of_map ?_) fits⟩
    · simpa [types, ← innerTypes] using fun a mem => ((typed a mem).eval closed respects.typed).2
    · exact fun a mem => respects.fits_star (typed a mem) (own a (by simpa [operands]) σ respects.admits)
  | @lam Δ τ body typed ih =>
    replace types := types.resolve_right (by simp)
    rw [Term.properSubterms, List.forall_mem_cons] at inside
    cases fits with
    | nil => simp [Table.upper] at found
    | @cons star v pending vs first rest =>
      have whole := (WellTyped.lam typed).eval closed respects.typed
      have applied : WellTyped S.signature [] (((Term.lam τ body).eval θ γ σ).apps (v :: vs)) := by
        refine (hasType_apps.2 ⟨⟨whole.1, by rw [whole.2, types, Ty.arrows_inputs_result]⟩, ?_⟩).1
        exact typed_of_fits (.cons first rest)
      rw [Term.type_lam, Ty.subst, Ty.inputs, List.map_cons, List.cons.injEq] at types
      have extended := respects.bind types.1 first
      rw [IsBound, if_pos (Term.symbol?_lam ..)]
      rw [Term.eval] at applied ⊢
      refine le_trans (weight_redex headed applied) ?_
      rw [typed.subst1_eval closed]
      exact (ih inside.1.2 inside.2 found extended (.inl types.2) rest).weight inside.1.1 extended.admits
  | @app Δ s a output typedS typedA type ihs iha =>
    rw [Term.properSubterms, List.forall_mem_append, List.forall_mem_cons] at inside
    have argument := typedA.eval closed respects.typed
    rw [Table.upper] at found
    split at found
    · next M inner head =>
      have noSymbol : s.symbol? = none := by simp [Term.symbol?, head]
      replace types := types.resolve_right (by simp [noSymbol])
      have operandsEq : operands (.app s a) = operands s ++ [a] := by simp [operands, head]
      rw [AdmissibleOperands, operandsEq, List.forall_mem_append] at own
      have := ihs own.1 inside.1 found respects (vs := a.eval θ γ σ :: vs)
        (.inl (by simp [types, argument.2, type, Term.type_app type]))
        (.cons (respects.fits_star typedA (own.2 a (by simp) σ respects.admits)) fits)
      simpa [IsBound, noSymbol, Term.apps_cons] using this
    · next f τ head =>
      have symbol : s.symbol? ≠ none := by simp [Term.symbol?, head]
      obtain ⟨first, foundFirst, found⟩ := Option.bind_eq_some_iff.1 found
      have earlier := ihs (by simp [AdmissibleOperands, operands, head]) inside.1 foundFirst respects
        (.inr ⟨no_pending head foundFirst, symbol⟩) fits
      rw [IsBound, if_neg symbol] at earlier
      rw [IsBound, Term.symbol?_app, if_neg symbol, Term.eval, sum, sumBy, nextIsAny_eval _ head]
      have atMost : K.next (s.eval θ γ σ) ≤ K.coefficient f s.args.length := by
        unfold next
        rw [(eval_of_head head σ).1, (eval_of_head head σ).2]
        dsimp only; split <;> simp
      refine ⟨earlier.1, ?_⟩
      split at found
      · next zero =>
        cases found
        simpa [show K.next (s.eval θ γ σ) = 0 by omega] using earlier.2
      · obtain ⟨inner, foundInner, found⟩ := Option.bind_eq_some_iff.1 found
        cases found
        rw [Form.value_addTimes]
        refine add_le_add earlier.2 (times_le_times atMost (sup_le fun us ⟨types, fits⟩ => ?_))
        rw [argument.2] at types
        refine (iha inside.2.1.2 inside.2.2 foundInner respects (.inl types) ?_).weight inside.2.1.1 respects.admits
        exact pointwise_replicate.2 ⟨by simpa using congrArg List.length types, fits⟩
    · cases found

end Scale
end Finis.Weights
