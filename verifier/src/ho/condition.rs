//! The side conditions of the higher-order proof rules.

/// A side condition, worded as its failure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Condition {}
