//! `.rules` and SOL files.

use crate::{assert_read, assert_refused, read, refusal, shown};
use finis_verify::internal::terms::System;

fn rules(items: &str) -> String {
    format!(
        "signature
         a : T; b : T; f : T -> T; g : T, T -> T; lam : (T -> T) -> T; n : N; id : x -> x
         bind : T, (T -> T) -> T; qu : T, T -> T; plus : T, T -> T; times : T, T -> T
         app : T, T -> T; a+b : T; lk-n+1 : T -> T; größe' : T -> T
         rules\n{items}"
    )
}

fn higher_order(text: &str) -> finis_verify::internal::terms::higher_order::System {
    match read(text).system() {
        System::HigherOrder(system) => system.clone(),
        System::FirstOrder(_) => panic!("first-order"),
    }
}

#[test]
fn items_end_at_semicolons_and_line_ends() {
    assert_read(
        rules,
        &[
            ("", ""),
            (";; a => b ;\n\n; b = a;", "a => b; b => a"),
            ("a => b\rb ⇒ a\r\n", "a => b; b => a"),
            ("g(a,\n b) =>\n a\nf(X)\n  => X", "g(a, b) => a; f(X) => X"),
            ("a => -- to\n -- where?\n b -- b => a", "a => b"),
            ("a => b\nsignature c : T\nrules c => a\nrules (l) a => c", "a => b; c => a; a => c"),
            ("signature rules : T; signature : T\nrules rules => signature", "rules => signature"),
        ],
    );
}

#[test]
fn terms_are_read() {
    assert_read(
        rules,
        &[
            ("f(a()) => (((b)))", "f(a) => b"),
            ("lam(a.g(a, b)) => a", "lam(a.g(a, b)) => a"),
            ("g(X, lam(X.X)) => X", "g(X, lam(X0.X0)) => X"),
            ("lam(x.lam(x.M[x])) => M[a]", "lam(x.lam(x1.M[x1])) => M[a]"),
            ("f(X) => X @ X @ a", "f(X) => app(app(X, X), a)"),
            ("f(X) => X ? X + X * X @ X", "f(X) => qu(X, plus(X, times(X, app(X, X))))"),
            ("f(X) => X @ X * X + X ? X", "f(X) => qu(plus(times(app(X, X), X), X), X)"),
            ("f(X) => X >>= x.x + a >>= y.y", "f(X) => bind(X, x.bind(plus(x, a), y.y))"),
            ("f(a+b) => a + b", "f(a+b) => plus(a, b)"),
            ("lk-n+1(b+a) => größe'(a)", "lk-n+1(plus(b, a)) => größe'(a)"),
            ("id(X) => f(X); id(X) => id(id(n))", "id(X) => f(X); id(X) => id(id(n))"),
        ],
    );
}

#[test]
fn types_are_read() {
    for (written, expected) in [
        ("(a,b) -> c", "a, b -> c"),
        ("x, y → Arr(y, x)", "a, b -> Arr(b, a)"),
        ("A -> B -> C", "A, B -> C"),
        ("N, a, (N, a -> a) -> a", "N, a, (N, a -> a) -> a"),
        ("((A, B) -> C) -> 2", "(A, B -> C) -> 2"),
    ] {
        let system = higher_order(&format!("signature f : {written}"));
        assert_eq!(system.signature.symbols()[0].ty.to_string(), expected);
    }
    assert_refused(
        |items| format!("signature {items}"),
        &[
            ("f : A, B", "expected `->`"),
            ("f : A -> B, C", "expected one result type"),
            ("f : A ->\n B", "expected a type"),
            ("f : ((A -> A) -> A) -> A", "not second-order"),
            ("f : L(A -> A)", "no sort"),
            ("f : L(A) -> L", "the type L has arguments"),
            ("f : A; f : B", "declared twice"),
            ("f g : A", "expected `:`"),
        ],
    );
}

#[test]
fn a_variable_has_a_type_in_each_rule() {
    let system = higher_order(&rules("id(X) => f(X); g(a, id(X)) => X; id(X) => X"));
    let types = system.rules.iter().map(|rule| rule.rhs.ty().to_string());
    assert_eq!(Vec::from_iter(types), ["T", "T", "a"]);
    let system = higher_order("signature f : A -> A; g : B -> B; rules f(X) => X; g(X) => X");
    assert_ne!(system.rules[0].rhs, system.rules[1].rhs);
}

