//! Loops. Rewriting is closed under substitutions and contexts, so a sequence `t →⁺ C[tσ]` can be
//! repeated for ever.

use super::from_zero;
use crate::certificate::first_order::model::{
    Binding, Context, RewriteSequence, RewriteStep, Substitution,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Problem, Rule, Subst, Symbol, Term, Trs};
use rustc_hash::FxHashSet;

/// Checks a loop of the rules of `trs`.
pub fn of_rules(
    step: Step,
    trs: &Trs,
    sequence: &RewriteSequence,
    substitution: &Substitution,
    context: &Context,
) -> Checked {
    replay(step, sequence, substitution, context, |given| trs.contains(&given.rule))
}

/// Checks a loop of the pairs and rules of `problem`. One that uses a pair must be a chain, and
/// stay one when it is repeated.
pub fn of_pairs(
    step: Step,
    problem: &Problem,
    sequence: &RewriteSequence,
    substitution: &Substitution,
    context: &Context,
) -> Checked {
    if sequence.steps.iter().any(is_by_pair) {
        // The next round starts at the root again.
        step.require(*context == Context::Hole, "the context", NotAChain)?;
        // Pairs apply at the root, and rules below it.
        for given in &sequence.steps {
            step.require(given.position.is_empty() == is_by_pair(given), &given.rule, NotAChain)?;
        }
    }
    let pairs = FxHashSet::from_iter(&problem.pairs);
    replay(step, sequence, substitution, context, |given| match given.relative {
        Some(_) => problem.trs.contains(&given.rule),
        None => pairs.contains(&given.rule),
    })
}

fn is_by_pair(given: &RewriteStep) -> bool {
    given.relative.is_none()
}

fn replay(
    step: Step,
    RewriteSequence { start, steps }: &RewriteSequence,
    substitution: &Substitution,
    context: &Context,
    is_allowed: impl Fn(&RewriteStep) -> bool,
) -> Checked {
    // The sequence has at least one step.
    step.require(!steps.is_empty(), start, EmptyLoop)?;
    // Each is a step of the problem.
    let mut term = start;
    for given in steps {
        step.require(is_allowed(given), &given.rule, NoSuchRule)?;
        require_step(step, &given.rule, &given.position, term, &given.result)?;
        term = &given.result;
    }
    // It ends in `C[tσ]`.
    let instance = as_subst(step, substitution)?.apply(start);
    step.require(*term == context.filled(instance), term, LoopNotClosed)
}

/// The substitution, if its entries are for distinct variables.
pub fn as_subst(step: Step, substitution: &Substitution) -> Checked<Subst> {
    let mut subst = Subst::default();
    for Binding { variable, image } in &substitution.entries {
        let Some(var) = variable.as_var() else {
            return Err(step.reject(variable, NotAVariable));
        };
        let is_new = subst.0.insert(var, image.clone()).is_none();
        step.require(is_new, variable, DuplicateEntry)?;
    }
    Ok(subst)
}

/// Requires that `rule` rewrites `from` to `to` at `position`, which counts from 1.
pub fn require_step(
    step: Step,
    rule: &Rule,
    position: &[usize],
    from: &Term,
    to: &Term,
) -> Checked {
    let Some((redex, reduct)) = difference(from, to, &from_zero(position)) else {
        return Err(step.reject(rule, NoRewriteStep));
    };
    step.require(rule.has_instance(redex, reduct), rule, NoRewriteStep)
}

/// The subterms of two terms at `position`, if the terms differ nowhere else.
pub fn difference<'a>(
    from: &'a Term,
    to: &'a Term,
    position: &[usize],
) -> Option<(&'a Term, &'a Term)> {
    let old = from.at(position)?;
    let new = to.at(position)?;
    if from.replaced(position, new.clone())? != *to {
        return None;
    }
    Some((old, new))
}

impl Context {
    /// The context with `term` in its hole.
    pub fn filled(&self, term: Term) -> Term {
        let Self::Below { name, before, inner, after } = self else { return term };
        let args = [&before[..], &[inner.filled(term)], after].concat();
        Term::app(Symbol::new(name.clone(), args.len()), args)
    }
}
