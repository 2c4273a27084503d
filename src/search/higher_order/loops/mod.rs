//! The search for loops in higher-order systems.
//!
//! It narrows forwards from the left sides, following one subterm as a chain of dependency pairs
//! does. Where a metavariable is applied, unification guesses its value piece by piece, and so
//! finds constants, projections and self-applications alike. A function that is called on data that
//! holds it gets its whole value at once. Every candidate is replayed on ground types, or else with
//! its type variables, and given to the verifier. Among the first-order rules, the first-order
//! prover searches too.

mod bindings;
mod derivation;
mod frontier;
mod knot;
mod lift;
mod narrow;
mod replay;
mod rules;
#[cfg(test)]
mod tests;
mod unify;

use crate::search::budget::Budget;
use finis_verify::internal::base::limits::{metered, steps_left};
use finis_verify::internal::certificate::higher_order::model::Disproof;
use finis_verify::internal::terms::higher_order::System;
use frontier::{Frontier, Task};
use lift::Lifting;
use rules::Rules;
use std::ops::ControlFlow;

/// The steps of the first round, which most problems that terminate also pay for.
const GLANCE: u64 = 8_000;
/// Those from which the steps of later rounds grow. Each round has more for each suspect rule.
const BASE: u64 = 40_000;
const PER_SUSPECT: u64 = 1_500;
/// How many times the steps grow from one round to the next.
const GROWTH: u64 = 3;
const LAST_ROUND: u32 = 9;
/// The round from which the first-order prover takes part.
const FIRST_LIFTING: u32 = 1;
/// The steps allowed for continuing one derivation.
const TASK_STEPS: u64 = 4_000_000;
/// Those for work on whole rules, which may be of any size.
const LARGE_STEPS: u64 = 200_000_000;

pub enum Progress {
    /// The verifier accepts this proof.
    Found(Disproof),
    /// Another round may find a loop.
    Open,
    /// No further round will.
    Exhausted,
}

/// A search that goes on in rounds of growing effort. It must run on a deep stack.
pub struct Search {
    system: System,
    rules: Option<Rules>,
    lifting: Option<Lifting>,
    /// Those that the frontier has started from.
    suspects: Vec<usize>,
    frontier: Frontier,
    /// The steps that the frontier has cost.
    spent: u64,
    round: u32,
}

impl Search {
    pub fn new(system: &System) -> Self {
        Self {
            system: system.clone(),
            rules: None,
            lifting: None,
            suspects: Vec::new(),
            frontier: Frontier::default(),
            spent: 0,
            round: 0,
        }
    }

    /// Runs the next round. Loops start with one of the `suspects`, which are rule numbers, and go
    /// on with any rules.
    pub fn advance(&mut self, suspects: &[usize], budget: &Budget) -> Progress {
        if self.suspects != suspects {
            self.suspects = suspects.to_vec();
            (self.frontier, self.spent) = (Frontier::starting_at(suspects.iter().copied()), 0);
        }
        let outcome = metered(u64::MAX, || match self.narrow(budget) {
            Progress::Found(proof) => Progress::Found(proof),
            Progress::Open if self.round < FIRST_LIFTING => Progress::Open,

            narrowed => match self.lift(budget) {
                Progress::Exhausted => narrowed,
                lifted => lifted,
            },
        });
        match outcome {
            Ok(Progress::Found(proof)) => Progress::Found(proof),
            _ if budget.is_spent() => Progress::Open,
            Ok(Progress::Open) if self.round < LAST_ROUND => {
                self.round += 1;
                Progress::Open
            }
            _ => Progress::Exhausted,
        }
    }

    fn narrow(&mut self, budget: &Budget) -> Progress {
        let rules = self.rules.get_or_insert_with(|| Rules::new(&self.system));
        let allowed = if self.round == 0 { GLANCE } else { BASE * GROWTH.pow(self.round) };
        let allowed = allowed + PER_SUSPECT * self.suspects.len() as u64;
        while self.spent < allowed {
            budget.check();
            let Some(task) = self.frontier.pop() else { return Progress::Exhausted };
            // The first step with a rule of any size is made.
            let steps = if matches!(task.0, Task::Start(_)) { LARGE_STEPS } else { TASK_STEPS };
            let (outcome, left) =
                metered(steps, || (self.frontier.perform(task, rules, budget), steps_left()))
                    .unwrap_or((ControlFlow::Continue(()), 0));
            self.spent += steps - left;
            if let ControlFlow::Break(proof) = outcome {
                return Progress::Found(proof);
            }
        }
        Progress::Open
    }

    fn lift(&mut self, budget: &Budget) -> Progress {
        budget.check();
        let lifting = self.lifting.get_or_insert_with(|| Lifting::new(&self.system));
        let is_open = lifting.is_open(&self.suspects, &self.system);
        let Some(rules) = self.rules.as_ref().filter(|_| is_open) else {
            return Progress::Exhausted;
        };
        let closed = metered(LARGE_STEPS, || {
            self.frontier.add(lifting.advance(rules, budget)?, true, 0, rules).break_value()
        });
        closed.ok().flatten().map_or(Progress::Open, Progress::Found)
    }
}
