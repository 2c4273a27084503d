//! Boolean gates, and the bits that are their outputs.

use std::ops::Not;
use std::rc::Rc;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(pub(super) u32);

impl Bit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub(super) fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Bit {
    type Output = Self;
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// Chosen by the solver, but true only if the given bit is.
    Input(Bit),
    And([Bit; 2]),
    All(Rc<[Bit]>),
    Ite([Bit; 3]),
    /// One function in both normal forms: a disjunction of the conjunctions before the index, and
    /// a conjunction of the disjunctions from it on.
    TwoLevel(Rc<[[Bit; 2]]>, u32),
}
