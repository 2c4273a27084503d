//! Keeps a timeout, whatever the work does.

use crate::memory;
use crate::prove::maybe::Maybe;
use crate::prove::{Bug, Progress};
use finis_verify::Problem;
use finis_verify::internal::base::limits::{Stop, deep_thread, deep_thread_body};
use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// How long after its deadline a search may take to wind up, or to have its proof checked.
const GRACE: Duration = Duration::from_millis(100);
const TICK: Duration = Duration::from_millis(200);

thread_local! {
    /// Under a cap, the thread of the work before, whose memory the next work has to wait for.
    static FREEING: Cell<Option<JoinHandle<()>>> = const { Cell::new(None) };
}

/// What the work on one rule file shares with the thread that waits for it.
#[derive(Default)]
pub struct Watch {
    pub problem: OnceLock<Problem>,
    pub progress: Progress,
}

impl Watch {
    /// What the work is doing, in one line.
    pub fn status(&self) -> String {
        match self.problem.get() {
            Some(problem) => self.progress.status(problem),
            None => "reading".to_owned(),
        }
    }
}

/// Runs `work` on a deep stack. If it overruns `deadline` its thread is left behind, and the
/// result is what it had come to. The work's memory is freed after the result is handed over.
pub fn until<T: Send + 'static>(
    deadline: Instant,
    work: impl FnOnce(&Watch) -> T + Send + 'static,
) -> Result<Result<T, Maybe>, Bug> {
    ticking_until(deadline, &|_| (), work)
}

/// [`until`], which calls `tick` a few times a second while it waits.
pub fn ticking_until<T: Send + 'static>(
    deadline: Instant,
    tick: &dyn Fn(&Watch),
    work: impl FnOnce(&Watch) -> T + Send + 'static,
) -> Result<Result<T, Maybe>, Bug> {
    let watch = Arc::new(Watch::default());
    let (sender, receiver) = mpsc::sync_channel(1);
    let (hold, released) = mpsc::sync_channel::<()>(0);
    let shared = watch.clone();
    let body = move || {
        _ = sender.send(work(&shared));
        _ = released.recv();
        drop(shared);
    };
    if let Some(earlier) = FREEING.take() {
        _ = earlier.join();
    }
    let Ok(thread) = deep_thread().spawn(|| deep_thread_body(body)) else {
        return Ok(Err(Maybe::at_limit(format!("The search cannot start: {}.", Stop::Stack))));
    };
    let received = loop {
        let left = (deadline + GRACE).saturating_duration_since(Instant::now());
        match receiver.recv_timeout(left.min(TICK)) {
            Err(RecvTimeoutError::Timeout) if left > TICK => tick(&watch),
            received => break received,
        }
    };
    let result = match received {
        Ok(result) => {
            FREEING.set(memory::is_capped().then_some(thread));
            Ok(Ok(result))
        }
        Err(RecvTimeoutError::Disconnected) => Err(Bug("a thread panicked".into())),
        Err(RecvTimeoutError::Timeout) => Ok(Err(match watch.problem.get() {
            Some(problem) => watch.progress.cut_short(problem),
            None => Maybe::out_of_time("while the file was being read"),
        })),
    };
    // In this order, so that the problem is dropped by the thread that has the stack for it.
    drop(watch);
    drop(hold);
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_returns_is_left_behind() {
        let stuck = |_: &Watch| loop {
            std::thread::park();
        };
        assert!(until::<()>(Instant::now(), stuck).unwrap().unwrap_err().more_time_could_help());
    }

    #[test]
    fn a_panic_is_a_bug() {
        let later = Instant::now() + Duration::from_secs(60);
        assert!(until::<()>(later, |_| panic!("on purpose")).is_err());
    }
}
