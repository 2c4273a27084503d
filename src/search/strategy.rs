//! Which method is tried when.

use super::budget::Budget;
use super::first_order::{Goal, Progress};
use super::higher_order::{loops, termination};
use super::methods::Methods;
use super::open::{Obstacle, Open};
use super::question::{Ask, Asked, Outside, Question};
use finis_verify::internal::certificate::Proof;
use finis_verify::internal::terms::first_order::Rule;
use finis_verify::internal::terms::{System, higher_order};
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// What a search may use.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub methods: &'a Methods,
    pub outside: Option<Outside<'a>>,
}

/// In how many rounds the search for a loop starts only from the rules that are open.
const NARROW_ROUNDS: usize = 3;

type Report<'a> = &'a (dyn Fn(&Open) + Sync);

/// Searches for a proof of either answer, on a deep stack. Each time that the open part shrinks
/// it is given to `report`, so that the caller has it even if it cannot wait for the end.
pub fn search(
    system: &System,
    means: Means,
    budget: &Budget,
    report: Report,
) -> Result<Proof, Open> {
    std::thread::scope(|scope| {
        let ask =
            |rules: &[Rule], budget: &Budget| Asked::start(scope, means.outside?, rules, budget);
        let mut open = Open { rules: (1..=system.rule_count()).collect(), ..Open::default() };
        let mut update = |new: Open| {
            report(&new);
            open = new;
        };
        let proof = match system {
            System::FirstOrder(rules) => {
                first_order(rules, means.methods, &ask, budget, &mut update)
            }
            System::HigherOrder(system) => {
                higher_order(system, means.methods, &ask, budget, &mut update)
            }
        };
        proof.ok_or(Open { exhausted: !budget.is_spent(), ..open })
    })
}

fn first_order(
    rules: &[Rule],
    methods: &Methods,
    ask: Ask,
    budget: &Budget,
    report: &mut dyn FnMut(Open),
) -> Option<Proof> {
    let goal = match (methods.seeks_yes(), methods.has("loop")) {
        (true, true) => Goal::Either,
        (true, false) => Goal::Termination,
        (false, _) => Goal::Nontermination,
    };
    let mut question = Question::new(rules.to_vec(), goal, methods.first_order(false));
    while !budget.is_spent() {
        let progress = question.advance(ask, budget);
        match progress {
            Progress::Yes(proof) => return Some(Proof::Terminates(proof)),
            Progress::No(disproof) => return Some(Proof::Loops(disproof)),
            Progress::Open | Progress::Exhausted => {
                report(open_first_order(rules, &question.open_part()))
            }
        }
        if question.is_exhausted() {
            return question.wait(budget).map(Proof::Terminates);
        }
    }
    None
}

/// The rules that the open `pairs` come from. A pair that was transformed is told by its root.
fn open_first_order(rules: &[Rule], pairs: &[Rule]) -> Open {
    let name = |rule: &Rule| rule.lhs().root().map(|root| root.name().text.clone());
    let key = |rule: &Rule| (name(rule), rule.lhs().args().to_vec());
    let (keys, known): (FxHashSet<_>, FxHashSet<_>) =
        (pairs.iter().map(key).collect(), rules.iter().map(key).collect());
    let roots: FxHashSet<_> = keys.difference(&known).map(|(root, _)| root).collect();
    let is_open =
        |(_, rule): &(usize, &Rule)| keys.contains(&key(rule)) || roots.contains(&name(rule));
    let mut numbers: Vec<usize> =
        (1..).zip(rules).filter(is_open).map(|(number, _)| number).collect();
    if numbers.is_empty() {
        numbers.extend(1..=rules.len());
    }
    let reason = format!("no order was found for {}", termination::some_of(pairs));
    Open { rules: numbers, obstacles: vec![Obstacle { method: "pairs", reason }], exhausted: false }
}

/// Takes turns between the rounds of the search for YES and those of the search for a loop.
fn higher_order(
    system: &higher_order::System,
    methods: &Methods,
    ask: Ask,
    budget: &Budget,
    report: &mut dyn FnMut(Open),
) -> Option<Proof> {
    let (mut loops, mut found) = (None, None);
    let (mut seeks_loop, mut loop_rounds) = (methods.has("loop"), 0);
    let all: Vec<usize> = (1..=system.rules.len()).collect();
    let (mut suspects, mut is_broad) = (all.clone(), false);
    let mut seek_loop = |suspects: &[usize], until: usize| {
        while seeks_loop && loop_rounds <= until && !budget.is_spent() {
            // A loop may start from a rule that is harmless by itself, so later rounds try all.
            is_broad |= loop_rounds >= NARROW_ROUNDS;
            let suspects = if is_broad { &all } else { suspects };
            loop_rounds += 1;
            match loops.get_or_insert_with(|| loops::Search::new(system)).advance(suspects, budget)
            {
                loops::Progress::Found(disproof) => (found, seeks_loop) = (Some(disproof), false),
                loops::Progress::Exhausted => (seeks_loop, is_broad) = (suspects != all, true),
                loops::Progress::Open => {}
            }
        }
        if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    if methods.seeks_yes() {
        let mut pause = |round: usize, mut state: termination::State| {
            // A transformation may have added rules.
            for numbers in [&mut state.suspects, &mut state.open.rules] {
                numbers.retain(|number| *number <= system.rules.len());
            }
            if !state.suspects.is_empty() {
                suspects = state.suspects;
            }
            report(state.open);
            seek_loop(&suspects, round)
        };
        if let Some(proof) =
            termination::search(system, termination::Tools { methods, ask, budget }, &mut pause)
        {
            return Some(Proof::HigherOrderTerminates(proof));
        }
    }
    _ = seek_loop(&suspects, usize::MAX);
    found.map(Proof::HigherOrderLoops)
}
