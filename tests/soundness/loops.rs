//! A plain bounded search for loops, which shares no code with the prover or the verifier.

use crate::dice::Dice;
use crate::generate::Maker;
use crate::system::{Family, System};
use crate::term::{Term, Values};
use std::collections::HashSet;

const LARGEST_TERM: usize = 90;
const TERMS_PER_START: usize = 25;

/// The term that the result of a substitution stands for.
fn settled(system: &System, term: Term) -> Term {
    if system.family == Family::Hrs { term.beta_normal() } else { term }
}

fn reducts(system: &System, term: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    for rule in &system.rules {
        let mut values = Values::new();
        if rule.lhs.matches(term, 0, &mut values) {
            found.push(settled(system, rule.rhs.instance(&values, 0)));
        }
    }
    match term {
        Term::Lambda(ty, body) => {
            let bodies = reducts(system, body).into_iter();
            found.extend(bodies.map(|body| Term::Lambda(ty.clone(), body.into())));
        }
        Term::Apply(function, arg) => {
            if let Term::Lambda(_, body) = &**function {
                found.push(body.opened(std::slice::from_ref(arg), 0));
            }
            let (functions, args) = (reducts(system, function), reducts(system, arg));
            found.extend(functions.into_iter().map(|it| Term::Apply(it.into(), arg.clone())));
            found.extend(args.into_iter().map(|it| Term::Apply(function.clone(), it.into())));
        }
        _ => {}
    }
    found
}

/// Whether some reduct of `start` has an instance of a term on the way to it.
fn loops_from(system: &System, start: Term) -> bool {
    let (mut seen, mut terms) = (HashSet::from([start.clone()]), vec![(start, None)]);
    for next in 0..TERMS_PER_START {
        let Some((term, _)) = terms.get(next) else { break };
        for reduct in reducts(system, term) {
            let parts = reduct.subterms();
            let mut path = std::iter::successors(Some(next), |index| terms[*index].1);
            let recurs = |earlier: &Term| {
                parts.iter().any(|part| earlier.matches(part, 0, &mut Values::new()))
            };
            if path.any(|index| recurs(&terms[index].0)) {
                return true;
            }
            if parts.len() <= LARGEST_TERM && seen.insert(reduct.clone()) {
                terms.push((reduct, Some(next)));
            }
        }
    }
    false
}

/// An instance of `lhs` in which only metavariables without arguments remain, as free variables.
/// The values are random terms, or parts of the rules with values in turn.
fn instance(system: &System, lhs: &Term, dice: &mut Dice, depth: usize) -> Term {
    let mut values = Values::new();
    for term in lhs.subterms() {
        let Term::Meta(id, parameters, ty) = term else { continue };
        if parameters.is_empty() && (depth == 0 || dice.percent(30)) {
            continue;
        }
        let sides = system.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]);
        let fits = |it: &&Term| it.ty() == *ty && it.is_whole() && it.is_closed();
        let value = match dice.pick(sides.flat_map(Term::subterms).filter(fits)) {
            Some(part) if depth > 0 && dice.percent(40) => instance(system, part, dice, depth - 1),
            _ => {
                let (scope, size) = (parameters.iter().rev().map(Term::ty), dice.below(3));
                Maker::new(system, dice, scope.collect()).term(ty, size)
            }
        };
        values.insert(*id, value);
    }
    settled(system, lhs.instance(&values, 0))
}

/// Whether a loop is found from one of `tries` instances of each left side.
pub fn is_found(system: &System, dice: &mut Dice, tries: usize) -> bool {
    (0..tries).any(|round| {
        let mut left = system.rules.iter().map(|rule| &rule.lhs);
        left.any(|lhs| loops_from(system, instance(system, lhs, dice, round.min(2))))
    })
}
