import Finis.Counter.Measure
import Finis.Pairs.Reach

/-!
# Tests that compare two heights

**Theorem** (`exists_slack`). Let each rule of each listed test give another result, fix the height of the low
argument, or pass on to a listed test. If a test rewrites to its result, then the height of its low argument is at
most a constant above any cap of its high one. The proof is by induction on the steps.
-/

namespace Finis.Counter
open Certificate
variable {V : Type} {S : System} {s : String}

/-- The argument at a `position`, which counts from 1. -/
def argAt (t : Term V) (position : Nat) : Option (Term V) := t.args[position - 1]?

theorem argAt_inst {t a : Term Nat} {position} (headed : t.symbol?.isSome) (found : argAt t position = some a) (θ γ rest) :
    argAt ((t.inst θ γ).apps rest) position = some (a.inst θ γ) := by
  have inRange := (List.getElem?_eq_some_iff.1 found).1
  rw [argAt] at found ⊢
  rw [Term.args_apps, Term.args_eval headed, List.getElem?_append_left (by simpa), List.getElem?_map, found]
  rfl

theorem symbol?_inst {t : Term Nat} {f θ γ} (starts : t.symbol? = some f) : (t.inst θ γ).symbol? = some f :=
  (Term.symbol?_eval (Option.isSome_of_eq_some starts) ..).trans starts

/-- Whether they are `s^a(X)` and `s^b(X)`, for one plain metavariable `X`. -/
def SameBase (s : String) (t u : Term Nat) : Prop := isPlain (base s t) ∧ base s t = base s u
  deriving Decidable

/-- The rule of the `test` leads to the `next` one, and takes no more from the low argument than from the high. -/
def PassesOn (s : String) (test next : CounterTest) (rule : Rule Nat) : Prop :=
  rule.rhs.symbol? = some next.name ∧ next.result = test.result ∧
  ∃ low ∈ argAt rule.lhs test.low, ∃ low' ∈ argAt rule.rhs next.low, SameBase s low low' ∧
  ∃ high ∈ argAt rule.lhs test.high, ∃ high' ∈ argAt rule.rhs next.high, SameBase s high high' ∧
    height s low + height s high' ≤ height s low' + height s high
  deriving Decidable

/-- The three kinds of rule that a `test` may have. -/
def Admits (D : Definitions S) (s : String) (tests : List CounterTest) (test : CounterTest) (rule : Rule Nat) : Prop :=
  (∃ f ∈ rule.rhs.symbol?, f ≠ test.result ∧ (D.index.get f).isEmpty) ∨
  (∃ low ∈ argAt rule.lhs test.low, ∃ f ∈ (base s low).symbol?, f ≠ s) ∨
  ∃ next ∈ tests, PassesOn s test next rule
  deriving Decidable

theorem not_defines {D : Definitions S} {f : String} (none : (D.index.get f).isEmpty) : ¬ S.Defines f :=
  fun ⟨_, defines⟩ => List.not_mem_nil (List.isEmpty_iff.1 none ▸ D.mem_index.2 defines)

theorem constructor_stays (headed : S.Headed) {f} (undefined : ¬ S.Defines f) {t u : Term Ground}
    (steps : Star (Red S []) t u) : t.symbol? = some f → u.symbol? = some f :=
  steps.keeps (P := (·.symbol? = some f)) fun _ _ starts step => by
    obtain ⟨_, _, rfl⟩ := Term.symbol?_eq_some.1 starts
    obtain ⟨_, _, rfl⟩ := Red.of_constructor_apps headed undefined step
    simp

/-- In `t`, the low argument of the `test` is at most `slack` above any cap of the high one. -/
def Compares (S : System) (s : String) (slack : Nat) (test : CounterTest) (t : Term Ground) : Prop :=
  ∀ low high n, argAt t test.low = some low → argAt t test.high = some high → Capped S s high n → height s low ≤ n + slack

variable (headed : S.Headed) (undefined : ¬ S.Defines s) {slack : Nat} {test : CounterTest}
include headed undefined

