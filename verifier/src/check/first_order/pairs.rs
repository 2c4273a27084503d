//! The proof rules for dependency pair problems. Each turns an infinite minimal chain of a
//! [`Problem`] into one of the next.

use super::{
    from_zero, removal, require_all, require_among, require_local_confluence, require_overlay,
};
use crate::certificate::first_order::model::{Component, Confluence, DpProof, PairStep};
use crate::check::components;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::distinct;
use crate::terms::first_order::{Index, Outgoing, Problem, Rule, Term, Trs};
use std::sync::Arc;

/// Checks that `proof` shows `problem` to be finite.
pub fn finite(mut problem: Problem, mut proof: &DpProof) -> Checked {
    loop {
        let (step, old) = (Step(proof.tag()), &problem);
        let (new, next) = match proof {
            DpProof::Empty => {
                return require_all(step, &old.pairs, |_| false, PairRemains);
            }
            DpProof::Graph { components } => return graph(step, old, components),
            DpProof::SizeChange { measure, graphs } => {
                return removal::size_change(step, old, measure, graphs);
            }
            DpProof::ReductionPair { order, removed, next } => {
                (removal::pairs(step, old, order, removed, None), next)
            }
            DpProof::ReductionPairUsable { order, removed, usable, next } => {
                (removal::pairs(step, old, order, removed, Some(usable)), next)
            }
            DpProof::Monotone { order, removed, removed_rules, next } => {
                (removal::pairs_and_rules(step, old, order, [removed, removed_rules], None), next)
            }
            DpProof::MonotoneUsable { order, removed, removed_rules, usable, next } => {
                let removed = [&removed[..], removed_rules];
                (removal::pairs_and_rules(step, old, order, removed, Some(usable)), next)
            }
            DpProof::Subterm { projection, removed, next } => {
                (removal::subterms(step, old, projection, removed), next)
            }
            DpProof::UsableRules { usable, next } => (usable_rules(step, old, usable), next),
            DpProof::InnermostLhssRemoval { kept, next } => (reduce_q(step, old, kept), next),
            DpProof::SwitchInnermost { confluence, next } => {
                (switch_innermost(step, old, confluence), next)
            }
            DpProof::Rewriting { step: given, result, usable, next } => {
                (rewriting(step, old, given, result, usable), next)
            }
            DpProof::Instantiation { pair, instances, next } => {
                (replace(step, old, pair, instances, || Ok(old.instantiations(pair))), next)
            }
            DpProof::ForwardInstantiation { pair, instances, usable, next } => {
                let needed = || forward_instantiations(step, old, pair, usable.as_deref());
                (replace(step, old, pair, instances, needed), next)
            }
            DpProof::Narrowing { pair, position, narrowings, next } => {
                let needed = || old.narrowings(pair, &from_zero(position));
                let needed = || needed().map_err(|condition| step.reject(pair, condition));
                (replace(step, old, pair, narrowings, needed), next)
            }
        };
        (problem, proof) = (new?, next);
    }
}

/// Refuses new `pairs` that are not of the form that [`Problem`] demands.
pub fn require_pair_form(step: Step, problem: &Problem, pairs: &[Rule]) -> Checked {
    let is_rigid = |side: &Term| side.root().is_some_and(|root| !problem.trs.defines(root));
    let odd = pairs.iter().find(|it| !it.is_well_formed() || !it.sides().into_iter().all(is_rigid));
    let what = "a pair with a new variable, or with a variable or defined symbol at a root";
    odd.map_or(Ok(()), |pair| Err(unsupported(step, what, pair)))
}

