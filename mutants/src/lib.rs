//! The switches that instrumented code calls. This file is copied into it, as a module.
//!
//! `FINIS_MUTANT` is the number of the one mutant that is switched on. Without it, the number of
//! each mutant that would have changed a value is appended to the file `FINIS_MUTANT_LOG`.

use std::io::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

static ACTIVE: LazyLock<Option<usize>> =
    LazyLock::new(|| std::env::var("FINIS_MUTANT").ok()?.parse().ok());
static LOGGED: [AtomicBool; 1 << 14] = [const { AtomicBool::new(false) }; 1 << 14];

/// Whether `mutant` is on, at a moment when it would change what happens.
pub fn is_on(mutant: usize) -> bool {
    if ACTIVE.is_none() && !LOGGED[mutant].swap(true, Ordering::Relaxed) {
        let path = std::env::var_os("FINIS_MUTANT_LOG").expect("a log is named");
        let log = std::fs::File::options().append(true).open(path);
        log.and_then(|mut log| log.write_all(format!("{mutant}\n").as_bytes())).expect("it opens");
    }
    *ACTIVE == Some(mutant)
}

/// `value`, which the mutant makes `forced`.
pub fn force(mutant: usize, forced: bool, value: bool) -> bool {
    if value != forced && is_on(mutant) { forced } else { value }
}

/// `value`, which the mutant makes 0.
pub fn zero<T: Default + PartialEq>(mutant: usize, value: T) -> T {
    if value != T::default() && is_on(mutant) { T::default() } else { value }
}

/// The `items`, of which the mutant leaves none.
pub fn items<I: IntoIterator>(mutant: usize, items: I) -> std::iter::Take<I::IntoIter> {
    items.into_iter().take(if is_on(mutant) { 0 } else { usize::MAX })
}

/// `a operator b`, for an operator that the mutant makes strict or not strict.
pub fn compare<T: PartialOrd>(mutant: usize, a: &T, operator: &str, b: &T) -> bool {
    match operator {
        _ if a == b => operator.ends_with('=') != is_on(mutant),
        "<" | "<=" => a < b,
        _ => a > b,
    }
}
