//! Reduction pairs whose parameters a SAT solver chooses.

mod linear;
mod max_polynomial;
mod negative;
mod path;
mod polynomial;
mod quotient;
mod semiring;
mod status;
mod terms;

pub use max_polynomial::Maxima;
pub use negative::fresh_linear;
pub use path::Lists;
pub use polynomial::summands;
pub use quotient::Quotient;
pub use semiring::Semiring;
pub use terms::Terms;

use crate::search::sat::{Bit, Circuit};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::{
    self, Domain, Expression, Interpret, Order,
};
use terms::{Id, Node};

/// The largest coefficient and the largest constant of an interpretation.
#[derive(Clone, Copy, Debug)]
pub struct Bounds(pub u64, pub u64);

/// A family of orders.
#[derive(Clone, Copy, Debug)]
pub enum Template {
    /// Linear polynomials for dimension 1, else matrices.
    Linear(Semiring, usize, Bounds),
    /// Linear polynomials whose constant may be negative.
    Negative(Bounds),
    /// With products of two different arguments.
    Products(Bounds),
    /// With those, and the square of the argument of a unary symbol.
    Squares(Bounds),
    MaxPolynomial(Maxima, Bounds),
    RecursivePath(Lists),
    /// With weights up to the bound.
    KnuthBendix(u64),
    WeightedPath(Lists, &'static Template),
}

/// Conditions under which one term is at least another, and greater.
#[derive(Clone, Copy)]
pub struct Relation {
    pub weak: Bit,
    pub strict: Bit,
}

impl Relation {
    pub const EQUAL: Self = Self { weak: Bit::TRUE, strict: Bit::FALSE };
    pub const UNRELATED: Self = Self { weak: Bit::FALSE, strict: Bit::FALSE };
}

/// An unknown member of a family of orders.
pub trait Encoding {
    fn compare(&mut self, circuit: &mut Circuit, terms: &Terms, s: Id, t: Id) -> Relation;
    /// Whether the order can depend on this argument of the symbol.
    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit;
    /// The order of the latest solution.
    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order;
}

impl Template {
    /// Neither maxima, negative constants nor arctic interpretations can be made `monotone`.
    pub fn encode(self, circuit: &mut Circuit, terms: &Terms, monotone: bool) -> Box<dyn Encoding> {
        match self {
            Self::Linear(semiring, dimension, bounds) => {
                let linear =
                    linear::Linear::new(circuit, terms, semiring, dimension, bounds, monotone);
                interpreted(linear, terms)
            }
            Self::Negative(bounds) => {
                interpreted(negative::Negative::new(circuit, terms, bounds), terms)
            }
            Self::Products(bounds) | Self::Squares(bounds) => {
                let squares = matches!(self, Self::Squares(_));
                interpreted(
                    polynomial::Quadratic::new(circuit, terms, bounds, squares, monotone),
                    terms,
                )
            }
            Self::MaxPolynomial(maxima, bounds) => interpreted(
                max_polynomial::MaxPolynomial::new(circuit, terms, maxima, bounds),
                terms,
            ),
            Self::RecursivePath(lists) => {
                Box::new(path::PathOrder::recursive(circuit, terms, lists, monotone))
            }
            Self::KnuthBendix(bound) => {
                Box::new(path::PathOrder::knuth_bendix(circuit, terms, bound, monotone))
            }
            Self::WeightedPath(lists, algebra) => {
                let algebra = algebra.encode(circuit, terms, false);
                Box::new(path::PathOrder::weighted(circuit, terms, algebra, lists, monotone))
            }
        }
    }
}

/// An unknown interpretation of the symbols.
trait Algebra {
    /// What a term stands for, as a function of its variables.
    type Value: Clone;
    /// Whether the comparison finds each term at least itself.
    const IS_REFLEXIVE: bool = true;
    fn variable(&self, var: u32) -> Self::Value;
    fn apply(&self, circuit: &mut Circuit, symbol: usize, args: &[&Self::Value]) -> Self::Value;
    fn compare(&mut self, circuit: &mut Circuit, s: &Self::Value, t: &Self::Value) -> Relation;
    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit;
    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order;
}

/// The order of an algebra, with the values of the terms met so far.
struct Interpreted<A: Algebra> {
    algebra: A,
    values: Vec<Option<A::Value>>,
}

fn interpreted(algebra: impl Algebra + 'static, terms: &Terms) -> Box<dyn Encoding> {
    Box::new(Interpreted { algebra, values: vec![None; terms.count()] })
}

fn known<T>(values: &[Option<T>], id: Id) -> &T {
    values[id].as_ref().expect("the term has been evaluated")
}

impl<A: Algebra> Interpreted<A> {
    fn evaluate(&mut self, circuit: &mut Circuit, terms: &Terms, id: Id) {
        spend(1);
        if self.values[id].is_some() {
            return;
        }
        self.values[id] = Some(match terms.node(id) {
            Node::Var(var) => self.algebra.variable(*var),
            Node::App(symbol, args) => {
                args.iter().for_each(|&arg| self.evaluate(circuit, terms, arg));
                let args: Vec<_> = args.iter().map(|&arg| known(&self.values, arg)).collect();
                self.algebra.apply(circuit, *symbol, &args)
            }
        });
    }
}

impl<A: Algebra> Encoding for Interpreted<A> {
    fn compare(&mut self, circuit: &mut Circuit, terms: &Terms, s: Id, t: Id) -> Relation {
        if s == t && A::IS_REFLEXIVE {
            return Relation::EQUAL;
        }
        self.evaluate(circuit, terms, s);
        self.evaluate(circuit, terms, t);
        self.algebra.compare(circuit, known(&self.values, s), known(&self.values, t))
    }

    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit {
        self.algebra.regards(circuit, symbol, index)
    }

    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order {
        self.algebra.decode(circuit, terms)
    }
}

pub fn integer(value: impl Into<i128>) -> Expression {
    Expression::Integer { value: value.into().into() }
}

/// The product of a coefficient and some arguments, which count from 0.
pub fn monomial(coefficient: Expression, args: &[usize]) -> Expression {
    let is_one = coefficient == integer(1) && !args.is_empty();
    let mut factors = if is_one { Vec::new() } else { vec![coefficient] };
    factors.extend(args.iter().map(|index| Expression::Variable { index: index + 1 }));
    if factors.len() == 1 { factors.remove(0) } else { Expression::Product { factors } }
}

/// The interpretation that maps each symbol to the sum of its `summands`, which are not none.
fn interpretation(
    algebra: model::Algebra,
    terms: &Terms,
    mut summands: impl FnMut(usize) -> Vec<Expression>,
) -> Order {
    let entries = terms.members().map(|(symbol, index)| {
        let mut terms = summands(index);
        let value = if terms.len() == 1 { terms.remove(0) } else { Expression::Sum { terms } };
        Interpret { symbol: symbol.clone(), value }
    });
    Order::Interpretation { algebra, entries: entries.collect() }
}

fn natural_polynomials(degree: usize) -> model::Algebra {
    model::Algebra::Polynomial { domain: Domain::Naturals, degree: degree.into() }
}
