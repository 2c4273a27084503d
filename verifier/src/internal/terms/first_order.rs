//! What the prover needs of the first-order terms.

pub use crate::terms::first_order::{
    Cap, Index, Label, Name, OpenRule, Outgoing, Pattern, Problem, Rule, Subst, Symbol, Term, Trs,
};
pub mod strings {
    pub use crate::terms::first_order::strings::{reversed, without_constants};
}
pub mod trs {
    pub use crate::terms::first_order::trs::{
        common, distinct, for_each_position, symbols, without,
    };
}
