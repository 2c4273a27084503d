import Finis.Terms.Star

/-!
# The multiset extension of a relation

Lists stand for multisets. If each entry of a list is accessible, it starts no infinite descent.
`compareMultisets` decides how two lists compare.
-/

namespace Finis
open List

universe u
variable {α : Type u} {β : Type} {gt : α → α → Prop}

namespace Multiset
variable {xs ys zs : List α}

/-- One entry gives way to any number of smaller ones. -/
def Replace (gt : α → α → Prop) (xs ys : List α) : Prop :=
  ∃ a rest smaller, xs ~ a :: rest ∧ ys ~ smaller ++ rest ∧ ∀ b ∈ smaller, gt a b

inductive AtLeast (gt : α → α → Prop) : List α → List α → Prop where
  | perm {xs ys : List α} : xs ~ ys → AtLeast gt xs ys
  | step {xs ys zs : List α} : Replace gt xs ys → AtLeast gt ys zs → AtLeast gt xs zs

def Greater (gt : α → α → Prop) (xs zs : List α) : Prop := ∃ ys, Replace gt xs ys ∧ AtLeast gt ys zs

theorem Replace.of_perm (perm : xs ~ ys) : Replace gt ys zs → Replace gt xs zs :=
  fun ⟨a, rest, smaller, left, right⟩ => ⟨a, rest, smaller, perm.trans left, right⟩

theorem Replace.cons (x : α) : Replace gt xs ys → Replace gt (x :: xs) (x :: ys) :=
  fun ⟨a, rest, smaller, left, right, less⟩ =>
    ⟨a, x :: rest, smaller, (left.cons x).trans (.swap ..), (right.cons x).trans perm_middle.symm, less⟩

theorem AtLeast.trans (first : AtLeast gt xs ys) (second : AtLeast gt ys zs) : AtLeast gt xs zs := by
  induction first with
  | perm perm =>
    cases second with
    | perm other => exact .perm (perm.trans other)
    | step step rest => exact .step (step.of_perm perm) rest
  | step step _ ih => exact .step step (ih second)

theorem AtLeast.cons (x : α) (h : AtLeast gt xs ys) : AtLeast gt (x :: xs) (x :: ys) := by
  induction h with
  | perm perm => exact .perm (perm.cons x)
  | step step _ ih => exact .step (step.cons x) ih

theorem Greater.atLeast : Greater gt xs ys → AtLeast gt xs ys := fun ⟨_, step, rest⟩ => .step step rest

theorem Greater.then_atLeast : Greater gt xs ys → AtLeast gt ys zs → Greater gt xs zs :=
  fun ⟨_, step, rest⟩ more => ⟨_, step, rest.trans more⟩

theorem AtLeast.then_greater (first : AtLeast gt xs ys) (second : Greater gt ys zs) :
    Greater gt xs zs := by
  cases first with
  | perm perm => exact second.elim fun _ ⟨first, rest⟩ => ⟨_, first.of_perm perm, rest⟩
  | step step rest => exact ⟨_, step, rest.trans second.atLeast⟩

theorem AtLeast.of_pointwise (h : Pointwise (fun a b => a = b ∨ gt a b) xs ys) : AtLeast gt xs ys := by
  induction h with
  | nil => exact .perm .nil
  | @cons a b xs _ first _ ih =>
    rcases first with rfl | less
    · exact ih.cons a
    · exact .step ⟨a, xs, [b], .rfl, .rfl, by simpa⟩ (ih.cons b)

private theorem acc_of_perm (perm : xs ~ ys) (h : Acc (flip (Replace gt)) xs) :
    Acc (flip (Replace gt)) ys :=
  ⟨_, fun _ step => h.inv (Replace.of_perm perm step)⟩

