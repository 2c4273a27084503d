import Finis.Certificate.Transform
import Finis.Loops.Match
import Finis.Loops.Position
import Finis.Transform.Regular

/-!
# Steps between terms with metavariables and type variables

**Theorem** (`Leads.instance`). Steps that instantiate neither, and lie outside the arguments of
metavariables, are steps of every instance.
-/

namespace Finis.Transform

open Certificate Loops Typing

variable {V : Type} {S R : System} {s t : Term Nat} {step subject : String}

/-- Each occurrence of a type variable. -/
def typeVariables : Term V → List V
  | .sym _ τ | .bound _ τ => τ.vars
  | .app s t => typeVariables s ++ typeVariables t
  | .lam τ body => τ.vars ++ typeVariables body
  | .mvar M args => M.result.vars ++ (args.map fun arg => typeVariables arg).flatten

/-- Whether the types of the left side fix those of the right side. -/
def fixesTypes (rule : Rule Nat) : Bool :=
  (typeVariables rule.rhs).all (typeVariables rule.lhs).contains

/-- The result of a step with `rule` at the root of `redex`. -/
def contract (step subject : String) (S : System) (rule : Rule Nat) (Δ : Context Nat)
    (redex : Term Nat) : Checked (Term Nat) := do
  require (fixesTypes rule) step subject "the rule has a type that its left side does not fix"
  let typed := rule.substTypes (assignment (guessTypes rule.lhs redex))
  let values := guessValues 0 typed.lhs redex
  require (fits S Δ values ∧ redex = typed.lhs.fill values.valuation 0)
    step subject "the step does not apply to this subterm"
  return typed.rhs.fill values.valuation 0

theorem valuation_typed {Δ : Context Nat} {values : Values Nat} (test : fits S Δ values = true) :
    values.valuation.WellTyped S.signature Δ := fun M => by
  unfold Values.valuation
  cases found : values.lookup M with
  | none => exact Valuation.blank_typed M
  | some value =>
    have passes := List.all_eq_true.1 test (M, value) (mem_of_lookup found)
    simp only [Bool.and_eq_true, decide_eq_true_eq] at passes
    exact ⟨isWellTyped_sound passes.1.1.1, passes.1.1.2⟩

theorem contract_sound {rule Δ} (ok : contract step subject S rule Δ s = .ok t)
    (typed : S.WellTyped) (isRule : rule ∈ S.rules) : ByRule S Δ s t := by
  simp only [contract, Checked.bind_eq_ok, require_eq_ok, Checked.exists_unit,
    Checked.pure_eq_ok] at ok
  obtain ⟨-, ⟨fit, lhs⟩, rhs⟩ := ok
  exact ⟨⟨rule, _, _, isRule, (typed rule isRule).substTypes _, valuation_typed fit⟩, lhs, rhs.symm⟩

theorem anywhere_of_focus {root : Steps V} {path Γ Δ} {t u v : Term V}
    (found : focus path Γ t = some (Δ, u)) (step : root Δ u v) :
    Anywhere root Γ t (plug v path t) := by
  fun_induction focus path Γ t with
  | case1 => cases found; simpa [plug] using .root step
  | case2 _ _ _ _ ih => simpa [plug] using .function (ih found)
  | case3 _ _ _ _ ih => simpa [plug] using .argument (ih found)
  | case4 _ _ _ _ ih => simpa [plug] using .body (ih found)
  | case5 => cases found

def rewrite (step subject : String) (S : System) (s : Term Nat) (given : RewriteStep) :
    Checked (Term Nat) := do
  let path ← requireSome (pathTo s given.position) step subject "the term has no such position"
  let (Δ, redex) ← requireSome (focus path [] s) step subject "the term has no such position"
  let rule ← requireSome (S.rules.find? (·.number = given.rule))
    step subject "there is no rule with this number"
  return plug (← contract step subject S rule Δ redex) path s

theorem rewrite_sound {given} (ok : rewrite step subject S s given = .ok t) (typed : S.WellTyped) :
    Anywhere (ByRule S) [] s t := by
  simp only [rewrite, Checked.bind_eq_ok, requireSome_eq_ok, Checked.pure_eq_ok] at ok
  obtain ⟨path, -, ⟨Δ, redex⟩, found, rule, isRule, result, contracts, rfl⟩ := ok
  exact anywhere_of_focus found (contract_sound contracts typed (List.mem_of_find?_eq_some isRule))

def rewriteAll (step subject : String) (S : System) (s : Term Nat) :
    List RewriteStep → Checked (Term Nat)
  | [] => return s
  | given :: rest => do rewriteAll step subject S (← rewrite step subject S s given) rest

theorem rewriteAll_sound {steps} (ok : rewriteAll step subject S s steps = .ok t)
    (typed : S.WellTyped) : Star (Anywhere (ByRule S) []) s t := by
  induction steps generalizing s with
  | nil => cases ok; exact .refl
  | cons given rest ih =>
    obtain ⟨u, first, others⟩ := Checked.bind_eq_ok.1 ok
    exact .head (rewrite_sound first typed) (ih others)

/-- A step of `R`, and then any steps of `S`. -/
def Leads (R S : System) (s t : Term V) : Prop :=
  ∃ u, Anywhere (ByRule R) [] s u ∧ Star (Anywhere (ByRule S) []) u t

/-- Checks that the `steps` lead from `s` to `t`, the first by a rule of `R`. -/
def checkLeads (step subject : String) (R S : System) (s t : Term Nat) :
    List RewriteStep → Checked Unit
  | [] => reject step subject "there is no step"
  | first :: rest => do
    let last ← rewriteAll step subject S (← rewrite step subject R s first) rest
    require (last = t) step subject "the steps do not end in the right side"

theorem checkLeads_sound {steps} (ok : checkLeads step subject R S s t steps = .ok ())
    (firstTyped : R.WellTyped) (typed : S.WellTyped) : Leads R S s t := by
  cases steps with
  | nil => cases ok
  | cons first rest =>
    simp only [checkLeads, Checked.bind_eq_ok, require_eq_ok] at ok
    obtain ⟨u, one, _, others, rfl⟩ := ok
    exact ⟨u, rewrite_sound one firstTyped, rewriteAll_sound others typed⟩

theorem step_instance (step : Anywhere (ByRule S) [] s t) (regular : Regular S) (θ : Nat → Srt V)
    {Γ γ} (values : Valuation.WellTyped γ S.signature Γ) :
    Rewrites S Γ ((s.substTypes θ).fill γ 0) ((t.substTypes θ).fill γ 0) :=
  ((step.substTypes fun _ _ _ step => step.substTypes regular.coherent θ).fill
    (root' := ByRule S) fun _ _ _ step => step.fill values).everywhere

theorem Leads.instance (leads : Leads R S s t) (firstRegular : Regular R) (regular : Regular S)
    (same : R.signature = S.signature) (θ : Nat → Srt V) {Γ γ}
    (values : Valuation.WellTyped γ S.signature Γ) :
    ∃ u, Rewrites R Γ ((s.substTypes θ).fill γ 0) u ∧
      Star (Rewrites S Γ) u ((t.substTypes θ).fill γ 0) :=
  have ⟨_, first, rest⟩ := leads
  ⟨_, step_instance first firstRegular θ (same ▸ values),
    rest.map (fun u => (u.substTypes θ).fill γ 0) fun _ _ step => step_instance
      step regular θ values⟩

end Finis.Transform
