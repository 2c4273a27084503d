//! Removing pairs and rules by reduction pairs. One solver serves a problem and all that is left
//! of it, for as long as its family of orders removes something.

use super::graph::{self, Graph};
use super::orders::{Encoding, Quotient, Relation, Template, Terms};
use super::partial::{Partial, hole};
use super::simplify::Simplifier;
use crate::search::sat::{Bit, Circuit, Outcome};
use finis_verify::internal::certificate::first_order::model::{DpProof, Order, TrsProof};
use finis_verify::internal::terms::first_order::trs::without;
use finis_verify::internal::terms::first_order::{Cap, Problem, Rule, Symbol, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// So many conflicts cost about as much as the encoding itself.
const MIN_CONFLICTS: u64 = 400;
/// From so many pairs on, removing a few at a time would take quadratic time.
pub const MANY_PAIRS: usize = 200;

/// Why an attempt has failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// More effort would not help.
    Refuted,
    GaveUp,
}

/// The conflicts that an `effort`, in conflicts times gates, allows.
fn conflicts(circuit: &Circuit, effort: u64) -> u32 {
    let conflicts = (effort / (circuit.size() as u64 + 2_000)).max(MIN_CONFLICTS);
    conflicts.try_into().unwrap_or(u32::MAX)
}

/// Looks for a solution of all that is required.
pub fn solve(circuit: &mut Circuit, effort: u64) -> Result<(), Failure> {
    match circuit.solve(&[], conflicts(circuit, effort)) {
        Outcome::Satisfiable => Ok(()),
        Outcome::Unsatisfiable => Err(Failure::Refuted),
        Outcome::Unknown => Err(Failure::GaveUp),
    }
}

/// An unknown order, and how it relates the sides of some pairs and rules.
pub struct Session<'a> {
    circuit: &'a mut Circuit,
    terms: Terms,
    order: Box<dyn Encoding>,
    relations: IndexMap<Rule, Relation, FxBuildHasher>,
    /// Whether the order can depend on each argument of each symbol.
    regarded: Vec<Vec<Bit>>,
    conflicts: u32,
}

/// The conditions under which rules are usable.
struct Usable<'a> {
    problem: &'a Problem,
    rules: FxHashMap<&'a Rule, Bit>,
    /// For a capped term with all variables alike: that the rules that may rewrite it are usable.
    shapes: FxHashMap<Term, Bit>,
}

