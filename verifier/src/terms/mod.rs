//! Terms, rules and systems, and how they rewrite.

pub mod first_order;
pub mod higher_order;
mod system;

pub use system::System;
