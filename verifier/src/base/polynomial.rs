//! Polynomials in numbered indeterminates, for first- and higher-order interpretations alike.

use super::limits::{NODE_COST, spend};
use super::number::Number;
use std::collections::BTreeMap;

/// A product of indeterminates: sorted, with repeats for powers. The empty one is 1.
pub type Monomial = Vec<u32>;

/// A sum of monomials with coefficients other than 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Number>);

impl Polynomial {
    pub fn constant(value: Number) -> Self {
        let mut sum = Self::default();
        sum.add_term(Monomial::new(), value);
        sum
    }

    pub fn indeterminate(index: u32) -> Self {
        let mut sum = Self::default();
        sum.add_term(vec![index], Number::ONE);
        sum
    }

    /// The monomials and their coefficients, in order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, Number)> {
        spend(self.0.len());
        self.0.iter().map(|(monomial, value)| (monomial, value.clone()))
    }

    pub fn coefficient(&self, monomial: &[u32]) -> Number {
        self.0.get(monomial).cloned().unwrap_or_default()
    }

    pub fn constant_part(&self) -> Number {
        self.coefficient(&[])
    }

    /// Adds `coefficient` times the sorted `monomial`.
    pub fn add_term(&mut self, monomial: Monomial, coefficient: Number) {
        spend(3 * NODE_COST + monomial.len());
        let sum = self.coefficient(&monomial) + coefficient;
        if sum == Number::ZERO {
            self.0.remove(&monomial);
        } else {
            self.0.insert(monomial, sum);
        }
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, factor: &Number, other: &Self) {
        for (monomial, coefficient) in other.terms() {
            self.add_term(monomial.clone(), factor.clone() * coefficient);
        }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.add_scaled(&Number::ONE, other);
        self
    }

    pub fn minus(mut self, other: &Self) -> Self {
        self.add_scaled(&-Number::ONE, other);
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut monomial = [left.as_slice(), right].concat();
                monomial.sort();
                product.add_term(monomial, a.clone() * b);
            }
        }
        product
    }
}
