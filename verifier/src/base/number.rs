//! Exact rational numbers. An overflow stops the check.

use super::limits::{Stop, stop};
use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul};
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

/// A quotient of 128-bit integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(Ratio<i128>);

impl Number {
    pub const ZERO: Self = Self(Ratio::new_raw(0, 1));
    pub const ONE: Self = Self(Ratio::new_raw(1, 1));

    /// `numerator / denominator`, unless the denominator is not positive.
    pub fn ratio(numerator: i128, denominator: i128) -> Option<Self> {
        let numerator = *Self::from(numerator).0.numer();
        (denominator > 0).then(|| Self(Ratio::new(numerator, denominator)))
    }

    pub fn is_integer(self) -> bool {
        self.0.is_integer()
    }

    /// The least `i128` counts as an overflow, since it has no negation.
    fn checked(value: Option<Ratio<i128>>) -> Self {
        match value {
            Some(value) if *value.numer() != i128::MIN => Self(value),
            _ => stop(Stop::Overflow),
        }
    }
}

impl From<i128> for Number {
    fn from(value: i128) -> Self {
        Self::checked(Some(Ratio::from_integer(value)))
    }
}

impl Add for Number {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::checked(if self.is_integer() && other.is_integer() {
            i128::checked_add(*self.0.numer(), *other.0.numer()).map(Ratio::from_integer)
        } else {
            self.0.checked_add(&other.0)
        })
    }
}

impl Mul for Number {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::checked(if self.is_integer() && other.is_integer() {
            i128::checked_mul(*self.0.numer(), *other.0.numer()).map(Ratio::from_integer)
        } else {
            self.0.checked_mul(&other.0)
        })
    }
}

impl Neg for Number {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Sub for Number {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
