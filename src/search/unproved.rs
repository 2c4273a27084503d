//! The higher-order steps that the verifier checks, but that `finis-formal` has no proof of.

use finis_verify::internal::certificate::Proof;
use finis_verify::internal::certificate::higher_order::model;

/// A step without a proof in Lean. This is the one list of them: a step that gets its proof
/// leaves it, and the compiler then shows where the search held it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unproved {
    /// Lean has them unless a pair frees a variable, or an abstraction on the left binds several.
    DynamicPairs,
}

impl Unproved {
    /// The list in words.
    pub const ALL: &str = "dynamic pairs";

    /// The first such step in a `proof`. First-order proofs have none.
    pub fn within(proof: &Proof) -> Option<Self> {
        match proof {
            Proof::HigherOrderTerminates(proof) => Self::in_termination(proof),
            _ => None,
        }
    }

    pub(super) fn in_termination(proof: &model::Proof) -> Option<Self> {
        match proof {
            // Every layer, every step on static pairs and every order is proved.
            model::Proof::Empty
            | model::Proof::Computability { .. }
            | model::Proof::Staged { .. } => None,
            model::Proof::Transformation { next, .. }
            | model::Proof::RuleRemoval { next, .. }
            | model::Proof::Postponement { next, .. } => Self::in_termination(next),
            model::Proof::Translation { target_proof, kept_proof, .. } => {
                Self::in_termination(target_proof).or_else(|| Self::in_termination(kept_proof))
            }
            model::Proof::DynamicPairs { .. } => Some(Self::DynamicPairs),
        }
    }
}
