//! Postponement of rules such as η and the unit laws.
//!
//! **Theorem.** Split second-order rules into E and R, such that
//!
//! 1. each rule of E is `C[M] => M`, where `M` has no arguments and is its only metavariable;
//! 2. each rule of R is left-linear;
//! 3. for each `l[u] => r` in R and each `C[M] => M` in E that fits around `u`, a step of R and
//!    then any steps lead from `l[C[u]]` to `r`. Here `u` is below the root, and is neither a
//!    metavariable nor an argument of one.
//!
//! Then a step of E and one of R can be replaced by one of R and any others. As E shrinks terms,
//! all rules terminate if R does.

use super::replay::require_steps;
use crate::base::limits::spend;
use crate::certificate::higher_order::transform::Overlap;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::rewrite::{Substitution, outer_subterms, replaced_at};
use crate::terms::higher_order::{Head, Relation, Rule, System, Term, Type, Unifier};
use rustc_hash::{FxHashMap, FxHashSet};

pub const STEP: Step = Step("postponement");

/// Checks the conditions for the rules with the `numbers`, and returns the other rules.
pub fn check(system: &System, numbers: &[usize], overlaps: &[Overlap]) -> Checked<System> {
    let is_second_order = system.relation == Relation::SecondOrder;
    STEP.require(is_second_order, "the relation", Condition::NotSecondOrder)?;
    let mut is_postponed = FxHashSet::default();
    for &number in numbers {
        STEP.require(system.rule(number).is_some(), number, Condition::NoSuchRule)?;
        STEP.require(is_postponed.insert(number), number, Condition::ListedTwice)?;
    }
    let (postponed, remaining): (Vec<Rule>, Vec<Rule>) =
        system.rules.iter().cloned().partition(|rule| is_postponed.contains(&rule.number));
    for rule in &postponed {
        STEP.require(collapses(rule), rule, Condition::NotCollapsing)?;
    }
    for rule in &remaining {
        STEP.require(is_left_linear(rule), rule, Condition::NotLeftLinear)?;
    }

    let mut given = FxHashMap::default();
    for overlap in overlaps {
        let key = (overlap.rule, overlap.position.clone(), overlap.postponed);
        let is_new = given.insert(key, &overlap.steps).is_none();
        STEP.require(is_new, overlap.rule, Condition::ListedTwice)?;
    }
    for rule in &remaining {
        for other in &postponed {
            for peak in peaks(rule, other) {
                let steps = given
                    .remove(&(rule.number, peak.position, other.number))
                    .ok_or_else(|| STEP.reject(&peak.start, Condition::OverlapMissing))?;
                let starts_postponed =
                    steps.first().is_some_and(|first| is_postponed.contains(&first.rule));
                STEP.require(!starts_postponed, &peak.start, Condition::PostponedFirst)?;
                require_steps(STEP, system, &peak.start, steps, &peak.end)?;
            }
        }
    }
    if let Some((rule, ..)) = given.keys().min() {
        return Err(STEP.reject(rule, Condition::NoSuchOverlap));
    }
    Ok(system.with_rules(remaining))
}

/// Whether the rule is `C[M] => M`, with no other metavariable. Another could drop a variable,
/// and so make a redex of a pattern that forbids this variable.
pub fn collapses(rule: &Rule) -> bool {
    match rule.rhs.head() {
        Head::Meta(own, _, args) => args.is_empty() && rule.lhs.metas().all(|meta| meta == *own),
        _ => false,
    }
}

pub fn is_left_linear(rule: &Rule) -> bool {
    let mut seen = FxHashSet::default();
    rule.lhs.metas().all(|meta| seen.insert(meta))
}

/// `l[C[u]]` and `r` of the theorem, under their most general typing together.
pub struct Peak {
    /// The position of `u`.
    pub position: Vec<usize>,
    pub start: Term,
    pub end: Term,
}

/// Each way in which a step with `postponed`, which [`collapses`], makes a redex of `rule`.
pub fn peaks(rule: &Rule, postponed: &Rule) -> Vec<Peak> {
    let own_variables = type_variable_bound(rule);
    let all_variables = own_variables + type_variable_bound(postponed);
    let renamed = |ty: &Type| ty.map_variables(&mut |index| Type::variable(own_variables + index));
    let wrapper = postponed.lhs.map_types(&mut |ty| renamed(ty));
    let mut peaks = Vec::new();
    for (position, subterm) in outer_subterms(&rule.lhs) {
        if position.is_empty() || matches!(subterm.head(), Head::Meta(..)) {
            continue;
        }
        spend(all_variables);
        let mut unifier = Unifier::new(true);
        for _ in 0..all_variables {
            unifier.fresh();
        }
        if !unifier.unify(subterm.ty(), wrapper.ty()) {
            continue;
        }
        let mut solved = Default::default();
        let mut typed = |term: &Term| term.map_types(&mut |ty| unifier.solve(ty, &mut solved));
        let lhs = typed(&rule.lhs);
        let mut hole = Substitution::default();
        hole.metas.extend(postponed.rhs.metas().map(|meta| (meta, typed(subterm))));
        let start = replaced_at(&lhs, &position, &hole.apply(&typed(&wrapper)));
        peaks.push(Peak { position, start, end: typed(&rule.rhs) });
    }
    peaks
}

/// The least number above all type variables of the rule.
fn type_variable_bound(rule: &Rule) -> usize {
    let subterms = rule.sides().into_iter().flat_map(Term::subterms);
    subterms.map(|(term, _)| term.head_type().variable_bound()).max().unwrap_or(0)
}
