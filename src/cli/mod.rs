//! The command line.

mod output;
mod prove;
mod watchdog;

use crate::prove::Bug;
use clap::{Parser, Subcommand};
use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

/// Proves that rewrite rules terminate, or that they do not, with a certificate for every answer.
#[derive(Parser)]
#[command(name = "finis", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Prove(prove::Arguments),
}

/// Why a command ends without a result.
#[derive(Debug)]
enum Error {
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

/// Tells the user something on standard error, if that is open.
fn tell(kind: &str, text: impl Display) {
    _ = std::io::stderr().write_all(format!("{kind}: {text}\n").as_bytes());
}

/// Runs the program `finis`.
pub fn main() -> ExitCode {
    finish(match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(arguments),
    })
}

fn finish(exit: Exit) -> ExitCode {
    // A thread that was left behind at a timeout must not be caught in the middle of a renaming.
    std::mem::forget(output::settled());
    ExitCode::from(match exit {
        Ok(code) => code,
        Err(Error::Refused(reason)) => {
            tell("error", reason);
            2
        }
        Err(Error::Bug(bug)) => {
            tell("error", bug);
            3
        }
    })
}
