//! Size-change termination (Lee, Jones and Ben-Amram, *The Size-Change Principle for Program
//! Termination*, POPL 2001).

use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::model::SizeChangeGraph;
use crate::terms::first_order::{Index, Outgoing, Problem};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Edges in order, one for two positions at most: source, target, and whether it is strict.
type Graph = Vec<(usize, usize, bool)>;
type Graphs = FxHashSet<Graph>;

/// Whether each infinite sequence of `graphs` that a chain of their pairs can follow has a thread
/// with infinitely many strict edges. Pairs are linked by their root symbols, and if that fails, by
/// the dependency graph.
pub fn terminates(problem: &Problem, graphs: &[SizeChangeGraph]) -> bool {
    let graph = |given: &SizeChangeGraph| {
        collect(given.edges.iter().map(|edge| (edge.source, edge.target, edge.strict)))
    };
    let mut numbers = FxHashMap::default();
    let by_roots = graphs.iter().map(|given| {
        let [from, to] = given.pair.sides().map(|side| {
            let next = numbers.len();
            *numbers.entry(side.root()).or_insert(next)
        });
        (from, to, graph(given))
    });
    descends(by_roots) || {
        let lhss: Index = graphs.iter().map(|given| given.pair.lhs()).collect();
        descends(graphs.iter().enumerate().flat_map(|(from, given)| {
            let edges = Outgoing::new(problem, &given.pair);
            let next = lhss.unifiable(edges.cap()).filter(|&to| edges.connects(&graphs[to].pair));
            next.map(|to| (from, to, graph(given))).collect::<Vec<_>>()
        }))
    }
}

fn collect(edges: impl Iterator<Item = (usize, usize, bool)>) -> Graph {
    let mut graph = Graph::from_iter(edges.inspect(|_| spend(NODE_COST / 2)));
    graph.sort_unstable_by_key(|&(source, target, strict)| (source, target, !strict));
    graph.dedup_by_key(|&mut (source, target, _)| (source, target));
    graph
}

fn compose(first: &Graph, second: &Graph) -> Graph {
    spend(NODE_COST + 4 * first.len());
    collect(first.iter().flat_map(|&(source, middle, strict)| {
        let onward = second[second.partition_point(|edge| edge.0 < middle)..].iter();
        onward
            .take_while(move |edge| edge.0 == middle)
            .map(move |it| (source, it.1, strict || it.2))
    }))
}

/// `graphs`, each followed by any number of `loops`.
fn followed_by(mut graphs: Graphs, loops: &Graphs) -> Graphs {
    let mut pending = Vec::from_iter(graphs.iter().cloned());
    while let Some(graph) = pending.pop() {
        let longer = loops.iter().map(|next| compose(&graph, next));
        pending.extend(longer.filter(|longer| graphs.insert(longer.clone())));
    }
    graphs
}

/// Whether each idempotent graph of a cycle of `calls` has a strict edge from a position to itself.
/// The nodes are eliminated in turn. An infinite path has a last node that it visits infinitely
/// often, and when that node's turn comes, the stretches between late visits are among its loops.
fn descends(calls: impl Iterator<Item = (usize, usize, Graph)>) -> bool {
    // Nodes with few calls go first. A call is kept under the earlier of its two nodes.
    type Node = (usize, usize);
    let (calls, mut degrees) = (Vec::from_iter(calls), FxHashMap::default());
    calls.iter().flat_map(|it| [it.0, it.1]).for_each(|it| *degrees.entry(it).or_insert(0) += 1);
    let mut open = BTreeMap::<Node, BTreeMap<(Node, Node), Graphs>>::new();
    let add = |open: &mut BTreeMap<_, BTreeMap<_, Graphs>>, from: Node, to: Node, graph| {
        spend(4 * NODE_COST);
        open.entry(from.min(to)).or_default().entry((from, to)).or_default().insert(graph);
    };
    for (from, to, graph) in calls {
        add(&mut open, (degrees[&from], from), (degrees[&to], to), graph);
    }
    while let Some((node, mut calls)) = open.pop_first() {
        let loops = calls.remove(&(node, node)).unwrap_or_default();
        let has_descent = |graph: &Graph| graph.iter().any(|&(a, b, strict)| strict && a == b);
        let cycles = followed_by(loops.clone(), &loops);
        if cycles.iter().any(|graph| !has_descent(graph) && compose(graph, graph) == *graph) {
            return false;
        }
        let (entries, exits): (Vec<_>, Vec<_>) = calls.into_iter().partition(|it| it.0.1 == node);
        for ((from, _), graphs) in entries {
            for first in followed_by(graphs, &loops) {
                for ((_, to), seconds) in &exits {
                    seconds.iter().for_each(|it| add(&mut open, from, *to, compose(&first, it)));
                }
            }
        }
    }
    true
}
