import Finis.Certificate.Staged
import Finis.Terms.Constructors

/-! Staged types as syntax: substitution, variables, and the way from a declared type to a staged one. -/

namespace Finis.Staged

/-- The least number above all of the `numbers`. -/
def countOf (numbers : List Nat) : Nat := numbers.foldr (fun number count => max (number + 1) count) 0

theorem lt_countOf {numbers : List Nat} {number} (mem : number ∈ numbers) : number < countOf numbers := by
  induction mem with
  | head => simp only [countOf, List.foldr_cons]; omega
  | tail _ _ ih => simp only [countOf, List.foldr_cons] at *; omega

namespace StageTerm

def plus : StageTerm → Nat → StageTerm
  | .infinity, _ => .infinity
  | .var i m, n => .var i (m + n)

@[simp] def subst (stages : Nat → StageTerm) : StageTerm → StageTerm
  | .infinity => .infinity
  | .var i n => (stages i).plus n

@[simp] theorem plus_zero (s : StageTerm) : s.plus 0 = s := by cases s <;> rfl

def number? : StageTerm → Option Nat
  | .infinity => none
  | .var i _ => some i

/-- Its variable, if any, is among the first `count`. -/
@[simp] def Within (count : Nat) : StageTerm → Prop
  | .infinity => True
  | .var i _ => i < count

instance (count : Nat) (s : StageTerm) : Decidable (s.Within count) := by
  cases s <;> unfold Within <;> infer_instance

theorem Within.mono {s : StageTerm} {m m'} (within : s.Within m) (more : m ≤ m') : s.Within m' := by
  cases s with
  | infinity => trivial
  | var => exact Nat.lt_of_lt_of_le within more

end StageTerm

namespace StagedType

@[induction_eliminator]
theorem induction {P : StagedType → Prop} (var : ∀ a, P (.var a))
    (con : ∀ K s args, (∀ arg ∈ args, P arg) → P (.con K s args))
    (arrow : ∀ A B, P A → P B → P (.arrow A B)) : ∀ T, P T
  | .var a => var a
  | .con K s args => con K s args fun arg _ => induction var con arrow arg
  | .arrow A B => arrow A B (induction var con arrow A) (induction var con arrow B)

mutual
def same : StagedType → StagedType → Bool
  | .var a, .var b => a = b
  | .con K s xs, .con L t ys => K = L && s = t && sameList xs ys
  | .arrow A B, .arrow C D => A.same C && B.same D
  | _, _ => false
def sameList : List StagedType → List StagedType → Bool
  | [], [] => true
  | x :: xs, y :: ys => x.same y && sameList xs ys
  | _, _ => false
end

theorem same_iff (T U : StagedType) : T.same U = true ↔ T = U := by
  induction T generalizing U with
  | con K s xs ih =>
    have lists : ∀ ys, sameList xs ys = true ↔ xs = ys := by
      induction xs with
      | nil => intro ys; cases ys <;> simp [sameList]
      | cons x xs rest =>
        rw [List.forall_mem_cons] at ih
        intro ys; cases ys <;> simp [sameList, ih.1, rest ih.2]
    cases U <;> simp [same, lists, and_assoc]
  | _ => cases U <;> simp [same, *]

instance : DecidableEq StagedType := fun T U => decidable_of_iff _ (same_iff T U)

@[simp] def subst (types : Nat → StagedType) (stages : Nat → StageTerm) : StagedType → StagedType
  | .var a => types a
  | .con K s args => .con K (s.subst stages) (args.map fun arg => arg.subst types stages)
  | .arrow A B => .arrow (A.subst types stages) (B.subst types stages)

/-- The same type with ∞ throughout. -/
abbrev atInfinity (T : StagedType) : StagedType := T.subst .var fun _ => .infinity

@[simp] def inputs : StagedType → List StagedType
  | .arrow A B => A :: B.inputs
  | _ => []

@[simp] def result : StagedType → StagedType
  | .arrow _ B => B.result
  | T => T

def isSort : StagedType → Bool
  | .arrow _ _ => false
  | _ => true

theorem isSort_result (T : StagedType) : T.result.isSort := by
  induction T <;> simp_all [isSort]

theorem inputs_atInfinity (T : StagedType) : T.atInfinity.inputs = T.inputs.map atInfinity := by
  induction T <;> simp_all

