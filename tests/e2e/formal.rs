//! `finis-formal`, and `finis audit --formal`

use crate::support::*;
use finis_verify::internal::base::tree::json;
use finis_verify::internal::certificate::codec::{Reader, Tree};
use finis_verify::internal::certificate::first_order::model::TrsInput;
use finis_verify::internal::certificate::tables::Tables;
use finis_verify::internal::certificate::{Certificate, Input};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

const PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/formal/.lake/build/bin/finis-formal");

pub fn is_built() -> bool {
    tool(&[PROGRAM], &["--help"]).is_some()
}

pub fn formal(folder: &Folder, arguments: &str) -> Run {
    Run::of(Command::new(PROGRAM).args(arguments.split(' ')).current_dir(folder.path("")))
}

/// A folder in which `c.json` is the certificate of `problem`.
fn proved(problem: &str) -> Folder {
    let folder = Folder::with(&[("p", problem)]);
    folder.finis("prove p --jobs 1 --cert c.json").ok();
    folder
}

#[test]
fn the_checker_prints_its_verdict_and_the_system() {
    if !is_built() {
        return;
    }
    let folder = proved(SELF_APPLYING);
    let verdict = "CERTIFIED\nNO second-order, 1 rule\n";
    assert_eq!(formal(&folder, "c.json").ok(), verdict);
    assert_eq!(folder.shell(&format!("'{PROGRAM}' - < c.json")).ok(), verdict);
    let system = "relation second-order
signature
  lam/1 : (T -> T) -> T
  app/2 : T -> T -> T
rules
  (1) app(lam((?x0 : ?t0. ?M0[?x0])), ?M1) => ?M0[?M1]  where ?M0 : [?t2] ?t1, ?M1 : ?t3
";
    assert_eq!(formal(&folder, "c.json --system").ok(), format!("{verdict}{system}"));
    for (arguments, reason) in
        [("absent.json", "absent.json"), ("p", "JSON"), ("c.json p", "usage"), ("-x", "-x")]
    {
        let Run { code, out, .. } = formal(&folder, arguments);
        assert!(code == 2 && out.starts_with("UNSUPPORTED\n") && out.contains(reason), "{out}");
    }
}

