//! The higher-order reduction pairs behind one interface.

use super::descent::Change;
use super::pairs::Pair;
use super::path::PathOrder;
use super::polynomial::Interpretation;
use super::symbol_named;
use crate::failure::{Checked, Step};
use crate::fo::Name;
use crate::ho::model::Order;
use crate::ho::{Condition, Rule, Signature, Symbol, Term};
use std::fmt::{self, Display};

/// A symbol, or its marked copy, which stands at the root of each side of a pair.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Marked {
    pub symbol: Symbol,
    pub marked: bool,
}

impl Marked {
    pub fn named(step: Step, signature: &Signature, name: &Name) -> Checked<Self> {
        step.require(name.marks <= 1, name, Condition::NoSuchName)?;
        Ok(Self {
            symbol: symbol_named(step, signature, &name.text)?.clone(),
            marked: name.marks == 1,
        })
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

/// What an order is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// Its strict part must be closed under all contexts.
    RuleRemoval,
    Pairs,
    /// Dynamic pairs, some of them collapsing.
    CollapsingPairs,
}

impl Use {
    pub fn for_pairs(pairs: &[&Pair]) -> Self {
        if pairs.iter().any(|pair| pair.is_collapsing()) {
            Self::CollapsingPairs
        } else {
            Self::Pairs
        }
    }
}

enum Kind<'a> {
    Polynomial(Interpretation<'a>),
    Path(PathOrder),
}

/// A reduction pair that orients β weakly and is closed under substitution.
pub struct Orientation<'a> {
    step: Step,
    kind: Kind<'a>,
}

impl<'a> Orientation<'a> {
    pub fn new(step: Step, order: &'a Order, signature: &Signature, purpose: Use) -> Checked<Self> {
        let kind = match order {
            Order::Polynomial { entries } => {
                Kind::Polynomial(Interpretation::new(step, entries, signature, purpose)?)
            }
            Order::Path { entries } => {
                step.require(purpose != Use::CollapsingPairs, order.tag(), Condition::Collapsing)?;
                Kind::Path(PathOrder::new(step, entries, signature, purpose)?)
            }
        };
        Ok(Self { step, kind })
    }

    /// Whether the order may depend on argument `index` of a symbol.
    pub fn regards(&self, symbol: &Symbol, marked: bool, index: usize) -> bool {
        let symbol = Marked { symbol: symbol.clone(), marked };
        match &self.kind {
            Kind::Polynomial(order) => order.regards(&symbol, index),
            Kind::Path(order) => order.regards(&symbol, index),
        }
    }

    /// Compares the sides of a pattern rule, or of a pair if they are `marked`.
    pub fn compare(&mut self, sides: [&Term; 2], marked: bool) -> Change {
        match &mut self.kind {
            Kind::Polynomial(order) => order.compare(sides, marked),
            Kind::Path(order) => order.compare(sides, marked),
        }
    }

    pub fn require_rule(&mut self, rule: &Rule, strictly: bool) -> Checked {
        let change = self.compare(rule.sides(), false);
        self.require(change, strictly, rule)
    }

    pub fn require_pair(&mut self, pair: &Pair, strictly: bool) -> Checked {
        let change = self.compare([&pair.lhs, &pair.rhs], true);
        self.require(change, strictly, pair)
    }

    fn require(&self, change: Change, strictly: bool, subject: &impl Display) -> Checked {
        self.step.require(change != Change::Unknown, subject, Condition::NotWeak)?;
        self.step.require(change == Change::Smaller || !strictly, subject, Condition::NotStrict)
    }
}
