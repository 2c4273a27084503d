//! Weakly monotone interpretations:
//! - polynomials with no negative coefficient, compared by absolute positiveness, over the naturals
//!   or the rationals (Lucas, *Polynomials over the Reals in Proofs of Termination*, 2005). The
//!   least of the finitely many strict decreases serves as δ, whatever the certificate states;
//! - linear ones with a negative constant, cut off at 0 (Hirokawa and Middeldorp, *Tyrolean
//!   Termination Tool: Techniques and Features*, 2007), and maxima of polynomials;
//! - matrices (Endrullis, Waldmann and Zantema, *Matrix Interpretations for Proving Termination of
//!   Term Rewriting*, 2008): no entry grows, and one in the strict block falls;
//! - arctic matrices (Koprowski and Waldmann, *Arctic Termination … Below Zero*, 2008): in a strict
//!   decrease each entry falls or stays minus infinity.

use super::carrier::{Carrier, Place};
use super::{Decrease, Maximum, ReductionPair};
use crate::base::limits::{NODE_COST, spend};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use crate::certificate::first_order::model::{
    Algebra, Domain, Expression, Interpret, MaxExpression, MaxInterpret,
};
use crate::certificate::numbers::Natural;
use crate::check::first_order::table;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub const NATURALS: Algebra =
    Algebra::Polynomial { domain: Domain::Naturals, degree: Natural::ONE };

pub struct Interpretation {
    carrier: Carrier,
    /// Each symbol's value, entry by entry, in the entries of its arguments.
    meanings: FxHashMap<Symbol, Vec<Maximum>>,
    values: RefCell<FxHashMap<Term, Rc<[Maximum]>>>,
    in_doubt: Cell<bool>,
}

impl Interpretation {
    /// Checks that each symbol of `signature` means a weakly monotone function on the carrier.
    pub fn new(
        step: Step,
        algebra: &Algebra,
        entries: &[Interpret],
        signature: &[Symbol],
    ) -> Checked<Self> {
        let mut carrier = Carrier::new(step, algebra)?;
        let entries = table(step, entries, |entry| &entry.symbol)?;
        let mut meanings = Vec::new();
        for symbol in signature {
            let meaning = match entries.get(symbol) {
                Some(entry) => carrier.meaning(symbol, &entry.value)?,
                None => carrier.default_meaning(symbol),
            };
            meanings.push((symbol.clone(), meaning));
        }

        // A product of maxima is computed rightly only where no alternative is negative.
        let mut all_entries = meanings.iter().flat_map(|(_, meaning)| meaning);
        let is_plain = !carrier.has_max && all_entries.all(Maximum::is_linear);
        if carrier.has_negative && !carrier.arctic && !is_plain {
            return Err(unsupported(step, "a negative number", "a polynomial is not linear"));
        }

        for (symbol, meaning) in &mut meanings {
            if carrier.arctic {
                // The function stays in the carrier, on whose first entry well-foundedness rests.
                step.require(stays_positive(&carrier, &meaning[0]), symbol, NotPositive)?;
                continue;
            }
            for entry in meaning {
                // The function is weakly monotone.
                step.require(has_positive_coefficients(entry), &symbol, NegativeCoefficient)?;
                // It stays in the carrier, since it is cut off at 0.
                if has_negative_constant(entry) {
                    entry.0.push(Polynomial::default());
                }
            }
        }
        let meanings = meanings.into_iter().collect();
        Ok(Self { carrier, meanings, values: RefCell::default(), in_doubt: Cell::new(false) })
    }

    /// A symbol without an entry is the maximum of its arguments.
    pub fn max_polynomial(
        step: Step,
        entries: &[MaxInterpret],
        signature: &[Symbol],
    ) -> Checked<Self> {
        let entries = table(step, entries, |entry| &entry.symbol)?;
        let mut converted = Vec::new();
        // After an argument filter, a signature may hold a symbol twice.
        for symbol in FxHashSet::from_iter(signature) {
            let value = match entries.get(symbol) {
                Some(entry) => Expression::from(&entry.value),
                None => {
                    let args = (1..=symbol.arity()).map(|index| Expression::Variable { index });
                    Expression::Max { terms: args.collect() }
                }
            };
            converted.push(Interpret { symbol: symbol.clone(), value });
        }
        Self::new(step, &NATURALS, &converted, signature)
    }

    /// The value of `term`, entry by entry.
    pub fn value(&self, term: &Term) -> Rc<[Maximum]> {
        spend(1);
        if let Some(value) = self.values.borrow().get(term) {
            return value.clone();
        }
        spend(NODE_COST * self.carrier.width());
        let value: Rc<[Maximum]> = match term {
            Term::Var(var) => {
                let entries = 0..self.carrier.width();
                entries.map(|entry| self.carrier.indeterminate(*var as usize, entry)).collect()
            }
            Term::App(app) => {
                let args: Vec<_> = app.args.iter().map(|arg| self.value(arg)).collect();
                let argument = |indeterminate| {
                    let place = self.carrier.locate(indeterminate);
                    &args[place.variable][place.entry]
                };
                self.meanings[&app.symbol].iter().map(|entry| entry.at(argument)).collect()
            }
        };
        self.values.borrow_mut().insert(term.clone(), value.clone());
        value
    }

    /// Whether `polynomial` has an entry of the argument `arg` in it.
    fn mentions(&self, polynomial: &Polynomial, arg: usize) -> bool {
        places(&self.carrier, polynomial).any(|place| place.variable == arg)
    }

