//! Match bounds (Geser, Hofbauer, Waldmann and Zantema, *On Tree Automata that Certify Termination
//! of Left-Linear Term Rewriting Systems*, 2007).
//!
//! Give each symbol a height, at first 0. A step gives the symbols that it makes one more than the
//! least height in the left side: in all of it for *match*, and for *roof* in the part that lies
//! above all variables of the right side. A left-linear system, which for *match* does not
//! duplicate, terminates if the heights are bounded. They are if a finite automaton has a run on
//! each term of height 0, and if no step takes a run away.

use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::automata::{Enrichment, Source, State, TreeAutomaton};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::symbols;
use crate::terms::first_order::{Rule, Symbol, Term, Trs};
use rustc_hash::{FxHashMap, FxHashSet};

/// Checks that no height passes `bound`. Each term of height 0 must reach one of the `starts`.
pub fn check(
    step: Step,
    trs: &Trs,
    enrichment: &Enrichment,
    bound: usize,
    starts: &[State],
    given: &TreeAutomaton,
) -> Checked {
    for rule in trs.rules() {
        // A step applies whatever the heights are. CPF has another way for other rules.
        if !rule.lhs().is_linear() {
            return Err(unsupported(step, "a rule that is not left-linear", rule));
        }
        step.require(*enrichment == Enrichment::Roof || rule.rhs().is_linear(), rule, Duplicating)?;
    }
    // The certificate tells the truth about the heights, and about the final states.
    for transition in &given.transitions {
        if let Source::Symbol { name, height, .. } = &transition.source {
            step.require(*height <= bound, name, AboveBound)?;
        }
    }
    let finals = FxHashSet::from_iter(&given.finals);
    for state in starts {
        step.require(finals.contains(state), state, NotListed)?;
    }

    let automaton = Automaton::new(given);
    let starts = starts.iter().filter_map(|state| automaton.numbers.get(state));
    let starts = FxHashSet::from_iter(starts.copied());
    // A further constant may lead to one of the `starts`, so that there are terms at all.
    step.require(!starts.is_empty(), "a variable", NotAccepted)?;
    for symbol in symbols(trs.rules().iter().flat_map(Rule::sides)) {
        step.require(automaton.is_closed_under(&symbol, &starts), symbol, NotAccepted)?;
    }
    for rule in trs.rules() {
        step.require(automaton.is_compatible(rule, enrichment), rule, NotCompatible)?;
    }
    Ok(())
}

type States = FxHashSet<usize>;

/// An automaton without the states that are no transition's target. No term reaches those.
struct Automaton<'a> {
    numbers: FxHashMap<&'a State, usize>,
    moves: FxHashMap<Symbol, Vec<Move>>,
    /// For each state, those that it leads to without a symbol, itself included.
    closures: Vec<Vec<usize>>,
}

/// A transition for a symbol.
struct Move {
    height: usize,
    args: Vec<usize>,
    target: usize,
}

/// What matters of a run on a part of a left side.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Run {
    /// The least height of a symbol that counts.
    least: usize,
    /// The state of each variable of the right side.
    states: Vec<(u32, usize)>,
}

/// The variables of a right side, and how many of them a symbol must be above to count.
struct Needs {
    variables: FxHashSet<u32>,
    below: usize,
}

impl<'a> Automaton<'a> {
    fn new(given: &'a TreeAutomaton) -> Self {
        let mut numbers = FxHashMap::default();
        for transition in &given.transitions {
            let next = numbers.len();
            numbers.entry(&transition.target).or_insert(next);
        }
        let mut moves = FxHashMap::<Symbol, Vec<Move>>::default();
        let mut successors = vec![Vec::new(); numbers.len()];
        for transition in &given.transitions {
            let target = numbers[&transition.target];
            match &transition.source {
                Source::State(state) => {
                    if let Some(source) = numbers.get(state) {
                        successors[*source].push(target);
                    }
                }
                Source::Symbol { name, height, args } => {
                    let symbol = Symbol::new(name.clone(), args.len());
                    let args = args.iter().map(|state| numbers.get(state).copied()).collect();
                    if let Some(args) = args {
                        moves.entry(symbol).or_default().push(Move {
                            height: *height,
                            args,
                            target,
                        });
                    }
                }
            }
        }
        let closures = (0..numbers.len()).map(|state| closure(state, &successors)).collect();
        Self { numbers, moves, closures }
    }

