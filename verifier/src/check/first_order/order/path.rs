//! The weighted path order with partial statuses (Yamada, Kusakari and Sakabe, *A Unified Ordering
//! for Termination Proving*, 2015; with multisets, Thiemann, Schöpf, Sternagel and Yamada,
//! *Certifying the Weighted Path Order*, FSCD 2020).
//!
//! Take a precedence, a status for each symbol, and a reduction pair, the *algebra*, that puts each
//! term weakly above the arguments that its status names. Only those arguments count below. Then
//! `s = f(s⃗)` is above `t = g(t⃗)` if the algebra says so strictly; or if it says so weakly and
//! 1. some `sᵢ` is weakly above `t`; or
//! 2. `s` is strictly above each `tⱼ`, and `f` is above `g` in the precedence, or they are level
//!    and `s⃗` is above `t⃗` lexicographically or as a multiset.
//!
//! This is a reduction pair. [`super::ranking`] builds it from a certificate.

use super::{Decrease, ReductionPair, is_full};
use crate::base::limits::{NODE_COST, spend};
use crate::base::number::Number;
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::cmp::Ordering;

pub struct PathOrder {
    pub ranks: FxHashMap<Symbol, Rank>,
    /// Without one, all terms weigh the same.
    pub algebra: Option<Box<dyn ReductionPair>>,
    /// A symbol with an empty status and at most this precedence, or any if there is none, is below
    /// every term that the algebra puts weakly above it.
    pub least: Option<Number>,
    /// A symbol with this precedence is above every term that the algebra puts weakly below it.
    pub greatest: Option<Number>,
    /// The comparisons made so far.
    pub known: RefCell<FxHashMap<(Term, Term), Decrease>>,
}

pub struct Rank {
    pub precedence: Number,
    pub multiset: bool,
    /// The arguments that are compared, in their order.
    pub status: Vec<usize>,
}

