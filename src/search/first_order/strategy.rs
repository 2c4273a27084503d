//! One round of attempts on the open problems of a proof.

use super::agenda::{Job, Work};
use super::orders::{Bounds, Semiring, Template};
use super::partial::{Partial, Task};
use super::portfolio::first_success;
use super::reduce::{Failure, Session};
use super::schedule::Attempt;
use super::simplify::Simplifier;
use super::{Method, Methods, SETUP_STEPS, automaton, increase, labelling, loops, top, transform};
use crate::memory;
use crate::search::budget::Budget;
use crate::search::sat::{self, Circuit, Numerals};
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::first_order::model::{DpProof, TrsDisproof, TrsProof};
use finis_verify::internal::terms::first_order::{Problem, Rule, Trs};
use std::sync::{Mutex, PoisonError};

/// Earlier rounds are too short to gain from threads.
const FIRST_PARALLEL_ROUND: u32 = 3;
/// Before it, threads share out independent problems if there are this many.
const MANY_PROBLEMS: usize = 8;
/// With this many rules, even the first attempts take longer than a thread takes to start.
const MANY_RULES: usize = 32;
/// In later rounds, the first problem that stays open ends the round.
const LAST_THOROUGH_ROUND: u32 = 2;
/// The steps for critical pairs or a sweep of transformations.
const LINEAR_STEPS: u64 = 50_000_000;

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
    /// By how many rounds loops are put off.
    pub loop_lag: u32,
}

