//! CPF 3's lookup tables, which a reader or writer carries through a certificate.

use crate::terms::first_order::{Name, Rule, Symbol, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What the indices and variable names of one certificate stand for.
#[derive(Default)]
pub struct Tables {
    pub(super) terms: FxHashMap<Arc<str>, Term>,
    pub(super) rules: FxHashMap<Arc<str>, Rule>,
    pub(super) symbols: FxHashMap<(Name, usize), Symbol>,
    pub(super) variables: FxHashMap<Arc<str>, u32>,
    pub(super) variable_names: Vec<Arc<str>>,
    /// The rules written so far, in order, and the index of each.
    pub(super) written: (Vec<Rule>, FxHashMap<Rule, usize>),
}