impl PathOrder {
    /// The rank of the root of `term`, and the arguments that its status names.
    fn split<'t>(&self, term: &'t Term) -> Option<(&Rank, Vec<&'t Term>)> {
        let rank = &self.ranks[term.root()?];
        spend(rank.status.len());
        Some((rank, rank.status.iter().map(|&index| &term.args()[index]).collect()))
    }

    fn is_at_least(&self, s: &Term, t: &Term) -> bool {
        self.compare(s, t) >= Decrease::Weak
    }

    /// Compares different terms that the algebra relates weakly. A term is above its own arguments
    /// and the order is transitive, so the comparisons that follow from that are not made.
    fn by_structure(&self, s: &Term, t: &Term) -> Decrease {
        let ((f, ss), (g, ts)) = match (self.split(s), self.split(t)) {
            (None, None) => return Decrease::None,
            // Whatever the variable `s` stands for is above a least constant.
            (None, Some((g, ts))) => return Decrease::Weak.when(ts.is_empty() && self.is_least(g)),
            // Whatever the variable `t` stands for is below a greatest constant.
            (Some((f, ss)), None) => {
                return self.by_argument(&ss, t).max(Decrease::Weak.when(self.is_greatest(f)));
            }
            (Some(left), Some(right)) => (left, right),
        };
        match f.precedence.cmp(&g.precedence) {
            Ordering::Greater => self.above_all(s, &ts),
            Ordering::Less => self.by_argument(&ss, t),
            // A list and a multiset are compared only if the smaller one is empty.
            Ordering::Equal if f.multiset != g.multiset && !ts.is_empty() => {
                self.by_argument(&ss, t)
            }
            Ordering::Equal if f.multiset && g.multiset => self.by_multisets(ss, ts),
            Ordering::Equal => self.lexicographically(s, &ss, t, &ts),
        }
    }

    fn is_least(&self, rank: &Rank) -> bool {
        self.least.as_ref().is_none_or(|least| rank.precedence <= *least)
    }

    fn is_greatest(&self, rank: &Rank) -> bool {
        self.greatest.as_ref() == Some(&rank.precedence)
    }

    /// Case 1: one of the arguments `ss` is weakly above `t`.
    fn by_argument(&self, ss: &[&Term], t: &Term) -> Decrease {
        Decrease::Strict.when(ss.iter().any(|s| self.is_at_least(s, t)))
    }

    /// The first half of case 2: `s` is strictly above each of the arguments `ts`.
    fn above_all(&self, s: &Term, ts: &[&Term]) -> Decrease {
        Decrease::Strict.when(ts.iter().all(|t| self.compare(s, t) == Decrease::Strict))
    }

    /// The first arguments that are not related just weakly decide, else the longer list does.
    fn lexicographically(&self, s: &Term, ss: &[&Term], t: &Term, ts: &[&Term]) -> Decrease {
        for index in 0..ss.len().min(ts.len()) {
            match self.compare(ss[index], ts[index]) {
                Decrease::Strict => return self.above_all(s, &ts[index + 1..]),
                Decrease::None => return self.by_argument(&ss[index + 1..], t),
                Decrease::Weak => {}
            }
        }
        Decrease::of(ss.len().cmp(&ts.len()))
    }

    /// Equivalent terms cancel; what remains on the right must be covered.
    fn by_multisets(&self, mut ss: Vec<&Term>, ts: Vec<&Term>) -> Decrease {
        let mut remaining = Vec::new();
        for t in ts {
            let is_equivalent =
                |s: &&Term| self.compare(s, t) == Decrease::Weak && self.is_at_least(t, s);
            match ss.iter().position(is_equivalent) {
                Some(index) => _ = ss.swap_remove(index),
                None => remaining.push(t),
            }
        }
        // The search for a cover is dear, so the hopeless cases go first.
        for t in &remaining {
            if !ss.iter().any(|s| self.is_at_least(s, t)) {
                return Decrease::None;
            }
        }
        self.cover(&ss, &mut vec![Decrease::None; ss.len()], &remaining)
    }

    /// Covers each of `ts` by one of `ss`. A term is `used` to cover one weakly, or any number
    /// strictly. The decrease is strict unless all are used weakly.
    fn cover(&self, ss: &[&Term], used: &mut [Decrease], ts: &[&Term]) -> Decrease {
        spend(NODE_COST + ss.len());
        let Some((t, rest)) = ts.split_first() else {
            let all_weak = used.iter().all(|&usage| usage == Decrease::Weak);
            return if all_weak { Decrease::Weak } else { Decrease::Strict };
        };
        let mut best = Decrease::None;
        for (index, s) in ss.iter().enumerate() {
            let decrease = self.compare(s, t);
            let before = used[index];
            let is_free = before == Decrease::None || before.min(decrease) == Decrease::Strict;
            if best < Decrease::Strict && decrease >= Decrease::Weak && is_free {
                used[index] = decrease;
                best = best.max(self.cover(ss, used, rest));
                used[index] = before;
            }
        }
        best
    }
}

impl ReductionPair for PathOrder {
    fn compare(&self, left: &Term, right: &Term) -> Decrease {
        spend(1);
        if left == right {
            return Decrease::Weak;
        }
        let key = (left.clone(), right.clone());
        if let Some(decrease) = self.known.borrow().get(&key) {
            return *decrease;
        }
        spend(NODE_COST);
        let by_algebra = match &self.algebra {
            Some(algebra) => algebra.compare(left, right),
            None => Decrease::Weak,
        };
        let decrease = match by_algebra {
            Decrease::Weak => self.by_structure(left, right),
            Decrease::None | Decrease::Strict => by_algebra,
        };
        self.known.borrow_mut().insert(key, decrease);
        decrease
    }

    fn regards(&self, symbol: &Symbol, index: usize) -> bool {
        self.ranks[symbol].status.contains(&index)
            || self.algebra.as_ref().is_some_and(|algebra| algebra.regards(symbol, index))
    }

    fn is_monotone(&self, symbol: &Symbol) -> bool {
        is_full(symbol, &self.ranks[symbol].status)
    }

    fn is_in_doubt(&self) -> bool {
        self.algebra.as_ref().is_some_and(|algebra| algebra.is_in_doubt())
    }
}