#[test]
fn a_label_hides_no_rule() {
    for label in
        ["l", "β-v", "a;b", "f(x)", "=>", "<&\"'>", "a[", "a]", "{-", "[signature|a:T|][rule||]"]
    {
        let system =
            higher_order(&rules(&format!("({label}) a => b\n(-}}) b => a; ({label})(a) = a")));
        let labels = system.rules.iter().map(|rule| rule.label.as_deref().unwrap());
        assert_eq!(Vec::from_iter(labels), [label, "-}", label]);
    }
    assert_read(rules, &[("(a) => b", "a => b"), ("(a) @ b => b", "app(a, b) => b")]);
    assert_refused(
        rules,
        &[("(a--b) a => b", "not closed"), ("(\u{1b}[2J) a => b", "a name holds the character")],
    );
}

#[test]
fn faulty_rules_are_refused() {
    assert_refused(
        rules,
        &[
            ("f(X) => lamb", "lamb is neither bound nor declared; did you mean lam?"),
            ("f(X) => Y", "Y does not occur on the left side"),
            ("f(a, b) => a", "f takes 1 argument(s), but has 2"),
            ("lam(f) => a", "f takes 1 argument(s), but has 0"),
            ("lam(a) => a", "type error"),
            ("id(x.x) => a", "type error"),
            ("lam(x.M[x]) => M", "M takes 1 argument(s)"),
            ("lam(x.x(a)) => a", "takes no arguments"),
            ("f[a] => a", "f is a symbol"),
            ("f(M(a)) => a", "M is not declared"),
            ("(odd) lam(x.M[f(x)]) => a", "rule (odd): the left side is no pattern"),
            ("a => a; lam(x.M[x, x]) => a", "rule 2: the left side is no pattern"),
            ("X => a", "does not start with a symbol"),
            ("f(X) => a | X = b", "a condition"),
            ("f(X) => a if X = b", "a condition"),
            ("a => b b => a", "expected the end of the item"),
            ("a -> b", "expected `=>`"),
            ("f(a => b", "not closed"),
        ],
    );
    assert_refused(
        str::to_owned,
        &[
            ("", "expected `signature` or `rules`"),
            ("a : T", "expected `signature` or `rules`"),
            ("signature a : T; rules a @ a => a", "`@` stands for app, which is not declared"),
        ],
    );
}

#[test]
fn an_error_shows_the_place_the_line_and_both_types() {
    let message =
        refusal("signature\r\n  é : N; f : T -> T\r\nrules\r\n  f(X) => f(é) -- here\r\n");
    assert!(message.contains("file:4:13: type error: expected T, found N"), "{message}");
    assert!(message.contains("  f(X) => f(é) -- here"), "{message}");
}

fn sol(blocks: &str) -> String {
    format!(
        "{{-# LANGUAGE QuasiQuotes #-}}\nmodule M where\ns = [signature| a : T\n b : T |]\n{blocks}"
    )
}

#[test]
fn a_sol_file_is_the_union_of_its_blocks() {
    assert_read(
        sol,
        &[
            ("r = [rule| a => b |]\nq = [rule|\n b => a\n|]", "a => b; b => a"),
            ("e = [axiom| a = b |]\nr = [rule| b => a |]", "b => a"),
            ("e = [axiom| a = b |]", "a => b"),
            ("-- r = [rule| a => a |]\n{- {- -} [rule| b => b |] -} r = [rule| |]", ""),
            ("r = [rule| a => b -- done |]\nq = [rule| b => a |]", "a => b; b => a"),
            ("o = \"{-\\\"--\"; q = '\"'; r = [rule| a => b |]; c = \"-}\"", "a => b"),
        ],
    );
    assert_eq!(
        shown(&read("rules = [rule| a => a |]\nsignature = [signature| a : T |]")),
        "a => a"
    );
    assert_refused(
        sol,
        &[
            ("", "no rule or axiom block"),
            ("r = [rule| a => b", "not closed"),
            ("l = [x|x <- xs]\nr = [rule| a => a |]\nq = [rule| a => b |]", "not closed"),
            ("r = [rule| a => b |]\nq = [rule | a => a |]", "closes no block"),
            ("r = [rule| a => b |]\n{- q = [rule| a => a |]", "comment is not closed"),
        ],
    );
}

#[test]
fn what_a_sol_file_leaves_out_is_noted() {
    let notes = |blocks| read(&sol(blocks)).notes().join("; ");
    assert_eq!(notes("r = [rule| (v) a => b |]"), "");
    assert_eq!(notes("e = [axiom| a = b |]"), "the axioms are read from left to right");
    assert_eq!(
        notes("[rule| (x-v) a => b; (y-p) a => b |] [axiom| a = b |] [term| a |]"),
        "each [term| block is left out; 1 axiom(s) are left out; \
         value restrictions are not applied: x-v, y-p"
    );
}