impl Strategy<'_> {
    fn simplifier(self, budget: &Budget) -> Simplifier<'_> {
        Simplifier { methods: self.methods, budget }
    }

    /// Works on the open problems of `proof` with the attempts of all rounds up to `round`.
    pub fn advance(self, proof: &mut Partial, round: u32, budget: &Budget) -> Option<Verdict> {
        let is_thorough = round <= LAST_THOROUGH_ROUND && self.system.is_some();
        let mut pending = proof.leaves();
        let is_large = self.system.is_some_and(|system| system.rules().len() >= MANY_RULES);
        let enough_to_share = if is_large { 2 } else { MANY_PROBLEMS };
        if is_thorough && round > 0 && budget.jobs() > 1 && pending.len() >= enough_to_share {
            let leaves = Vec::from_iter(pending.into_iter().map(Mutex::new));
            return first_success(&leaves, budget, |leaf, budget| {
                self.advance(*leaf.lock().ok()?, round, budget)
            });
        }
        pending.reverse();
        let mut is_stuck = false;
        while let Some(leaf) = pending.pop() {
            let Partial::Open(task) = leaf else { continue };
            let only_loops = self.methods.only(&[Method::Loop]);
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

    /// A step by the first round on all of `problem`, without taking it apart before.
    pub fn first_round(self, problem: &Problem, budget: &Budget) -> Option<Partial> {
        let methods = self.methods.without(Method::Loop).without(Method::Transform);
        let mut task = Task { problem: problem.clone(), round: 0, refuted: [0; 2] };
        match (Self { methods, ..self }).attack(&mut task, 1, budget)? {
            Success::Step(step) => Some(step),
            Success::Verdict(_) => None,
        }
    }

    fn attack(self, task: &mut Task, last: u32, budget: &Budget) -> Option<Success> {
        if task.round >= last || budget.is_spent() {
            return None;
        }
        let work = metered(SETUP_STEPS, || Work::new(&task.problem)).ok()?;
        while task.round < last {
            let round = task.round + 1;
            let mut due = work.due(round, self.loop_lag);
            due.retain(|job| {
                task.refuted[job.slot()] >> job.index & 1 == 0 && job.attempt.is_among(self.methods)
            });
            let is_short = round < FIRST_PARALLEL_ROUND && work.usable.len() < MANY_RULES;
            let jobs = if is_short { 1 } else { budget.jobs() };
            let refuted = Mutex::new(task.refuted);
            let success = first_success(&due, &budget.part(jobs), |job, budget| {
                let outcome = budget.within_memory(|| match self.attempt(&work, job, budget) {
                    // With the greater effort of a later round, memory would run out again.
                    Err(_) if memory::is_short() => Err(Failure::Refuted),
                    outcome => outcome,
                });
                if matches!(outcome, Err(Failure::Refuted)) && !budget.is_spent() {
                    let mut refuted = refuted.lock().unwrap_or_else(PoisonError::into_inner);
                    refuted[job.slot()] |= 1 << job.index;
                }
                outcome.ok()
            });
            task.refuted = refuted.into_inner().unwrap_or_else(PoisonError::into_inner);
            if success.is_some() || budget.is_spent() {
                return success;
            }
            task.round = round;
        }
        None
    }

    fn attempt(self, work: &Work, job: &Job, budget: &Budget) -> Result<Success, Failure> {
        let Work { problem, usable, .. } = work;
        let effort = job.effort;
        let quotient = || job.quotient.cloned().unwrap_or_default();
        let simplifier = self.simplifier(budget);
        let solve = |numerals, search: &dyn Fn(&mut Circuit) -> Result<Success, Failure>| {
            let outcome = sat::attempt(budget, effort.encoding_steps, |circuit| {
                circuit.use_numerals(numerals);
                circuit.guess(job.age % 2 == 1);
                Some(search(circuit))
            });
            outcome.unwrap_or(Err(Failure::GaveUp))
        };
        let rules = || problem.pairs.iter().chain(usable);

        let remove_pairs = |template, numerals, monotone| {
            solve(numerals, &|circuit| {
                let mut session =
                    Session::new(circuit, rules(), quotient(), template, monotone, effort.solving);
                session.remove_pairs(problem, usable, simplifier).map(Success::Step)
            })
        };

        match job.attempt {
            Attempt::Pairs(template, numerals) => remove_pairs(template, numerals, false),
            Attempt::Sums => remove_pairs(
                Template::Linear(Semiring::Naturals, 1, Bounds(1, 1)),
                Numerals::Unary(3),
                true,
            ),
            Attempt::Monotone(template, numerals) => solve(numerals, &|circuit| {
                let mut session =
                    Session::new(circuit, rules(), quotient(), template, true, effort.solving);
                session
                    .remove_pairs_and_rules(problem, usable.clone(), simplifier)
                    .map(Success::Step)
            }),

            Attempt::Rules(template, numerals) => solve(numerals, &|circuit| {
                let mut rules = self.system.ok_or(Failure::Refuted)?.rules().to_vec();
                let mut session =
                    Session::new(circuit, &rules, quotient(), template, true, effort.solving);
                let steps = session.remove_rules(&mut rules)?;
                Ok(Success::Verdict(Verdict::Smaller(steps, rules)))
            }),
            Attempt::Increase(scope) => solve(scope.numerals(), &|circuit| {
                increase::remove_pairs(circuit, problem, scope, effort.solving, simplifier)
                    .map(Success::Step)
            }),
            Attempt::Innermost => {
                let switch = || transform::switch_to_innermost(problem, simplifier);
                metered(LINEAR_STEPS, switch)
                    .ok()
                    .flatten()
                    .map(Success::Step)
                    .ok_or(Failure::Refuted)
            }
            // These start searches of their own, in which they have no part.
            Attempt::Transform { .. }
            | Attempt::Constant { .. }
            | Attempt::UncurryTop { .. }
            | Attempt::Label(_)
                if self.system.is_none() =>
            {
                Err(Failure::Refuted)
            }
            Attempt::Constant { round } => self.finish_after(round, budget, || {
                let (mut steps, problem) = transform::trimmed(problem);
                let (step, result) = increase::constant::removal(&problem)?;
                steps.push(step);
                Some((steps, result))
            }),
            Attempt::UncurryTop { round } => self.finish_after(round, budget, || {
                top::uncurrying(problem).map(|(step, result)| (vec![step], result))
            }),
            Attempt::Label(draw) => {
                // Only orders, so that each pair that stays open is a labelled one of `problem`.
                let methods = self.methods.without(Method::Transform).without(Method::Increase);
                let inner = Self { methods: methods.without(Method::Join), system: None, ..self };
                let advance = |proof: &mut Partial| drop(inner.advance(proof, draw.round, budget));
                labelling::remove_pairs(problem, draw, job.age, simplifier, &advance)
                    .map(Success::Step)
            }
            Attempt::Automaton => {
                let rules = self.system.ok_or(Failure::Refuted)?.rules();
                let found = metered(effort.automaton_steps, || automaton::prove(rules, budget));
                let proof = found.map_err(|_| Failure::GaveUp)?.ok_or(Failure::Refuted)?;
                Ok(Success::Verdict(Verdict::Smaller(vec![proof], Vec::new())))
            }
            Attempt::Transform { sweeps, round } => self
                .transform(problem, sweeps, round, budget)
                .map(Success::Step)
                .ok_or(Failure::Refuted),
            Attempt::Loop(style) => {
                let system = self.system.ok_or(Failure::Refuted)?;
                let search = || loops::find(system, &problem.pairs, problem.rules(), style, budget);
                let found = metered(effort.loop_steps, search).map_err(|_| Failure::GaveUp)?;
                Ok(Success::Verdict(Verdict::Loop(found.ok_or(Failure::Refuted)?)))
            }
        }
    }

    /// A whole proof by the steps of a `change` to the problem, and then the attempts up to `round`.
    fn finish_after(
        self,
        round: u32,
        budget: &Budget,
        change: impl FnOnce() -> Option<(Vec<DpProof>, Problem)>,
    ) -> Result<Success, Failure> {
        let start = || {
            let (steps, result) = change()?;
            Some(self.simplifier(budget).run(&result).after(steps))
        };
        let mut proof = metered(LINEAR_STEPS, start).ok().flatten().ok_or(Failure::Refuted)?;
        Self { system: None, ..self }.advance(&mut proof, round, budget);
        if proof.leaves().is_empty() { Ok(Success::Step(proof)) } else { Err(Failure::Refuted) }
    }

    /// A whole proof by up to so many `sweeps` of transformations, each of which is followed by the
    /// attempts up to `round`.
    fn transform(
        self,
        problem: &Problem,
        sweeps: u32,
        round: u32,
        budget: &Budget,
    ) -> Option<Partial> {
        let simplifier = self.simplifier(budget);
        let mut proof = metered(LINEAR_STEPS, || transform::sweep(problem, simplifier)).ok()??;
        loop {
            Self { system: None, ..self }.advance(&mut proof, round, budget);
            let Some(leaf) = proof.leaves().into_iter().next() else { return Some(proof) };
            let Partial::Open(task) = &*leaf else { return None };
            if sweeps <= 1 {
                return None;
            }
            *leaf = self.transform(&task.problem, sweeps - 1, round, budget)?;
        }
    }
}
