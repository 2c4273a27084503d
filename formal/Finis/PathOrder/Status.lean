import Finis.Pairs.Multiset
import Finis.PathOrder.Node

/-!
**Theorem** (`Status.sn`). Under either status, a list of terminating entries starts no infinite
descent through such lists.
-/

namespace Finis.PathOrder
variable {α : Type} {gt : α → α → Prop} {xs ys : List α}

/-- The lexicographic extension, for the first entries. A proper prefix is smaller. -/
@[simp] def Lexicographic (gt : α → α → Prop) : Nat → List α → List α → Prop
  | 0, xs, ys => InList gt xs ys
  | _ + 1, [], _ => False
  | _ + 1, _ :: _, [] => True
  | n + 1, a :: xs, b :: ys => gt a b ∨ a = b ∧ Lexicographic gt n xs ys

def Status.Greater (gt : α → α → Prop) : Status → List α → List α → Prop
  | .multiset => Multiset.Greater gt
  | .lexicographic length => Lexicographic gt length

theorem Status.greater_of_inList (status : Status) (step : InList gt xs ys) : status.Greater gt xs ys := by
  cases status with
  | multiset =>
    obtain ⟨before, a, b, after, rfl, rfl, less⟩ := InList.iff_split.1 step
    exact ⟨before ++ b :: after, ⟨a, before ++ after, [b], List.perm_middle, List.perm_middle, by simpa⟩, .perm .rfl⟩
  | lexicographic length =>
    induction length generalizing xs ys with
    | zero => exact step
    | succ n ih =>
      cases step with
      | here less => exact .inl less
      | there step => exact .inr ⟨rfl, ih step⟩

theorem Status.sn (status : Status) (all : ∀ a ∈ xs, SN gt a) :
    SN (fun xs ys => status.Greater gt xs ys ∧ ∀ b ∈ ys, SN gt b) xs := by
  cases status with
  | multiset => exact (SN.iff_acc.2 (Multiset.acc fun a mem => SN.iff_acc.1 (all a mem))).mono fun _ _ => And.left
  | lexicographic length =>
    induction length generalizing xs with
    | zero => exact (SN.inList all).mono fun _ _ => And.left
    | succ n ih =>
      have empty : SN (fun xs ys => Lexicographic gt (n + 1) xs ys ∧ ∀ b ∈ ys, SN gt b) [] :=
        ⟨_, fun _ step => step.1.elim⟩
      obtain _ | ⟨a, xs⟩ := xs
      · exact empty
      obtain ⟨first, others⟩ := List.forall_mem_cons.1 all
      clear all
      induction first generalizing xs with
      | intro a _ below =>
        have rest := ih others
        clear others
        induction rest with
        | intro xs _ later =>
          refine ⟨_, fun ys ⟨less, ends⟩ => ?_⟩
          obtain _ | ⟨b, ys⟩ := ys
          · exact empty
          rw [List.forall_mem_cons] at ends
          rcases less with less | ⟨rfl, less⟩
          · exact below b less ys ends.2
          · exact later ys ⟨less, ends.2⟩

end Finis.PathOrder
