//! Whether an instance of a term may rewrite to an instance of a pattern.
//!
//! The answer errs towards yes: types and repeated metavariables are ignored, and a subterm that
//! may be rewritten at its head may become anything.

use crate::base::limits::spend;
use crate::terms::first_order;
use crate::terms::higher_order::rewrite::all_child_pairs;
use crate::terms::higher_order::{Definitions, Head, Rule, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Remembers which terms may be rewritten at their heads by the pattern rules of a system.
#[derive(Default)]
pub struct Reach(RefCell<FxHashMap<Term, bool>>);

/// The symbols at the top of `term`, as a first-order term for a [`first_order::Index`]. All else,
/// and each proper subterm that `may_change`, is a variable.
pub fn outline(term: &Term, may_change: &dyn Fn(&Term) -> bool) -> first_order::Term {
    const ANYTHING: first_order::Term = first_order::Term::Var(0);
    let Some(symbol) = term.symbol() else {
        return ANYTHING;
    };
    let mut args = Vec::with_capacity(term.args().len());
    for arg in term.args() {
        args.push(if may_change(arg) { ANYTHING } else { outline(arg, may_change) });
    }
    first_order::Term::app(first_order::Symbol::named(symbol.name.clone(), args.len()), args)
}

impl Reach {
    /// Whether the arguments of `term` may rewrite to those of `lhs`, which has no more of them.
    pub fn arguments_fit(&self, definitions: &Definitions, term: &Term, lhs: &Term) -> bool {
        spend(1);
        if term.args().len() < lhs.args().len() {
            return false;
        }
        let mut pairs = term.args().iter().zip(lhs.args());
        pairs.all(|(arg, pattern)| self.may_reach(definitions, arg, pattern, 0))
    }

    /// The rules that may apply at the head of `term`, after steps in its arguments.
    pub fn applicable<'a>(
        &self,
        definitions: &Definitions<'a>,
        term: &Term,
    ) -> impl Iterator<Item = &'a Rule> {
        let rules = term.symbol().map_or(&[][..], |symbol| definitions.rules(symbol));
        rules.iter().copied().filter(move |rule| self.arguments_fit(definitions, term, &rule.lhs))
    }

    /// Whether `term` may rewrite to match `pattern`. Both stand below `depth` binders of the left
    /// side.
    fn may_reach(
        &self,
        definitions: &Definitions,
        term: &Term,
        pattern: &Term,
        depth: usize,
    ) -> bool {
        if let Head::Meta(_, _, inner) = pattern.head() {
            // A metavariable that takes all variables in scope matches anything.
            if inner.len() == depth {
                return true;
            }
            // Another one matches once the term is rid of those that it does not take.
            let is_barred =
                |index| index < depth && inner.iter().all(|arg| arg.as_bound() != Some(index));
            return !self.keeps(definitions, term, 0, &is_barred);
        }
        if self.may_change(definitions, term) {
            return true;
        }
        // The head stays, so it must be the pattern's, and each child must reach its partner.
        all_child_pairs(term, pattern, |child, part, binders| {
            self.may_reach(definitions, child, part, depth + binders)
        })
    }

    /// Whether no step can rid `term`, below `depth` binders, of some variable that `is_barred`.
    fn keeps(
        &self,
        definitions: &Definitions,
        term: &Term,
        depth: usize,
        is_barred: &impl Fn(usize) -> bool,
    ) -> bool {
        spend(1);
        // No step happens at a variable.
        if let Head::Bound(index, _) = term.head()
            && let Some(outer) = index.checked_sub(depth)
            && is_barred(outer)
        {
            return true;
        }
        // It has no variable from outside at all.
        if term.loose_bound() <= depth {
            return false;
        }
        // A step at the head may erase any child.
        if self.may_change(definitions, term) {
            return false;
        }
        let mut children = term.children();
        children.any(|(child, binders)| self.keeps(definitions, child, depth + binders, is_barred))
    }

    /// Whether an instance of `term` may have another head, now or after some steps.
    pub fn may_change(&self, definitions: &Definitions, term: &Term) -> bool {
        match term.head() {
            Head::Meta(..) => true,
            // An abstraction with an argument is a β-redex.
            Head::Lambda(..) => !term.args().is_empty(),
            Head::Bound(..) => false,
            Head::Symbol(symbol) => definitions.defines(symbol) && self.has_rule(definitions, term),
        }
    }

    /// Whether some rule may apply at the head of `term`.
    fn has_rule(&self, definitions: &Definitions, term: &Term) -> bool {
        if let Some(known) = self.0.borrow().get(term) {
            return *known;
        }
        let found = self.applicable(definitions, term).next().is_some();
        self.0.borrow_mut().insert(term.clone(), found);
        found
    }
}
