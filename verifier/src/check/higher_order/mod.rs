//! One checker for each higher-order proof rule.
//!
//! A termination proof shows that the rules together with β terminate on all well-typed terms in
//! which each symbol has its declared arguments. A step of any of the relations is a sequence of
//! one or more such steps. Under the second-order relation, a proof need only show that this
//! relation terminates, and a postponement or translation shows no more.
//! `docs/trusted.md` gives the argument for each rule.

pub mod access;
mod computability;
pub mod context;
pub mod counter;
pub mod criteria;
pub mod descent;
pub mod dynamic;
pub mod erase;
pub mod evaluate;
pub mod finite_model;
mod formative;
pub mod forms;
pub mod image;
mod levels;
pub mod loops;
pub mod marked;
pub mod modular;
pub mod order;
pub mod pairs;
pub mod path;
pub mod polynomial;
pub mod postponement;
pub mod processors;
pub mod purpose;
mod reach;
pub mod replay;
mod schema;
pub mod staged;
mod supply;
mod symbols;
pub mod transform;
pub mod translation;
pub mod usable;
pub mod weights;

use crate::certificate::higher_order::model::{Order, Proof};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Signature, Symbol, System};
use context::Context;
use order::{Demand, Orientation};
use purpose::Use;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// Checks that `proof` shows the termination of the rules.
pub fn termination(system: &System, mut proof: &Proof) -> Checked {
    let mut system = Cow::Borrowed(system);
    loop {
        let step = Step(proof.tag());
        match proof {
            Proof::Empty => return require_no_rules(step, &system),
            Proof::Transformation { kind, next } => {
                system = Cow::Owned(transform::apply(kind, &system)?);
                proof = next;
            }
            Proof::RuleRemoval { order, removed, next } => {
                system = Cow::Owned(remove_rules(step, &system, order, removed)?);
                proof = next;
            }
            Proof::Postponement { postponed, overlaps, next } => {
                system = Cow::Owned(postponement::check(&system, postponed, overlaps)?);
                proof = next;
            }
            Proof::Translation { target, simulations, target_proof, kept_proof } => {
                let translated = translation::check(&system, target, simulations)?;
                termination(&translated.target, target_proof)?;
                system = Cow::Owned(translated.kept);
                proof = kept_proof;
            }
            Proof::DynamicPairs { proof } => return dynamic::check(step, &system, proof),
            Proof::Staged { constructors, formers, schemes, typings, layers } => {
                let staging = staged::check(&system, constructors, formers, schemes, typings)?;
                return computability::check_layers(
                    step,
                    Context::staged(&system, staging),
                    layers,
                );
            }
            Proof::Computability { order, layers } => {
                return computability::check(&system, order, layers);
            }
        }
    }
}

/// **Theorem.** Typed β-reduction terminates, so a system without rules does.
fn require_no_rules(step: Step, system: &System) -> Checked {
    if let Some(rule) = system.rules.first() {
        return Err(step.reject(rule, Condition::RuleRemains));
    }
    Ok(())
}

/// **Theorem** (rule removal). If a monotone reduction pair orients β and all rules weakly, then
/// the rules that it orients strictly occur only finitely often in a rewrite sequence.
///
/// Returns the system of the other rules.
fn remove_rules(step: Step, system: &System, order: &Order, removed: &[usize]) -> Checked<System> {
    // The orders are defined on pattern rules.
    require_patterns(step, system)?;
    for &number in removed {
        step.require(system.rule(number).is_some(), number, Condition::NoSuchRule)?;
    }
    let removed: FxHashSet<usize> = removed.iter().copied().collect();

    // The order is a monotone reduction pair. It orients β by construction.
    let mut order = Orientation::new(step, order, &system.signature, Use::RuleRemoval)?;

    // No rule goes up, and a removed one goes down.
    for rule in &system.rules {
        order.require_rule(rule, Demand::of(&rule.number, &removed))?;
    }

    let kept = system.rules.iter().filter(|rule| !removed.contains(&rule.number));
    Ok(system.with_rules(kept.cloned().collect()))
}

/// Requires that each left side is a pattern that starts with a symbol.
fn require_patterns(step: Step, system: &System) -> Checked {
    for rule in &system.rules {
        step.require(rule.is_pattern_rule(), rule, Condition::NoPattern)?;
    }
    Ok(())
}

fn symbol_named<'a>(step: Step, signature: &'a Signature, name: &str) -> Checked<&'a Symbol> {
    signature.get(name).ok_or_else(|| step.reject(name, Condition::NoSuchName))
}

/// The index, from 0, of the argument of `symbol` at a `position`, which counts from 1.
fn index(step: Step, symbol: &Symbol, position: usize) -> Checked<usize> {
    Ok(indices(step, symbol, &[position])?[0])
}

/// The indices, from 0, of argument `positions` of `symbol`, which count from 1.
fn indices(step: Step, symbol: &Symbol, positions: &[usize]) -> Checked<Vec<usize>> {
    let valid = 1..=symbol.ty.arity();
    let mut indices = Vec::with_capacity(positions.len());
    for position in positions {
        step.require(valid.contains(position), symbol, Condition::NoSuchArgument)?;
        indices.push(position - 1);
    }
    Ok(indices)
}
