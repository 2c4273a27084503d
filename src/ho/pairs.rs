//! The search in the framework of static dependency pairs.

use super::call_graph::Group;
use super::modular::SubProof;
use super::status::{self, Aim, BOTH, Limits};
use super::{LAST_ROUND, Tools, filter, orders, some_of};
use finis_verify::failure::Step;
use finis_verify::ho::Symbol;
use finis_verify::ho::check::computability::Context;
use finis_verify::ho::check::pairs::Pair;
use finis_verify::ho::check::processors::{first_order_obligation, pairs_of};
use finis_verify::ho::model::{Component, Filter, PairId, PairProof};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// A proof about some pairs, as far as it is found.
pub enum Pairs {
    Proved(PairProof),
    /// A component of the graph that the subterm criterion does not shrink.
    Open(Box<Leaf>),
    Graph(Vec<(Vec<PairId>, Option<Pairs>)>),
    /// A step that removes pairs, with a placeholder for the next.
    Removal(PairProof, Box<Pairs>),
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

impl Pairs {
    pub fn new(context: &Context, group: &Group, tools: Tools) -> Self {
        Self::simplified(context, pairs_of(&group.part), tools)
    }

    /// Takes `pairs` apart by the graph and the subterm criterion.
    fn simplified(context: &Context, pairs: Vec<Pair>, tools: Tools) -> Self {
        if pairs.is_empty() {
            return Self::Proved(PairProof::Empty);
        }
        let mut components = components(context, &pairs, tools);
        if let [(_, true)] = components[..] {
            return Self::by_subterms(context, components.remove(0).0, tools);
        }
        let component = |(members, is_cyclic): (Vec<Pair>, bool)| {
            (ids(&members), is_cyclic.then(|| Self::by_subterms(context, members, tools)))
        };
        Self::Graph(components.into_iter().map(component).collect())
    }

    fn by_subterms(context: &Context, pairs: Vec<Pair>, tools: Tools) -> Self {
        let all: Vec<&Pair> = pairs.iter().collect();
        let limits: Limits =
            pairs.iter().flat_map(Pair::roots).map(|symbol| (symbol, symbol.ty.arity())).collect();
        let attempt =
            |aim| status::decrease(&context.access, &all, &limits, BOTH, aim, tools.budget);
        let Some(found) = attempt(Aim::Single).or_else(|| attempt(Aim::Multiset)) else {
            return Self::Open(Box::new(Leaf { pairs, round: 0, first_order: None }));
        };
        let removed = ids(pairs
            .iter()
            .zip(&found.is_smaller)
            .filter(|(_, smaller)| **smaller)
            .map(|(pair, _)| pair));
        let (projections, next) = (found.projections(&limits), Box::new(PairProof::Empty));
        let rest = Self::without(context, &pairs, &removed, tools);
        Self::Removal(
            PairProof::Subterm { descent: found.descent, projections, removed, next },
            rest,
        )
    }

    /// `removed` is sorted.
    fn without(context: &Context, pairs: &[Pair], removed: &[PairId], tools: Tools) -> Box<Self> {
        let rest = pairs.iter().filter(|pair| removed.binary_search(&pair.id).is_err());
        Box::new(Self::simplified(context, rest.cloned().collect(), tools))
    }

    /// Runs all rounds up to `round` on each open component. Returns the proof once it is whole.
    pub fn advance(&mut self, context: &Context, round: usize, tools: Tools) -> Option<PairProof> {
        self.work(context, round, tools)
            .then(|| std::mem::replace(self, Self::Proved(PairProof::Empty)).finish())
    }

    fn work(&mut self, context: &Context, round: usize, tools: Tools) -> bool {
        match self {
            Self::Proved(_) => true,
            Self::Removal(_, next) => next.work(context, round, tools),
            Self::Graph(components) => {
                let proofs = components.iter_mut().filter_map(|(_, proof)| proof.as_mut());
                proofs
                    .map(|proof| proof.work(context, round, tools))
                    .filter(|is_proved| !is_proved)
                    .count()
                    == 0
            }
            Self::Open(leaf) => {
                while leaf.round <= round && !tools.budget.is_spent() {
                    if let Some(progress) = leaf.next_round(context, tools) {
                        *self = progress;
                        return self.work(context, round, tools);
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
                if let PairProof::Subterm { next, .. } | PairProof::ReductionPair { next, .. } =
                    &mut step
                {
                    **next = rest.finish();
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
    fn next_round(&mut self, context: &Context, tools: Tools) -> Option<Pairs> {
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
            return Some(Pairs::Proved(PairProof::FirstOrder { filter: filter.clone(), proof }));
        }
        let (order, removed) = orders::remove_pairs(context, &pairs, round, tools)?;
        let rest = Pairs::without(context, &self.pairs, &removed, tools);
        Some(Pairs::Removal(
            PairProof::ReductionPair { order, removed, next: Box::new(PairProof::Empty) },
            rest,
        ))
    }
}

/// The components of the graph, each before those that may follow it, and whether each has a cycle.
fn components(context: &Context, pairs: &[Pair], tools: Tools) -> Vec<(Vec<Pair>, bool)> {
    let (mut graph, mut by_root) =
        (DiGraph::<(), ()>::new(), FxHashMap::<&Symbol, Vec<NodeIndex>>::default());
    for pair in pairs {
        by_root.entry(pair.roots()[0]).or_default().push(graph.add_node(()));
    }
    // Equal calls share a node of their own, which saves most edges of a large component.
    let mut calls = FxHashMap::default();
    for (index, pair) in pairs.iter().enumerate() {
        let call = *calls.entry(&pair.rhs).or_insert_with(|| {
            tools.budget.check();
            let call = graph.add_node(());
            let candidates = by_root.get(pair.roots()[1]).into_iter().flatten();
            for &next in
                candidates.filter(|next| context.rules.may_follow(pair, &pairs[next.index()]))
            {
                graph.add_edge(call, next, ());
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
