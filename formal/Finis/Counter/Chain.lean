import Finis.Counter.Bounds
import Finis.Counter.Tests
import Finis.Pairs.Subterm

/-!
# The counter along a chain

**Theorem** (`rising_or_guarded`). No chain has both infinitely many rising pairs and infinitely many guarded ones.
The height of the counter never falls. Each bound rewrites from one occurrence of its pair to the next, so it has a
cap, and so has the counter at the guarded pairs.
-/

namespace Finis.Counter
open Certificate
variable {S : System}

def entryOf (C : Counting) (symbol : Option String) : Option CounterEntry :=
  symbol.bind fun name => C.counters.find? (·.name = name)

def counterOf (C : Counting) (t : Term Nat) : Option (Term Nat) := (entryOf C t.symbol?).bind (argAt t ·.position)

def fixedOf (C : Counting) (t : Term Nat) : List (Term Nat) :=
  atPositions (((entryOf C t.symbol?).map (·.fixed)).getD []) t.args

/-- The pair adds at least `gain` successors to its counter. -/
def Adds (C : Counting) (gain : Nat) (pair : Pair) : Prop :=
  ∃ before ∈ counterOf C pair.lhs, ∃ after ∈ counterOf C pair.rhs,
    SameBase C.successor before after ∧ height C.successor before + gain ≤ height C.successor after
  deriving Decidable

/-- The term `t` applies the `test` to the counter of the `pair` and a bound. -/
def Limits (C : Counting) (pair : Pair) (t : Term Nat) (test : CounterTest) : Prop :=
  t.symbol? = some test.name ∧ ∃ counter ∈ counterOf C pair.lhs, ∃ low ∈ argAt t test.low,
    SameBase C.successor counter low ∧ ∃ high ∈ argAt t test.high, IsBound (fixedOf C pair.lhs) high
  deriving Decidable

/-- For `next` to follow the `pair`, the argument of the call at this `position` must pass a test. -/
def Guards (C : Counting) (pair : Pair) (position : Nat) (next : Pair) : Prop :=
  ∃ t ∈ argAt pair.rhs position, ∃ pattern ∈ argAt next.lhs position, ∃ test ∈ C.tests,
    pattern.symbol? = some test.result ∧ Limits C pair t test
  deriving Decidable

/-- What the criterion asks of each pair. -/
structure Counts (C : Counting) (pair : Pair) : Prop where
  rigid : pair.isCollapsing = false
  adds : Adds C 0 pair
  fixed : fixedOf C pair.lhs = fixedOf C pair.rhs

variable (C : Counting) (c : Chain S)

/-- The height of the counter at place `n`. -/
def count (n : Nat) : Nat :=
  ((counterOf C (c.pair n).lhs).map fun counter => height C.successor (counter.inst (c.θ n) (c.γ n))).getD 0

/-- The counter is bounded at the late places that have the property `P`. -/
def BoundedAt (P : Nat → Prop) : Prop := ∃ k, ∀ n ≥ k, P n → count C c n ≤ k

variable {C c}

theorem BoundedAt.exists_mem {α : Type} {items : List α} {P : α → Nat → Prop} (each : ∀ a ∈ items, BoundedAt C c (P a)) :
    BoundedAt C c fun n => ∃ a ∈ items, P a n :=
  have ⟨k, all⟩ := exists_common_bound (P := fun a k => ∀ n ≥ k, P a n → count C c n ≤ k)
    (fun _ _ _ le bounded n late holds => Nat.le_trans (bounded n (by omega) holds) le) each
  ⟨k, fun n late ⟨a, mem, holds⟩ => all a mem n late holds⟩

theorem args_next {n} (rigid : (c.pair n).isCollapsing = false) :
    Pointwise (Star (Red S [])) ((c.pair n).rhs.args.map (Term.inst (c.θ n) (c.γ n)))
      ((c.pair (n + 1)).lhs.args.map (Term.inst (c.θ (n + 1)) (c.γ (n + 1)))) := by
  have args := (c.connects rigid).args
  rwa [Term.args_eval (Pair.headed_rhs rigid), Term.args_eval (c.wellFormed _).headed] at args

