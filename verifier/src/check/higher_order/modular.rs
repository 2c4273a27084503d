//! The modular theorem (Hamana, LMCS 18(2:18), 2022, section 4), in two corrected forms.
//!
//! Let all rules branch finitely. Let the rules of A be accessible, second-order and patterns on
//! both sides, hold no symbol that is defined outside A, and terminate together with the two
//! projections.
//!
//! **Closed calls** (our own). If no A-headed subterm of a right side of A has a variable that is
//! bound outside it, then the A-symbols are computable. Otherwise there were an infinite chain of
//! calls with terminating arguments. It instantiates no bound variable, so the paper's trace map
//! turns it into an infinite sequence of A with the projections.
//!
//! **Open calls** (the paper's theorem). If every rule meets the layer condition, and all other
//! rules meet the General Schema with stable subterms only, then the system terminates. This rests
//! on a weaker notion of computability, so no other layer may stand beside it.

use super::context::{Context, Part};
use super::erase::{Filter, check_first_order, has_second_order_head};
use crate::certificate::higher_order::model::{
    Calls, Class, Descent, FirstOrderProof, Layer, Status,
};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::first_order;
use crate::terms::higher_order::Term;

pub fn check(
    step: Step,
    context: &Context,
    part: &Part,
    calls: &Calls,
    proof: &FirstOrderProof,
) -> Checked {
    check_first_order(step, &obligation(step, context, part, calls)?, proof)
}

/// Checks all else, and returns the first-order system that must terminate.
pub fn obligation(
    step: Step,
    context: &Context,
    part: &Part,
    calls: &Calls,
) -> Checked<Vec<first_order::Rule>> {
    context.rules.require_finite_branching(step)?;
    let (erasure, mut required) = (context.rules.erasure(), Vec::new());
    let in_a = |term: &Term| term.symbol().is_some_and(|symbol| part.symbols.contains(symbol));
    for rule in &part.rules {
        let mut symbols = rule.sides().into_iter().flat_map(Term::symbols);
        if let Some(symbol) = symbols.find(|symbol| context.is_foreign(symbol, part)) {
            return Err(step.reject(rule, Condition::ForeignSymbol(brief(symbol))));
        }
        let erased = erasure.rule(rule.sides(), false, &Filter::default());
        required.push(erased.ok_or_else(|| step.reject(rule, Condition::NotErasable))?);
        let open = rule.rhs.subterms().find(|(term, _)| in_a(term) && term.loose_bound() > 0);
        if let (Calls::Closed, Some((call, _))) = (calls, open) {
            return Err(step.reject(rule, Condition::OpenCall(brief(call))));
        }
    }
    for rule in context.system.rules.iter().take_while(|_| *calls == Calls::Open) {
        let fits = |(term, _): (&Term, usize)| {
            has_second_order_head(term)
                && !term.symbol().is_some_and(|f| context.is_foreign(f, part))
        };
        let mut pending = rule.sides().to_vec();
        while let Some(term) = pending.pop() {
            if !in_a(term) {
                pending.extend(term.children().map(|(child, _)| child));
            } else if !term.is_pattern() || !term.subterms().all(fits) {
                return Err(step.reject(rule, Condition::LayerCondition(brief(term))));
            }
        }
    }
    required.extend(erasure.projections());
    Ok(required)
}

/// Requires that the one layer with open calls is followed by no more than a stable schema.
pub fn require_stable_schema(step: Step, layers: &[Layer]) -> Checked {
    let is_stable = |class: &Class| match &class.status {
        Status::Lexicographic { places } => places.iter().all(|it| *it == Descent::Stable),
        Status::Multiset { descent } => *descent == Descent::Stable,
    };
    let fits = match layers {
        [Layer::Modular { .. }] => true,
        [Layer::Modular { .. }, Layer::Schema { classes }] => classes.iter().all(is_stable),
        _ => false,
    };
    step.require(fits, "the layers", Condition::OpenCallsNeedStableSchema)
}
