/-!
# Stages

A stage is an ordinal, given as a well-founded tree. Any family of stages over a `Type` has an upper
bound, which is why stages live one universe higher.
-/

namespace Finis.Staged

/-- The least stage above all its children. -/
inductive Stage : Type 1 where
  | node (Index : Type) (child : Index → Stage)

namespace Stage

protected def le : Stage → Stage → Prop
  | node _ f, node _ g => ∀ i, ∃ j, (f i).le (g j)

protected def lt (α : Stage) : Stage → Prop
  | node _ g => ∃ j, α.le (g j)

instance : LE Stage := ⟨Stage.le⟩
instance : LT Stage := ⟨Stage.lt⟩

variable {α β γ : Stage}

theorem lt_node {J g} : α < node J g ↔ ∃ j, α ≤ g j := Iff.rfl

theorem node_le {I f} : node I f ≤ β ↔ ∀ i, f i < β := by
  cases β; exact Iff.rfl

theorem le_refl (α : Stage) : α ≤ α := by
  induction α with
  | node I f ih => exact node_le.2 fun i => ⟨i, ih i⟩

theorem le_trans (first : α ≤ β) (second : β ≤ γ) : α ≤ γ := by
  induction α generalizing β γ with
  | node I f ih =>
    cases β; cases γ
    refine node_le.2 fun i => ?_
    obtain ⟨j, lower⟩ := node_le.1 first i
    obtain ⟨k, upper⟩ := node_le.1 second j
    exact ⟨k, ih i lower upper⟩

theorem lt_of_le_of_lt (first : α ≤ β) (second : β < γ) : α < γ := by
  cases γ
  exact second.imp fun _ => le_trans first

theorem lt_of_lt_of_le (first : α < β) (second : β ≤ γ) : α < γ := by
  cases β
  obtain ⟨j, lower⟩ := first
  exact lt_of_le_of_lt lower (node_le.1 second j)

theorem le_of_lt (less : α < β) : α ≤ β := by
  induction α generalizing β with
  | node I f ih =>
    refine node_le.2 fun i => ?_
    exact lt_of_le_of_lt (ih i (lt_node.2 ⟨i, le_refl _⟩)) less

theorem lt_wellFounded : WellFounded (α := Stage) (· < ·) := by
  suffices ∀ β α : Stage, α ≤ β → Acc (· < ·) α from ⟨fun α => this α α (le_refl α)⟩
  intro β
  induction β with
  | node J g ih =>
    refine fun α bounded => ⟨α, fun γ less => ?_⟩
    obtain ⟨j, lower⟩ := lt_of_lt_of_le less bounded
    exact ih j γ lower

instance : WellFoundedRelation Stage := ⟨(· < ·), lt_wellFounded⟩

/-- `α + n`. -/
def plus (α : Stage) : Nat → Stage
  | 0 => α
  | n + 1 => node Unit fun _ => α.plus n

@[simp] theorem plus_zero : α.plus 0 = α := rfl

theorem plus_succ_le {n} : α.plus (n + 1) ≤ β ↔ α.plus n < β :=
  node_le.trans ⟨fun all => all (), fun less _ => less⟩

theorem lt_plus_succ {n} : α < β.plus (n + 1) ↔ α ≤ β.plus n :=
  ⟨fun ⟨_, lower⟩ => lower, fun lower => ⟨(), lower⟩⟩

@[simp] theorem plus_plus (m n : Nat) : (α.plus m).plus n = α.plus (m + n) := by
  induction n with
  | zero => rfl
  | succ n ih => rw [← Nat.add_assoc, plus, ih, plus]

theorem plus_le_plus (lower : α ≤ β) (n : Nat) : α.plus n ≤ β.plus n := by
  induction n with
  | zero => exact lower
  | succ n ih => exact plus_succ_le.2 (lt_plus_succ.2 ih)

theorem plus_mono {m n : Nat} (lower : m ≤ n) : α.plus m ≤ α.plus n := by
  induction lower with
  | refl => exact le_refl _
  | step _ ih => exact le_of_lt (lt_plus_succ.2 ih)

end Stage
end Finis.Staged
