//! The checkers of the first-order proof rules.
//!
//! A step is checked against the problem at hand and gives the next problem. The lists in a
//! certificate are read as sets, up to the names of variables.

mod disproof;
pub mod order;
mod pairs;
mod refine;
mod removal;
pub mod size_change;
mod system;
mod uncurry;

pub use disproof::nontermination;
pub use pairs::finite;
pub use system::termination;
pub use uncurry::Uncurrier;

use crate::certificate::first_order::model::Confluence;
use crate::failure::first_order::Condition::{self, *};
use crate::failure::{Checked, Step};
use crate::terms::first_order::trs::CriticalPair;
use crate::terms::first_order::{Rule, Trs};
use rustc_hash::FxHashSet;
use std::borrow::Borrow;

/// Rejects the first of `rules` of which `holds` is false.
fn require_all<R: Borrow<Rule>>(
    step: Step,
    rules: impl IntoIterator<Item = R>,
    holds: impl Fn(&Rule) -> bool,
    condition: Condition,
) -> Checked {
    let fault = rules.into_iter().find(|rule| !holds(rule.borrow()));
    fault.map_or(Ok(()), |rule| Err(step.reject(rule.borrow(), condition)))
}

/// Requires each of `needed` to be among `listed`.
fn require_among(step: Step, needed: &[Rule], listed: &[Rule], condition: Condition) -> Checked {
    let listed = FxHashSet::from_iter(listed);
    require_all(step, needed, |rule| listed.contains(rule), condition)
}

/// Requires that no rule of `trs` overlaps one of `outer` below the root.
fn require_overlay(step: Step, trs: &Trs, outer: &[Rule]) -> Checked {
    let only_at_root = |rule: &Rule| trs.critical_pairs(rule).all(|pair| pair.at_root);
    require_all(step, outer, only_at_root, InnerOverlap)
}

/// Requires all critical pairs to be joinable, so that `trs` is locally confluent (Huet, 1980).
fn require_local_confluence(step: Step, trs: &Trs, how: &Confluence) -> Checked {
    const ALL: usize = usize::MAX;
    let joins = |pair: CriticalPair| match *how {
        Confluence::Search { steps } => trs.joins(&pair, steps, ALL),
        Confluence::Sequences { .. } => trs.joins(&pair, ALL, ALL),
        Confluence::NormalForms => trs.joins(&pair, ALL, 1) || trs.joins(&pair, ALL, ALL),
    };
    require_all(step, trs.rules(), |it| trs.critical_pairs(it).all(joins), NotJoinable)
}

/// A position that counts from 1, as one that counts from 0. No term has the image of 0.
fn from_zero(position: &[usize]) -> Vec<usize> {
    position.iter().map(|index| index.wrapping_sub(1)).collect()
}
