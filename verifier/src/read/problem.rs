//! A rule file, read.

use super::Reading;
use crate::base::decode;
use crate::base::limits::{Deep, guarded};
use crate::certificate::higher_order::syntax::Place;
use crate::read;
use crate::terms::System;
use sha2::{Digest, Sha256};
use std::fmt;
use std::path::Path;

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
    text: String,
    sha256: String,
    reading: Deep<Reading>,
}

/// Why a file is no problem that can be taken. For an error in its text, the message shows the
/// file, line and column and the line itself.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

impl Problem {
    /// Reads the file at `path`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let bytes = decode::load(path.as_ref());
        Self::parse(&name, &bytes.map_err(|error| ReadError(format!("{name}: {error}")))?)
    }

    /// [`Self::read`] for a `path` on the command line, where `-` is standard input.
    #[doc(hidden)]
    pub fn read_argument(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        if !decode::is_standard_input(path) {
            return Self::read(path);
        }
        Self::parse(&decode::argument_name(path), &decode::load_argument(path).map_err(ReadError)?)
    }

    /// Reads a file's `bytes`. Its `name` serves only in messages.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, ReadError> {
        let refusal = |reason: &dyn fmt::Display| ReadError(format!("{name}: {reason}"));
        let text = decode::text(bytes).map_err(|reason| refusal(&reason))?.into_owned();
        let reading =
            guarded(bytes.len(), || read::in_any_format(&text)).map_err(|stop| refusal(&stop))?;
        let reading = Deep::new(reading.map_err(|fault| ReadError(fault.render(name, &text)))?);
        let sha256 = Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Self { name: name.to_owned(), text, sha256, reading })
    }

    /// The name or path under which it was read.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The SHA-256 of the file's bytes, in lower-case hexadecimal.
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

    #[doc(hidden)]
    pub fn system(&self) -> &System {
        &self.reading.system
    }

    /// The decoded text, and the place of each rule in it.
    #[doc(hidden)]
    pub fn source(&self) -> (&str, &[Place]) {
        (&self.text, &self.reading.places)
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Problem({}: {}, {} rules)", self.name, self.relation(), self.rule_count())
    }
}
