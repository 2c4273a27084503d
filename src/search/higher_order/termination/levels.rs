//! Type orders by SAT, for sorts with parameters and for wishes that conflict.

use crate::search::budget::Budget;
use crate::search::sat::{self, Bit, Circuit, Nat, Numerals, Outcome};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::higher_order::model::{self, TypeOrder};
use finis_verify::internal::check::higher_order::access::{Eliminator, exposed_meta, unfolded};
use finis_verify::internal::terms::higher_order::{Head, Rule, System, Term, Type, TypeKind};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

const STEPS: u64 = 400_000_000;
const CONFLICTS: u32 = 5_000;
/// How many times the solver is asked for one more wish.
const QUESTIONS: usize = 200;
/// From this many rules on, independent parts get solvers of their own.
const MANY_RULES: usize = 100;

/// An argument of a symbol's occurrence.
pub type Argument<'a> = (&'a Term, usize);

/// The unknown level of a type constructor: a constant, and for each parameter whether it counts
/// and by how much it is shifted.
struct Unknown {
    constant: Nat,
    parameters: Vec<(Bit, Nat)>,
}

/// The level of a sort: its least value, and for each variable one more than its shift, or 0.
#[derive(Default)]
struct Level {
    least: Option<Nat>,
    variables: BTreeMap<usize, Nat>,
}

/// What helps to reach metavariables.
#[derive(Clone, Copy)]
pub struct Aids<'a> {
    pub eliminators: &'a [(usize, Eliminator)],
    pub unfoldings: &'a [Rule],
    pub largest_shift: u64,
}

struct Encoder<'a> {
    circuit: &'a mut Circuit,
    aids: Aids<'a>,
    bound: u64,
    unknowns: IndexMap<Arc<str>, Rc<Unknown>, FxBuildHasher>,
    levels: FxHashMap<Type, Rc<Level>>,
}

/// An order that makes as many rules accessible as it can, then grants as many wishes, and is
/// otherwise as low as can be.
pub fn solve(
    system: &System,
    aids: Aids,
    wished: &[Argument],
    budget: &Budget,
) -> Option<TypeOrder> {
    let has_aids = !aids.eliminators.is_empty() || !aids.unfoldings.is_empty();
    if has_aids || system.rules.len() < MANY_RULES {
        return solve_part(&Vec::from_iter(&system.rules), aids, wished, budget);
    }
    let mut order = TypeOrder::default();
    for (rules, wished) in independent_parts(&system.rules, wished) {
        order.levels.extend(solve_part(&rules, aids, &wished, budget)?.levels);
    }
    Some(order)
}

/// The rules and wishes, in parts that share no type constructor.
fn independent_parts<'a>(
    rules: &'a [Rule],
    wished: &[Argument<'a>],
) -> impl Iterator<Item = (Vec<&'a Rule>, Vec<Argument<'a>>)> {
    let left = rules.iter().map(|rule| Vec::from_iter(rule.lhs.subterms().map(|it| it.0)));
    let items = left.chain(wished.iter().map(|(term, _)| vec![*term]));
    let (mut classes, mut owners) =
        (UnionFind::new(rules.len() + wished.len()), FxHashMap::default());
    for (item, terms) in items.enumerate() {
        let mut pending = Vec::from_iter(terms.into_iter().map(Term::head_type));
        while let Some(ty) = pending.pop() {
            spend(1);
            match ty.kind() {
                TypeKind::Variable(_) => {}
                TypeKind::Arrow(from, to) => pending.extend([from, to]),
                TypeKind::Sort(name, args) => {
                    classes.union(item, *owners.entry(name).or_insert(item));
                    pending.extend(args);
                }
            }
        }
    }
    let mut parts = IndexMap::<usize, (Vec<_>, Vec<_>), FxBuildHasher>::default();
    for (item, rule) in rules.iter().enumerate() {
        parts.entry(classes.find_mut(item)).or_default().0.push(rule);
    }
    for (item, wish) in (rules.len()..).zip(wished) {
        parts.entry(classes.find_mut(item)).or_default().1.push(*wish);
    }
    parts.into_values()
}

