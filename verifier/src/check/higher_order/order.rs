//! The higher-order reduction pairs behind one interface.

use super::descent::Change;
use super::marked::Marked;
use super::pairs::Pair;
use super::path::PathOrder;
use super::polynomial::Interpretation;
use super::purpose::Use;
use crate::certificate::higher_order::model::Order;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Rule, Signature, Symbol, Term};
use std::fmt::Display;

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
