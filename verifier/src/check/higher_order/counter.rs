//! The counter criterion (our own), for loops that count up to a bound.
//!
//! Fix a constructor `s` with one argument. `lo(t)` is the number of `s` with which `t` starts, and
//! `hi(t)` the largest `lo` of a reduct. No step lowers `lo`, and none raises `hi`.
//!
//! **Lemma.** Let each rule of each listed test `(g, c, i, j)` settle it, or pass it on to a listed
//! test. Then for some constant D, if `g(u1..un)` rewrites to a term that starts with `c`, then
//! `lo(ui) ≤ hi(uj) + D`. That is by induction on the number of steps.
//!
//! **Theorem.** Let all rules branch finitely. Let no pair take an `s` from the counter or change a
//! fixed argument, and let each *rising* pair add an `s`. Let each *guarded* pair be followed only
//! if a test of its counter against a *bound*, which is built from fixed arguments, succeeds. Then
//! no chain has infinitely many pairs of both kinds: `lo` of the counter would outgrow `hi` of the
//! bound, which never grows, and is finite since the arguments in a chain terminate.

use super::context::Context;
use super::descent::project;
use super::pairs::Pair;
use super::{index, indices, symbol_named};
use crate::base::limits::spend;
use crate::certificate::higher_order::counter::{CounterEntry, TestEntry};
use crate::certificate::higher_order::model::{Guard, PairId};
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::{Definitions, Head, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A successor, with its counters and with tests for which the lemma holds.
pub struct Counting<'a> {
    successor: Successor<'a>,
    counters: FxHashMap<&'a Symbol, Counter>,
    tests: Vec<Test<'a>>,
}

/// The indices of the argument that counts, and of the fixed ones.
struct Counter {
    index: usize,
    fixed: Vec<usize>,
}

/// The lemma's `(g, c, i, j)`, with indices from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Test<'a> {
    pub symbol: &'a Symbol,
    pub result: &'a Symbol,
    pub low: usize,
    pub high: usize,
}

/// The constructor `s`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Successor<'a>(pub &'a Symbol);

impl<'a> Counting<'a> {
    /// Checks the hypotheses that are not about pairs.
    pub fn new(
        step: Step,
        context: &Context<'a>,
        successor: &str,
        counters: &[CounterEntry],
        tests: &[TestEntry],
    ) -> Checked<Self> {
        // All rules branch finitely, so a term that terminates has finitely many reducts.
        context.rules.require_finite_branching(step)?;

        // The successor is a constructor with one argument, so no step takes it away.
        let successor = constructor_named(step, context, successor)?;
        step.require(successor.ty.arity() == 1, successor, Condition::NoSuccessor)?;

        let mut counting = Self {
            successor: Successor(successor),
            counters: FxHashMap::default(),
            tests: Vec::new(),
        };
        for entry in counters {
            let symbol = symbol_named(step, &context.system.signature, &entry.name)?;
            let counter = Counter {
                index: index(step, symbol, entry.position)?,
                fixed: indices(step, symbol, &entry.fixed)?,
            };
            insert_once(step, &mut counting.counters, symbol, counter, Condition::ListedTwice)?;
        }
        for entry in tests {
            counting.tests.push(Test::named(step, context, entry)?);
        }
        for &test in &counting.tests {
            counting.require_test(step, &context.rules.definitions, test)?;
        }
        Ok(counting)
    }

    /// The hypothesis of the lemma, for one test.
    fn require_test(&self, step: Step, definitions: &Definitions, test: Test) -> Checked {
        for rule in definitions.rules(test.symbol) {
            spend(self.tests.len());
            // The rule has all arguments, so its right side is all that the step leaves.
            step.require(rule.lhs.ty().is_sort(), rule, Condition::PartialTest)?;
            // It settles the test, or passes it on to a listed one.
            let holds = test.is_settled(self.successor, definitions, rule)
                || self.tests.iter().any(|&next| test.is_passed_on(self.successor, rule, next));
            step.require(holds, rule, Condition::NoComparison)?;
        }
        Ok(())
    }