theorem Compares.of_args {t u : Term Ground} (steps : Pointwise (Star (Red S [])) t.args u.args)
    (after : Compares S s slack test u) : Compares S s slack test t := by
  have ⟨count, each⟩ := Pointwise.iff_getElem.1 steps
  have reduct {p a} (found : argAt t p = some a) : ∃ b, argAt u p = some b ∧ Star (Red S []) a b :=
    have there := List.getElem?_eq_getElem (count ▸ (List.getElem?_eq_some_iff.1 found).1)
    ⟨_, there, each _ _ _ found there⟩
  intro low high n isLow isHigh cap
  obtain ⟨_, isLow', lowSteps⟩ := reduct isLow
  obtain ⟨_, isHigh', highSteps⟩ := reduct isHigh
  exact Nat.le_trans (height_reds headed undefined lowSteps) (after _ _ n isLow' isHigh' (cap.reds highSteps))

theorem Compares.of_passesOn {next rule θ γ rest} (starts : rule.lhs.symbol?.isSome) (passes : PassesOn s test next rule)
    (after : Compares S s slack next ((rule.rhs.inst θ γ).apps rest)) :
    Compares S s slack test ((rule.lhs.inst θ γ).apps rest) := by
  obtain ⟨calls, -, low, isLow, low', isLow', ⟨-, lowBase⟩, high, isHigh, high', isHigh', ⟨-, highBase⟩, takes⟩ := passes
  have calls := Option.isSome_of_eq_some calls
  intro _ _ n atLow atHigh cap
  cases (argAt_inst starts isLow θ γ rest).symm.trans atLow
  cases (argAt_inst starts isHigh θ γ rest).symm.trans atHigh
  obtain ⟨m, rfl, inner⟩ := (capped_inst headed undefined high).1 cap
  have below := after _ _ _ (argAt_inst calls isLow' ..) (argAt_inst calls isHigh' ..)
    ((capped_inst headed undefined high').2 ⟨m, rfl, highBase ▸ inner⟩)
  rw [height_inst] at below ⊢
  rw [lowBase]
  omega

theorem exists_slack (typed : S.WellTyped) {D : Definitions S} {tests : List CounterTest}
    (differs : ∀ test ∈ tests, test.name ≠ test.result)
    (admitted : ∀ test ∈ tests, ∀ rule ∈ S.rules, rule.lhs.symbol? = some test.name → Admits D s tests test rule) :
    ∃ slack, ∀ t u, Star (Red S []) t u → ∀ test ∈ tests, t.symbol? = some test.name → u.symbol? = some test.result →
      Compares S s slack test t := by
  obtain ⟨slack, largest⟩ := exists_common_bound (items := S.rules.flatMap (·.lhs.args)) (P := (height s · ≤ ·))
    (by omega) fun _ _ => ⟨_, Nat.le_refl _⟩
  refine ⟨slack, fun t u steps => ?_⟩
  induction steps with
  | refl => exact fun test listed name result => (differs test listed (Option.some.inj (name.symm.trans result))).elim
  | head step later ih =>
    intro test listed name result
    obtain ⟨τ, args, rfl⟩ := Term.symbol?_eq_some.1 name
    rcases Red.of_sym_apps step with ⟨_, inner, rfl⟩ | ⟨own, rest, i, rfl, left, rfl⟩
    · exact (ih test listed (by simp) result).of_args headed undefined (by simpa using star_inList_iff.1 (.single inner))
    have root : i.rule.lhs.symbol? = some test.name := by simp [← i.symbol?_eq headed, left]
    have starts := Option.isSome_of_eq_some root
    rw [Term.apps_append, ← left, i.lhs_eq typed]
    rw [i.rhs_eq typed] at later ih
    rcases admitted test listed _ i.isRule root with
      ⟨f, gives, other, none⟩ | ⟨low, isLow, f, ends, other⟩ | ⟨next, nextListed, passes⟩
    · have stays := constructor_stays headed (not_defines none) later (by simpa using symbol?_inst gives)
      exact (other (Option.some.inj (stays.symm.trans result))).elim
    · intro _ _ n atLow _ _
      cases (argAt_inst starts isLow ..).symm.trans atLow
      have := largest low (List.mem_flatMap.2 ⟨_, i.isRule, List.mem_of_getElem? isLow⟩)
      rw [height_inst, height_eq_zero (t := (base s low).inst ..) (by simpa [symbol?_inst ends])]
      omega
    · exact (ih next nextListed (by simpa using symbol?_inst passes.1) (passes.2.1 ▸ result)).of_passesOn headed undefined starts passes

end Finis.Counter
