//! The rules that an order must orient beside some pairs: formative and usable rules (Fuhs and
//! Kop, ESOP 2019).
//!
//! Only [formative](super::formative) rules are needed, and often only the usable ones of those.
//!
//! **Theorem** (usable rules). Let all rules branch finitely. Call a formative rule *usable* if it
//! may apply at a position that the order regards, in the right side of a pair or of a usable rule.
//! Let no such position substitute into a term or apply it, and let each usable rule have a sort.
//! Then an infinite chain gives one that needs only the usable rules and the projections of a list.
//!
//! The *trace map* gives that chain. It replaces each β-redex, and each term that another formative
//! rule may rewrite at its head, by the list of its reducts under the formative rules and β. The
//! list is finite since the arguments in a chain terminate. There are lists at arrow types too.

use super::erase::Erasure;
use super::formative::{Builders, Formative};
use super::marked::Root;
use super::pairs::Pair;
use super::reach::{Reach, outline};
use crate::base::limits::spend;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order;
use crate::terms::higher_order::{
    Definitions, Head, Rule, Symbol, System, Term, distinct_variables,
};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// The pattern rules of a system, with what is derived from all of them, once and on demand.
pub struct Rules<'a> {
    system: &'a System,
    pub definitions: Definitions<'a>,
    reach: Reach,
    builders: OnceCell<Builders<'a>>,
    infinitely_branching: OnceCell<Option<&'a Rule>>,
    erasure: OnceCell<Erasure>,
}

/// The rules that a chain of some pairs may use.
pub struct Needed<'a> {
    /// In the order of their numbers.
    pub rules: Vec<&'a Rule>,
    /// Whether they are only the usable ones among the formative rules, and not all of these.
    pub only_usable: bool,
}

/// Whether `term` may substitute into a term or apply it, apart from its children.
pub fn applies_variable(term: &Term) -> bool {
    match term.head() {
        Head::Symbol(_) => false,
        // At distinct variables a metavariable only renames.
        Head::Meta(_, _, inner) if distinct_variables(inner).is_none() => true,
        _ => !term.args().is_empty(),
    }
}

fn is_formative(formative: &Formative, rule: &Rule) -> bool {
    formative.as_ref().is_none_or(|numbers| numbers.contains(&rule.number))
}

impl<'a> Rules<'a> {
    pub fn new(system: &'a System) -> Self {
        Self {
            system,
            definitions: Definitions::of(&system.rules),
            reach: Reach::default(),
            builders: OnceCell::new(),
            infinitely_branching: OnceCell::new(),
            erasure: OnceCell::new(),
        }
    }

    pub fn erasure(&self) -> &Erasure {
        self.erasure.get_or_init(|| Erasure::new(&self.system.signature))
    }

    /// A rule that does not branch finitely.
    pub fn infinitely_branching(&self) -> Option<&'a Rule> {
        let find = || self.system.rules.iter().find(|rule| !rule.branches_finitely());
        *self.infinitely_branching.get_or_init(find)
    }

    pub fn require_finite_branching(&self, step: Step) -> Checked {
        if let Some(rule) = self.infinitely_branching() {
            return Err(step.reject(rule, Condition::InfiniteBranching));
        }
        Ok(())
    }

    /// Whether `next` may follow `pair` in a chain.
    pub fn may_follow(&self, pair: &Pair, next: &Pair) -> bool {
        // After a collapsing pair, the chain may go on with any call.
        if pair.is_collapsing() {
            return true;
        }
        // Otherwise only the arguments are rewritten.
        pair.rhs.symbol() == next.lhs.symbol()
            && self.reach.arguments_fit(&self.definitions, &pair.rhs, &next.lhs)
    }

    /// A term that unifies with the [`Pair::outline`] of each pair that may follow `pair`.
    pub fn call_outline(&self, pair: &Pair) -> first_order::Term {
        outline(&pair.rhs, &|term| self.reach.may_change(&self.definitions, term))
    }

    /// The rules that may apply at the head of `term`, after steps in its arguments.
    pub fn applicable(&self, term: &Term) -> impl Iterator<Item = &'a Rule> {
        self.reach.applicable(&self.definitions, term)
    }

    /// The formative rules of `pairs`.
    pub fn formative(&self, pairs: &[&Pair]) -> Formative {
        self.builders.get_or_init(|| Builders::new(&self.system.rules)).formative(pairs)
    }

    /// The rules needed for `pairs` by an order that `regards(symbol, is marked, index)` only some
    /// arguments.
    pub fn needed(
        &self,
        pairs: &[&Pair],
        regards: impl Fn(&Symbol, bool, usize) -> bool,
    ) -> Needed<'a> {
        let formative = self.formative(pairs);
        if let Some(mut rules) = self.usable(pairs, &formative, regards) {
            rules.sort_by_key(|rule| rule.number);
            return Needed { rules, only_usable: true };
        }
        spend(self.system.rules.len());
        let rules = self.system.rules.iter().filter(|rule| is_formative(&formative, rule));
        Needed { rules: rules.collect(), only_usable: false }
    }

    /// The usable rules of `pairs`, if the hypotheses of their theorem hold.
    fn usable(
        &self,
        pairs: &[&Pair],
        formative: &Formative,
        regards: impl Fn(&Symbol, bool, usize) -> bool,
    ) -> Option<Vec<&'a Rule>> {
        // All rules branch finitely, so that a list of reducts is finite.
        if self.infinitely_branching().is_some() {
            return None;
        }

        let mut usable = Vec::new();
        let mut seen = FxHashSet::default();
        // The subterms at regarded positions.
        let mut pending: Vec<(&Term, Root)> =
            pairs.iter().map(|pair| (&pair.rhs, Root::Marked)).collect();
        while let Some((term, root)) = pending.pop() {
            spend(1);
            // Nothing is substituted into a list, and no list is applied.
            if applies_variable(term) {
                return None;
            }

            let marked = root == Root::Marked;
            for (index, (child, _)) in term.children().enumerate() {
                if term.symbol().is_none_or(|symbol| regards(symbol, marked, index)) {
                    pending.push((child, Root::Plain));
                }
            }

            // No rule applies at a marked symbol.
            if marked {
                continue;
            }
            for rule in self.applicable(term) {
                if is_formative(formative, rule) && seen.insert(rule.number) {
                    // The rule has a sort: a right side of an arrow type may be applied.
                    if !rule.lhs.ty().is_sort() {
                        return None;
                    }
                    pending.push((&rule.rhs, Root::Plain));
                    usable.push(rule);
                }
            }
        }
        Some(usable)
    }
}
