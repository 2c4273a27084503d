import Finis.Check.Result
import Finis.Computability.Eliminator
import Finis.Computability.Solutions
import Finis.Pairs.Branching
import Finis.Terms.Constructors

/-!
# Accessible arguments

An argument of a ground term is accessible if its type is positive for the symbol's sort, and each
eliminator allows it.

**Theorem** (`Access.isAccessible_sound`). An argument of a part of a rule that passes the test is
accessible at all instances.
-/

namespace Finis

open Certificate

/-- A type order, with the rules that it names. -/
structure Access where
  levels : Levels
  eliminators : List Eliminator
  unfoldings : List (Rule Nat)

namespace Access

variable {S : System} (A : Access)

def accessible : Accessibility := fun f τ u =>
  u.type.HasSign A.levels (τ.level A.levels) true ∧ ∀ e ∈ A.eliminators, e.Allows f τ u

theorem positive : A.accessible.Positive A.levels := fun _ _ _ => And.left

/-- Whether the argument `u` of `t` is accessible at all instances of its types. -/
def isAccessible (t u : Term Nat) : Bool :=
  match t.head with
  | .sym f τ => u.type.hasSign A.levels τ.result true && A.eliminators.all (·.allows f τ u)
  | _ => false

def accessibleArgs (t : Term Nat) : List (Term Nat) := t.args.filter (A.isAccessible t)

variable {A}

theorem isAccessible_sound {t u : Term Nat} (test : A.isAccessible t u) :
    ∃ f τ, t = (Term.sym f τ).apps t.args ∧
      ∀ θ γ σ, (u.eval θ γ σ).type = u.type.subst θ → A.accessible f (τ.subst θ) (u.eval θ γ σ) := by
  unfold isAccessible at test
  split at test
  · next f τ head =>
    simp only [Bool.and_eq_true, List.all_eq_true] at test
    refine ⟨f, τ, by rw [← head, t.apps_head_args], fun θ γ σ type => ⟨?_, fun e mem => ?_⟩⟩
    · rw [type, Ty.level, Ty.result_subst]
      exact Ty.hasSign_sound test.1 θ
    · exact Eliminator.allows_sound (test.2 e mem) θ γ σ
  · cases test

variable (A) in
/-- The rules that `A` names are rules of `S`, of the right form. -/
structure Valid (S : System) : Prop where
  eliminators : ∀ e ∈ A.eliminators, ∃ rule ∈ S.rules, e.Fits S.signature rule
  unfoldings : ∀ rule ∈ A.unfoldings, rule ∈ S.rules ∧ Coherent (rule.lhs.metas ++ rule.rhs.metas)

end Access

def noSuchName : String := "there is no such symbol or type constructor"

def checkLevels (sig : Signature) (levels : Levels) : Checked Unit := do
  let known := sig.flatMap (·.2.type.constructors)
  checkAll levels fun level => do
    let arity ← requireSome (known.lookup level.name) "typeOrder" level.name noSuchName
    require (∀ p ∈ level.parameters, 1 ≤ p.position ∧ p.position ≤ arity)
      "typeOrder" level.name "there is no such argument"
    require (levels.countP (·.name = level.name) = 1) "typeOrder" level.name "it is listed twice"

private def ruleNumbered (S : System) (number : Nat) : Checked (Rule Nat) :=
  requireSome (S.rules.find? (·.number = number))
    "typeOrder" s!"rule {number}" "there is no rule with this number"

private def checkEliminator (S : System) (number : Nat) : Checked (List Eliminator) := do
  let rule ← ruleNumbered S number
  let e ← requireSome ((Eliminator.guess S.signature rule).filter (·.Fits S.signature rule))
    "typeOrder" s!"rule {number}" "the rule is no β-rule of a constructor and its eliminator"
  return [e]

private def checkUnfolding (S : System) (number : Nat) : Checked (List (Rule Nat)) := do
  let rule ← ruleNumbered S number
  require ((rule.rhs.head matches .mvar _ _) ∧ rule.branchesFinitely) "typeOrder" s!"rule {number}"
    "the right side of an unfolding must start with a metavariable, and have no new type"
  require (Coherent (rule.lhs.metas ++ rule.rhs.metas))
    "typeOrder" s!"rule {number}" "a metavariable has two types"
  return [rule]

def checkTypeOrder (S : System) (order : TypeOrder) : Checked Access := do
  checkLevels S.signature order.levels
  return {
    levels := order.levels
    eliminators := ← collectAll order.eliminators (checkEliminator S)
    unfoldings := ← collectAll order.unfoldings (checkUnfolding S)
  }

private theorem of_mem_collectAll {α β : Type} {items : List α} {check : α → Checked (List β)} {all b}
    (ok : collectAll items check = .ok all) (mem : b ∈ all) :
    ∃ item part, check item = .ok part ∧ b ∈ part := by
  induction items generalizing all with
  | nil => cases ok; cases mem
  | cons item rest ih =>
    simp only [collectAll, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
    obtain ⟨part, first, others, later, rfl⟩ := ok
    exact (List.mem_append.1 mem).elim (⟨item, part, first, ·⟩) (ih later)

theorem checkTypeOrder_sound {S : System} {order A} (ok : checkTypeOrder S order = .ok A) : A.Valid S := by
  simp only [checkTypeOrder, Checked.bind_eq_ok, Checked.pure_eq_ok] at ok
  obtain ⟨-, -, _, eliminators, _, unfoldings, rfl⟩ := ok
  refine ⟨fun e mem => ?_, fun rule mem => ?_⟩
  · obtain ⟨_, _, ok, mem⟩ := of_mem_collectAll eliminators mem
    simp only [checkEliminator, ruleNumbered, Checked.bind_eq_ok, Checked.pure_eq_ok, requireSome_eq_ok] at ok
    obtain ⟨rule, found, _, fits, rfl⟩ := ok
    obtain rfl := List.mem_singleton.1 mem
    exact ⟨rule, List.mem_of_find?_eq_some found, by simpa using (Option.filter_eq_some_iff.1 fits).2⟩
  · obtain ⟨_, _, ok, mem⟩ := of_mem_collectAll unfoldings mem
    simp only [checkUnfolding, ruleNumbered, Checked.bind_eq_ok, Checked.pure_eq_ok, requireSome_eq_ok,
      require_eq_ok] at ok
    obtain ⟨_, found, -, -, -, coherent, rfl⟩ := ok
    obtain rfl := List.mem_singleton.1 mem
    exact ⟨List.mem_of_find?_eq_some found, coherent⟩

end Finis
