//! The calls of a rule, as static dependency pairs.

use super::reach::outline;
use crate::certificate::higher_order::model::PairId;
use crate::terms::first_order;
use crate::terms::higher_order::{Rule, Symbol, Term};
use std::fmt;

/// A rule's left side and a call of its right side, both with all their arguments. Each variable
/// that is bound outside the call, and each argument that it lacks, is a fresh metavariable: it
/// stands for any computable term.
#[derive(Clone)]
pub struct Pair {
    pub id: PairId,
    pub lhs: Term,
    pub rhs: Term,
    /// The number of arguments that the rule gives the call.
    pub supplied: usize,
    /// Which of the symbols of the right side a static pair calls, from 0 and from left to right.
    pub occurrence: usize,
}

impl Pair {
    /// The pairs of a pattern `rule` for the `wanted` symbols, from left to right.
    pub fn of(rule: &Rule, wanted: impl Fn(&Symbol) -> bool) -> Vec<Self> {
        let rule = rule.saturated();
        let mut pairs = Vec::new();
        let calls = rule.rhs.subterms().filter(|(term, _)| term.symbol().is_some());
        for (occurrence, (call, _)) in calls.enumerate() {
            if call.symbol().is_some_and(&wanted) {
                pairs.push(Self {
                    id: PairId { rule: rule.number, call: pairs.len() + 1 },
                    lhs: rule.lhs.clone(),
                    rhs: completed(call, rule.lhs.meta_bound()),
                    supplied: call.args().len(),
                    occurrence,
                });
            }
        }
        pairs
    }

    pub fn sides(&self) -> [&Term; 2] {
        [&self.lhs, &self.rhs]
    }

    /// Whether it is a dynamic pair whose right side starts with no symbol.
    pub fn is_collapsing(&self) -> bool {
        self.rhs.symbol().is_none()
    }

    /// The outline of its left side, under which it is indexed.
    pub fn outline(&self) -> first_order::Term {
        outline(&self.lhs, &|_| false)
    }

    /// The symbols of its two sides. It must not be collapsing.
    pub fn roots(&self) -> [&Symbol; 2] {
        self.sides().map(|side| side.symbol().expect("the pair is not collapsing"))
    }
}

/// `call` with a metavariable for each variable that is bound outside it, and for each argument
/// that it lacks. These are numbered from `fresh` on.
fn completed(call: &Term, fresh: usize) -> Term {
    let freed = call
        .map_loose(&mut |index, name, ty| Term::meta(fresh + index, name.0.clone(), ty.clone()));
    let mut missing = Vec::new();
    for (index, ty) in (fresh + call.loose_bound()..).zip(call.ty().inputs()) {
        missing.push(Term::meta(index, format!("Any{index}"), ty.clone()));
    }
    freed.applied(missing)
}

impl fmt::Display for PairId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "pair {}.{}", self.rule, self.call)
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {} => {}", self.id, self.lhs, self.rhs)
    }
}
