//! Working under a cap on memory, such as `ulimit -v` sets.
//!
//! Neither Rust nor the SAT solver's C++ can unwind from an allocation that fails. So an attempt of
//! the search first sets some memory aside. When an allocation fails, that reserve is freed to
//! serve it, and the attempt winds up as if its time had run out. With no reserve left the program
//! ends, with its [last words](set_last_words) and never with a signal.
//!
//! All this is for the program, which calls [`prepare`]. A user of the library has no cap here.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod other;

#[cfg(target_os = "linux")]
use linux as system;
#[cfg(not(target_os = "linux"))]
use other as system;

use finis_verify::internal::base::limits::{STACK_BYTES, set_stack_bytes, stack_bytes};
use std::cell::Cell;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// What a thread needs for a search, beside its stacks.
const HEAP_OF_A_THREAD: usize = 256 << 20;
const SMALLEST_STACK: usize = 1 << 20;
/// More than the allocator serves from the memory that it starts with.
const LARGE_BLOCK: usize = 17 << 20;
const LARGEST_RESERVE: usize = 256 << 20;
/// Blocks this small fit into the gaps that earlier attempts have left.
const RESERVE_BLOCKS: usize = 16;

static CAP: OnceLock<usize> = OnceLock::new();
static LAST_WORDS: Mutex<Option<&'static str>> = Mutex::new(None);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Supply {
    NoAttempt,
    /// The reserve is being taken, and may turn out smaller than was asked for.
    Reserving,
    Reserved([system::Block; RESERVE_BLOCKS]),
    /// The attempt lives on its reserve.
    Short,
}

// They have no destructors, so the allocator may use them at any time.
thread_local! {
    static SUPPLY: Cell<Supply> = const { Cell::new(Supply::NoAttempt) };
    static HAS_SETTLED: Cell<bool> = const { Cell::new(false) };
}

/// Looks for a cap, and fits the stacks to it. It must be called before any thread starts.
pub fn prepare() {
    system::handle_failures_of_cpp();
    let Some(cap) = system::cap() else { return };
    _ = CAP.set(cap);
    // A cap counts the whole of a stack, though only very deep terms use more than its first pages.
    let mut stack = (cap / 8).clamp(SMALLEST_STACK, STACK_BYTES);
    // The allocator takes a gigabyte at once if it can, which may leave little for anything else.
    // A large block makes it do so now.
    if system::can_map(1 << 30) {
        // SAFETY: the block comes from `allocate`.
        unsafe { system::free(std::hint::black_box(system::allocate(LARGE_BLOCK))) };
    }
    while stack > SMALLEST_STACK && !system::can_map(2 * stack) {
        stack /= 2;
    }
    if stack < STACK_BYTES {
        set_stack_bytes(stack);
        system::handle_stack_overflows();
    }
}

pub fn is_capped() -> bool {
    CAP.get().is_some()
}

/// As many of the `wanted` threads as the cap has room for, and at least one.
pub fn affordable_threads(wanted: usize) -> usize {
    let Some(cap) = CAP.get() else { return wanted };
    // A thread of `finis archive` has a second one for its search.
    wanted.min(cap / (2 * stack_bytes() + HEAP_OF_A_THREAD)).max(1)
}

/// Runs an attempt that can give up, and tells whether memory ran short during it. An attempt
/// within another shares the fate of that one.
pub fn with_reserve<T>(attempt: impl FnOnce() -> T) -> (T, bool) {
    let _reserve = Reserve::take();
    let outcome = attempt();
    (outcome, is_short())
}

/// Whether the attempt on this thread has to wind up.
pub fn is_short() -> bool {
    is_capped() && SUPPLY.get() == Supply::Short
}

/// While it lives, this thread is in an attempt.
struct Reserve;

impl Reserve {
    fn take() -> Option<Self> {
        let cap = CAP.get()?;
        if SUPPLY.get() != Supply::NoAttempt {
            return None;
        }
        let size = (cap / 5).min(LARGEST_RESERVE) / RESERVE_BLOCKS;
        SUPPLY.set(Supply::Reserving);
        SUPPLY.set(Supply::Reserved(std::array::from_fn(|_| system::allocate(size))));
        Some(Self)
    }
}

impl Drop for Reserve {
    fn drop(&mut self) {
        release(Supply::NoAttempt);
    }
}

/// Frees this thread's reserve, and tells whether it had one.
fn release(next: Supply) -> bool {
    let Supply::Reserved(blocks) = SUPPLY.replace(next) else { return false };
    // SAFETY: the blocks came from `allocate`, and their only record has just been replaced.
    blocks.into_iter().for_each(|block| unsafe { system::free(block) });
    true
}

/// Is called when an allocation has failed. If it returns, the allocation is worth another try.
#[cold]
pub fn make_room() {
    if !release(Supply::Short) {
        end();
    }
}

/// Is called before the allocator refuses a block to anyone. That may be the C library, which would
/// abort: it allocates when a thread starts, and a new thread has no reserve.
#[cold]
pub fn end_unless_reserved() {
    if matches!(SUPPLY.get(), Supply::NoAttempt | Supply::Short) {
        end();
    }
}

fn last_words() -> MutexGuard<'static, Option<&'static str>> {
    LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, running out of memory prints `words` with exit 0. Before, it is an error.
pub fn set_last_words(words: &'static str) {
    *last_words() = Some(words);
}

/// This thread prints the result and ends the program, so no other may add last words.
pub fn settle() {
    std::mem::forget(last_words());
    HAS_SETTLED.set(true);
}

/// Ends the program without allocating.
fn end() -> ! {
    // The lock is kept, so that of several threads only one speaks.
    let words = if HAS_SETTLED.get() { None } else { Some(last_words()) };
    match words.as_deref() {
        Some(Some(words)) => system::exit_with(Ok(words)),
        _ => system::exit_with(Err("error: there is not enough memory\n")),
    }
}
