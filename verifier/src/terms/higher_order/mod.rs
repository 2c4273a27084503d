//! Typed rewriting with binders.

pub mod normal;
pub mod operator;
pub mod rewrite;
pub mod show;
mod system;
mod term;
mod types;

pub use system::{Definitions, Relation, Rule, Signature, System};
pub use term::{Head, Hint, Symbol, Term, distinct_variables};
pub use types::{Type, TypeKind, TypeSubstitution, Unifier};
