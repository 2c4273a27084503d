//! One checker for each higher-order proof rule.

pub mod loops;

use super::System;
use super::model::Proof;
use crate::failure::{Checked, Failure};

/// Checks that `proof` shows the termination of the rules together with β.
pub fn termination(_system: &System, proof: &Proof) -> Checked {
    Err(Failure::Unsupported(format!("<{}> is not supported", proof.tag())))
}
