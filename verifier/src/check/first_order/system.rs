//! The proof rules for the termination of a rewrite system.

use super::order::table;
use super::{
    Uncurrier, pairs, removal, require_all, require_among, require_local_confluence,
    require_overlay,
};
use crate::certificate::first_order::model::{Confluence, Renaming, TrsProof, Uncurrying};
use crate::check::first_order;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::{Name, Problem, Rule, Term, Trs, strings};

/// Checks that `proof` shows the termination of `rules`.
pub fn termination(rules: &[Rule], mut proof: &TrsProof) -> Checked {
    let (mut problem, mut relative) = (system(Step(proof.tag()), rules)?, &[][..]);
    loop {
        let step = Step(proof.tag());
        (problem, proof) = match proof {
            TrsProof::Empty => return empty(step, &problem, relative),
            TrsProof::DependencyPairs { pairs, next } => {
                return first_order::finite(dependency_pairs(step, &problem, pairs)?, next);
            }
            TrsProof::RuleRemoval { order, removed, next } => {
                (removal::rules(step, &problem, order, removed)?, &**next)
            }
            TrsProof::SwitchInnermost { confluence, next } => {
                (switch_innermost(step, &problem, confluence)?, &**next)
            }
            TrsProof::Uncurry { information, result, next } => {
                relative = &information.uncurry_rules;
                (uncurry(step, &problem, information, result)?, &**next)
            }
            TrsProof::StringReversal { result, next } => {
                (translate(step, &problem, strings::reversed, result)?, &**next)
            }
            TrsProof::ConstantToUnary { variable, renaming, result, next } => {
                let unary = renamer(step, variable, renaming)?;
                let convert = |rule: &Rule| strings::without_constants(rule, &unary);
                (translate(step, &problem, convert, result)?, &**next)
            }
        };
    }
}

/// The termination problem of `rules` under any strategy. A rule that breaks the variable
/// condition does not terminate, and no proof rule is sound for it.
fn system(step: Step, rules: &[Rule]) -> Checked<Problem> {
    require_all(step, rules, Rule::is_well_formed, VariableCondition)?;
    Ok(Problem::new(rules.iter().cloned()))
}

/// No rule is left. CPF lets the uncurrying rules stay, as `relative` rules.
fn empty(step: Step, problem: &Problem, relative: &[Rule]) -> Checked {
    require_among(step, problem.rules(), relative, RuleRemains)?;
    problem.rules().first().map_or(Ok(()), |rule| Err(unsupported(step, "a relative rule", rule)))
}

/// A system terminates if its dependency pairs have no infinite minimal chain (Arts and Giesl,
/// *Termination of Term Rewriting Using Dependency Pairs*, 2000). A pair into a proper subterm of
/// the left side is not needed (Dershowitz, *Termination by Abstraction*, 2004).
fn dependency_pairs(step: Step, problem: &Problem, listed: &[Rule]) -> Checked<Problem> {
    for marked in problem.rules().iter().filter_map(|rule| Some(rule.lhs().root()?.sharp())) {
        let is_fresh = !problem.trs.defines(&marked) && !problem.q.has_root(&marked);
        step.require(is_fresh, marked, MarkNotFresh)?;
    }
    require_among(step, &problem.trs.dependency_pairs(), listed, NotListed)?;
    pairs::require_pair_form(step, problem, listed)?;
    Ok(problem.with_pairs(crate::terms::first_order::trs::distinct(listed.iter().cloned())))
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
    table(step, &given.symbols, |entry| &entry.symbol)?;
    let uncurrier = Uncurrier::new(&given.application, &given.symbols);
    let saturated = Trs::new(problem.rules().iter().chain(&given.eta_rules).cloned());
    let rules = saturated.rules();
    require_all(step, rules, |it| !uncurrier.applies_variable(it.lhs()), HeadVariable)?;
    let expansions = rules.iter().filter_map(|rule| uncurrier.eta_expansion(rule));
    require_all(step, expansions, |it| saturated.has_instance(it.lhs(), it.rhs()), NotListed)?;
    require_among(step, &uncurrier.uncurrying_rules(), &given.uncurry_rules, NotListed)?;
    let uncurried = rules.iter().map(|rule| uncurrier.uncurried_rule(rule));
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
    let convert = |rule| convert(rule).ok_or_else(|| step.reject(rule, NotAString));
    let result: Vec<Rule> = problem.rules().iter().map(convert).collect::<Checked<_>>()?;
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
