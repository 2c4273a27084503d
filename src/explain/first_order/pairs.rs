//! The steps of a termination proof that work on dependency pairs.

use super::system::joinable;
use super::{Narrator, among, place, written};
use crate::explain::document::{MOST_UNLISTED, Row};
use crate::explain::figure::Figure;
use crate::explain::label::Series;
use crate::explain::markup::{arguments, code, counted, decrease, joined, listed, related};
use crate::explain::steps;
use finis_verify::internal::certificate::first_order::model::{
    ArgumentFilter, Component, DpProof, Filter, Order, PairStep, SizeChangeEdge, SizeChangeGraph,
    SizeMeasure,
};
use finis_verify::internal::check::first_order::order::{self, Decrease};
use finis_verify::internal::terms::first_order::trs::{common, distinct, without};
use finis_verify::internal::terms::first_order::{Index, Outgoing, Problem, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

impl Narrator<'_> {
    /// Tells why `problem` has no infinite minimal chain.
    pub(super) fn finiteness(&mut self, mut problem: Problem, mut proof: &DpProof) {
        loop {
            let old = &problem;
            (problem, proof) = match proof {
                DpProof::Empty if old.pairs.is_empty() => return self.doc.say("No pair is left."),
                DpProof::Empty => return self.left_over(&old.pairs),
                DpProof::ToRules { next } => {
                    let rules = [&old.pairs[..], old.rules()].concat();
                    self.doc.say(format!(
                        "Take the pairs for rules, under any strategy. It suffices that no \
                         sequence of {} has infinitely many steps by a pair.",
                        self.names(&rules)
                    ));
                    return self.termination(&rules, next);
                }
                DpProof::Graph { components } => return self.graph(old, components),
                DpProof::SizeChange { measure, graphs } => {
                    return self.size_change(old, measure, graphs);
                }
                DpProof::ReductionPair { order, removed, next } => {
                    (self.reduction_pair(old, order, removed, None, None), &**next)
                }
                DpProof::ReductionPairUsable { order, removed, usable, next } => {
                    (self.reduction_pair(old, order, removed, None, Some(usable)), &**next)
                }
                DpProof::Monotone { order, removed, removed_rules, next } => {
                    (self.reduction_pair(old, order, removed, Some(removed_rules), None), &**next)
                }
                DpProof::MonotoneUsable { order, removed, removed_rules, usable, next } => {
                    let removed = [&removed[..], removed_rules];
                    (self.monotone_usable(old, order, removed, usable), &**next)
                }
                DpProof::Subterm { projection, removed, next } => {
                    (self.subterms(old, projection, removed), &**next)
                }
                DpProof::UsableRules { usable, next } => {
                    let usable = distinct(usable.iter().filter(|it| old.trs.contains(it)).cloned());
                    self.doc.say(format!(
                        "An innermost chain uses only the usable rules, so the others are dropped. \
                         Usable: {}.",
                        self.names(&usable)
                    ));
                    (old.with_rules(usable), &**next)
                }
                DpProof::InnermostLhssRemoval { kept, next } => {
                    self.doc.say(format!(
                        "The innermost strategy forgets the left sides that no longer matter, and \
                         keeps {}.",
                        counted(kept.len(), "left side")
                    ));
                    (Problem { q: Arc::new(kept.iter().collect()), ..old.clone() }, &**next)
                }
                DpProof::SwitchInnermost { confluence, next } => {
                    self.doc.say(format!(
                        "No rule overlaps a pair, and {}. So it suffices to consider innermost \
                         chains.",
                        joinable(confluence)
                    ));
                    (old.innermost(), &**next)
                }
                DpProof::Rewriting { step, result, next, .. } => {
                    (self.rewriting(old, step, result), &**next)
                }
                DpProof::Instantiation { pair, instances, next } => {
                    let how = "Instantiate it by the pairs that can come before it";
                    (self.replacement(old, pair, how, instances), &**next)
                }
                DpProof::ForwardInstantiation { pair, instances, next, .. } => {
                    let how = "Instantiate it by the pairs that can come after it";
                    (self.replacement(old, pair, how, instances), &**next)
                }
                DpProof::Narrowing { pair, position, narrowings, next } => {
                    let how = format!("Narrow its right side at or below {}", place(position));
                    (self.replacement(old, pair, &how, narrowings), &**next)
                }
                DpProof::Labelling { model, strategy, next, .. } => {
                    (self.labelling(old, model, strategy.as_deref()), &**next)
                }
                DpProof::Uncurry { top, information, new_pairs, new_rules, next } => {
                    let listed = [&new_pairs[..], new_rules];
                    (self.uncurrying_of_pairs(old, *top, information, listed), &**next)
                }
                DpProof::ConstantRemoval { constant, entries, next } => {
                    (self.constant_removal(old, constant, entries), &**next)
                }
                DpProof::Split { removed, removed_rules, first, next } => {
                    let gone = [among(&old.pairs, removed), among(old.rules(), removed_rules)];
                    self.split(&gone.concat());
                    self.finiteness(old.clone(), first);
                    let names = self.names(&gone.concat());
                    self.doc.say(format!("Now take the chains without {names}."));
                    (old.without(removed, removed_rules), &**next)
                }
                DpProof::BoundedIncrease { order, strict, bound, conditions, next, second } => {
                    self.bounded_increase(old, order, strict, bound, conditions);
                    if let Some(second) = second {
                        let first = self.going_without(old, "First", strict);
                        self.finiteness(first, next);
                        (self.going_without(old, "Now", bound), &**second)
                    } else {
                        (self.going_without(old, "Now", &common(strict, bound)), &**next)
                    }
                }
            };
        }
    }

    /// Starts, with an `opening` word, on the chains that lack the `removed` pairs.
    fn going_without(&mut self, old: &Problem, opening: &str, removed: &[Rule]) -> Problem {
        let rest = old.without(removed, &[]);
        self.doc.say(format!(
            "{opening} take the chains without {}. That leaves {}.",
            self.names(&among(&old.pairs, removed)),
            self.names(&rest.pairs)
        ));
        rest
    }

    pub(super) fn rewriting(&mut self, old: &Problem, step: &PairStep, new: &Rule) -> Problem {
        let how = format!("Rewrite its right side by {}", self.label(&step.rule));
        self.replacement(old, &step.pair, &how, std::slice::from_ref(new))
    }

    pub(super) fn replacement(
        &mut self,
        old: &Problem,
        pair: &Rule,
        how: &str,
        new: &[Rule],
    ) -> Problem {
        let outcome = if new.is_empty() { "nothing takes its place." } else { "it is replaced by" };
        self.doc.say(format!("Take {}. {how}: {outcome}", self.label(pair)));
        self.introduce(Series::Pair, new);
        old.replacing(pair, new)
    }

    fn graph(&mut self, problem: &Problem, components: &[Component]) {
        let known = FxHashSet::from_iter(&problem.pairs);
        let members =
            |it: &Component| distinct(it.pairs.iter().filter(|pair| known.contains(pair)).cloned());
        let parts: Vec<Vec<Rule>> = components.iter().map(members).collect();
        let labelled = parts.iter().zip(components).map(|(pairs, component)| {
            (pairs.iter().map(|pair| self.label(pair)).collect(), component.proof.is_some())
        });
        let labelled = Vec::from_iter(labelled);
        let named = steps::components(self.doc, &labelled);
        let operators = self.doc.operators.clone();
        self.doc.draw(|| {
            let pairs: Vec<&Rule> = parts.iter().flatten().collect();
            let labels = labelled.iter().flat_map(|(labels, _)| labels).cloned();
            let nodes =
                Vec::from_iter(labels.zip(pairs.iter().map(|pair| written(pair, &operators))));
            let lhss: Index = pairs.iter().map(|pair| pair.lhs()).collect();
            let out: Vec<_> = pairs.iter().map(|pair| Outgoing::new(problem, pair)).collect();
            let candidates = |from: usize| lhss.unifiable(out[from].cap());
            Figure::of_pairs(&nodes, &named, candidates, |from, to| out[from].is_edge(pairs[to]))
        });
        for ((pairs, component), (_, name)) in parts.into_iter().zip(components).zip(named) {
            if let Some((proof, name)) = component.proof.as_ref().zip(name) {
                self.doc.subheading(format!("Component {name}"));
                self.finiteness(problem.with_pairs(pairs), proof);
            }
        }
    }

    /// The rules that an order must orient, and the word for one of them.
    fn oriented(&mut self, old: &Problem, usable: Option<&[Rule]>) -> (Vec<Rule>, &'static str) {
        let Some(usable) = usable else { return (old.rules().to_vec(), "rule") };
        let usable = distinct(usable.iter().filter(|rule| old.trs.contains(rule)).cloned());
        if usable.is_empty() {
            self.doc.say("No rule is usable.");
        } else if usable.len() > MOST_UNLISTED {
            self.doc.say(format!("The usable rules are {}.", self.names(&usable)));
        }
        (usable, "usable rule")
    }

    fn reduction_pair(
        &mut self,
        old: &Problem,
        order: &Order,
        removed: &[Rule],
        removed_rules: Option<&[Rule]>,
        usable: Option<&[Rule]>,
    ) -> Problem {
        let compared = old.pairs.iter().chain(usable.unwrap_or(old.rules()));
        let quality = if removed_rules.is_some() { "strictly monotone " } else { "" };
        let shown = self.order(order, quality, compared);
        self.orient(&shown, "pair", &old.pairs, removed);
        let (rules, noun) = self.oriented(old, usable);
        self.orient(&shown, noun, &rules, removed_rules.unwrap_or_default());
        old.without(removed, removed_rules.unwrap_or_default())
    }

    /// Here a pair or rule may also go without decreasing strictly.
    fn monotone_usable(
        &mut self,
        old: &Problem,
        order: &Order,
        [removed, removed_rules]: [&[Rule]; 2],
        usable: &[Rule],
    ) -> Problem {
        let gone = [among(&old.pairs, removed), among(&among(old.rules(), usable), removed_rules)];
        let built = order::new(order, old.pairs.iter().chain(usable)).ok();
        let falls = |rule: &Rule| {
            built.as_ref().is_some_and(|it| it.compare(rule.lhs(), rule.rhs()) == Decrease::Strict)
        };
        let (strict, unreachable): (Vec<Rule>, Vec<Rule>) =
            gone.concat().into_iter().partition(falls);
        self.reduction_pair(old, order, &strict, Some(&strict), Some(usable));
        if !unreachable.is_empty() {
            self.doc.say(format!(
                "Also removed, for a symbol on the left that no right side of a pair or usable \
                 rule has: {}.",
                self.names(&unreachable)
            ));
        }
        let usable = distinct(usable.iter().filter(|rule| old.trs.contains(rule)).cloned());
        if usable.len() < old.rules().len() {
            self.doc.say("The rules that are not usable are removed.");
        }
        old.without(removed, &[]).with_rules(without(&usable, removed_rules))
    }

    fn subterms(&mut self, old: &Problem, filter: &ArgumentFilter, removed: &[Rule]) -> Problem {
        let entries = filter.entries.iter().filter_map(|entry| match entry.filter {
            Filter::Collapsing { position } => Some((&entry.symbol, position)),
            Filter::NonCollapsing { .. } => None,
        });
        let entries: Vec<(&Symbol, usize)> = entries.collect();
        let told = entries.iter().map(|(f, at)| format!("{} to {}", code(f), arguments(&[*at])));
        self.doc.say(match entries.is_empty() {
            true => "Use the subterm criterion on the whole sides.".into(),
            false => format!("Use the subterm criterion, projecting {}.", listed(told)),
        });
        let positions = FxHashMap::from_iter(entries);
        let project = |side: &Term| {
            let position = side.root().and_then(|root| positions.get(root));
            position.and_then(|at| side.args().get(at.checked_sub(1)?)).unwrap_or(side).clone()
        };
        let (strict, labels) = (FxHashSet::from_iter(removed), &self.labels);
        let row = |pair: &&Rule, _| {
            let [left, right] = pair.sides().map(project);
            let relation = if left == right { "=" } else { "⊳" };
            let [left, right] = [&left, &right].map(|side| side.with_names(pair.names()));
            (labels[*pair].clone(), Some(related(left, relation, right)))
        };
        steps::decreases(self.doc, "pair", &old.pairs, |pair| strict.contains(pair), row);
        old.without(removed, &[])
    }

    fn size_change(&mut self, old: &Problem, measure: &SizeMeasure, graphs: &[SizeChangeGraph]) {
        let by = match measure {
            SizeMeasure::Subterm => "the subterm relation",
            SizeMeasure::ReductionPair { order, usable } => {
                let compared = old.pairs.iter().chain(usable.as_deref().unwrap_or(old.rules()));
                let shown = self.order(order, "", compared);
                let (rules, noun) = self.oriented(old, usable.as_deref());
                self.orient(&shown, noun, &rules, &[]);
                "this order"
            }
        };
        self.doc.say(format!(
            "Use size-change termination. By {by}, the arguments of each pair's left side compare \
             with those of its right side as follows."
        ));
        let end = |position: usize| match position {
            0 => "whole".to_owned(),
            _ => position.to_string(),
        };
        let edge = |it: &SizeChangeEdge| {
            format!("{} {} {}", end(it.source), decrease(it.strict), end(it.target))
        };
        let known = FxHashSet::from_iter(&old.pairs);
        // A pair that is spelled in several ways has the same graph for each.
        let mut shown = FxHashMap::default();
        let graphs = graphs.iter().filter(|graph| {
            known.contains(&graph.pair)
                && shown.insert(&graph.pair, graph.edges.clone()).as_ref() != Some(&graph.edges)
        });
        let rows = graphs.map(|graph| {
            let edges = match &graph.edges[..] {
                [] => "no comparison".into(),
                edges => code(joined(edges.iter().map(edge), ", ")),
            };
            Row::new(self.label(&graph.pair), edges)
        });
        self.doc.list("pair", Vec::from_iter(rows));
        self.doc.say(
            "Along any infinite chain some argument would decrease infinitely often, so there is \
             none.",
        );
    }
}
