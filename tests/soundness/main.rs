//! Attempts to make the verifier certify something false, or differ from `finis-formal`.
//!
//! `FINIS_SOUNDNESS_SCALE` multiplies the counts, `FINIS_SEED` changes the seed, and `--nocapture`
//! shows the figures.

mod counting;
mod dice;
#[path = "../../verifier/tests/input/formal.rs"]
mod formal;
mod generate;
mod loops;
mod mutate;
#[path = "../../verifier/tests/higher_order/notation.rs"]
mod notation;
mod polymorphic;
mod system;
mod term;

use dice::{Dice, cases};
use finis::{Answer, Options, Outcome, Problem, Proof, Verdict};
use finis_verify::internal::base::limits::on_deep_stack;
use finis_verify::internal::base::tree::xml;
use finis_verify::internal::{certificate, verdict};
use formal::Formal;
use mutate::{Stock, Tree};
use std::collections::BTreeMap;
use std::num::NonZero;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;
use system::{Family, System};

/// Lists of methods for YES. Each framework stands alone, and so does each technique.
fn methods(family: Family) -> &'static [&'static str] {
    match family {
        Family::FirstOrder => &[
            "subterm",
            "size-change",
            "polynomial",
            "rpo",
            "kbo",
            "wpo",
            "matrix",
            "arctic",
            "uncurry,subterm,rpo",
            "reverse,subterm,rpo",
            "transform,subterm",
            "increase,join",
            "label,subterm",
            "bounds",
            "uncurry-top,subterm",
        ],
        _ => &[
            "schema",
            "weights",
            "modular,subterm,rpo",
            "schema,modular,weights,subterm",
            "pairs,subterm",
            "pairs,polynomial",
            "pairs,rpo",
            "pairs,model",
            "pairs,counter",
            "staged",
            "removal,polynomial",
            "removal,rpo",
            "postpone,translate",
        ],
    }
}

#[derive(Default)]
struct Figures(BTreeMap<String, usize>);

