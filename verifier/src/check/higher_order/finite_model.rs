//! The model criterion (our own, after the quasi-models of semantic labelling).
//!
//! Each sort is one finite ordered set, and each arrow type the monotone functions. Only values at
//! the model's sorts are compared, and a symbol regards only arguments of these.
//!
//! **Theorem.** Let the order be transitive, each table monotone, and no rule raise the value. Then
//! no step does, since β keeps it. So if a pair follows another, the arguments of the call have at
//! least the values of those of the next left side. A pair that none may follow is in no infinite
//! chain.

use super::context::Context;
use super::pairs::Pair;
use super::{indices, symbol_named};
use crate::base::limits::{NODE_COST, Stop, descend, spend, stop};
use crate::certificate::higher_order::finite_model::{FiniteModel, ValueTable};
use crate::certificate::higher_order::model::PairId;
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::{Head, Rule, Symbol, System, Term, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most values that a model may have. Each rule is tried at all of them, for each metavariable.
const LARGEST_SIZE: usize = 64;

pub fn check(
    step: Step,
    context: &Context,
    given: &FiniteModel,
    pairs: &[&Pair],
    removed: &FxHashSet<PairId>,
) -> Checked {
    let model = Model::new(step, context.system, given)?;

    // No rule raises the value. One that has none of the model's sorts cannot.
    for rule in &context.system.rules {
        let result = rule.lhs.ty().result();
        if model.observes(result) || matches!(result.kind(), TypeKind::Variable(_)) {
            model.require_rule(step, rule)?;
        }
    }

    for pair in pairs.iter().filter(|pair| removed.contains(&pair.id)) {
        // Any pair may follow a collapsing one.
        step.require(!pair.is_collapsing(), pair, Condition::Collapsing)?;
        // None may follow this one, by the graph or by the values.
        spend(pairs.len());
        for next in pairs {
            if context.rules.may_follow(pair, next) && model.may_reach(&pair.rhs, &next.lhs) {
                return Err(step.reject(pair, Condition::MayBeFollowed(brief(next.id))));
            }
        }
    }
    Ok(())
}

struct Model<'a> {
    given: &'a FiniteModel,
    sorts: FxHashSet<&'a str>,
    /// Each first value is above the second.
    order: FxHashSet<(usize, usize)>,
    tables: FxHashMap<&'a Symbol, Table<'a>>,
}

struct Table<'a> {
    /// The indices of the arguments that the symbol regards.
    regarded: Vec<usize>,
    values: &'a [usize],
}

/// How the value of a term follows from those of its metavariables and bound variables.
enum Formula<'m> {
    /// The metavariable at this place in the list of unknowns.
    Unknown(usize),
    Bound,
    Call(&'m [usize], Vec<Formula<'m>>),
}

impl<'a> Model<'a> {
    /// Checks that the order is one, and that each symbol is a monotone function.
    fn new(step: Step, system: &'a System, given: &'a FiniteModel) -> Checked<Self> {
        let mut model = Self {
            given,
            sorts: given.sorts.iter().map(|name| &**name).collect(),
            order: given.order.iter().map(|above| (above.greater, above.smaller)).collect(),
            tables: FxHashMap::default(),
        };
        model.require_order(step)?;
        for entry in &given.tables {
            let symbol = symbol_named(step, &system.signature, &entry.name)?;
            let table = model.table(step, symbol, entry)?;
            insert_once(step, &mut model.tables, symbol, table, Condition::ListedTwice)?;
        }
        Ok(model)
    }

    fn require_order(&self, step: Step) -> Checked {
        let FiniteModel { size, order, .. } = self.given;
        // A larger model breaks no condition, so it is a limit and not a rejection.
        if *size > LARGEST_SIZE {
            stop(Stop::Overflow);
        }
        // There is a value 0, for free variables and for symbols without a table.
        step.require(*size > 0, 0, Condition::NoSuchValue)?;
        for first in order {
            let larger = first.greater.max(first.smaller);
            step.require(larger < *size, larger, Condition::NoSuchValue)?;
            spend(order.len());
            for second in order.iter().filter(|second| second.greater == first.smaller) {
                let is_closed = self.at_least(first.greater, second.smaller);
                step.require(is_closed, "the order", Condition::NotTransitive)?;
            }
        }
        Ok(())
    }

