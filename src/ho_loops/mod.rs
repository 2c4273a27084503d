//! The search for loops in higher-order systems.
//!
//! It narrows forwards from the left sides, following one subterm as a chain of dependency pairs
//! does. Where a metavariable is applied, unification guesses its value piece by piece, and so
//! finds constants, projections and self-applications alike. Every candidate is replayed on ground
//! types and given to the verifier.

mod bindings;
mod derivation;
mod frontier;
mod narrow;
mod replay;
mod rules;
mod unify;

use crate::budget::Budget;
use finis_verify::ho::System;
use finis_verify::ho::model::Disproof;
use finis_verify::limits::metered;
use frontier::Frontier;
use rules::Rules;
use std::ops::ControlFlow;

/// The effort of the first round, beyond one step with each suspect rule.
const FIRST_ROUND: usize = 50;
/// How many times the effort grows from one round to the next.
const GROWTH: usize = 3;
/// The effort after which the search gives up.
const MOST_EFFORT: usize = 1_000_000;
/// The steps allowed for continuing one derivation.
const TASK_STEPS: u64 = 10_000_000;

pub enum Progress {
    /// The verifier accepts this proof.
    Found(Disproof),
    /// Another round may find a loop.
    Open,
    /// No further round will.
    Exhausted,
}

/// A search that goes on in rounds of growing effort.
pub struct Search {
    system: System,
    rules: Option<Rules>,
    suspects: Option<Vec<usize>>,
    frontier: Frontier,
    allowance: usize,
}

impl Search {
    pub fn new(system: &System) -> Self {
        let (system, frontier) = (system.clone(), Frontier::default());
        Self { system, rules: None, suspects: None, frontier, allowance: FIRST_ROUND }
    }

    /// Runs the next round. Loops start with one of the `suspects`, which are rule numbers, and go
    /// on with any rules.
    pub fn advance(&mut self, suspects: &[usize], budget: &Budget) -> Progress {
        if self.rules.is_none() {
            self.rules = metered(u64::MAX, || Rules::new(&self.system)).ok();
        }
        let Some(rules) = &self.rules else { return Progress::Exhausted };
        if self.suspects.as_deref() != Some(suspects) {
            self.suspects = Some(suspects.to_vec());
            self.frontier = Frontier::starting_at(suspects.iter().copied());
        }
        while self.frontier.effort < self.allowance + 2 * suspects.len() {
            if budget.is_spent() {
                return Progress::Open;
            }
            let Some(task) = self.frontier.pop() else { return Progress::Exhausted };
            match metered(TASK_STEPS, || self.frontier.perform(task, rules, budget)) {
                Ok(ControlFlow::Break(proof)) => return Progress::Found(proof),
                Ok(ControlFlow::Continue(())) => {}
                Err(_) => self.frontier.effort += TASK_STEPS as usize / 1000,
            }
        }
        if self.allowance >= MOST_EFFORT {
            return Progress::Exhausted;
        }
        self.allowance *= GROWTH;
        Progress::Open
    }
}
