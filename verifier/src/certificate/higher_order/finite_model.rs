//! A finite, ordered model of the rules, for the model criterion.

use super::syntax::NAME;
use crate::certificate::codec::{El, Many, Own};
use crate::certificate::macros::tree;
use std::sync::Arc;

const VALUE: El<Own> = El("value", Own);

tree! {
    /// The terms of the `sorts` have values below `size`. A symbol without a table has the value 0.
    pub struct FiniteModel = "finiteModel" {
        /// The names of type constructors.
        sorts: Vec<Arc<str>> = El("sorts", Many(NAME)),
        size: usize = El("size", Own),
        order: Vec<Above> = Many(Own),
        tables: Vec<ValueTable> = Many(Own),
    }

    pub struct Above = "above" { greater: usize = VALUE, smaller: usize = VALUE }

    /// The values of a symbol, for all values of the arguments at `positions`, in lexicographic order.
    pub struct ValueTable = "table" {
        name: Arc<str> = NAME,
        positions: Vec<usize> = Many(El("position", Own)),
        values: Vec<usize> = Many(VALUE),
    }
}
