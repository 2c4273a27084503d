//! Weights: the argument of Hamana, LMCS 18(2:18), 2022, section 5, made a proof rule of our own.
//!
//! **Theorem.** Let the rules of A
//!
//! 1. be accessible,
//! 2. call no symbol that is defined outside A,
//! 3. be second-order, and
//! 4. have positive coefficients only at accessible arguments.
//!
//! For each rule `l → r` of A, let
//!
//! 5. `lower(l) ≥ upper(r)`, and
//! 6. `lower-call(l) > upper-call(u)` for each A-headed subterm `u` of `r`.
//!
//! Then the A-symbols are computable.
//!
//! The weight of a computable term is an ordinal, since `any` takes a supremum over all computable
//! instances. A symbol's argument may be accessible at some ground types only; at the others its
//! coefficient counts as 0. By 4, the rules use only instances where it counts.
//! [`forms`](super::forms) computes the bounds.

use super::context::{Context, Part};
use super::erase::has_second_order_head;
use super::forms::{Form, Measure, Weights};
use super::staged::Staging;
use super::symbol_named;
use crate::certificate::higher_order::model::{LowerForm, SingleAtom, Weight};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::normal::abstracted;
use crate::terms::higher_order::{Head, Rule, Term};
use std::collections::BTreeMap;

/// The single atoms that the certificate chooses for a lower form, by the numbers of its rule and
/// of its call. The inequality for the whole right side has no call.
type Choices<'a> = BTreeMap<(usize, Option<usize>), &'a [SingleAtom]>;

/// Checks hypotheses 2 to 6. Every layer has the first.
pub fn check(
    step: Step,
    context: &Context,
    part: &Part,
    weights: &[Weight],
    forms: &[LowerForm],
) -> Checked {
    if let Some(staging) = &context.staging {
        require_standard(step, context, staging, part, weights)?;
    }
    let weights = Weights::new(step, context, part, weights)?;
    let mut choices = choices(step, forms)?;

    for &given in &part.rules {
        // 2: a foreign symbol has no weight, even if an earlier layer has shown it computable.
        context.require_no_foreign_symbol(step, part, given, &given.rhs)?;

        // 3: forms are defined on second-order terms.
        let Some(rule) = second_order_reading(given) else {
            return Err(step.reject(given, Condition::NotSecondOrder));
        };

        // 4: only a computable term has a weight.
        for side in rule.sides() {
            require_accessible_coefficients(step, context, &weights, given, side)?;
        }

        for (call, term) in compared(&rule, part) {
            let measure = Measure::of(call);
            let atoms = choices.remove(&(rule.number, call)).unwrap_or_default();
            let Some(lower) = weights.lower(&rule.lhs, measure, atoms) else {
                return Err(step.reject(given, Condition::WrongSingleAtom));
            };
            let Some(upper) = weights.upper(term, measure) else {
                return Err(step.reject(given, Condition::NoUpperForm(brief(term))));
            };
            match measure {
                // 5: a step makes no term heavier.
                Measure::Term => {
                    step.require(lower.is_at_least(&upper), given, Condition::WeightGrows)?
                }
                // 6: the induction is on the weight of calls.
                Measure::Call => require_lighter_call(step, given, term, &lower, &upper)?,
            }
        }
    }

    // Each choice has been used, so it was for an inequality that exists.
    if let Some((rule, _)) = choices.into_keys().next() {
        return Err(step.reject(rule, Condition::NoSuchInequality));
    }
    Ok(())
}

/// In the staged model, weights are defined only where binders range over all terms of their sorts.
fn require_standard(
    step: Step,
    context: &Context,
    staging: &Staging,
    part: &Part,
    weights: &[Weight],
) -> Checked {
    // That holds of each weighed argument, even of a symbol that no rule of the layer holds.
    for weight in weights {
        let symbol = symbol_named(step, &context.system.signature, &weight.name)?;
        for (index, arg) in weight.args.iter().enumerate() {
            if arg.coefficient > 0 && !staging.may_weigh(symbol, index) {
                return Err(step.reject(symbol, Condition::CoefficientNotAccessible(brief(symbol))));
            }
        }
    }
    // It holds of each binder in the rules.
    for rule in &part.rules {
        step.require(staging.typed[&rule.number].is_standard, rule, Condition::TypingNotStandard)?;
    }
    Ok(())
}

fn choices(step: Step, forms: &[LowerForm]) -> Checked<Choices<'_>> {
    let mut choices = Choices::new();
    for form in forms {
        let earlier = choices.insert((form.rule, form.call), &form.atoms);
        step.require(earlier.is_none(), form.rule, Condition::ListedTwice)?;
    }
    Ok(choices)
}

fn require_accessible_coefficients(
    step: Step,
    context: &Context,
    weights: &Weights,
    rule: &Rule,
    side: &Term,
) -> Checked {
    for (term, _) in side.subterms() {
        for position in weights.weighed_positions(term) {
            if !context.may_weigh(term, position - 1) {
                return Err(step.reject(rule, Condition::CoefficientNotAccessible(brief(term))));
            }
        }
    }
    Ok(())
}

fn require_lighter_call(
    step: Step,
    rule: &Rule,
    call: &Term,
    lower: &Form,
    upper: &Form,
) -> Checked {
    if !lower.is_above(upper) {
        return Err(step.reject(rule, Condition::CallNotLighter(brief(call))));
    }
    Ok(())
}

/// The terms that the left side of `rule` is compared with: the right side, then its calls with
/// their numbers.
pub fn compared<'t>(rule: &'t Rule, part: &Part) -> Vec<(Option<usize>, &'t Term)> {
    let mut compared = vec![(None, &rule.rhs)];
    for (term, _) in rule.rhs.subterms() {
        if part.is_call(term) {
            let number = compared.len();
            compared.push((Some(number), term));
        }
    }
    compared
}

/// `rule` with each metavariable given all its arguments at once, if that makes it second-order.
/// This serves only to compute forms; as a transformation it would lose β-steps.
pub fn second_order_reading(rule: &Rule) -> Option<Rule> {
    let rule = rule.with_sides(with_saturated_metas(&rule.lhs), with_saturated_metas(&rule.rhs));
    if is_second_order(&rule.lhs) && is_second_order(&rule.rhs) { Some(rule) } else { None }
}

fn with_saturated_metas(term: &Term) -> Term {
    let Head::Meta(index, name, _) = term.head() else {
        return term.map_children(|child, _| with_saturated_metas(child));
    };
    if !term.ty().is_sort() {
        let expanded = abstracted(term, term.ty().arity(), |variable| variable);
        return with_saturated_metas(&expanded);
    }
    let args = term.children().map(|(arg, _)| with_saturated_metas(arg)).collect();
    Term::new(Head::Meta(*index, name.clone(), args), term.ty().clone(), Vec::new())
}

fn is_second_order(side: &Term) -> bool {
    side.subterms().all(|(term, _)| match term.head() {
        Head::Meta(_, _, args) => args.iter().all(|arg| arg.ty().is_sort()),
        _ => has_second_order_head(term),
    })
}
