//! The entries in which a certificate says what it makes of each symbol.

use crate::failure::{Checked, Condition, Step};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::fmt::Display;
use std::hash::Hash;

/// Adds an entry to `table`. A second one for its `key` would be ambiguous, and breaks `condition`.
pub fn insert_once<K: Hash + Eq + Display, V>(
    step: Step,
    table: &mut FxHashMap<K, V>,
    key: K,
    value: V,
    condition: impl Into<Condition>,
) -> Checked {
    match table.entry(key) {
        Entry::Occupied(taken) => Err(step.reject(taken.key(), condition)),
        Entry::Vacant(free) => {
            free.insert(value);
            Ok(())
        }
    }
}
