//! The outcome of comparing two terms, in any order of either kind of rewriting.

use std::cmp::Ordering;

/// How far one term is shown to be above another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decrease {
    None,
    Weak,
    Strict,
}

impl Decrease {
    /// The decrease between two things that are in this `order`.
    pub(super) fn of(order: Ordering) -> Self {
        match order {
            Ordering::Greater => Self::Strict,
            Ordering::Equal => Self::Weak,
            Ordering::Less => Self::None,
        }
    }

    /// This decrease if the condition `holds`, else none.
    pub(super) fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::None }
    }
}
