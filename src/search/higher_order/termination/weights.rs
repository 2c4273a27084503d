//! The search for weights, by SAT.

use super::call_graph::Group;
use crate::search::budget::Budget;
use crate::search::sat::{self, Bit, Circuit, Nat, Numerals, Outcome};
use finis_verify::internal::certificate::higher_order::model::{
    ArgumentWeight, Layer, LowerForm, Mode, SingleAtom, Weight,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::weights::{compared, second_order_reading};
use finis_verify::internal::terms::higher_order::{Head, Rule, Symbol, Term};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The bounds of one attempt.
struct Effort {
    coefficient: u64,
    constant: u64,
    numerals: Numerals,
    conflicts: u32,
    steps: u64,
}

const EFFORTS: [Effort; 4] = [
    Effort {
        coefficient: 1,
        constant: 1,
        numerals: Numerals::Unary(4),
        conflicts: 100,
        steps: 300_000,
    },
    Effort {
        coefficient: 2,
        constant: 2,
        numerals: Numerals::Unary(8),
        conflicts: 1_000,
        steps: 3_000_000,
    },
    Effort {
        coefficient: 3,
        constant: 3,
        numerals: Numerals::Binary(6),
        conflicts: 5_000,
        steps: 20_000_000,
    },
    Effort {
        coefficient: 4,
        constant: 7,
        numerals: Numerals::Binary(9),
        conflicts: 30_000,
        steps: 200_000_000,
    },
];

/// A layer of weights for `group` and all that it calls, with its symbols, or else why there is
/// none. `None` if `round` is not one for weights.
pub fn search<'a>(
    context: &Context<'a>,
    group: &Group<'a>,
    round: usize,
    budget: &Budget,
) -> Option<Result<(Layer, Vec<&'a Symbol>), String>> {
    let effort = EFFORTS.get(round.checked_sub(1)?)?;
    let roots = || group.symbols.iter().copied();
    let called = Group::closure(context, roots(), |rule| rule.rhs.symbols());
    // A defined symbol in a left side has a weight only if it is in A.
    let used =
        Group::closure(context, roots(), |rule| rule.sides().into_iter().flat_map(Term::symbols));
    let wider = (used.symbols.len() > called.symbols.len()).then_some(used);
    let found = attempt(context, called, effort, budget);
    Some(found.or_else(|reason| {
        wider.and_then(|a| attempt(context, a, effort, budget).ok()).ok_or(reason)
    }))
}

fn attempt<'a>(
    context: &Context,
    a: Group<'a>,
    effort: &Effort,
    budget: &Budget,
) -> Result<(Layer, Vec<&'a Symbol>), String> {
    if let Some(staging) = &context.staging
        && let Some(rule) =
            a.part.rules.iter().find(|rule| !staging.typed[&rule.number].is_standard)
    {
        return Err(format!("a binder of {rule} does not range over a whole ground sort"));
    }
    let read = |rule: &&Rule| {
        second_order_reading(rule).ok_or_else(|| format!("{rule} is not second-order"))
    };
    let rules = a.part.rules.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let layer =
        sat::attempt(budget, effort.steps, |circuit| solve(context, &a, &rules, effort, circuit));
    let Effort { coefficient, constant, .. } = effort;
    let none = || {
        format!(
            "none were found with coefficients up to {coefficient} and constants up to {constant}"
        )
    };
    Ok((layer.ok_or_else(none)?, a.symbols))
}

/// A symbol's constant, and for each argument its coefficient and whether its mode is `any`.
struct Unknown {
    constant: Nat,
    args: Vec<(Nat, Bit)>,
}

/// A constant, and for each metavariable its atoms with their coefficients.
struct Form {
    constant: Nat,
    atoms: BTreeMap<usize, Vec<(Vec<Bit>, Nat)>>,
}

impl Default for Form {
    fn default() -> Self {
        Self { constant: Nat::ZERO, atoms: BTreeMap::new() }
    }
}

/// The single atoms that a lower form may take, each with the bit that says so.
type Choices = Vec<(Bit, SingleAtom)>;

struct Encoder<'c> {
    circuit: &'c mut Circuit,
    unknowns: IndexMap<Symbol, Rc<Unknown>, FxBuildHasher>,
}

