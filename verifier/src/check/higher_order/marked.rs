//! Symbols and their marked copies, as orders and argument filters see them.

use super::symbol_named;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order::Name;
use crate::terms::higher_order::{Signature, Symbol};
use std::fmt::{self, Display};

/// A symbol, or its marked copy, which stands at the root of each side of a pair.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Marked {
    pub symbol: Symbol,
    pub marked: bool,
}

/// Which copy of its symbol a term starts with. Below the root, all symbols are plain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    /// As in a side of a rule.
    Plain,
    /// As in a side of a pair.
    Marked,
}

impl Marked {
    pub fn new(symbol: &Symbol, root: Root) -> Self {
        Self { symbol: symbol.clone(), marked: root == Root::Marked }
    }

    /// The symbol, or the marked copy, that a certificate means by `name`.
    pub fn named(step: Step, signature: &Signature, name: &Name) -> Checked<Self> {
        // A marked copy has no marked copy of its own.
        step.require(name.marks <= 1, name, Condition::NoSuchName)?;
        let symbol = symbol_named(step, signature, &name.text)?;
        Ok(Self { symbol: symbol.clone(), marked: name.marks == 1 })
    }

    pub fn name(&self) -> Name {
        Name { text: self.symbol.name.clone(), marks: usize::from(self.marked) }
    }
}

impl Display for Marked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.name().fmt(f)
    }
}
