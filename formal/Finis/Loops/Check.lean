import Finis.Loops.Step
import Finis.Typing.Infer

/-!
# Loops

**Theorem** (`check_sound`). If `t` rewrites in one or more steps to `C[tσ]`, then `t` starts an
infinite sequence, once each of its metavariables is replaced by a free variable. `C` may bind
variables of `σ`. No step, nor the hole of `C`, may lie in the arguments of a metavariable.
-/

namespace Finis.Loops

open Certificate Typing

attribute [-simp] Ty.IsSort

variable {S : System} {Γ : Context Ground} {γ : Valuation Ground}

/-- A term with its types inferred, and what is then known of the types of its free variables. -/
def groundTerm (S : System) (subject : String) (known : Solution) (written : Term Nat) :
    Checked (Solution × Term Ground) := do
  let solution := known.constrain written
  let t := written.substTypes solution.substitution
  unless isWellTyped S.signature [] t do
    -- The verifier can also infer an arrow for a type that is left out.
    if S.relation ≠ .secondOrder ∧ !isGround written then
      unsupported s!"{subject} has no typing in which each place without a stated type has a sort"
    reject "loop" subject "a term of the loop is not well-typed"
  require (isGround t) "loop" subject
    "the term does not fix a ground type for each symbol and variable"
  return (solution, t.substTypes fun _ => default)

/-- Replays the steps from `s`, and returns the last term. `number` counts them. -/
def replay (S : System) (number : Nat) (known : Solution) (s : Term Ground) :
    List LoopStep → Checked (Term Ground)
  | [] => return s
  | step :: rest => do
    let subject := s!"step {number}"
    let (known, t) ← groundTerm S subject known step.result
    checkStep S subject step.position step.contraction s t
    replay S (number + 1) known t rest

theorem replay_sound {number known s steps last} (ok : replay S number known s steps = .ok last)
    (admissible : Admissible S Γ γ) :
    Star (Anywhere (rootSteps S) Γ) (s.fill γ 0) (last.fill γ 0) ∧
      (steps ≠ [] → Plus (Anywhere (rootSteps S) Γ) (s.fill γ 0) (last.fill γ 0)) := by
  induction steps generalizing number known s with
  | nil => cases ok; exact ⟨.refl, nofun⟩
  | cons step rest ih =>
    simp only [replay, Checked.bind_eq_ok, Checked.exists_unit] at ok
    obtain ⟨⟨known, t⟩, -, first, others⟩ := ok
    have steps : Plus _ _ _ := ⟨_, checkStep_sound first admissible, (ih others).1⟩
    exact ⟨steps.star, fun _ => steps⟩

def isTerm (S : System) (t : Term Ground) : Bool :=
  isWellTyped S.signature [] t && allMetas (fun _ args => args.isEmpty) t &&
    match S.relation with
    | .secondOrder => isLong false t && t.type.IsSort && allMetas (fun x _ => x.result.IsSort) t
    | .unionBeta => true
    | .plain => hasArguments S.signature 0 t
    | .hrs => isLong false t

theorem isTerm_sound {t : Term Ground} (test : isTerm S t = true) : S.IsTerm t := by
  simp only [isTerm, Bool.and_eq_true] at test
  obtain ⟨⟨typed, free⟩, own⟩ := test
  refine ⟨isWellTyped_sound typed, allMetas_sound free (by simp), ?_⟩
  cases relation : S.relation <;> simp only [relation, Bool.and_eq_true] at own ⊢
  · exact ⟨isLong_sound own.1.1, by simpa using own.1.2, allMetas_sound own.2 (by simp)⟩
  · exact hasArguments_iff.1 own
  · exact isLong_sound own

/-- Where free variables are metavariables, the start is long and has a sort, and so have their
parameters. -/
def isStart (S : System) (t : Term Ground) : Bool :=
  S.relation = .unionBeta || S.relation = .plain ||
    (isLong false t && t.type.IsSort && allMetas (fun M _ => M.params.all (·.IsSort)) t)

/-- Checks that `last` has an instance of `start` at `position`. -/
def checkClosed (S : System) (start last : Term Ground) (position : List Nat) : Checked Unit := do
  let subject := "the last term"
  let notClosed := "the subterm is no instance of the start term at the same types"
  let surplus (subterm : Term Ground) := start.type.inputs.length - subterm.type.inputs.length
  let path ← requireSome (pathWithout surplus last position) "loop" subject noPosition
  let (Δ, inner) ← requireSome (focus path [] last) "loop" subject notClosed
  let values := guessValues 0 start inner
  require (fits S Δ values ∧ inner = start.fill values.valuation 0) "loop" subject notClosed

theorem checkClosed_sound {start last position} (ok : checkClosed S start last position = .ok ())
    (typed : WellTyped S.signature [] start) (admissible : Admissible S Γ γ) :
    ∃ Θ δ, Admissible S Θ δ ∧ Inside Γ (last.fill γ 0) Θ (start.fill δ 0) := by
  simp only [checkClosed, Checked.bind_eq_ok, require_eq_ok, requireSome_eq_ok] at ok
  obtain ⟨path, -, ⟨Δ, inner⟩, found, fit, same⟩ := ok
  refine ⟨_, _, admissible.after fit, ?_⟩
  rw [← typed.fill_fill, ← same, Nat.zero_add]
  exact inside_of_focus found

def check (S : System) (loop : Loop) : Checked Unit := do
  let subject := "the start term"
  let (known, start) ← groundTerm S subject {} loop.start
  require (isWellTyped S.signature [] start ∧ isStart S start ∧ isTerm S (start.fill .blank 0))
    "loop" subject "the relation does not rewrite such a term"
  require (!loop.steps.isEmpty) "loop" subject "the loop makes no step"
  let last ← replay S 1 known start loop.steps
  checkClosed S start last loop.position

theorem check_sound {loop : Loop} (ok : check S loop = .ok ()) : ¬ S.Terminates := by
  simp only [check, Checked.bind_eq_ok, require_eq_ok, Checked.exists_unit] at ok
  obtain ⟨⟨known, start⟩, -, ⟨typed, -, isTerm⟩, hasStep, last, replays, closes⟩ := ok
  have endless : ¬ SN S.Step (start.fill .blank 0) := by
    rw [step_eq]
    refine not_sn_of_recurrence (family := fun Γ t => ∃ γ, Admissible S Γ γ ∧ t = start.fill γ 0)
      ?_ ⟨_, admissible_blank S, rfl⟩
    rintro Γ _ ⟨γ, admissible, rfl⟩
    obtain ⟨Θ, δ, next, inside⟩ := checkClosed_sound closes (isWellTyped_sound typed) admissible
    exact ⟨_, Θ, _, (replay_sound replays admissible).2 (by simpa using hasStep), inside, δ, next, rfl⟩
  refine fun terminates => endless (SN.iff_no_sequence.2 ?_)
  exact fun ⟨t, first, steps⟩ => terminates ⟨t, first ▸ isTerm_sound isTerm, steps⟩

end Finis.Loops
