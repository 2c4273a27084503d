//! Postponements and translations.

use super::Narrator;
use super::terms::abridged;
use crate::explain::document::Row;
use crate::explain::label::{Label, Series};
use crate::explain::markup::{Style, agreeing, applied, code, full, listed, related};
use finis_verify::internal::certificate::higher_order::model::Proof;
use finis_verify::internal::certificate::higher_order::syntax::TypeSyntax;
use finis_verify::internal::certificate::higher_order::transform::{
    Overlap, RewriteStep, Simulation, Target,
};
use finis_verify::internal::check::higher_order::image::Images;
use finis_verify::internal::check::higher_order::{postponement, replay, translation};
use finis_verify::internal::failure::Checked;
use finis_verify::internal::terms::higher_order::{System, Term};
use rustc_hash::FxHashMap;

impl Narrator<'_> {
    /// Tells why the rules with the `numbers` can wait, and returns the others.
    pub(super) fn postponement(
        &mut self,
        system: &System,
        numbers: &[usize],
        overlaps: &[Overlap],
    ) -> Checked<System> {
        let remaining = postponement::check(system, numbers, overlaps)?;
        let postponed = Vec::from_iter(numbers.iter().filter_map(|&number| system.rule(number)));
        self.doc.subheading("Postponement");
        if postponed.is_empty() {
            self.doc.say("No rule is postponed.");
            return Ok(remaining);
        }
        let mut given = FxHashMap::default();
        for overlap in overlaps {
            given.insert((overlap.rule, overlap.position.clone(), overlap.postponed), overlap);
        }
        let mut rows = Vec::new();
        for rule in &remaining.rules {
            for other in &postponed {
                for peak in postponement::peaks(rule, other) {
                    let steps = &given[&(rule.number, peak.position, other.number)].steps;
                    let label =
                        format!("{} in {}", self.labels[&other.number], self.labels[&rule.number]);
                    rows.push(self.sequence(label, system, &peak.start, steps)?);
                }
            }
        }
        self.doc.say(format!(
            "{} {} postponed. A step of {} only takes a context off a term and loses no variable, \
             and the other rules are left-linear. {}",
            self.names(postponed.iter().copied()),
            agreeing(postponed.len(), "is", "are"),
            agreeing(postponed.len(), "it", "these"),
            if rows.is_empty() {
                "No such step makes a redex of another rule."
            } else {
                "Where such a step makes a redex of another rule, one of the other rules can go \
                 first, with the same result:"
            },
        ));
        self.doc.list("overlap", rows);
        self.doc.say(
            "So an infinite sequence can be rearranged into one without postponed steps, and it \
             suffices that the other rules terminate.",
        );
        Ok(remaining)
    }

    /// Tells how the rules are translated and why the target terminates. Returns the kept rules.
    pub(super) fn translation(
        &mut self,
        system: &System,
        target: &Target,
        simulations: &[Simulation],
        target_proof: &Proof,
    ) -> Checked<System> {
        let kept = translation::check(system, target, simulations)?.kept;
        let images = Images::new(&system.signature, target)?;
        images.target.signature.show_with(system.signature.operators());
        self.doc.subheading("Translation");
        self.images(system, target, &images);

        let mut labels = FxHashMap::default();
        for rule in &images.target.rules {
            labels.insert(rule.number, self.doc.next_label(Series::Derived));
        }
        let mut inner = Narrator { doc: &mut *self.doc, labels };
        inner.doc.say(match images.target.rules.len() {
            0 => "The target has no rules.",
            _ => "The target has these rules:",
        });
        inner.write_out(&images.target.rules);

        // Most rules are translated to a rule of the target, which needs no second listing.
        let mut direct = Vec::new();
        let mut rows = Vec::new();
        for Simulation { rule, steps } in simulations {
            let label = &self.labels[rule];
            match (&steps[..], system.rule(*rule)) {
                ([only], _) if only.position.is_empty() => {
                    direct.push(format!("{label} by {}", inner.labels[&only.rule]));
                }
                (_, Some(rule)) => {
                    let start = images.of(&rule.lhs);
                    rows.push(inner.sequence(label.to_string(), &images.target, &start, steps)?);
                }
                (_, None) => {}
            }
        }
        if !direct.is_empty() {
            inner.doc.say(format!(
                "One step leads from the image of the left side to that of the right side: for {}.",
                listed(direct)
            ));
        }
        if !rows.is_empty() {
            inner
                .doc
                .say("These steps lead from the image of a left side to that of its right side:");
        }
        inner.doc.list("rule", rows);
        if kept.rules.is_empty() {
            inner.doc.say(
                "No image drops an argument, so each step becomes one or more steps of the target. \
                 It suffices that the target terminates.",
            );
            inner.steps(&images.target, target_proof)?;
            return Ok(kept);
        }
        let names = Label::list(kept.rules.iter().map(|rule| &self.labels[&rule.number]));
        inner.doc.say(format!(
            "Both sides of {names} have the same image: {} kept. No image drops an argument, so \
             each other step becomes one or more steps of the target. It suffices that the target \
             terminates, and that the kept rules do.",
            agreeing(kept.rules.len(), "this rule is", "these rules are"),
        ));
        inner.steps(&images.target, target_proof)?;
        self.doc.heading("The kept rules");
        self.doc.say(format!("The target terminates. That leaves {names}."));
        Ok(kept)
    }

    /// Lists what the sorts and symbols become.
    fn images(&mut self, source: &System, target: &Target, images: &Images) {
        let mut rows = Vec::new();
        for entry in &target.sorts {
            let sort = applied(&entry.name, &entry.parameters);
            rows.push(Row::unlabelled(related(sort, "↦", written(&entry.image))));
        }
        for rule in &images.definitions {
            rows.push(Row::unlabelled(related(&rule.lhs, "↦", &rule.rhs)));
        }
        self.doc.say(if rows.is_empty() {
            "Each term is read, as it stands, in another system: the target."
        } else {
            "Each term has an image in another system, the target. What is not listed here stays:"
        });
        self.doc.list("image", rows);
        let mut declared = Vec::new();
        for symbol in images.target.signature.symbols() {
            if source.signature.get(&symbol.name).is_none() {
                let text = full(Style::Code, format_args!("{symbol} : {}", symbol.ty));
                declared.push(Row::unlabelled(text));
            }
        }
        if !declared.is_empty() {
            self.doc.say("These symbols are new:");
        }
        self.doc.list("symbol", declared);
    }

    /// A row with the term `start`, and a note for the result of each step.
    fn sequence(
        &self,
        label: String,
        system: &System,
        start: &Term,
        steps: &[RewriteStep],
    ) -> Checked<Row> {
        let mut notes = Vec::new();
        let mut term = start.clone();
        for step in steps {
            term = replay::result_of(postponement::STEP, system, &term, step)?;
            notes.push(format!("→ {} {}", self.labels[&step.rule], code(abridged(&term))));
        }
        Ok(Row::new(label, code(abridged(start))).with_notes(notes))
    }
}

/// A sort with the names that the certificate gives its variables.
fn written(sort: &TypeSyntax) -> String {
    match sort {
        TypeSyntax::Variable { name } => name.to_string(),
        TypeSyntax::Sort { name, args } => applied(name, args.iter().map(written)),
        TypeSyntax::Arrow { .. } => unreachable!("the image of a sort was checked to be a sort"),
    }
}
