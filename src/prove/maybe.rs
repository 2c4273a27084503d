//! What stood in the way of an answer, in words.

use crate::search::open::Open;
use finis_verify::Problem;
use finis_verify::internal::base::limits::guarded;
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::System;
use std::fmt;

/// The number of open rules that are shown in full.
const SHOWN: usize = 20;

/// Why there is no answer. It displays as the rules that stay open, each at its line in the rule
/// file, and what each method lacked.
#[derive(Clone, Debug)]
pub struct Maybe {
    text: String,
    open: Vec<usize>,
    timed_out: bool,
}

impl Maybe {
    /// The rules of the smallest part that stays open, by their places in the file, from 1.
    /// There are none if the search did not come so far.
    pub fn open_rules(&self) -> &[usize] {
        &self.open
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

    pub(crate) fn at_limit(text: String) -> Self {
        Self { text: format!("{text}\nMore time would not help."), open: vec![], timed_out: false }
    }

    pub(crate) fn out_of_time(when: &str) -> Self {
        let text = format!("The time ran out {when}: a longer timeout could help.");
        Self { text, open: Vec::new(), timed_out: true }
    }

    pub(crate) fn of(problem: &Problem, open: &Open) -> Self {
        let mut rules = open.rules.clone();
        rules.retain(|number| (1..=problem.rule_count()).contains(number));
        rules.sort_unstable();
        rules.dedup();
        let mut text = listing(problem, &rules);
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
        Self { text, open: rules, timed_out: !open.exhausted }
    }
}

impl fmt::Display for Maybe {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A paragraph that shows `rules`, whose numbers ascend.
fn listing(problem: &Problem, rules: &[usize]) -> String {
    let mut out = match (rules.len(), problem.rule_count()) {
        (0, _) => return String::new(),
        (1, 1) => "The rule stays open:\n".to_owned(),
        (1, all) => format!("1 of the {all} rules stays open:\n"),
        (some, all) if some == all => format!("All {all} rules stay open:\n"),
        (some, all) => format!("{some} of the {all} rules stay open:\n"),
    };
    for &number in rules.iter().take(SHOWN) {
        let (file, line) = problem.rule_line(number);
        out += &format!("  {file}:{line}: {}\n", rule_text(problem, number));
    }
    if rules.len() > SHOWN {
        out += &format!("  and {} more\n", rules.len() - SHOWN);
    }
    out + "\n"
}

/// A rule in the notation that the obstacles use.
fn rule_text(problem: &Problem, number: usize) -> String {
    let shown =
        guarded(finis_verify::internal::base::limits::LARGE_INPUT, || match problem.system() {
            System::FirstOrder(rules) => rules[number - 1].to_string(),
            System::HigherOrder(system) => system.rules[number - 1].to_string(),
        });
    shown.map_or_else(|_| format!("rule {number}"), |text| abridged(&text))
}
