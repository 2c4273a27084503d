//! The search for postponements and translations, and their place in the format.

use crate::support::{Folder, files_below, repository};

/// Proves `rules` with these `methods`, and returns the words and the certificate.
fn proved(rules: &str, methods: &str) -> (String, String) {
    let folder = Folder::with(&[("a.rules", rules)]);
    let words = folder.finis(&format!("prove a.rules --methods {methods} --cert a.xml")).ok();
    assert!(words.starts_with("YES\n"), "{words}");
    assert!(folder.verdict("a.xml", Some("a.rules")).starts_with("CERTIFIED"));
    (words, folder.read("a.xml"))
}

fn calculus(name: &str) -> String {
    std::fs::read_to_string(repository("tests/calculi").join(name)).unwrap()
}

#[test]
fn several_eta_rules_are_postponed_at_once() {
    let (words, _) = proved(&calculus("stlc-all-eta.rules"), "postpone,schema");
    assert!(words.contains("(8), (9), (10) and (11) are postponed."), "{words}");
}

#[test]
fn a_beta_rule_of_the_same_form_stays() {
    let rules = "signature; thunk : b -> U(b); force : U(b) -> b
        lam : (a -> b) -> Fun(a,b); app : Fun(a,b), a -> b
        rules; thunk(force(V)) => V; force(thunk(M)) => M; lam(x.M[x]) @ N => M[N]";
    let (words, _) = proved(rules, "postpone");
    assert!(words.contains("(1) is postponed."), "{words}");
}

#[test]
fn left_sides_are_made_linear_for_a_postponement() {
    let rules = calculus("system-t-surjective.rules")
        + "signature; eq : Tm(a), Tm(a) -> Tm(Nat)\nrules; eq(M, M) => zero";
    let (words, certificate) = proved(&rules, "postpone,translate,schema");
    assert!(words.contains("eq(M, M') => zero"), "{words}");
    assert!(
        certificate.find("<translation>").unwrap() < certificate.find("<postponement>").unwrap()
    );
}

#[test]
fn a_wrapper_is_erased_with_the_symbols_that_only_change_it() {
    let rules = "signature; lam : (a -> b) -> Fun(a,b); app : Fun(a,b), a -> b
        Var : a -> Exp(a); Lam : (a -> Exp(b)) -> Exp(Fun(a,b)); eval : Exp(a) -> a
        rules; lam(x.M[x]) @ N => M[N]; eval(Var(V)) => V; eval(Lam(x.B[x])) => lam(x.eval(B[x]))";
    let (words, _) = proved(rules, "translate");
    for phrase in ["Exp(a) ↦ a", "eval(X1) ↦ X1", "Both sides of (2) have the same image"] {
        assert!(words.contains(phrase), "{words}");
    }
}

#[test]
fn new_symbols_avoid_the_names_that_are_taken() {
    let rules = "signature; at : Fun(a,b), a -> b; K : Fun(a, Fun(b,a)); K' : N; lam : N; X1 : N
        rules; at(at(K, X), Y) => X";
    let (words, _) = proved(rules, "translate");
    assert!(words.contains("K ↦ lam'(y1.lam'(y2.K''(y1, y2)))"), "{words}");
}

#[test]
fn version_1_holds_neither_step() {
    for (file, method) in
        [("stlc-all-eta.rules", "postpone"), ("categorical-combinators.rules", "translate")]
    {
        let (_, certificate) = proved(&calculus(file), method);
        let older = certificate.replace("<extensionVersion>2", "<extensionVersion>1");
        let verdict = finis::verify(older.as_bytes(), None).to_string();
        assert!(verdict.contains("the proof needs extensionVersion 2"), "{verdict}");
    }
}

#[test]
fn the_search_avoids_each_trap() {
    let mut count = 0;
    for path in files_below(&repository("verifier/tests/higher_order/traps"), ".rules") {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.starts_with("postpone-") || name.starts_with("translate-") {
            let folder = Folder::with(&[(name, &std::fs::read_to_string(&path).unwrap())]);
            let run = folder.finis(&format!("prove {name} --methods postpone,translate,schema"));
            assert_eq!(run.answer(), "MAYBE", "{name}");
            count += 1;
        }
    }
    assert_eq!(count, 9);
}
