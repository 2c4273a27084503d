//! The search for a finite model of the rules in which some pair has no successor.

use super::Tools;
use crate::search::methods::Method;
use crate::search::sat::{self, Bit, Circuit, Outcome};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::higher_order::finite_model::{
    Above, FiniteModel, ValueTable,
};
use finis_verify::internal::certificate::higher_order::model::PairId;
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::finite_model::{has_first_order_head, tuples};
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::terms::higher_order::{Head, Rule, Symbol, Term, Type, TypeKind};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::sync::Arc;

/// For the rounds from 1 on: the number of values, and the limits on conflicts and on the steps of
/// encoding.
const ROUNDS: [(usize, u32, u64); 3] =
    [(2, 100, 100_000), (3, 1_000, 1_000_000), (4, 4_000, 10_000_000)];

/// The names of type constructors.
type Sorts = IndexSet<Arc<str>, FxBuildHasher>;
/// One bit for each value. Exactly one of them is true.
type Value = Vec<Bit>;

/// A model of the size of this `round`, and the `pairs` that none may follow in it.
pub fn find(
    context: &Context,
    pairs: &[&Pair],
    round: usize,
    tools: Tools,
) -> Option<(FiniteModel, Vec<PairId>)> {
    let &(size, conflicts, steps) = ROUNDS.get(round.checked_sub(1)?)?;
    if !tools.methods.contains(Method::Model) {
        return None;
    }
    sat::attempt(tools.budget, steps, |circuit| {
        sort_choices(pairs).into_iter().find_map(|sorts| {
            let rules = observed_rules(context, &sorts)?;
            Encoder::new(circuit, sorts, size, &rules).solve(context, &rules, pairs, conflicts)
        })
    })
}

/// The type constructor of the sort in which `ty` ends.
fn sort_name(ty: &Type) -> Option<&Arc<str>> {
    match ty.result().kind() {
        TypeKind::Sort(name, _) => Some(name),
        _ => None,
    }
}

/// Each sort of the pairs' arguments alone, and then all together.
fn sort_choices(pairs: &[&Pair]) -> Vec<Sorts> {
    let args = pairs.iter().flat_map(|pair| pair.lhs.args());
    let all: Sorts = args.filter_map(|arg| sort_name(arg.ty())).cloned().collect();
    let mut choices: Vec<Sorts> = all.iter().map(|name| Sorts::from_iter([name.clone()])).collect();
    if all.len() > 1 {
        choices.push(all);
    }
    choices
}

/// The rules that a model of these `sorts` must keep, unless it cannot tell the value of one.
fn observed_rules<'a>(context: &Context<'a>, sorts: &Sorts) -> Option<Vec<&'a Rule>> {
    spend(context.system.rules.len());
    let is_observed = |rule: &&Rule| sort_name(rule.lhs.ty()).is_none_or(|own| sorts.contains(own));
    let rules: Vec<&Rule> = context.system.rules.iter().filter(is_observed).collect();
    rules.iter().all(|rule| has_first_order_head(&rule.rhs)).then_some(rules)
}

struct Table {
    /// The indices of the arguments that the symbol regards.
    regarded: Vec<usize>,
    rows: Vec<Value>,
}

/// The values of the metavariables, by their numbers, and that of all bound variables.
struct Assignment<'v> {
    metas: &'v FxHashMap<usize, usize>,
    point: usize,
}

struct Encoder<'c, 'a> {
    circuit: &'c mut Circuit,
    sorts: Sorts,
    size: usize,
    /// Whether the first value is at least the second.
    order: Vec<Vec<Bit>>,
    /// The arguments whose value some rule leaves unknown.
    ignored: FxHashSet<(&'a Symbol, usize)>,
    tables: IndexMap<Symbol, Table, FxBuildHasher>,
    /// What a model must meet. Other choices of sorts share the circuit, so nothing is required.
    conditions: Vec<Bit>,
}

impl<'c, 'a> Encoder<'c, 'a> {
    fn new(circuit: &'c mut Circuit, sorts: Sorts, size: usize, rules: &[&'a Rule]) -> Self {
        let mut ignored = FxHashSet::default();
        for (term, _) in rules.iter().flat_map(|rule| rule.sides()).flat_map(Term::subterms) {
            let Some(symbol) = term.symbol() else { continue };
            let unknown =
                term.args().iter().enumerate().filter(|(_, arg)| !has_first_order_head(arg));
            ignored.extend(unknown.map(|(index, _)| (symbol, index)));
        }

        // Any order can be numbered so that a value is above only smaller numbers.
        let mut order = vec![vec![Bit::FALSE; size]; size];
        let mut conditions = Vec::new();
        for high in 0..size {
            order[high][high] = Bit::TRUE;
            order[high][..high].fill_with(|| circuit.fresh());
            for middle in 0..high {
                for low in 0..middle {
                    let both = circuit.and(order[high][middle], order[middle][low]);
                    conditions.push(circuit.implies(both, order[high][low]));
                }
            }
        }
        Self { circuit, sorts, size, order, ignored, tables: IndexMap::default(), conditions }
    }

