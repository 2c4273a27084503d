//! A termination prover for rewrite rules with binders, with a certificate for every answer.
//!
//! [`Problem::read`] reads a rule file, [`prove`] searches for a proof, [`verify`] checks a
//! certificate, and [`explain`] makes it readable. The search is not trusted: an answer is given
//! only after the verifier, the crate `finis-verify`, has accepted its certificate.
//!
//! ```
//! use finis::{Answer, Options, Outcome, Problem, Verdict};
//!
//! let text = "
//!     signature
//!       lam : (L(a) -> L(b)) -> L(Arr(a,b))
//!       app : L(Arr(a,b)), L(a) -> L(b)
//!     rules
//!       (beta) app(lam(x.M[x]), N) => M[N]";
//! let problem = Problem::parse("lambda.rules", text.as_bytes())?;
//! let Outcome::Proved(proof) = finis::prove(&problem, &Options::default())? else { panic!() };
//! assert_eq!(proof.answer, Answer::Yes);
//!
//! let certificate = proof.certificate.as_bytes();
//! assert!(matches!(finis::verify(certificate, Some(&problem)), Verdict::Certified(_)));
//! assert!(finis::explain(certificate, Some(&problem))?.words().contains("beta"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Limits on work are enforced by unwinding, so a program that uses this crate must not be built
//! with `panic = "abort"`.

#![warn(missing_docs)]

// Each room imports only from those above it.
mod memory;
mod process;

mod search;

mod prove;

mod explain;

mod tools;

#[doc(hidden)]
pub mod cli;

pub use explain::{Explanation, NotCertified, explain};
pub use finis_verify::{Answer, Certified, Problem, ReadError, Rejected, Verdict, verify};
pub use prove::maybe::Maybe;
pub use prove::{Bug, Encoding, Options, Outcome, Proof, prove};
pub use search::methods::{Methods, UnknownMethod};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
