//! The checkers of the first-order proof rules.
//!
//! A step is checked against the problem at hand and gives the next problem. The lists in a
//! certificate are read as sets, up to the names of variables.

mod bounds;
mod confluence;
mod constant_removal;
mod disproof;
mod goal;
pub mod increase;
pub mod labelling;
mod loops;
mod measure;
pub mod order;
mod pairs;
pub mod patterns;
mod proof;
mod refine;
mod removal;
pub mod size_change;
mod system;
mod uncurry;
pub mod uncurry_pairs;
pub mod words;

pub use disproof::nontermination;
pub use goal::Goal;
pub use proof::{finite, termination};
pub use uncurry::Uncurrier;

use super::entries::insert_once;
use crate::failure::first_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Rule, Trs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Display;
use std::hash::Hash;

/// Requires each of `needed` to be among `listed`.
fn require_among(step: Step, needed: &[Rule], listed: &[Rule], condition: Condition) -> Checked {
    let listed = FxHashSet::from_iter(listed);
    for rule in needed {
        step.require(listed.contains(rule), rule, condition.clone())?;
    }
    Ok(())
}

/// Requires `rule` to be an instance of a rule of `general`.
fn require_instance(step: Step, rule: &Rule, general: &Trs, condition: Condition) -> Checked {
    step.require(general.has_instance(rule.lhs(), rule.rhs()), rule, condition)
}

/// `entries` by their keys, none of which may repeat.
fn table<'a, E, K: Eq + Hash + Display>(
    step: Step,
    entries: &'a [E],
    key: impl Fn(&'a E) -> &'a K,
) -> Checked<FxHashMap<&'a K, &'a E>> {
    let mut table = FxHashMap::default();
    for entry in entries {
        insert_once(step, &mut table, key(entry), entry, Condition::DuplicateEntry)?;
    }
    Ok(table)
}

/// A position that counts from 1, as one that counts from 0. No term has the image of 0.
fn from_zero(position: &[usize]) -> Vec<usize> {
    position.iter().map(|index| index.wrapping_sub(1)).collect()
}
