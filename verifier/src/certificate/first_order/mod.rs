//! The elements of plain CPF 3.

pub mod algebras;
pub mod automata;
pub mod constraints;
mod forms;
pub mod model;
mod orders;
mod pair_step;
pub mod patterns;
mod sequences;
pub mod words;
