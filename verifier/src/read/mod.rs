//! Readers of rule files. They are trusted: a misread problem is as bad as a wrong proof.

mod ari;
mod comments;
mod cops;
mod cursor;
pub mod draft;
mod first_order;
pub mod higher_order;
mod include;
#[warn(missing_docs)]
mod problem;
mod rules;
mod sections;
mod sources;
mod store;
mod xtc;

pub use problem::{Problem, ReadError};

use crate::base::decode::line_and_column;
use crate::base::limits::{Stop, guarded, on_deep_stack};
use crate::certificate::higher_order::syntax::Place;
use crate::terms::{self, System};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use higher_order::elaborate::Elaboration;
use sources::Sources;
use std::fmt::Display;
use store::Origin;

/// What is wrong with a text, and where.
#[derive(Clone, Debug)]
pub struct Fault {
    pub place: Place,
    pub message: String,
}

pub type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn new(place: Place, message: impl Display) -> Self {
        Self { place, message: crate::failure::abridged(&message.to_string()) }
    }

    pub fn arity(place: Place, name: &str, expected: usize, found: usize) -> Self {
        Self::new(place, format!("{name} takes {expected} argument(s), but has {found} here"))
    }

    /// The refusal of a `feature` that would make termination another question.
    fn other_question(place: Place, feature: impl Display) -> Self {
        Self::new(place, format!("{feature} would change the question, and is not supported"))
    }

    /// The message, then the file, line and column, then the line itself.
    pub fn render(&self, file: &str, text: &str) -> String {
        let at = text.floor_char_boundary(self.place.start);
        let (line, column) = line_and_column(text, at);
        // A long line is shown in part.
        let start = text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let start = start.max(text.floor_char_boundary(at.saturating_sub(120)));
        let end = text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length);
        let end = end.min(text.floor_char_boundary(at + 120));
        let marked = at - start..text.floor_char_boundary(self.place.end.clamp(at, end)) - start;
        let snippet = Snippet::source(&text[start..end]).line_start(line);
        let title = format!("{file}:{line}:{column}: {}", self.message);
        let report = Level::ERROR.no_name().primary_title(title);
        let report = report.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        Renderer::plain().term_width(300).render(&[report])
    }
}

/// A problem as read.
pub struct Reading {
    pub system: System,
    /// Where each rule stands.
    pub places: Vec<Place>,
    /// What the file holds that the problem leaves out.
    pub notes: Vec<String>,
    /// Where the file may not say what its author means.
    pub warnings: Vec<Fault>,
}

impl Reading {
    fn first_order(rules: Vec<terms::first_order::Rule>, places: Vec<Place>) -> Self {
        Self { system: System::FirstOrder(rules), places, notes: Vec::new(), warnings: Vec::new() }
    }

    fn higher_order(Elaboration { system, places, .. }: Elaboration) -> Self {
        Self {
            system: System::HigherOrder(system),
            places,
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Rules,
    Sol,
    Ari,
    Xtc,
    Cops,
}

impl Format {
    /// The format that the content of a file shows.
    pub fn of(text: &str) -> Self {
        let lines = text.split(['\n', '\r']).map(str::trim_start);
        let mut content = lines.filter(|line| !line.is_empty() && !line.starts_with(';'));
        let first = content.next().unwrap_or_default();
        let Some(rest) = first.strip_prefix('(').map(str::trim_start) else {
            return match first.starts_with('<') {
                true => Self::Xtc,
                false if sections::is_sol(text) => Self::Sol,
                false => Self::Rules,
            };
        };
        let is_blank = rest.is_empty() || rest.starts_with(';');
        let word = if is_blank { content.next().unwrap_or_default() } else { rest };
        let commands = ["format", "meta-info", "fun", "sort", "rule"];
        if commands.iter().any(|command| word.starts_with(command)) {
            Self::Ari
        } else {
            Self::Cops
        }
    }
}

/// Reads a problem in whichever format its content shows.
fn in_any_format(sources: &mut Sources, origin: Origin) -> Result<Parsed<Reading>, Stop> {
    let reader = match Format::of(&sources.text) {
        Format::Sol => sections::sol_file,
        Format::Ari => ari::read,
        Format::Xtc => xtc::read,
        Format::Cops => cops::read,
        // The work allowed depends on the size of all files, so they are gathered first.
        Format::Rules => {
            return match on_deep_stack(|| include::gather(sources, origin))? {
                Ok((text, outline)) => guarded(sources.bytes, || rules::read(&text, &outline)),
                Err(fault) => Ok(Err(fault)),
            };
        }
    };
    guarded(sources.bytes, || reader(&sources.text))
}

/// A name or label from a file, if a certificate can hold it and a terminal can show it.
fn name(text: &str, place: Place) -> Parsed<std::sync::Arc<str>> {
    match text.chars().find(|&c| c.is_control() || !crate::base::tree::is_xml_char(c)) {
        Some(c) => {
            Err(Fault::new(place, format!("a name holds the character {}", c.escape_unicode())))
        }
        None if text.is_empty() => Err(Fault::new(place, "a name is empty")),
        None => Ok(text.into()),
    }
}
