//! Linear polynomials with negative constants, cut off at 0 (Hirokawa and Middeldorp, AISC 2004).

use super::polynomial::summands;
use super::{Algebra, Bounds, Relation, Terms, integer, interpretation, natural_polynomials};
use crate::search::sat::{Bit, Circuit, Nat, Polynomial};
use finis_verify::internal::certificate::first_order::model::Order;

/// The largest constant part of an upper bound.
const MAX_UPPER: u64 = 15;

/// The value of a term is at least `sum − debt`, and at most `sum` with the constant `upper`.
#[derive(Clone)]
pub struct Interval {
    sum: Polynomial,
    debt: Nat,
    upper: Nat,
    /// Whether `upper`, which the solver chooses, is large enough.
    bounded: Bit,
}

/// For each symbol a polynomial, and a number to subtract if it has no constant.
pub struct Negative(Vec<(Polynomial, Nat)>);

/// A linear polynomial in `arity` arguments for the solver to choose.
pub fn fresh_linear(circuit: &mut Circuit, arity: usize, bounds: Bounds) -> Polynomial {
    let mut polynomial = Polynomial::constant(circuit.fresh_number(bounds.1));
    for arg in 0..arity as u32 {
        let factor = circuit.fresh_number(bounds.0);
        polynomial.add_term(circuit, vec![arg], factor);
    }
    polynomial
}

impl Negative {
    pub fn new(circuit: &mut Circuit, terms: &Terms, bounds: Bounds) -> Self {
        let symbols = terms.symbols().map(|symbol| {
            let polynomial = fresh_linear(circuit, symbol.arity(), bounds);
            let debt = circuit.fresh_number(if symbol.arity() == 0 { 0 } else { bounds.0 });
            let signs = [polynomial.coefficient(&[]), debt].map(|part| circuit.is_positive(part));
            circuit.require_at_most_one(&signs);
            (polynomial, debt)
        });
        Self(symbols.collect())
    }
}

impl Algebra for Negative {
    type Value = Interval;
    /// A lower bound is compared with an upper one, and CeTA does so even for equal terms.
    const IS_REFLEXIVE: bool = false;

    fn variable(&self, var: u32) -> Interval {
        let sum = Polynomial::indeterminate(var);
        Interval { sum, debt: Nat::ZERO, upper: Nat::ZERO, bounded: Bit::TRUE }
    }

    fn apply(&self, circuit: &mut Circuit, symbol: usize, args: &[&Interval]) -> Interval {
        let (polynomial, own_debt) = &self.0[symbol];
        let sum = polynomial.compose(circuit, &args.iter().map(|arg| &arg.sum).collect::<Vec<_>>());
        let (mut debt, mut needed) = (*own_debt, polynomial.coefficient(&[]));
        for (index, arg) in args.iter().enumerate() {
            let factor = polynomial.coefficient(&[index as u32]);
            let [owed, reached] = [arg.debt, arg.upper].map(|part| circuit.multiply(factor, part));
            (debt, needed) = (circuit.add(debt, owed), circuit.add(needed, reached));
        }
        if args.iter().all(|arg| arg.upper == Nat::ZERO) {
            return Interval { sum, debt, upper: needed, bounded: Bit::TRUE };
        }
        let upper = circuit.fresh_number(circuit.bound(needed).min(MAX_UPPER));
        let available = circuit.add(upper, *own_debt);
        let mut bounded = vec![circuit.at_least(available, needed)];
        for (index, arg) in args.iter().enumerate() {
            let regarded = self.regards(circuit, symbol, index);
            bounded.push(circuit.implies(regarded, arg.bounded));
        }
        Interval { sum, debt, upper, bounded: circuit.all(bounded) }
    }

    fn compare(&mut self, circuit: &mut Circuit, s: &Interval, t: &Interval) -> Relation {
        let mut slopes = vec![t.bounded];
        for (monomial, factor) in t.sum.terms().filter(|(monomial, _)| !monomial.is_empty()) {
            slopes.push(circuit.at_least(s.sum.coefficient(monomial), factor));
        }
        let slopes = circuit.all(slopes);
        // A left side without variables counts as at least 0.
        let factors = s.sum.terms().filter(|(monomial, _)| !monomial.is_empty());
        let numbers = factors.map(|(_, factor)| factor).chain([t.upper]);
        let zeros: Vec<_> = numbers.map(|number| !circuit.is_positive(number)).collect();
        let cut_off = circuit.all(zeros);
        let (have, need) = (s.sum.coefficient(&[]), circuit.add(t.upper, s.debt));
        let (weak, strict) = (circuit.at_least(have, need), circuit.greater(have, need));
        let weak = circuit.or(weak, cut_off);
        Relation { weak: circuit.and(slopes, weak), strict: circuit.and(slopes, strict) }
    }

    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit {
        self.0[symbol].0.depends_on(circuit, index as u32)
    }

    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order {
        interpretation(natural_polynomials(1), terms, |symbol| {
            let (polynomial, debt) = &self.0[symbol];
            let mut summands = summands(circuit, polynomial);
            let debt = i128::from(circuit.number(*debt));
            summands.extend((debt > 0).then(|| integer(-debt)));
            summands
        })
    }
}
