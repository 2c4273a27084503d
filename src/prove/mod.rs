//! From a problem to a certificate that the verifier has accepted.

mod copies;
mod diagnosis;
mod experiments;
pub mod maybe;
mod names;
mod outside;
mod progress;
mod size_limit;
mod stored;

pub(crate) use progress::Progress;

use crate::process::Template;
use crate::search::budget::{Budget, threads_for_all_cores};
use crate::search::methods::Methods;
use crate::search::open::Open;
use crate::search::question::Outside;
use crate::search::strategy::{self, Means};
use crate::search::unproved::Unproved;
use finis_verify::internal::base::limits::{Deep, MAX_BYTES, metered, on_deep_stack};
use finis_verify::internal::base::tree::{Node, json, xml};
use finis_verify::internal::certificate::{self, Certificate};
use finis_verify::internal::failure::Failure;
use finis_verify::internal::terms::System;
use finis_verify::internal::verdict::judge;
use finis_verify::{Answer, Problem};
use maybe::Maybe;
use progress::Stage;
use std::num::NonZero;
use std::path::Path;
use std::time::{Duration, Instant};

/// How [`prove`] searches. Start from the default, and set the fields that should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// When the search gives up. The default is 60 seconds.
    pub timeout: Duration,
    /// The number of threads, by default one for each core. With one thread, a search that ends
    /// before its timeout gives the same certificate every time.
    pub jobs: Option<NonZero<usize>>,
    /// The methods to use, by default all.
    pub methods: Methods,
    /// Whether to use only the higher-order steps that `finis-formal` has proved in Lean. The
    /// default is `false`. First-order problems and first-order parts of a proof are not affected.
    pub proved_only: bool,
    /// The form of the certificate, by default XML.
    pub encoding: Encoding,
    /// Whether a MAYBE also says which rules stand in the way. The default is `true`. That is found
    /// by searches on smaller systems, which take a small share of the time from the search on all
    /// rules, and may take all that it leaves.
    pub experiments: bool,
    pub(crate) prover: Option<Template>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            jobs: None,
            methods: Methods::default(),
            proved_only: false,
            encoding: Encoding::Xml,
            experiments: true,
            prover: None,
        }
    }
}

impl Options {
    pub(crate) fn threads(&self) -> usize {
        match self.jobs {
            Some(jobs) => crate::memory::affordable_threads(jobs.get()),
            None => threads_for_all_cores(),
        }
    }

    fn budget(&self, deadline: Instant) -> Budget {
        match self.jobs {
            Some(_) => Budget::new(deadline, self.threads()),
            None => Budget::on_all_cores(deadline),
        }
    }

    /// The end of a search that starts now.
    pub(crate) fn deadline(&self) -> Instant {
        const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
        Instant::now() + self.timeout.min(YEAR)
    }
}

/// The form of a certificate. Both carry the same tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// XML, as in CPF.
    Xml,
    /// JSON.
    Json,
}

impl Encoding {
    /// JSON if `path` ends in `.json`, else XML.
    pub(crate) fn of_path(path: &Path) -> Self {
        if path.as_os_str().as_encoded_bytes().ends_with(b".json") { Self::Json } else { Self::Xml }
    }

    pub(crate) fn write(self, root: &Node) -> String {
        match self {
            Self::Xml => xml::write(root),
            Self::Json => json::write(root),
        }
    }
}

/// How a search ended.
#[derive(Clone, Debug)]
#[must_use]
pub enum Outcome {
    /// YES or NO.
    Proved(Proof),
    /// Neither.
    Maybe(Maybe),
}

/// An answer, with the certificate that the verifier has accepted for it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// Whether the rules terminate.
    pub answer: Answer,
    /// The very text that was checked.
    pub certificate: String,
}

/// A fault in finis itself, such as a proof of its own that the verifier rejects.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is a bug in finis, and no answer: {0}")]
pub struct Bug(pub(crate) String);

/// Searches for a proof that the rules of `problem` terminate, or that they do not.
///
/// ```
/// use finis::{Answer, Options, Outcome, Problem, prove};
///
/// let problem = Problem::parse("grow.trs", b"(VAR x) (RULES f(x) -> f(s(x)))")?;
/// let mut options = Options::default();
/// options.timeout = std::time::Duration::from_secs(10);
/// match prove(&problem, &options)? {
///     Outcome::Proved(proof) => assert_eq!(proof.answer, Answer::No),
///     Outcome::Maybe(obstacles) => panic!("{obstacles}"),
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn prove(problem: &Problem, options: &Options) -> Result<Outcome, Bug> {
    attempt(problem, options, options.deadline(), &Progress::default())
}

