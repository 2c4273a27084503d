//! Maxima of polynomials. They hold the values of every kind of interpretation: a polynomial is a
//! maximum of one, a negative constant adds the alternative 0, and an arctic sum is a maximum.

use super::Decrease;
use crate::base::limits::{NODE_COST, spend};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use rustc_hash::FxHashMap;

/// The steps charged for the memory of a polynomial, besides that of its terms.
pub const POLYNOMIAL_COST: usize = 3 * NODE_COST;

/// The greatest of some alternatives; minus infinity if there are none.
#[derive(Clone, Default)]
pub struct Maximum(pub Vec<Polynomial>);

impl Maximum {
    pub fn constant(value: Number) -> Self {
        Self(vec![Polynomial::constant(value)])
    }

    /// Of the `alternatives` that differ only in their constants, keeps the greatest.
    pub fn of(alternatives: Vec<Polynomial>) -> Self {
        if alternatives.len() < 2 {
            return Self(alternatives);
        }
        let mut best = FxHashMap::<Polynomial, Number>::default();
        for alternative in alternatives {
            let constant = alternative.constant_part();
            let kept = best.entry(alternative.minus(&Polynomial::constant(constant)));
            kept.and_modify(|kept| *kept = constant.max(*kept)).or_insert(constant);
        }
        Self(best.into_iter().map(|(rest, it)| rest.plus(&Polynomial::constant(it))).collect())
    }

    pub fn max(mut self, other: &Self) -> Self {
        self.0.extend(other.0.iter().map(copy));
        Self::of(self.0)
    }

    pub fn plus(self, other: &Self) -> Self {
        self.plus_scaled(Number::ONE, other)
    }

    fn plus_scaled(self, positive: Number, other: &Self) -> Self {
        let add = |mut left: Polynomial, right| {
            left.add_scaled(positive, right);
            left
        };
        Self::of(match &other.0[..] {
            [only] => self.0.into_iter().map(|left| add(left, only)).collect(),
            _ => self.pairs(other).map(|[left, right]| add(copy(left), right)).collect(),
        })
    }

    /// The product, if one factor is a positive constant or no alternative is ever negative.
    pub fn times(self, other: &Self) -> Self {
        Self::of(self.pairs(other).map(|[left, right]| left.times(right)).collect())
    }

    fn pairs<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = [&'a Polynomial; 2]> {
        spend(POLYNOMIAL_COST * self.0.len() * other.0.len());
        self.0.iter().flat_map(|left| other.0.iter().map(move |right| [left, right]))
    }

    /// The value when each indeterminate is replaced by its `value`.
    pub fn at<'a>(&self, value: impl Fn(u32) -> &'a Self) -> Self {
        let alternatives = self.0.iter().flat_map(|polynomial| {
            let constant = Self::constant(polynomial.constant_part());
            let sum = polynomial.terms().fold(constant, |sum, (monomial, factor)| {
                let values = monomial.iter().map(|&it| value(it));
                match monomial[..] {
                    [] => sum,
                    [only] => sum.plus_scaled(factor, value(only)),
                    _ => sum.plus(&values.fold(Self::constant(factor), Self::times)),
                }
            });
            spend(POLYNOMIAL_COST * sum.0.len());
            sum.0
        });
        Self::of(alternatives.collect())
    }

    /// Shows a decrease if each alternative of `other` is below one of these, coefficient by
    /// coefficient, and a strict one if the constants then differ. Where indeterminates
    /// may be negative, as `arctic` ones are, only the constants may differ.
    pub fn compare(&self, other: &Self, arctic: bool) -> Decrease {
        let covers = |left: &Polynomial, right: &Polynomial| {
            right.terms().all(|(it, value)| it.is_empty() || left.coefficient(it) >= value)
        };
        let decrease = |left: &Polynomial, right: &Polynomial| {
            spend(1);
            let gap = left.constant_part() - right.constant_part();
            let covered =
                gap >= Number::ZERO && covers(left, right) && (!arctic || covers(right, left));
            if gap > Number::ZERO { Decrease::Strict } else { Decrease::Weak }.when(covered)
        };
        let best = |right| self.0.iter().map(|left| decrease(left, right)).max();
        let decreases = other.0.iter().map(|right| best(right).unwrap_or(Decrease::None));
        decreases.min().unwrap_or(Decrease::Strict)
    }

    /// The greatest decrease that there can be, given the values at 0 and along each axis. No
    /// coefficient may be negative.
    pub fn best_possible(&self, other: &Self) -> Decrease {
        let greatest = |side: &Self, monomial: &[u32]| {
            spend(side.0.len());
            side.0.iter().map(|polynomial| polynomial.coefficient(monomial)).max()
        };
        let outgrows = |(monomial, value): (&Vec<u32>, Number)| {
            monomial.len() == 1 && Some(value) > greatest(self, monomial)
        };
        if self.is_linear() && other.0.iter().flat_map(Polynomial::terms).any(outgrows) {
            return Decrease::None;
        }
        let at_zero = greatest(self, &[]).cmp(&greatest(other, &[]));
        if at_zero.is_gt() { Decrease::Strict } else { Decrease::Weak.when(at_zero.is_eq()) }
    }

    pub fn is_linear(&self) -> bool {
        self.0.iter().flat_map(Polynomial::terms).all(|(monomial, _)| monomial.len() < 2)
    }
}

/// A clone that is charged for.
fn copy(polynomial: &Polynomial) -> Polynomial {
    spend(NODE_COST);
    Polynomial::default().plus(polynomial)
}
