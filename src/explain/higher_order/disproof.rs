//! A higher-order loop, step by step.

use super::Narrator;
use crate::explain::markup::related;
use crate::explain::steps::{self, MARK};
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof};
use finis_verify::internal::check::higher_order::loops;
use finis_verify::internal::failure::Checked;
use finis_verify::internal::read::higher_order::infer::Sorts;
use finis_verify::internal::terms::higher_order::rewrite::{match_prefix, replaced_at, subterm_at};
use finis_verify::internal::terms::higher_order::show::as_infix;
use finis_verify::internal::terms::higher_order::{Head, Hint, System, Term};
use rustc_hash::FxHashSet;

impl Narrator<'_> {
    /// Tells why the rules of `system` do not terminate.
    pub fn nontermination(
        &mut self,
        system: &System,
        sorts: &mut Sorts,
        proof: &Disproof,
    ) -> Checked {
        let (steps, position): (Vec<(Contraction, &[usize])>, _) = match proof {
            Disproof::Loop { steps, position, .. } => {
                (steps.iter().map(|step| (step.by.clone(), &step.position[..])).collect(), position)
            }
            Disproof::PolymorphicLoop { steps, position, .. } => {
                let by = |number| Contraction::Rule { number };
                (steps.iter().map(|step| (by(step.rule), &step.position[..])).collect(), position)
            }
        };
        self.doc.heading("Proof");
        let terms = loops::check(system, sorts, proof)?;
        let (start, last) = (&terms[0], &terms[steps.len()]);
        let mut by = vec![String::new()];
        let mut shown = Vec::new();
        for ((contraction, place), term) in steps.iter().zip(&terms) {
            let (name, lhs) = match *contraction {
                Contraction::Beta => ("β".into(), None),
                Contraction::Rule { number } => {
                    (self.labels[&number].to_string(), system.rule(number).map(|rule| &rule.lhs))
                }
            };
            by.push(name);
            shown.push(marked(term, place, lhs));
        }
        shown.push(marked(last, position, Some(start)));
        steps::rewrite_sequence(self.doc, by.into_iter().zip(shown));
        if matches!(proof, Disproof::PolymorphicLoop { .. }) {
            self.doc.say(
                "The first term comes back at other types. That does no harm, since each step \
                 holds whichever sorts stand for the term's type variables.",
            );
        }
        steps::closing(self.doc, &bindings(start, last, position).unwrap_or_default());
        Ok(())
    }
}

/// `term` with a mark on the instance of `pattern` at `position`, or else on the β-redex there.
/// Further arguments stay outside the mark.
fn marked(term: &Term, position: &[usize], pattern: Option<&Term>) -> String {
    let wrapped = subterm_at(term, position).and_then(|inner| {
        let own = match pattern {
            Some(pattern) => inner.args().len() - match_prefix(pattern, inner)?.1.len(),
            None => 1,
        };
        let redex = inner.prefix(own);
        let (ty, end) = (redex.ty().clone(), Term::meta(0, MARK, redex.ty().clone()));
        let head = Head::Meta(0, Hint(MARK.into()), vec![redex, end]);
        Some(replaced_at(term, position, &Term::new(head, ty, inner.args()[own..].to_vec())))
    });
    // The mark hides the redex's operator from the one above it.
    let is_infix = |position: &[usize]| subterm_at(term, position).and_then(as_infix).is_some();
    let is_operand = position.split_last().is_some_and(|(_, parent)| is_infix(parent));
    let brackets = if is_operand && is_infix(position) { ["(", ")"] } else { ["", ""] };
    steps::marked_between(wrapped.as_ref().unwrap_or(term), brackets)
}

/// What the free variables of `start` stand for in `last`, where that is not themselves.
fn bindings(start: &Term, last: &Term, position: &[usize]) -> Option<Vec<String>> {
    let (substitution, _) = match_prefix(start, subterm_at(last, position)?)?;
    let mut seen = FxHashSet::default();
    let variables = start.subterms().filter_map(|(term, _)| match term.head() {
        Head::Meta(index, name, inner) if seen.insert(index) => {
            let parameter = |(at, arg): (usize, &Term)| {
                Term::meta(last.meta_bound() + at, format!("α{}", at + 1), arg.ty().clone())
            };
            let parameters = Vec::from_iter(inner.iter().enumerate().map(parameter));
            let value = substitution.metas.get(index)?.opened(&parameters, 0);
            let head = Head::Meta(*index, name.clone(), parameters);
            Some((Term::new(head, term.head_type().clone(), Vec::new()), value))
        }
        _ => None,
    });
    // A variable may differ from its value in its type alone, which is not shown.
    let changed = variables.filter(|(old, new)| old.to_string() != new.to_string());
    Some(changed.map(|(variable, value)| related(variable, ":=", value)).collect())
}
