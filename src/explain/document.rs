//! The explanation before it is laid out. It is a flat list, so that a long chain of proof steps
//! nests nothing. Its strings are [markup](super::markup).

use super::figure::Figure;
use super::label::{Label, Series};
use super::markup::{Style, full};
use super::operators::Operators;
use finis_verify::internal::base::limits::{metered, spend};
use std::fmt;

/// How many rows a step shows of those that the certificate does not list at that step. Without
/// this bound, n steps on n rules would take n² rows.
pub const MOST_UNLISTED: usize = 16;

pub enum Block {
    Heading(String),
    Subheading(String),
    Paragraph(String),
    /// Rows, and what one of them is.
    List(&'static str, Vec<Row>),
    Figure(Figure),
}

impl Block {
    pub fn is_heading(&self) -> bool {
        matches!(self, Self::Heading(_) | Self::Subheading(_))
    }
}

pub struct Row {
    pub label: String,
    pub text: String,
    pub notes: Vec<String>,
}

impl Row {
    pub fn new(label: impl fmt::Display, text: String) -> Self {
        Self { label: label.to_string(), text, notes: Vec::new() }
    }

    pub fn unlabelled(text: String) -> Self {
        Self::new("", text)
    }

    pub fn with_notes(self, notes: impl IntoIterator<Item = String>) -> Self {
        Self { notes: notes.into_iter().collect(), ..self }
    }
}

pub struct Document {
    pub blocks: Vec<Block>,
    /// Those of the input, for the first-order parts of its proof.
    pub operators: Operators,
    draws: bool,
    counts: [usize; 4],
}

impl Document {
    /// An empty document, which takes figures only if it `draws`.
    pub fn new(draws: bool) -> Self {
        Self { blocks: Vec::new(), operators: Operators::default(), draws, counts: [0; 4] }
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub fn subheading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Subheading(text.into()));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    /// Adds the `rows`, if there are any. Each is a `noun`.
    pub fn list(&mut self, noun: &'static str, rows: impl IntoIterator<Item = Row>) {
        let rows = Vec::from_iter(rows);
        if !rows.is_empty() {
            self.blocks.push(Block::List(noun, rows));
        }
    }

    /// Adds a figure, which is computed only if it will be shown.
    pub fn draw(&mut self, figure: impl FnOnce() -> Option<Figure>) {
        const STEPS: u64 = 50_000_000;
        if self.draws {
            match metered(STEPS, figure) {
                Ok(figure) => self.blocks.extend(figure.map(Block::Figure)),
                Err(_) => {
                    self.draws = false;
                    self.say("The graph is too large to draw; no further figures follow.");
                }
            }
        }
    }

    pub fn next_label(&mut self, series: Series) -> Label {
        self.counts[series as usize] += 1;
        let number = self.counts[series as usize];
        let name = match series {
            Series::Input => format!("({number})"),
            Series::Derived => format!("(R{number})"),
            Series::Pair => format!("(P{number})"),
            Series::Component => format!("C{number}"),
        };
        Label { series, number, markup: full(Style::Name, name).into() }
    }
}

/// The result of `work` on terms of this `size`, unless it takes far more steps than that. It is
/// for details that the explanation can do without. A failure counts towards the work limit.
pub fn if_cheap<T>(size: usize, work: impl FnOnce() -> Option<T>) -> Option<T> {
    let steps = 200_000 + 2_000 * size;
    metered(steps as u64, work).inspect_err(|_| spend(steps)).ok().flatten()
}
