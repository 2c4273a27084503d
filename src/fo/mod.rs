//! The search for proofs about first-order rules, in rounds of growing cost.

mod graph;
mod loops;
mod methods;
mod orders;
mod partial;
mod portfolio;
mod reduce;
mod schedule;
mod simplify;
mod strategy;
mod subterm;
mod transform;
mod variants;

pub use methods::{Method, Methods};

use crate::budget::Budget;
use finis_verify::fo::model::{TrsDisproof, TrsProof};
use finis_verify::fo::{Problem, Rule};
use finis_verify::limits::metered;
use partial::Partial;
use schedule::LAST_ROUND;
use simplify::Simplifier;
use strategy::{Strategy, Verdict};

/// The steps for what is linear in the size of a system.
const SETUP_STEPS: u64 = 2_000_000_000;

/// The answers that the caller has a use for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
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

/// A proof by dependency pairs, after some steps on the whole system.
struct Branch {
    /// Each with a placeholder for the next.
    steps: Vec<TrsProof>,
    /// The system after those steps, with its dependency pairs.
    problem: Problem,
    proof: Partial,
    /// How many rounds it stays behind.
    lag: u32,
    methods: Methods,
}

impl Branch {
    fn new(steps: Vec<TrsProof>, rules: Vec<Rule>, methods: Methods, budget: &Budget) -> Self {
        let mut problem = Problem::new(rules);
        budget.check();
        problem.pairs = problem.trs.dependency_pairs();
        let proof = Simplifier { methods, budget }.run(&problem);
        Self { steps, problem, proof, lag: 0, methods }
    }

    fn advance(&mut self, round: u32, budget: &Budget) -> Option<TrsDisproof> {
        loop {
            let strategy = Strategy { methods: self.methods, system: Some(&self.problem.trs) };
            match strategy.advance(&mut self.proof, round.saturating_sub(self.lag), budget)? {
                Verdict::Loop(disproof) => return Some(disproof),
                Verdict::Smaller(steps, rules) => {
                    let Self { problem, proof, .. } =
                        Self::new(Vec::new(), rules, self.methods, budget);
                    (self.problem, self.proof) = (problem, proof);
                    self.steps.extend(steps);
                }
            }
        }
    }

    fn finish(self) -> Option<TrsProof> {
        let mut proof = match self.problem.rules() {
            [] => TrsProof::Empty,
            _ => {
                TrsProof::DependencyPairs { next: self.proof.finish()?, pairs: self.problem.pairs }
            }
        };
        for mut step in self.steps.into_iter().rev() {
            if let TrsProof::RuleRemoval { next, .. }
            | TrsProof::Uncurry { next, .. }
            | TrsProof::StringReversal { next, .. } = &mut step
            {
                **next = proof;
            }
            proof = step;
        }
        Some(proof)
    }
}

/// A search that can be taken up again. It must run on a stack of
/// [`finis_verify::limits::STACK_BYTES`].
pub struct Prover {
    rules: Vec<Rule>,
    goal: Goal,
    methods: Methods,
    round: u32,
    /// That of the given system first.
    branches: Vec<Branch>,
}

impl Prover {
    pub fn new(rules: &[Rule], goal: Goal, methods: Methods) -> Self {
        let for_loops = [Method::Subterm, Method::SizeChange, Method::Loop].into_iter();
        let methods = match goal {
            Goal::Termination => methods.without(Method::Loop),
            Goal::Nontermination => for_loops.filter(|&it| methods.contains(it)).collect(),
            Goal::Either => methods,
        };
        Self { rules: rules.to_vec(), goal, methods, round: 0, branches: Vec::new() }
    }

    /// Runs the next round. The first needs no solver and no thread, and each later one costs a
    /// few times the one before. With one job, the result does not depend on the clock.
    pub fn advance(&mut self, budget: &Budget) -> Progress {
        if self.round > LAST_ROUND {
            return Progress::Exhausted;
        }
        match metered(SETUP_STEPS, || self.run_round(budget)) {
            Ok(Progress::Open) | Err(_) if budget.is_spent() => Progress::Open,
            Ok(Progress::Open) if self.round < LAST_ROUND => {
                self.round += 1;
                Progress::Open
            }
            outcome => {
                self.round = LAST_ROUND + 1;
                outcome
                    .ok()
                    .filter(|it| !matches!(it, Progress::Open))
                    .unwrap_or(Progress::Exhausted)
            }
        }
    }

    /// The pairs of the smallest problem that is open, or the rules if there is none.
    pub fn open_part(&self) -> Vec<Rule> {
        let open =
            self.branches.first().map(|branch| branch.proof.open_pairs()).unwrap_or_default();
        open.into_iter().min_by_key(|pairs| pairs.len()).unwrap_or(&self.rules).to_vec()
    }

    fn run_round(&mut self, budget: &Budget) -> Progress {
        if self.round == 0 {
            if !self.rules.iter().all(Rule::is_well_formed) {
                let is_wanted = self.goal != Goal::Termination;
                return if is_wanted {
                    Progress::No(TrsDisproof::VariableCondition)
                } else {
                    Progress::Exhausted
                };
            }
            let given = Branch::new(Vec::new(), self.rules.clone(), self.methods, budget);
            let open = given.proof.open_pairs().concat();
            let immediate = loops::immediate(&given.problem.trs, &open);
            self.branches = vec![given];
            match immediate {
                Some(disproof) if self.methods.contains(Method::Loop) => {
                    return Progress::No(disproof);
                }
                Some(_) => return Progress::Exhausted,
                None if open.is_empty() => {}
                None => self.add_variants(budget),
            }
        }
        let mut order = Vec::from_iter(0..self.branches.len());
        order.sort_by_key(|&index| self.branches[index].lag);
        for index in order {
            let branch = &mut self.branches[index];
            if let Some(disproof) = branch.advance(self.round, budget) {
                return Progress::No(disproof);
            } else if branch.proof.leaves().is_empty() {
                let proof = self.branches.swap_remove(index).finish();
                self.branches.clear();
                let wanted = proof.filter(|_| self.goal != Goal::Nontermination);
                return wanted.map_or(Progress::Exhausted, Progress::Yes);
            }
        }
        Progress::Open
    }

    /// Adds the uncurried or reversed system. An applicative system gives way to its uncurried form.
    fn add_variants(&mut self, budget: &Budget) {
        let trs = self.branches[0].problem.trs.clone();
        let uncurried =
            || variants::uncurrying(&trs).filter(|_| self.methods.contains(Method::Uncurry));
        let reversed =
            || variants::reversal(&trs).filter(|_| self.methods.contains(Method::Reverse));
        if let Some((step, rules)) = uncurried().or_else(reversed) {
            let leads = matches!(step, TrsProof::Uncurry { .. }) && variants::is_applicative(&trs);
            let variant =
                Branch::new(vec![step], rules, self.methods.without(Method::Loop), budget);
            self.branches.push(variant);
            self.branches[usize::from(!leads)].lag = 1;
        }
    }
}
