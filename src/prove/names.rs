//! How a MAYBE refers to rules.

use finis_verify::Problem;
use finis_verify::internal::base::limits::{LARGE_INPUT, guarded};
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::higher_order::Relation;

/// The number of rules that one list shows.
const SHOWN: usize = 20;
/// The bytes of the longest rule that is quoted.
const QUOTED: usize = 2_000;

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
        let rule = quoted(problem, number).unwrap_or_else(|| printed(problem, number));
        out += &format!("  {}:{line}: {name} {}\n", abridged(file), abridged(&rule));
    }
    if rules.len() > SHOWN {
        out += &format!("  and {} more\n", rules.len() - SHOWN);
    }
    out
}

/// A rule of the rule language as its author wrote it, on one line.
fn quoted(problem: &Problem, number: usize) -> Option<String> {
    let System::HigherOrder(system) = problem.system() else { return None };
    let (source, places) = problem.source();
    let text = source.get(places[number - 1].start..places[number - 1].end)?;
    let has_comment = || text.contains("--") || text.contains("{-");
    if system.relation != Relation::SecondOrder || text.len() > QUOTED || has_comment() {
        return None;
    }
    // The place of a rule lacks the parentheses that group its first or last term.
    let mut unopened = 0;
    let mut unclosed = 0;
    for c in text.chars() {
        match c {
            '(' => unclosed += 1,
            ')' if unclosed > 0 => unclosed -= 1,
            ')' => unopened += 1,
            _ => {}
        }
    }
    let words = Vec::from_iter(text.split_whitespace());
    Some(format!("{}{}{}", "(".repeat(unopened), words.join(" "), ")".repeat(unclosed)))
}

/// A rule in the notation that the obstacles use.
fn printed(problem: &Problem, number: usize) -> String {
    let shown = guarded(LARGE_INPUT, || match problem.system() {
        System::FirstOrder(rules) => rules[number - 1].to_string(),
        System::HigherOrder(system) => {
            let rule = &system.rules[number - 1];
            format!("{} => {}", rule.lhs, rule.rhs)
        }
    });
    shown.unwrap_or_else(|_| "…".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_is_shown_as_written_unless_it_holds_a_comment() {
        let text = "infixr 5 ++ cat
            signature cat : L, L -> L; nil : L; all : (L -> L) -> L
            rules (assoc) (X ++ Y) ++ Z
                => X ++ (Y ++ Z)
              all(F) ++ _   ⇒ F[nil] -- after it
              all(x.x) => -- within it
                nil";
        let problem = Problem::parse("a\nb", text.as_bytes()).unwrap();
        let expected = "  a b:3: (assoc) (X ++ Y) ++ Z => X ++ (Y ++ Z)
  a b:5: (2) all(F) ++ _ ⇒ F[nil]
  a b:6: (3) all(x.x) => nil
";
        assert_eq!(listing(&problem, &[1, 2, 3]), expected);
    }
}