/// [`prove`], until `deadline`.
pub(crate) fn attempt(
    problem: &Problem,
    options: &Options,
    deadline: Instant,
    progress: &Progress,
) -> Result<Outcome, Bug> {
    let budget = progress.budget.get_or_init(|| options.budget(deadline));
    let too_large = |what: &str| {
        Ok(Outcome::Maybe(Maybe::at_limit(format!("{what} the limit of {} MiB.", MAX_BYTES >> 20))))
    };
    let work = || {
        if !size_limit::has_room_for(problem.system()) {
            return too_large("No certificate can hold these rules within");
        }
        let ask = options.prover.as_ref().map(|prover| {
            move |rules: &[_], budget: &Budget| {
                let remark = |why| format!("the outside prover {} {why}", prover.program());
                outside::ask(prover, rules, budget).map_err(|why| progress.remark(remark(why))).ok()
            }
        });
        let outside = ask.as_ref().map(|ask| ask as Outside);
        let stored = &stored::certificates(problem);
        let means = Means {
            outside,
            stored,
            proved_only: options.proved_only,
            ..Means::of(&options.methods)
        };
        let report = |round, open: &Open| *progress.stage() = Stage::Searching(round, open.clone());
        let found = if options.experiments {
            let on_open = |open: &Open| *progress.stage() = Stage::GivenUp(open.clone());
            let log = &progress.experiments;
            experiments::search(problem.system(), means, budget, &report, &on_open, log)
        } else {
            strategy::search(problem.system(), means, budget, &report)
        };
        match found {
            Ok(mut proof) => {
                *progress.stage() = Stage::Checking;
                if options.proved_only
                    && let Some(step) = Unproved::within(&proof)
                {
                    return Err(Bug(format!(
                        "the search took a step that is not proved: {step:?}"
                    )));
                }
                if let (System::FirstOrder(rules), certificate::Proof::Terminates(proof)) =
                    (problem.system(), &mut proof)
                {
                    copies::list_all(rules, proof);
                }
                let certificate = Certificate::new(problem.system(), Some(problem.sha256()), proof);
                let certificate = progress.found.get_or_init(|| Deep::new(certificate));
                match size_limit::tree(certificate).map(|tree| options.encoding.write(&tree)) {
                    Some(text) => checked(text, problem),
                    None => too_large("A proof was found, but its certificate is larger than"),
                }
            }
            Err(open) => Ok(Outcome::Maybe(progress.maybe(problem, open))),
        }
    };
    on_deep_stack(|| metered(u64::MAX, work)).flatten().unwrap_or_else(|limit| {
        Ok(Outcome::Maybe(match budget.is_spent() {
            true => progress.cut_short(problem),
            false => Maybe::at_limit(format!("The search had to stop: {limit}.")),
        }))
    })
}

/// The only way to an answer: the verifier's verdict on the bytes of `certificate`.
fn checked(certificate: String, problem: &Problem) -> Result<Outcome, Bug> {
    match judge(certificate.as_bytes(), Some(problem)) {
        Ok(certified) => Ok(Outcome::Proved(Proof { answer: certified.answer, certificate })),
        Err(Failure::Limit(reason)) => {
            let text = format!("A proof was found, but the verifier cannot check it: {reason}.");
            Ok(Outcome::Maybe(Maybe::at_limit(text)))
        }
        Err(Failure::Unsupported(reason)) => {
            Err(Bug(format!("the verifier cannot read the certificate: {reason}")))
        }
        Err(rejection @ Failure::Rejected(_)) => {
            Err(Bug(format!("the verifier rejects the proof: {rejection}")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NO_RULES: &str = "<certificationProblem><cpfVersion>3.0</cpfVersion><lookupTables/>\
        <proof><trsTerminationProof><rIsEmpty/></trsTerminationProof></proof>\
        </certificationProblem>";

    fn judged(certificate: String) -> Result<Outcome, Bug> {
        checked(certificate, &Problem::parse("loop.trs", b"(RULES a -> a)").unwrap())
    }

    #[test]
    fn a_wrong_or_unreadable_proof_is_a_bug() {
        assert!(judged(NO_RULES.into()).unwrap_err().to_string().contains("rejects the proof"));
        let unknown = NO_RULES.replace("rIsEmpty", "guess");
        assert!(judged(unknown).unwrap_err().to_string().contains("cannot read"));
    }

    #[test]
    fn a_proof_past_a_limit_is_a_maybe() {
        let Ok(Outcome::Maybe(maybe)) = judged(" ".repeat(MAX_BYTES + 1)) else { panic!() };
        assert!(maybe.to_string().contains("64 MiB") && !maybe.more_time_could_help());
        for opening in ["<a>", "{\"a\":["] {
            let Ok(Outcome::Maybe(maybe)) = judged(opening.repeat(100_000)) else { panic!() };
            assert!(maybe.to_string().contains("nest deeper"));
        }
    }

    #[test]
    fn the_words_of_a_reason_do_not_make_it_a_limit() {
        let version = NO_RULES.replace("3.0", "the limit of 3");
        assert!(judged(version).unwrap_err().to_string().contains("cannot read"));
    }
}
