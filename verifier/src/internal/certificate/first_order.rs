//! What the prover needs of the first-order certificates.

pub use crate::certificate::first_order::{
    algebras, automata, constraints, model, patterns, words,
};
