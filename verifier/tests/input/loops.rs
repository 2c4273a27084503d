//! The checker of higher-order loops.

use crate::{assert_each_seen, formal, read, xtc};
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof, LoopStep};
use finis_verify::internal::certificate::higher_order::syntax::{
    Place, TermSyntax, TypeSyntax, Variable,
};
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::check::higher_order::loops::check;
use finis_verify::internal::failure::Condition;
use finis_verify::internal::failure::loops::Condition::{self as Fault, *};
use finis_verify::internal::terms::System;

type Words<'a> = std::iter::Peekable<std::str::SplitWhitespace<'a>>;

/// `a>b` is an arrow, `L.a` a sort with an argument, and `<a>b` takes an arrow: `(a -> b)`.
pub fn ty(text: &str) -> TypeSyntax {
    if let Some(inner) = text.strip_prefix('<') {
        let (first, rest) = inner.rsplit_once('>').unwrap();
        return TypeSyntax::Arrow { parts: vec![ty(first), ty(rest)] };
    }
    match (text.contains('>'), text.split_once('.')) {
        (true, _) => TypeSyntax::Arrow { parts: text.split('>').map(ty).collect() },
        (_, Some((name, arg))) => TypeSyntax::Sort { name: name.into(), args: vec![ty(arg)] },
        _ => TypeSyntax::sort(text),
    }
}

/// An S-expression. `\x:type` binds, `f:type` is an instance, and `x`, `y`, `z` and capitals are
/// variables.
pub fn term(words: &mut Words) -> TermSyntax {
    let word = words.next().unwrap();
    let place = Place::default();
    let (name, ty) =
        word.split_once(':').map_or((word, None), |(name, written)| (name, Some(ty(written))));
    if word == "(" {
        let head = term(words);
        let mut args = Vec::new();
        while words.next_if_eq(&")").is_none() {
            args.push(term(words));
        }
        head.applied(place, args)
    } else if let Some(name) = name.strip_prefix('\\') {
        TermSyntax::abstraction(place, name.into(), ty, term(words))
    } else if name.starts_with(|c| matches!(c, 'x'..='z' | 'A'..='Z')) {
        TermSyntax::variable(place, name)
    } else {
        TermSyntax::Symbol { place, name: name.into(), instance: ty.map(Box::new), args: vec![] }
    }
}

/// Checks `variables | start | rule position | result | … | position`, where rule 0 is β.
fn outcome(problem: &str, text: &str) -> Result<(), Fault> {
    let text = text.replace('(', " ( ").replace(')', " ) ");
    let parts: Vec<&str> = text.split('|').collect();
    let [variables, start, steps @ .., last] = &parts[..] else { panic!("{text}") };
    let term = |text: &str| term(&mut text.split_whitespace().peekable());
    let numbers =
        |text: &str| Vec::from_iter(text.split_whitespace().map(|number| number.parse().unwrap()));
    let step = |pair: &[&str]| {
        let mut position = numbers(pair[0]);
        let number = position.remove(0);
        let by = if number == 0 { Contraction::Beta } else { Contraction::Rule { number } };
        LoopStep { position, by, result: term(pair[1]) }
    };
    let variable = |(name, written): (&str, _)| Variable {
        place: Place::default(),
        name: name.into(),
        ty: ty(written),
    };
    let proof = Disproof::Loop {
        variables: variables
            .split_whitespace()
            .filter_map(|word| word.split_once(':'))
            .map(variable)
            .collect(),
        start: term(start),
        steps: steps.chunks(2).map(step).collect(),
        position: numbers(last),
    };
    let problem = read(problem);
    let System::HigherOrder(system) = problem.system() else { panic!("first-order") };
    let certificate =
        Certificate::new(problem.system(), None, Proof::HigherOrderLoops(proof.clone()));
    formal::compare(&certificate.to_tree());
    check(system, &mut Default::default(), &proof).map(drop).map_err(|failure| {
        let Some(Condition::Loop(fault)) = failure.condition() else { panic!("{failure}") };
        fault.clone()
    })
}

fn assert_outcomes(problem: &str, cases: &[(&str, Result<(), Fault>)]) {
    for (text, expected) in cases {
        assert_eq!(outcome(problem, text), *expected, "{text}");
    }
}

