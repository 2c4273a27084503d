import Finis.Spec

/-! Sorts and types: equality, substitution, variables, inputs and result. -/

namespace Finis
variable {U V W : Type}

@[induction_eliminator]
theorem Srt.induction {P : Srt V → Prop} (var : ∀ a, P (.var a))
    (con : ∀ name args, (∀ arg ∈ args, P arg) → P (.con name args)) : ∀ s, P s
  | .var a => var a
  | .con name args => con name args fun arg _ => Srt.induction var con arg

mutual
def Srt.decEq [DecidableEq V] : (s t : Srt V) → Decidable (s = t)
  | .var a, .var b => decidable_of_iff (a = b) (by simp)
  | .con f xs, .con g ys =>
    if h : f = g then
      have := Srt.decEqList xs ys
      decidable_of_iff (xs = ys) (by simp [h])
    else isFalse (by simp [h])
  | .var _, .con _ _ | .con _ _, .var _ => isFalse nofun
def Srt.decEqList [DecidableEq V] : (xs ys : List (Srt V)) → Decidable (xs = ys)
  | [], [] => isTrue rfl
  | x :: xs, y :: ys =>
    match Srt.decEq x y with
    | isTrue h =>
      have := Srt.decEqList xs ys
      decidable_of_iff (xs = ys) (by simp [h])
    | isFalse h => isFalse (by simp [h])
  | [], _ :: _ | _ :: _, [] => isFalse nofun
end

instance [DecidableEq V] : DecidableEq (Srt V) := Srt.decEq
deriving instance DecidableEq for Ty, MetaVar, Relation, Answer

instance : Inhabited (Srt V) := ⟨.con "" []⟩
instance : Inhabited (Ty V) := ⟨.sort default⟩

attribute [simp] Srt.subst Ty.subst Ty.IsSort

instance (τ : Ty V) : Decidable τ.IsSort :=
  match τ with
  | .sort _ => isTrue trivial
  | .arrow _ _ => isFalse id

theorem map_eq_self {α : Type} {f : α → α} {l : List α} (h : ∀ a ∈ l, f a = a) : l.map f = l := by
  rw [List.map_congr_left h, List.map_id']

@[simp] theorem Srt.subst_var (s : Srt V) : s.subst .var = s := by
  induction s with
  | var a => simp
  | con name args ih => simpa using map_eq_self ih

theorem Srt.subst_subst (θ : U → Srt V) (η : V → Srt W) (s : Srt U) :
    (s.subst θ).subst η = s.subst fun a => (θ a).subst η := by
  induction s with
  | var a => simp
  | con name args ih => simpa using ih

@[simp] theorem Ty.subst_var (τ : Ty V) : τ.subst .var = τ := by
  induction τ <;> simp [*]

theorem Ty.subst_subst (θ : U → Srt V) (η : V → Srt W) (τ : Ty U) :
    (τ.subst θ).subst η = τ.subst fun a => (θ a).subst η := by
  induction τ <;> simp [*, Srt.subst_subst]

@[simp] theorem MetaVar.subst_name (θ : V → Srt W) (M : MetaVar V) : (M.subst θ).name = M.name := rfl

@[simp] theorem MetaVar.subst_params (θ : V → Srt W) (M : MetaVar V) :
    (M.subst θ).params = M.params.map (Ty.subst θ) := rfl

@[simp] theorem MetaVar.subst_result (θ : V → Srt W) (M : MetaVar V) :
    (M.subst θ).result = M.result.subst θ := rfl

@[simp] theorem MetaVar.subst_var (M : MetaVar V) : M.subst .var = M := by
  simp [MetaVar.subst, map_eq_self]

theorem MetaVar.subst_subst (θ : U → Srt V) (η : V → Srt W) (M : MetaVar U) :
    (M.subst θ).subst η = M.subst fun a => (θ a).subst η := by
  simp [MetaVar.subst, Ty.subst_subst]

/-- Each occurrence of a type variable. -/
def Srt.vars : Srt V → List V
  | .var a => [a]
  | .con _ args => (args.map fun arg => arg.vars).flatten

def Ty.vars : Ty V → List V
  | .sort s => s.vars
  | .arrow input output => input.vars ++ output.vars

theorem Srt.subst_eq_iff {θ η : V → Srt W} {s : Srt V} :
    s.subst θ = s.subst η ↔ ∀ a ∈ s.vars, θ a = η a := by
  induction s with
  | var a => simp [Srt.vars]
  | con name args ih => simp [Srt.vars]; grind

theorem Ty.subst_eq_iff {θ η : V → Srt W} {τ : Ty V} :
    τ.subst θ = τ.subst η ↔ ∀ a ∈ τ.vars, θ a = η a := by
  induction τ with
  | sort s => simp [Ty.vars, Srt.subst_eq_iff]
  | arrow a b iha ihb => simp [Ty.vars, iha, ihb, or_imp, forall_and]

@[simp] theorem Ty.isSort_subst (θ : V → Srt W) (τ : Ty V) : (τ.subst θ).IsSort ↔ τ.IsSort := by
  cases τ <;> simp

theorem Ty.isSort_iff {τ : Ty V} : τ.IsSort ↔ ∃ s, τ = .sort s := by
  cases τ <;> simp

/-- The types of all arguments that a term of this type can take. -/
@[simp] def Ty.inputs : Ty V → List (Ty V)
  | .sort _ => []
  | .arrow input output => input :: output.inputs

/-- The sort after all arguments. -/
@[simp] def Ty.result : Ty V → Srt V
  | .sort s => s
  | .arrow _ output => output.result

/-- `inputs[0] → … → inputs[n] → output`. -/
@[simp] def Ty.arrows : List (Ty V) → Ty V → Ty V
  | [], output => output
  | input :: rest, output => .arrow input (Ty.arrows rest output)

theorem Ty.arrows_inputs_result (τ : Ty V) : Ty.arrows τ.inputs (.sort τ.result) = τ := by
  induction τ <;> simp [*]

@[simp] theorem Ty.inputs_arrows (inputs : List (Ty V)) (τ : Ty V) :
    (Ty.arrows inputs τ).inputs = inputs ++ τ.inputs := by
  induction inputs <;> simp [*]

@[simp] theorem Ty.result_arrows (inputs : List (Ty V)) (τ : Ty V) :
    (Ty.arrows inputs τ).result = τ.result := by
  induction inputs <;> simp [*]

theorem Ty.arrows_append (xs ys : List (Ty V)) (τ : Ty V) :
    Ty.arrows (xs ++ ys) τ = Ty.arrows xs (Ty.arrows ys τ) := by
  induction xs <;> simp [*]

@[simp] theorem Ty.inputs_subst (θ : V → Srt W) (τ : Ty V) :
    (τ.subst θ).inputs = τ.inputs.map (Ty.subst θ) := by
  induction τ <;> simp [*]

@[simp] theorem Ty.result_subst (θ : V → Srt W) (τ : Ty V) :
    (τ.subst θ).result = τ.result.subst θ := by
  induction τ <;> simp [*]

@[simp] theorem Ty.subst_arrows (θ : V → Srt W) (inputs : List (Ty V)) (τ : Ty V) :
    (Ty.arrows inputs τ).subst θ = Ty.arrows (inputs.map (Ty.subst θ)) (τ.subst θ) := by
  induction inputs <;> simp [*]

end Finis
