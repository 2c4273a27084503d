//! The explanation grows no faster than the certificate.

use super::{Explained, explained};

fn assert_linear(explain: impl Fn(usize) -> Explained, size: usize) {
    let [small, large] = [size, 4 * size].map(explain);
    assert!(!large.words.contains("stops here"));
    assert!(large.words.len() < 5 * small.words.len(), "{} bytes", large.words.len());
    assert!(large.html.len() < 5 * small.html.len(), "{} bytes", large.html.len());
    let indent = |line: &str| line.len() - line.trim_start().len();
    assert!(large.words.lines().all(|line| indent(line) < 24));
}

#[test]
fn a_chain_of_steps_repeats_neither_rules_nor_indentation() {
    let chain = |count: usize| {
        let rules = String::from_iter((0..count).map(|n| format!(" a{n} -> b")));
        let step = |n| {
            format!(
                "(trsTerminationProof (ruleRemoval (interpretation
                 (type (polynomial (domain (naturals)) (degree 1)))
                 (interpret (name a{n}) (arity 0) (integer 2))) {}",
                super::rules("trs", &[&format!("a{n}/0 -> b/0")])
            )
        };
        let (steps, ends) = (String::from_iter((0..count).map(step)), "))".repeat(count));
        let proof = format!("{steps} (trsTerminationProof (rIsEmpty)) {ends}");
        explained(&format!("(RULES {rules})"), &proof)
    };
    assert_linear(chain, 40);
}

#[test]
fn the_calls_of_a_deep_term_are_not_each_written_in_full() {
    let nested = |depth: usize| {
        let rhs = format!("{}X{}", "g(".repeat(depth), ")".repeat(depth));
        let rules =
            format!("signature\n f : N -> N ; g : N -> N\nrules\n g(X) => X ; f(X) => {rhs}");
        let pairs = (1..=depth).map(|call| format!("(pair (ruleNumber 2) (call {call}))"));
        let proof = format!(
            "(higherOrderTerminationProof (computability (typeOrder)
             (staticDependencyPairs (symbols (name f) (name g))
             (pairProof (dependencyGraph (component (pairs {})))))))",
            String::from_iter(pairs)
        );
        explained(&rules, &proof)
    };
    assert_linear(nested, 250);
}

#[test]
fn a_large_precedence_is_drawn_in_part() {
    let symbols = String::from_iter((0..100).map(|n| format!("f{n} : N ;")));
    let rules = String::from_iter((1..100).map(|n| format!("f{n} => f{} ;", n / 2)));
    let classes = (1..100).map(|n| format!("(class (lex) (projection (name f{n})))"));
    let proof = format!(
        "(higherOrderTerminationProof (computability (typeOrder) (generalSchema {})))",
        String::from_iter(classes)
    );
    let told = explained(&format!("signature\n{symbols}\nrules\n{rules}"), &proof);
    assert_eq!(told.html.matches("<rect").count(), 12);
    assert!(told.html.contains("Of 99 classes, the 12 largest are drawn."));
    assert!(told.html.contains("<details><summary>99 rules</summary>"));
}
