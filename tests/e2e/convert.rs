//! `finis convert`

use crate::support::*;

const CURRIED: &str = "(format higher-order) (sort nat) (sort |a list|)
(fun |0| nat) (fun nil |a list|) (fun <&> (-> nat |a list| |a list|))
(fun map (-> (-> nat nat) |a list| |a list|)) (fun zeros (-> |a list| |a list|))
(rule (map x nil) nil)
(rule (map F (<&> x y)) (<&> (F x) (map F y)))
(rule zeros (map (lambda ((nil nat)) ((lambda ((nil nat)) nil) |0|))))";

const PATTERN: &str = "(format higher-order) (sort o) (fun + (-> (-> o o) o o))
(rule (+ (lambda ((x o)) (f x)) y) (f y))";

/// Converts `problem` there and back, sees that its certificate fits, and returns the text between.
#[track_caller]
fn round_trip(problem: &str, there: &str, back: &str) -> String {
    let folder = Folder::new();
    folder.write("c.xml", &folder.certificate_of(problem));
    folder.finis(&format!("convert problem -o there --to {there}")).ok();
    folder.finis(&format!("convert there -o back --to {back}")).ok();
    assert_eq!(folder.verdict("c.xml", Some("back")), "CERTIFIED", "{}", folder.read("back"));
    folder.read("there")
}

fn converted(problem: &str, to: &str) -> Run {
    Folder::with(&[("p", problem)]).finis(&format!("convert p --to {to}"))
}

