//! The higher-order reduction pairs behind one interface.

use super::marked::{Marked, Root};
use super::pairs::Pair;
use super::path::{Closure, PathOrder};
use super::polynomial::Interpretation;
use super::purpose::Use;
use crate::certificate::higher_order::model::Order;
use crate::check::decrease::Decrease;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Rule, Signature, Symbol, Term};
use rustc_hash::FxHashSet;
use std::fmt::Display;
use std::hash::Hash;

/// How a rule or a pair must be oriented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Weak,
    Strict,
}

impl Demand {
    /// What a step removes must go down, and all else must not go up.
    pub fn of<T: Hash + Eq>(item: &T, removed: &FxHashSet<T>) -> Self {
        if removed.contains(item) { Self::Strict } else { Self::Weak }
    }

    /// Requires that the `decrease` from the left side of `subject` to its right side is as demanded.
    pub fn require(self, step: Step, decrease: Decrease, subject: &impl Display) -> Checked {
        step.require(decrease != Decrease::None, subject, Condition::NotWeak)?;
        if self == Self::Strict {
            step.require(decrease == Decrease::Strict, subject, Condition::NotStrict)?;
        }
        Ok(())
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
    /// Checks that `order` is a reduction pair, and is fit for its `purpose`.
    pub fn new(step: Step, order: &'a Order, signature: &Signature, purpose: Use) -> Checked<Self> {
        let kind = match order {
            Order::Polynomial { entries } => {
                Kind::Polynomial(Interpretation::new(step, entries, signature, purpose)?)
            }
            Order::Path { entries } | Order::PathWithInstances { entries } => {
                // A collapsing pair needs tags, and only polynomials have them.
                step.require(purpose != Use::CollapsingPairs, order.tag(), Condition::Collapsing)?;
                let closure = match order {
                    Order::PathWithInstances { .. } => Closure::WithInstances,
                    _ => Closure::Plain,
                };
                Kind::Path(PathOrder::new(step, entries, closure, signature, purpose)?)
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

    /// Compares the sides of a pattern rule, or of a pair.
    pub fn compare(&mut self, sides: [&Term; 2], root: Root) -> Decrease {
        match &mut self.kind {
            Kind::Polynomial(order) => order.compare(sides, root),
            Kind::Path(order) => order.compare(sides, root),
        }
    }

    pub fn require_rule(&mut self, rule: &Rule, demand: Demand) -> Checked {
        let change = self.compare(rule.sides(), Root::Plain);
        demand.require(self.step, change, rule)
    }

    pub fn require_pair(&mut self, pair: &Pair, demand: Demand) -> Checked {
        let change = self.compare(pair.sides(), Root::Marked);
        demand.require(self.step, change, pair)
    }
}
