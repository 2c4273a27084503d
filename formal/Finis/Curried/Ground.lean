import Finis.Check.Result
import Finis.Loops.Match
import Finis.Terms.Forget
import Finis.Terms.Pattern

/-! Curried rules have no type variables, so their transformations work on ground rules. -/

namespace Finis.Curried
open Typing

def lift (rule : Rule Ground) : Rule Nat := rule.substTypes Empty.elim

@[simp] theorem substTypes_lift (rule : Rule Ground) (θ : Nat → Srt Ground) : (lift rule).substTypes θ = rule := by
  rw [lift, Rule.substTypes_substTypes, show (fun a : Ground => Srt.subst θ a.elim) = .var from funext nofun]
  simp [Rule.substTypes]

/-- A system of ground rules. -/
abbrev system (relation : Relation) (sig : Signature) (rules : List (Rule Ground)) : System :=
  ⟨relation, sig, rules.map lift⟩

def groundRules (step : String) (S : System) : Checked (List (Rule Ground)) := do
  let ground (rule : Rule Nat) : Rule Ground := rule.substTypes fun _ => default
  checkAll S.rules fun rule => require ((lift (ground rule)).lhs = rule.lhs ∧ (lift (ground rule)).rhs = rule.rhs)
    step s!"rule {rule.number}" "a curried rule has a type variable"
  return S.rules.map ground

theorem groundRules_sound {step S rules} (ok : groundRules step S = .ok rules) :
    S = system S.relation S.signature rules := by
  simp only [groundRules, Checked.bind_eq_ok, checkAll_eq_ok, require_eq_ok, Checked.pure_eq_ok, Checked.exists_unit] at ok
  obtain ⟨same, rfl⟩ := ok
  rw [system, List.map_map, map_eq_self]
  intro rule mem
  have ⟨lhs, rhs⟩ := same rule mem
  cases rule
  exact congr (congrArg (Rule.mk _) lhs) rhs

variable {relation : Relation} {sig : Signature} {rules : List (Rule Ground)} {Γ : Context Ground}

/-- An instance of a ground rule is just a valuation. -/
theorem of_instance (i : Instance (system relation sig rules) Γ) :
    ∃ rule ∈ rules, rule.WellTyped sig ∧ i.lhs = rule.lhs.fill i.values 0 ∧ i.rhs = rule.rhs.fill i.values 0 := by
  obtain ⟨rule, mem, lifted⟩ := List.mem_map.1 i.isRule
  have same : i.rule.substTypes i.types = rule := by rw [← lifted, substTypes_lift]
  exact ⟨rule, mem, same ▸ i.ruleTyped, same ▸ rfl, same ▸ rfl⟩

theorem exists_instance (relation) {rule γ} (mem : rule ∈ rules) (typed : rule.WellTyped sig)
    (values : Valuation.WellTyped γ sig Γ) : ∃ i : Instance (system relation sig rules) Γ,
      rule.lhs.fill γ 0 = i.lhs ∧ rule.rhs.fill γ 0 = i.rhs ∧ i.values = γ := by
  have same := substTypes_lift rule fun _ => default
  exact ⟨⟨lift rule, fun _ => default, γ, List.mem_map_of_mem mem, same.symm ▸ typed, values⟩,
    congrArg (·.lhs.fill γ 0) same.symm, congrArg (·.rhs.fill γ 0) same.symm, rfl⟩

theorem byRule_fill (relation) {rule γ} (mem : rule ∈ rules) (typed : rule.WellTyped sig)
    (values : Valuation.WellTyped γ sig Γ) : ByRule (system relation sig rules) Γ (rule.lhs.fill γ 0) (rule.rhs.fill γ 0) :=
  have ⟨i, lhs, rhs, _⟩ := exists_instance relation mem typed values
  ⟨i, lhs, rhs⟩

theorem system_typed (typed : ∀ rule ∈ rules, rule.WellTyped sig) : (system relation sig rules).WellTyped :=
  List.forall_mem_map.2 fun rule mem => (typed rule mem).substTypes _

/-- What a transformation shows: its result is well typed, and may stand in for the system. -/
structure Replaces (T S : System) : Prop where
  typed : T.WellTyped
  terminates : T.Terminates → S.Terminates

/-- A failure of a test that the transformation's own output should always pass. -/
def confirm (holds : Bool) (step : String) (rule : Rule Ground) : Checked Unit :=
  if holds then .ok () else unsupported s!"the step <{step}> is not proved in Lean for rule {rule.number}"

@[simp] theorem confirm_eq_ok {holds step rule u} : confirm holds step rule = .ok u ↔ holds := by
  cases holds <;> simp [confirm]

end Finis.Curried
