//! The weighted path order with partial statuses (Yamada, Kusakari and Sakabe, *A Unified Ordering
//! for Termination Proving*, 2015; with multisets, Thiemann, Schöpf, Sternagel and Yamada,
//! *Certifying the Weighted Path Order*, FSCD 2020). The recursive path order is its case without an
//! algebra, and the Knuth–Bendix order its case for sums of weights.

use super::filter::Statuses;
use super::interpretation::NATURALS;
use super::{Decrease, Interpretation, ReductionPair, indices, is_full, table};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::model::{
    Comparison, Expression, Interpret, PathEntry, WeightEntry, WeightedPathEntry,
};
use crate::failure::first_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::cmp::Ordering;

#[derive(Default)]
struct PathOrder {
    symbols: FxHashMap<Symbol, Rank>,
    /// It puts each term weakly above the arguments that its status names.
    algebra: Option<Box<dyn ReductionPair>>,
    /// A symbol with an empty status and at most this precedence is below every term that the
    /// algebra puts weakly above it.
    least: usize,
    /// A symbol with this precedence is above every term that the algebra puts weakly below it.
    greatest: Option<usize>,
    known: RefCell<FxHashMap<(Term, Term), Decrease>>,
}

struct Rank {
    precedence: usize,
    multiset: bool,
    status: Vec<usize>,
}

type Built = Checked<Box<dyn ReductionPair>>;

/// A symbol without an entry has the precedence 0 and is compared from left to right.
pub fn recursive(step: Step, entries: &[PathEntry], statuses: Statuses) -> Built {
    let entries = table(step, entries, |entry| &entry.symbol)?;
    let ranks = statuses.into_iter().map(|(symbol, status)| {
        let entry = entries.get(&symbol);
        let multiset = entry.is_some_and(|entry| entry.comparison == Comparison::Multiset);
        (symbol, Rank { precedence: entry.map_or(0, |entry| entry.precedence), multiset, status })
    });
    Ok(Box::new(PathOrder { symbols: ranks.collect(), ..PathOrder::default() }))
}

/// A symbol without an entry weighs one more than a variable, and is below all others. The algebra
/// gives a term's weight minus that of a variable.
pub fn knuth_bendix(step: Step, w0: usize, entries: &[WeightEntry], statuses: Statuses) -> Built {
    step.require(w0 > 0, "w0", Condition::NotAdmissible)?;
    let entries = table(step, entries, |entry| &entry.symbol)?;
    let precedence = |symbol: &Symbol| entries.get(symbol).map_or(0, |entry| entry.precedence + 1);
    let highest = statuses.iter().map(|(symbol, _)| precedence(symbol)).max();
    let (mut order, mut sums) =
        (PathOrder { least: usize::MAX, ..PathOrder::default() }, Vec::new());
    for (symbol, status) in statuses {
        let (entry, precedence) = (entries.get(&symbol), precedence(&symbol));
        let weight = entry.map_or(w0 + 1, |entry| entry.weight);
        let ones = vec![1; status.len()];
        let factors = entry.and_then(|entry| entry.coefficients.as_ref()).unwrap_or(&ones);
        step.require(factors.len() == status.len(), &symbol, Condition::NoSuchPosition)?;
        let admissible = match status.len() {
            0 => weight >= w0,
            1 => weight > 0 || Some(precedence) == highest,
            _ => true,
        };
        step.require(admissible && !factors.contains(&0), &symbol, Condition::NotAdmissible)?;
        if status.is_empty() && weight == w0 {
            order.least = order.least.min(precedence);
        }
        let integer = |value: usize| Expression::Integer { value: value as i128 };
        let constant = weight as i128 + w0 as i128 * (factors.iter().sum::<usize>() as i128 - 1);
        let terms = status.iter().zip(factors).map(|(at, &factor)| Expression::Product {
            factors: vec![integer(factor), Expression::Variable { index: at + 1 }],
        });
        let terms = terms.chain([Expression::Integer { value: constant }]).collect();
        if order
            .symbols
            .insert(symbol.clone(), Rank { precedence, multiset: false, status })
            .is_none()
        {
            sums.push(Interpret { symbol, value: Expression::Sum { terms } });
        }
    }
    let signature: Vec<Symbol> = sums.iter().map(|entry| entry.symbol.clone()).collect();
    order.algebra = Some(Box::new(Interpretation::new(step, &NATURALS, &sums, &signature)?));
    Ok(Box::new(order))
}

/// A symbol without an entry has the precedence 0 and is compared from left to right.
pub fn weighted(
    step: Step,
    entries: &[WeightedPathEntry],
    algebra: Box<dyn ReductionPair>,
    signature: &[Symbol],
) -> Built {
    let entries = table(step, entries, |entry| &entry.symbol)?;
    let (mut symbols, mut strictly_simple) = (FxHashMap::default(), true);
    for symbol in signature {
        let rank = match entries.get(symbol) {
            None => Rank { precedence: 0, multiset: false, status: (0..symbol.arity()).collect() },
            Some(entry) => Rank {
                precedence: entry.precedence,
                multiset: entry.comparison == Some(Comparison::Multiset),
                status: indices(step, symbol, &entry.status)?,
            },
        };
        let flat = Term::flat(symbol.clone());
        for &at in &rank.status {
            let decrease = algebra.compare(&flat, &flat.args()[at]);
            step.require(decrease >= Decrease::Weak, symbol, Condition::NotSimple)?;
            strictly_simple &= decrease == Decrease::Strict;
        }
        symbols.insert(symbol.clone(), rank);
    }
    let greatest = symbols.values().map(|rank| rank.precedence).max().filter(|&highest| {
        let mut peers = symbols.values().filter(|rank| rank.precedence == highest);
        strictly_simple && highest > 0 && peers.all(|rank| rank.status.is_empty())
    });
    Ok(Box::new(PathOrder { symbols, algebra: Some(algebra), greatest, ..PathOrder::default() }))
}

