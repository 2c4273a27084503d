//! Which method is tried when.

use super::budget::Budget;
use super::first_order::{Goal, Progress};
use super::higher_order::{loops, termination};
use super::methods::{Method, Methods};
use super::open::{Obstacle, Open};
use super::question::{Ask, Asked, Outside, Question};
use super::unproved::Unproved;
use crate::memory;
use finis_verify::internal::certificate::higher_order::model::Disproof;
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::terms::first_order::Rule;
use finis_verify::internal::terms::{System, higher_order};
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

/// What a search may use.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub methods: &'a Methods,
    pub outside: Option<Outside<'a>>,
    /// Whether the [`Unproved`] steps are left out.
    pub proved_only: bool,
    /// The stored proofs of libraries, as hints.
    pub stored: &'a [Certificate],
    /// The search stops after this round, if it has not ended by then.
    pub last_round: usize,
}

impl<'a> Means<'a> {
    /// These `methods`, in all their rounds, and no other help.
    pub fn of(methods: &'a Methods) -> Self {
        Self { methods, outside: None, proved_only: false, stored: &[], last_round: usize::MAX }
    }
}

/// In how many rounds the search for a loop starts only from the rules that are open.
const NARROW_ROUNDS: usize = 3;
/// Before this round, the search for a loop stays a round behind after its first. That one finds
/// most loops, and what it does not find is more often a proof of YES that is one round away.
const LEVEL_ROUND: usize = 3;

/// Is told the number of a round, and what it has left open.
pub type Report<'a> = &'a (dyn Fn(usize, &Open) + Sync);

/// Searches for a proof of either answer, on a deep stack. After each round the open part
/// is given to `report`, so that the caller has it even if it cannot wait for the end.
pub fn search(
    system: &System,
    means: Means,
    budget: &Budget,
    report: Report,
) -> Result<Proof, Open> {
    std::thread::scope(|scope| {
        let ask =
            |rules: &[Rule], budget: &Budget| Asked::start(scope, means.outside?, rules, budget);
        let open = Open { rules: (1..=system.rule_count()).collect(), ..Open::default() };
        let mut scheduler = Scheduler {
            methods: means.methods,
            proved_only: means.proved_only,
            last_round: means.last_round,
            ask: &ask,
            budget,
            report,
            open,
            was_stopped: false,
        };
        let proof = match system {
            System::FirstOrder(rules) => scheduler.first_order(rules),
            System::HigherOrder(system) => scheduler.higher_order(system, means.stored),
        };
        proof.ok_or_else(|| scheduler.give_up())
    })
}

struct Scheduler<'a> {
    methods: &'a Methods,
    proved_only: bool,
    last_round: usize,
    ask: Ask<'a>,
    budget: &'a Budget,
    report: Report<'a>,
    /// What the latest round left open.
    open: Open,
    /// Whether some method had rounds left after the last one.
    was_stopped: bool,
}

