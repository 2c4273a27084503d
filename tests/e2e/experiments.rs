//! A MAYBE names the rules that stand in the way, and what it says of them is so.

use crate::support::*;

/// These come to their ends quickly, so that no test here depends on speed.
const QUICK: &str = "schema,pairs,subterm,size-change,weights,staged,postpone,translate";

/// A calculus that terminates, with one more `rule`.
fn troubled(calculus: &str, rule: &str) -> String {
    let text = std::fs::read_to_string(repository("tests/calculi").join(calculus)).unwrap();
    format!("{text}  (trouble) {rule}\n")
}

fn maybe(text: &str, methods: &str) -> Option<finis::Maybe> {
    let mut options = finis::Options::default();
    options.methods = methods.parse().unwrap();
    options.timeout = std::time::Duration::from_secs(3600);
    match finis::prove(&finis::Problem::parse("p", text.as_bytes()).unwrap(), &options).unwrap() {
        finis::Outcome::Maybe(maybe) => Some(maybe),
        finis::Outcome::Proved(_) => None,
    }
}

/// The first line for `text` with only the rules to `keep`. Each rule must have a line of its own.
fn answer_for_part(text: &str, keep: impl Fn(usize) -> bool) -> String {
    let mut part = String::new();
    let mut number = 0;
    for line in text.split_inclusive('\n') {
        let is_rule = line.contains("=>");
        number += usize::from(is_rule);
        if !is_rule || keep(number) {
            part += line;
        }
    }
    let command = format!("prove p --methods {QUICK} --timeout 3600 --no-experiments");
    Folder::with(&[("p", &part)]).finis(&command).answer()
}

/// Checks that the MAYBE blames the added `rule`, and repeats its experiments by hand.
fn the_maybe_names(calculus: &str, rule: &str) {
    let text = troubled(calculus, rule);
    let trouble = text.matches("=>").count();
    let maybe = maybe(&text, QUICK).expect("there is no answer");
    let words = maybe.to_string();
    let (_, experiments) = words.split_once("== Experiments").unwrap();
    let place = format!("  p:{}: (trouble) ", text.lines().count());
    assert!(experiments.contains(&place), "{words}");
    assert!(experiments.contains("(trouble) gives a certified YES."), "{words}");
    assert!(experiments.ends_with("more time would add none."), "{words}");

    assert!(maybe.rules_to_leave_out().contains(&trouble), "{words}");
    for &left_out in maybe.rules_to_leave_out() {
        assert_eq!(answer_for_part(&text, |rule| rule != left_out), "YES", "{words}");
    }
    let core = maybe.unprovable_rules();
    assert!(core.contains(&trouble) && core.len() <= 4, "{words}");
    assert_eq!(answer_for_part(&text, |rule| core.contains(&rule)), "MAYBE", "{words}");
}

#[test]
fn the_maybe_names_a_second_pass_over_a_monadic_list() {
    let rule = "mapM(F, cons(H, T)) => mapM(F, T) >>= ys.mapM(lam(y.return(y)), ys)";
    the_maybe_names("metalanguage-lists.rules", rule);
}

#[test]
fn the_maybe_names_a_rule_that_flattens_rose_trees() {
    let rule = "node(cons(node(Ts), nil)) => node(map(t.t >>= x.leaf(x), Ts))";
    the_maybe_names("rose-bind.rules", rule);
}

#[test]
fn the_maybe_names_a_sort_that_sorts_its_own_result() {
    let rule = "sort(Le, cons(X, cons(Y, Xs))) => cons(X, sort(Le, sort(Le, Xs)))";
    the_maybe_names("partition-sort.rules", rule);
}

#[test]
fn the_no_names_the_rule_that_closes_a_loop() {
    for (calculus, rule) in [
        ("reader-monad-laws.rules", "ask(r.M[r] >>= x.K[x]) => ask(r.M[r]) >>= x.K[x]"),
        ("list-monad-append.rules", "cons(X, Xs) => append(cons(X, nil), Xs)"),
    ] {
        let folder = Folder::with(&[("p", &troubled(calculus, rule))]);
        let out = folder.finis("prove p --timeout 3600").ok();
        let (_, proof) = out.split_once("== Proof").unwrap();
        assert!(out.starts_with("NO\n") && proof.contains("(trouble)"), "{out}");
    }
}

#[test]
fn first_order_rules_are_named_by_number() {
    let out = Folder::with(&[("p", DIVISION)]).finis("prove p --methods subterm").ok();
    let (_, experiments) = out.split_once("== Experiments").unwrap();
    assert!(experiments.contains("\n  p:5: (4) div(s(x), s(y)) => s(div("), "{out}");
    assert!(experiments.contains("(4) gives a certified YES."), "{out}");
}

#[test]
fn two_causes_have_no_single_remedy() {
    let text = "(VAR x) (RULES p(s(x)) -> x  f(x) -> f(x)  h(s(x)) -> h(x)  g(x) -> g(x))";
    let maybe = maybe(text, "subterm").unwrap();
    assert_eq!(maybe.rules_to_leave_out(), [0; 0]);
    assert!(matches!(maybe.unprovable_rules(), [2] | [4]), "{maybe}");
    let both = "Leaving out these 2 rules at once gives a certified YES:\n  \
                p:1: (2) f(x) => f(x)\n  p:1: (4) g(x) => g(x)\n";
    assert!(maybe.to_string().contains(both), "{maybe}");
}

#[test]
fn an_included_rule_is_named_at_its_own_file() {
    let client = format!("{MAP}include \"base\"");
    let folder = Folder::with(&[("p.rules", &client), ("base", SELF_APPLYING)]);
    let out = folder.finis("prove p.rules --methods schema").ok();
    assert!(out.contains("came to its end:\n  base:4: (beta) "), "{out}");
    assert!(out.contains("\nLeaving out (beta) gives a certified YES.\n"), "{out}");
}

#[test]
fn without_time_nothing_is_claimed() {
    let mut options = finis::Options::default();
    options.timeout = std::time::Duration::ZERO;
    let problem = finis::Problem::parse("p", DIVISION.as_bytes()).unwrap();
    let Ok(finis::Outcome::Maybe(maybe)) = finis::prove(&problem, &options) else { panic!() };
    let end = "could help.\n\n== Experiments\n\nNone was made: the time ran out first.";
    assert!(maybe.to_string().ends_with(end), "{maybe}");
    assert!(maybe.unprovable_rules().is_empty() && maybe.rules_to_leave_out().is_empty());
}

#[test]
fn a_command_that_shows_no_experiments_makes_none() {
    let folder = Folder::with(&[("p.trs", DIVISION)]);
    let out = folder.finis("archive p.trs --methods subterm --json").out;
    assert!(out.contains("more time would not help.") && !out.contains("Experiments"), "{out}");
    let out = folder.finis("prove p.trs --methods subterm --no-experiments").ok();
    assert!(out.ends_with("more time would not help.\n"), "{out}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_cap_on_memory_must_have_room_for_a_second_thread() {
    let folder = Folder::with(&[("p", DIVISION)]);
    let capped = |megabytes: usize| {
        let prove = "finis prove p --methods subterm --jobs 16";
        folder.shell(&format!("ulimit -v {megabytes}000; {prove}")).ok()
    };
    assert!(capped(250).ends_with("None was made: the cap on memory is too low.\n"));
    assert!(capped(4000).contains("gives a certified YES"));
}
