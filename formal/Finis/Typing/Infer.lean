import Finis.Check.Result
import Finis.Typing.Decide
import Finis.Typing.Unify

/-!
# The most general typing of a rule

**Theorem** (`step_inferred`). The well-typed instances of a rule as it is written are just those
of its inferred typing. So a system has the same steps before and after inference.
-/

namespace Finis.Typing

attribute [-simp] Ty.IsSort

variable {V : Type}

/-- Adds the equations between types that hold in each well-typed instance of a term. -/
def Solution.constrain (solution : Solution) : Term Nat → Solution
  | .sym _ _ | .bound _ _ => solution
  | .app s t =>
    (((solution.constrain s).unifyAll (s.type.inputs.take 1) [t.type]).constrain t)
  | .lam _ body => solution.constrain body
  | .mvar M args =>
    args.foldl (fun solution arg => solution.constrain arg)
      (solution.unifyAll (args.map Term.type) M.params)

theorem Solution.Allows.constrain {θ : Nat → Srt V} {solution : Solution} {sig Γ} {t : Term Nat}
    (allows : solution.Allows θ) (typed : WellTyped sig Γ (t.substTypes θ)) :
    (solution.constrain t).Allows θ := by
  induction t generalizing solution Γ with
  | sym | bound => simpa [Solution.constrain] using allows
  | app s t ihs iht =>
    obtain ⟨hs, ht, output, arrow⟩ := by simpa [wellTyped_app] using typed
    rw [Solution.constrain]
    refine iht ((ihs allows hs).unifyAll ?_) ht
    simp [List.map_take, ← Ty.inputs_subst, arrow]
  | lam τ body ih => simpa [Solution.constrain] using ih allows (by simpa using typed)
  | mvar M args ih =>
    obtain ⟨all, types⟩ := by simpa using typed
    rw [Solution.constrain]
    refine List.foldlRecOn (motive := (Solution.Allows · θ)) _ _ (allows.unifyAll ?_) ?_
    · simpa [Function.comp_def] using types
    · exact fun _ allows arg mem => ih arg mem allows (all arg mem)

def ruleSolution (rule : Rule Nat) : Solution :=
  ((Solution.unify {} rule.lhs.type rule.rhs.type).constrain rule.lhs).constrain rule.rhs

/-- The rule under its most general typing, if it has one. -/
def inferRule (rule : Rule Nat) : Rule Nat := rule.substTypes (ruleSolution rule).substitution

/-- Each well-typed instance of a rule is the same instance of the inferred rule. -/
theorem inferRule_general {sig} {rule : Rule Nat} {θ : Nat → Srt V}
    (typed : (rule.substTypes θ).WellTyped sig) :
    (inferRule rule).substTypes θ = rule.substTypes θ := by
  obtain ⟨lhs, rhs, same⟩ := typed
  have sides := Solution.allows_empty.unify (θ := θ) (by simpa [Rule.substTypes] using same)
  have allows : (ruleSolution rule).Allows θ := (sides.constrain lhs).constrain rhs
  rw [inferRule, Rule.substTypes_substTypes, Solution.general allows]

def inferred (S : System) : System := { S with rules := S.rules.map inferRule }

theorem exists_instance_inferred {S : System} {Γ : Context V}
    (P : Term V → Term V → Valuation V → Prop) :
    (∃ i : Instance (inferred S) Γ, P i.lhs i.rhs i.values) ↔
      ∃ i : Instance S Γ, P i.lhs i.rhs i.values := by
  constructor
  · rintro ⟨⟨_, θ, γ, isRule, typed, valuesTyped⟩, holds⟩
    obtain ⟨rule, mem, rfl⟩ := List.mem_map.1 isRule
    rw [inferRule, Rule.substTypes_substTypes] at typed
    refine ⟨⟨rule, _, γ, mem, typed, valuesTyped⟩, ?_⟩
    simpa [Instance.lhs, Instance.rhs, inferRule, Rule.substTypes, Term.substTypes_substTypes]
      using holds
  · rintro ⟨⟨rule, θ, γ, mem, typed, valuesTyped⟩, holds⟩
    have same := inferRule_general typed
    refine ⟨⟨inferRule rule, θ, γ, List.mem_map_of_mem mem, same ▸ typed, valuesTyped⟩, ?_⟩
    simp only [Rule.substTypes, Rule.mk.injEq] at same
    simpa only [Instance.lhs, Instance.rhs, same] using holds