theorem result_atInfinity (T : StagedType) : T.atInfinity.result = T.result.atInfinity := by
  induction T <;> simp_all

def vars : StagedType → List Nat
  | .var a => [a]
  | .con _ _ args => (args.map fun arg => arg.vars).flatten
  | .arrow A B => A.vars ++ B.vars

/-- Each occurrence of a type constructor, with its stage. -/
def heads : StagedType → List (String × StageTerm)
  | .var _ => []
  | .con K s args => (K, s) :: (args.map fun arg => arg.heads).flatten
  | .arrow A B => A.heads ++ B.heads

def typeCount (T : StagedType) : Nat := countOf T.vars

def stageCount (T : StagedType) : Nat := countOf (T.heads.filterMap (·.2.number?))

theorem forall_vars_con {P : Nat → Prop} {K s args} :
    (∀ a ∈ (con K s args).vars, P a) ↔ ∀ arg ∈ args, ∀ a ∈ arg.vars, P a := by
  rw [vars, List.forall_mem_flatten, List.forall_mem_map]

theorem forall_heads_con {P : String × StageTerm → Prop} {K s args} :
    (∀ head ∈ (con K s args).heads, P head) ↔ P (K, s) ∧ ∀ arg ∈ args, ∀ head ∈ arg.heads, P head := by
  rw [heads, List.forall_mem_cons, List.forall_mem_flatten, List.forall_mem_map]

/-- It has only the first `n` type variables and the first `m` stage variables. -/
def Within (n m : Nat) (T : StagedType) : Prop :=
  (∀ a ∈ T.vars, a < n) ∧ ∀ head ∈ T.heads, head.2.Within m

instance (n m : Nat) (T : StagedType) : Decidable (T.Within n m) := by unfold Within; infer_instance

variable {n m n' m' : Nat} {T : StagedType}

@[simp] theorem within_var {a} : (var a).Within n m ↔ a < n := by simp [Within, vars, heads]

@[simp] theorem within_con {K s args} :
    (con K s args).Within n m ↔ s.Within m ∧ ∀ arg ∈ args, arg.Within n m := by
  unfold Within
  rw [forall_vars_con, forall_heads_con]
  exact ⟨fun ⟨types, stage, stages⟩ => ⟨stage, fun arg mem => ⟨types arg mem, stages arg mem⟩⟩,
    fun ⟨stage, all⟩ => ⟨fun arg mem => (all arg mem).1, stage, fun arg mem => (all arg mem).2⟩⟩

@[simp] theorem within_arrow {A B} : (arrow A B).Within n m ↔ A.Within n m ∧ B.Within n m := by
  simp only [Within, vars, heads, List.forall_mem_append]
  exact and_and_and_comm

theorem Within.mono (within : T.Within n m) (types : n ≤ n') (stages : m ≤ m') : T.Within n' m' :=
  ⟨fun a mem => Nat.lt_of_lt_of_le (within.1 a mem) types, fun head mem => (within.2 head mem).mono stages⟩

theorem within_counts (T : StagedType) : T.Within T.typeCount T.stageCount := by
  refine ⟨fun _ => lt_countOf, fun ⟨K, s⟩ mem => ?_⟩
  cases s with
  | infinity => trivial
  | var i n => exact lt_countOf (List.mem_filterMap.2 ⟨_, mem, rfl⟩)

theorem Within.parts (within : T.Within n m) : (∀ A ∈ T.inputs, A.Within n m) ∧ T.result.Within n m := by
  induction T with
  | arrow A B _ ih =>
    rw [within_arrow] at within
    exact ⟨List.forall_mem_cons.2 ⟨within.1, (ih within.2).1⟩, (ih within.2).2⟩
  | _ => exact ⟨nofun, within⟩

