//! Natural numbers of bounded size.

use super::Bit;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How a circuit writes numbers, and the largest that it tells apart.
///
/// A larger result *overflows*: it counts as greater than all that do not, and nothing counts as
/// at least it but the same expression. So a comparison that is true holds of the exact values,
/// while one that is false says nothing: never negate one, unless nothing can overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numerals {
    /// In this many binary digits.
    Binary(u32),
    /// By one bit for each of the numbers from 1 to this that is reached. Larger circuits, which
    /// are much easier to solve up to 10 or so.
    Unary(u32),
}

/// A number in a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nat(pub(super) u32);

impl Nat {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
}

/// The digits of a number from the lowest on. One more than [`Numerals`] allows means overflow.
pub(super) type Digits = Rc<[Bit]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Constant(u64),
    Add(Nat, Nat),
    Multiply(Nat, Nat),
    Max(Nat, Nat),
    Select(Bit, Nat, Nat),
}

pub(super) struct Numbers {
    pub(super) numerals: Numerals,
    /// The digits of each number, and a bound on its exact value.
    pub(super) table: Vec<(Digits, u64)>,
    pub(super) results: FxHashMap<Operation, Nat>,
    pub(super) comparisons: FxHashMap<(Nat, Nat, bool), Bit>,
}

impl Default for Numbers {
    fn default() -> Self {
        Self {
            numerals: Numerals::Binary(32),
            table: vec![(Rc::new([]), 0), (Rc::new([Bit::TRUE]), 1)],
            results: FxHashMap::default(),
            comparisons: FxHashMap::default(),
        }
    }
}

pub(super) fn digit(digits: &[Bit], index: usize) -> Bit {
    digits.get(index).copied().unwrap_or(Bit::FALSE)
}
