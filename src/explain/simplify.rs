//! The polynomial of a symbol, multiplied out and with like terms collected.

use super::document::if_cheap;
use super::markup::{applied, polynomial};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::base::number::Number;
use finis_verify::internal::base::polynomial::Polynomial;
use indexmap::IndexSet;

/// A factor that cannot be multiplied out: an argument, or a maximum.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Factor {
    /// Arguments are shown in the order of their positions, and maxima after them.
    position: usize,
    text: String,
}

/// The factors of one formula. They are the indeterminates of its polynomials.
#[derive(Default)]
pub struct Expansion(IndexSet<Factor>);

impl Expansion {
    /// What `expand` builds, as text. There is none if multiplying out takes too much.
    pub fn simplified(expand: impl FnOnce(&mut Self) -> Option<Polynomial>) -> Option<String> {
        if_cheap(0, || {
            let mut expansion = Self::default();
            let value = expand(&mut expansion)?;
            Some(expansion.text(&value))
        })
    }

    pub fn sum(terms: &[Polynomial]) -> Polynomial {
        terms.iter().fold(Polynomial::default(), Polynomial::plus)
    }

    pub fn product(factors: &[Polynomial]) -> Polynomial {
        factors.iter().fold(Polynomial::constant(Number::ONE), |left, right| left.times(right))
    }

    /// The argument at `position`, applied to `operands`.
    pub fn argument(&mut self, position: usize, operands: &[Polynomial]) -> Polynomial {
        let operands = operands.iter().map(|operand| self.text(operand));
        let text = applied(format_args!("x{position}"), operands);
        self.factor(Factor { position, text })
    }

    /// The maximum of the `alternatives`, without those that another plainly covers.
    pub fn maximum(&mut self, alternatives: Vec<Polynomial>) -> Polynomial {
        let covers = |large: &Polynomial, small: &Polynomial| {
            let gap = large.clone().minus(small);
            gap.terms().all(|(monomial, coefficient)| {
                let is_argument = |factor: &u32| self.0[*factor as usize].position != usize::MAX;
                coefficient > Number::ZERO && monomial.iter().all(is_argument)
            })
        };
        let mut kept: Vec<Polynomial> = Vec::new();
        for alternative in alternatives {
            if !kept.iter().any(|other| covers(other, &alternative)) {
                kept.retain(|other| !covers(&alternative, other));
                kept.push(alternative);
            }
        }
        if kept.len() < 2 {
            return kept.pop().unwrap_or_default();
        }
        let text = applied("max", kept.iter().map(|alternative| self.text(alternative)));
        self.factor(Factor { position: usize::MAX, text })
    }

    fn factor(&mut self, factor: Factor) -> Polynomial {
        spend(factor.text.len());
        Polynomial::indeterminate(self.0.insert_full(factor).0 as u32)
    }

    fn text(&self, value: &Polynomial) -> String {
        let mut factors = Vec::from_iter(&self.0);
        spend(factors.len());
        factors.sort();
        let rank = |index: &u32| factors.partition_point(|own| *own < &self.0[*index as usize]);
        let mut ordered = Polynomial::default();
        for (monomial, coefficient) in value.terms() {
            let mut ranks = Vec::from_iter(monomial.iter().map(|index| rank(index) as u32));
            ranks.sort_unstable();
            ordered.add_term(ranks, coefficient);
        }
        polynomial(&ordered, |rank| {
            spend(factors[rank as usize].text.len());
            factors[rank as usize].text.clone()
        })
    }
}
