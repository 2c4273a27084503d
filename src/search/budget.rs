//! How long a search may go on, and on how many threads.

use super::turns::{Party, Turns};
use crate::memory;
use finis_verify::internal::base::limits::{Stop, stop};
use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// One for each core, as far as there is memory for them.
pub fn threads_for_all_cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores = CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    memory::affordable_threads(*cores)
}

/// A deadline that can also be called off early.
///
/// A search consults it only to give up. Its choices depend on counts of steps and conflicts,
/// never on the clock, so that a run on one thread is repeatable.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Instant,
    /// Its own flag last, after those of the budgets that it is a part of.
    cancelled: Vec<Arc<AtomicBool>>,
    /// `None` stands for [`threads_for_all_cores`].
    jobs: Option<usize>,
    /// Whether an attempt has been given up for lack of memory, in any part.
    lacked_memory: Arc<AtomicBool>,
    turns: Option<(Arc<Turns>, Party)>,
}

impl Budget {
    pub fn new(deadline: Instant, jobs: usize) -> Self {
        Self { jobs: Some(jobs.max(1)), ..Self::on_all_cores(deadline) }
    }

    /// The cores are counted on demand: that reads several files, and most proofs need one thread.
    pub fn on_all_cores(deadline: Instant) -> Self {
        Self {
            deadline,
            cancelled: vec![Arc::default()],
            jobs: None,
            lacked_memory: Arc::default(),
            turns: None,
        }
    }

    /// A part that runs on `jobs` threads and can be cancelled without cancelling the whole.
    pub fn part(&self, jobs: usize) -> Self {
        let mut part = self.clone();
        part.cancelled.push(Arc::default());
        part.jobs = Some(jobs.max(1));
        part
    }

    /// A part whose user sleeps, whenever it asks if the budget is spent, until it is its turn.
    pub fn taking_turns(&self, turns: &Arc<Turns>, party: Party) -> Self {
        Self { turns: Some((turns.clone(), party)), ..self.part(self.jobs()) }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.unwrap_or_else(threads_for_all_cores)
    }

    pub fn cancel(&self) {
        if let Some(flag) = self.cancelled.last() {
            flag.store(true, Ordering::Relaxed);
        }
    }

    pub fn remaining(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    pub fn is_spent(&self) -> bool {
        if let Some((turns, party)) = &self.turns {
            turns.wait_for(*party, self.deadline);
        }
        self.cancelled.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.remaining().is_zero()
            || memory::is_short()
    }

    /// Runs an `attempt` that gives way to the others if memory runs short: every budget then
    /// counts as spent, on this thread and until the attempt has returned.
    pub fn within_memory<T>(&self, attempt: impl FnOnce() -> T) -> T {
        let (outcome, was_short) = memory::with_reserve(attempt);
        if was_short {
            self.lacked_memory.store(true, Ordering::Relaxed);
        }
        outcome
    }

    pub fn has_lacked_memory(&self) -> bool {
        self.lacked_memory.load(Ordering::Relaxed)
    }

    /// If the budget is spent, unwinds to the enclosing [`finis_verify::limits::metered`] call.
    pub fn check(&self) {
        if self.is_spent() {
            stop(Stop::Work(0));
        }
    }
}
