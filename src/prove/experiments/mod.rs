//! Finds out by experiment which rules stand in the way of a proof.
//!
//! An experiment is a search on some of the rules. The experiments take turns with the search on
//! all of them, since that may never come to its end, and have all the time that it leaves.

pub mod findings;
mod lab;
mod plan;
mod subsystem;

use crate::memory;
use crate::search::budget::Budget;
use crate::search::open::Open;
use crate::search::strategy::{self, Means, Report};
use crate::search::turns::{Party, Turns};
use findings::{Course, Log};
use finis_verify::internal::base::limits::{deep_thread, deep_thread_body, metered};
use finis_verify::internal::certificate::Proof;
use finis_verify::internal::terms::System;
use lab::{Halt, Lab};
use plan::Plan;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The experiments start when this round has failed. Most answers come sooner, and pay nothing.
const FIRST_ROUND: usize = 2;
/// How long before the deadline a search gives way to a loop that an experiment has found.
const LAST_CALL: Duration = Duration::from_millis(200);

/// [`strategy::search`], with experiments that go to the `log`. It calls `on_open` when the search
/// itself has ended without a proof. The experiments may then still find a loop.
pub fn search(
    system: &System,
    means: Means,
    budget: &Budget,
    report: Report,
    on_open: &dyn Fn(&Open),
    log: &Log,
) -> Result<Proof, Open> {
    if system.rule_count() < 2 || !means.methods.seeks_yes() {
        return strategy::search(system, means, budget, report);
    }
    // Running out of memory in an experiment must not end the search.
    if memory::affordable_threads(2) < 2 {
        log.open().course = Course::NoMemory;
        return strategy::search(system, means, budget, report);
    }
    log.open().course = Course::Unfinished;
    log.open().lacks_outside = means.outside.is_some();
    let experiments = Experiments::new(system, means, budget, log);
    let open = match experiments.beside_search(report, on_open) {
        Ok(proof) => return Ok(proof),
        Err(open) => open,
    };
    experiments.disproof.into_inner().ok_or(open)
}

struct Experiments<'a> {
    system: &'a System,
    means: Means<'a>,
    log: &'a Log,
    own_budget: Budget,
    search_budget: Budget,
    turns: Arc<Turns>,
    disproof: OnceLock<Proof>,
}

impl<'a> Experiments<'a> {
    fn new(system: &'a System, means: Means<'a>, budget: &Budget, log: &'a Log) -> Self {
        let turns = Arc::new(Turns::counted_from(Instant::now()));
        // The threads of the search keep their memory while they wait.
        let own_jobs = if memory::is_capped() { 1 } else { budget.jobs() };
        let own_budget = budget.part(own_jobs).taking_turns(&turns, Party::Experiments);
        let search_budget = budget.taking_turns(&turns, Party::Search);
        Self { system, means, log, own_budget, search_budget, turns, disproof: OnceLock::new() }
    }

    /// Runs the search and the experiments to their ends, and returns what the search came to.
    fn beside_search(&self, report: Report, on_open: &dyn Fn(&Open)) -> Result<Proof, Open> {
        let has_thread = OnceLock::new();
        std::thread::scope(|scope| {
            let start = |suspects: Vec<usize>| {
                self.turns.begin();
                let presence = self.turns.presence();
                let body = move || {
                    let _presence = presence;
                    deep_thread_body(|| self.run(&suspects));
                };
                deep_thread().spawn_scoped(scope, body).is_ok()
            };
            let report = |round: usize, open: &Open| {
                if round >= FIRST_ROUND {
                    has_thread.get_or_init(|| start(open.rules.clone()));
                }
                report(round, open);
            };
            let presence = self.turns.presence();
            // However the search ends, the scope must not wait for experiments that have no use.
            let mut dismissal = Dismissal(Some(&self.own_budget));
            let outcome = strategy::search(self.system, self.means, &self.search_budget, &report);
            if let Err(open) = &outcome {
                dismissal.0 = None;
                on_open(open);
                drop(presence);
                if has_thread.get() != Some(&true) {
                    self.run(&open.rules);
                }
            }
            outcome
        })
    }

    fn run(&self, suspects: &[usize]) {
        let lab = Lab::new(self.system, self.means, &self.own_budget, self.log);
        let mut plan = Plan::new(lab, self.log, self.system.rule_count(), suspects);
        // A fault in here must not cost the search its answer.
        match catch_unwind(AssertUnwindSafe(|| metered(u64::MAX, || plan.run()))) {
            Ok(Ok(Ok(()))) => self.log.open().course = Course::Finished,
            Ok(Ok(Err(Halt::OutOfTime))) => {}
            Ok(Ok(Err(Halt::Loop(disproof)))) => self.hand_over(*disproof),
            Ok(Err(_)) => self.log.open().course = Course::Broken,
            Err(_) => {
                self.log.open().course = Course::Broken;
                self.log.open().faults.insert("it panicked".into());
            }
        }
    }

    /// Ends the search in favour of a `disproof`. With one job the certificate must not depend on
    /// the clock, so the search first has its time to find one of its own.
    fn hand_over(&self, disproof: Proof) {
        _ = self.disproof.set(disproof);
        if self.search_budget.jobs() == 1 {
            self.turns.wait_for_end(self.search_budget.remaining().saturating_sub(LAST_CALL));
        }
        self.search_budget.cancel();
    }
}

/// Cancels a budget when it is dropped.
struct Dismissal<'a>(Option<&'a Budget>);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        if let Some(budget) = self.0 {
            budget.cancel();
        }
    }
}

#[cfg(test)]
mod tests;
