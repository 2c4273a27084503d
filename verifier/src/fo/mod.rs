//! First-order rewriting, and the proof rules of plain CPF 3.

pub mod check;
mod condition;
mod graph;
mod index;
pub mod model;
pub mod order;
mod problem;
mod refine;
pub mod size_change;
pub mod strings;
pub mod tables;
mod term;
pub mod trs;
mod uncurry;
mod unify;

pub use condition::Condition;
pub use graph::Outgoing;
pub use index::Index;
pub use problem::{Cap, Problem};
pub use term::{Name, Rule, Symbol, Term};
pub use trs::Trs;
pub use uncurry::Uncurrier;
pub use unify::Subst;
