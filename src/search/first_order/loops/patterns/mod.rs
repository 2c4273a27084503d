//! Non-termination without a loop: a family of terms `T(n)` such that `T(n)` rewrites to
//! `T(m·n + b)` for every n, in a number of steps that may grow with n.
//!
//! Families are guessed from short chains, and then evaluated for all n at once. A run that comes
//! back is written in the calculus of pattern rules (Emmes, Enger and Giesl, *Proving Non-Looping
//! Non-Termination Automatically*, IJCAR 2012).

mod call;
mod certify;
mod evaluate;
mod guess;
mod lemma;
mod progression;
mod pumps;
#[cfg(test)]
mod tests;

use crate::search::budget::Budget;
use evaluate::{Order, Rules, Run, Runs, Step};
use finis_verify::internal::base::limits::{Stop, metered, spend, steps_left, stop};
use finis_verify::internal::certificate::first_order::model::TrsDisproof;
use finis_verify::internal::terms::first_order::{Rule, Term, Trs};
use guess::{Chains, First};
use lemma::{Reason, with_reasons};
use progression::Progression;
use pumps::{Pumps, is_plain};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How far above the innermost redex a lemma is sought.
const CONSUMER_HEIGHT: usize = 2;
/// The share of all steps that one family may take. A wrong guess often runs on for ever too.
const FAMILY_SHARE: u64 = 8;
/// The steps allowed for writing the proof.
const PROOF_STEPS: u64 = 100_000_000;

/// Looks for an infinite chain of some dependency `pairs` of `system`.
/// It returns only if it finds one or has nothing left to try, so it must be metered.
pub fn find(system: &Trs, pairs: &[Rule], budget: &Budget) -> Option<TrsDisproof> {
    let rules = Rules { pairs: Trs::new(pairs.iter().cloned()), system };
    let family_steps = steps_left() / FAMILY_SHARE;
    let mut tried = FxHashSet::default();
    let mut cut_short = None;
    for chain in Chains::new(&rules, budget) {
        for first in [First::Start, First::End] {
            let mut pumps = Pumps::default();
            let Some(family) = guess::family(&chain, first, &mut pumps) else { break };
            if !tried.insert((family.clone(), pumps.all())) {
                continue;
            }
            match charged(family_steps, || cycle(&family, &rules, &mut pumps, budget)) {
                Ok(Some((run, progression))) => {
                    let proof = || certify::proof(&run, &progression, &rules, &pumps);
                    if let Ok(Some(proof)) = metered(PROOF_STEPS, proof) {
                        return Some(proof);
                    }
                }
                Ok(None) => {}
                Err(reason) => cut_short = Some(reason),
            }
        }
    }
    // With more steps, there would have been more to try.
    cut_short.map(|reason| stop(reason))
}

/// Runs `work` for at most `steps` steps. Unless it has a result, the caller pays for them.
fn charged<T>(steps: u64, work: impl FnOnce() -> Option<T>) -> Result<Option<T>, Stop> {
    let outcome = metered(steps, || (work(), steps_left()));
    match &outcome {
        Ok((Some(_), _)) => {}
        Ok((None, left)) => spend((steps - left) as usize),
        Err(_) => spend(steps as usize),
    }
    outcome.map(|(result, _)| result)
}

/// A run from `family` to larger members of it.
fn cycle(
    family: &Term,
    rules: &Rules,
    pumps: &mut Pumps,
    budget: &Budget,
) -> Option<(Run<Reason>, Progression)> {
    // A pattern rule starts with a step at the root.
    if !rules.redex(family)?.is_empty() {
        return None;
    }
    let mut runs = Runs::from(family);
    while let Some(reached) = runs.advance(&mut |term| steps(term, rules, pumps)) {
        budget.check();
        if let Some(progression) = Progression::between(family, &reached, pumps) {
            return Some((runs.latest(), progression));
        }
    }
    None
}

/// The next step on `family` by a lemma, or else those by rules.
fn steps(family: &Term, rules: &Rules, pumps: &mut Pumps) -> Vec<Step<Reason>> {
    let Some(innermost) = rules.redex(family) else { return Vec::new() };
    // A recursion with no lemma of its own may have one together with what consumes its result.
    for height in 0..=CONSUMER_HEIGHT.min(innermost.len()) {
        let position = &innermost[..innermost.len() - height];
        let Some(call) = family.at(position).filter(|term| !is_plain(term)) else { break };
        let order = if height == 0 { Order::Innermost } else { Order::Outermost };
        if rules.is_redex(call)
            && let Some(lemma) = lemma::find(call, order, rules, pumps)
            && let Some(result) = family.replaced(position, lemma.result.clone())
        {
            let by = Reason::Lemma(Rc::new(lemma));
            return vec![Step { position: position.to_vec(), by, result }];
        }
    }
    with_reasons(&rules.steps_at(family, &innermost))
}
