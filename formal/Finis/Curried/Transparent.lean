import Finis.Curried.Abstraction

/-!
# Transparent symbols

These are application symbols with the rule `@ F X → F X` in place of that for β, and then abstraction
symbols. A left side that starts with a symbol keeps its own applications, so `@` defines nothing else.

**Theorem** (`transparentSymbols_sound`). The new rule takes `@` off the head of an old left side. What is
left is the new left side, or a β-redex.
-/

namespace Finis.Curried
open Typing Loops

def callRule (number : Nat) (head : Term Ground) (function argument : Ty Ground) : Rule Ground :=
  ⟨number, .app (.app head (.free 0 function)) (.free 1 argument), .app (.free 0 function) (.free 1 argument)⟩

/-- Whether one of the rules is `head F X → F X` at these types. -/
def hasCallRule (rules : List (Rule Ground)) (head : Term Ground) (function argument : Ty Ground) : Bool :=
  rules.any fun rule =>
    let call := callRule rule.number head function argument
    rule.lhs = call.lhs && rule.rhs = call.rhs

/-- The term after the `calls` have taken their symbols off its head. -/
def direct (calls : List (Rule Ground)) : Term Ground → Term Ground
  | .app (.app (.sym f τ) s) t =>
    if hasCallRule calls (.sym f τ) s.type t.type then .app (direct calls s) t else .app (.app (.sym f τ) s) t
  | .app s t => .app (direct calls s) t
  | t => t

/-- Whether `rule` is a β-step, or one of the `result`, once its left side is direct. -/
def isSimulated (calls result : List (Rule Ground)) (rule : Rule Ground) : Bool :=
  let lhs := direct calls rule.lhs
  (result.any fun new => (new.lhs = lhs || new.lhs = rule.lhs) && new.rhs = rule.rhs) ||
    match lhs with
    | .app (.lam _ body) argument => rule.rhs = body.subst1 argument
    | _ => false

variable {sig : Signature} {Γ : Context Ground} {calls result : List (Rule Ground)} {γ : Valuation Ground}

theorem call_step (typedResult : ∀ rule ∈ result, rule.WellTyped sig) (subset : calls ⊆ result) {f τ s t σ ρ}
    (has : hasCallRule calls (.sym f τ) σ ρ) (function : HasType sig Γ s σ) (argument : HasType sig Γ t ρ) :
    ByRule (system .unionBeta sig result) Γ (.app (.app (.sym f τ) s) t) (.app s t) := by
  simp only [hasCallRule, List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq] at has
  obtain ⟨rule, mem, lhs, rhs⟩ := has
  let γ : Valuation Ground := fun M => if M = ⟨0, [], σ⟩ then s else if M = ⟨1, [], ρ⟩ then t else Valuation.blank M
  have hγ : γ.WellTyped sig Γ := fun M => by
    simp only [γ]
    split
    · next same => subst same; exact function
    split
    · next same => subst same; exact argument
    · exact Valuation.blank_typed M
  simpa [lhs, rhs, callRule, γ] using byRule_fill .unionBeta (subset mem) (typedResult _ (subset mem)) hγ

theorem direct_steps (typedResult : ∀ rule ∈ result, rule.WellTyped sig) (subset : calls ⊆ result)
    (hγ : γ.WellTyped sig Γ) {t} (typed : WellTyped sig [] t) :
    Star (Anywhere (Root (system .unionBeta sig result)) Γ) (t.fill γ 0) ((direct calls t).fill γ 0) := by
  fun_induction direct calls t with
  | case1 f τ s t has ih =>
    obtain ⟨function, argument, -⟩ := wellTyped_app.1 typed
    have inner := (wellTyped_app.1 function).2.1
    simp only [Term.fill]
    exact .head (.root (.inl (call_step typedResult subset has (inner.fill hγ) (argument.fill hγ))))
      ((ih inner).map (Term.app · _) fun _ _ => .function)
  | case3 s t _ ih =>
    simp only [Term.fill]
    exact (ih (wellTyped_app.1 typed).1).map (Term.app · _) fun _ _ => .function
  | case2 | case4 => exact .refl

theorem direct_step {relation rules} (typedResult : ∀ rule ∈ result, rule.WellTyped sig) (subset : calls ⊆ result)
    (simulated : ∀ rule ∈ rules, isSimulated calls result rule) {s t}
    (step : Anywhere (Root (system relation sig rules)) Γ s t) :
    Plus (Anywhere (Root (system .unionBeta sig result)) Γ) s t := by
  induction step with
  | function _ ih => exact ih.map (Term.app · _) fun _ _ => .function
  | argument _ ih => exact ih.map (Term.app _) fun _ _ => .argument
  | body _ ih => exact ih.map (Term.lam _) fun _ _ => .body
  | root step =>
    rcases step with ⟨i, rfl, rfl⟩ | beta
    case inr => exact .single (.root (.inr beta))
    obtain ⟨rule, mem, ruleTyped, lhs, rhs⟩ := of_instance i
    have first := direct_steps typedResult subset i.valuesTyped ruleTyped.1
    have test := simulated rule mem
    simp only [isSimulated, Bool.or_eq_true, List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq] at test
    rw [lhs, rhs]
    rcases test with ⟨new, isNew, left, right⟩ | redex
    · have last := byRule_fill .unionBeta isNew (typedResult _ isNew) i.valuesTyped
      rcases left with left | left <;> rw [left, right] at last
      · exact first.then_plus (.single (.root (.inl last)))
      · exact .single (.root (.inl last))
    split at redex
    · next τ body argument same =>
      rw [same] at first
      rw [of_decide_eq_true redex]
      exact first.then_plus (.single (.root (.inr (Beta.fill (Γ := []) ⟨τ, body, argument, rfl, rfl⟩ _ 0))))
    · cases redex

def transparentSymbols (S : System) : Checked System := do
  let T ← applicationSymbols S
  let rules ← groundRules "transparentSymbols" T
  let calls := (rules.drop S.rules.length).map fun beta =>
    callRule beta.number beta.lhs.head (beta.lhs.args.headD default).type (beta.lhs.args.getLastD default).type
  let own := (rules.take S.rules.length).map fun rule =>
    if (direct calls rule.lhs).symbol?.isSome then { rule with lhs := direct calls rule.lhs } else rule
  require (T.relation ≠ .hrs) "transformation" "the system" "it is an hrs"
  checkAll (own ++ calls) fun rule => confirm (isWellTypedRule T.signature rule) "transparentSymbols" rule
  checkAll rules fun rule => confirm (isSimulated calls (own ++ calls) rule) "transparentSymbols" rule
  abstractionSymbols (unusedRun S.signature) (calls.length + 1) T.signature (own ++ calls)

theorem transparentSymbols_sound {S U : System} (typed : S.WellTyped) (ok : transparentSymbols S = .ok U) : Replaces U S := by
  simp only [transparentSymbols, Checked.bind_eq_ok, checkAll_eq_ok, confirm_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  obtain ⟨T, explicit, rules, ground, noHrs, typedResult, simulated, wrapped⟩ := ok
  have last := abstractionSymbols_sound wrapped
  refine ⟨last.typed, fun terminates => (applicationSymbols_sound typed explicit).terminates ?_⟩
  rw [groundRules_sound ground]
  refine terminates_of_image noHrs rfl id ?_ (fun _ _ _ step => ?_) (last.terminates terminates)
  · exact fun _ => id
  · exact direct_step (fun rule mem => isWellTypedRule_sound (typedResult rule mem)) (List.subset_append_right ..)
      simulated step

end Finis.Curried
