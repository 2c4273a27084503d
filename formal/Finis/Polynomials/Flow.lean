/-!
Shares out supplies among demands, by augmenting paths. Nothing is proved here: the comparison of
polynomials checks the amounts that it gets.
-/

namespace Finis.Polynomials

/-- What each source has left, and the amount on each edge. -/
structure Flow where
  spare : Array Nat
  amounts : Array Nat

/-- Gives `demand` up to `wanted` more, moving other demands to other sources if need be. An edge is
a source and a demand. Returns what it got, and the sources that it has seen. -/
def Flow.augment (edges : Array (Nat × Nat)) (flow : Flow) (demand wanted : Nat) (seen : Array Bool) :
    (fuel : Nat) → Option (Nat × Flow) × Array Bool
  | 0 => (none, seen)
  | fuel + 1 => Id.run do
    let mut seen := seen
    for ((source, served), edge) in edges.zipIdx do
      if served ≠ demand || seen[source]! then continue
      seen := seen.set! source true
      if flow.spare[source]! > 0 then
        let got := min wanted flow.spare[source]!
        return (some (got, ⟨flow.spare.modify source (· - got), flow.amounts.modify edge (· + got)⟩), seen)
      for ((shared, other), held) in edges.zipIdx do
        if shared ≠ source || flow.amounts[held]! = 0 then continue
        let (moved, visited) := flow.augment edges other (min wanted flow.amounts[held]!) seen fuel
        seen := visited
        if let some (got, flow) := moved then
          return (some (got, ⟨flow.spare, (flow.amounts.modify held (· - got)).modify edge (· + got)⟩), seen)
    return (none, seen)

/-- An amount for each edge that meets all demands, if that is possible. -/
def share (supplies demands : List Nat) (edges : List (Nat × Nat)) : List Nat := Id.run do
  let edges := edges.toArray
  let mut flow : Flow := ⟨supplies.toArray, .replicate edges.size 0⟩
  for (wanted, demand) in demands.zipIdx do
    let mut wanted := wanted
    for _ in [0:wanted] do
      if wanted = 0 then break
      let unseen := Array.replicate supplies.length false
      let some (got, next) := (flow.augment edges demand wanted unseen (supplies.length + 1)).1 | break
      flow := next
      wanted := wanted - got
  return flow.amounts.toList

end Finis.Polynomials
