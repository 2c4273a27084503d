//! The ARI and COPS formats.

use crate::{assert_read, assert_refused, read};

fn first_order(commands: &str) -> String {
    format!("; a comment\n(format TRS) (fun f 2) (fun |0| 0) (fun |a b;(| 1) {commands}")
}

fn curried(commands: &str) -> String {
    format!(
        "(format higher-order) (sort o) (sort n) (fun a o) (fun z n) (fun g (-> o o o))
         (fun h (-> (-> o o) o)) (fun k (-> (-> o o o) o)) {commands}"
    )
}

fn hrs(rules: &str) -> String {
    format!(
        "(FUN a : o  g : o -> o -> o  h : (o -> o) -> o  t : ((o -> o) -> o) -> o)
         (VAR x : o  y : o  F : o -> o  k : o -> o  G : (o -> o) -> o) (RULES {rules})"
    )
}

#[test]
fn each_format_has_its_relation() {
    for (text, relation) in [
        (first_order(""), "first-order"),
        ("( ; which?\nformat TRS)".into(), "first-order"),
        (curried(""), "union-beta"),
        (hrs(""), "hrs"),
        ("(RULES)".into(), "first-order"),
        ("rules".into(), "second-order"),
    ] {
        assert_eq!(read(&text).relation(), relation, "{text}");
    }
}

#[test]
fn first_order_ari() {
    assert_read(
        first_order,
        &[
            ("(rule (f x 0) (|f| |x| |0|)) ; (rule x x)", "f(x, 0) => f(x, 0)"),
            ("(rule (|a b;(| x) x)", "a b;((x) => x"),
            ("(rule x (f y y))", "x => f(y, y)"),
            ("(rule c d) (fun c 0) (meta-info (comment \"a ) |\"))", "c => d"),
        ],
    );
    assert_refused(
        first_order,
        &[
            ("(rule (f x) x)", "f takes 2 argument(s), but has 1"),
            ("(rule (x 0) 0)", "only a declared symbol has arguments"),
            ("(rule (f x x) x :cost 0)", "a relative rule"),
            ("(rule (f x x) x :index 1 :cost 00)", "a relative rule"),
            ("(rule (f x x) x :cost x)", "a relative rule"),
            ("(rule (f x x) x :cost 1 (= x 0))", "a condition"),
            ("(rule (f x x) x :index 2)", "a further system"),
            ("(rule (f x x) x (= x 0))", "a condition"),
            ("(rule (f x x) x :guard x)", "a condition"),
            ("(fun p 2 :theory AC)", "an equational theory"),
            ("(fun p 2 :replacement-map (1))", "a replacement map"),
            ("(strategy innermost)", "found `strategy`"),
            ("(rule 0 0 0)", "expected the end of (rule LEFT RIGHT)"),
            ("(rule 0)", "expected (rule LEFT RIGHT)"),
            ("(rule 0 \"x) (rule 0 x\")", "expected a name"),
            ("(fun f 3)", "f takes 2"),
            ("(fun p -1)", "expected an arity"),
            ("(fun || 0)", "a name is empty"),
            ("(fun |a\nb| 0)", "a name holds the character"),
            ("(sort o)", "has no sorts"),
            ("(format TRS)", "exactly one (format"),
            ("(rule 0 0", "unbalanced"),
            ("(rule 0 0))", "unbalanced"),
            ("(rule |0 0)", "unbalanced"),
        ],
    );
    assert_refused(
        |format| format!("(format {format})"),
        &[
            ("CTRS oriented) (rule a b (= a b)", "a condition"),
            ("CTRS oriented :problem infeasibility", ":problem"),
            ("CTRS other", "a condition"),
            ("CSTRS", "a replacement map"),
            ("ETRS", "an equational theory"),
            ("MSTRS", "found `MSTRS`"),
            ("TRS :number 2", ":number"),
            ("TRS :number 10", ":number"),
            ("TRS :number", ":number"),
            ("TRS :number 1 :number 2", ":number"),
            ("TRS :index 1", ":index"),
        ],
    );
}

