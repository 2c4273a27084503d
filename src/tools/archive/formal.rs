//! A second opinion on a certificate that the verifier has accepted: that of `finis-formal` on its
//! higher-order steps, and that of CeTA on its first-order proofs.

use crate::process::{self, Ending, Template};
use crate::tools::lift::lift;
use finis_verify::Problem;
use finis_verify::internal::base::limits::{MAX_BYTES, guarded};
use finis_verify::internal::base::tree::{json, xml};
use finis_verify::internal::certificate::codec::{Reader, Tree};
use finis_verify::internal::certificate::first_order::model::TrsInput;
use finis_verify::internal::certificate::tables::Tables;
use finis_verify::internal::certificate::{Certificate, Input};
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::System;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

const LEAN: &str = "finis-formal";
const CETA: &str = "CeTA";

/// How much of a certificate a checker besides the verifier has accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    Lean,
    LeanAndCeta,
    Ceta,
    /// Lean has the higher-order steps, and only the verifier has some first-order proof.
    Reduced,
    RustOnly,
}

impl Coverage {
    pub fn word(self) -> &'static str {
        match self {
            Self::Lean => "lean",
            Self::LeanAndCeta => "lean+ceta",
            Self::Ceta => "ceta",
            Self::Reduced => "lean+rust",
            Self::RustOnly => "rust",
        }
    }
}

/// The coverage, and why it is not complete if it is not. An error says what is disputed.
pub type Opinion = Result<(Coverage, String), String>;

/// The programs that are asked.
pub struct Checkers {
    pub formal: PathBuf,
    pub ceta: Option<Template>,
    /// For each run of one of them.
    pub timeout: Duration,
}

/// The `named` program, or else `finis-formal` beside this program, in the checkout in which this
/// one was built, or on the path. An error says how to build it.
pub fn find_program(named: Option<PathBuf>) -> Result<PathBuf, String> {
    let missing = match &named {
        Some(path) => format!("{} cannot be run as {LEAN}", path.display()),
        None => format!("{LEAN} is not found"),
    };
    let is_checker = |program: &PathBuf| {
        let output = Command::new(program).arg("--help").output();
        output.is_ok_and(|output| String::from_utf8_lossy(&output.stdout).contains(LEAN))
    };
    let candidates = named.map_or_else(usual_places, |path| vec![path]);
    candidates.into_iter().find(is_checker).ok_or_else(|| {
        format!(
            "{missing}. To build it, install Lean 4.33.0 and run `lake build` in the folder formal/ \
             of the sources. Then name it with --formal=formal/.lake/build/bin/{LEAN}, or put it \
             on the PATH"
        )
    })
}

/// The current folder is none of them, since it may hold anyone's files.
fn usual_places() -> Vec<PathBuf> {
    let name = format!("{LEAN}{}", std::env::consts::EXE_SUFFIX);
    let own = std::env::current_exe().unwrap_or_default();
    let mut places = Vec::new();
    if let Some(folder) = own.parent() {
        places.push(folder.join(&name));
        if let Some(target) = folder.parent().filter(|above| above.ends_with("target")) {
            places.push(target.with_file_name("formal/.lake/build/bin").join(&name));
        }
    }
    places.push(name.into());
    places
}

/// What a checker printed, and its exit code unless a signal ended it.
struct Reply {
    code: Option<i32>,
    text: String,
}

impl Reply {
    fn verdict(&self) -> &str {
        self.text.split_whitespace().next().unwrap_or_default()
    }

    /// The lines after the first, on one line.
    fn reason(&self) -> String {
        abridged(self.text.split_once('\n').unwrap_or_default().1.trim())
    }

    fn dispute(&self, checker: &str) -> String {
        if self.verdict() == "REJECTED" {
            return format!("{checker} rejects it: {}", self.reason());
        }
        let ending = self.code.map_or("a signal".into(), |code| format!("exit {code}"));
        format!("{checker} does not confirm it ({ending}): {:?}", abridged(self.text.trim()))
    }
}

