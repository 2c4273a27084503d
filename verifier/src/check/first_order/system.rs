//! The proof rules for the termination of a rewrite system.

use super::confluence::{require_local_confluence, require_overlay};
use super::goal::Goal;
use super::{Uncurrier, pairs, require_among, require_instance, table};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::model::{Confluence, Renaming, Uncurrying};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::{distinct, symbols};
use crate::terms::first_order::{Name, Problem, Rule, Term, Trs};
use rustc_hash::FxHashSet;

/// The termination problem of `rules` under any strategy. A rule that breaks the variable
/// condition does not terminate, and no proof rule is sound for it.
pub fn system(step: Step, rules: &[Rule]) -> Checked<Problem> {
    for rule in rules {
        step.require(rule.is_well_formed(), rule, VariableCondition)?;
    }
    Ok(Problem::new(rules.iter().cloned()))
}

/// A system terminates if no rule is left that counts.
pub fn empty(step: Step, problem: &Problem, goal: &Goal) -> Checked {
    if let (Goal::Widened, Some(rule)) = (goal, problem.rules().first()) {
        return Err(unsupported(step, "after these steps, a relative rule", rule));
    }
    for rule in problem.rules() {
        step.require(!goal.counts(rule), rule, RuleRemains)?;
    }
    Ok(())
}

/// A system terminates if its dependency pairs have no infinite minimal chain (Arts and Giesl,
/// *Termination of Term Rewriting Using Dependency Pairs*, 2000). A pair into a proper subterm of
/// the left side is not needed (Dershowitz, *Termination by Abstraction*, 2004).
pub fn dependency_pairs(step: Step, problem: &Problem, listed: &[Rule]) -> Checked<Problem> {
    for root in problem.rules().iter().filter_map(|rule| rule.lhs().root()) {
        let marked = root.sharp();
        // A marked term is no redex, so it terminates if its arguments do.
        step.require(!problem.trs.defines(&marked), &marked, MarkNotFresh)?;
        // It is Q-normal if its arguments are.
        step.require(!problem.q.has_root(&marked), &marked, MarkNotFresh)?;
    }
    // Every call has its pair. Further pairs only add chains.
    require_among(step, &problem.trs.dependency_pairs(), listed, NotListed)?;
    pairs::require_pair_form(step, problem, listed)?;
    Ok(problem.with_pairs(distinct(listed.iter().cloned())))
}

/// A locally confluent overlay system terminates if it terminates innermost (Gramlich, *Abstract
/// Relations between Restricted Termination and Confluence Properties of Rewrite Systems*, 1995).
pub fn switch_innermost(step: Step, problem: &Problem, how: &Confluence) -> Checked<Problem> {
    require_overlay(step, &problem.trs, problem.rules())?;
    require_local_confluence(step, &problem.trs, how)?;
    Ok(problem.innermost())
}

/// If no left side applies a variable and the rules are closed under η-expansion, then each step
/// becomes one by an uncurried rule and some by the uncurrying rules; see [`Uncurrier`].
pub fn uncurry(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    given: &Uncurrying,
    listed: &[Rule],
) -> Checked<Problem> {
    // A symbol is uncurried in one way.
    table(step, &given.symbols, |entry| &entry.symbol)?;
    let uncurrier = Uncurrier::new(&given.application, &given.symbols);
    let saturated = Trs::new(problem.rules().iter().chain(&given.eta_rules).cloned());

    // No left side applies a variable, so uncurrying commutes with its instantiation.
    for rule in saturated.rules() {
        step.require(!uncurrier.applies_variable(rule.lhs()), rule, HeadVariable)?;
    }
    // The rules are closed under η-expansion, so a redex with further arguments stays one.
    for rule in saturated.rules() {
        if let Some(expansion) = uncurrier.eta_expansion(rule) {
            require_instance(step, &expansion, &saturated, NotListed)?;
        }
    }
    // The uncurrying rules are all there, to uncurry what a step has put together.
    require_among(step, &uncurrier.uncurrying_rules(), &given.uncurry_rules, NotListed)?;

    let uncurried = saturated.rules().iter().map(|rule| uncurrier.uncurried_rule(rule));
    let result: Vec<Rule> = uncurried.chain(given.uncurry_rules.iter().cloned()).collect();
    require_among(step, &result, listed, NotListed)?;

    // The η-expansions of a rule count if it does. The uncurrying rules do not.
    let mut counted = FxHashSet::default();
    let mut pending = Vec::from_iter(problem.rules().iter().filter(|rule| goal.counts(rule)));
    while let Some(rule) = pending.pop() {
        if counted.insert(rule)
            && let Some(expansion) = uncurrier.eta_expansion(rule)
        {
            pending.extend(saturated.generalising(&expansion));
        }
    }
    *goal = Goal::only(counted.into_iter().map(|rule| uncurrier.uncurried_rule(rule)));
    system(step, &result)
}