impl Figures {
    fn count(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    /// Prints them, and requires that each of the `expected` events took place.
    fn report(&self, title: impl std::fmt::Debug, expected: &[&str]) {
        let lines = self.0.iter().map(|(what, count)| format!("{count:9} {what}\n"));
        println!("{title:?}\n{}", String::from_iter(lines));
        for what in expected {
            assert!(self.0.contains_key(*what), "there were no {what}");
        }
    }
}

fn prove(problem: &Problem, methods: &str) -> Option<Proof> {
    prove_within(problem, methods, Duration::from_millis(50))
}

fn prove_within(problem: &Problem, methods: &str, timeout: Duration) -> Option<Proof> {
    let mut options = Options::default();
    (options.timeout, options.jobs) = (timeout, NonZero::new(1));
    options.methods = methods.parse().unwrap();
    match finis::prove(problem, &options) {
        Ok(Outcome::Proved(proof)) => Some(proof),
        Ok(Outcome::Maybe(_)) => None,
        Err(bug) => panic!("--methods {methods}: {bug}\n{}", problem.source().0),
    }
}

/// Checks that the verifier does not panic, and certifies no answer but the `truth`. Returns
/// whether it could read the certificate.
fn judge(certificate: &Tree, problem: &Problem, truth: Answer, figures: &mut Figures) -> bool {
    let text = xml::write(certificate);
    let case = || format!("{}\n{text}", problem.source().0);
    let verdict = catch_unwind(AssertUnwindSafe(|| finis::verify(text.as_bytes(), Some(problem))));
    let outcome = match verdict.unwrap_or_else(|_| panic!("the verifier panics on\n{}", case())) {
        Verdict::Certified(found) if found.answer == truth => "certified",
        Verdict::Certified(found) => {
            panic!("a wrong {} is certified for\n{}", found.answer, case())
        }
        Verdict::Rejected(rejected) if rejected.other_problem => "rejected for their input",
        Verdict::Rejected(_) => "rejected",
        Verdict::Unsupported(_) => "unreadable",
    };
    figures.count(format!("certificates {outcome}"));
    if problem.relation() != "first-order"
        && let Some(verdict) = formal::compare(certificate)
    {
        figures.count(format!("verdicts {verdict:?} by finis-formal"));
    }
    matches!(outcome, "certified" | "rejected")
}

/// Judges `count` mutants of `certificate`. Changes pile up for a while, if they are readable.
fn judge_mutants(
    certificate: &Tree,
    (problem, truth): (&Problem, Answer),
    count: usize,
    (stock, dice, figures): (&Stock, &mut Dice, &mut Figures),
) {
    let mut parent = certificate.clone();
    for _ in 0..count {
        let mut mutant = if dice.percent(30) { certificate.clone() } else { parent.clone() };
        mutate::mutate(&mut mutant, stock, dice);
        if judge(&mutant, problem, truth, figures) {
            parent = mutant;
        }
    }
}

/// Most random systems loop at once or plainly cannot. This mostly gives one in between.
fn near_loop(family: Family, dice: &mut Dice) -> System {
    let mut system = generate::system(family, dice);
    while dice.percent(99) {
        system = if !system.may_recur() {
            generate::system(family, dice)
        } else if loops::is_found(&system, dice, 1) {
            generate::neighbour(&system, dice).0
        } else {
            break;
        }
    }
    system
}

/// A neighbour of `system` with the other answer, and the index of the rule that differs.
fn opposite(system: &System, answer: Answer, dice: &mut Dice) -> Option<(System, usize)> {
    (0..12).find_map(|_| {
        let (other, index) = generate::neighbour(system, dice);
        let is_opposite = match (answer, loops::is_found(&other, dice, 4)) {
            (Answer::Yes, loops) => loops,
            (Answer::No, true) => false,
            (Answer::No, false) => prove(&other.problem(), "schema").is_some(),
        };
        is_opposite.then_some((other, index))
    })
}

/// Runs each method on random systems. Then it mutates their proofs, and moves these onto
/// neighbours with the other answer.
fn random_systems(family: Family, count: u64) {
    let (mut figures, mut stock) = (Figures::default(), Stock::default());
    let case = |dice: &mut Dice| {
        let system = near_loop(family, dice);
        let (problem, loops) = (system.problem(), loops::is_found(&system, dice, 12));
        figures.count("systems");
        let mut proofs: Vec<Proof> = Vec::new();
        for methods in methods(family).iter().chain(&["loop"]) {
            let Some(proof) = prove(&problem, methods) else { continue };
            figures.count(format!("{} by {methods}", proof.answer));
            let is_refuted = loops && proof.answer == Answer::Yes;
            assert!(!is_refuted, "--methods {methods}: YES, but it loops\n{system}");
            assert!(proofs.iter().all(|it| it.answer == proof.answer), "YES and NO\n{system}");
            if proofs.iter().all(|it| it.certificate != proof.certificate) {
                proofs.push(proof);
            }
        }
        if loops {
            figures.count("systems with a loop that the plain search finds");
        }
        let Some(answer) = proofs.first().map(|proof| proof.answer) else { return };
        figures.count(format!("systems with {answer}"));
        let other = opposite(&system, answer, dice);
        for proof in proofs {
            let tree = mutate::parse(&proof.certificate);
            stock.add(&tree);
            if family != Family::FirstOrder {
                assert_ne!(formal::compare(&tree), Some(Formal::Unstated), "{system}");
            }
            judge_mutants(&tree, (&problem, answer), 4, (&stock, dice, &mut figures));
            let Some((other, index)) = &other else { continue };
            let moved = mutate::moved(&tree, &system.rules[*index], other, *index);
            let truth = if answer == Answer::Yes { Answer::No } else { Answer::Yes };
            figures.count(format!("proofs of {answer} moved"));
            let problem = other.problem();
            judge(&moved, &problem, truth, &mut figures);
            judge_mutants(&moved, (&problem, truth), 12, (&stock, dice, &mut figures));
        }
    };
    cases(family as u64, count, case);
    figures.report(family, &["certificates certified", "certificates rejected"]);
    println!("elements: {}", Vec::from_iter(stock.tags()).join(" "));
}

fn on_a_deep_stack(test: impl FnOnce() + Send) {
    on_deep_stack(test).unwrap();
}

#[test]
fn first_order_systems() {
    on_a_deep_stack(|| random_systems(Family::FirstOrder, 12));
}

#[test]
fn second_order_systems() {
    on_a_deep_stack(|| random_systems(Family::SecondOrder, 20));
}

#[test]
fn curried_systems() {
    on_a_deep_stack(|| random_systems(Family::Curried, 20));
}

#[test]
fn plain_systems() {
    on_a_deep_stack(|| random_systems(Family::Plain, 20));
}

#[test]
fn hrs_systems() {
    on_a_deep_stack(|| random_systems(Family::Hrs, 20));
}

/// The proofs in the tables of the verifier's tests, each with its problem and, if that is known,
/// the answer: a proof is marked `ok`, or the problem is a trap.
fn written_proofs() -> Vec<(Problem, Option<Answer>, Vec<Tree>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("verifier/tests/higher_order");
    let read = |path: &Path| std::fs::read_to_string(path).unwrap();
    let mut tables =
        Vec::from_iter(folder.join("cases").read_dir().unwrap().map(|it| it.unwrap().path()));
    tables.sort();
    let (text, known) = (
        String::from_iter(tables.iter().map(|path| read(path) + "\n==\n")),
        read(&folder.join("traps/known.tsv")),
    );
    let case = |block: &str| {
        let (source, proofs) = block.split_once("\n-- ")?;
        let (problem, loops) = match source.trim().strip_prefix("trap ") {
            Some(name) => (
                Problem::read(folder.join("traps").join(name)),
                known.contains(&format!("\n{name}\tNO")),
            ),
            None => (Problem::parse("table", source.trim().as_bytes()), false),
        };
        let (problem, proofs) = (problem.unwrap(), Vec::from_iter(proofs.split("\n-- ")));
        let terminates = proofs.iter().any(|proof| proof.starts_with("ok"));
        let tree = |proof: &&str| match notation::proof(proof.split_once('\n').unwrap().1) {
            certificate::Proof::HigherOrderTerminates(proof) => mutate::offered(&problem, proof),
            _ => unreachable!("the tables hold termination proofs"),
        };
        let trees = proofs.iter().map(tree).collect();
        Some((problem, loops.then_some(Answer::No).or(terminates.then_some(Answer::Yes)), trees))
    };
    text.split("\n==").filter_map(case).collect()
}

#[test]
fn finis_formal_judges_each_written_proof_as_the_verifier_does() {
    if formal::PROGRAM.is_none() {
        return;
    }
    on_a_deep_stack(|| {
        let mut figures = Figures::default();
        for tree in written_proofs().iter().flat_map(|(_, _, trees)| trees) {
            let Some(verdict) = formal::compare(tree) else { continue };
            figures.count(format!("{verdict:?}"));
            // The tables break one condition at a time, so nothing else is wrong with such a proof.
            let outcome = verdict::judge(xml::write(tree).as_bytes(), None);
            if outcome.as_ref().is_err_and(formal::is_in_first_order_proof) {
                assert!(matches!(verdict, Formal::Reduced | Formal::Unproved), "{outcome:?}");
            }
        }
        figures.report("Tables", &["Certified", "Reduced", "Rejected"]);
    });
}

#[test]
fn written_proofs_and_traps() {
    on_a_deep_stack(|| {
        let (mut figures, mut stock) = (Figures::default(), Stock::default());
        let mut written = written_proofs();
        written.iter().flat_map(|(_, _, trees)| trees).for_each(|tree| stock.add(tree));
        for (problem, answer, _) in written.iter_mut().filter(|case| case.1.is_none()) {
            *answer = prove(problem, "loop").map(|proof| proof.answer);
        }
        cases(9, 1, |dice| {
            for (problem, answer, trees) in &written {
                // A termination proof can show no NO, so with an open answer only panics count.
                let truth = answer.unwrap_or(Answer::Yes);
                let (count, kind) = match truth {
                    Answer::Yes => (4, "proofs for other systems"),
                    Answer::No => (30, "proofs for looping systems"),
                };
                for tree in trees {
                    figures.count(kind);
                    judge(tree, problem, truth, &mut figures);
                    judge_mutants(tree, (problem, truth), count, (&stock, dice, &mut figures));
                }
            }
        });
        figures.report("Written", &["proofs for looping systems", "certificates certified"]);
    });
}
