//! Match-bounds and roof-bounds for left-linear rules (Geser, Hofbauer, Waldmann and Zantema, *On
//! Tree Automata that Certify Termination of Left-Linear Term Rewriting Systems*, RTA 2005).
//!
//! Each symbol has a height, and a step gives its new symbols one more than the least that it
//! consumes. The rules terminate if heights are bounded: that is, if a finite automaton accepts all
//! terms of height 0 and is closed under steps. It is completed one missing step after the other.

use crate::search::budget::Budget;
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::automata::{
    Enrichment, Source, Transition, TreeAutomaton,
};
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::terms::first_order::trs::symbols;
use finis_verify::internal::terms::first_order::{Rule, Symbol, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::Arc;

/// An automaton that needs greater heights hardly ever becomes complete.
const MAX_HEIGHT: usize = 12;
/// The state that accepts each term of height 0.
const START: State = 0;

type State = usize;
type Set<T> = IndexSet<T, FxBuildHasher>;

/// The left side of a transition.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    symbol: Symbol,
    height: usize,
    args: Vec<State>,
}

/// A way in which a part of a left side reaches a state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Match {
    /// The states of its variables, from left to right.
    variables: Vec<State>,
    /// The least height that counts.
    height: usize,
}

#[derive(Default)]
struct Automaton {
    /// Each leads to one state. Those above height 0 have one of their own.
    transitions: IndexMap<Configuration, State, FxBuildHasher>,
    /// The ε-transitions, as from and to.
    shortcuts: Set<[State; 2]>,
    /// For each state, those that accept all that it accepts: itself, and where shortcuts lead.
    above: Vec<Set<State>>,
}

/// For a symbol and a state, the configurations that reach it by a transition and shortcuts.
type Sources<'a> = FxHashMap<(&'a Symbol, State), Vec<&'a Configuration>>;

/// The matches of the parts of one left side.
struct Matcher<'a> {
    sources: &'a Sources<'a>,
    /// The height of a symbol counts if these variables are all below it.
    roofed: Vec<u32>,
    known: FxHashMap<(&'a Term, State), Set<Match>>,
}

impl<'a> Matcher<'a> {
    fn matches(&mut self, pattern: &'a Term, state: State) -> Set<Match> {
        let Some(symbol) = pattern.root() else {
            return Set::from_iter([Match { variables: vec![state], height: usize::MAX }]);
        };
        if let Some(known) = self.known.get(&(pattern, state)) {
            spend(known.len());
            return known.clone();
        }
        let counts = self.roofed.iter().all(|&var| pattern.vars().any(|own| own == var));
        let mut found = Set::default();
        for source in self.sources.get(&(symbol, state)).into_iter().flatten() {
            let height = if counts { source.height } else { usize::MAX };
            let mut partial = vec![Match { variables: Vec::new(), height }];
            for (arg, &arg_state) in pattern.args().iter().zip(&source.args) {
                let below = self.matches(arg, arg_state);
                spend(8 * (1 + partial.len() * below.len()));
                partial =
                    partial.iter().flat_map(|left| below.iter().map(|it| left.then(it))).collect();
            }
            found.extend(partial);
        }
        self.known.insert((pattern, state), found.clone());
        found
    }
}

impl Match {
    fn then(&self, next: &Self) -> Self {
        let variables = [&self.variables[..], &next.variables].concat();
        Self { variables, height: self.height.min(next.height) }
    }
}

impl Automaton {
    fn new(rules: &[Rule]) -> Self {
        let mut automaton = Self { above: vec![Set::from_iter([START])], ..Self::default() };
        for symbol in symbols(rules.iter().flat_map(Rule::sides)) {
            let args = vec![START; symbol.arity()];
            automaton.transitions.insert(Configuration { symbol, height: 0, args }, START);
        }
        automaton
    }

