//! `finis archive` and `finis audit`

use crate::support::*;
use serde_json::{Value, json};

/// The exit code, and each line's status and file.
fn listed(run: Run) -> (i32, String) {
    let line = |line: &str| line.split('\t').take(2).collect::<Vec<_>>().join(" ");
    (run.code, run.out.lines().map(line).collect::<Vec<_>>().join(", "))
}

#[test]
fn a_certificate_fits_until_the_rules_change() {
    let folder = Folder::with(&[("r/map.rules", MAP), ("r/sub/grow.trs", GROWING)]);
    let both = "YES r/map.rules, NO r/sub/grow.trs".to_owned();
    assert_eq!(
        listed(folder.finis("audit r")),
        (1, "missing r/map.rules, missing r/sub/grow.trs".into())
    );
    assert_eq!(listed(folder.finis("archive r")), (0, both.clone()));
    assert_eq!(listed(folder.finis("audit r --require-termination")), (1, both.clone()));
    assert_eq!(listed(folder.finis("archive r --require-termination")), (1, both.clone()));

    let certificate = folder.read("r/map.rules.cert.xml");
    folder.write("r/map.rules", &format!("-- a new comment\n{MAP}"));
    assert_eq!(listed(folder.finis("audit r")), (0, both.clone()));
    assert!(!folder.finis("archive r").ok().contains("written"));
    assert_eq!(folder.read("r/map.rules.cert.xml"), certificate);

    folder.write("r/map.rules", &MAP.replace("cons(F[X],", "cons(X,"));
    assert_eq!(listed(folder.finis("audit r")), (1, both.replace("YES", "stale")));
    assert_eq!(folder.finis("archive r").ok(), "YES\tr/map.rules\twritten\nNO\tr/sub/grow.trs\n");
    assert_eq!(listed(folder.finis("audit r")), (0, both));
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let names = ["a.rules", "b.rules", "c.rules", "d.rules", "e.rules"];
    let folder = Folder::with(&names.map(|name| (name, MAP)));
    folder.finis("archive .").ok();
    let certificate = folder.read("a.rules.cert.xml");
    folder.write("a.rules", "signature (");
    folder.write("b.rules.cert.xml", &certificate.replace("<yes/>", "<no/>"));
    folder.write("c.rules.cert.xml", &certificate[..200]);
    folder.write("d.rules", SELF_APPLYING);
    let statuses = |run: Run| {
        assert_eq!(run.code, 1);
        run.out.lines().map(|line| line.split('\t').next().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(statuses(folder.finis("audit .")), "unreadable rejected unreadable stale YES");
    let archived = folder.finis("archive . --methods schema");
    assert_eq!(archived.err, "5 files: 3 YES, 1 MAYBE, 1 unreadable\n");
    assert_eq!(statuses(archived), "unreadable YES YES MAYBE YES");
    assert_eq!(folder.read("d.rules.cert.xml"), certificate);
}

#[test]
fn a_certificate_that_cannot_be_written_fails() {
    let folder = Folder::with(&[("a.rules", MAP), ("a.rules.cert.xml/in the way", "")]);
    assert_eq!(listed(folder.finis("archive a.rules")), (1, "unwritable a.rules".into()));
}

#[test]
fn rule_files_are_told_by_name_and_content() {
    let folder = Folder::with(&[
        ("r/a.ari", "(format TRS)"),
        ("r/b.hs", "[signature| a : T |] [rule| |]"),
        ("r/c.xml", "<?xml version='1.0'?><!-- x --><problem type='termination'>"),
        ("r/main.hs", "main = pure ()"),
        ("r/pom.xml", "<project><problem/></project>"),
        ("r/.git/d.rules", MAP),
        ("r/notes.txt", MAP),
        ("none/notes.txt", MAP),
    ]);
    folder.shell("ln -s . r/cycle; ln -s nowhere r/gone.trs; mkfifo r/pipe.trs").ok();
    let all = "missing r/a.ari, missing r/b.hs, unreadable r/c.xml, unreadable r/gone.trs, \
               missing r/notes.txt";
    assert_eq!(listed(folder.finis("audit r ./r/a.ari r/notes.txt")), (1, all.into()));
    for command in ["audit", "archive"] {
        folder.finis(&format!("{command} r absent")).refused("absent");
        folder.finis(&format!("{command} r none")).refused("none holds no rule file");
    }
}

#[test]
fn any_file_name_stays_one_line() {
    let name = "a\n\"b\"\t<é>.rules";
    let folder = Folder::with(&[(name, MAP)]);
    let object = |run: Run| serde_json::from_str::<Value>(&run.out).unwrap();
    assert_eq!(object(folder.finis("audit . --json"))["status"], "missing");
    let (file, certificate) = (format!("./{name}"), format!("./{name}.cert.xml"));
    assert_eq!(
        object(folder.finis("archive . --json")),
        json!({"file": file, "status": "YES", "certificate": certificate, "written": true, "reason": null})
    );
    assert_eq!(folder.finis("audit .").ok(), "YES\t./a\\n\"b\"\\t<é>.rules\n");
}

fn twelve_files() -> Folder {
    let folder = Folder::new();
    (10..22)
        .for_each(|number| _ = folder.write(&format!("r/{}/{number}.trs", number % 2), GROWING));
    folder
}

#[test]
fn shards_part_the_files_wherever_the_folder_is() {
    let folder = twelve_files();
    let shards = [1, 2, 3].map(|i| folder.finis(&format!("archive r --shard {i}/3")).ok());
    assert!(
        shards.iter().all(|out| !out.is_empty() && out.lines().all(|it| it.ends_with("written")))
    );
    assert_eq!(shards.concat().lines().count(), 12);
    std::fs::rename(folder.path("r"), folder.path("moved")).unwrap();
    let expected = shards[1].replace("\tr/", "\tmoved/").replace("\twritten", "");
    assert_eq!(folder.finis("audit moved --shard 2/3").ok(), expected);
    for shard in ["0/3", "4/3", "1/0", "1"] {
        folder.finis(&format!("archive moved --shard {shard}")).refused("from 1 to N");
    }
}

#[test]
fn gnu_parallel_spreads_the_shards() {
    let Some(_) = tool(&["parallel"], &["--version"]) else { return };
    let folder = twelve_files();
    let out = folder.shell("seq 20 | HOME=. parallel finis archive r --shard {}/20 --jobs 1").ok();
    assert_eq!(out.matches("written").count(), 12);
    assert_eq!(folder.finis("audit r").err, "12 files: 12 NO\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_table_in_colour_unless_that_is_forbidden() {
    let Some(_) = tool(&["script"], &["--version"]) else { return };
    let folder = twelve_files();
    let on_terminal = |no_color: &str| {
        let environment = format!("env -u NO_COLOR -u CLICOLOR TERM=xterm {no_color}");
        folder.shell(&format!("{environment} script -qec 'finis archive r' /dev/null")).ok()
    };
    let (plain, coloured) = (on_terminal("NO_COLOR=1"), on_terminal(""));
    assert!(
        plain.contains("/12 ") && plain.ends_with("NO              12\r\nin all          12\r\n"),
        "{plain:?}"
    );
    assert!(coloured.contains("\x1b[32m") && !plain.contains("\x1b[32m"));
}
