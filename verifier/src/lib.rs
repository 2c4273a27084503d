//! The trusted part of finis: it reads a rule file and checks a termination certificate for it.
//!
//! [`Problem::read`] reads a rule file in any supported format, and [`verify`] judges a
//! certificate. Nothing here looks for a proof, reads a clock or starts a program. It does search
//! for the joins of critical pairs, which CPF leaves to a checker.
//!
//! Work limits are enforced by unwinding, so a program that uses this crate must not be built
//! with `panic = "abort"`.
//!
//! The hidden module `internal` is shared with the prover of the same version. It is no part of the
//! public interface, and may change in any release.

// Each room imports only from those above it.
mod base;

mod terms;

mod failure;

mod certificate;

mod read;

mod check;

#[warn(missing_docs)]
mod verdict;

#[doc(hidden)]
pub mod internal;

pub use certificate::Answer;
pub use read::{Problem, ReadError};
pub use verdict::{Certified, Rejected, Verdict, verify};