/// See [`components::check`], and [`Outgoing`] for the edges.
fn graph<'a>(step: Step, problem: &Problem, listed: &'a [Component]) -> Checked {
    let add = |(lhss, pairs): &mut (Index, Vec<&'a Rule>), pair: &'a Rule| {
        lhss.insert(pair.lhs());
        pairs.push(pair);
    };
    let successor = |(lhss, pairs): &(Index, Vec<&'a Rule>), pair: &'a Rule| {
        let edges = Outgoing::new(problem, pair);
        lhss.unifiable(edges.cap()).map(|at| pairs[at]).find(|next| edges.is_edge(next))
    };
    let flagged = listed.iter().map(|it| (&it.pairs[..], it.proof.is_some()));
    let parts =
        components::check(step, &problem.pairs, flagged, Default::default(), add, successor)?;
    for (part, component) in parts.into_iter().zip(listed) {
        if let Some(proof) = &component.proof {
            finite(problem.with_pairs(distinct(part.into_iter().cloned())), proof)?;
        }
    }
    Ok(())
}

/// An innermost chain uses only the usable rules (Arts and Giesl, 2000).
fn usable_rules(step: Step, problem: &Problem, listed: &[Rule]) -> Checked<Problem> {
    step.require(problem.is_innermost(), "the problem", NotInnermost)?;
    require_among(step, &problem.usable_rules(&|_, _| true), listed, UsableRuleMissing)?;
    Ok(problem.with_rules(listed.iter().filter(|rule| problem.trs.contains(rule)).cloned()))
}

/// With fewer terms in Q, each chain is still one. It stays minimal if those remain whose roots are
/// in the pairs or rules: a subterm with any other root stems from a normal form (Thiemann's thesis).
fn reduce_q(step: Step, problem: &Problem, kept: &[Term]) -> Checked<Problem> {
    for term in kept {
        step.require(!problem.q.is_normal(term), term, StrategyGrows)?;
    }
    let q: Index = kept.iter().collect();
    if let Some(term) = problem.relevant_lhss().iter().find(|term| q.is_normal(term)) {
        return Err(unsupported(step, "the loss of minimality", term));
    }
    Ok(Problem { q: Arc::new(q), ..problem.clone() })
}

/// If the rules are locally confluent and do not overlap the pairs, normalising the substitutions
/// of a minimal chain gives an innermost one (Thiemann's thesis).
fn switch_innermost(step: Step, problem: &Problem, how: &Confluence) -> Checked<Problem> {
    step.require(problem.q.terms().is_empty(), "the problem", HasStrategy)?;
    require_overlay(step, &problem.trs, &problem.pairs)?;
    require_local_confluence(step, &problem.trs, how)?;
    Ok(problem.innermost())
}

/// Replaces `pair` by the `listed` pairs, of which the `needed` ones must be instances.
fn replace(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    listed: &[Rule],
    needed: impl FnOnce() -> Checked<Vec<Rule>>,
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    let new = Trs::new(listed.iter().cloned());
    require_all(step, needed()?, |it| new.has_instance(it.lhs(), it.rhs()), NotListed)?;
    require_pair_form(step, problem, listed)?;
    Ok(problem.replacing(pair, listed))
}

/// See [`Problem::forward_instantiations`]. Innermost steps use only the pair's usable rules.
fn forward_instantiations(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    listed: Option<&[Rule]>,
) -> Checked<Vec<Rule>> {
    let Some(listed) = listed else {
        return Ok(problem.forward_instantiations(pair, problem.trs.rhss()));
    };
    step.require(problem.is_innermost(), pair, NotInnermost)?;
    let usable = problem.usable_rules_of([(pair, pair.rhs())], &|_, _| true);
    require_among(step, &usable, listed, UsableRuleMissing)?;
    Ok(problem.forward_instantiations(pair, &usable.iter().map(Rule::rhs).collect()))
}

/// See [`Problem::rewriting`].
fn rewriting(
    step: Step,
    problem: &Problem,
    PairStep { pair, position, rule, result }: &PairStep,
    new: &Rule,
    listed: &[Rule],
) -> Checked<Problem> {
    replace(step, problem, pair, std::slice::from_ref(new), || {
        let outcome = problem.rewriting(pair, &from_zero(position), rule);
        let (rhs, usable) = outcome.map_err(|condition| step.reject(pair, condition))?;
        step.require(rhs == *result, pair, NoRewriteStep)?;
        require_among(step, &usable, listed, UsableRuleMissing)?;
        Ok(vec![pair.derive(pair.lhs(), &rhs)])
    })
}
