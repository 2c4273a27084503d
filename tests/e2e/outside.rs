//! `--prover`, with real child processes.

use crate::support::*;
use std::process::Stdio;

/// This method does not suffice for [`DIVISION`], so a YES is the outside prover's.
const ASK: &str = "prove p --methods subterm --prover 'sh prover' --cert c.xml";

/// A folder with a `problem`, and a prover that runs `script`.
fn folder(problem: &str, script: &str) -> Folder {
    let script = format!("finis() {{ '{FINIS}' \"$@\"; }}\necho \"$1\" > asked\n{script}");
    Folder::with(&[("p", problem), ("prover", &script)])
}

/// Leaves a child behind, and records both process ids.
const WITH_CHILD: &str = "sleep 600 & echo $$ $! > ids.new; mv ids.new ids";

/// Waits until the processes of [`WITH_CHILD`] and the prover's problem file are gone.
#[track_caller]
fn nothing_is_left(folder: &Folder) {
    let is_gone = |id: &str| match std::fs::read_to_string(format!("/proc/{id}/stat")) {
        Ok(state) => state.contains(") Z "),
        Err(_) => folder.shell(&format!("kill -0 {id}")).code != 0,
    };
    eventually(|| folder.read("ids").split_whitespace().all(is_gone));
    eventually(|| !std::path::Path::new(folder.read("asked").trim()).exists());
}

#[test]
fn finis_itself_can_be_the_outside_prover_whatever_the_names() {
    // These clash with the names that the prover is given, and ARI cannot hold the bar.
    let xtc = Folder::with(&[("p", DIVISION)]).finis("convert p --to xtc").ok();
    let odd =
        xtc.replace(">minus<", ">f3<").replace(">s<", ">x1<").replace(">div<", ">a |&lt;$(b)<");
    let folder = folder(&odd, "");
    assert_eq!(folder.finis("prove p --methods subterm").answer(), "MAYBE");
    let mut command = folder.command("prove p --methods subterm --cert c.xml --prover");
    command.arg(format!("'{FINIS}' prove --timeout {{timeout}} --cert -"));
    assert_eq!(Run::of(&mut command).answer(), "YES");
    assert_eq!(folder.verdict("c.xml", Some("p")), "CERTIFIED");
}

#[test]
fn it_proves_a_for_the_modular_theorem() {
    let folder = folder(MODULAR, "finis prove \"$1\" --cert -");
    let without = "prove p --methods schema,modular,subterm --cert c.xml";
    assert_eq!(folder.finis(&format!("{without} --timeout 0.5")).answer(), "MAYBE");
    assert_eq!(folder.finis(&format!("{without} --prover 'sh prover'")).answer(), "YES");
    assert_eq!(folder.verdict("c.xml", Some("p")), "CERTIFIED");
}

#[test]
fn an_answer_counts_only_through_its_certificate() {
    let no_rules = "<certificationProblem><cpfVersion>3.0</cpfVersion><lookupTables/><proof>\
        <trsTerminationProof><rIsEmpty/></trsTerminationProof></proof></certificationProblem>";
    for (script, remark) in [
        ("echo YES", "not accepted"),
        ("echo YES; echo '<a'", "not accepted"),
        (&*format!("echo YES; echo '{no_rules}'"), "not accepted: rIsEmpty"),
        ("sed '$d' \"$1\" > fewer; finis prove fewer --cert -", "the problem has this rule"),
        ("echo NO", "answered NO"),
        ("printf '\\377\\376\\033'", "gave no answer"),
        ("ulimit -c 0; kill -SEGV $$", "SIGSEGV"),
        ("yes YES", "printed over 64 MiB"),
    ] {
        let folder = folder(DIVISION, &format!("{WITH_CHILD}\n{script}"));
        let run = folder.finis(ASK);
        assert!(run.err.contains(remark), "{script}: {run:?}");
        assert_eq!(run.answer(), "MAYBE");
        assert!(!folder.path("c.xml").exists());
        nothing_is_left(&folder);
    }
    let run = folder(DIVISION, "").finis("prove p --methods subterm --prover ./absent");
    assert!(run.code == 0 && run.err.contains("./absent cannot be run"), "{run:?}");
}

#[test]
fn the_search_goes_on_beside_a_prover_that_never_answers() {
    assert_eq!(folder(MODULAR, "sleep 600").finis("prove p --prover 'sh prover'").answer(), "YES");
}

#[test]
fn a_child_that_holds_the_output_open_does_not_delay_the_answer() {
    let folder = folder(DIVISION, &format!("{WITH_CHILD}\nfinis prove \"$1\" --cert -"));
    assert_eq!(folder.finis(ASK).answer(), "YES");
    nothing_is_left(&folder);
}

#[test]
fn a_timeout_ends_the_prover_and_its_children() {
    let folder = folder(DIVISION, &format!("trap '' INT TERM; {WITH_CHILD}; wait"));
    // On a busy machine, a short timeout may end the prover before it has started its child.
    for timeout in [0.5, 2.0, 8.0, 32.0] {
        assert_eq!(folder.finis(&format!("{ASK} --timeout {timeout}")).answer(), "MAYBE");
        if folder.path("ids").exists() {
            break;
        }
    }
    nothing_is_left(&folder);
}

#[test]
fn the_end_of_finis_ends_the_prover_and_its_children() {
    // `timeout` moves to a process group of its own.
    let wrappers = [Some(""), Some(""), tool(&["timeout"], &["--version"]).map(|_| "timeout 600")];
    for (signal, wrapper) in [libc::SIGTERM, libc::SIGKILL, libc::SIGTERM].into_iter().zip(wrappers)
    {
        let folder = folder(DIVISION, &format!("{WITH_CHILD}; wait"));
        let arguments = ASK.replace("sh prover", &format!("{} sh prover", wrapper.unwrap_or("")));
        let mut finis = folder.command(&arguments).stdout(Stdio::null()).spawn().unwrap();
        eventually(|| folder.path("ids").exists());
        // SAFETY: the process is ours, and has not been waited for.
        unsafe { libc::kill(finis.id() as i32, signal) };
        assert_eq!(finis.wait().unwrap().code(), None);
        nothing_is_left(&folder);
    }
}
