import Std.Data.HashSet

/-! The nodes of a graph that can be reached from some of them. -/

namespace Finis
variable {α : Type} [BEq α] [Hashable α]

private def explore (next : α → List α) : Nat → List α → Std.HashSet α → Option (Std.HashSet α)
  | _, [], seen => some seen
  | 0, _ :: _, _ => none
  | fuel + 1, node :: pending, seen =>
    if seen.contains node then explore next fuel pending seen
    else explore next fuel (next node ++ pending) (seen.insert node)

/-- The nodes that `next` leads to from `start`, unless `stop` is among them. The fuel only
makes the search total: no run lives to use it up. -/
def reachable (next : α → List α) (start : List α) (stop : α) : Option (Std.HashSet α) :=
  (explore next (2 ^ 62) start ∅).filter (!·.contains stop)

private theorem explore_closed [LawfulBEq α] {next : α → List α} {fuel pending seen found}
    (h : explore next fuel pending seen = some found) :
    (∀ node, node ∈ pending ∨ node ∈ seen → node ∈ found) ∧
      ∀ node ∈ found, node ∉ seen → ∀ other ∈ next node, other ∈ found := by
  fun_induction explore next fuel pending seen with
  | case1 => cases h; simp +contextual
  | case2 => cases h
  | case3 _ _ _ _ _ ih => have := ih h; grind
  | case4 _ _ _ _ _ ih => have := ih h; grind

theorem reachable_closed [LawfulBEq α] {next : α → List α} {start stop found}
    (h : reachable next start stop = some found) :
    stop ∉ found ∧ (∀ node ∈ start, node ∈ found) ∧ ∀ node ∈ found, ∀ other ∈ next node, other ∈ found := by
  obtain ⟨explored, avoids⟩ := Option.filter_eq_some_iff.1 h
  have ⟨holds, closed⟩ := explore_closed explored
  exact ⟨by simpa using avoids, fun node mem => holds node (.inl mem), fun node mem => closed node mem (by simp)⟩

end Finis
