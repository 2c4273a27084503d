//! A termination prover for rewrite rules with binders.

pub mod budget;
pub mod explain;
pub mod fo;
pub mod ho_loops;
pub mod methods;
pub mod sat;
pub mod strategy;

#[doc(hidden)]
pub mod cli;
mod maybe;
mod prove;

pub use finis_verify::{Answer, Certified, Problem, ReadError, Rejected, Verdict, verify};
pub use maybe::Maybe;
pub use prove::{Bug, Encoding, Options, Outcome, Proof, prove};
