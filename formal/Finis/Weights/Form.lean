import Finis.Terms.Types
import Finis.Weights.Ordinal

/-!
Linear forms in atoms `M(•,∗,…)`, and their comparison.

**Theorem.** If one form outweighs another, then its value is at least as great, whenever an atom's
value grows with its stars.
-/

namespace Finis.Weights
open Ordinal

/-- A metavariable, and for each of its arguments whether it is `∗` and not `•`. -/
structure Atom where
  metaVar : MetaVar Nat
  stars : List Bool

/-- Whether the first list has `∗` wherever the second has. -/
def starsCover : List Bool → List Bool → Bool
  | [], [] => true
  | a :: as, b :: bs => (a || !b) && starsCover as bs
  | _, _ => false

/-- A constant plus a linear combination of atoms. -/
structure Form where
  constant : Nat
  atoms : List (Nat × Atom)

namespace Form

def ofConstant (c : Nat) : Form := ⟨c, []⟩

def ofAtom (atom : Atom) : Form := ⟨0, [(1, atom)]⟩

/-- `form + k · other`. -/
def addTimes (form : Form) (k : Nat) (other : Form) : Form :=
  ⟨form.constant + k * other.constant, form.atoms ++ other.atoms.map fun x => (k * x.1, x.2)⟩

noncomputable def sum (ρ : Atom → Ordinal) : List (Nat × Atom) → Ordinal
  | [] => 0
  | x :: rest => times x.1 (ρ x.2) + sum ρ rest

noncomputable def value (ρ : Atom → Ordinal) (form : Form) : Ordinal :=
  times form.constant one + sum ρ form.atoms

variable {ρ : Atom → Ordinal}

@[simp] theorem value_ofConstant (c) : (ofConstant c).value ρ = times c one := by
  simp [value, ofConstant, sum]

@[simp] theorem value_ofAtom (atom) : (ofAtom atom).value ρ = ρ atom := by simp [value, ofAtom, sum]

@[simp] theorem value_addTimes (form : Form) (k other) :
    (form.addTimes k other).value ρ = form.value ρ + times k (other.value ρ) := by
  have joined : ∀ xs ys, sum ρ (xs ++ ys) = sum ρ xs + sum ρ ys := fun xs ys => by
    induction xs <;> simp [sum, add_assoc, *]
  have scaled : ∀ xs : List (Nat × Atom), sum ρ (xs.map fun x => (k * x.1, x.2)) = times k (sum ρ xs) :=
    fun xs => by induction xs <;> simp [sum, times_add, mul_times, *]
  simp only [value, addTimes, joined, scaled, add_times, mul_times, times_add]
  ac_rfl

/-- The sum of the coefficients of the atoms of `M`. -/
def total (M : MetaVar Nat) : List (Nat × Atom) → Nat
  | [] => 0
  | x :: rest => (if x.2.metaVar = M then x.1 else 0) + total M rest

/-- Whether `atom` covers all atoms of its metavariable in `form`. -/
def isCoveredBy (form : Form) (atom : Atom) : Bool :=
  form.atoms.all fun x => x.2.metaVar ≠ atom.metaVar || starsCover atom.stars x.2.stars

/-- Whether `lower ≥ upper + gap`: so it is for the constants, and for each metavariable the atoms
that cover all of `upper`'s outweigh them. -/
def outweighs (lower upper : Form) (gap : Nat) : Bool :=
  let covering := lower.atoms.filter fun x => upper.isCoveredBy x.2
  upper.constant + gap ≤ lower.constant &&
    upper.atoms.all fun x => total x.2.metaVar upper.atoms ≤ total x.2.metaVar covering

theorem sum_le_sum {ρ' : Atom → Ordinal} {xs : List (Nat × Atom)} (h : ∀ x ∈ xs, ρ x.2 ≤ ρ' x.2) :
    sum ρ xs ≤ sum ρ' xs := by
  induction xs with
  | nil => exact le_refl _
  | cons x xs ih =>
    rw [List.forall_mem_cons] at h
    exact add_le_add (times_le_times (Nat.le_refl _) h.1) (ih h.2)

