import Finis.PathOrder.Image
import Finis.Terms.Reduction

/-!
How images follow the changes of a term.

**Theorems.** They are monotone in each argument (`Filter.spine_monotone`), and substitution in an
image leads to the image of the substitution's result (`Filter.whole_subst`).
-/

namespace Finis.PathOrder
variable {strict : Prop} {a b : Node Ground} {sig : Signature} {Γ Δ : Context Ground} {t : Term Ground}

/-- The symbol stays, with each of its `arity` arguments. -/
def Image.keepsAll (arity : Nat) : Image → Bool
  | .collapsed _ => false
  | image => (List.range arity).all image.regards

def Filter.KeepsAll (F : Filter) (sig : Signature) : Prop :=
  ∀ marked f d, sig.lookup f = some d → (F.image marked f).keepsAll d.type.inputs.length

private theorem getD_replace (a b : Node Ground) (before after : List (Node Ground)) {i} (other : i ≠ before.length) :
    (before ++ a :: after).getD i .blank = (before ++ b :: after).getD i .blank := by
  simp only [List.getD_eq_getElem?_getD]
  congr 1
  grind

theorem Image.call_monotone (image : Image) (h : Above strict a b) {inputs : List Shape} (before after)
    (keeps : strict → image.keepsAll inputs.length ∧ before.length < inputs.length) :
    Above strict (image.call inputs (before ++ a :: after)) (image.call inputs (before ++ b :: after)) := by
  have here : Above strict ((before ++ a :: after).getD before.length .blank)
      ((before ++ b :: after).getD before.length .blank) := by simpa using h
  have each i : AtLeast ((before ++ a :: after).getD i .blank) ((before ++ b :: after).getD i .blank) := by
    by_cases same : i = before.length
    · exact same ▸ here.imp nofun
    · exact getD_replace a b before after same ▸ .refl
  cases image with
  | collapsed index => exact (each index).imp fun holds => nomatch (keeps holds).1
  | kept =>
    refine .form _ (fun i _ => each i) fun holds => ⟨_, ?_, here⟩
    simpa [regards] using List.all_eq_true.1 (keeps holds).1 _ (List.mem_range.2 (keeps holds).2)
  | unlisted => exact .form _ (fun i _ => each i) fun holds => ⟨_, List.mem_range.2 (keeps holds).2, here⟩

theorem Image.call_disregard (image : Image) (a b : Node Ground) (inputs before after)
    (ignored : image.regards before.length = false) :
    image.call inputs (before ++ a :: after) = image.call inputs (before ++ b :: after) := by
  cases image with
  | collapsed index => exact getD_replace _ _ _ _ fun same => by simp [regards, same] at ignored
  | kept =>
    exact congrArg _ (List.map_congr_left fun i mem => getD_replace _ _ _ _ fun same => by simp [regards, ← same, mem] at ignored)
  | unlisted => cases ignored

theorem inputShapes_app {V : Type} {Γ : Context V} {s t : Term V} (typed : WellTyped sig Γ (.app s t)) :
    inputShapes s = .of t.type :: inputShapes (.app s t) := by
  obtain ⟨_, _, _, type⟩ := wellTyped_app.1 typed
  simp [inputShapes, Term.type_app type, type]

