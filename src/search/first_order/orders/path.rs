//! The weighted path order with partial statuses and collapsing filters (Yamada, Kusakari and
//! Sakabe, SCP 2015). Without an algebra it is the recursive path order, and over admissible sums
//! the Knuth–Bendix order.

use super::linear::Linear;
use super::status::{Status, Table};
use super::terms::{Id, Node};
use super::{Bounds, Encoding, Relation, Semiring, Terms, interpreted};
use crate::search::sat::{Bit, Circuit, Nat};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::first_order::model::{
    ArgumentFilter, Comparison, Filter, FilterEntry, Order, PathEntry, WeightEntry,
    WeightedPathEntry,
};
use rustc_hash::FxHashMap;

/// Which lists of arguments an order can choose and compare. Fewer make a smaller circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lists {
    /// As `Related`, but only unary and marked symbols have a list, and of one argument at most.
    Short,
    /// Lists under two symbols are compared if both are marked, or if they are of one family.
    Related,
    Any,
    /// As `Any`, and perhaps as multisets.
    Multisets,
}

pub struct PathOrder {
    statuses: Vec<Status>,
    /// For each symbol its family, and whether its list is compared with all others that say so.
    kinship: Vec<(usize, bool)>,
    algebra: Option<Box<dyn Encoding>>,
    /// For the Knuth–Bendix order, where a variable weighs 1: each symbol's weight, plus the
    /// length of its list, less 1. The algebra then gives each term its weight less 1.
    weights: Option<Vec<Nat>>,
    known: FxHashMap<(Id, Id), Relation>,
}

impl PathOrder {
    pub fn recursive(circuit: &mut Circuit, terms: &Terms, lists: Lists, monotone: bool) -> Self {
        let statuses = terms.symbols().map(|symbol| {
            let (arity, is_marked) = (symbol.arity(), symbol.name().marks > 0);
            let length =
                if lists == Lists::Short { usize::from(arity == 1 || is_marked) } else { arity };
            let mut status = Status::new(circuit, arity, length, terms.symbols().len());
            status.listed.iter().for_each(|&listed| circuit.require_if(monotone.into(), listed));
            status.multiset = circuit.fresh_if((lists == Lists::Multisets && arity > 0).into());
            status
        });
        let is_open = terms.symbols().map(|symbol| {
            symbol.name().marks > 0 || matches!(lists, Lists::Any | Lists::Multisets)
        });
        Self {
            statuses: statuses.collect(),
            kinship: terms.families().into_iter().zip(is_open).collect(),
            algebra: None,
            weights: None,
            known: FxHashMap::default(),
        }
    }

    pub fn weighted(
        circuit: &mut Circuit,
        terms: &Terms,
        mut algebra: Box<dyn Encoding>,
        lists: Lists,
        monotone: bool,
    ) -> Self {
        let order = Self::recursive(circuit, terms, lists, monotone);
        for (symbol, status) in order.statuses.iter().enumerate() {
            let generic = terms.generic(symbol);
            for (&var, &listed) in terms.args(generic).iter().zip(&status.listed) {
                let simple = algebra.compare(circuit, terms, generic, var).weak;
                let projects = algebra.compare(circuit, terms, var, generic).weak;
                circuit.require_if(listed, simple);
                circuit.require_any([!status.collapses, !listed, projects]);
            }
        }
        Self { algebra: Some(algebra), ..order }
    }

    pub fn knuth_bendix(circuit: &mut Circuit, terms: &Terms, bound: u64, monotone: bool) -> Self {
        let sums = Linear::new(circuit, terms, Semiring::Naturals, 1, Bounds(1, bound), monotone);
        let weights = sums.constants();
        let order =
            Self::weighted(circuit, terms, interpreted(sums, terms), Lists::Related, monotone);
        for (symbol, (status, &weight)) in order.statuses.iter().zip(&weights).enumerate() {
            for (index, &listed) in status.listed.iter().enumerate() {
                let regarded = order.regards(circuit, symbol, index);
                circuit.require_if(regarded, listed);
                let least = circuit.constant(index as u64);
                let enough = circuit.at_least(weight, least);
                circuit.require_if(status.filled(index), enough);
            }
            let has_weight = circuit.is_positive(weight);
            let is_greatest = circuit.all(status.precedence.iter().copied());
            circuit.require_any([!status.filled(0), status.collapses, has_weight, is_greatest]);
        }
        Self { weights: Some(weights), ..order }
    }

