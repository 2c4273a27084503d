import Finis.Loops.Check

/-!
# Tools for the examples

A specification can be wrong, or empty. So the files of this folder state, in the words of
`Finis.Spec` alone, that certain steps exist and that others do not. The tools here only shorten
their proofs: `decide_cbv` evaluates a test, and Lean's kernel checks each step of that.
-/

namespace Finis.Examples

open Loops Typing

variable {V : Type} {S : System} {Γ : Context Ground} {s t : Term Ground}

/-- The type of a constructor without arguments. -/
abbrev base (name : String) : Ty V := .sort (.con name [])

abbrev o : Ty V := base "o"

/-- A type variable. -/
abbrev typeVar (a : Nat) : Ty Nat := .sort (.var a)

scoped infixr:60 " ⇒ " => Ty.arrow

scoped infixl:70 " ⬝ " => Term.app

/-- Whether these sorts and values make `s → t` an instance of `rule`. -/
def isInstance (S : System) (Γ : Context Ground) (rule : Rule Nat) (sorts : List (Srt Ground))
    (values : Values Ground) (s t : Term Ground) : Bool :=
  let ground := rule.substTypes (sorts.getD · default)
  isWellTypedRule S.signature ground && fits S Γ values &&
    s = ground.lhs.fill values.valuation 0 && t = ground.rhs.fill values.valuation 0

theorem byRule (rule sorts values) (isRule : rule ∈ S.rules := by repeat constructor)
    (test : isInstance S Γ rule sorts values s t = true := by decide_cbv) : ByRule S Γ s t := by
  simp only [isInstance, Bool.and_eq_true, decide_eq_true_eq] at test
  obtain ⟨⟨⟨typed, fit⟩, lhs⟩, rhs⟩ := test
  exact ⟨⟨rule, _, _, isRule, isWellTypedRule_sound typed, fun M => (fits_sound fit M).1⟩, lhs, rhs⟩

theorem byPlainRule (rule values) (plain : S.relation = .plain := by rfl)
    (isRule : rule ∈ S.rules := by repeat constructor)
    (test : isInstance S Γ rule [] values s t = true := by decide_cbv) :
    ByPlainRule S Γ s t := by
  simp only [isInstance, Bool.and_eq_true, decide_eq_true_eq] at test
  obtain ⟨⟨⟨typed, fit⟩, lhs⟩, rhs⟩ := test
  exact ⟨⟨rule, _, _, isRule, isWellTypedRule_sound typed, fun M => (fits_sound fit M).1⟩, lhs, rhs,
    fun M => (fits_sound fit M).2.1 plain⟩

/-- In a system of one rule, each step by a rule is an instance of that one. -/
theorem of_byRule {rule} (step : ByRule S Γ s t) (only : S.rules = [rule]) :
    ∃ θ γ, (rule.substTypes θ).WellTyped S.signature ∧
      s = (rule.lhs.substTypes θ).fill γ 0 ∧ t = (rule.rhs.substTypes θ).fill γ 0 := by
  obtain ⟨⟨_, θ, γ, isRule, typed, _⟩, lhs, rhs⟩ := step
  cases List.mem_singleton.1 (only ▸ isRule)
  exact ⟨θ, γ, typed, lhs, rhs⟩

/-- `P` holds of a term or of one of its subterms. -/
@[simp] def Somewhere (P : Term Ground → Prop) : Term Ground → Prop
  | .app s t => P (s ⬝ t) ∨ Somewhere P s ∨ Somewhere P t
  | .lam τ body => P (.lam τ body) ∨ Somewhere P body
  | t => P t

/-- A term that has a step has a redex. -/
theorem somewhere {root : Steps Ground} (P : Term Ground → Prop) (step : Anywhere root Γ s t)
    (redex : ∀ Γ s t, root Γ s t → P s) : Somewhere P s := by
  induction step with
  | @root Γ s t step => have := redex Γ s t step; cases s <;> simp [this]
  | _ => simp [*]

theorem not_terminates_of_sequence (t : Nat → Term Ground) (steps : ∀ n, S.Step (t n) (t (n + 1)))
    (test : isTerm S (t 0) = true := by decide_cbv) : ¬ S.Terminates :=
  fun terminates => terminates ⟨t, isTerm_sound test, steps⟩

end Finis.Examples
