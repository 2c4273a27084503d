import Finis.Check.Hrs
import Finis.Computability.Check
import Finis.Curried.Check
import Finis.Dynamic.Check
import Finis.Loops.Polymorphic
import Finis.PathOrder.Check
import Finis.Polynomials.Removal
import Finis.Staged.Check
import Finis.Terms.Reduction
import Finis.Transform.Postpone
import Finis.Transform.Translate

/-!
# The checker, and the theorem that it is sound

`finis-formal` decodes a certificate and calls `check`. `check_sound` says what its verdict means.
-/

namespace Finis

open Certificate

/-- Checks that `order` orients all rules weakly, and the `removed` ones strictly. -/
def checkRemovalOrder (S : System) (order : Order) (removed : List Nat) : Checked Unit := do
  checkAll S.rules fun rule => require (rule.lhs.symbol?.isSome ∧ rule.lhs.isPattern)
    "ruleRemoval" s!"rule {rule.number}" "the left side is no pattern that starts with a symbol"
  checkAll removed fun number => require (S.rules.any (·.number == number))
    "ruleRemoval" s!"rule {number}" "there is no rule with this number"
  match order with
  | .polynomial entries => Polynomials.checkRemoval S entries (removed.contains ·.number)
  | .path instances entries => PathOrder.checkRemoval S instances entries (removed.contains ·.number)

theorem checkRemovalOrder_sound {S : System} {order removed} (ok : checkRemovalOrder S order removed = .ok ())
    (typed : S.WellTyped) : Dispensable S (removed.contains ·.number) := by
  simp only [checkRemovalOrder, Checked.bind_eq_ok, Checked.exists_unit] at ok
  cases order with
  | polynomial entries => exact Polynomials.checkRemoval_sound typed ok.2.2
  | path instances entries =>
    exact PathOrder.checkRemoval_sound typed (fun rule mem => require_eq_ok.1 (checkAll_eq_ok.1 ok.1 rule mem)) ok.2.2

/-- Checks a termination proof, and returns the first-order systems that it leaves open. -/
def checkTermination (S : System) : Proof → Checked (List FirstOrder.System)
  | .empty => do
    checkAll S.rules fun rule => reject "noRules" s!"rule {rule.number}" "the rule is left over"
    -- Without rules, all symbols are constructors.
    checkComputability S { levels := [], eliminators := [], unfoldings := [] } []
  | .transformation kind next => do checkTermination (← Curried.transform kind S) next
  | .ruleRemoval order removed next => do
    checkRemovalOrder S.withoutHrs order removed
    checkTermination (S.withoutHrs.without (removed.contains ·.number)) next
  | .computability order layers => checkComputability S order layers
  | .staged choices layers => Staged.check S choices layers
  | .dynamicPairs proof => Dynamic.check S proof
  | .postponement postponed overlaps next => do
    checkTermination (← Transform.checkPostponement S postponed overlaps) next
  | .translation given targetProof keptProof => do
    let given ← match given with
      | .ok given => pure given
      | .error reason => reject "translation" reason "the target is ill-formed"
    let (target, kept) ← Transform.checkTranslation S given
    return (← checkTermination target targetProof) ++ (← checkTermination kept keptProof)