    /// How many arguments of the symbol may be in its list: all or none.
    fn reach(&self, symbol: usize) -> usize {
        let status = &self.statuses[symbol];
        if status.filled(0) == Bit::FALSE { 0 } else { status.listed.len() }
    }

    /// Compares the roots and then the lists of two terms, neither of which collapses.
    fn at_root(
        &mut self,
        circuit: &mut Circuit,
        terms: &Terms,
        [f, g]: [usize; 2],
        [s, t]: [Id; 2],
    ) -> Relation {
        let (left, right) = (terms.args(s), terms.args(t));
        let any_multiset = self.statuses[f].multiset != Bit::FALSE;
        let ((family, is_open), other) = (self.kinship[f], self.kinship[g]);
        let have_lists = self.reach(f) > 0 && self.reach(g) > 0;
        let are_compared = have_lists && (family == other.0 || is_open && other.1);
        let is_wanted = |i, j| are_compared && (i == j || f != g || any_multiset);
        let mut table: Table = vec![vec![Relation::UNRELATED; right.len()]; left.len()];
        spend(left.len() * right.len() * left.len());
        for (i, &a) in left.iter().enumerate() {
            for (j, &b) in right.iter().enumerate().filter(|&(j, _)| is_wanted(i, j)) {
                table[i][j] = self.compare(circuit, terms, a, b);
            }
        }
        let (f, g, is_same) = (&self.statuses[f], &self.statuses[g], f == g);
        let mut lists = f.lexicographic(circuit, g, &table);
        if any_multiset || g.multiset != Bit::FALSE {
            let (bags, agree) =
                (f.as_multisets(circuit, g, &table), circuit.iff(f.multiset, g.multiset));
            let agree = circuit.or(agree, !g.filled(0));
            let [weak, strict] =
                [(bags.weak, lists.weak), (bags.strict, lists.strict)].map(|(bag, list)| {
                    let chosen = circuit.ite(f.multiset, bag, list);
                    circuit.and(agree, chosen)
                });
            lists = Relation { weak, strict };
        }
        if is_same {
            return lists;
        }
        let [weak, strict] = [false, true]
            .map(|strict| circuit.binary_compare(&f.precedence, &g.precedence, strict));
        then(circuit, Relation { weak, strict }, lists)
    }

    /// Compares two terms that the algebra does not tell apart.
    fn by_structure(&mut self, circuit: &mut Circuit, terms: &Terms, s: Id, t: Id) -> Relation {
        let (mut weak, mut strict) = (Vec::new(), Vec::new());
        if let Node::App(f, args) = terms.node(s) {
            for (index, &arg) in args.iter().enumerate().take(self.reach(*f)) {
                let inner = self.compare(circuit, terms, arg, t);
                let status = &self.statuses[*f];
                let (listed, kept) =
                    (status.listed[index], circuit.and(!status.collapses, inner.weak));
                let greater = circuit.or(inner.strict, kept);
                weak.push(circuit.and(listed, inner.weak));
                strict.push(circuit.and(listed, greater));
            }
        }
        if let Node::App(g, args) = terms.node(t) {
            let (mut at_least_each, mut above_each) = (Vec::new(), Vec::new());
            for (index, &arg) in args.iter().enumerate().take(self.reach(*g)) {
                let inner = self.compare(circuit, terms, s, arg);
                let listed = self.statuses[*g].listed[index];
                at_least_each.push(circuit.implies(listed, inner.weak));
                above_each.push(circuit.implies(listed, inner.strict));
            }
            let (at_least_each, above_each) = (circuit.all(at_least_each), circuit.all(above_each));
            let status = &self.statuses[*g];
            let collapses = status.collapses;
            weak.push(circuit.and(collapses, at_least_each));
            strict.push(circuit.and(collapses, above_each));
            if let Node::App(f, _) = terms.node(s) {
                let applies = circuit.all([!self.statuses[*f].collapses, !collapses, above_each]);
                if applies != Bit::FALSE {
                    let roots = self.at_root(circuit, terms, [*f, *g], [s, t]);
                    weak.push(circuit.and(applies, roots.weak));
                    strict.push(circuit.and(applies, roots.strict));
                }
            } else {
                let is_least = status.is_least(circuit);
                weak.push(circuit.and(is_least, !status.filled(0)));
            }
        }
        Relation { weak: circuit.any(weak), strict: circuit.any(strict) }
    }
}

