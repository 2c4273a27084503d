//! Argument filters (Arts and Giesl, *Termination of Term Rewriting Using Dependency Pairs*, 2000).

use super::{Decrease, ReductionPair, index, indices, is_full, table};
use crate::base::limits::spend;
use crate::certificate::first_order::model::{ArgumentFilter, Filter, FilterEntry};
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// Symbols, each with the arguments that a path order compares, in their order.
pub type Statuses = Vec<(Symbol, Vec<usize>)>;

/// An order on filtered terms. Equal filtered subterms are shared, so that they are cheap to look up.
pub struct Filtered {
    /// For each symbol, the one that it becomes unless it collapses, and the arguments kept.
    images: FxHashMap<Symbol, (Option<Symbol>, Vec<usize>)>,
    shared: RefCell<FxHashSet<Term>>,
    inner: Box<dyn ReductionPair>,
}

impl Filtered {
    /// Filters by `entries`, and compares by the `inner` order on the symbols that result.
    pub fn new(
        step: Step,
        entries: &[FilterEntry],
        signature: &[Symbol],
        inner: impl FnOnce(&[Symbol]) -> Checked<Box<dyn ReductionPair>>,
    ) -> Checked<Self> {
        let entries = table(step, entries, |entry| &entry.symbol)?;
        let (mut images, mut kept) = (FxHashMap::default(), Vec::new());
        for symbol in signature {
            spend(1 + symbol.arity());
            let image = match entries.get(symbol).map(|entry| &entry.filter) {
                None => (Some(symbol.clone()), (0..symbol.arity()).collect()),
                Some(Filter::Collapsing { position }) => {
                    (None, vec![index(step, symbol, *position)?])
                }
                Some(Filter::NonCollapsing { positions }) => {
                    let image = Symbol::new(symbol.name().clone(), positions.len());
                    (Some(image), indices(step, symbol, positions)?)
                }
            };
            kept.extend(image.0.clone());
            images.insert(symbol.clone(), image);
        }
        Ok(Self { images, shared: RefCell::default(), inner: inner(&kept)? })
    }

    /// The filter of a path order, whose symbols keep their arities: only collapsing entries are
    /// applied, and the others give the statuses for the `inner` order.
    pub fn by_status(
        step: Step,
        filter: &Option<ArgumentFilter>,
        signature: &[Symbol],
        inner: impl FnOnce(Statuses) -> Checked<Box<dyn ReductionPair>>,
    ) -> Checked<Self> {
        let entries = filter.as_ref().map_or(&[][..], |filter| &filter.entries);
        let by_symbol = table(step, entries, |entry| &entry.symbol)?;
        let status = |symbol: &Symbol| match by_symbol.get(symbol).map(|entry| &entry.filter) {
            Some(Filter::NonCollapsing { positions }) => indices(step, symbol, positions),
            _ => Ok((0..symbol.arity()).collect()),
        };
        let collapses = |entry: &&FilterEntry| matches!(entry.filter, Filter::Collapsing { .. });
        let collapsing: Vec<_> = entries.iter().filter(collapses).cloned().collect();
        Self::new(step, &collapsing, signature, |kept| {
            inner(kept.iter().map(|it| Ok((it.clone(), status(it)?))).collect::<Checked<_>>()?)
        })
    }

    fn filtered(&self, term: &Term) -> Term {
        spend(1);
        let Some(symbol) = term.root() else { return term.clone() };
        let (image, kept) = &self.images[symbol];
        let mut args: Vec<Term> = kept.iter().map(|&at| self.filtered(&term.args()[at])).collect();
        let Some(image) = image else { return args.remove(0) };
        let (term, mut shared) = (Term::app(image.clone(), args), self.shared.borrow_mut());
        shared.get(&term).cloned().unwrap_or_else(|| {
            shared.insert(term.clone());
            term
        })
    }
}

impl ReductionPair for Filtered {
    fn compare(&self, left: &Term, right: &Term) -> Decrease {
        self.inner.compare(&self.filtered(left), &self.filtered(right))
    }

    /// A symbol outside the signature may be asked about while the usable rules are not yet known.
    fn regards(&self, symbol: &Symbol, index: usize) -> bool {
        self.images.get(symbol).is_none_or(|(image, kept)| {
            spend(kept.len());
            let mut places = (0..kept.len()).filter(|&place| kept[place] == index);
            places.any(|place| image.as_ref().is_none_or(|it| self.inner.regards(it, place)))
        })
    }

    fn is_monotone(&self, symbol: &Symbol) -> bool {
        let (image, kept) = &self.images[symbol];
        is_full(symbol, kept) && image.as_ref().is_none_or(|image| self.inner.is_monotone(image))
    }

    fn is_in_doubt(&self) -> bool {
        self.inner.is_in_doubt()
    }
}
