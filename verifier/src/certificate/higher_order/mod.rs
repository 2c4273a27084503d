//! The elements of the higher-order extension.

pub mod counter;
pub mod finite_model;
pub mod model;
pub mod staged;
pub mod syntax;
pub mod transform;
