//! How far an attempt has come, for a caller that cannot wait for its end or wants to show it.

use super::experiments::findings::{Course, Findings, Log};
use super::maybe::Maybe;
use super::names;
use crate::search::budget::Budget;
use crate::search::open::{Obstacle, Open};
use finis_verify::Problem;
use finis_verify::internal::base::limits::Deep;
use finis_verify::internal::certificate::Certificate;
use indexmap::IndexSet;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// The number of rules that a status names. More are counted.
const NAMED: usize = 3;

#[derive(Default)]
pub struct Progress {
    stage: Mutex<Stage>,
    pub(super) budget: OnceLock<Budget>,
    pub(super) experiments: Log,
    /// What went wrong with the outside prover.
    remarks: Mutex<IndexSet<String>>,
    /// The value that the certificate was written from.
    pub found: OnceLock<Deep<Certificate>>,
}

#[derive(Clone, Default)]
pub(super) enum Stage {
    #[default]
    Starting,
    /// This round has ended, and left this open.
    Searching(usize, Open),
    /// The search has ended without a proof. Experiments may go on.
    GivenUp(Open),
    Checking,
}

impl Progress {
    pub(super) fn stage(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn remarks(&self) -> Vec<String> {
        let own = self.remarks.lock().unwrap_or_else(PoisonError::into_inner);
        let mut remarks = Vec::from_iter(own.iter().cloned());
        for fault in &self.experiments.open().faults {
            remarks.push(format!("an experiment does not count, for a bug in finis: {fault}"));
        }
        remarks
    }

    pub(super) fn remark(&self, text: String) {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner).insert(text);
    }

    /// The MAYBE for what stays `open`, with the obstacle that is no method's own.
    pub(super) fn maybe(&self, problem: &Problem, mut open: Open) -> Maybe {
        if self.budget.get().is_some_and(Budget::has_lacked_memory) {
            let reason = "it ran out in some attempts, so more of it could help".to_owned();
            open.obstacles.push(Obstacle { method: "memory", reason });
        }
        Maybe::of(problem, &open, &self.experiments.open())
    }

    /// What to report if the time ends now.
    pub fn cut_short(&self, problem: &Problem) -> Maybe {
        match &*self.stage() {
            Stage::Starting => self.maybe(problem, Open::default()),
            Stage::Searching(_, open) => {
                self.maybe(problem, Open { exhausted: false, ..open.clone() })
            }
            Stage::GivenUp(open) => self.maybe(problem, open.clone()),
            Stage::Checking => Maybe::out_of_time("while a proof was being checked and written"),
        }
    }

    /// What is going on, in one line with the most useful part first.
    pub fn status(&self, problem: &Problem) -> String {
        let stage = self.stage().clone();
        let mut parts = vec![match stage {
            Stage::Starting => "round 0".to_owned(),
            Stage::Searching(round, open) => {
                format!("round {}, {}", round + 1, open_rules(problem, &open))
            }
            Stage::GivenUp(open) => format!("no proof, {}", open_rules(problem, &open)),
            Stage::Checking => return "checking a proof".to_owned(),
        }];
        let findings = self.experiments.open();
        parts.extend(way_out(problem, &findings));
        if findings.course == Course::Unfinished && findings.count > 0 {
            let rules = if findings.latest_size == 1 { "rule" } else { "rules" };
            parts
                .push(format!("experiment {} on {} {rules}", findings.count, findings.latest_size));
        }
        parts.join("; ")
    }
}

fn open_rules(problem: &Problem, open: &Open) -> String {
    let rules = open.rules_among(problem.rule_count());
    if (1..=NAMED).contains(&rules.len()) {
        format!("{} open", names::joined(problem, &rules, "and"))
    } else {
        format!("{} rules open", rules.len())
    }
}

/// The rules without which the answer is YES, if any are known yet.
fn way_out(problem: &Problem, findings: &Findings) -> Option<String> {
    let remedies = findings.remedies();
    let several = Vec::from_iter(findings.without_several.iter().flatten().copied());
    let rules = match (remedies.len(), several.len()) {
        (0, 0) => return None,
        (0, ..=NAMED) => names::joined(problem, &several, "and"),
        (0, count) => format!("{count} rules"),
        (..=NAMED, _) => names::joined(problem, &remedies, "or"),
        (count, _) => format!("one of {count} rules"),
    };
    Some(format!("YES without {rules}"))
}