    fn moves(&self, symbol: &Symbol) -> &[Move] {
        let moves = self.moves.get(symbol).map_or(&[][..], Vec::as_slice);
        spend(1 + moves.len() * (1 + symbol.arity()));
        moves
    }

    fn closure(&self, state: usize) -> &[usize] {
        spend(self.closures[state].len());
        &self.closures[state]
    }

    /// Whether `symbol`, at height 0, leads from any of the `states` to one of them.
    fn is_closed_under(&self, symbol: &Symbol, states: &States) -> bool {
        let mut covered = FxHashSet::default();
        for Move { height, args, target } in self.moves(symbol) {
            let comes_from = args.iter().all(|arg| states.contains(arg));
            let leads_to = self.closure(*target).iter().any(|state| states.contains(state));
            if *height == 0 && comes_from && leads_to {
                covered.insert(args);
            }
        }
        states.len().checked_pow(symbol.arity() as u32) == Some(covered.len())
    }

    /// Whether the right side of `rule`, at its height, reaches each state that the left side does.
    fn is_compatible(&self, rule: &Rule, enrichment: &Enrichment) -> bool {
        let variables = FxHashSet::from_iter(rule.rhs().vars());
        let below = if *enrichment == Enrichment::Roof { variables.len() } else { 0 };
        let runs = self.runs(rule.lhs(), &Needs { variables, below });
        runs.iter().all(|(target, runs)| {
            runs.iter().all(|Run { least, states }| {
                let states = states.iter().copied().collect();
                self.reached(rule.rhs(), least + 1, &states).contains(target)
            })
        })
    }

    /// The runs on a linear `term` that starts with a symbol, by the states that they reach.
    fn runs(&self, term: &Term, needs: &Needs) -> FxHashMap<usize, FxHashSet<Run>> {
        let mut found = FxHashMap::<usize, FxHashSet<Run>>::default();
        let Some(symbol) = term.root() else { return found };
        let inner = Vec::from_iter(term.args().iter().map(|arg| self.runs(arg, needs)));
        for Move { height, args, target } in self.moves(symbol) {
            let mut runs = vec![Run { least: usize::MAX, states: Vec::new() }];
            for ((arg, state), own) in term.args().iter().zip(args).zip(&inner) {
                match arg.as_var() {
                    Some(var) if needs.variables.contains(&var) => {
                        spend(runs.len());
                        runs.iter_mut().for_each(|run| run.states.push((var, *state)));
                    }
                    Some(_) => {}
                    None => runs = joined(&runs, own.get(state).into_iter().flatten()),
                }
            }
            for mut run in runs {
                if run.states.len() >= needs.below {
                    run.least = run.least.min(*height);
                }
                for state in self.closure(*target) {
                    spend(NODE_COST + run.states.len());
                    found.entry(*state).or_default().insert(run.clone());
                }
            }
        }
        found
    }

    /// The states that `term` reaches at `height`, if its variables have reached these `states`.
    fn reached(&self, term: &Term, height: usize, states: &FxHashMap<u32, usize>) -> States {
        let app = match term {
            Term::Var(var) => return self.closure(states[var]).iter().copied().collect(),
            Term::App(app) => app,
        };
        let inner = Vec::from_iter(app.args.iter().map(|arg| self.reached(arg, height, states)));
        let mut found = States::default();
        for own in self.moves(&app.symbol) {
            let mut args = own.args.iter().zip(&inner);
            if own.height == height && args.all(|(state, reached)| reached.contains(state)) {
                found.extend(self.closure(own.target));
            }
        }
        found
    }
}

/// The states that `successors` lead to from `start`, in any number of steps.
fn closure(start: usize, successors: &[Vec<usize>]) -> Vec<usize> {
    let mut found = States::default();
    let mut pending = vec![start];
    while let Some(state) = pending.pop() {
        if found.insert(state) {
            spend(NODE_COST + successors[state].len());
            pending.extend(&successors[state]);
        }
    }
    found.into_iter().collect()
}

/// Each of `runs` together with each of the `others`, which are on the next argument.
fn joined<'r>(runs: &[Run], others: impl Iterator<Item = &'r Run>) -> Vec<Run> {
    let mut joined = Vec::new();
    for other in others {
        spend(1);
        for run in runs {
            spend(NODE_COST + run.states.len() + other.states.len());
            let states = [&run.states[..], &other.states].concat();
            joined.push(Run { least: run.least.min(other.least), states });
        }
    }
    joined
}
