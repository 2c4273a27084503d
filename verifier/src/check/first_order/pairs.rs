//! The proof rules for dependency pair problems. Each turns an infinite minimal chain of a
//! [`Problem`] into one of the next.

use super::confluence::{require_local_confluence, require_overlay};
use super::goal::Goal;
use super::{from_zero, require_among, require_instance};
use crate::certificate::first_order::model::{Component, Confluence, DpProof, PairStep};
use crate::check::components;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::distinct;
use crate::terms::first_order::{Index, Outgoing, Problem, Rule, Term, Trs, every_position};
use std::sync::Arc;

/// Refuses new `pairs` that are not of the form that [`Problem`] demands.
pub fn require_pair_form(step: Step, problem: &Problem, pairs: &[Rule]) -> Checked {
    let is_rigid = |side: &Term| side.root().is_some_and(|root| !problem.trs.defines(root));
    for pair in pairs {
        if !pair.is_well_formed() || !is_rigid(pair.lhs()) || !is_rigid(pair.rhs()) {
            let what = "a pair with a new variable, or with a variable or defined symbol at a root";
            return Err(unsupported(step, what, pair));
        }
    }
    Ok(())
}

/// Without pairs there is no chain, and without what counts there is none that matters.
pub fn empty(step: Step, problem: &Problem, goal: &Goal) -> Checked {
    let Some(pair) = problem.pairs.first() else { return Ok(()) };
    if let Goal::Widened = goal {
        return Err(unsupported(step, "after these steps, a relative pair", pair));
    }
    for pair in &problem.pairs {
        step.require(!goal.counts(pair), pair, PairRemains)?;
    }
    for rule in problem.rules() {
        step.require(!goal.counts(rule), rule, RuleRemains)?;
    }
    Ok(())
}

/// Pairs, indexed by their left sides.
#[derive(Default)]
struct Targets<'a> {
    lhss: Index,
    pairs: Vec<&'a Rule>,
}

impl<'a> Targets<'a> {
    fn add(&mut self, pair: &'a Rule) {
        self.lhss.insert(pair.lhs());
        self.pairs.push(pair);
    }

    /// One of them that may follow `pair` in a chain of `problem`.
    fn successor(&self, problem: &Problem, pair: &Rule) -> Option<&'a Rule> {
        let edges = Outgoing::new(problem, pair);
        let mut candidates = self.lhss.unifiable(edges.cap()).map(|number| self.pairs[number]);
        candidates.find(|next| edges.is_edge(next))
    }
}

/// The components that have a proof. See [`components::check`], and [`Outgoing`] for the edges.
pub fn graph<'a>(
    step: Step,
    problem: &Problem,
    listed: &'a [Component],
) -> Checked<Vec<(Problem, &'a DpProof)>> {
    let parts = components::check(
        step,
        &problem.pairs,
        listed.iter().map(|component| (&component.pairs[..], component.proof.is_some())),
        Targets::default(),
        Targets::add,
        |targets, pair| targets.successor(problem, pair),
    )?;
    let mut cyclic = Vec::new();
    for (part, component) in parts.into_iter().zip(listed) {
        if let Some(proof) = &component.proof {
            cyclic.push((problem.with_pairs(distinct(part.into_iter().cloned())), proof));
        }
    }
    Ok(cyclic)
}

/// An innermost chain uses only the usable rules (Arts and Giesl, 2000).
pub fn usable_rules(step: Step, problem: &Problem, listed: &[Rule]) -> Checked<Problem> {
    // The variables of a pair stand for normal forms, so no rule applies inside them.
    step.require(problem.is_innermost(), "the problem", NotInnermost)?;
    require_among(step, &problem.usable_rules(&every_position), listed, UsableRuleMissing)?;
    // A listed rule that the problem lacks is left out: it could cost a chain its minimality.
    Ok(problem.with_rules(listed.iter().filter(|rule| problem.trs.contains(rule)).cloned()))
}

