//! What it means for a certificate to be right: it is about the problem, and its proof holds.

mod components;
pub mod first_order;
pub mod higher_order;

use crate::certificate::{Answer, Certificate, Claim, Input, Proof};
use crate::failure::{Checked, Condition, Failure, Step};
use crate::read::higher_order::elaborate;
use crate::read::higher_order::infer::Sorts;
use crate::terms::{self, System};
use higher_order::loops;
use rustc_hash::FxHashSet;
use std::fmt::Display;
use std::hash::Hash;

/// The step that ties a certificate to a problem.
pub const INPUT: Step = Step("input");

/// The system that `certificate` is about, which must be `problem` if that is given.
pub fn subject(certificate: &Certificate, problem: Option<&System>) -> Checked<(System, Sorts)> {
    let (system, sorts) = match (&certificate.input, problem) {
        (Some(Input::FirstOrder(input)), _) => {
            (System::FirstOrder(input.rules.clone()), Sorts::default())
        }
        (Some(Input::HigherOrder(input)), _) => {
            let (system, sorts) = elaborate::system(input).map_err(|fault| {
                Failure::Unsupported(format!(
                    "the certificate's input is ill-formed: {}",
                    fault.message
                ))
            })?;
            (System::HigherOrder(system), sorts)
        }
        (None, Some(system @ System::FirstOrder(_))) => (system.clone(), Sorts::default()),
        (None, _) => {
            let reason = "a certificate without <input> needs a first-order problem file";
            return Err(Failure::Unsupported(reason.into()));
        }
    };
    problem.map_or(Ok(()), |problem| same_problem(&system, problem))?;
    Ok((system, sorts))
}

/// Checks `certificate`, and returns the system that it is about.
pub fn certificate(certificate: &Certificate, problem: Option<&System>) -> Checked<System> {
    let (system, mut sorts) = subject(certificate, problem)?;
    let (proof, answer) = (&certificate.proof, certificate.proof.answer());
    if let Some(claim) = &certificate.claim {
        let agrees = (*claim == Claim::Yes) == (answer == Answer::Yes);
        Step("answer").require(agrees, claim.tag(), Condition::WrongAnswer)?;
    }
    match (&system, proof) {
        (System::FirstOrder(rules), Proof::Terminates(proof)) => {
            first_order::termination(rules, proof)?
        }
        (System::FirstOrder(rules), Proof::Loops(proof)) => {
            first_order::nontermination(rules, proof)?
        }
        (System::HigherOrder(system), Proof::HigherOrderTerminates(proof)) => {
            higher_order::termination(system, proof)?;
        }
        (System::HigherOrder(system), Proof::HigherOrderLoops(proof)) => {
            loops::check(system, &mut sorts, proof)?;
        }
        _ => return Err(Step("proof").reject(system.relation(), Condition::WrongKindOfProof)),
    }
    Ok(system)
}

/// The same relation, signature and rules, up to the order of rules and the names of variables.
fn same_problem(own: &System, problem: &System) -> Checked {
    INPUT.require(
        own.relation() == problem.relation(),
        own.relation(),
        Condition::OtherRelation,
    )?;
    let rules = [Condition::RuleNotCovered, Condition::RuleNotInProblem];
    match (own, problem) {
        (System::FirstOrder(own), System::FirstOrder(other)) => {
            same_set(own, other, |rule| rule, rules)
        }
        (System::HigherOrder(own), System::HigherOrder(other)) => {
            let symbols = [Condition::OtherSignature, Condition::OtherSignature];
            let (own_symbols, other_symbols) = (own.signature.symbols(), other.signature.symbols());
            same_set(own_symbols, other_symbols, |f| (&f.name, &f.ty, f.arity), symbols)?;
            same_set(&own.rules, &other.rules, terms::higher_order::Rule::sides, rules)
        }
        _ => unreachable!("their relations differ"),
    }
}

/// Rejects with the first condition for an item that only `other` has, with the second for one
/// that only `own` has.
fn same_set<'a, T: Display, K: Hash + Eq>(
    own: &'a [T],
    other: &'a [T],
    key: impl Fn(&'a T) -> K,
    conditions: [Condition; 2],
) -> Checked {
    for ((has, wants), condition) in [(own, other), (other, own)].into_iter().zip(conditions) {
        let keys: FxHashSet<K> = has.iter().map(&key).collect();
        if let Some(missing) = wants.iter().find(|item| !keys.contains(&key(item))) {
            return Err(INPUT.reject(missing, condition));
        }
    }
    Ok(())
}
