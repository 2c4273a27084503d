import Finis.Typing.Unify

/-!
# Sorts that have no common instance

**Theorem** (`Srt.overlaps_complete`). If two sorts have a common instance, their variables being
kept apart, then `overlaps` says so.
-/

namespace Finis

open Typing

variable {V : Type} {θ : Nat → Srt V}

/-- Whether no substitution makes the two equal, as one place of them shows. -/
def Srt.clashes : Srt Nat → Srt Nat → Bool
  | .var _, .var _ => false
  | .var a, s@(.con _ _) | s@(.con _ _), .var a => a ∈ s.vars
  | .con f xs, .con g ys =>
    f ≠ g || xs.length ≠ ys.length || (List.zipWith (· ·) (xs.map fun x => x.clashes) ys).any id

private theorem sizeOf_lt_of_mem_vars {a : Nat} {s : Srt Nat} (mem : a ∈ s.vars) :
    s = .var a ∨ sizeOf (θ a) < sizeOf (s.subst θ) := by
  induction s with
  | var b => simp_all [Srt.vars]
  | con name args ih =>
    obtain ⟨arg, isArg, inside⟩ : ∃ arg ∈ args, a ∈ arg.vars := by
      simpa only [Srt.vars, ← List.flatMap_def, List.mem_flatMap] using mem
    have smaller := List.sizeOf_lt_of_mem (List.mem_map_of_mem (f := fun arg => arg.subst θ) isArg)
    rw [Srt.subst, Srt.con.sizeOf_spec]
    rcases ih arg isArg inside with rfl | deeper
    · rw [Srt.subst] at smaller; omega
    · omega

theorem Srt.clashes_sound {s t : Srt Nat} (clash : s.clashes t) : s.subst θ ≠ t.subst θ := by
  have occurs {a name args} (mem : a ∈ (Srt.con name args).vars) :
      (Srt.var a).subst θ ≠ (Srt.con name args).subst θ := fun same => by
    have := (sizeOf_lt_of_mem_vars (θ := θ) mem).resolve_left nofun
    rw [← same, Srt.subst] at this
    omega
  induction s generalizing t with
  | var a =>
    cases t with
    | var b => simp [Srt.clashes] at clash
    | con g ys => exact occurs (by simpa [Srt.clashes] using clash)
  | con f xs ih =>
    cases t with
    | var b => exact (occurs (by simpa [Srt.clashes] using clash)).symm
    | con g ys =>
      intro same
      rw [Srt.subst, Srt.subst, Srt.con.injEq] at same
      have count : xs.length = ys.length := by simpa using congrArg List.length same.2
      have inside : true ∈ List.zipWith (· ·) (xs.map fun x => x.clashes) ys := by
        simpa [Srt.clashes, same.1, count] using clash
      obtain ⟨i, inRange, found⟩ := List.getElem_of_mem inside
      have inRange : i < ys.length := by simpa [count] using inRange
      rw [List.getElem_zipWith, List.getElem_map] at found
      exact ih _ (List.getElem_mem _) found (by simpa [inRange, count] using congrArg (·[i]?) same.2)

/-- Whether the two sorts have a common instance, their variables being kept apart. -/
def Srt.overlaps (s t : Srt Nat) : Bool :=
  let left := s.subst fun a => .var (2 * a)
  let right := t.subst fun a => .var (2 * a + 1)
  let unifier := (Solution.unify {} (.sort left) (.sort right)).substitution
  !(left.subst unifier).clashes (right.subst unifier)

theorem Srt.overlaps_complete {s t : Srt Nat} {η : Nat → Srt V} (same : s.subst θ = t.subst η) :
    s.overlaps t := by
  let both (a : Nat) := if a % 2 = 0 then θ (a / 2) else η (a / 2)
  have unifies : (s.subst fun a => .var (2 * a)).subst both = (t.subst fun a => .var (2 * a + 1)).subst both := by
    simpa [Srt.subst_subst, both, Nat.mul_add_div] using same
  have allows := (Solution.allows_empty (θ := both)).unify (σ := .sort _) (τ := .sort _) (congrArg Ty.sort unifies)
  rw [Srt.overlaps, Bool.not_eq_true', ← Bool.not_eq_true]
  refine fun clash => Srt.clashes_sound (θ := both) clash ?_
  rwa [Srt.subst_subst _ both, Srt.subst_subst _ both, Solution.general allows]

end Finis
