import Finis.Terms.Eval
import Finis.Weights.Ordinal

/-!
The weight of a ground term: the larger of its *sum*, a constant plus multiples of the weights of its
arguments, and of the weights of its reducts. It is defined where steps and descents end.
-/

namespace Finis.Weights
open Ordinal

/-- The numbers that a certificate gives. Arguments count from 0. -/
structure Table where
  constant : String → Nat
  coefficient : String → Nat → Nat
  /-- Whether the argument has the mode `any`, and not `point`. -/
  isAny : String → Nat → Bool

/-- A table, with what a model of computability adds to it. -/
structure Scale (S : System) extends Table where
  /-- The terms over which a variable of mode `any` ranges. -/
  Admissible : Term Ground → Prop
  /-- Whether a coefficient counts at this instance of its symbol's type. -/
  Active : String → Ty Ground → Nat → Prop
  typed : ∀ {v}, Admissible v → WellTyped S.signature [] v
  fixed : ∀ τ, Admissible (.free 0 τ)

namespace Scale
variable {S : System} (K : Scale S) {s t u : Term Ground} {b : Ordinal}

/-- What a variable may be: at `∗` any admissible term, at `•` the fixed variable of its type. -/
def Fits (star : Bool) (v : Term Ground) : Prop :=
  if star then K.Admissible v else v = .free 0 v.type

theorem Fits.admissible {K : Scale S} {star v} (h : K.Fits star v) : K.Admissible v := by
  cases star
  · rw [show v = _ from h]; exact K.fixed _
  · exact h

theorem fits_fixed (star τ) : K.Fits star (.free 0 τ) := by
  cases star
  · exact rfl
  · exact K.fixed τ

/-- Values for all the inputs of `τ`. -/
def Inputs (star : Bool) (τ : Ty Ground) (vs : List (Term Ground)) : Prop :=
  vs.map Term.type = τ.inputs ∧ ∀ v ∈ vs, K.Fits star v

theorem Inputs.admissible {K : Scale S} {star τ vs} (h : K.Inputs star τ vs) : K.Inputs true τ vs :=
  ⟨h.1, fun v mem => (h.2 v mem).admissible⟩

theorem inputs_fixed (star) (τ : Ty Ground) : K.Inputs star τ (τ.inputs.map (.free 0)) :=
  ⟨by simp [Function.comp_def], List.forall_mem_map.2 fun _ _ => K.fits_fixed _ _⟩

open Classical in
/-- The coefficient of the argument that `s` takes next. -/
noncomputable def next (s : Term Ground) : Nat :=
  match s.head with
  | .sym f τ => if K.Active f τ s.args.length then K.coefficient f s.args.length else 0
  | _ => 0

end Scale

/-- Whether the argument that `s` takes next has the mode `any`. In a `call` none has. -/
def Table.nextIsAny {V : Type} (T : Table) (call : Bool) (s : Term V) : Bool :=
  !call && s.symbol?.any fun f => T.isAny f s.args.length

namespace Scale
variable {S : System} (K : Scale S) {s t u : Term Ground} {b : Ordinal}

/-- From a term to an argument with a positive coefficient, at admissible values. -/
inductive Descent : Term Ground → Term Ground → Prop where
  | last {s a : Term Ground} {vs} : 0 < K.next s → K.Inputs true a.type vs → Descent (.app s a) (a.apps vs)
  | earlier {s a u : Term Ground} : Descent s u → Descent (.app s a) u