fn solve(
    context: &Context,
    a: &Group,
    rules: &[Rule],
    effort: &Effort,
    circuit: &mut Circuit,
) -> Option<Layer> {
    circuit.use_numerals(effort.numerals);
    let mut allowed = IndexMap::<&Symbol, Vec<bool>, FxBuildHasher>::default();
    for (term, _) in rules.iter().flat_map(Rule::sides).flat_map(Term::subterms) {
        let Some(symbol) = term.symbol().filter(|symbol| !context.is_foreign(symbol, &a.part))
        else {
            continue;
        };
        let own = allowed.entry(symbol).or_insert_with(|| vec![true; term.args().len()]);
        own.iter_mut()
            .enumerate()
            .for_each(|(index, it)| *it = *it && context.may_weigh(term, index));
    }
    let mut unknown = |(symbol, allowed): (&Symbol, Vec<bool>)| {
        let arg = |(ty, allowed): (&finis_verify::internal::terms::higher_order::Type, bool)| {
            let coefficient =
                if allowed { circuit.fresh_number(effort.coefficient) } else { Nat::ZERO };
            (coefficient, if ty.is_sort() { Bit::FALSE } else { circuit.fresh() })
        };
        let args = symbol.ty.inputs().zip(allowed).map(arg).collect();
        (symbol.clone(), Rc::new(Unknown { args, constant: circuit.fresh_number(effort.constant) }))
    };
    let unknowns = allowed.into_iter().map(&mut unknown).collect();
    let (mut encoder, mut inequalities) = (Encoder { circuit, unknowns }, Vec::new());
    for rule in rules {
        for (call, term) in compared(rule, &a.part) {
            let (mut lower, mut upper, mut choices) =
                (Form::default(), Form::default(), Choices::new());
            let start = Descent { is_call: call.is_some(), factor: Nat::ONE, counts: Bit::TRUE };
            encoder.lower(&rule.lhs, start, &mut Vec::new(), &mut lower, &mut choices);
            encoder.upper(term, start, &mut Vec::new(), &mut upper);
            encoder.require(&lower, &upper, call.is_some());
            inequalities.push((rule.number, call, choices));
        }
    }
    let solved = encoder.circuit.solve(&[], effort.conflicts) == Outcome::Satisfiable;
    let lower_form = |(rule, call, choices): (usize, Option<usize>, Choices)| {
        let atoms = Vec::from_iter(
            choices
                .into_iter()
                .filter(|(bit, _)| encoder.circuit.value(*bit))
                .map(|(_, atom)| atom),
        );
        (!atoms.is_empty()).then_some(LowerForm { rule, call, atoms })
    };
    solved.then(|| Layer::Weights {
        symbols: a.names(),
        weights: encoder.weights(),
        lower_forms: inequalities.into_iter().filter_map(lower_form).collect(),
    })
}

/// What a subterm inherits from the way down to it.
#[derive(Clone, Copy)]
struct Descent {
    /// Whether it is the root of a call form.
    is_call: bool,
    factor: Nat,
    /// Whether `factor` is positive.
    counts: Bit,
}

/// An argument of a symbol, with what its body inherits.
struct Argument<'t> {
    position: usize,
    body: &'t Term,
    binders: usize,
    is_any: Bit,
    inside: Descent,
}

/// For each variable among `args`, the mark that `scope` has for it; `other` for all else.
fn stars(args: &[Term], scope: &[Bit], other: Bit) -> Vec<Bit> {
    let mark = |arg: &Term| arg.as_bound().and_then(|index| scope.iter().rev().nth(index).copied());
    args.iter().map(|arg| mark(arg).unwrap_or(other)).collect()
}

