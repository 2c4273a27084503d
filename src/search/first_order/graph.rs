//! The strongly connected components of the dependency graph.

use crate::search::budget::Budget;
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::terms::first_order::{Index, Outgoing, Problem, Rule, Symbol};
use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// Sets of pairs, each with whether it has a cycle. No edge leads to an earlier set.
pub type Components = Vec<(Vec<Rule>, bool)>;

/// The components when only root symbols are compared. This takes linear time.
pub fn by_roots(pairs: &[Rule]) -> Components {
    let mut roots = IndexSet::<Option<&Symbol>, FxBuildHasher>::default();
    let ends = pairs.iter().map(|pair| pair.sides().map(|side| roots.insert_full(side.root()).0));
    let ends: Vec<_> = ends.collect();
    let graph = DiGraph::<(), (), usize>::from_edges(ends.iter().map(|&[from, to]| (from, to)));
    let mut rank = vec![0; roots.len()];
    for (index, component) in kosaraju_scc(&graph).iter().rev().enumerate() {
        component.iter().for_each(|node| rank[node.index()] = index);
    }
    // The pairs inside a component of symbols come before those that leave it.
    let key = |&at: &usize| (rank[ends[at][0]], rank[ends[at][0]] != rank[ends[at][1]]);
    let mut order = Vec::from_iter(0..pairs.len());
    order.sort_by_key(key);
    let groups = order.chunk_by(|a, b| key(a) == key(b) && !key(a).1);
    let component = |group: &[usize]| group.iter().map(|&at| pairs[at].clone()).collect();
    groups.map(|group| (component(group), !key(&group[0]).1)).collect()
}

/// The edges out of all pairs that have the same successors.
struct Fan<'a> {
    outgoing: Outgoing<'a>,
    /// The pairs that may follow, and for those that have been tested whether they do.
    targets: Vec<(usize, Option<bool>)>,
}

/// The graph of a problem and of its subproblems. An edge is tested only when the components
/// depend on it, so a dense graph takes few tests.
pub struct Graph<'a> {
    problem: &'a Problem,
    budget: &'a Budget,
    pairs: IndexSet<&'a Rule, FxBuildHasher>,
    lhss: Index,
    fans: Vec<Fan<'a>>,
    /// Each fan under its pair or, where the left side does not matter, its right side.
    fan_numbers: FxHashMap<Rule, usize>,
}

/// The state of Gabow's path-based algorithm.
#[derive(Default)]
struct Walk {
    places: Vec<Place>,
    stack: Vec<usize>,
    /// Where in the stack each unfinished component starts.
    starts: Vec<usize>,
    finished: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Unseen,
    Stacked(usize),
    /// Finished, or no part of the subproblem.
    Outside,
}

impl<'a> Graph<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        let pairs: IndexSet<_, _> = problem.pairs.iter().collect();
        let lhss = pairs.iter().map(|pair| pair.lhs()).inspect(|_| budget.check()).collect();
        Self { problem, budget, pairs, lhss, fans: Vec::new(), fan_numbers: FxHashMap::default() }
    }

    fn fan(&mut self, from: usize) -> usize {
        let pair = self.pairs[from];
        let is_innermost = self.problem.is_innermost();
        let key = if is_innermost { pair.clone() } else { Rule::new(pair.rhs(), pair.rhs()) };
        *self.fan_numbers.entry(key).or_insert_with(|| {
            let outgoing = Outgoing::new(self.problem, pair);
            let targets = self.lhss.unifiable(outgoing.cap()).map(|to| (to, None)).collect();
            self.fans.push(Fan { outgoing, targets });
            self.fans.len() - 1
        })
    }

    fn is_edge(&mut self, fan: usize, index: usize) -> bool {
        let Fan { outgoing, targets } = &mut self.fans[fan];
        let (to, known) = targets[index];
        let same_lhs = |&&(other, _): &&(usize, _)| self.pairs[other].lhs() == self.pairs[to].lhs();
        let known = known.or_else(|| targets[..index].last().filter(same_lhs)?.1);
        *targets[index].1.insert(known.unwrap_or_else(|| {
            self.budget.check();
            outgoing.is_edge(self.pairs[to])
        }))
    }

    fn visit(&mut self, from: usize, walk: &mut Walk) {
        let height = walk.stack.len();
        walk.places[from] = Place::Stacked(height);
        walk.stack.push(from);
        walk.starts.push(height);
        let fan = self.fan(from);
        spend(self.fans[fan].targets.len());
        for index in 0..self.fans[fan].targets.len() {
            let to = self.fans[fan].targets[index].0;
            match walk.places[to] {
                Place::Unseen if self.is_edge(fan, index) => self.visit(to, walk),
                Place::Stacked(at)
                    if walk.starts.last() > Some(&at) && self.is_edge(fan, index) =>
                {
                    walk.starts.truncate(walk.starts.partition_point(|&start| start <= at));
                }
                _ => {}
            }
        }
        if walk.starts.pop_if(|start| *start == height).is_some() {
            let mut component = walk.stack.split_off(height);
            component.sort_unstable();
            component.iter().for_each(|&pair| walk.places[pair] = Place::Outside);
            walk.finished.push(component);
        }
    }

    fn has_loop(&mut self, pair: usize) -> bool {
        let fan = self.fan(pair);
        let own = self.fans[fan].targets.iter().position(|&(to, _)| to == pair);
        own.is_some_and(|index| self.is_edge(fan, index))
    }

    /// The components among some of the problem's pairs.
    pub fn components(&mut self, pairs: &[Rule]) -> Components {
        let members: Vec<_> =
            pairs.iter().filter_map(|pair| self.pairs.get_index_of(pair)).collect();
        let mut walk = Walk { places: vec![Place::Outside; self.pairs.len()], ..Walk::default() };
        members.iter().for_each(|&pair| walk.places[pair] = Place::Unseen);
        for pair in members {
            if walk.places[pair] == Place::Unseen {
                self.visit(pair, &mut walk);
            }
        }
        let components = walk.finished.into_iter().rev().map(|members| {
            let is_cyclic = members.len() > 1 || self.has_loop(members[0]);
            (members.into_iter().map(|pair| self.pairs[pair].clone()).collect(), is_cyclic)
        });
        components.collect()
    }
}
