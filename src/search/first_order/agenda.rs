//! The attempts that are due on one problem in one round, and the effort that each gets.

use super::orders::{Quotient, Semiring, Template};
use super::reduce::MANY_PAIRS;
use super::schedule::{Attempt, SCHEDULE};
use super::transform::MAX_PAIRS;
use finis_verify::internal::terms::first_order::{Problem, Rule, Term};

/// This bounds the memory of one attempt to about half a gigabyte.
const MAX_ENCODING_STEPS: u64 = 60_000_000;

/// The most rules that a model is sought for.
const MAX_LABELLED_RULES: usize = 300;

/// The limits on one attempt. They count steps and conflicts, so that runs are repeatable.
#[derive(Clone, Copy)]
pub struct Effort {
    /// In conflicts times gates, which is roughly proportional to time.
    pub solving: u64,
    pub encoding_steps: u64,
    pub loop_steps: u64,
    pub automaton_steps: u64,
}

impl Effort {
    /// For pairs and usable rules of this total `size`.
    fn of(round: u32, size: usize) -> Self {
        let scaled = |base: u64| base * (1_000 + size as u64) / 1_000;
        Self {
            solving: scaled(200_000).saturating_mul(3u64.pow(round)),
            encoding_steps: (scaled(300_000) << round).min(MAX_ENCODING_STEPS),
            automaton_steps: (20_000 * 3u64.pow(round)).min(MAX_ENCODING_STEPS),
            loop_steps: scaled(8_000)
                .saturating_mul(4u64.pow(round.min(3)) * 3u64.pow(round.saturating_sub(3))),
        }
    }
}

/// An entry of the schedule that is due.
pub struct Job<'a> {
    pub index: usize,
    pub attempt: Attempt,
    pub quotient: Option<&'a Quotient>,
    /// In how many earlier rounds it was due.
    pub age: u32,
    pub effort: Effort,
}

impl Job<'_> {
    /// Where a task notes that the job is refuted.
    pub fn slot(&self) -> usize {
        usize::from(self.quotient.is_some())
    }
}

/// A problem, and what all attempts on it need.
pub struct Work<'a> {
    pub problem: &'a Problem,
    pub usable: Vec<Rule>,
    /// Of the pairs and usable rules.
    size: usize,
    quotient: Option<Quotient>,
}

impl<'a> Work<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let usable = problem.usable_rules(&|_, _| true);
        let size = problem.pairs.iter().chain(&usable).flat_map(Rule::sides).map(Term::size).sum();
        Self { problem, quotient: Quotient::guess(&problem.pairs, &usable), usable, size }
    }

    /// By how many rounds an attempt on the problem itself is put off.
    fn delay(&self, attempt: Attempt) -> u32 {
        let doublings = |count: usize, unit: usize| (1 + count / unit).ilog2();
        match attempt {
            Attempt::Pairs(..) if self.quotient.is_some() => 1 + u32::from(self.size > 400),
            Attempt::Pairs(..) | Attempt::Monotone(Template::Linear(..), _) => 0,
            Attempt::Sums if self.problem.pairs.len() < MANY_PAIRS => u32::MAX,
            Attempt::Sums => 0,
            Attempt::Monotone(..) => doublings(self.size, 200),
            Attempt::Rules(..) => doublings(self.problem.rules().len(), 12),
            // Reading all rules for each of many small problems would take quadratic time.
            Attempt::Innermost | Attempt::Loop(_) => {
                doublings(self.problem.rules().len(), self.size + 500)
            }
            Attempt::Increase(_) | Attempt::Constant { .. } if !self.problem.is_innermost() => {
                u32::MAX
            }
            Attempt::Increase(_) | Attempt::Constant { .. } => doublings(self.size, 400),
            Attempt::UncurryTop { .. } if !self.problem.q.terms().is_empty() => u32::MAX,
            Attempt::UncurryTop { .. } => doublings(self.size, 200),
            Attempt::Label(draw) => {
                // Without a strategy, all rules need a model.
                let is_innermost = self.problem.is_innermost();
                let rules = if is_innermost { &self.usable } else { self.problem.rules() };
                if rules.len() > MAX_LABELLED_RULES {
                    return u32::MAX;
                }
                let size = draw.labelled_size(self.problem.pairs.iter().chain(rules));
                doublings(size.min(1 << 30), 600)
            }
            Attempt::Automaton => doublings(self.problem.rules().len(), 100),
            Attempt::Transform { .. } if self.problem.pairs.len() > MAX_PAIRS => u32::MAX,
            // It seldom helps a large problem, or one that is not innermost.
            Attempt::Transform { .. } => {
                doublings(self.size, 200) + u32::from(!self.problem.is_innermost())
            }
        }
    }

    /// In the order of the schedule, but with a quotient, those on it or that suit it come first.
    /// Labelling comes last, since it makes the largest proofs.
    pub fn due(&self, round: u32, loop_lag: u32) -> Vec<Job<'_>> {
        let mut jobs = Vec::new();
        for (index, &(first, attempt)) in SCHEDULE.iter().enumerate() {
            let lag = if matches!(attempt, Attempt::Loop(_)) { loop_lag } else { 0 };
            let Some(round) = round.checked_sub(lag) else { continue };
            let lead = u32::from(self.quotient.is_some() && attempt.suits_quotients());
            let effort = Effort::of(round + lead, self.size);
            // Large matrices seldom pay on a large problem, and take long to refute.
            let is_wide = matches!(
                attempt,
                Attempt::Pairs(
                    Template::Linear(_, 3.., _) | Template::Linear(Semiring::Arctic, 2, _),
                    _
                )
            );
            let first = first + u32::from(is_wide && self.size > 500) - lead;
            let on_quotient =
                self.quotient.as_ref().filter(|_| matches!(attempt, Attempt::Pairs(..)));
            let ways = on_quotient
                .map(|quotient| (Some(quotient), first))
                .into_iter()
                .chain([(None, first.saturating_add(self.delay(attempt)))]);
            jobs.extend(ways.filter_map(|(quotient, first)| {
                let age = round.checked_sub(first)?;
                Some(Job { index, attempt, quotient, age, effort })
            }));
        }
        jobs.sort_by_key(|job| match (job.attempt, job.quotient) {
            (Attempt::Label(_), _) => 3,
            (attempt, Some(_)) if attempt.suits_quotients() => 0,
            (attempt @ Attempt::Pairs(..), None) if self.quotient.is_some() => {
                1 + u8::from(!attempt.suits_quotients())
            }
            _ => 1,
        });
        jobs
    }
}
