//! A guess at the symbols that an order need not tell apart.
//!
//! Systems that encode a strategy consist mostly of rules that only move marks around, such as
//! `mark(f(x)) → active(f(mark(x)))`. An order that reads each mark as the identity satisfies these
//! at once, and leaves a much smaller problem to the solver.

use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::{
    ArgumentFilter, Filter, FilterEntry, Order,
};
use finis_verify::internal::terms::first_order::{Rule, Symbol, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The fewest rules that a symbol must be moved by to count as a mark.
const MIN_MOVES: usize = 5;

#[derive(Clone, Default)]
pub struct Quotient {
    /// Unary symbols that stand for their argument.
    pub marks: IndexSet<Symbol, FxBuildHasher>,
    /// Symbols that are treated like another one.
    pub aliases: FxHashMap<Symbol, Symbol>,
}

/// `term` without the symbols at its root that are marks.
fn peeled<'a>(mut term: &'a Term, is_mark: &impl Fn(&Symbol) -> bool) -> &'a Term {
    while term.root().is_some_and(is_mark) {
        spend(1);
        term = &term.args()[0];
    }
    term
}

/// The two sides without marks, if they then differ at most in their root symbols.
fn alike<'a>(rule: &'a Rule, is_mark: &impl Fn(&Symbol) -> bool) -> Option<[&'a Term; 2]> {
    let [lhs, rhs] = rule.sides().map(|side| peeled(side, is_mark));
    let variables = |term: &Term| -> Option<Vec<_>> {
        term.args().iter().map(|arg| peeled(arg, is_mark).as_var()).collect()
    };
    (lhs.as_var() == rhs.as_var() && variables(lhs)? == variables(rhs)?).then_some([lhs, rhs])
}

/// For each unary symbol, the number of `rules` that it occurs in.
fn occurrences<'a>(
    rules: impl Iterator<Item = &'a Rule>,
) -> IndexMap<&'a Symbol, usize, FxBuildHasher> {
    let mut counts = IndexMap::default();
    for rule in rules {
        let roots = rule.sides().into_iter().flat_map(Term::subterms).filter_map(Term::root);
        for symbol in roots.filter(|it| it.arity() == 1).collect::<IndexSet<_, FxBuildHasher>>() {
            *counts.entry(symbol).or_default() += 1;
        }
    }
    counts
}

impl Quotient {
    /// The guess, if it settles at least a third of the `rules`.
    pub fn guess(pairs: &[Rule], rules: &[Rule]) -> Option<Self> {
        let is_unary = |symbol: &Symbol| symbol.arity() == 1;
        let moves = occurrences(rules.iter().filter(|rule| alike(rule, &is_unary).is_some()));
        let least = MIN_MOVES.max(moves.values().max()? / 3);
        // Among unary symbols alone, any of them seems to move.
        let passes_other =
            |rule: &&Rule| alike(rule, &is_unary).is_some_and(|[lhs, _]| lhs.args().len() > 1);
        let passes = occurrences(rules.iter().filter(passes_other));
        let marks = moves
            .into_iter()
            .filter(|&(it, count)| count >= least && 5 * passes.get(it).unwrap_or(&0) > count);
        let mut guess =
            Self { marks: marks.map(|(it, _)| it.clone()).collect(), ..Self::default() };
        if pairs.iter().all(|pair| guess.is_idle(pair)) {
            // Only a mark can decrease: take the one that the other rules produce most often.
            let uses = occurrences(rules.iter().filter(|rule| guess.alike(rule).is_none()));
            let consumed = pairs.iter().flat_map(|pair| pair.lhs().args()).filter_map(Term::root);
            guess.marks.shift_remove(consumed.max_by_key(|symbol| uses.get(symbol))?);
        }
        let settled: Vec<_> = rules.iter().filter_map(|rule| guess.alike(rule)).collect();
        let steps = settled.iter().filter_map(|[lhs, rhs]| Some((lhs.root()?, rhs.root()?)));
        let steps: IndexSet<_, FxBuildHasher> = steps.collect();
        for &(from, to) in
            steps.iter().filter(|&&(from, to)| from != to && steps.contains(&(to, from)))
        {
            if !guess.aliases.contains_key(from) && !guess.aliases.contains_key(to) {
                guess.aliases.extend([(from.clone(), from.clone()), (to.clone(), from.clone())]);
            }
        }
        (!guess.marks.is_empty() && 3 * settled.len() >= rules.len()).then_some(guess)
    }

    fn alike<'a>(&self, rule: &'a Rule) -> Option<[&'a Term; 2]> {
        alike(rule, &|symbol| self.marks.contains(symbol))
    }

    /// Whether both sides are the same without marks.
    fn is_idle(&self, rule: &Rule) -> bool {
        self.alike(rule).is_some_and(|[lhs, rhs]| lhs.root() == rhs.root())
    }

    /// `order`, with the marks filtered away.
    pub fn filtered(&self, mut order: Order) -> Order {
        let entry = |symbol: &Symbol| FilterEntry {
            symbol: symbol.clone(),
            filter: Filter::Collapsing { position: 1 },
        };
        let empty = ArgumentFilter { entries: Vec::new() };
        let filter = match &mut order {
            _ if self.marks.is_empty() => return order,
            Order::Path { filter, .. } | Order::KnuthBendix { filter, .. } => {
                filter.get_or_insert(empty)
            }
            Order::Filtered { filter, .. } => filter,
            _ => return self.filtered(Order::Filtered { filter: empty, order: Box::new(order) }),
        };
        filter.entries.extend(self.marks.iter().map(entry));
        order
    }
}
