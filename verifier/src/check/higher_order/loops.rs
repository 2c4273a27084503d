//! Loops, replayed under the problem's own relation.
//!
//! **Theorem.** If `t →+ C[tσ]` on terms with ground types, then `t` starts an infinite rewrite
//! sequence, since each relation is closed under contexts and substitutions. `C` may bind
//! variables of `σ`, and may apply `tσ` to further arguments.
//!
//! Second-order terms and those of an hrs have no free variable of an arrow type. There, one whose
//! inputs are sorts is a metavariable, `t` has a sort, and `σ` substitutes at once. Since a value
//! may drop its arguments, no step and no hole of `C` may lie in a metavariable's arguments; all
//! others survive each such substitution, so every instance of `t` by terms loops.

use crate::certificate::higher_order::model::{Contraction, Disproof, LoopStep};
use crate::certificate::higher_order::syntax::{TermSyntax, Variable};
use crate::failure::loops::Condition;
use crate::failure::{Checked, Step};
use crate::read::higher_order::infer::{Inference, Sorts, is_ground};
use crate::terms::higher_order::normal::{Metas, beta_normal, eta_long, with_arities};
use crate::terms::higher_order::rewrite::{
    match_prefix, replaced_at, rewritten, subterm_at, zip_children,
};
use crate::terms::higher_order::{Head, Relation, System, Term, Type, TypeSubstitution};
use rustc_hash::FxHashMap;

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
    let inner = site(last, position)?;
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
    if matches!(system.relation, Relation::UnionBeta | Relation::Plain) {
        return Ok(terms);
    }
    let (start, mut arities) = (&terms[0], FxHashMap::default());
    let mut is_term =
        start.ty().is_sort() && eta_long(&beta_normal(start), Metas::Expanded) == *start;
    for (term, _) in start.subterms() {
        if let Head::Meta(index, ..) = term.head() {
            is_term &= term.head_type().inputs().all(Type::is_sort);
            arities.insert(*index, term.args().len());
        }
    }
    LOOP.require(is_term, start, Condition::NoTermOfRelation)?;
    let arity = |index| arities.get(&index).copied().unwrap_or(0);
    Ok(terms.iter().map(|term| with_arities(term, &arity)).collect())
}

/// The subterm at a `position` that enters no metavariable's arguments.
fn site<'a>(term: &'a Term, position: &[usize]) -> Checked<&'a Term> {
    let child = |parent: &'a Term, index: &usize| match parent.head() {
        Head::Meta(_, _, substituted) if !substituted.is_empty() => None,
        _ => subterm_at(parent, &[*index]),
    };
    position.iter().try_fold(term, child).ok_or_else(|| LOOP.reject(term, Condition::NoPosition))
}

fn result_of(system: &System, term: &Term, step: &LoopStep) -> Checked<Term> {
    let redex = site(term, &step.position)?;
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
