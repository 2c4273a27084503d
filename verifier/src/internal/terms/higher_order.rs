//! What the prover needs of the higher-order terms.

pub use crate::terms::higher_order::{
    Definitions, Head, Hint, Relation, Rule, Signature, Symbol, System, Term, Type, TypeKind,
    TypeSubstitution, distinct_variables,
};
pub mod normal {
    pub use crate::terms::higher_order::normal::{Metas, beta_normal, eta_long};
}
pub mod rewrite {
    pub use crate::terms::higher_order::rewrite::{
        has_declared_arguments, match_prefix, outer_subterms, replaced_at, rewritten, subterm_at,
        zip_children,
    };
}
pub mod operator {
    pub use crate::terms::higher_order::operator::{Associativity, Infix};
}
pub mod show {
    pub use crate::terms::higher_order::show::as_infix;
}
