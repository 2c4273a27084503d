//! Finite algebras in which both sides of each rule have the same value.

use crate::search::first_order::reduce;
use crate::search::sat::{Bit, Circuit};
use finis_verify::internal::base::limits::{NODE_COST, spend};
use finis_verify::internal::certificate::first_order::algebras::{Arithmetic, Model, ModelEntry};
use finis_verify::internal::terms::first_order::trs::symbols;
use finis_verify::internal::terms::first_order::{Problem, Rule, Symbol, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// One bit for each number, of which that of the value is true.
type Value = Vec<Bit>;

/// The models of some rules, one after the other.
pub struct Models<'a> {
    circuit: &'a mut Circuit,
    size: usize,
    /// The values of each symbol, in the order of [`tuples`].
    tables: IndexMap<Symbol, Vec<Value>, FxBuildHasher>,
    /// The symbols that occur in an argument. No label depends on the values of the others.
    inner: FxHashSet<Symbol>,
    /// The value of each term, in which a variable stands for its own number.
    values: FxHashMap<Term, Value>,
    /// The state of a linear congruential generator, which spreads the models.
    seed: u64,
}

/// All lists of `length` numbers below `size`, in lexicographic order.
fn tuples(size: usize, length: usize) -> Vec<Vec<usize>> {
    let mut tuples = vec![Vec::new()];
    for _ in 0..length {
        spend(tuples.len() * size * (length + NODE_COST));
        let extended = |tuple: &Vec<usize>| {
            Vec::from_iter((0..size).map(|last| [tuple, &[last][..]].concat()))
        };
        tuples = tuples.iter().flat_map(extended).collect();
    }
    tuples
}

impl<'a> Models<'a> {
    /// Those with `size` values, which is at least 2.
    pub fn new(circuit: &'a mut Circuit, problem: &Problem, size: usize) -> Self {
        let rules = problem.rules();
        let sides = problem.pairs.iter().chain(rules).flat_map(Rule::sides);
        let arguments: Vec<_> = sides.flat_map(Term::args).collect();
        let inner = symbols(arguments.iter().copied()).into_iter().collect();
        let mut tables = IndexMap::default();
        for symbol in symbols(rules.iter().flat_map(Rule::sides).chain(arguments)) {
            let table = tuples(size, symbol.arity()).into_iter().map(|_| circuit.one_of(size));
            tables.insert(symbol, table.collect());
        }
        let mut models =
            Self { circuit, size, tables, inner, values: FxHashMap::default(), seed: 1 };
        models.require_generated();
        for rule in rules {
            for assignment in tuples(size, rule.var_bound() as usize) {
                let mut assign = |var: u32| Term::Var(assignment[var as usize] as u32);
                let lhs = models.value(&rule.lhs().map_vars(&mut assign));
                let rhs = models.value(&rule.rhs().map_vars(&mut assign));
                for (left, right) in lhs.into_iter().zip(rhs) {
                    models.circuit.require_if(left, right);
                }
            }
        }
        models
    }

    /// Requires that each number but 0 is the value of a symbol at smaller ones, and 0 that of a
    /// constant if there is one. A model with further numbers would be of no more use than its part
    /// without them, and this leaves out most renumberings too.
    fn require_generated(&mut self) {
        for number in 0..self.size {
            let mut sources = Vec::new();
            for (symbol, table) in &self.tables {
                for (args, value) in tuples(self.size, symbol.arity()).iter().zip(table) {
                    if args.iter().all(|&arg| arg < number) {
                        sources.push(value[number]);
                    }
                }
            }
            if !sources.is_empty() {
                self.circuit.require_any(sources);
            }
        }
    }

    fn value(&mut self, term: &Term) -> Value {
        let app = match term {
            Term::Var(own) => {
                return (0..self.size).map(|it| (it == *own as usize).into()).collect();
            }
            Term::App(app) => app,
        };
        if let Some(known) = self.values.get(term) {
            return known.clone();
        }
        let args: Vec<_> = app.args.iter().map(|arg| self.value(arg)).collect();
        let mut ways = vec![Vec::new(); self.size];
        for (tuple, entry) in tuples(self.size, args.len()).iter().zip(&self.tables[&app.symbol]) {
            let applies = self.circuit.all(args.iter().zip(tuple).map(|(arg, &it)| arg[it]));
            for (ways, &is_result) in ways.iter_mut().zip(entry) {
                ways.push(self.circuit.and(applies, is_result));
            }
        }
        let value: Value = ways.into_iter().map(|ways| self.circuit.any(ways)).collect();
        self.values.insert(term.clone(), value.clone());
        value
    }

    /// One that labels differently from each before it, if the solver finds it with this `effort`.
    pub fn next(&mut self, effort: u64) -> Option<Model> {
        for entry in self.tables.values().flatten() {
            self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            self.circuit.prefer([entry[(self.seed >> 33) as usize % self.size]]);
        }
        reduce::solve(self.circuit, effort).ok()?;
        let mut entries = Vec::new();
        let mut differences = Vec::new();
        for (symbol, table) in &self.tables {
            let mut values = Vec::new();
            for entry in table {
                let value = entry.iter().position(|&bit| self.circuit.value(bit))?;
                values.push(value);
                differences.extend(self.inner.contains(symbol).then_some(!entry[value]));
            }
            let value = expression(&values, self.size, 1);
            entries.push(ModelEntry { symbol: symbol.clone(), value });
        }
        self.circuit.require_any(differences);
        Some(Model::Finite { size: self.size, entries })
    }
}

/// The function with these `values` at the tuples of the arguments from the one at `index` on.
fn expression(values: &[usize], size: usize, index: usize) -> Arithmetic {
    if let [value] = *values {
        return Arithmetic::Natural { value };
    }
    let rows = values.chunks(values.len() / size).map(|row| expression(row, size, index + 1));
    let mut rows: Vec<_> = rows.collect();
    if rows.iter().enumerate().all(|(value, row)| *row == Arithmetic::Natural { value }) {
        return Arithmetic::Variable { index };
    }
    let last = rows.remove(size - 1);
    let mut function = last.clone();
    for (value, row) in rows.into_iter().enumerate().rev().filter(|(_, row)| *row != last) {
        function = Arithmetic::IfEqual {
            left: Box::new(Arithmetic::Variable { index }),
            right: Box::new(Arithmetic::Natural { value }),
            then: Box::new(row),
            otherwise: Box::new(function),
        };
    }
    function
}
