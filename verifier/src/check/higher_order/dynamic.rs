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

use super::context::Context;
use super::pairs::Pair;
use super::transform::eta_expanded;
use super::usable::{applies_variable, can_wait};
use super::{processors, require_patterns};
use crate::certificate::higher_order::model::{Descent, PairId, PairProof, TypeOrder};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Head, Rule, Symbol, System, Term};

/// Whether no step below a binder can help the left side of `rule` to match.
pub fn is_abstraction_simple(rule: &Rule) -> bool {
    let is_simple = |(term, _): (&Term, usize)| {
        let body = term.as_lambda().map(|(_, _, body)| body.head());
        matches!(body, None | Some(Head::Meta(..) | Head::Lambda(..)))
    };
    can_wait(&rule.lhs) && rule.lhs.subterms().all(is_simple)
}

/// The pairs of all rules, in order.
pub fn pairs(context: &Context) -> Vec<Pair> {
    let is_call = |term: &&Term| match term.head() {
        Head::Symbol(symbol) => context.rules.definitions.defines(symbol),
        Head::Bound(..) => false,
        Head::Meta(..) | Head::Lambda(..) => applies_variable(term),
    };
    let name: std::sync::Arc<str> = context.system.signature.unused_run('⊥').into();
    let mut pairs = Vec::new();
    for Rule { number, lhs, rhs, .. } in &context.system.rules {
        for (term, call) in rhs.subterms().map(|(term, _)| term).filter(is_call).zip(1..) {
            let rhs = term.map_loose(&mut |_, _, ty| {
                Term::new(
                    Head::Symbol(Symbol::new(name.clone(), ty.clone(), 0)),
                    ty.clone(),
                    Vec::new(),
                )
            });
            pairs.push(Pair {
                id: PairId { rule: *number, call },
                lhs: lhs.clone(),
                supplied: rhs.args().len(),
                rhs,
            });
        }
    }
    pairs
}

pub fn check(step: Step, system: &System, proof: &PairProof) -> Checked {
    require_patterns(step, system)?;
    for rule in &system.rules {
        step.require(eta_expanded(rule).sides() == rule.sides(), rule, Condition::NotEtaLong)?;
        step.require(is_abstraction_simple(rule), rule, Condition::NotAbstractionSimple)?;
    }
    let order = TypeOrder::default();
    let context = Context::new(system, &order)?;
    // The arguments in a chain terminate, but need not be computable.
    processors::check(&context, &pairs(&context), &[Descent::Stable], proof)
}
