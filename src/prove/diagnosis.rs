//! The findings of the experiments, in words. Each sentence says no more than was tried.

use super::experiments::findings::{Core, Course, Findings, Reach, Verdict};
use super::names::{joined, listing};
use finis_verify::Problem;
use std::collections::BTreeMap;

/// The last section of a MAYBE, unless no experiments were wanted.
pub fn section(problem: &Problem, findings: &Findings) -> Option<String> {
    let closing = closing(findings)?;
    let core = findings.core().map(|core| core_paragraph(problem, core));
    let paragraphs = [core, left_out_paragraph(problem, findings), Some(closing)];
    let paragraphs = Vec::from_iter(paragraphs.into_iter().flatten());
    Some(format!("== Experiments\n\n{}", paragraphs.join("\n")))
}

fn core_paragraph(problem: &Problem, core: &Core) -> String {
    let count = core.rules.len();
    let mut out = match (core.reach, count) {
        (Reach::End, 1) => {
            "This rule cannot be proved even on its own. Every method for YES came to its end:\n"
                .to_owned()
        }
        (Reach::End, _) => format!(
            "These {count} rules cannot be proved together. On them alone, every method for YES \
             came to its end:\n"
        ),
        (Reach::Round(round), 1) => format!(
            "This rule got no proof even on its own, but that search was stopped after round \
             {round}:\n"
        ),
        (Reach::Round(round), _) => format!(
            "These {count} rules got no proof on their own, but that search was stopped after \
             round {round}:\n"
        ),
    };
    out += &listing(problem, &Vec::from_iter(core.rules.iter().copied()));
    if count > 1 && core.is_minimal {
        out += "Any fewer of them terminate.\n";
    } else if count > 1 {
        out += "It is not known whether fewer of them have a proof.\n";
    }
    out
}

fn left_out_paragraph(problem: &Problem, findings: &Findings) -> Option<String> {
    if findings.count == 0 {
        return None;
    }
    let core = findings.core();
    let is_listed = |rule: &usize| core.is_some_and(|core| core.rules.contains(rule));
    // Beside rules that cannot be proved, a search that was merely stopped is not worth a line.
    let is_hopeless = core.is_some_and(|core| core.reach == Reach::End);
    let mut by_verdict = BTreeMap::<Verdict, Vec<usize>>::new();
    for (&rule, &verdict) in &findings.without {
        let is_final = matches!(verdict, Verdict::Terminates | Verdict::NoProof(Reach::End));
        if is_final || is_listed(&rule) || !is_hopeless {
            by_verdict.entry(verdict).or_default().push(rule);
        }
    }
    let mut out = String::new();
    let mut told = 0;
    for (verdict, rules) in &by_verdict {
        out += &left_out_alone(problem, rules, *verdict, rules.iter().all(is_listed));
        told += rules.len();
    }
    let how_far = if told < findings.without.len() { " to the end" } else { "" };
    out += &match (told, problem.rule_count() - told) {
        (_, 0) => String::new(),
        (0, _) => format!("Leaving out just one rule was not tried{how_far}.\n"),
        (_, 1) => format!("Leaving out the one other rule was not tried{how_far}.\n"),
        (_, count) => {
            format!("Leaving out one of the {count} other rules was not tried{how_far}.\n")
        }
    };
    if let Some(rules) = &findings.without_several
        && findings.remedies().is_empty()
    {
        out += &format!("Leaving out these {} rules at once gives a certified YES:\n", rules.len());
        out += &listing(problem, &Vec::from_iter(rules.iter().copied()));
    }
    Some(out)
}

/// What leaving out any one of the `rules` has led to. They may be `listed` above already.
fn left_out_alone(problem: &Problem, rules: &[usize], verdict: Verdict, listed: bool) -> String {
    let names = joined(problem, rules, "or");
    match verdict {
        Verdict::Terminates if listed => format!("Leaving out {names} gives a certified YES.\n"),
        Verdict::Terminates => {
            let which = match rules.len() {
                1 => "this rule",
                count if count == problem.rule_count() => "any one rule at all",
                _ => "any one of these rules",
            };
            format!("Leaving out {which} gives a certified YES:\n{}", listing(problem, rules))
        }
        Verdict::NoProof(Reach::End) => {
            format!("Leaving out {names} does not help: every method for YES came to its end.\n")
        }
        Verdict::NoProof(Reach::Round(round)) => format!(
            "Leaving out {names} gave no proof, but that search was stopped after round {round}.\n"
        ),
        Verdict::Unknown => format!("The experiment that leaves out {names} has no result.\n"),
    }
}

fn closing(findings: &Findings) -> Option<String> {
    let count = findings.count;
    let mut out = match findings.course {
        Course::Unwanted => return None,
        Course::NoMemory => return Some("None was made: the cap on memory is too low.".into()),
        Course::Unfinished if count == 0 => {
            return Some("None was made: the time ran out first.".into());
        }
        Course::Unfinished => {
            format!("The time ran out in experiment {count}: a longer timeout could tell more.")
        }
        Course::Broken => format!("Experiment {count} had to stop, and no more were made."),
        Course::Finished => format!("Experiment {count} was the last: more time would add none."),
    };
    if findings.lacks_outside {
        out += "\nNo experiment asked the outside prover.";
    }
    Some(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(reach: Reach, course: Course) -> String {
        let text = "signature a, b : T\nrules\n(same) a => b\n(same) b => a\n(1) a => a\nb => b";
        let problem = Problem::parse("p", text.as_bytes()).unwrap();
        let findings = Findings {
            course,
            cores: vec![Core { rules: [1, 2].into(), reach, is_minimal: reach == Reach::End }],
            without: [(1, Verdict::NoProof(reach)), (3, Verdict::Unknown)].into(),
            count: 5,
            ..Findings::default()
        };
        section(&problem, &findings).unwrap()
    }

    #[test]
    fn only_a_search_that_came_to_its_end_shows_that_rules_cannot_be_proved() {
        assert_eq!(
            words(Reach::End, Course::Finished),
            "== Experiments

These 2 rules cannot be proved together. On them alone, every method for YES came to its end:
  p:3: (1:same) a => b
  p:4: (2:same) b => a
Any fewer of them terminate.

Leaving out (1:same) does not help: every method for YES came to its end.
Leaving out one of the 3 other rules was not tried to the end.

Experiment 5 was the last: more time would add none."
        );
        assert_eq!(
            words(Reach::Round(3), Course::Unfinished),
            "== Experiments

These 2 rules got no proof on their own, but that search was stopped after round 3:
  p:3: (1:same) a => b
  p:4: (2:same) b => a
It is not known whether fewer of them have a proof.

Leaving out (1:same) gave no proof, but that search was stopped after round 3.
The experiment that leaves out (3:1) has no result.
Leaving out one of the 2 other rules was not tried.

The time ran out in experiment 5: a longer timeout could tell more."
        );
    }
}
