//! The solver's choice among the ways to prove a goal.

use super::induction::{End, Tree};
use super::ranking::{Kind, Ranking};
use crate::search::sat::Bit;

/// For each way that a [`Tree`] ends in, whether it succeeds.
pub struct Choice {
    /// Whether any does.
    pub succeeds: Bit,
    pub outright: Bit,
    pub by_fact: Vec<Bit>,
    /// Each with the choices for its cases.
    pub by_induction: Vec<(Bit, Vec<Choice>)>,
}

impl Choice {
    pub fn new(ranking: &mut Ranking, tree: &Tree, kind: Kind) -> Self {
        let mut choice = Self {
            succeeds: Bit::TRUE,
            outright: Bit::FALSE,
            by_fact: Vec::new(),
            by_induction: Vec::new(),
        };
        let End::Open(inductions) = &tree.end else { return choice };
        let goal = tree.last_goal();
        choice.outright = ranking.holds(&goal.claim, kind);
        for fact in &goal.facts {
            choice.by_fact.push(ranking.follows(fact, &goal.claim, kind));
        }
        for induction in inductions {
            let cases = induction.cases.iter().map(|case| Self::new(ranking, &case.tree, kind));
            let cases: Vec<_> = cases.collect();
            let all = ranking.circuit().all(cases.iter().map(|case| case.succeeds));
            choice.by_induction.push((all, cases));
        }
        let mut ways = vec![choice.outright];
        ways.extend(&choice.by_fact);
        ways.extend(choice.by_induction.iter().map(|(all, _)| all));
        choice.succeeds = ranking.circuit().any(ways);
        choice
    }
}
