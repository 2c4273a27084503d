//! The trusted part of finis: it reads a rule file and checks a termination certificate for it.
//!
//! [`Problem::read`] reads a rule file in any supported format, and [`verify`] judges a
//! certificate. Nothing here searches for a proof, reads a clock or starts a program.
//!
//! Work limits are enforced by unwinding, so a program that uses this crate must not be built
//! with `panic = "abort"`.
//!
//! The hidden modules are shared with the prover of the same version. They are no part of the
//! public interface, and may change in any release.

#![warn(missing_docs)]

pub use problem::{Problem, ReadError};
pub use verdict::{Answer, Certified, Rejected, Verdict, verify};

#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod components;
#[doc(hidden)]
pub mod failure;
#[doc(hidden)]
pub mod fo;
#[doc(hidden)]
pub mod ho;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod polynomial;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod tree;
#[doc(hidden)]
pub mod verdict;

/// Makes `Debug` show what `Display` does.
macro_rules! debug_as_display {
    ($($type:ty),*) => {$(
        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}
pub(crate) use debug_as_display;
