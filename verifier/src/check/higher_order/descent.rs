//! The two ways in which an argument of a call is smaller than one of a left side.
//!
//! Each, together with rewrite steps, is well founded on computable terms. Their union is not, so
//! one comparison never uses both.

use super::access::Access;
use crate::base::limits::spend;
use crate::certificate::higher_order::model::Descent;
use crate::terms::higher_order::Term;
use crate::terms::higher_order::rewrite::zip_children;
use rustc_hash::FxHashMap;

/// How the arguments of a call compare with those of a left side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Unknown,
    Same,
    Smaller,
}

/// Whether `small` is below `large`, a subterm of a left side. Neither has a loose variable, and
/// every subterm of `small` is in the computable closure.
pub fn is_below(access: &Access, descent: &Descent, large: &Term, small: &Term) -> bool {
    match descent {
        Descent::Stable => large.subterms().skip(1).any(|(term, _)| term == small),
        Descent::Structural => {
            large.ty().is_sort() && small.ty().is_sort() && descends(access, large, small)
        }
    }
}

/// Whether descents `f(…, u, …) ⇛ u s⃗` into accessible arguments lead from `large` to `small`.
fn descends(access: &Access, large: &Term, small: &Term) -> bool {
    let mut pending = vec![large];
    while let Some(term) = pending.pop() {
        for (body, _) in access.accessible_args(term).map(Term::body) {
            if is_descent(body, small) {
                return true;
            }
            pending.extend(body.ty().is_sort().then_some(body));
        }
    }
    false
}

/// Whether `small` is `body` with terms for its loose variables, applied to any further arguments.
pub fn is_descent(body: &Term, small: &Term) -> bool {
    let own = small.args().len().checked_sub(body.ty().arity());
    own.is_some_and(|own| is_instance(body, &small.prefix(own), 0, &mut FxHashMap::default()))
}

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
        return term.ty() == instance.ty()
            && instance.loose_bound() == 0
            && values.entry(index - depth).or_insert(instance.clone()) == instance;
    }
    term.head_type() == instance.head_type()
        && zip_children(term, instance).is_some_and(|mut pairs| {
            pairs.all(|(a, b, binders)| is_instance(a, b, depth + binders, values))
        })
}

/// The multiset extension of `is_below(large, small)`, given the equality `is_same`.
pub fn multiset<T>(
    mut large: Vec<T>,
    mut small: Vec<T>,
    is_same: impl Fn(&T, &T) -> bool,
    mut is_below: impl FnMut(&T, &T) -> bool,
) -> Change {
    spend(large.len() * small.len());
    small.retain(|term| {
        large.iter().position(|other| is_same(other, term)).map(|at| large.remove(at)).is_none()
    });
    if !small.iter().all(|term| large.iter().any(|other| is_below(other, term))) {
        Change::Unknown
    } else if large.is_empty() {
        Change::Same
    } else {
        Change::Smaller
    }
}

/// The arguments of `term` at `indices`.
pub fn project<'a>(term: &'a Term, indices: &[usize]) -> Vec<&'a Term> {
    spend(indices.len());
    indices.iter().map(|&index| &term.args()[index]).collect()
}