impl Encoder<'_> {
    /// The arguments of `term` that may count. Its head's constant is added to `form`.
    fn arguments<'t>(&mut self, term: &'t Term, at: Descent, form: &mut Form) -> Vec<Argument<'t>> {
        let Some(unknown) = term.symbol().and_then(|symbol| self.unknowns.get(symbol)).cloned()
        else {
            return Vec::new();
        };
        let constant = self.circuit.multiply(at.factor, unknown.constant);
        form.constant = self.circuit.add(form.constant, constant);
        let args = (1..)
            .zip(term.args().iter().zip(&unknown.args))
            .filter(|(_, (_, (k, _)))| *k != Nat::ZERO);
        let argument =
            |(position, (arg, &(coefficient, is_any))): (usize, (&'t Term, &(Nat, Bit)))| {
                let ((body, binders), positive) =
                    (arg.body(), self.circuit.is_positive(coefficient));
                let (factor, counts) = (
                    self.circuit.multiply(at.factor, coefficient),
                    self.circuit.and(at.counts, positive),
                );
                let is_any = if at.is_call { Bit::FALSE } else { is_any };
                Argument {
                    position,
                    body,
                    binders,
                    is_any,
                    inside: Descent { is_call: false, factor, counts },
                }
            };
        args.map(argument).collect()
    }

    fn upper(&mut self, term: &Term, at: Descent, scope: &mut Vec<Bit>, form: &mut Form) {
        match term.head() {
            Head::Bound(..) => self
                .circuit
                .require_if(at.counts, !stars(std::slice::from_ref(term), scope, Bit::TRUE)[0]),
            Head::Meta(index, _, args) => {
                let stars = stars(args, scope, Bit::TRUE)
                    .into_iter()
                    .map(|star| self.circuit.and(star, at.counts));
                form.atoms.entry(*index).or_default().push((stars.collect(), at.factor));
            }
            Head::Symbol(_) | Head::Lambda(..) => {}
        }
        for arg in self.arguments(term, at, form) {
            scope.resize(scope.len() + arg.binders, arg.is_any);
            self.upper(arg.body, arg.inside, scope, form);
            scope.truncate(scope.len() - arg.binders);
        }
    }

    fn lower(
        &mut self,
        term: &Term,
        at: Descent,
        path: &mut Vec<usize>,
        form: &mut Form,
        choices: &mut Choices,
    ) {
        if let Head::Meta(index, _, args) = term.head() {
            form.atoms.entry(*index).or_default().push((vec![Bit::FALSE; args.len()], at.factor));
        }
        for arg in self.arguments(term, at, form) {
            path.push(arg.position);
            let single = self.single_atoms(&arg, path, form, choices);
            let (factor, counts) = (
                self.circuit.when(!single, arg.inside.factor),
                self.circuit.and(!single, arg.inside.counts),
            );
            self.lower(arg.body, Descent { factor, counts, ..arg.inside }, path, form, choices);
            path.pop();
        }
    }

    /// Offers each metavariable in `arg` as its single atom. Returns whether one is taken.
    fn single_atoms(
        &mut self,
        arg: &Argument,
        path: &[usize],
        form: &mut Form,
        choices: &mut Choices,
    ) -> Bit {
        if arg.is_any == Bit::FALSE {
            return Bit::FALSE;
        }
        let counts = self.circuit.and(arg.is_any, arg.inside.counts);
        let (mut pending, mut taken) =
            (vec![(arg.body, counts, vec![Bit::TRUE; arg.binders], Vec::new())], Vec::new());
        while let Some((term, counts, scope, occurrence)) = pending.pop() {
            finis_verify::internal::base::limits::spend(
                scope.len() + occurrence.len() + path.len(),
            );
            if let Head::Meta(index, _, args) = term.head() {
                let is_taken = self.circuit.fresh_if(counts);
                let coefficient = self.circuit.when(is_taken, arg.inside.factor);
                form.atoms
                    .entry(*index)
                    .or_default()
                    .push((stars(args, &scope, Bit::FALSE), coefficient));
                choices.push((
                    is_taken,
                    SingleAtom { argument: path.to_vec(), occurrence: occurrence.clone() },
                ));
                taken.push(is_taken);
            }
            for inner in self.arguments(
                term,
                Descent { is_call: false, factor: Nat::ZERO, counts },
                &mut Form::default(),
            ) {
                let scope = [&scope[..], &vec![inner.is_any; inner.binders]].concat();
                pending.push((
                    inner.body,
                    inner.inside.counts,
                    scope,
                    [&occurrence[..], &[inner.position]].concat(),
                ));
            }
        }
        self.circuit.require_at_most_one(&taken);
        self.circuit.any(taken)
    }

    fn require(&mut self, lower: &Form, upper: &Form, strict: bool) {
        let circuit = &mut *self.circuit;
        let constants = circuit.compare(lower.constant, upper.constant, strict);
        circuit.require(constants);
        for (meta, needed) in &upper.atoms {
            let starred: Vec<Bit> = (0..needed[0].0.len())
                .map(|at| circuit.any(needed.iter().map(|(stars, _)| stars[at])))
                .collect();
            let mut covering = Nat::ZERO;
            for (stars, coefficient) in lower.atoms.get(meta).into_iter().flatten() {
                let covered: Vec<Bit> = starred
                    .iter()
                    .zip(stars)
                    .map(|(need, has)| circuit.implies(*need, *has))
                    .collect();
                let covers = circuit.all(covered);
                let share = circuit.when(covers, *coefficient);
                covering = circuit.add(covering, share);
            }
            let total = circuit.sum(needed.iter().map(|(_, coefficient)| *coefficient));
            let outweighs = circuit.at_least(covering, total);
            circuit.require(outweighs);
        }
    }

    fn weights(&self) -> Vec<Weight> {
        let weight = |(symbol, unknown): (&Symbol, &Rc<Unknown>)| {
            let arg = |&(coefficient, is_any): &(Nat, Bit)| ArgumentWeight {
                coefficient: self.circuit.number(coefficient) as usize,
                mode: (is_any != Bit::FALSE)
                    .then(|| if self.circuit.value(is_any) { Mode::Any } else { Mode::Point }),
            };
            let constant = self.circuit.number(unknown.constant) as usize;
            Weight {
                name: symbol.name.clone(),
                constant,
                args: unknown.args.iter().map(arg).collect(),
            }
        };
        self.unknowns.iter().map(weight).collect()
    }
}
