//! First-order rewriting, and the proof rules of plain CPF 3.

pub mod check;
mod condition;
pub mod model;
pub mod tables;
mod term;

pub use condition::Condition;
pub use term::{Name, Rule, Symbol, Term};
