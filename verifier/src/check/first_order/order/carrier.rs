//! The sets in which terms are interpreted, and the meaning of a certificate's expressions there.

use super::maximum::POLYNOMIAL_COST;
use super::{Maximum, index};
use crate::base::limits::{NODE_COST, Stop, spend, stop};
use crate::base::number::Number;
use crate::base::polynomial::Polynomial;
use crate::certificate::first_order::model::{Algebra, Domain, Expression};
use crate::failure::first_order::Condition;
use crate::failure::{Checked, Failure, Step, unsupported};
use crate::terms::first_order::Symbol;

/// Matrices of one shape; vectors and numbers are special cases. An ordinary entry is at least 0.
/// An arctic entry is any number or minus infinity, but the first is at least 0.
pub struct Carrier {
    step: Step,
    pub rows: usize,
    pub columns: usize,
    /// An ordinary strict decrease must lie in the upper left block of this size.
    strict_dimension: usize,
    pub arctic: bool,
    pub integral: bool,
    /// Whether an expression so far has a `<max>`, and whether one has a negative number.
    pub has_max: bool,
    pub has_negative: bool,
}

/// A matrix by rows.
type Grid = Vec<Vec<Maximum>>;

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
        let fits = (1..=rows).contains(&strict_dimension);
        step.require(fits, strict_dimension, Condition::StrictDimension)?;
        spend((rows * columns).saturating_mul(NODE_COST));
        let (arctic, numbers) = match domain {
            Domain::Arctic { domain } => (true, &**domain),
            _ => (false, domain),
        };
        let integral = match numbers {
            Domain::Naturals | Domain::Integers => true,
            Domain::Rationals { delta } if number(delta) > Some(Number::ZERO) => false,
            Domain::Rationals { .. } => {
                return Err(step.reject("delta", Condition::DeltaNotPositive));
            }
            _ => return Err(unsupported(step, "this nesting of domains", numbers.tag())),
        };
        let (has_max, has_negative) = (false, false);
        Ok(Self { step, rows, columns, strict_dimension, arctic, integral, has_max, has_negative })
    }

    /// The number of entries of a value.
    pub fn width(&self) -> usize {
        self.rows * self.columns
    }

    /// Whether an entry, counted by rows, lies in the block for strict decreases.
    pub fn is_strict_entry(&self, entry: usize) -> bool {
        (entry / self.columns).max(entry % self.columns) < self.strict_dimension
    }

    /// The indeterminate for an entry of a variable or an argument.
    pub fn indeterminate(&self, variable: usize, entry: usize) -> Maximum {
        spend(POLYNOMIAL_COST);
        let number = u32::try_from(variable * self.width() + entry);
        Maximum(vec![Polynomial::indeterminate(number.unwrap_or_else(|_| stop(Stop::Overflow)))])
    }

    /// The variable or argument, and the entry, that an indeterminate stands for.
    pub fn locate(&self, indeterminate: u32) -> (usize, usize) {
        (indeterminate as usize / self.width(), indeterminate as usize % self.width())
    }

    /// The unit of addition or, if `one`, of multiplication.
    fn unit(&self, one: bool) -> Maximum {
        match (self.arctic, one) {
            (true, false) => Maximum::default(),
            (false, true) => Maximum::constant(Number::ONE),
            _ => Maximum::constant(Number::ZERO),
        }
    }

    fn add(&self, left: Maximum, right: &Maximum) -> Maximum {
        if self.arctic { left.max(right) } else { left.plus(right) }
    }

    /// The meaning of a symbol without an entry: one plus the sum of its arguments.
    pub fn default_meaning(&self, symbol: &Symbol) -> Vec<Maximum> {
        let sum = |entry: usize| {
            let args = (0..symbol.arity()).map(|arg| self.indeterminate(arg, entry));
            let one = self.unit(entry / self.columns == entry % self.columns);
            args.fold(one, |sum, arg| self.add(sum, &arg))
        };
        (0..self.width()).map(sum).collect()
    }

    /// The entries, by rows, of what `expression` makes of the arguments of `symbol`.
    pub fn meaning(&mut self, symbol: &Symbol, expression: &Expression) -> Checked<Vec<Maximum>> {
        let grid = self.grid(symbol, expression)?;
        let fits = has_shape(&grid, self.rows, self.columns);
        fits.then(|| grid.into_iter().flatten().collect()).ok_or_else(|| self.misshapen(symbol))
    }

    fn grid(&mut self, symbol: &Symbol, expression: &Expression) -> Checked<Grid> {
        use Expression::{Matrix, Max, Product, Sum, Variable, Vector};
        spend(NODE_COST);
        match expression {
            Variable { index: position } => {
                let arg = index(self.step, symbol, *position)?;
                let entry = |row, column| self.indeterminate(arg, row * self.columns + column);
                Ok(tabulate(self.rows, self.columns, entry))
            }
            Vector { entries } => {
                entries.iter().map(|it| Ok(vec![self.scalar(symbol, it)?])).collect()
            }
            Matrix { rows } => rows
                .iter()
                .map(|row| row.iter().map(|it| self.scalar(symbol, it)).collect())
                .collect(),
            Sum { terms } | Max { terms } | Product { factors: terms } => {
                self.has_max |= matches!(expression, Max { .. });
                let Some((first, rest)) = terms.split_first() else {
                    return Ok(vec![vec![self.unit(matches!(expression, Product { .. }))]]);
                };
                rest.iter().try_fold(self.grid(symbol, first)?, |left, next| {
                    let right = self.grid(symbol, next)?;
                    let result = match expression {
                        Product { .. } => self.product(&left, &right),
                        Max { .. } => entrywise(left, &right, Maximum::max),
                        _ => entrywise(left, &right, |left, right| self.add(left, right)),
                    };
                    result.ok_or_else(|| self.misshapen(symbol))
                })
            }
            _ => Ok(vec![vec![self.scalar(symbol, expression)?]]),
        }
    }

    fn misshapen(&self, symbol: &Symbol) -> Failure {
        unsupported(self.step, "an <interpret> whose dimensions do not fit", symbol)
    }

    fn scalar(&mut self, symbol: &Symbol, expression: &Expression) -> Checked<Maximum> {
        if self.arctic && *expression == Expression::MinusInfinity {
            return Ok(Maximum::default());
        }
        let value = number(expression).filter(|value| !self.integral || value.is_integer());
        let value = value.ok_or_else(|| self.step.reject(symbol, Condition::NotInDomain))?;
        self.has_negative |= value < Number::ZERO;
        Ok(Maximum::constant(value))
    }

    fn product(&self, left: &Grid, right: &Grid) -> Option<Grid> {
        let (rows, columns) = (left.len(), right.first()?.len());
        let multiply = if self.arctic { Maximum::plus } else { Maximum::times };
        let entry = |row: usize, column: usize| {
            spend(NODE_COST * right.len());
            let products =
                left[row].iter().zip(right).map(|(a, b)| multiply(a.clone(), &b[column]));
            products.fold(self.unit(false), |sum, product| self.add(sum, &product))
        };
        let fits = has_shape(left, rows, right.len()) && has_shape(right, right.len(), columns);
        fits.then(|| tabulate(rows, columns, entry))
    }
}

fn number(expression: &Expression) -> Option<Number> {
    match *expression {
        Expression::Integer { value } => Some(value.into()),
        Expression::Rational { numerator, denominator } => Number::ratio(numerator, denominator),
        _ => None,
    }
}

fn has_shape(grid: &Grid, rows: usize, columns: usize) -> bool {
    grid.len() == rows && grid.iter().all(|row| row.len() == columns)
}

fn tabulate(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Maximum) -> Grid {
    (0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect()
}

fn entrywise(
    left: Grid,
    right: &Grid,
    join: impl Fn(Maximum, &Maximum) -> Maximum,
) -> Option<Grid> {
    let fits = left.iter().map(Vec::len).eq(right.iter().map(Vec::len));
    let rows = left.into_iter().zip(right);
    let join_rows = |(left, right): (Vec<_>, &Vec<_>)| {
        left.into_iter().zip(right).map(|(left, right)| join(left, right)).collect()
    };
    fits.then(|| rows.map(join_rows).collect())
}
