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
use finis_verify::internal::failure::{Checked, Condition, Failure, higher_order};
use finis_verify::internal::verdict;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

fn here(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/higher_order").join(name)
}

fn judged(problem: &Problem, proof: &str) -> Checked {
    let certificate = Certificate::new(problem.system(), None, notation::proof(proof));
    verdict::judge(xml::write(&certificate.to_tree()).as_bytes(), Some(problem)).map(drop)
}

/// The verdict as a table writes it, with any details in brackets after it.
fn in_words(outcome: &Checked) -> String {
    match outcome {
        Ok(()) => "ok".into(),
        Err(Failure::Unsupported(reason) | Failure::Limit(reason)) => reason.clone(),
        Err(Failure::Rejected(rejection)) => match &rejection.condition {
            Condition::HigherOrder(condition) => format!("{condition:?}"),
            Condition::FirstOrder(condition) => format!("{condition:?}"),
            other => format!("{other:?}"),
        },
    }
}

/// What the run of a table came across.
#[derive(Default)]
struct Seen {
    traps: BTreeSet<String>,
    /// The names of the higher-order side conditions with which a proof was rejected.
    conditions: BTreeSet<String>,
}

/// Requires that each proof of a table gets its verdict.
fn run(table: &str) -> Seen {
    let text = std::fs::read_to_string(here(&format!("cases/{table}.txt"))).unwrap();
    let mut seen = Seen::default();
    let mut faults = Vec::new();
    for block in text.split("\n==").skip(1) {
        let mut parts = block.split("\n-- ");
        let source = parts.next().unwrap().trim();
        let problem = match source.strip_prefix("trap ") {
            Some(name) => {
                seen.traps.insert(name.to_owned());
                Problem::read(here("traps").join(name))
            }
            None => Problem::parse(table, source.as_bytes()),
        };
        let problem = problem.unwrap_or_else(|error| panic!("{error}"));
        for case in parts {
            let (title, proof) = case.split_once('\n').unwrap();
            let expected = title.split(':').next().unwrap();
            let outcome = on_deep_stack(|| judged(&problem, proof)).unwrap();
            let found = in_words(&outcome);
            if found != expected && !found.starts_with(&format!("{expected}(")) {
                faults.push(format!("{source}\n{title}\n  but found {found}"));
            }
            if let Err(failure) = outcome
                && let Some(Condition::HigherOrder(_)) = failure.condition()
            {
                seen.conditions.insert(found.split('(').next().unwrap().to_owned());
            }
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
    seen
}

macro_rules! tables {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            run(stringify!($name));
        }
    )*};
}

tables!(
    access,
    schema,
    modular,
    weights,
    pairs,
    dynamic,
    polynomials,
    paths,
    transformations,
    postponement,
    translation,
    staged,
    staged_formers,
    staged_typings,
    staged_inclusions,
    staged_layers,
    staged_curried,
    criteria,
    reducts,
    models,
    counters,
    transparent
);

#[test]
fn a_careless_proof_of_each_looping_trap_is_rejected() {
    let known = std::fs::read_to_string(here("traps/known.tsv")).unwrap();
    let looping = known.lines().filter_map(|line| line.strip_suffix("\tNO"));
    assert_eq!(run("traps").traps, looping.map(String::from).collect());
}

#[test]
fn a_very_high_stage_meets_a_limit() {
    let problem = Problem::parse("", b"signature f : N -> N\nrules f(X) => X").unwrap();
    let outcome = |stage: &str| {
        let ty = format!("(arrow (sort name=N (stage {stage})) (sort name=N infinity))");
        let layer = "(static (symbols name=f) done)";
        let proof = format!("(staged formers (scheme name=f strong {ty}) `1 => X` {layer})");
        on_deep_stack(|| judged(&problem, &proof)).unwrap()
    };
    assert!(outcome("number=8000 plus=16777216").is_ok());
    // Each variable up to this one would take memory.
    assert!(matches!(outcome("number=8000000"), Err(Failure::Limit(_))));
    assert!(matches!(outcome("number=1 plus=16777217"), Err(Failure::Limit(_))));
}

#[test]
fn a_very_large_model_meets_a_limit() {
    let problem = Problem::parse("", b"signature a : N ; f : N -> R\nrules f(a) => f(a)").unwrap();
    let outcome = |size: usize| {
        let step = format!("(modelCriterion (finiteModel sorts size={size}) %1.1 done)");
        let proof =
            format!("(computability typeOrder (static (symbols name=f) (pairProof {step})))");
        on_deep_stack(|| judged(&problem, &proof)).unwrap()
    };
    assert!(matches!(outcome(64), Err(Failure::Rejected(_))));
    assert!(matches!(outcome(65), Err(Failure::Limit(_))));
}

#[test]
fn a_formula_that_doubles_at_each_level_meets_a_limit() {
    let tower = format!("{}X{}", "s(".repeat(30), ")".repeat(30));
    let text = format!("signature s, g : N -> N; f : N -> R\nrules g(X) => {tower}; f(X) => f(X)");
    let problem = Problem::parse("", text.as_bytes()).unwrap();
    let model = "(finiteModel (sorts name=N) size=1 (table name=s at=1,1 value=0))";
    let layer = format!("(static (symbols name=f) (pairProof (modelCriterion {model} %2.1 done)))");
    let proof = format!("(computability typeOrder {layer})");
    assert!(matches!(on_deep_stack(|| judged(&problem, &proof)).unwrap(), Err(Failure::Limit(_))));
}

#[test]
fn each_side_condition_of_a_termination_proof_is_seen_to_fail() {
    let mut seen = BTreeSet::new();
    for table in std::fs::read_dir(here("cases")).unwrap() {
        let path = table.unwrap().path();
        seen.extend(run(path.file_stem().unwrap().to_str().unwrap()).conditions);
    }
    for name in higher_order::Condition::NAMES {
        assert!(seen.contains(*name), "no case fails with {name}");
    }
}
