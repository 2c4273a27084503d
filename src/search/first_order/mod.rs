//! The search for proofs about first-order rules, in rounds of growing cost.

mod agenda;
mod automaton;
mod branch;
mod graph;
mod increase;
mod labelling;
mod loops;
mod orders;
mod partial;
mod portfolio;
mod reduce;
mod schedule;
mod simplify;
mod strategy;
mod subterm;
#[cfg(test)]
mod tests;
mod top;
mod transform;
mod variants;

pub use super::methods::{Method, Methods};

use super::budget::Budget;
use branch::Branch;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::first_order::model::{TrsDisproof, TrsProof};
use finis_verify::internal::terms::first_order::Rule;
use rustc_hash::FxHashSet;
use schedule::LAST_ROUND;

/// The steps for what is linear in the size of a system.
const SETUP_STEPS: u64 = 2_000_000_000;
/// By how many rounds the search for a loop is put off where a loop is no answer.
const LOOP_LAG: u32 = 3;
/// The round from which rules are added to a system that is not locally confluent.
const JOINING_ROUND: u32 = 3;

/// The answers that the caller has a use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Loops are sought too, but late: one only ends the search.
    Termination,
    Nontermination,
    Either,
}

/// The result of a round.
#[derive(Debug)]
pub enum Progress {
    Yes(TrsProof),
    /// The variable condition, or a plain loop of the given rules.
    No(TrsDisproof),
    /// The next round may decide. If the budget ran out, this one is taken up again.
    Open,
    Exhausted,
}

/// A search that can be taken up again. It must run on a stack of
/// [`finis_verify::limits::STACK_BYTES`].
pub struct Prover {
    rules: Vec<Rule>,
    goal: Goal,
    methods: Methods,
    round: u32,
    branches: Vec<Branch>,
    /// Whether one of them has rules that join critical pairs.
    has_joined: bool,
}

impl Prover {
    pub fn new(rules: &[Rule], goal: Goal, methods: Methods) -> Self {
        let for_loops = [Method::Subterm, Method::SizeChange, Method::Loop];
        let methods = match goal {
            Goal::Nontermination => methods.only(&for_loops),
            Goal::Termination | Goal::Either => methods,
        };
        Self {
            rules: rules.to_vec(),
            goal,
            methods,
            round: 0,
            branches: Vec::new(),
            has_joined: false,
        }
    }

    /// Runs the next round. The first needs no solver and no thread, and each later one costs a
    /// few times the one before. With one job, the result does not depend on the clock.
    pub fn advance(&mut self, budget: &Budget) -> Progress {
        if self.round > LAST_ROUND {
            return Progress::Exhausted;
        }
        let progress = match metered(SETUP_STEPS, || self.run_round(budget)) {
            Ok(Progress::Open) | Err(_) if budget.is_spent() => return Progress::Open,
            Ok(Progress::Open) if self.round < LAST_ROUND => {
                self.round += 1;
                return Progress::Open;
            }
            Ok(yes @ Progress::Yes(_)) if self.goal != Goal::Nontermination => yes,
            Ok(no @ Progress::No(_)) if self.goal != Goal::Termination => no,
            _ => Progress::Exhausted,
        };
        self.round = LAST_ROUND + 1;
        progress
    }

    /// The pairs of the smallest problem that is open, or the rules if there is none.
    pub fn open_part(&self) -> Vec<Rule> {
        let given = self.branches.iter().find(|branch| branch.is_given);
        let open = given.map(Branch::open_pairs).unwrap_or_default();
        open.into_iter().min_by_key(|pairs| pairs.len()).unwrap_or(&self.rules).to_vec()
    }

    fn run_round(&mut self, budget: &Budget) -> Progress {
        if self.branches.is_empty() {
            if !self.rules.iter().all(Rule::is_well_formed) {
                return Progress::No(TrsDisproof::VariableCondition);
            }
            // The copies of a rule, which CeTA tells apart, are not followed through this step.
            if FxHashSet::from_iter(&self.rules).len() < self.rules.len() {
                self.methods = self.methods.without(Method::UncurryTop);
            }
            self.branches = Branch::all(&self.rules, self.methods);
        }
        if self.round == JOINING_ROUND && self.methods.contains(Method::Join) && !self.has_joined {
            let joined = Branch::joined(&self.rules, self.methods, budget);
            self.has_joined = joined.is_some();
            self.branches.extend(joined);
        }
        let loop_lag = if self.goal == Goal::Termination { LOOP_LAG } else { 0 };
        let advance = |branch: &mut Branch| branch.advance(self.round, loop_lag, budget);
        let mut results = self.branches.iter_mut().map(advance);
        results.find(|progress| !matches!(progress, Progress::Open)).unwrap_or(Progress::Open)
    }
}