/// The lexicographic combination of two comparisons.
fn then(circuit: &mut Circuit, first: Relation, second: Relation) -> Relation {
    let [weak, strict] = [second.weak, second.strict].map(|later| {
        let decided = circuit.or(first.strict, later);
        circuit.and(first.weak, decided)
    });
    Relation { weak, strict }
}

impl Encoding for PathOrder {
    fn compare(&mut self, circuit: &mut Circuit, terms: &Terms, s: Id, t: Id) -> Relation {
        spend(4);
        if s == t {
            return Relation::EQUAL;
        } else if let Some(&known) = self.known.get(&(s, t)) {
            return known;
        }
        let first = self
            .algebra
            .as_mut()
            .map_or(Relation::EQUAL, |algebra| algebra.compare(circuit, terms, s, t));
        let relation = if first.weak == Bit::FALSE {
            Relation::UNRELATED
        } else {
            let second = self.by_structure(circuit, terms, s, t);
            then(circuit, first, second)
        };
        self.known.insert((s, t), relation);
        relation
    }

    fn regards(&self, circuit: &mut Circuit, symbol: usize, index: usize) -> Bit {
        let weighed = self.algebra.as_ref().map(|algebra| algebra.regards(circuit, symbol, index));
        circuit.or(self.statuses[symbol].listed[index], weighed.unwrap_or(Bit::FALSE))
    }

    fn decode(&self, circuit: &Circuit, terms: &Terms) -> Order {
        let symbols =
            || terms.members().map(|(symbol, number)| (symbol.clone(), &self.statuses[number]));
        let is_kept = |status: &Status| !circuit.value(status.collapses);
        let is_weighted = self.algebra.is_some() && self.weights.is_none();
        let filters = symbols()
            .map(|(symbol, status)| FilterEntry { symbol, filter: status.filter(circuit) });
        let filters = filters.filter(|entry| match &entry.filter {
            Filter::Collapsing { .. } => true,
            Filter::NonCollapsing { positions } => {
                !is_weighted && !positions.iter().copied().eq(1..=entry.symbol.arity())
            }
        });
        let filter =
            Some(ArgumentFilter { entries: filters.collect() }).filter(|f| !f.entries.is_empty());
        if let Some(weights) = &self.weights {
            let kept = symbols()
                .zip(terms.members().map(|(_, number)| &weights[number]))
                .filter(|((_, status), _)| is_kept(status));
            let entries = kept.map(|((symbol, status), &weight)| WeightEntry {
                symbol,
                precedence: status.rank(circuit).into(),
                weight: (circuit.number(weight) as usize + 1 - status.positions(circuit).len())
                    .into(),
                coefficients: None,
            });
            return Order::KnuthBendix {
                variable_weight: 1.into(),
                entries: entries.collect(),
                filter,
            };
        }
        let Some(algebra) = &self.algebra else {
            let entries =
                symbols().filter(|(_, status)| is_kept(status)).map(|(symbol, status)| {
                    let is_multiset = circuit.value(status.multiset);
                    let comparison =
                        if is_multiset { Comparison::Multiset } else { Comparison::Lexicographic };
                    PathEntry { symbol, precedence: status.rank(circuit).into(), comparison }
                });
            return Order::Path { entries: entries.collect(), filter };
        };
        let entries = symbols().map(|(symbol, status)| WeightedPathEntry {
            symbol,
            precedence: status.rank(circuit).into(),
            comparison: None,
            status: status.positions(circuit),
        });
        let algebra = Box::new(algebra.decode(circuit, terms));
        let order = Order::WeightedPath { entries: entries.collect(), algebra };
        match filter {
            Some(filter) => Order::Filtered { filter, order: Box::new(order) },
            None => order,
        }
    }
}
