//! The proof rules for non-termination.
//!
//! Each step gives rules, or pairs and rules, whose infinite sequences *under any strategy* give
//! infinite sequences of the input. So a step that only changes the strategy needs no check: the
//! loop at the end is one under any strategy.

use super::order::table;
use super::system::renamer;
use super::{Uncurrier, from_zero, require_all, require_among};
use crate::certificate::first_order::model::{
    Binding, Context, DpDisproof, PairStep, Renaming, RewriteSequence, RewriteStep, Substitution,
    TrsDisproof,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Name, Problem, Rule, Subst, Symbol, Term, Trs, strings};
use rustc_hash::FxHashSet;

/// Checks that `proof` shows an infinite rewrite sequence of `rules`.
pub fn nontermination(rules: &[Rule], mut proof: &TrsDisproof) -> Checked {
    let mut problem = Problem::new(rules.iter().cloned());
    loop {
        let (step, trs) = (Step(proof.tag()), &*problem.trs);
        let system = |rules: &[Rule]| Problem::new(rules.iter().cloned());
        let (new, next) = match proof {
            // The right side has an instance that holds an instance of the left side.
            TrsDisproof::VariableCondition => {
                let is_violated = !trs.rules().iter().all(Rule::is_well_formed);
                return step.require(is_violated, "the rules", VariableConditionHolds);
            }
            TrsDisproof::Loop { sequence, substitution, context } => {
                let is_rule = |it: &RewriteStep| trs.contains(&it.rule);
                return replay(step, sequence, substitution, context, is_rule);
            }
            TrsDisproof::DependencyPairs { pairs, next } => {
                require_all(step, pairs, |pair| is_call(trs, pair), NotDerived)?;
                return infinite(problem.with_pairs(pairs.clone()), next);
            }
            TrsDisproof::RuleRemoval { removed, next } => (problem.without(&[], removed), next),
            TrsDisproof::StringReversal { result, next } => {
                let reversed: Vec<Rule> =
                    trs.rules().iter().filter_map(strings::reversed).collect();
                require_among(step, result, &reversed, NotDerived)?;
                (system(result), next)
            }
            TrsDisproof::ConstantToUnary { variable, renaming, result, next } => {
                constant_to_unary(step, trs, variable, renaming, result)?;
                (system(result), next)
            }
            TrsDisproof::Uncurry { information, result, next } => {
                table(step, &information.symbols, |entry| &entry.symbol)?;
                let uncurrier = Uncurrier::new(&information.application, &information.symbols);
                let unfounded = uncurrier.first_unfounded(trs, result);
                require_all(step, unfounded, |_| false, NotDerived)?;
                (system(result), next)
            }
            TrsDisproof::InnermostLhssIncrease { next, .. }
            | TrsDisproof::SwitchFull { next, .. } => (problem, next),
        };
        (problem, proof) = (new, next);
    }
}

/// Checks that `proof` shows an infinite sequence of steps by pairs at the root and by rules below
/// it, or of the rules alone. With the roots unmarked, each step by a pair is a step by a rule to a
/// term that holds the pair's result.
fn infinite(mut problem: Problem, mut proof: &DpDisproof) -> Checked {
    loop {
        let step = Step(proof.tag());
        let (new, next) = match proof {
            DpDisproof::Loop { sequence, substitution, context } => {
                return chain(step, &problem, sequence, substitution, context);
            }
            DpDisproof::RuleRemoval { removed, removed_rules, next } => {
                (problem.without(removed, removed_rules), next)
            }
            DpDisproof::Instantiation { pairs, next } => {
                let old = Trs::new(problem.pairs.iter().cloned());
                require_all(step, pairs, |it| old.has_instance(it.lhs(), it.rhs()), NotDerived)?;
                (problem.with_pairs(pairs.clone()), next)
            }
            DpDisproof::Narrowing { pair, position, narrowings, next } => {
                (narrowing(step, &problem, pair, position, narrowings)?, next)
            }
            DpDisproof::Rewriting { step: given, result: new, next, .. } => {
                let PairStep { pair, position, rule, result } = given;
                step.require(problem.trs.contains(rule), rule, NoSuchRule)?;
                require_step(step, rule, position, [pair.rhs(), result])?;
                (narrowing(step, &problem, pair, position, std::slice::from_ref(new))?, next)
            }
            DpDisproof::InnermostLhssIncrease { next, .. }
            | DpDisproof::InnermostLhssRemoval { next, .. }
            | DpDisproof::SwitchFull { next, .. } => (problem, next),
        };
        (problem, proof) = (new, next);
    }
}

/// Whether `pair` is `l♯ → u♯` for a rule `l → r` and a subterm `u` of `r`.
fn is_call(trs: &Trs, pair: &Rule) -> bool {
    let [Some(lhs), Some(call)] = pair.sides().map(unmarked) else { return false };
    trs.lhss().generalising(&lhs).map(|at| &trs.rules()[at]).any(|rule| {
        let is_pair = |subterm: &Term| Rule::new(&lhs, subterm) == Rule::new(&lhs, &call);
        let mut calls = rule.rhs().subterms().filter(|it| it.size() == call.size());
        *rule.lhs() == lhs && calls.any(is_pair)
    })
}

