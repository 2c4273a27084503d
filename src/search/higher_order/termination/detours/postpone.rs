//! Which rules can be postponed.
//!
//! All rules of the form `C[M] => M` are taken at first. One with an overlap for which no steps are
//! found goes back among the others, until all overlaps have steps.

use super::draft::{Draft, Translation};
use super::steps;
use finis_verify::internal::certificate::higher_order::transform::Overlap;
use finis_verify::internal::check::higher_order::postponement::{collapses, is_left_linear, peaks};
use finis_verify::internal::terms::higher_order::{Head, Hint, Rule, System, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone)]
pub struct Postponement {
    pub postponed: Vec<usize>,
    pub overlaps: Vec<Overlap>,
    pub remaining: System,
}

pub fn find(system: &System) -> Option<Postponement> {
    largest(system, |rule| is_left_linear(rule).then(|| rule.clone()))
}

/// A translation that makes left sides linear, and a postponement that this allows in its target.
pub fn find_if_linear(system: &System) -> Option<(Translation, Postponement)> {
    if system.rules.iter().all(is_left_linear) {
        return None;
    }
    let postponed = largest(system, |rule| Some(linearised(rule)))?.postponed;
    let translation = Draft::identity(system).complete(system, |rule| {
        if postponed.contains(&rule.number) { rule } else { linearised(&rule) }
    })?;
    // The target's types are inferred anew, and may allow further overlaps.
    let postponement = find(&translation.translated.target)?;
    Some((translation, postponement))
}

/// `as_remaining` gives the left-linear form in which a rule that is not postponed remains.
fn largest(system: &System, as_remaining: impl Fn(&Rule) -> Option<Rule>) -> Option<Postponement> {
    let mut waiting: Vec<&Rule> = system.rules.iter().filter(|rule| collapses(rule)).collect();
    while !waiting.is_empty() {
        let postponed: Vec<usize> = waiting.iter().map(|rule| rule.number).collect();
        let mut remaining = Vec::new();
        for rule in system.rules.iter().filter(|rule| !postponed.contains(&rule.number)) {
            remaining.push(as_remaining(rule)?);
        }
        let all: Vec<Rule> = remaining.iter().chain(waiting.iter().copied()).cloned().collect();
        let mut overlaps = Vec::new();
        let mut failed = Vec::new();
        for &rule in &waiting {
            match overlaps_of(rule, &remaining, &all, &postponed) {
                Some(own) => overlaps.extend(own),
                None => failed.push(rule),
            }
        }
        // A rule may have failed only because its first step is by another that will go back.
        let hopeless = failed
            .iter()
            .find(|rule| overlaps_of(rule, &remaining, &all, &[rule.number]).is_none());
        let Some(leaving) = hopeless.or(failed.first()) else {
            return Some(Postponement {
                postponed,
                overlaps,
                remaining: system.with_rules(remaining),
            });
        };
        waiting.retain(|rule| rule.number != leaving.number);
    }
    None
}

/// Steps for all overlaps of `postponed` with the `remaining` rules, none starting with a `barred`
/// rule.
fn overlaps_of(
    postponed: &Rule,
    remaining: &[Rule],
    all: &[Rule],
    barred: &[usize],
) -> Option<Vec<Overlap>> {
    let mut overlaps = Vec::new();
    for rule in remaining {
        for peak in peaks(rule, postponed) {
            overlaps.push(Overlap {
                rule: rule.number,
                position: peak.position,
                postponed: postponed.number,
                steps: steps::between(all, barred, &peak.start, &peak.end)?,
            });
        }
    }
    Some(overlaps)
}

/// The rule with a new metavariable for each repeat of one on its left side.
fn linearised(rule: &Rule) -> Rule {
    let mut names = FxHashSet::default();
    for (term, _) in rule.lhs.subterms() {
        if let Head::Meta(_, hint, _) = term.head() {
            names.insert(hint.0.clone());
        }
    }
    let mut repeats = Repeats { seen: FxHashSet::default(), names, next: rule.lhs.meta_bound() };
    rule.with_sides(repeats.renamed(&rule.lhs), rule.rhs.clone())
}

struct Repeats {
    seen: FxHashSet<usize>,
    names: FxHashSet<Arc<str>>,
    /// The number of the next new metavariable.
    next: usize,
}

impl Repeats {
    fn renamed(&mut self, term: &Term) -> Term {
        let Head::Meta(index, hint, args) = term.head() else {
            return term.map_children(|child, _| self.renamed(child));
        };
        if self.seen.insert(*index) {
            return term.clone();
        }
        let mut name = hint.0.clone();
        while !self.names.insert(name.clone()) {
            name = format!("{name}'").into();
        }
        let head = Head::Meta(self.next, Hint(name), args.clone());
        self.next += 1;
        Term::new(head, term.head_type().clone(), Vec::new())
    }
}
