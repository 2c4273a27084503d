//! A long search shows a terminal what it is doing, and leaves no trace of that.

use crate::support::*;
use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::process::{Child, Command};
use std::ptr::null_mut;

const ERASE: &str = "\r\x1b[2K";
const COLUMNS: u16 = 70;

/// An outside prover that keeps the search waiting until there is a file `go`.
const WAITING: &str = "until [ -e go ]; do sleep 0.05; done; echo MAYBE";
const WAITS: &str = "prove p --methods subterm --prover 'sh prover' --timeout 3600";

/// A process whose standard error is a pseudo-terminal.
struct Session {
    child: Child,
    terminal: File,
    seen: Vec<u8>,
}

impl Session {
    fn start(mut command: Command, folder: &Folder) -> Self {
        let mut size = libc::winsize { ws_row: 24, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 };
        let mut ends = [0; 2];
        let [ours, theirs] = &mut ends;
        // SAFETY: the pointers are valid or null, and each new descriptor gets one owner.
        let [terminal, theirs] = unsafe {
            assert_eq!(libc::openpty(ours, theirs, null_mut(), null_mut(), &raw mut size), 0);
            ends.map(|end| {
                libc::fcntl(end, libc::F_SETFD, libc::FD_CLOEXEC);
                File::from_raw_fd(end)
            })
        };
        command.env("TERM", "xterm").stderr(theirs);
        command.stdout(File::create(folder.path("out")).unwrap());
        Self { child: command.spawn().unwrap(), terminal, seen: Vec::new() }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.seen).into_owned()
    }

    /// Reads what comes next, unless the process has closed the terminal.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 1024];
        let count = self.terminal.read(&mut buffer).unwrap_or(0);
        self.seen.extend(&buffer[..count]);
        count > 0
    }

    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        while !self.text().contains(text) {
            assert!(self.read(), "{text} never comes: {:?}", self.text());
        }
    }

    /// All that the terminal has got when the process ends.
    fn finish(mut self) -> String {
        while self.read() {}
        assert!(self.child.wait().unwrap().success());
        self.text()
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn the_line_is_erased_before_anything_else_is_printed() {
    let folder = Folder::with(&[("p", DIVISION), ("prover", WAITING)]);
    let mut session = Session::start(folder.command(WAITS), &folder);
    session.wait_for("(4) open; YES without");
    folder.write("go", "");
    let seen = session.finish();
    let (lines, rest) = seen.rsplit_once(ERASE).unwrap();
    assert_eq!(rest, "note: the outside prover sh answered MAYBE\r\n");
    assert!(lines.starts_with(ERASE) && !lines.contains('\n'), "{lines:?}");
    for line in lines.split(ERASE).skip(1) {
        let (seconds, _) = line.split_once(" s: ").unwrap();
        assert!(seconds.parse::<u32>().unwrap() >= 1 && line.len() < COLUMNS.into(), "{line}");
    }
    let out = folder.read("out");
    assert!(out.starts_with("MAYBE\n") && !out.contains(['\r', '\x1b']), "{out}");
    assert!(out.ends_with("No experiment asked the outside prover.\n"), "{out}");
}

#[test]
fn experiments_get_their_turns_while_the_search_goes_on() {
    // Whether these rules terminate is Collatz's problem.
    let collatz = "(VAR x) (RULES
        half(0) -> 0  half(s(s(x))) -> s(half(x))  triple(0) -> 0  triple(s(x)) -> s(s(s(triple(x))))
        even(0) -> true  even(s(0)) -> false  even(s(s(x))) -> even(x)
        step(true, x) -> go(half(x))  step(false, x) -> go(s(triple(x)))
        go(s(s(x))) -> step(even(x), s(s(x))))";
    let folder = Folder::with(&[("p", collatz)]);
    let mut session = Session::start(folder.command("prove p --jobs 1 --timeout 3600"), &folder);
    session.wait_for("YES without");
    let seen = session.text();
    let line = seen.split(ERASE).find(|line| line.contains("YES without")).unwrap();
    assert!(line.contains(" s: round "), "{line}");
}

#[test]
fn a_warning_takes_the_place_of_the_line() {
    let folder = Folder::new();
    folder.shell("mkfifo p").ok();
    let mut session = Session::start(folder.command("prove p --timeout 3600"), &folder);
    session.wait_for(" s: reading");
    folder.write("p", "signature nil : L; f : L -> L\nrules f(Nil) => nil\n");
    let seen = session.finish();
    assert!(seen.contains(&format!("reading{ERASE}warning: p:2:9")), "{seen:?}");
    assert!(folder.read("out").starts_with("YES\n"));
}

#[test]
fn the_line_is_erased_at_the_timeout_and_a_pipe_never_gets_it() {
    // Nobody ever writes to this pipe.
    let folder = Folder::new();
    folder.shell("mkfifo p").ok();
    let session = Session::start(folder.command("prove p --timeout 3"), &folder);
    assert_eq!(folder.finis("prove p --timeout 3").err, "");
    let seen = session.finish();
    assert!(seen.ends_with(&format!("reading{ERASE}")), "{seen:?}");
    assert!(folder.read("out").starts_with("MAYBE\n"));
}
