//! `--proved-only`, and the preference for steps that are proved in Lean

use crate::formal::{formal, is_built};
use crate::support::*;

/// No type order makes `M` accessible, and no order is monotone in `N`.
/// One of its pairs frees a variable.
const FREEING: &str = "(format higher-order) (sort T)
(fun lam (-> (-> T T) T)) (fun app (-> T T T)) (fun seal (-> T T)) (fun id T) (fun k (-> T T))
(rule (app (lam M) N) (M (seal N)))
(rule id (lam (lambda ((x T)) (k x))))
(rule (k X) (seal X))";

/// It has no dynamic pair at all, and a polynomial removes its rule a round later.
const UNWRAPPING: &str = "(format higher-order) (sort T)
(fun lam (-> (-> T T) T)) (fun f (-> T T)) (fun g (-> (-> T T) T))
(rule (f (lam M)) (g M))";

/// The path order fits it.
const RECURSOR: &str = "(format higher-order) (sort N)
(fun z N) (fun s (-> N N)) (fun rec (-> N (-> N N N) N N))
(rule (rec U F z) U)
(rule (rec U F (s X)) (F X (rec U F X)))";

/// Only an application symbol makes a pattern of its left side.
const APPLIED: &str = "(format higher-order) (sort o)
(fun a o) (fun f (-> o o))
(rule (f ((lambda ((x o)) X) a)) X)";

/// For each unproved step: its element, and a problem and methods whose proof has it.
const UNPROVED: [(&str, &str, &str); 1] = [("dynamicDependencyPairs", FREEING, "pairs,polynomial")];

#[test]
fn each_step_that_lean_lacks_is_left_out() {
    for (element, problem, methods) in UNPROVED {
        let folder = Folder::with(&[("p", problem)]);
        let prove = format!("prove p --jobs 1 --methods {methods} --cert c.json");
        assert_eq!(folder.finis(&prove).answer(), "YES", "{element}");
        assert!(folder.read("c.json").contains(element), "{element}");
        if is_built() {
            let run = formal(&folder, "c.json");
            let reason = format!("<{element}> is not proved");
            assert!(run.code == 2 && run.out.contains(&reason), "{element}: {run:?}");
        }
        let out = folder.finis(&format!("{prove} --proved-only")).ok();
        assert!(out.starts_with("MAYBE\n") && out.contains("it leaves out"), "{element}: {out}");
    }
}

#[test]
fn lean_accepts_what_is_found() {
    let plain = std::fs::read_to_string(repository("tests/frozen/1/split.xml")).unwrap();
    let cases = [
        (RECURSOR, "removal,rpo", "pathOrder", "CERTIFIED"),
        (&plain, "removal", "transparentSymbols", "CERTIFIED"),
        (APPLIED, "removal,polynomial", "transparentSymbols", "CERTIFIED"),
        (SELF_APPLYING, "loop", "loop", "CERTIFIED"),
        (MODULAR, "schema,modular", "firstOrderProof", "REDUCED"),
    ];
    for (problem, methods, element, verdict) in cases {
        let folder = Folder::with(&[("p", problem)]);
        let prove = format!("prove p --jobs 1 --proved-only --methods {methods} --cert c.json");
        assert_ne!(folder.finis(&prove).answer(), "MAYBE", "{element}");
        assert!(folder.read("c.json").contains(element), "{element}");
        if is_built() {
            assert_eq!(formal(&folder, "c.json").out.lines().next(), Some(verdict), "{element}");
        }
    }
}

#[test]
fn a_first_order_problem_keeps_its_proof() {
    let folder = Folder::with(&[("p", DIVISION)]);
    let out = folder.finis("prove p --jobs 1 --cert -").ok();
    assert!(out.starts_with("YES\n"), "{out}");
    assert_eq!(folder.finis("prove p --jobs 1 --cert - --proved-only").ok(), out);
}

#[test]
fn a_cheap_proof_that_lean_can_check_is_preferred() {
    let certificate = Folder::new().certificate_of(UNWRAPPING);
    assert!(certificate.contains("<ruleRemoval") && !certificate.contains("<dynamic"));
}

#[test]
fn archive_replaces_a_certificate_with_an_unproved_step() {
    let folder = Folder::with(&[("r.ari", UNWRAPPING)]);
    folder.finis("archive r.ari --methods pairs").ok();
    let old = folder.read("r.ari.cert.xml");
    assert!(old.contains("<dynamicDependencyPairs"));
    assert_eq!(folder.finis("archive r.ari").ok(), "YES\tr.ari\n");

    let run = folder.finis("archive r.ari --proved-only --methods pairs");
    assert!(run.code == 1 && run.out.starts_with("MAYBE\tr.ari\t"), "{run:?}");
    assert!(run.err.contains("has a step that is not proved in Lean"), "{run:?}");
    assert_eq!(folder.read("r.ari.cert.xml"), old);

    assert_eq!(folder.finis("archive r.ari --proved-only").ok(), "YES\tr.ari\twritten\n");
    assert!(!folder.read("r.ari.cert.xml").contains("<dynamicDependencyPairs"));
    assert_eq!(folder.finis("archive r.ari --proved-only").ok(), "YES\tr.ari\n");
}

#[test]
fn the_library_has_the_option() {
    let problem = finis::Problem::parse("p.ari", UNWRAPPING.as_bytes()).unwrap();
    let mut options = finis::Options::default();
    options.methods = "pairs".parse().unwrap();
    assert!(matches!(finis::prove(&problem, &options), Ok(finis::Outcome::Proved(_))));
    options.proved_only = true;
    assert!(matches!(finis::prove(&problem, &options), Ok(finis::Outcome::Maybe(_))));
}
