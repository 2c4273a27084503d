import Finis.Curried.Ground

/-!
# Metavariables and generalisation

Both transformations put a metavariable for a part of a left side.

**Theorem** (`generalises_sound`). If each rule is an instance of a new rule, then each step is a step
of the new rules. The new rules are computed without proof, and then tested for this.
-/

namespace Finis.Curried
open Typing Loops

/-- The name of each metavariable that heads a subterm, with the arguments that it is applied to. -/
def applications (t : Term Ground) : List (Nat × List (Term Ground)) :=
  (t.subterms []).filterMap fun x =>
    match x.2.head with
    | .mvar M _ => some (M.name, x.2.args)
    | _ => none

/-- The number of distinct bound variables that a metavariable is applied to wherever it stands on
the left, or else 0. Unless η-expansion follows, the right side must give it as many arguments. -/
def arityIn (rule : Rule Ground) (beforeEta : Bool) : Nat → Nat :=
  let left := (applications rule.lhs).map fun (name, args) => (name, if distinctVariables args then args.length else 0)
  let right := applications rule.rhs
  let arities := left.map fun (name, count) =>
    let agrees := left.all fun other => other.1 ≠ name || other.2 = count
    let supplied := beforeEta || right.all fun other => other.1 ≠ name || count ≤ other.2.length
    (name, if agrees && supplied then count else 0)
  fun name => (arities.lookup name).getD 0

/-- `M` at the first `count` of the `args` at once. If there are fewer, it is η-expanded. -/
def substituting (M : MetaVar Ground) (count : Nat) (args : List (Term Ground)) : Term Ground :=
  let params := M.result.inputs.take count
  let missing := params.drop args.length
  let variables := missing.zipIdx.map fun (τ, i) => Term.bound (missing.length - 1 - i) τ
  let all := args.map (Term.rename (· + missing.length)) ++ variables
  let result := Ty.arrows (M.result.inputs.drop count) (.sort M.result.result)
  .lams missing ((Term.mvar ⟨M.name, params, result⟩ (all.take count)).apps (all.drop count))

/-- The term, applied to `args`, with each metavariable substituting as many arguments as its arity. -/
def withArities (arity : Nat → Nat) (args : List (Term Ground)) : Term Ground → Term Ground
  | .app s t => withArities arity (withArities arity [] t :: args) s
  | .lam τ body => (Term.lam τ (withArities arity [] body)).apps args
  | .mvar M inner =>
    if inner.isEmpty then substituting M (arity M.name) args
    else (Term.mvar M (inner.map fun a => withArities arity [] a)).apps args
  | t => t.apps args

/-- Reads `F x1 … xn` as `F[x1,…,xn]`. -/
def withMetavariables (beforeEta : Bool) (rule : Rule Ground) : Rule Ground :=
  let arity := arityIn rule beforeEta
  { rule with lhs := withArities arity [] rule.lhs, rhs := withArities arity [] rule.rhs }

/-- Each occurrence of a variable that is bound outside the term and its `depth` binders. -/
def looseVariables (depth : Nat) : Term Ground → List (Nat × Ty Ground)
  | .sym _ _ => []
  | .bound i τ => if i < depth then [] else [(i - depth, τ)]
  | .app s t => looseVariables depth s ++ looseVariables depth t
  | .lam _ body => looseVariables (depth + 1) body
  | .mvar _ args => (args.map fun a => looseVariables depth a).flatten

/-- Whether a part of a left side is a β-redex, or applies a metavariable to more than distinct variables. -/
def isNoPattern (t : Term Ground) : Bool :=
  match t.head with
  | .mvar _ _ => !distinctVariables t.args
  | .lam _ _ => !t.args.isEmpty
  | _ => false

/-- A fresh metavariable for `t`, which takes the variables that are bound outside it. -/
def freshFor (t : Term Ground) : StateM Nat (Term Ground) := do
  let variables := (looseVariables 0 t).eraseDups.mergeSort (·.1 ≥ ·.1)
  let name ← modifyGet fun next => (next, next + 1)
  return .mvar ⟨name, variables.map (·.2), t.type⟩ (variables.map fun (i, τ) => .bound i τ)

/-- Puts a fresh metavariable for each proper part that is no pattern. -/
def generaliseParts : Term Ground → StateM Nat (Term Ground)
  | .app s t => return .app (← generaliseParts s) (← if isNoPattern t then freshFor t else generaliseParts t)
  | .lam τ body => return .lam τ (← if isNoPattern body then freshFor body else generaliseParts body)
  | t => return t

