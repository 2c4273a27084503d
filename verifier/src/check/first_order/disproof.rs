//! The proof rules for non-termination.
//!
//! Each step gives rules, or pairs and rules, whose infinite sequences *under any strategy* give
//! infinite sequences of the input. So a step that only changes the strategy needs no check: the
//! loop at the end is one under any strategy. Nor does a step that only removes rules or pairs.

use super::loops::{self, difference, require_step};
use super::system::renamer;
use super::{Uncurrier, from_zero, patterns, require_among, require_instance, table, words};
use crate::certificate::first_order::model::{
    DpDisproof, PairStep, Renaming, TrsDisproof, Uncurrying,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Name, Problem, Rule, Symbol, Term, Trs, strings};
use rustc_hash::FxHashSet;

/// Checks that `proof` shows an infinite rewrite sequence of `rules`.
pub fn nontermination(rules: &[Rule], mut proof: &TrsDisproof) -> Checked {
    let mut problem = Problem::new(rules.iter().cloned());
    loop {
        let step = Step(proof.tag());
        match proof {
            TrsDisproof::VariableCondition => return variable_condition(step, &problem.trs),
            TrsDisproof::Loop { sequence, substitution, context } => {
                return loops::of_rules(step, &problem.trs, sequence, substitution, context);
            }
            TrsDisproof::NonLoop { proof } => return patterns::non_loop(&problem, proof),
            TrsDisproof::Words { steps, embedding } => {
                return words::check(&problem.trs, steps, embedding);
            }
            TrsDisproof::DependencyPairs { pairs, next } => {
                return infinite(dependency_pairs(step, &problem, pairs)?, next);
            }
            TrsDisproof::RuleRemoval { removed, next } => {
                problem = problem.without(&[], removed);
                proof = next;
            }
            TrsDisproof::StringReversal { result, next } => {
                problem = string_reversal(step, &problem.trs, result)?;
                proof = next;
            }
            TrsDisproof::ConstantToUnary { variable, renaming, result, next } => {
                problem = constant_to_unary(step, &problem.trs, variable, renaming, result)?;
                proof = next;
            }
            TrsDisproof::Uncurry { information, result, next } => {
                problem = uncurry(step, &problem.trs, information, result)?;
                proof = next;
            }
            TrsDisproof::InnermostLhssIncrease { next, .. }
            | TrsDisproof::SwitchFull { next, .. } => proof = next,
        }
    }
}

/// Checks that `proof` shows an infinite sequence of steps by pairs at the root and by rules below
/// it, or of the rules alone.
fn infinite(mut problem: Problem, mut proof: &DpDisproof) -> Checked {
    loop {
        let step = Step(proof.tag());
        match proof {
            DpDisproof::Loop { sequence, substitution, context } => {
                return loops::of_pairs(step, &problem, sequence, substitution, context);
            }
            DpDisproof::NonLoop { proof } => return patterns::non_loop(&problem, proof),
            DpDisproof::RuleRemoval { removed, removed_rules, next } => {
                problem = problem.without(removed, removed_rules);
                proof = next;
            }
            DpDisproof::Instantiation { pairs, next } => {
                problem = instantiation(step, &problem, pairs)?;
                proof = next;
            }
            DpDisproof::Narrowing { pair, position, narrowings, next } => {
                problem = narrowing(step, &problem, pair, position, narrowings)?;
                proof = next;
            }
            DpDisproof::Rewriting { step: given, result, next, .. } => {
                problem = rewriting(step, &problem, given, result)?;
                proof = next;
            }
            DpDisproof::InnermostLhssIncrease { next, .. }
            | DpDisproof::InnermostLhssRemoval { next, .. }
            | DpDisproof::SwitchFull { next, .. } => proof = next,
        }
    }
}

/// If a rule breaks the variable condition, its right side has an instance that holds an instance
/// of its left side.
fn variable_condition(step: Step, trs: &Trs) -> Checked {
    let is_violated = !trs.rules().iter().all(Rule::is_well_formed);
    step.require(is_violated, "the rules", VariableConditionHolds)
}

/// With the roots unmarked, each step by a dependency pair is a step by a rule to a term that holds
/// the pair's result.
fn dependency_pairs(step: Step, problem: &Problem, pairs: &[Rule]) -> Checked<Problem> {
    for pair in pairs {
        step.require(is_call(&problem.trs, pair), pair, NotDerived)?;
    }
    Ok(problem.with_pairs(pairs.to_vec()))
}

