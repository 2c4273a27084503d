import Finis.Curried.Ground
import Finis.Pairs.Pair

/-!
# A further rule, between two arguments

It leads from an argument of a left side to the same argument of a symbol on the right. The reduct
criterion then finds that argument smaller.

**Theorem** (`argumentRule_sound`). A system terminates if it does so with one more rule.
-/

namespace Finis.Curried
open Typing

theorem terminates_of_more {S : System} {more} (terminates : System.Terminates { S with rules := S.rules ++ more }) :
    S.Terminates := by
  refine fun ⟨t, isTerm, steps⟩ => terminates ⟨t, isTerm, fun n => ?_⟩
  have step := steps n
  clear terminates isTerm steps
  have byRule {Γ s t} : ByRule (V := Ground) S Γ s t → ByRule { S with rules := S.rules ++ more } Γ s t :=
    fun ⟨i, sides⟩ => ⟨{ i with isRule := List.mem_append_left _ i.isRule }, sides⟩
  obtain ⟨relation, sig, rules⟩ := S
  cases relation <;> refine Anywhere.mono (fun _ _ _ => ?_) step
  · exact byRule
  · exact Or.imp_left byRule
  · exact Or.imp_left fun ⟨i, rest⟩ => ⟨{ i with isRule := List.mem_append_left _ i.isRule }, rest⟩
  · exact fun ⟨u, rule, rest⟩ => ⟨u, byRule rule, rest⟩

/-- `occurrence` counts the symbols of the right side from left to right. -/
def argumentRule (S : System) (number occurrence position : Nat) : Checked System := do
  let step := "argumentRule"
  let subject := s!"rule {number}"
  let rule ← requireSome (S.rules.find? (·.number = number)) step subject "there is no rule with this number"
  require (1 ≤ occurrence ∧ 1 ≤ position) step subject "there is no such argument"
  let call ← requireSome (rule.calls fun _ => true)[occurrence - 1]? step subject "there is no such argument"
  let lhs ← requireSome rule.lhs.args[position - 1]? step subject "there is no such argument"
  let rhs ← requireSome call.2.args[position - 1]? step subject "there is no such argument"
  let added : Rule Nat := ⟨((S.rules.getLast?.map (·.number)).getD 0) + 1, lhs, rhs⟩
  require (isWellTypedRule S.signature added ∧ lhs.symbol?.isSome ∧ lhs.isPattern ∧ rhs.metas.all lhs.metas.contains)
    step subject "the two arguments are no pattern rule"
  return { S with rules := S.rules ++ [added] }

theorem argumentRule_sound {S T : System} {number occurrence position} (typed : S.WellTyped)
    (ok : argumentRule S number occurrence position = .ok T) : Replaces T S := by
  simp only [argumentRule, Checked.bind_eq_ok, Checked.exists_unit, require_eq_ok, Checked.pure_eq_ok] at ok
  obtain ⟨_, -, -, _, -, _, -, _, -, ⟨added, -⟩, rfl⟩ := ok
  exact ⟨List.forall_mem_append.2 ⟨typed, List.forall_mem_singleton.2 (isWellTypedRule_sound added)⟩, terminates_of_more⟩

end Finis.Curried