/-- Descents, spelt out for a model. -/
theorem Descent.spine {K : Scale S} (h : K.Descent t u) :
    ∃ f τ args i a vs, t = (Term.sym f τ).apps args ∧ args[i]? = some a ∧ 0 < K.coefficient f i ∧
      K.Active f τ i ∧ vs.map Term.type = a.type.inputs ∧ (∀ v ∈ vs, K.Admissible v) ∧ u = a.apps vs := by
  induction h with
  | @last s a vs positive inputs =>
    unfold next at positive
    split at positive
    · next f τ head =>
      split at positive
      · next active =>
        exact ⟨f, τ, s.args ++ [a], s.args.length, a, vs, by rw [Term.apps_concat, ← head, s.apps_head_args],
          by simp, positive, active, inputs.1, inputs.2, rfl⟩
      · omega
    · omega
  | @earlier s last u _ ih =>
    obtain ⟨f, τ, args, i, a, vs, rfl, found, rest⟩ := ih
    refine ⟨f, τ, args ++ [last], i, a, vs, by simp, ?_, rest⟩
    rwa [List.getElem?_append_left (List.getElem?_eq_some_iff.1 found).1]

theorem Descent.apps {K : Scale S} (h : K.Descent t u) (args) : K.Descent (t.apps args) u := by
  induction args generalizing t with
  | nil => exact h
  | cons _ _ ih => exact ih h.earlier

def Next (t u : Term Ground) : Prop := Red S [] t u ∨ K.Descent t u

/-- No infinite path of steps and descents leads from the term. -/
abbrev Weighable (t : Term Ground) : Prop := SN K.Next t

/-- Each descent from the term leads to a weighable one. -/
def WeighableArguments (t : Term Ground) : Prop := ∀ u, K.Descent t u → K.Weighable u

theorem Weighable.arguments {K : Scale S} (h : K.Weighable t) : K.WeighableArguments t :=
  fun _ descent => h.step (.inr descent)

/-- The weight by `w` of an argument, at fixed variables or as a supremum. -/
noncomputable def ofArgument (w : Term Ground → Ordinal) (star : Bool) (a : Term Ground) : Ordinal :=
  sup (K.Inputs star a.type) fun vs => w (a.apps vs)

/-- The constant of the head, plus the arguments' weights by `w` times their coefficients. -/
noncomputable def sumBy (w : Term Ground → Ordinal) (call : Bool) : Term Ground → Ordinal
  | .sym f _ => times (K.constant f) one
  | .app s a => sumBy w call s + times (K.next s) (K.ofArgument w (K.nextIsAny call s) a)
  | _ => 0