/// With fewer terms in Q, each chain is still one. It stays minimal if those remain whose roots are
/// in the pairs or rules: a subterm with any other root stems from a normal form (Thiemann's thesis).
pub fn reduce_q(step: Step, problem: &Problem, kept: &[Term]) -> Checked<Problem> {
    // Whatever was Q-normal stays so.
    for term in kept {
        step.require(!problem.q.is_normal(term), term, StrategyGrows)?;
    }
    // The terms that matter remain. CPF allows a step without this, to chains that are not minimal.
    let q: Index = kept.iter().collect();
    for term in problem.relevant_lhss() {
        if q.is_normal(&term) {
            return Err(unsupported(step, "the loss of minimality", term));
        }
    }
    Ok(Problem { q: Arc::new(q), ..problem.clone() })
}

/// If the rules are locally confluent and do not overlap the pairs, normalising the substitutions
/// of a minimal chain gives an innermost one (Thiemann's thesis).
pub fn switch_innermost(step: Step, problem: &Problem, how: &Confluence) -> Checked<Problem> {
    // Minimality means termination under any strategy, so that normal forms are unique.
    step.require(problem.q.terms().is_empty(), "the problem", HasStrategy)?;
    // A left side with normal forms for its variables is normal. No rule applies at a pair's root.
    require_overlay(step, &problem.trs, &problem.pairs)?;
    require_local_confluence(step, &problem.trs, how)?;
    Ok(problem.innermost())
}

/// See [`Problem::instantiations`].
pub fn instantiation(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    listed: &[Rule],
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    replace(step, problem, pair, &problem.instantiations(pair), listed)
}

/// See [`Problem::forward_instantiations`].
pub fn forward_instantiation(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    listed: &[Rule],
    listed_usable: Option<&[Rule]>,
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    let needed = match listed_usable {
        None => problem.forward_instantiations(pair, problem.trs.rhss()),
        Some(listed_usable) => {
            // Only innermost steps keep to the pair's usable rules.
            step.require(problem.is_innermost(), pair, NotInnermost)?;
            let usable = problem.usable_rules_of([(pair, pair.rhs())], &every_position);
            require_among(step, &usable, listed_usable, UsableRuleMissing)?;
            problem.forward_instantiations(pair, &usable.iter().map(Rule::rhs).collect())
        }
    };
    replace(step, problem, pair, &needed, listed)
}

/// See [`Problem::narrowings`].
pub fn narrowing(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    position: &[usize],
    listed: &[Rule],
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    let outcome = problem.narrowings(pair, &from_zero(position));
    let needed = outcome.map_err(|condition| step.reject(pair, condition))?;
    replace(step, problem, pair, &needed, listed)
}

/// See [`Problem::rewriting`].
pub fn rewriting(
    step: Step,
    problem: &Problem,
    PairStep { pair, position, rule, result }: &PairStep,
    new: &Rule,
    listed_usable: &[Rule],
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    let outcome = problem.rewriting(pair, &from_zero(position), rule);
    let (rhs, usable) = outcome.map_err(|condition| step.reject(pair, condition))?;
    // The certificate tells the truth about the step, and about the rules that were looked at.
    step.require(rhs == *result, pair, NoRewriteStep)?;
    require_among(step, &usable, listed_usable, UsableRuleMissing)?;
    replace(step, problem, pair, &[pair.derive(pair.lhs(), &rhs)], std::slice::from_ref(new))
}

/// Replaces `pair` by the `listed` pairs, where the `needed` ones would do.
fn replace(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    needed: &[Rule],
    listed: &[Rule],
) -> Checked<Problem> {
    // A chain of some pairs is also one of more general pairs.
    let new = Trs::new(listed.iter().cloned());
    for pair in needed {
        require_instance(step, pair, &new, NotListed)?;
    }
    require_pair_form(step, problem, listed)?;
    Ok(problem.replacing(pair, listed))
}
