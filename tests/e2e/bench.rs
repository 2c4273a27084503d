//! `finis bench`

use crate::support::*;

#[test]
fn peers_are_counted_and_a_disagreement_fails() {
    let folder = Folder::with(&[("r/a b.trs", DIVISION), ("r/c.trs", GROWING)]);
    let mut command = folder.command("bench r --tsv t.tsv --plot p.svg --peer 'mute=true'");
    command.arg(format!("--peer=<self>='{FINIS}' prove --timeout {{timeout}}"));
    let out = Run::of(&mut command).ok();
    assert!(
        out.contains("only <self> 0, and both 2:") && out.contains("Disagreements: 0"),
        "{out}"
    );
    let tsv = folder.read("t.tsv");
    let answers = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        [0, 1, 3, 5].map(|index| fields[index]).join(",")
    };
    let rows: Vec<_> = tsv.lines().map(answers).collect();
    assert_eq!(
        rows,
        ["problem,finis,mute,<self>", "r/a b.trs,YES,error,YES", "r/c.trs,NO,error,NO"]
    );
    let plot = folder.read("p.svg");
    assert!(
        finis_verify::internal::base::tree::xml::parse(&plot).is_ok()
            && plot.contains("&lt;self&gt; (2)")
    );

    let run = folder.finis("bench r --peer \"liar=sh -c 'echo YES'\"");
    assert!(
        run.code == 1 && run.out.ends_with("Disagreements: 1\n  r/c.trs: finis NO, liar YES\n")
    );
    assert_eq!(folder.names(), ["p.svg", "r/a b.trs", "r/c.trs", "t.tsv"]);
}

#[test]
fn a_peer_that_hangs_is_ended_and_one_that_is_absent_is_an_error() {
    let folder = Folder::with(&[("a.trs", GROWING)]);
    let out = folder.finis("bench . --timeout 0.01 --tsv - --peer \"slow=sh -c 'sleep 600'\"").ok();
    assert_eq!(out.lines().last().unwrap().split('\t').nth(3), Some("timeout"));
    folder.finis("bench . --peer gone=./absent").refused("cannot run gone");
    folder.finis("bench . --peer 'true --flag=1'").refused("NAME=COMMAND");
    folder.finis("bench . --plot a.trs").refused("input file");
}
