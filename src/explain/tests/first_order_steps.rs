//! The words for bounded increase, patterns, labelling, splits and match bounds.

#[allow(dead_code)]
#[path = "../../../verifier/tests/first_order/notation.rs"]
mod notation;

use super::Explained;
use crate::explain::narration;
use finis_verify::internal::base::limits;
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::terms::System;
use finis_verify::internal::verdict;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/verifier/tests/first_order/cases");

fn explained(rules: &str, proof: Proof) -> Explained {
    let system = System::FirstOrder(notation::rules(rules));
    let explain = || {
        let certificate = Certificate::new(&system, None, proof);
        let verdict = verdict::judge(xml::write(&certificate.to_tree()).as_bytes(), None).unwrap();
        let html = narration::html(&certificate, &system, &verdict, "test");
        Explained { words: narration::words(&certificate, &system), html }
    };
    limits::on_deep_stack(explain).unwrap()
}

/// Explains the first case of one of the verifier's tables that has `text` in it. A proof about
/// pairs follows a `dpTrans`, whose other pairs are the `calls`, which lose an argument's root.
fn case(table: &str, text: &str, calls: &str) -> Explained {
    let cases = std::fs::read_to_string(format!("{CASES}/{table}.txt")).unwrap();
    let case = cases.split("\n\n").find(|case| case.contains(text)).expect(text);
    let field = |key| notation::field(case, key);
    let rules = field("rules:").unwrap();
    let Some(mut proof) = field("proof:") else {
        let proof = notation::proof("trsNonterminationProof", &field("disproof:").unwrap());
        return explained(&rules, Proof::Loops(proof.unwrap()));
    };
    if let Some(pairs) = field("pairs:") {
        let start = match calls {
            "" => format!("dpTrans(dps[{pairs}])"),
            _ => format!("dpTrans(dps[{pairs}; {calls}]) >> {}", removing(calls)),
        };
        proof = format!("{start} >> {proof}");
    }
    if field("q:").is_some_and(|strategy| strategy == "innermost") {
        proof = format!("switchInnermost(wcrProof(joinAutoNF)) >> {proof}");
    }
    explained(&rules, Proof::Terminates(notation::proof("trsTerminationProof", &proof).unwrap()))
}

fn removing(calls: &str) -> String {
    format!("redPairUrProc(interpretation(NAT interpret(F/3 0)) dps[{calls}] usableRules[])")
}

#[test]
fn bounded_increase_shows_the_inequalities_that_are_left() {
    case("increase", "A counter", "G(s(x), s(y)) -> G(x, y)").says(&[
        "Use bounded increase",
        "[f♯](x1, x2, x3) = x2 - x3",
        "These decrease it: (P1). These apply only at a value of at least [c]: (P1).",
        "n1 - n2 > n1 - n2 - 1",
        "n1 - n2 - 1 ≥ 0 implies n1 - n2 - 1 ≥ 0",
        "Now take the chains without (P1).",
    ]);
}

#[test]
fn patterns_are_derived_line_by_line() {
    case("patterns", "ever longer", "").says(&[
        "1. f(t, s(x)) [x := s(x)]ⁿ [x := o] →⁺ f(n(s(x)), s(s(x)))",
        "by (1), instantiated",
        "by line 3, then steps by (3)",
        "by line 1, then line 4 at position 1",
        "an instance of its left side for n + 1.",
    ]);
    case("words", "over a tape", "").says(&[
        "6. r (a)ⁿ →⁺ (a)ⁿ r",
        "In b r (a)ⁿ e →⁺ b r a (a)ⁿ e, the right side holds the left side",
    ]);
}

#[test]
fn labelled_rules_are_listed_with_their_model() {
    let told = case("labelling", "Toyama", "");
    told.says(&["modulo 2", "[b] = 1 [g](x1) = x1", "(P2) f♯[0,1,0](a[], b[], x)", "(R2) g[1](x)"]);
    assert!(told.html.contains("f♯[0,1,1](a[], b[], x)"));
    case("labelling", "Root labelling", "").says(&["below each symbol", "root labelling", "f[g]("]);
}

#[test]
fn a_split_says_what_may_be_left_over() {
    case("relative", "first part", "").says(&[
        "finitely many steps by (1).",
        "All that is left may apply infinitely often: (2).",
        "Now go on with the others: (2).",
    ]);
    case("relative", "# Pairs.", "").says(&[
        "finitely many steps by (P1).",
        "infinitely often: (P2).",
        "Now take the chains without (P1).",
    ]);
    case("relative", "Pairs as rules", "").says(&["no sequence of (1) and (P1)", "often: (1)."]);
}

#[test]
fn transformed_pairs_are_listed() {
    case("transformations", "ground term", "").says(&["The term c", "(P3) h♯(s(x), z) =>"]);
    case("transformations", "of pairs and rules", "").says(&["Uncurry", "(P2) g♯(t(x)) => g♯(x)"]);
    case("transformations", "root only", "").says(&["only at the roots", "(P2) g♯(t(x)) => f♯(x)"]);
}

#[test]
fn the_automaton_of_a_match_bound_is_listed() {
    case("bounds", "No height", "").says(&["6 transitions", "g:1(2) → 3 3 → 0", "above 1"]);
}