theorem argAt_next {n position a b} (rigid : (c.pair n).isCollapsing = false) (call : argAt (c.pair n).rhs position = some a)
    (next : argAt (c.pair (n + 1)).lhs position = some b) :
    Star (Red S []) (a.inst (c.θ n) (c.γ n)) (b.inst (c.θ (n + 1)) (c.γ (n + 1))) := by
  rw [argAt] at call next
  exact (Pointwise.iff_getElem.1 (args_next rigid)).2 (position - 1) _ _ (by simp [call]) (by simp [next])

theorem count_next (headed : S.Headed) (undefined : ¬ S.Defines C.successor) {n gain}
    (rigid : (c.pair n).isCollapsing = false) (adds : Adds C gain (c.pair n)) (next : Counts C (c.pair (n + 1))) :
    count C c n + gain ≤ count C c (n + 1) := by
  obtain ⟨before, isBefore, after, isAfter, ⟨-, same⟩, gains⟩ := adds
  obtain ⟨counter, isCounter, -⟩ := next.adds
  rw [Option.mem_def] at isBefore isAfter isCounter
  simp only [count, isBefore, isCounter, Option.map_some, Option.getD_some]
  obtain ⟨entry, isEntry, inCall⟩ := Option.bind_eq_some_iff.1 isAfter
  rw [counterOf, ← c.symbol?_next rigid, isEntry] at isCounter
  refine Nat.le_trans ?_ (height_reds headed undefined (argAt_next rigid inCall isCounter))
  rw [height_inst _ _ before, height_inst _ _ after, same]
  omega

variable {start : Nat} (counts : ∀ n ≥ start, Counts C (c.pair n))
include counts

theorem fixed_reds {m n} (late : start ≤ m) (later : m ≤ n) :
    Star (InList (Red S [])) ((fixedOf C (c.pair m).lhs).map (Term.inst (c.θ m) (c.γ m)))
      ((fixedOf C (c.pair n).lhs).map (Term.inst (c.θ n) (c.γ n))) := by
  induction later with
  | refl => exact .refl
  | @step n later ih =>
    have ⟨rigid, _, same⟩ := counts n (Nat.le_trans late later)
    have args := Pointwise.iff_getElem.1 (args_next rigid)
    refine ih.trans (star_inList_iff.2 ?_)
    rw [same]
    simp only [fixedOf, map_atPositions, c.symbol?_next rigid]
    exact pointwise_atPositions args.1 fun _ _ => args.2 _

/-- One cap serves a bound at all later occurrences of its pair. -/
theorem exists_cap_of_bound (finite : S.Finite) {m t high} (late : start ≤ m) (inCall : t ∈ (c.pair m).rhs.args)
    (headed : t.symbol?.isSome) (inTest : high ∈ t.args) (bound : IsBound (fixedOf C (c.pair m).lhs) high) :
    ∃ cap, ∀ n ≥ m, c.pair n = c.pair m → Capped S C.successor (high.inst (c.θ n) (c.γ n)) cap := by
  have rigid := (counts m late).rigid
  have ends := c.rhsTerminates m rigid _ (Term.args_eval (Pair.headed_rhs rigid) .. ▸ List.mem_map_of_mem inCall)
  obtain ⟨cap, capped⟩ := exists_cap (s := C.successor) finite
    (ends.of_mem_args (Term.args_eval headed .. ▸ List.mem_map_of_mem inTest))
  refine ⟨cap, fun n later same => capped.reds <| bound_reds bound
    (fun a mem => (c.wellFormed m).lhsTyped.arg (mem_of_mem_atPositions mem)) (c.closed m) (c.closed n) fun a mem => ?_⟩
  obtain ⟨i, found⟩ := List.getElem?_of_mem mem
  exact (Pointwise.iff_getElem.1 (star_inList_iff.1 (fixed_reds counts late later))).2 i _ _
    (by simp [found]) (by simp [same, found])

