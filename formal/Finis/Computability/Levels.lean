import Finis.Certificate.Proof
import Finis.Terms.Types

/-!
# Type orders

A type order gives each ground sort a level, by `level(T(b1..bn)) = max(c, level(bi) + di)`.

**Theorem** (`Ty.hasSign_sound`). What the comparison of sorts with type variables finds holds at
all their ground instances.
-/

namespace Finis

/-- The levels of a type order. A type constructor that is not listed has level 0. -/
abbrev Levels := List Certificate.Level

variable {V : Type} {levels : Levels}

def Levels.entry (levels : Levels) (name : String) : Certificate.Level :=
  (levels.find? (·.name == name)).getD { name, constant := 0, parameters := [] }

/-- The level of a sort, given those of its type variables. -/
def Srt.levelAt (levels : Levels) (given : V → Nat) : Srt V → Nat
  | .var a => given a
  | .con name args =>
    let inner := args.map fun arg => arg.levelAt levels given
    let entry := levels.entry name
    entry.parameters.foldr (fun p most => max (inner[p.position - 1]?.getD 0 + p.shift) most)
      entry.constant

/-- The level of a ground sort. With type variables, it is the least level of an instance. -/
def Srt.level (levels : Levels) (s : Srt V) : Nat := s.levelAt levels fun _ => 0

/-- The type variables whose levels count for the sort's, each with what is added to it. -/
def Srt.shifts (levels : Levels) : Srt V → List (V × Nat)
  | .var a => [(a, 0)]
  | .con name args =>
    let inner := args.map fun arg => arg.shifts levels
    (levels.entry name).parameters.flatMap fun p =>
      (inner[p.position - 1]?.getD []).map fun (a, shift) => (a, shift + p.shift)

private theorem foldr_max_add_le {α : Type} {items : List α} {f : α → Nat} {least gap bound : Nat} :
    items.foldr (fun item most => max (f item) most) least + gap ≤ bound ↔
      least + gap ≤ bound ∧ ∀ item ∈ items, f item + gap ≤ bound := by
  induction items with
  | nil => simp
  | cons item rest ih =>
    simp only [List.foldr_cons, ← Nat.add_max_add_right, Nat.max_le, ih, List.forall_mem_cons]
    grind

/-- A level is the maximum of the least level and of the shifted levels of the variables. -/
theorem Srt.levelAt_add_le (given : V → Nat) (bound : Nat) : ∀ (s : Srt V) (gap : Nat),
    s.levelAt levels given + gap ≤ bound ↔
      s.level levels + gap ≤ bound ∧ ∀ v ∈ s.shifts levels, given v.1 + v.2 + gap ≤ bound
  | .var a, gap => by simp [Srt.level, Srt.levelAt, Srt.shifts]; omega
  | .con name args, gap => by
    have inner (p : Certificate.Parameter) :
        (args[p.position - 1]?.map (·.levelAt levels given)).getD 0 + p.shift + gap ≤ bound ↔
          (args[p.position - 1]?.map (·.level levels)).getD 0 + p.shift + gap ≤ bound ∧
          ∀ v ∈ (args[p.position - 1]?.map (·.shifts levels)).getD [],
            given v.1 + (v.2 + p.shift) + gap ≤ bound := by
      match found : args[p.position - 1]? with
      | none => simp
      | some arg =>
        have := List.mem_of_getElem? found
        simpa [Nat.add_assoc] using Srt.levelAt_add_le given bound arg (p.shift + gap)
    simp only [Srt.level, Srt.levelAt, Srt.shifts, foldr_max_add_le, List.getElem?_map, inner,
      List.forall_mem_flatMap, List.forall_mem_map]
    exact ⟨fun ⟨a, b⟩ => ⟨⟨a, fun p mem => (b p mem).1⟩, fun p mem => (b p mem).2⟩,
      fun ⟨⟨a, b⟩, c⟩ => ⟨a, fun p mem => ⟨b p mem, c p mem⟩⟩⟩

