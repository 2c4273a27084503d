//! Timing provers side by side, each as a whole process.

pub mod plot;
pub mod report;

use crate::process::{self, Ending};
use finis_verify::Answer;
use finis_verify::internal::base::limits::MAX_BYTES;
use std::process::Command;
use std::time::{Duration, Instant};

/// How long after the timeout a prover is ended, so that one that keeps it can say MAYBE.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Decided(Answer),
    Maybe,
    Timeout,
    /// The first line is no answer.
    Error,
}

impl Outcome {
    pub const ALL: [Self; 5] = [
        Self::Decided(Answer::Yes),
        Self::Decided(Answer::No),
        Self::Maybe,
        Self::Timeout,
        Self::Error,
    ];

    pub fn word(self) -> &'static str {
        match self {
            Self::Decided(Answer::Yes) => "YES",
            Self::Decided(Answer::No) => "NO",
            Self::Maybe => "MAYBE",
            Self::Timeout => "timeout",
            Self::Error => "error",
        }
    }
}

/// One prover on one problem.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub outcome: Outcome,
    pub seconds: f64,
}

impl Run {
    /// Runs `command`. An answer that comes after `timeout` does not count.
    pub fn of(command: Command, timeout: Duration) -> std::io::Result<Self> {
        let start = Instant::now();
        let limit = timeout.saturating_add(GRACE);
        let (outcome, time) =
            match process::run(command, MAX_BYTES, None, &|| start.elapsed() > limit)? {
                Ending::Exited { after, .. } if after > timeout => (Outcome::Timeout, after),
                Ending::Exited { output, after, .. } => {
                    let first = output.split(|&byte| byte == b'\n').next().unwrap_or_default();
                    let says = |outcome: &Outcome| outcome.word().as_bytes() == first.trim_ascii();
                    (Outcome::ALL.into_iter().find(says).unwrap_or(Outcome::Error), after)
                }
                Ending::Stopped => (Outcome::Timeout, start.elapsed()),
                Ending::TooMuchOutput => (Outcome::Error, start.elapsed()),
            };
        Ok(Self { outcome, seconds: time.as_secs_f64() })
    }

    pub fn answer(&self) -> Option<Answer> {
        if let Outcome::Decided(answer) = self.outcome { Some(answer) } else { None }
    }
}

/// A prover's runs, in the order of the problems.
pub struct Series {
    pub name: String,
    pub runs: Vec<Run>,
}

impl Series {
    /// The times of the problems that it decides, ascending.
    fn times(&self) -> Vec<f64> {
        sorted(self.runs.iter().filter(|run| run.answer().is_some()).map(|run| run.seconds))
    }
}

fn sorted(times: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut times: Vec<_> = times.collect();
    times.sort_by(f64::total_cmp);
    times
}

/// A time with about three digits.
fn duration(seconds: f64) -> String {
    let (value, unit) = if seconds < 1.0 { (seconds * 1000.0, "ms") } else { (seconds, "s") };
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$} {unit}")
}
