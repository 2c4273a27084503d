//! Polynomial interpretations with products of two arguments.

use super::{
    Algebra, Bounds, Relation, Terms, integer, interpretation, monomial, natural_polynomials,
};
use crate::search::sat::{Bit, Circuit, Polynomial};
use finis_verify::internal::certificate::first_order::model::{Expression, Order};

/// The largest arity at which arguments are multiplied.
const MAX_ARITY: usize = 3;

/// A polynomial in the arguments of each symbol.
pub struct Quadratic(Vec<Polynomial>);

impl Quadratic {
    pub fn new(
        circuit: &mut Circuit,
        terms: &Terms,
        bounds: Bounds,
        squares: bool,
        monotone: bool,
    ) -> Self {
        let Bounds(coefficient, constant) = bounds;
        let symbols = terms.symbols().map(|symbol| {
            let mut polynomial = Polynomial::constant(circuit.fresh_number(constant));
            let arity = symbol.arity() as u32;
            for first in 0..arity {
                let factor = circuit.fresh_number(coefficient);
                polynomial.add_term(circuit, vec![first], factor);
                if squares && arity == 1 {
                    let factor = circuit.fresh_number(coefficient);
                    polynomial.add_term(circuit, vec![first, first], factor);
                }
                let grows = polynomial
                    .terms()
                    .filter(|(vars, _)| !vars.is_empty() && vars.iter().all(|&var| var == first));
                let grows: Vec<_> = grows.map(|(_, factor)| circuit.is_positive(factor)).collect();
                circuit.require_any(grows.into_iter().chain([(!monotone).into()]));
                for second in (first + 1..arity).filter(|_| symbol.arity() <= MAX_ARITY) {
                    let factor = circuit.fresh_number(1);
                    polynomial.add_term(circuit, vec![first, second], factor);
                }
            }
            polynomial
        });
        Self(symbols.collect())
    }
}

/// The monomials of a polynomial in a symbol's arguments, with the coefficients of the solution.
pub fn summands(circuit: &Circuit, polynomial: &Polynomial) -> Vec<Expression> {
    let terms = polynomial.terms().rev().map(|(vars, factor)| (vars, circuit.number(factor)));
    let terms = terms.filter(|&(_, factor)| factor > 0).map(|(vars, factor)| {
        monomial(integer(factor), &vars.iter().map(|&var| var as usize).collect::<Vec<_>>())
    });
    let summands: Vec<_> = terms.collect();
    if summands.is_empty() { vec![integer(0)] } else { summands }
}

impl Algebra for Quadratic {
    type Value = Polynomial;

    fn variable(&self, var: u32) -> Polynomial {
        Polynomial::indeterminate(var)
    }

    fn apply(&self, circuit: &mut Circuit, symbol: usize, args: &[&Polynomial]) -> Polynomial {
        self.0[symbol].compose(circuit, args)
    }

    fn compare(&mut self, circuit: &mut Circuit, s: &Polynomial, t: &Polynomial) -> Relation {
        Relation { weak: s.compare(circuit, t, false), strict: s.compare(circuit, t, true) }
    }

    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit {
        self.0[symbol].depends_on(circuit, index as u32)
    }

    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order {
        interpretation(natural_polynomials(2), terms, |symbol| summands(circuit, &self.0[symbol]))
    }
}
