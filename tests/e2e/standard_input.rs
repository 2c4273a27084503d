//! `-` as a file, and Lambdapi as the program on the other end.

use crate::support::*;
use std::process::Stdio;

#[test]
fn a_dash_is_standard_input_even_beside_a_file_of_that_name() {
    let folder = Folder::with(&[("p", DIVISION), ("-", GROWING)]);
    assert_eq!(folder.shell("cat p | finis prove - --cert c.xml").answer(), "YES");
    assert_eq!(folder.shell("finis prove ./- < p").answer(), "NO");
    for command in ["finis-verify - --problem p < c.xml", "finis-verify c.xml --problem - < p"] {
        let out = folder.shell(command).ok();
        assert!(out.starts_with("CERTIFIED") && out.contains("is the one recorded"), "{out}");
    }
    assert_eq!(folder.shell("finis-verify c.xml --problem=- < ./-").code, 1);
    assert_eq!(folder.shell("finis explain - --problem p < c.xml").answer(), "YES");
    assert_eq!(folder.shell("finis explain c.xml --problem - < p").answer(), "YES");
    assert_eq!(folder.shell("finis lift - < c.xml").ok(), "stdin.1.cpf.xml\n");
    assert_eq!(folder.shell("finis convert - --to ari < p | finis prove -").answer(), "YES");
    assert_eq!(folder.shell("finis solver --category=TRS_Standard - < p").answer(), "YES");
}

#[test]
fn what_standard_input_cannot_be_is_refused() {
    let folder = Folder::with(&[("p", DIVISION)]);
    folder.shell("echo '(RULES a b)' | finis prove -").refused("<stdin>:1:10");
    folder.shell("finis explain - --problem - < p").refused("cannot both");
    folder.shell("finis archive - < p").refused("not standard input");
    folder.shell("finis prove - --cert p < p").refused("it is the input file");
    assert_eq!(folder.read("p"), DIVISION);
    folder.shell("yes | finis prove -").refused("64 MiB");
    let run = folder.shell("finis-verify - --problem - < p");
    assert!(run.code == 2 && run.out.contains("cannot both"), "{run:?}");
}

#[test]
fn the_timeout_holds_while_standard_input_stays_open() {
    let folder = Folder::new();
    let mut command = folder.command("prove - --timeout 0.1");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    assert!(child.wait_with_output().unwrap().stdout.starts_with(b"MAYBE\n"));
}

#[test]
fn exports_of_lambdapi_are_answered_or_refused_with_the_cause() {
    let folder = Folder::new();
    let prove = |name: &str| {
        let export = std::fs::File::open(repository("tests/e2e/lambdapi").join(name)).unwrap();
        Run::of(folder.command("prove -").stdin(export))
    };
    assert_eq!(prove("double.xml").answer(), "YES");
    assert_eq!(prove("binder.xml").answer(), "NO");
    prove("two-arguments.xml").refused("rule 1, of m.iter");
    prove("two-arguments.xml").refused("F a b as F (a b)");
}
