import Std.Data.HashMap.Lemmas
import Finis.Terms.Types

/-!
# Unification of types

**Theorem** (`Solution.general`). Every substitution that solves the equations is an instance of
the one that is computed. That this one solves them is not proved: whoever uses it tests the
result. So an equation that has no solution is just passed over.
-/

namespace Finis.Typing

variable {V : Type} {θ : Nat → Srt V}

/-- A sort for some of the type variables. It may hold others that have one. -/
abbrev Solution := Std.HashMap Nat (Srt Nat)

/-- A bound on the depth of the recursions here. Where it runs out, less is solved. -/
def unifyDepth : Nat := 1000000

namespace Solution

/-- Follows the solution at the root of a sort. -/
def walk (solution : Solution) : Nat → Srt Nat → Srt Nat
  | fuel + 1, .var a =>
    match solution[a]? with
    | some s => solution.walk fuel s
    | none => .var a
  | _, s => s

/-- Follows the solution everywhere in a sort. -/
def resolve (solution : Solution) : Nat → Srt Nat → Srt Nat
  | 0, s => s
  | fuel + 1, .con name args => .con name (args.map (solution.resolve fuel))
  | fuel + 1, .var a =>
    match solution[a]? with
    | some s => solution.resolve fuel s
    | none => .var a

def occurs (solution : Solution) (a : Nat) : Nat → Srt Nat → Bool
  | 0, _ => true
  | fuel + 1, .con _ args => args.any (solution.occurs a fuel)
  | fuel + 1, .var b => a == b || solution[b]?.any (solution.occurs a fuel)

def bind (solution : Solution) (a : Nat) (s : Srt Nat) : Solution :=
  if solution.occurs a unifyDepth s then solution else solution.insert a s

def unifySorts : Nat → Solution → Srt Nat → Srt Nat → Solution
  | 0, solution, _, _ => solution
  | fuel + 1, solution, s, t =>
    match solution.walk unifyDepth s, solution.walk unifyDepth t with
    -- The later variable points to the earlier one, which keeps the chains short.
    | .var a, .var b => if a < b then solution.bind b (.var a) else solution.bind a (.var b)
    | .var a, t => solution.bind a t
    | s, .var b => solution.bind b s
    | .con _ xs, .con _ ys =>
      (xs.zip ys).foldl (fun solution (x, y) => unifySorts fuel solution x y) solution

def unify (solution : Solution) : Ty Nat → Ty Nat → Solution
  | .sort s, .sort t => unifySorts unifyDepth solution s t
  | .arrow input output, .arrow input' output' => (solution.unify input input').unify output output'
  | _, _ => solution

/-- Unifies two lists of types, place by place. -/
def unifyAll (solution : Solution) : List (Ty Nat) → List (Ty Nat) → Solution
  | σ :: rest, τ :: rest' => (solution.unify σ τ).unifyAll rest rest'
  | _, _ => solution

def substitution (solution : Solution) (a : Nat) : Srt Nat := solution.resolve unifyDepth (.var a)

/-- `θ` meets all that the solution says. -/
def Allows (solution : Solution) (θ : Nat → Srt V) : Prop :=
  ∀ a s, solution[a]? = some s → s.subst θ = θ a

theorem allows_empty : Allows {} θ := by simp [Allows]

variable {solution : Solution}

theorem Allows.walk (allows : solution.Allows θ) (fuel : Nat) (s : Srt Nat) :
    (solution.walk fuel s).subst θ = s.subst θ := by
  fun_induction solution.walk fuel s with
  | case1 fuel a s found ih => simp [ih, allows a s found]
  | _ => rfl

theorem Allows.resolve (allows : solution.Allows θ) (fuel : Nat) (s : Srt Nat) :
    (solution.resolve fuel s).subst θ = s.subst θ := by
  induction fuel generalizing s with
  | zero => rfl
  | succ fuel ih =>
    cases s with
    | con name args => simp [Solution.resolve, ih]
    | var a =>
      cases found : solution[a]? with
      | none => simp only [Solution.resolve, found]
      | some s => simp only [Solution.resolve, found, ih, allows a s found, Srt.subst]

/-- Whatever the solution allows is an instance of its substitution. -/
theorem general (allows : solution.Allows θ) :
    (fun a => (solution.substitution a).subst θ) = θ := by
  funext a
  simp [substitution, allows.resolve]

theorem Allows.bind (allows : solution.Allows θ) {a : Nat} {s : Srt Nat} (same : s.subst θ = θ a) :
    (solution.bind a s).Allows θ := by
  unfold Solution.bind
  split
  · exact allows
  · intro b t found
    rw [Std.HashMap.getElem?_insert] at found
    split at found
    · next isNew => cases found; rwa [← eq_of_beq isNew]
    · exact allows b t found

theorem Allows.unifySorts (allows : solution.Allows θ) (fuel : Nat) {s t : Srt Nat}
    (same : s.subst θ = t.subst θ) : (unifySorts fuel solution s t).Allows θ := by
  induction fuel generalizing solution s t with
  | zero => exact allows
  | succ fuel ih =>
    rw [← allows.walk unifyDepth s, ← allows.walk unifyDepth t] at same
    rw [Solution.unifySorts]
    generalize solution.walk unifyDepth s = s, solution.walk unifyDepth t = t at same
    split
    · split
      · exact allows.bind (by simpa using same)
      · exact allows.bind (by simpa using same.symm)
    · exact allows.bind (by simpa using same.symm)
    · exact allows.bind (by simpa using same)
    · next xs _ ys =>
      simp only [Srt.subst, Srt.con.injEq] at same
      replace same := same.2
      induction xs generalizing ys solution with
      | nil => exact allows
      | cons x xs rest =>
        cases ys with
        | nil => exact allows
        | cons y ys =>
          simp only [List.map_cons, List.cons.injEq] at same
          exact rest (ih allows same.1) ys same.2

theorem Allows.unify (allows : solution.Allows θ) {σ τ : Ty Nat} (same : σ.subst θ = τ.subst θ) :
    (solution.unify σ τ).Allows θ := by
  fun_induction solution.unify σ τ with
  | case1 => exact allows.unifySorts _ (by simpa using same)
  | case2 _ _ _ _ _ first second =>
    simp only [Ty.subst, Ty.arrow.injEq] at same
    exact second (first allows same.1) same.2
  | case3 => exact allows

theorem Allows.unifyAll (allows : solution.Allows θ) {σs τs : List (Ty Nat)}
    (same : σs.map (Ty.subst θ) = τs.map (Ty.subst θ)) : (solution.unifyAll σs τs).Allows θ := by
  fun_induction solution.unifyAll σs τs with
  | case1 _ _ _ _ _ ih =>
    simp only [List.map_cons, List.cons.injEq] at same
    exact ih (allows.unify same.1) same.2
  | case2 => exact allows

end Solution

end Finis.Typing
