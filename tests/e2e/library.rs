//! The shipped library, and the hints that a client takes from a stored proof.

use crate::support::*;

/// The search proves it by the modular theorem, so a proof by pairs can only come from the hint.
fn with_stored_pairs(client: &str) -> Folder {
    let folder = Folder::with(&[("base.rules", MODULAR), ("p.rules", client)]);
    folder.finis("archive base.rules --methods schema,pairs").ok();
    assert!(folder.read("base.rules.cert.xml").contains(PAIRS));
    folder
}

const PAIRS: &str = "<staticDependencyPairs>";

/// Its own rule comes first, so the library's rules have other numbers.
const CLIENT: &str = "signature half : Nat -> Nat
rules half(X) => div(X, s(s(0)))
include \"base.rules\"
";

fn certificate(folder: &Folder, flags: &str) -> String {
    assert_eq!(folder.finis(&format!("prove p.rules --cert c.xml {flags}")).answer(), "YES");
    assert_eq!(folder.verdict("c.xml", Some("p.rules")), "CERTIFIED");
    folder.read("c.xml")
}

#[test]
fn a_client_starts_from_the_stored_proof_and_stands_alone() {
    let folder = with_stored_pairs(CLIENT);
    assert!(!certificate(&folder, "--methods schema,modular").contains(PAIRS));
    assert!(certificate(&folder, "").contains(PAIRS));
    folder.shell("rm base.rules.cert.xml").ok();
    assert_eq!(folder.verdict("c.xml", None), "CERTIFIED");
    assert!(!certificate(&folder, "").contains(PAIRS));
}

/// Each stored proof gets a change that leaves it right, and that the search would not make.
#[test]
fn stored_first_order_proofs_and_weights_are_taken() {
    let renaming = ["<var>x0</var>", "<var>hinted</var>"];
    for (example, [old, new]) in [
        ("map-div-minus", renaming),
        ("open-call", renaming),
        ("gstate", ["<constant>1</constant><arg", "<constant>7</constant><arg"]),
    ] {
        let library = std::fs::read_to_string(repository(&format!("certs/{example}.rules")));
        let client =
            "signature other : Other -> Other\nrules other(X) => X\ninclude \"base.rules\"";
        let folder = Folder::with(&[("base.rules", &library.unwrap()), ("p.rules", client)]);
        folder.finis("archive base.rules --methods schema,modular,weights").ok();
        folder.write("base.rules.cert.xml", &folder.read("base.rules.cert.xml").replace(old, new));
        assert!(certificate(&folder, "").contains(new), "{example}");
    }
}

#[test]
fn a_stored_counter_is_taken_with_the_numbers_of_the_client() {
    let library = std::fs::read_to_string(repository("tests/calculi/for-loop.rules")).unwrap();
    let client = "signature other : Other -> Other\nrules other(X) => X\ninclude \"base.rules\"";
    let folder = Folder::with(&[("base.rules", &library), ("p.rules", client)]);
    folder.finis("archive base.rules").ok();
    // The search would not list a fixed position twice.
    let twice = "<fixed><position>2</position><position>2</position>";
    let stored = String::from_iter(folder.read("base.rules.cert.xml").lines().map(str::trim));
    let stored = stored.replace("<fixed><position>2</position>", twice).replace(
        "<fixed><position>3</position>",
        "<fixed><position>3</position><position>3</position>",
    );
    folder.write("base.rules.cert.xml", &stored);
    assert!(String::from_iter(certificate(&folder, "").lines().map(str::trim)).contains(twice));
}

#[test]
fn a_hint_proves_nothing_of_a_client_that_changes_the_library() {
    for rule in ["minus(X, Y) => s(X)", "s(X) => div(s(X), s(X))"] {
        let folder = with_stored_pairs(&format!("{CLIENT}{rule}"));
        assert_eq!(folder.finis("prove p.rules").answer(), "NO", "{rule}");
    }
}

#[test]
fn a_broken_stored_proof_is_passed_over() {
    let folder = with_stored_pairs(CLIENT);
    let stored = folder.read("base.rules.cert.xml");
    let wrong = stored.replace("<integer>1</integer>", "<integer>0</integer>");
    assert_ne!(wrong, stored);
    for text in [&wrong, &stored[..stored.len() / 2], ""] {
        folder.write("base.rules.cert.xml", text);
        assert!(!certificate(&folder, "").contains(PAIRS));
    }
}

#[test]
fn the_shipped_library_has_its_proofs_and_its_clients() {
    let folder = Folder::new();
    let library = repository("lib");
    let listing =
        folder.finis(&format!("audit '{}' --require-termination", library.display())).ok();
    assert_eq!(listing.lines().filter(|line| line.starts_with("YES")).count(), 4, "{listing}");
    let mut clients = files_below(&repository("certs"), ".rules");
    clients.retain(|path| !finis::Problem::read(path).unwrap().included().is_empty());
    assert!(clients.len() >= 3);
    for client in clients {
        assert_eq!(folder.finis(&format!("prove '{}'", client.display())).answer(), "YES");
    }
}
