//! Dynamic dependency pairs, after Kop and van Raamsdonk (LMCS 8(2:10), 2012). They need no
//! accessibility.
//!
//! A rule has a pair for each call of its right side, and a *collapsing* pair for each β-redex and
//! each metavariable that is applied or substitutes more than variables. A variable that a pair
//! frees becomes a fresh constructor.
//!
//! **Theorem.** Let the rules be η-long and left-linear, and let every abstraction on a left side be
//! `λx⃗.M[x⃗]`. If they do not terminate, there is an infinite chain of pairs whose arguments
//! terminate and are rewritten only outside abstractions. After a collapsing pair, the chain goes
//! on, through β-steps, with any pair at a subterm into which something was substituted.
//!
//! All freed variables of a type share one constructor. That enables no new step, because no left
//! side compares two terms. The β-steps after a collapsing pair come to an end, because β together
//! with the subterm relation is well founded.

use super::context::Context;
use super::formative::can_wait;
use super::pairs::Pair;
use super::transform::eta_expanded;
use super::usable::applies_variable;
use super::{processors, require_patterns};
use crate::certificate::higher_order::model::{Descent, PairId, PairProof, TypeOrder};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Head, Rule, Symbol, System, Term};
use std::sync::Arc;

pub fn check(step: Step, system: &System, proof: &PairProof) -> Checked {
    require_patterns(step, system)?;
    for rule in &system.rules {
        // The rule is η-long, so only η-long terms matter, and each call has all its arguments.
        step.require(eta_expanded(rule).sides() == rule.sides(), rule, Condition::NotEtaLong)?;
        // It is left-linear and looks into no abstraction, so a chain needs no step below a binder.
        step.require(is_abstraction_simple(rule), rule, Condition::NotAbstractionSimple)?;
    }

    // The arguments in a chain terminate, but need not be computable. So there is no use for a
    // type order, nor for the structural comparison.
    let order = TypeOrder::default();
    let context = Context::new(system, &order)?;
    processors::check(&context, &pairs(&context), &[Descent::Stable], proof)
}

/// Whether the left side of the pattern `rule` is linear, and each abstraction there is `λx⃗.M[x⃗]`.
pub fn is_abstraction_simple(rule: &Rule) -> bool {
    // It is linear, and each metavariable takes all variables in scope.
    if !can_wait(&rule.lhs) {
        return false;
    }
    // Below its binders, an abstraction has only a metavariable.
    for (term, _) in rule.lhs.subterms() {
        if let Some((_, _, body)) = term.as_lambda()
            && !matches!(body.head(), Head::Meta(..) | Head::Lambda(..))
        {
            return false;
        }
    }
    true
}

/// The pairs of all rules, in order.
pub fn pairs(context: &Context) -> Vec<Pair> {
    let fresh_name: Arc<str> = context.system.signature.unused_run('⊥').into();
    let mut pairs = Vec::new();
    for rule in &context.system.rules {
        let mut call = 0;
        for (term, _) in rule.rhs.subterms() {
            if has_pair(context, term) {
                call += 1;
                let id = PairId { rule: rule.number, call };
                let rhs = with_constants(term, &fresh_name);
                let supplied = rhs.args().len();
                pairs.push(Pair { id, lhs: rule.lhs.clone(), rhs, supplied, occurrence: 0 });
            }
        }
    }
    pairs
}

/// Whether an instance of `term` may fail to terminate although those of its children do not.
fn has_pair(context: &Context, term: &Term) -> bool {
    match term.head() {
        Head::Symbol(symbol) => context.rules.definitions.defines(symbol),
        Head::Bound(..) => false,
        Head::Meta(..) | Head::Lambda(..) => applies_variable(term),
    }
}

/// `term` with a constant of this `name` for each variable that is bound outside it.
fn with_constants(term: &Term, name: &Arc<str>) -> Term {
    term.map_loose(&mut |_, _, ty| {
        let constant = Symbol::new(name.clone(), ty.clone(), 0);
        Term::new(Head::Symbol(constant), ty.clone(), Vec::new())
    })
}
