//! CPF 3's lookup tables, which a reader or writer carries through a certificate.

use crate::terms::first_order::{Name, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What the indices and variable names of one certificate stand for.
#[derive(Default)]
pub struct Tables {
    pub(super) terms: FxHashMap<Arc<str>, Term>,
    pub(super) rules: FxHashMap<Arc<str>, Rule>,
    pub(super) symbols: FxHashMap<(Name, usize), Symbol>,
    pub(super) variables: FxHashMap<Arc<str>, u32>,
    pub(super) variable_names: Vec<Arc<str>>,
    pub(super) written: WrittenRules,
}

/// The rule table of a certificate that is being written. Its indices count from 1.
///
/// Rules that differ only in the names of variables share the entry of the first, so that a checker
/// which compares names finds them equal. Only where one list holds both do they get one each.
#[derive(Default)]
pub(super) struct WrittenRules {
    entries: Vec<Rule>,
    first: FxHashMap<Rule, usize>,
    /// The further entries of a rule, by their names.
    copies: FxHashMap<Rule, FxHashMap<Vec<Arc<str>>, usize>>,
}

impl WrittenRules {
    /// The index of `rule`, which is added if it is new.
    pub fn index(&mut self, rule: &Rule) -> usize {
        if let Some(index) = self.copies.get(rule).and_then(|copies| copies.get(rule.names())) {
            return *index;
        }
        *self.first.entry(rule.clone()).or_insert_with(|| {
            self.entries.push(rule.clone());
            self.entries.len()
        })
    }

    /// The indices of the rules of one `list`.
    pub fn indices(&mut self, list: &[Rule]) -> Vec<usize> {
        let mut first_names = FxHashMap::default();
        let mut copied = FxHashSet::default();
        for rule in list {
            if *first_names.entry(rule).or_insert(rule.names()) != rule.names() {
                copied.insert(rule);
            }
        }
        let index =
            |rule| if copied.contains(rule) { self.own_index(rule) } else { self.index(rule) };
        list.iter().map(index).collect()
    }

    /// The index of an entry that has the very names of `rule`.
    fn own_index(&mut self, rule: &Rule) -> usize {
        if self.as_written(rule).names() != rule.names() {
            self.entries.push(rule.clone());
            let copies = self.copies.entry(rule.clone()).or_default();
            copies.insert(rule.names().to_vec(), self.entries.len());
        }
        self.index(rule)
    }

    /// The entry that stands for `rule`.
    pub fn as_written(&mut self, rule: &Rule) -> &Rule {
        let index = self.index(rule);
        &self.entries[index - 1]
    }

    pub fn into_entries(self) -> Vec<Rule> {
        self.entries
    }
}
