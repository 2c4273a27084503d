//! What it means for a certificate to be right: it is about the problem, and its proof holds.

mod components;
pub mod decrease;
mod entries;
pub mod first_order;
pub mod higher_order;

use crate::certificate::{Answer, Certificate, Claim, Input, Proof};
use crate::failure::Condition::{self, *};
use crate::failure::{Checked, Failure, Step};
use crate::read::Fault;
use crate::read::higher_order::elaborate;
use crate::read::higher_order::infer::Sorts;
use crate::terms::System;
use crate::terms::higher_order::{Rule, Symbol};
use higher_order::loops;
use rustc_hash::FxHashSet;
use std::fmt::Display;
use std::hash::Hash;

/// The step that ties a certificate to a problem.
pub const INPUT: Step = Step("input");

/// The system that `certificate` is about, which must be `problem` if that is given.
pub fn subject(certificate: &Certificate, problem: Option<&System>) -> Checked<(System, Sorts)> {
    let mut sorts = Sorts::default();
    let system = match (&certificate.input, problem) {
        (Some(Input::FirstOrder(input)), _) => System::FirstOrder(input.rules.clone()),
        (Some(Input::HigherOrder(input)), _) => {
            let (system, input_sorts) = elaborate::system(input).map_err(unreadable_input)?;
            sorts = input_sorts;
            System::HigherOrder(system)
        }
        (None, Some(system @ System::FirstOrder(_))) => system.clone(),
        (None, _) => {
            let reason = "a certificate without <input> needs a first-order problem file";
            return Err(Failure::Unsupported(reason.into()));
        }
    };
    if let Some(problem) = problem {
        require_same_problem(&system, problem)?;
    }
    Ok((system, sorts))
}

fn unreadable_input(fault: Fault) -> Failure {
    Failure::Unsupported(format!("the certificate's input is ill-formed: {}", fault.message))
}

/// Checks `certificate`, and returns the system that it is about.
pub fn certificate(certificate: &Certificate, problem: Option<&System>) -> Checked<System> {
    let (system, mut sorts) = subject(certificate, problem)?;
    let proof = &certificate.proof;
    // The answer that the certificate states is the one that its proof shows.
    if let Some(claim) = &certificate.claim {
        let agrees = (*claim == Claim::Yes) == (proof.answer() == Answer::Yes);
        Step("answer").require(agrees, claim.tag(), WrongAnswer)?;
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
        _ => return Err(Step("proof").reject(system.relation(), WrongKindOfProof)),
    }
    Ok(system)
}

/// The same relation, signature and rules, up to the order of rules and the names of variables.
fn require_same_problem(own: &System, problem: &System) -> Checked {
    INPUT.require(own.relation() == problem.relation(), own.relation(), OtherRelation)?;
    match (own, problem) {
        (System::FirstOrder(own), System::FirstOrder(problem)) => {
            require_subset(problem, own, |rule| rule, RuleNotCovered)?;
            require_subset(own, problem, |rule| rule, RuleNotInProblem)
        }
        (System::HigherOrder(own), System::HigherOrder(problem)) => {
            let own_symbols = own.signature.symbols();
            let problem_symbols = problem.signature.symbols();
            require_subset(problem_symbols, own_symbols, declaration, OtherSignature)?;
            require_subset(own_symbols, problem_symbols, declaration, OtherSignature)?;
            require_subset(&problem.rules, &own.rules, Rule::sides, RuleNotCovered)?;
            require_subset(&own.rules, &problem.rules, Rule::sides, RuleNotInProblem)
        }
        _ => unreachable!("their relations differ"),
    }
}

/// All that a rule file says of a symbol.
fn declaration(symbol: &Symbol) -> impl Hash + Eq {
    (&symbol.name, &symbol.ty, symbol.arity)
}

/// Requires each of `items` to have the `key` of one of `others`.
fn require_subset<'a, T: Display, K: Hash + Eq>(
    items: &'a [T],
    others: &'a [T],
    key: impl Fn(&'a T) -> K,
    condition: Condition,
) -> Checked {
    let keys: FxHashSet<K> = others.iter().map(&key).collect();
    for item in items {
        INPUT.require(keys.contains(&key(item)), item, condition.clone())?;
    }
    Ok(())
}