#[test]
fn higher_order_ari() {
    assert_read(
        curried,
        &[
            ("(rule (h F) (F a))", "h(F) => F(a)"),
            ("(rule (h (lambda ((x o)) (F x))) (F a))", "h(x.F[x]) => F[a]"),
            ("(rule (k (lambda ((x o) (y o)) (F y))) (F a))", "k(x.y.F[y]) => F[a]"),
            ("(rule (k (lambda ((x o)) (F x))) (F a a))", "k(x.F[x]) => F[a](a)"),
            ("(rule ((g X) Y) ((lambda ((a o)) a) Y))", "g(X, Y) => (a.a)(Y)"),
            ("(rule (g a) (lambda ((x o)) x))", "g(a) => x.x"),
            ("(rule (h X) a) (rule (g X X) X)", "h(X) => a; g(X, X) => X"),
        ],
    );
    assert_refused(
        curried,
        &[
            ("(rule (g a z) a)", "expected o, found n"),
            ("(rule (g a) a)", "expected o -> o, found o"),
            ("(rule (a a) a)", "takes no further argument"),
            ("(rule a X)", "does not occur on the left side"),
            ("(rule (g (F a) a) a)", "no pattern"),
            ("(rule (h (lambda ((x o)) (F x))) (h F))", "does not give F a value"),
            ("(rule (h (lambda (x) x)) a)", "expected (lambda"),
            ("(fun c p)", "the sort p is not declared"),
            ("(fun c (-> o))", "an arrow needs two types"),
            ("(fun a n)", "declared twice"),
        ],
    );
}

#[test]
fn first_order_cops() {
    assert_read(
        str::to_owned,
        &[
            ("(VAR x)(RULES f(x)->x  a()->f(a))(COMMENT (a -> a))", "f(x) => x; a => f(a)"),
            ("(RULES +(x,0) -> x)(VAR x)(STRATEGY FULL)(RULES x -> y)", "+(x, 0) => x; x => y"),
            ("(SIG (f 1) (a 0)) (RULES f(a) -> a)", "f(a) => a"),
        ],
    );
    assert_refused(
        str::to_owned,
        &[
            ("(RULES a ->= b)", "a relative rule"),
            ("(RULES a -> b | a == b)", "a condition"),
            ("(CONDITIONTYPE ORIENTED)(RULES a -> b | a == b)", "a condition"),
            ("(CONDITIONTYPE OTHER)(RULES)", "a condition of the type OTHER"),
            ("(RULES a ->=b)", "a relative rule"),
            ("(RULES a == b)", "an equation"),
            ("(THEORY (AC f))(RULES)", "an equational theory"),
            ("(RULES)(STRATEGY INNERMOST)", "the strategy INNERMOST"),
            ("(STRATEGY CONTEXTSENSITIVE (f 1))(RULES)", "a replacement map"),
            ("(REPLACEMENT-MAP (f 1))(RULES)", "a replacement map"),
            ("(RULES f(a) -> f)", "f takes 1"),
            ("(VAR x)(RULES x(a) -> a)", "only a declared symbol has arguments"),
            ("(SIG (a 0))(RULES a -> b)", "b is not declared"),
            ("(VAR a)(SIG (a 0))(RULES)", "a is declared twice"),
            ("(VAR x)", "no RULES section"),
            ("(RULES)(PAIRS a -> a)", "expected a section"),
            ("(RULES a -> b) b -> a", "expected `(`"),
        ],
    );
}

#[test]
fn an_hrs_is_read_in_long_normal_form() {
    assert_read(
        hrs,
        &[
            ("g(x, y) -> (g y) x, g a a -> a", "g(x, y) => g(y, x); g(a, a) => a"),
            ("h F -> F a", "h(x.F[x]) => F[a]"),
            ("h (g a) -> (\\x y. g y x) a (h \\x.x)", "h(x.g(a, x)) => g(h(x.x), a)"),
            ("g a -> \\x.x", "g(a, Z) => Z"),
            ("\\x y. g y x -> g", "g(Z1, Z) => g(Z, Z1)"),
            ("t G -> G (g a)", "t(x.G[x]) => G[x.g(a, x)]"),
        ],
    );
    assert_refused(
        hrs,
        &[
            ("g (F a) a -> a", "rule 1: the left side is no pattern"),
            ("g ((\\x.x) a) a -> a", "β-redex"),
            ("F x -> a", "no pattern"),
            ("\\x y. g y y -> \\x y. x", "does not give Z a value"),
            ("g a z -> a", "z is not declared"),
            ("a -> a | a == a", "a condition"),
            ("a == a", "an equation"),
            ("a ->= (a)", "a relative rule"),
            ("a -> a\n g a a -> a", "file:"),
            ("a -> x", "does not occur on the left side"),
        ],
    );
}

