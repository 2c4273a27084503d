//! How a search shares its time with the experiments that would explain its MAYBE.
//!
//! Each runs on a thread of its own, and sleeps during the turns of the other. So neither loses any
//! work to a pause, and the clock decides only how far each of them comes.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The length of a turn of the search and one of the experiments together.
const PERIOD: Duration = Duration::from_millis(500);
/// At first the experiments get little, since an answer is still likely.
const EARLY: Duration = Duration::from_secs(10);
const EARLY_TURN: Duration = Duration::from_millis(20);
const LATE_TURN: Duration = Duration::from_millis(125);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Search,
    Experiments,
}

/// The turns of both parties. Nobody waits before they [begin](Self::begin) or after they end.
#[derive(Debug)]
pub struct Turns {
    start: Instant,
    is_on: AtomicBool,
    lock: Mutex<()>,
    ended: Condvar,
}

/// While it lives, the turns may go on.
pub struct Presence<'a>(&'a Turns);

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        let _held = self.0.lock.lock();
        self.0.is_on.store(false, Ordering::Relaxed);
        self.0.ended.notify_all();
    }
}

impl Turns {
    pub fn counted_from(start: Instant) -> Self {
        Self { start, is_on: AtomicBool::new(false), lock: Mutex::new(()), ended: Condvar::new() }
    }

    pub fn begin(&self) {
        self.is_on.store(true, Ordering::Relaxed);
    }

    /// Each party holds one, so that the other has all the time once it is gone, in whatever way.
    pub fn presence(&self) -> Presence<'_> {
        Presence(self)
    }

    /// Waits while it is the turn of the other party, but not past the `deadline`.
    pub fn wait_for(&self, party: Party, deadline: Instant) {
        if self.is_on.load(Ordering::Relaxed) {
            let now = Instant::now();
            let (owner, left) = turn_at(now - self.start);
            if owner != party {
                self.wait_for_end(left.min(deadline.saturating_duration_since(now)));
            }
        }
    }

    /// Waits until a party is gone, for at most so much `patience`.
    pub fn wait_for_end(&self, patience: Duration) {
        let held = self.lock.lock().unwrap_or_else(PoisonError::into_inner);
        let is_on = |_: &mut ()| self.is_on.load(Ordering::Relaxed);
        drop(self.ended.wait_timeout_while(held, patience, is_on));
    }
}

/// Whose turn it is when so much time has `elapsed`, and for how much longer.
fn turn_at(elapsed: Duration) -> (Party, Duration) {
    let into_period = Duration::from_nanos((elapsed.as_nanos() % PERIOD.as_nanos()) as u64);
    let change = PERIOD - if elapsed < EARLY { EARLY_TURN } else { LATE_TURN };
    if into_period < change {
        (Party::Search, change - into_period)
    } else {
        (Party::Experiments, PERIOD - into_period)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time that the experiments get within a `timeout`.
    fn share(timeout: Duration) -> Duration {
        let mut elapsed = Duration::ZERO;
        let mut share = Duration::ZERO;
        while elapsed < timeout {
            let (owner, left) = turn_at(elapsed);
            elapsed += left;
            if owner == Party::Experiments {
                share += left;
            }
        }
        share
    }

    #[test]
    fn the_experiments_get_little_of_a_short_timeout_and_enough_of_a_long_one() {
        assert_eq!(share(Duration::from_millis(400)), Duration::ZERO);
        assert_eq!(share(Duration::from_secs(10)), Duration::from_millis(400));
        assert_eq!(share(Duration::from_secs(60)), Duration::from_millis(12_900));
    }

    #[test]
    fn a_party_that_is_gone_keeps_nobody_waiting() {
        let turns = Turns::counted_from(Instant::now());
        turns.begin();
        let presence = turns.presence();
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| turns.wait_for_end(Duration::MAX));
            std::thread::sleep(Duration::from_millis(10));
            assert!(!waiting.is_finished());
            drop(presence);
        });
    }
}
