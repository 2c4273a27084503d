import Finis.Pairs.Order
import Finis.PathOrder.Monotone

/-!
The path order on ground terms.

**Theorem** (`Filter.reductionPair`). It is a reduction pair. If the filter keeps all arguments, then
its strict part is closed under contexts too (`Filter.exceeds_anywhere`).
-/

namespace Finis.PathOrder.Filter
variable (F : Filter) {strict : Prop} {sig : Signature} {Γ : Context Ground} {s s' t t' : Term Ground}

/-- The image of `s` is above that of `t`, as it stands and with any arguments. -/
structure Exceeds (strict : Prop) (s t : Term Ground) : Prop where
  whole (σ) : Above strict (F.whole false s σ) (F.whole false t σ)
  spine (σ args) : List.length args = (inputShapes s).length →
    Above strict (F.spine false false s σ args) (F.spine false false t σ args)

namespace Exceeds
variable {F}

theorem of_spine (expanded : isKept s = false) (type : t.type = s.type)
    (h : ∀ σ args, List.length args = (inputShapes s).length →
      Above strict (F.spine false false s σ args) (F.spine false false t σ args)) : F.Exceeds strict s t :=
  ⟨fun _ => F.whole_of_spine expanded type fun _ => h _, h⟩

theorem of_whole (kept : isKept s) (type : t.type = s.type)
    (h : ∀ σ, Above strict (F.whole false s σ) (F.whole false t σ)) : F.Exceeds strict s t :=
  ⟨h, fun σ args count => F.spine_kept kept ▸ ((h σ).apps args).trans (F.whole_apps (by rwa [inputShapes, type]))⟩

theorem function (h : F.Exceeds strict s s') (typed : WellTyped sig Γ (.app s t)) (type : s'.type = s.type) :
    F.Exceeds strict (.app s t) (.app s' t) :=
  of_spine rfl (Term.type_app_congr type ..) fun σ args count => by
    rw [spine_app, spine_app]
    exact h.spine σ _ (inputShapes_app typed ▸ congrArg (· + 1) count)

theorem argument (h : F.Exceeds strict t t') (typed : WellTyped sig Γ (.app s t)) (keeps : strict → F.KeepsAll sig) :
    F.Exceeds strict (.app s t) (.app s t') :=
  of_spine rfl (Term.type_app_congr rfl ..) fun σ args _ => by
    rw [spine_app, spine_app]
    exact F.spine_monotone (h.whole σ) [] args fun holds =>
      ⟨keeps holds, (wellTyped_app.1 typed).1, inputShapes_app typed ▸ Nat.succ_pos _⟩

theorem body (h : F.Exceeds strict t t') (type : t'.type = t.type) (τ) : F.Exceeds strict (.lam τ t) (.lam τ t') :=
  of_whole rfl (by simp [type]) fun _ => by simpa using (h.whole _).lam _

theorem beta (typed : WellTyped sig Γ s) (step : Beta Γ s t) : F.Exceeds False s t := by
  have type := (Stable.beta.typed step typed).2
  obtain ⟨τ, body, a, rfl, rfl⟩ := step
  obtain ⟨function, argument, _, input⟩ := wellTyped_app.1 typed
  refine of_spine rfl type fun σ args count => ?_
  rw [spine_app, F.spine_kept rfl, whole_lam]
  refine .trans (Above.apps ((Above.single .beta).trans ?_) args) (F.whole_apps (by rwa [inputShapes, type]))
  simpa using F.whole_subst (σ := .cons (F.whole false a σ) σ) (σ' := σ) (wellTyped_lam.1 function)
    (Subst.WellTyped.id.cons ⟨argument, (Ty.arrow.inj input).1.symm⟩) fun
      | 0, _ => F.covers_of_atLeast .refl
      | _ + 1, _ => F.covers_bound

end Exceeds

theorem exceeds_anywhere {root : Steps Ground} (stable : Stable sig root) (keeps : F.KeepsAll sig)
    (atRoot : ∀ Γ s t, root Γ s t → WellTyped sig Γ s → F.Exceeds strict s t) (step : Anywhere root Γ s t)
    (typed : WellTyped sig Γ s) : F.Exceeds strict s t := by
  induction step with
  | root step => exact atRoot _ _ _ step typed
  | function step ih =>
    have part := (wellTyped_app.1 typed).1
    exact (ih part).function typed (stable.anywhere.typed step part).2
  | argument _ ih => exact (ih (wellTyped_app.1 typed).2.1).argument typed fun _ => keeps
  | body step ih =>
    have part := wellTyped_lam.1 typed
    exact (ih part).body (stable.anywhere.typed step part).2 _

def regards : Regards := fun f marked index => (F.image marked f).regards index

/-- The image of a closed call, whose root is marked. -/
abbrev call (t : Term Ground) : Node Ground := F.spine false true t .var []

/-- Of two calls, the greater one must be known to start no infinite descent. -/
def reductionPair (sig : Signature) : ReductionPair sig F.regards where
  weak _ := F.Exceeds False
  function typed replacement h := h.function typed replacement.2
  argument typed _ h := h.argument typed nofun
  body _ replacement h := h.body replacement.2 _
  inner _ _ h := .of_whole rfl rfl fun σ => by simpa using (h.whole σ).inner _ _ _
  beta := .beta
  either first second :=
    ⟨.of_whole rfl first.2 fun _ => F.whole_leftover ▸ .single (.member rfl (by simp)),
      .of_whole rfl second.2 fun _ => F.whole_leftover ▸ .single (.member rfl (by simp))⟩
  disregard _ _ symbol ignored := .of_spine rfl (Term.type_app_congr rfl ..) fun σ args _ => by
    rw [spine_app, spine_app, F.spine_disregard symbol ignored]
    exact .refl
  weakCall s t := AtLeast (F.call s) (F.call t)
  strictCall s t := SN Step (F.call s) ∧ Above True (F.call s) (F.call t)
  weakCall_refl := .refl
  weakCall_trans := Above.trans
  absorbs first second := ⟨first.1, first.2.trans second⟩
  wellFounded _ := ⟨_, fun _ first => SN.iff_acc.1 <|
    (first.1.star first.2.1).plus.of_map F.call fun _ _ next => next.2.2 trivial⟩
  call {s f t t' rest} _ _ _ symbol regarded := by
    simp only [call, spine_apps, spine_app]
    cases matters : F.regards f true s.args.length
    · rw [F.spine_disregard symbol matters]; exact .refl
    · exact F.spine_atLeast ((regarded matters).whole _) [] _

end Finis.PathOrder.Filter
