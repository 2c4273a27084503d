//! A circuit of Boolean gates, which folds constants and shares equal gates.

use super::Bit;
use super::backend::Backend;
use super::gate::Gate;
use super::number::Numbers;
use crate::search::budget::Budget;
use finis_verify::internal::base::limits::{NODE_COST, spend};
use rustc_hash::FxHashMap;
use std::ops::Not;

/// A growing set of gates and requirements, and the solver that works on them.
///
/// Its methods unwind to [`super::attempt`] when the budget is spent.
pub struct Circuit {
    pub(super) gates: Vec<Gate>,
    shared: FxHashMap<Gate, Bit>,
    pub(super) numbers: Numbers,
    pub(super) backend: Backend,
    pub(super) budget: Budget,
}

impl Circuit {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            gates: vec![Gate::Input(Bit::TRUE)],
            shared: FxHashMap::default(),
            numbers: Numbers::default(),
            backend: Backend::default(),
            budget: budget.clone(),
        }
    }

    /// The number of gates so far.
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn push(&mut self, gate: Gate) -> Bit {
        spend(NODE_COST);
        if self.gates.len().is_multiple_of(1024) {
            self.budget.check();
        }
        self.gates.push(gate);
        Bit(2 * (self.gates.len() as u32 - 1))
    }

    fn share(&mut self, gate: Gate) -> Bit {
        spend(4);
        if let Some(&bit) = self.shared.get(&gate) {
            return bit;
        }
        let bit = self.push(gate.clone());
        self.shared.insert(gate, bit);
        bit
    }

    /// A bit for the solver to choose.
    pub fn fresh(&mut self) -> Bit {
        self.fresh_if(Bit::TRUE)
    }

    /// A bit for the solver to choose, which can be true only if `condition` is.
    pub fn fresh_if(&mut self, condition: Bit) -> Bit {
        if condition == Bit::FALSE { condition } else { self.push(Gate::Input(condition)) }
    }

    /// `count` fresh bits of which exactly one is true.
    pub fn one_of(&mut self, count: usize) -> Vec<Bit> {
        let bits: Vec<_> =
            (0..count).map(|_| if count == 1 { Bit::TRUE } else { self.fresh() }).collect();
        self.require_any(bits.iter().copied());
        self.require_at_most_one(&bits);
        bits
    }

    pub fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::TRUE, other) => other,
            (Bit::FALSE, _) => Bit::FALSE,
            _ if a == b => a,
            _ if a == !b => Bit::FALSE,
            (a, b) => self.share(Gate::And([a, b])),
        }
    }

    pub fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub fn implies(&mut self, a: Bit, b: Bit) -> Bit {
        self.or(!a, b)
    }

    pub fn all(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        let mut bits: Vec<_> = bits.into_iter().filter(|&bit| bit != Bit::TRUE).collect();
        spend(bits.len());
        bits.sort_unstable();
        bits.dedup();
        match bits[..] {
            [] => Bit::TRUE,
            [only] | [only @ Bit::FALSE, ..] => only,
            [a, b] => self.and(a, b),
            _ if bits.windows(2).any(|pair| pair[0] == !pair[1]) => Bit::FALSE,
            _ => self.share(Gate::All(bits.into())),
        }
    }

    pub fn any(&mut self, bits: impl IntoIterator<Item = Bit>) -> Bit {
        !self.all(bits.into_iter().map(Bit::not))
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn ite(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if condition.is_negated() {
            return self.ite(!condition, otherwise, then);
        }
        match (then, otherwise) {
            _ if condition == Bit::TRUE || then == otherwise => then,
            _ if then == Bit::TRUE || then == condition => self.or(condition, otherwise),
            _ if then == Bit::FALSE || then == !condition => self.and(!condition, otherwise),
            _ if otherwise == Bit::TRUE || otherwise == !condition => self.or(!condition, then),
            _ if otherwise == Bit::FALSE || otherwise == condition => self.and(condition, then),
            _ if then.is_negated() => !self.share(Gate::Ite([condition, !then, !otherwise])),
            _ => self.share(Gate::Ite([condition, then, otherwise])),
        }
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        self.ite(a.min(b), !a.max(b), a.max(b))
    }

    pub fn iff(&mut self, a: Bit, b: Bit) -> Bit {
        !self.xor(a, b)
    }

    /// Requires that at most one of `bits` is true, by a sequential counter.
    pub fn require_at_most_one(&mut self, bits: &[Bit]) {
        let mut earlier = Bit::FALSE;
        for &bit in bits {
            self.require_any([!earlier, !bit]);
            earlier = self.or(earlier, bit);
        }
    }

    /// Requires `bit` in every solution.
    pub fn require(&mut self, bit: Bit) {
        self.require_any([bit]);
    }

    /// Requires `bit` in every solution in which `condition` holds.
    pub fn require_if(&mut self, condition: Bit, bit: Bit) {
        self.require_any([!condition, bit]);
    }
}
