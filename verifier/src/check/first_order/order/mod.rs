//! Reduction pairs: a weak order that is monotone, and a compatible strict one that is well-founded.
//!
//! An order is built for the symbols of the rules that it will compare, and `compare` tells what
//! holds of all ground instances. Each order extends to any other symbol `c` in such a way that
//! `c(x⃗) > xᵢ` (it is *Cε-compatible*): interpret `c` as 1 plus the sum of its arguments, and give
//! it all its arguments and the least precedence.

mod carrier;
mod filter;
mod interpretation;
mod maximum;
mod path;
mod ranking;

pub use crate::check::decrease::Decrease;
pub use interpretation::Interpretation;
pub use maximum::Maximum;

use crate::certificate::first_order::model::Order;
use crate::failure::first_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Rule, Symbol, Term, trs};
use filter::Filtered;
use rustc_hash::FxHashSet;

/// A reduction pair. Arguments count from 0.
pub trait ReductionPair {
    fn compare(&self, left: &Term, right: &Term) -> Decrease;
    /// False only if changing that argument gives an equivalent term.
    fn regards(&self, symbol: &Symbol, index: usize) -> bool;
    /// Whether a strict decrease in any argument of `symbol` gives a strict decrease.
    fn is_monotone(&self, symbol: &Symbol) -> bool;
    /// Whether some comparison so far may have missed a decrease that another checker can show.
    fn is_in_doubt(&self) -> bool;
}

/// The reduction pair that `order` describes, for comparing the subterms of `rules`.
pub fn new<'a>(
    order: &Order,
    rules: impl IntoIterator<Item = &'a Rule>,
) -> Checked<Box<dyn ReductionPair>> {
    over(order, &trs::symbols(rules.into_iter().flat_map(Rule::sides)))
}

/// The reduction pair that `order` describes, for comparing terms over `signature`.
pub(super) fn over(order: &Order, signature: &[Symbol]) -> Checked<Box<dyn ReductionPair>> {
    let step = Step(order.tag());
    Ok(match order {
        Order::Interpretation { algebra, entries } => {
            Box::new(Interpretation::new(step, algebra, entries, signature)?)
        }
        Order::MaxPolynomial { entries } => {
            Box::new(Interpretation::max_polynomial(step, entries, signature)?)
        }
        Order::Filtered { filter, order } => {
            Box::new(Filtered::new(step, &filter.entries, signature, |kept| over(order, kept))?)
        }
        Order::Path { entries, filter } => {
            Box::new(Filtered::by_status(step, filter, signature, |statuses| {
                ranking::recursive(step, entries, statuses)
            })?)
        }
        Order::KnuthBendix { variable_weight, entries, filter } => {
            Box::new(Filtered::by_status(step, filter, signature, |statuses| {
                ranking::knuth_bendix(step, variable_weight.value(), entries, statuses)
            })?)
        }
        Order::WeightedPath { entries, algebra } => {
            // The empty filter changes no term, but shares equal subterms.
            Box::new(Filtered::new(step, &[], signature, |kept| {
                ranking::weighted(step, entries, over(algebra, kept)?, kept)
            })?)
        }
    })
}

/// An argument `position` of `symbol` that counts from 1, as an index that counts from 0.
pub(super) fn index(step: Step, symbol: &Symbol, position: usize) -> Checked<usize> {
    step.require((1..=symbol.arity()).contains(&position), symbol, Condition::NoSuchPosition)?;
    Ok(position - 1)
}

fn indices(step: Step, symbol: &Symbol, positions: &[usize]) -> Checked<Vec<usize>> {
    positions.iter().map(|&position| index(step, symbol, position)).collect()
}

fn all_indices(symbol: &Symbol) -> Vec<usize> {
    (0..symbol.arity()).collect()
}

/// Whether `indices`, which are arguments of `symbol`, are all of them.
fn is_full(symbol: &Symbol, indices: &[usize]) -> bool {
    FxHashSet::from_iter(indices).len() == symbol.arity()
}
