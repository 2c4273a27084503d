import Finis.Certificate
import Finis.Check.Result
import Finis.Loops.Match
import Finis.Loops.Position

/-!
# One step of a loop

**Theorem** (`checkStep_sound`). A step that is accepted is a step of the system's own relation,
for all admissible values of the metavariables, and below any binders.
-/

namespace Finis.Loops

open Certificate Typing

/-- The steps of a system at the root. -/
def rootSteps (S : System) : Steps Ground :=
  match S.relation with
  | .secondOrder => ByRule S
  | .unionBeta => fun Γ s t => ByRule S Γ s t ∨ Beta Γ s t
  | .plain => fun Γ s t => ByPlainRule S Γ s t ∨ Beta Γ s t
  | .hrs => ByHrsRule S

theorem step_eq (S : System) : S.Step = Anywhere (rootSteps S) [] := by
  unfold System.Step rootSteps
  cases S.relation <;> rfl

variable {S : System} {Γ Δ : Context Ground} {γ : Valuation Ground} {subject : String}
  {redex result : Term Ground}

def noRedex : String := "the step does not apply to this subterm"

def wrongResult : String := "the step has another result"

def checkBeta (S : System) (subject : String) (redex result : Term Ground) : Checked Unit := do
  require (S.relation = .unionBeta ∨ S.relation = .plain) "loop" subject noRedex
  match redex with
  | .app (.lam _ body) argument => require (result = body.subst1 argument) "loop" subject wrongResult
  | _ => reject "loop" subject noRedex

theorem checkBeta_sound (ok : checkBeta S subject redex result = .ok ()) (depth : Nat) :
    rootSteps S Γ (redex.fill γ depth) (result.fill γ depth) := by
  simp only [checkBeta, Checked.bind_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  obtain ⟨hasBeta, contracts⟩ := ok
  split at contracts
  · next τ body argument =>
    cases require_eq_ok.1 contracts
    have beta : Beta Γ ((Term.app (.lam τ body) argument).fill γ depth)
        ((body.subst1 argument).fill γ depth) := ⟨τ, _, _, by simp, Term.fill_subst1 ..⟩
    rcases hasBeta with relation | relation <;> simpa only [rootSteps, relation] using .inr beta
  · cases contracts

/-- A bound on the rounds of β-steps in one step of an hrs. -/
def betaRounds : Nat := 1000000

def checkRule (S : System) (subject : String) (rule : Rule Nat) (Δ : Context Ground)
    (redex result : Term Ground) : Checked Unit := do
  let guess := guessInstance rule redex result
  let ground := rule.substTypes (assignment guess.1)
  require (isWellTypedRule S.signature ground) "loop" subject noRedex
  require (fits S Δ guess.2) "loop" subject noRedex
  require (redex = ground.lhs.fill guess.2.valuation 0) "loop" subject noRedex
  let contractum := ground.rhs.fill guess.2.valuation 0
  if S.relation = .hrs then
    require (result = normalise betaRounds contractum ∧ isNormal false result)
      "loop" subject wrongResult
  else
    require (result = contractum) "loop" subject wrongResult

theorem checkRule_sound {rule} (ok : checkRule S subject rule Δ redex result = .ok ())
    (isRule : rule ∈ S.rules) (admissible : Admissible S Γ γ) :
    rootSteps S (Δ ++ Γ) (redex.fill γ Δ.length) (result.fill γ Δ.length) := by
  simp only [checkRule, Checked.bind_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  generalize guessInstance rule redex result = guess at ok
  obtain ⟨typed, fit, rfl, contracts⟩ := ok
  replace typed := isWellTypedRule_sound typed
  have values := admissible.after fit
  let i : Instance S (Δ ++ Γ) := ⟨rule, _, _, isRule, typed, values.typed⟩
  have lhs := typed.1.fill_fill guess.2.valuation γ 0 Δ.length
  have rhs := typed.2.1.fill_fill guess.2.valuation γ 0 Δ.length
  rw [Nat.zero_add] at lhs rhs
  unfold rootSteps
  cases relation : S.relation <;>
    simp only [relation, reduceCtorEq, if_true, if_false, require_eq_ok] at contracts
  · exact ⟨i, lhs, contracts ▸ rhs⟩
  · exact .inl ⟨i, lhs, contracts ▸ rhs⟩
  · exact .inl ⟨i, lhs, contracts ▸ rhs, values.complete relation⟩
  · have normal := admissible.normal relation
    exact ⟨_, ⟨i, lhs, rhs⟩, contracts.1 ▸ betaSteps_normalise normal _ _ _ _,
      fun _ => (normal_fill contracts.2 normal _).no_step⟩

def checkContraction (S : System) (subject : String) (Δ : Context Ground)
    (redex result : Term Ground) : Contraction → Checked Unit
  | .beta => checkBeta S subject redex result
  | .rule number => do
    let rule ← requireSome (S.rules.find? (·.number = number))
      "loop" subject "there is no rule with this number"
    checkRule S subject rule Δ redex result

theorem checkContraction_sound {contraction}
    (ok : checkContraction S subject Δ redex result contraction = .ok ())
    (admissible : Admissible S Γ γ) :
    rootSteps S (Δ ++ Γ) (redex.fill γ Δ.length) (result.fill γ Δ.length) := by
  cases contraction with
  | beta => exact checkBeta_sound ok _
  | rule number =>
    simp only [checkContraction, Checked.bind_eq_ok, requireSome_eq_ok] at ok
    obtain ⟨rule, found, ok⟩ := ok
    exact checkRule_sound ok (List.mem_of_find?_eq_some found) admissible

/-- The path to a `position`, and on from there past as many last arguments as are `surplus`. -/
def pathWithout (surplus : Term Ground → Nat) (t : Term Ground) (position : List Nat) :
    Option (List Direction) := do
  let path ← pathTo t position
  let (_, subterm) ← focus path [] t
  return path ++ List.replicate (surplus subterm) .function

/-- How many last arguments of `subterm` lie outside the redex of a contraction. -/
def surplus (S : System) (contraction : Contraction) (subterm : Term Ground) : Nat :=
  match contraction with
  | .beta => subterm.args.length - 1
  | .rule number =>
    let inputs := (S.rules.find? (·.number = number)).map (·.lhs.type.inputs.length)
    inputs.getD 0 - subterm.type.inputs.length

def noPosition : String := "the term has no such position"

def checkStep (S : System) (subject : String) (position : List Nat) (contraction : Contraction)
    (s t : Term Ground) : Checked Unit := do
  let path ← requireSome (pathWithout (surplus S contraction) s position) "loop" subject noPosition
  let (Δ, redex) ← requireSome (focus path [] s) "loop" subject noRedex
  let (_, result) ← requireSome (focus path [] t) "loop" subject wrongResult
  checkContraction S subject Δ redex result contraction
  require (t = plug result path s) "loop" subject wrongResult

theorem checkStep_sound {position contraction} {s t : Term Ground}
    (ok : checkStep S subject position contraction s t = .ok ()) (admissible : Admissible S Γ γ) :
    Anywhere (rootSteps S) Γ (s.fill γ 0) (t.fill γ 0) := by
  simp only [checkStep, Checked.bind_eq_ok, require_eq_ok, requireSome_eq_ok,
    Checked.exists_unit] at ok
  obtain ⟨path, -, ⟨Δ, redex⟩, found, ⟨_, result⟩, -, contracts, rfl⟩ := ok
  exact step_of_focus found (checkContraction_sound contracts admissible)

end Finis.Loops
