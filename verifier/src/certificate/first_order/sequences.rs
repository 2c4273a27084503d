//! Rewrite sequences, substitutions and contexts.

use super::forms::positions;
use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::macros::tree;
use crate::terms::first_order::{Name, Rule, Subst, Term};

tree! {
    pub struct RewriteSequence = "rewriteSequence" {
        start: Term = El("startTerm", Own),
        steps: Vec<RewriteStep> = Many(Own),
    }

    pub struct RewriteStep = "rewriteStep" {
        position: Vec<usize> = positions("positionInTerm"),
        rule: Rule,
        /// In a chain, the mark of a step by a rule and not by a pair.
        relative: Option<Relative> = Opt(Own),
        result: Term,
    }

    pub struct Relative = "relative" {}

    pub struct Substitution = "substitution" { entries: Vec<Binding> = Many(Own) }

    pub struct Binding = "substEntry" { variable: Term, image: Term }

    pub enum Context {
        Hole = "box",
        Below = "funContext" {
            name: Name,
            before: Vec<Term> = El("before", Many(Own)),
            inner: Box<Context>,
            after: Vec<Term> = El("after", Many(Own)),
        },
    }
}

impl From<&Subst> for Substitution {
    fn from(subst: &Subst) -> Self {
        let mut variables = Vec::from_iter(subst.domain());
        variables.sort_unstable();
        let binding = |var| Binding { variable: Term::Var(var), image: subst.image(var) };
        Self { entries: variables.into_iter().map(binding).collect() }
    }
}