    /// Checks the hypotheses on the `pairs`, among which are the `rising` and the guarded ones.
    pub fn check(
        &self,
        step: Step,
        pairs: &[&Pair],
        rising: &FxHashSet<PairId>,
        guards: &[Guard],
    ) -> Checked {
        for pair in pairs {
            // Both sides start with a symbol that has a counter.
            step.require(!pair.is_collapsing(), pair, Condition::Collapsing)?;
            let (old, old_fixed) = self.arguments(step, &pair.lhs)?;
            let (new, new_fixed) = self.arguments(step, &pair.rhs)?;

            // The counter goes from `s^a(X)` to `s^b(X)`, with `b ≥ a`.
            let Some(growth) = self.successor.growth(old, new) else {
                return Err(step.reject(pair, Condition::CounterMayFall));
            };
            step.require(growth >= 0, pair, Condition::CounterMayFall)?;
            // In a rising pair, `b > a`.
            if rising.contains(&pair.id) {
                step.require(growth > 0, pair, Condition::NotRising)?;
            }
            // The fixed arguments stay, so along a chain they are only rewritten.
            step.require(old_fixed == new_fixed, pair, Condition::NotFixed)?;
        }

        let by_id: FxHashMap<PairId, &Pair> = pairs.iter().map(|&pair| (pair.id, pair)).collect();
        for guard in guards {
            self.require_guard(step, pairs, by_id[&guard.pair], guard.position)?;
        }
        Ok(())
    }

    /// Checks that `pair`, one of the `pairs`, is guarded by the argument at this `position`.
    fn require_guard(&self, step: Step, pairs: &[&Pair], pair: &Pair, position: usize) -> Checked {
        let [_, callee] = pair.roots();
        let index = index(step, callee, position)?;
        let (counter, fixed) = self.arguments(step, &pair.lhs)?;

        // The argument starts with a symbol, to which the lemma may apply.
        let guard = &pair.rhs.args()[index];
        step.require(guard.symbol().is_some(), pair, Condition::NoGuard)?;

        // The results that it can give only while the counter is not far above a bound.
        spend(self.tests.len() + pairs.len());
        let mut results = FxHashSet::default();
        for test in &self.tests {
            if test.is_applied(self.successor, guard, counter, &fixed) {
                results.insert(test.result);
            }
        }

        // Each pair that may come next waits for one of these.
        for next in pairs.iter().filter(|next| next.lhs.symbol() == Some(callee)) {
            let awaited = next.lhs.args()[index].symbol();
            if !awaited.is_some_and(|result| results.contains(result)) {
                return Err(step.reject(pair, Condition::FollowsUntested(brief(next.id))));
            }
        }
        Ok(())
    }

    /// The counter and the fixed arguments of a `side` of a pair that is not collapsing.
    fn arguments<'t>(&self, step: Step, side: &'t Term) -> Checked<(&'t Term, Vec<&'t Term>)> {
        let symbol = side.symbol().expect("the pair is not collapsing");
        let Some(counter) = self.counters.get(symbol) else {
            return Err(step.reject(symbol, Condition::NoCounter));
        };
        Ok((&side.args()[counter.index], project(side, &counter.fixed)))
    }
}

impl<'a> Test<'a> {
    fn named(step: Step, context: &Context<'a>, entry: &TestEntry) -> Checked<Self> {
        let symbol = symbol_named(step, &context.system.signature, &entry.name)?;
        // The result is another symbol, and a constructor. So it takes a step at the root to give it.
        let result = constructor_named(step, context, &entry.result)?;
        step.require(symbol != result, symbol, Condition::OwnResult)?;
        let low = index(step, symbol, entry.low)?;
        let high = index(step, symbol, entry.high)?;
        Ok(Self { symbol, result, low, high })
    }