    fn table(&self, step: Step, symbol: &Symbol, entry: &'a ValueTable) -> Checked<Table<'a>> {
        let regarded = indices(step, symbol, &entry.positions)?;

        // Only the values at the model's sorts never rise.
        let inputs: Vec<&Type> = symbol.ty.inputs().collect();
        for &index in &regarded {
            step.require(self.observes(inputs[index]), symbol, Condition::UnobservedArgument)?;
        }

        // The table is a function into the values.
        let size = self.given.size;
        let rows = regarded.iter().try_fold(1_usize, |rows, _| rows.checked_mul(size));
        step.require(rows == Some(entry.values.len()), symbol, Condition::TableShape)?;
        for value in &entry.values {
            step.require(*value < size, value, Condition::NoSuchValue)?;
        }

        let table = Table { regarded, values: &entry.values };
        step.require(self.is_monotone(&table), symbol, Condition::TableNotMonotone)?;
        Ok(table)
    }

    /// Whether lowering one argument never raises the value.
    fn is_monotone(&self, table: &Table) -> bool {
        let size = self.given.size;
        // How far apart two rows are that differ by 1 in the argument at hand.
        let mut stride = 1;
        for _ in &table.regarded {
            for (row, value) in table.values.iter().enumerate() {
                spend(1 + self.order.len());
                let own = row / stride % size;
                for (_, smaller) in self.order.iter().filter(|(greater, _)| *greater == own) {
                    let lower_row = row - own * stride + smaller * stride;
                    if !self.at_least(*value, table.values[lower_row]) {
                        return false;
                    }
                }
            }
            stride *= size;
        }
        true
    }

    /// Whether `ty` is one of the model's sorts, at all its instances.
    fn observes(&self, ty: &Type) -> bool {
        matches!(ty.kind(), TypeKind::Sort(name, _) if self.sorts.contains(&**name))
    }

    fn at_least(&self, large: usize, small: usize) -> bool {
        large == small || self.order.contains(&(large, small))
    }

    fn require_rule(&self, step: Step, rule: &Rule) -> Checked {
        // The values of both sides follow from the tables, whatever the functions in the rule are.
        step.require(rule.lhs.ty().is_sort(), rule, Condition::NoValue)?;
        let mut unknowns = Vec::new();
        let Some(lhs) = self.formula(&rule.lhs, &mut unknowns, 0) else {
            return Err(step.reject(rule, Condition::NoValue));
        };
        let Some(rhs) = self.formula(&rule.rhs, &mut unknowns, 0) else {
            return Err(step.reject(rule, Condition::NoValue));
        };

        // That of the right side is never above, nor apart from, that of the left.
        for values in tuples(self.given.size, unknowns.len()) {
            let falls = self.at_least(self.value(&lhs, &values, 0), self.value(&rhs, &values, 0));
            step.require(falls, rule, Condition::ValueGrows)?;
        }
        Ok(())
    }

    /// Whether the values allow the arguments of `call` to rewrite to those of an instance of `lhs`.
    /// It errs towards yes. Functions are compared where all their variables have the same value.
    fn may_reach(&self, call: &Term, lhs: &Term) -> bool {
        let mut in_call = Vec::new();
        let mut in_lhs = Vec::new();
        let mut compared = Vec::new();
        for (arg, pattern) in call.args().iter().zip(lhs.args()) {
            if self.observes(arg.ty().result())
                && let Some(large) = self.formula(arg.body().0, &mut in_call, 0)
                && let Some(small) = self.formula(pattern.body().0, &mut in_lhs, 0)
            {
                compared.push((large, small));
            }
        }

        let size = self.given.size;
        for values in tuples(size, in_call.len() + in_lhs.len()) {
            let (source, target) = values.split_at(in_call.len());
            let fits = |(large, small): &(Formula, Formula)| {
                (0..size).all(|point| {
                    self.at_least(
                        self.value(large, source, point),
                        self.value(small, target, point),
                    )
                })
            };
            if compared.iter().all(fits) {
                return true;
            }
        }
        false
    }

    /// There is none if `term` has no sort, or if its value depends on that of a function. Adds the
    /// numbers of the metavariables that it needs to the `unknowns`.
    fn formula(&self, term: &Term, unknowns: &mut Vec<usize>, depth: usize) -> Option<Formula<'a>> {
        descend(depth);
        spend(NODE_COST + unknowns.len());
        if !has_first_order_head(term) {
            return None;
        }
        match term.head() {
            Head::Meta(index, ..) => {
                if !unknowns.contains(index) {
                    unknowns.push(*index);
                }
                unknowns.iter().position(|known| known == index).map(Formula::Unknown)
            }
            Head::Symbol(symbol) => {
                let Some(table) = self.tables.get(symbol) else {
                    return Some(Formula::Call(&[0], Vec::new()));
                };
                let mut args = Vec::with_capacity(table.regarded.len());
                for &index in &table.regarded {
                    args.push(self.formula(&term.args()[index], unknowns, depth + 1)?);
                }
                Some(Formula::Call(table.values, args))
            }
            Head::Bound(..) => Some(Formula::Bound),
            Head::Lambda(..) => None,
        }
    }

    /// The value, where the unknowns have these `values` and each bound variable is `point`.
    fn value(&self, formula: &Formula, values: &[usize], point: usize) -> usize {
        spend(1);
        match formula {
            Formula::Unknown(place) => values[*place],
            Formula::Bound => point,
            Formula::Call(table, args) => {
                let mut row = 0;
                for arg in args {
                    row = row * self.given.size + self.value(arg, values, point);
                }
                table[row]
            }
        }
    }
}

/// Whether `term` has a sort, and is a call, or a variable or metavariable without any arguments.
pub fn has_first_order_head(term: &Term) -> bool {
    term.ty().is_sort() && (term.symbol().is_some() || term.children().next().is_none())
}

/// All lists of `length` values below `size`, in lexicographic order.
pub fn tuples(size: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(vec![0; length]), move |tuple| {
        spend(1 + length);
        let place = tuple.iter().rposition(|value| value + 1 < size)?;
        let mut next = tuple.clone();
        next[place] += 1;
        next[place + 1..].fill(0);
        Some(next)
    })
}
