//! Dependency pairs, and the steps that take them apart.

use super::Narrator;
use super::terms::{abridged, by, multiset};
use crate::explain::document::{MOST_UNLISTED, Row};
use crate::explain::figure::Figure;
use crate::explain::label::{Label, Series};
use crate::explain::markup::{agreeing, arguments, code, counted, decrease, listed, related};
use crate::explain::steps;
use finis_verify::internal::certificate::higher_order::model::{
    Component, Descent, Filter, Order, PairId, PairProof, Projection, TypeOrder,
};
use finis_verify::internal::check::higher_order::context::{Context, Part};
use finis_verify::internal::check::higher_order::descent::project;
use finis_verify::internal::check::higher_order::dynamic;
use finis_verify::internal::check::higher_order::order::Orientation;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::processors::{pairs_of, projections};
use finis_verify::internal::check::higher_order::purpose::Use;
use finis_verify::internal::failure::{Checked, Step};
use finis_verify::internal::terms::higher_order::{Head, Symbol, System, Term};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// A pair and its name.
pub(super) type Named<'p> = (&'p Pair, &'p Label);

const STEP: Step = Step("staticDependencyPairs");

fn written(pair: &Pair) -> String {
    let [lhs, rhs] = [&pair.lhs, &pair.rhs].map(|side| {
        let side = abridged(side);
        let Some(f) = side.symbol() else { return side };
        let head = Head::Symbol(Symbol::new(format!("{f}♯").into(), f.ty.clone(), f.arity));
        Term::new(head, side.head_type().clone(), side.args().to_vec())
    });
    related(lhs, "=>", rhs)
}

