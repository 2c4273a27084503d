//! Transformations. Each maps every step of a system to one or more steps of its result, so the
//! system terminates if the result does.

use super::require_patterns;
use super::symbols::{with_application_symbols, with_transparent_symbols};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::higher_order::model::Transformation;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::normal::{Metas, eta_long, with_arities};
use crate::terms::higher_order::{Head, Hint, Rule, System, Term, distinct_variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub fn apply(kind: &Transformation, system: &System) -> Checked<System> {
    match kind {
        Transformation::Metavariables => {
            Ok(map_rules(system, |rule| with_metavariables(rule, Sequel::Anything)))
        }
        Transformation::Generalisation => Ok(map_rules(system, generalised)),
        Transformation::ApplicationSymbols => Ok(with_application_symbols(system)),
        Transformation::TransparentSymbols => Ok(with_transparent_symbols(system)),
        Transformation::ArgumentRule { rule, occurrence, position } => {
            with_argument_rule(Step(kind.tag()), system, *rule, *occurrence, *position)
        }
        Transformation::EtaExpansion => {
            let system = map_rules(system, |rule| with_metavariables(rule, Sequel::EtaExpansion));
            // The theorem on η-expansion is about pattern rules.
            require_patterns(Step(kind.tag()), &system)?;
            Ok(map_rules(&system, eta_expanded))
        }
    }
}

fn map_rules(system: &System, image: impl Fn(&Rule) -> Rule) -> System {
    system.with_rules(system.rules.iter().map(image).collect())
}

/// The restricted η-expansion of a pattern rule (Kop, *Higher Order Termination*, 2012).
///
/// **Theorem.** Let `s↑` be the η-long form of `s`. If `s → t` by a rule or by β, then `s↑` rewrites
/// to `t↑` by the expanded rule or by β, and further β-steps: each metavariable takes the long form
/// of its value, and a long form that is applied or substituted β-reduces to the long form of the
/// result.
pub fn eta_expanded(rule: &Rule) -> Rule {
    let rule = rule.saturated();
    rule.with_sides(eta_long(&rule.lhs, Metas::Kept), eta_long(&rule.rhs, Metas::Kept))
}

/// What is done next to a rule that has got its metavariables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    Anything,
    EtaExpansion,
}

/// Reads `F x1 … xn` as `F[x1,…,xn]`, if each `F` on the left has n distinct bound variables.
///
/// **Theorem.** A step with `F := s` is then a step with `F[x⃗] := s x⃗`, and has the same result if
/// each `F` on the right has n arguments too. One that has fewer becomes `λx⃗. s x⃗`, which is right
/// only before an η-expansion, since it β-reduces to the long form of `s`.
fn with_metavariables(rule: &Rule, sequel: Sequel) -> Rule {
    // The n of each `F`. With 0 it stays as it is.
    let mut arities = FxHashMap::default();

    // All occurrences on the left have the same number of distinct bound variables.
    for (term, _) in rule.lhs.subterms() {
        if let Head::Meta(index, ..) = term.head() {
            let count = distinct_variables(term.args()).map_or(0, |variables| variables.len());
            let arity = arities.entry(*index).or_insert(count);
            if *arity != count {
                *arity = 0;
            }
        }
    }

    // None on the right has fewer arguments.
    if sequel != Sequel::EtaExpansion {
        for (term, _) in rule.rhs.subterms() {
            if let Head::Meta(index, ..) = term.head()
                && let Some(arity) = arities.get_mut(index)
                && term.args().len() < *arity
            {
                *arity = 0;
            }
        }
    }

    if arities.values().all(|arity| *arity == 0) {
        return rule.clone();
    }
    let [lhs, rhs] = rule.sides().map(|side| with_arities(side, &|index| arities[&index]));
    rule.with_sides(lhs, rhs)
}

/// Puts a fresh metavariable in place of each β-redex on the left, and of each metavariable
/// there that is applied to more than distinct bound variables.
///
/// **Theorem.** The new left side matches whatever the old one did. The step has the same result if
/// the right side needs none of the metavariables that are lost.
fn generalised(rule: &Rule) -> Rule {
    let mut next = rule.lhs.meta_bound();
    let lhs = rule.lhs.map_children(|child, _| generalise(child, &mut next));

    let kept: FxHashSet<usize> = lhs.metas().collect();
    if rule.rhs.metas().any(|index| !kept.contains(&index)) {
        return rule.clone();
    }
    rule.with_sides(lhs, rule.rhs.clone())
}

/// `term` with metavariables, numbered from `next` on, for its outermost parts that are no patterns.
fn generalise(term: &Term, next: &mut usize) -> Term {
    let is_replaced = match term.head() {
        Head::Meta(..) => distinct_variables(term.args()).is_none(),
        Head::Lambda(..) => !term.args().is_empty(),
        Head::Symbol(_) | Head::Bound(..) => false,
    };
    if !is_replaced {
        return term.map_children(|child, _| generalise(child, next));
    }
    // It takes each variable from outside that an instance of `term` may hold.
    let head = Head::Meta(*next, Hint(format!("Any{next}").into()), loose_variables(term));
    *next += 1;
    Term::new(head, term.ty().clone(), Vec::new())
}

/// The variables of `term` that are bound outside it, the outermost first.
fn loose_variables(term: &Term) -> Vec<Term> {
    let mut found = BTreeMap::new();
    term.map_loose(&mut |index, hint, ty| {
        let variable = || Term::bound(index, hint.clone(), ty.clone());
        found.entry(index).or_insert_with(variable).clone()
    });
    found.into_values().rev().collect()
}

/// Adds the rule from the argument at `position` of the left side of the rule with this `number` to
/// the same argument of an `occurrence` of a symbol in its right side.
///
/// **Theorem.** Each step stays one, whatever rule is added.
fn with_argument_rule(
    step: Step,
    system: &System,
    number: usize,
    occurrence: usize,
    position: usize,
) -> Checked<System> {
    let rule = system.rule(number).ok_or_else(|| step.reject(number, Condition::NoSuchRule))?;
    let Some([lhs, rhs]) = arguments_at(rule, occurrence, position) else {
        return Err(step.reject(rule, Condition::NoSuchArgument));
    };
    let last_number = system.rules.last().map_or(0, |rule| rule.number);
    let added = Rule { number: last_number + 1, label: None, lhs: lhs.clone(), rhs: rhs.clone() };

    // The steps that follow take it for a rule like any other.
    step.require(added.is_pattern_rule(), rule, Condition::NoArgumentRule)?;
    step.require(lhs.ty() == rhs.ty(), rule, Condition::NoArgumentRule)?;
    step.require(rhs.loose_bound() == 0, rule, Condition::NoArgumentRule)?;
    let known: FxHashSet<usize> = lhs.metas().collect();
    step.require(rhs.metas().all(|index| known.contains(&index)), rule, Condition::NoArgumentRule)?;

    spend(NODE_COST * system.rules.len());
    Ok(system.with_rules([&system.rules[..], &[added]].concat()))
}

/// The arguments at `position` of the left side and of that `occurrence`. Both count from 1.
fn arguments_at(rule: &Rule, occurrence: usize, position: usize) -> Option<[&Term; 2]> {
    let mut calls = rule.rhs.subterms().filter(|(term, _)| term.symbol().is_some());
    let (call, _) = calls.nth(occurrence.checked_sub(1)?)?;
    let index = position.checked_sub(1)?;
    Some([rule.lhs.args().get(index)?, call.args().get(index)?])
}
