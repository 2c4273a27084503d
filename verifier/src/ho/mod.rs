//! Typed rewriting with binders, and the proof rules of the higher-order extension.

pub mod check;
mod condition;
pub mod elaborate;
pub mod infer;
pub mod model;
pub mod normal;
pub mod rewrite;
pub mod show;
pub mod syntax;
mod system;
mod term;
mod types;

pub use condition::Condition;
pub use syntax::Relation;
pub use system::{Definitions, Rule, Signature, System};
pub use term::{Head, Hint, Symbol, Term, distinct_variables};
pub use types::{Type, TypeKind, TypeSubstitution, Unifier};
