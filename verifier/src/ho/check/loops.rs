//! Loops, replayed under the problem's own relation.
//!
//! **Theorem.** If `t →+ C[tσ]` on terms with ground types, then `t` starts an infinite rewrite
//! sequence, since each relation is closed under contexts and substitutions. `C` may bind
//! variables of `σ`, and may apply `tσ` to further arguments. An hrs is closed only under
//! substitutions that keep terms normal, so there `t` and its free variables must have sorts.

use crate::failure::{Checked, Step};
use crate::ho::infer::{Inference, Sorts, is_ground};
use crate::ho::model::{Contraction, Disproof, LoopStep};
use crate::ho::normal::{Metas, beta_normal, eta_long};
use crate::ho::rewrite::{match_prefix, replaced_at, rewritten, subterm_at, zip_children};
use crate::ho::syntax::{TermSyntax, Variable};
use crate::ho::{Condition, Head, Relation, System, Term, TypeSubstitution};

const LOOP: Step = Step("loop");

/// Checks that `proof` shows an infinite rewrite sequence, and returns its terms.
pub fn check(system: &System, sorts: &mut Sorts, proof: &Disproof) -> Checked<Vec<Term>> {
    let Disproof::Loop { variables, start, steps, position } = proof;
    let written = [start].into_iter().chain(steps.iter().map(|step| &step.result));
    let terms = typed(system, sorts, variables, written)?;
    LOOP.require(!steps.is_empty(), &terms[0], Condition::NoStep)?;
    for (step, pair) in steps.iter().zip(terms.windows(2)) {
        let result = result_of(system, &pair[0], step)?;
        let is_result = is_type_instance(&result, &pair[1], &mut TypeSubstitution::default());
        LOOP.require(is_result, &pair[1], Condition::WrongResult)?;
    }
    let (start, last) = (&terms[0], &terms[steps.len()]);
    let inner =
        subterm_at(last, position).ok_or_else(|| LOOP.reject(last, Condition::NoPosition))?;
    LOOP.require(match_prefix(start, inner).is_some(), inner, Condition::LoopNotClosed)?;
    Ok(terms)
}

/// The terms of the loop, each well-formed under the relation and with ground types.
fn typed<'a>(
    system: &System,
    sorts: &mut Sorts,
    variables: &[Variable],
    written: impl Iterator<Item = &'a TermSyntax>,
) -> Checked<Vec<Term>> {
    let ill_typed = |fault: crate::read::Fault| LOOP.reject(fault.message, Condition::IllTyped);
    let mut inference = Inference::new(&system.relation, &system.signature, sorts);
    inference.annotated = true;
    inference.declare(variables).map_err(ill_typed)?;
    let mut terms = Vec::new();
    for syntax in written {
        let term = inference.term(syntax, None).map_err(ill_typed)?;
        let [term] = inference.solve([term]);
        LOOP.require(is_ground(&term), &term, Condition::NotGround)?;
        terms.push(term);
    }
    let start = &terms[0];
    let on_sorts = start.ty().is_sort()
        && (start.subterms())
            .all(|(term, _)| !matches!(term.head(), Head::Meta(..)) || term.head_type().is_sort());
    let is_term = match system.relation {
        Relation::SecondOrder => on_sorts,
        Relation::Hrs => on_sorts && eta_long(&beta_normal(start), Metas::Expanded) == *start,
        Relation::UnionBeta | Relation::Plain => true,
    };
    LOOP.require(is_term, start, Condition::NoTermOfRelation)?;
    Ok(terms)
}

fn result_of(system: &System, term: &Term, step: &LoopStep) -> Checked<Term> {
    let redex = subterm_at(term, &step.position);
    let redex = redex.ok_or_else(|| LOOP.reject(term, Condition::NoPosition))?;
    // Second-order terms and those of an hrs hold no β-redex.
    let contractum = match step.by {
        Contraction::Beta => redex.contracted(),
        Contraction::Rule { number } => {
            let rule = system.rule(number);
            let rule = rule.ok_or_else(|| LOOP.reject(number, Condition::NoSuchRule))?;
            rewritten(&rule.lhs, &rule.rhs, redex)
        }
    };
    let contractum = contractum.ok_or_else(|| LOOP.reject(redex, Condition::NoRedex))?;
    Ok(match system.relation {
        Relation::Hrs => replaced_at(term, &step.position, &beta_normal(&contractum)),
        _ => replaced_at(term, &step.position, &contractum),
    })
}

/// Whether `instance` is `term` with sorts for its type variables.
fn is_type_instance(term: &Term, instance: &Term, types: &mut TypeSubstitution) -> bool {
    term.head_type().matches(instance.head_type(), types)
        && zip_children(term, instance)
            .is_some_and(|mut pairs| pairs.all(|(a, b, _)| is_type_instance(a, b, types)))
}
