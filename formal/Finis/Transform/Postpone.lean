import Finis.Transform.Commute
import Finis.Transform.Replay
import Finis.Typing.Unify

/-!
# The checker of a postponement

**Theorem** (`checkPostponement_sound`). If the rules that it returns terminate, so do all rules.
-/

namespace Finis.Transform

open Certificate Loops Typing

variable {V : Type}

/-! ## Types without a common instance -/

def sortSize : Srt V → Nat
  | .var _ => 1
  | .con _ args => (args.map fun arg => sortSize arg).sum + 1

theorem sortSize_lt {name} {args : List (Srt V)} {arg} (mem : arg ∈ args) :
    sortSize arg < sortSize (.con name args) := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
  simp [sortSize]; omega

theorem sortSize_le_subst (θ : Nat → Srt V) {a} {s : Srt Nat} (occurs : a ∈ s.vars) :
    sortSize (θ a) + (if s matches .con .. then 1 else 0) ≤ sortSize (s.subst θ) := by
  induction s with
  | var b => simp [(by simpa [Srt.vars] using occurs : a = b)]
  | con name args ih =>
    obtain ⟨arg, mem, inArg⟩ : ∃ arg ∈ args, a ∈ arg.vars := by
      simpa [Srt.vars, ← List.flatMap_def] using occurs
    have inner := ih arg mem inArg
    have outer := sortSize_lt (name := name) (List.mem_map_of_mem (f := (·.subst θ)) mem)
    simp only [Srt.subst, if_true]; omega

mutual
/-- Whether the sorts differ in a type constructor, or one holds the variable that faces it. -/
def clash : Srt Nat → Srt Nat → Bool
  | .var _, .var _ => false
  | .var a, .con name args | .con name args, .var a => a ∈ (Srt.con name args).vars
  | .con f xs, .con g ys => f ≠ g || clashList xs ys
def clashList : List (Srt Nat) → List (Srt Nat) → Bool
  | [], [] => false
  | x :: xs, y :: ys => clash x y || clashList xs ys
  | _, _ => true
end

theorem clash_sound {θ : Nat → Srt V} {s t : Srt Nat} (same : s.subst θ = t.subst θ) :
    clash s t = false := by
  have occurs {a name args} (same : θ a = (Srt.con name args).subst θ) :
      a ∉ (Srt.con name args).vars := fun mem => by
    have := sortSize_le_subst θ mem
    simp only [same, if_true] at this; omega
  induction s generalizing t with
  | var a =>
    cases t with
    | var => simp [clash]
    | con => simpa [clash] using occurs (by simpa using same)
  | con f xs ih =>
    cases t with
    | var => simpa [clash] using occurs (by simpa using same.symm)
    | con g ys =>
      obtain ⟨rfl, args⟩ := by simpa using same
      suffices clashList xs ys = false by simpa [clash]
      clear same
      induction xs generalizing ys with
      | nil => cases ys <;> simp_all [clashList]
      | cons x xs rest =>
        rw [List.forall_mem_cons] at ih
        cases ys with
        | nil => simp at args
        | cons y ys =>
          obtain ⟨first, others⟩ := by simpa using args
          simp [clashList, ih.1 first, rest ih.2 ys others]

/-! ## Overlaps -/

/-- The position, as a certificate counts, of the argument or body at the end of a path. -/
def positionOf : List Direction → Term V → List Nat
  | .function :: path, .app s _ => positionOf path s
  | .argument :: path, .app s t => (s.args.length + 1) :: positionOf path t
  | .body :: path, .lam _ t => 1 :: positionOf path t
  | _, _ => []

/-- The type variables of two rules are kept apart as the even and the odd ones. -/
def even (a : Nat) : Srt Nat := .var (2 * a)

def odd (a : Nat) : Srt Nat := .var (2 * a + 1)

/-- The most general types under which `other` fits around the subterm of `rule` at `path`. None if
it never does. -/
def overlapTypes (rule other : Rule Nat) (path : List Direction) : Option (Nat → Srt Nat) :=
  match (subtermAt path rule.lhs).type.subst even, other.lhs.type.subst odd with
  | .sort s, .sort t =>
    let μ := (Solution.unify {} (.sort s) (.sort t)).substitution
    if clash (s.subst μ) (t.subst μ) then none else some μ
  | _, _ => none

