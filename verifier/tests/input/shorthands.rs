//! Infix declarations, nested comments, several names in a declaration, `F` and `_`.

use crate::{assert_read, assert_refused, read, refusal, shown};
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::higher_order::operator::Infix;

fn rules(items: &str) -> String {
    format!(
        "infixr 5 :: cons; infixl 5 <| snoc; infix 4 == eq
         signature
         a, b : T; cons, snoc, eq, plus, g : T, T -> T; f : T -> T
         lam : (T -> T) -> T; two : (T, T -> T) -> T; bind : T, (T -> T) -> T
         rules\n{items}"
    )
}

#[test]
fn operators_group_by_level_and_side() {
    assert_read(
        rules,
        &[
            ("X :: Y :: Z => a", "cons(X, cons(Y, Z)) => a"),
            ("X <| Y <| Z => a", "snoc(snoc(X, Y), Z) => a"),
            ("X+a::b == Y = a", "eq(cons(plus(X, a), b), Y) => a"),
            ("a :: b + a :: b => a", "cons(a, cons(plus(b, a), b)) => a"),
            ("a + b + a => a; infixr 0 + g", "g(a, g(b, a)) => a"),
            ("infixr 5 :: cons; infixl 9 ∘ g; a ∘ b => a", "g(a, b) => a"),
            ("signature infix, include : T; rules infix => include", "infix => include"),
        ],
    );
    assert_refused(
        rules,
        &[
            ("a == b == a => a", "do not associate"),
            ("a :: b <| a => a", "do not associate"),
            ("a <| b + b :: a => a", "do not associate"),
            ("a <> b => a", "`<>` has no infix declaration"),
            ("infixl 5 :: cons", "declared twice"),
            ("infixl 10 <> g", "a level from 0 to 9"),
            ("infixl 5 => g", "cannot be an operator"),
            ("infixl 5 g", "expected an operator"),
            ("infixl 5 <> f", "two arguments"),
            ("infixl 5 <> h", "two arguments"),
        ],
    );
}

#[test]
fn a_sign_and_a_binary_symbol_are_each_paired_once() {
    let problem = read("signature f : T -> T; g, h, k : T, T -> T; rules f(X) => X");
    let System::HigherOrder(system) = problem.system() else { panic!("not higher-order") };
    let offered = [
        "infix 1 ! f",
        "infix 2 ? undeclared",
        "infixl 3 <> g",
        "infixl 4 <> h",
        "infixr 5 :: g",
        "infixr 6 ! k",
    ];
    system.signature.show_with(offered.map(|text| Infix::of_declaration(text).unwrap()));
    let operators = system.signature.operators().map(|(infix, name)| format!("{infix} {name}"));
    assert_eq!(Vec::from_iter(operators), ["infixl 3 <> g", "infixr 6 ! k"]);
}

#[test]
fn comments_nest() {
    assert_read(
        rules,
        &[
            ("{- a => a {- é ( -} \n b => b -} a => {- -- -} b", "a => b"),
            ("a => b -- {-\nb => a -- -}", "a => b; b => a"),
            ("a => b {-\n-} b => a", "a => b; b => a"),
            ("f({-x-}a) => b", "f(a) => b"),
            ("{- -} ({-) a => b; (include\") b => a; (-}) a => a", "a => b; b => a; a => a"),
        ],
    );
    assert_refused(rules, &[("{- {- -} a => b", "comment is not closed")]);
    let quoting = "{- [signature| b : T |] -} signature a : T; rules a => a";
    assert_eq!(shown(&read(quoting)), "a => a");
}

#[test]
fn a_bare_metavariable_takes_the_binders_of_its_argument() {
    assert_read(
        rules,
        &[
            ("lam(F) => F[lam(F)]", "lam(x.F[x]) => F[lam(x.F[x])]"),
            ("two(F) => F[a, b]", "two(x.y.F[x, y]) => F[a, b]"),
            ("X >>= K => K[X]", "bind(X, x.K[x]) => K[X]"),
        ],
    );
    assert_refused(
        rules,
        &[("lam(F) => F", "F takes 1 argument(s)"), ("lam(X.lam(X)) => a", "type error")],
    );
}

#[test]
fn each_underscore_is_a_fresh_metavariable() {
    assert_read(
        rules,
        &[
            ("g(_, _) => a", "g(Any1, Any2) => a"),
            ("g(_, Any1) => Any1", "g(Any2, Any1) => Any1"),
            ("lam(_) => a", "lam(x.Any1[x]) => a"),
            ("lam(x._[x]) => a", "lam(x.Any1[x]) => a"),
            ("lam(_._) => a", "lam(_._) => a"),
            ("signature _ : T; rules f(_) => _", "f(_) => _"),
        ],
    );
    assert_refused(rules, &[("f(_) => _", "only on the left side")]);
}

#[test]
fn shorthands_keep_the_limits() {
    let list = |length| rules(&format!("a => {}a", "a :: ".repeat(length)));
    assert_eq!(read(&list(9_999)).rule_count(), 1);
    for length in [10_001, 100_000] {
        assert!(refusal(&list(length)).contains("nests deeper"));
    }
    let copies = format!("signature {}f : {}T -> T", "f,".repeat(20_000), "T,".repeat(5_000));
    assert!(refusal(&copies).contains("work limit"));
}
