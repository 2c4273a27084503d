//! One checker for each higher-order proof rule.
//!
//! A termination proof shows that the rules together with β terminate on all well-typed terms in
//! which each symbol has its declared arguments. A step of any of the relations is a sequence of
//! one or more such steps. `docs/trusted.md` gives the argument for each rule.

pub mod access;
mod computability;
pub mod context;
pub mod descent;
pub mod dynamic;
pub mod erase;
pub mod evaluate;
pub mod loops;
pub mod marked;
pub mod modular;
pub mod order;
pub mod pairs;
pub mod path;
pub mod polynomial;
pub mod processors;
pub mod purpose;
mod reach;
mod schema;
pub mod transform;
pub mod usable;
pub mod weights;

use crate::certificate::higher_order::model::{Order, Proof};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Signature, Symbol, System};
use order::Orientation;
use purpose::Use;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::fmt::Display;
use std::hash::Hash;

/// Checks that `proof` shows the termination of the rules together with β.
pub fn termination(system: &System, mut proof: &Proof) -> Checked {
    let mut system = Cow::Borrowed(system);
    loop {
        let step = Step(proof.tag());
        (system, proof) = match proof {
            // Typed β-reduction terminates.
            Proof::Empty => {
                let rule = system.rules.first();
                return rule.map_or(Ok(()), |rule| Err(step.reject(rule, Condition::RuleRemains)));
            }
            Proof::Transformation { kind, next } => {
                (Cow::Owned(transform::apply(kind, &system)?), &**next)
            }
            Proof::RuleRemoval { order, removed, next } => {
                (Cow::Owned(remove_rules(step, &system, order, removed)?), &**next)
            }
            Proof::DynamicPairs { proof } => return dynamic::check(step, &system, proof),
            Proof::Computability { order, layers } => {
                return computability::check(&system, order, layers);
            }
        };
    }
}

/// **Theorem** (rule removal). If a monotone reduction pair orients β and all rules weakly, then
/// the rules that it orients strictly occur only finitely often in a rewrite sequence.
fn remove_rules(step: Step, system: &System, order: &Order, removed: &[usize]) -> Checked<System> {
    require_patterns(step, system)?;
    for &number in removed {
        step.require(system.rule(number).is_some(), number, Condition::NoSuchRule)?;
    }
    let removed: FxHashSet<usize> = removed.iter().copied().collect();
    let mut order = Orientation::new(step, order, &system.signature, Use::RuleRemoval)?;
    for rule in &system.rules {
        order.require_rule(rule, removed.contains(&rule.number))?;
    }
    let kept = system.rules.iter().filter(|rule| !removed.contains(&rule.number));
    Ok(system.with_rules(kept.cloned().collect()))
}

fn require_patterns(step: Step, system: &System) -> Checked {
    system
        .rules
        .iter()
        .try_for_each(|rule| step.require(rule.is_pattern_rule(), rule, Condition::NoPattern))
}

fn symbol_named<'a>(step: Step, signature: &'a Signature, name: &str) -> Checked<&'a Symbol> {
    signature.get(name).ok_or_else(|| step.reject(name, Condition::NoSuchName))
}

/// The `entries` by their keys, of which none may repeat.
fn table<K: Hash + Eq + Display, V>(
    step: Step,
    entries: impl IntoIterator<Item = Checked<(K, V)>>,
) -> Checked<FxHashMap<K, V>> {
    let mut table = FxHashMap::default();
    for entry in entries {
        let (key, value) = entry?;
        match table.entry(key) {
            Entry::Occupied(taken) => return Err(step.reject(taken.key(), Condition::ListedTwice)),
            Entry::Vacant(free) => free.insert(value),
        };
    }
    Ok(table)
}

/// The indices, from 0, of argument `positions` of `symbol`.
fn indices(step: Step, symbol: &Symbol, positions: &[usize]) -> Checked<Vec<usize>> {
    let valid = 1..=symbol.ty.arity();
    step.require(positions.iter().all(|it| valid.contains(it)), symbol, Condition::NoSuchArgument)?;
    Ok(positions.iter().map(|position| position - 1).collect())
}
