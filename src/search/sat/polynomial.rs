//! Polynomials whose coefficients are numbers in a circuit.

use super::{Bit, Circuit, Nat};
use finis_verify::internal::base::limits::{NODE_COST, spend};
use finis_verify::internal::base::polynomial::Monomial;
use std::collections::BTreeMap;

/// A sum of monomials in numbered indeterminates, which range over the naturals.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Nat>);

impl Polynomial {
    pub fn constant(value: Nat) -> Self {
        Self((value != Nat::ZERO).then_some((Monomial::new(), value)).into_iter().collect())
    }

    pub fn indeterminate(index: u32) -> Self {
        Self([(vec![index], Nat::ONE)].into())
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, Nat)> {
        spend(self.0.len());
        self.0.iter().map(|(monomial, factor)| (monomial, *factor))
    }

    pub fn coefficient(&self, monomial: &[u32]) -> Nat {
        self.0.get(monomial).copied().unwrap_or(Nat::ZERO)
    }

    /// Whether it has no indeterminate, whatever the solution.
    pub fn is_constant(&self) -> bool {
        self.0.keys().all(Vec::is_empty)
    }

    /// Adds `factor` times the sorted `monomial`.
    pub fn add_term(&mut self, circuit: &mut Circuit, monomial: Monomial, factor: Nat) {
        spend(NODE_COST + monomial.len());
        if factor != Nat::ZERO {
            let entry = self.0.entry(monomial).or_insert(Nat::ZERO);
            *entry = circuit.add(*entry, factor);
        }
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, circuit: &mut Circuit, factor: Nat, other: &Self) {
        for (monomial, own) in other.terms() {
            let product = circuit.multiply(factor, own);
            self.add_term(circuit, monomial.clone(), product);
        }
    }

    pub fn times(&self, circuit: &mut Circuit, other: &Self) -> Self {
        let mut product = Self::default();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut monomial = [left.as_slice(), right].concat();
                monomial.sort_unstable();
                let factor = circuit.multiply(a, b);
                product.add_term(circuit, monomial, factor);
            }
        }
        product
    }

    /// The polynomial with `args[i]` for indeterminate `i`.
    pub fn compose(&self, circuit: &mut Circuit, args: &[&Self]) -> Self {
        let mut sum = Self::default();
        for (monomial, factor) in self.terms() {
            if let [only] = monomial[..] {
                sum.add_scaled(circuit, factor, args[only as usize]);
                continue;
            }
            let mut product = Self::constant(factor);
            for &index in monomial {
                product = product.times(circuit, args[index as usize]);
            }
            sum.add_scaled(circuit, Nat::ONE, &product);
        }
        sum
    }

    /// Whether no coefficient is less than that of `other` and, if `strict`, the constant greater.
    pub fn compare(&self, circuit: &mut Circuit, other: &Self, strict: bool) -> Bit {
        let mut bits = vec![circuit.compare(self.coefficient(&[]), other.coefficient(&[]), strict)];
        for (monomial, factor) in other.terms().filter(|(monomial, _)| !monomial.is_empty()) {
            bits.push(circuit.at_least(self.coefficient(monomial), factor));
        }
        circuit.all(bits)
    }

    /// Whether a monomial with the indeterminate has a coefficient other than 0.
    pub fn depends_on(&self, circuit: &mut Circuit, index: u32) -> Bit {
        let terms = self.terms().filter(|(monomial, _)| monomial.contains(&index));
        let bits: Vec<_> = terms.map(|(_, factor)| circuit.is_positive(factor)).collect();
        circuit.any(bits)
    }
}
