//! The choices of a postponement and of a translation.

use super::syntax::{Declaration, NAME, RuleSyntax, TypeSyntax};
use crate::certificate::codec::{El, Many, Own};
use crate::certificate::first_order::model::positions;
use crate::certificate::macros::tree;
use std::sync::Arc;

tree! {
    /// In a position, an abstraction's body is its first child.
    pub struct RewriteStep = "rewriteStep" {
        position: Vec<usize> = positions("positionInTerm"),
        rule: usize = El("ruleNumber", Own),
    }

    /// The steps to the right side of `rule`, from its left side with that of `postponed` wrapped
    /// around the subterm at `position`.
    pub struct Overlap = "overlap" {
        rule: usize = El("ruleNumber", Own),
        position: Vec<usize> = positions("positionInTerm"),
        postponed: usize = El("postponedRule", Own),
        steps: Vec<RewriteStep> = Many(Own),
    }

    /// What a type constructor with these `parameters` becomes.
    pub struct SortImage = "sortImage" {
        name: Arc<str> = NAME,
        parameters: Vec<Arc<str>> = El("parameters", Many(El("typeVariable", Own))),
        image: TypeSyntax,
    }

    /// A second-order system, and how the sorts and symbols of another are written in it.
    #[derive(Default)]
    pub struct Target = "target" {
        /// A type constructor that is not listed stays.
        sorts: Vec<SortImage> = Many(Own),
        signature: Vec<Declaration> = El("signature", Many(Own)),
        rules: Vec<RuleSyntax> = El("rules", Many(Own)),
        /// Each is `f(x.X[x], …) => image`. A symbol without one stays.
        definitions: Vec<RuleSyntax> = El("definitions", Many(Own)),
    }

    /// The steps of the target from the image of a rule's left side to that of its right side.
    pub struct Simulation = "simulation" {
        rule: usize = El("ruleNumber", Own),
        steps: Vec<RewriteStep> = Many(Own),
    }
}