private theorem acc_cons {a : α} (first : Acc (flip gt) a) (others : Acc (flip (Replace gt)) xs) :
    Acc (flip (Replace gt)) (a :: xs) := by
  classical
  induction first generalizing xs with
  | intro a _ below =>
    induction others with
    | intro xs next ih =>
      refine ⟨_, fun ys ⟨b, rest, smaller, left, right, less⟩ => acc_of_perm right.symm ?_⟩
      by_cases same : b = a
      · subst same
        clear right
        induction smaller with
        | nil => exact acc_of_perm left.cons_inv ⟨xs, next⟩
        | cons c smaller more =>
          rw [forall_mem_cons] at less
          exact below c less.1 (more less.2)
      · have split : xs ~ b :: xs.erase b :=
          perm_cons_erase (by simpa [same] using left.mem_iff.2 mem_cons_self)
        have remains : a :: xs.erase b ~ rest :=
          (((Perm.swap ..).trans (split.symm.cons a)).trans left).cons_inv
        exact acc_of_perm (perm_middle.symm.trans (remains.append_left smaller))
          (ih _ ⟨b, _, smaller, split, .rfl, less⟩)

theorem acc (all : ∀ a ∈ xs, Acc (flip gt) a) : Acc (flip (Greater gt)) xs := by
  have replace : Acc (flip (Replace gt)) xs := by
    induction xs with
    | nil => exact ⟨_, fun _ ⟨_, _, _, left, _⟩ => by simp at left⟩
    | cons a xs ih =>
      rw [forall_mem_cons] at all
      exact acc_cons all.1 (ih all.2)
  clear all
  induction replace with
  | intro xs _ ih =>
    exact ⟨_, fun zs ⟨ys, step, rest⟩ => ⟨_, fun _ less => (ih ys step).inv (rest.then_greater less)⟩⟩

/-- Entries that each lie below one of `xs` may take the place of `xs`. -/
theorem of_dominated (common : List α) (dominated : ∀ b ∈ ys, ∃ a ∈ xs, gt a b) :
    AtLeast gt (xs ++ common) (ys ++ common) ∧ (xs ≠ [] → Greater gt (xs ++ common) (ys ++ common)) := by
  classical
  induction xs generalizing ys common with
  | nil =>
    obtain rfl : ys = [] := by simpa [eq_nil_iff_forall_not_mem] using dominated
    exact ⟨.perm .rfl, by simp⟩
  | cons a xs ih =>
    suffices greater : Greater gt (a :: xs ++ common) (ys ++ common) from
      ⟨greater.atLeast, fun _ => greater⟩
    let here := ys.filter fun b => gt a b
    have later := (ih (ys := ys.filter fun b => !decide (gt a b)) (here ++ common) fun b mem => by
      rw [mem_filter] at mem
      simpa [show ¬ gt a b by simpa using mem.2] using dominated b mem.1).1
    refine ⟨_, ⟨a, xs ++ common, here, .rfl, perm_append_comm_assoc .., by simp [here]⟩,
      later.trans (.perm ?_)⟩
    rw [← append_assoc]
    exact (perm_append_comm.trans (filter_append_perm _ ys)).append_right common

/-- The two lists without the entries that they share. -/
def cancel [DecidableEq β] (large : List β) : List β → List β × List β
  | [] => (large, [])
  | b :: small =>
    if b ∈ large then cancel (large.erase b) small
    else
      let rest := cancel large small
      (rest.1, b :: rest.2)

theorem cancel_perm [DecidableEq β] (large small : List β) :
    ∃ common, large ~ (cancel large small).1 ++ common ∧ small ~ (cancel large small).2 ++ common := by
  induction small generalizing large with
  | nil => exact ⟨[], by simp [cancel]⟩
  | cons b small ih =>
    unfold cancel
    split
    · next mem =>
      obtain ⟨common, left, right⟩ := ih (large.erase b)
      exact ⟨b :: common, (perm_cons_erase mem).trans ((left.cons b).trans perm_middle.symm),
        (right.cons b).trans perm_middle.symm⟩
    · obtain ⟨common, left, right⟩ := ih large
      exact ⟨common, left, right.cons b⟩