    fn solve(
        mut self,
        context: &Context,
        rules: &[&Rule],
        pairs: &[&Pair],
        conflicts: u32,
    ) -> Option<(FiniteModel, Vec<PairId>)> {
        let mut is_last = Vec::new();
        for pair in pairs {
            let mut followed = vec![Bit::from(pair.is_collapsing())];
            for next in pairs.iter().filter(|next| context.rules.may_follow(pair, next)) {
                if followed.last() != Some(&Bit::TRUE) {
                    followed.push(self.may_reach(&pair.rhs, &next.lhs));
                }
            }
            is_last.push(!self.circuit.any(followed));
        }
        let has_last = self.circuit.any(is_last.iter().copied());
        if has_last == Bit::FALSE {
            return None;
        }
        self.conditions.push(has_last);
        for rule in rules {
            self.require_rule(rule)?;
        }

        let is_model = self.circuit.all(std::mem::take(&mut self.conditions));
        if is_model == Bit::FALSE
            || self.circuit.solve(&[is_model], conflicts) != Outcome::Satisfiable
        {
            return None;
        }
        let last = pairs.iter().zip(is_last).filter(|(_, is_last)| self.circuit.value(*is_last));
        Some((self.decode(), last.map(|(pair, _)| pair.id).collect()))
    }

    fn require_rule(&mut self, rule: &Rule) -> Option<()> {
        for metas in self.assignments(&rule.sides())? {
            let assignment = Assignment { metas: &metas, point: 0 };
            let large = self.value(&rule.lhs, &assignment);
            let small = self.value(&rule.rhs, &assignment);
            let falls = self.at_least(&large, &small);
            self.conditions.push(falls);
        }
        Some(())
    }

    /// Whether some values of the arguments of `call` are at least some of those of `lhs`.
    fn may_reach(&mut self, call: &Term, lhs: &Term) -> Bit {
        let mut sources = Vec::new();
        let mut targets = Vec::new();
        for (arg, pattern) in call.args().iter().zip(lhs.args()) {
            let [large, small] = [arg.body().0, pattern.body().0];
            if self.observes(large.ty()) && self.unknowns(&[large, small]).is_some() {
                sources.push(large);
                targets.push(small);
            }
        }
        let of_sources = self.assignments(&sources).unwrap_or_default();
        let of_targets = self.assignments(&targets).unwrap_or_default();
        let sources: Vec<_> = of_sources.iter().map(|metas| self.values(&sources, metas)).collect();
        let targets: Vec<_> = of_targets.iter().map(|metas| self.values(&targets, metas)).collect();

        let mut ways = Vec::new();
        for source in &sources {
            for target in &targets {
                let places = source.iter().zip(target);
                let fits: Vec<Bit> =
                    places.map(|(large, small)| self.at_least(large, small)).collect();
                ways.push(self.circuit.all(fits));
            }
        }
        self.circuit.any(ways)
    }

    fn observes(&self, ty: &Type) -> bool {
        ty.is_sort() && sort_name(ty).is_some_and(|name| self.sorts.contains(name))
    }

    fn regarded(&self, symbol: &Symbol) -> Vec<usize> {
        let inputs = symbol.ty.inputs().enumerate();
        let observed = inputs.filter(|(_, input)| self.observes(input)).map(|(index, _)| index);
        observed.filter(|index| !self.ignored.contains(&(symbol, *index))).collect()
    }

    /// The metavariables that the values of the `terms` depend on, if they depend on nothing else.
    fn unknowns(&self, terms: &[&Term]) -> Option<IndexSet<usize, FxBuildHasher>> {
        let mut unknowns = IndexSet::default();
        let mut pending = terms.to_vec();
        while let Some(term) = pending.pop() {
            spend(4);
            match term.head() {
                _ if !has_first_order_head(term) => return None,
                Head::Meta(index, ..) => _ = unknowns.insert(*index),
                Head::Symbol(symbol) => {
                    pending
                        .extend(self.regarded(symbol).into_iter().map(|index| &term.args()[index]));
                }
                Head::Bound(..) | Head::Lambda(..) => {}
            }
        }
        Some(unknowns)
    }

