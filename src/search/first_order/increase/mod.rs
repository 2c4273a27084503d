//! Termination because a counter grows to a bound.
//!
//! An interpretation such as `bound − counter` is not well-founded. But no chain has infinitely many
//! pairs that decrease it strictly and also infinitely many at which it is above some constant. Both
//! may follow from the tests that must succeed before and after a pair.

mod choice;
pub mod constant;
mod goal;
mod induction;
mod ranking;
mod window;
mod written;

use super::orders::Bounds;
use super::partial::{Partial, hole};
use super::reduce::Failure;
use super::simplify::Simplifier;
use super::variants::unused_constant;
use crate::search::sat::{Bit, Circuit, Numerals};
use choice::Choice;
use finis_verify::internal::certificate::first_order::constraints::{
    ConditionalProof, SequenceProof,
};
use finis_verify::internal::certificate::first_order::model::DpProof;
use finis_verify::internal::terms::first_order::trs::without;
use finis_verify::internal::terms::first_order::{Problem, Rule, Symbol, Term};
use induction::{Explorer, Tree};
use ranking::{Kind, Ranking};
use window::Window;
use written::Writer;

/// Where such a proof is sought.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// How many pairs before and after a pair give its premises.
    pub before: usize,
    pub after: usize,
    /// How often an induction may follow one that has left no less to rewrite.
    pub detours: u32,
    pub bounds: Bounds,
    /// How far below 0 the interpretation may go where it is bounded.
    pub depth: u64,
}

impl Scope {
    pub fn numerals(self) -> Numerals {
        Numerals::Unary(self.depth as u32 + 4)
    }
}

/// A window, the proofs of its constraint, and the choice among them for each kind of claim.
struct Constraint {
    window: Window,
    tree: Tree,
    weak: Choice,
    strict: Choice,
    bounded: Choice,
}

impl Constraint {
    fn choice(&self, kind: Kind) -> &Choice {
        match kind {
            Kind::Weak => &self.weak,
            Kind::Strict => &self.strict,
            Kind::Bounded => &self.bounded,
        }
    }

    /// Its proof for one kind of claim, which the latest solution has.
    fn written(&self, circuit: &Circuit, kind: Kind, floor: &Symbol) -> SequenceProof {
        let writer = Writer { circuit, kind, floor: &Term::flat(floor.clone()) };
        writer.sequence(&self.window, &self.tree, self.choice(kind))
    }
}

/// For each pair, whether all its constraints of one kind hold.
fn by_pair(
    circuit: &mut Circuit,
    pairs: &[Rule],
    constraints: &[Constraint],
    kind: Kind,
) -> Vec<Bit> {
    let mut bits = vec![Vec::new(); pairs.len()];
    for constraint in constraints {
        bits[constraint.window.subject].push(constraint.choice(kind).succeeds);
    }
    bits.into_iter().map(|own| circuit.all(own)).collect()
}

/// The `pairs` whose bits are true in the latest solution.
fn selected(circuit: &Circuit, pairs: &[Rule], bits: &[Bit]) -> Vec<Rule> {
    let chosen = pairs.iter().zip(bits).filter(|&(_, &bit)| circuit.value(bit));
    chosen.map(|(pair, _)| pair.clone()).collect()
}

/// A step that leaves an innermost `problem` once without its strict pairs, and once without its
/// bounded ones. The solver gets so much `effort`, in conflicts times gates.
pub fn remove_pairs(
    circuit: &mut Circuit,
    problem: &Problem,
    scope: Scope,
    effort: u64,
    simplifier: Simplifier,
) -> Result<Partial, Failure> {
    let Problem { pairs, trs, .. } = problem;
    let windows = Window::all(problem, scope.before, scope.after).ok_or(Failure::Refuted)?;
    let mut ranking = Ranking::new(circuit, trs, pairs, scope.bounds, scope.depth);
    let mut constraints = Vec::new();
    for window in windows {
        let tree = Explorer::tree(trs, window.goal(scope.before), window.fresh, scope.detours);
        let [weak, strict, bounded] = [Kind::Weak, Kind::Strict, Kind::Bounded]
            .map(|kind| Choice::new(&mut ranking, &tree, kind));
        constraints.push(Constraint { window, tree, weak, strict, bounded });
    }

    let circuit = ranking.circuit();
    let are_weak = by_pair(circuit, pairs, &constraints, Kind::Weak);
    let are_strict = by_pair(circuit, pairs, &constraints, Kind::Strict);
    let are_bounded = by_pair(circuit, pairs, &constraints, Kind::Bounded);
    are_weak.iter().for_each(|&is_weak| circuit.require(is_weak));
    circuit.require_any(are_strict.iter().copied());
    circuit.require_any(are_bounded.iter().copied());
    circuit.prefer(are_strict.iter().chain(&are_bounded).copied());
    super::reduce::solve(circuit, effort)?;

    let sides = pairs.iter().chain(trs.rules()).flat_map(Rule::sides);
    let floor = unused_constant(sides.chain(problem.q.terms()), "floor");
    let order = ranking.decode(&floor);
    let circuit = &*ranking.circuit();
    let mut sequences = Vec::new();
    for constraint in &constraints {
        let subject = constraint.window.subject;
        let decrease = if circuit.value(are_strict[subject]) { Kind::Strict } else { Kind::Weak };
        sequences.push(constraint.written(circuit, decrease, &floor));
        if circuit.value(are_bounded[subject]) {
            sequences.push(constraint.written(circuit, Kind::Bounded, &floor));
        }
    }
    let Scope { before, after, .. } = scope;
    let conditions =
        ConditionalProof { constant: floor.name().clone(), before, after, conditions: sequences };

    let strict = selected(circuit, pairs, &are_strict);
    let bound = selected(circuit, pairs, &are_bounded);
    let removals = removals(&strict, &bound);
    let rests = removals.iter().map(|removed| simplifier.run(&problem.without(removed, &[])));
    let rests: Vec<_> = rests.collect();
    let second = (rests.len() > 1).then(hole);
    let step = DpProof::BoundedIncrease { order, strict, bound, conditions, next: hole(), second };
    Ok(Partial::Step(step, rests))
}

/// What each remaining problem lacks. Where one set is within the other, one problem covers both.
fn removals<'a>(strict: &'a [Rule], bounded: &'a [Rule]) -> Vec<&'a [Rule]> {
    if without(strict, bounded).is_empty() {
        vec![strict]
    } else if without(bounded, strict).is_empty() {
        vec![bounded]
    } else {
        vec![strict, bounded]
    }
}