end Multiset

/-- How the arguments of a call compare with those of a left side. -/
inductive Change where
  | unknown | same | smaller
  deriving DecidableEq

/-- The multiset extension of `isBelow large small`. -/
def compareMultisets [DecidableEq β] (isBelow : β → β → Bool) (large small : List β) : Change :=
  let rest := Multiset.cancel large small
  if ¬ rest.2.all fun b => rest.1.any fun a => isBelow a b then .unknown
  else if rest.1.isEmpty then .same
  else .smaller

theorem compareMultisets_sound [DecidableEq β] {isBelow : β → β → Bool} {large small : List β}
    (value : β → α) (sound : ∀ a ∈ large, ∀ b ∈ small, isBelow a b → gt (value a) (value b))
    (known : compareMultisets isBelow large small ≠ .unknown) :
    Multiset.AtLeast gt (large.map value) (small.map value) ∧
      (compareMultisets isBelow large small = .smaller →
        Multiset.Greater gt (large.map value) (small.map value)) := by
  obtain ⟨common, left, right⟩ := Multiset.cancel_perm large small
  unfold compareMultisets at known ⊢
  generalize Multiset.cancel large small = rest at *
  have dominated : ∀ b ∈ rest.2, ∃ a ∈ rest.1, isBelow a b :=
    Classical.byContradiction fun no => known (if_pos (by simpa using no))
  have ⟨weak, strict⟩ := Multiset.of_dominated (gt := gt) (xs := rest.1.map value)
      (ys := rest.2.map value) (common.map value) <| forall_mem_map.2 fun b mem =>
    have ⟨a, found, below⟩ := dominated b mem
    ⟨_, mem_map_of_mem found,
      sound a (left.mem_iff.2 (mem_append_left _ found)) b (right.mem_iff.2 (mem_append_left _ mem)) below⟩
  rw [← map_append, ← map_append] at weak strict
  have enter : Multiset.AtLeast gt _ _ := .perm (left.map value)
  have leave : Multiset.AtLeast gt _ _ := .perm (right.map value).symm
  refine ⟨enter.trans (weak.trans leave), fun smaller => ?_⟩
  refine enter.then_greater ((strict fun empty => ?_).then_atLeast leave)
  simp [map_eq_nil_iff.1 empty] at smaller
  split at smaller <;> cases smaller

/-- A sequence that never grows, from an accessible start, gets smaller only finitely often. -/
theorem eventually_not_strict {atLeast greater : α → α → Prop} {value : Nat → α} {strict : Nat → Prop}
    {start : Nat} (absorbs : ∀ {a b c}, greater a b → atLeast b c → greater a c)
    (accessible : ∀ n ≥ start, Acc (flip greater) (value n))
    (weak : ∀ n ≥ start, atLeast (value n) (value (n + 1)))
    (drops : ∀ n ≥ start, strict n → greater (value n) (value (n + 1))) :
    ∃ k, ∀ n ≥ k, ¬ strict n := by
  refine Classical.byContradiction fun never => ?_
  have again : ∀ k, ∃ n ≥ k, strict n := by simpa using never
  suffices ∀ a, Acc (flip greater) a → ∀ n ≥ start, strict n → a ≠ value n from
    have ⟨n, late, isStrict⟩ := again start
    this _ (accessible n late) n late isStrict rfl
  intro a acc
  induction acc with
  | intro a _ ih =>
    rintro n late isStrict rfl
    obtain ⟨m, later, alsoStrict⟩ := again (n + 1)
    refine ih (value m) ?_ m (by omega) alsoStrict rfl
    clear alsoStrict
    induction later with
    | refl => exact drops n late isStrict
    | @step m later ih => exact absorbs ih (weak m (by have : n + 1 ≤ m := later; omega))

end Finis