theorem within_subst {types stages} (ofTypes : ∀ a ∈ T.vars, (types a).Within n m)
    (ofStages : ∀ head ∈ T.heads, (head.2.subst stages).Within m) : (T.subst types stages).Within n m := by
  induction T with
  | var a => simpa [vars] using ofTypes
  | con K s args ih =>
    rw [forall_vars_con] at ofTypes
    rw [forall_heads_con] at ofStages
    rw [subst, within_con, List.forall_mem_map]
    exact ⟨ofStages.1, fun arg mem => ih arg mem (ofTypes arg mem) (ofStages.2 arg mem)⟩
  | arrow A B ihA ihB =>
    rw [vars, List.forall_mem_append] at ofTypes
    rw [heads, List.forall_mem_append] at ofStages
    rw [subst, within_arrow]
    exact ⟨ihA ofTypes.1 ofStages.1, ihB ofTypes.2 ofStages.2⟩

end StagedType

/-! ## Declared types with stages -/

@[simp] def stagedSort (stageOf : String → StageTerm) : Srt Nat → StagedType
  | .var a => .var a
  | .con K args => .con K (stageOf K) (args.map fun arg => stagedSort stageOf arg)

/-- A declared type in which each type constructor `K` has the stage `stageOf K`. -/
@[simp] def stagedType (stageOf : String → StageTerm) : Ty Nat → StagedType
  | .sort s => stagedSort stageOf s
  | .arrow input output => .arrow (stagedType stageOf input) (stagedType stageOf output)

/-- A declared type with ∞ throughout. -/
abbrev unbounded (τ : Ty Nat) : StagedType := stagedType (fun _ => .infinity) τ

variable {stageOf : String → StageTerm}

theorem inputs_stagedType (τ : Ty Nat) : (stagedType stageOf τ).inputs = τ.inputs.map (stagedType stageOf) := by
  induction τ with
  | sort s => cases s <;> simp
  | arrow _ _ _ ih => simp [ih]

theorem result_stagedType (τ : Ty Nat) : (stagedType stageOf τ).result = stagedSort stageOf τ.result := by
  induction τ with
  | sort s => cases s <;> simp
  | arrow _ _ _ ih => simp [ih]

theorem vars_stagedType (τ : Ty Nat) : (stagedType stageOf τ).vars = τ.vars := by
  induction τ with
  | sort s =>
    simp only [stagedType, Ty.vars]
    induction s with
    | var a => simp [StagedType.vars, Srt.vars]
    | con K args ih =>
      simp only [stagedSort, StagedType.vars, Srt.vars, List.map_map]
      exact congrArg _ (List.map_congr_left ih)
  | arrow _ _ ihA ihB => simp [StagedType.vars, Ty.vars, ihA, ihB]

theorem heads_stagedType (τ : Ty Nat) :
    (stagedType stageOf τ).heads = τ.constructors.map fun K => (K.1, stageOf K.1) := by
  induction τ with
  | sort s =>
    simp only [stagedType, Ty.constructors]
    induction s with
    | var a => simp [StagedType.heads, Srt.constructors]
    | con K args ih =>
      simp only [stagedSort, StagedType.heads, Srt.constructors, List.map_map, List.map_cons, List.map_flatten]
      exact congrArg (_ :: List.flatten ·) (List.map_congr_left ih)
  | arrow _ _ ihA ihB => simp [StagedType.heads, Ty.constructors, ihA, ihB]

theorem stagedType_congr {other : String → StageTerm} {τ : Ty Nat}
    (same : ∀ K ∈ τ.constructors, stageOf K.1 = other K.1) : stagedType stageOf τ = stagedType other τ := by
  induction τ with
  | sort s =>
    simp only [stagedType, Ty.constructors] at same ⊢
    induction s with
    | var a => simp
    | con K args ih =>
      rw [Srt.constructors, List.forall_mem_cons, List.forall_mem_flatten, List.forall_mem_map] at same
      rw [stagedSort, stagedSort, same.1, List.map_congr_left fun arg mem => ih arg mem (same.2 arg mem)]
  | arrow _ _ ihA ihB =>
    rw [Ty.constructors, List.forall_mem_append] at same
    rw [stagedType, stagedType, ihA same.1, ihB same.2]

theorem subst_stagedType (stages : Nat → StageTerm) (τ : Ty Nat) :
    (stagedType stageOf τ).subst .var stages = stagedType (fun K => (stageOf K).subst stages) τ := by
  induction τ with
  | sort s =>
    simp only [stagedType]
    induction s with
    | var a => simp
    | con K args ih => simpa using ih
  | arrow _ _ ihA ihB => simp [ihA, ihB]

end Finis.Staged
