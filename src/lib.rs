//! A termination prover for rewrite rules with binders.

pub mod budget;
pub mod explain;
pub mod methods;
pub mod sat;
pub mod strategy;