impl PathOrder {
    /// The rank of the root of `term`, and the arguments that its status names.
    fn split<'t>(&self, term: &'t Term) -> Option<(&Rank, Vec<&'t Term>)> {
        let rank = &self.symbols[term.root()?];
        spend(rank.status.len());
        Some((rank, rank.status.iter().map(|&at| &term.args()[at]).collect()))
    }

    /// Compares terms that the algebra relates weakly. A term is above its own arguments and the
    /// order is transitive, so the comparisons that follow from that are not made.
    fn by_structure(&self, left: &Term, right: &Term) -> Decrease {
        let by_argument = |args: &[&Term]| {
            Decrease::Strict.when(args.iter().any(|arg| self.compare(arg, right) >= Decrease::Weak))
        };
        let above_all = |args: &[&Term]| {
            Decrease::Strict
                .when(args.iter().all(|arg| self.compare(left, arg) == Decrease::Strict))
        };
        let ((f, ss), (g, ts)) = match (self.split(left), self.split(right)) {
            (None, None) => return Decrease::None,
            (None, Some((g, ts))) => {
                return Decrease::Weak.when(ts.is_empty() && g.precedence <= self.least);
            }
            (Some((f, ss)), None) => {
                return by_argument(&ss)
                    .max(Decrease::Weak.when(Some(f.precedence) == self.greatest));
            }
            (Some(left), Some(right)) => (left, right),
        };
        match f.precedence.cmp(&g.precedence) {
            Ordering::Greater => above_all(&ts),
            Ordering::Less => by_argument(&ss),
            Ordering::Equal if f.multiset != g.multiset && !ts.is_empty() => by_argument(&ss),
            Ordering::Equal if f.multiset && g.multiset => self.by_multisets(ss, ts),
            Ordering::Equal => {
                for (at, (s, t)) in ss.iter().zip(&ts).enumerate() {
                    match self.compare(s, t) {
                        Decrease::Strict => return above_all(&ts[at + 1..]),
                        Decrease::None => return by_argument(&ss[at + 1..]),
                        Decrease::Weak => {}
                    }
                }
                Decrease::Strict
                    .when(ss.len() > ts.len())
                    .max(Decrease::Weak.when(ss.len() == ts.len()))
            }
        }
    }

    /// Equivalent terms cancel; what remains on the right must be covered.
    fn by_multisets(&self, mut ss: Vec<&Term>, mut ts: Vec<&Term>) -> Decrease {
        let at_least = |s: &Term, t: &Term| self.compare(s, t) >= Decrease::Weak;
        ts.retain(|t| {
            let equivalent =
                ss.iter().position(|s| self.compare(s, t) == Decrease::Weak && at_least(t, s));
            equivalent.map(|at| ss.swap_remove(at)).is_none()
        });
        if !ts.iter().all(|t| ss.iter().any(|s| at_least(s, t))) {
            return Decrease::None;
        }
        self.cover(&ss, &mut vec![Decrease::None; ss.len()], &ts)
    }

    /// Covers each of `ts` by one of `ss`. A term is `used` to cover one weakly, or any number
    /// strictly. The decrease is strict unless all are used weakly.
    fn cover(&self, ss: &[&Term], used: &mut [Decrease], ts: &[&Term]) -> Decrease {
        spend(NODE_COST + ss.len());
        let Some((t, rest)) = ts.split_first() else {
            return Decrease::Weak
                .max(Decrease::Strict.when(used.iter().any(|&it| it != Decrease::Weak)));
        };
        let mut best = Decrease::None;
        for (at, s) in ss.iter().enumerate() {
            let (decrease, before) = (self.compare(s, t), used[at]);
            let is_free = before == Decrease::None || before.min(decrease) == Decrease::Strict;
            if best < Decrease::Strict && decrease >= Decrease::Weak && is_free {
                used[at] = decrease;
                best = best.max(self.cover(ss, used, rest));
                used[at] = before;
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
        let decrease = match self.algebra.as_ref().map(|algebra| algebra.compare(left, right)) {
            None | Some(Decrease::Weak) => self.by_structure(left, right),
            Some(decrease) => decrease,
        };
        self.known.borrow_mut().insert(key, decrease);
        decrease
    }

    fn regards(&self, symbol: &Symbol, index: usize) -> bool {
        self.symbols[symbol].status.contains(&index)
            || self.algebra.as_ref().is_some_and(|algebra| algebra.regards(symbol, index))
    }

    fn is_monotone(&self, symbol: &Symbol) -> bool {
        is_full(symbol, &self.symbols[symbol].status)
    }

    fn is_in_doubt(&self) -> bool {
        self.algebra.as_ref().is_some_and(|algebra| algebra.is_in_doubt())
    }
}
