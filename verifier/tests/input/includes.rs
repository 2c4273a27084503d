//! Rule files that include others.

use crate::{certificates, refusal, shown};
use finis_verify::{Problem, ReadError, Verdict, verify};
use std::fs;
use std::path::Path;

/// Writes `files` into a new `folder`, and reads the first.
fn read_files(folder: &str, files: &[(&str, &str)]) -> Result<Problem, ReadError> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("includes").join(folder);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("lib")).unwrap();
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
    Problem::read(folder.join(files[0].0))
}

const BASE: &str = "signature a, b : T; g : T, T -> T\ninfixr 5 :: g\nrules N :: a => N";

#[test]
fn a_file_counts_once_where_it_is_first_included() {
    let main = "rules a => b\ninclude \"lib/one\" -- first\ninclude \"a--(;{- é\"\nb :: b => a";
    let one = "include \"../a--(;{- é\"; rules b => a";
    let problem = read_files("once", &[("main", main), ("lib/one", one), ("a--(;{- é", BASE)]);
    let problem = problem.unwrap();
    assert_eq!(shown(&problem), "a => b; g(N, a) => N; b => a; g(b, b) => a");
    let lines = [1, 2, 3, 4].map(|number| problem.rule_line(number).1);
    assert_eq!(lines, [1, 3, 1, 4]);
    assert!(problem.rule_line(3).0.ends_with("one"));
}

#[test]
fn a_client_cannot_change_how_a_library_reads() {
    let main = "signature N : M; g : T, T -> T; infixl 6 + g; include \"base\"";
    let base = "signature plus : T, T -> T; rules N + N => N";
    let problem = read_files("scope", &[("main", main), ("base", base)]).unwrap();
    assert!(shown(&problem).starts_with("plus("));
}

#[test]
fn an_error_names_the_file_that_has_it() {
    let many = "include \"base\"\n".repeat(1_001);
    for (library, place, words) in [
        ("signature\n a : T\nrules a => c", "lib/one:3:12:", "neither bound nor declared"),
        ("signature a :", "lib/one:1:14:", "expected a type"),
        ("\n{- open", "lib/one:2:1:", "not closed"),
        ("", "lib/one:1:1:", "expected `signature`"),
        ("include \"gone\"", "lib/one:1:10: cannot include", "lib/gone"),
        ("include \"../main\"", "lib/one:1:10:", "form a circle"),
        ("include \"one\"", "lib/one:1:10:", "form a circle"),
        ("include \".\"", "lib/one:1:10:", "no regular file"),
        ("include base", "lib/one:1:9:", "double quotes"),
        ("include \"base\n\"", "lib/one:1:9:", "quote is not closed"),
        ("include \"base\" a", "lib/one:1:16:", "the end of the item"),
        ("include \"base\"; infixl 5 :: g", "lib/one:1:17:", "declared twice"),
        ("(RULES a -> a)", "main:1:10:", "not in the .rules format"),
        (&many, "lib/one:1000:10:", "limit of 1000"),
    ] {
        let files = [("main", "include \"lib/one\""), ("lib/one", library), ("lib/base", BASE)];
        let message = read_files("errors", &files).unwrap_err().to_string().replace('\\', "/");
        assert!(message.contains(place) && message.contains(words), "{library}\n{message}");
    }
}

#[test]
fn the_size_limit_counts_all_files() {
    let main = format!("include \"half\" --{}", "x".repeat(1 << 20));
    let half = format!("rules --{}", "x".repeat(63 << 20));
    let error = read_files("size", &[("main", &main), ("half", &half)]).unwrap_err();
    assert!(error.to_string().contains("together pass the limit of 64 MiB"));
}

#[test]
fn a_certificate_covers_the_included_rules() {
    let with = |base| read_files("tie", &[("main", "include \"base\""), ("base", base)]).unwrap();
    let problem = with("signature a : T; rules a => a");
    let [certificate, _] = certificates(&problem);
    assert!(matches!(verify(certificate.as_bytes(), Some(&problem)), Verdict::Certified(_)));
    let changed = with("signature a : T; rules a => a; a => a; signature b : T; rules b => a");
    let verdict = verify(certificate.as_bytes(), Some(&changed));
    assert!(matches!(verdict, Verdict::Rejected(rejected) if rejected.other_problem));
}

#[test]
fn a_text_without_a_file_includes_nothing() {
    assert!(refusal("include \"Cargo.toml\"").contains("must be read from one"));
}

#[test]
fn the_shipped_library_reads_together_without_a_warning() {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../lib");
    let include = |name| format!("include \"{}/{name}.rules\"\n", library.display());
    let main = ["lambda", "numbers", "lists", "monads"].map(include).concat();
    let problem = read_files("shipped", &[("main", &main)]).unwrap();
    assert_eq!(problem.rule_count(), 20);
    assert_eq!(problem.warnings(), [""; 0]);
}
