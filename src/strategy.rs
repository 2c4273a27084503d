//! Which method is tried when.

use crate::budget::Budget;
use crate::methods::Methods;
use finis_verify::certificate::Proof;
use finis_verify::fo;
use finis_verify::problem::System;

/// Asks an outside prover for a termination proof that the verifier has accepted.
pub type Outside<'a> = &'a (dyn Fn(&[fo::Rule], &Budget) -> Option<fo::model::TrsProof> + Sync);

/// What a search may use.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub methods: &'a Methods,
    pub outside: Option<Outside<'a>>,
}

/// What a method lacked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub method: &'static str,
    pub reason: String,
}

/// The smallest part of a problem that stays open.
#[derive(Clone, Debug, Default)]
pub struct Open {
    /// The numbers of its rules in the input, from 1.
    pub rules: Vec<usize>,
    pub obstacles: Vec<Obstacle>,
    /// Whether every method came to its end, so that more time would not help.
    pub exhausted: bool,
}

/// Searches for a proof of either answer, on a deep stack. Each time that the open part shrinks
/// it is given to `report`, so that the caller has it even if it cannot wait for the end.
pub fn search(
    system: &System,
    _means: Means,
    _budget: &Budget,
    report: &(dyn Fn(&Open) + Sync),
) -> Result<Proof, Open> {
    let open = Open { rules: (1..=system.rule_count()).collect(), ..Open::default() };
    report(&open);
    Err(open)
}
