//! Help, completions, and the entry for the Termination Competition.

use crate::support::*;

const COMMANDS: [&str; 11] = [
    "prove",
    "serve",
    "library",
    "archive",
    "audit",
    "explain",
    "convert",
    "lift",
    "bench",
    "solver",
    "completions",
];

#[test]
fn every_command_has_an_example_a_completion_and_a_manual() {
    let folder = Folder::new();
    assert_eq!(folder.finis("--version").ok(), format!("finis {}\n", env!("CARGO_PKG_VERSION")));
    let script = folder.finis("completions bash").ok();
    let manual = std::fs::read_to_string(repository("docs/commands.md")).unwrap();
    for command in COMMANDS {
        let help = folder.finis(&format!("{command} --help")).ok();
        assert!(help.split_once("Example").unwrap().1.contains(&format!("finis {command} ")));
        assert!(script.contains(command) && manual.contains(&format!("finis {command} ")));
        let options = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        for flag in
            options.filter_map(|line| line.split([' ', '[']).find(|it| it.starts_with("--")))
        {
            assert!(manual.contains(flag), "docs/commands.md lacks {flag}");
        }
    }
    folder.finis("").refused("Usage");
    folder.finis("completions cmd").refused("bash");
}

#[test]
fn the_solver_answers_in_its_categories_and_refuses_the_others() {
    let curried = "(format higher-order) (sort o) (fun f (-> (-> o o) o o)) (rule (f g x) (g x))";
    let folder =
        Folder::with(&[("fo.ari", "(format TRS) (fun a 0) (rule a a)"), ("ho.ari", curried)]);
    folder.write("srs.ari", "(format TRS) (fun a 1) (fun b 1) (rule (a (b x)) (b (a x)))");
    std::fs::copy(repository("competition/solver"), folder.path("solver")).unwrap();
    std::os::unix::fs::symlink(FINIS, folder.path("finis")).unwrap();
    let solver = |arguments: &str| folder.shell(&format!("sh ./solver {arguments}"));
    assert_eq!(solver("--name").ok(), "finis\n");
    for (category, file, answer) in [
        ("TRS_Standard", "fo.ari", "NO"),
        ("SRS_Standard", "srs.ari", "YES"),
        ("Higher_Order_Rewriting", "ho.ari", "YES"),
    ] {
        let arguments = format!("--timeout=60 --category={category} {file}");
        assert_eq!(solver(&arguments).answer(), answer);
        for flag in ["--cpf", "--cert"] {
            let out = solver(&format!("{flag} {arguments}")).ok();
            folder.write("c.xml", out.strip_prefix(&format!("{answer}\n")).unwrap());
            assert_eq!(folder.verdict("c.xml", Some(file)), "CERTIFIED");
        }
    }
    solver("--timeout=60 --category=TRS_Innermost fo.ari").refused("TRS_Innermost");
    solver("--timeout=60 --category=TRS_Standard ho.ari").refused("not that of the category");
    solver("--timeout=60 --category=Higher_Order_Rewriting fo.ari").refused("first-order");
    solver("--timeout=60 --category=SRS_Relative srs.ari").refused("SRS_Relative");
    solver("--timeout=60 fo.ari").refused("--category");
}
