//! The switch to innermost rewriting, and rewriting, narrowing and instantiating pairs.

use super::partial::{Partial, hole};
use super::simplify::Simplifier;
use crate::search::budget::Budget;
use finis_verify::internal::certificate::first_order::model::{Confluence, DpProof, PairStep};
use finis_verify::internal::terms::first_order::trs::for_each_position;
use finis_verify::internal::terms::first_order::{Outgoing, Problem, Rule, Trs};
use std::sync::Arc;

/// The steps from each side in which a critical pair must join.
pub const MAX_JOIN_STEPS: usize = 3;
/// The most pairs that replace one.
const MAX_REPLACEMENTS: usize = 12;
/// The most pairs in a problem that is still made larger.
pub const MAX_PAIRS: usize = 48;
/// The most rewrite steps on one pair in a row.
const MAX_REWRITES: usize = 10;
/// The largest right side that is still transformed.
const MAX_SIZE: usize = 80;

/// The reducts of a term that are followed in search of a join.
pub const JOIN_WIDTH: usize = 8;

/// The steps within which all critical pairs join, if they are found to.
pub fn joining_steps(trs: &Trs, budget: &Budget) -> Option<usize> {
    let mut steps = 0;
    for rule in trs.rules() {
        budget.check();
        for overlap in trs.critical_pairs(rule) {
            steps =
                (steps..=MAX_JOIN_STEPS).find(|&steps| trs.joins(&overlap, steps, JOIN_WIDTH))?;
        }
    }
    Some(steps)
}

/// The switch for locally confluent rules that do not overlap with the pairs.
pub fn switch_to_innermost(problem: &Problem, simplifier: Simplifier) -> Option<Partial> {
    let trs = &problem.trs;
    if problem.is_innermost()
        || problem.pairs.iter().any(|it| trs.critical_pairs(it).next().is_some())
    {
        return None;
    }
    let steps = joining_steps(trs, simplifier.budget)?;
    let step = DpProof::SwitchInnermost {
        confluence: Confluence::Search { steps: steps.into() },
        next: hole(),
    };
    Some(simplifier.run(&problem.innermost()).after([step]))
}

/// An innermost problem without the rules and the strategy that its pairs cannot meet, after the
/// steps to it. Any other problem stays as it is.
pub fn trimmed(problem: &Problem) -> (Vec<DpProof>, Problem) {
    let mut steps = Vec::new();
    let mut problem = problem.clone();
    if problem.q.terms().is_empty() {
        return (steps, problem);
    }
    let usable = problem.usable_rules(&|_, _| true);
    if usable.len() < problem.rules().len() {
        problem = problem.with_rules(usable.iter().cloned());
        steps.push(DpProof::UsableRules { usable, next: hole() });
    }
    let kept = problem.relevant_lhss();
    if kept.len() < problem.q.terms().len() {
        problem.q = Arc::new(kept.iter().collect());
        steps.push(DpProof::InnermostLhssRemoval { kept, next: hole() });
    }
    (steps, problem)
}

/// A step that replaces a pair, and the pairs that take its place.
type Replacement = Option<(DpProof, Vec<Rule>)>;

fn from_one(position: &[usize]) -> Vec<usize> {
    position.iter().map(|index| index + 1).collect()
}

/// An innermost step on the right side.
fn rewriting(problem: &Problem, pair: &Rule) -> Replacement {
    let mut redexes = Vec::new();
    for_each_position(pair.rhs(), |position, subterm| {
        let rules = problem.trs.lhss().generalising(subterm);
        redexes.extend(rules.map(|at| (position.to_vec(), &problem.rules()[at])));
    });
    redexes.into_iter().rev().find_map(|(position, rule)| {
        let (rhs, usable) = problem.rewriting(pair, &position, rule).ok()?;
        let result = pair.derive(pair.lhs(), &rhs);
        let (position, rule) = (from_one(&position), rule.clone());
        let step = PairStep { pair: pair.clone(), position, rule, result: rhs };
        let new = vec![result.clone()];
        Some((DpProof::Rewriting { step, result, usable, next: hole() }, new))
    })
}

