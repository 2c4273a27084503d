import Finis.Check.Removal
import Finis.Polynomials.Check

/-!
# Rule removal by a polynomial interpretation

**Theorem** (`checkRemoval_sound`). Let each application add the least value of its argument. Then
every context is strictly monotone, and β never raises a value. So if no rule raises the value, the
rules that lower it apply only finitely often.
-/

namespace Finis.Polynomials
open Certificate Interpretation

/-- What holds of the steps at the root holds of those anywhere. -/
theorem Interpretation.exceeds_anywhere {I : Interpretation} {sig gap} {root : Steps Ground} (stable : Stable sig root)
    (strict : gap = 0 ∨ I.addsArguments = true)
    (atRoot : ∀ Γ s t, root Γ s t → WellTyped sig Γ s → I.Exceeds false gap s t) {Γ s t}
    (step : Anywhere root Γ s t) (typed : WellTyped sig Γ s) : I.Exceeds false gap s t := by
  induction step with
  | root step => exact atRoot _ _ _ step typed
  | function _ ih => exact (ih (wellTyped_app.1 typed).1).function typed
  | argument step ih =>
    have argument := (wellTyped_app.1 typed).2.1
    exact (ih argument).argument (stable.anywhere.typed step argument).2 strict
  | body _ ih => exact (ih (wellTyped_lam.1 typed)).body

theorem Interpretation.exceeds_byRule {I : Interpretation} {S : System} {gap} (typed : S.WellTyped)
    (oriented : ∀ rule ∈ S.rules, I.Orients false gap rule.lhs rule.rhs) {Γ s t} (step : ByRule S Γ s t) :
    I.Exceeds false gap s t := by
  obtain ⟨i, rfl, rfl⟩ := step
  have ⟨left, right, type⟩ := typed _ i.isRule
  exact (oriented _ i.isRule).fill left right (by rw [type]) nofun _ i.valuesTyped

/-- A sequence of numbers that never grows is constant in the end. -/
theorem eventually_constant {f : Nat → Nat} (falls : ∀ n, f (n + 1) ≤ f n) : ∃ k, ∀ n ≥ k, f (n + 1) = f n := by
  suffices ∀ bound start, f start = bound → ∃ k, ∀ n ≥ k, f (n + 1) = f n from this _ 0 rfl
  intro bound
  induction bound using Nat.strongRecOn with
  | ind bound ih =>
    rintro start rfl
    by_cases steady : ∀ n ≥ start, f (n + 1) = f n
    · exact ⟨start, steady⟩
    · obtain ⟨n, later, changes⟩ := by simpa using steady
      have below : f n ≤ f start := by
        clear changes
        induction later with
        | refl => exact Nat.le_refl _
        | step _ ih => exact Nat.le_trans (falls _) ih
      exact ih _ (by have := falls n; omega) (n + 1) rfl

def checkRemoval (S : System) (entries : List Interpret) (removed : Rule Nat → Bool) : Checked Unit := do
  checkEntries "ruleRemoval" S.signature entries
  let T := Table.of S.signature entries
  checkAll S.rules fun rule => do
    require (T.orients true false 0 rule.lhs rule.rhs)
      "ruleRemoval" s!"rule {rule.number}" "the order does not orient it weakly"
    require (removed rule → T.orients true false 1 rule.lhs rule.rhs)
      "ruleRemoval" s!"rule {rule.number}" "the order does not orient it strictly"

theorem checkRemoval_sound {S : System} {entries removed} (typed : S.WellTyped)
    (ok : checkRemoval S entries removed = .ok ()) : Dispensable S removed := by
  simp only [checkRemoval, Checked.bind_eq_ok, checkAll_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  let I := (Table.of S.signature entries).interpretation true
  have describes t : (Table.of S.signature entries).Describes I t := fun _ _ _ => rfl
  let least (t : Term Ground) : Nat := numbers.least () _ (I.value false (fun _ => numbers.zero) t (.of t.type))
  have lower {gap s t} (h : I.Exceeds false gap s t) (type : t.type = s.type) : least t + gap ≤ least s := by
    have := (h _ _ Variables.zero_le).saturate fun _ => Logical.zero
    simp only [least]
    rw [type, ← saturate_raise]
    exact this
  intro t typedAt steps
  have type n := (Stable.atRoot.anywhere.typed (steps n) (typedAt n)).2
  obtain ⟨k, constant⟩ := eventually_constant (f := fun n => least (t n)) fun n =>
    lower (exceeds_anywhere Stable.atRoot (.inl rfl) (fun _ _ _ step typedS => step.elim
      (exceeds_byRule typed fun rule mem => Table.orients_sound (describes _) (describes _) (ok.2 rule mem).1)
      (I.exceeds_beta · typedS)) (steps n) (typedAt n)) (type n)
  refine ⟨k, fun n late step => ?_⟩
  have strict (rule) (mem : rule ∈ (S.filter removed).rules) : I.Orients false 1 rule.lhs rule.rhs :=
    have ⟨isRule, isRemoved⟩ := List.mem_filter.1 mem
    Table.orients_sound (describes _) (describes _) ((ok.2 rule isRule).2 isRemoved)
  have := lower (exceeds_anywhere Stable.byRule (.inr rfl)
    (fun _ _ _ step _ => exceeds_byRule (typed.filter removed) strict step) step (typedAt n)) (type n)
  have : least (t (n + 1)) = least (t n) := constant n late
  omega

end Finis.Polynomials
