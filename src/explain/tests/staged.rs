//! The proofs here are written in the notation of the verifier's tables.

#[path = "../../../verifier/tests/higher_order/notation.rs"]
mod notation;

use super::{Explained, explained_with};
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::Certificate;

pub fn explained(rules: &str, proof: &str) -> Explained {
    explained_with(rules, |problem| {
        xml::write(&Certificate::new(problem.system(), None, notation::proof(proof)).to_tree())
    })
}

#[test]
fn the_model_the_typings_and_two_criteria_are_told() {
    let rules = "signature
          lam : (a -> b) -> Fun(a,b) ; return : a -> F(a) ; to : F(a), (a -> c) -> c
        rules
          to(return(V), x.M[x]) => M[V]
          to(to(M, x.N[x]), y.P[y]) => to(M, x.to(N[x], y.P[y]))
          to(M, x.lam(y.N[x,y])) => lam(y.to(M, x.N[x,y]))";
    let proof = "(staged (ranked name=Fun rank=0 (variances inv inv) (strongParameters at=2))
        (formers name=lam,return,to) `to : F^i(a), (a -> b) -> b ! b`
        `lam : (a -> b) -> Fun^i(a,b)` `1 => M[V]` `2 => to{c,b|j}(M, to{a,b|j}(N[x], P[y]))`
        `3 => lam{c,d|∞}(to{a,d|i}(M, N[x,y]))`
        (static (symbols name=to) (pairProof (stageCriterion (of name=to number=1) %2.1,2.2
          (pairProof (typeCriterion (on name=to at=3) %3.1 done))))))";
    let explained = explained(rules, proof);
    explained.says(&[
        "Fun(a, b) rank 0, strong only if b is",
        "The formers are lam, return and to.",
        "lam : (a -> b) -> Fun^i(a, b), a flat former",
        "to : F^i(a), (a -> b) -> b, with b strong",
        "(2) j < i; M : F^j(c); N : c -> F^j(a); P : a -> b. The right side is in b.",
        "to(N[x], y.P[y]) takes its scheme at the stage j.",
        "(3) M : F^i(a); N : a, c -> d. The right side is in Fun(c, d).",
        "Use the stage criterion, projecting to♯ to i.",
        "(P1) i > j (P2) i > j The other pair decreases weakly: (P3) i ≥ i",
        "Use the type criterion, projecting to♯ to the type of argument 3.",
        "(P3) Fun(",
    ]);
    assert!(!explained.words.contains("accessible"));
    assert!(explained.html.contains("F^j(c)") && !explained.html.contains("j < i"));
}

#[test]
fn variances_successors_multisets_and_reused_terms_are_told() {
    let rules = "signature
          s : N -> N ; g : N -> N ; f : N, N -> N ; k : Two(a,b) -> N
        rules
          g(s(X)) => X
          f(s(X), g(s(Y))) => f(X, g(s(Y)))";
    let proof = "(staged (ranked name=Two rank=2 (variances contra co)) (formers name=s)
        `s : N^i -> N^i+1` `f : N^i, N^j -> N` `1 => X` `2 => f{|k,j}(X, &)`
        (static (symbols name=f,g)
          (pairProof (stageCriterion (of name=f number=1,2) (of name=g) %2.1,2.2 done))))";
    let explained = explained(rules, proof);
    explained.says(&[
        "Two(a, b) rank 2, contravariant in a, covariant in b",
        "The only former is s.",
        "s : N^i -> N^(i+1)",
        "takes its scheme at the stages k, j. g(s(Y)) is reused from the left side.",
        "projecting f♯ to {i, j} and g♯ to {}.",
        "(P1) {i, j} > {k, j} (P2) The call is reused",
    ]);
    assert_eq!(explained.words.matches("is reused from the left side.").count(), 1);
}

#[test]
fn points_and_weights_speak_of_no_accessibility() {
    let rules = "signature
          get : (N -> T) -> T ; put : N, T -> T
        rules
          get(x.get(y.M[x,y])) => get(x.M[x,x])
          put(V, put(W, M)) => put(W, M)";
    let proof = "(staged (ranked name=T rank=1 variances) (formers name=get,put)
        `1 => get(M[x,x])` `2 => put(W, M)`
        (static (symbols name=get) (pairProof (pointCriterion (on name=get at=1) %1.1 done)))
        (weights (symbols name=put) (weight name=put c=1 (arg k=0) (arg k=1))))";
    let explained = explained(rules, proof);
    explained.says(&[
        "Each symbol has its declared type as its scheme.",
        "Use the point criterion, projecting get♯ to its argument 1.",
        "(P1) x.get(y.M[x, y]) > x.M[x, x]",
        "B, by weights",
        "[put](x1, x2) = x2 + 1",
    ]);
    assert!(!explained.words.contains("accessible"));
}
