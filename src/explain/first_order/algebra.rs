//! First-order interpretations, and the values of terms under them.

use crate::explain::document::Row;
use crate::explain::markup::{applied, joined, polynomial, related, with_parameters};
use crate::explain::simplify::Expansion;
use finis_verify::internal::base::number::Number;
use finis_verify::internal::base::polynomial::Polynomial;
use finis_verify::internal::certificate::first_order::model::{Algebra, Domain, Expression, Order};
use finis_verify::internal::certificate::numbers::Natural;
use finis_verify::internal::check::first_order::order::{Interpretation, Maximum};
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::first_order::{Symbol, Term};
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

pub const NATURALS: Algebra =
    Algebra::Polynomial { domain: Domain::Naturals, degree: Natural::ONE };

/// The rows and columns of a value, those in which a strict decrease counts, and its entries' set.
fn shape(algebra: &Algebra) -> (usize, usize, usize, &Domain) {
    match algebra {
        Algebra::Matrix { domain, dimension, strict_dimension } => {
            (*dimension, 1, *strict_dimension, domain)
        }
        Algebra::Polynomial { domain, .. } => match domain {
            Domain::Matrices { dimension, strict_dimension, domain } => {
                (*dimension, *dimension, *strict_dimension, domain)
            }
            _ => (1, 1, 1, domain),
        },
    }
}

fn is_arctic(algebra: &Algebra) -> bool {
    matches!(shape(algebra).3, Domain::Arctic { .. })
}

fn numbers(domain: &Domain) -> String {
    match domain {
        Domain::Naturals | Domain::Integers => "ℕ".into(),
        Domain::Rationals { .. } => "the non-negative rationals".into(),
        Domain::Arctic { domain } => {
            let set = match **domain {
                Domain::Rationals { .. } => "rationals",
                _ => "integers",
            };
            format!("the {set} with -∞, where ⊕ is the maximum and ⊗ the sum")
        }
        Domain::Matrices { domain, .. } => numbers(domain),
    }
}

/// What kind of interpretation it is, and how values are compared.
pub fn name(algebra: &Algebra) -> String {
    let (rows, columns, strict, domain) = shape(algebra);
    let (numbers, arctic) = (numbers(domain), is_arctic(algebra));
    let kind = if arctic { "arctic" } else { "matrix" };
    let fall = match (arctic, strict, columns) {
        (true, ..) => "each entry falls or stays -∞".into(),
        (_, 1, _) => "no entry grows and the first falls".into(),
        (_, _, 1) => format!("no entry grows and one of the first {strict} falls"),
        _ => format!("no entry grows and one in the upper left {strict}×{strict} block falls"),
    };
    let values = match (rows, columns) {
        (1, _) if arctic => return format!("arctic interpretation over {numbers}"),
        (1, _) => return format!("polynomial interpretation over {numbers}"),
        (_, 1) => format!("vectors of {rows} entries"),
        _ => format!("{rows}×{rows} matrices"),
    };
    format!("{kind} interpretation in {values} over {numbers}. In a strict decrease, {fall}")
}

pub fn row(symbol: &Symbol, value: &Expression, algebra: &Algebra) -> Row {
    let (left, arctic) =
        (with_parameters(format!("[{symbol}]"), symbol.arity()), is_arctic(algebra));
    let is_number = !arctic && shape(algebra).0 == 1;
    let simplified = is_number.then(|| Expansion::simplified(|to| expanded(value, to))).flatten();
    let formula = simplified.unwrap_or_else(|| Formula(value, arctic).to_string());
    Row::unlabelled(match !arctic && has_negative(value) {
        true => related(left, "=", format_args!("max(0, {formula})")),
        false => related(left, "=", formula),
    })
}

/// The value of an `expression` over numbers, multiplied out.
fn expanded(expression: &Expression, to: &mut Expansion) -> Option<Polynomial> {
    let mut all = |parts: &[Expression]| -> Option<Vec<Polynomial>> {
        parts.iter().map(|part| expanded(part, to)).collect()
    };
    Some(match expression {
        Expression::Integer { value } => Polynomial::constant(value.value()),
        Expression::Rational { numerator, denominator } => {
            Polynomial::constant(numerator.value().divided_by(&denominator.value())?)
        }
        Expression::Variable { index } => to.argument(*index, &[]),
        Expression::Sum { terms } => Expansion::sum(&all(terms)?),
        Expression::Product { factors } => Expansion::product(&all(factors)?),
        Expression::Max { terms } => {
            let alternatives = all(terms)?;
            to.maximum(alternatives)
        }
        Expression::MinusInfinity | Expression::Vector { .. } | Expression::Matrix { .. } => {
            return None;
        }
    })
}

fn has_negative(expression: &Expression) -> bool {
    use Expression::*;
    match expression {
        Integer { value } | Rational { numerator: value, .. } => value.value() < Number::ZERO,
        MinusInfinity | Variable { .. } => false,
        Matrix { rows } => rows.iter().flatten().any(has_negative),
        Vector { entries: parts }
        | Sum { terms: parts }
        | Product { factors: parts }
        | Max { terms: parts } => parts.iter().any(has_negative),
    }
}

/// An expression, and whether it is arctic. Summands and factors that change nothing are left out.
struct Formula<'a>(&'a Expression, bool);

