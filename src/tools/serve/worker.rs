//! The process that does one search for the server.
//!
//! It reads a [`Job`] from standard input, and writes events to standard output, a line of JSON
//! each. First comes `read`, with the warnings, or `error`, which is the end. Then comes `answer`
//! or `failure`.

use crate::explain::explain;
use crate::memory;
use crate::prove::{Options, Outcome, prove};
use crate::tools::library;
use finis_verify::Problem;
use finis_verify::internal::read::draft::{self, Draft, Mark};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::time::Duration;

/// The argument that makes the program a worker.
pub const COMMAND: &str = "serve-worker";

const OUT_OF_MEMORY: &str =
    "{\"event\":\"answer\",\"answer\":\"MAYBE\",\"reason\":\"The memory ran out.\"}\n";

pub struct Job {
    pub name: String,
    pub text: String,
    pub timeout: Duration,
}

impl Job {
    pub fn to_line(&self) -> String {
        format!("{}\n", json!([self.name, self.text, self.timeout.as_millis() as u64]))
    }

    fn from_line(line: &str) -> io::Result<Self> {
        let (name, text, milliseconds) = serde_json::from_str(line)?;
        Ok(Self { name, text, timeout: Duration::from_millis(milliseconds) })
    }
}

pub fn run() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let job = Job::from_line(&line)?;
    // The input ends when the server does, in whatever way.
    std::thread::Builder::new().spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(2);
    })?;
    memory::set_last_words(OUT_OF_MEMORY);
    let last = match draft::read(&job.name, &job.text, &library::rule_files()) {
        Err(error) => json!({ "event": "error", "error": marked(&job.text, &error) }),
        Ok(Draft { problem, warnings }) => {
            send(&json!({
                "event": "read",
                "relation": problem.relation(),
                "rules": problem.rule_count(),
                "warnings": Vec::from_iter(warnings.iter().map(|mark| marked(&job.text, mark))),
                "notes": problem.notes(),
            }))?;
            answer(&problem, job.timeout)
        }
    };
    memory::settle();
    send(&last)
}

fn send(event: &Value) -> io::Result<()> {
    let mut output = io::stdout().lock();
    output.write_all(format!("{event}\n").as_bytes())?;
    output.flush()
}

fn answer(problem: &Problem, timeout: Duration) -> Value {
    let proof = match prove(problem, &Options { timeout, ..Options::default() }) {
        Ok(Outcome::Proved(proof)) => proof,
        Ok(Outcome::Maybe(reason)) => return maybe(&reason.to_string()),
        Err(bug) => return failure(&bug.to_string()),
    };
    match explain(proof.certificate.as_bytes(), Some(problem)) {
        Ok(explanation) => json!({
            "event": "answer",
            "answer": proof.answer.to_string(),
            "certificate": proof.certificate,
            "page": explanation.html(problem.name()),
        }),
        Err(verdict) => failure(&format!("The proof cannot be explained: {verdict}")),
    }
}

/// Whether no other event follows the one in this `line`.
pub fn is_last(line: &[u8]) -> bool {
    !serde_json::from_slice::<Value>(line).is_ok_and(|event| event["event"] == "read")
}

pub fn maybe(reason: &str) -> Value {
    json!({ "event": "answer", "answer": "MAYBE", "reason": reason })
}

pub fn failure(message: &str) -> Value {
    json!({ "event": "failure", "message": message })
}

/// A `mark` in `text`, with its place in UTF-16 code units, as JavaScript counts.
fn marked(text: &str, Mark { place, message }: &Mark) -> Value {
    let Some(place) = place else { return json!({ "message": message }) };
    // The reader counts from after a byte-order mark.
    let skipped = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    let units = |at: usize| text[..text.floor_char_boundary(skipped + at)].encode_utf16().count();
    json!({ "message": message, "start": units(place.start), "end": units(place.end) })
}
