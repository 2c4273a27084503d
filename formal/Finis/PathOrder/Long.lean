import Finis.PathOrder.Computable

/-!
η-expansion. As the order holds η-reduction, an expansion is at least what it expands.
-/

namespace Finis.PathOrder
variable {V : Type} {γ : MetaVar Nat → Node Ground}

/-- `x1. … xn. t x1 … xn` for the inputs of the shape, with each `xi` expanded too. -/
@[simp] def expand : Shape → Node V → Node V
  | .number, t => t
  | .arrow input output, t => .lam input (expand output (.app (t.subst .up) (expand input (.var 0))))

@[simp] theorem subst_expand (shape σ) (t : Node V) : (expand shape t).subst σ = expand shape (t.subst σ) := by
  induction shape generalizing σ t <;> simp [*]

@[simp] theorem eval_expand (shape outer σ) (t : Node Nat) :
    (expand shape t).eval γ outer σ = expand shape (t.eval γ outer σ) := by
  induction shape generalizing outer σ t <;> simp [*]

theorem expand_atLeast (shape t) : AtLeast (expand shape t) t := by
  induction shape generalizing t with
  | number => exact .refl
  | arrow input _ ihInput ihOutput =>
    exact (((ihOutput _).trans ((ihInput _).argument _ [] [])).lam input).trans (.single .eta)

theorem Computable.expand {shape t} (h : Computable shape t) : Computable shape (expand shape t) := by
  induction shape generalizing t with
  | number => exact h
  | arrow _ _ ihInput ihOutput => exact .lam fun u argument => by simpa using ihOutput (h _ (ihInput argument))

/-- A term that is yet to get values for its variables, and all its arguments. -/
abbrev Spine (V : Type) := Env V → List (Node V) → Node V

/-- The spine commutes with substitution. -/
def Spine.Natural (k : Spine V) : Prop :=
  ∀ σ args π, (k σ args).subst π = k (fun i => (σ i).subst π) (args.map (Node.subst π))

/-- Binds a variable for each argument that comes after the `given` ones. -/
@[simp] def Spine.abstract (k : Spine V) : List Shape → Spine V
  | [], σ, given => k σ given
  | shape :: rest, σ, given =>
    .lam shape (k.abstract rest (fun i => (σ i).subst .up) (given.map (Node.subst .up) ++ [expand shape (.var 0)]))

theorem Spine.Natural.abstract {k : Spine V} (natural : k.Natural) (shapes) : (k.abstract shapes).Natural := by
  induction shapes with
  | nil => exact natural
  | cons _ _ ih => intro σ given π; simp [ih _ _ _, Function.comp_def]

variable {k k' : Spine Ground} {σ σ' : Env Ground}

theorem Spine.Natural.beta (natural : k.Natural) (shapes shape σ) (given : List (Node Ground)) (t) :
    (k.abstract shapes (fun i => Node.subst .up (σ i)) (given.map (Node.subst .up) ++ [expand shape (.var 0)])).subst
      (.cons t .var) = k.abstract shapes σ (given ++ [expand shape t]) := by
  simp [natural.abstract shapes _ _ _, Function.comp_def]

theorem Spine.abstract_related {R : Node Ground → Node Ground → Prop} (lam : ∀ {s t}, R s t → ∀ shape, R (.lam shape s) (.lam shape t))
    {shapes : List Shape} {given : List (Node Ground)}
    (h : ∀ π args, args.length = given.length + shapes.length →
      R (k (fun i => (σ i).subst π) args) (k' (fun i => (σ' i).subst π) args)) :
    R (k.abstract shapes σ given) (k'.abstract shapes σ' given) := by
  induction shapes generalizing σ σ' given with
  | nil => simpa using h .var given rfl
  | cons shape _ ih =>
    exact lam (ih fun π args count => by simpa using h (fun i => π (i + 1)) args (by simp at count ⊢; omega)) shape

/-- η-reduction undoes the abstraction of a spine that only applies its head. -/
theorem Spine.abstract_atLeast (natural : k.Natural) (applies : ∀ σ args, k σ args = (k σ []).apps args) (shapes σ given) :
    AtLeast (k.abstract shapes σ given) (k σ given) := by
  induction shapes generalizing σ given with
  | nil => exact .refl
  | cons shape _ ih =>
    refine (((ih _ _).trans ?_).lam shape).trans (.single .eta)
    rw [natural, applies _ (_ ++ _), applies _ (given.map _), Node.apps_concat]
    exact (expand_atLeast _ _).argument _ [] []

theorem Spine.abstract_apps (natural : k.Natural)
    (monotone : ∀ {s t}, AtLeast s t → ∀ before after, AtLeast (k σ (before ++ s :: after)) (k σ (before ++ t :: after)))
    {shapes : List Shape} {args : List (Node Ground)} (count : args.length = shapes.length) (given) :
    AtLeast ((k.abstract shapes σ given).apps args) (k σ (given ++ args)) := by
  induction shapes generalizing given args with
  | nil => simpa [List.eq_nil_of_length_eq_zero count] using .refl
  | cons shape shapes ih =>
    obtain _ | ⟨t, args⟩ := args
    · cases count
    refine ((Above.single .beta).apps args).trans ?_
    rw [natural.beta]
    exact (ih (Nat.succ.inj count) _).trans (by simpa using monotone (expand_atLeast shape t) given args)

theorem Spine.computable_abstract (natural : k.Natural) {τ : Ty Ground} {given}
    (h : ∀ args, Pointwise Computable (τ.inputs.map .of) args → SN Step (k σ (given ++ args))) :
    Computable (.of τ) (k.abstract (τ.inputs.map .of) σ given) := by
  induction τ generalizing given with
  | sort => simpa [Computable] using h [] .nil
  | arrow input output _ ih =>
    refine .lam fun t argument => ?_
    rw [natural.beta]
    exact ih fun args rest => by simpa using h _ (.cons argument.expand rest)

theorem Computable.apps {τ : Ty Ground} {t args} (h : Computable (.of τ) t)
    (all : Pointwise Computable (τ.inputs.map .of) args) : SN Step (t.apps args) := by
  induction τ generalizing t args with
  | sort => cases all; exact h
  | arrow _ _ _ ih => cases all with | cons first rest => exact ih (t := .app t _) (h _ first) rest

end Finis.PathOrder
