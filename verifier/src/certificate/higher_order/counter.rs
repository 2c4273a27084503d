//! The counters and tests of the counter criterion.

use super::syntax::NAME;
use crate::certificate::codec::{El, Own};
use crate::certificate::first_order::model::positions;
use crate::certificate::macros::tree;
use std::sync::Arc;

const POSITION: El<Own> = El("position", Own);

tree! {
    /// The argument of a symbol that counts up, and those that stay as they are.
    pub struct CounterEntry = "counter" {
        name: Arc<str> = NAME,
        position: usize = POSITION,
        fixed: Vec<usize> = positions("fixed"),
    }

    /// The symbol `name` gives `result` only if its argument `low` is not far above `high`.
    pub struct TestEntry = "test" {
        name: Arc<str> = NAME,
        result: Arc<str> = NAME,
        low: usize = POSITION,
        high: usize = POSITION,
    }
}
