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

use super::carrier::Carrier;
use super::{Decrease, Maximum, ReductionPair, table};
use crate::base::limits::{NODE_COST, spend};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use crate::certificate::first_order::model::{
    Algebra, Domain, Expression, Interpret, MaxExpression, MaxInterpret,
};
use crate::failure::first_order::Condition;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub const NATURALS: Algebra = Algebra::Polynomial { domain: Domain::Naturals, degree: 1 };

pub struct Interpretation {
    carrier: Carrier,
    /// Each symbol's value, entry by entry, in the entries of its arguments.
    meanings: FxHashMap<Symbol, Vec<Maximum>>,
    values: RefCell<FxHashMap<Term, Rc<[Maximum]>>>,
    in_doubt: Cell<bool>,
}

impl Interpretation {
    pub fn new(
        step: Step,
        algebra: &Algebra,
        entries: &[Interpret],
        signature: &[Symbol],
    ) -> Checked<Self> {
        let (mut carrier, mut meanings) = (Carrier::new(step, algebra)?, Vec::new());
        let entries = table(step, entries, |entry| &entry.symbol)?;
        for symbol in signature {
            meanings.push(match entries.get(symbol) {
                Some(entry) => (symbol.clone(), carrier.meaning(symbol, &entry.value)?),
                None => (symbol.clone(), carrier.default_meaning(symbol)),
            });
        }
        let is_plain =
            !carrier.has_max && meanings.iter().flat_map(|it| &it.1).all(Maximum::is_linear);
        if carrier.has_negative && !carrier.arctic && !is_plain {
            return Err(unsupported(step, "a negative number", "a polynomial is not linear"));
        }
        for (symbol, meaning) in &mut meanings {
            if carrier.arctic {
                step.require(
                    stays_positive(&carrier, &meaning[0]),
                    symbol,
                    Condition::NotPositive,
                )?;
                continue;
            }
            for entry in meaning {
                let mut terms = entry.0.iter().flat_map(Polynomial::terms);
                let grows =
                    terms.all(|(monomial, value)| monomial.is_empty() || value > Number::ZERO);
                drop(terms);
                step.require(grows, &symbol, Condition::NegativeCoefficient)?;
                if entry.0.iter().any(|polynomial| polynomial.constant_part() < Number::ZERO) {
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
        let value = |symbol: &Symbol| match entries.get(symbol) {
            Some(entry) => Expression::from(&entry.value),
            None => Expression::Max {
                terms: (1..=symbol.arity()).map(|index| Expression::Variable { index }).collect(),
            },
        };
        let symbols = rustc_hash::FxHashSet::from_iter(signature).into_iter();
        let entries =
            symbols.map(|symbol| Interpret { symbol: symbol.clone(), value: value(symbol) });
        Self::new(step, &NATURALS, &entries.collect::<Vec<_>>(), signature)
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
                    let (arg, entry) = self.carrier.locate(indeterminate);
                    &args[arg][entry]
                };
                self.meanings[&app.symbol].iter().map(|entry| entry.at(argument)).collect()
            }
        };
        self.values.borrow_mut().insert(term.clone(), value.clone());
        value
    }

    /// Whether `polynomial` has an entry of the argument `arg` in it.
    fn mentions(&self, polynomial: &Polynomial, arg: usize) -> bool {
        polynomial.terms().flat_map(|term| term.0).any(|&it| self.carrier.locate(it).0 == arg)
    }

    /// Whether `polynomial` grows at least as fast as that entry of an argument. On integers, any
    /// power of it does.
    fn keeps_pace(&self, polynomial: &Polynomial, place: (usize, usize)) -> bool {
        polynomial.terms().any(|(monomial, value)| {
            let is_power = monomial.len() == 1 || self.carrier.integral && monomial.len() > 1;
            is_power
                && value >= Number::ONE
                && monomial.iter().all(|&it| self.carrier.locate(it) == place)
        })
    }
}

/// Whether an arctic first entry is at least 0 whenever those of the arguments are.
fn stays_positive(carrier: &Carrier, first: &Maximum) -> bool {
    first.0.iter().any(|polynomial| {
        let mut indeterminates = polynomial.terms().flat_map(|term| term.0);
        polynomial.constant_part() >= Number::ZERO
            && indeterminates.all(|&it| carrier.locate(it).1 == 0)
    })
}

impl ReductionPair for Interpretation {
    fn compare(&self, left: &Term, right: &Term) -> Decrease {
        let Carrier { arctic, has_max, .. } = self.carrier;
        let (mut least, mut falls) = (Decrease::Strict, false);
        for (entry, (left, right)) in self.value(left).iter().zip(&*self.value(right)).enumerate() {
            let decrease = left.compare(right, arctic);
            // A maximum can be above a polynomial although none of its alternatives is.
            if has_max && !arctic && left.0.len() > 1 && decrease < left.best_possible(right) {
                self.in_doubt.set(true);
            }
            least = least.min(decrease);
            falls |= decrease == Decrease::Strict && self.carrier.is_strict_entry(entry);
        }
        if !arctic && falls && least == Decrease::Weak { Decrease::Strict } else { least }
    }

    fn regards(&self, symbol: &Symbol, index: usize) -> bool {
        self.meanings.get(symbol).is_none_or(|meaning| {
            meaning.iter().flat_map(|entry| &entry.0).any(|it| self.mentions(it, index))
        })
    }

    fn is_monotone(&self, symbol: &Symbol) -> bool {
        let meaning = &self.meanings[symbol];
        let strict = || (0..meaning.len()).filter(|&entry| self.carrier.is_strict_entry(entry));
        (0..symbol.arity()).all(|arg| match self.carrier.arctic {
            true => meaning.iter().flat_map(|entry| &entry.0).all(|it| self.mentions(it, arg)),
            false => strict().all(|from| {
                spend(meaning.len());
                strict().any(|to| meaning[to].0.iter().all(|it| self.keeps_pace(it, (arg, from))))
            }),
        })
    }

    fn is_in_doubt(&self) -> bool {
        self.in_doubt.get()
    }
}

impl From<&MaxExpression> for Expression {
    fn from(expression: &MaxExpression) -> Self {
        let all = |terms: &[MaxExpression]| terms.iter().map(Self::from).collect();
        match expression {
            MaxExpression::Constant { value } => Self::Integer { value: *value as i128 },
            MaxExpression::Variable { index } => Self::Variable { index: *index },
            MaxExpression::Sum { terms } => Self::Sum { terms: all(terms) },
            MaxExpression::Product { factors } => Self::Product { factors: all(factors) },
            MaxExpression::Max { terms } => Self::Max { terms: all(terms) },
        }
    }
}
