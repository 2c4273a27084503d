//! The sets in which terms are interpreted, and the meaning of a certificate's expressions there.

use super::maximum::POLYNOMIAL_COST;
use super::{Maximum, index};
use crate::base::limits::{NODE_COST, Stop, spend, stop};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use crate::certificate::first_order::model::{Algebra, Domain, Expression};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Failure, Step, unsupported};
use crate::terms::first_order::Symbol;

/// Matrices of one shape; vectors and numbers are special cases. An ordinary entry is at least 0.
/// An arctic entry is any number or minus infinity, but the first is at least 0.
pub struct Carrier {
    step: Step,
    rows: usize,
    columns: usize,
    /// An ordinary strict decrease must lie in the upper left block of this size.
    strict_dimension: usize,
    pub arctic: bool,
    pub integral: bool,
    /// Whether an expression so far has a `<max>`.
    pub has_max: bool,
    /// Whether an expression so far has a negative number.
    pub has_negative: bool,
}

/// What an indeterminate stands for: an entry, counted by rows, of a variable or an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub variable: usize,
    pub entry: usize,
}

/// A matrix by rows.
type Grid = Vec<Vec<Maximum>>;

#[derive(Clone, Copy)]
enum Operation {
    Sum,
    Product,
    Max,
}

impl Carrier {
    pub fn new(step: Step, algebra: &Algebra) -> Checked<Self> {
        let (rows, columns, strict_dimension, domain) = match algebra {
            Algebra::Matrix { domain, dimension, strict_dimension } => {
                (*dimension, 1, *strict_dimension, domain)
            }
            Algebra::Polynomial { domain, .. } => match domain {
                Domain::Matrices { dimension, strict_dimension, domain } => {
                    (*dimension, *dimension, *strict_dimension, &**domain)
                }
                _ => (1, 1, 1, domain),
            },
        };
        // The block for strict decreases is not empty, and lies inside a value.
        step.require((1..=rows).contains(&strict_dimension), strict_dimension, StrictDimension)?;
        spend((rows * columns).saturating_mul(NODE_COST));

        let (arctic, numbers) = match domain {
            Domain::Arctic { domain } => (true, &**domain),
            _ => (false, domain),
        };
        let integral = match numbers {
            Domain::Naturals | Domain::Integers => true,
            Domain::Rationals { delta } => {
                // Only a decrease by a positive δ is well-founded on the rationals.
                step.require(number(delta) > Some(Number::ZERO), "delta", DeltaNotPositive)?;
                false
            }
            _ => return Err(unsupported(step, "this nesting of domains", numbers.tag())),
        };
        Ok(Self {
            step,
            rows,
            columns,
            strict_dimension,
            arctic,
            integral,
            has_max: false,
            has_negative: false,
        })
    }

    /// The number of entries of a value.
    pub fn width(&self) -> usize {
        self.rows * self.columns
    }

    /// Whether an entry, counted by rows, lies in the block for strict decreases.
    pub fn is_strict_entry(&self, entry: usize) -> bool {
        let row = entry / self.columns;
        let column = entry % self.columns;
        row.max(column) < self.strict_dimension
    }

    /// The indeterminate for an entry of a variable or an argument.
    pub fn indeterminate(&self, variable: usize, entry: usize) -> Maximum {
        spend(POLYNOMIAL_COST);
        let Ok(number) = u32::try_from(variable * self.width() + entry) else {
            stop(Stop::Overflow);
        };
        Maximum(vec![Polynomial::indeterminate(number)])
    }

    pub fn locate(&self, indeterminate: u32) -> Place {
        let number = indeterminate as usize;
        Place { variable: number / self.width(), entry: number % self.width() }
    }

    /// The unit of addition. The arctic one is minus infinity.
    fn zero(&self) -> Maximum {
        if self.arctic { Maximum::default() } else { Maximum::constant(Number::ZERO) }
    }

    /// The unit of multiplication. The arctic one is 0.
    fn one(&self) -> Maximum {
        Maximum::constant(if self.arctic { Number::ZERO } else { Number::ONE })
    }

    fn add(&self, left: Maximum, right: &Maximum) -> Maximum {
        if self.arctic { left.max(right) } else { left.plus(right) }
    }

    fn multiply(&self, left: Maximum, right: &Maximum) -> Maximum {
        if self.arctic { left.plus(right) } else { left.times(right) }
    }

    /// The meaning of a symbol without an entry: the unit matrix plus the sum of its arguments.
    pub fn default_meaning(&self, symbol: &Symbol) -> Vec<Maximum> {
        let mut meaning = Vec::with_capacity(self.width());
        for entry in 0..self.width() {
            let is_diagonal = entry / self.columns == entry % self.columns;
            let mut sum = if is_diagonal { self.one() } else { self.zero() };
            for arg in 0..symbol.arity() {
                sum = self.add(sum, &self.indeterminate(arg, entry));
            }
            meaning.push(sum);
        }
        meaning
    }