namespace Filter
variable (F : Filter) {marked : Bool} {σ σ' : Env Ground} {args : List (Node Ground)}

theorem spine_monotone (h : Above strict a b) (before after)
    (keeps : strict → F.KeepsAll sig ∧ WellTyped sig Γ t ∧ before.length < (inputShapes t).length) :
    Above strict (F.spine false marked t σ (before ++ a :: after)) (F.spine false marked t σ (before ++ b :: after)) := by
  induction t generalizing before with
  | sym f τ =>
    rw [spine_sym, spine_sym]
    refine Image.call_monotone _ h before after fun holds => ⟨?_, (keeps holds).2.2⟩
    obtain ⟨d, θ, found, rfl⟩ := wellTyped_sym.1 (keeps holds).2.1
    simpa using (keeps holds).1 marked f d found
  | bound => simpa using h.argument _ before after
  | app s t ih _ =>
    rw [spine_app, spine_app]
    refine ih (_ :: before) fun holds => ?_
    have ⟨all, typed, within⟩ := keeps holds
    exact ⟨all, (wellTyped_app.1 typed).1, inputShapes_app typed ▸ Nat.succ_lt_succ within⟩
  | lam | mvar => rw [F.spine_kept rfl, F.spine_kept rfl]; exact h.argument _ before after

theorem spine_atLeast (h : AtLeast a b) (before after) :
    AtLeast (F.spine false marked t σ (before ++ a :: after)) (F.spine false marked t σ (before ++ b :: after)) :=
  F.spine_monotone (sig := []) (Γ := []) h before after nofun

theorem spine_disregard {f} (symbol : t.symbol? = some f) (ignored : (F.image marked f).regards t.args.length = false) :
    F.spine false marked t σ (a :: args) = F.spine false marked t σ (b :: args) := by
  obtain ⟨τ, given, rfl⟩ := Term.symbol?_eq_some.1 symbol
  simp only [spine_apps, spine_sym]
  exact Image.call_disregard _ _ _ _ _ _ (by simpa using ignored)

theorem whole_apps (count : args.length = (inputShapes t).length) :
    AtLeast ((F.whole false t σ).apps args) (F.spine false false t σ args) := by
  cases kept : isKept t
  · rw [F.whole_expanded kept]
    exact Spine.abstract_apps (F.natural t) F.spine_atLeast count []
  · rw [F.spine_kept kept]; exact .refl

theorem abstract_atLeast : AtLeast ((F.spine false false t).abstract (inputShapes t) σ []) (F.whole false t σ) := by
  cases kept : isKept t
  · rw [F.whole_expanded kept]; exact .refl
  · simpa [F.spine_kept kept] using
      Spine.abstract_atLeast (F.natural (inRule := false) (marked := false) t) (by simp [F.spine_kept kept]) (inputShapes t) σ []

theorem whole_of_spine {s : Term Ground} (expanded : isKept s = false) (type : t.type = s.type)
    (h : ∀ π args, args.length = (inputShapes s).length →
      Above strict (F.spine false false s (fun i => (σ i).subst π) args) (F.spine false false t (fun i => (σ' i).subst π) args)) :
    Above strict (F.whole false s σ) (F.whole false t σ') := by
  refine .trans ?_ F.abstract_atLeast
  rw [F.whole_expanded expanded, inputShapes.eq_1 t, type]
  exact Spine.abstract_related Above.lam fun π args count => h π args (by simpa using count)

private theorem complete_rename {ρ} (h : ∀ σ args, F.spine false false (t.rename ρ) σ args =
    F.spine false false t (fun i => σ (ρ i)) args) (σ) :
    F.whole false (t.rename ρ) σ = F.whole false t fun i => σ (ρ i) := by
  have kept : isKept (t.rename ρ) = isKept t := by cases t <;> simp
  simp only [whole, complete, kept, inputShapes, Term.type_rename, h]
  congr 1
  exact Spine.abstract_related (R := Eq) (by simp) fun _ _ _ => h ..

theorem spine_rename (t : Term Ground) (ρ σ args) :
    F.spine false false (t.rename ρ) σ args = F.spine false false t (fun i => σ (ρ i)) args := by
  induction t generalizing ρ σ args with
  | sym | bound => simp
  | app _ _ ihs iht => simp [ihs, F.complete_rename (iht ρ)]
  | lam _ _ ih =>
    rw [Term.rename, F.spine_kept rfl, F.spine_kept rfl, whole_lam, whole_lam, F.complete_rename (ih _)]
    congr 3; funext i; cases i <;> rfl
  | mvar _ _ ih =>
    rw [Term.rename, F.spine_kept rfl, F.spine_kept rfl, whole_leftover, whole_leftover, List.map_map]
    congr 2
    exact List.map_congr_left fun t mem => F.complete_rename (ih t mem ρ) σ

theorem whole_rename (t : Term Ground) (ρ σ) : F.whole false (t.rename ρ) σ = F.whole false t fun i => σ (ρ i) :=
  F.complete_rename (F.spine_rename t ρ) σ

/-- Whatever arguments `value` is applied to, it is at least the image of `t` with these. -/
def Covers (σ : Env Ground) (value : Node Ground) (t : Term Ground) : Prop :=
  ∀ π args, args.length = (inputShapes t).length →
    AtLeast ((value.subst π).apps args) (F.spine false false t (fun i => (σ i).subst π) args)

theorem covers_bound {i τ} : F.Covers σ (σ i) (.bound i τ) := fun _ _ _ => F.spine_bound ▸ .refl

theorem covers_of_atLeast (h : AtLeast a (F.whole false t σ)) : F.Covers σ a t :=
  fun π args count => ((h.subst π).apps args).trans (F.subst_whole π ▸ F.whole_apps count)

theorem Covers.subst {F : Filter} (h : F.Covers σ a t) (π) : F.Covers (fun i => (σ i).subst π) (a.subst π) t :=
  fun later args count => by simpa using h (fun i => (π i).subst later) args count

theorem whole_subst (typed : WellTyped sig Γ t) {values : Subst Ground} (valuesTyped : values.WellTyped sig Γ Δ)
    (covers : ∀ i τ, F.Covers σ' (σ i) (values i τ)) : AtLeast (F.whole false t σ) (F.whole false (t.subst values) σ') := by
  let OfWhole (t : Term Ground) (values : Subst Ground) := ∀ σ σ', (∀ i τ, F.Covers σ' (σ i) (values i τ)) →
    AtLeast (F.whole false t σ) (F.whole false (t.subst values) σ')
  let OfSpine (t : Term Ground) (values : Subst Ground) := ∀ σ σ', (∀ i τ, F.Covers σ' (σ i) (values i τ)) →
    ∀ args, args.length = (inputShapes t).length →
      AtLeast (F.spine false false t σ args) (F.spine false false (t.subst values) σ' args)
  suffices OfWhole t values ∧ OfSpine t values from this.1 σ σ' covers
  clear covers
  have expanded {t values} (notKept : isKept t = false) (type : (t.subst values).type = t.type) (h : OfSpine t values) :
      OfWhole t values ∧ OfSpine t values :=
    ⟨fun _ _ covers => F.whole_of_spine notKept type fun π => h _ _ fun i τ => (covers i τ).subst π, h⟩
  have kept {t values} (kept : isKept t) (type : (t.subst values).type = t.type) (h : OfWhole t values) :
      OfWhole t values ∧ OfSpine t values :=
    ⟨h, fun σ σ' covers args count =>
      F.spine_kept kept ▸ ((h σ σ' covers).apps args).trans (F.whole_apps (by rwa [inputShapes, type]))⟩
  induction t generalizing Γ Δ values with
  | sym => exact expanded rfl (typed.subst valuesTyped).2 fun _ _ _ _ _ => by simpa using .refl
  | bound i τ =>
    refine expanded rfl (typed.subst valuesTyped).2 fun _ _ covers args count => ?_
    simpa using covers i τ .var args (by rwa [inputShapes, (valuesTyped i τ (wellTyped_bound.1 typed)).2])
  | app s t ihs iht =>
    refine expanded rfl (typed.subst valuesTyped).2 fun σ σ' covers args count => ?_
    have ⟨function, argument, _⟩ := wellTyped_app.1 typed
    rw [Term.subst, spine_app, spine_app]
    exact (F.spine_atLeast ((iht argument valuesTyped).1 σ σ' covers) [] args).trans
      ((ihs function valuesTyped).2 σ σ' covers _ (inputShapes_app typed ▸ congrArg (· + 1) count))
  | lam τ body ih =>
    refine kept rfl (typed.subst valuesTyped).2 fun σ σ' covers => ?_
    rw [Term.subst, whole_lam, whole_lam]
    refine .lam ((ih (wellTyped_lam.1 typed) (valuesTyped.under τ)).1 _ _ ?_) _
    rintro (_ | i) υ
    · exact F.covers_bound (i := 0)
    · intro π args count
      simpa [spine_rename] using (covers i υ).subst .up π args (by simpa using count)
  | mvar M inner ih =>
    refine kept rfl (typed.subst valuesTyped).2 fun σ σ' covers => ?_
    rw [Term.subst, whole_leftover, whole_leftover, List.map_map]
    exact .form _ (fun t mem => (ih t mem ((wellTyped_mvar.1 typed).1 t mem) valuesTyped).1 σ σ' covers) nofun

/-- A substitution of variables gives the very image. -/
theorem whole_subst_variables (typed : WellTyped sig Γ t) {values : Subst Ground} (valuesTyped : values.WellTyped sig Γ Δ)
    (renames : ∀ i τ, ∃ j υ, values i τ = .bound j υ ∧ σ i = σ' j) :
    F.whole false t σ = F.whole false (t.subst values) σ' := by
  obtain ⟨ρ, renames⟩ := Classical.skolem.1 fun i => renames i (Γ[i]?.getD default)
  have renamed : t.subst values = t.rename ρ := by
    rw [Term.rename_eq_subst]
    refine typed.subst_congr fun i τ found => ?_
    obtain ⟨υ, same, -⟩ := renames i
    rw [found, Option.getD_some] at same
    have type := (valuesTyped i τ found).2
    rw [same] at type ⊢
    exact congrArg _ type
  rw [renamed, whole_rename]
  exact congrArg _ (funext fun i => (renames i).choose_spec.2)

end Filter
end Finis.PathOrder
