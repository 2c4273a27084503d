//! The higher-order steps that the verifier checks, but that `finis-formal` has no proof of.

use finis_verify::internal::certificate::Proof;
use finis_verify::internal::certificate::higher_order::model::{self, Transformation};
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::higher_order::Relation;

/// A step without a proof in Lean. This is the one list of them: a step that gets its proof
/// leaves it, and the compiler then shows where the search held it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unproved {
    /// Lean has them unless a pair frees a variable, or an abstraction on the left binds several.
    DynamicPairs,
    /// Only on rules that are not plain.
    ApplicationSymbols,
}

impl Unproved {
    /// The list in words.
    pub const ALL: &str = "dynamic pairs, and application symbols for rules that are not plain";

    /// The first such step in a `proof` about `system`. First-order proofs have none.
    pub fn within(proof: &Proof, system: &System) -> Option<Self> {
        match (proof, system) {
            (Proof::HigherOrderTerminates(proof), System::HigherOrder(system)) => {
                Self::in_termination(proof, &system.relation)
            }
            _ => None,
        }
    }

    pub(super) fn in_termination(proof: &model::Proof, relation: &Relation) -> Option<Self> {
        let later = |next| Self::in_termination(next, relation);
        match proof {
            // Every layer, every step on static pairs and every order is proved.
            model::Proof::Empty
            | model::Proof::Computability { .. }
            | model::Proof::Staged { .. } => None,
            model::Proof::Transformation { kind, next } => {
                Self::of_transformation(kind, relation).or_else(|| later(next))
            }
            model::Proof::RuleRemoval { next, .. } | model::Proof::Postponement { next, .. } => {
                later(next)
            }
            model::Proof::Translation { target_proof, kept_proof, .. } => {
                later(target_proof).or_else(|| later(kept_proof))
            }
            model::Proof::DynamicPairs { .. } => Some(Self::DynamicPairs),
        }
    }

    pub(super) fn of_transformation(kind: &Transformation, relation: &Relation) -> Option<Self> {
        let is_unproved =
            matches!(kind, Transformation::ApplicationSymbols) && *relation != Relation::Plain;
        is_unproved.then_some(Self::ApplicationSymbols)
    }
}
