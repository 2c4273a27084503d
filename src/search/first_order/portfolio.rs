//! Running alternatives until one succeeds.

use crate::search::budget::Budget;
use finis_verify::internal::base::limits::{deep_thread, deep_thread_body};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// The result of the first of the `candidates` to have one. They are started in order, on as many
/// threads as the budget has jobs, and the first success cancels the others.
pub fn first_success<C: Sync, T: Send>(
    candidates: &[C],
    budget: &Budget,
    run: impl Fn(&C, &Budget) -> Option<T> + Sync,
) -> Option<T> {
    let race = budget.part(1);
    let next = AtomicUsize::new(0);
    let winner = Mutex::new(None);
    let work = || {
        while let Some(candidate) = candidates.get(next.fetch_add(1, Ordering::Relaxed))
            && !race.is_spent()
        {
            if let Some(result) = run(candidate, &race) {
                winner
                    .lock()
                    .expect("no thread fails while it holds the lock")
                    .get_or_insert(result);
                race.cancel();
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..budget.jobs().min(candidates.len()) {
            // Without a further thread, this one does all the work.
            drop(deep_thread().spawn_scoped(scope, || deep_thread_body(work)));
        }
        work();
    });
    winner.into_inner().ok()?
}
