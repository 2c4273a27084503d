//! The texts that the editor offers.

use crate::tools::library;
use serde_json::{Value, json};

const FIRST_STEPS: &[(&str, &str)] = &[
    ("start.rules", include_str!("examples/start.rules")),
    ("loop.rules", include_str!("examples/loop.rules")),
    ("maybe.rules", include_str!("examples/maybe.rules")),
    ("scratch.rules", "signature\n  \nrules\n  \n"),
];
const CALCULI: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/certs.rs"));

/// Each group with its title. The text in the editor stands beside `lib/`, so the includes of an
/// example from another folder are rewritten.
pub fn groups() -> Value {
    json!([
        group("First steps", FIRST_STEPS, str::to_owned),
        group("Calculi", CALCULI, |text| text.replace("include \"../lib/", "include \"lib/")),
        group("The library", &library::rule_files(), |text| {
            text.replace("include \"", "include \"lib/")
        }),
    ])
}

fn group(title: &str, files: &[(&str, &str)], moved: fn(&str) -> String) -> Value {
    let example = |&(path, text): &(&str, &str)| json!({ "path": path, "text": moved(text) });
    json!({ "title": title, "examples": Vec::from_iter(files.iter().map(example)) })
}
