//! Constraints over bits and natural numbers, solved by CaDiCaL.
//!
//! A [`Circuit`] folds constants and shares equal gates. The solver sees only the gates that a
//! requirement depends on, and only in the direction in which it does, so a bit or number that
//! ends up unused costs little.

mod arithmetic;
mod backend;
mod binary;
mod circuit;
mod gate;
mod number;
mod polynomial;
mod solve;
#[cfg(test)]
mod tests;
mod unary;

pub use circuit::Circuit;
pub use gate::Bit;
pub use number::{Nat, Numerals};
pub use polynomial::Polynomial;
pub use solve::Outcome;

use super::budget::Budget;
use finis_verify::internal::base::limits::metered;

/// Runs `search` on a new circuit. It is abandoned when the budget is spent, when memory runs
/// short, or when encoding has taken `steps` steps of [`finis_verify::limits`],
/// of which a gate takes about twenty.
pub fn attempt<T>(
    budget: &Budget,
    steps: u64,
    search: impl FnOnce(&mut Circuit) -> Option<T>,
) -> Option<T> {
    if budget.is_spent() {
        return None;
    }
    budget.within_memory(|| metered(steps, || search(&mut Circuit::new(budget))).ok().flatten())
}
