//! First-order reduction pairs in words.

use super::Narrator;
use super::algebra::{self, Values};
use crate::explain::document::{Row, if_cheap};
use crate::explain::markup::{arguments, code, decrease, joined, related};
use crate::explain::steps;
use finis_verify::internal::certificate::first_order::model::{
    ArgumentFilter, Comparison, Expression, Filter, Order, WeightEntry,
};
use finis_verify::internal::terms::first_order::trs::symbols;
use finis_verify::internal::terms::first_order::{Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// What an order makes of a term before it compares it.
#[derive(Default)]
pub struct Shown<'a> {
    /// From the outermost in.
    filters: Vec<FxHashMap<&'a Symbol, &'a Filter>>,
    values: Option<Values>,
}

impl Narrator<'_> {
    /// Describes an `order` of some `quality`, which will compare the sides of `rules`.
    pub(super) fn order<'a, 'r>(
        &mut self,
        order: &'a Order,
        quality: &str,
        rules: impl IntoIterator<Item = &'r Rule>,
    ) -> Shown<'a> {
        let (mut shown, mut order) = (Shown::default(), order);
        let mut signature = symbols(rules.into_iter().flat_map(Rule::sides));
        while let Order::Filtered { filter, order: inner } = order {
            self.filter("First filter the arguments.", filter, &mut shown);
            let filter = shown.filters.last();
            signature = signature.iter().filter_map(|it| image(it, filter?.get(it))).collect();
            order = inner;
        }
        let name = match order {
            Order::Interpretation { algebra, .. } => algebra::name(algebra),
            Order::MaxPolynomial { .. } => "interpretation by maxima of polynomials over ℕ".into(),
            Order::Path { .. } => "recursive path order".into(),
            Order::KnuthBendix { .. } => "Knuth–Bendix order".into(),
            Order::WeightedPath { .. } | Order::Filtered { .. } => "weighted path order".into(),
        };
        self.doc.say(format!("Use this {quality}{name}."));
        self.parameters(order, &signature, &mut shown);
        shown.values = if_cheap(100 * signature.len(), || Values::new(order, &signature));
        shown
    }

    fn parameters<'a>(&mut self, order: &'a Order, signature: &[Symbol], shown: &mut Shown<'a>) {
        const FILTER: &str = "It compares only some arguments, in this order.";
        const LEAST: &str = "is least in the precedence, and compares its arguments from left to \
                             right";
        let (entries, default): (Vec<&Symbol>, &str) = match order {
            Order::Interpretation { algebra, entries } => {
                let rows = entries.iter().map(|it| algebra::row(&it.symbol, &it.value, algebra));
                self.doc.list("symbol", rows);
                let default = "stands for the sum of its arguments and the unit";
                (entries.iter().map(|it| &it.symbol).collect(), default)
            }
            Order::MaxPolynomial { entries } => {
                let rows = entries.iter().map(|it| {
                    algebra::row(&it.symbol, &Expression::from(&it.value), &algebra::NATURALS)
                });
                self.doc.list("symbol", rows);
                let default = "stands for the maximum of its arguments";
                (entries.iter().map(|it| &it.symbol).collect(), default)
            }
            Order::Path { entries, filter } => {
                steps::precedence(
                    self.doc,
                    entries.iter().map(|entry| (&entry.symbol, &entry.precedence)),
                );
                let multisets = entries.iter().filter(|it| it.comparison == Comparison::Multiset);
                let multisets = multisets.map(|it| &it.symbol).filter(|it| it.arity() > 1);
                self.doc.say(match joined(multisets.map(code), ", ") {
                    none if none.is_empty() => "Arguments are compared lexicographically.".into(),
                    some => format!(
                        "The arguments of {some} are compared as multisets, any others \
                         lexicographically."
                    ),
                });
                filter.iter().for_each(|filter| self.filter(FILTER, filter, shown));
                (entries.iter().map(|it| &it.symbol).collect(), LEAST)
            }
            Order::KnuthBendix { variable_weight, entries, filter } => {
                steps::precedence(
                    self.doc,
                    entries.iter().map(|entry| (&entry.symbol, &entry.precedence)),
                );
                self.doc.say(format!("A variable weighs {variable_weight}."));
                self.doc.list("symbol", entries.iter().map(weight));
                filter.iter().for_each(|filter| self.filter(FILTER, filter, shown));
                let default =
                    "weighs one more than a variable, and is below these in the precedence";
                (entries.iter().map(|it| &it.symbol).collect(), default)
            }
            Order::WeightedPath { entries, algebra } => {
                steps::precedence(
                    self.doc,
                    entries.iter().map(|entry| (&entry.symbol, &entry.precedence)),
                );
                let rows = entries.iter().filter(|entry| entry.symbol.arity() > 0).map(|entry| {
                    let how = match (&entry.comparison, entry.status.len()) {
                        (_, ..2) => "",
                        (Some(Comparison::Multiset), _) => " as a multiset",
                        _ => " lexicographically",
                    };
                    let status = arguments(&entry.status);
                    Row::new(code(&entry.symbol), format!("compares {status}{how}"))
                });
                self.doc.list("symbol", rows);
                self.doc.say("Before the precedence, it compares terms in its algebra.");
                let flat = signature.iter().map(|symbol| Term::flat(symbol.clone()));
                let flat: Vec<Rule> = flat.map(|term| Rule::new(&term, &term)).collect();
                self.order(algebra, "", &flat);
                (entries.iter().map(|it| &it.symbol).collect(), LEAST)
            }
            Order::Filtered { .. } => return,
        };
        let entries = FxHashSet::from_iter(entries);
        let collapses = |symbol: &Symbol| {
            let own = shown.filters.last().and_then(|filter| filter.get(symbol));
            matches!(own, Some(Filter::Collapsing { .. }))
        };
        if signature.iter().any(|symbol| !entries.contains(symbol) && !collapses(symbol)) {
            let subject = match order {
                Order::WeightedPath { .. } => "In the path order, any symbol not listed",
                _ => "Any other symbol",
            };
            self.doc.say(format!("{subject} {default}."));
        }
    }

    fn filter<'a>(&mut self, opening: &str, filter: &'a ArgumentFilter, shown: &mut Shown<'a>) {
        let rows = filter.entries.iter().filter_map(|entry| {
            let text = match &entry.filter {
                Filter::Collapsing { position } => steps::collapses(*position),
                Filter::NonCollapsing { positions: kept } => {
                    let is_all = kept.iter().copied().eq(1..=entry.symbol.arity());
                    (!is_all).then(|| steps::keeps(kept))?
                }
            };
            Some(Row::new(code(&entry.symbol), text))
        });
        let rows = Vec::from_iter(rows);
        if !rows.is_empty() {
            self.doc.say(opening);
            self.doc.list("symbol", rows);
        }
        shown.filters.push(filter.entries.iter().map(|it| (&it.symbol, &it.filter)).collect());
    }

    /// Shows that `rules` decrease, and the `removed` ones among them strictly.
    pub(super) fn orient(
        &mut self,
        shown: &Shown,
        noun: &'static str,
        rules: &[Rule],
        removed: &[Rule],
    ) {
        let (removed, labels) = (FxHashSet::from_iter(removed), &self.labels);
        let row = |rule: &&Rule, strict: bool| {
            let size = rule.lhs().size() + rule.rhs().size();
            (labels[*rule].clone(), if_cheap(size, || shown.inequality(rule, strict)))
        };
        steps::decreases(self.doc, noun, rules, |rule| removed.contains(rule), row);
    }
}