/// A string rewrite system terminates if its mirror image does. A system of constants and unary
/// symbols terminates if it does with each constant made unary, as the end of a string after which
/// anything may follow (Thiemann, Zantema, Giesl and Schneider-Kamp, *Adding Constants to String
/// Rewriting*, 2008).
pub fn translate(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    convert: impl Fn(&Rule) -> Option<Rule>,
    listed: &[Rule],
) -> Checked<Problem> {
    let mut result = Vec::new();
    for rule in problem.rules() {
        // Every rule is one on strings.
        let Some(converted) = convert(rule) else {
            return Err(step.reject(rule, NotAString));
        };
        result.push(converted);
    }
    require_among(step, &result, listed, NotListed)?;
    goal.carry(problem.rules(), convert);
    system(step, &result)
}

/// Below some symbol, each step of an infinite sequence has a symbol right above it. So a rule may
/// be replaced by its versions below each symbol, at each argument (Sternagel and Middeldorp,
/// *Root-Labeling*, RTA 2008). Termination does not depend on symbols outside the rules.
pub fn flat_contexts(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    listed: &[Rule],
) -> Checked<Problem> {
    let new = system(step, listed)?;
    let signature = symbols(problem.rules().iter().flat_map(Rule::sides));
    step.require(signature.iter().any(|symbol| symbol.arity() > 0), "the rules", NoContext)?;
    let versions = |rule: &Rule| {
        if new.trs.has_instance(rule.lhs(), rule.rhs()) {
            return vec![rule.clone()];
        }
        spend(NODE_COST * signature.len());
        let mut versions = Vec::new();
        for symbol in &signature {
            let context = Term::flat(symbol.clone()).shifted(rule.var_bound());
            for index in 0..symbol.arity() {
                let [lhs, rhs] = rule.sides().map(|side| context.replaced(&[index], side.clone()));
                versions.extend(lhs.zip(rhs).map(|(lhs, rhs)| Rule::new(&lhs, &rhs)));
            }
        }
        versions
    };
    for version in problem.rules().iter().flat_map(versions) {
        require_instance(step, &version, &new.trs, NotListed)?;
    }
    goal.carry(problem.rules(), |rule| {
        let versions = versions(rule);
        Vec::from_iter(versions.iter().flat_map(|version| new.trs.generalising(version)).cloned())
    });
    Ok(new)
}

/// The name of the unary symbol for each constant. One without an entry keeps its name.
pub fn renamer<'a>(
    step: Step,
    variable: &Term,
    renaming: &'a [Renaming],
) -> Checked<impl Fn(&Name) -> Name + use<'a>> {
    step.require(variable.as_var().is_some(), variable, NotAVariable)?;
    let entries = table(step, renaming, |entry| &entry.old)?;
    Ok(move |name: &Name| entries.get(name).map_or(name, |entry| &entry.new).clone())
}