impl Formula<'_> {
    fn is_zero(&self, expression: &Expression) -> bool {
        let all = |parts: &[Expression]| parts.iter().all(|part| self.is_zero(part));
        match expression {
            Expression::Integer { value } | Expression::Rational { numerator: value, .. } => {
                value.value() == Number::ZERO && !self.1
            }
            Expression::MinusInfinity => true,
            Expression::Vector { entries } => all(entries),
            Expression::Matrix { rows } => rows.iter().all(|row| all(row)),
            // Only the first factor is looked at, so that nesting costs nothing.
            Expression::Product { factors } => factors.first().is_some_and(|first| {
                !matches!(first, Expression::Product { .. }) && self.is_zero(first)
            }),
            _ => false,
        }
    }

    fn list<'e>(
        &self,
        [open, separator, close]: [&str; 3],
        parts: impl IntoIterator<Item = &'e Expression>,
        f: &mut Formatter,
    ) -> fmt::Result {
        f.write_str(open)?;
        for (index, part) in parts.into_iter().enumerate() {
            let is_sum = matches!(part, Expression::Sum { terms } if terms.len() > 1);
            let [left, right] =
                if is_sum && matches!(separator, "·" | " ⊗ ") { ["(", ")"] } else { ["", ""] };
            let separator = if index == 0 { "" } else { separator };
            write!(f, "{separator}{left}{}{right}", Formula(part, self.1))?;
        }
        f.write_str(close)
    }
}

impl Display for Formula<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self(expression, arctic) = *self;
        let [plus, times, zero, one] =
            if arctic { [" ⊕ ", " ⊗ ", "-∞", "0"] } else { [" + ", "·", "0", "1"] };
        match expression {
            Expression::Integer { value } => value.fmt(f),
            Expression::Rational { numerator, denominator }
                if denominator.value() == Number::ONE =>
            {
                numerator.fmt(f)
            }
            Expression::Rational { numerator, denominator } => {
                write!(f, "{numerator}/{denominator}")
            }
            Expression::MinusInfinity => f.write_str("-∞"),
            Expression::Variable { index } => write!(f, "x{index}"),
            Expression::Vector { entries } if entries.len() == 1 => self.list([""; 3], entries, f),
            Expression::Matrix { rows } if rows.len() == 1 && rows[0].len() == 1 => {
                self.list([""; 3], &rows[0], f)
            }
            Expression::Vector { entries } => self.list(["(", ", ", ")"], entries, f),
            Expression::Matrix { rows } => {
                for (index, row) in rows.iter().enumerate() {
                    self.list([if index == 0 { "[" } else { "; " }, " ", ""], row, f)?;
                }
                f.write_str("]")
            }
            Expression::Max { terms } if !terms.is_empty() => {
                self.list(["max(", ", ", ")"], terms, f)
            }
            Expression::Sum { terms } | Expression::Max { terms } => {
                match Vec::from_iter(terms.iter().filter(|term| !self.is_zero(term))) {
                    kept if kept.is_empty() => f.write_str(zero),
                    kept => self.list(["", plus, ""], kept, f),
                }
            }
            Expression::Product { factors } => {
                let unit = Expression::Integer { value: i128::from(!arctic).into() };
                match Vec::from_iter(factors.iter().filter(|&factor| *factor != unit)) {
                    kept if kept.is_empty() => f.write_str(one),
                    kept => self.list(["", times, ""], kept, f),
                }
            }
        }
    }
}

/// The verifier's own values of terms.
pub struct Values {
    interpretation: Interpretation,
    rows: usize,
    columns: usize,
}

impl Values {
    /// The values of terms over `signature`, if `order` is an interpretation.
    pub fn new(order: &Order, signature: &[Symbol]) -> Option<Self> {
        let step = Step(order.tag());
        let naturals = NATURALS;
        let (interpretation, (rows, columns, ..)) = match order {
            Order::Interpretation { algebra, entries } => {
                (Interpretation::new(step, algebra, entries, signature), shape(algebra))
            }
            Order::MaxPolynomial { entries } => {
                (Interpretation::max_polynomial(step, entries, signature), shape(&naturals))
            }
            _ => return None,
        };
        Some(Self { interpretation: interpretation.ok()?, rows, columns })
    }

    /// The value of `term`, whose variables have these `names`. Their entries get subscripts.
    pub fn of(&self, term: &Term, names: &[Arc<str>]) -> String {
        let width = (self.rows * self.columns) as u32;
        let indeterminate = |number: u32| {
            let (name, entry) = (Term::Var(number / width), (number % width) as usize);
            let index = match (self.rows, self.columns) {
                (1, _) => String::new(),
                (_, 1) => subscript(entry + 1),
                (_, columns) => subscript(entry / columns + 1) + &subscript(entry % columns + 1),
            };
            format!("{}{index}", name.with_names(names))
        };
        let entry = |Maximum(alternatives): &Maximum| {
            let mut shown =
                Vec::from_iter(alternatives.iter().map(|it| polynomial(it, indeterminate)));
            shown.sort();
            match shown.len() {
                0 => "-∞".into(),
                1 => shown.remove(0),
                _ => applied("max", shown),
            }
        };
        let value = self.interpretation.value(term);
        let rows = value.chunks(self.columns).map(|row| joined(row.iter().map(entry), ", "));
        match (self.rows, self.columns) {
            (1, _) => joined(rows, ""),
            (_, 1) => applied("", rows),
            _ => format!("[{}]", joined(rows, "; ")),
        }
    }
}

fn subscript(number: usize) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    number.to_string().chars().filter_map(lowered).collect()
}
