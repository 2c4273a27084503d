//! First-order rewriting.

mod graph;
mod index;
mod pair_problem;
pub mod strings;
mod term;
pub mod trs;
mod unify;

pub use graph::Outgoing;
pub use index::Index;
pub use pair_problem::{Cap, Problem, every_position};
pub use term::{Name, Rule, Symbol, Term, var_name};
pub use trs::Trs;
pub use unify::Subst;
