//! A checked certificate, told to a person.
//!
//! All that is said comes from the certificate, or is derived from it by the verifier's own
//! functions. [`first_order`] and [`higher_order`] write a [`document::Document`], which [`text`] or [`page`]
//! lays out.

mod document;
mod figure;
mod first_order;
mod higher_order;
mod label;
mod markup;
mod narration;
mod operators;
mod page;
mod simplify;
mod steps;
#[cfg(test)]
mod tests;
mod text;

pub use narration::words;
pub use page::STYLE as PAGE_STYLE;

use finis_verify::internal::base::limits::{Deep, guarded, on_deep_stack};
use finis_verify::internal::certificate::Certificate;
use finis_verify::internal::check;
use finis_verify::internal::failure::Checked;
use finis_verify::internal::terms::System;
use finis_verify::{Certified, Problem, Verdict, verify};
use narration::html;
use std::fmt;

/// A proof that the verifier has accepted.
pub struct Explanation {
    certified: Certified,
    content: Deep<(Certificate, System)>,
}

/// A certificate is not explained, since the verifier does not accept it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{verdict}")]
#[non_exhaustive]
pub struct NotCertified {
    /// What the verifier says of it.
    pub verdict: Verdict,
}

/// Checks a `certificate` as [`verify`] does, and makes its proof readable.
///
/// ```
/// use finis::{Options, Outcome, Problem, explain, prove};
///
/// let problem = Problem::parse("half.trs", b"(VAR x) (RULES half(s(s(x))) -> s(half(x)))")?;
/// let Outcome::Proved(proof) = prove(&problem, &Options::default())? else { panic!() };
/// let explanation = explain(proof.certificate.as_bytes(), Some(&problem))?;
/// assert!(explanation.words().contains("half"));
/// assert!(explanation.html(problem.name()).contains("half.trs"));
/// assert!(explain(b"<certificationProblem/>", None).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn explain(certificate: &[u8], problem: Option<&Problem>) -> Result<Explanation, NotCertified> {
    let certified = match verify(certificate, problem) {
        Verdict::Certified(certified) => certified,
        verdict => return Err(NotCertified { verdict }),
    };
    let read = || -> Checked<_> {
        guarded(certificate.len(), || {
            let certificate = Certificate::parse(certificate)?;
            let (system, _) = check::subject(&certificate, problem.map(Problem::system))?;
            match (&system, problem.map(Problem::system)) {
                (System::HigherOrder(own), Some(System::HigherOrder(file))) => {
                    own.signature.show_with(file.signature.operators());
                }
                (System::HigherOrder(own), _) => own.signature.show_with(certificate.operators()),
                (System::FirstOrder(_), _) => {}
            }
            Ok(Deep::new((certificate, system)))
        })?
    };
    match read() {
        Ok(content) => Ok(Explanation { certified, content }),
        Err(failure) => Err(NotCertified { verdict: Verdict::Unsupported(failure.to_string()) }),
    }
}

impl Explanation {
    /// What was certified.
    pub fn certified(&self) -> &Certified {
        &self.certified
    }

    /// The proof in words, as `finis prove` prints it below the answer.
    pub fn words(&self) -> String {
        let (certificate, system) = &*self.content;
        on_deep_stack(|| words(certificate, system)).unwrap_or_else(|stop| stop.to_string())
    }

    /// The proof as one self-contained page with this `title`.
    pub fn html(&self, title: &str) -> String {
        let (certificate, system) = &*self.content;
        on_deep_stack(|| html(certificate, system, &self.certified, title))
            .unwrap_or_else(|stop| stop.to_string())
    }

    pub(crate) fn certificate(&self) -> &Certificate {
        &self.content.0
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Explanation").field(&self.certified).finish()
    }
}
