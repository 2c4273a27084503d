//! How a MAYBE refers to rules.

use finis_verify::Problem;
use finis_verify::internal::base::limits::{LARGE_INPUT, guarded};
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::System;

/// The number of rules that one list shows.
const SHOWN: usize = 20;

/// `(label)`, or `(7)` for the seventh rule if it has none, or `(7:label)` if that could be another.
fn name(problem: &Problem, number: usize) -> String {
    let System::HigherOrder(system) = problem.system() else { return format!("({number})") };
    let own = &system.rules[number - 1].label;
    let Some(label) = own else { return format!("({number})") };
    let is_shared = system.rules.iter().filter(|rule| rule.label == *own).count() > 1;
    if is_shared || label.starts_with(|c: char| c.is_ascii_digit()) {
        format!("({number}:{})", abridged(label))
    } else {
        format!("({})", abridged(label))
    }
}

/// The names of `rules`, with `word` before the last, as in "(1), (beta) or (3)".
pub fn joined(problem: &Problem, rules: &[usize], word: &str) -> String {
    let mut names = Vec::from_iter(rules.iter().take(SHOWN).map(|&rule| name(problem, rule)));
    if rules.len() > SHOWN {
        names.push(format!("{} more", rules.len() - SHOWN));
    }
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {word} {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// A line for each of the `rules`: its file and line, its name, and the rule itself.
pub fn listing(problem: &Problem, rules: &[usize]) -> String {
    let mut out = String::new();
    for &number in rules.iter().take(SHOWN) {
        let (file, line) = problem.rule_line(number);
        let name = name(problem, number);
        out += &format!("  {}:{line}: {name} {}\n", abridged(file), sides(problem, number));
    }
    if rules.len() > SHOWN {
        out += &format!("  and {} more\n", rules.len() - SHOWN);
    }
    out
}

/// A rule in the notation that the obstacles use.
fn sides(problem: &Problem, number: usize) -> String {
    let shown = guarded(LARGE_INPUT, || match problem.system() {
        System::FirstOrder(rules) => rules[number - 1].to_string(),
        System::HigherOrder(system) => {
            let rule = &system.rules[number - 1];
            format!("{} => {}", rule.lhs, rule.rhs)
        }
    });
    shown.map_or_else(|_| "…".to_owned(), |text| abridged(&text))
}
