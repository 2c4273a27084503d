import Finis.PathOrder.Monotone
import Finis.Terms.Embedding

/-!
**Theorem** (`Filter.spine_instance`). An instance of the image of a rule's side is at least the image of
that side's instance. For a pattern the two are the same.
-/

namespace Finis.PathOrder
variable {sig : Signature} {Γ : Context Ground} {Δ : Context Nat} {θ : Nat → Srt Ground} {γ : Valuation Ground}

/-- `s` is at least `t`, and the same if `exact` holds. -/
def Matches (exact : Prop) (s t : Node Ground) : Prop := AtLeast s t ∧ (exact → s = t)

/-- `σ` is the instance of `env`, and past `depth` binders it gives the values' own variables. -/
structure Evaluates (values : MetaVar Nat → Node Ground) (depth : Nat) (outer π : Env Ground) (env : Env Nat)
    (σ : Env Ground) : Prop where
  inside (i) : (env i).eval values outer π = σ i
  outside (i) : outer i = σ (i + depth)

section
variable {values : MetaVar Nat → Node Ground} {depth : Nat} {outer π σ : Env Ground} {env : Env Nat}

theorem Evaluates.up (h : Evaluates values depth outer π env σ) :
    Evaluates values depth (fun i => (outer i).subst .up) (.cons (.var 0) fun i => (π i).subst .up)
      (fun i => (env i).subst .up) fun i => (σ i).subst .up :=
  ⟨fun i => by simp [← h.inside], fun i => by simp [h.outside]⟩

theorem Evaluates.under (h : Evaluates values depth outer π env σ) :
    Evaluates values (depth + 1) (fun i => (outer i).subst .up) (.cons (.var 0) fun i => (π i).subst .up)
      (.cons (.var 0) fun i => (env i).subst .up) (.cons (.var 0) fun i => (σ i).subst .up) :=
  ⟨fun | 0 => by simp | i + 1 => h.up.inside i, h.up.outside⟩

