//! The files in `schemas/` are those of the verifier's data model, and real validators apply them.

mod grammar;
mod json;
mod xsd;

use crate::support::{self, Folder, repository, tool};
use std::path::PathBuf;
use std::process::Command;

const XSD: &str = "schemas/certificate.xsd";
const JSON_SCHEMA: &str = "schemas/certificate.schema.json";

/// Prints whether each file is valid, a line each.
const VALIDATE_JSON: &str = "
import json, sys, jsonschema
sys.setrecursionlimit(20000)
schema, *files = (json.load(open(path, encoding='utf-8')) for path in sys.argv[1:])
jsonschema.Draft202012Validator.check_schema(schema)
for file in files:
    print(jsonschema.Draft202012Validator(schema).is_valid(file))
";

#[test]
fn schemas_are_current() {
    let grammar = grammar::Grammar::of_certificates();
    for (name, text) in [(XSD, xsd::schema(&grammar)), (JSON_SCHEMA, json::schema(&grammar))] {
        if std::env::var_os("FINIS_REWRITE").is_some() {
            std::fs::write(repository(name), &text).unwrap();
        }
        let is_current = std::fs::read_to_string(repository(name)).unwrap() == text;
        assert!(is_current, "run `FINIS_REWRITE=1 cargo test schemas_are_current` to renew {name}");
    }
}

/// XML certificates in `folder`, each with whether it is valid.
fn samples(folder: &Folder) -> Vec<(PathBuf, bool)> {
    let kept = support::files_below(&repository("certs"), ".cert.xml");
    let mut texts: Vec<_> =
        kept.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for problem in [support::DIVISION, support::GROWING, support::MAP, support::SELF_APPLYING] {
        texts.push(folder.certificate_of(problem));
    }
    let (last, good) = (texts[texts.len() - 1].clone(), texts.len());
    for (old, new) in [
        ("<cpfVersion>3.0</cpfVersion>", ""),
        ("<arity>", "<arity>-1"),
        ("<termination/>", "<confluence/>"),
        ("<termination/>", "<termination>text</termination>"),
        ("<no/>", "<no/><no/>"),
        ("proof>", "answer>"),
    ] {
        assert!(last.contains(old), "{old}");
        texts.push(last.replace(old, new));
    }
    let write =
        |(index, text): (_, &String)| (folder.write(&format!("{index}.xml"), text), index < good);
    texts.iter().enumerate().map(write).collect()
}

#[test]
fn xmllint_tells_valid_certificates_from_invalid_ones() {
    let Some(xmllint) = tool(&["xmllint"], &["--version"]) else { return };
    let folder = Folder::new();
    for (path, valid) in samples(&folder) {
        let mut command = Command::new(xmllint);
        command.args(["--noout", "--nonet", "--huge", "--schema"]).arg(repository(XSD)).arg(&path);
        let run = support::Run::of(&mut command);
        // xmllint's code for a document that does not validate.
        assert_eq!(run.code, if valid { 0 } else { 3 }, "{}", run.err);
    }
}

#[test]
fn jsonschema_tells_valid_certificates_from_invalid_ones() {
    let probe = ["-c", "from jsonschema import Draft202012Validator"];
    let Some(python) = tool(&["python3", "/usr/bin/python3"], &probe) else { return };
    let (folder, mut command, mut expected) = (Folder::new(), Command::new(python), String::new());
    command.args(["-c", VALIDATE_JSON]).arg(repository(JSON_SCHEMA));
    for (path, valid) in samples(&folder) {
        let json = path.with_extension("json");
        support::Run::of(folder.command("convert").arg(&path).arg("-o").arg(&json)).ok();
        command.arg(json);
        expected += if valid { "True\n" } else { "False\n" };
    }
    assert_eq!(support::Run::of(&mut command).ok(), expected);
}
