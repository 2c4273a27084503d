//! The dependency graph processor, for first- and higher-order pairs alike.

use crate::failure::first_order::Condition::{self, *};
use crate::failure::{Checked, Step};
use rustc_hash::FxHashSet;
use std::fmt::Display;
use std::hash::Hash;

/// Checks that every infinite chain of `pairs` ends up inside one of the `components` that are
/// flagged as having a proof (Giesl, Thiemann and Schneider-Kamp, *The Dependency Pair Framework*,
/// LPAR 2004). Returns, for each component, those of its members that are among `pairs`.
///
/// Every pair must be in a component, no edge may lead to an earlier one, and no edge may lie
/// inside one without a proof. Then the first component of each pair in a chain never moves back,
/// so from some point on it is the same, and it has a proof.
///
/// Only forbidden edges are looked for: `add` puts a pair among the `targets`, and `successor`
/// finds a target that may follow a pair, which it must do whenever one can.
pub fn check<'a, P: Eq + Hash + Display, T>(
    step: Step,
    pairs: &[P],
    components: impl IntoIterator<Item = (&'a [P], bool)>,
    mut targets: T,
    add: impl Fn(&mut T, &'a P),
    successor: impl Fn(&T, &'a P) -> Option<&'a P>,
) -> Checked<Vec<Vec<&'a P>>> {
    let known: FxHashSet<&P> = pairs.iter().collect();
    let mut placed = FxHashSet::default();
    let mut parts = Vec::new();
    for (listed, has_proof) in components {
        let members: Vec<&P> = listed.iter().filter(|pair| known.contains(pair)).collect();
        // No edge leads back: the targets are now the pairs of the earlier components.
        require_no_edge(step, &members, |pair| successor(&targets, pair), EdgeToEarlierComponent)?;
        for &pair in &members {
            if placed.insert(pair) {
                add(&mut targets, pair);
            }
        }
        // No chain stays in a component without a proof: the targets now hold its pairs too.
        if !has_proof {
            require_no_edge(step, &members, |pair| successor(&targets, pair), CycleWithoutProof)?;
        }
        parts.push(members);
    }
    // The components cover the problem.
    for pair in pairs {
        step.require(placed.contains(pair), pair, PairInNoComponent)?;
    }
    Ok(parts)
}

fn require_no_edge<'a, P: Display>(
    step: Step,
    members: &[&'a P],
    successor: impl Fn(&'a P) -> Option<&'a P>,
    condition: Condition,
) -> Checked {
    for &from in members {
        if let Some(to) = successor(from) {
            return Err(step.reject(format_args!("{from}, followed by {to}"), condition));
        }
    }
    Ok(())
}
