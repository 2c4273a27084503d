//! The figures of a benchmark, for a reader and as a table of all runs.

use super::{Outcome, Run, Series, duration, sorted};
use finis_verify::Answer;

fn total(times: &[f64]) -> f64 {
    times.iter().sum()
}

/// The total and the median of ascending `times`, as two columns.
fn columns(times: &[f64]) -> String {
    let [total, median] = match times.len() {
        0 => ["-".into(), "-".into()],
        n => [total(times), (times[(n - 1) / 2] + times[n / 2]) / 2.0].map(duration),
    };
    format!("{total:>10}{median:>10}")
}

/// The counts of each prover, then the first prover against each other one.
pub fn summary(problems: &[String], all: &[Series]) -> String {
    let width = all.iter().map(|series| series.name.chars().count()).max().unwrap_or(0);
    let heads = Outcome::ALL.map(|outcome| format!("{:>8}", outcome.word())).concat();
    let mut out = format!("{} problems; times are of those decided\n\n", problems.len());
    out += &format!("{:width$} decided{heads}{:>10}{:>10}\n", "", "total", "median");
    for series in all {
        let count = |outcome| series.runs.iter().filter(|run| run.outcome == outcome).count();
        let counts = Outcome::ALL.map(|outcome| format!("{:>8}", count(outcome))).concat();
        let name = &series.name;
        let times = series.times();
        out += &format!("{name:width$}{:>8}{counts}{}\n", times.len(), columns(&times));
    }
    let Some((own, peers)) = all.split_first() else { return out };
    for peer in peers {
        let both = |(a, b): &(&Run, &Run)| a.answer().and(b.answer()).is_some();
        let pairs: Vec<_> = own.runs.iter().zip(&peer.runs).filter(both).collect();
        let ours = sorted(pairs.iter().map(|(run, _)| run.seconds));
        let theirs = sorted(pairs.iter().map(|(_, run)| run.seconds));
        let us = &own.name;
        let them = &peer.name;
        let count = pairs.len();
        let [only_us, only_them] = [own, peer].map(|series| series.times().len() - count);
        out += &format!("\nOnly {us} decides {only_us}, only {them} {only_them}, and both {count}");
        if pairs.is_empty() {
            out += ".\n";
            continue;
        }
        out += &format!(":\n{:width$}{:>10}{:>10}\n", "", "total", "median");
        out += &format!("{us:width$}{}\n{them:width$}{}\n", columns(&ours), columns(&theirs));
        let ratio = total(&theirs) / total(&ours);
        out += &format!("In total, {them} takes {ratio:.1} times as long as {us}.\n");
    }
    let conflicts = disagreements(problems.len(), all);
    if !peers.is_empty() {
        out += &format!("\nDisagreements: {}\n", conflicts.len());
    }
    for index in conflicts {
        let said = all
            .iter()
            .map(|series| format!("{} {}", series.name, series.runs[index].outcome.word()));
        out += &format!("  {}: {}\n", problems[index], said.collect::<Vec<_>>().join(", "));
    }
    out
}

/// Those of the `count` problems that get both a YES and a NO.
pub fn disagreements(count: usize, all: &[Series]) -> Vec<usize> {
    let gets =
        |index: usize, answer| all.iter().any(|series| series.runs[index].answer() == Some(answer));
    (0..count).filter(|&index| gets(index, Answer::Yes) && gets(index, Answer::No)).collect()
}

pub fn tsv(problems: &[String], all: &[Series]) -> String {
    let mut out = String::from("problem");
    out.extend(all.iter().map(|Series { name, .. }| format!("\t{name}\t{name}_seconds")));
    for (index, problem) in problems.iter().enumerate() {
        let runs = all.iter().map(|series| series.runs[index]);
        out += &format!("\n{problem}");
        out.extend(runs.map(|run| format!("\t{}\t{:.6}", run.outcome.word(), run.seconds)));
    }
    out + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_compared_on_the_problems_that_both_decide() {
        let [yes, no, maybe, timeout, _] = Outcome::ALL;
        let series = |name: &str, runs: [(Outcome, f64); 4]| Series {
            name: name.into(),
            runs: runs.map(|(outcome, seconds)| Run { outcome, seconds }).into(),
        };
        let all = [
            series("a", [(yes, 1.0), (no, 3.0), (yes, 50.0), (maybe, 9.0)]),
            series("b", [(yes, 10.0), (yes, 20.0), (timeout, 60.0), (maybe, 9.0)]),
        ];
        let text = summary(&["p", "q", "r", "s"].map(String::from), &all);
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        for part in [
            "a 3 2 1 1 0 0 54.0 s 3.00 s b 2 2 0 1 1 0 30.0 s 15.0 s",
            "Only a decides 1, only b 0, and both 2: total median a 4.00 s 2.00 s b 30.0 s 15.0 s",
            "b takes 7.5 times",
            "Disagreements: 1 q: a NO, b YES",
        ] {
            assert!(text.contains(part), "{part} in {text}");
        }
    }
}
