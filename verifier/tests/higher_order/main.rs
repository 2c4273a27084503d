//! The higher-order checkers, on tables of small proofs.
//!
//! In a table, `==` starts a problem: its text, or `trap NAME`. Each `-- VERDICT: remark` starts a
//! proof for it in the [`notation`]. The verdict is `ok` or the side condition that fails.

mod notation;
mod sharing;

use finis_verify::Problem;
use finis_verify::internal::base::limits::on_deep_stack;
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::Certificate;
use finis_verify::internal::failure::{Condition, Failure};
use finis_verify::internal::verdict;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

fn here(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/higher_order").join(name)
}

fn verdict_of(problem: &Problem, proof: &str) -> String {
    let certificate = Certificate::new(problem.system(), None, notation::proof(proof));
    match verdict::judge(xml::write(&certificate.to_tree()).as_bytes(), Some(problem)) {
        Ok(_) => "ok".into(),
        Err(Failure::Unsupported(reason) | Failure::Limit(reason)) => reason,
        Err(Failure::Rejected(rejection)) => match rejection.condition {
            Condition::HigherOrder(condition) => format!("{condition:?}"),
            Condition::FirstOrder(condition) => format!("{condition:?}"),
            other => format!("{other:?}"),
        },
    }
}

/// Runs a table, and returns the traps that it names.
fn run(table: &str) -> BTreeSet<String> {
    let text = std::fs::read_to_string(here(&format!("cases/{table}.txt"))).unwrap();
    let (mut traps, mut faults) = (BTreeSet::new(), Vec::new());
    for block in text.split("\n==").skip(1) {
        let mut parts = block.split("\n-- ");
        let source = parts.next().unwrap().trim();
        let problem = match source.strip_prefix("trap ") {
            Some(name) => {
                traps.insert(name.to_owned());
                Problem::read(here("traps").join(name))
            }
            None => Problem::parse(table, source.as_bytes()),
        };
        let problem = problem.unwrap_or_else(|error| panic!("{error}"));
        for case in parts {
            let (title, proof) = case.split_once('\n').unwrap();
            let expected = title.split(':').next().unwrap();
            let found = on_deep_stack(|| verdict_of(&problem, proof)).unwrap();
            if found != expected && !found.starts_with(&format!("{expected}(")) {
                faults.push(format!("{source}\n{title}\n  but found {found}"));
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
    traps
}

macro_rules! tables {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            run(stringify!($name));
        }
    )*};
}

tables!(access, schema, modular, weights, pairs, dynamic, polynomials, paths, transformations);

#[test]
fn a_careless_proof_of_each_looping_trap_is_rejected() {
    let known = std::fs::read_to_string(here("traps/known.tsv")).unwrap();
    let looping = known.lines().filter_map(|line| line.strip_suffix("\tNO"));
    assert_eq!(run("traps"), looping.map(String::from).collect());
}

#[test]
fn each_side_condition_of_a_termination_proof_is_seen_to_fail() {
    let tables = std::fs::read_dir(here("cases")).unwrap();
    let text: String =
        tables.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    let (conditions, _of_loops) =
        include_str!("../../src/failure/higher_order.rs").split_once("IllTyped").unwrap();
    let variants =
        conditions.lines().map(str::trim).filter(|line| line.starts_with(char::is_uppercase));
    for variant in variants.map(|line| line.split(['(', ',']).next().unwrap()) {
        assert!(text.contains(&format!("\n-- {variant}")), "no case for {variant}");
    }
}
