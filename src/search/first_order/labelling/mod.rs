//! Semantic labelling: each symbol is labelled with the values of its arguments in a finite model of
//! the rules, so that an order can treat its uses differently.
//!
//! Nothing tells beforehand which model helps. So some are drawn, and each gets a short search.

mod models;

use super::partial::{Partial, hole};
use super::reduce::Failure;
use super::simplify::Simplifier;
use super::transform;
use crate::search::sat;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::first_order::algebras::Model;
use finis_verify::internal::certificate::first_order::model::DpProof;
use finis_verify::internal::check::first_order::labelling::Labeller;
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::first_order::trs::without;
use finis_verify::internal::terms::first_order::{Problem, Rule};
use models::Models;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// The steps for encoding the models, and for labelling a problem by one of them.
const STEPS: u64 = 30_000_000;
/// For each model, in conflicts times gates.
const SOLVING_EFFORT: u64 = 10_000_000;

/// Which models are drawn, and how far the search goes with each.
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    /// The number of values.
    pub size: usize,
    /// The last round of attempts on a labelled problem.
    pub round: u32,
    /// How many models its first round takes. Each later one triples that.
    pub models: usize,
}

impl Draw {
    /// The numbers of the models that are new after so many rounds.
    fn numbers(self, age: u32) -> Range<usize> {
        let end = self.models * 3usize.pow(age);
        if age == 0 { 0..end } else { end / 3..end }
    }

    /// About how large `rules` are once they are labelled.
    pub fn labelled_size<'a>(self, rules: impl Iterator<Item = &'a Rule>) -> usize {
        let copies = |rule: &Rule| self.size.saturating_pow(rule.var_bound());
        let sizes =
            rules.map(|rule| copies(rule).saturating_mul(rule.lhs().size() + rule.rhs().size()));
        sizes.fold(0, usize::saturating_add)
    }
}

/// A step that removes some pairs of `problem` or all, by one of the models of this `age`.
/// `advance` works on a labelled problem, by steps that bring no new pair.
pub fn remove_pairs(
    problem: &Problem,
    draw: Draw,
    age: u32,
    simplifier: Simplifier,
    advance: &dyn Fn(&mut Partial),
) -> Result<Partial, Failure> {
    let budget = simplifier.budget;
    let (steps, problem) = transform::trimmed(problem);
    let numbers = draw.numbers(age);
    let drawn = sat::attempt(budget, STEPS, |circuit| {
        let mut models = Models::new(circuit, &problem, draw.size);
        Some(Vec::from_iter((0..numbers.end).map_while(|_| models.next(SOLVING_EFFORT))))
    });
    let drawn = drawn.unwrap_or_default();
    for model in drawn.iter().skip(numbers.start) {
        if budget.is_spent() {
            break;
        }
        if let Some(proof) = by_model(&problem, model, simplifier, advance) {
            return Ok(proof.after(steps));
        }
    }
    Err(if drawn.len() < numbers.end { Failure::Refuted } else { Failure::GaveUp })
}

/// The step that labels `problem`, and its result.
fn labelled(problem: &Problem, model: &Model) -> Option<(DpProof, Problem)> {
    let labeller = Labeller::new(Step("semlabProc"), model, problem).ok()?;
    let new_pairs = labeller.rules(&problem.pairs);
    let new_rules = labeller.rules(problem.rules());
    let strategy = labeller.strategy(problem);
    let result = Problem {
        pairs: new_pairs.clone(),
        q: Arc::new(strategy.iter().collect()),
        ..Problem::new(new_rules.iter().cloned())
    };
    let strategy = Some(strategy).filter(|terms| !terms.is_empty());
    let model = model.clone();
    Some((DpProof::Labelling { model, new_pairs, new_rules, strategy, next: hole() }, result))
}

fn by_model(
    problem: &Problem,
    model: &Model,
    simplifier: Simplifier,
    advance: &dyn Fn(&mut Partial),
) -> Option<Partial> {
    let (step, mut proof) = metered(STEPS, || {
        let (step, labelled) = labelled(problem, model)?;
        Some((step, simplifier.run(&labelled)))
    })
    .ok()??;

    // The pairs of which a labelled version stays open.
    let mut kept = FxHashSet::default();
    let origins = |part: &Partial| {
        Vec::from_iter(part.open_pairs().into_iter().flatten().filter_map(Rule::unlabelled))
    };
    for leaf in proof.leaves() {
        if origins(leaf).iter().any(|pair| !kept.contains(pair)) {
            advance(leaf);
            kept.extend(origins(leaf));
        }
    }
    if kept.is_empty() {
        return Some(proof.after([step]));
    }
    let removed = without(&problem.pairs, &Vec::from_iter(kept));
    if removed.is_empty() {
        return None;
    }
    // Below a split, a problem without the removed pairs needs no proof.
    proof.refine(|_| Some(Partial::Done(DpProof::Empty)));
    let rest = simplifier.run(&problem.without(&removed, &[]));
    let split = DpProof::Split { removed, removed_rules: Vec::new(), first: hole(), next: hole() };
    Some(Partial::Step(split, vec![proof.after([step]), rest]))
}
