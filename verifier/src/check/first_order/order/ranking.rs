//! The three path orders of CPF, each as a case of [`PathOrder`]: the recursive path order has no
//! algebra, and the Knuth–Bendix order has sums of weights for one.

use super::filter::Statuses;
use super::interpretation::NATURALS;
use super::path::{PathOrder, Rank};
use super::{Decrease, Interpretation, ReductionPair, all_indices, indices};
use crate::base::number::Number;
use crate::certificate::first_order::model::{
    Comparison, Expression, Interpret, PathEntry, WeightEntry, WeightedPathEntry,
};
use crate::certificate::numbers::{Integer, Natural};
use crate::check::first_order::table;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::FxHashMap;

type Built = Checked<Box<dyn ReductionPair>>;

/// The rank of a symbol without an entry: the precedence 0, and comparison from left to right.
fn default_rank(status: Vec<usize>) -> Rank {
    Rank { precedence: Number::ZERO, multiset: false, status }
}

/// The recursive path order (Dershowitz, *Orderings for Term-Rewriting Systems*, 1982) is a
/// reduction pair for any precedence and statuses.
pub fn recursive(step: Step, entries: &[PathEntry], statuses: Statuses) -> Built {
    let entries = table(step, entries, |entry| &entry.symbol)?;
    let mut ranks = FxHashMap::default();
    for (symbol, status) in statuses {
        let rank = match entries.get(&symbol) {
            Some(entry) => Rank {
                precedence: entry.precedence.value(),
                multiset: entry.comparison == Comparison::Multiset,
                status,
            },
            None => default_rank(status),
        };
        ranks.insert(symbol, rank);
    }
    let least = Some(Number::ZERO);
    Ok(Box::new(PathOrder { ranks, algebra: None, least, greatest: None, known: <_>::default() }))
}

/// The Knuth–Bendix order (Knuth and Bendix, *Simple Word Problems in Universal Algebras*, 1970) is
/// a reduction pair if its weights are admissible. A variable weighs `w0`.
pub fn knuth_bendix(step: Step, w0: Number, entries: &[WeightEntry], statuses: Statuses) -> Built {
    // Every term has a positive weight.
    step.require(w0 > Number::ZERO, "w0", NotAdmissible)?;
    let entries = table(step, entries, |entry| &entry.symbol)?;
    // A symbol without an entry is below all others.
    let precedence_of = |symbol: &Symbol| match entries.get(symbol) {
        Some(entry) => entry.precedence.value() + Number::ONE,
        None => Number::ZERO,
    };
    let highest = statuses.iter().map(|(symbol, _)| precedence_of(symbol)).max();

    let mut ranks = FxHashMap::default();
    let mut lightest_constants = Vec::new();
    let mut sums = Vec::new();
    for (symbol, status) in statuses {
        let precedence = precedence_of(&symbol);
        let weight = Weight::of(entries.get(&symbol).copied(), &w0, &status);
        let is_highest = highest.as_ref() == Some(&precedence);
        weight.require_admissible(step, &symbol, &status, &w0, is_highest)?;
        if status.is_empty() && weight.own == w0 {
            lightest_constants.push(precedence.clone());
        }
        let value = weight.sum(&w0, &status);
        // After an argument filter, a signature may hold a symbol twice.
        if ranks.insert(symbol.clone(), Rank { precedence, multiset: false, status }).is_none() {
            sums.push(Interpret { symbol, value });
        }
    }

    let signature: Vec<Symbol> = sums.iter().map(|entry| entry.symbol.clone()).collect();
    let algebra = Interpretation::new(step, &NATURALS, &sums, &signature)?;
    Ok(Box::new(PathOrder {
        ranks,
        algebra: Some(Box::new(algebra)),
        least: lightest_constants.into_iter().min(),
        greatest: None,
        known: <_>::default(),
    }))
}

/// A symbol's own weight, and how often it counts that of each argument in its status.
struct Weight {
    own: Number,
    coefficients: Vec<Number>,
}