theorem sumBy_mono {w w' : Term Ground → Ordinal} (h : ∀ u, K.Descent t u → w u ≤ w' u) (call) :
    K.sumBy w call t ≤ K.sumBy w' call t := by
  induction t with
  | app s a ih _ =>
    refine add_le_add (ih fun u descent => h u descent.earlier) ?_
    rcases Nat.eq_zero_or_pos (K.next s) with zero | positive
    · simp [zero]
    · exact times_le_times (Nat.le_refl _) <| sup_le fun vs inputs =>
        le_trans (h _ (.last positive inputs.admissible)) (le_sup (fun vs => w' (a.apps vs)) inputs)
  | _ => exact le_refl _

theorem below_wellFounded : WellFounded fun u t => K.Weighable t ∧ K.Next t u := by
  suffices ∀ u, K.Weighable u → Acc (fun u t => K.Weighable t ∧ K.Next t u) u from
    ⟨fun t => ⟨t, fun u h => this u (h.1.step h.2)⟩⟩
  intro u ends
  induction ends with
  | intro u _ ih => exact ⟨u, fun v h => ih v h.2⟩

/-- The least bound on the weights by `w` of the reducts, and on the sum. -/
noncomputable def bound (w : Term Ground → Ordinal) (t : Term Ground) : Ordinal :=
  sup (fun _ : Bool => K.Weighable t) fun
    | true => sup (Red S [] t) w
    | false => K.sumBy w false t

open Classical in
/-- The weight. It is 0 unless the term is weighable. -/
noncomputable def weight : Term Ground → Ordinal :=
  K.below_wellFounded.fix fun t below =>
    K.bound (fun u => if h : K.Weighable t ∧ K.Next t u then below u h else 0) t

noncomputable abbrev sum := K.sumBy K.weight

theorem bound_mono {w w' : Term Ground → Ordinal} (h : K.Weighable t → ∀ u, K.Next t u → w u ≤ w' u) :
    K.bound w t ≤ K.bound w' t := by
  refine sup_le fun side weighable => le_trans ?_ (le_sup _ (i := side) weighable)
  cases side
  · exact K.sumBy_mono (fun u descent => h weighable u (.inr descent)) false
  · exact sup_le fun u step => le_trans (h weighable u (.inl step)) (le_sup w' step)

theorem weight_eq (t) : K.weight t = K.bound K.weight t := by
  rw [weight, WellFounded.fix_eq]
  apply le_antisymm <;> refine K.bound_mono fun weighable u step => ?_ <;> simp [weighable, step]

variable {K}

theorem Weighable.step_le (h : K.Weighable t) (step : Red S [] t u) : K.weight u ≤ K.weight t := by
  rw [K.weight_eq t]
  exact le_trans (le_sup K.weight step) (le_sup (P := fun _ : Bool => K.Weighable t)
    (fun | true => sup (Red S [] t) K.weight | false => K.sum false t) (i := true) h)

theorem Weighable.sum_le (h : K.Weighable t) : K.sum false t ≤ K.weight t := by
  rw [K.weight_eq t]
  exact le_sup (P := fun _ : Bool => K.Weighable t)
    (fun | true => sup (Red S [] t) K.weight | false => K.sum false t) (i := false) h

theorem weight_le (h : K.Weighable t → K.sum false t ≤ b ∧ ∀ u, Red S [] t u → K.weight u ≤ b) :
    K.weight t ≤ b := by
  rw [K.weight_eq t]
  exact sup_le fun
    | true, weighable => sup_le (h weighable).2
    | false, weighable => (h weighable).1

theorem Weighable.steps (h : K.Weighable t) (steps : Star (Red S []) t u) :
    K.Weighable u ∧ K.weight u ≤ K.weight t := by
  induction steps with
  | refl => exact ⟨h, le_refl _⟩
  | head step _ ih => exact (ih (h.step (.inl step))).imp_right (le_trans · (h.step_le step))

theorem sum_of_no_symbol (h : t.symbol? = none) (call) : K.sum call t = 0 := by
  induction t with
  | sym => cases h
  | app s a ih _ =>
    have : K.next s = 0 := by
      unfold next; split
      · next head => simp [Term.symbol?, head] at h
      · rfl
    simpa [sumBy, this] using ih h
  | _ => rfl

theorem sum_le_apps (call) (t : Term Ground) (args) : K.sum call t ≤ K.sum call (t.apps args) := by
  induction args generalizing t with
  | nil => exact le_refl _
  | cons a _ ih => exact le_trans (le_add_right _ _) (ih (.app t a))

/-- A step in an argument raises no sum. -/
theorem sum_step {xs ys} (step : InList (Red S []) xs ys) (typed : ∀ a ∈ xs, WellTyped S.signature [] a)
    (weighable : K.WeighableArguments (s.apps xs)) (call) :
    K.sum call (s.apps ys) ≤ K.sum call (s.apps xs) := by
  induction step generalizing s with
  | there _ ih => exact ih (List.forall_mem_cons.1 typed).2 weighable
  | @here a a' rest step =>
    have further : ∀ (rest) (s s' : Term Ground), s'.head = s.head → s'.args.length = s.args.length →
        K.sum call s' ≤ K.sum call s → K.sum call (s'.apps rest) ≤ K.sum call (s.apps rest) := by
      intro rest
      induction rest with
      | nil => exact fun _ _ _ _ h => h
      | cons c rest ih =>
        refine fun s s' head count h => ih _ _ head (by simpa) (add_le_add h ?_)
        unfold next Table.nextIsAny Term.symbol?
        rw [head, count]
        exact le_refl _
    refine further rest (.app s a) (.app s a') rfl (by simp) (add_le_add (le_refl _) ?_)
    rcases Nat.eq_zero_or_pos (K.next s) with zero | positive
    · simp [zero]
    · refine times_le_times (Nat.le_refl _) (sup_le fun vs inputs => ?_)
      rw [(Stable.red.typed step (typed a (by simp))).2] at inputs
      exact le_trans ((weighable _ ((Descent.last positive inputs.admissible).apps rest)).step_le (step.apps vs))
        (le_sup (fun vs => K.weight (a.apps vs)) inputs)

/-- A term that a constructor heads weighs just its sum. -/
theorem weight_of_constructor (headed : S.Headed) {f τ args} (undefined : ¬ S.Defines f)
    (typed : WellTyped S.signature [] ((Term.sym f τ).apps args)) :
    K.weight ((Term.sym f τ).apps args) ≤ K.sum false ((Term.sym f τ).apps args) := by
  by_cases weighable : K.Weighable ((Term.sym f τ).apps args)
  · generalize same : (Term.sym f τ).apps args = t at weighable typed
    induction weighable generalizing args with
    | intro t _ ih =>
      subst same
      refine weight_le fun weighable => ⟨le_refl _, fun u step => ?_⟩
      obtain ⟨args', inner, rfl⟩ := Red.of_constructor_apps headed undefined step
      exact le_trans (ih _ (.inl step) rfl (Stable.red.typed step typed).1)
        (sum_step inner typed.of_apps.2 weighable.arguments false)
  · exact weight_le fun h => (weighable h).elim

theorem weight_free (headed : S.Headed) (name τ) : K.weight (.free name τ) ≤ 0 := by
  refine weight_le fun _ => ⟨le_refl _, fun u step => ?_⟩
  rcases Red.of_mvar_apps (args := []) headed step with ⟨_, inner, _⟩ | ⟨_, inner, _⟩ <;> cases inner

/-- A β-redex weighs no more than its contractum. -/
theorem weight_redex (headed : S.Headed) {τ body v rest}
    (typed : WellTyped S.signature [] ((Term.lam τ body).apps (v :: rest))) :
    K.weight ((Term.lam τ body).apps (v :: rest)) ≤ K.weight ((body.subst1 v).apps rest) := by
  by_cases weighable : K.Weighable ((Term.lam τ body).apps (v :: rest))
  · generalize same : (Term.lam τ body).apps (v :: rest) = t at weighable typed
    induction weighable generalizing body v rest with
    | intro t _ ih =>
      subst same
      refine weight_le fun weighable => ⟨by simp [sum_of_no_symbol], fun u step => ?_⟩
      have contractum : K.Weighable ((body.subst1 v).apps rest) :=
        weighable.step (.inl ((Red.beta τ body v).apps rest))
      have typed' := (Stable.red.typed step typed).1
      rcases Red.of_lam_apps headed step with ⟨_, inner, rfl⟩ | ⟨body', inner, rfl⟩ | ⟨_, _, e, rfl⟩
      · cases inner with
        | here inner =>
          refine le_trans (ih _ (.inl step) rfl typed') (contractum.steps ?_).2
          exact Star.map (Term.apps · rest) (fun _ _ h => Everywhere.apps h rest)
            (Stable.atRoot.star_subst body fun | 0, _ => .single inner | _ + 1, _ => .refl)
        | there inner => exact le_trans (ih _ (.inl step) rfl typed') (contractum.step_le (.inArgs inner _))
      · refine le_trans (ih _ (.inl step) rfl typed') (contractum.step_le ((Stable.red.subst inner ?_).apps rest))
        have ⟨function, args⟩ := typed.of_apps
        exact Subst.WellTyped.id.cons ⟨args v (by simp), (Ty.arrow.inj function.2).1.symm⟩
      · cases e; exact le_refl _
  · exact weight_le fun h => (weighable h).elim

end Scale
end Finis.Weights
