//! The stage, type, point and reduct criteria, with the comparison that each pair gets.

use super::Narrator;
use super::pairs::Named;
use super::staged::stage;
use super::terms::abridged;
use crate::explain::markup::{arguments, code, decrease, joined, listed, related};
use crate::explain::steps;
use finis_verify::internal::certificate::higher_order::model::{PairId, Projection};
use finis_verify::internal::certificate::higher_order::staged::StageProjection;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::staged::{Stage, Staging};
use finis_verify::internal::terms::higher_order::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// For the name of each symbol, what its projection chooses, from 1.
type Chosen<'p> = FxHashMap<&'p str, &'p [usize]>;

impl Narrator<'_> {
    pub(super) fn stage_criterion(
        &mut self,
        staging: &Staging,
        pairs: &[Named],
        projections: &[StageProjection],
        removed: &FxHashSet<&PairId>,
    ) {
        let variable = |number: usize| stage(Stage::Variable(number - 1, 0));
        let mut chosen = Chosen::default();
        let mut told = Vec::new();
        for StageProjection { name, variables } in projections {
            chosen.insert(name, variables);
            told.push(projecting(name, code(multiset(variables, variable))));
        }
        self.doc.say(format!(
            "Use the stage criterion, projecting {}. A call has the stages that its typing gives \
             it, and the bounds of its rule compare them.",
            listed(told)
        ));
        self.compare(pairs, &chosen, removed, |pair, [left, right], relation| {
            let Some(stages) = &staging.typed[&pair.id.rule].stages[pair.occurrence] else {
                return "The call is reused from the left side, so no chain holds it.".into();
            };
            let small = multiset(right, |number| stage(stages[number - 1]));
            related(multiset(left, variable), relation, small)
        });
    }

    pub(super) fn type_criterion(
        &mut self,
        pairs: &[Named],
        projections: &[Projection],
        removed: &FxHashSet<&PairId>,
    ) {
        self.doc.say(format!(
            "Use the type criterion, projecting {}. The argument after the last is the result. No \
             step changes these types, and a type is above its proper parts.",
            positions_told(projections, "the type of", "the types of"),
        ));
        let types = |call: &Term, positions: &[usize]| {
            multiset(positions, |position| {
                call.args().get(position - 1).unwrap_or(call).ty().to_string()
            })
        };
        self.compare(pairs, &positions(projections), removed, |pair, [left, right], relation| {
            related(types(&pair.lhs, left), relation, types(&pair.rhs, right))
        });
    }

    pub(super) fn point_criterion(
        &mut self,
        pairs: &[Named],
        projections: &[Projection],
        removed: &FxHashSet<&PairId>,
    ) {
        self.doc.say(format!(
            "Use the point criterion, projecting {}. Read all bound variables of one type as the \
             same variable. An argument is then above those of the formers within it.",
            positions_told(projections, "its", "the multiset of"),
        ));
        self.compare_arguments(pairs, projections, removed);
    }

    pub(super) fn reduct_criterion(
        &mut self,
        pairs: &[Named],
        projections: &[Projection],
        removed: &FxHashSet<&PairId>,
    ) {
        self.doc.say(format!(
            "Use the reduct criterion, projecting {}. The arguments in a chain terminate, so each \
             is above what a rule rewrites it to.",
            positions_told(projections, "its", "the multiset of"),
        ));
        self.compare_arguments(pairs, projections, removed);
    }

    fn compare_arguments(
        &mut self,
        pairs: &[Named],
        projections: &[Projection],
        removed: &FxHashSet<&PairId>,
    ) {
        let args = |call: &Term, positions: &[usize]| {
            multiset(positions, |position| abridged(&call.args()[position - 1]).to_string())
        };
        self.compare(pairs, &positions(projections), removed, |pair, [left, right], relation| {
            related(args(&pair.lhs, left), relation, args(&pair.rhs, right))
        });
    }

    /// Lists the `comparison` of each pair, given the choices for its two sides and their relation.
    fn compare(
        &mut self,
        pairs: &[Named],
        chosen: &Chosen,
        removed: &FxHashSet<&PairId>,
        comparison: impl Fn(&Pair, [&[usize]; 2], &str) -> String,
    ) {
        let row = |&&(pair, label): &&Named, strict: bool| {
            let choices = pair.roots().map(|symbol| chosen[&*symbol.name]);
            (label.clone(), Some(comparison(pair, choices, decrease(strict))))
        };
        steps::decreases(self.doc, "pair", pairs, |(pair, _)| removed.contains(&pair.id), row);
    }
}

fn positions(projections: &[Projection]) -> Chosen<'_> {
    projections.iter().map(|entry| (&*entry.name, &entry.positions[..])).collect()
}

/// What each symbol is projected to. `one` or `several` stands before the positions.
fn positions_told(projections: &[Projection], one: &str, several: &str) -> String {
    listed(projections.iter().map(|Projection { name, positions }| {
        let target = match positions.len() {
            0 => "nothing".into(),
            1 => format!("{one} {}", arguments(positions)),
            _ => format!("{several} {}", arguments(positions)),
        };
        projecting(name, target)
    }))
}

fn projecting(name: &str, target: String) -> String {
    format!("{} to {target}", code(format_args!("{name}♯")))
}

/// The multiset of what the `numbers` choose. One of a single element is written as that element.
fn multiset(numbers: &[usize], element: impl Fn(usize) -> String) -> String {
    match numbers {
        [only] => element(*only),
        _ => format!("{{{}}}", joined(numbers.iter().copied().map(element), ", ")),
    }
}
