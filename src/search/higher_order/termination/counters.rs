//! The search for a counter that rises, and for tests that hold it against a bound.
//!
//! It follows an argument from a call back to the left side, and so round the component. Nothing is
//! guessed: where a rule repeats a metavariable, the first place that fits is taken.

use finis_verify::internal::base::limits::{metered, spend};
use finis_verify::internal::certificate::higher_order::counter::{CounterEntry, TestEntry};
use finis_verify::internal::certificate::higher_order::model::{Guard, PairId, PairProof};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::counter::{Successor, Test, is_bound};
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::terms::higher_order::{Definitions, Rule, Symbol, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// The steps of one attempt, and the further ones for each pair.
const STEPS: u64 = 1_000_000;
const STEPS_PER_PAIR: u64 = 2_000;

/// The index of one argument for each symbol of the component.
type Track<'a> = IndexMap<&'a Symbol, usize, FxBuildHasher>;
type Tests<'a> = IndexSet<Test<'a>, FxBuildHasher>;

/// A step for a component without collapsing pairs, with placeholders for its two proofs, and the
/// pairs that each of these is rid of.
pub fn find(context: &Context, pairs: &[&Pair]) -> Option<(PairProof, [Vec<PairId>; 2])> {
    let steps = STEPS + STEPS_PER_PAIR * pairs.len() as u64;
    metered(steps, || first_step(context, pairs)).ok().flatten()
}

fn first_step(context: &Context, pairs: &[&Pair]) -> Option<(PairProof, [Vec<PairId>; 2])> {
    let definitions = &context.rules.definitions;
    let starts = rising_arguments(definitions, pairs);
    // Few components get past this.
    if starts.is_empty() || context.rules.infinitely_branching().is_some() {
        return None;
    }
    let component = Component::new(pairs);
    let mut tried = FxHashSet::default();
    for (successor, symbol, index) in starts {
        if tried.contains(&(successor, symbol, index)) {
            continue;
        }
        let never_falls =
            |old: &Term, new: &Term| successor.growth(old, new).is_some_and(|growth| growth >= 0);
        let Some(counter) = component.track(symbol, index, never_falls) else { continue };
        tried.extend(counter.iter().map(|(&symbol, &index)| (successor, symbol, index)));

        let mut search = Search {
            definitions,
            component: &component,
            successor,
            counter,
            fixed: Vec::new(),
            tests: Tests::default(),
        };
        let guards: Vec<Guard> = pairs.iter().filter_map(|pair| search.guard(pair)).collect();
        if !guards.is_empty() {
            return Some(search.step(pairs, guards));
        }
    }
    None
}

/// Each argument of a call that has more successors than some argument of its left side.
fn rising_arguments<'a>(
    definitions: &Definitions,
    pairs: &[&'a Pair],
) -> IndexSet<(Successor<'a>, &'a Symbol, usize), FxBuildHasher> {
    let mut found = IndexSet::default();
    for pair in pairs {
        for (index, new) in pair.rhs.args().iter().enumerate() {
            let Some(symbol) = new.symbol() else { continue };
            if symbol.ty.arity() != 1 || definitions.defines(symbol) {
                continue;
            }
            let successor = Successor(symbol);
            let rises = |old| successor.growth(old, new).is_some_and(|growth| growth > 0);
            if pair.lhs.args().iter().any(rises) {
                found.insert((successor, pair.roots()[1], index));
            }
        }
    }
    found
}

/// The pairs of a component, by the symbols of their two sides.
#[derive(Default)]
struct Component<'a> {
    by_caller: FxHashMap<&'a Symbol, Vec<&'a Pair>>,
    by_callee: FxHashMap<&'a Symbol, Vec<&'a Pair>>,
}

impl<'a> Component<'a> {
    fn new(pairs: &[&'a Pair]) -> Self {
        let mut component = Self::default();
        for pair in pairs {
            let [caller, callee] = pair.roots();
            component.by_caller.entry(caller).or_default().push(pair);
            component.by_callee.entry(callee).or_default().push(pair);
        }
        component
    }

    /// The track through argument `index` of `symbol` on which each pair `relates` the argument of
    /// its left side to that of its call. It has all symbols, since each pair lies on a cycle.
    fn track(
        &self,
        symbol: &'a Symbol,
        index: usize,
        relates: impl Fn(&Term, &Term) -> bool,
    ) -> Option<Track<'a>> {
        let mut track = Track::from_iter([(symbol, index)]);
        let mut done = 0;
        while let Some((&callee, &index)) = track.get_index(done) {
            done += 1;
            for pair in &self.by_callee[callee] {
                spend(pair.lhs.args().len());
                let [caller, _] = pair.roots();
                let fits = |old: &Term| relates(old, &pair.rhs.args()[index]);
                if let Some(&known) = track.get(caller) {
                    if !fits(&pair.lhs.args()[known]) {
                        return None;
                    }
                } else {
                    track.insert(caller, pair.lhs.args().iter().position(fits)?);
                }
            }
        }
        Some(track)
    }
}

/// The search for guards of one counter.
struct Search<'s, 'a> {
    definitions: &'s Definitions<'a>,
    component: &'s Component<'a>,
    successor: Successor<'a>,
    counter: Track<'a>,
    /// What the guards so far need.
    fixed: Vec<Track<'a>>,
    tests: Tests<'a>,
}

