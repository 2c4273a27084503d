//! The search for a proof. It returns a proof value, prints nothing, and is not trusted.

pub mod budget;
mod first_order;
mod higher_order;
pub mod methods;
pub mod open;
pub mod question;
mod sat;
pub mod strategy;
pub mod turns;
pub mod unproved;
