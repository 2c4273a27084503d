//! The two ways in which an argument of a call is smaller than one of a left side.
//!
//! Each, together with rewrite steps, is well founded on computable terms. Their union is not, so
//! one comparison never uses both.

use super::access::Access;
use crate::base::limits::spend;
use crate::certificate::higher_order::model::Descent;
use crate::check::decrease::Decrease;
use crate::terms::higher_order::Term;
use crate::terms::higher_order::rewrite::all_child_pairs;
use rustc_hash::FxHashMap;

/// Whether `small` is below `large`, a subterm of a left side. Neither has a loose variable, and
/// every subterm of `small` is in the computable closure.
pub fn is_below(access: &Access, descent: &Descent, large: &Term, small: &Term) -> bool {
    match descent {
        // `small` is closed, so a subterm that equals it has no variable that `large` binds.
        Descent::Stable => large.subterms().skip(1).any(|(term, _)| term == small),
        // Descents are defined between terms of sorts.
        Descent::Structural => {
            large.ty().is_sort() && small.ty().is_sort() && descends(access, large, small)
        }
    }
}

/// Whether descents `f(…, u, …) ⇛ u s⃗` into accessible arguments lead from `large` to `small`.
fn descends(access: &Access, large: &Term, small: &Term) -> bool {
    let mut pending = vec![large];
    while let Some(term) = pending.pop() {
        for arg in access.accessible_args(term) {
            // The variables of the binders stay loose: they stand for the `s⃗`.
            let (body, _) = arg.body();
            if is_descent(body, small) {
                return true;
            }
            if body.ty().is_sort() {
                pending.push(body);
            }
        }
    }
    false
}

/// Whether `small` is `body` with terms for its loose variables, applied to any further arguments.
///
/// A descent needs computable terms for these variables. Each is a subterm of `small`, and so
/// computable, unless `body` is itself a variable of an arrow type. That gets a prefix of `small`,
/// which need not be computable; but the constant function `λy⃗.small` is, and serves as well.
pub fn is_descent(body: &Term, small: &Term) -> bool {
    let Some(own) = small.args().len().checked_sub(body.ty().arity()) else {
        return false;
    };
    is_instance(body, &small.prefix(own), 0, &mut FxHashMap::default())
}

/// Whether `instance` is `term` with closed `values` for the variables that are bound outside the
/// innermost `depth` binders. It adds the values that it finds.
fn is_instance(
    term: &Term,
    instance: &Term,
    depth: usize,
    values: &mut FxHashMap<usize, Term>,
) -> bool {
    if term.loose_bound() <= depth {
        return term == instance;
    }
    if let Some(index) = term.as_bound() {
        if term.ty() != instance.ty() {
            return false;
        }
        // The value comes from outside, so it cannot use a binder on the way.
        if instance.loose_bound() != 0 {
            return false;
        }
        // All occurrences of the variable get the same value.
        let value = values.entry(index - depth).or_insert(instance.clone());
        return value == instance;
    }
    term.head_type() == instance.head_type()
        && all_child_pairs(term, instance, |child, other, binders| {
            is_instance(child, other, depth + binders, values)
        })
}

/// Compares two multisets of arguments, all by the same kind of `descent`.
pub fn compare_multisets(
    access: &Access,
    descent: &Descent,
    large: Vec<&Term>,
    small: Vec<&Term>,
) -> Decrease {
    multiset(large, small, PartialEq::eq, |large, small| is_below(access, descent, large, small))
}

/// The multiset extension of `is_below(large, small)`, given the equality `is_same`.
pub fn multiset<T>(
    mut large: Vec<T>,
    small: Vec<T>,
    is_same: impl Fn(&T, &T) -> bool,
    mut is_below: impl FnMut(&T, &T) -> bool,
) -> Decrease {
    spend(large.len() * small.len());

    // Equal elements cancel, one against one.
    let mut added = Vec::new();
    for element in small {
        if let Some(index) = large.iter().position(|other| is_same(other, &element)) {
            large.remove(index);
        } else {
            added.push(element);
        }
    }

    // Each element that has come is below one that has gone.
    for element in &added {
        if !large.iter().any(|gone| is_below(gone, element)) {
            return Decrease::None;
        }
    }
    if large.is_empty() { Decrease::Weak } else { Decrease::Strict }
}

/// The arguments of `term` at `indices`.
pub fn project<'a>(term: &'a Term, indices: &[usize]) -> Vec<&'a Term> {
    spend(indices.len());
    indices.iter().map(|&index| &term.args()[index]).collect()
}
