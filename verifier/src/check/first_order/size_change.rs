//! Size-change termination (Lee, Jones and Ben-Amram, *The Size-Change Principle for Program
//! Termination*, POPL 2001).
//!
//! Each infinite sequence of calls has a thread with infinitely many strict edges exactly if each
//! idempotent graph of a cycle of calls has a strict edge from a position to itself.

use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::model::SizeChangeGraph;
use crate::terms::first_order::{Index, Outgoing, Problem};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Edge {
    source: usize,
    target: usize,
    strict: bool,
}

/// Edges in order, at most one for two positions.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Graph(Vec<Edge>);

type Graphs = FxHashSet<Graph>;

/// A step between two numbered nodes.
struct Call {
    from: usize,
    to: usize,
    graph: Graph,
}

/// Whether each infinite sequence of `graphs` that a chain of their pairs can follow has a thread
/// with infinitely many strict edges. Both ways of linking the pairs cover all chains; the first
/// is cheaper, the second sharper.
pub fn terminates(problem: &Problem, graphs: &[SizeChangeGraph]) -> bool {
    descends(calls_between_roots(graphs)) || descends(calls_between_pairs(problem, graphs))
}

/// The nodes are root symbols, and each pair is a call.
fn calls_between_roots(graphs: &[SizeChangeGraph]) -> Vec<Call> {
    let mut numbers = FxHashMap::default();
    let mut number_of = |root| {
        let next = numbers.len();
        *numbers.entry(root).or_insert(next)
    };
    let mut calls = Vec::new();
    for given in graphs {
        let from = number_of(given.pair.lhs().root());
        let to = number_of(given.pair.rhs().root());
        calls.push(Call { from, to, graph: Graph::of(given) });
    }
    calls
}

/// The nodes are the pairs, and each edge of the dependency graph is a call.
fn calls_between_pairs(problem: &Problem, graphs: &[SizeChangeGraph]) -> Vec<Call> {
    let lhss: Index = graphs.iter().map(|given| given.pair.lhs()).collect();
    let mut calls = Vec::new();
    for (from, given) in graphs.iter().enumerate() {
        let edges = Outgoing::new(problem, &given.pair);
        for to in lhss.unifiable(edges.cap()) {
            if edges.connects(&graphs[to].pair) {
                calls.push(Call { from, to, graph: Graph::of(given) });
            }
        }
    }
    calls
}

impl Graph {
    fn of(given: &SizeChangeGraph) -> Self {
        let mut edges = Vec::new();
        for edge in &given.edges {
            spend(NODE_COST / 2);
            edges.push(Edge { source: edge.source, target: edge.target, strict: edge.strict });
        }
        Self::new(edges)
    }

    /// Of two edges between the same positions, the strict one stays.
    fn new(mut edges: Vec<Edge>) -> Self {
        edges.sort_unstable_by_key(|edge| (edge.source, edge.target, !edge.strict));
        edges.dedup_by_key(|edge| (edge.source, edge.target));
        Self(edges)
    }

    fn edges_from(&self, source: usize) -> impl Iterator<Item = &Edge> {
        let start = self.0.partition_point(|edge| edge.source < source);
        self.0[start..].iter().take_while(move |edge| edge.source == source)
    }

    /// The graph of this call followed by the `next`.
    fn compose(&self, next: &Self) -> Self {
        spend(NODE_COST + 4 * self.0.len());
        let mut edges = Vec::new();
        for first in &self.0 {
            for second in next.edges_from(first.target) {
                spend(NODE_COST / 2);
                let strict = first.strict || second.strict;
                edges.push(Edge { source: first.source, target: second.target, strict });
            }
        }
        Self::new(edges)
    }

    fn is_idempotent(&self) -> bool {
        self.compose(self) == *self
    }

    fn has_descent(&self) -> bool {
        self.0.iter().any(|edge| edge.strict && edge.source == edge.target)
    }
}

/// `graphs`, each followed by any number of `loops`.
fn followed_by(mut graphs: Graphs, loops: &Graphs) -> Graphs {
    let mut pending = Vec::from_iter(graphs.iter().cloned());
    while let Some(graph) = pending.pop() {
        for next in loops {
            let longer = graph.compose(next);
            if graphs.insert(longer.clone()) {
                pending.push(longer);
            }
        }
    }
    graphs
}

/// Nodes are eliminated in this order: those with few calls go first, since they add few.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    degree: usize,
    number: usize,
}

/// For the two nodes of some calls, their graphs.
type Calls = BTreeMap<(Node, Node), Graphs>;

/// The calls that are left. Each is kept under the earlier of its two nodes.
#[derive(Default)]
struct Network(BTreeMap<Node, Calls>);

impl Network {
    fn of(calls: Vec<Call>) -> Self {
        let mut degrees = FxHashMap::default();
        for number in calls.iter().flat_map(|call| [call.from, call.to]) {
            *degrees.entry(number).or_insert(0) += 1;
        }
        let node = |number| Node { degree: degrees[&number], number };
        let mut network = Self::default();
        for call in calls {
            network.add(node(call.from), node(call.to), call.graph);
        }
        network
    }

    fn add(&mut self, from: Node, to: Node, graph: Graph) {
        spend(4 * NODE_COST);
        self.0.entry(from.min(to)).or_default().entry((from, to)).or_default().insert(graph);
    }

    /// Adds a call for each way through `node`: in by one of its `calls`, round any `loops`, and out.
    fn bypass(&mut self, node: Node, calls: Calls, loops: &Graphs) {
        let (entries, exits): (Vec<_>, Vec<_>) =
            calls.into_iter().partition(|((_, to), _)| *to == node);
        for ((from, _), graphs) in entries {
            for first in followed_by(graphs, loops) {
                for ((_, to), seconds) in &exits {
                    for second in seconds {
                        self.add(from, *to, first.compose(second));
                    }
                }
            }
        }
    }
}

/// Whether each idempotent graph of a cycle of `calls` has a descent. The nodes are eliminated in
/// turn. An infinite path has a last node that it visits infinitely often, and when that node's
/// turn comes, the stretches between late visits are among its loops.
fn descends(calls: Vec<Call>) -> bool {
    let mut network = Network::of(calls);
    while let Some((node, mut calls)) = network.0.pop_first() {
        let loops = calls.remove(&(node, node)).unwrap_or_default();
        for cycle in followed_by(loops.clone(), &loops) {
            if !cycle.has_descent() && cycle.is_idempotent() {
                return false;
            }
        }
        network.bypass(node, calls, &loops);
    }
    true
}
