//! First-order rewriting.

mod graph;
mod index;
mod label;
mod open_rule;
mod pair_problem;
mod pattern;
pub mod strings;
mod term;
pub mod trs;
mod unify;

pub use graph::Outgoing;
pub use index::Index;
pub use label::Label;
pub use open_rule::OpenRule;
pub use pair_problem::{Cap, Problem, every_position};
pub use pattern::Pattern;
pub use term::{Name, Rule, Symbol, Term, var_name};
pub use trs::Trs;
pub use unify::Subst;
