//! The hypotheses on overlaps under which innermost rewriting is enough.

use crate::certificate::first_order::model::Confluence;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::trs::CriticalPair;
use crate::terms::first_order::{Rule, Trs};

/// No bound but the work limit.
const ALL: usize = usize::MAX;

/// Requires that no rule of `trs` overlaps one of `outer` below the root.
pub fn require_overlay(step: Step, trs: &Trs, outer: &[Rule]) -> Checked {
    for rule in outer {
        for pair in trs.critical_pairs(rule) {
            step.require(pair.at_root, rule, InnerOverlap)?;
        }
    }
    Ok(())
}

/// A system is locally confluent if all its critical pairs are joinable (Huet, *Confluent
/// Reductions*, 1980).
pub fn require_local_confluence(step: Step, trs: &Trs, how: &Confluence) -> Checked {
    for rule in trs.rules() {
        for pair in trs.critical_pairs(rule) {
            step.require(is_joinable(trs, &pair, how), rule, NotJoinable)?;
        }
    }
    Ok(())
}

/// Searches for a common reduct. The certificate says only how far to look.
fn is_joinable(trs: &Trs, pair: &CriticalPair, how: &Confluence) -> bool {
    match how {
        Confluence::Search { steps } => {
            trs.joins(pair, steps.value().to_usize().unwrap_or(ALL), ALL)
        }
        Confluence::Sequences { .. } => trs.joins(pair, ALL, ALL),
        // Following one reduct of each term is cheap, and leads to normal forms if the rules end.
        Confluence::NormalForms => trs.joins(pair, ALL, 1) || trs.joins(pair, ALL, ALL),
    }
}