theorem overlapTypes_general {rule other : Rule Nat} {path} {θ η : Nat → Srt Ground}
    (isSort : other.lhs.type.IsSort)
    (same : other.lhs.type.subst η = (subtermAt path rule.lhs).type.subst θ) :
    ∃ μ ν, overlapTypes rule other path = some μ ∧
      (fun a => (μ (2 * a)).subst ν) = θ ∧ (fun a => (μ (2 * a + 1)).subst ν) = η := by
  let ν (a : Nat) := if a % 2 = 0 then θ (a / 2) else η (a / 2)
  have left (a) : ν (2 * a) = θ a := by simp [ν]
  have right (a) : ν (2 * a + 1) = η a := by
    simp only [ν]; rw [if_neg (by omega)]; congr 1; omega
  obtain ⟨t, isOther⟩ := Ty.isSort_iff.1 isSort
  obtain ⟨s, isOwn⟩ : ∃ s, (subtermAt path rule.lhs).type = .sort s :=
    Ty.isSort_iff.1 (by rw [← Ty.isSort_subst θ, ← same, Ty.isSort_subst]; exact isSort)
  have unifies : (s.subst even).subst ν = (t.subst odd).subst ν := by
    simpa [isOther, isOwn, Srt.subst_subst, even, odd, left, right] using same.symm
  have general := Solution.general <| (Solution.allows_empty (θ := ν)).unify
    (σ := .sort (s.subst even)) (τ := .sort (t.subst odd)) (by simpa using unifies)
  simp only [overlapTypes, isOther, isOwn, Ty.subst]
  generalize Solution.substitution _ = μ at general
  refine ⟨μ, ν, ?_, ?_, ?_⟩
  · rw [clash_sound (θ := ν) (by rwa [Srt.subst_subst μ, Srt.subst_subst μ, general])]; rfl
  · exact funext fun a => (congrFun general _).trans (left a)
  · exact funext fun a => (congrFun general _).trans (right a)

def Overlap.key (overlap : Overlap) : Nat × List Nat × Nat :=
  (overlap.rule, overlap.position, overlap.postponed)

def overlapSubject (rule : Nat) (position : List Nat) (postponed : Nat) : String :=
  s!"rule {postponed} at the position {position} of rule {rule}"

/-- Checks the overlap at `path`, and returns its key if there is one. -/
def checkOverlap (S R : System) (overlaps : List Overlap) (rule other : Rule Nat)
    (path : List Direction) : Checked (List (Nat × List Nat × Nat)) :=
  match overlapTypes rule other path with
  | none => return []
  | some μ => do
    let key := (rule.number, positionOf path rule.lhs, other.number)
    let subject := overlapSubject key.1 key.2.1 key.2.2
    let given ← requireSome (overlaps.find? (Overlap.key · = key))
      "postponement" subject "the overlap is not listed"
    require (given.steps.head?.all (fun first => R.rules.any (·.number = first.rule)))
      "postponement" subject "the first step is by no rule that remains"
    let typed := rule.substTypes fun a => μ (2 * a)
    let start := wrapAt (other.lhs.substTypes fun a => μ (2 * a + 1)) path typed.lhs
    checkLeads "postponement" subject R S start typed.rhs given.steps
    return [key]

/-- Checks a postponement, and returns the system of the rules that remain. -/
def checkPostponement (S : System) (numbers : List Nat) (overlaps : List Overlap) :
    Checked System := do
  let step := "postponement"
  let postponed (rule : Rule Nat) : Bool := rule.number ∈ numbers
  let R := remaining S postponed
  let E := only S postponed
  checkRegular step S
  checkAll numbers fun number =>
    require (S.rules.any (·.number = number))
      step s!"rule {number}" "there is no rule with this number"
  require (numbers.Nodup ∧ (overlaps.map Overlap.key).Nodup) step "an entry" "it is listed twice"
  checkAll E.rules fun rule => require (collapses rule) step s!"rule {rule.number}"
    "the right side is not the left side's only metavariable, without arguments"
  checkAll R.rules fun rule => require (rule.lhs.metas.map (·.name)).Nodup
    step s!"rule {rule.number}" "the left side is not linear"
  let keys ← collectAll R.rules fun rule => collectAll E.rules fun other =>
    collectAll ((paths rule.lhs).filter (!·.isEmpty)) (checkOverlap S R overlaps rule other)
  checkAll overlaps fun overlap => require (Overlap.key overlap ∈ keys)
    step (overlapSubject overlap.rule overlap.position overlap.postponed) "there is no such overlap"
  return R

theorem checkPostponement_sound {S R : System} {numbers overlaps}
    (ok : checkPostponement S numbers overlaps = .ok R) (typed : S.WellTyped) :
    R.WellTyped ∧ (R.Terminates → S.Terminates) := by
  simp only [checkPostponement, Checked.bind_eq_ok, Checked.exists_unit, checkAll_eq_ok,
    require_eq_ok, Checked.pure_eq_ok] at ok
  obtain ⟨isRegular, -, -, collapse, linear, keys, closed, -, rfl⟩ := ok
  have regular := checkRegular_sound isRegular typed
  refine ⟨typed_only typed _, Postponable.terminates
    ⟨regular, ⟨regular.only _, collapse⟩, linear, ?_⟩⟩
  intro rule isRule other isOther path isPath below θ η same Γ γ values
  obtain ⟨_, closed, -⟩ := collectAll_eq_ok closed rule isRule
  obtain ⟨_, closed, -⟩ := collectAll_eq_ok closed other isOther
  obtain ⟨_, closed, -⟩ := collectAll_eq_ok closed path (by simp [isPath, below])
  obtain ⟨μ, ν, found, rfl, rfl⟩ :=
    overlapTypes_general ((regular.only _).rules other isOther).2.2.1 same
  simp only [checkOverlap, found, Checked.bind_eq_ok, Checked.exists_unit] at closed
  obtain ⟨_, -, -, leads, -⟩ := closed
  have steps :=
    (checkLeads_sound leads (typed_only typed _) typed).instance (regular.only _) regular
    rfl ν values
  simpa only [Advances, Rule.substTypes, wrapAt_substTypes, Term.substTypes_substTypes] using steps

end Finis.Transform
