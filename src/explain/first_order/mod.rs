//! First-order proofs in words. Each step is followed as the verifier follows it, so that only the
//! rules and pairs that are really there are spoken of.

mod algebra;
mod disproof;
mod increase;
mod order;
mod pairs;
mod patterns;
mod system;
mod transform;

use super::document::{Document, Row};
use super::label::{Label, Series};
use super::markup::{Style, full, related};
use super::operators::Operators;
use finis_verify::internal::terms::first_order::trs::symbols;
use finis_verify::internal::terms::first_order::{Rule, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Writes about one first-order system, and knows the names of its rules and pairs.
pub struct Narrator<'d> {
    pub doc: &'d mut Document,
    labels: FxHashMap<Rule, Label>,
}

impl<'d> Narrator<'d> {
    /// Lists the `rules`, which are the input or are derived from it.
    pub fn new(doc: &'d mut Document, series: Series, rules: &[Rule]) -> Self {
        let mut narrator = Self { doc, labels: FxHashMap::default() };
        if series != Series::Input {
            narrator.introduce(series, rules);
            return narrator;
        }
        let rows = rules.iter().map(|rule| {
            let label = narrator.doc.next_label(series);
            narrator.labels.entry(rule.clone()).or_insert(label.clone());
            Row::new(label, full(Style::Code, rule))
        });
        let rows = Vec::from_iter(rows);
        narrator.doc.list("rule", rows);
        narrator
    }

    /// Names and writes out those of `rules` that have no name yet, and names the others.
    fn introduce(&mut self, series: Series, rules: &[Rule]) {
        let (mut rows, mut known) = (Vec::new(), Vec::new());
        let fresh: Vec<bool> = rules.iter().map(|rule| !self.labels.contains_key(rule)).collect();
        for (rule, is_fresh) in rules.iter().zip(fresh) {
            if !is_fresh {
                known.push(rule);
            } else if !self.labels.contains_key(rule) {
                let label = self.doc.next_label(series);
                rows.push(Row::new(&label, written(rule, &self.doc.operators)));
                self.labels.insert(rule.clone(), label);
            }
        }
        if !known.is_empty() {
            rows.push(Row::unlabelled(format!("{}, as above", self.names(known))));
        }
        self.doc.list(if series == Series::Pair { "pair" } else { "rule" }, rows);
    }

    /// The name of a rule or pair of the problem at hand.
    fn label(&self, rule: &Rule) -> Label {
        self.labels.get(rule).cloned().unwrap_or_else(|| Label::input(0, rule))
    }

    fn names<'r>(&self, rules: impl IntoIterator<Item = &'r Rule>) -> String {
        Label::list(&Vec::from_iter(rules.into_iter().map(|rule| self.label(rule))))
    }
}

fn written(rule: &Rule, operators: &Operators) -> String {
    let [lhs, rhs] = rule.sides().map(|side| operators.term(side, rule.names()));
    related(lhs, "=>", rhs)
}

/// Those of `rules` that are `listed`.
fn among(rules: &[Rule], listed: &[Rule]) -> Vec<Rule> {
    let listed = FxHashSet::from_iter(listed);
    rules.iter().filter(|rule| listed.contains(rule)).cloned().collect()
}

/// A position in a term, in words.
fn place(position: &[usize]) -> String {
    match position {
        [] => "the root".into(),
        _ => format!("position {}", super::markup::joined(position, ".")),
    }
}

/// Short names for the variables of `terms`, which no symbol of them has.
fn variable_names(terms: &[&Term]) -> Vec<Arc<str>> {
    let symbols = symbols(terms.iter().copied());
    let taken: FxHashSet<&str> = symbols.iter().map(|symbol| &*symbol.name().text).collect();
    let numbered = (1..).map(|number| format!("x{number}"));
    let fresh = ["x", "y", "z"].map(String::from).into_iter().chain(numbered);
    let mut fresh = fresh.filter(|name| !taken.contains(name.as_str()));
    let bound = terms.iter().map(|term| term.var_bound()).max().unwrap_or(0);
    let mut names = vec![Arc::<str>::from(""); bound as usize];
    for var in terms.iter().flat_map(|term| term.vars()) {
        if names[var as usize].is_empty() {
            names[var as usize] = fresh.next().unwrap_or_default().into();
        }
    }
    names
}
