//! `finis prove`

mod status;

use super::output::Target;
use super::watchdog::Watch;
use super::{Error, Exit, print, tell, watchdog};
use crate::explain::words;
use crate::memory;
use crate::process::Template;
use crate::prove::{Encoding, Options, Outcome, attempt};
use crate::search::methods::{Method, Methods};
use finis_verify::{Answer, Problem};
use status::StatusLine;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::Duration;

/// Prove that the rules of one file terminate, or that they do not
#[derive(clap::Args)]
#[command(after_help = "\
The first line is YES, NO or MAYBE, with exit 0. Input that cannot be taken is exit 2.

Examples:
  finis prove lambda.rules
  finis prove lambda.rules --timeout 10 --cert lambda.json
  finis prove effects.rules --methods schema,modular,weights
  lambdapi check --termination 'finis prove -' nat.lp")]
pub struct Arguments {
    /// A rule file: .rules, SOL, ARI, XTC, COPS HRS or .trs. With -, standard input
    pub file: PathBuf,
    /// Write the certificate here: JSON if PATH ends in .json, else XML. With -, it follows the
    /// answer in place of the proof in words
    #[arg(long, value_name = "PATH")]
    pub cert: Option<PathBuf>,
    /// Do not find out which rules stand in the way of a proof
    #[arg(long)]
    pub no_experiments: bool,
    #[command(flatten)]
    pub search: Search,
}

/// The flags of every command that searches.
#[derive(clap::Args)]
pub struct Search {
    /// Give up on a file after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,
    /// Use only these methods, with commas between them
    #[arg(long, value_name = "LIST", long_help = method_help())]
    pub methods: Option<Methods>,
    /// Use only the higher-order steps that finis-formal has proved in Lean
    #[arg(long)]
    pub proved_only: bool,
    /// Also ask this first-order prover, which is given an ARI file and prints its answer, then a
    /// CPF 3 certificate. {file} is that file, else the last argument; {timeout} is the seconds left
    #[arg(long, value_name = "COMMAND")]
    pub prover: Option<Template>,
}

fn method_help() -> String {
    let lines =
        Method::ALL.iter().map(|method| format!("\n  {:12}{}", method.name(), method.help()));
    format!("Use only these methods, with commas between them:{}", lines.collect::<String>())
}

impl Search {
    /// The options for a search without experiments.
    pub fn options(self, encoding: Encoding) -> Options {
        let Self { timeout, jobs, methods, proved_only, prover } = self;
        let methods = methods.unwrap_or_default();
        Options { timeout, jobs, methods, proved_only, encoding, experiments: false, prover }
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, such as 10 or 0.5"),
    }
}

pub fn run(Arguments { file, cert, no_experiments, search }: Arguments) -> Exit {
    let mut options = search.options(cert.as_deref().map_or(Encoding::Xml, Encoding::of_path));
    options.experiments = !no_experiments;
    answer(file, cert, options, |_| Ok(()))
}

/// Reads `file` and, if the problem is one to `admit`, proves it and prints the answer.
pub fn answer(
    file: PathBuf,
    cert: Option<PathBuf>,
    options: Options,
    admit: impl FnOnce(&Problem) -> Result<(), Error> + Send + 'static,
) -> Exit {
    let deadline = options.deadline();
    let (answered, answer) = mpsc::channel();
    let line = Arc::new(StatusLine::new());
    let shared_line = line.clone();
    let tick = |watch: &Watch| line.show(|| watch.status());
    let report = watchdog::ticking_until(deadline, &tick, move |watch| {
        let problem = Problem::read_argument(&file).map_err(Error::refused)?;
        let problem = watch.problem.get_or_init(|| problem);
        admit(problem)?;
        let cannot_write = |error| Error::cannot_write(cert.as_deref().unwrap_or(&file), error);
        let mut inputs = vec![file.as_path()];
        inputs.extend(problem.included().iter().map(PathBuf::as_path));
        let target = cert.as_deref().map(|path| Target::of(path, &inputs));
        let target = target.transpose().map_err(cannot_write)?;
        shared_line.make_way(|| {
            problem.notes().iter().for_each(|note| tell("note", note));
            problem.warnings().iter().for_each(|warning| tell("warning", warning));
        });
        memory::set_last_words("MAYBE\nThe memory ran out: more of it could help.\n");
        let outcome = attempt(problem, &options, deadline, &watch.progress)?;
        shared_line.close();
        watch.progress.remarks().iter().for_each(|remark| tell("note", remark));
        let proof = match outcome {
            Outcome::Proved(proof) => proof,
            Outcome::Maybe(maybe) => return Ok(format!("MAYBE\n{maybe}\n")),
        };
        match target {
            Some(Target::Stdout) => return Ok(format!("{}\n{}", proof.answer, proof.certificate)),
            Some(target) => target.write(proof.certificate.as_bytes()).map_err(cannot_write)?,
            None => {}
        }
        _ = answered.send(proof.answer);
        memory::set_last_words(match proof.answer {
            Answer::Yes => "YES\nThe proof is checked, but there is no memory for its words.\n",
            Answer::No => "NO\nThe proof is checked, but there is no memory for its words.\n",
        });
        let words = watch.progress.found.get().map(|found| words(found, problem.system()));
        Ok::<_, Error>(format!("{}\n{}", proof.answer, words.unwrap_or_default()))
    });
    line.close();
    let text = match (report, answer.try_recv()) {
        (Err(bug), _) => Err(bug.into()),
        (Ok(Ok(report)), _) => report,
        (Ok(Err(_)), Ok(answer)) => Ok(format!(
            "{answer}\nThe proof is checked, but the time ran out before it was in words.\n"
        )),
        (Ok(Err(maybe)), _) => Ok(format!("MAYBE\n{maybe}\n")),
    };
    memory::settle();
    print(&text?)?;
    Ok(0)
}