impl<'a> Session<'a> {
    /// Each call of its solver gets so much `effort`, in conflicts times gates.
    pub fn new<'r>(
        circuit: &'a mut Circuit,
        rules: impl IntoIterator<Item = &'r Rule>,
        quotient: Quotient,
        template: Template,
        monotone: bool,
        effort: u64,
    ) -> Self {
        let mut terms = Terms::new(quotient);
        let sides: Vec<_> = rules.into_iter().map(|rule| (rule, terms.insert_rule(rule))).collect();
        let mut order = template.encode(circuit, &terms, monotone);
        let relations = sides
            .into_iter()
            .map(|(rule, [lhs, rhs])| (rule.clone(), order.compare(circuit, &terms, lhs, rhs)));
        let relations = relations.collect();
        let regarded = terms.symbols().enumerate().map(|(number, symbol)| {
            (0..symbol.arity()).map(|index| order.regards(circuit, number, index)).collect()
        });
        let regarded = regarded.collect();
        let conflicts = conflicts(circuit, effort);
        Self { circuit, terms, order, relations, regarded, conflicts }
    }

    /// Looks for an order in which all `rules` decrease weakly, and one strictly, and which meets
    /// further `conditions`. None of this binds a later call.
    fn solve(
        &mut self,
        rules: &[&Rule],
        conditions: impl IntoIterator<Item = Bit>,
    ) -> Result<Order, Failure> {
        let relations: Vec<_> = rules.iter().map(|&rule| self.relations[rule]).collect();
        let goal = self.circuit.fresh();
        let required = relations.iter().map(|relation| relation.weak).chain(conditions);
        required.for_each(|bit| self.circuit.require_if(goal, bit));
        self.circuit.require_any(relations.iter().map(|relation| relation.strict).chain([!goal]));
        self.circuit.prefer(relations.iter().map(|relation| relation.strict));
        self.reach(goal)
    }

    /// Looks for an order that meets the `conditions`, in which all `pairs` decrease weakly, and
    /// those on cycles strictly.
    fn solve_at_once(
        &mut self,
        pairs: &[Rule],
        conditions: impl Iterator<Item = Bit>,
    ) -> Result<Order, Failure> {
        let goal = self.circuit.fresh();
        conditions.for_each(|bit| self.circuit.require_if(goal, bit));
        for (component, is_cyclic) in graph::by_roots(pairs) {
            for Relation { weak, strict } in component.iter().map(|pair| self.relations[pair]) {
                self.circuit.require_if(goal, weak);
                self.circuit.require_if(goal, if is_cyclic { strict } else { Bit::TRUE });
            }
        }
        self.reach(goal)
    }

    /// An order in which `goal` holds, which is then given up.
    fn reach(&mut self, goal: Bit) -> Result<Order, Failure> {
        let outcome = self.circuit.solve(&[goal], self.conflicts);
        self.circuit.require(!goal);
        match outcome {
            Outcome::Satisfiable => {
                Ok(self.terms.quotient.filtered(self.order.decode(self.circuit, &self.terms)))
            }
            Outcome::Unsatisfiable => Err(Failure::Refuted),
            Outcome::Unknown => Err(Failure::GaveUp),
        }
    }

    /// Takes out of `rules` those that decrease strictly in the latest solution.
    fn take_strict(&self, rules: &mut Vec<Rule>) -> Vec<Rule> {
        rules.extract_if(.., |rule| self.circuit.value(self.relations[&*rule].strict)).collect()
    }

    /// Removes rules by a monotone order until no more can be.
    pub fn remove_rules(&mut self, rules: &mut Vec<Rule>) -> Result<Vec<TrsProof>, Failure> {
        let mut steps = Vec::new();
        while !rules.is_empty() {
            match self.solve(&Vec::from_iter(&*rules), []) {
                Ok(order) => {
                    let removed = self.take_strict(rules);
                    steps.push(TrsProof::RuleRemoval {
                        order,
                        removed,
                        next: Box::new(TrsProof::Empty),
                    });
                }
                Err(failure) if steps.is_empty() => return Err(failure),
                Err(_) => break,
            }
        }
        Ok(steps)
    }

    /// Removes pairs and `usable` rules by a monotone order, and with them all other rules.
    pub fn remove_pairs_and_rules(
        &mut self,
        problem: &Problem,
        mut usable: Vec<Rule>,
        simplifier: Simplifier,
    ) -> Result<Partial, Failure> {
        let (mut pairs, mut steps) = (problem.pairs.clone(), Vec::new());
        while !pairs.is_empty() {
            match self.solve(&Vec::from_iter(pairs.iter().chain(&usable)), []) {
                Ok(order) => steps.push(DpProof::MonotoneUsable {
                    order,
                    usable: usable.clone(),
                    removed: self.take_strict(&mut pairs),
                    removed_rules: self.take_strict(&mut usable),
                    next: hole(),
                }),
                Err(failure) if steps.is_empty() => return Err(failure),
                Err(_) => break,
            }
        }

        Ok(simplifier.run(&problem.with_pairs(pairs).with_rules(usable)).after(steps))
    }

    /// Removes pairs by an order that orients those of the `usable` rules that it regards.
    pub fn remove_pairs(
        &mut self,
        problem: &Problem,
        usable: &[Rule],
        simplifier: Simplifier,
    ) -> Result<Partial, Failure> {
        let rules = usable.iter().map(|rule| (rule, self.circuit.fresh())).collect();
        let mut conditions = Usable { problem, rules, shapes: FxHashMap::default() };
        for rule in usable {
            let (relation, is_usable) = (self.relations[rule], conditions.rules[rule]);
            let closed = self.closure(&mut conditions, rule, rule.lhs().args());
            self.circuit.require_if(is_usable, relation.weak);
            self.circuit.require_if(is_usable, closed);
        }
        let closures = problem.pairs.iter().map(|pair| {
            (pair, self.closure(&mut conditions, pair, std::slice::from_ref(pair.lhs())))
        });
        let closures = closures.collect();
        self.descend(problem, &closures, &mut Graph::new(problem, simplifier.budget), simplifier)
    }

    fn descend(
        &mut self,
        problem: &Problem,
        closures: &FxHashMap<&Rule, Bit>,
        graph: &mut Graph,
        simplifier: Simplifier,
    ) -> Result<Partial, Failure> {
        let pairs = Vec::from_iter(&problem.pairs);
        let closed = || pairs.iter().map(|pair| closures[pair]);
        let at_once =
            (pairs.len() >= MANY_PAIRS).then(|| self.solve_at_once(&problem.pairs, closed()));
        let order =
            at_once.and_then(Result::ok).map_or_else(|| self.solve(&pairs, closed()), Ok)?;
        let removed = self.take_strict(&mut problem.pairs.clone());
        let usable =
            problem.usable_rules(&|symbol, index| self.circuit.value(self.regards(symbol, index)));
        let mut rest =
            simplifier.within(graph, &problem.with_pairs(without(&problem.pairs, &removed)));
        rest.refine(|component| self.descend(component, closures, graph, simplifier).ok());
        Ok(rest.after([DpProof::ReductionPairUsable { order, removed, usable, next: hole() }]))
    }

    /// Whether the order can depend on an argument.
    fn regards(&self, symbol: &Symbol, index: usize) -> Bit {
        self.terms.number_of(symbol).map_or(Bit::TRUE, |symbol| self.regarded[symbol][index])
    }

    /// That each rule is usable that may rewrite a regarded subterm of the right side of `rule`.
    fn closure(&mut self, usable: &mut Usable, rule: &Rule, normal: &[Term]) -> Bit {
        let mut cap = usable.problem.cap(rule, normal);
        self.closure_below(usable, &mut cap, rule.rhs())
    }

    fn closure_below(&mut self, usable: &mut Usable, cap: &mut Cap, term: &Term) -> Bit {
        let Some(symbol) = term.root() else {
            return Bit::TRUE;
        };
        let mut parts = Vec::new();
        for (index, arg) in term.args().iter().enumerate() {
            let below = self.closure_below(usable, cap, arg);
            parts.push(self.circuit.implies(self.regards(symbol, index), below));
        }
        let trs = &usable.problem.trs;
        if trs.defines(symbol) {
            let args = term.args().iter().map(|arg| cap.of(arg).map_vars(&mut |_| Term::Var(0)));
            let shape = Term::app(symbol.clone(), args.collect());
            parts.push(*usable.shapes.entry(shape).or_insert_with_key(|shape| {
                let rules = trs.lhss().unifiable(shape).map(|at| &trs.rules()[at]);
                self.circuit.all(rules.filter_map(|rule| usable.rules.get(rule).copied()))
            }));
        }
        self.circuit.all(parts)
    }
}
