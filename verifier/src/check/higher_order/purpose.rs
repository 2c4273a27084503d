//! What an order is for, which decides what it must satisfy.

use super::pairs::Pair;

/// What an order is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// Its strict part must be closed under all contexts.
    RuleRemoval,
    Pairs,
    /// Dynamic pairs, some of them collapsing.
    CollapsingPairs,
}

impl Use {
    pub fn for_pairs(pairs: &[&Pair]) -> Self {
        if pairs.iter().any(|pair| pair.is_collapsing()) {
            Self::CollapsingPairs
        } else {
            Self::Pairs
        }
    }
}