    fn sources(&self) -> Sources<'_> {
        let mut sources = Sources::default();
        for (configuration, &target) in &self.transitions {
            spend(8 * self.above[target].len());
            for &state in &self.above[target] {
                sources.entry((&configuration.symbol, state)).or_default().push(configuration);
            }
        }
        sources
    }

    /// Each way in which the left side of `rule` reaches a state.
    fn redexes(&self, rule: &Rule, is_roof: bool) -> Vec<(Match, State)> {
        let roofed = if is_roof { rule.rhs().vars().collect() } else { Vec::new() };
        let sources = self.sources();
        let mut matcher = Matcher { sources: &sources, roofed, known: FxHashMap::default() };
        let mut redexes = Vec::new();
        for state in 0..self.above.len() {
            redexes.extend(matcher.matches(rule.lhs(), state).into_iter().map(|it| (it, state)));
        }
        redexes
    }

    /// The states that `term` reaches, with all its symbols at one `height`.
    fn reached(&self, term: &Term, variables: &[State], height: usize) -> Set<State> {
        let app = match term {
            Term::Var(var) => return self.above[variables[*var as usize]].clone(),
            Term::App(app) => app,
        };
        let args: Vec<_> =
            app.args.iter().map(|arg| self.reached(arg, variables, height)).collect();
        let mut states = Set::default();
        spend(self.transitions.len());
        for (from, &to) in &self.transitions {
            let is_same = from.height == height && from.symbol == app.symbol;
            if is_same && from.args.iter().zip(&args).all(|(state, own)| own.contains(state)) {
                states.extend(&self.above[to]);
            }
        }
        states
    }

    /// The state of its own that `term` reaches, by new transitions where there are none.
    fn state_for(&mut self, term: &Term, variables: &[State], height: usize) -> State {
        let app = match term {
            Term::Var(var) => return variables[*var as usize],
            Term::App(app) => app,
        };
        let args = app.args.iter().map(|arg| self.state_for(arg, variables, height)).collect();
        let configuration = Configuration { symbol: app.symbol.clone(), height, args };
        *self.transitions.entry(configuration).or_insert_with(|| {
            self.above.push(Set::from_iter([self.above.len()]));
            self.above.len() - 1
        })
    }

    fn add_shortcut(&mut self, from: State, to: State) {
        self.shortcuts.insert([from, to]);
        let gained = self.above[to].clone();
        spend(self.above.len());
        for above in self.above.iter_mut().filter(|above| above.contains(&from)) {
            spend(gained.len());
            above.extend(&gained);
        }
    }

    fn written(&self, is_roof: bool) -> TrsProof {
        let name = |state: &State| Arc::from(state.to_string());
        let mut transitions = Vec::new();
        for (Configuration { symbol, height, args }, target) in &self.transitions {
            let args = args.iter().map(name).collect();
            let source = Source::Symbol { name: symbol.name().clone(), height: *height, args };
            transitions.push(Transition { source, target: name(target) });
        }
        for [from, to] in &self.shortcuts {
            transitions.push(Transition { source: Source::State(name(from)), target: name(to) });
        }
        TrsProof::Bounds {
            enrichment: if is_roof { Enrichment::Roof } else { Enrichment::Match },
            bound: self.transitions.keys().map(|from| from.height).max().unwrap_or(0),
            starts: vec![name(&START)],
            automaton: TreeAutomaton { finals: vec![name(&START)], transitions },
            closure: None,
        }
    }
}

/// A proof that the `rules` are match-bounded or, if one duplicates a variable, roof-bounded. The
/// search may go on until its steps are spent.
pub fn prove(rules: &[Rule], budget: &Budget) -> Option<TrsProof> {
    if !rules.iter().all(|rule| rule.lhs().is_linear()) {
        return None;
    }
    let is_roof = !rules.iter().all(|rule| rule.rhs().is_linear());
    let mut automaton = Automaton::new(rules);
    loop {
        let before = automaton.shortcuts.len();
        for rule in rules {
            for (Match { variables, height }, state) in automaton.redexes(rule, is_roof) {
                budget.check();
                if height >= MAX_HEIGHT {
                    return None;
                }
                if !automaton.reached(rule.rhs(), &variables, height + 1).contains(&state) {
                    let own = automaton.state_for(rule.rhs(), &variables, height + 1);
                    automaton.add_shortcut(own, state);
                }
            }
        }
        if automaton.shortcuts.len() == before {
            return Some(automaton.written(is_roof));
        }
    }
}
