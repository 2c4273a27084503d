//! Matrix interpretations over a semiring; dimension 1 gives linear polynomials.
//!
//! See Endrullis, Waldmann and Zantema (JAR 2008), and for the arctic ones Koprowski and Waldmann
//! (RTA 2008).

use super::semiring::Scalar;
use super::{Algebra, Bounds, Relation, Semiring, Terms, interpretation, monomial};
use crate::search::sat::{Bit, Circuit, Nat};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::{self, Expression, Order};
use std::collections::BTreeMap;

/// Entries row by row. A vector has one column.
type Matrix = Vec<Scalar>;

/// A constant vector plus a matrix times each variable.
#[derive(Clone)]
pub struct Form {
    constant: Matrix,
    coefficients: BTreeMap<u32, Matrix>,
}

pub struct Linear {
    semiring: Semiring,
    dimension: usize,
    symbols: Vec<Form>,
    /// The largest scale of a constant that has been compared.
    scale: u32,
}

impl Linear {
    pub fn new(
        circuit: &mut Circuit,
        terms: &Terms,
        semiring: Semiring,
        dimension: usize,
        Bounds(coefficient, constant): Bounds,
        monotone: bool,
    ) -> Self {
        let symbols = terms.symbols().map(|symbol| {
            // A marked symbol stands at the root, where only the first row counts.
            let rows = if symbol.name().marks > 0 { 1 } else { dimension };
            let mut matrix = |columns: usize, bound, is_monotone: bool| -> Matrix {
                let entry = |index| match index {
                    0 if is_monotone && bound == 1 => semiring.one(),
                    _ if index < rows * columns => semiring.fresh(circuit, bound),
                    _ => semiring.zero(),
                };
                (0..dimension * columns).map(entry).collect()
            };
            let args = 0..symbol.arity() as u32;
            let coefficients = args.map(|arg| (arg, matrix(dimension, coefficient, monotone)));
            let form =
                Form { coefficients: coefficients.collect(), constant: matrix(1, constant, false) };
            let corners = form.coefficients.values().chain([&form.constant]);
            let reach_one: Vec<_> = corners
                .map(|matrix| semiring.compare(circuit, matrix[0], semiring.one(), false))
                .collect();
            match semiring {
                Semiring::Arctic => circuit.require_any(reach_one),
                Semiring::BelowZero => circuit.require(reach_one[symbol.arity()]),
                _ if monotone => {
                    reach_one[..symbol.arity()].iter().for_each(|&b| circuit.require(b))
                }
                _ => {}
            }
            form
        });
        Self { semiring, dimension, symbols: symbols.collect(), scale: 0 }
    }

    /// The constant of each symbol, for dimension 1 over the naturals.
    pub fn constants(&self) -> Vec<Nat> {
        self.symbols.iter().map(|form| form.constant[0].value()).collect()
    }

    /// Adds `a` times `b` to `sum`.
    fn accumulate(&self, circuit: &mut Circuit, sum: &mut Matrix, a: &Matrix, b: &Matrix) {
        let columns = b.len() / self.dimension;
        spend(sum.len() * self.dimension);
        for (index, entry) in sum.iter_mut().enumerate() {
            let (row, column) = (index / columns, index % columns);
            for k in 0..self.dimension {
                let (x, y) = (a[row * self.dimension + k], b[k * columns + column]);
                let product = self.semiring.multiply(circuit, x, y);
                *entry = self.semiring.add(circuit, *entry, product);
            }
        }
    }

    fn zeros(&self, columns: usize) -> Matrix {
        vec![self.semiring.zero(); self.dimension * columns]
    }

    fn entrywise(&self, circuit: &mut Circuit, s: &Form, t: &Form, strict: bool) -> Bit {
        let zeros = self.zeros(self.dimension);
        let matrices = t.coefficients.iter();
        let matrices = matrices.map(|(var, b)| (s.coefficients.get(var).unwrap_or(&zeros), b));
        let entries =
            matrices.chain([(&s.constant, &t.constant)]).flat_map(|(a, b)| a.iter().zip(b));
        let bits: Vec<_> =
            entries.map(|(&a, &b)| self.semiring.compare(circuit, a, b, strict)).collect();
        circuit.all(bits)
    }
}

impl Algebra for Linear {
    type Value = Form;

    fn variable(&self, var: u32) -> Form {
        let mut identity = self.zeros(self.dimension);
        identity.iter_mut().step_by(self.dimension + 1).for_each(|x| *x = self.semiring.one());
        Form { constant: self.zeros(1), coefficients: [(var, identity)].into() }
    }

    fn apply(&self, circuit: &mut Circuit, symbol: usize, args: &[&Form]) -> Form {
        let own = &self.symbols[symbol];
        let mut sum = Form { constant: own.constant.clone(), coefficients: BTreeMap::new() };
        for (factor, arg) in own.coefficients.values().zip(args) {
            self.accumulate(circuit, &mut sum.constant, factor, &arg.constant);
            for (&var, matrix) in &arg.coefficients {
                let entry =
                    sum.coefficients.entry(var).or_insert_with(|| self.zeros(self.dimension));
                self.accumulate(circuit, entry, factor, matrix);
            }
        }
        sum
    }

    fn compare(&mut self, circuit: &mut Circuit, s: &Form, t: &Form) -> Relation {
        let weak = self.entrywise(circuit, s, t, false);
        let (a, b) = (s.constant[0], t.constant[0]);
        self.scale = self.scale.max(a.scale).max(b.scale);
        let strict = if self.semiring.is_arctic() {
            self.entrywise(circuit, s, t, true)
        } else {
            let first = self.semiring.compare(circuit, a, b, true);
            circuit.and(weak, first)
        };
        Relation { weak, strict }
    }

    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit {
        let entries = self.symbols[symbol].coefficients[&(index as u32)].iter();
        let bits: Vec<_> = entries.map(|&entry| self.semiring.is_nonzero(circuit, entry)).collect();
        circuit.any(bits)
    }

    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order {
        let (semiring, dimension) = (self.semiring, self.dimension);
        let entries = |row: &[Scalar]| row.iter().map(|&x| semiring.decode(circuit, x)).collect();
        let expression = |matrix: &Matrix| match matrix[..] {
            [only] => semiring.decode(circuit, only),
            _ if matrix.len() == dimension => Expression::Vector { entries: entries(matrix) },
            _ => Expression::Matrix { rows: matrix.chunks(dimension).map(entries).collect() },
        };
        let domain = semiring.domain(self.scale);
        let algebra = match dimension {
            1 => model::Algebra::Polynomial { domain, degree: 1.into() },
            _ => model::Algebra::Matrix { domain, dimension, strict_dimension: 1 },
        };
        let is_zero =
            |matrix: &Matrix| matrix.iter().all(|&x| semiring.is_zero_in_solution(circuit, x));
        interpretation(algebra, terms, |symbol| {
            let form = &self.symbols[symbol];
            let used = form.coefficients.iter().filter(|(_, matrix)| !is_zero(matrix));
            let mut summands: Vec<_> = used
                .map(|(&arg, matrix)| match expression(matrix) {
                    factor if semiring.is_arctic() => Expression::Product {
                        factors: vec![factor, Expression::Variable { index: arg as usize + 1 }],
                    },
                    factor => monomial(factor, &[arg as usize]),
                })
                .collect();
            if summands.is_empty() || dimension > 1 || !is_zero(&form.constant) {
                summands.push(expression(&form.constant));
            }
            summands
        })
    }
}