    /// Whether a strict decrease in the argument `arg` gives one in a symbol's `meaning`.
    fn is_monotone_in(&self, meaning: &[Maximum], arg: usize) -> bool {
        if self.carrier.arctic {
            // Every finite entry must fall, and a maximum falls only with all its alternatives.
            return alternatives(meaning).all(|alternative| self.mentions(alternative, arg));
        }
        // Whichever entry of the strict block falls, some entry of that block falls as much.
        self.strict_entries().all(|from| {
            spend(meaning.len());
            let place = Place { variable: arg, entry: from };
            self.strict_entries().any(|to| self.keeps_pace(&meaning[to], place))
        })
    }

    fn strict_entries(&self) -> impl Iterator<Item = usize> {
        (0..self.carrier.width()).filter(|&entry| self.carrier.is_strict_entry(entry))
    }

    /// Whether each alternative of `entry` grows at least as fast as the indeterminate at `place`.
    fn keeps_pace(&self, entry: &Maximum, place: Place) -> bool {
        entry.0.iter().all(|alternative| {
            alternative.terms().any(|(monomial, coefficient)| {
                coefficient >= Number::ONE && self.grows_like(monomial, place)
            })
        })
    }

    /// Whether `monomial` is the indeterminate at `place` or, on the integers, a power of it.
    fn grows_like(&self, monomial: &[u32], place: Place) -> bool {
        let has_degree = monomial.len() == 1 || (self.carrier.integral && monomial.len() > 1);
        has_degree && monomial.iter().all(|&factor| self.carrier.locate(factor) == place)
    }

    /// A maximum can be above a polynomial although none of its alternatives is. Notes if that may
    /// be why only this `decrease` was shown.
    fn note_doubt(&self, left: &Maximum, right: &Maximum, decrease: Decrease) {
        let has_cases = self.carrier.has_max && !self.carrier.arctic && left.0.len() > 1;
        if has_cases && decrease < left.best_possible(right) {
            self.in_doubt.set(true);
        }
    }
}

/// The alternatives of all entries of a symbol's `meaning`.
fn alternatives(meaning: &[Maximum]) -> impl Iterator<Item = &Polynomial> {
    meaning.iter().flat_map(|entry| &entry.0)
}

/// What the indeterminates of `polynomial` stand for.
fn places(carrier: &Carrier, polynomial: &Polynomial) -> impl Iterator<Item = Place> {
    let indeterminates = polynomial.terms().flat_map(|(monomial, _)| monomial);
    indeterminates.map(|&indeterminate| carrier.locate(indeterminate))
}

/// Whether all coefficients but the constants are positive.
fn has_positive_coefficients(entry: &Maximum) -> bool {
    let mut terms = entry.0.iter().flat_map(Polynomial::terms);
    terms.all(|(monomial, coefficient)| monomial.is_empty() || coefficient > Number::ZERO)
}

fn has_negative_constant(entry: &Maximum) -> bool {
    entry.0.iter().any(|alternative| alternative.constant_part() < Number::ZERO)
}

/// Whether an arctic first entry is at least 0 whenever those of the arguments are.
fn stays_positive(carrier: &Carrier, first: &Maximum) -> bool {
    first.0.iter().any(|alternative| {
        let mut places = places(carrier, alternative);
        alternative.constant_part() >= Number::ZERO && places.all(|place| place.entry == 0)
    })
}

impl ReductionPair for Interpretation {
    fn compare(&self, left: &Term, right: &Term) -> Decrease {
        let left = self.value(left);
        let right = self.value(right);
        let mut least = Decrease::Strict;
        let mut strict_block_falls = false;
        for entry in 0..self.carrier.width() {
            let decrease = left[entry].compare(&right[entry], self.carrier.arctic);
            self.note_doubt(&left[entry], &right[entry], decrease);
            least = least.min(decrease);
            if decrease == Decrease::Strict && self.carrier.is_strict_entry(entry) {
                strict_block_falls = true;
            }
        }
        // An ordinary value falls with one entry of the strict block, an arctic one only with all.
        if !self.carrier.arctic && strict_block_falls && least == Decrease::Weak {
            return Decrease::Strict;
        }
        least
    }

    fn regards(&self, symbol: &Symbol, index: usize) -> bool {
        // A symbol outside the signature is asked about while the usable rules are not yet known.
        self.meanings.get(symbol).is_none_or(|meaning| {
            alternatives(meaning).any(|alternative| self.mentions(alternative, index))
        })
    }

    fn is_monotone(&self, symbol: &Symbol) -> bool {
        let meaning = &self.meanings[symbol];
        (0..symbol.arity()).all(|arg| self.is_monotone_in(meaning, arg))
    }

    fn is_in_doubt(&self) -> bool {
        self.in_doubt.get()
    }
}

impl From<&MaxExpression> for Expression {
    fn from(expression: &MaxExpression) -> Self {
        let all = |terms: &[MaxExpression]| terms.iter().map(Self::from).collect();
        match expression {
            MaxExpression::Constant { value } => Self::Integer { value: value.clone().into() },
            MaxExpression::Variable { index } => Self::Variable { index: *index },
            MaxExpression::Sum { terms } => Self::Sum { terms: all(terms) },
            MaxExpression::Product { factors } => Self::Product { factors: all(factors) },
            MaxExpression::Max { terms } => Self::Max { terms: all(terms) },
        }
    }
}
