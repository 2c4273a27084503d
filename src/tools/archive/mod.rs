//! Rule files with their certificates beside them. Only the trusted crate decides a status.

pub mod find;
pub mod formal;

use crate::search::unproved::Unproved;
use finis_verify::internal::base::decode;
use finis_verify::internal::base::limits::{
    MAX_BYTES, Stop, deep_thread, deep_thread_body, guarded,
};
use finis_verify::internal::certificate::Certificate;
use finis_verify::{Answer, Problem, Verdict, verify};
use formal::{Checkers, Coverage};
use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

const SUFFIX: &str = ".cert.xml";

/// How a rule file stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Yes,
    No,
    Maybe,
    Missing,
    Stale,
    Rejected,
    /// The verifier accepts the certificate, and another checker does not confirm it.
    Disputed,
    Unreadable,
    Unwritable,
    Bug,
}

impl Status {
    pub fn of(answer: Answer) -> Self {
        if answer == Answer::Yes { Self::Yes } else { Self::No }
    }

    /// Whether the file has a certificate that fits.
    pub fn fits(self) -> bool {
        matches!(self, Self::Yes | Self::No)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Yes => "YES",
            Self::No => "NO",
            Self::Maybe => "MAYBE",
            Self::Missing => "missing",
            Self::Stale => "stale",
            Self::Rejected => "rejected",
            Self::Disputed => "disputed",
            Self::Unreadable => "unreadable",
            Self::Unwritable => "unwritable",
            Self::Bug => "bug",
        }
    }
}

/// A status, and what a user needs to know about it.
#[derive(Clone, Debug)]
pub struct Finding {
    pub status: Status,
    /// Why the file has no certificate that fits, or why the coverage is not complete; else empty.
    pub reason: String,
    /// Given if other checkers were asked, and none disputes the certificate.
    pub coverage: Option<Coverage>,
    /// Whether this run wrote the certificate.
    pub written: bool,
    /// What the rule file holds that is no part of the problem.
    pub notes: Vec<String>,
    /// The likely slips in the rule file and in those that it includes, each with its place.
    pub warnings: Vec<String>,
}

impl Finding {
    pub fn new(status: Status, reason: impl ToString) -> Self {
        let reason = reason.to_string();
        Self {
            status,
            reason,
            coverage: None,
            written: false,
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

pub fn certificate_path(file: &Path) -> PathBuf {
    let mut path = file.as_os_str().to_owned();
    path.push(SUFFIX);
    path.into()
}

/// Checks `file` against the certificate beside it, with the verifier and then with any `others`.
/// The problem comes too, if it can be read.
pub fn audit(file: &Path, others: Option<&Checkers>) -> (Finding, Option<Problem>) {
    let problem = match Problem::read(file) {
        Ok(problem) => problem,
        Err(error) => return (Finding::new(Status::Unreadable, error), None),
    };
    let path = certificate_path(file);
    let unreadable = |why| Finding::new(Status::Unreadable, format!("{}: {why}", path.display()));
    let finding = match decode::load(&path) {
        Ok(bytes) => match verify(&bytes, Some(&problem)) {
            Verdict::Certified(certified) => {
                confirmed(Status::of(certified.answer), others, &bytes, &problem)
            }
            Verdict::Rejected(rejected) if rejected.other_problem => {
                Finding::new(Status::Stale, rejected.reason)
            }
            Verdict::Rejected(rejected) => Finding::new(Status::Rejected, rejected.reason),
            Verdict::Unsupported(reason) => unreadable(reason),
        },
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Finding::new(Status::Missing, format!("there is no {}", path.display()))
        }
        Err(error) => unreadable(error.to_string()),
    };
    let notes = problem.notes().to_vec();
    (Finding { notes, warnings: problem.warnings().to_vec(), ..finding }, Some(problem))
}

/// Whether the certificate beside `file` can be read, and has no step that lacks a proof in Lean.
pub fn has_only_proved_steps(file: &Path) -> bool {
    let Ok(bytes) = decode::load(&certificate_path(file)) else { return false };
    let is_proved = guarded(MAX_BYTES, || {
        let Ok(certificate) = Certificate::parse(&bytes) else { return false };
        Unproved::within(&certificate.proof).is_none()
    });
    is_proved.unwrap_or(false)
}

/// The verifier's `status` for a certificate, unless one of the `others` disputes it.
fn confirmed(
    status: Status,
    others: Option<&Checkers>,
    bytes: &[u8],
    problem: &Problem,
) -> Finding {
    let Some(others) = others else { return Finding::new(status, "") };
    match others.opinion(bytes, problem) {
        Ok((coverage, gap)) => Finding { coverage: Some(coverage), ..Finding::new(status, gap) },
        Err(dispute) => Finding::new(Status::Disputed, dispute),
    }
}

/// Does `work` for each of the `files` on `jobs` deep threads. `tick` is called as each ends, and
/// `report` gets the findings in the order of the files.
pub fn for_each(
    files: &[PathBuf],
    jobs: usize,
    work: impl Fn(&Path) -> Finding + Sync,
    tick: impl Fn(),
    mut report: impl FnMut(&Path, Finding),
) -> Result<(), Stop> {
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    let worker = |sender: mpsc::Sender<_>| {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (index, file) in indices.map_while(|index| Some((index, files.get(index)?))) {
            let finding = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(file)));
            let finding = finding.unwrap_or_else(|_| Finding::new(Status::Bug, "finis panicked"));
            _ = sender.send((index, finding));
        }
    };
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, jobs.min(files.len())) {
            // Any one thread can do all the work.
            _ = deep_thread().spawn_scoped(scope, || deep_thread_body(|| worker(sender)));
        }
        let mut waiting = BTreeMap::new();
        let mut reported = 0;
        for (index, finding) in receiver {
            tick();
            waiting.insert(index, finding);
            while let Some(finding) = waiting.remove(&reported) {
                report(&files[reported], finding);
                reported += 1;
            }
        }
        if reported == files.len() { Ok(()) } else { Err(Stop::Stack) }
    })
}
