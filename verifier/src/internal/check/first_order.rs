//! What the prover needs of the first-order checkers.

pub use crate::check::first_order::{Uncurrier, finite, nontermination, termination};
pub mod order {
    pub use crate::check::first_order::order::{Decrease, Interpretation, Maximum, new};
}
pub mod size_change {
    pub use crate::check::first_order::size_change::terminates;
}
