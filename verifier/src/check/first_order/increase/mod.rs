//! Bounded increase (Giesl, Thiemann, Swiderski and Schneider-Kamp, *Proving Termination by Bounded
//! Increase*, CADE 2007).
//!
//! Let the terms of an innermost chain have integer values that no step increases. If the *strict*
//! pairs decrease the value, and the *bound* pairs apply only at or above a constant, then not both
//! kinds occur infinitely often. A pair need do so only where some pairs come before it and some
//! after it; this is a conditional constraint, which is [simplified](simplify) to inequalities.

mod formula;
pub mod simplify;
mod values;

pub use values::{Direction, Values};

use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::constraints::{
    ConditionalProof, Constraint, Relation, SequenceProof,
};
use crate::certificate::first_order::model::Order;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Name, OpenRule, Outgoing, Problem, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// What a pair must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Weak,
    Strict,
    Bound,
}

/// Checks that no minimal chain has both `strict` and `bound` pairs infinitely often.
pub fn check(
    step: Step,
    problem: &Problem,
    order: &Order,
    strict: &[Rule],
    bound: &[Rule],
    proof: &ConditionalProof,
) -> Checked {
    // The variables of a pair stand for normal forms.
    step.require(problem.is_innermost(), "the problem", NotInnermost)?;
    let values = Values::new(step, order)?;
    // The steps between two pairs do not increase the value.
    values.require_rules_oriented(problem)?;

    // Wherever a pair stands in a chain, a constraint says what it must do.
    let strict = FxHashSet::from_iter(strict);
    let bound = FxHashSet::from_iter(bound);
    let stated = Stated::new(step, proof)?;
    for sequence in sequences(problem, proof.before + 1 + proof.after) {
        let pair = &sequence[proof.before];
        let decrease = if strict.contains(pair) { Demand::Strict } else { Demand::Weak };
        step.require(stated.covers(&sequence, decrease), listed(&sequence), NoConstraint)?;
        if bound.contains(pair) {
            step.require(stated.covers(&sequence, Demand::Bound), listed(&sequence), NoConstraint)?;
        }
    }

    // The constraints hold.
    for SequenceProof { constraint, proof, .. } in &proof.conditions {
        for inequality in simplify::final_constraints(&problem.trs, constraint, proof)? {
            values.require_valid(inequality)?;
        }
    }
    Ok(())
}

/// The sequences of `length` pairs that may be part of a chain.
pub fn sequences(problem: &Problem, length: usize) -> Vec<Vec<Rule>> {
    let mut successors = FxHashMap::<&Rule, Vec<&Rule>>::default();
    let mut found: Vec<Vec<&Rule>> = problem.pairs.iter().map(|pair| vec![pair]).collect();
    while found.first().is_some_and(|sequence| sequence.len() < length) {
        for sequence in std::mem::take(&mut found) {
            let last = sequence[sequence.len() - 1];
            let following = successors.entry(last).or_insert_with(|| {
                let edges = Outgoing::new(problem, last);
                problem.pairs.iter().filter(|next| edges.connects(next)).collect()
            });
            for next in following {
                spend(NODE_COST * sequence.len());
                found.push([&sequence[..], &[*next]].concat());
            }
        }
    }
    found.into_iter().map(|sequence| sequence.into_iter().cloned().collect()).collect()
}

/// If each of `pairs` leads to the next, then the one after the first `before` meets `demand`.
pub fn initial(pairs: &[OpenRule], before: usize, demand: Demand, constant: &Name) -> Constraint {
    let link = |two: &[OpenRule]| Constraint::rewrites(two[0].rhs.clone(), two[1].lhs.clone());
    let OpenRule { lhs, rhs } = pairs[before].clone();
    let conclusion = match demand {
        Demand::Weak => Constraint::atom(lhs, Relation::Weak, rhs),
        Demand::Strict => Constraint::atom(lhs, Relation::Strict, rhs),
        Demand::Bound => {
            Constraint::atom(lhs, Relation::Weak, Term::flat(Symbol::new(constant.clone(), 0)))
        }
    };
    Constraint::implication(pairs.windows(2).map(link).collect(), conclusion)
}

/// The constraints of a certificate, by their sequences.
struct Stated<'a> {
    proof: &'a ConditionalProof,
    by_sequence: FxHashMap<Vec<Rule>, Vec<&'a SequenceProof>>,
}

impl<'a> Stated<'a> {
    fn new(step: Step, proof: &'a ConditionalProof) -> Checked<Self> {
        let mut by_sequence = FxHashMap::<Vec<Rule>, Vec<_>>::default();
        for condition in &proof.conditions {
            // Each pair of a chain has a substitution of its own.
            let mut used = FxHashSet::default();
            for pair in &condition.pairs {
                step.require(pair.vars().all(|var| !used.contains(&var)), pair, VariableNotFresh)?;
                used.extend(pair.vars());
            }
            let sequence = condition.pairs.iter().map(OpenRule::closed).collect();
            by_sequence.entry(sequence).or_default().push(condition);
        }
        Ok(Self { proof, by_sequence })
    }

    /// Whether some constraint implies the initial one for `sequence` and `demand`.
    fn covers(&self, sequence: &[Rule], demand: Demand) -> bool {
        let ConditionalProof { constant, before, .. } = self.proof;
        let mut candidates = self.by_sequence.get(sequence).into_iter().flatten();
        candidates.any(|SequenceProof { constraint, pairs, .. }| {
            constraint.implies(&initial(pairs, *before, demand, constant))
        })
    }
}

fn listed(sequence: &[Rule]) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        for (index, pair) in sequence.iter().enumerate() {
            write!(f, "{}{pair}", if index == 0 { "" } else { "; " })?;
        }
        Ok(())
    })
}