#[test]
fn each_side_condition_is_seen_to_fail() {
    let problem = "signature a : T; n : N; f : T -> T; g : T, T -> T; nil : L(b); k : b -> T
                   rules f(X) => g(a, f(f(X))); g(X, X) => g(a, X)";
    let cases = [
        ("X:T | (f X) | 1 | (g a (f (f X))) | 2", Ok(())),
        ("| (g a a) | 2 | (g a a) |", Ok(())),
        ("| (g (f a) (g a a)) | 2 2 | (g (f a) (g a a)) |", Ok(())),
        ("X:T | (f X) |", Err(NoStep)),
        ("X:T | (f X) | 3 | (g a (f (f X))) | 2", Err(NoSuchRule)),
        ("X:T | (f X) | 2 | (g a (f (f X))) | 2", Err(NoRedex)),
        ("X:T | (f X) | 0 | (f X) |", Err(NoRedex)),
        ("X:T | (g a X) | 2 | (g a X) |", Err(NoRedex)),
        ("X:T | (f X) | 1 2 | (g a (f (f X))) | 2", Err(NoPosition)),
        ("X:T | (f X) | 1 | (g a (f (f X))) | 0", Err(NoPosition)),
        ("X:T | (f X) | 1 | (g a (f X)) | 2", Err(WrongResult)),
        ("X:T Y:T | (f X) | 1 | (g a (f (f Y))) | 2", Err(WrongResult)),
        ("X:T | (f X) | 1 | (g a (f (f X))) | 1", Err(LoopNotClosed)),
        ("X:T | (g X X) | 2 | (g a X) |", Err(LoopNotClosed)),
        ("| (f n) | 1 | (g a (f (f n))) | 2", Err(IllTyped)),
        ("X:T X:T | (f X) | 1 | (g a (f (f X))) | 2", Err(IllTyped)),
        (r"| \x:T (f x) | 1 1 | \x:T (g a (f (f x))) |", Err(NoTermOfRelation)),
        ("| (k nil) | 1 | (k nil) |", Err(NotGround)),
    ];
    assert_outcomes(problem, &cases);

    let faults = cases.into_iter().filter_map(|(_, outcome)| outcome.err());
    assert_each_seen(Fault::NAMES, faults);
}

#[test]
fn a_loop_closes_at_the_same_ground_types() {
    assert_outcomes(
        "signature nil : L(a); hd : L(a) -> a; f : a -> T; g : a -> T
         rules f(X) => f(hd(X)); hd(nil) => nil; g(nil) => g(nil)",
        &[
            ("| (g nil:L.S) | 3 | (g nil:L.S) |", Ok(())),
            ("| (g nil) | 3 | (g nil) |", Err(NotGround)),
            ("| (g nil:L.S) | 3 | (g nil:L.T) |", Err(LoopNotClosed)),
            ("| (f nil:L.L.S) | 1 | (f (hd nil:L.L.S)) | 2 1 | (f nil:L.S) |", Err(LoopNotClosed)),
            ("| (f nil:L.L.S) | 1 | (f (hd nil:L.L.S)) | 2 1 | (f nil:L.L.S) |", Err(WrongResult)),
            ("X:S | (f X) | 1 | (f X) |", Err(NoRedex)),
            ("| (hd nil:L.L.S) | 2 | nil:L.T |", Err(WrongResult)),
        ],
    );
}

#[test]
fn a_rule_applies_only_at_instances_of_its_types() {
    assert_outcomes(
        "signature hd : L(a) -> a; p : a, b -> T; same : a, a -> T; f : a -> T
         rules p(X, Y) => same(X, Y); f(X) => f(hd(hd(X)))",
        &[
            ("X:S Y:S | (p X Y) | 1 | (same X Y) |", Err(LoopNotClosed)),
            ("X:S Y:T | (p X Y) | 1 | (p X Y) |", Err(NoRedex)),
            ("X:L.S | (f X) | 2 | (f X) |", Err(NoRedex)),
        ],
    );
}

#[test]
fn variables_keep_their_binders() {
    assert_outcomes(
        "signature n : (T -> T) -> T; p : T, T -> T; f : T -> T; a : T
         rules n(x.n(y.M[x,y])) => n(x.n(y.M[y,x])); n(x.M) => n(x.M); f(X) => n(y.p(y, f(X)))",
        &[
            (r"| (n \x (n \y (p x y))) | 1 | (n \x (n \y (p y x))) |", Err(LoopNotClosed)),
            (r"| (n \x (n \y (p x y))) | 1 | (n \x (n \y (p x y))) |", Err(WrongResult)),
            (
                r"| (n \z (n \x (n \y (p x (p y z))))) | 1 1 1 | (n \z (n \x (n \y (p y (p x z)))))
                  | 1 1 1 | (n \z (n \x (n \y (p x (p y z))))) |",
                Ok(()),
            ),
            (r"| (n \z (n \x z)) | 2 1 1 | (n \z (n \x z)) |", Ok(())),
            (r"| (n \z (n \x x)) | 2 1 1 | (n \z (n \x x)) |", Err(NoRedex)),
            (r"| (n \x (f x)) | 3 1 1 | (n \x (n \y (p y (f y)))) |", Err(WrongResult)),
            (r"| (n \x (f x)) | 3 1 1 | (n \x (n \y (p y (f x)))) |", Err(LoopNotClosed)),
        ],
    );
}