theorem Evaluates.abstract {exact} {k : Spine Nat} {k' : Spine Ground} {shapes : List Shape} {given : List (Node Nat)}
    (evaluates : Evaluates values depth outer π env σ)
    (h : ∀ outer π env σ, Evaluates values depth outer π env σ → ∀ args, args.length = given.length + shapes.length →
      Matches exact ((k env args).eval values outer π) (k' σ (args.map (Node.eval values outer π)))) :
    Matches exact ((k.abstract shapes env given).eval values outer π)
      (k'.abstract shapes σ (given.map (Node.eval values outer π))) := by
  induction shapes generalizing outer π env σ given with
  | nil => exact h _ _ _ _ evaluates given rfl
  | cons shape _ ih =>
    have body := ih (given := given.map (Node.subst .up) ++ [expand shape (.var 0)]) evaluates.up
      fun _ _ _ _ evaluates args count => h _ _ _ _ evaluates args (by simp at count ⊢; omega)
    simpa [Matches, Function.comp_def] using And.intro (body.1.lam shape) body.2

end

theorem push_related {α : Type} {R : Node Ground → Term Ground → Prop} {items : List α} {f g} {σ : Env Ground}
    {values : Subst Ground} (pushed : ∀ a ∈ items, R (f a) (g a)) (others : ∀ i τ, R (σ i) (values i τ)) :
    ∀ i τ, R (Env.push (items.map f) σ i) (Subst.push (items.map g) values i τ) := by
  induction items generalizing σ values with
  | nil => exact others
  | cons a _ ih =>
    rw [List.forall_mem_cons] at pushed
    exact ih pushed.2 fun | 0, _ => pushed.1 | i + 1, τ => others i τ

namespace Filter
variable (F : Filter)

/-- The image of each metavariable's value. -/
def values (θ : Nat → Srt Ground) (γ : Valuation Ground) : MetaVar Nat → Node Ground :=
  fun M => F.whole false (γ (M.subst θ)) .var

private def WholeMatches (θ : Nat → Srt Ground) (γ : Valuation Ground) (depth : Nat) (t : Term Nat) : Prop :=
  ∀ outer π env σ, Evaluates (F.values θ γ) depth outer π env σ →
    Matches t.isPattern ((F.whole true t env).eval (F.values θ γ) outer π) (F.whole false ((t.substTypes θ).fill γ depth) σ)

private def SpineMatches (θ : Nat → Srt Ground) (γ : Valuation Ground) (depth : Nat) (t : Term Nat) : Prop :=
  ∀ marked : Bool, (marked → t.symbol?.isSome) → ∀ outer π env σ, Evaluates (F.values θ γ) depth outer π env σ →
    ∀ args : List (Node Nat), args.length = (inputShapes t).length →
      Matches (t.isPattern ∧ t.isRigid) ((F.spine true marked t env args).eval (F.values θ γ) outer π)
        (F.spine false marked ((t.substTypes θ).fill γ depth) σ (args.map (Node.eval (F.values θ γ) outer π)))

theorem inputShapes_instance {t : Term Nat} (typed : WellTyped sig Δ t) (hγ : γ.WellTyped sig Γ) :
    inputShapes ((t.substTypes θ).fill γ Δ.length) = inputShapes t := by
  have type := ((typed.substTypes θ).fill hγ).2
  rw [List.length_map] at type
  simp [inputShapes, type]

private theorem matches_mvar {M inner} (typed : WellTyped sig Δ (.mvar M inner)) (hγ : γ.WellTyped sig Γ)
    (parts : ∀ t ∈ inner, F.WholeMatches θ γ Δ.length t) : F.WholeMatches θ γ Δ.length (.mvar M inner) := by
  intro outer π env σ evaluates
  have ⟨each, types⟩ := wellTyped_mvar.1 typed
  have filled t (mem : t ∈ inner) := List.length_map (Ty.subst θ) ▸ ((each t mem).substTypes θ).fill hγ
  have valuesTyped : (Subst.push (inner.map fun t => (t.substTypes θ).fill γ Δ.length) (.shift Δ.length)).WellTyped sig
      ((M.subst θ).params.reverse ++ Γ) (Δ.map (Ty.subst θ) ++ Γ) := by
    have pushed := (Subst.WellTyped.shift (Γ := Γ) (Δ.map (Ty.subst θ))).push
      (List.forall_mem_map.2 fun t mem => (filled t mem).1)
    rw [List.map_map, List.map_congr_left (f := Term.type ∘ _) fun t mem => (filled t mem).2] at pushed
    simpa [← types, Function.comp_def] using pushed
  simp only [whole_mvar, Node.eval, Term.substTypes, Term.fill, List.map_map, Function.comp_def, Bool.true_and]
  rw [values, subst_whole]
  simp only [Node.subst]
  refine ⟨F.whole_subst (hγ _).1 valuesTyped (push_related (R := F.Covers σ) (fun t mem => ?_)
    fun i _ => evaluates.outside i ▸ F.covers_bound), fun pattern =>
    F.whole_subst_variables (hγ _).1 valuesTyped (push_related (R := fun a t => ∃ j υ, t = .bound j υ ∧ a = σ j)
      (fun t mem => ?_) fun i _ => ⟨_, _, rfl, evaluates.outside i⟩)⟩
  · split
    · next isBound =>
      cases t <;> first | cases isBound | skip
      simpa [evaluates.inside] using F.covers_bound
    · exact F.covers_of_atLeast (parts t mem _ _ _ _ evaluates).1
  · obtain ⟨i, τ, rfl⟩ := eq_bound_of_distinctVariables pattern mem
    exact ⟨i, τ.subst θ, by simp, by simp [Term.asBound?, evaluates.inside]⟩

private theorem matches_instance {t : Term Nat} (typed : WellTyped sig Δ t) (hγ : γ.WellTyped sig Γ) :
    F.WholeMatches θ γ Δ.length t ∧ F.SpineMatches θ γ Δ.length t := by
  have expanded {Δ t} (typed : WellTyped sig Δ t) (notKept : isKept t = false) (h : F.SpineMatches θ γ Δ.length t) :
      F.WholeMatches θ γ Δ.length t ∧ F.SpineMatches θ γ Δ.length t := by
    refine ⟨fun _ _ _ _ evaluates => ?_, h⟩
    rw [F.whole_expanded notKept, F.whole_expanded (by cases t <;> simp at notKept ⊢), inputShapes_instance typed hγ]
    refine And.imp_right (fun same pattern => same ⟨pattern, ?_⟩) (evaluates.abstract (given := [])
      fun _ _ _ _ evaluates args count => h false nofun _ _ _ _ evaluates args (by simpa using count))
    cases t <;> simp at notKept pattern ⊢
    exact pattern.1.1
  have kept {Δ t} (typed : WellTyped sig Δ t) (kept : isKept t) (h : F.WholeMatches θ γ Δ.length t) :
      F.WholeMatches θ γ Δ.length t ∧ F.SpineMatches θ γ Δ.length t := by
    refine ⟨h, fun marked symbol _ _ _ _ evaluates args count => ⟨?_, by cases t <;> simp at kept ⊢⟩⟩
    obtain rfl : marked = false := by cases t <;> cases kept <;> simpa using symbol
    rw [F.spine_kept kept, Node.eval_apps]
    exact ((h _ _ _ _ evaluates).1.apps _).trans (F.whole_apps (by rwa [inputShapes_instance typed hγ, List.length_map]))
  induction t generalizing Δ with
  | sym => exact expanded typed rfl fun _ _ _ _ _ _ _ _ _ => by simp [Matches, Above.refl, Function.comp_def]
  | bound => exact expanded typed rfl fun _ _ _ _ _ _ evaluates _ _ => by simp [Matches, Above.refl, evaluates.inside]
  | app s t ihs iht =>
    refine expanded typed rfl fun marked symbol outer π env σ evaluates args count => ?_
    have function := (ihs (wellTyped_app.1 typed).1).2 marked symbol _ _ _ _ evaluates (F.whole true t env :: args)
      (inputShapes_app typed ▸ congrArg (· + 1) count)
    have argument := (iht (wellTyped_app.1 typed).2.1).1 _ _ _ _ evaluates
    rw [Term.substTypes, Term.fill, spine_app, spine_app]
    refine ⟨function.1.trans (F.spine_atLeast argument.1 [] _), fun ⟨pattern, rigid⟩ => ?_⟩
    simp only [Term.isPattern, Bool.and_eq_true] at pattern
    rw [function.2 ⟨pattern.1.2, rigid⟩, List.map_cons, argument.2 pattern.2]
  | lam τ _ ih =>
    refine kept typed rfl fun _ _ _ _ evaluates => ?_
    have body := (ih (wellTyped_lam.1 typed)).1 _ _ _ _ evaluates.under
    simpa [Matches] using And.intro (body.1.lam (.of τ)) body.2
  | mvar _ _ ih =>
    exact kept typed rfl (F.matches_mvar typed hγ fun t mem => (ih t mem ((wellTyped_mvar.1 typed).1 t mem)).1)

/-- The image of a side of a rule or a pair, with a variable for each of the `count` arguments that it lacks. -/
def side (marked : Bool) (count : Nat) (t : Term Nat) : Node Nat :=
  F.spine true marked t (fun i => .var (i + count)) ((List.range count).map .var)

theorem spine_instance {t : Term Nat} {marked : Bool} (typed : WellTyped sig [] t) (hγ : γ.WellTyped sig Γ)
    (symbol : marked → t.symbol?.isSome) (σ : Env Ground) {args : List (Node Ground)}
    (count : args.length = (inputShapes t).length) :
    Matches (t.isPattern ∧ t.isRigid)
      ((F.side marked args.length t).eval (F.values θ γ) σ fun i => args[i]?.getD (σ (i - args.length)))
      (F.spine false marked ((t.substTypes θ).fill γ 0) σ args) := by
  have result := (F.matches_instance (θ := θ) typed hγ).2 marked symbol σ (fun i => args[i]?.getD (σ (i - args.length)))
    (fun i => .var (i + args.length)) σ ⟨by simp, fun _ => rfl⟩ ((List.range args.length).map .var) (by simpa using count)
  rwa [show ((List.range args.length).map Node.var).map (Node.eval _ _ _) = args from
    List.ext_getElem (by simp) fun i _ within => by simp [within]] at result

end Filter
end Finis.PathOrder
