//! Interpretations by maxima of linear polynomials.

use super::negative::fresh_linear;
use super::{Algebra, Bounds, Relation, Terms};
use crate::search::sat::{Bit, Circuit, Nat, Polynomial};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::{MaxExpression, MaxInterpret, Order};

/// Which symbols take the maximum of their arguments; the others take their sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Maxima {
    /// Those that somewhere have a variable in two arguments.
    Duplicating,
    /// The same, but the sum is a further candidate for the maximum.
    DuplicatingOrSum,
    /// All, with the sum as a further candidate.
    AllOrSum,
}

/// The maximum of some polynomials, of which at most one is constant.
type Maximum = Vec<Polynomial>;

pub struct MaxPolynomial(Vec<Maximum>);

impl MaxPolynomial {
    pub fn new(circuit: &mut Circuit, terms: &Terms, maxima: Maxima, bounds: Bounds) -> Self {
        let symbols = terms.symbols().zip(terms.duplicating()).map(|(symbol, duplicates)| {
            let arity = symbol.arity();
            let (takes_maximum, takes_sum) = match maxima {
                Maxima::Duplicating => (duplicates, !duplicates),
                Maxima::DuplicatingOrSum => (duplicates, true),
                Maxima::AllOrSum => (arity > 1, true),
            };
            let mut candidates =
                vec![fresh_linear(circuit, if takes_sum { arity } else { 0 }, bounds)];
            for arg in (0..arity as u32).filter(|_| takes_maximum) {
                let (factor, constant) =
                    (circuit.fresh_number(bounds.0), circuit.fresh_number(bounds.1));
                let used = circuit.is_positive(factor);
                let mut candidate = Polynomial::constant(circuit.when(used, constant));
                candidate.add_term(circuit, vec![arg], factor);
                candidates.push(candidate);
            }
            candidates
        });
        Self(symbols.collect())
    }
}

impl Algebra for MaxPolynomial {
    type Value = Maximum;

    fn variable(&self, var: u32) -> Maximum {
        vec![Polynomial::indeterminate(var)]
    }

    fn apply(&self, circuit: &mut Circuit, symbol: usize, args: &[&Maximum]) -> Maximum {
        let (mut maximum, mut floor) = (Vec::new(), None);
        for candidate in &self.0[symbol] {
            let mut sums = vec![Polynomial::constant(candidate.coefficient(&[]))];
            for (monomial, factor) in candidate.terms() {
                let Some(&arg) = monomial.first() else { continue };
                let choices = args[arg as usize].iter();
                let extended = choices.flat_map(|choice| sums.iter().map(move |sum| (sum, choice)));
                let extended = extended.map(|(sum, choice)| {
                    spend(8 * sum.terms().count());
                    let mut sum = sum.clone();
                    sum.add_scaled(circuit, factor, choice);
                    sum
                });
                sums = extended.collect();
            }
            for sum in sums {
                if sum.is_constant() {
                    floor = Some(circuit.max(floor.unwrap_or(Nat::ZERO), sum.coefficient(&[])));
                } else {
                    maximum.push(sum);
                }
            }
        }
        maximum.extend(floor.map(Polynomial::constant));
        maximum
    }

    fn compare(&mut self, circuit: &mut Circuit, s: &Maximum, t: &Maximum) -> Relation {
        let [weak, strict] = [false, true].map(|strict| {
            let covered = t.iter().map(|small| {
                let covers: Vec<_> =
                    s.iter().map(|large| large.compare(circuit, small, strict)).collect();
                circuit.any(covers)
            });
            let covered: Vec<_> = covered.collect();
            circuit.all(covered)
        });
        Relation { weak, strict }
    }

    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit {
        let candidates = self.0[symbol].iter();
        let bits: Vec<_> = candidates.map(|sum| sum.depends_on(circuit, index as u32)).collect();
        circuit.any(bits)
    }

    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order {
        let entries = terms.members().map(|(symbol, number)| {
            let sums = self.0[number].iter().filter_map(|sum| {
                let terms = sum
                    .terms()
                    .rev()
                    .filter_map(|(vars, factor)| summand(vars, circuit.number(factor)));
                joined(terms.collect(), |terms| MaxExpression::Sum { terms })
            });
            let value = joined(sums.collect(), |terms| MaxExpression::Max { terms });
            let value = value.unwrap_or(MaxExpression::Constant { value: 0.into() });
            MaxInterpret { symbol: symbol.clone(), value }
        });
        Order::MaxPolynomial { entries: entries.collect() }
    }
}

/// A constant or a multiple of one argument, unless it is 0. A multiple is written as a sum, which
/// keeps the comparison of maxima within linear arithmetic.
fn summand(vars: &[u32], factor: u64) -> Option<MaxExpression> {
    let Some(&var) = vars.first() else {
        return (factor > 0).then_some(MaxExpression::Constant { value: (factor as usize).into() });
    };
    let copies = (0..factor).map(|_| MaxExpression::Variable { index: var as usize + 1 });
    joined(copies.collect(), |terms| MaxExpression::Sum { terms })
}

fn joined(
    mut parts: Vec<MaxExpression>,
    join: fn(Vec<MaxExpression>) -> MaxExpression,
) -> Option<MaxExpression> {
    if parts.len() <= 1 { parts.pop() } else { Some(join(parts)) }
}