fn solve_part(
    rules: &[&Rule],
    aids: Aids,
    wished: &[Argument],
    budget: &Budget,
) -> Option<TypeOrder> {
    sat::attempt(budget, STEPS, |circuit| {
        // Only an argument of arrow type asks for a higher level.
        let arrows =
            wished.iter().map(|(term, index)| term.args()[*index].ty()).filter(|ty| !ty.is_sort());
        let bound = (arrows.count() as u64 + 1) * aids.largest_shift;
        circuit.use_numerals(if bound <= 5 && aids.largest_shift == 1 {
            Numerals::Unary(12)
        } else {
            Numerals::Binary(bound.ilog2() + 4)
        });
        let (unknowns, levels) = Default::default();
        let mut encoder = Encoder { circuit, aids, bound, unknowns, levels };
        let rules: Vec<Bit> = rules.iter().map(|rule| encoder.rule(rule)).collect();
        let wishes: Vec<Bit> =
            wished.iter().map(|&(term, index)| encoder.accessible(term, index)).collect();
        let lowest = encoder.lowest();
        (encoder.circuit.solve(&[], CONFLICTS) == Outcome::Satisfiable).then(|| {
            [rules, wishes, lowest].iter().for_each(|goals| encoder.grant(goals));
            encoder.decode()
        })
    })
}