/// Whether `pair` is `l♯ → u♯` for a rule `l → r` and a subterm `u` of `r`.
fn is_call(trs: &Trs, pair: &Rule) -> bool {
    let Some(lhs) = unmarked(pair.lhs()) else { return false };
    let Some(call) = unmarked(pair.rhs()) else { return false };
    for rule in trs.candidates_for(&lhs) {
        if *rule.lhs() != lhs {
            continue;
        }
        for subterm in rule.rhs().subterms() {
            // Comparing rules leaves out the names of variables that `l` lacks.
            if subterm.size() == call.size() && Rule::new(&lhs, subterm) == Rule::new(&lhs, &call) {
                return true;
            }
        }
    }
    false
}

/// `term` with one mark less on its root, if it has one.
fn unmarked(term: &Term) -> Option<Term> {
    let Name { text, marks } = term.root()?.name().clone();
    let symbol = Symbol::new(Name { text, marks: marks.checked_sub(1)? }, term.args().len());
    Some(Term::app(symbol, term.args().to_vec()))
}

/// The mirror image of a sequence of strings is a sequence of the mirrored rules.
fn string_reversal(step: Step, trs: &Trs, result: &[Rule]) -> Checked<Problem> {
    let reversed: Vec<Rule> = trs.rules().iter().filter_map(strings::reversed).collect();
    require_among(step, result, &reversed, NotDerived)?;
    Ok(Problem::new(result.iter().cloned()))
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
) -> Checked<Problem> {
    let unary = renamer(step, variable, renaming)?;
    let mut taken = FxHashSet::default();
    for constant in trs.signature().iter().filter(|symbol| symbol.arity() == 0) {
        let new = Symbol::new(unary(constant.name()), 1);
        // The new symbol is not an old one.
        step.require(!trs.signature().contains(&new), &new, SymbolNotFresh)?;
        // No other constant gets it.
        step.require(taken.insert(new.clone()), &new, SymbolNotFresh)?;
    }
    let convert = |rule| strings::without_constants(rule, &unary);
    let converted: Vec<Rule> = trs.rules().iter().filter_map(convert).collect();
    require_among(step, result, &converted, NotDerived)?;
    Ok(Problem::new(result.iter().cloned()))
}

/// See [`Uncurrier::first_unfounded`].
fn uncurry(step: Step, trs: &Trs, given: &Uncurrying, result: &[Rule]) -> Checked<Problem> {
    // A symbol is uncurried in one way.
    table(step, &given.symbols, |entry| &entry.symbol)?;
    let uncurrier = Uncurrier::new(&given.application, &given.symbols);
    match uncurrier.first_unfounded(trs, result) {
        Some(rule) => Err(step.reject(rule, NotDerived)),
        None => Ok(Problem::new(result.iter().cloned())),
    }
}

/// A step by an instance of a pair is a step by that pair.
fn instantiation(step: Step, problem: &Problem, pairs: &[Rule]) -> Checked<Problem> {
    let old = Trs::new(problem.pairs.iter().cloned());
    for pair in pairs {
        require_instance(step, pair, &old, NotDerived)?;
    }
    Ok(problem.with_pairs(pairs.to_vec()))
}

/// A step by a `new` pair is one by `pair`, followed by steps of rules below the root.
fn narrowing(
    step: Step,
    problem: &Problem,
    pair: &Rule,
    position: &[usize],
    new: &[Rule],
) -> Checked<Problem> {
    step.require(problem.pairs.contains(pair), pair, NoSuchPair)?;
    let position = from_zero(position);
    for narrowed in new {
        step.require(is_narrowing(&problem.trs, pair, &position, narrowed), narrowed, NotDerived)?;
    }
    Ok(problem.replacing(pair, new))
}

fn is_narrowing(trs: &Trs, pair: &Rule, position: &[usize], new: &Rule) -> bool {
    // The old pair applies to the new left side.
    let Some(middle) = pair.rewrite(new.lhs()) else { return false };
    // The root stays, and so does all else outside the position.
    if middle.root() != new.rhs().root() || difference(&middle, new.rhs(), position).is_none() {
        return false;
    }
    // Each argument stays, or makes one step.
    let mut args = middle.args().iter().zip(new.rhs().args());
    args.all(|(from, to)| from == to || trs.reducts(from).contains(to))
}

/// Rewriting a pair is narrowing it, by a step that the certificate names.
fn rewriting(step: Step, problem: &Problem, given: &PairStep, new: &Rule) -> Checked<Problem> {
    let PairStep { pair, position, rule, result } = given;
    step.require(problem.trs.contains(rule), rule, NoSuchRule)?;
    require_step(step, rule, position, pair.rhs(), result)?;
    narrowing(step, problem, pair, position, std::slice::from_ref(new))
}
