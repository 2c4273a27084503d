//! The subterm criterion and size-change termination, both without a solver.

use super::partial::hole;
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::{
    ArgumentFilter, DpProof, Filter, FilterEntry, SizeChangeEdge, SizeChangeGraph, SizeMeasure,
};
use finis_verify::internal::check::first_order::size_change;
use finis_verify::internal::terms::first_order::{Problem, Rule, Symbol};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A set of argument positions. Only the first 64 are tried.
type Positions = u64;

/// Each argument of the right side that is a subterm of one of the left, and whether a proper one.
fn descents(pair: &Rule) -> Vec<(usize, usize, bool)> {
    let mut found = Vec::new();
    for (i, large) in pair.lhs().args().iter().enumerate().take(64) {
        for (j, small) in pair.rhs().args().iter().enumerate().take(64) {
            if small.size() <= large.size() && large.subterms().any(|subterm| subterm == small) {
                found.push((i, j, small.size() < large.size()));
            }
        }
    }
    found
}

struct Call {
    ends: [usize; 2],
    descents: Vec<(usize, usize, bool)>,
}

/// The search for one position for each root symbol, by arc consistency.
struct Projections {
    calls: Vec<Call>,
    /// The calls from or to each symbol.
    touching: Vec<Vec<usize>>,
    domains: Vec<Positions>,
    /// Earlier domains, to go back to.
    trail: Vec<(usize, Positions)>,
}

impl Projections {
    fn possible<'a>(&'a self, call: &'a Call) -> impl Iterator<Item = (usize, usize, bool)> + 'a {
        let [from, to] = call.ends;
        spend(1 + call.descents.len());
        call.descents.iter().copied().filter(move |&(i, j, _)| {
            self.domains[from] >> i & self.domains[to] >> j & 1 == 1 && (from != to || i == j)
        })
    }

    fn undo(&mut self, length: usize) {
        for (symbol, domain) in self.trail.drain(length..).rev() {
            self.domains[symbol] = domain;
        }
    }

    /// Narrows domains, and then all that depend on them. Changes nothing if one would be empty.
    fn restrict(&mut self, mut pending: Vec<(usize, Positions)>) -> bool {
        let length = self.trail.len();
        while let Some((symbol, allowed)) = pending.pop() {
            let domain = self.domains[symbol];
            if domain & allowed == 0 {
                self.undo(length);
                return false;
            } else if domain & !allowed != 0 {
                self.trail.push((symbol, domain));
                self.domains[symbol] &= allowed;
                for call in self.touching[symbol].iter().map(|&call| &self.calls[call]) {
                    let supported = |[from, to]: [Positions; 2], (i, j, _): (usize, usize, _)| {
                        [from | 1 << i, to | 1 << j]
                    };
                    pending.extend(
                        call.ends.into_iter().zip(self.possible(call).fold([0; 2], supported)),
                    );
                }
            }
        }
        true
    }

    /// Fixes the positions at both ends of a call, to a proper subterm if `strict`.
    fn decide(&mut self, call: usize, strict: bool) -> bool {
        let [from, to] = self.calls[call].ends;
        let choices: Vec<_> =
            self.possible(&self.calls[call]).filter(|it| it.2 == strict).collect();
        choices.into_iter().any(|(i, j, _)| self.restrict(vec![(from, 1 << i), (to, 1 << j)]))
    }

    /// Tries each call in turn as the one that must decrease, and decides the others greedily.
    fn solve(&mut self) -> bool {
        let calls = 0..self.calls.len();
        let arguments = self.calls.iter().flat_map(|call| {
            let used =
                call.descents.iter().fold([0; 2], |[a, b], (i, j, _)| [a | 1 << i, b | 1 << j]);
            call.ends.into_iter().zip(used)
        });
        if !self.restrict(arguments.collect()) {
            return false;
        }
        self.trail.clear();
        calls.clone().any(|first| {
            self.undo(0);
            self.decide(first, true)
                && calls.clone().all(|call| self.decide(call, true) || self.decide(call, false))
        })
    }
}

/// A step by the subterm criterion, and the pairs that it leaves.
pub fn criterion(pairs: &[Rule]) -> Option<(DpProof, Vec<Rule>)> {
    let mut roots = IndexSet::<&Symbol, FxBuildHasher>::default();
    let mut calls = Vec::new();
    for pair in pairs {
        let ends = [pair.lhs().root()?, pair.rhs().root()?].map(|root| roots.insert_full(root).0);
        calls.push(Call { ends, descents: Some(descents(pair)).filter(|it| !it.is_empty())? });
    }
    let mut touching = vec![Vec::new(); roots.len()];
    for (index, call) in calls.iter().enumerate() {
        call.ends.iter().for_each(|&end| touching[end].push(index));
    }
    let domains = vec![Positions::MAX; roots.len()];
    let mut search = Projections { calls, touching, domains, trail: Vec::new() };
    if !search.solve() {
        return None;
    }
    let (mut removed, mut kept) = (Vec::new(), Vec::new());
    for (pair, call) in pairs.iter().zip(&search.calls) {
        let is_strict = search.possible(call).any(|(.., strict)| strict);
        if is_strict { &mut removed } else { &mut kept }.push(pair.clone());
    }
    let entries = roots.iter().zip(&search.domains).map(|(&symbol, domain)| FilterEntry {
        symbol: symbol.clone(),
        filter: Filter::Collapsing { position: domain.trailing_zeros() as usize + 1 },
    });
    let projection = ArgumentFilter { entries: entries.collect() };
    Some((DpProof::Subterm { projection, removed, next: hole() }, kept))
}

/// A proof by size-change termination with respect to the subterm relation.
pub fn size_change(problem: &Problem) -> Option<DpProof> {
    let graphs = problem.pairs.iter().map(|pair| {
        let edges = descents(pair).into_iter();
        let edges =
            edges.map(|(i, j, strict)| SizeChangeEdge { source: i + 1, strict, target: j + 1 });
        Some(SizeChangeGraph { pair: pair.clone(), edges: edges.collect() })
            .filter(|it| !it.edges.is_empty())
    });
    let graphs: Vec<_> = graphs.collect::<Option<_>>()?;
    size_change::terminates(problem, &graphs)
        .then_some(DpProof::SizeChange { measure: SizeMeasure::Subterm, graphs })
}
