//! The verifier's answer to a certificate.

use crate::base::limits::guarded;
use crate::certificate::{Answer, Certificate};
use crate::check;
use crate::failure::{Checked, Failure};
use crate::read::Problem;
use std::fmt;

/// The outcome of checking a certificate. It displays as the lines that `finis-verify` prints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// The proof holds.
    Certified(Certified),
    /// The proof is wrong, or is about another problem.
    Rejected(Rejected),
    /// The certificate cannot be read or judged, for this reason.
    Unsupported(String),
}

/// What was certified.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    /// What the proof shows.
    pub answer: Answer,
    /// The rewrite relation, named as by [`Problem::relation`].
    pub relation: &'static str,
    /// The number of rules.
    pub rule_count: usize,
    /// Whether the problem file's SHA-256 is the one recorded, if both are there.
    pub same_sha256: Option<bool>,
}

/// The side condition that fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejected {
    /// The proof step, the rule, and the condition.
    pub reason: String,
    /// Whether the fault is that the certificate is about another problem.
    pub other_problem: bool,
}

/// Checks a `certificate` in XML or JSON and, given a `problem`, that it is about that problem.
///
/// ```
/// use finis_verify::{Problem, Verdict, verify};
///
/// let certificate = b"<certificationProblem><cpfVersion>3.0</cpfVersion><lookupTables/>
///     <proof><trsTerminationProof><rIsEmpty/></trsTerminationProof></proof>
///     </certificationProblem>";
/// let empty = Problem::parse("empty.trs", b"(RULES)")?;
/// assert!(matches!(verify(certificate, Some(&empty)), Verdict::Certified(_)));
/// let looping = Problem::parse("loop.trs", b"(RULES a -> a)")?;
/// assert!(matches!(verify(certificate, Some(&looping)), Verdict::Rejected(_)));
/// # Ok::<(), finis_verify::ReadError>(())
/// ```
pub fn verify(certificate: &[u8], problem: Option<&Problem>) -> Verdict {
    match judge(certificate, problem) {
        Ok(certified) => Verdict::Certified(certified),
        Err(Failure::Unsupported(reason) | Failure::Limit(reason)) => Verdict::Unsupported(reason),
        Err(Failure::Rejected(rejection)) => Verdict::Rejected(Rejected {
            other_problem: rejection.step == check::INPUT.0,
            reason: Failure::Rejected(rejection).to_string(),
        }),
    }
}

/// [`verify`] with the failing side condition as a value.
pub fn judge(bytes: &[u8], problem: Option<&Problem>) -> Checked<Certified> {
    guarded(bytes.len(), || {
        let certificate = Certificate::parse(bytes)?;
        let system = check::certificate(&certificate, problem.map(Problem::system))?;
        let hashes = certificate.sha256().zip(problem.map(Problem::sha256));
        Ok(Certified {
            answer: certificate.proof.answer(),
            relation: system.relation(),
            rule_count: system.rule_count(),
            same_sha256: hashes.map(|(recorded, actual)| recorded == actual),
        })
    })?
}

impl Verdict {
    /// The exit code of `finis-verify`: 0, 1 or 2.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Certified(_) => 0,
            Self::Rejected(_) => 1,
            Self::Unsupported(_) => 2,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Certified(Certified { answer, relation, rule_count, same_sha256 }) => {
                let rules = if *rule_count == 1 { "rule" } else { "rules" };
                write!(f, "CERTIFIED\n{answer} {relation}, {rule_count} {rules}")?;
                f.write_str(match same_sha256 {
                    Some(true) => "\nThe file's SHA-256 is the one recorded.",
                    Some(false) => {
                        "\nThe file's SHA-256 is not the one recorded; its rules are the same."
                    }
                    None => "",
                })
            }
            Self::Rejected(rejected) => write!(f, "REJECTED\n{}", rejected.reason),
            Self::Unsupported(reason) => write!(f, "UNSUPPORTED\n{reason}"),
        }
    }
}
