//! Translation into another second-order system, the target.
//!
//! **Theorem.** Let the two sides of each *kept* rule have the same image, types included, and let
//! one or more steps of the target lead from the left image of each other rule to its right image.
//! Then an infinite sequence has an infinite image, or ends in kept steps only. So the rules
//! terminate if the target does and the kept rules do.

use super::image::{Images, STEP};
use super::replay::require_steps;
use crate::certificate::higher_order::transform::{Simulation, Target};
use crate::failure::Checked;
use crate::failure::higher_order::Condition;
use crate::terms::higher_order::{Relation, System};
use rustc_hash::FxHashMap;

/// The two systems that must still be shown to terminate.
#[derive(Clone)]
pub struct Translated {
    pub target: System,
    pub kept: System,
}

pub fn check(system: &System, target: &Target, simulations: &[Simulation]) -> Checked<Translated> {
    let is_second_order = system.relation == Relation::SecondOrder;
    STEP.require(is_second_order, "the relation", Condition::NotSecondOrder)?;
    let images = Images::new(&system.signature, target)?;
    let mut given = FxHashMap::default();
    for Simulation { rule, steps } in simulations {
        STEP.require(system.rule(*rule).is_some(), rule, Condition::NoSuchRule)?;
        STEP.require(given.insert(*rule, steps).is_none(), rule, Condition::ListedTwice)?;
    }
    let mut kept = Vec::new();
    for rule in &system.rules {
        let left = images.of(&rule.lhs);
        let right = images.of(&rule.rhs);
        if let Some(steps) = given.get(&rule.number) {
            require_steps(STEP, &images.target, &left, steps, &right)?;
        } else {
            STEP.require(left == right, rule, Condition::ImagesDiffer)?;
            kept.push(rule.clone());
        }
    }
    Ok(Translated { target: images.target, kept: system.with_rules(kept) })
}
