//! A certificate is certified for its own problem only.

use crate::{assert_each_seen, certificates, read};
use finis_verify::internal::failure::Condition::{self, *};
use finis_verify::internal::failure::{first_order, higher_order, loops};
use finis_verify::internal::verdict::judge;

const SIGNATURE: &str = "signature f : (T -> T), T -> T; g : a, T -> T; c : T; n : N\nrules\n";
const RULES: &str = "f(x.M[x], Y) => f(x.M[x], M[Y]); g(X, Y) => Y";

/// Whether the SHA-256 is the same, or the condition that fails.
fn outcome(certified: &str, shown: &str) -> Result<bool, Condition> {
    let [xml, json] = certificates(&read(certified)).map(|certificate| {
        let judged = judge(certificate.as_bytes(), Some(&read(shown)));
        judged
            .map(|certified| certified.same_sha256.unwrap())
            .map_err(|failure| failure.condition().unwrap().clone())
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

/// A certificate that has no input of its own, and this `proof`.
fn with_proof(proof: &str) -> String {
    format!(
        "<certificationProblem><cpfVersion>3.0</cpfVersion><lookupTables/>
         <proof>{proof}</proof></certificationProblem>"
    )
}

#[test]
fn each_general_condition_is_seen_to_fail() {
    let own = format!("{SIGNATURE}{RULES}");
    let [looping, _] = certificates(&read(&own));
    let open = format!("{SIGNATURE}f(x.M[x], Y) => Y");
    let [not_looping, _] = certificates(&read(&open));

    let no_rules = "<higherOrderTerminationProof><noRules/></higherOrderTerminationProof>";
    let (input, _) = looping.split_once("<property>").unwrap();
    let empty_higher_order = format!("{input}<proof>{no_rules}</proof></certificationProblem>");

    let empty = "<trsTerminationProof><rIsEmpty/></trsTerminationProof>";
    let first_order = "(RULES a -> b)".to_owned();

    let cases = [
        (looping.replace("<no/>", "<yes/>"), own.clone(), WrongAnswer),
        (with_proof(no_rules), first_order.clone(), WrongKindOfProof),
        (looping.clone(), first_order.clone(), OtherRelation),
        (looping.clone(), own.replace("; n : N", ""), OtherSignature),
        (looping.clone(), format!("{own}; c => c"), RuleNotCovered),
        (looping.clone(), own.replace("; g(X, Y) => Y", ""), RuleNotInProblem),
        (with_proof(empty), first_order, first_order::Condition::RuleRemains.into()),
        (empty_higher_order, own, higher_order::Condition::RuleRemains.into()),
        (not_looping, open, loops::Condition::LoopNotClosed.into()),
    ];
    for (certificate, problem, expected) in &cases {
        let failure = judge(certificate.as_bytes(), Some(&read(problem))).unwrap_err();
        assert_eq!(failure.condition(), Some(expected), "{failure}");
    }
    assert_each_seen(Condition::NAMES, cases.map(|(_, _, condition)| condition));
}
