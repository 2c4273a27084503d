//! Semantic labelling (Zantema, *Termination of Term Rewriting by Semantic Labelling*, 1995; with
//! pairs and strategies, Sternagel and Thiemann, *Modular and Certified Semantic Labeling and
//! Unlabeling*, RTA 2011).
//!
//! Take an algebra in which both sides of each rule have the same value, and label each symbol of a
//! term with the values of its arguments. Then each step becomes one by a labelled rule, and each
//! step of a labelled term comes about in this way. So a minimal chain stays one.

use super::goal::Goal;
use super::{order, require_among, table};
use crate::base::limits::spend;
use crate::certificate::first_order::algebras::{Arithmetic, Model, ModelEntry};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::{distinct, symbols};
use crate::terms::first_order::{Index, Label, Name, Problem, Rule, Symbol, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The labelled problem as a certificate has it.
pub struct Listed<'a> {
    pub pairs: &'a [Rule],
    pub rules: &'a [Rule],
    pub strategy: &'a [Term],
}

/// Labels a termination problem.
pub fn of_rules(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    model: &Model,
    rules: &[Rule],
    strategy: &[Term],
) -> Checked<Problem> {
    let labeller = Labeller::new(step, model, problem)?;
    let labelled = as_listed(&labeller, problem, goal, &Listed { pairs: &[], rules, strategy })?;
    // CPF lets any part of the strategy go. Here it is all of it, or none that matters.
    let mut lhss = labelled.rules().iter().map(Rule::lhs);
    match lhss.find(|lhs| labelled.is_innermost() && labelled.q.is_normal(lhs)) {
        Some(lhs) => Err(unsupported(step, "a strategy that is not innermost", lhs)),
        None => Ok(labelled),
    }
}

/// Labels a dependency pair problem.
pub fn of_pairs(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    model: &Model,
    listed: &Listed,
) -> Checked<Problem> {
    let labeller = Labeller::new(step, model, problem)?;
    let labelled = as_listed(&labeller, problem, goal, listed)?;
    // The new strategy allows no step that the old one forbids, so a term that terminates still does.
    for term in labeller.strategy(problem) {
        step.require(!labelled.q.is_normal(&term), term, NotListed)?;
    }
    Ok(labelled)
}

/// The labelled problem, with the `listed` strategy.
fn as_listed(
    labeller: &Labeller,
    problem: &Problem,
    goal: &mut Goal,
    listed: &Listed,
) -> Checked<Problem> {
    let step = labeller.step;
    // A step leaves the labels above it as they are.
    for rule in problem.rules() {
        step.require(labeller.keeps_value(rule), rule, NoModel)?;
    }
    let pairs = labeller.rules(&problem.pairs);
    require_among(step, &pairs, listed.pairs, NotListed)?;
    let rules = labeller.rules(problem.rules());
    require_among(step, &rules, listed.rules, NotListed)?;
    // The new strategy allows each step that the old one allows.
    for term in listed.strategy {
        let was_redex = term.unlabelled().is_some_and(|old| !problem.q.is_normal(&old));
        step.require(was_redex, term, StrategyGrows)?;
    }
    let old = problem.pairs.iter().chain(problem.rules());
    goal.carry(old, |rule| labeller.rules(std::slice::from_ref(rule)));
    let q: Index = listed.strategy.iter().collect();
    Ok(Problem { pairs, q: Arc::new(q), ..Problem::new(rules) })
}

/// An algebra over the numbers below `size`.
pub struct Labeller<'a> {
    step: Step,
    size: usize,
    functions: Functions<'a>,
}

/// A symbol without an entry is 0.
enum Functions<'a> {
    Arithmetic(FxHashMap<&'a Symbol, &'a ModelEntry>),
    /// The name that each number stands for, and the number of each symbol.
    Roots {
        names: Vec<Name>,
        numbers: FxHashMap<Symbol, usize>,
    },
}

impl<'a> Labeller<'a> {
    pub fn new(step: Step, model: &'a Model, problem: &Problem) -> Checked<Self> {
        let (size, functions) = match model {
            Model::Finite { size, entries } => {
                for ModelEntry { symbol, value } in entries {
                    require_arguments(step, symbol, value)?;
                }
                (*size, Functions::Arithmetic(table(step, entries, |entry| &entry.symbol)?))
            }
            Model::Roots { blocking: Some(name) } => {
                return Err(unsupported(step, "a blocking symbol", name));
            }
            Model::Roots { blocking: None } => {
                let arguments = problem.pairs.iter().flat_map(Rule::sides).flat_map(Term::args);
                let all = symbols(problem.rules().iter().flat_map(Rule::sides).chain(arguments));
                let names = Vec::from_iter(all.iter().map(|symbol| symbol.name().clone()));
                (all.len(), Functions::Roots { names, numbers: all.into_iter().zip(0..).collect() })
            }
        };
        // A variable has some value, so each rule has a labelled version.
        step.require(size > 0, model.tag(), EmptyCarrier)?;
        Ok(Self { step, size, functions })
    }

