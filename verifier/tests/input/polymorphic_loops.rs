//! The checker of loops that come back at other types.

use crate::loops::{term, ty};
use crate::{formal, read};
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::higher_order::model::Disproof;
use finis_verify::internal::certificate::higher_order::syntax::{Place, Variable};
use finis_verify::internal::certificate::higher_order::transform::RewriteStep;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::failure::Failure;
use finis_verify::internal::verdict;

/// The certificate of `variables | start | rule position | … | position`.
fn certificate(problem: &str, text: &str) -> Certificate {
    let text = text.replace('(', " ( ").replace(')', " ) ");
    let parts: Vec<&str> = text.split('|').collect();
    let [variables, start, steps @ .., last] = &parts[..] else { panic!("{text}") };
    let numbers = |text: &str| -> Vec<usize> {
        text.split_whitespace().map(|number| number.parse().unwrap()).collect()
    };
    let step = |text: &&str| {
        let mut position = numbers(text);
        let rule = position.remove(0);
        RewriteStep { position, rule }
    };
    let variable = |word: &str| {
        let (name, written) = word.split_once(':').unwrap();
        Variable { place: Place::default(), name: name.into(), ty: ty(written) }
    };
    let proof = Disproof::PolymorphicLoop {
        variables: variables.split_whitespace().map(variable).collect(),
        start: term(&mut start.split_whitespace().peekable()),
        steps: steps.iter().map(step).collect(),
        position: numbers(last),
    };
    Certificate::new(read(problem).system(), None, Proof::HigherOrderLoops(proof))
}

/// Each case names the condition that it breaks, or is `ok`.
fn assert_outcomes(problem: &str, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let tree = certificate(problem, text).to_tree();
        formal::compare(&tree);
        let outcome = match verdict::judge(xml::write(&tree).as_bytes(), None) {
            Ok(_) => "ok".to_owned(),
            Err(failure) => format!("{:?}", failure.condition()),
        };
        assert!(outcome.contains(expected), "{text}: {outcome}");
    }
}

const RULES: &str = "signature box : a -> L(a); hd : L(a) -> a; nil : L(a); n : N
        f : a -> T; g : a -> T; h : a -> T; k : N -> T; p : a, b -> T; q : a, a -> T
        m : (T -> T) -> T; r : a -> T
    rules f(X) => f(box(X)); g(X) => g(hd(X)); h(X) => k(X); k(X) => h(box(X))
        p(X, Y) => q(X, Y); q(X, Y) => p(X, box(Y)); m(x.M[x]) => M[f(n)]
        r(X) => r(nil)";

#[test]
fn types_may_grow_from_round_to_round() {
    assert_outcomes(RULES, &[("X:A | (f X) | 1 |", "ok"), ("X:L.A | (f X) | 1 | 1 |", "ok")]);
    let below_a_binder = "signature c : (a -> T) -> T; box : a -> L(a); f : a -> T
        rules f(X) => c(x.f(box(x)))";
    assert_outcomes(below_a_binder, &[("X:A | (f X) | 1 | 1 1", "InfiniteBranching")]);
    let tied = "signature c : a, (a -> T) -> T; box : a -> L(a); f : a -> T
        rules f(X) => c(X, x.f(box(x)))";
    assert_outcomes(tied, &[("X:A | (f X) | 1 | 2 1", "ok")]);
}

#[test]
fn each_side_condition_is_seen_to_fail() {
    assert_outcomes(
        RULES,
        &[
            ("X:A | (f X) |", "NoStep"),
            ("X:A | (k X) | 4 |", "IllTyped"),
            ("| (f nil) | 1 |", "NotGround"),
            (r"| \x:A (f x) | 1 1 |", "NoTermOfRelation"),
            ("X:A | (f X) | 10 |", "NoSuchRule"),
            ("X:A | (f X) | 1 2 |", "NoPosition"),
            ("X:A | (f X) | 1 | 2", "NoPosition"),
            ("X:A | (f X) | 1 | 1", "LoopNotClosed"),
            ("X:A | (r X) | 8 |", "InfiniteBranching"),
            (r"F:T>T | (m \x (F x)) | 7 | 1", "NoPosition"),
            (r"F:T>T | (f (F (f n))) | 1 1 1 |", "NoPosition"),
        ],
    );
    let curried = "(format higher-order) (sort o) (fun h (-> (-> o o) o)) (fun a o) (rule a a)";
    assert_outcomes(curried, &[("| a | 1 |", "NoTermOfRelation")]);
}

#[test]
fn no_step_instantiates_a_type_variable() {
    assert_outcomes(
        RULES,
        &[
            // Each of these terminates, since a later round has types that no rule takes.
            ("X:A | (g X) | 2 |", "NoRedex"),
            ("X:L.A | (g X) | 2 |", "LoopNotClosed"),
            ("X:A | (h X) | 3 | 4 |", "NoRedex"),
            ("X:N | (h X) | 3 | 4 |", "LoopNotClosed"),
            ("X:A Y:B | (p X Y) | 5 | 6 |", "NoRedex"),
            ("X:Q.A Y:Q.B | (p X Y) | 5 | 6 |", "NoRedex"),
            ("X:A Y:A | (p X Y) | 5 | 6 |", "LoopNotClosed"),
        ],
    );
}

#[test]
fn a_sort_that_is_only_a_parameter_is_no_type_variable() {
    assert_outcomes(
        "signature f : L(N) -> T; rules f(X) => f(X)",
        &[("X:L.N | (f X) | 1 |", "ok")],
    );
}

#[test]
fn it_needs_the_second_version() {
    let text = xml::write(&certificate(RULES, "X:A | (f X) | 1 |").to_tree());
    let earlier = text.replace("<extensionVersion>2<", "<extensionVersion>1<");
    assert!(matches!(verdict::judge(earlier.as_bytes(), None), Err(Failure::Unsupported(_))));
}
