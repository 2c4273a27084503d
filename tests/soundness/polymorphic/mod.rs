//! Polymorphic second-order systems: textbook rules and looping traps, each with a few random
//! changes. Systems drawn from nothing would seldom need the staged model or a transformation.

mod change;
mod loops;
mod seeds;
mod system;
mod term;

use crate::dice::{Dice, cases};
use crate::formal::{self, Formal};
use crate::mutate::{self, Stock, Tree};
use crate::{Figures, judge, judge_mutants, on_a_deep_stack, prove_within};
use finis::{Answer, Problem};
use std::collections::BTreeSet;
use std::time::Duration;
use system::System;
use term::Sort;

/// For a seed that should terminate. It is long, so that the load of the machine does not decide
/// which steps are reached.
const TIME_FOR_A_SEED: Duration = Duration::from_secs(20);
const TIME_FOR_YES: Duration = Duration::from_millis(if cfg!(debug_assertions) { 100 } else { 20 });
const TIME_FOR_NO: Duration = Duration::from_millis(4);

const ELEMENTS: [&str; 12] = [
    "staged",
    "stageCriterion",
    "typeCriterion",
    "pointCriterion",
    "weights",
    "contravariant",
    "strongParameters",
    "reused",
    "postponement",
    "overlap",
    "translation",
    "sortImage",
];

/// The steps that a proof takes, and the kinds of symbols in its staged model.
fn features(certificate: &Tree, system: &System) -> BTreeSet<&'static str> {
    let mut found = BTreeSet::new();
    for (_, node) in mutate::descendants(certificate) {
        found.extend(ELEMENTS.into_iter().find(|tag| *tag == node.tag));
        if node.tag == "staged" {
            found.extend(kinds_of_symbols(node, system));
        }
    }
    found
}

fn kinds_of_symbols(staged: &Tree, system: &System) -> Vec<&'static str> {
    let parts = |tag: &'static str| staged.children().iter().filter(move |node| node.tag == tag);
    let formers: Vec<&str> = parts("formers").flat_map(Tree::children).map(Tree::text).collect();
    let mut kinds = Vec::new();
    for former in formers.iter().filter_map(|name| system.symbol(name)) {
        if system.defines(former.name) {
            kinds.push("a former with rules");
        }
        if matches!(former.result, Sort::Variable(_)) {
            kinds.push("a bare former");
        }
        if (0..former.variables).any(|variable| !former.result.has(variable)) {
            kinds.push("a hidden type variable");
        }
        if former.inputs.iter().any(|(binders, _)| !binders.is_empty()) {
            kinds.push("a former with a binder");
        }
    }
    for scheme in parts("scheme") {
        let [name, .., ty] = scheme.children() else { continue };
        let result = ty.children().last().filter(|_| ty.tag == "arrow");
        let is_sized = |sort: &Tree| sort.children().iter().any(|part| part.tag == "stage");
        if system.defines(name.text()) && result.is_some_and(is_sized) {
            kinds.push("a sized helper");
        }
    }
    kinds
}

struct Run {
    seeds: seeds::Seeds,
    /// For each seed, the latest proof of YES for a system that came from it.
    proofs: Vec<Option<Tree>>,
    count: usize,
    stock: Stock,
    figures: Figures,
}

impl Run {
    /// Takes the seeds in turn, the first time round as they are.
    fn case(&mut self, dice: &mut Dice) {
        let seed = self.count % self.seeds.systems.len();
        let is_changed = self.count >= self.seeds.systems.len();
        self.count += 1;
        let mut system = self.seeds.systems[seed].clone();
        let mut methods = self.seeds.methods[0];
        if is_changed {
            methods = dice.pick(self.seeds.methods.iter().copied()).expect("a list of methods");
            for _ in 0..=dice.below(3) {
                change::change(&mut system, dice);
            }
        }
        let text = system.to_string();
        let problem = Problem::parse("random", text.as_bytes());
        let problem = problem.unwrap_or_else(|error| panic!("{error}\n{text}"));
        self.figures.count("systems");

        let loops = loops::is_found(&system, dice);
        assert!(loops || is_changed || system.starts.is_empty(), "the loop is missed\n{text}");
        let must_terminate = !is_changed && system.starts.is_empty();
        let time = if must_terminate { TIME_FOR_A_SEED } else { TIME_FOR_YES };
        let yes = prove_within(&problem, methods, time);
        assert!(yes.is_some() || !must_terminate, "--methods {methods}: no proof\n{text}");
        assert!(!(loops && yes.is_some()), "--methods {methods}: YES, but it loops\n{text}");
        let no = prove_within(&problem, "loop", TIME_FOR_NO);
        assert!(!(no.is_some() && yes.is_some()), "--methods {methods}: YES and NO\n{text}");

        if loops {
            self.figures.count("systems with a loop that the plain search finds");
            self.offer_proof_of_neighbour(seed, &problem);
        }
        let Some(proof) = yes.or(no) else { return };
        self.figures.count(format!("systems with {}", proof.answer));
        let tree = mutate::parse(&proof.certificate);
        if let Some(verdict) = formal::compare(&tree) {
            assert!(matches!(verdict, Formal::Certified | Formal::Reduced), "{verdict:?}\n{text}");
            self.figures.count("proofs that finis-formal accepts");
        }
        self.stock.add(&tree);
        if dice.percent(25) {
            let tools = (&self.stock, dice, &mut self.figures);
            judge_mutants(&tree, (&problem, proof.answer), 1, tools);
        }
        if proof.answer == Answer::Yes {
            for feature in features(&tree, &system) {
                self.figures.count(feature);
            }
            if is_changed {
                self.figures.count("changed systems with YES");
            }
            self.proofs[seed] = Some(tree);
        }
    }

    fn offer_proof_of_neighbour(&mut self, seed: usize, looping: &Problem) {
        if let Some(proof) = self.proofs[seed].take() {
            self.figures.count("proofs of YES moved");
            judge(&mutate::with_rules_of(proof, looping), looping, Answer::No, &mut self.figures);
        }
    }
}

/// Runs `count` systems from the seeds in `file`, and requires that each feature is `reached`.
fn family(file: &str, stream: u64, count: u64, reached: &[&str]) {
    on_a_deep_stack(|| {
        let seeds = seeds::read(file);
        let proofs = vec![None; seeds.systems.len()];
        let mut run =
            Run { seeds, proofs, count: 0, stock: Stock::default(), figures: Figures::default() };
        cases(stream, count, |dice| run.case(dice));
        let always = [
            "changed systems with YES",
            "systems with a loop that the plain search finds",
            "proofs of YES moved",
        ];
        run.figures.report(file, &[&always[..], reached].concat());
    });
}

#[test]
fn staged_systems() {
    let reached = [
        "stageCriterion",
        "typeCriterion",
        "pointCriterion",
        "weights",
        "a former with rules",
        "a bare former",
        "a hidden type variable",
        "a former with a binder",
        "a sized helper",
    ];
    family("staged.txt", 10, 240, &reached);
}

#[test]
fn postponed_systems() {
    family("postpone.txt", 11, 80, &["postponement", "overlap"]);
}

#[test]
fn translated_systems() {
    family("translate.txt", 12, 80, &["translation", "sortImage"]);
}
