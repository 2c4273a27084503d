//! The first-order checkers, on the tables in `cases/`.
//!
//! A case is a paragraph. It gives `rules:`, perhaps `pairs:` and `q:` (terms, or `innermost`), and a
//! `proof:` or `disproof:` that must be certified. Each of its lines `! old ~> new && … = outcome`
//! changes that text in all places, and names the step and the side condition that then fail.

mod input;
mod labels;
mod notation;
mod properties;
mod scale;

use finis_verify::internal::base::limits;
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::certificate::first_order::model::TrsProof;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::check::first_order;
use finis_verify::internal::failure::{self, Checked, Condition, Failure};
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::first_order::{Problem, Rule};
use std::fs::read_to_string;
use std::sync::Arc;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/first_order/cases");

fn check_case(case: &str) -> Checked {
    let field = |key| notation::field(case, key);
    let rules = notation::rules(&field("rules:").expect(case));
    if let Some(text) = field("disproof:") {
        let proof = Proof::Loops(notation::proof("trsNonterminationProof", &text)?);
        return check_twice(&rules, proof, |proof| {
            let Proof::Loops(proof) = proof else { panic!("the kind of proof has changed") };
            first_order::nontermination(&rules, proof)
        });
    }
    let text = field("proof:").expect(case);
    let Some(pairs) = field("pairs:") else {
        let proof = Proof::Terminates(notation::proof("trsTerminationProof", &text)?);
        return check_twice(&rules, proof, |proof| {
            let Proof::Terminates(proof) = proof else { panic!("the kind of proof has changed") };
            first_order::termination(&rules, proof)
        });
    };
    let mut problem = Problem::new(rules.clone()).with_pairs(notation::rules(&pairs));
    match field("q:").as_deref() {
        None | Some("none") => {}
        Some("innermost") => problem = problem.innermost(),
        Some(terms) => {
            let terms: Vec<_> = terms.split(';').map(notation::term).collect();
            problem.q = Arc::new(terms.iter().collect());
        }
    }
    let next = notation::proof("dpProof", &text)?;
    let proof = Proof::Terminates(TrsProof::DependencyPairs { pairs: problem.pairs.clone(), next });
    check_twice(&rules, proof, |proof| {
        let Proof::Terminates(TrsProof::DependencyPairs { next, .. }) = proof else {
            panic!("the kind of proof has changed");
        };
        first_order::finite(problem.clone(), next)
    })
}

/// Checks `proof`. If it holds, it must do so again after it is written and read back.
fn check_twice(rules: &[Rule], proof: Proof, check: impl Fn(&Proof) -> Checked) -> Checked {
    check(&proof)?;
    let certificate = Certificate::new(&System::FirstOrder(rules.to_vec()), None, proof);
    let text = xml::write(&certificate.to_tree());
    let copy = Certificate::parse(text.as_bytes()).expect("what is written can be read");
    assert_eq!(check(&copy.proof), Ok(()), "{text}");
    Ok(())
}

fn outcome(case: &str) -> String {
    outcome_within(case.len(), case)
}

/// The outcome with the work that an input of so many `bytes` is allowed.
fn outcome_within(bytes: usize, case: &str) -> String {
    match limits::guarded(bytes, || check_case(case)).unwrap_or_else(|stop| Err(stop.into())) {
        Ok(()) => "certified".into(),
        Err(Failure::Unsupported(_) | Failure::Limit(_)) => "unsupported".into(),
        Err(Failure::Rejected(rejection)) => match &rejection.condition {
            Condition::FirstOrder(condition) => format!("{} {condition:?}", rejection.step),
            other => format!("{other:?}"),
        },
    }
}

/// Requires that each case of a table, and each change, has its outcome. Returns the outcomes.
fn run(table: &str) -> Vec<String> {
    let mut faults = Vec::new();
    let mut outcomes = Vec::new();
    for paragraph in read_to_string(format!("{CASES}/{table}.txt")).unwrap().split("\n\n") {
        let (changes, lines): (Vec<_>, Vec<_>) =
            paragraph.lines().partition(|line| line.starts_with('!'));
        let case = lines
            .iter()
            .filter(|line| !line.starts_with('#'))
            .copied()
            .collect::<Vec<_>>()
            .join("\n");
        let changed = changes.iter().map(|line| {
            let (edits, expected) = line[1..].rsplit_once(" = ").expect(line);
            let text = edits.split(" && ").fold(case.clone(), |text, edit| {
                let (old, new) = edit.split_once("~>").expect(line);
                assert!(text.contains(old.trim()), "{line} changes nothing");
                text.replace(old.trim(), new.trim())
            });
            (text, expected, *line)
        });
        for (text, expected, change) in [(case.clone(), "certified", "")].into_iter().chain(changed)
        {
            let found = outcome(&text);
            if found != expected {
                faults.push(format!("{text}\n{change}\nexpected {expected}, found {found}\n"));
            }
            outcomes.push(found);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    outcomes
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
    system,
    pairs,
    refine,
    interpretations,
    path_orders,
    loops,
    big_numbers,
    increase,
    labelling,
    relative,
    bounds,
    transformations,
    words,
    patterns
);

#[test]
fn each_side_condition_is_seen_to_fail() {
    let mut outcomes = Vec::new();
    for table in std::fs::read_dir(CASES).unwrap() {
        outcomes.extend(run(table.unwrap().path().file_stem().unwrap().to_str().unwrap()));
    }
    for name in failure::first_order::Condition::NAMES {
        // The outcome is the step, a space, and the condition with any details in brackets.
        let is_seen = |outcome: &String| outcome.split([' ', '(']).nth(1) == Some(name);
        assert!(outcomes.iter().any(is_seen), "no case fails with {name}");
    }
}