    /// Whether both sides of `rule` have the same value, whatever its variables have.
    pub fn keeps_value(&self, rule: &Rule) -> bool {
        self.assignments(rule.var_bound()).all(|values| {
            self.evaluate(rule.lhs(), &values).0 == self.evaluate(rule.rhs(), &values).0
        })
    }

    /// The labelled versions of `rules`, for all values of their variables.
    pub fn rules(&self, rules: &[Rule]) -> Vec<Rule> {
        let mut labelled = Vec::new();
        for rule in rules {
            for values in self.assignments(rule.var_bound()) {
                let [lhs, rhs] = rule.sides().map(|side| self.evaluate(side, &values).1);
                labelled.push(rule.derive(&lhs, &rhs));
            }
        }
        distinct(labelled)
    }

    /// The labelled versions of the terms of Q.
    pub fn strategy(&self, problem: &Problem) -> Vec<Term> {
        // As a rule, a term has its variables numbered from 0.
        let rules = Vec::from_iter(problem.q.terms().iter().map(|term| Rule::new(term, term)));
        self.rules(&rules).iter().map(|rule| rule.lhs().clone()).collect()
    }

    /// All ways to give values to `count` variables.
    fn assignments(&self, count: u32) -> impl Iterator<Item = Vec<usize>> {
        std::iter::successors(Some(vec![0; count as usize]), |values| {
            spend(1 + values.len());
            let place = values.iter().rposition(|value| value + 1 < self.size)?;
            let mut next = values.clone();
            next[place] += 1;
            next[place + 1..].fill(0);
            Some(next)
        })
    }

    /// The value of `term` and its labelled version, if its variables have these `values`.
    fn evaluate(&self, term: &Term, values: &[usize]) -> (usize, Term) {
        let app = match term {
            Term::Var(var) => return (values[*var as usize], term.clone()),
            Term::App(app) => app,
        };
        let (arguments, args): (Vec<usize>, Vec<Term>) =
            app.args.iter().map(|arg| self.evaluate(arg, values)).unzip();
        let (value, label) = match &self.functions {
            Functions::Arithmetic(entries) => {
                let entry = entries.get(&app.symbol);
                let value = entry.map(|entry| self.compute(&entry.value, &arguments));
                (value, Label::Numbers(arguments))
            }
            Functions::Roots { names, numbers } => {
                let roots = arguments.iter().map(|number| names[*number].clone());
                (numbers.get(&app.symbol).copied(), Label::Symbols(roots.collect()))
            }
        };
        let symbol = Symbol::new(app.symbol.name().labelled(&label), args.len());
        (value.unwrap_or(0), Term::app(symbol, args))
    }

    fn compute(&self, expression: &Arithmetic, arguments: &[usize]) -> usize {
        spend(1);
        // Numbers are below 2^32, so a product of two fits.
        let size = self.size as u64;
        let value = |part| self.compute(part, arguments) as u64;
        let result = match expression {
            Arithmetic::Natural { value } => *value as u64,
            Arithmetic::Variable { index } => arguments[index - 1] as u64,
            Arithmetic::Sum { terms } => terms.iter().map(value).sum(),
            Arithmetic::Product { factors } => {
                factors.iter().map(value).fold(1, |product, factor| product * factor % size)
            }
            Arithmetic::Min { terms } => terms.iter().map(value).min().unwrap_or(0),
            Arithmetic::Max { terms } => terms.iter().map(value).max().unwrap_or(0),
            Arithmetic::IfEqual { left, right, then, otherwise } => {
                value(if value(left) == value(right) { then } else { otherwise })
            }
        };
        (result % size) as usize
    }
}

/// Requires each variable of `expression` to be an argument of `symbol`.
fn require_arguments(step: Step, symbol: &Symbol, expression: &Arithmetic) -> Checked {
    let mut pending = vec![expression];
    while let Some(part) = pending.pop() {
        match part {
            Arithmetic::Natural { .. } => {}
            Arithmetic::Variable { index } => _ = order::index(step, symbol, *index)?,
            Arithmetic::Sum { terms: parts }
            | Arithmetic::Product { factors: parts }
            | Arithmetic::Min { terms: parts }
            | Arithmetic::Max { terms: parts } => pending.extend(parts),
            Arithmetic::IfEqual { left, right, then, otherwise } => {
                pending.extend([left, right, then, otherwise].map(Box::as_ref));
            }
        }
    }
    Ok(())
}
