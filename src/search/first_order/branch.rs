//! The search on one system: the given one, or one that it has been transformed into.

use super::partial::Partial;
use super::simplify::Simplifier;
use super::strategy::{Strategy, Verdict};
use super::{Method, Methods, Progress, loops, variants};
use crate::search::budget::Budget;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::terms::first_order::{Problem, Rule};

/// The curried form of a system with more rules is worked on much later than the uncurried one.
const MANY_RULES: usize = 200;
/// The steps for finding the rules that join all critical pairs.
const JOINING_STEPS: u64 = 2_000_000;

/// Whether the open `components` of `problem` together use its rules many times over. One order for
/// all of them then saves quadratic time, and a certificate of quadratic size.
fn shares_usable_rules(problem: &Problem, components: &[&[Rule]]) -> bool {
    const TIMES: usize = 32;
    let limit = TIMES * problem.rules().len();
    let mut total = 0;
    components.len() > TIMES
        && components.iter().any(|pairs| {
            total += problem.with_pairs(pairs.to_vec()).usable_rules(&|_, _| true).len();
            total > limit
        })
}

/// A proof by dependency pairs, after some steps on the whole system.
pub struct Branch {
    /// Whether those steps only remove rules, so that a loop is one of the given system.
    pub is_given: bool,
    /// Each with a placeholder for the next.
    steps: Vec<TrsProof>,
    /// The rules after the steps.
    rules: Vec<Rule>,
    /// From its first round on: those rules with their dependency pairs, and the proof so far.
    state: Option<(Problem, Partial)>,
    /// How many rounds it stays behind.
    lag: u32,
    methods: Methods,
}

impl Branch {
    /// The given system and its uncurried or reversed form, the more promising one first.
    pub fn all(rules: &[Rule], methods: Methods) -> Vec<Self> {
        let mut given = Self {
            is_given: true,
            steps: Vec::new(),
            rules: rules.to_vec(),
            state: None,
            lag: 0,
            methods,
        };
        let uncurried =
            methods.contains(Method::Uncurry).then(|| variants::uncurrying(rules)).flatten();
        let leads = uncurried.is_some() && variants::is_applicative(rules);
        let reversed = || methods.contains(Method::Reverse).then(|| variants::reversal(rules))?;
        let Some((step, rules)) = uncurried.or_else(reversed) else { return vec![given] };
        let steps = vec![step];
        let lag = u32::from(!leads);
        let methods = methods.without(Method::Loop);
        let variant = Self { is_given: false, steps, rules, state: None, lag, methods };
        if leads {
            given.lag = if given.rules.len() > MANY_RULES { 4 } else { 1 };
            vec![variant, given]
        } else {
            vec![given, variant]
        }
    }

    /// The system with further rules that allow the switch to innermost rewriting.
    pub fn joined(rules: &[Rule], methods: Methods, budget: &Budget) -> Option<Self> {
        let (step, rules) = metered(JOINING_STEPS, || variants::joining(rules, budget)).ok()??;
        let methods = methods.without(Method::Loop);
        Some(Self { is_given: false, steps: vec![step], rules, state: None, lag: 0, methods })
    }

    pub fn open_pairs(&self) -> Vec<&[Rule]> {
        self.state.iter().flat_map(|(_, proof)| proof.open_pairs()).collect()
    }

    /// Runs a round. The branch is of no further use once it has answered.
    pub fn advance(&mut self, round: u32, loop_lag: u32, budget: &Budget) -> Progress {
        let Some(round) = round.checked_sub(self.lag) else { return Progress::Open };
        let methods = self.methods;
        let is_new = self.state.is_none();
        let (problem, proof) = self.state.get_or_insert_with(|| {
            budget.check();
            let mut problem = Problem::new(self.rules.iter().cloned());
            budget.check();
            problem.pairs = problem.trs.dependency_pairs();
            let proof = Simplifier { methods, budget }.run(&problem);
            (problem, proof)
        });
        if is_new
            && let Some(disproof) = loops::immediate(&problem.trs, &proof.open_pairs().concat())
        {
            if methods.contains(Method::Loop) {
                return Progress::No(disproof);
            } else if self.is_given {
                return Progress::Exhausted;
            }
        }
        let strategy = Strategy { methods, system: Some(&problem.trs), loop_lag };
        if round == 1
            && shares_usable_rules(problem, &proof.open_pairs())
            && let Some(step) = strategy.first_round(problem, budget)
        {
            *proof = step;
        }
        match strategy.advance(proof, round, budget) {
            Some(Verdict::Loop(disproof)) => Progress::No(disproof),
            Some(Verdict::Smaller(steps, rules)) => {
                self.steps.extend(steps);
                (self.rules, self.state) = (rules, None);
                self.advance(round + self.lag, loop_lag, budget)
            }
            None if proof.leaves().is_empty() => {
                self.finish().map_or(Progress::Exhausted, Progress::Yes)
            }
            None => Progress::Open,
        }
    }

    fn finish(&mut self) -> Option<TrsProof> {
        let (problem, proof) = self.state.take()?;
        let mut proof = match problem.rules() {
            [] => TrsProof::Empty,
            _ => TrsProof::DependencyPairs { next: proof.finish()?, pairs: problem.pairs },
        };
        for mut step in self.steps.drain(..).rev() {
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
