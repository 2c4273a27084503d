//! A first-order question, put to the built-in prover and to an outside one if there is one.

use super::budget::Budget;
use super::first_order::{Goal, Methods, Progress, Prover};
use finis_verify::internal::base::limits::{deep_thread, deep_thread_body};
use finis_verify::internal::certificate;
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::terms::first_order::Rule;
use std::sync::mpsc::{Receiver, channel};
use std::thread::Scope;
use std::time::Duration;

/// How long an outside prover works alone before the built-in one joins in.
const HEAD_START: Duration = Duration::from_secs(1);

/// Starts an outside prover on some rules.
pub type Ask<'a> = &'a dyn Fn(&[Rule], &Budget) -> Option<Asked>;

/// An outside prover at work. Dropping this ends it.
pub struct Asked {
    answer: Receiver<TrsProof>,
    budget: Budget,
}

impl Asked {
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, '_>,
        outside: Outside<'scope>,
        rules: &[Rule],
        budget: &Budget,
    ) -> Option<Self> {
        let (sender, answer) = channel();
        let budget = budget.part(1);
        let rules = rules.to_vec();
        let own = budget.clone();
        let ask = move || {
            deep_thread_body(|| outside(&rules, &own).map(|proof| sender.send(proof).is_ok()))
        };
        deep_thread().spawn_scoped(scope, ask).ok()?;
        Some(Self { answer, budget })
    }
}

impl Drop for Asked {
    fn drop(&mut self) {
        self.budget.cancel();
    }
}

pub struct Question {
    pub rules: Vec<Rule>,
    prover: Prover,
    asked: Option<Asked>,
    is_new: bool,
    is_exhausted: bool,
}

impl Question {
    pub fn new(rules: Vec<Rule>, goal: Goal, methods: Methods) -> Self {
        let prover = Prover::new(&rules, goal, methods);
        Self { rules, prover, asked: None, is_new: true, is_exhausted: false }
    }

    /// Runs the next round of the built-in prover, and looks for the outside prover's answer.
    pub fn advance(&mut self, ask: Ask, budget: &Budget) -> Progress {
        let mut patience = Duration::ZERO;
        if std::mem::take(&mut self.is_new) {
            self.asked = ask(&self.rules, budget);
            patience = HEAD_START.min(budget.remaining() / 4);
        }
        if let Some(proof) = self.outside_answer(patience) {
            return Progress::Yes(proof);
        }
        let progress = self.prover.advance(budget);
        self.is_exhausted |= matches!(progress, Progress::Exhausted | Progress::No(_));
        progress
    }

    /// Waits for the outside prover, when nothing else is left to do.
    pub fn wait(&mut self, budget: &Budget) -> Option<TrsProof> {
        self.outside_answer(budget.remaining())
    }

    fn outside_answer(&self, patience: Duration) -> Option<TrsProof> {
        self.asked.as_ref()?.answer.recv_timeout(patience).ok()
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// The smallest set of pairs or rules that stays open.
    pub fn open_part(&self) -> Vec<Rule> {
        self.prover.open_part()
    }
}

/// Asks an outside prover for a termination proof that the verifier has accepted.
pub type Outside<'a> =
    &'a (dyn Fn(&[Rule], &Budget) -> Option<certificate::first_order::model::TrsProof> + Sync);