/// The narrowings at the outermost call that has fewest, or else those of the whole right side.
fn narrowing(problem: &Problem, pair: &Rule) -> Replacement {
    let mut positions = Vec::new();
    for_each_position(Outgoing::new(problem, pair).cap(), |position, subterm| {
        if subterm.root().is_none() && pair.rhs().at(position).is_some_and(|it| it.root().is_some())
        {
            positions.push(position.to_vec());
        }
    });
    let at = |position: Vec<usize>| Some((problem.narrowings(pair, &position).ok()?, position));
    let fewest = positions.into_iter().filter_map(at).min_by_key(|(new, _)| new.len());
    let (new, position) = fewest.or_else(|| at(Vec::new()))?;
    let (pair, position, narrowings) = (pair.clone(), from_one(&position), new.clone());
    Some((DpProof::Narrowing { pair, position, narrowings, next: hole() }, new))
}

/// `rules` without those that are an instance of another.
fn most_general(rules: Vec<Rule>) -> Vec<Rule> {
    let is_covered =
        |rule: &Rule| rules.iter().any(|it| it != rule && it.has_instance(rule.lhs(), rule.rhs()));
    rules.iter().filter(|rule| !is_covered(rule)).cloned().collect()
}

fn instantiation(problem: &Problem, pair: &Rule) -> Replacement {
    let new = most_general(problem.instantiations(pair));
    Some((DpProof::Instantiation { pair: pair.clone(), instances: new.clone(), next: hole() }, new))
}

fn forward_instantiation(problem: &Problem, pair: &Rule) -> Replacement {
    let usable = || problem.usable_rules_of([(pair, pair.rhs())], &|_, _| true);
    let usable = (!problem.q.terms().is_empty()).then(usable);
    let own = usable.clone().map(Trs::new);
    let rhss = own.as_ref().unwrap_or(&problem.trs).rhss();
    let new = most_general(problem.forward_instantiations(pair, rhss));
    let (pair, instances) = (pair.clone(), new.clone());
    Some((DpProof::ForwardInstantiation { pair, instances, usable, next: hole() }, new))
}

/// A problem, and the steps that have led to it.
struct Transformed {
    problem: Problem,
    steps: Vec<DpProof>,
}

impl Transformed {
    /// Replaces a pair if that changes it and the problem stays small, and gives the new pairs.
    fn replace(
        &mut self,
        pair: &Rule,
        by: fn(&Problem, &Rule) -> Replacement,
    ) -> Option<Vec<Rule>> {
        if pair.rhs().size() > MAX_SIZE || !self.problem.pairs.contains(pair) {
            return None;
        }
        let (step, new) = by(&self.problem, pair)?;
        let room = MAX_PAIRS.saturating_sub(self.problem.pairs.len()).clamp(1, MAX_REPLACEMENTS);
        (new.len() <= room && !new.contains(pair)).then(|| {
            self.problem = self.problem.replacing(pair, &new);
            self.steps.push(step);
            new
        })
    }

    fn rewrite(&mut self, pairs: Vec<Rule>) {
        for mut pair in pairs {
            for _ in 0..MAX_REWRITES {
                let Some(mut new) = self.replace(&pair, rewriting) else { break };
                pair = new.remove(0);
            }
        }
    }
}

/// Narrows, instantiates and forward instantiates each pair once, and rewrites the results.
/// Returns nothing if no pair changes.
pub fn sweep(problem: &Problem, simplifier: Simplifier) -> Option<Partial> {
    let mut proof = Partial::open(problem.clone());
    let mut has_changed = false;
    for transformation in
        [|_: &Problem, _: &Rule| None, narrowing, instantiation, forward_instantiation]
    {
        proof.refine(|problem| {
            let mut state = Transformed { problem: problem.clone(), steps: Vec::new() };
            for pair in &problem.pairs {
                simplifier.budget.check();
                state.replace(pair, transformation);
            }
            state.rewrite(state.problem.pairs.clone());
            has_changed |= !state.steps.is_empty();
            (!state.steps.is_empty()).then(|| simplifier.run(&state.problem).after(state.steps))
        });
    }
    has_changed.then_some(proof)
}
