//! The stored examples and certificates, and the traps.

use crate::support::*;
use finis::{Answer, Problem, Verdict};
use std::path::Path;

const PAPER: &str = "--methods schema,modular,weights";

fn name(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

fn holding(path: &Path) -> Folder {
    Folder::with(&[(name(path), &std::fs::read_to_string(path).unwrap())])
}

fn certified(certificate: &Path, problem: &Path) -> Answer {
    let problem = Problem::read(problem).unwrap();
    match finis::verify(&std::fs::read(certificate).unwrap(), Some(&problem)) {
        Verdict::Certified(certified) => certified.answer,
        other => panic!("{}: {other}", certificate.display()),
    }
}

#[test]
fn each_example_has_its_certificate_beside_it() {
    let examples = files_below(&repository("certs"), ".rules");
    assert!(examples.len() >= 10);
    for example in examples {
        assert_eq!(certified(&example.with_added_extension("cert.xml"), &example), Answer::Yes);
    }
}

#[test]
fn the_methods_of_the_paper_prove_each_of_its_examples() {
    let mut examples = files_below(&repository("certs"), ".rules");
    examples.retain(|path| Problem::read(path).unwrap().included().is_empty());
    for example in examples {
        let (folder, file) = (holding(&example), name(&example));
        for certificate in ["c.xml", "c.json"] {
            assert_eq!(
                folder.finis(&format!("prove {file} {PAPER} --cert {certificate}")).answer(),
                "YES",
                "{file}"
            );
            assert_eq!(folder.verdict(certificate, Some(file)), "CERTIFIED", "{file}");
        }
    }
}

#[test]
fn each_method_of_the_paper_is_needed_where_the_paper_says() {
    for (file, without, method, element) in [
        ("gstate.rules", "schema,modular", "weights", "<weights>"),
        ("map-div-minus.rules", "schema", "modular", "<closedCalls/>"),
        ("open-call.rules", "schema", "modular", "<openCalls/>"),
    ] {
        let folder = holding(&repository("certs").join(file));
        assert_eq!(
            folder.finis(&format!("prove {file} --methods {without} --timeout 3")).answer(),
            "MAYBE"
        );
        folder.finis(&format!("prove {file} --methods schema,{method} --cert c.xml")).ok();
        assert!(folder.read("c.xml").contains(element), "{file}");
    }
}

#[test]
fn frozen_certificates_stay_certified() {
    let files = files_below(&repository("tests/frozen"), "");
    let is_about_a_file =
        |path: &&std::path::PathBuf| files.contains(&path.with_extension("").with_extension(""));
    let certificates: Vec<_> = files.iter().filter(is_about_a_file).collect();
    assert!(certificates.len() >= 15);
    for certificate in certificates {
        certified(certificate, &certificate.with_extension("").with_extension(""));
    }
}

#[test]
fn no_step_of_version_2_is_read_at_version_1() {
    let mut certificates = files_below(&repository("tests/frozen/2"), ".xml");
    certificates.retain(|path| path.with_extension("").extension().is_some());
    assert!(certificates.len() >= 8);
    for path in certificates {
        let text = std::fs::read_to_string(&path).unwrap();
        let older = text.replace("<extensionVersion>2", "<extensionVersion>1");
        let verdict = finis::verify(older.as_bytes(), None).to_string();
        assert!(verdict.contains("needs extensionVersion 2"), "{}: {verdict}", path.display());
    }
}

/// The frozen files also serve as small problems for each method on its own.
#[test]
fn each_method_finds_its_proof() {
    for (file, methods, element) in [
        ("unfolding.ari", "schema", "<unfolding>"),
        ("beta-eta.rules", "schema", "<eliminator>"),
        ("sieve.ari", "pairs,polynomial", "<firstOrder>"),
        ("map-div-minus.rules", "pairs", "<subtermCriterion>"),
        ("hidden-function.rules", "pairs", "<dynamicDependencyPairs>"),
        ("twice.trs", "removal,rpo", "<pathOrder>"),
        ("split.xml", "removal,polynomial", "<transparentSymbols/>"),
    ] {
        let folder = holding(&repository("tests/frozen/1").join(file));
        assert_eq!(
            folder.finis(&format!("prove {file} --methods {methods} --cert c.xml")).answer(),
            "YES",
            "{file}"
        );
        assert!(folder.read("c.xml").contains(element), "{file} lacks {element}");
    }
}

#[test]
fn no_trap_gets_a_wrong_answer() {
    let traps = repository("verifier/tests/higher_order/traps");
    let known = std::fs::read_to_string(traps.join("known.tsv")).unwrap();
    for (file, answer) in known.lines().skip(1).map(|line| line.split_once('\t').unwrap()) {
        let stays_open = [
            "counter-growing-bound.rules",
            "counter-infinite-bound.rules",
            "false-contravariance.rules",
            "shrinking-type.rules",
        ]
        .contains(&file);
        let timeout = if stays_open { 1 } else { 60 };
        let found =
            holding(&traps.join(file)).finis(&format!("prove {file} --timeout {timeout}")).answer();
        assert!(found == answer || (stays_open && found == "MAYBE"), "{file}: {found}");
    }
}

/// A loop would answer first, and hide a search that finds a false proof.
#[test]
fn no_looping_trap_is_proved_without_the_loop_search() {
    let traps = repository("verifier/tests/higher_order/traps");
    let known = std::fs::read_to_string(traps.join("known.tsv")).unwrap();
    for file in known.lines().filter_map(|line| line.strip_suffix("\tNO")) {
        let command = format!("prove {file} --methods staged,postpone,translate --timeout 2");
        assert_eq!(holding(&traps.join(file)).finis(&command).answer(), "MAYBE", "{file}");
    }
}

#[test]
fn weights_may_need_a_symbol_that_only_a_left_side_holds() {
    let rules = "signature\n get : (N -> T) -> T ; put : N, T -> T\nrules\n\
        get(v.put(v, X)) => X ; put(V, get(w.X[w])) => put(V, X[V])";
    let folder = Folder::with(&[("state.rules", rules)]);
    assert_eq!(folder.finis("prove state.rules --methods weights").answer(), "YES");
}