/-- The rule with its left side generalised, unless the right side needs a metavariable that is lost. -/
def generalised (rule : Rule Ground) : Rule Ground :=
  let lhs := ((generaliseParts rule.lhs).run' (((rule.lhs.metas.map (·.name + 1)).foldr max 0))).run
  if rule.rhs.metas.all lhs.metas.contains then { rule with lhs } else rule

/-- Whether `rule` is an instance of `general`. -/
def isInstance (S : System) (rule general : Rule Ground) : Bool :=
  let values := guessValues 0 general.lhs rule.lhs
  isWellTypedRule S.signature general && fits S [] values &&
    rule.lhs = general.lhs.fill values.valuation 0 && rule.rhs = general.rhs.fill values.valuation 0

def generalises (step : String) (image : Rule Ground → Rule Ground) (S : System) : Checked System := do
  let rules ← groundRules step S
  checkAll rules fun rule => confirm (isInstance S rule (image rule)) step rule
  return system S.relation S.signature (rules.map image)

theorem generalises_sound {step image S T} (ok : generalises step image S = .ok T) : Replaces T S := by
  simp only [generalises, isInstance, Checked.bind_eq_ok, checkAll_eq_ok, confirm_eq_ok, Checked.pure_eq_ok,
    Checked.exists_unit, Bool.and_eq_true, decide_eq_true_eq] at ok
  obtain ⟨rules, ground, instances, rfl⟩ := ok
  have typed rule (mem : rule ∈ rules) := isWellTypedRule_sound (instances rule mem).1.1.1
  have same {Γ : Context Ground} (i : Instance (system S.relation S.signature rules) Γ) :
      ∃ j : Instance (system S.relation S.signature (rules.map image)) Γ, i.lhs = j.lhs ∧ i.rhs = j.rhs ∧
        (S.relation = .plain → (∀ M, (i.values M).HasArguments S.signature 0) →
          ∀ M, (j.values M).HasArguments S.signature 0) := by
    obtain ⟨rule, mem, -, lhs, rhs⟩ := of_instance i
    obtain ⟨⟨⟨-, fit⟩, left⟩, right⟩ := instances rule mem
    generalize guessValues 0 (image rule).lhs rule.lhs = values at fit left right
    obtain ⟨j, lhs', rhs', valuesEq⟩ := exists_instance S.relation (List.mem_map_of_mem mem) (typed rule mem)
      (Valuation.WellTyped.andThen (Γ := []) (fun M => (fits_sound fit M).1) i.valuesTyped)
    refine ⟨j, ?_, ?_, fun plain complete M => ?_⟩
    · rw [lhs, left, ← lhs']; exact (typed rule mem).1.fill_fill _ _ 0 0
    · rw [rhs, right, ← rhs']; exact (typed rule mem).2.1.fill_fill _ _ 0 0
    · rw [valuesEq]; exact hasArguments_fill ((fits_sound fit M).2.1 plain) complete _
  have byRule {Γ s t} : ByRule (system S.relation S.signature rules) Γ s t →
      ByRule (V := Ground) (system S.relation S.signature (rules.map image)) Γ s t := by
    rintro ⟨i, rfl, rfl⟩
    obtain ⟨j, lhs, rhs, -⟩ := same i
    exact ⟨j, lhs, rhs⟩
  refine ⟨system_typed (List.forall_mem_map.2 typed), fun terminates => ?_⟩
  rw [groundRules_sound ground]
  refine fun ⟨t, isTerm, steps⟩ => terminates ⟨t, isTerm, fun n => ?_⟩
  have step := steps n
  clear terminates isTerm steps
  generalize S.relation = relation at *
  cases relation <;> refine Anywhere.mono (fun _ _ _ => ?_) step
  · exact byRule
  · exact Or.imp_left byRule
  · refine Or.imp_left fun ⟨i, lhs, rhs, complete⟩ => ?_
    obtain ⟨j, lhs', rhs', keeps⟩ := same i
    exact ⟨j, lhs.trans lhs', rhs.trans rhs', keeps rfl complete⟩
  · exact fun ⟨u, rule, rest⟩ => ⟨u, byRule rule, rest⟩

end Finis.Curried
