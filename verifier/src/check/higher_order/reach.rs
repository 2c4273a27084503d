//! Whether an instance of a term may rewrite to an instance of a pattern.
//!
//! The answer errs towards yes: types and repeated metavariables are ignored, and a subterm that
//! may be rewritten at its head may become anything.

use crate::base::limits::spend;
use crate::terms::first_order;
use crate::terms::higher_order::rewrite::zip_children;
use crate::terms::higher_order::{Definitions, Head, Rule, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Remembers which terms may be rewritten at their heads by the pattern rules of a system.
#[derive(Default)]
pub struct Reach(RefCell<FxHashMap<Term, bool>>);

/// The symbols at the top of `term`, as a first-order term for an [`first_order::Index`]. All else, and each
/// proper subterm that `may_change`, is a variable.
pub fn outline(term: &Term, may_change: &dyn Fn(&Term) -> bool) -> first_order::Term {
    let Some(symbol) = term.symbol() else { return first_order::Term::Var(0) };
    let part =
        |arg| if may_change(arg) { first_order::Term::Var(0) } else { outline(arg, may_change) };
    let args: Vec<_> = term.args().iter().map(part).collect();
    first_order::Term::app(first_order::Symbol::named(symbol.name.clone(), args.len()), args)
}

impl Reach {
    /// Whether the arguments of `term` may rewrite to those of `lhs`, which has no more of them.
    pub fn arguments_fit(&self, definitions: &Definitions, term: &Term, lhs: &Term) -> bool {
        spend(1);
        lhs.args().len() <= term.args().len()
            && term
                .args()
                .iter()
                .zip(lhs.args())
                .all(|(arg, pattern)| self.may_reach(definitions, arg, pattern, 0))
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

    /// Both stand below `depth` binders of the left side.
    fn may_reach(
        &self,
        definitions: &Definitions,
        term: &Term,
        pattern: &Term,
        depth: usize,
    ) -> bool {
        if let Head::Meta(_, _, inner) = pattern.head() {
            let is_barred =
                |index| index < depth && inner.iter().all(|arg| arg.as_bound() != Some(index));
            return inner.len() == depth || !self.keeps(definitions, term, 0, &is_barred);
        }
        self.may_change(definitions, term)
            || zip_children(term, pattern).is_some_and(|mut pairs| {
                pairs.all(|(part, other, binders)| {
                    self.may_reach(definitions, part, other, depth + binders)
                })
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
        let is_here = matches!(term.head(), Head::Bound(index, _) if index.checked_sub(depth).is_some_and(is_barred));
        let mut children = term.children();
        is_here
            || (term.loose_bound() > depth
                && !self.may_change(definitions, term)
                && children.any(|(child, binders)| {
                    self.keeps(definitions, child, depth + binders, is_barred)
                }))
    }

    pub fn may_change(&self, definitions: &Definitions, term: &Term) -> bool {
        match term.head() {
            Head::Meta(..) => true,
            Head::Lambda(..) => !term.args().is_empty(),
            Head::Bound(..) => false,
            Head::Symbol(symbol) if !definitions.defines(symbol) => false,
            Head::Symbol(_) => {
                let known = self.0.borrow().get(term).copied();
                known.unwrap_or_else(|| {
                    let changes = self.applicable(definitions, term).next().is_some();
                    self.0.borrow_mut().insert(term.clone(), changes);
                    changes
                })
            }
        }
    }
}
