//! Typed rewriting with binders, and the proof rules of the higher-order extension.

mod condition;

pub use condition::Condition;
