//! Exact rational numbers of any size.
//!
//! A number that fits into machine words takes no memory and no steps. A larger one is charged to
//! the work limit before it is built, since a short certificate can square a number again and again.

use super::limits::{NODE_COST, spend};
use num_bigint::BigInt;
use num_integer::Integer;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

/// A rational number. Clones share their digits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Form);

/// A fraction is in lowest terms, its denominator is positive, and it is large only if it cannot be
/// small. So equal numbers have equal forms.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Form {
    Small(Fraction<i64>),
    Large(Arc<Fraction<BigInt>>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Fraction<T> {
    numerator: T,
    denominator: T,
}

impl Number {
    pub const ZERO: Self = Self::small(0, 1);
    pub const ONE: Self = Self::small(1, 1);

    const fn small(numerator: i64, denominator: i64) -> Self {
        Self(Form::Small(Fraction { numerator, denominator }))
    }

    /// The integer that `text` writes in decimal digits, after an optional sign.
    pub fn parse_integer(text: &str) -> Option<Self> {
        if let Ok(value) = text.parse::<i128>() {
            return Some(Self::from(value));
        }
        // `BigInt` would also take underscores.
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let length = digits.len().div_ceil(DIGITS_IN_WORD);
        charge_product(length, length);
        Some(Self::of_big(text.parse().ok()?, BigInt::from(1)))
    }

    /// `self / divisor`, unless the divisor is not positive.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        if *divisor <= Self::ZERO {
            return None;
        }
        let reciprocal = match &divisor.0 {
            Form::Small(divisor) => Self::small(divisor.denominator, divisor.numerator),
            Form::Large(divisor) => {
                Self::of_big(divisor.denominator.clone(), divisor.numerator.clone())
            }
        };
        Some(self.clone() * reciprocal)
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Form::Small(fraction) => fraction.denominator == 1,
            Form::Large(fraction) => is_one(&fraction.denominator),
        }
    }

    /// The number as a count, if it is one that fits.
    pub fn to_usize(&self) -> Option<usize> {
        match self.0 {
            Form::Small(Fraction { numerator, denominator: 1 }) => numerator.try_into().ok(),
            _ => None,
        }
    }

    /// `numerator / denominator`, where the denominator is positive.
    #[inline]
    fn of_wide(mut numerator: i128, mut denominator: i128) -> Self {
        if denominator != 1 {
            let common = numerator.gcd(&denominator);
            numerator /= common;
            denominator /= common;
        }
        match (numerator.try_into(), denominator.try_into()) {
            (Ok(numerator), Ok(denominator)) => Self::small(numerator, denominator),
            _ => Self::of_big(numerator.into(), denominator.into()),
        }
    }

    /// `numerator / denominator`, where the denominator is positive.
    #[cold]
    fn of_big(mut numerator: BigInt, mut denominator: BigInt) -> Self {
        let length = words(&numerator) + words(&denominator);
        charge_pass(length);
        if !is_one(&denominator) {
            // The binary algorithm makes up to one pass over the numbers for each of their bits.
            spend(length.saturating_mul(4 * length + 64));
            let common = numerator.gcd(&denominator);
            numerator /= &common;
            denominator /= &common;
        }
        match (i64::try_from(&numerator), i64::try_from(&denominator)) {
            (Ok(numerator), Ok(denominator)) => Self::small(numerator, denominator),
            _ => Self(Form::Large(Arc::new(Fraction { numerator, denominator }))),
        }
    }

    /// A small number in words of twice the width, which hold any sum of two products.
    #[inline]
    fn wide(&self) -> Option<Fraction<i128>> {
        let Form::Small(Fraction { numerator, denominator }) = self.0 else { return None };
        Some(Fraction { numerator: numerator.into(), denominator: denominator.into() })
    }

    fn big(&self) -> Cow<'_, Fraction<BigInt>> {
        match &self.0 {
            Form::Small(small) => Cow::Owned(Fraction {
                numerator: small.numerator.into(),
                denominator: small.denominator.into(),
            }),
            Form::Large(large) => Cow::Borrowed(large),
        }
    }
}

/// The decimal digits that a word of 64 bits surely holds.
const DIGITS_IN_WORD: usize = 19;

fn words(value: &BigInt) -> usize {
    value.iter_u64_digits().len()
}

fn is_one(value: &BigInt) -> bool {
    i64::try_from(value) == Ok(1)
}

/// Charges for writing a number of `length` words, and for the memory that it takes.
fn charge_pass(length: usize) {
    spend(NODE_COST + 2 * length);
}

/// Charges for the long multiplication of two numbers with these lengths in words.
fn charge_product(left: usize, right: usize) {
    charge_pass(left + right);
    spend(left.saturating_mul(right) / 8);
}

