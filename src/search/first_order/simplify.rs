//! What is tried on every problem at once: the graph, the subterm criterion and size change.

use super::graph::{self, Components, Graph};
use super::partial::Partial;
use super::{Method, Methods, subterm};
use crate::search::budget::Budget;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::first_order::model::{Component, DpProof};
use finis_verify::internal::terms::first_order::{Problem, Rule};

/// The steps for the finer graph of one component, beyond which the coarse one must do.
const GRAPH_STEPS: u64 = 100_000_000;

/// The steps for a search that should be about linear in the size of `pairs`.
fn linear_steps(pairs: &[Rule]) -> u64 {
    let size: u64 = pairs.iter().flat_map(Rule::sides).map(|side| side.size() as u64).sum();
    20_000 + 4 * size + (100 * size).min(10_000_000)
}

#[derive(Clone, Copy)]
pub struct Simplifier<'a> {
    pub methods: Methods,
    pub budget: &'a Budget,
}

impl Simplifier<'_> {
    /// A proof whose open problems are components that these methods cannot make smaller.
    pub fn run(self, problem: &Problem) -> Partial {
        split(graph::by_roots(&problem.pairs), |pairs| {
            self.by_subterms(&pairs, |rest| self.run(&problem.with_pairs(rest))).unwrap_or_else(
                || {
                    let component = problem.with_pairs(pairs);
                    self.within(&mut Graph::new(&component, self.budget), &component)
                },
            )
        })
    }

    /// The same for a subproblem of that of `graph`.
    pub fn within(self, graph: &mut Graph, problem: &Problem) -> Partial {
        let Ok(components) = metered(GRAPH_STEPS, || graph.components(&problem.pairs)) else {
            return Partial::open(problem.clone());
        };
        split(components, |pairs| {
            let step =
                self.by_subterms(&pairs, |rest| self.within(graph, &problem.with_pairs(rest)));
            step.unwrap_or_else(|| {
                let component = problem.with_pairs(pairs);
                let proof = self.attempt(Method::SizeChange, &component.pairs, || {
                    subterm::size_change(&component)
                });
                proof.map_or_else(|| Partial::open(component), Partial::Done)
            })
        })
    }

    fn by_subterms(
        self,
        pairs: &[Rule],
        next: impl FnOnce(Vec<Rule>) -> Partial,
    ) -> Option<Partial> {
        let (step, rest) = self.attempt(Method::Subterm, pairs, || subterm::criterion(pairs))?;
        Some(next(rest).after([step]))
    }

    fn attempt<T>(
        self,
        method: Method,
        pairs: &[Rule],
        search: impl FnOnce() -> Option<T>,
    ) -> Option<T> {
        self.budget.check();
        self.methods.contains(method).then(|| metered(linear_steps(pairs), search).ok()?)?
    }
}

/// A graph step, unless there is nothing to split, with what `prove` makes of each component.
fn split(mut components: Components, mut prove: impl FnMut(Vec<Rule>) -> Partial) -> Partial {
    match components[..] {
        [] => return Partial::Done(DpProof::Empty),
        [(_, true)] => return prove(components.remove(0).0),
        _ => {}
    }
    let cyclic = components.iter().filter(|(_, is_cyclic)| *is_cyclic);
    let children = cyclic.map(|(pairs, _)| prove(pairs.clone())).collect();
    let components = components.into_iter();
    let components = components
        .map(|(pairs, is_cyclic)| Component { pairs, proof: is_cyclic.then_some(DpProof::Empty) });
    Partial::Step(DpProof::Graph { components: components.collect() }, children)
}
