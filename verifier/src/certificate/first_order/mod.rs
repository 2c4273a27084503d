//! The elements of plain CPF 3.

mod forms;
pub mod model;
mod pair_step;