    /// The entries, by rows, of what `expression` makes of the arguments of `symbol`.
    pub fn meaning(&mut self, symbol: &Symbol, expression: &Expression) -> Checked<Vec<Maximum>> {
        let grid = self.grid(symbol, expression)?;
        if !has_shape(&grid, self.rows, self.columns) {
            return Err(self.misshapen(symbol));
        }
        Ok(grid.into_iter().flatten().collect())
    }

    fn grid(&mut self, symbol: &Symbol, expression: &Expression) -> Checked<Grid> {
        spend(NODE_COST);
        match expression {
            Expression::Variable { index: position } => {
                let arg = index(self.step, symbol, *position)?;
                let entry = |row, column| self.indeterminate(arg, row * self.columns + column);
                Ok(tabulate(self.rows, self.columns, entry))
            }
            Expression::Vector { entries } => {
                let column = self.scalars(symbol, entries)?;
                Ok(column.into_iter().map(|entry| vec![entry]).collect())
            }
            Expression::Matrix { rows } => {
                rows.iter().map(|row| self.scalars(symbol, row)).collect()
            }
            Expression::Sum { terms } => self.combined(symbol, Operation::Sum, terms),
            Expression::Product { factors } => self.combined(symbol, Operation::Product, factors),
            Expression::Max { terms } => {
                self.has_max = true;
                self.combined(symbol, Operation::Max, terms)
            }
            _ => Ok(vec![vec![self.scalar(symbol, expression)?]]),
        }
    }

    /// The `operation` on all `parts`, from left to right.
    fn combined(
        &mut self,
        symbol: &Symbol,
        operation: Operation,
        parts: &[Expression],
    ) -> Checked<Grid> {
        let Some((first, rest)) = parts.split_first() else {
            let unit = match operation {
                Operation::Sum | Operation::Max => self.zero(),
                Operation::Product => self.one(),
            };
            return Ok(vec![vec![unit]]);
        };
        let mut left = self.grid(symbol, first)?;
        for part in rest {
            let right = self.grid(symbol, part)?;
            let result = match operation {
                Operation::Sum => entrywise(left, &right, |left, right| self.add(left, right)),
                Operation::Product => self.product(&left, &right),
                Operation::Max => entrywise(left, &right, Maximum::max),
            };
            left = result.ok_or_else(|| self.misshapen(symbol))?;
        }
        Ok(left)
    }

    fn misshapen(&self, symbol: &Symbol) -> Failure {
        unsupported(self.step, "an <interpret> whose dimensions do not fit", symbol)
    }

    fn scalars(&mut self, symbol: &Symbol, expressions: &[Expression]) -> Checked<Vec<Maximum>> {
        expressions.iter().map(|expression| self.scalar(symbol, expression)).collect()
    }

    fn scalar(&mut self, symbol: &Symbol, expression: &Expression) -> Checked<Maximum> {
        if self.arctic && *expression == Expression::MinusInfinity {
            return Ok(Maximum::default());
        }
        let Some(value) = number(expression) else {
            return Err(self.step.reject(symbol, NotInDomain));
        };
        // On the integers a gap counts as at least 1, and x² as at least x.
        self.step.require(!self.integral || value.is_integer(), symbol, NotInDomain)?;
        self.has_negative |= value < Number::ZERO;
        Ok(Maximum::constant(value))
    }

    /// The product of two matrices, if their shapes fit.
    fn product(&self, left: &Grid, right: &Grid) -> Option<Grid> {
        let rows = left.len();
        let inner = right.len();
        let columns = right.first()?.len();
        if !has_shape(left, rows, inner) || !has_shape(right, inner, columns) {
            return None;
        }
        Some(tabulate(rows, columns, |row, column| {
            spend(NODE_COST * inner);
            let mut sum = self.zero();
            for k in 0..inner {
                sum = self.add(sum, &self.multiply(left[row][k].clone(), &right[k][column]));
            }
            sum
        }))
    }
}

/// The value of an integer, or of a fraction with a positive denominator.
fn number(expression: &Expression) -> Option<Number> {
    match expression {
        Expression::Integer { value } => Some(value.value()),
        Expression::Rational { numerator, denominator } => {
            numerator.value().divided_by(&denominator.value())
        }
        _ => None,
    }
}

fn has_shape(grid: &Grid, rows: usize, columns: usize) -> bool {
    grid.len() == rows && grid.iter().all(|row| row.len() == columns)
}

fn tabulate(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Maximum) -> Grid {
    let row = |row| (0..columns).map(|column| entry(row, column)).collect();
    (0..rows).map(row).collect()
}

/// Joins the entries at the same places, if the matrices have the same shape.
fn entrywise(
    mut left: Grid,
    right: &Grid,
    join: impl Fn(Maximum, &Maximum) -> Maximum,
) -> Option<Grid> {
    if !left.iter().map(Vec::len).eq(right.iter().map(Vec::len)) {
        return None;
    }
    for (entry, other) in left.iter_mut().flatten().zip(right.iter().flatten()) {
        *entry = join(std::mem::take(entry), other);
    }
    Some(left)
}
