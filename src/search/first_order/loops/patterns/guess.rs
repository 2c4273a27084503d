//! Families that may rewrite to larger members of themselves, guessed from short chains.
//!
//! Innermost narrowing gives chains from a term `s` to a term `t`. If `t` is `s` with contexts put
//! around some subterms, the guess is that each further round puts them there again.

use super::evaluate::{Order, Rules};
use super::pumps::{Context, Pumps, is_plain};
use crate::search::budget::Budget;
use finis_verify::internal::terms::first_order::{Rule, Subst, Term};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// The size beyond which a chain is not continued.
const LARGEST: usize = 120;
/// The most chains that are ever queued. This bounds the memory.
const MOST_CHAINS: usize = 20_000;
/// The cost of a step that needs no choice, of each doubling of the choices, and of each symbol of
/// the start.
const STEP: usize = 1;
const CHOICE: usize = 8;
const SYMBOL: usize = 4;

/// The chains of pairs, the most promising first. Each is a rule from its start to its end.
pub struct Chains<'a> {
    rules: &'a Rules<'a>,
    budget: &'a Budget,
    /// By priority and then by age, each with the cost of its steps.
    queue: BTreeMap<(usize, usize), (Rule, usize)>,
    seen: FxHashSet<Rule>,
}

impl<'a> Chains<'a> {
    pub fn new(rules: &'a Rules, budget: &'a Budget) -> Self {
        let mut chains = Self { rules, budget, queue: BTreeMap::new(), seen: FxHashSet::default() };
        for pair in rules.pairs.rules() {
            chains.add(pair.clone(), 0);
        }
        chains
    }

    fn add(&mut self, chain: Rule, cost: usize) {
        let is_small = chain.sides().iter().all(|side| side.size() <= LARGEST && is_plain(side));
        if is_small && self.seen.len() < MOST_CHAINS && self.seen.insert(chain.clone()) {
            let priority = cost + SYMBOL * chain.lhs().size();
            self.queue.insert((priority, self.seen.len()), (chain, cost));
        }
    }

    /// The unifiers of `term`, which is part of `chain`, with left sides, each with the right side.
    fn unifiers(&self, chain: &Rule, term: &Term) -> Vec<(Subst, Term)> {
        let rules = self.rules.for_root(term);
        let mut found = Vec::new();
        for number in rules.lhss().unifiable(term) {
            let [lhs, rhs] = rules.rules()[number].sides();
            if let Some(unifier) = Subst::unifier(term, &lhs.shifted(chain.var_bound())) {
                found.push((unifier, rhs.shifted(chain.var_bound())));
            }
        }
        found
    }

    /// The chains that one narrowing step makes of `chain`: the first that is possible below the
    /// root, or one at the root.
    fn narrowings(&self, chain: &Rule) -> Vec<Rule> {
        let [start, end] = chain.sides();
        let narrows = |term: &Term| term != end && !self.unifiers(chain, term).is_empty();
        let inner = Order::Innermost.first(end, &narrows);
        let mut found = Vec::new();
        for position in inner.into_iter().chain([Vec::new()]) {
            let Some(redex) = end.at(&position) else { continue };
            for (unifier, rhs) in self.unifiers(chain, redex) {
                let result = end.replaced(&position, rhs).map(|result| unifier.apply(&result));
                found.extend(result.map(|result| Rule::new(&unifier.apply(start), &result)));
            }
        }
        found
    }
}

impl Iterator for Chains<'_> {
    type Item = Rule;

    /// The next chain whose end has its arguments in normal form.
    fn next(&mut self) -> Option<Rule> {
        loop {
            self.budget.check();
            let (_, (chain, cost)) = self.queue.pop_first()?;
            let [start, end] = chain.sides();
            let redex = self.rules.redex(end).filter(|position| !position.is_empty());
            let successors = match &redex {
                Some(position) => {
                    let steps = self.rules.steps_at(end, position);
                    steps.iter().map(|step| Rule::new(start, &step.result)).collect()
                }
                None => self.narrowings(&chain),
            };
            let cost = cost + STEP + CHOICE * successors.len().max(1).ilog2() as usize;
            for successor in successors {
                self.add(successor, cost);
            }
            if redex.is_none() {
                return Some(chain);
            }
        }
    }
}

/// Why one term is not another with contexts put in.
enum Obstacle {
    /// It may be so in this instance.
    Variable(Subst),
    Clash,
}

/// The term of a chain that a family has at n = 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum First {
    Start,
    /// The family then shows a whole stride above each pump, as lemmas need.
    End,
}

/// A context and how many more copies of it `end` has, if `start` is copies of it around a variable,
/// and `end` holds that variable in some other way below its own copies.
fn growth_above_variable(start: &Term, end: &Term) -> Option<(Context, usize)> {
    let variable = start.vars().last()?;
    let (context, before) = Context::around(start, &Term::Var(variable))?.primitive();
    let (after, rest) = context.peeled(end);
    (after > before && rest.vars().any(|other| other == variable))
        .then(|| (context, after - before))
}

/// The family that grows with each n as `start` has grown into `end`.
fn extrapolated(
    start: &Term,
    end: &Term,
    first: First,
    pumps: &mut Pumps,
) -> Result<Term, Obstacle> {
    if start == end {
        return Ok(start.clone());
    }
    let growth = Context::around(end, start).map(|context| (context, 1));
    if let Some((context, stride)) = growth.or_else(|| growth_above_variable(start, end)) {
        let closing = context.repeated(if first == First::End { stride } else { 0 }, start);
        return Ok(pumps.family(&context, stride, &closing));
    }
    match (start, end) {
        (Term::Var(var), term) | (term, Term::Var(var)) if term.vars().all(|it| it != *var) => {
            Err(Obstacle::Variable(Subst::single(*var, term.clone())))
        }
        (Term::App(small), Term::App(large)) if small.symbol == large.symbol => {
            let pairs = small.args.iter().zip(&large.args);
            let args = pairs.map(|(start, end)| extrapolated(start, end, first, pumps));
            Ok(Term::app(small.symbol.clone(), args.collect::<Result<_, _>>()?))
        }
        _ => Err(Obstacle::Clash),
    }
}

/// The family that an instance of `chain` suggests.
pub fn family(chain: &Rule, first: First, pumps: &mut Pumps) -> Option<Term> {
    let (mut start, mut end) = (chain.lhs().clone(), chain.rhs().clone());
    // Each instance has a variable less.
    while end.size() <= LARGEST && start.size() <= LARGEST {
        match extrapolated(&start, &end, first, pumps) {
            Ok(family) => return Some(family).filter(|family| !is_plain(family)),
            Err(Obstacle::Variable(images)) => {
                start = images.apply(&start);
                end = images.apply(&end);
            }
            Err(Obstacle::Clash) => break,
        }
    }
    None
}
