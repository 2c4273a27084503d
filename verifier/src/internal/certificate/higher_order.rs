//! What the prover needs of the higher-order certificates.

pub use crate::certificate::higher_order::{counter, finite_model, model, staged, transform};
pub mod syntax {
    pub use crate::certificate::higher_order::syntax::{
        Annotations, Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax, Variable,
    };
}