#[test]
fn a_context_may_bind_the_substitution_but_the_start_may_not() {
    assert_outcomes(
        "signature c : (T -> T) -> T; f : T -> T; g : (T -> T) -> T; p : T, T -> T
         rules f(X) => c(x.f(x)); g(x.M) => g(x.p(x, M))",
        &[
            (r"X:T | (f X) | 1 | (c \x (f x)) | 1 1", Ok(())),
            (r"X:T | (g \x X) | 2 | (g \x (p x X)) |", Err(LoopNotClosed)),
        ],
    );
}

#[test]
fn nothing_happens_in_the_arguments_of_a_metavariable() {
    assert_outcomes(
        "signature f : (T -> T) -> T; h : (T -> T) -> T; p : T, T -> T; a : T; k : T -> T
         rules f(x.M[x]) => f(x.p(x, M[x])); h(x.M[x]) => M[h(x.a)]; a => a",
        &[
            (r"F:T>T | (f \x (F x)) | 1 | (f \x (p x (F x))) |", Ok(())),
            (r"F:T>T | (h \x (F x)) | 2 | (F (h \x a)) | 1", Err(NoPosition)),
            (r"F:T>T | (k (F a)) | 3 1 1 | (k (F a)) |", Err(NoPosition)),
            (r"F:T>T | (p a (f F)) | 3 1 | (p a (f F)) |", Err(NoTermOfRelation)),
            (r"F:<T>T>T | (p a (F \x:T x)) | 3 1 | (p a (F \x:T x)) |", Err(NoTermOfRelation)),
            (r"| ((\x:T x) a) | 3 2 | ((\x:T x) a) |", Err(IllTyped)),
        ],
    );
}

#[test]
fn the_relations_differ() {
    let curried = |rule| {
        format!(
            "(format higher-order) (sort o) (fun a o) (fun f (-> o o)) (fun h (-> (-> o o) o)) (rule {rule})"
        )
    };
    let union_beta = curried("(h F) (F (h (lambda ((x o)) a)))");
    let at_once = curried("(h (lambda ((x o)) (F x))) (F (h (lambda ((x o)) a)))");
    let plain = xtc::plain(r"h F => @ F h \x a");
    let hrs = r"(FUN a : o  f : o -> o  h : (o -> o) -> o) (VAR F : o -> o  x : o) (RULES h F -> F (h \x.a))";
    let redex = r"| (h \x a) | 1 | ((\x:o a) (h \x a)) | 2";
    let variable = r"F:o>o | (h F) | 1 | (F (h \x a)) | 1";
    assert_outcomes(&union_beta, &[(redex, Ok(())), (variable, Ok(()))]);
    assert_outcomes(&plain, &[(redex, Ok(())), (variable, Ok(()))]);
    assert_outcomes(&at_once, &[(redex, Err(WrongResult)), (variable, Err(NoRedex))]);
    assert_outcomes(hrs, &[(redex, Err(WrongResult)), (variable, Err(NoTermOfRelation))]);

    // A plain `F X` matches an application, which a symbol with its declared arguments is not.
    assert_outcomes(
        &xtc::plain("f @ F X => f @ F X"),
        &[
            (r"| (f ((\x:o x) a)) | 1 | (f ((\x:o x) a)) |", Ok(())),
            (r"| (f (f a)) | 1 | (f (f a)) |", Err(NoRedex)),
            (r"| (h f) | 1 | (h f) |", Err(IllTyped)),
            (r"| (f a) | 1 | (f a) |", Err(NoRedex)),
            (r"| (f ((\x:o>o a) \y:o y)) | 1 | (f ((\x:o>o a) \y:o y)) |", Err(NoRedex)),
        ],
    );
    assert_outcomes(
        &xtc::plain("f @ F a => f @ F a"),
        &[(r"| (f ((\x:o x) (f a))) | 1 | (f ((\x:o x) (f a))) |", Err(NoRedex))],
    );
    assert_outcomes(
        &curried("(f a) ((lambda ((x o)) (f x)) a)"),
        &[(r"| (f a) | 1 | ((\x:o (f x)) a) | 0 | (f a) |", Ok(()))],
    );
}

#[test]
fn a_step_of_an_hrs_ends_in_beta_normal_form() {
    let hrs = r"(FUN a : o  k : ((o -> o) -> o) -> o) (VAR F : (o -> o) -> o  y : o  z : o -> o)
        (RULES k F -> F (\y.k (\z.z a)))";
    assert_outcomes(hrs, &[(r"| (k \z:o>o (z a)) | 1 | (k \z:o>o (z a)) |", Ok(()))]);
}

#[test]
fn a_substitution_passes_an_applied_variable() {
    assert_outcomes(
        "(format higher-order) (sort o) (fun a o) (fun t (-> (-> (-> o o) o) o))
         (rule (t (lambda ((x (-> o o))) (x a))) ((lambda ((y o)) (t (lambda ((x (-> o o))) (x y)))) a))",
        &[(r"| (t \x (x a)) | 1 | ((\y:o (t \x (x y))) a) | 0 | (t \x (x a)) |", Ok(()))],
    );
}
