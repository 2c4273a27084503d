//! Higher-order proofs in words.

mod computability;
mod counter;
mod criteria;
mod disproof;
mod finite_model;
mod formula;
mod order;
mod pairs;
mod schema;
mod staged;
mod terms;
mod transform;
mod weights;

use super::document::{Document, Row};
use super::first_order;
use super::label::{Label, Series};
use super::markup::{Style, full};
use super::operators::{Operators, legend};
use finis_verify::internal::certificate::higher_order::model::{
    FirstOrderProof, Proof, Transformation,
};
use finis_verify::internal::check::higher_order::purpose::Use;
use finis_verify::internal::check::higher_order::staged::check as check_staged;
use finis_verify::internal::check::higher_order::transform::apply;
use finis_verify::internal::failure::Checked;
use finis_verify::internal::terms::higher_order::{Relation, Rule, System};
use rustc_hash::{FxHashMap, FxHashSet};

/// Writes about one higher-order system, and knows the names of its rules.
pub struct Narrator<'d> {
    doc: &'d mut Document,
    labels: FxHashMap<usize, Label>,
}

impl<'d> Narrator<'d> {
    /// Lists the rules. One is named by its label, by its number, or by both if the label alone
    /// could mean another.
    pub fn new(doc: &'d mut Document, system: &System) -> Self {
        let mut uses = FxHashMap::<&str, usize>::default();
        for label in system.rules.iter().filter_map(|rule| rule.label.as_deref()) {
            *uses.entry(label).or_default() += 1;
        }
        let label = |rule: &Rule| match rule.label.as_deref() {
            Some(own) if own == rule.number.to_string() => Label::input(rule.number, own),
            Some(own) if uses[own] == 1 && !Label::is_reserved(own) => {
                Label::input(rule.number, own)
            }
            Some(own) => Label::input(rule.number, format_args!("{}:{own}", rule.number)),
            None => Label::input(rule.number, rule.number),
        };
        let labels = system.rules.iter().map(|rule| (rule.number, label(rule))).collect();
        let mut narrator = Self { doc, labels };
        narrator.doc.say(match system.relation {
            Relation::SecondOrder => {
                "These are second-order rules: a metavariable substitutes at once."
            }
            Relation::UnionBeta => "These are curried rules, and β-reduction is a step of its own.",
            Relation::Plain => "These rules match literally, and β-reduction is a step of its own.",
            Relation::Hrs => "These rules form a higher-order rewrite system, modulo β and η.",
        });
        narrator.write_out(&system.rules);
        narrator.doc.operators = Operators::of(&system.signature);
        if let Some(legend) = legend(&system.signature) {
            narrator.doc.say(legend);
        }
        narrator
    }

    fn write_out<'r>(&mut self, rules: impl IntoIterator<Item = &'r Rule>) {
        let row = |rule: &Rule| {
            let text = full(Style::Code, format_args!("{} => {}", rule.lhs, rule.rhs));
            Row::new(&self.labels[&rule.number], text)
        };
        self.doc.list("rule", rules.into_iter().map(row));
    }

    fn names<'r>(&self, rules: impl IntoIterator<Item = &'r Rule>) -> String {
        Label::list(rules.into_iter().map(|rule| &self.labels[&rule.number]))
    }

    /// Tells why the rules of `system` terminate.
    pub fn termination(&mut self, system: &System, proof: &Proof) -> Checked {
        if !matches!(
            proof,
            Proof::Computability { .. } | Proof::Staged { .. } | Proof::DynamicPairs { .. }
        ) {
            self.doc.heading("First steps");
        }
        self.steps(system, proof)
    }

    fn steps(&mut self, system: &System, mut proof: &Proof) -> Checked {
        let mut system = system.clone();
        loop {
            (system, proof) = match proof {
                Proof::Empty => {
                    self.doc.say("No rule is left, and typed β-reduction terminates.");
                    return Ok(());
                }
                Proof::Computability { order, layers } => {
                    return self.computability(&system, order, layers);
                }
                Proof::Staged { constructors, formers, schemes, typings, layers } => {
                    let staging = check_staged(&system, constructors, formers, schemes, typings)?;
                    return self.staged(&system, constructors, staging, layers);
                }
                Proof::DynamicPairs { proof } => return self.dynamic_pairs(&system, proof),
                Proof::Transformation { kind, next } => {
                    let new = apply(kind, &system)?;
                    self.transformation(kind, &system, &new);
                    (new, &**next)
                }
                Proof::Postponement { postponed, overlaps, next } => {
                    (self.postponement(&system, postponed, overlaps)?, &**next)
                }
                Proof::Translation { target, simulations, target_proof, kept_proof } => {
                    let kept = self.translation(&system, target, simulations, target_proof)?;
                    if kept.rules.is_empty() {
                        return Ok(());
                    }
                    (kept, &**kept_proof)
                }
                Proof::RuleRemoval { order, removed, next } => {
                    self.doc.subheading("Rule removal");
                    let removed = FxHashSet::from_iter(removed);
                    let shown = self.order(order, &system.signature, Use::RuleRemoval);
                    let goes = |rule: &Rule| removed.contains(&rule.number);
                    self.orient(&shown, "rule", &system.rules, goes);
                    let kept = system.rules.iter().filter(|rule| !goes(rule));
                    (system.with_rules(kept.cloned().collect()), &**next)
                }
            };
        }
    }

    fn transformation(&mut self, kind: &Transformation, old: &System, new: &System) {
        let how = match kind {
            Transformation::Metavariables => {
                "Read a free variable that a left side applies to distinct bound variables as a \
                 metavariable, which substitutes them at once."
            }
            Transformation::Generalisation => {
                "Replace the parts of left sides that are no patterns by new metavariables, so that \
                 they match more."
            }
            Transformation::ApplicationSymbols => {
                "At each type at which a left side applies a variable or an abstraction, write \
                 application as a new symbol, with a rule for β."
            }
            Transformation::TransparentSymbols => {
                "At each type at which a left side applies a variable or an abstraction, write \
                 application as a new symbol, except at the head of a left side that starts with a \
                 symbol. At each type at which a left side is an abstraction, put a new symbol \
                 around each abstraction. A new rule takes each new symbol off again."
            }
            Transformation::ArgumentRule { .. } => {
                "Add a rule that leads from an argument of a left side to the same argument of a \
                 call on its right."
            }
            Transformation::EtaExpansion => {
                "Apply each rule to new metavariables until it has a sort, and η-expand both sides."
            }
        };
        let mut changed = Vec::new();
        for rule in &new.rules {
            match old.rule(rule.number) {
                Some(before) if before.sides() == rule.sides() => continue,
                Some(_) => {}
                None => _ = self.labels.insert(rule.number, self.doc.next_label(Series::Derived)),
            }
            changed.push(rule);
        }
        self.doc.say(match changed.is_empty() {
            true => format!("{how} This changes no rule."),
            false => format!(
                "{how} Each old step becomes one or more new ones, so it suffices that the result \
                 terminates. From here on, these rules read:"
            ),
        });
        self.write_out(changed);
    }

    /// Lists a first-order system, and tells why it terminates.
    fn first_order(&mut self, FirstOrderProof { input, proof }: &FirstOrderProof) {
        first_order::Narrator::new(self.doc, Series::Derived, &input.rules)
            .termination(&input.rules, proof);
    }
}