fn product(left: &BigInt, right: &BigInt) -> BigInt {
    charge_product(words(left), words(right));
    left * right
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i128> for Number {
    fn from(value: i128) -> Self {
        Self::of_wide(value, 1)
    }
}

impl Add for Number {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if let (Some(a), Some(b)) = (self.wide(), other.wide()) {
            let numerator = a.numerator * b.denominator + b.numerator * a.denominator;
            return Self::of_wide(numerator, a.denominator * b.denominator);
        }
        let a = self.big();
        let b = other.big();
        let numerator =
            product(&a.numerator, &b.denominator) + product(&b.numerator, &a.denominator);
        Self::of_big(numerator, product(&a.denominator, &b.denominator))
    }
}

impl Mul for Number {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if let (Some(a), Some(b)) = (self.wide(), other.wide()) {
            return Self::of_wide(a.numerator * b.numerator, a.denominator * b.denominator);
        }
        let a = self.big();
        let b = other.big();
        Self::of_big(product(&a.numerator, &b.numerator), product(&a.denominator, &b.denominator))
    }
}

impl Neg for Number {
    type Output = Self;
    fn neg(self) -> Self {
        self * Self::small(-1, 1)
    }
}

impl Sub for Number {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl AddAssign for Number {
    fn add_assign(&mut self, other: Self) {
        *self = self.clone() + other;
    }
}

impl SubAssign for Number {
    fn sub_assign(&mut self, other: Self) {
        *self = self.clone() - other;
    }
}

/// Denominators are positive, so multiplying by both keeps the order.
impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.wide(), other.wide()) {
            return (a.numerator * b.denominator).cmp(&(b.numerator * a.denominator));
        }
        let a = self.big();
        let b = other.big();
        product(&a.numerator, &b.denominator).cmp(&product(&b.numerator, &a.denominator))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [numerator, denominator]: [&dyn fmt::Display; 2] = match &self.0 {
            Form::Small(small) => [&small.numerator, &small.denominator],
            Form::Large(large) => {
                let length = words(&large.numerator) + words(&large.denominator);
                charge_product(length, length);
                [&large.numerator, &large.denominator]
            }
        };
        if self.is_integer() {
            write!(f, "{numerator}")
        } else {
            write!(f, "{numerator}/{denominator}")
        }
    }
}

super::debug_as_display!(Number);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::{Stop, metered};

    fn integer(text: &str) -> Number {
        Number::parse_integer(text).unwrap()
    }

    /// Integers on both sides of each width, in ascending order.
    fn edges() -> Vec<BigInt> {
        let mut values = Vec::new();
        for bits in [0, 1, 31, 32, 62, 63, 64, 126, 127, 128, 200] {
            let power: BigInt = BigInt::from(1) << bits;
            for value in [&power - 1, power.clone(), &power + 1] {
                values.extend([-&value, value]);
            }
        }
        values.sort();
        values.dedup();
        values
    }

    #[test]
    fn integers_agree_with_big_integers_across_the_widths() {
        let number = |value: &BigInt| integer(&value.to_string());
        for a in &edges() {
            assert_eq!(number(a).to_string(), a.to_string());
            for b in &edges() {
                assert_eq!(number(a) + number(b), number(&(a + b)));
                assert_eq!(number(a) - number(b), number(&(a - b)));
                assert_eq!(number(a) * number(b), number(&(a * b)));
                assert_eq!(number(a).cmp(&number(b)), a.cmp(b));
            }
        }
    }

    #[test]
    fn fractions_are_exact_and_in_lowest_terms() {
        let integers: Vec<Number> = edges().iter().map(|n| integer(&n.to_string())).collect();
        for a in &integers {
            for b in &integers {
                let Some(quotient) = a.divided_by(b) else {
                    assert!(*b <= Number::ZERO);
                    continue;
                };
                assert_eq!(quotient.clone() * b.clone(), *a);
                let step = Number::ONE.divided_by(b).unwrap();
                let next = (a.clone() + Number::ONE).divided_by(b).unwrap();
                assert_eq!(quotient.clone() + step, next);
                assert!(quotient < next);
            }
        }
        assert_eq!(integer("-6").divided_by(&integer("4")).unwrap().to_string(), "-3/2");
    }

    #[test]
    fn only_decimal_digits_are_read() {
        let long = "9".repeat(50);
        assert_eq!(integer(&format!("+000{long}")).to_string(), long);
        for text in ["", "-", "1_0", "1.0", "0x1", &format!("{long}_0"), &format!("-+{long}")] {
            assert_eq!(Number::parse_integer(text), None, "{text}");
        }
    }

    #[test]
    fn large_numbers_are_charged_and_small_ones_are_not() {
        let square = |start: Number, times| (0..times).fold(start, |n, _| n.clone() * n);
        assert_eq!(metered(0, || square(integer("2"), 5)), Ok(integer("4294967296")));
        let limit = Err(Stop::Work(1_000_000));
        assert_eq!(metered(1_000_000, || square(integer("2"), 100)), limit);
        let fraction = integer("2").divided_by(&integer("3")).unwrap();
        assert_eq!(metered(1_000_000, || square(fraction, 100)), limit);
        assert_eq!(metered(1_000_000, || integer(&"7".repeat(10_000_000))), limit);
    }
}