impl Weight {
    /// A symbol without an `entry` weighs one more than a variable.
    fn of(entry: Option<&WeightEntry>, w0: &Number, status: &[usize]) -> Self {
        let own = match entry {
            Some(entry) => entry.weight.value(),
            None => w0.clone() + Number::ONE,
        };
        let coefficients = match entry.and_then(|entry| entry.coefficients.as_ref()) {
            Some(given) => given.iter().map(Natural::value).collect(),
            None => vec![Number::ONE; status.len()],
        };
        Self { own, coefficients }
    }

    fn require_admissible(
        &self,
        step: Step,
        symbol: &Symbol,
        status: &[usize],
        w0: &Number,
        is_highest: bool,
    ) -> Checked {
        step.require(self.coefficients.len() == status.len(), symbol, NoSuchPosition)?;
        // No term is lighter than one of its arguments.
        step.require(!self.coefficients.contains(&Number::ZERO), symbol, NotAdmissible)?;
        match status.len() {
            // No term is lighter than a variable.
            0 => step.require(self.own >= *w0, symbol, NotAdmissible),
            // A unary symbol of weight 0 is greatest in the precedence.
            1 => step.require(self.own > Number::ZERO || is_highest, symbol, NotAdmissible),
            _ => Ok(()),
        }
    }

    /// The symbol's meaning in the algebra, which gives each term its weight less `w0`, so that a
    /// variable ranges over all naturals: `own - w0 + Σ coefficientᵢ · (xᵢ + w0)`.
    fn sum(self, w0: &Number, status: &[usize]) -> Expression {
        let mut constant = self.own - w0.clone();
        let mut terms = Vec::new();
        for (index, coefficient) in status.iter().zip(self.coefficients) {
            constant += coefficient.clone() * w0.clone();
            let argument = Expression::Variable { index: index + 1 };
            terms.push(Expression::Product { factors: vec![integer(coefficient), argument] });
        }
        terms.push(integer(constant));
        Expression::Sum { terms }
    }
}

fn integer(number: Number) -> Expression {
    Expression::Integer { value: Integer::of(number).expect("weights are integers") }
}

/// The weighted path order over `algebra`; [`super::path`] states the theorem.
pub fn weighted(
    step: Step,
    entries: &[WeightedPathEntry],
    algebra: Box<dyn ReductionPair>,
    signature: &[Symbol],
) -> Built {
    let entries = table(step, entries, |entry| &entry.symbol)?;
    let mut ranks = FxHashMap::default();
    let mut is_strictly_simple = true;
    for symbol in signature {
        let rank = match entries.get(symbol) {
            Some(entry) => Rank {
                precedence: entry.precedence.value(),
                multiset: entry.comparison == Some(Comparison::Multiset),
                status: indices(step, symbol, &entry.status)?,
            },
            None => default_rank(all_indices(symbol)),
        };
        let flat = Term::flat(symbol.clone());
        for &index in &rank.status {
            // The algebra is weakly simple: a term is above each argument that its status names.
            let decrease = algebra.compare(&flat, &flat.args()[index]);
            step.require(decrease >= Decrease::Weak, symbol, NotSimple)?;
            is_strictly_simple &= decrease == Decrease::Strict;
        }
        ranks.insert(symbol.clone(), rank);
    }
    // Otherwise a term as heavy as a constant may be above it by one of its arguments.
    let greatest = if is_strictly_simple { greatest_precedence(&ranks) } else { None };
    let least = Some(Number::ZERO);
    let algebra = Some(algebra);
    Ok(Box::new(PathOrder { ranks, algebra, least, greatest, known: <_>::default() }))
}

/// The highest precedence, if all symbols that have it have an empty status. A symbol outside the
/// signature has the precedence 0 and all its arguments.
fn greatest_precedence(ranks: &FxHashMap<Symbol, Rank>) -> Option<Number> {
    let highest = ranks.values().map(|rank| &rank.precedence).max()?;
    if *highest == Number::ZERO {
        return None;
    }
    for rank in ranks.values() {
        if rank.precedence == *highest && !rank.status.is_empty() {
            return None;
        }
    }
    Some(highest.clone())
}