impl Scheduler<'_> {
    /// Runs the rounds of the first-order prover, which seeks both answers itself.
    fn first_order(&mut self, rules: &[Rule]) -> Option<Proof> {
        let goal = match (self.methods.seeks_yes(), self.methods.contains(Method::Loop)) {
            (true, true) => Goal::Either,
            (true, false) => Goal::Termination,
            (false, _) => Goal::Nontermination,
        };
        let mut question = Question::new(rules.to_vec(), goal, self.methods.first_order());
        for round in 0..=self.last_round {
            if self.budget.is_spent() {
                break;
            }
            match question.advance(self.ask, self.budget) {
                Progress::Yes(proof) => return Some(Proof::Terminates(proof)),
                Progress::No(disproof) => return Some(Proof::Loops(disproof)),
                Progress::Open | Progress::Exhausted => {
                    self.leave_open(round, open_first_order(rules, &question.open_part()));
                }
            }
            if question.is_exhausted() {
                return question.wait(self.budget).map(Proof::Terminates);
            }
        }
        self.was_stopped = true;
        None
    }

    /// Takes turns between the rounds of the search for YES and those of the search for a loop.
    fn higher_order(
        &mut self,
        system: &higher_order::System,
        stored: &[Certificate],
    ) -> Option<Proof> {
        let mut loops = LoopRounds::new(system, self.methods.contains(Method::Loop));
        if self.methods.seeks_yes() {
            // A stored proof may use any method.
            let stored = if *self.methods == Methods::default() { stored } else { &[] };
            let hints = termination::Hints::new(system, stored);
            let tools = termination::Tools {
                hints: &hints,
                methods: self.methods,
                ask: self.ask,
                budget: self.budget,
                proved_only: self.proved_only,
            };
            let mut pause = |round, state| self.between_rounds(round, state, &mut loops);
            if let Some(proof) = termination::search(system, tools, &mut pause) {
                return Some(Proof::HigherOrderTerminates(proof));
            }
        }
        loops.run_through(self.last_round, self.budget);
        self.was_stopped |= !loops.is_over;
        loops.found.map(Proof::HigherOrderLoops)
    }

    /// After a `round` of the search for YES, gives the search for a loop its turn.
    fn between_rounds(
        &mut self,
        round: usize,
        mut state: termination::State,
        loops: &mut LoopRounds,
    ) -> ControlFlow<()> {
        // A transformation may have added rules, which the input does not have.
        let count = loops.system.rules.len();
        state.suspects.retain(|number| *number <= count);
        state.open.rules.retain(|number| *number <= count);
        if !state.suspects.is_empty() {
            loops.suspects = state.suspects;
        }
        if self.proved_only {
            let reason = format!("it leaves out {}", Unproved::ALL);
            state.open.obstacles.push(Obstacle { method: "--proved-only", reason });
        }
        self.leave_open(round, state.open);
        let loop_round = if round < LEVEL_ROUND { round.saturating_sub(1) } else { round };
        loops.run_through(loop_round, self.budget);
        self.was_stopped |= round >= self.last_round;
        if loops.found.is_some() || self.was_stopped {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    fn leave_open(&mut self, round: usize, open: Open) {
        self.open = open;
        (self.report)(round, &self.open);
    }

    fn give_up(self) -> Open {
        Open { exhausted: !self.was_stopped && !self.budget.is_spent(), ..self.open }
    }
}

/// The search for a higher-order loop, round by round.
struct LoopRounds<'a> {
    system: &'a higher_order::System,
    /// It is made for the first round, which most proofs of YES do not wait for.
    search: Option<loops::Search>,
    next_round: usize,
    /// The rules from which an infinite rewrite sequence may still start.
    suspects: Vec<usize>,
    /// Whether loops start from all rules, and not only from the suspects.
    is_broad: bool,
    is_over: bool,
    found: Option<Disproof>,
}

impl<'a> LoopRounds<'a> {
    fn new(system: &'a higher_order::System, is_wanted: bool) -> Self {
        Self {
            system,
            search: None,
            next_round: 0,
            suspects: (1..=system.rules.len()).collect(),
            is_broad: false,
            is_over: !is_wanted,
            found: None,
        }
    }

    /// Runs the rounds that are left, up to and including the `last`.
    fn run_through(&mut self, last: usize, budget: &Budget) {
        while !self.is_over && self.next_round <= last && !budget.is_spent() {
            self.run_round(budget);
        }
    }

    fn run_round(&mut self, budget: &Budget) {
        // A loop may start from a rule that is harmless by itself, so later rounds try all.
        self.is_broad |= self.next_round >= NARROW_ROUNDS;
        self.next_round += 1;
        let all: Vec<usize> = (1..=self.system.rules.len()).collect();
        let starts = if self.is_broad { &all } else { &self.suspects };
        let search = self.search.get_or_insert_with(|| loops::Search::new(self.system));
        let (progress, was_short) =
            budget.within_memory(|| (search.advance(starts, budget), memory::is_short()));
        match progress {
            loops::Progress::Found(disproof) => {
                self.found = Some(disproof);
                self.is_over = true;
            }
            // It keeps what it has built from round to round, so only its end makes room.
            _ if was_short => {
                self.search = None;
                self.is_over = true;
            }
            loops::Progress::Exhausted if *starts == all => self.is_over = true,
            loops::Progress::Exhausted => self.is_broad = true,
            loops::Progress::Open => {}
        }
    }
}

/// The rules that the open `pairs` come from. A pair that was transformed is told by its root.
fn open_first_order(rules: &[Rule], pairs: &[Rule]) -> Open {
    let root = |rule: &Rule| rule.lhs().root().map(|root| root.name().text.clone());
    let left_side = |rule: &Rule| (root(rule), rule.lhs().args().to_vec());
    let of_pairs: FxHashSet<_> = pairs.iter().map(left_side).collect();
    let of_rules: FxHashSet<_> = rules.iter().map(left_side).collect();
    let transformed: FxHashSet<_> = of_pairs.difference(&of_rules).map(|(root, _)| root).collect();
    let mut numbers = Vec::new();
    for (number, rule) in (1..).zip(rules) {
        if of_pairs.contains(&left_side(rule)) || transformed.contains(&root(rule)) {
            numbers.push(number);
        }
    }
    if numbers.is_empty() {
        numbers.extend(1..=rules.len());
    }
    let reason = format!("no order was found for {}", termination::some_of(pairs));
    let obstacle = Obstacle { method: Method::Pairs.name(), reason };
    Open { rules: numbers, obstacles: vec![obstacle], exhausted: false }
}
