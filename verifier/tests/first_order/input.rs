//! A first-order certificate has the rules of its problem, no fewer and no more.

use finis_verify::Problem;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::check;
use finis_verify::internal::failure::Condition;

#[test]
fn the_input_has_exactly_the_rules_of_the_problem() {
    let read = |rules: &str| {
        Problem::parse("p.trs", format!("(VAR x y) (RULES {rules})").as_bytes()).unwrap()
    };
    let proof = crate::notation::proof("trsNonterminationProof", "variableConditionViolated");
    let own = read("a -> x  a -> b");
    let certificate = Certificate::new(own.system(), None, Proof::Loops(proof.unwrap()));
    let cases = [
        ("a -> b  a -> y", None),
        ("a -> x  a -> b  b -> c", Some(Condition::RuleNotCovered)),
        ("a -> x", Some(Condition::RuleNotInProblem)),
    ];
    for (rules, expected) in cases {
        let outcome = check::certificate(&certificate, Some(read(rules).system()));
        assert_eq!(outcome.err().map(|failure| failure.condition().unwrap().clone()), expected);
    }
}