impl Narrator<'_> {
    pub(super) fn static_pairs(&mut self, context: &Context, part: &Part, proof: &PairProof) {
        self.pairs(context, &pairs_of(part), proof);
    }

    pub(super) fn dynamic_pairs(&mut self, system: &System, proof: &PairProof) -> Checked {
        self.doc.heading("Proof by dynamic dependency pairs");
        self.doc.say(
            "The rules are left-linear, and no left side looks below a binder. An infinite \
             sequence would give an infinite chain of pairs. A pair whose right side starts with no \
             symbol may be followed by any pair, and ⊥ stands for a bound variable.",
        );
        let order = TypeOrder::default();
        let context = Context::new(system, &order)?;
        self.pairs(&context, &dynamic::pairs(&context), proof);
        Ok(())
    }

    fn pairs(&mut self, context: &Context, pairs: &[Pair], proof: &PairProof) {
        let labels = Vec::from_iter(pairs.iter().map(|_| self.doc.next_label(Series::Pair)));
        let has_new = pairs.iter().any(|pair| pair.rhs.meta_bound() > pair.lhs.meta_bound());
        self.doc.say(format!(
            "There {} {}.{}",
            agreeing(pairs.len(), "is", "are"),
            counted(pairs.len(), "pair"),
            if has_new {
                " A variable that only the call has stands for any computable term."
            } else {
                ""
            }
        ));
        let rows = pairs.iter().zip(&labels).map(|(pair, label)| {
            Row::new(label, format!("{}, from {}", written(pair), self.labels[&pair.id.rule]))
        });
        self.doc.list("pair", Vec::from_iter(rows));
        self.chains(context, pairs.iter().zip(&labels).collect(), proof);
    }

    /// Tells why `pairs` have no infinite chain.
    fn chains(&mut self, context: &Context, mut pairs: Vec<Named>, mut proof: &PairProof) {
        loop {
            let (removed, next) = match proof {
                PairProof::Empty => return self.doc.say("No pair is left."),
                PairProof::Graph { components } => return self.graph(context, &pairs, components),
                PairProof::FirstOrder { filter, proof } => {
                    self.erasure(filter);
                    return self.first_order(proof);
                }
                PairProof::Counter {
                    successor,
                    counters,
                    tests,
                    rising,
                    guards,
                    without_rising,
                    without_guarded,
                } => {
                    let rising = rising.iter().copied().collect();
                    self.counters(&pairs, successor, counters, &rising);
                    self.guards(&pairs, tests, guards);
                    let first = self.case_without("rising", &pairs, &rising);
                    self.chains(context, first, without_rising);
                    let guarded = guards.iter().map(|guard| guard.pair).collect();
                    pairs = self.case_without("guarded", &pairs, &guarded);
                    proof = without_guarded;
                    continue;
                }
                PairProof::Subterm { removed, next, .. }
                | PairProof::Stages { removed, next, .. }
                | PairProof::Types { removed, next, .. }
                | PairProof::Points { removed, next, .. }
                | PairProof::Reducts { removed, next, .. }
                | PairProof::Model { removed, next, .. }
                | PairProof::ReductionPair { removed, next, .. } => (removed, next),
            };
            let removed = FxHashSet::from_iter(removed);
            self.removal(context, &pairs, proof, &removed);
            pairs.retain(|(pair, _)| !removed.contains(&pair.id));
            proof = next;
        }
    }

    /// Tells why the first step of `proof` may remove these pairs.
    fn removal(
        &mut self,
        context: &Context,
        pairs: &[Named],
        proof: &PairProof,
        removed: &FxHashSet<&PairId>,
    ) {
        match proof {
            PairProof::Subterm { descent, projections, .. } => {
                self.subterms(context, pairs, descent, projections, removed);
            }
            PairProof::Stages { projections, .. } => {
                let staging = context.staging.as_ref().expect("the proof was checked");
                self.stage_criterion(staging, pairs, projections, removed);
            }
            PairProof::Types { projections, .. } => {
                self.type_criterion(pairs, projections, removed)
            }
            PairProof::Points { projections, .. } => {
                self.point_criterion(pairs, projections, removed);
            }
            PairProof::Reducts { projections, .. } => {
                self.reduct_criterion(pairs, projections, removed);
            }
            PairProof::Model { model, .. } => {
                self.model_criterion(&context.system.signature, pairs, model, removed);
            }
            PairProof::ReductionPair { order, .. } => {
                self.reduction_pair(context, pairs, order, removed);
            }
            PairProof::Empty
            | PairProof::Graph { .. }
            | PairProof::Counter { .. }
            | PairProof::FirstOrder { .. } => {}
        }
    }

    fn graph(&mut self, context: &Context, pairs: &[Named], components: &[Component]) {
        let by_id: FxHashMap<PairId, Named> = pairs.iter().map(|&it| (it.0.id, it)).collect();
        let members = |it: &Component| {
            IndexSet::<&PairId>::from_iter(&it.pairs).into_iter().map(|id| by_id[id]).collect()
        };
        let parts: Vec<Vec<Named>> = components.iter().map(members).collect();
        let labelled = parts.iter().zip(components).map(|(pairs, component)| {
            (pairs.iter().map(|it| it.1.clone()).collect(), component.proof.is_some())
        });
        let named = steps::components(self.doc, &Vec::from_iter(labelled));
        self.doc.draw(|| {
            let pairs: Vec<Named> = parts.concat();
            let nodes = Vec::from_iter(pairs.iter().map(|it| (it.1.clone(), written(it.0))));
            let mut by_root = FxHashMap::<Option<&Symbol>, Vec<usize>>::default();
            for (index, (pair, _)) in pairs.iter().enumerate() {
                for key in [pair.lhs.symbol(), None] {
                    by_root.entry(key).or_default().push(index);
                }
            }
            let candidates = |from: usize| {
                by_root.get(&pairs[from].0.rhs.symbol()).into_iter().flatten().copied()
            };
            let is_edge =
                |from: usize, to: usize| context.rules.may_follow(pairs[from].0, pairs[to].0);
            Figure::of_pairs(&nodes, &named, candidates, is_edge)
        });
        for ((pairs, component), (_, name)) in parts.into_iter().zip(components).zip(named) {
            if let Some((proof, name)) = component.proof.as_ref().zip(name) {
                self.doc.subheading(format!("Component {name}"));
                self.chains(context, pairs, proof);
            }
        }
    }

    fn subterms(
        &mut self,
        context: &Context,
        pairs: &[Named],
        descent: &Descent,
        list: &[Projection],
        removed: &FxHashSet<&PairId>,
    ) {
        let told = list.iter().map(|it| {
            let form = if it.positions.len() > 1 { "the multiset of " } else { "" };
            format!("{} to {form}{}", code(format_args!("{}♯", it.name)), arguments(&it.positions))
        });
        self.doc.say(format!(
            "Use the subterm criterion, comparing {} and projecting {}.",
            by(descent),
            listed(told)
        ));
        let Ok(indices) = projections(STEP, context, list) else { return };
        let row = |&&(pair, label): &&Named, strict: bool| {
            let [left, right] = pair.roots().map(|symbol| &indices[symbol]);
            let (large, small) = (project(&pair.lhs, left), project(&pair.rhs, right));
            (label.clone(), Some(related(multiset(&large), decrease(strict), multiset(&small))))
        };
        steps::decreases(self.doc, "pair", pairs, |it| removed.contains(&it.0.id), row);
    }

    fn reduction_pair(
        &mut self,
        context: &Context,
        pairs: &[Named],
        order: &Order,
        removed: &FxHashSet<&PairId>,
    ) {
        let signature = &context.system.signature;
        let purpose = Use::for_pairs(&Vec::from_iter(pairs.iter().map(|it| it.0)));
        let shown = self.order(order, signature, purpose);
        let row = |&&(pair, label): &&Named, strict: bool| {
            (label.clone(), shown.inequality([&pair.lhs, &pair.rhs], true, strict))
        };
        steps::decreases(self.doc, "pair", pairs, |it| removed.contains(&it.0.id), row);
        let Ok(order) = Orientation::new(STEP, order, signature, purpose) else { return };
        let pairs = Vec::from_iter(pairs.iter().map(|it| it.0));
        let needed = context.rules.needed(&pairs, |f, marked, at| order.regards(f, marked, at));
        let (rules, all) = (needed.rules, context.system.rules.len());
        let kind = if needed.only_usable { "usable and formative" } else { "formative" };
        match rules.len() {
            0 => self.doc.say(format!("No rule is {kind}, so a chain needs none.")),
            count if count == all => {}
            1..=MOST_UNLISTED => self.doc.say(format!(
                "A chain needs only the rules that are {kind}: {}.",
                self.names(rules.iter().copied())
            )),
            _ => self.doc.say(format!("A chain needs only the rules that are {kind}.")),
        }
        self.orient(&shown, "rule", rules, |_| false);
    }

    fn erasure(&mut self, filter: &[Filter]) {
        if !filter.is_empty() {
            self.doc.say("First filter the arguments.");
            let rows = filter.iter().map(|it| Row::new(code(&it.name), steps::keeps(&it.kept)));
            self.doc.list("symbol", rows);
        }
        self.doc.say(
            "Erase the binders of the pairs and their usable rules, put one constant for all \
             variables, and add two projections. An infinite chain would give an infinite sequence \
             of this first-order system:",
        );
    }
}
