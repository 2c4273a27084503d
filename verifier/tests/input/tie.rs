//! A certificate is certified for its own problem only.

use crate::{certificates, read};
use finis_verify::internal::failure::Condition::{self, *};
use finis_verify::internal::failure::higher_order;
use finis_verify::internal::verdict::judge;

const SIGNATURE: &str = "signature f : (T -> T), T -> T; g : a, T -> T; c : T; n : N\nrules\n";
const RULES: &str = "f(x.M[x], Y) => f(x.M[x], M[Y]); g(X, Y) => Y";

/// Whether the SHA-256 is the same, or the condition that fails.
fn outcome(certified: &str, shown: &str) -> Result<bool, Condition> {
    let [xml, json] = certificates(&read(certified)).map(|certificate| {
        let judged = judge(certificate.as_bytes(), Some(&read(shown)));
        judged.map(|it| it.same_sha256.unwrap()).map_err(|it| it.condition().unwrap().clone())
    });
    assert_eq!(xml, json);
    xml
}

#[test]
fn only_the_order_of_rules_and_the_names_of_variables_are_free() {
    let own = format!("{SIGNATURE}{RULES}");
    for (old, new, expected) in [
        ("", "", Ok(true)),
        ("rules", "rules -- a comment", Ok(false)),
        ("\n", "\r\n", Ok(false)),
        ("g : a", "g : b", Ok(false)),
        (RULES, "(l) g(Y, X) => X; f(z.K[z], M) => f(y.K[y], K[M])", Ok(false)),
        ("=> Y", "=> Y; c => c", Err(RuleNotCovered)),
        ("; g(X, Y) => Y", "", Err(RuleNotInProblem)),
        ("=> Y", "=> X", Err(RuleNotCovered)),
        ("g(X, Y)", "g(Y, Y)", Err(RuleNotCovered)),
        ("f(x.M[x], M[Y])", "f(x.M[Y], M[Y])", Err(RuleNotCovered)),
        ("g : a", "g : T", Err(OtherSignature)),
        ("; n : N", "", Err(OtherSignature)),
        ("n : N", "n : N; m : N", Err(OtherSignature)),
    ] {
        assert_eq!(outcome(&own, &own.replace(old, new)), expected, "{new}");
    }
}

#[test]
fn the_relation_is_part_of_the_problem() {
    let problems = [
        "signature a : O; rules a => a",
        "(format higher-order) (sort O) (fun a O) (rule a a)",
        "(FUN a : O) (RULES a -> a)",
        "(RULES a -> a)",
    ];
    for own in &problems[..3] {
        for other in &problems {
            let expected = if own == other { Ok(true) } else { Err(OtherRelation) };
            assert_eq!(outcome(own, other), expected);
        }
    }
}

#[test]
fn a_symbol_is_not_a_variable_of_its_name() {
    let file = |more| {
        format!(
            "(format higher-order) (sort o) (fun a o) (fun f (-> (-> o o) o)) (rule (f (lambda (({more} o)) a)) (f (lambda (({more} o)) a)))"
        )
    };
    assert_eq!(outcome(&file("x"), &file("y")), Ok(false));
    assert_eq!(outcome(&file("x"), &file("a")), Err(RuleNotCovered));
}

#[test]
fn names_stay_text() {
    let file = |name: &str| {
        format!(
            "(format higher-order) (sort |{name}|) (fun |{name}| (-> |{name}| |{name}|))
             (rule (|{name}| |v{name}|) (|{name}| (|{name}| |v{name}|)))"
        )
    };
    let names =
        ["λ→𝔸", " ", " a", "a ", "a", "a b", "<", "&lt;", "\"'\\", "]]>", "</name>", "<!--"];
    for own in names {
        for other in names {
            let expected = if own == other { Ok(true) } else { Err(OtherSignature) };
            assert_eq!(outcome(&file(own), &file(other)), expected, "{own} and {other}");
        }
    }
}

#[test]
fn the_proof_must_hold_and_show_the_answer() {
    let condition = |rules: &str, [old, new]: [&str; 2]| {
        let [xml, _] = certificates(&read(&format!("{SIGNATURE}{rules}")));
        judge(xml.replace(old, new).as_bytes(), None).unwrap_err().condition().cloned()
    };
    assert_eq!(condition(RULES, ["<no/>", "<yes/>"]), Some(WrongAnswer));
    assert_eq!(
        condition("f(x.M[x], Y) => Y", ["", ""]),
        Some(higher_order::Condition::LoopNotClosed.into())
    );
}
