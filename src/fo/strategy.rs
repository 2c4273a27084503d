//! One round of attempts on the open problems of a proof.

use super::partial::{Partial, Task};
use super::portfolio::first_success;
use super::reduce::{Failure, Session};
use super::schedule::{Attempt, Effort, SCHEDULE};
use super::simplify::Simplifier;
use super::{Method, Methods, loops, transform};
use crate::budget::Budget;
use crate::sat;
use finis_verify::fo::model::{TrsDisproof, TrsProof};
use finis_verify::fo::{Problem, Rule, Trs};
use finis_verify::limits::metered;
use std::sync::atomic::{AtomicU64, Ordering};

/// Earlier rounds are too short to gain from threads.
const FIRST_PARALLEL_ROUND: u32 = 3;
/// In later rounds, the first problem that stays open ends the round.
const LAST_THOROUGH_ROUND: u32 = 2;
/// The steps for transforming pairs or joining critical pairs, and the graph after that.
const TRANSFORMATION_STEPS: u64 = 50_000_000;

/// What ends the work on a proof.
pub enum Verdict {
    Loop(TrsDisproof),
    /// Rules can be removed from the whole system by these steps.
    Smaller(Vec<TrsProof>, Vec<Rule>),
}

enum Success {
    Step(Partial),
    Verdict(Verdict),
}

#[derive(Clone, Copy)]
pub struct Strategy<'a> {
    pub methods: Methods,
    /// The system that the pairs come from, unless they have been transformed.
    pub system: Option<&'a Trs>,
}

impl Strategy<'_> {
    /// Works on the open problems of `proof` with the attempts of all rounds up to `round`.
    pub fn advance(self, proof: &mut Partial, round: u32, budget: &Budget) -> Option<Verdict> {
        let is_thorough = round <= LAST_THOROUGH_ROUND && self.system.is_some();
        let mut pending = proof.leaves();
        pending.reverse();
        let mut is_stuck = false;
        while let Some(leaf) = pending.pop() {
            let Partial::Open(task) = leaf else { continue };
            let only_loops = Methods::from_iter(
                [Method::Loop].into_iter().filter(|&it| self.methods.contains(it)),
            );
            let strategy =
                if is_stuck && !is_thorough { Self { methods: only_loops, ..self } } else { self };
            let done = task.round;
            match strategy.attack(task, round, budget) {
                Some(Success::Verdict(verdict)) => return Some(verdict),
                Some(Success::Step(step)) => {
                    *leaf = step;
                    pending.extend(leaf.leaves().into_iter().rev());
                }
                None if strategy.methods != self.methods => task.round = done,
                None => is_stuck = true,
            }
        }
        None
    }

    fn attack(self, task: &mut Task, last: u32, budget: &Budget) -> Option<Success> {
        while task.round < last {
            let round = task.round + 1;
            let is_due = |&index: &usize| {
                let (first, attempt) = SCHEDULE[index];
                first <= round
                    && task.refuted >> index & 1 == 0
                    && self.methods.contains(attempt.method())
            };
            let due: Vec<_> = (0..SCHEDULE.len()).filter(is_due).collect();
            let jobs = if round < FIRST_PARALLEL_ROUND { 1 } else { budget.jobs() };
            let refuted = AtomicU64::new(task.refuted);
            let success = first_success(&due, &budget.part(jobs), |&index, budget| {
                let outcome = self.attempt(&task.problem, SCHEDULE[index], round, budget);
                if matches!(outcome, Err(Failure::Refuted)) && !budget.is_spent() {
                    refuted.fetch_or(1 << index, Ordering::Relaxed);
                }
                outcome.ok()
            });
            task.refuted = refuted.into_inner();
            if success.is_some() || budget.is_spent() {
                return success;
            }
            task.round = round;
        }
        None
    }

    fn attempt(
        self,
        problem: &Problem,
        (first, attempt): (u32, Attempt),
        round: u32,
        budget: &Budget,
    ) -> Result<Success, Failure> {
        let effort = Effort::of(round, first);
        let simplifier = Simplifier { methods: self.methods, budget };
        let outcome = match attempt {
            Attempt::Pairs(template, numerals) | Attempt::Monotone(template, numerals) => {
                sat::attempt(budget, effort.encoding_steps, |circuit| {
                    circuit.use_numerals(numerals);
                    let monotone = matches!(attempt, Attempt::Monotone(..));
                    let usable = problem.usable_rules(&|_, _| true);
                    let rules = problem.pairs.iter().chain(&usable);
                    let mut session =
                        Session::new(circuit, rules, template, monotone, effort.conflicts);
                    let step = match monotone {
                        true => session.remove_pairs_and_rules(problem, usable, simplifier),
                        false => session.remove_pairs(problem, &usable, simplifier),
                    };
                    Some(step.map(Success::Step))
                })
            }
            Attempt::Rules(template, numerals) => {
                let mut rules = self.system.ok_or(Failure::Refuted)?.rules().to_vec();
                sat::attempt(budget, effort.encoding_steps, |circuit| {
                    circuit.use_numerals(numerals);
                    let mut session =
                        Session::new(circuit, &rules, template, true, effort.conflicts);
                    let steps = session.remove_rules(&mut rules);
                    Some(steps.map(|steps| Success::Verdict(Verdict::Smaller(steps, rules))))
                })
            }
            Attempt::Innermost => {
                let step = metered(TRANSFORMATION_STEPS, || {
                    transform::switch_to_innermost(problem, simplifier)
                });
                Some(step.ok().flatten().map(Success::Step).ok_or(Failure::Refuted))
            }
            Attempt::Transform
                if self.system.is_none() || problem.pairs.len() > transform::MAX_PAIRS =>
            {
                Some(Err(Failure::Refuted))
            }
            Attempt::Transform => {
                Some(self.transform(problem, round, round - 1, budget).map(Success::Step))
            }
            Attempt::Loop(style) => {
                let system = self.system.ok_or(Failure::Refuted)?;
                let search = || loops::find(system, &problem.pairs, problem.rules(), style, budget);
                let found = metered(effort.loop_steps, search).ok();
                found.map(|found| {
                    found.map(|it| Success::Verdict(Verdict::Loop(it))).ok_or(Failure::Refuted)
                })
            }
        };
        outcome.unwrap_or(Err(Failure::GaveUp))
    }

    /// A whole proof that starts with up to so many `sweeps` of transformations. The first is
    /// followed by the attempts up to `round`, and later ones by fewer.
    fn transform(
        self,
        problem: &Problem,
        sweeps: u32,
        round: u32,
        budget: &Budget,
    ) -> Result<Partial, Failure> {
        let simplifier = Simplifier { methods: self.methods, budget };
        let proof = metered(TRANSFORMATION_STEPS, || transform::sweep(problem, simplifier));
        let mut proof = proof.ok().flatten().ok_or(Failure::Refuted)?;
        let inner = Self { system: None, ..self };
        loop {
            inner.advance(&mut proof, round, budget);
            let Some(leaf) = proof.leaves().into_iter().next() else { return Ok(proof) };
            let (Partial::Open(task), 2..) = (&*leaf, sweeps) else { return Err(Failure::GaveUp) };
            let deeper =
                self.transform(&task.problem, sweeps - 1, (round - 1).max(round.min(2)), budget);
            *leaf = deeper.map_err(|_| Failure::GaveUp)?;
        }
    }
}
