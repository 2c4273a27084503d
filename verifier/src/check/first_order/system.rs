//! The proof rules for the termination of a rewrite system.

use super::confluence::{require_local_confluence, require_overlay};
use super::{Uncurrier, pairs, removal, require_among, require_instance, table};
use crate::certificate::first_order::model::{Confluence, Renaming, TrsProof, Uncurrying};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::distinct;
use crate::terms::first_order::{Name, Problem, Rule, Term, Trs, strings};

/// Checks that `proof` shows the termination of `rules`.
pub fn termination(rules: &[Rule], mut proof: &TrsProof) -> Checked {
    let mut problem = system(Step(proof.tag()), rules)?;
    let mut relative: &[Rule] = &[];
    loop {
        let step = Step(proof.tag());
        match proof {
            TrsProof::Empty => return empty(step, &problem, relative),
            TrsProof::DependencyPairs { pairs, next } => {
                return pairs::finite(dependency_pairs(step, &problem, pairs)?, next);
            }
            TrsProof::RuleRemoval { order, removed, next } => {
                problem = removal::rules(step, &problem, order, removed)?;
                proof = next;
            }
            TrsProof::SwitchInnermost { confluence, next } => {
                problem = switch_innermost(step, &problem, confluence)?;
                proof = next;
            }
            TrsProof::Uncurry { information, result, next } => {
                problem = uncurry(step, &problem, information, result)?;
                relative = &information.uncurry_rules;
                proof = next;
            }
            TrsProof::StringReversal { result, next } => {
                problem = translate(step, &problem, strings::reversed, result)?;
                proof = next;
            }
            TrsProof::ConstantToUnary { variable, renaming, result, next } => {
                let unary = renamer(step, variable, renaming)?;
                let convert = |rule: &Rule| strings::without_constants(rule, &unary);
                problem = translate(step, &problem, convert, result)?;
                proof = next;
            }
        }
    }
}

/// The termination problem of `rules` under any strategy. A rule that breaks the variable
/// condition does not terminate, and no proof rule is sound for it.
fn system(step: Step, rules: &[Rule]) -> Checked<Problem> {
    for rule in rules {
        step.require(rule.is_well_formed(), rule, VariableCondition)?;
    }
    Ok(Problem::new(rules.iter().cloned()))
}

/// A system without rules terminates.
fn empty(step: Step, problem: &Problem, relative: &[Rule]) -> Checked {
    require_among(step, problem.rules(), relative, RuleRemains)?;
    // CPF lets the uncurrying rules stay, as `relative` rules, so such a proof is not wrong.
    match problem.rules().first() {
        Some(rule) => Err(unsupported(step, "a relative rule", rule)),
        None => Ok(()),
    }
}

/// A system terminates if its dependency pairs have no infinite minimal chain (Arts and Giesl,
/// *Termination of Term Rewriting Using Dependency Pairs*, 2000). A pair into a proper subterm of
/// the left side is not needed (Dershowitz, *Termination by Abstraction*, 2004).
fn dependency_pairs(step: Step, problem: &Problem, listed: &[Rule]) -> Checked<Problem> {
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
fn switch_innermost(step: Step, problem: &Problem, how: &Confluence) -> Checked<Problem> {
    require_overlay(step, &problem.trs, problem.rules())?;
    require_local_confluence(step, &problem.trs, how)?;
    Ok(problem.innermost())
}

/// If no left side applies a variable and the rules are closed under η-expansion, then each step
/// becomes one by an uncurried rule and some by the uncurrying rules; see [`Uncurrier`].
fn uncurry(step: Step, problem: &Problem, given: &Uncurrying, listed: &[Rule]) -> Checked<Problem> {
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
    system(step, &result)
}

/// A string rewrite system terminates if its mirror image does. A system of constants and unary
/// symbols terminates if it does with each constant made unary, as the end of a string after which
/// anything may follow (Thiemann, Zantema, Giesl and Schneider-Kamp, *Adding Constants to String
/// Rewriting*, 2008).
fn translate(
    step: Step,
    problem: &Problem,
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
    system(step, &result)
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
