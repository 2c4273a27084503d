//! The elements of plain CPF 3.

pub mod constraints;
mod forms;
pub mod model;
mod orders;
mod pair_step;
pub mod patterns;
mod sequences;