impl<'a> Search<'_, 'a> {
    fn guard(&mut self, pair: &'a Pair) -> Option<Guard> {
        for index in 0..pair.rhs.args().len() {
            let (fixed, tests) = (self.fixed.len(), self.tests.len());
            if self.add_guard(pair, index).is_some() {
                return Some(Guard { pair: pair.id, position: index + 1 });
            }
            self.fixed.truncate(fixed);
            self.tests.truncate(tests);
        }
        None
    }

    /// Adds what it takes for argument `index` of its call to guard `pair`.
    fn add_guard(&mut self, pair: &'a Pair, index: usize) -> Option<()> {
        let guard = &pair.rhs.args()[index];
        guard.symbol().filter(|symbol| self.definitions.defines(symbol))?;
        let mut results = IndexSet::<_, FxBuildHasher>::default();
        for next in &self.component.by_caller[pair.roots()[1]] {
            spend(1);
            let result = next.lhs.args()[index].symbol();
            results.insert(result.filter(|symbol| !self.definitions.defines(symbol))?);
        }
        results.into_iter().try_for_each(|result| self.add_comparison(pair, guard, result))
    }

    /// Adds a test with this `result` by which `guard` holds the counter of `pair` against a bound.
    fn add_comparison(
        &mut self,
        pair: &'a Pair,
        guard: &'a Term,
        result: &'a Symbol,
    ) -> Option<()> {
        let counter = &pair.lhs.args()[self.counter[pair.roots()[0]]];
        for test in tests_of(guard, result) {
            if self.successor.growth(counter, &guard.args()[test.low]).is_none() {
                continue;
            }
            let (fixed, tests) = (self.fixed.len(), self.tests.len());
            if self.add_test(test).is_some()
                && self.add_bound(pair, &guard.args()[test.high]).is_some()
            {
                return Some(());
            }
            self.fixed.truncate(fixed);
            self.tests.truncate(tests);
        }
        None
    }

    /// Adds `test`, and all that its rules pass it on to.
    fn add_test(&mut self, test: Test<'a>) -> Option<()> {
        let mut done = self.tests.len();
        self.tests.insert(test);
        while let Some(&test) = self.tests.get_index(done) {
            done += 1;
            for rule in self.definitions.rules(test.symbol) {
                spend(1);
                if !rule.lhs.ty().is_sort() {
                    return None;
                }
                if !test.is_settled(self.successor, self.definitions, rule) {
                    self.tests.insert(self.next_test(test, rule)?);
                }
            }
        }
        Some(())
    }

    fn next_test(&self, test: Test<'a>, rule: &'a Rule) -> Option<Test<'a>> {
        rule.rhs.symbol().filter(|symbol| *symbol != test.result)?;
        tests_of(&rule.rhs, test.result).find(|&next| test.is_passed_on(self.successor, rule, next))
    }

    /// Fixes the arguments of the left side of `pair` that `bound` is built from.
    fn add_bound(&mut self, pair: &'a Pair, bound: &Term) -> Option<()> {
        let [caller, _] = pair.roots();
        let mut fixed = Vec::new();
        for (part, _) in bound.subterms().filter(|(part, _)| part.symbol().is_none()) {
            let index = pair.lhs.args().iter().position(|arg| arg == part)?;
            if self.fixed.iter().all(|track| track[caller] != index) {
                self.fixed.push(self.component.track(caller, index, Term::eq)?);
            }
            fixed.push(part);
        }
        is_bound(bound, &fixed).then_some(())
    }

    fn step(&self, pairs: &[&Pair], guards: Vec<Guard>) -> (PairProof, [Vec<PairId>; 2]) {
        let rises = |pair: &&&Pair| {
            let [old, new] = pair.sides().map(|side| {
                &side.args()[self.counter[side.symbol().expect("no pair is collapsing")]]
            });
            self.successor.growth(old, new) != Some(0)
        };
        let rising: Vec<PairId> = pairs.iter().filter(rises).map(|pair| pair.id).collect();
        let removed = [rising.clone(), guards.iter().map(|guard| guard.pair).collect()];
        let counters = self.counter.iter().map(|(symbol, index)| CounterEntry {
            name: symbol.name.clone(),
            position: index + 1,
            fixed: self.fixed.iter().map(|track| track[symbol] + 1).collect(),
        });
        let tests = self.tests.iter().map(|test| TestEntry {
            name: test.symbol.name.clone(),
            result: test.result.name.clone(),
            low: test.low + 1,
            high: test.high + 1,
        });
        let step = PairProof::Counter {
            successor: self.successor.0.name.clone(),
            counters: counters.collect(),
            tests: tests.collect(),
            rising,
            guards,
            without_rising: Box::new(PairProof::Empty),
            without_guarded: Box::new(PairProof::Empty),
        };
        (step, removed)
    }
}

/// The tests with this `result` that compare two arguments of `call`, which starts with a symbol.
fn tests_of<'a>(call: &'a Term, result: &'a Symbol) -> impl Iterator<Item = Test<'a>> {
    let symbol = call.symbol().expect("it is a call");
    let count = call.args().len();
    (0..count).flat_map(move |low| (0..count).map(move |high| Test { symbol, result, low, high }))
}
