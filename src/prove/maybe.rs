//! What stood in the way of an answer, in words.

use super::experiments::findings::{Findings, Reach};
use super::{diagnosis, names};
use crate::search::open::Open;
use finis_verify::Problem;
use finis_verify::internal::failure::abridged;
use std::fmt;

/// Why there is no answer. It displays as the rules that stay open, each at its line in the rule
/// file, what each method lacked, and what the experiments have shown.
#[derive(Clone, Debug)]
pub struct Maybe {
    text: String,
    open: Vec<usize>,
    unprovable: Vec<usize>,
    remedies: Vec<usize>,
    timed_out: bool,
}

impl Maybe {
    /// The rules of the smallest part that stays open, by their places in the file, from 1.
    /// There are none if the search did not come so far.
    pub fn open_rules(&self) -> &[usize] {
        &self.open
    }

    /// Fewer rules than the problem has, on which alone every method for YES came to its end.
    /// There are none if no experiment came so far.
    pub fn unprovable_rules(&self) -> &[usize] {
        &self.unprovable
    }

    /// Rules such that, with any one of them left out, the verifier has accepted a proof of YES for
    /// the others. There may be more that were not tried.
    pub fn rules_to_leave_out(&self) -> &[usize] {
        &self.remedies
    }

    /// Whether the timeout ended the search.
    pub fn more_time_could_help(&self) -> bool {
        self.timed_out
    }

    /// The gist in a few words.
    pub(crate) fn summary(&self) -> String {
        let time = if self.timed_out { "the time ran out" } else { "more time would not help" };
        match self.open.len() {
            0 => time.to_owned(),
            1 => format!("1 rule stays open; {time}"),
            count => format!("{count} rules stay open; {time}"),
        }
    }

    fn without_rules(text: String, timed_out: bool) -> Self {
        Self { text, open: Vec::new(), unprovable: Vec::new(), remedies: Vec::new(), timed_out }
    }

    pub(crate) fn at_limit(text: String) -> Self {
        Self::without_rules(format!("{text}\nMore time would not help."), false)
    }

    pub(crate) fn out_of_time(when: &str) -> Self {
        let text = format!("The time ran out {when}: a longer timeout could help.");
        Self::without_rules(text, true)
    }

    pub(super) fn of(problem: &Problem, open: &Open, findings: &Findings) -> Self {
        let rules = open.rules_among(problem.rule_count());
        let mut text = open_paragraph(problem, &rules);
        if !open.obstacles.is_empty() {
            text += "What each method lacked:\n";
            let width =
                open.obstacles.iter().map(|obstacle| obstacle.method.len()).max().unwrap_or(0);
            for obstacle in &open.obstacles {
                text += &format!("  {:width$}  {}\n", obstacle.method, abridged(&obstacle.reason));
            }
            text += "\n";
        }
        text += match open.exhausted {
            true => "Every method came to its end: more time would not help.",
            false => "The time ran out: a longer timeout could help.",
        };
        if let Some(section) = diagnosis::section(problem, findings) {
            text += &format!("\n\n{section}");
        }
        let exhausted = findings.cores.iter().rfind(|core| core.reach == Reach::End);
        let unprovable = exhausted.iter().flat_map(|core| &core.rules).copied().collect();
        let remedies = findings.remedies();
        Self { text, open: rules, unprovable, remedies, timed_out: !open.exhausted }
    }
}

impl fmt::Display for Maybe {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A paragraph that shows the open `rules`.
fn open_paragraph(problem: &Problem, rules: &[usize]) -> String {
    let opening = match (rules.len(), problem.rule_count()) {
        (0, _) => return String::new(),
        (1, 1) => "The rule stays open".to_owned(),
        (1, all) => format!("1 of the {all} rules stays open"),
        (some, all) if some == all => format!("All {all} rules stay open"),
        (some, all) => format!("{some} of the {all} rules stay open"),
    };
    format!("{opening}:\n{}\n", names::listing(problem, rules))
}