theorem sum_filter_le (p) (xs : List (Nat × Atom)) : sum ρ (xs.filter p) ≤ sum ρ xs := by
  induction xs with
  | nil => exact le_refl _
  | cons x xs ih =>
    rw [List.filter_cons]
    split
    · exact add_le_add (le_refl _) ih
    · exact le_trans ih (le_add_left _ _)

theorem total_filter (M N : MetaVar Nat) (xs : List (Nat × Atom)) :
    total N (xs.filter (·.2.metaVar ≠ M)) = if N = M then 0 else total N xs := by
  induction xs with
  | nil => simp [total]
  | cons x xs ih => rw [List.filter_cons]; split <;> simp only [total, ih] <;> grind

theorem sum_split (X : MetaVar Nat → Ordinal) (M) (xs : List (Nat × Atom)) :
    sum (X ·.metaVar) xs = times (total M xs) (X M) + sum (X ·.metaVar) (xs.filter (·.2.metaVar ≠ M)) := by
  induction xs with
  | nil => simp [sum, total]
  | cons x xs ih =>
    by_cases same : x.2.metaVar = M
    · rw [List.filter_cons_of_neg (by simpa), sum, ih, total, if_pos same, add_times, same, add_assoc]
    · rw [List.filter_cons_of_pos (by simpa), sum, sum, ih, total, if_neg same, Nat.zero_add]
      ac_rfl

theorem sum_le_of_totals (X : MetaVar Nat → Ordinal) (metas : List (MetaVar Nat)) {xs ys : List (Nat × Atom)}
    (listed : ∀ x ∈ xs, x.2.metaVar ∈ metas) (h : ∀ M ∈ metas, total M xs ≤ total M ys) :
    sum (X ·.metaVar) xs ≤ sum (X ·.metaVar) ys := by
  induction metas generalizing xs ys with
  | nil => cases xs with
    | nil => exact zero_le _
    | cons x => cases listed x (by simp)
  | cons M metas ih =>
    rw [sum_split X M xs, sum_split X M ys]
    refine add_le_add (times_le_times (h M (by simp)) (le_refl _)) (ih ?_ fun N mem => ?_)
    · intro x mem
      obtain ⟨mem, other⟩ := List.mem_filter.1 mem
      exact (List.mem_cons.1 (listed x mem)).resolve_left (by simpa using other)
    · rw [total_filter, total_filter]
      split
      · exact Nat.le_refl _
      · exact h N (by simp [mem])

theorem outweighs_sound (grows : ∀ M a b, starsCover a b → ρ ⟨M, b⟩ ≤ ρ ⟨M, a⟩) {lower upper : Form} {gap}
    (h : lower.outweighs upper gap) : upper.value ρ + times gap one ≤ lower.value ρ := by
  simp only [outweighs, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at h
  -- Each covering atom is at least the greatest of the atoms that it covers.
  let greatest (M) := sup (fun x => x ∈ upper.atoms ∧ x.2.metaVar = M) fun x => ρ x.2
  have atoms : sum ρ upper.atoms ≤ sum ρ lower.atoms := calc
    _ ≤ sum (greatest ·.metaVar) upper.atoms :=
      sum_le_sum fun x mem => le_sup (fun x : Nat × Atom => ρ x.2) ⟨mem, rfl⟩
    _ ≤ sum (greatest ·.metaVar) (lower.atoms.filter fun x => upper.isCoveredBy x.2) :=
      sum_le_of_totals greatest (upper.atoms.map (·.2.metaVar))
        (fun x mem => List.mem_map_of_mem (f := (·.2.metaVar)) mem) (List.forall_mem_map.2 h.2)
    _ ≤ sum ρ (lower.atoms.filter fun x => upper.isCoveredBy x.2) := by
      refine sum_le_sum fun ⟨_, M, a⟩ mem => sup_le fun ⟨_, N, b⟩ ⟨inUpper, same⟩ => ?_
      cases same
      exact grows _ a b (by simpa using List.all_eq_true.1 (List.mem_filter.1 mem).2 _ inUpper)
    _ ≤ _ := sum_filter_le _ _
  have := add_le_add (times_le_times h.1 (le_refl one)) atoms
  rwa [add_times, add_assoc, add_comm (times gap one), ← add_assoc] at this

end Form
end Finis.Weights
