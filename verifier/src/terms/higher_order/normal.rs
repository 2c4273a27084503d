//! β-normal and η-long forms.

use super::{Head, Hint, Term};
use crate::base::limits::descend;

/// The β-normal form.
pub fn beta_normal(term: &Term) -> Term {
    fn normal(term: &Term, depth: usize) -> Term {
        descend(depth);
        let mut term = term.clone();
        while let Some(next) = term.contracted() {
            term = next;
        }
        term.map_children(|child, _| normal(child, depth + 1))
    }
    normal(term, 0)
}

/// What an η-expansion does to a metavariable of arrow type that is not applied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Metas {
    /// It stays, so that a pattern stays one: this is the restricted η-expansion.
    Kept,
    Expanded,
}

/// The η-long form: every subterm of arrow type is an abstraction or is applied, but for bound
/// variables that a metavariable substitutes. No β-step is made.
pub fn eta_long(term: &Term, metas: Metas) -> Term {
    // What a metavariable substitutes comes first among its children.
    let mut substituted = match term.head() {
        Head::Meta(_, _, inner) => inner.len(),
        _ => 0,
    };
    let long = term.map_children(|child, _| {
        let stays = substituted > 0 && child.as_bound().is_some();
        substituted = substituted.saturating_sub(1);
        if stays { child.clone() } else { eta_long(child, metas) }
    });
    // An abstraction is long once its body is.
    if term.as_lambda().is_some() {
        return long;
    }
    if matches!(term.head(), Head::Meta(..)) && term.args().is_empty() && metas == Metas::Kept {
        return long;
    }
    abstracted(&long, term.ty().arity(), |variable| eta_long(&variable, metas))
}

/// `λx1…xn. term y1 … yn` for `n = count`, where `yi` is the `argument` made of `xi`.
pub fn abstracted(term: &Term, count: usize, mut argument: impl FnMut(Term) -> Term) -> Term {
    if count == 0 {
        return term.clone();
    }
    let hint = Hint("x".into());
    let inputs: Vec<_> = term.ty().inputs().take(count).cloned().collect();
    let function = term.shifted(count);
    let mut args = Vec::with_capacity(count);
    // The last binder is the innermost, and has the index 0.
    for (index, ty) in (0..count).rev().zip(&inputs) {
        args.push(argument(Term::bound(index, hint.clone(), ty.clone())));
    }
    let mut result = function.applied(args);
    for ty in inputs.into_iter().rev() {
        result = Term::lambda(hint.clone(), ty, result);
    }
    result
}

/// The bound variable of which `term` is the η-long form, if there is one.
pub fn eta_contracted_variable(term: &Term) -> Option<Term> {
    let (body, binders) = term.body();
    let Head::Bound(index, hint) = body.head() else {
        return None;
    };
    let variable = Term::bound(index.checked_sub(binders)?, hint.clone(), term.ty().clone());
    (eta_long(&variable, Metas::Expanded) == *term).then_some(variable)
}

/// Makes the first `arity(M)` arguments of each `M` that substitutes none yet arguments that it
/// substitutes at once. An `M` that has fewer is η-expanded until it has enough.
pub fn with_arities(term: &Term, arity: &impl Fn(usize) -> usize) -> Term {
    let term = term.map_children(|child, _| with_arities(child, arity));
    let Head::Meta(index, hint, inner) = term.head() else {
        return term;
    };
    let count = if inner.is_empty() { arity(*index) } else { 0 };
    match term.args().split_at_checked(count) {
        Some(([], _)) => term,
        Some((first, rest)) => {
            let head = Head::Meta(*index, hint.clone(), first.to_vec());
            Term::new(head, term.prefix(count).ty().clone(), rest.to_vec())
        }
        None => {
            let expanded = abstracted(&term, count - term.args().len(), |variable| variable);
            with_arities(&expanded, arity)
        }
    }
}
