//! `finis explain` and `finis lift`

use crate::support::*;

fn proved(problem: &str) -> (Folder, String) {
    let folder = Folder::with(&[("p.rules", problem), ("other.trs", GROWING)]);
    let out = folder.finis("prove p.rules --methods schema,modular --cert p.rules.cert.xml").ok();
    (folder, out)
}

#[test]
fn explain_says_what_prove_said() {
    let (folder, out) = proved(MODULAR);
    assert_eq!(folder.finis("explain p.rules.cert.xml").ok(), out);
    assert_eq!(folder.finis("explain p.rules.cert.xml --problem p.rules --html p.html").ok(), "");
    let sha256 = finis::Problem::read(folder.path("p.rules")).unwrap().sha256().to_owned();
    assert!(folder.read("p.html").contains(&sha256));
    folder.finis("explain p.rules.cert.xml --html p.rules.cert.xml").refused("input file");
}

#[test]
fn nothing_is_made_of_a_certificate_that_is_not_certified() {
    let (folder, _) = proved(MODULAR);
    folder.write("wrong.xml", &folder.read("p.rules.cert.xml").replace("<yes/>", "<no/>"));
    let before = folder.names();
    for command in ["explain", "explain --html p.html", "lift"] {
        for subject in ["wrong.xml", "p.rules.cert.xml --problem other.trs"] {
            let run = folder.finis(&format!("{command} {subject}"));
            assert!(run.code == 1 && run.out.is_empty() && run.err.contains("REJECTED"), "{run:?}");
        }
        folder.finis(&format!("{command} p.rules")).refused("UNSUPPORTED");
        folder.finis(&format!("{command} absent.xml")).refused("absent.xml");
    }
    assert_eq!(folder.names(), before);
}

#[test]
fn lift_writes_each_first_order_proof_as_plain_cpf() {
    let (folder, _) = proved(MODULAR);
    let out = folder.finis("lift p.rules.cert.xml --into parts").ok();
    assert!(out.starts_with("parts/p.rules.cert.1.cpf.xml\n"));
    assert_eq!(
        out.lines().count(),
        folder.read("p.rules.cert.xml").matches("<firstOrderProof>").count()
    );
    for part in out.lines() {
        assert_eq!(folder.verdict(part, None), "CERTIFIED");
        assert!(
            folder.read(part).contains("<trsInput>") && !folder.read(part).contains("higherOrder")
        );
    }
    let run = proved(MAP).0.finis("lift p.rules.cert.xml");
    assert!(run.code == 0 && run.out.is_empty() && run.err.contains("no first-order proof"));
}
