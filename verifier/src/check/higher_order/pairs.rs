//! The calls of a rule, as static dependency pairs.

use crate::certificate::higher_order::model::PairId;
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
}

impl Pair {
    /// The pairs of a pattern `rule` for the `wanted` symbols, from left to right.
    pub fn of(rule: &Rule, wanted: impl Fn(&Symbol) -> bool) -> Vec<Self> {
        let rule = rule.saturated();
        let calls = rule.rhs.subterms().filter(|(term, _)| term.symbol().is_some_and(&wanted));
        let pair = |((call, _), number): ((&Term, usize), usize)| {
            let fresh = rule.lhs.meta_bound();
            let freed = call.map_loose(&mut |index, name, ty| {
                Term::meta(fresh + index, name.0.clone(), ty.clone())
            });
            let missing = (fresh + call.loose_bound()..).zip(call.ty().inputs());
            let rhs = freed.applied(
                missing.map(|(index, ty)| Term::meta(index, format!("Any{index}"), ty.clone())),
            );
            let id = PairId { rule: rule.number, call: number };
            Self { id, lhs: rule.lhs.clone(), rhs, supplied: call.args().len() }
        };
        calls.zip(1..).map(pair).collect()
    }

    /// Whether it is a dynamic pair whose right side starts with no symbol.
    pub fn is_collapsing(&self) -> bool {
        self.rhs.symbol().is_none()
    }

    /// The outline of its left side, under which it is indexed.
    pub fn outline(&self) -> crate::terms::first_order::Term {
        super::reach::outline(&self.lhs, &|_| false)
    }

    /// The symbols of its two sides. It must not be collapsing.
    pub fn roots(&self) -> [&Symbol; 2] {
        [&self.lhs, &self.rhs].map(|side| side.symbol().expect("the pair is not collapsing"))
    }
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
