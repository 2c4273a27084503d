//! Under a cap on memory, every run ends with an answer or an error, and never with a signal.

use crate::support::*;

/// Runs `finis` under a cap of so many `megabytes`.
fn capped(folder: &Folder, megabytes: usize, arguments: &str) -> Run {
    folder.shell(&format!("ulimit -c 0; ulimit -v {megabytes}000; exec finis {arguments}"))
}

#[test]
fn a_small_problem_is_proved_under_any_cap_with_any_number_of_jobs() {
    let folder = Folder::with(&[("p.trs", DIVISION), ("q.rules", SELF_APPLYING)]);
    for megabytes in (200..=500).step_by(25).chain([1100, 1200, 1300]) {
        assert_eq!(capped(&folder, megabytes, "prove p.trs --jobs 16").answer(), "YES");
        assert_eq!(capped(&folder, megabytes, "prove q.rules --jobs 1").answer(), "NO");
    }
    capped(&folder, 200, "archive . --jobs 16").ok();
    capped(&folder, 200, "audit . --jobs 16").ok();
}

#[test]
fn a_cap_with_room_for_the_program_but_for_no_heap_is_an_error() {
    let folder = Folder::with(&[("p.trs", DIVISION)]);
    capped(&folder, 40, "prove p.trs").refused("not enough memory");
}

#[test]
fn a_file_that_memory_cannot_hold_is_an_error() {
    let rules = format!("signature a : T; b : T\nrules\n{}", "a=b\n".repeat(12 << 20));
    let folder = Folder::with(&[("p", &rules)]);
    capped(&folder, 300, "prove p").refused("not enough memory");
}

#[test]
fn a_term_that_is_too_deep_for_a_short_stack_is_no_signal() {
    let deep = format!("{}X{}", "s(".repeat(9_990), ")".repeat(9_990));
    let folder = Folder::with(&[("p", &format!("signature s : N -> N\nrules {deep} => X"))]);
    for megabytes in [100, 125, 200] {
        let run = capped(&folder, megabytes, "prove p");
        let is_answered = run.code == 0 && run.out.starts_with("YES\n");
        let lacks_memory = matches!(run.code, 0 | 2) && (run.out + &run.err).contains("memory");
        assert!(is_answered || lacks_memory, "exit {} under {megabytes} MB", run.code);
    }
}

#[test]
fn an_attempt_that_runs_out_of_memory_gives_way() {
    // A path order has to choose among all permutations of these arguments.
    const WIDTH: usize = 300;
    let list = |item: fn(usize) -> String, by| Vec::from_iter((0..WIDTH).map(item)).join(by);
    let variables = list(|i| format!("x{i}"), " ");
    let left = list(|i| format!("s(x{i})"), ",");
    let right = list(|i| format!("g(x{}, s(x{i}))", (i + 1) % WIDTH), ",");
    let rules = format!("(VAR {variables}) (RULES g(x0, x1) -> x1 f({left}) -> f({right}))");
    let out =
        capped(&Folder::with(&[("p", &rules)]), 250, "prove p --methods rpo --timeout 600").ok();
    assert!(out.starts_with("MAYBE\n") && out.contains("it ran out in some attempts"), "{out}");
    assert!(out.contains("Every method came to its end"), "{out}");
}
