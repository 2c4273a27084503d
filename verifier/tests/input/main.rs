//! Rule files and certificates as input: what is read, what is refused, and what ties the two.

mod collisions;
mod competition;
mod encodings;
mod formal;
mod includes;
mod lambdapi;
mod limits;
mod loops;
mod mutation;
mod polymorphic_loops;
mod properties;
mod rule_language;
mod shorthands;
mod slips;
mod tie;
mod trees;
mod typing;
mod xtc;

use finis_verify::Problem;
use finis_verify::internal::base::tree::{json, xml};
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof, LoopStep};
use finis_verify::internal::certificate::higher_order::syntax::{
    Annotations, TermSyntax, Variable,
};
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::terms::System;

fn read(text: &str) -> Problem {
    Problem::parse("file", text.as_bytes()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn refusal(text: &str) -> String {
    Problem::parse("file", text.as_bytes()).expect_err(text).to_string()
}

/// The rules as read, between semicolons; of higher-order rules only the sides.
fn shown(problem: &Problem) -> String {
    let rules: Vec<String> = match problem.system() {
        System::FirstOrder(rules) => rules.iter().map(ToString::to_string).collect(),
        System::HigherOrder(system) => {
            system.rules.iter().map(|rule| format!("{:#} => {:#}", rule.lhs, rule.rhs)).collect()
        }
    };
    rules.join("; ")
}

/// Each text, completed by `file`, reads as these rules, and so does a certificate about it.
fn assert_read(file: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(shown(&read(&file(text))), *expected, "{text}");
        assert!(properties::problem_survives(file(text).as_bytes()), "{text}");
    }
}

/// Each text, completed by `file`, is refused with these words.
fn assert_refused(file: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let message = refusal(&file(text));
        let title = message.lines().next().unwrap();
        assert!(title.contains(expected), "{text}\nexpected: {expected}\n{message}");
    }
}

/// Each of the `names` of side conditions is the variant of one that was `seen` to fail.
fn assert_each_seen(names: &[&str], seen: impl IntoIterator<Item = impl std::fmt::Debug>) {
    let seen: Vec<String> = seen.into_iter().map(|condition| format!("{condition:?}")).collect();
    for name in names {
        let is_seen = seen.iter().any(|text| text.split('(').next() == Some(name));
        assert!(is_seen, "no case fails with {name}");
    }
}

/// In XML and in JSON, a certificate that the first rule's right side is an instance of its left.
fn certificates(problem: &Problem) -> [String; 2] {
    let System::HigherOrder(system) = problem.system() else { panic!("not higher-order") };
    let rule = &system.rules[0];
    let [start, result] = rule.sides().map(|side| TermSyntax::of(side, Annotations::All));
    let step = LoopStep { position: vec![], by: Contraction::Rule { number: 1 }, result };
    let variables = Variable::all_in(&rule.lhs);
    let proof = Disproof::Loop { variables, start, steps: vec![step], position: vec![] };
    let proof = Proof::HigherOrderLoops(proof);
    let tree = Certificate::new(problem.system(), Some(problem.sha256()), proof).to_tree();
    [xml::write(&tree), json::write(&tree)]
}
