//! The side conditions of the first-order proof rules.

/// A side condition, worded as its failure.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Condition {
    #[error("the rule is left over")]
    RuleRemains,
}
