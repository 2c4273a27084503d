//! Loops in which a function is called on data that holds it.
//!
//! Let the focus be `Z(D)`, and let the start be `K[D]` with no `Z` outside of the copies of `D`.
//! Then `Z := λx.K[x]` makes the call rebuild the start. Unification finds such a value only symbol
//! by symbol, and so only if it is very small.

use super::bindings::{Bindings, as_meta, formals, is_long};
use super::derivation::Derivation;
use super::unify::unifiers;
use finis_verify::internal::certificate::higher_order::model::Contraction;
use finis_verify::internal::terms::higher_order::{Relation, Term};

/// The instances of `from` in which the call at the focus has become a term that holds the start.
pub fn knots(from: &Derivation, relation: &Relation) -> Vec<Derivation> {
    let Some((function, _)) = as_meta(&from.focus) else { return Vec::new() };
    let mut holders: Vec<&Term> = Vec::new();
    for (term, _) in from.start.subterms().skip(1) {
        if may_be_passed(term, function, relation) && !holders.contains(&term) {
            holders.push(term);
        }
    }
    let mut knots = Vec::new();
    for (operand, _) in from.focus.children() {
        for holder in &holders {
            let mut bindings = Bindings::new(relation);
            make_constant(operand, function, &mut bindings);
            unifiers(&mut bindings, operand, holder, &mut |bindings| {
                knots.extend(tied(&from.instance(bindings), relation));
            });
        }
    }
    knots
}

/// Whether `term` holds the metavariable `function`, and a variable may stand in its place.
fn may_be_passed(term: &Term, function: usize, relation: &Relation) -> bool {
    term.loose_bound() == 0
        && (term.ty().is_sort() || !is_long(relation))
        && term.metas().any(|other| other == function)
}

/// If `operand` is another metavariable, lets it ignore its parameters, so that it can be any term.
fn make_constant(operand: &Term, function: usize, bindings: &mut Bindings) {
    if let Some((index, parameters)) = as_meta(operand)
        && index != function
    {
        bindings.prune(operand, &vec![false; parameters.len()]);
    }
}

/// Gives the function at the focus the start for its body, if its operands cover it there.
fn tied(from: &Derivation, relation: &Relation) -> Option<Derivation> {
    let Derivation { start, focus, .. } = from;
    let (function, parameters) = as_meta(focus)?;
    let operands = [parameters, focus.args()].concat();
    let variables = formals(&operands);
    let mut replacements = Vec::from_iter(operands.iter().zip(&variables));
    replacements.retain(|(operand, _)| may_be_passed(operand, function, relation));
    let body = abstracted(start, &replacements, 0);
    if body.metas().any(|other| other == function) {
        return None;
    }

    let mut bindings = Bindings::new(relation);
    let body = bindings.cast(body, focus.ty())?;
    bindings.define(focus, body);
    let mut derivation = from.instance(&bindings);
    for _ in focus.args() {
        derivation = derivation.step(&[], Contraction::Beta, &derivation.focus.contracted()?);
    }
    Some(derivation)
}

/// `term`, which is below `depth` binders, with a variable for each of some closed subterms.
fn abstracted(term: &Term, replacements: &[(&Term, &Term)], depth: usize) -> Term {
    match replacements.iter().find(|(subterm, _)| *subterm == term) {
        Some((_, variable)) => variable.shifted(depth),
        None => {
            term.map_children(|child, binders| abstracted(child, replacements, depth + binders))
        }
    }
}
