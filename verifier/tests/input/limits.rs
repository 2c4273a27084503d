//! The limits on size, nesting and work.

use crate::trees::{entry, with_table};
use crate::{certificates, read, refusal, xtc};
use finis_verify::internal::base::limits::{
    MAX_BYTES, MAX_ELEMENT_NESTING, MAX_ELEMENTS, MAX_NESTING, on_deep_stack,
};
use finis_verify::{Problem, Verdict, verify};

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inner, &close.repeat(depth)].concat()
}

/// A file in each format whose rule has a right side of this `depth`, with and without binders.
fn files(depth: usize) -> Vec<String> {
    let rules = |term| {
        format!(
            "signature a : T; f : T -> T; h : (T -> T) -> T; app : T, T -> T; rules a => {term}"
        )
    };
    let ari = |term| {
        format!("(format higher-order) (sort o) (fun a o) (fun h (-> (-> o o) o)) (rule a {term})")
    };
    let hrs = |term| format!("(FUN a : o  h : (o -> o) -> o) (VAR x : o) (RULES a -> {term})");
    let lambda = "<funapp><name>h</name><arg><lambda><var>x</var><type><basic>o</basic></type>";
    let in_xtc =
        |file: String, term: String| file.replace("<rhs><var>x</var>", &format!("<rhs>{term}"));
    vec![
        rules(nested("f(", "a", ")", depth)),
        rules(nested("", "a", " @ a", depth)),
        rules(nested("h(x.", "x", ")", depth)),
        ari(nested("(h (lambda ((x o)) ", "x", "))", depth)),
        hrs(nested("h(\\x.", "x", ")", depth)),
        format!("(format TRS) (fun f 1) (rule x {})", nested("(f ", "x", ")", depth)),
        format!("(RULES a -> {})", nested("f(", "a", ")", depth)),
        in_xtc(
            xtc::plain("a => x"),
            nested(lambda, "<var>x</var>", "</lambda></arg></funapp>", depth),
        ),
        in_xtc(
            xtc::first_order("a => x"),
            nested("<funapp><name>f</name><arg>", "<var>x</var>", "</arg></funapp>", depth),
        ),
    ]
}

#[test]
fn the_deepest_terms_are_read() {
    for file in files(MAX_NESTING) {
        assert_eq!(read(&file).rule_count(), 1);
    }
}

#[test]
fn a_certificate_holds_the_deepest_terms() {
    let term = nested("h(x.", "x", ")", MAX_NESTING);
    let problem = read(&format!("signature h : (T -> T) -> T; a : T; rules a => a; a => {term}"));
    for certificate in on_deep_stack(|| certificates(&problem)).unwrap() {
        assert_eq!(verify(certificate.as_bytes(), Some(&problem)).exit_code(), 0);
    }
}

#[test]
fn deeper_terms_are_refused() {
    for file in files(MAX_NESTING + 1) {
        assert!(refusal(&file).contains("deeper than the limit"), "{file:.200}");
    }
    let far_too_deep = nested("(", "a", ")", 4 * MAX_NESTING);
    for start in ["signature a : T; rules a => ", "signature a : ", "(format TRS) ", "(FUN a : "] {
        assert!(
            refusal(&format!("{start}{far_too_deep})(RULES)")).contains("deeper than the limit")
        );
    }
    for ty in
        [nested("L(", "T", ")", MAX_NESTING + 1), nested("T, ", "T -> T", "", 5 * MAX_NESTING)]
    {
        assert!(refusal(&format!("signature a : {ty}")).contains("deeper than the limit"));
    }
}

fn assert_at_a_limit(certificate: &str) {
    let verdict = verify(certificate.as_bytes(), None);
    assert!(matches!(&verdict, Verdict::Unsupported(it) if it.contains("limit of")), "{verdict}");
}

#[test]
fn deeper_certificates_are_refused() {
    let term = nested("<funapp><name>f</name>", "<var>x</var>", "</funapp>", MAX_NESTING + 1);
    assert_at_a_limit(&with_table(&entry(1, &term)));
    assert_at_a_limit(&nested("<a>", "", "</a>", MAX_ELEMENT_NESTING + 1));
    assert_at_a_limit(&nested("{\"a\":[", "", "]}", MAX_ELEMENT_NESTING + 1));
}

#[test]
fn a_larger_file_is_refused() {
    let spaces = " ".repeat(MAX_BYTES + 1);
    assert!(Problem::parse("file", spaces.as_bytes()).unwrap_err().to_string().contains("64 MiB"));
    assert_at_a_limit(&spaces);
}

#[test]
fn a_file_of_too_many_elements_is_refused() {
    assert_at_a_limit(&format!("<a>{}</a>", "<a/>".repeat(MAX_ELEMENTS)));
}

#[test]
fn terms_that_double_through_the_table_are_refused() {
    let double = |index: usize| {
        let half = format!("<termIndex>{}</termIndex>", index + 1);
        entry(index, &format!("<funapp><name>f</name>{half}{half}</funapp>"))
    };
    let entries: String = (1..100).rev().map(double).collect();
    assert_at_a_limit(&with_table(&(entry(100, "<var>x</var>") + &entries)));
}

#[test]
fn types_that_double_are_refused_or_shown_in_part() {
    let file = |depth, rhs| {
        let name = "P".repeat(100_000);
        let term = nested("d(", "z", ")", depth);
        format!(
            "signature z : N; d : a -> {name}(a, a); f : a, a -> N; rules f({term}, X) => {rhs}"
        )
    };
    assert!(refusal(&file(100, "z")).contains("limit of"));
    assert!(refusal(&file(18, "X")).contains("type error: expected N, found PPP"));
}
