//! The searches on higher-order rules: for a termination proof, and for a loop.

pub mod loops;
pub mod termination;