impl Encoder<'_> {
    /// Requires all `goals`, or else as many as stay possible, the earlier ones first. Halving
    /// finds the few that fail among many.
    fn grant(&mut self, goals: &[Bit]) {
        let mut pending = vec![goals];
        for _ in 0..QUESTIONS {
            let Some(goals) = pending.pop() else { return };
            if goals.iter().all(|goal| self.circuit.value(*goal))
                || self.circuit.solve(goals, CONFLICTS) == Outcome::Satisfiable
            {
                goals.iter().for_each(|goal| self.circuit.require(*goal));
            } else if goals.len() > 1 {
                let (first, second) = goals.split_at(goals.len() / 2);
                pending.extend([second, first]);
            }
        }
    }

    fn unknown(&mut self, name: &Arc<str>, arity: usize) -> Rc<Unknown> {
        let circuit = &mut *self.circuit;
        let largest = self.aids.largest_shift;
        let fresh = || {
            let parameter = |_| (circuit.fresh(), circuit.fresh_number(largest));
            let parameters = (0..arity).map(parameter).collect();
            Rc::new(Unknown { constant: circuit.fresh_number(self.bound), parameters })
        };
        self.unknowns.entry(name.clone()).or_insert_with(fresh).clone()
    }

    fn level(&mut self, ty: &Type) -> Rc<Level> {
        let sort = ty.result();
        if let Some(known) = self.levels.get(sort) {
            return known.clone();
        }
        let mut level = Level::default();
        match sort.kind() {
            TypeKind::Variable(index) => _ = level.variables.insert(*index, Nat::ONE),
            TypeKind::Sort(name, args) => {
                let unknown = self.unknown(name, args.len());
                let mut least = unknown.constant;
                for (arg, &(counts, shift)) in args.iter().zip(&unknown.parameters) {
                    let (inner, circuit) = (self.level(arg), &mut *self.circuit);
                    let mut raise = |own: Nat, part: Nat, is_variable: bool| {
                        let present =
                            if is_variable { circuit.is_positive(part) } else { Bit::TRUE };
                        let (counts, shifted) =
                            (circuit.and(counts, present), circuit.add(part, shift));
                        let part = circuit.when(counts, shifted);
                        circuit.max(own, part)
                    };
                    least = raise(least, inner.least.unwrap_or(Nat::ZERO), false);
                    for (variable, &part) in &inner.variables {
                        let own = level.variables.entry(*variable).or_insert(Nat::ZERO);
                        *own = raise(*own, part, true);
                    }
                }
                level.least = Some(least);
            }
            TypeKind::Arrow(..) => {}
        }
        self.levels.entry(sort.clone()).or_insert(Rc::new(level)).clone()
    }

    fn is_below(&mut self, lower: &Level, upper: &Level, strict: bool) -> Bit {
        let circuit = &mut *self.circuit;
        let [low, high] = [lower, upper].map(|level| level.least.unwrap_or(Nat::ZERO));
        let mut holds = circuit.compare(high, low, strict);
        for (variable, &own) in &lower.variables {
            let other = upper.variables.get(variable).copied().unwrap_or(Nat::ZERO);
            let (present, within) = (circuit.is_positive(own), circuit.compare(other, own, strict));
            let fits = circuit.implies(present, within);
            holds = circuit.and(holds, fits);
        }
        holds
    }

    fn has_sign(&mut self, ty: &Type, bound: &Level, positive: bool) -> Bit {
        let level = self.level(ty);
        let mut parts = vec![self.is_below(&level, bound, !positive)];
        parts.extend(ty.inputs().map(|input| self.has_sign(input, bound, !positive)));
        self.circuit.all(parts)
    }

    fn accessible(&mut self, term: &Term, index: usize) -> Bit {
        if term.symbol().is_none()
            || !self.aids.eliminators.iter().all(|(_, it)| it.allows(term, index))
        {
            return Bit::FALSE;
        }
        let bound = self.level(term.ty());
        self.has_sign(term.args()[index].ty(), &bound, true)
    }

    /// Whether every metavariable of the right side is accessible.
    fn rule(&mut self, rule: &Rule) -> Bit {
        let mut ways = vec![Vec::new(); rule.lhs.meta_bound()];
        let mut pending: Vec<(Term, Bit)> =
            rule.lhs.args().iter().map(|arg| (arg.clone(), Bit::TRUE)).collect();
        while let Some((term, reached)) = pending.pop() {
            let (term, _) = term.body();
            if let Head::Meta(index, ..) = term.head() {
                ways[*index].extend(exposed_meta(term).map(|_| reached));
                if reached != Bit::TRUE && term.size() == 1 && term.ty().is_sort() {
                    let level = self.level(term.ty());
                    ways[*index].push(self.is_below(&level, &Level::default(), false));
                }
            }
            pending.extend(unfolded(self.aids.unfoldings, term).map(|reduct| (reduct, reached)));
            let is_eliminated =
                self.aids.eliminators.iter().any(|(_, it)| it.principal(term).is_some());
            for (index, arg) in
                term.args().iter().enumerate().filter(|(_, arg)| arg.meta_bound() > 0)
            {
                let accessible = if is_eliminated && index == 0 {
                    Bit::TRUE
                } else {
                    self.accessible(term, index)
                };
                pending.push((arg.clone(), self.circuit.and(reached, accessible)));
            }
        }
        let needed: Vec<Bit> =
            rule.rhs.metas().map(|meta| self.circuit.any(ways[meta].clone())).collect();
        self.circuit.all(needed)
    }

    /// The goals that make an order plain to read.
    fn lowest(&mut self) -> Vec<Bit> {
        let parameters = self.unknowns.values().flat_map(|unknown| &unknown.parameters);
        let mut goals = Vec::new();
        for &(counts, shift) in parameters.clone() {
            goals.extend([!self.circuit.is_positive(shift), !counts]);
        }
        for limit in 1..self.aids.largest_shift.min(8) {
            let limit = self.circuit.constant(limit);
            goals.extend(parameters.clone().map(|&(_, shift)| self.circuit.at_least(limit, shift)));
        }
        for limit in 0..self.bound.min(4) {
            let limit = self.circuit.constant(limit);
            goals.extend(
                self.unknowns
                    .values()
                    .map(|unknown| self.circuit.at_least(limit, unknown.constant)),
            );
        }
        goals
    }

    fn decode(&self) -> TypeOrder {
        let level = |(name, unknown): (&Arc<str>, &Rc<Unknown>)| {
            let counting = (1..)
                .zip(&unknown.parameters)
                .filter(|(_, (counts, _))| self.circuit.value(*counts));
            let parameter = |(position, (_, shift)): (usize, &(Bit, Nat))| model::Parameter {
                position,
                shift: self.circuit.number(*shift) as usize,
            };
            let (constant, parameters) = (
                self.circuit.number(unknown.constant) as usize,
                Vec::from_iter(counting.map(parameter)),
            );
            let is_needed = constant > 0 || !parameters.is_empty();
            is_needed.then(|| model::Level { name: name.clone(), constant, parameters })
        };
        let eliminators = self.aids.eliminators.iter().map(|(number, _)| *number).collect();
        TypeOrder {
            levels: self.unknowns.iter().filter_map(level).collect(),
            eliminators,
            unfoldings: self.aids.unfoldings.iter().map(|rule| rule.number).collect(),
        }
    }
}
