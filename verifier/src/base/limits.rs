//! Bounds on input and on work.
//!
//! A small certificate can describe huge terms and polynomials, so every loop whose length the
//! input's size does not bound calls [`spend`]. Running out of steps, like reaching any other limit,
//! unwinds to the enclosing [`metered`] call: no computation goes on with a partial value.

use std::cell::Cell;
use std::fmt::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::thread;

/// The size of the largest rule file or certificate.
pub const MAX_BYTES: usize = 64 << 20;
/// How deep a term or type of the input may nest.
pub const MAX_NESTING: usize = 10_000;
/// How deep a term may nest that a check builds by substitution.
pub const MAX_DERIVED_NESTING: usize = 4 * MAX_NESTING;
/// How deep elements may nest: a term takes up to two a level, and so does a chain of proof steps.
pub const MAX_ELEMENT_NESTING: usize = 5 * MAX_NESTING;
/// The number of elements in the largest XML text. JSON of [`MAX_BYTES`] cannot hold as many.
pub const MAX_ELEMENTS: usize = 1 << 23;
/// The number of symbols in the largest term, shared subterms counted each time.
pub const MAX_TERM_SIZE: usize = 1 << 23;
/// The stack on which recursion to these depths is safe. Only the pages in use take memory.
pub const STACK_BYTES: usize = 256 << 20;
/// The steps charged for one allocated node, so that the work limit bounds memory too.
pub const NODE_COST: usize = 16;

/// The size from which an input is allowed only a few more steps for each byte.
pub const LARGE_INPUT: usize = 100_000;

/// The steps allowed for reading or checking `bytes` of input. A small input that explodes is
/// refused quickly, and the deepest terms still get enough for work that is quadratic in them.
pub fn work_allowed(bytes: usize) -> u64 {
    10_000_000 + 2_000 * bytes.min(LARGE_INPUT) as u64 + 20 * bytes as u64
}

/// Why a computation was abandoned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the work limit of {0} steps is reached")]
    Work(u64),
    #[error("a term or type nests deeper than the limit of {MAX_NESTING}")]
    Nesting,
    #[error("a term or type is larger than the limit of {MAX_TERM_SIZE} symbols")]
    Size,
    #[error("an index or a scale is past the limit of a machine word")]
    Overflow,
    #[error("there is no memory for a stack of {} MiB", stack_bytes() >> 20)]
    Stack,
}

thread_local! {
    static STEPS_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
    static STEPS_GIVEN: Cell<u64> = const { Cell::new(u64::MAX) };
    static ON_DEEP_STACK: Cell<bool> = const { Cell::new(false) };
}

/// Abandons the computation of the enclosing [`metered`] call.
#[cold]
pub fn stop(reason: Stop) -> ! {
    panic::resume_unwind(Box::new(reason))
}

/// Charges `steps` to the enclosing [`metered`] call.
#[inline]
pub fn spend(steps: usize) {
    match STEPS_LEFT.get().checked_sub(steps as u64) {
        Some(left) => STEPS_LEFT.set(left),
        None => stop(Stop::Work(STEPS_GIVEN.get())),
    }
}

/// The steps that the enclosing [`metered`] call still allows.
pub fn steps_left() -> u64 {
    STEPS_LEFT.get()
}

/// The start of `text`. The rest is never written out, since shared subterms can make it huge.
pub fn clipped(text: impl fmt::Display) -> String {
    struct Start(String);
    impl Write for Start {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            self.0.push_str(more);
            if self.0.len() < 4096 { Ok(()) } else { Err(fmt::Error) }
        }
    }
    let mut start = Start(String::new());
    _ = write!(start, "{text}");
    start.0
}

/// Charges for a recursive call at `depth`, where the input does not bound that depth.
#[inline]
pub fn descend(depth: usize) {
    spend(1);
    if depth > MAX_DERIVED_NESTING {
        stop(Stop::Nesting);
    }
}

/// Charges for a new node with `children`, the root of a tree of this `size` and `depth`.
#[inline]
pub fn allocate(children: usize, size: usize, depth: usize) {
    spend(NODE_COST + 2 * children);
    descend(depth);
    if size > MAX_TERM_SIZE {
        stop(Stop::Size);
    }
}

/// Runs `work` for at most `steps` steps. A nested call has an allowance of its own.
pub fn metered<T>(steps: u64, work: impl FnOnce() -> T) -> Result<T, Stop> {
    let outer_left = STEPS_LEFT.replace(steps);
    let outer_given = STEPS_GIVEN.replace(steps);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    STEPS_LEFT.set(outer_left);
    STEPS_GIVEN.set(outer_given);
    outcome.map_err(|payload| match payload.downcast::<Stop>() {
        Ok(reason) => *reason,
        Err(other) => panic::resume_unwind(other),
    })
}

static SHORTER_STACK: OnceLock<usize> = OnceLock::new();

/// Shortens all deep stacks, for a program that is short of memory and handles their overflow.
pub fn set_stack_bytes(bytes: usize) {
    _ = SHORTER_STACK.set(bytes);
}

/// The size of a deep stack.
pub fn stack_bytes() -> usize {
    *SHORTER_STACK.get().unwrap_or(&STACK_BYTES)
}

/// A builder of threads that can run [`deep_thread_body`].
pub fn deep_thread() -> thread::Builder {
    thread::Builder::new().stack_size(stack_bytes())
}

/// Runs `work` as the body of a thread from [`deep_thread`], so that it needs no further thread.
pub fn deep_thread_body<T>(work: impl FnOnce() -> T) -> T {
    ON_DEEP_STACK.set(true);
    work()
}

/// Runs `work` on a stack of [`stack_bytes`].
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Stop> {
    if ON_DEEP_STACK.get() {
        return Ok(work());
    }
    thread::scope(|scope| {
        let thread = deep_thread().spawn_scoped(scope, || deep_thread_body(work));
        let outcome = thread.map_err(|_| Stop::Stack)?.join();
        Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

/// Runs `work` on `bytes` of input: on a deep stack, and within [`work_allowed`].
pub fn guarded<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> Result<T, Stop> {
    on_deep_stack(|| metered(work_allowed(bytes), work))?
}

/// A value that may nest deeply, and so is dropped on a deep stack.
pub struct Deep<T: Send>(Option<T>);

impl<T: Send> Deep<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T: Send> std::ops::Deref for Deep<T> {
    type Target = T;
    fn deref(&self) -> &T {
        self.0.as_ref().expect("the value is taken only when it is dropped")
    }
}

impl<T: Send> Drop for Deep<T> {
    fn drop(&mut self) {
        if on_deep_stack(|| self.0 = None).is_err() {
            std::mem::forget(self.0.take());
        }
    }
}