#[test]
fn the_arguments_of_a_pattern_are_distinct_variables_and_nothing_more() {
    let ari = |body: &str| {
        format!(
            "(format higher-order) (sort o) (fun a o) (fun f (-> (-> o (-> o o) o) o))
             (rule (f (lambda ((x o) (y (-> o o))) {body})) a)"
        )
    };
    assert_refused(ari, &[("(F x y x)", "not distinct"), ("(F (y a))", "not distinct")]);
    let hrs = |arg: &str| {
        format!(
            "(FUN a : o  f : ((o -> o) -> o) -> o) (VAR F : (o -> o) -> o  y : o -> o  z : o)
             (RULES f (\\y. F ({arg})) -> a)"
        )
    };
    assert_read(hrs, &[(r"\z. y z", "f(y.F[y]) => a")]);
    assert_refused(hrs, &[(r"\z. y a", "not distinct")]);
}

#[test]
fn what_changes_nothing_is_passed_over() {
    let expected = "f(x) => x";
    assert_read(
        str::to_owned,
        &[
            ("(format TRS :number 1) (fun f 1) (rule (f x) x)", expected),
            ("(format TRS :number 1) (fun f 1) (rule (f x) x :index 1)", expected),
            ("(format TRS) (fun f 1) (rule (f x) x :cost 20 :index 01)", expected),
            ("(format CTRS semi-equational) (fun f 1) (rule (f x) x)", expected),
            ("(CONDITIONTYPE JOIN) (VAR x) (RULES f(x) -> x)", expected),
        ],
    );
}

#[test]
fn a_name_may_look_like_syntax() {
    assert_read(
        |rule| curried(&format!("(fun |lambda| (-> o o o)) (sort |->|) (fun c |->|) {rule}")),
        &[
            ("(rule (h (lambda ((x o)) (|lambda| x x))) a)", "h(x.lambda(x, x)) => a"),
            ("(rule (lambda (g X Y) Y) (h (lambda ((x o)) x)))", "lambda(g(X, Y), Y) => h(x.x)"),
            ("(rule (k lambda) (lambda a a))", "k(lambda) => lambda(a, a)"),
        ],
    );
    assert_read(curried, &[("(rule (h |lambda|) (|lambda| a))", "h(lambda) => lambda(a)")]);
    assert_read(
        str::to_owned,
        &[
            ("(VAR x)(RULES f(x)->=(x,x))", "f(x) => =(x, x)"),
            ("(VAR x)(RULES-(x) -> x)", "-(x) => x"),
            ("(FUN || : o -> o -> o) (VAR x : o) (RULES || x x -> x)", "||(x, x) => x"),
        ],
    );
}

#[test]
fn a_cops_comment_holds_any_characters() {
    let after = |comment: &str| format!("(VAR x)\n(RULES f(x) -> x)\n{comment}\n");
    for (comment, is_balanced) in [
        ("(COMMENT)", true),
        ("(COMMENTs | \" -> ==)", true),
        ("(COMMENT (RULES a -> a) (STRATEGY INNERMOST))", true),
        ("(COMMENT see case 1) of the paper)", false),
        ("(COMMENT smile :-( )", false),
        ("(COMMENT ))))", false),
        ("(COMMENT a) (b)", false),
        ("(COMMENT :-( ) (COMMENT fine)", false),
        ("(COMMENT :-( as in (RULES a -> a))", false),
        ("(COMMENT 1) (RULES a -> a) would loop)", false),
    ] {
        assert_read(after, &[(comment, "f(x) => x")]);
        assert_eq!(read(&after(comment)).notes().is_empty(), is_balanced, "{comment}");
    }
    assert_read(
        str::to_owned,
        &[
            ("(COMMENT :-( ) (VAR x) (COMMENT 1) or 2) (RULES f(x) -> x)", "f(x) => x"),
            ("(FUN a : o  b : o) (VAR) (RULES a -> b) (COMMENT :-) )", "a => b"),
        ],
    );
}

#[test]
fn a_cops_comment_swallows_no_section() {
    let after = |rest: &str| format!("(RULES a -> b) {rest}");
    assert_read(
        after,
        &[
            ("(COMMENT one) (RULES b -> a)", "a => b; b => a"),
            ("(COMMENT one) (RULES b -> a) (COMMENT :-( )", "a => b; b => a"),
        ],
    );
    assert_refused(
        after,
        &[
            ("(COMMENT :-( ) (RULES b -> a)", "this RULES may be a section"),
            ("(COMMENT 1) or 2) (STRATEGY INNERMOST) (COMMENT 3)", "this STRATEGY may be"),
            ("(COMMENT one) (RULES b -> a))", "this RULES may be a section"),
            ("(COMMENT one) (RULES b -> f(a)", "this RULES may be a section"),
            ("(COMMENT one) (STRATEGY INNERMOST)", "the strategy INNERMOST"),
            ("(COMMENT one) (PAIRS b -> a)", "expected a section"),
            ("(COMMENT one) b -> a", "expected `(`"),
            ("(COMMENT one", "not closed"),
        ],
    );
}
