//! The command line.

mod bench;
mod certificates;
mod convert;
mod folders;
mod library;
mod listing;
mod output;
mod prove;
mod serve;
mod solver;
mod watchdog;

pub use crate::memory::{end_unless_reserved, make_room};

use crate::prove::Bug;
use crate::tools::serve::worker;
use clap::{CommandFactory, Parser, Subcommand};
use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

/// Proves that rewrite rules terminate, or that they do not, with a certificate for every answer.
#[derive(Parser)]
#[command(
    name = "finis",
    version,
    after_help = "\
Examples:
  finis prove lambda.rules                     YES, NO or MAYBE, then the proof in words
  finis serve                                  try rules in a web page
  finis archive rules/                         keep a certificate beside each rule file
  finis audit rules/ --require-termination     fail if a certificate no longer fits
  finis explain rules/lambda.rules.cert.xml --html lambda.html"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Prove(prove::Arguments),
    Serve(serve::Arguments),
    Library(library::Arguments),
    Archive(folders::Archive),
    Audit(folders::Audit),
    Explain(certificates::Explain),
    Convert(convert::Arguments),
    Lift(certificates::Lift),
    Bench(bench::Arguments),
    Solver(solver::Arguments),
    /// Print a script that completes the commands and flags of finis in a shell
    #[command(after_help = "Example:\n  source <(finis completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

// Setting up the flags of all the other commands would be a twentieth of a small proof's work.
#[derive(Parser)]
#[command(name = "finis")]
enum ProveAlone {
    Prove(prove::Arguments),
}

/// Why a command ends without a result.
#[derive(Debug)]
enum Error {
    /// A certificate whose proof is wrong: exit 1.
    Rejected(String),
    /// Input that cannot be taken, or output that cannot be written: exit 2.
    Refused(String),
    /// Exit 3.
    Bug(Bug),
}

/// The exit code of a command that came to its end.
type Exit = Result<u8, Error>;

impl Error {
    fn refused(reason: impl Display) -> Self {
        Self::Refused(reason.to_string())
    }

    fn cannot_write(path: &Path, error: impl Display) -> Self {
        Self::Refused(format!("cannot write {}: {error}", path.display()))
    }
}

impl From<Bug> for Error {
    fn from(bug: Bug) -> Self {
        Self::Bug(bug)
    }
}

fn print(text: &str) -> Result<(), Error> {
    output::to_stdout(text.as_bytes())
        .map_err(|error| Error::cannot_write(Path::new("to standard output"), error))
}

/// Writes `text` to `path`, which must be none of the `inputs`.
fn write(path: &Path, inputs: &[&Path], text: &str) -> Result<(), Error> {
    output::Target::of(path, inputs)
        .and_then(|target| target.write(text.as_bytes()))
        .map_err(|error| Error::cannot_write(path, error))
}

/// `text` with escapes for its control characters, so that it stays one field of one line.
fn visible(text: &str) -> String {
    let show = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(show).collect()
}

/// Tells the user something on standard error, if that is open.
fn tell(kind: &str, text: impl Display) {
    _ = std::io::stderr().write_all(format!("{kind}: {text}\n").as_bytes());
}

/// Runs the program `finis`.
pub fn main() -> ExitCode {
    crate::memory::prepare();
    let first_word = std::env::args_os().nth(1).unwrap_or_default();
    let code = finish(if first_word == "prove" {
        let ProveAlone::Prove(arguments) = ProveAlone::parse();
        prove::run(arguments)
    } else if first_word == worker::COMMAND {
        // It is no `Command`, since the completions would offer even a hidden one.
        worker::run().map(|()| 0).map_err(Error::refused)
    } else {
        run(Arguments::parse().command)
    });
    exit_at_once(code)
}

/// Leaves the memory to the system. Handing it back in pieces is a tenth of a small proof's time.
#[cfg(unix)]
fn exit_at_once(code: u8) -> ExitCode {
    // SAFETY: it has no conditions. No output is lost, since each piece is flushed.
    unsafe { libc::_exit(code.into()) }
}

#[cfg(not(unix))]
fn exit_at_once(code: u8) -> ExitCode {
    ExitCode::from(code)
}

fn run(command: Command) -> Exit {
    match command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Serve(arguments) => serve::run(arguments),
        Command::Library(arguments) => library::run(arguments),
        Command::Archive(arguments) => folders::archive(arguments),
        Command::Audit(arguments) => folders::audit(arguments),
        Command::Explain(arguments) => certificates::explain(arguments),
        Command::Convert(arguments) => convert::run(arguments),
        Command::Lift(arguments) => certificates::lift(arguments),
        Command::Bench(arguments) => bench::run(arguments),
        Command::Solver(arguments) => solver::run(arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "finis", &mut script);
            print(&String::from_utf8_lossy(&script)).map(|()| 0)
        }
    }
}

fn finish(exit: Exit) -> u8 {
    // A thread that was left behind at a timeout must not be caught in the middle of a renaming.
    std::mem::forget(output::settled());
    let (code, message) = match exit {
        Ok(code) => return code,
        Err(Error::Rejected(reason)) => (1, reason),
        Err(Error::Refused(reason)) => (2, reason),
        Err(Error::Bug(bug)) => (3, bug.to_string()),
    };
    tell("error", message);
    code
}
