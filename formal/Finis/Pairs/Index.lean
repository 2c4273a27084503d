import Std.Data.HashMap

/-! A list, grouped by a key, so that the entries with one key are found at once. -/

namespace Finis
variable {α κ : Type} [BEq κ] [Hashable κ]

structure Index (κ α : Type) [BEq κ] [Hashable κ] where
  groups : Std.HashMap κ (List α)

/-- The entries with this key, in the order of the list. -/
def Index.get (index : Index κ α) (key : κ) : List α := index.groups.getD key []

def Index.of (key : α → κ) (items : List α) : Index κ α :=
  items.foldr (init := ⟨∅⟩) fun item index =>
    ⟨index.groups.insert (key item) (item :: index.get (key item))⟩

@[simp] theorem Index.mem_get_of [LawfulBEq κ] {key : α → κ} {items : List α} {item : α} {k : κ} :
    item ∈ (Index.of key items).get k ↔ item ∈ items ∧ key item = k := by
  induction items generalizing k with
  | nil => simp [Index.of, Index.get]
  | cons first rest ih =>
    simp only [Index.of, Index.get, List.foldr_cons, Std.HashMap.getD_insert] at ih ⊢
    grind

end Finis