    /// Whether the lemma holds at once after a step by `rule`, which has all arguments.
    pub fn is_settled(self, successor: Successor, definitions: &Definitions, rule: &Rule) -> bool {
        // The right side starts with another constructor, and so never with the result.
        if let Some(symbol) = rule.rhs.symbol()
            && !definitions.defines(symbol)
            && symbol != self.result
        {
            return true;
        }
        // The left side shows all `s` of the low argument, and D is at least their number.
        let (_, rest) = successor.split(&rule.lhs.args()[self.low]);
        rest.symbol().is_some_and(|symbol| symbol != successor.0)
    }

    /// Whether after a step by `rule`, which has all arguments, the lemma follows from that for `next`.
    pub fn is_passed_on(self, successor: Successor, rule: &Rule, next: Test) -> bool {
        // The right side is the next test, for the same result.
        if rule.rhs.symbol() != Some(next.symbol) || next.result != self.result {
            return false;
        }
        // Both arguments keep their metavariables, and the low one gains at least what the high one does.
        let (old, new) = (rule.lhs.args(), rule.rhs.args());
        let Some(low) = successor.growth(&old[self.low], &new[next.low]) else { return false };
        let Some(high) = successor.growth(&old[self.high], &new[next.high]) else { return false };
        low >= high
    }

    /// Whether `guard` is this test of the `counter`, against a bound in the `fixed` arguments.
    fn is_applied(
        self,
        successor: Successor,
        guard: &Term,
        counter: &Term,
        fixed: &[&Term],
    ) -> bool {
        if guard.symbol() != Some(self.symbol) {
            return false;
        }
        let Some(low) = guard.args().get(self.low) else { return false };
        let Some(high) = guard.args().get(self.high) else { return false };
        // The low argument differs from the counter by a constant.
        successor.growth(counter, low).is_some() && is_bound(high, fixed)
    }
}

impl Successor<'_> {
    /// `a` and `t`, for the largest `a` with which `term` is `s^a(t)`.
    fn split(self, mut term: &Term) -> (isize, &Term) {
        let mut count = 0;
        while term.symbol() == Some(self.0)
            && let [argument] = term.args()
        {
            spend(1);
            count += 1;
            term = argument;
        }
        (count, term)
    }

    /// `b - a`, if `old` is `s^a(X)` and `new` is `s^b(X)`, for a plain metavariable `X`.
    pub fn growth(self, old: &Term, new: &Term) -> Option<isize> {
        let (before, old_rest) = self.split(old);
        let (after, new_rest) = self.split(new);
        (old_rest == new_rest && is_plain_metavariable(old_rest)).then_some(after - before)
    }
}

/// Whether each instance of `term` follows from those of the `fixed` arguments, and is rewritten
/// along with them.
pub fn is_bound(term: &Term, fixed: &[&Term]) -> bool {
    let mut in_symbols = FxHashSet::default();
    let mut in_metavariables = FxHashSet::default();
    for (part, _) in term.subterms() {
        spend(fixed.len());
        // It is built from symbols, and from plain metavariables that are fixed arguments.
        let variables = if part.symbol().is_some() {
            &mut in_symbols
        } else if is_plain_metavariable(part) && fixed.contains(&part) {
            &mut in_metavariables
        } else {
            return false;
        };
        part.head_type().each_variable(&mut |variable| _ = variables.insert(variable));
    }
    // The types of those fix the types of its symbols, on which its reducts depend.
    in_symbols.is_subset(&in_metavariables)
}

fn is_plain_metavariable(term: &Term) -> bool {
    matches!(term.head(), Head::Meta(..)) && term.children().next().is_none()
}

fn constructor_named<'a>(step: Step, context: &Context<'a>, name: &str) -> Checked<&'a Symbol> {
    let symbol = symbol_named(step, &context.system.signature, name)?;
    step.require(!context.rules.definitions.defines(symbol), symbol, Condition::NoConstructor)?;
    Ok(symbol)
}
