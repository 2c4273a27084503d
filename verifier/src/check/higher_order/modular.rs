//! The modular theorem (Hamana, LMCS 18(2:18), 2022, section 4), in two corrected forms.
//!
//! Both have these hypotheses:
//!
//! 1. the rules of A are accessible;
//! 2. all rules branch finitely;
//! 3. the rules of A hold no symbol that is defined outside A;
//! 4. they are second-order, and patterns on both sides;
//! 5. their erasures terminate together with the two projections.
//!
//! **Theorem** (closed calls, our own). If no A-headed subterm of a right side of A has a variable
//! that is bound outside it, then the A-symbols are computable. Otherwise there were an infinite
//! chain of calls with terminating arguments. It instantiates no bound variable, so the paper's
//! trace map turns it into an infinite sequence of A with the projections.
//!
//! **Theorem** (open calls, the paper's). If every rule meets the layer condition, and all other
//! rules meet the General Schema with stable subterms only, then the system terminates.
//!
//! The second reads computability as the greatest fixed point, on which descents need not end, so
//! no other layer may stand beside it. The terms that it shows computable are closed under descents
//! only up to β-expansion. An unfolding cannot rely there on reducts being computable, which is the
//! claim itself; but it is a step of A to a smaller term, so induction on the left side's size does.

use super::context::{Context, Part};
use super::erase::{Filter, check_first_order, has_second_order_head};
use super::marked::Root;
use crate::certificate::higher_order::model::{
    Calls, Class, Descent, FirstOrderProof, Layer, Status,
};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::first_order;
use crate::terms::higher_order::{Rule, Term};

/// Checks hypotheses 2 to 5, and what the kind of `calls` asks of the rules. Every layer has 1.
pub fn check(
    step: Step,
    context: &Context,
    part: &Part,
    calls: &Calls,
    proof: &FirstOrderProof,
) -> Checked {
    let required = obligation(step, context, part, calls)?;
    // 5: the erased system terminates.
    check_first_order(step, &required, proof)
}

/// Checks all but hypothesis 5, and returns the first-order system that must terminate.
pub fn obligation(
    step: Step,
    context: &Context,
    part: &Part,
    calls: &Calls,
) -> Checked<Vec<first_order::Rule>> {
    // 2: the trace map puts a finite list of reducts in place of a foreign subterm.
    context.rules.require_finite_branching(step)?;

    let erasure = context.rules.erasure();
    let mut required = Vec::new();
    for rule in &part.rules {
        // 3: the trace map leaves the rule itself as it is.
        for side in rule.sides() {
            context.require_no_foreign_symbol(step, part, rule, side)?;
        }

        // 4: a step of the rule is a step of its erasure.
        let erased = erasure.rule(rule.sides(), Root::Plain, &Filter::default());
        required.push(erased.ok_or_else(|| step.reject(rule, Condition::NotErasable))?);

        // Closed calls: a chain instantiates no bound variable.
        if let Some(call) = open_call(part, rule)
            && *calls == Calls::Closed
        {
            return Err(step.reject(rule, Condition::OpenCall(brief(call))));
        }
    }

    // Open calls: every rule meets the layer condition, also those outside A.
    if *calls == Calls::Open {
        for rule in &context.system.rules {
            require_layer_condition(step, context, part, rule)?;
        }
    }

    required.extend(erasure.projections());
    Ok(required)
}

/// The first call in the right side of `rule` with a variable that is bound outside the call.
fn open_call<'t>(part: &Part, rule: &'t Rule) -> Option<&'t Term> {
    let mut subterms = rule.rhs.subterms().map(|(term, _)| term);
    subterms.find(|term| part.is_call(term) && term.loose_bound() > 0)
}

/// The layer condition: each A-headed subterm of `rule` is a second-order pattern, and holds only
/// A-symbols and constructors.
fn require_layer_condition(step: Step, context: &Context, part: &Part, rule: &Rule) -> Checked {
    let mut pending = rule.sides().to_vec();
    while let Some(term) = pending.pop() {
        if !part.is_call(term) {
            pending.extend(term.children().map(|(child, _)| child));
        } else if !is_pattern_over(context, part, term) {
            return Err(step.reject(rule, Condition::LayerCondition(brief(term))));
        }
    }
    Ok(())
}

/// Whether `call` is a second-order pattern over the symbols of `part` and the constructors.
fn is_pattern_over(context: &Context, part: &Part, call: &Term) -> bool {
    if !call.is_pattern() {
        return false;
    }
    for (term, _) in call.subterms() {
        if !has_second_order_head(term) {
            return false;
        }
        if term.symbol().is_some_and(|symbol| context.is_foreign(symbol, part)) {
            return false;
        }
    }
    true
}

/// Requires that the one layer with open calls is followed by no more than a stable schema, which
/// never uses that descents end.
pub fn require_stable_schema(step: Step, layers: &[Layer]) -> Checked {
    let fits = match layers {
        [Layer::Modular { .. }] => true,
        [Layer::Modular { .. }, Layer::Schema { classes }] => classes.iter().all(is_stable),
        _ => false,
    };
    step.require(fits, "the layers", Condition::OpenCallsNeedStableSchema)
}

fn is_stable(class: &Class) -> bool {
    match &class.status {
        Status::Lexicographic { places } => places.iter().all(|place| *place == Descent::Stable),
        Status::Multiset { descent } => *descent == Descent::Stable,
    }
}
