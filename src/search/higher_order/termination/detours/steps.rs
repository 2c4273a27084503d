//! Rewrite steps between the sides of rules, whose metavariables stay as they are.

use finis_verify::internal::certificate::higher_order::transform::RewriteStep;
use finis_verify::internal::terms::higher_order::rewrite::{
    outer_subterms, replaced_at, rewritten,
};
use finis_verify::internal::terms::higher_order::{Rule, Term};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// How many terms a search for steps may reach.
const MOST_TERMS: usize = 300;

/// Each step of `term` that a certificate can give, the outer before the inner, with its result.
pub fn reducts(rules: &[Rule], term: &Term) -> Vec<(RewriteStep, Term)> {
    let mut reducts = Vec::new();
    for (position, subterm) in outer_subterms(term) {
        for rule in rules.iter().filter(|rule| rule.lhs.symbol() == subterm.symbol()) {
            if let Some(contractum) = rewritten(&rule.lhs, &rule.rhs, subterm)
                && rule.branches_finitely()
            {
                let result = replaced_at(term, &position, &contractum);
                reducts
                    .push((RewriteStep { position: position.clone(), rule: rule.number }, result));
            }
        }
    }
    reducts
}

/// The fewest steps from `start` to `end` of which the first is by none of the `barred` rules.
pub fn between(
    rules: &[Rule],
    barred: &[usize],
    start: &Term,
    end: &Term,
) -> Option<Vec<RewriteStep>> {
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([(start.clone(), Vec::new())]);
    while let Some((term, before)) = pending.pop_front() {
        for (step, result) in reducts(rules, &term) {
            if before.is_empty() && barred.contains(&step.rule) {
                continue;
            }
            let mut steps = before.clone();
            steps.push(step);
            if result == *end {
                return Some(steps);
            }
            if seen.len() < MOST_TERMS && seen.insert(result.clone()) {
                pending.push_back((result, steps));
            }
        }
    }
    None
}
