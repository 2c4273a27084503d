//! The search in the framework of dependency pairs.

use super::modular::SubProof;
use super::status::{self, Aim, Limits};
use super::{LAST_ROUND, Tools, counters, criteria, filter, models, orders, some_of};
use crate::search::methods::Method;
use finis_verify::internal::certificate::higher_order::model::{
    Component, Descent, Filter, PairId, PairProof,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::processors::first_order_obligation;
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::first_order::Index;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// How deep counter criteria may nest. Each may double the work on what it leaves.
const MOST_COUNTERS: usize = 6;

/// A proof about some pairs, as far as it is found.
pub enum Pairs {
    Proved(PairProof),
    /// A component of the graph that the subterm criterion does not shrink.
    Open(Box<Leaf>),
    Graph(Vec<(Vec<PairId>, Option<Pairs>)>),
    /// A step that removes pairs, with a placeholder for the next.
    Removal(PairProof, Box<Pairs>),
    /// The counter criterion, with placeholders for its two cases.
    Cases(PairProof, Box<[Pairs; 2]>),
}

pub struct Leaf {
    pairs: Vec<Pair>,
    /// The next round to run on it.
    round: usize,
    first_order: Option<(Vec<Filter>, SubProof)>,
}

fn ids<'p>(pairs: impl IntoIterator<Item = &'p Pair>) -> Vec<PairId> {
    pairs.into_iter().map(|pair| pair.id).collect()
}

/// What the search on some pairs works with.
#[derive(Clone, Copy)]
pub struct Setting<'c, 'a> {
    context: &'c Context<'a>,
    /// The comparisons that the kind of pairs allows.
    descents: &'c [Descent],
    tools: Tools<'c>,
    /// How many counter criteria lead to these pairs.
    counters: usize,
}

impl<'c, 'a> Setting<'c, 'a> {
    pub fn new(context: &'c Context<'a>, descents: &'c [Descent], tools: Tools<'c>) -> Self {
        Self { context, descents, tools, counters: 0 }
    }

    fn within_case(self) -> Self {
        Self { counters: self.counters + 1, ..self }
    }
}

impl Pairs {
    /// Takes `pairs` apart by the graph and the subterm criterion.
    pub fn new(pairs: Vec<Pair>, setting: Setting) -> Self {
        if pairs.is_empty() {
            return Self::Proved(PairProof::Empty);
        }
        let mut components = components(&pairs, setting);
        if let [(_, true)] = components[..] {
            return Self::by_subterms(components.remove(0).0, setting);
        }
        let component = |(members, is_cyclic): (Vec<Pair>, bool)| {
            (ids(&members), is_cyclic.then(|| Self::by_subterms(members, setting)))
        };
        Self::Graph(components.into_iter().map(component).collect())
    }

    fn by_subterms(pairs: Vec<Pair>, setting: Setting) -> Self {
        if pairs.iter().any(Pair::is_collapsing) {
            return Self::Open(Box::new(Leaf { pairs, round: 0, first_order: None }));
        }
        let (Setting { context, descents, tools, .. }, all) = (setting, Vec::from_iter(&pairs));
        if let Some((step, removed)) = criteria::find(context, &all) {
            return Self::Removal(step, Self::without(&pairs, &removed, setting));
        }
        let limits: Limits =
            pairs.iter().flat_map(Pair::roots).map(|symbol| (symbol, symbol.ty.arity())).collect();
        let attempt =
            |aim| status::decrease(&context.access, &all, &limits, descents, aim, tools.budget);
        let Some(found) = attempt(Aim::Single).or_else(|| attempt(Aim::Multiset)) else {
            if let Some((step, removed)) = criteria::by_reducts(context, &all) {
                return Self::Removal(step, Self::without(&pairs, &removed, setting));
            }
            if tools.methods.contains(Method::Counter)
                && setting.counters < MOST_COUNTERS
                && let Some((step, removed)) = counters::find(context, &all)
            {
                let case =
                    |removed: Vec<_>| *Self::without(&pairs, &removed, setting.within_case());
                return Self::Cases(step, Box::new(removed.map(case)));
            }
            return Self::Open(Box::new(Leaf { pairs, round: 0, first_order: None }));
        };
        let removed = ids(pairs
            .iter()
            .zip(&found.is_smaller)
            .filter(|(_, smaller)| **smaller)
            .map(|(pair, _)| pair));
        let (projections, next) = (found.projections(&limits), Box::new(PairProof::Empty));
        let rest = Self::without(&pairs, &removed, setting);
        Self::Removal(
            PairProof::Subterm { descent: found.descent, projections, removed, next },
            rest,
        )
    }

    /// `removed` is sorted.
    fn without(pairs: &[Pair], removed: &[PairId], setting: Setting) -> Box<Self> {
        let rest = pairs.iter().filter(|pair| removed.binary_search(&pair.id).is_err());
        Box::new(Self::new(rest.cloned().collect(), setting))
    }

    /// Runs all rounds up to `round` on each open component. Returns the proof once it is whole.
    pub fn advance(&mut self, round: usize, setting: Setting) -> Option<PairProof> {
        self.work(round, setting)
            .then(|| std::mem::replace(self, Self::Proved(PairProof::Empty)).finish())
    }

