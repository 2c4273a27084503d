//! A rule file, read.

use super::Reading;
use super::sources::{Mark, Sources};
use super::store::Origin;
use crate::base::decode;
use crate::base::limits::Deep;
use crate::certificate::higher_order::syntax::Place;
use crate::read;
use crate::terms::System;
use sha2::{Digest, Sha256};
use std::fmt;
use std::path::{Path, PathBuf};

/// A termination problem, as read from a rule file in any of the supported formats.
///
/// ```
/// let text = "(VAR x) (RULES f(s(x)) -> f(x))";
/// let problem = finis_verify::Problem::parse("count.trs", text.as_bytes())?;
/// assert_eq!((problem.relation(), problem.rule_count()), ("first-order", 1));
/// # Ok::<(), finis_verify::ReadError>(())
/// ```
pub struct Problem {
    name: String,
    sources: Sources,
    warnings: Vec<String>,
    sha256: String,
    reading: Deep<Reading>,
}

/// Why a file is no problem that can be taken. For an error in its text, the message shows the
/// file, line and column and the line itself.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

/// A [`ReadError`], and the same for an editor.
pub(super) struct Refusal {
    error: ReadError,
    pub mark: Mark,
}

impl Problem {
    /// Reads the file at `path`, and the files that it includes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let bytes = decode::load(path.as_ref());
        let bytes = bytes.map_err(|error| ReadError(format!("{name}: {error}")))?;
        Self::parse_at(&name, &bytes, Some(path.as_ref()))
    }

    /// [`Self::read`] for a `path` on the command line, where `-` is standard input.
    #[doc(hidden)]
    pub fn read_argument(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        Self::parse_argument(path, &decode::load_argument(path).map_err(ReadError)?)
    }

    /// [`Self::read_argument`] for `bytes` that are loaded already.
    #[doc(hidden)]
    pub fn parse_argument(path: &Path, bytes: &[u8]) -> Result<Self, ReadError> {
        let file = (!decode::is_standard_input(path)).then_some(path);
        Self::parse_at(&decode::argument_name(path), bytes, file)
    }

    /// Reads a file's `bytes`. Its `name` serves only in messages. This opens no file, so it
    /// refuses an `include`.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        Self::parse_at(name, bytes, None)
    }

    fn parse_at(name: &str, bytes: &[u8], path: Option<&Path>) -> Result<Self, ReadError> {
        let origin = path.map_or(Origin::Nowhere, Origin::File);
        Self::parse_from(name, bytes, origin).map_err(|refusal| refusal.error)
    }

    pub(super) fn parse_from(name: &str, bytes: &[u8], origin: Origin) -> Result<Self, Refusal> {
        let refusal = |reason: &dyn fmt::Display| Refusal {
            error: ReadError(format!("{name}: {reason}")),
            mark: Mark { place: None, message: reason.to_string() },
        };
        let text = decode::text(bytes).map_err(|reason| refusal(&reason))?.into_owned();
        let mut sources = Sources::new(name, text, bytes.len());
        let reading = read::in_any_format(&mut sources, origin).map_err(|stop| refusal(&stop))?;
        let reading = Deep::new(reading.map_err(|fault| Refusal {
            mark: sources.mark(&fault),
            error: ReadError(sources.render(fault)),
        })?);
        let mut warnings = Vec::new();
        for warning in &reading.warnings {
            let (file, line, column) = sources.position(warning.place.start);
            warnings.push(format!("{file}:{line}:{column}: {}", warning.message));
        }
        let sha256 = Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Self { name: name.to_owned(), sources, warnings, sha256, reading })
    }

    /// The name or path under which it was read.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The SHA-256 of the file's bytes, in lower-case hexadecimal. Included files do not count.
    pub fn sha256(&self) -> &str {
        &self.sha256
    }

    /// The rewrite relation: `first-order`, `second-order`, `union-beta`, `plain` or `hrs`.
    pub fn relation(&self) -> &'static str {
        self.system().relation()
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.system().rule_count()
    }

    /// What the file holds that is no part of the problem, for the user to know.
    pub fn notes(&self) -> &[String] {
        &self.reading.notes
    }

    /// The likely slips in a file that reads, each with its file, line and column.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(super) fn warning_marks(&self) -> Vec<Mark> {
        self.reading.warnings.iter().map(|warning| self.sources.mark(warning)).collect()
    }

    /// The paths of the included files.
    #[doc(hidden)]
    pub fn included(&self) -> &[PathBuf] {
        &self.sources.included
    }

    /// The file and line of the rule with this `number`, from 1.
    #[doc(hidden)]
    pub fn rule_line(&self, number: usize) -> (&str, usize) {
        let (file, line, _) = self.sources.position(self.reading.places[number - 1].start);
        (file, line)
    }

    /// The decoded text, without that of included files.
    #[doc(hidden)]
    pub fn own_text(&self) -> &str {
        self.sources.file_at(0).2
    }

    #[doc(hidden)]
    pub fn system(&self) -> &System {
        &self.reading.system
    }

    /// The decoded text, then that of each included file, and the place of each rule in it.
    #[doc(hidden)]
    pub fn source(&self) -> (&str, &[Place]) {
        (&self.sources.text, &self.reading.places)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Problem({}: {}, {} rules)", self.name, self.relation(), self.rule_count())
    }
}
