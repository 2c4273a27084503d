//! `finis prove`: its first line, its exit codes, and the file that `--cert` writes.

use crate::support::*;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

fn folder() -> Folder {
    Folder::with(&[("div.trs", DIVISION), ("old.xml", "old")])
}

#[test]
fn each_answer_comes_with_a_certificate_in_either_encoding() {
    for (text, answer) in [(DIVISION, "YES"), (GROWING, "NO"), (MAP, "YES"), (SELF_APPLYING, "NO")]
    {
        let folder = Folder::with(&[("p", text)]);
        for (name, start) in [("c.xml", "<?xml"), ("c.json", "{"), ("c", "<?xml")] {
            let out = folder.finis(&format!("prove p --cert {name}")).ok();
            assert!(out.starts_with(&format!("{answer}\n")) && out.lines().count() > 1, "{out}");
            assert!(folder.read(name).starts_with(start));
            assert_eq!(folder.verdict(name, Some("p")), "CERTIFIED");
        }
    }
}

#[test]
fn one_job_writes_the_same_bytes_every_time() {
    let folder = Folder::new();
    assert_eq!(folder.certificate_of(MODULAR), folder.certificate_of(MODULAR));
}

#[test]
fn bad_input_is_exit_2_with_nothing_on_standard_output() {
    let folder = Folder::with(&[("bad.rules", &MAP.replace("=> nil", "=> nill")), ("p", MAP)]);
    for (arguments, reason) in [
        ("bad.rules", "bad.rules:5:31"),
        ("absent.rules", "absent.rules"),
        (".", "directory"),
        ("p --timeout=-1", "seconds"),
        ("p --timeout NaN", "seconds"),
        ("p --jobs 0", "--jobs"),
        ("p --methods schema,magic", "magic"),
        ("p --prover ''", "empty"),
        ("p --cert absent/c.xml", "cannot write absent/c.xml"),
        ("p --cert .", "folder"),
    ] {
        folder.finis(&format!("prove {arguments}")).refused(reason);
    }
    assert_eq!(folder.finis("prove p --timeout 1e300").answer(), "YES");
}

#[test]
fn a_maybe_shows_the_open_rule_at_its_line_and_keeps_the_old_certificate() {
    let folder = Folder::with(&[("p.rules", &format!("{MAP}\n{SELF_APPLYING}")), ("c.xml", "old")]);
    let out = folder.finis("prove p.rules --methods schema --cert c.xml --no-experiments").ok();
    assert!(out.starts_with("MAYBE\n1 of the 3 rules stays open:\n  p.rules:11: (beta)"), "{out}");
    assert!(
        out.contains("M is not accessible") && out.ends_with("more time would not help.\n"),
        "{out}"
    );
    assert_eq!(folder.read("c.xml"), "old");
}

#[test]
fn the_timeout_covers_reading() {
    // Nobody ever writes to this pipe.
    let out = Folder::new().shell("mkfifo p && finis prove p --timeout 0.05").ok();
    assert!(out.starts_with("MAYBE\n") && out.contains("being read"), "{out}");
}

#[test]
fn notes_go_to_standard_error() {
    let folder = Folder::with(&[("p.hs", "[signature| a : T; b : T |] [axiom| (ab) a = b |]")]);
    let run = folder.finis("prove p.hs");
    assert!(run.err.starts_with("note: the axioms") && run.out.starts_with("YES\n"), "{run:?}");
}

#[test]
fn the_rule_file_is_never_overwritten() {
    let folder = folder();
    symlink("div.trs", folder.path("soft")).unwrap();
    std::fs::hard_link(folder.path("div.trs"), folder.path("hard")).unwrap();
    for name in ["div.trs", "./div.trs", "soft", "hard"] {
        folder.finis(&format!("prove div.trs --cert {name}")).refused("input file");
    }
    assert_eq!(folder.read("div.trs"), DIVISION);
}

#[test]
fn links_and_permissions_stay() {
    let folder = folder();
    std::fs::set_permissions(folder.path("old.xml"), PermissionsExt::from_mode(0o640)).unwrap();
    for (link, target) in [("link", "old.xml"), ("dangling", "new.xml")] {
        symlink(target, folder.path(link)).unwrap();
        folder.finis(&format!("prove div.trs --cert {link}")).ok();
        assert!(folder.path(link).is_symlink());
        assert_eq!(folder.verdict(target, Some("div.trs")), "CERTIFIED");
    }
    assert_eq!(folder.path("old.xml").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(folder.names(), ["dangling", "div.trs", "link", "new.xml", "old.xml"]);
}

#[test]
fn a_certificate_can_go_to_a_stream() {
    let folder = folder();
    for script in [
        "finis prove div.trs --cert /dev/stdout | tail -n +2 > c",
        "finis prove div.trs --cert /dev/stdout > both; tail -n +2 both > c",
        "finis prove div.trs --cert /dev/stderr 2> c",
        "mkfifo pipe; cat pipe > c & finis prove div.trs --cert pipe; wait",
    ] {
        folder.shell(&format!("rm -f c; {script}")).ok();
        assert_eq!(folder.verdict("c", Some("div.trs")), "CERTIFIED", "{script}");
    }
    assert!(folder.read("both").starts_with("YES\n<?xml"));
}

#[test]
fn a_write_that_fails_or_is_killed_halfway_leaves_the_old_certificate_and_nothing_else() {
    let folder = folder();
    for name in ["old.xml", "new.xml"] {
        // Past this size a write fails, as on a full disk; without the trap, it kills the process.
        let limited = format!("ulimit -c 0; ulimit -f 1; exec finis prove div.trs --cert {name}");
        folder.shell(&format!("trap '' XFSZ; {limited}")).refused("cannot write");
        let killed = folder.shell(&limited);
        assert_eq!((killed.code, &*killed.out), (-1, ""));
        assert_eq!(folder.read("old.xml"), "old");
        assert_eq!(folder.names(), ["div.trs", "old.xml"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_is_an_error() {
    folder().finis("prove div.trs --cert /dev/full").refused("No space left");
    folder().shell("finis prove div.trs > /dev/full").refused("No space left");
}

#[test]
fn a_closed_pipe_is_no_error_and_loses_no_certificate() {
    let (folder, (reader, writer)) = (folder(), std::io::pipe().unwrap());
    drop(reader);
    let run = Run::of(folder.command("prove div.trs --cert old.xml").stdout(writer));
    assert_eq!((run.code, &*run.err), (0, ""));
    assert_eq!(folder.verdict("old.xml", Some("div.trs")), "CERTIFIED");
}

#[test]
fn an_interrupt_at_any_moment_leaves_a_whole_certificate() {
    let folder = folder();
    let start = std::time::Instant::now();
    folder.finis("prove div.trs --jobs 1 --cert old.xml").ok();
    let (whole, new) = (start.elapsed(), folder.read("old.xml"));
    for step in 0..40 {
        folder.write("old.xml", "old");
        let mut command = folder.command("prove div.trs --jobs 1 --cert old.xml");
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole * step / 32);
        // SAFETY: the process is ours, and has not been waited for.
        unsafe { libc::kill(child.id() as i32, [libc::SIGINT, libc::SIGTERM][step as usize % 2]) };
        child.wait().unwrap();
        assert!(["old", &new].contains(&&*folder.read("old.xml")));
        assert_eq!(folder.names(), ["div.trs", "old.xml"]);
    }
}
