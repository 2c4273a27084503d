//! The choices of a proof in the staged model. Type variables, stage variables and facts count
//! from 1.

use super::syntax::NAME;
use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::macros::tree;
use std::sync::Arc;

const NUMBER: El<Own> = El("number", Own);

tree! {
    /// One that is not listed has rank 0, and parameters that are invariant and not strong.
    pub struct TypeConstructor = "typeConstructor" {
        name: Arc<str> = NAME,
        rank: usize = El("rank", Own),
        variances: Vec<Variance> = El("variances", Many(Own)),
        strong: Option<Vec<usize>> = Opt(El("strongParameters", Many(El("position", Own)))),
    }

    #[derive(Copy)]
    pub enum Variance {
        Covariant = "covariant",
        Contravariant = "contravariant",
        Invariant = "invariant",
    }

    /// A symbol's declared type with stages. A symbol without one has ∞ throughout.
    pub struct SchemeSyntax = "scheme" {
        name: Arc<str> = NAME,
        strong: Vec<usize> = El("strong", Many(El("typeVariable", Own))),
        ty: StagedTypeSyntax,
    }

    pub enum StagedTypeSyntax {
        Variable = "typeVariable" { number: usize },
        Sort = "sort" {
            name: Arc<str> = NAME,
            stage: StageSyntax,
            args: Vec<StagedTypeSyntax> = Many(Own),
        },
        /// The inputs, then the result.
        Arrow = "arrow" { parts: Vec<StagedTypeSyntax> = Many(Own) },
    }

    pub enum StageSyntax {
        Infinity = "infinity",
        Variable = "stage" { number: usize = NUMBER, plus: Option<usize> = Opt(El("plus", Own)) },
    }

    /// The staged typing of a rule's right side.
    pub struct Typing = "typing" { rule: usize = El("ruleNumber", Own), derivation: Derivation }

    /// It has one part for the body of each argument. Binders have none.
    pub enum Derivation {
        Symbol = "symbol" {
            name: Arc<str> = NAME,
            types: Vec<StagedTypeSyntax> = El("types", Many(Own)),
            stages: Vec<StageSyntax> = El("stages", Many(Own)),
            parts: Vec<Derivation> = Many(Own),
        },
        Metavariable = "metavariable" {
            fact: usize = El("fact", Own),
            parts: Vec<Derivation> = Many(Own),
        },
        Bound = "boundVariable",
        /// A variable, metavariable or abstraction is applied to arguments of these `types`.
        Application = "application" {
            types: Vec<StagedTypeSyntax> = El("types", Many(Own)),
            head: Box<Derivation>,
            parts: Vec<Derivation> = Many(Own),
        },
        /// The term stands in the left side too.
        Reused = "reused",
    }

    /// A multiset of the stage variables of a symbol's scheme.
    pub struct StageProjection = "stageProjection" {
        name: Arc<str> = NAME,
        variables: Vec<usize> = Many(NUMBER),
    }
}