fn unmarked(term: &Term) -> Option<Term> {
    let Name { text, marks } = term.root()?.name().clone();
    let symbol = Symbol::new(Name { text, marks: marks.checked_sub(1)? }, term.args().len());
    Some(Term::app(symbol, term.args().to_vec()))
}

/// Each `new` pair is a step by `pair`, then steps by rules below the root and within `position`.
fn narrowing(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    position: &[usize],
    new: &[Rule],
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    let position = from_zero(position);
    let follows = |new: &Rule| {
        let middle = pair.rewrite(new.lhs()).filter(|it| it.root() == new.rhs().root());
        middle.filter(|it| difference([it, new.rhs()], &position).is_some()).is_some_and(|middle| {
            let mut args = middle.args().iter().zip(new.rhs().args());
            args.all(|(from, to)| from == to || problem.trs.reducts(from).contains(to))
        })
    };
    require_all(step, new, follows, NotDerived)?;
    Ok(problem.replacing(pair, new))
}

/// If each constant gets a unary symbol of its own, these cut a string into terms, and a step
/// rewrites one of them and may split off a subterm (Thiemann, Zantema, Giesl and Schneider-Kamp,
/// *Adding Constants to String Rewriting*, 2008).
fn constant_to_unary(
    step: Step,
    trs: &Trs,
    variable: &Term,
    renaming: &[Renaming],
    result: &[Rule],
) -> Checked {
    let (unary, mut taken) = (renamer(step, variable, renaming)?, FxHashSet::default());
    for constant in trs.signature().iter().filter(|symbol| symbol.arity() == 0) {
        let new = Symbol::new(unary(constant.name()), 1);
        let is_fresh = !trs.signature().contains(&new) && taken.insert(new.clone());
        step.require(is_fresh, new, SymbolNotFresh)?;
    }
    let converted = trs.rules().iter().filter_map(|it| strings::without_constants(it, &unary));
    require_among(step, result, &converted.collect::<Vec<_>>(), NotDerived)
}

/// A loop that uses a pair must keep its shape when it is repeated.
fn chain(
    step: Step,
    problem: &Problem,
    sequence: &RewriteSequence,
    substitution: &Substitution,
    context: &Context,
) -> Checked {
    if sequence.steps.iter().any(|it| it.relative.is_none()) {
        step.require(*context == Context::Hole, "the context", NotAChain)?;
        for it in &sequence.steps {
            step.require(it.position.is_empty() == it.relative.is_none(), &it.rule, NotAChain)?;
        }
    }
    let pairs = FxHashSet::from_iter(&problem.pairs);
    replay(step, sequence, substitution, context, |it| match it.relative {
        Some(_) => problem.trs.contains(&it.rule),
        None => pairs.contains(&it.rule),
    })
}

/// The subterms of two terms at `position`, if the terms differ nowhere else.
fn difference<'a>([from, to]: [&'a Term; 2], position: &[usize]) -> Option<[&'a Term; 2]> {
    let (old, new) = (from.at(position)?, to.at(position)?);
    (from.replaced(position, new.clone())? == *to).then_some([old, new])
}

fn require_step(step: Step, rule: &Rule, position: &[usize], terms: [&Term; 2]) -> Checked {
    let changed = difference(terms, &from_zero(position));
    step.require(changed.is_some_and(|[from, to]| rule.has_instance(from, to)), rule, NoRewriteStep)
}

/// A loop `t →⁺ C[tσ]` can be repeated for ever.
fn replay(
    step: Step,
    RewriteSequence { start, steps }: &RewriteSequence,
    substitution: &Substitution,
    context: &Context,
    is_allowed: impl Fn(&RewriteStep) -> bool,
) -> Checked {
    step.require(!steps.is_empty(), start, EmptyLoop)?;
    let mut term = start;
    for given @ RewriteStep { position, rule, result, .. } in steps {
        step.require(is_allowed(given), rule, NoSuchRule)?;
        require_step(step, rule, position, [term, result])?;
        term = result;
    }
    let mut subst = Subst::default();
    for Binding { variable, image } in &substitution.entries {
        let var = variable.as_var().ok_or_else(|| step.reject(variable, NotAVariable))?;
        step.require(subst.0.insert(var, image.clone()).is_none(), variable, DuplicateEntry)?;
    }
    step.require(*term == context.filled(subst.apply(start)), term, LoopNotClosed)
}

impl Context {
    /// The context with `term` in its hole.
    pub fn filled(&self, term: Term) -> Term {
        let Self::Below { name, before, inner, after } = self else { return term };
        let args = [&before[..], &[inner.filled(term)], after].concat();
        Term::app(Symbol::new(name.clone(), args.len()), args)
    }
}
