//! What the commands do with included files and with warnings.

use crate::support::*;

const LIBRARY: &str = "signature nil : L; f : L -> L\nrules f(Nil) => nil\n";

#[test]
fn a_changed_library_makes_a_certificate_stale() {
    let folder = Folder::with(&[("p.rules", "include \"base\""), ("base", LIBRARY)]);
    folder.shell("finis archive p.rules").ok();
    folder.shell("finis audit p.rules").ok();
    let run = folder.shell("echo 'f(f(X)) => X' >> base; finis audit p.rules");
    assert!(run.code == 1 && run.out.contains("stale"), "{run:?}");
}

#[test]
fn an_included_file_is_warned_of_and_never_overwritten() {
    let folder = Folder::with(&[("p.rules", "include \"base\""), ("base", LIBRARY)]);
    let out = folder.shell("finis prove p.rules 2>&1 >answer").ok();
    assert!(out.starts_with("warning: base:2:9: Nil is a metavariable"), "{out}");
    assert!(folder.read("answer").starts_with("YES\n"));
    folder.shell("finis prove - < p.rules").refused("must be read from one");
    folder.shell("finis prove p.rules --cert base").refused("it is the input file");
    folder.shell("finis convert p.rules --to rules -o base").refused("it is the input file");
    assert_eq!(folder.read("base"), LIBRARY);
}

#[test]
fn every_command_that_reads_rules_warns_once_on_standard_error() {
    let client = "include \"base\"";
    let folder = Folder::with(&[("p.rules", client), ("q.rules", client), ("base", LIBRARY)]);
    for command in [
        "archive p.rules q.rules --json",
        "archive p.rules q.rules",
        "audit p.rules q.rules --json",
        "audit p.rules q.rules",
        "explain p.rules.cert.xml --problem p.rules",
        "lift p.rules.cert.xml --problem p.rules",
        "convert p.rules --to rules",
    ] {
        let run = folder.finis(command);
        assert!(run.err.starts_with("warning: base:2:9: Nil is a metavariable"), "{run:?}");
        assert_eq!(run.err.matches("warning").count(), 1, "{run:?}");
        let out = run.ok();
        assert!(!out.contains("warning"), "{out}");
        if command.ends_with("--json") {
            let objects = out.lines().map(serde_json::from_str::<serde_json::Value>);
            assert_eq!(Vec::from_iter(objects.map(|it| it.unwrap()["status"].clone())), ["YES"; 2]);
        }
    }
}