/-- The counter is bounded where the argument `t` of a `pair`'s call passes a `test`. -/
theorem boundedAt_test (finite : S.Finite) {slack pair t test} (inCall : t ∈ pair.rhs.args) :
    BoundedAt C c fun n => c.pair n = pair ∧ Limits C pair t test ∧
      Compares S C.successor slack test (t.inst (c.θ n) (c.γ n)) := by
  by_cases occurs : ∃ m ≥ start, c.pair m = pair ∧ Limits C pair t test
  case neg => exact ⟨start, fun n late ⟨same, limits, _⟩ => (occurs ⟨n, late, same, limits⟩).elim⟩
  obtain ⟨m, late, rfl, name, counter, isCounter, low, isLow, ⟨-, sameBase⟩, high, isHigh, bound⟩ := occurs
  have headed := Option.isSome_of_eq_some name
  obtain ⟨cap, capped⟩ := exists_cap_of_bound counts finite late inCall headed (List.mem_of_getElem? isHigh) bound
  refine ⟨m + height C.successor counter + cap + slack, fun n later ⟨same, _, compares⟩ => ?_⟩
  have below := compares _ _ cap (argAt_inst headed isLow _ _ []) (argAt_inst headed isHigh _ _ []) (capped n (by omega) same)
  rw [count, same, Option.mem_def.1 isCounter, Option.map_some, Option.getD_some]
  rw [height_inst] at below ⊢
  rw [sameBase]
  omega

theorem rising_or_guarded (finite : S.Finite) (undefined : ¬ S.Defines C.successor) {slack} {pairs : List Pair}
    (within : ∀ n ≥ start, c.pair n ∈ pairs)
    (tests : ∀ t u, Star (Red S []) t u → ∀ test ∈ C.tests, t.symbol? = some test.name → u.symbol? = some test.result →
      Compares S C.successor slack test t) :
    (∃ k, ∀ n ≥ k, ¬ Adds C 1 (c.pair n)) ∨ ∃ k, ∀ n ≥ k, ∀ position, ¬ Guards C (c.pair n) position (c.pair (n + 1)) := by
  have grows {n gain} (late : n ≥ start) (adds : Adds C gain (c.pair n)) :=
    count_next finite.patterns.headed undefined (counts n late).rigid adds (counts _ (by omega))
  have mono {m n} (late : start ≤ m) (later : m ≤ n) : count C c m ≤ count C c n := by
    induction later with
    | refl => exact Nat.le_refl _
    | step later ih => exact Nat.le_trans ih (grows (Nat.le_trans late later) (counts _ (Nat.le_trans late later)).adds)
  obtain ⟨k, bounded⟩ := BoundedAt.exists_mem (items := pairs) fun pair _ =>
    BoundedAt.exists_mem (items := pair.rhs.args) fun _ inCall =>
      BoundedAt.exists_mem (items := C.tests) fun test _ => boundedAt_test (slack := slack) (test := test) counts finite inCall
  refine Classical.or_iff_not_imp_right.2 fun again => ?_
  simp only [not_exists, Classical.not_forall, Classical.not_not] at again
  have low m (late : m ≥ start) : count C c m ≤ k := by
    obtain ⟨n, later, _, t, inCall, pattern, inNext, test, listed, result, limits⟩ := again (m + k)
    have steps := argAt_next (counts n (by omega)).rigid inCall inNext
    exact Nat.le_trans (mono late (by omega)) <| bounded n (by omega)
      ⟨_, within n (by omega), t, List.mem_of_getElem? inCall, test, listed, rfl, limits,
        tests _ _ steps test listed (symbol?_inst limits.1) (symbol?_inst result)⟩
  exact eventually_not_strict (atLeast := fun a b : Nat => b ≤ a) (greater := fun a b => b < a)
    (value := fun n => k - count C c n) (start := start) (by omega) (fun _ _ => Nat.lt_wfRel.wf.apply _)
    (fun n late => by have := grows late (counts n late).adds; omega)
    fun n late adds => by have := grows late adds; have := low (n + 1) (by omega); omega

end Finis.Counter
