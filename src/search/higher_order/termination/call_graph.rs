//! The defined symbols, grouped by mutual recursion.

use finis_verify::internal::check::higher_order::context::{Context, Part};
use finis_verify::internal::terms::higher_order::{Rule, Symbol};
use indexmap::IndexSet;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::Arc;

/// Some defined symbols, in an order that does not depend on their names.
pub struct Group<'a> {
    pub symbols: Vec<&'a Symbol>,
    pub part: Part<'a>,
}

impl<'a> Group<'a> {
    fn new(context: &Context<'a>, symbols: Vec<&'a Symbol>) -> Self {
        let rules = context.rules.definitions.rules_of(symbols.iter().copied());
        Self { part: Part { symbols: symbols.iter().copied().collect(), rules }, symbols }
    }

    /// The `roots` and all defined symbols that they reach through what their rules `use`.
    pub fn closure<I: Iterator<Item = &'a Symbol>>(
        context: &Context<'a>,
        roots: impl IntoIterator<Item = &'a Symbol>,
        uses: impl Fn(&'a Rule) -> I,
    ) -> Self {
        let definitions = &context.rules.definitions;
        let (mut symbols, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter(roots), 0);
        while let Some(&symbol) = symbols.get_index(next) {
            let used = definitions.rules(symbol).iter().flat_map(|&rule| uses(rule));
            symbols.extend(used.filter(|symbol| definitions.defines(symbol)));
            next += 1;
        }
        Self::new(context, symbols.into_iter().collect())
    }

    pub fn names(&self) -> Vec<Arc<str>> {
        self.symbols.iter().map(|symbol| symbol.name.clone()).collect()
    }
}

/// The graph in which a defined symbol points to those that its rules `use`.
fn graph<'a, I: Iterator<Item = &'a Symbol>>(
    context: &Context<'a>,
    uses: impl Fn(&'a Rule) -> I,
) -> DiGraph<&'a Symbol, ()> {
    let rules = &context.system.rules;
    let defined: IndexSet<&Symbol, FxBuildHasher> =
        rules.iter().filter_map(|rule| rule.lhs.symbol()).collect();
    let mut graph = DiGraph::with_capacity(defined.len(), rules.len());
    defined.iter().for_each(|symbol| _ = graph.add_node(*symbol));
    let node = |symbol: &Symbol| defined.get_index_of(symbol).map(NodeIndex::new);
    for rule in rules {
        let Some(from) = rule.lhs.symbol().and_then(node) else { continue };
        uses(rule).filter_map(node).for_each(|to| _ = graph.add_edge(from, to, ()));
    }
    graph
}

/// The strongly connected components of the call graph, each after those that it calls.
pub fn components<'a>(context: &Context<'a>) -> Vec<Group<'a>> {
    let graph = graph(context, |rule| rule.rhs.symbols());
    let group = |mut nodes: Vec<NodeIndex>| {
        nodes.sort();
        Group::new(context, nodes.into_iter().map(|node| graph[node]).collect())
    };
    tarjan_scc(&graph).into_iter().map(group).collect()
}

/// The defined symbols that reach, through what their rules `use`, a rule that `is_bad`.
pub fn tainted<'a, I: Iterator<Item = &'a Symbol>>(
    context: &Context<'a>,
    uses: impl Fn(&'a Rule) -> I,
    is_bad: impl Fn(&Rule) -> bool,
) -> FxHashSet<&'a Symbol> {
    let graph = graph(context, uses);
    let has_bad_rule = |node: &NodeIndex| {
        context.rules.definitions.rules(graph[*node]).iter().any(|rule| is_bad(rule))
    };
    let (mut pending, mut tainted): (Vec<_>, _) =
        (graph.node_indices().filter(has_bad_rule).collect(), FxHashSet::default());
    while let Some(node) = pending.pop() {
        if tainted.insert(graph[node]) {
            pending.extend(graph.neighbors_directed(node, petgraph::Incoming));
        }
    }
    tainted
}