#[test]
fn the_checker_reads_as_strictly_as_the_verifier() {
    if !is_built() {
        return;
    }
    let folder = proved(SELF_APPLYING);
    let sound: String = folder.read("c.json").lines().map(str::trim).collect();
    let version = r#"{"extensionVersion":"1"},"#;
    let lam = r#"{"name":"lam"},{"arity":"1"}"#;
    let rhs = r#"{"application":[{"var":"M"},{"var":"N"}]}"#;
    let cases = [
        (r#""lam""#, r#""l\u0061m""#, 0),
        (r#""lam""#, r#""\ud83d\ude00\n\"é""#, 0),
        (r#"{"certificationProblem""#, "\u{feff}\r\n{ \"certificationProblem\"", 0),
        (version, r#"{"extensionVersion":" +01 "},"#, 0),
        (r#"{"no":[]}"#, r#"{"yes":[]}"#, 1),
        (r#"{"ruleNumber":"1"}"#, r#"{"ruleNumber":"2"}"#, 1),
        (r#"{"ruleNumber":"1"}"#, r#"{"ruleNumber":"4294967296"}"#, 2),
        (r#"{"ruleNumber":"1"}"#, r#"{"ruleNumber":"0_1"}"#, 2),
        (r#"{"ruleNumber":"1"}"#, r#"{"ruleNumber":1}"#, 2),
        (r#""lam""#, r#""\ud83d""#, 2),
        (r#""lam""#, r#""\u0000""#, 2),
        (r#""3.0""#, r#""4.0""#, 2),
        (version, r#"{"extensionVersion":"4000"},"#, 2),
        (version, "", 2),
        (version, &version.repeat(2), 2),
        (version, r#"{"extensionVersion":"1","strategy":[]},"#, 2),
        (version, r#"{"extensionVersion":"1"},{"strategy":[]},"#, 2),
        (r#"{"no":[]}"#, r#"{"no":"text"}"#, 2),
        (r#"{"no":[]}"#, r#"{"no":[]},"#, 2),
        (r#"{"secondOrder":[]}"#, r#"{"unionBeta":[]}"#, 2),
        (lam, r#"{"name":"other"},{"arity":"1"}"#, 2),
        (lam, r#"{"name":"app"},{"arity":"1"}"#, 2),
        (lam, r#"{"name":"lam"},{"arity":"0"}"#, 2),
        (rhs, r#"{"var":"M"}"#, 2),
        (rhs, r#"{"var":"New"}"#, 2),
        (rhs, r#"{"abstraction":[{"var":"x"},{"var":"N"}]}"#, 2),
        (r#"{"var":"M"},{"var":"x"}"#, r#"{"var":"M"},{"var":"N"}"#, 2),
    ];
    for (old, new, code) in cases {
        assert!(sound.contains(old), "{old} is not in {sound}");
        let changed = sound.replace(old, new);
        assert_eq!(i32::from(finis::verify(changed.as_bytes(), None).exit_code()), code, "{new}");
        folder.write("changed.json", &changed);
        let run = formal(&folder, "changed.json");
        assert_eq!(run.code, code, "{new}: {run:?}");
    }
    for broken in
        [&sound[..sound.len() - 1], &format!("{sound}{{}}"), "", &r#"{"a":["#.repeat(1 << 20)]
    {
        folder.write("changed.json", broken);
        assert_eq!(formal(&folder, "changed.json").code, 2);
    }
    let run = formal(&proved(GROWING), "c.json");
    assert!(run.code == 2 && run.out.contains("<trsInput>"), "{run:?}");
}

#[test]
fn the_checker_takes_the_deepest_terms() {
    if !is_built() {
        return;
    }
    let folder = proved("signature f : a -> T ; s : a -> a\nrules f(X) => f(s(X))");
    let shallow: String = folder.read("c.json").lines().map(str::trim).collect();
    // The start is `f(X)` and the result `f(s(X))`. Each `s` becomes 9,990 of them.
    let mut deep = String::new();
    let mut rest = shallow.as_str();
    while let Some(start) = rest.find(r#"{"funapp":[{"name":"s"}"#) {
        let variable = start + rest[start..].find(r#"{"var":"#).unwrap();
        let end = variable + rest[variable..].find("]}").unwrap();
        deep += &rest[..start];
        deep += &rest[start..variable].repeat(9_990);
        deep += &rest[variable..end];
        deep += &"]}".repeat(9_989);
        rest = &rest[end..];
    }
    folder.write("deep.json", &(deep + rest));
    assert!(folder.read("deep.json").len() > 400_000);
    assert_eq!(folder.verdict("deep.json", None), "CERTIFIED");
    assert_eq!(formal(&folder, "deep.json --system").answer(), "CERTIFIED");
}

/// The distinct `systems`, each as the text of its rules with numbers for variables.
fn distinct(systems: impl Iterator<Item = TrsInput>) -> std::collections::BTreeSet<String> {
    let sides = |system: TrsInput| {
        system.rules.iter().map(|rule| format!("{} -> {}\n", rule.lhs(), rule.rhs())).collect()
    };
    systems.map(sides).collect()
}

#[test]
fn the_assumed_systems_are_those_that_lift_writes() {
    if !is_built() {
        return;
    }
    let folder = Folder::new();
    let mut certificates = files_below(&repository("tests/frozen"), ".xml");
    certificates.extend(files_below(&repository("certs"), ".cert.xml"));
    let mut reduced = 0;
    for path in certificates {
        let Ok(certificate) = Certificate::parse(&std::fs::read(&path).unwrap()) else { continue };
        folder.write("c.json", &json::write(&certificate.to_tree()));
        let run = formal(&folder, "c.json --assumed");
        if run.code == 2 && (run.out.contains("is not proved") || run.out.contains("<trsInput>")) {
            continue;
        }
        let assumed = distinct(run.out.lines().skip(2).map(|line| {
            let Ok(root) = json::parse(line) else { panic!("{line}") };
            TrsInput::read(&mut Reader::of(&root, &mut Tables::default())).unwrap()
        }));
        let lifted = distinct(folder.finis("lift c.json").ok().lines().map(|name| {
            let part = Certificate::parse(folder.read(name).as_bytes()).unwrap();
            let Some(Input::FirstOrder(system)) = part.input else { panic!("{name}") };
            system
        }));
        assert_eq!(assumed, lifted, "{}", path.display());
        assert_eq!(run.code, if lifted.is_empty() { 0 } else { 4 }, "{}: {run:?}", path.display());
        reduced += usize::from(run.code == 4);
    }
    assert!(reduced > 0, "no certificate has a first-order proof");
}

/// A folder `r` with a first-order problem, a loop, and a proof that holds a first-order one.
fn archived() -> Folder {
    let folder =
        Folder::with(&[("r/a.trs", GROWING), ("r/b.rules", SELF_APPLYING), ("r/c.rules", MODULAR)]);
    folder.finis("archive r --methods loop,schema,modular,subterm,rpo,polynomial --jobs 1").ok();
    folder
}

/// Writes a program `./name` that answers `--help` like the real checker, and else runs `script`.
fn stand_in(folder: &Folder, name: &str, script: &str) {
    let text = format!("#!/bin/sh\n[ \"$1\" = --help ] && echo finis-formal && exit\n{script}\n");
    // A copy is run, since a process that another test starts may still hold this one open.
    let draft = folder.write("draft", &text);
    std::fs::set_permissions(draft, PermissionsExt::from_mode(0o755)).unwrap();
    folder.shell(&format!("cp draft {name}")).ok();
}

#[test]
fn audit_says_which_checkers_cover_each_file() {
    if !is_built() {
        return;
    }
    let folder = archived();
    let audit = |more: &str| folder.finis(&format!("audit r '--formal={PROGRAM}' {more}"));
    let run = audit("");
    assert_eq!(run.err, "3 files: 1 YES, 2 NO\nchecked by: 1 lean, 1 lean+rust, 1 rust\n");
    let listed = "NO\tr/a.trs\trust: first-order proofs need --ceta
NO\tr/b.rules\tlean
YES\tr/c.rules\tlean+rust: first-order proofs need --ceta
";
    assert_eq!(run.ok(), listed);
    assert!(audit("--json").ok().contains(r#""checked_by":"lean+rust","file":"r/c.rules""#));

    // The verifier prints its verdicts as CeTA does.
    let verifier = std::path::Path::new(FINIS).with_file_name("finis-verify");
    let run = audit(&format!("--ceta \"'{}'\"", verifier.display()));
    assert_eq!(run.ok(), "NO\tr/a.trs\tceta\nNO\tr/b.rules\tlean\nYES\tr/c.rules\tlean+ceta\n");

    stand_in(&folder, "ceta", "echo UNSUPPORTED; exit 1");
    assert!(audit("--ceta ./ceta").ok().contains("lean+rust: CeTA does not support"));
    for ceta in ["echo REJECTED", "echo CERTIFIED; exit 1", "true"] {
        stand_in(&folder, "ceta", ceta);
        let run = audit("--ceta ./ceta");
        assert!(run.code == 1 && run.err.contains("1 NO, 2 disputed"), "{ceta}: {run:?}");
    }
    assert!(audit("--ceta ./absent").out.contains("disputed\tr/a.trs\tCeTA cannot be run"));
}

#[test]
fn audit_fails_unless_the_other_checker_agrees() {
    let folder = archived();
    let other_system = r#"{"trsInput":[{"trs":[{"rules":[]}]}]}"#;
    let cases = [
        ("echo REJECTED; echo a reason; exit 1", "rejects it: a reason"),
        ("echo CERTIFIED; echo NO second-order", "does not confirm it (exit 0)"),
        ("echo CERTIFIED; echo YES second-order; exit 3", "does not confirm it (exit 3)"),
        ("kill -s KILL $$", "does not confirm it (a signal)"),
        (&format!("echo REDUCED; echo YES x; echo '{other_system}'; exit 4"), "has no proof"),
    ];
    for (script, reason) in cases {
        stand_in(&folder, "checker", script);
        let run = folder.finis("audit r/c.rules --formal=./checker");
        let is_disputed = run.out.starts_with("disputed\tr/c.rules\tfinis-formal ");
        assert!(run.code == 1 && is_disputed && run.out.contains(reason), "{script}: {run:?}");
    }
    stand_in(&folder, "checker", "sleep 600");
    let run = folder.finis("audit r/c.rules --formal=./checker --timeout 0.1");
    assert!(run.code == 1 && run.out.contains("no verdict within --timeout"), "{run:?}");

    stand_in(&folder, "checker", "echo UNSUPPORTED; echo a step; exit 2");
    let run = folder.finis("audit r/c.rules --formal=./checker");
    assert_eq!(run.ok(), "YES\tr/c.rules\trust: a step\n");

    // No other checker can save a certificate that the verifier does not accept.
    stand_in(&folder, "checker", "echo CERTIFIED; echo YES second-order");
    folder.write("r/c.rules", MAP);
    assert!(folder.finis("audit r/c.rules --formal=./checker").out.starts_with("stale\t"));
}

#[test]
fn audit_looks_for_the_checker_and_says_how_to_build_it() {
    let folder = archived();
    folder.finis("audit r --formal=./absent").refused("run `lake build`");
    folder.finis("audit r --ceta ceta").refused("--formal");

    folder
        .shell(&format!(
            "mkdir -p target/debug formal/.lake/build/bin bin; cp '{FINIS}' target/debug"
        ))
        .ok();
    let audit = || folder.shell("PATH=$PWD/bin target/debug/finis audit r/c.rules --formal");
    audit().refused("finis-formal is not found");
    for place in ["bin", "formal/.lake/build/bin", "target/debug"] {
        let script = format!("echo UNSUPPORTED; echo {place}; exit 2");
        stand_in(&folder, &format!("{place}/finis-formal"), &script);
        assert_eq!(audit().ok(), format!("YES\tr/c.rules\trust: {place}\n"));
    }
}
