//! The names that semantic labelling makes.
//!
//! A labelled name keeps the marks of the name inside it. Its text is that name's text, then the
//! label, a separator that XML cannot hold, and the length of the first part. So different names
//! and labels give different names, and none of them is a certificate's plain `<name>`.

use super::{Name, Rule, Symbol, Term};
use crate::base::limits::spend;
use std::fmt::{self, Write};

const SEPARATOR: char = '\u{1f}';

/// What a labelled symbol says of its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    Numbers(Vec<usize>),
    Symbols(Vec<Name>),
}

impl Name {
    pub fn labelled(&self, label: &Label) -> Self {
        let mut text = format!("{}{} ", self.text, self.marks);
        match label {
            Label::Numbers(numbers) => {
                text.push('n');
                for number in numbers {
                    _ = write!(text, "{number} ");
                }
            }
            Label::Symbols(names) => {
                text.push('s');
                for name in names {
                    spend(name.text.len());
                    _ = write!(text, "{} {} {}", name.marks, name.text.len(), name.text);
                }
            }
        }
        _ = write!(text, "{SEPARATOR}{}", self.text.len());
        spend(text.len());
        Self { text: text.into(), marks: self.marks }
    }

    /// The name and the label that [`Self::labelled`] made it of, unless it was marked since.
    pub fn unlabelled(&self) -> Option<(Self, Label)> {
        spend(self.text.len() / 16);
        let (parts, length) = self.text.rsplit_once(SEPARATOR)?;
        spend(parts.len());
        let (inner, mut rest) = parts.split_at_checked(length.parse().ok()?)?;
        if take_number(&mut rest)? != self.marks {
            return None;
        }
        Some((Self { text: inner.into(), marks: self.marks }, Label::parse(rest)?))
    }
}

impl Label {
    fn parse(text: &str) -> Option<Self> {
        if let Some(numbers) = text.strip_prefix('n') {
            let numbers = numbers.split_terminator(' ').map(|number| number.parse().ok());
            return Some(Self::Numbers(numbers.collect::<Option<_>>()?));
        }
        let mut rest = text.strip_prefix('s')?;
        let mut names = Vec::new();
        while !rest.is_empty() {
            let marks = take_number(&mut rest)?;
            let length = take_number(&mut rest)?;
            let (text, after) = rest.split_at_checked(length)?;
            names.push(Name { text: text.into(), marks });
            rest = after;
        }
        Some(Self::Symbols(names))
    }
}

/// Takes a number and the space after it from the start of `text`.
fn take_number(text: &mut &str) -> Option<usize> {
    let (number, rest) = text.split_once(' ')?;
    *text = rest;
    number.parse().ok()
}

impl Term {
    /// The term without the last label of each symbol, if each has one.
    pub fn unlabelled(&self) -> Option<Self> {
        let Some(symbol) = self.root() else { return Some(self.clone()) };
        let (name, _) = symbol.name().unlabelled()?;
        let args = self.args().iter().map(Self::unlabelled).collect::<Option<_>>()?;
        Some(Self::app(Symbol::new(name, symbol.arity()), args))
    }
}

impl Rule {
    pub fn unlabelled(&self) -> Option<Self> {
        Some(self.derive(&self.lhs().unlabelled()?, &self.rhs().unlabelled()?))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.text.contains(SEPARATOR) {
            if let Some((name, label)) = self.unlabelled() {
                return write!(f, "{name}[{label}]");
            }
            if let Some(marks) = self.marks.checked_sub(1) {
                return write!(f, "{}♯", Self { text: self.text.clone(), marks });
            }
        }
        spend(self.text.len() + 3 * self.marks);
        write!(f, "{}{}", self.text, "♯".repeat(self.marks))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fn list(items: &[impl fmt::Display], f: &mut fmt::Formatter) -> fmt::Result {
            for (index, item) in items.iter().enumerate() {
                write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
            }
            Ok(())
        }
        match self {
            Self::Numbers(numbers) => list(numbers, f),
            Self::Symbols(names) => list(names, f),
        }
    }
}