    fn assignments(&self, terms: &[&Term]) -> Option<Vec<FxHashMap<usize, usize>>> {
        let unknowns = self.unknowns(terms)?;
        let assignment = |values| unknowns.iter().copied().zip(values).collect();
        Some(tuples(self.size, unknowns.len()).map(assignment).collect())
    }

    /// The value of each of the `terms` at each value of its bound variables.
    fn values(&mut self, terms: &[&Term], metas: &FxHashMap<usize, usize>) -> Vec<Value> {
        let mut values = Vec::new();
        for term in terms {
            for point in 0..self.size {
                values.push(self.value(term, &Assignment { metas, point }));
            }
        }
        values
    }

    /// `term` has [`Self::unknowns`], and all of them are assigned.
    fn value(&mut self, term: &Term, assignment: &Assignment) -> Value {
        let size = self.size;
        let known = |own: usize| (0..size).map(|value| Bit::from(value == own)).collect();
        let symbol = match term.head() {
            Head::Symbol(symbol) => symbol,
            Head::Meta(index, ..) => return known(assignment.metas[index]),
            Head::Bound(..) | Head::Lambda(..) => return known(assignment.point),
        };
        self.declare(symbol);

        // For each row, whether the arguments have its values.
        let mut is_row = vec![Bit::TRUE];
        for index in self.tables[symbol].regarded.clone() {
            let arg = self.value(&term.args()[index], assignment);
            let combined =
                is_row.iter().flat_map(|before| arg.iter().map(move |own| (*before, *own)));
            is_row = combined.map(|(before, own)| self.circuit.and(before, own)).collect();
        }
        spend(is_row.len());
        let mut result = Vec::new();
        for value in 0..size {
            let rows = is_row.iter().zip(&self.tables[symbol].rows);
            let ways: Vec<Bit> =
                rows.map(|(is_row, row)| self.circuit.and(*is_row, row[value])).collect();
            result.push(self.circuit.any(ways));
        }
        result
    }

    /// Gives `symbol` a monotone table, unless it has one.
    fn declare(&mut self, symbol: &Symbol) {
        if self.tables.contains_key(symbol) {
            return;
        }
        let regarded = self.regarded(symbol);
        let mut rows: Vec<Value> = Vec::new();
        for args in tuples(self.size, regarded.len()) {
            let row = self.circuit.one_of(self.size);
            // How far apart two rows are that differ by 1 in the argument at hand.
            let mut stride = 1;
            for &own in args.iter().rev() {
                for lower in 0..own {
                    let falls = self.at_least(&row, &rows[rows.len() - (own - lower) * stride]);
                    self.conditions.push(self.circuit.implies(self.order[own][lower], falls));
                }
                stride *= self.size;
            }
            rows.push(row);
        }
        self.tables.insert(symbol.clone(), Table { regarded, rows });
    }

    fn at_least(&mut self, large: &[Bit], small: &[Bit]) -> Bit {
        spend(self.size);
        let mut ways = Vec::new();
        for (high, &is_high) in large.iter().enumerate() {
            for (low, &is_low) in small.iter().enumerate().take(high + 1) {
                ways.push(self.circuit.all([is_high, is_low, self.order[high][low]]));
            }
        }
        self.circuit.any(ways)
    }

    fn decode(&self) -> FiniteModel {
        let mut order = Vec::new();
        for (greater, row) in self.order.iter().enumerate() {
            let below = (0..greater).filter(|smaller| self.circuit.value(row[*smaller]));
            order.extend(below.map(|smaller| Above { greater, smaller }));
        }
        let chosen = |row: &Value| row.iter().position(|bit| self.circuit.value(*bit)).unwrap_or(0);
        let mut tables = Vec::new();
        for (symbol, Table { regarded, rows }) in &self.tables {
            let positions = regarded.iter().map(|index| index + 1).collect();
            let values = rows.iter().map(chosen).collect();
            tables.push(ValueTable { name: symbol.name.clone(), positions, values });
        }
        FiniteModel { sorts: self.sorts.iter().cloned().collect(), size: self.size, order, tables }
    }
}
