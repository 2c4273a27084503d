//! The entry points of the first-order checkers.

use super::model::{TrsDisproof, TrsProof};
use super::{Condition, Rule};
use crate::failure::{Checked, Failure, Step};

/// Checks that `proof` shows the termination of `rules`.
pub fn termination(rules: &[Rule], proof: &TrsProof) -> Checked {
    match (proof, rules.first()) {
        (TrsProof::Empty, None) => Ok(()),
        (TrsProof::Empty, Some(rule)) => Err(Step("rIsEmpty").reject(rule, Condition::RuleRemains)),
        _ => Err(Failure::Unsupported(format!("<{}> is not supported", proof.tag()))),
    }
}

/// Checks that `proof` shows an infinite rewrite sequence of `rules`.
pub fn nontermination(_rules: &[Rule], proof: &TrsDisproof) -> Checked {
    Err(Failure::Unsupported(format!("<{}> is not supported", proof.tag())))
}
