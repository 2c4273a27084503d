//! Sharing out the coefficients of some monomials among demands: a maximum flow, by augmenting
//! paths. No source ever gives more than it has, nor to a demand that it may not serve.

use crate::base::limits::{descend, spend};
use crate::base::number::Number;

pub struct Supply {
    /// What each source has left.
    spare: Vec<Number>,
    /// For each demand so far, its share of each source that may serve it.
    demands: Vec<Vec<Share>>,
}

struct Share {
    source: usize,
    amount: Number,
}

impl Supply {
    /// Sources that have these `amounts`, and no demand yet.
    pub fn new(amounts: Vec<Number>) -> Self {
        Self { spare: amounts, demands: Vec::new() }
    }

    /// Adds a demand that the `sources` may serve, and tells whether all can still be met.
    pub fn meet(&mut self, mut amount: Number, sources: Vec<usize>) -> bool {
        let demand = self.demands.len();
        let shares = sources.into_iter().map(|source| Share { source, amount: Number::ZERO });
        self.demands.push(shares.collect());
        while amount > Number::ZERO {
            spend(self.spare.len());
            let mut seen = vec![false; self.spare.len()];
            let Some(got) = self.augment(demand, &amount, &mut seen, 0) else {
                return false;
            };
            amount -= got;
        }
        true
    }

    /// Gives `demand` up to `wanted` more from a source that is not yet `seen`. Returns how much.
    fn augment(
        &mut self,
        demand: usize,
        wanted: &Number,
        seen: &mut [bool],
        depth: usize,
    ) -> Option<Number> {
        descend(depth);
        for slot in 0..self.demands[demand].len() {
            spend(self.demands.len());
            let source = self.demands[demand][slot].source;
            if seen[source] {
                continue;
            }
            seen[source] = true;
            if let Some(got) = self.draw(source, wanted, seen, depth) {
                let share = &mut self.demands[demand][slot];
                share.amount += got.clone();
                return Some(got);
            }
        }
        None
    }

    /// Takes up to `wanted` from `source`. Returns how much.
    fn draw(
        &mut self,
        source: usize,
        wanted: &Number,
        seen: &mut [bool],
        depth: usize,
    ) -> Option<Number> {
        if self.spare[source] > Number::ZERO {
            let got = wanted.min(&self.spare[source]).clone();
            self.spare[source] -= got.clone();
            return Some(got);
        }
        // It is used up. A demand that holds some of it gives back as much as it gets elsewhere.
        for holder in 0..self.demands.len() {
            let is_held = |share: &Share| share.source == source && share.amount > Number::ZERO;
            let Some(slot) = self.demands[holder].iter().position(is_held) else {
                continue;
            };
            let movable = wanted.min(&self.demands[holder][slot].amount).clone();
            if let Some(moved) = self.augment(holder, &movable, seen, depth + 1) {
                let share = &mut self.demands[holder][slot];
                share.amount -= moved.clone();
                return Some(moved);
            }
        }
        None
    }
}
