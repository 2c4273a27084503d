//! `finis archive` and `finis audit`

use super::listing::Listing;
use super::output::Target;
use super::prove::{Search, seconds};
use super::{Error, Exit, watchdog};
use crate::process::Template;
use crate::prove::{Encoding, Options, Outcome, attempt};
use crate::tools::archive::find::{Shard, rule_files};
use crate::tools::archive::formal::{Checkers, find_program};
use crate::tools::archive::{self, Finding, Status};
use finis_verify::Problem;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub struct Files {
    /// Rule files, and folders that are searched for them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Take only part I of N, by a hash of each file's path within its folder; I counts from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl Files {
    pub fn find(&self) -> Result<Vec<PathBuf>, Error> {
        rule_files(&self.paths, self.shard).map_err(Error::Refused)
    }
}

/// Prove each rule file and keep its certificate beside it, as FILE.cert.xml
#[derive(clap::Args)]
#[command(after_help = "\
A file whose certificate still fits is skipped. Exits 0 if every file ends with one, else 1.

Examples:
  finis archive rules/ --timeout 10
  seq 8 | parallel finis archive rules/ --shard {}/8 --jobs 1")]
pub struct Archive {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    listing: Listing,
}

/// Re-check each rule file against the certificate beside it, searching for nothing
#[derive(clap::Args)]
#[command(after_help = "\
Each file is listed as YES, NO, missing, stale, rejected, disputed or unreadable. Exits 0 if every
file has a certificate that fits, else 1.

Examples:
  finis audit rules/ --require-termination
  finis audit rules/ --formal --ceta ceta")]
pub struct Audit {
    #[command(flatten)]
    files: Files,
    /// Check this many files at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    #[command(flatten)]
    others: OtherCheckers,
    #[command(flatten)]
    listing: Listing,
}

#[derive(clap::Args)]
struct OtherCheckers {
    /// Also ask finis-formal, the checker that is proved in Lean, and say which checkers cover
    /// each file. PROGRAM is its path
    #[arg(long, value_name = "PROGRAM", require_equals = true)]
    formal: Option<Option<PathBuf>>,
    /// Also ask CeTA about each first-order proof. {file} is a CPF 3 file, else the last argument
    #[arg(long, value_name = "COMMAND", requires = "formal")]
    ceta: Option<Template>,
    /// Fail a file if one of these checkers takes longer
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    #[arg(requires = "formal")]
    timeout: Duration,
}

impl OtherCheckers {
    fn find(self) -> Result<Option<Checkers>, Error> {
        let Some(named) = self.formal else { return Ok(None) };
        let formal = find_program(named).map_err(Error::Refused)?;
        Ok(Some(Checkers { formal, ceta: self.ceta, timeout: self.timeout }))
    }
}

pub fn audit(Audit { files, jobs, others, listing }: Audit) -> Exit {
    let jobs = Options { jobs, ..Options::default() }.threads();
    let others = others.find()?;
    listing.run(&files.find()?, jobs, |file| archive::audit(file, others.as_ref()).0)
}

pub fn archive(Archive { files, search, listing }: Archive) -> Exit {
    let files = files.find()?;
    let mut options = search.options(Encoding::Xml);
    let jobs = options.threads();
    options.jobs = NonZero::new((jobs / files.len().max(1)).max(1));
    listing.run(&files, jobs, |file| bring_up_to_date(file, &options))
}

/// Proves `file`, unless it has a certificate that fits and that the `options` allow.
fn bring_up_to_date(file: &Path, options: &Options) -> Finding {
    let (finding, problem) = archive::audit(file, None);
    let Some(problem) = problem else { return finding };
    let fits = finding.status.fits();
    if fits && (!options.proved_only || archive::has_only_proved_steps(file)) {
        return finding;
    }
    let mut fresh = certify(file, problem, options.clone());
    fresh.notes.splice(..0, finding.notes);
    fresh.warnings = finding.warnings;
    if fits && !fresh.written {
        fresh
            .notes
            .push("its old certificate stays, and has a step that is not proved in Lean".into());
    }
    fresh
}

/// Proves `problem`, and replaces the certificate of its `file` if that succeeds.
fn certify(file: &Path, problem: Problem, options: Options) -> Finding {
    let path = archive::certificate_path(file);
    let deadline = options.deadline();
    let outcome = watchdog::until(deadline, move |watch| {
        let problem = watch.problem.get_or_init(|| problem);
        (attempt(problem, &options, deadline, &watch.progress), watch.progress.remarks())
    });
    let (outcome, notes) = match outcome {
        Ok(Ok(result)) => result,
        Ok(Err(maybe)) => (Ok(Outcome::Maybe(maybe)), Vec::new()),
        Err(bug) => (Err(bug), Vec::new()),
    };
    let finding = match outcome {
        Ok(Outcome::Proved(proof)) => {
            let target = Target::of(&path, &[file]);
            match target.and_then(|target| target.write(proof.certificate.as_bytes())) {
                Ok(()) => Finding { written: true, ..Finding::new(Status::of(proof.answer), "") },
                Err(why) => Finding::new(Status::Unwritable, format!("{}: {why}", path.display())),
            }
        }
        Ok(Outcome::Maybe(maybe)) => {
            Finding::new(Status::Maybe, format!("{}\n{maybe}", maybe.summary()))
        }
        Err(bug) => Finding::new(Status::Bug, bug),
    };
    Finding { notes, ..finding }
}