theorem checkTermination_sound {S : System} {proof : Proof} {assumed : List FirstOrder.System}
    (ok : checkTermination S proof = .ok assumed) (typed : S.WellTyped)
    (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) : S.Terminates := by
  induction proof generalizing S assumed with
  | empty =>
    obtain ⟨_, -, ok⟩ := Checked.bind_eq_ok.1 ok
    exact S.terminates_of_sn fun _ isTerm => checkComputability_sound ok typed terminate isTerm.1
  | transformation kind next ih =>
    obtain ⟨T, transformed, ok⟩ := Checked.bind_eq_ok.1 ok
    have replaces := Curried.transform_sound typed transformed
    exact replaces.terminates (ih ok replaces.typed terminate)
  | ruleRemoval order removed next ih =>
    obtain ⟨_, oriented, ok⟩ := Checked.bind_eq_ok.1 ok
    exact S.terminates_of_withoutHrs <| (checkRemovalOrder_sound oriented typed).terminates
      typed S.withoutHrs_relation (ih ok (System.WellTyped.without (S := S.withoutHrs) typed _) terminate)
  | computability order layers =>
    exact S.terminates_of_sn fun _ isTerm => checkComputability_sound ok typed terminate isTerm.1
  | staged choices layers =>
    exact S.terminates_of_sn fun _ isTerm => Staged.check_sound ok typed terminate isTerm.1
  | dynamicPairs proof => exact S.terminates_of_sn fun _ isTerm => Dynamic.check_sound ok typed terminate isTerm.1
  | postponement postponed overlaps next ih =>
    obtain ⟨rest, postpones, ok⟩ := Checked.bind_eq_ok.1 ok
    obtain ⟨restTyped, sound⟩ := Transform.checkPostponement_sound postpones typed
    exact sound (ih ok restTyped terminate)
  | translation given targetProof keptProof ihTarget ihKept =>
    obtain reason | given := given
    · simp [checkTermination] at ok
    simp only [checkTermination, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨_, rfl, ⟨target, kept⟩, translates, _, targetOk, _, keptOk, rfl⟩ := ok
    obtain ⟨targetTyped, keptTyped, sound⟩ := Transform.checkTranslation_sound translates typed
    rw [List.forall_mem_append] at terminate
    exact sound (ihTarget targetOk targetTyped terminate.1) (ihKept keptOk keptTyped terminate.2)

/-- What an accepted certificate shows. -/
structure Accepted where
  answer : Answer
  /-- The systems of its first-order proofs, which are not checked here. -/
  assumed : List FirstOrder.System

def Certificate.Argument.answer : Argument → Answer
  | .terminates _ => .yes
  | .loops _ | .loopsAtOtherTypes _ => .no

def check (certificate : Certificate) : Checked Accepted := do
  Typing.checkInput certificate.system
  require (certificate.claim.all (· = certificate.argument.answer))
    "answer" "the stated answer" "the proof does not show this answer"
  let S := Typing.inferred certificate.system
  match certificate.argument with
  | .terminates proof => return { answer := .yes, assumed := ← checkTermination S.withoutHrs proof }
  | .loops loop =>
    Loops.check S loop
    return { answer := .no, assumed := [] }
  | .loopsAtOtherTypes loop =>
    Loops.checkPolymorphic S loop
    return { answer := .no, assumed := [] }

/-- If `check` accepts a certificate, and the first-order systems that it returns terminate, then
its answer is right for the certificate's system. -/
theorem check_sound {certificate : Certificate} {answer : Answer} {assumed : List FirstOrder.System}
    (accepted : check certificate = .ok { answer, assumed })
    (terminate : ∀ R ∈ assumed, FirstOrder.Terminates R) :
    answer.IsRightFor certificate.system := by
  simp only [check, Checked.bind_eq_ok, Checked.exists_unit] at accepted
  obtain ⟨input, -, argument⟩ := accepted
  obtain ⟨proper, typed⟩ := Typing.checkInput_sound input
  refine ⟨proper, ?_⟩
  rw [← Typing.terminates_inferred]
  split at argument <;>
    simp only [Checked.bind_eq_ok, Checked.pure_eq_ok, Accepted.mk.injEq] at argument
  · obtain ⟨_, ok, rfl, rfl⟩ := argument
    exact System.terminates_of_withoutHrs (checkTermination_sound ok typed terminate)
  · obtain ⟨_, ok, rfl, -⟩ := argument
    exact Loops.check_sound ok
  · obtain ⟨_, ok, rfl, -⟩ := argument
    exact Loops.checkPolymorphic_sound ok typed

end Finis