#[test]
fn first_order_problems_convert_whatever_their_names() {
    let odd =
        "(format TRS) (fun |a b| 1) (fun --> 2) (fun <&\"> 0) (fun rules 0) (fun op 0) (fun X 0)
        (fun a_b 1) (fun |finis-origin: {| 0)
        (rule (--> (|a b| x) |;|) (--> |;| x)) (rule <&\"> rules) (rule (a_b op) X)
        (rule |finis-origin: {| op)";
    for there in ["xtc", "rules", "ari"] {
        round_trip(odd, there, "ari");
        round_trip(DIVISION, there, "ari");
    }
    round_trip("(format TRS) (fun a 0) (rule x y)", "xtc", "ari");
    let bars = converted("(VAR x) (RULES f(x) -> x)", "xtc").ok().replace(">f<", ">--|--<");
    assert!(round_trip(&bars, "ari", "xtc").contains("(rule (op x) x)"));
}

#[test]
fn rules_of_one_sort_without_binders_are_first_order() {
    let text = "signature\n s : Nat -> Nat; unused : Nat, Nat -> Nat\nrules\n s(s(X)) => X";
    assert!(round_trip(text, "ari", "rules").starts_with("(format TRS)\n(fun s 1)"));
    assert!(round_trip(text, "xtc", "rules").contains("<funcsym>"));
}

#[test]
fn ari_and_xtc_agree_if_no_left_side_applies_a_variable() {
    let xtc = round_trip(CURRIED, "xtc", "ari");
    assert!(xtc.contains("<name>&lt;&amp;&gt;</name>") && !xtc.contains("<arg>"));
    let with_arities =
        converted("signature\n f : A, B -> A\nrules\n f(f(X, Y), Z) => X", "xtc --one-way");
    assert!(round_trip(&with_arities.ok(), "ari", "xtc").contains("(fun f (-> A B A))"));
}

#[test]
fn a_conversion_that_changes_the_question_says_which_answer_carries_back() {
    let plain = converted(PATTERN, "xtc --one-way").ok();
    let hrs = "(FUN f : (o -> o) -> o) (VAR F : o -> o x : o) (RULES f(\\x. F x) -> f(\\x. x))";
    for (problem, to, answer) in [
        (MAP, "ari", "YES"),
        (PATTERN, "xtc", "NO"),
        (PATTERN, "rules", "NO"),
        (&plain, "ari", "YES"),
        (hrs, "ari", "YES"),
    ] {
        converted(problem, to).refused(&format!("Only a {answer} would carry back"));
        let run = converted(problem, &format!("{to} --one-way"));
        assert!(run.code == 0 && run.err.contains(&format!("only a {answer} for")), "{run:?}");
    }
    round_trip(&MAP.replace("List", "List(Nat)"), "ari --one-way", "rules --one-way");
    round_trip(PATTERN, "rules --one-way", "ari --one-way");
}

#[test]
fn what_a_format_cannot_hold_is_refused_with_the_reason() {
    let variable_head = converted(PATTERN, "xtc --one-way")
        .ok()
        .replace("<rules>", "<rules><rule><lhs><var>y</var></lhs><rhs><var>y</var></rhs></rule>");
    for (problem, to, reason) in [
        (&*MAP.replace("Nat", "a"), "ari", "no type variables"),
        (MAP, "xtc", "rule 1 applies a free variable"),
        (MAP, "json", "a problem is written as"),
        (CURRIED, "rules", "rule 1 has a function that lacks arguments"),
        (
            "(format higher-order) (sort o) (fun f (-> (-> (-> o o) o) o))",
            "rules",
            "not second-order",
        ),
        ("(VAR x) (RULES a -> x)", "rules", "rule 1 has a variable"),
        (&variable_head, "ari", "does not start with a symbol"),
    ] {
        converted(problem, &format!("{to} --one-way")).refused(reason);
    }
}

#[test]
fn sol_becomes_rules_with_its_labels_and_type_variables() {
    let sol = "[signature| id : L(a) -> L(a); k : (a -> b) -> b |] [rule| (one) id(k(x.M)) => M |]";
    assert!(round_trip(sol, "rules", "rules").contains("(one) id(k(x.M)) => M"));
}

#[test]
fn an_origin_that_no_longer_fits_cannot_change_the_rules() {
    let origin = |symbols: &str, sorts: &str| {
        format!(
            r#"finis-origin: {{"format":".rules","arities":{{}},"symbols":{symbols},"sorts":{sorts}}}"#
        )
    };
    let rules = "(format TRS) (fun a 0) (fun b 0) (rule a b) ; ";
    let merged = converted(&format!("{rules}{}", origin(r#"{"a":"b"}"#, "{}")), "rules").ok();
    assert!(merged.contains("b => b1"), "{merged}");
    let injected = converted(&format!("{rules}{}", origin("{}", r#"{"T":"T;c:T"}"#)), "rules").ok();
    assert_eq!(injected, converted(rules, "rules").ok());
}

#[test]
fn certificates_convert_without_loss() {
    for problem in [DIVISION, MODULAR, SELF_APPLYING, CURRIED] {
        let folder = Folder::new();
        let xml = folder.certificate_of(problem);
        folder.write("c.xml", &xml);
        folder.finis("prove problem --jobs 1 --cert c.json").ok();
        assert_eq!(folder.finis("convert c.xml --to json").ok(), folder.read("c.json"));
        assert_eq!(folder.finis("convert c.json --to xml").ok(), xml);
    }
    let unknown = "<certificationProblem><magic> a&#13;&lt; </magic></certificationProblem>";
    assert!(converted(&converted(unknown, "json").ok(), "xml").ok().contains(unknown));
}

#[test]
fn a_certificate_that_would_lose_something_is_refused() {
    for (text, to, reason) in [
        ("<certificationProblem><a b='c'/></certificationProblem>", "json", "attribute b"),
        ("<certificationProblem/>", "ari", "xml or json"),
        (r#"{"certificationProblem":[{"a/><b":""}]}"#, "xml", "no name of an element"),
        (r#"{"certificationProblem":"\u0001"}"#, "xml", "cannot hold"),
        (r#"{"package":""}"#, "xml", "root"),
    ] {
        converted(text, to).refused(reason);
    }
}

#[test]
fn the_output_is_never_the_input_and_must_show_a_format() {
    let folder = Folder::with(&[("p.ari", DIVISION)]);
    folder.finis("convert p.ari -o p.ari").refused("input file");
    folder.finis("convert p.ari -o p.txt").refused("--to");
    assert_eq!((folder.read("p.ari"), folder.names().len()), (DIVISION.into(), 1));
}

#[test]
fn the_deepest_terms_convert() {
    let deep = format!("(VAR x) (RULES {}x{} -> x)", "f(".repeat(10_000), ")".repeat(10_000));
    for to in ["ari", "rules", "xtc"] {
        assert!(converted(&deep, to).ok().matches('f').count() >= 10_000);
    }
}