    fn work(&mut self, round: usize, setting: Setting) -> bool {
        match self {
            Self::Proved(_) => true,
            Self::Removal(_, next) => next.work(round, setting),
            Self::Cases(_, cases) => {
                cases.each_mut().map(|case| case.work(round, setting.within_case())) == [true; 2]
            }
            Self::Graph(components) => {
                let proofs = components.iter_mut().filter_map(|(_, proof)| proof.as_mut());
                proofs
                    .map(|proof| proof.work(round, setting))
                    .filter(|is_proved| !is_proved)
                    .count()
                    == 0
            }
            Self::Open(leaf) => {
                while leaf.round <= round && !setting.tools.budget.is_spent() {
                    if let Some(progress) = leaf.next_round(setting) {
                        *self = progress;
                        return self.work(round, setting);
                    }
                }
                false
            }
        }
    }

    fn finish(self) -> PairProof {
        match self {
            Self::Proved(proof) => proof,
            Self::Open(_) => unreachable!("no component is open"),
            Self::Graph(components) => {
                let component = |(pairs, proof): (_, Option<Self>)| Component {
                    pairs,
                    proof: proof.map(Self::finish),
                };
                PairProof::Graph { components: components.into_iter().map(component).collect() }
            }
            Self::Removal(mut step, rest) => {
                if let PairProof::Subterm { next, .. }
                | PairProof::Stages { next, .. }
                | PairProof::Types { next, .. }
                | PairProof::Points { next, .. }
                | PairProof::Reducts { next, .. }
                | PairProof::Model { next, .. }
                | PairProof::ReductionPair { next, .. } = &mut step
                {
                    **next = rest.finish();
                }
                step
            }
            Self::Cases(mut step, cases) => {
                if let PairProof::Counter { without_rising, without_guarded, .. } = &mut step {
                    [**without_rising, **without_guarded] = (*cases).map(Self::finish);
                }
                step
            }
        }
    }

    fn leaves(&self) -> Vec<&Leaf> {
        let (mut pending, mut leaves) = (vec![self], Vec::new());
        while let Some(proof) = pending.pop() {
            match proof {
                Self::Proved(_) => {}
                Self::Open(leaf) => leaves.push(&**leaf),
                Self::Graph(components) => {
                    pending.extend(components.iter().filter_map(|(_, proof)| proof.as_ref()))
                }
                Self::Removal(_, next) => pending.push(next),
                Self::Cases(_, cases) => pending.extend(cases.iter()),
            }
        }
        leaves
    }

    pub fn open_parts(&self) -> Vec<&[Pair]> {
        self.leaves().into_iter().map(|leaf| &leaf.pairs[..]).collect()
    }

    pub fn is_exhausted(&self) -> bool {
        let is_exhausted = |leaf: &Leaf| {
            leaf.round > LAST_ROUND
                && leaf.first_order.as_ref().is_none_or(|(_, it)| it.is_exhausted())
        };
        self.leaves().into_iter().all(is_exhausted)
    }

    pub fn obstacle(&self) -> Option<String> {
        let smallest = self.open_parts().into_iter().min_by_key(|pairs| pairs.len())?;
        Some(format!("no order was found for the cycle of {}", some_of(smallest)))
    }
}

impl Leaf {
    fn next_round(&mut self, setting: Setting) -> Option<Pairs> {
        let Setting { context, tools, .. } = setting;
        let (pairs, round) = (Vec::from_iter(&self.pairs), self.round);
        self.round += 1;
        if round == 0 {
            self.first_order = filter::first_order(context, &pairs).and_then(|filter| {
                let rules =
                    first_order_obligation(Step("firstOrder"), context, &pairs, &filter).ok()?;
                Some((filter, SubProof::new(rules, tools)))
            });
        }
        if let Some((filter, question)) = &mut self.first_order
            && let Some(proof) = question.advance(tools)
        {
            return Some(Pairs::Proved(PairProof::FirstOrder {
                filter: filter.clone(),
                proof: Box::new(proof),
            }));
        }
        let next = Box::new(PairProof::Empty);
        if let Some((order, removed)) = orders::remove_pairs(context, &pairs, round, tools) {
            let rest = Pairs::without(&self.pairs, &removed, setting);
            return Some(Pairs::Removal(PairProof::ReductionPair { order, removed, next }, rest));
        }
        let (model, removed) = models::find(context, &pairs, round, tools)?;
        let rest = Pairs::without(&self.pairs, &removed, setting);
        Some(Pairs::Removal(PairProof::Model { model: Box::new(model), removed, next }, rest))
    }
}

/// The components of the graph, each before those that may follow it, and whether each has a cycle.
fn components(pairs: &[Pair], Setting { context, tools, .. }: Setting) -> Vec<(Vec<Pair>, bool)> {
    let (mut graph, mut outlines) = (DiGraph::<(), ()>::new(), Index::default());
    for pair in pairs {
        graph.add_node(());
        outlines.insert(&pair.outline());
    }
    // Equal calls share a node of their own, which saves most edges of a large component.
    let mut calls = FxHashMap::default();
    for (index, pair) in pairs.iter().enumerate() {
        let call =
            *calls.entry((!pair.is_collapsing()).then_some(&pair.rhs)).or_insert_with(|| {
                tools.budget.check();
                let call = graph.add_node(());
                let outline = context.rules.call_outline(pair);
                let candidates = outlines.unifiable(&outline);
                for next in candidates.filter(|&it| context.rules.may_follow(pair, &pairs[it])) {
                    graph.add_edge(call, NodeIndex::new(next), ());
                }
                call
            });
        graph.add_edge(NodeIndex::new(index), call, ());
    }
    let component = |mut nodes: Vec<NodeIndex>| {
        nodes.sort();
        let members: Vec<Pair> =
            nodes.iter().filter_map(|node| pairs.get(node.index())).cloned().collect();
        (!members.is_empty()).then_some((members, nodes.len() > 1))
    };
    tarjan_scc(&graph).into_iter().rev().filter_map(component).collect()
}
