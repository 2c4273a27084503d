//! A termination prover for rewrite rules with binders.

pub mod budget;
pub mod explain;
mod first_order;
pub mod fo;
mod ho;
pub mod ho_loops;
pub mod methods;
pub mod sat;
pub mod strategy;

mod archive;
mod bench;
mod child;
#[doc(hidden)]
pub mod cli;
mod convert;
mod explanation;
mod lift;
mod maybe;
mod outside;
mod prove;

pub use explanation::{Explanation, NotCertified, explain};
pub use finis_verify::{Answer, Certified, Problem, ReadError, Rejected, Verdict, verify};
pub use maybe::Maybe;
pub use methods::{Methods, UnknownMethod};
pub use prove::{Bug, Encoding, Options, Outcome, Proof, prove};
