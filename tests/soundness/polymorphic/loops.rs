//! A plain bounded search for loops, which shares no code with the prover or the verifier.

use super::change::Maker;
use super::system::System;
use super::term::{Head, Sort, Term, Values};
use crate::dice::Dice;
use std::collections::{BTreeMap, HashSet};

const LARGEST_TERM: usize = 60;
const TERMS_PER_START: usize = 10;
const TERMS_PER_KNOWN_START: usize = 60;
const STARTS_PER_RULE: usize = 4;

struct Search<'a> {
    system: &'a System,
    /// The sort for the type variables that only a right side has.
    open: Sort,
}

impl Search<'_> {
    fn reducts(&self, term: &Term) -> Vec<Term> {
        let mut found = Vec::new();
        for (part, _) in term.subterms() {
            for rule in &self.system.rules {
                let mut values = Values::default();
                if rule.lhs.matches(part, 0, &mut values) {
                    found.push(term.replaced(part, &rule.rhs.instance(&values, &self.open)));
                }
            }
        }
        found
    }

    /// Whether one of the first reducts of `start` has an instance of a term on the way to it. No
    /// step instantiates a type variable of `start`, so that instance may have other types.
    fn loops_from(&self, start: Term, count: usize) -> bool {
        let mut seen = HashSet::from([start.clone()]);
        let mut terms: Vec<(Term, Option<usize>)> = vec![(start, None)];
        for next in 0..count {
            let Some((term, _)) = terms.get(next) else { break };
            for reduct in self.reducts(term) {
                let parts = reduct.subterms();
                let mut path = std::iter::successors(Some(next), |index| terms[*index].1);
                let recurs = |earlier: &Term| {
                    parts.iter().any(|(part, _)| earlier.matches(part, 0, &mut Values::default()))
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
}

/// `term` with a free variable for each metavariable, which forgets its arguments.
fn with_free_variables(term: &Term) -> Term {
    match term.head {
        Head::Meta(_) => Term::leaf(term.head.clone()),
        _ => term.map(with_free_variables),
    }
}

/// A typed instance of `lhs`, after some `tries` to give a metavariable a value.
fn instance(maker: &Maker, lhs: &Term, dice: &mut Dice, tries: usize) -> Option<Term> {
    let mut term = lhs.clone();
    for _ in 0..tries {
        let Some((name, args)) = dice.pick(term.metas()) else { break };
        let values = BTreeMap::from([(name, maker.term(dice, args.len(), 1))]);
        if let Some([typed]) = maker.system.typed([&term.filled(&values, 0)]) {
            term = typed;
        }
        if term.subterms().len() > LARGEST_TERM / 3 {
            break;
        }
    }
    let [typed] = maker.system.typed([&with_free_variables(&term)])?;
    Some(typed)
}

/// Whether a loop is found from a known start, or from a random instance of a left side. Each
/// term is tried with its type variables, and with a sort for them, at which more rules apply.
pub fn is_found(system: &System, dice: &mut Dice) -> bool {
    let maker = Maker::new(system, system.rules.iter().flat_map(|rule| [&rule.lhs, &rule.rhs]));
    let known = system.starts.iter().filter_map(|start| system.typed([start]));
    let mut starts: Vec<_> = known.map(|[start]| (start, TERMS_PER_KNOWN_START)).collect();
    for round in 0..STARTS_PER_RULE {
        for rule in &system.rules {
            let start = instance(&maker, &rule.lhs, dice, 3 * round);
            starts.extend(start.map(|start| (start, TERMS_PER_START)));
        }
    }
    starts.into_iter().any(|(start, count)| {
        let open = dice.pick(system.plain_sorts()).cloned();
        let open = open.unwrap_or(Sort::Named("Any", Vec::new()));
        let ground = start.map_sorts(&mut |_| open.clone());
        let search = Search { system, open };
        (ground != start && search.loops_from(ground, count)) || search.loops_from(start, count)
    })
}