theorem Srt.level_subst (θ : V → Srt Ground) : ∀ s : Srt V,
    (s.subst θ).level levels = s.levelAt levels fun a => (θ a).level levels
  | .var a => by simp [Srt.subst, Srt.levelAt]
  | .con name args => by
    have inner := fun arg (_ : arg ∈ args) => Srt.level_subst θ arg
    rw [Srt.subst, Srt.level, Srt.levelAt, Srt.levelAt, List.map_map, ← List.map_congr_left inner]
    rfl

/-- Whether `level(small) + gap ≤ level(large)` at all instances. -/
def Srt.isBelow (levels : Levels) (small large : Srt Nat) (gap : Nat) : Bool :=
  let available := large.shifts levels
  small.level levels + gap ≤ large.level levels &&
    (small.shifts levels).all fun v => available.any fun w => v.1 = w.1 && v.2 + gap ≤ w.2

theorem Srt.isBelow_sound {small large : Srt Nat} {gap : Nat}
    (below : small.isBelow levels large gap) (θ : Nat → Srt Ground) :
    (small.subst θ).level levels + gap ≤ (large.subst θ).level levels := by
  simp only [Srt.isBelow, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true,
    List.any_eq_true] at below
  rw [Srt.level_subst, Srt.level_subst, Srt.levelAt_add_le]
  have ⟨least, shifted⟩ :=
    (Srt.levelAt_add_le (levels := levels) (fun a => (θ a).level levels) _ large 0).1 (Nat.le_refl _)
  refine ⟨by omega, fun v mem => ?_⟩
  obtain ⟨w, mem, same, _⟩ := below.2 v mem
  have := shifted w mem
  rw [same]
  omega

/-- Whether the sort has level 0 at all instances. -/
def Srt.isBasic (levels : Levels) (s : Srt Nat) : Bool :=
  s.level levels = 0 && (s.shifts levels).isEmpty

theorem Srt.isBasic_sound {s : Srt Nat} (basic : s.isBasic levels) (θ : Nat → Srt Ground) :
    (s.subst θ).level levels = 0 := by
  simp only [Srt.isBasic, Bool.and_eq_true, decide_eq_true_eq, List.isEmpty_iff] at basic
  rw [Srt.level_subst]
  exact Nat.le_zero.1 ((Srt.levelAt_add_le _ 0 s 0).2 (by simp [basic]))

/-- The level of the sort in which a type ends. -/
abbrev Ty.level (levels : Levels) (τ : Ty Ground) : Nat := τ.result.level levels

/-- The type is positive for a sort of level `bound`, or negative if not `positive`. -/
def Ty.HasSign (levels : Levels) (bound : Nat) (positive : Bool) : Ty Ground → Prop
  | .sort s => s.level levels + (!positive).toNat ≤ bound
  | .arrow input output => input.HasSign levels bound (!positive) ∧ output.HasSign levels bound positive

/-- Whether the type has this sign for the sort `bound` at all instances. -/
def Ty.hasSign (levels : Levels) (bound : Srt Nat) (positive : Bool) : Ty Nat → Bool
  | .sort s => s.isBelow levels bound (!positive).toNat
  | .arrow input output => input.hasSign levels bound (!positive) && output.hasSign levels bound positive

theorem Ty.hasSign_sound {bound : Srt Nat} {positive : Bool} {τ : Ty Nat}
    (sign : τ.hasSign levels bound positive) (θ : Nat → Srt Ground) :
    (τ.subst θ).HasSign levels ((bound.subst θ).level levels) positive := by
  induction τ generalizing positive with
  | sort s => exact Srt.isBelow_sound sign θ
  | arrow input output ihInput ihOutput =>
    simp only [Ty.hasSign, Bool.and_eq_true] at sign
    exact ⟨ihInput sign.1, ihOutput sign.2⟩

end Finis
