//! The names by which an explanation refers to rules, pairs and parts.

use super::markup::{Style, full, listed};
use std::fmt;
use std::rc::Rc;

/// The things that are numbered, each kind on its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Series {
    Input,
    Derived,
    Pair,
    Component,
}

/// The name of a rule, pair or component.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    pub(super) series: Series,
    pub(super) number: usize,
    pub(super) markup: Rc<str>,
}

impl Label {
    pub fn input(number: usize, name: impl fmt::Display) -> Self {
        let markup = full(Style::Name, format_args!("({name})")).into();
        Self { series: Series::Input, number, markup }
    }

    /// Whether a user's label could be taken for one that is made here.
    pub fn is_reserved(name: &str) -> bool {
        let number = name.strip_prefix(['R', 'P']).unwrap_or(name);
        number.split(':').next().is_some_and(|it| it.parse::<usize>().is_ok())
    }

    /// The `labels` in their order. In a long list, a run is given by its ends.
    pub fn list<'a>(labels: impl IntoIterator<Item = &'a Label>) -> String {
        let mut labels = Vec::from_iter(labels);
        labels.sort();
        labels.dedup();
        let is_long = labels.len() > 8;
        let runs = labels.chunk_by(|a, b| a.series == b.series && a.number + 1 == b.number);
        listed(runs.flat_map(|run| match run {
            [first, _, .., last] if is_long => vec![format!("{first} to {last}")],
            _ => run.iter().map(ToString::to_string).collect(),
        }))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.markup)
    }
}
