//! The numbers of a certificate that CPF leaves unbounded. Positions, arities and dimensions count
//! parts of the file, and are machine words instead.

use crate::base::number::Number;
use std::fmt;

/// An integer of any size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Integer(Number);

/// A natural number of any size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Natural(Number);

impl Integer {
    pub fn parse(text: &str) -> Option<Self> {
        Number::parse_integer(text).map(Self)
    }

    pub fn value(&self) -> Number {
        self.0.clone()
    }

    /// `number`, if it is an integer.
    pub fn of(number: Number) -> Option<Self> {
        number.is_integer().then_some(Self(number))
    }
}

impl Natural {
    pub const ONE: Self = Self(Number::ONE);

    pub fn parse(text: &str) -> Option<Self> {
        if text.starts_with('-') {
            return None;
        }
        Number::parse_integer(text).map(Self)
    }

    pub fn value(&self) -> Number {
        self.0.clone()
    }
}

impl From<i128> for Integer {
    fn from(value: i128) -> Self {
        Self(value.into())
    }
}

impl From<Natural> for Integer {
    fn from(value: Natural) -> Self {
        Self(value.0)
    }
}

impl From<usize> for Natural {
    fn from(value: usize) -> Self {
        Self(Number::from(value as i128))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