impl Checkers {
    /// The opinion on the `bytes` of a certificate that the verifier has accepted for `problem`.
    pub fn opinion(&self, bytes: &[u8], problem: &Problem) -> Opinion {
        let opinion = guarded(MAX_BYTES, || {
            let certificate = Certificate::parse(bytes).map_err(|failure| failure.to_string())?;
            match problem.system() {
                System::HigherOrder(_) => self.on_higher_order(&certificate),
                // CeTA needs the input, which a first-order certificate may leave out.
                system => self.on_first_order(Certificate::new(system, None, certificate.proof)),
            }
        });
        opinion.map_err(|limit| limit.to_string())?
    }

    fn on_first_order(&self, certificate: Certificate) -> Opinion {
        Ok(match self.left_by_ceta(&[certificate])? {
            None => (Coverage::Ceta, String::new()),
            Some(reason) => (Coverage::RustOnly, reason),
        })
    }

    fn on_higher_order(&self, certificate: &Certificate) -> Opinion {
        let reply = self.ask(LEAN, ".json", &json::write(&certificate.to_tree()), |file| {
            let mut command = Command::new(&self.formal);
            command.arg("--assumed").arg(file);
            command
        })?;
        let answer = format!("{} ", certificate.proof.answer());
        let has_answer = reply.text.lines().nth(1).is_some_and(|line| line.starts_with(&answer));
        match (reply.verdict(), reply.code) {
            ("CERTIFIED", Some(0)) if has_answer => Ok((Coverage::Lean, String::new())),
            ("REDUCED", Some(4)) if has_answer => {
                let parts = lift(certificate);
                if !reply.text.lines().skip(2).all(|assumed| is_proved(assumed, &parts)) {
                    return Err(format!("{LEAN} assumes a first-order system that has no proof"));
                }
                Ok(match self.left_by_ceta(&parts)? {
                    None => (Coverage::LeanAndCeta, String::new()),
                    Some(reason) => (Coverage::Reduced, reason),
                })
            }
            ("UNSUPPORTED", Some(2)) => Ok((Coverage::RustOnly, reply.reason())),
            _ => Err(reply.dispute(LEAN)),
        }
    }

    /// Why CeTA has not accepted all the first-order `certificates`, if it rejects none.
    fn left_by_ceta(&self, certificates: &[Certificate]) -> Result<Option<String>, String> {
        let Some(ceta) = &self.ceta else {
            return Ok(Some("first-order proofs need --ceta".into()));
        };
        let mut left = None;
        for certificate in certificates {
            let text = xml::write(&certificate.to_tree());
            let reply = self.ask(CETA, ".xml", &text, |file| ceta.command(file, self.timeout))?;
            match (reply.verdict(), reply.code) {
                ("CERTIFIED", Some(0)) => {}
                ("UNSUPPORTED", _) => left = Some(format!("{CETA} does not support a proof in it")),
                _ => return Err(reply.dispute(CETA)),
            }
        }
        Ok(left)
    }

    /// Runs the `command` of a `checker` on a scratch file that holds `text`.
    fn ask(
        &self,
        checker: &str,
        suffix: &str,
        text: &str,
        command: impl FnOnce(&Path) -> Command,
    ) -> Result<Reply, String> {
        let fault = |error| format!("{checker} cannot be run: {error}");
        let file = tempfile::Builder::new().prefix("finis-").suffix(suffix).tempfile();
        let mut file = file.map_err(fault)?;
        file.write_all(text.as_bytes()).map_err(fault)?;
        let start = Instant::now();
        let is_late = || start.elapsed() > self.timeout;
        let ending = process::run(command(file.path()), MAX_BYTES, Some(file.path()), &is_late);
        match ending.map_err(fault)? {
            Ending::Exited { status, output, .. } => {
                Ok(Reply { code: status.code(), text: String::from_utf8_lossy(&output).into() })
            }
            Ending::Stopped => Err(format!("{checker} gives no verdict within --timeout")),
            Ending::TooMuchOutput => Err(format!("{checker} prints over {} MiB", MAX_BYTES >> 20)),
        }
    }
}

/// Whether one of the `parts` is about the system of an `assumed` line of `finis-formal`.
fn is_proved(assumed: &str, parts: &[Certificate]) -> bool {
    let Ok(root) = json::parse(assumed) else { return false };
    let Ok(system) = TrsInput::read(&mut Reader::of(&root, &mut Tables::default())) else {
        return false;
    };
    let input = Some(Input::FirstOrder(system));
    parts.iter().any(|part| part.input == input)
}