impl Shown<'_> {
    /// The values of the sides, or the filtered sides. There is none if it would repeat the rule.
    fn inequality(&self, rule: &Rule, strict: bool) -> Option<String> {
        let apply = |term: Term, filter| filtered(&term, filter);
        let sides = rule.sides().map(|side| self.filters.iter().fold(side.clone(), apply));
        let [left, right] = match &self.values {
            Some(values) => sides.map(|side| values.of(&side, rule.names())),
            None if self.filters.iter().all(FxHashMap::is_empty) => return None,
            None => {
                let [left, right] = sides.each_ref().map(|side| side.with_names(rule.names()));
                return Some(related(left, decrease(strict), right));
            }
        };
        Some(related(left, decrease(strict), right))
    }
}

/// What a filter makes of `symbol`, unless it collapses.
fn image(symbol: &Symbol, filter: Option<&&Filter>) -> Option<Symbol> {
    match filter {
        None => Some(symbol.clone()),
        Some(Filter::Collapsing { .. }) => None,
        Some(Filter::NonCollapsing { positions }) => {
            Some(Symbol::new(symbol.name().clone(), positions.len()))
        }
    }
}

fn filtered(term: &Term, filter: &FxHashMap<&Symbol, &Filter>) -> Term {
    let Some(symbol) = term.root() else { return term.clone() };
    let argument = |position: &usize| filtered(&term.args()[position - 1], filter);
    let args: Vec<Term> = match filter.get(symbol) {
        Some(Filter::Collapsing { position }) => return argument(position),
        Some(Filter::NonCollapsing { positions }) => positions.iter().map(argument).collect(),
        None => term.args().iter().map(|arg| filtered(arg, filter)).collect(),
    };
    Term::app(Symbol::new(symbol.name().clone(), args.len()), args)
}

fn weight(WeightEntry { symbol, weight, coefficients, .. }: &WeightEntry) -> Row {
    let factors =
        coefficients.as_ref().filter(|factors| factors.iter().any(|factor| *factor != 1.into()));
    let factors =
        factors.map(|it| format!(", and counts its arguments {} times", joined(it, ", ")));
    Row::new(code(symbol), format!("weighs {weight}{}", factors.unwrap_or_default()))
}