theorem step_inferred (S : System) : (inferred S).Step = S.Step := by
  have byRule : ByRule (V := Ground) (inferred S) = ByRule S := by
    funext Γ s t
    exact propext (exists_instance_inferred fun lhs rhs _ => s = lhs ∧ t = rhs)
  have byPlainRule : ByPlainRule (V := Ground) (inferred S) = ByPlainRule S := by
    funext Γ s t
    exact propext (exists_instance_inferred fun lhs rhs γ =>
      s = lhs ∧ t = rhs ∧ ∀ M, (γ M).HasArguments S.signature 0)
  unfold System.Step ByHrsRule
  rw [byRule, byPlainRule]
  rfl

theorem terminates_inferred (S : System) : (inferred S).Terminates ↔ S.Terminates := by
  unfold System.Terminates
  rw [step_inferred]
  rfl

/-- Whether no type in the term has a variable. -/
def isGround : Term Nat → Bool
  | .sym _ τ | .bound _ τ => τ.vars.isEmpty
  | .app s t => isGround s && isGround t
  | .lam τ body => τ.vars.isEmpty && isGround body
  | .mvar M args => M.result.vars.isEmpty && (args.map fun arg => isGround arg).all id

/-- Whether a rule has the form that `System.Proper` asks of an hrs. -/
def isHrsRule (rule : Rule Nat) : Bool :=
  rule.lhs.type.IsSort && isLong false rule.lhs && isLong false rule.rhs &&
    allMetas (fun M args => M.result.IsSort && args.Nodup && args.all isBound) rule.lhs

def checkRule (S : System) (written : Rule Nat) : Checked Unit :=
  let rule := inferRule written
  let illFormed (reason : String) : Checked Unit :=
    unsupported s!"the certificate's input is ill-formed: rule {rule.number} {reason}"
  if !isWellTypedRule S.signature rule then
    illFormed "has no typing in which each place without a stated type has a sort"
  else if S.relation ≠ .secondOrder ∧ !(isGround rule.lhs && isGround rule.rhs) then
    illFormed "has a variable whose type cannot be inferred"
  else if S.relation = .hrs ∧ !isHrsRule written then
    illFormed "is not in the normal form of an hrs"
  else .ok ()

/-- Checks that each rule has a typing, and the form that the relation asks for. -/
def checkInput (S : System) : Checked Unit := checkAll S.rules (checkRule S)

theorem checkRule_sound {S : System} {rule : Rule Nat} (ok : checkRule S rule = .ok ()) :
    (inferRule rule).WellTyped S.signature ∧ (S.relation = .hrs → isHrsRule rule = true) := by
  simp only [checkRule] at ok
  repeat' split at ok
  all_goals simp only [unsupported_ne_ok] at ok
  next typed _ form =>
    exact ⟨isWellTypedRule_sound (by simpa using typed), by simpa using form⟩

theorem checkInput_sound {S : System} (ok : checkInput S = .ok ()) :
    S.Proper ∧ ∀ rule ∈ (inferred S).rules, rule.WellTyped (inferred S).signature := by
  have all := fun rule mem => checkRule_sound (checkAll_eq_ok.1 ok rule mem)
  refine ⟨fun rule mem => ⟨?_, fun isHrs => ?_⟩, ?_⟩
  · have typed := (all rule mem).1.substTypes fun _ => (default : Srt Ground)
    rw [inferRule, Rule.substTypes_substTypes] at typed
    exact ⟨_, typed⟩
  · obtain ⟨⟨⟨isSort, lhs⟩, rhs⟩, metas⟩ := by simpa [isHrsRule] using (all rule mem).2 isHrs
    exact ⟨isSort, isLong_sound lhs, isLong_sound rhs, allMetas_sound metas (by simp [and_assoc])⟩
  · simpa [inferred] using fun rule mem => (all rule mem).1

end Finis.Typing
