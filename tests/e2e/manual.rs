//! The commands in the README and in `docs/` print what is shown below them.
//!
//! In a `console` block, a line that starts with `$ ` is a command for `sh`, and the lines below
//! it are its standard output and error. A line `...` stands for any lines, and `...` within a
//! line for any text. `<!-- file: NAME -->` before a block of another kind writes it to that file,
//! and `<!-- file: NAME, from line N -->` keeps the lines before line N.
//!
//! Cargo cannot run inside its own tests, so `.ci/run` runs the cargo commands as they are typed.
//! A cargo command in a `console` block, or in any block of the README, must be one of those.

use crate::support::{FINIS, Folder, Run, files_below, repository};
use std::path::Path;

enum Step {
    Write { name: String, text: String },
    Run { command: String, shown: Vec<String> },
}

fn steps(page: &str) -> Vec<Step> {
    let (mut steps, mut lines, mut before) = (Vec::new(), page.lines(), "");
    while let Some(line) = lines.next() {
        if let Some(language) = line.strip_prefix("```") {
            let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            let file = before.strip_prefix("<!-- file: ").and_then(|it| it.strip_suffix(" -->"));
            if let Some(name) = file {
                steps.push(Step::Write { name: name.into(), text: block.join("\n") + "\n" });
            } else if language == "console" {
                for lines in block.chunk_by(|_, next| !next.starts_with("$ ")) {
                    let command = lines[0].strip_prefix("$ ").expect("a command").into();
                    let shown = lines[1..].iter().map(|line| line.to_string()).collect();
                    steps.push(Step::Run { command, shown });
                }
            }
        }
        before = line;
    }
    steps
}

fn line_matches(shown: &str, actual: &str) -> bool {
    let Some((start, rest)) = shown.split_once("...") else { return shown == actual };
    actual.strip_prefix(start).is_some_and(|actual| {
        (0..=actual.len()).filter_map(|at| actual.get(at..)).any(|end| line_matches(rest, end))
    })
}

fn matches(shown: &[String], actual: &[&str]) -> bool {
    match (shown, actual) {
        ([], _) => actual.is_empty(),
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..]))
        }
        (_, []) => false,
        ([first, rest @ ..], [line, more @ ..]) => {
            line_matches(first.trim_end(), line.trim_end()) && matches(rest, more)
        }
    }
}

/// A folder like a checkout after `cargo build --release`. `FINIS_BIN` names other programs to try.
fn checkout() -> Folder {
    let folder = Folder::new();
    let built = Path::new(FINIS).parent().unwrap().to_owned();
    let programs = std::env::var_os("FINIS_BIN").map_or(built, Into::into);
    assert!(programs.join("finis-verify").exists(), "run `cargo test --workspace`");
    std::fs::create_dir(folder.path("target")).unwrap();
    std::os::unix::fs::symlink(programs, folder.path("target/release")).unwrap();
    folder
}

/// Whether `.ci/run` has `command` letter for letter, as a line or as the value of a variable.
fn ci_runs(command: &str) -> bool {
    let script = std::fs::read_to_string(repository(".ci/run")).unwrap();
    let captured = format!("=$({command})");
    let mut lines = script.lines().filter(|line| !line.starts_with('#'));
    lines.any(|line| line == command || line.ends_with(&captured))
}

/// What a `cargo run` command starts. CI shows that it starts; here its output is compared.
fn without_cargo(command: &str) -> String {
    assert!(ci_runs(command), ".ci/run does not run `{command}`");
    match command.strip_prefix("cargo run --release -- ") {
        Some(arguments) => format!("finis {arguments}"),
        None => panic!("the output of `{command}` cannot be compared: show it in an `sh` block"),
    }
}

/// Runs a `page` in `folder`, and returns the number of its commands.
fn run(page: &Path, folder: &Folder) -> usize {
    let (mut code, mut count) = (0, 0);
    for step in steps(&std::fs::read_to_string(page).unwrap()) {
        let (command, shown) = match step {
            Step::Run { command, shown } => (command, shown),
            Step::Write { name, text } => {
                let (name, line) = name.split_once(", from line ").unwrap_or((&name, "1"));
                let old = std::fs::read_to_string(folder.path(name)).unwrap_or_default();
                let kept = old.split_inclusive('\n').take(line.parse::<usize>().unwrap() - 1);
                folder.write(name, &(kept.collect::<String>() + &text));
                continue;
            }
        };
        let command = if command.starts_with("cargo ") { without_cargo(&command) } else { command };
        let Run { code: next, out, .. } =
            folder.shell(&format!("exec 2>&1; (exit {code}); {command}"));
        let actual: Vec<_> = out.lines().collect();
        assert!(matches(&shown, &actual), "{}: `{command}` prints:\n{out}", page.display());
        (code, count) = (next, count + 1);
    }
    count
}

#[test]
fn the_tutorial_needs_nothing_from_the_checkout() {
    assert!(run(&repository("docs/tutorial.md"), &checkout()) > 0);
}

#[test]
fn the_readme_and_the_other_pages_print_what_they_show() {
    let pages =
        files_below(&repository("docs"), ".md").into_iter().chain([repository("README.md")]);
    for page in pages.filter(|page| !page.ends_with("tutorial.md")) {
        let folder = checkout();
        let mut copy = std::process::Command::new("cp");
        Run::of(
            copy.arg("-R")
                .args(["certs", "lib", "schemas", "competition"].map(repository))
                .arg(folder.path("")),
        )
        .ok();
        assert!(run(&page, &folder) > 0 || !page.ends_with("README.md"));
    }
}

#[test]
fn ci_runs_each_cargo_command_of_the_readme() {
    let readme = std::fs::read_to_string(repository("README.md")).unwrap();
    let lines = readme.lines().map(|line| line.trim_start().trim_start_matches("$ "));
    let commands: Vec<&str> = lines.filter(|line| line.starts_with("cargo ")).collect();
    assert!(commands.len() >= 2, "the README shows how to run and how to test");
    for command in commands {
        assert!(ci_runs(command), ".ci/run does not run `{command}`");
    }
    assert!(!ci_runs("cargo test --workspace"), "the start of a command is not the command");
}

#[test]
fn only_dots_stand_for_other_text() {
    let holds = |shown: &str, actual: &str| {
        let shown: Vec<_> = shown.lines().map(String::from).collect();
        matches(&shown, &actual.lines().collect::<Vec<_>>())
    };
    assert!(holds("YES\n...\nb ... d", "YES\n1\n2\nb c d") && holds("YES\n...", "YES"));
    assert!(
        !holds("YES\n...", "MAYBE\nYES") && !holds("YES", "YES\nmore") && !holds("a ... c", "a b")
    );
}
