//! Relative termination: which steps a proof must show to be finite in number.
//!
//! Below a `<split>`, only some rules or pairs *count*. The others may apply infinitely often, and
//! may be left over at the end. A step that turns each counted step into a counted step of the next
//! problem hands the goal on. Any other must widen it.

use crate::base::limits::{NODE_COST, spend};
use crate::terms::first_order::{Problem, Rule};
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Clone)]
pub enum Goal {
    /// There is no infinite sequence, or no infinite minimal chain.
    All,
    /// None of them has infinitely many steps by these rules and pairs.
    Only(Rc<FxHashSet<Rule>>),
    /// The same as `All`, where the certificate may rely on less.
    Widened,
}

impl Goal {
    pub fn only(counted: impl IntoIterator<Item = Rule>) -> Self {
        Self::Only(Rc::new(counted.into_iter().inspect(|_| spend(NODE_COST)).collect()))
    }

    pub fn counts(&self, rule: &Rule) -> bool {
        spend(1);
        match self {
            Self::Only(counted) => counted.contains(rule),
            Self::All | Self::Widened => true,
        }
    }

    /// Hands the goal on to the `images` of the `old` rules or pairs.
    pub fn carry<'a, I: IntoIterator<Item = Rule>>(
        &mut self,
        old: impl IntoIterator<Item = &'a Rule>,
        images: impl Fn(&'a Rule) -> I,
    ) {
        if let Self::Only(_) = self {
            *self = Self::only(old.into_iter().filter(|rule| self.counts(rule)).flat_map(images));
        }
    }

    /// Prepares for a step that keeps the pairs of a chain, but not the steps between them.
    pub fn forget_rules(&mut self, problem: &Problem) {
        if matches!(self, Self::Only(_)) && problem.rules().iter().any(|rule| self.counts(rule)) {
            *self = Self::Widened;
        }
    }
}
