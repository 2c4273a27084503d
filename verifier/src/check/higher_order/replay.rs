//! Rewrite steps between terms with metavariables and type variables.
//!
//! **Theorem.** Steps that instantiate neither, and lie outside the arguments of metavariables,
//! are steps of every instance of the terms.

use crate::certificate::higher_order::transform::RewriteStep;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::rewrite::{replaced_at, rewritten, subterm_at};
use crate::terms::higher_order::{Head, System, Term};

/// Requires that one or more `steps` of `system` lead from `start` to `end`, types included.
pub fn require_steps(
    step: Step,
    system: &System,
    start: &Term,
    steps: &[RewriteStep],
    end: &Term,
) -> Checked {
    step.require(!steps.is_empty(), start, Condition::NoStep)?;
    let mut term = start.clone();
    for given in steps {
        term = result_of(step, system, &term, given)?;
    }
    step.require(term == *end, &term, Condition::OtherEnd)
}

pub fn result_of(step: Step, system: &System, term: &Term, given: &RewriteStep) -> Checked<Term> {
    let redex = outer_subterm(term, &given.position)
        .ok_or_else(|| step.reject(term, Condition::NoPosition))?;
    let rule =
        system.rule(given.rule).ok_or_else(|| step.reject(given.rule, Condition::NoSuchRule))?;
    // A type variable of the right side alone would be taken for one of the term's.
    step.require(rule.branches_finitely(), rule, Condition::InfiniteBranching)?;
    let contractum = rewritten(&rule.lhs, &rule.rhs, redex)
        .ok_or_else(|| step.reject(redex, Condition::NoRedex))?;
    Ok(replaced_at(term, &given.position, &contractum))
}

/// The subterm at `position`, unless that enters a metavariable, whose value may drop it.
fn outer_subterm<'a>(mut term: &'a Term, position: &[usize]) -> Option<&'a Term> {
    for &index in position {
        if matches!(term.head(), Head::Meta(..)) {
            return None;
        }
        term = subterm_at(term, &[index])?;
    }
    Some(term)
}
