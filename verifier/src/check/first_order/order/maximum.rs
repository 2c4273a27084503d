//! Maxima of polynomials. They hold the values of every kind of interpretation: a polynomial is a
//! maximum of one, a negative constant adds the alternative 0, and an arctic sum is a maximum.

use super::Decrease;
use crate::base::limits::{NODE_COST, spend};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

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
        let mut greatest_constants = FxHashMap::<Polynomial, Number>::default();
        for alternative in alternatives {
            let constant = alternative.constant_part();
            let rest = alternative.minus(&Polynomial::constant(constant.clone()));
            let greatest = greatest_constants.entry(rest).or_insert_with(|| constant.clone());
            *greatest = constant.max(greatest.clone());
        }
        let mut kept = Vec::with_capacity(greatest_constants.len());
        for (rest, constant) in greatest_constants {
            kept.push(rest.plus(&Polynomial::constant(constant)));
        }
        Self(kept)
    }

    pub fn max(mut self, other: &Self) -> Self {
        self.0.extend(other.0.iter().map(copy));
        Self::of(self.0)
    }

    pub fn plus(self, other: &Self) -> Self {
        self.plus_scaled(&Number::ONE, other)
    }

    /// A sum of maxima is the maximum of all sums, and a `positive` factor keeps a maximum.
    fn plus_scaled(mut self, positive: &Number, other: &Self) -> Self {
        // The usual case needs no copies.
        if let [only] = &other.0[..] {
            for left in &mut self.0 {
                left.add_scaled(positive, only);
            }
            return Self::of(self.0);
        }
        let mut sums = self.room_for_pairs(other);
        for left in &self.0 {
            for right in &other.0 {
                let mut sum = copy(left);
                sum.add_scaled(positive, right);
                sums.push(sum);
            }
        }
        Self::of(sums)
    }

    /// The product, if one factor is a positive constant or no alternative is ever negative.
    pub fn times(self, other: &Self) -> Self {
        let mut products = self.room_for_pairs(other);
        for left in &self.0 {
            for right in &other.0 {
                products.push(left.times(right));
            }
        }
        Self::of(products)
    }

    /// An empty list that is charged for a polynomial from each pair of alternatives.
    fn room_for_pairs(&self, other: &Self) -> Vec<Polynomial> {
        let count = self.0.len() * other.0.len();
        spend(POLYNOMIAL_COST * count);
        Vec::with_capacity(count)
    }

    /// The value when each indeterminate is replaced by its `value`.
    pub fn at<'a>(&self, value: impl Fn(u32) -> &'a Self) -> Self {
        let mut alternatives = Vec::with_capacity(self.0.len());
        for polynomial in &self.0 {
            let sum = substitute(polynomial, &value);
            spend(POLYNOMIAL_COST * sum.0.len());
            alternatives.extend(sum.0);
        }
        Self::of(alternatives)
    }

    /// A maximum is above another if each alternative of the `other` is below one of its own.
    pub fn compare(&self, other: &Self, arctic: bool) -> Decrease {
        let mut least = Decrease::Strict;
        for right in &other.0 {
            let mut best = Decrease::None;
            for left in &self.0 {
                best = best.max(compare_alternatives(left, right, arctic));
            }
            least = least.min(best);
        }
        least
    }

    /// The greatest decrease that there can be, given the values at 0 and along each axis. No
    /// coefficient may be negative.
    pub fn best_possible(&self, other: &Self) -> Decrease {
        if self.is_linear() && self.is_outgrown_by(other) {
            return Decrease::None;
        }
        Decrease::of(self.greatest_coefficient(&[]).cmp(&other.greatest_coefficient(&[])))
    }

    /// Whether `other` is steeper along some axis than this maximum, which is linear.
    fn is_outgrown_by(&self, other: &Self) -> bool {
        other.0.iter().flat_map(Polynomial::terms).any(|(monomial, coefficient)| {
            monomial.len() == 1 && Some(coefficient) > self.greatest_coefficient(monomial)
        })
    }

    fn greatest_coefficient(&self, monomial: &[u32]) -> Option<Number> {
        spend(self.0.len());
        self.0.iter().map(|polynomial| polynomial.coefficient(monomial)).max()
    }

    pub fn is_linear(&self) -> bool {
        self.0.iter().flat_map(Polynomial::terms).all(|(monomial, _)| monomial.len() < 2)
    }
}

/// `polynomial` with each indeterminate replaced by its `value`.
fn substitute<'a>(polynomial: &Polynomial, value: &impl Fn(u32) -> &'a Maximum) -> Maximum {
    let mut sum = Maximum::constant(polynomial.constant_part());
    for (monomial, coefficient) in polynomial.terms() {
        match monomial[..] {
            [] => {}
            [only] => sum = sum.plus_scaled(&coefficient, value(only)),
            _ => {
                let mut product = Maximum::constant(coefficient);
                for &indeterminate in monomial {
                    product = product.times(value(indeterminate));
                }
                sum = sum.plus(&product);
            }
        }
    }
    sum
}

/// Absolute positiveness: `left` is above `right` if it is so coefficient by coefficient, and
/// strictly if the constants then differ.
fn compare_alternatives(left: &Polynomial, right: &Polynomial, arctic: bool) -> Decrease {
    spend(1);
    let decrease = match left.constant_part().cmp(&right.constant_part()) {
        Ordering::Greater => Decrease::Strict,
        Ordering::Equal => Decrease::Weak,
        Ordering::Less => return Decrease::None,
    };
    if !has_coefficients_of(left, right) {
        return Decrease::None;
    }
    // An arctic indeterminate may be negative, so a greater coefficient does not help.
    if arctic && !has_coefficients_of(right, left) {
        return Decrease::None;
    }
    decrease
}

/// Whether each coefficient of `large`, the constant aside, is at least that of `small`.
fn has_coefficients_of(large: &Polynomial, small: &Polynomial) -> bool {
    small.terms().all(|(monomial, coefficient)| {
        monomial.is_empty() || large.coefficient(monomial) >= coefficient
    })
}

/// A clone that is charged for.
fn copy(polynomial: &Polynomial) -> Polynomial {
    spend(NODE_COST);
    Polynomial::default().plus(polynomial)
}
