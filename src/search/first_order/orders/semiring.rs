//! The entries of linear interpretations.

use super::integer;
use crate::search::sat::{Bit, Circuit, Nat};
use finis_verify::internal::base::limits::{Stop, stop};
use finis_verify::internal::certificate::first_order::model::{Domain, Expression};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semiring {
    Naturals,
    /// Rationals whose denominator is a power of two. An unknown is a multiple of one half.
    Dyadic,
    /// The naturals and −∞, with maximum for addition and addition for multiplication.
    Arctic,
    /// The same over the integers. An unknown is at least −1.
    BelowZero,
}

/// The largest exponent of a denominator.
const MAX_SCALE: u32 = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scalar {
    /// False for −∞, which has the `value` 0. Outside arctic semirings it is always true.
    finite: Bit,
    value: Nat,
    /// The number is `value / 2^scale` or, if arctic, `value − scale`.
    pub scale: u32,
}

impl Scalar {
    pub fn natural(value: Nat) -> Self {
        Self { finite: Bit::TRUE, value, scale: 0 }
    }

    pub fn value(self) -> Nat {
        self.value
    }
}

impl Semiring {
    pub fn is_arctic(self) -> bool {
        matches!(self, Self::Arctic | Self::BelowZero)
    }

    pub fn zero(self) -> Scalar {
        Scalar { finite: (!self.is_arctic()).into(), value: Nat::ZERO, scale: 0 }
    }

    pub fn one(self) -> Scalar {
        Scalar::natural(if self.is_arctic() { Nat::ZERO } else { Nat::ONE })
    }

    /// An unknown that takes `bound` values above its least finite one.
    pub fn fresh(self, circuit: &mut Circuit, bound: u64) -> Scalar {
        let finite = if self.is_arctic() { circuit.fresh() } else { Bit::TRUE };
        let value = circuit.fresh_number(bound);
        let scale = u32::from(matches!(self, Self::Dyadic | Self::BelowZero));
        Scalar { finite, value: circuit.when(finite, value), scale }
    }

    /// The values of both at the larger of their scales.
    fn align(self, circuit: &mut Circuit, a: Scalar, b: Scalar) -> [Nat; 2] {
        [a, b].map(|x| match a.scale.max(b.scale) - x.scale {
            0 => x.value,
            gap if self.is_arctic() => {
                let gap = circuit.constant(gap.into());
                let raised = circuit.add(x.value, gap);
                circuit.when(x.finite, raised)
            }
            gap => {
                let factor = circuit.constant(1 << gap);
                circuit.multiply(x.value, factor)
            }
        })
    }

    pub fn add(self, circuit: &mut Circuit, a: Scalar, b: Scalar) -> Scalar {
        if a == self.zero() || b == self.zero() {
            return if a == self.zero() { b } else { a };
        }
        let [x, y] = self.align(circuit, a, b);
        let value = if self.is_arctic() { circuit.max(x, y) } else { circuit.add(x, y) };
        Scalar { finite: circuit.or(a.finite, b.finite), value, scale: a.scale.max(b.scale) }
    }

    pub fn multiply(self, circuit: &mut Circuit, a: Scalar, b: Scalar) -> Scalar {
        if a == self.zero() || b == self.zero() {
            return self.zero();
        } else if a == self.one() || b == self.one() {
            return if a == self.one() { b } else { a };
        }
        let (finite, scale) = (circuit.and(a.finite, b.finite), a.scale + b.scale);
        if scale > MAX_SCALE {
            stop(Stop::Overflow);
        }
        let value = if self.is_arctic() {
            let sum = circuit.add(a.value, b.value);
            circuit.when(finite, sum)
        } else {
            circuit.multiply(a.value, b.value)
        };
        Scalar { finite, value, scale }
    }

    /// Whether `a > b` if `strict`, else whether `a ≥ b`. Everything is greater than −∞.
    pub fn compare(self, circuit: &mut Circuit, a: Scalar, b: Scalar, strict: bool) -> Bit {
        let [x, y] = self.align(circuit, a, b);
        let larger = circuit.compare(x, y, strict);
        let larger = circuit.and(a.finite, larger);
        circuit.implies(b.finite, larger)
    }

    pub fn is_nonzero(self, circuit: &mut Circuit, a: Scalar) -> Bit {
        if self.is_arctic() { a.finite } else { circuit.is_positive(a.value) }
    }

    pub fn is_zero_in_solution(self, circuit: &Circuit, a: Scalar) -> bool {
        if self.is_arctic() { !circuit.value(a.finite) } else { circuit.number(a.value) == 0 }
    }

    pub fn decode(self, circuit: &Circuit, a: Scalar) -> Expression {
        let value = i128::from(circuit.number(a.value));
        match self {
            _ if !circuit.value(a.finite) => Expression::MinusInfinity,
            Self::Arctic | Self::BelowZero => integer(value - i128::from(a.scale)),
            _ if value % (1 << a.scale) == 0 => integer(value >> a.scale),
            _ => {
                Expression::Rational { numerator: value.into(), denominator: (1 << a.scale).into() }
            }
        }
    }

    /// The domain of a certificate, where numbers up to this `scale` have been compared.
    pub fn domain(self, scale: u32) -> Domain {
        match self {
            Self::Naturals => Domain::Naturals,
            Self::Dyadic => Domain::Rationals {
                delta: Expression::Rational {
                    numerator: 1.into(),
                    denominator: (1 << scale).into(),
                },
            },
            Self::Arctic => Domain::Arctic { domain: Box::new(Domain::Naturals) },
            Self::BelowZero => Domain::Arctic { domain: Box::new(Domain::Integers) },
        }
    }
}
