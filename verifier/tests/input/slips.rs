//! The errors and warnings for common slips.

use crate::{assert_refused, read};

fn rules(items: &str) -> String {
    format!(
        "signature nil : List(a); cons : a, List(a) -> List(a); 0, z : Nat; len : List(a) -> Nat
         lam : (a -> b) -> Fun(a,b); inl : a -> Sum(a,b); case : Sum(a,b), (a -> c), (b -> c) -> c
         rules\n{items}"
    )
}

#[test]
fn an_error_says_how_it_is_written() {
    assert_refused(
        rules,
        &[
            ("signature f : Tm(a -> b)", "a type constructor for functions, as in Tm(Fun(a,b))"),
            ("len(nil) => 0 // empty", "a comment starts with `--`"),
            ("lam(λx.M[x]) => 0", "as in lam(x.M[x])"),
            ("lam(\\x.M[x]) => 0", "as in lam(x.M[x])"),
            ("len(cons(x, Xs)) => 0", "nor declared; a metavariable starts with a capital"),
            ("len(nil) -> 0", "`->` is for types, and `=>` for rules"),
        ],
    );
    assert_refused(str::to_owned, &[("# lists\nsignature", "a comment starts with `--`")]);
}

#[test]
fn a_likely_slip_gets_one_warning() {
    for (items, expected) in [
        ("signature o : nat; s : nat -> nat", "file:4:11: nat is a type variable"),
        ("len(Nil) => 0", "file:4:5: Nil is a metavariable and matches any term, though nil is"),
        ("case(inl(M), L, R) => R[M]", "rule to Sum(a, a), where the left side allows Sum(a, b)"),
        ("len(cons(X, _)) => X", "rule to List(Nat), where"),
        ("len(cons(lam(x._), _)) => 0", "as in _[x]"),
    ] {
        let problem = read(&rules(items));
        let [warning] = problem.warnings() else { panic!("{items}: {:?}", problem.warnings()) };
        assert!(warning.contains(expected), "{warning}");
    }
}

#[test]
fn what_is_meant_gets_none() {
    for items in [
        "signature head : List(elem) -> elem; fail : a; abort : Nat -> sigma",
        "len(Z) => 0; len(Cons) => 0",
        "case(inl(M), L, _) => L[M]",
    ] {
        assert_eq!(read(&rules(items)).warnings(), [""; 0], "{items}");
    }
}
