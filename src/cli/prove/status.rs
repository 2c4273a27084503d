//! The line on which a long search shows a terminal what it is doing.

use crate::cli::visible;
use console::Term;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A search that ends sooner shows nothing.
const QUIET: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Blank,
    Shown,
    Closed,
}

/// A line of standard error that is written over, and erased in the end.
pub struct StatusLine {
    start: Instant,
    state: Mutex<State>,
}

impl StatusLine {
    pub fn new() -> Self {
        Self { start: Instant::now(), state: Mutex::new(State::Blank) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows the time and the `status`, if it is late enough and a terminal can erase them again.
    pub fn show(&self, status: impl FnOnce() -> String) {
        let elapsed = self.start.elapsed();
        let terminal = Term::stderr();
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        if elapsed < QUIET || !terminal.is_term() || is_dumb || !is_in_foreground() {
            return;
        }
        let text = visible(&format!("{} s: {}", elapsed.as_secs(), status()));
        // A line that wraps could not be erased.
        let text = clipped(&text, usize::from(terminal.size().1).saturating_sub(1));
        let mut state = self.state();
        if *state != State::Closed {
            _ = terminal.clear_line().and_then(|()| terminal.write_str(text));
            *state = State::Shown;
        }
    }

    /// Erases the line while `print` writes to the terminal.
    pub fn make_way(&self, print: impl FnOnce()) {
        let mut state = self.state();
        if *state == State::Shown {
            _ = Term::stderr().clear_line();
            *state = State::Blank;
        }
        print();
    }

    /// Erases the line for good.
    pub fn close(&self) {
        let mut state = self.state();
        if *state == State::Shown {
            _ = Term::stderr().clear_line();
        }
        *state = State::Closed;
    }
}

/// The start of `text` that fits into so many `columns`. Only ASCII is sure to take just one.
fn clipped(text: &str, columns: usize) -> &str {
    let mut used = 0;
    for (at, c) in text.char_indices() {
        used += if c.is_ascii() { 1 } else { 2 };
        if used > columns {
            return &text[..at];
        }
    }
    text
}

/// Whether the terminal is this job's, so that the line does not erase a shell's prompt.
#[cfg(unix)]
fn is_in_foreground() -> bool {
    // SAFETY: both calls only read a number from the system.
    let (owner, own) = unsafe { (libc::tcgetpgrp(libc::STDERR_FILENO), libc::getpgrp()) };
    // A terminal that does not control this process names no owner.
    owner <= 0 || owner == own
}

#[cfg(not(unix))]
fn is_in_foreground() -> bool {
    true
}
