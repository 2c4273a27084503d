//! Non-termination without a loop, in words.

use super::{Narrator, place, variable_names};
use crate::explain::document::Row;
use crate::explain::markup::{code, joined, listed, related};
use finis_verify::internal::certificate::first_order::patterns::{
    Derivation, NonLoop, PatternRule,
};
use finis_verify::internal::certificate::first_order::words::{Embedding, WordStep};
use finis_verify::internal::check::first_order::patterns::{Derived, conclude};
use finis_verify::internal::check::first_order::words::{embedded, result_of};
use finis_verify::internal::terms::first_order::{Pattern, Problem, Subst, Term};
use std::sync::Arc;

/// A pattern rule that is shown, and the words for how it came about.
struct Line {
    rule: Derived,
    reason: String,
}

impl Narrator<'_> {
    pub(super) fn non_loop(&mut self, problem: &Problem, proof: &NonLoop) {
        let mut lines = Vec::new();
        if self.derivation(problem, &proof.rule, &mut lines).is_none() {
            return;
        }
        self.doc.say(format!(
            "Each line below is a rewrite sequence for every number n. In it, {} is the term {} \
             after n substitutions of {}, and then one of {}.",
            code("t [x := u]ⁿ [x := v]"),
            code("t"),
            code("u"),
            code("v"),
        ));
        let rows = lines.iter().zip(1..).map(|(line, number)| {
            Row::new(format_args!("{number}."), written(&line.rule))
                .with_notes([line.reason.clone()])
        });
        self.doc.list("sequence", Vec::from_iter(rows));
        let again = match (proof.factor, proof.offset) {
            (0, offset) => offset.to_string(),
            (1, 0) => "n".into(),
            (1, offset) => format!("n + {offset}"),
            (factor, 0) => format!("{factor}·n"),
            (factor, offset) => format!("{factor}·n + {offset}"),
        };
        self.doc.say(format!(
            "At {}, the right side of the last line has an instance of its left side for {}. So \
             one such sequence follows another for ever. Hence the rules do not terminate.",
            place(&proof.position),
            code(again)
        ));
    }

    pub(super) fn words(&mut self, steps: &[WordStep], embedding: &Embedding) {
        self.doc.say(
            "Read the terms as strings. Each line below is a rule, or follows from those before it. \
             A line with an exponent holds for every n from 1 on.",
        );
        let rows = steps.iter().zip(1..);
        let rows = rows.map(|(step, number)| Row::new(format!("{number}."), code(result_of(step))));
        self.doc.list("sequence", Vec::from_iter(rows));
        let again = match embedding {
            Embedding::Word { .. } => "",
            Embedding::Pattern { .. } => ", for the same n or a larger one once n is large enough",
        };
        self.doc.say(format!(
            "In {}, the right side holds the left side{again}. So one such sequence follows \
             another for ever. Hence the rules do not terminate.",
            code(embedded(embedding))
        ));
    }

    /// Adds the `lines` that lead to `rule`, which is then the last. Returns its number.
    fn derivation(
        &self,
        problem: &Problem,
        rule: &PatternRule,
        lines: &mut Vec<Line>,
    ) -> Option<usize> {
        let mut numbers = Vec::new();
        for premise in rule.derivation.premises() {
            numbers.push(self.derivation(problem, premise, lines)?);
        }
        let premises = numbers.iter().map(|number| lines[number - 1].rule.clone()).collect();
        let derived = conclude(problem, &rule.derivation, premises).ok()?;
        let reason = match &*rule.derivation {
            // A step that only spells the line before in another way gets no line of its own.
            Derivation::Equivalence { .. }
            | Derivation::Instantiation { .. }
            | Derivation::Shift { .. } => {
                let before = lines.pop()?.reason;
                let is_instance = !matches!(*rule.derivation, Derivation::Equivalence { .. });
                let is_told = before.ends_with(INSTANTIATED) || !is_instance;
                before + if is_told { "" } else { INSTANTIATED }
            }
            Derivation::Original { rule, .. } => format!("by {}", self.label(&rule.closed())),
            Derivation::Pumping { .. } | Derivation::PumpingInContext { .. } => {
                format!("by line {}, repeated", numbers[0])
            }
            Derivation::Narrowing { position, .. } => {
                format!("by line {}, then line {} at {}", numbers[0], numbers[1], place(position))
            }
            Derivation::Rewriting { sequence, .. } => {
                let steps = sequence.steps.iter().map(|step| self.label(&step.rule));
                format!("by line {}, then steps by {}", numbers[0], listed(steps))
            }
        };
        lines.push(Line { rule: derived, reason });
        Some(lines.len())
    }
}

const INSTANTIATED: &str = ", instantiated";

/// The bindings of `subst` that matter in `pattern`.
fn bindings(pattern: &Pattern, subst: &Subst) -> Vec<[Term; 2]> {
    let relevant = pattern.relevant_variables();
    let mut domain = Vec::from_iter(subst.domain().filter(|var| relevant.contains(var)));
    domain.sort_unstable();
    domain.into_iter().map(|var| [Term::Var(var), subst.image(var)]).collect()
}

fn written(Derived { left, right, .. }: &Derived) -> String {
    let mut terms = vec![left.base.clone(), right.base.clone()];
    for side in [left, right] {
        terms.extend(bindings(side, &side.pumping).into_iter().flatten());
        terms.extend(bindings(side, &side.closing).into_iter().flatten());
    }
    let names = variable_names(&Vec::from_iter(&terms));
    [pattern(left, &names), code(" →⁺ "), pattern(right, &names)].concat()
}

fn pattern(pattern: &Pattern, names: &[Arc<str>]) -> String {
    let mut text = code(pattern.base.with_names(names));
    for (subst, close) in [(&pattern.pumping, "]ⁿ"), (&pattern.closing, "]")] {
        let bindings = bindings(pattern, subst);
        if !bindings.is_empty() {
            let entries = bindings
                .iter()
                .map(|[var, image]| related(var.with_names(names), ":=", image.with_names(names)));
            text += &[code(" ["), joined(entries, &code(", ")), code(close)].concat();
        }
    }
    text
}
