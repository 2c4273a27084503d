//! Argument filters (Arts and Giesl, *Termination of Term Rewriting Using Dependency Pairs*, 2000).
//!
//! A filter replaces each symbol by one of its arguments, or keeps a list of them. Comparing the
//! filtered terms by a reduction pair is again a reduction pair.

use super::{Decrease, ReductionPair, all_indices, index, indices, is_full};
use crate::base::limits::spend;
use crate::certificate::first_order::model::{ArgumentFilter, Filter, FilterEntry};
use crate::check::first_order::table;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;

/// Symbols, each with the arguments that a path order compares, in their order.
pub type Statuses = Vec<(Symbol, Vec<usize>)>;

/// An order on filtered terms.
pub struct Filtered {
    images: FxHashMap<Symbol, Image>,
    /// Equal filtered subterms are shared, so that they are cheap to look up.
    shared: RefCell<FxHashSet<Term>>,
    inner: Box<dyn ReductionPair>,
}

/// What a filter makes of a symbol.
struct Image {
    /// The symbol that it becomes. There is none if it collapses to its one kept argument.
    symbol: Option<Symbol>,
    kept: Vec<usize>,
}

impl Image {
    /// A symbol without a `filter` keeps all arguments.
    fn of(step: Step, symbol: &Symbol, filter: Option<&Filter>) -> Checked<Self> {
        Ok(match filter {
            None => Self { symbol: Some(symbol.clone()), kept: all_indices(symbol) },
            Some(Filter::Collapsing { position }) => {
                Self { symbol: None, kept: vec![index(step, symbol, *position)?] }
            }
            Some(Filter::NonCollapsing { positions }) => Self {
                symbol: Some(Symbol::new(symbol.name().clone(), positions.len())),
                kept: indices(step, symbol, positions)?,
            },
        })
    }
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
        let mut images = FxHashMap::default();
        let mut inner_signature = Vec::new();
        for symbol in signature {
            spend(1 + symbol.arity());
            let image = Image::of(step, symbol, entries.get(symbol).map(|entry| &entry.filter))?;
            inner_signature.extend(image.symbol.clone());
            images.insert(symbol.clone(), image);
        }
        Ok(Self { images, shared: RefCell::default(), inner: inner(&inner_signature)? })
    }

    /// The filter of a path order, whose symbols keep their arities: only collapsing entries are
    /// applied, and the others give the statuses for the `inner` order.
    pub fn by_status(
        step: Step,
        filter: &Option<ArgumentFilter>,
        signature: &[Symbol],
        inner: impl FnOnce(Statuses) -> Checked<Box<dyn ReductionPair>>,
    ) -> Checked<Self> {
        let entries = match filter {
            Some(filter) => &filter.entries[..],
            None => &[],
        };
        let by_symbol = table(step, entries, |entry| &entry.symbol)?;
        let mut collapsing = Vec::new();
        for entry in entries {
            if matches!(entry.filter, Filter::Collapsing { .. }) {
                collapsing.push(entry.clone());
            }
        }
        Self::new(step, &collapsing, signature, |inner_signature| {
            let mut statuses = Statuses::new();
            for symbol in inner_signature {
                let status = match by_symbol.get(symbol).map(|entry| &entry.filter) {
                    Some(Filter::NonCollapsing { positions }) => indices(step, symbol, positions)?,
                    _ => all_indices(symbol),
                };
                statuses.push((symbol.clone(), status));
            }
            inner(statuses)
        })
    }

    fn filtered(&self, term: &Term) -> Term {
        spend(1);
        let Some(root) = term.root() else { return term.clone() };
        let image = &self.images[root];
        let Some(symbol) = &image.symbol else {
            return self.filtered(&term.args()[image.kept[0]]);
        };
        let args = image.kept.iter().map(|&index| self.filtered(&term.args()[index]));
        self.share(Term::app(symbol.clone(), args.collect()))
    }

    /// Whether the argument `index` is kept, at a place that the inner order regards.
    fn regards_kept(&self, image: &Image, index: usize) -> bool {
        spend(image.kept.len());
        // A filter may keep an argument at several places.
        let mut places = (0..image.kept.len()).filter(|&place| image.kept[place] == index);
        places.any(|place| match &image.symbol {
            Some(symbol) => self.inner.regards(symbol, place),
            None => true,
        })
    }

    fn share(&self, term: Term) -> Term {
        let mut shared = self.shared.borrow_mut();
        if let Some(equal) = shared.get(&term) {
            return equal.clone();
        }
        shared.insert(term.clone());
        term
    }
}

impl ReductionPair for Filtered {
    fn compare(&self, left: &Term, right: &Term) -> Decrease {
        self.inner.compare(&self.filtered(left), &self.filtered(right))
    }

    fn regards(&self, symbol: &Symbol, index: usize) -> bool {
        // A symbol outside the signature is asked about while the usable rules are not yet known.
        self.images.get(symbol).is_none_or(|image| self.regards_kept(image, index))
    }

    fn is_monotone(&self, symbol: &Symbol) -> bool {
        let image = &self.images[symbol];
        is_full(symbol, &image.kept)
            && image.symbol.as_ref().is_none_or(|symbol| self.inner.is_monotone(symbol))
    }

    fn is_in_doubt(&self) -> bool {
        self.inner.is_in_doubt()
    }
}
