//! The steps that give the symbols new names or arguments, and match bounds, in words.

use super::Narrator;
use super::system::uncurrying;
use crate::explain::document::Row;
use crate::explain::label::Series;
use crate::explain::markup::{applied, code, counted, joined, related, with_parameters};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::algebras::{Arithmetic, Model};
use finis_verify::internal::certificate::first_order::automata::{
    Enrichment, Source, State, Transition, TreeAutomaton,
};
use finis_verify::internal::certificate::first_order::model::{PairImage, Uncurrying};
use finis_verify::internal::check::first_order::labelling::Labeller;
use finis_verify::internal::check::first_order::{Goal, uncurry_pairs};
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::first_order::trs::distinct;
use finis_verify::internal::terms::first_order::{Problem, Rule, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Narrator<'_> {
    /// Tells how `model` labels the rules and pairs. The new problem has this `strategy`.
    pub(super) fn labelling(
        &mut self,
        old: &Problem,
        model: &Model,
        strategy: Option<&[Term]>,
    ) -> Problem {
        let Ok(labeller) = Labeller::new(Step(model.tag()), model, old) else { return old.clone() };
        match model {
            Model::Finite { size, entries } => {
                self.doc.say(format!(
                    "Use semantic labelling. Compute modulo {size}, with 0 for any symbol that is \
                     not listed."
                ));
                let rows = entries.iter().map(|entry| {
                    let head = with_parameters(format!("[{}]", entry.symbol), entry.symbol.arity());
                    Row::unlabelled(related(head, "=", formula(&entry.value)))
                });
                self.doc.list("symbol", rows);
            }
            Model::Roots { .. } => {
                self.doc.say("Use root labelling: the value of a term is its root symbol.");
            }
        }
        self.doc.say(
            "Both sides of each rule have the same value. So label each symbol with the values of \
             its arguments, for all values of the variables:",
        );
        let q = Arc::new(strategy.unwrap_or_default().iter().collect());
        let rules = Problem::new(labeller.rules(old.rules()));
        self.introduced(Problem { pairs: labeller.rules(&old.pairs), q, ..rules })
    }

    pub(super) fn uncurrying_of_pairs(
        &mut self,
        old: &Problem,
        top: Option<usize>,
        given: &Uncurrying,
        listed: [&[Rule]; 2],
    ) -> Problem {
        let new = uncurry_pairs::check(Step(""), old, &mut Goal::All, top, given, listed);
        let extent = match top {
            Some(_) => {
                "This is done only at the roots of the pairs. A step right below such a root \
                 becomes a pair, which may occur infinitely often."
            }
            None => "Rules that can take more arguments are η-expanded first.",
        };
        self.doc.say(format!("{} {extent} That gives:", uncurrying(given)));
        self.introduced(new.unwrap_or_else(|_| old.clone()))
    }

    pub(super) fn constant_removal(
        &mut self,
        old: &Problem,
        constant: &Term,
        entries: &[PairImage],
    ) -> Problem {
        self.doc.say(format!(
            "The term {} has at most one normal form. Give each pair a last argument that stands \
             for it:",
            code(constant)
        ));
        let images = FxHashMap::from_iter(entries.iter().map(|entry| (&entry.old, &entry.new)));
        let pairs =
            distinct(old.pairs.iter().filter_map(|pair| images.get(pair).copied()).cloned());
        self.introduce(Series::Pair, &pairs);
        old.with_pairs(pairs)
    }

    fn introduced(&mut self, problem: Problem) -> Problem {
        self.introduce(Series::Pair, &problem.pairs);
        self.introduce(Series::Derived, problem.rules());
        problem
    }

    pub(super) fn bounds(
        &mut self,
        enrichment: &Enrichment,
        bound: usize,
        starts: &[State],
        automaton: &TreeAutomaton,
    ) {
        let part = match enrichment {
            Enrichment::Match => "",
            Enrichment::Roof => " that lie above all variables of its right side",
        };
        self.doc.subheading("Match bounds");
        self.doc.say(format!(
            "Give each symbol a height, at first 0. The symbols that a step makes get one more \
             than the least height among the symbols of the rule's left side{part}. In this tree \
             automaton of {}, each term of height 0 reaches one of the states {}, and a term that \
             reaches a state still does after a step.",
            counted(automaton.transitions.len(), "transition"),
            code(joined(starts, ", ")),
        ));
        self.doc.list("transition", automaton.transitions.iter().map(transition));
        self.doc.say(format!("So no height is above {bound}, and no sequence is infinite."));
    }
}

fn transition(Transition { source, target }: &Transition) -> Row {
    Row::unlabelled(match source {
        Source::Symbol { name, height, args } => {
            related(applied(format_args!("{name}:{height}"), args), "→", target)
        }
        Source::State(state) => related(state, "→", target),
    })
}

fn formula(expression: &Arithmetic) -> String {
    let text = match expression {
        Arithmetic::Natural { value } => value.to_string(),
        Arithmetic::Variable { index } => format!("x{index}"),
        Arithmetic::Sum { terms } if terms.is_empty() => "0".into(),
        Arithmetic::Sum { terms } => joined(terms.iter().map(operand), " + "),
        Arithmetic::Product { factors } if factors.is_empty() => "1".into(),
        Arithmetic::Product { factors } => joined(factors.iter().map(operand), "·"),
        Arithmetic::Min { terms } => applied("min", terms.iter().map(formula)),
        Arithmetic::Max { terms } => applied("max", terms.iter().map(formula)),
        Arithmetic::IfEqual { left, right, then, otherwise } => {
            let [left, right, then] = [left, right, then].map(|part| operand(part));
            format!("if {left} = {right} then {then} else {}", formula(otherwise))
        }
    };
    spend(text.len());
    text
}

/// `expression` as a part of another.
fn operand(expression: &Arithmetic) -> String {
    match expression {
        Arithmetic::Sum { .. } | Arithmetic::IfEqual { .. } => format!("({})", formula(expression)),
        _ => formula(expression),
    }
}
