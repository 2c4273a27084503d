//! Random counting loops. One whose bound runs away from its counter never repeats a term, so they
//! are judged by running them on numbers, and not by the search for loops.

use crate::dice::{Dice, cases};
use crate::formal::{self, Formal};
use crate::mutate::{self, Stock};
use crate::{Figures, judge, judge_mutants, on_a_deep_stack, prove_within};
use finis::{Answer, Problem};
use std::fmt;
use std::time::Duration;

/// The criterion is tried before the first round, so a proof takes a small part of this.
const TIME: Duration = Duration::from_millis(if cfg!(debug_assertions) { 150 } else { 20 });
/// All numbers in the rules are below 3. So a loop that ends does so long before this round.
const ROUNDS: usize = 300;
const STARTS: usize = 8;

/// A loop on a counter `I` and a bound `N`. Each number is a count of successors.
#[derive(Clone, Copy)]
struct Program {
    /// The results of the test at `(0, 0)`, `(0, s(Y))` and `(s(X), 0)`.
    results: [bool; 3],
    /// What the test takes from its two arguments before it recurs, and whether it swaps them.
    taken: [usize; 2],
    swaps: bool,
    /// The arguments of the guard: which of `I` and `N`, and what is added to it.
    guard: [(usize, usize); 2],
    /// The result on which the loop goes on, if it waits for one.
    awaited: Option<bool>,
    /// What a round takes from `I` and `N`, and what it then adds.
    lost: [usize; 2],
    gained: [usize; 2],
}

const FOR_LOOP: Program = Program {
    results: [false, true, false],
    taken: [1, 1],
    swaps: false,
    guard: [(0, 0), (1, 0)],
    awaited: Some(true),
    lost: [0, 0],
    gained: [1, 0],
};

impl Program {
    fn changed(mut self, dice: &mut Dice) -> Self {
        let side = dice.below(2);
        match dice.below(8) {
            0 | 1 => self.results[dice.below(3)] ^= true,
            2 => self.taken[side] = 1 + dice.below(2),
            3 => self.swaps ^= true,
            4 => self.guard[side] = (dice.below(2), dice.below(3)),
            5 => self.awaited = [None, Some(false), Some(true)][dice.below(3)],
            6 => self.lost[side] = dice.below(3),
            _ => self.gained[side] = dice.below(3),
        }
        self
    }

    /// The result of the test, unless it gets stuck.
    fn test(&self, [mut x, mut y]: [usize; 2]) -> Option<bool> {
        while x > 0 && y > 0 {
            x = x.checked_sub(self.taken[0])?;
            y = y.checked_sub(self.taken[1])?;
            if self.swaps {
                std::mem::swap(&mut x, &mut y);
            }
        }
        Some(self.results[if x > 0 { 2 } else { usize::from(y > 0) }])
    }

    /// The values of `I` and `N` after one round, if the loop goes on.
    fn round(&self, values: [usize; 2]) -> Option<[usize; 2]> {
        let result = self.test(self.guard.map(|(side, added)| values[side] + added));
        if self.awaited.is_some() && result != self.awaited {
            return None;
        }
        let next =
            |side: usize| Some(values[side].checked_sub(self.lost[side])? + self.gained[side]);
        Some([next(0)?, next(1)?])
    }

    fn is_endless(&self) -> bool {
        let mut starts = (0..STARTS).flat_map(|i| (0..STARTS).map(move |n| [i, n]));
        starts.any(|start| (0..ROUNDS).try_fold(start, |values, _| self.round(values)).is_some())
    }

    fn problem(&self) -> Problem {
        Problem::parse("random", self.to_string().as_bytes()).unwrap()
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let above = |count: usize, name: &str| "s(".repeat(count) + name + &")".repeat(count);
        let state = |counts: [usize; 2]| above(counts[0], "I") + ", " + &above(counts[1], "N");
        let [both, left, right] = self.results;
        let taken = state(self.taken);
        let rest = if self.swaps { "N, I" } else { "I, N" };
        let guard = self.guard.map(|(side, added)| above(added, ["I", "N"][side])).join(", ");
        let awaited = self.awaited.map_or("T".into(), |result| result.to_string());
        let (lost, gained) = (state(self.lost), state(self.gained));
        write!(
            f,
            "signature
              true, false : Bool ; 0 : Nat ; s : Nat -> Nat ; test : Nat, Nat -> Bool
              for : Nat, Nat, a, (a -> a) -> a ; step : Bool, Nat, Nat, a, (a -> a) -> a
            rules
              test(0, 0) => {both} ; test(0, s(N)) => {left} ; test(s(I), 0) => {right}
              test({taken}) => test({rest})
              for(I, N, A, F) => step(test({guard}), I, N, A, F)
              step({awaited}, {lost}, A, F) => for({gained}, F[A], F)"
        )
    }
}

#[test]
fn counting_loops() {
    on_a_deep_stack(|| {
        let (mut figures, mut stock) = (Figures::default(), Stock::default());
        cases(13, 60, |dice| {
            let program = (0..=dice.below(3)).fold(FOR_LOOP, |program, _| program.changed(dice));
            let (problem, is_endless) = (program.problem(), program.is_endless());
            figures.count(if is_endless { "endless loops" } else { "loops that end" });
            let Some(proof) = prove_within(&problem, "pairs,counter", TIME) else { return };
            assert!(!is_endless, "YES, but it does not end\n{program}");
            if !proof.certificate.contains("counterCriterion") {
                return;
            }
            figures.count("proofs by the counter criterion");
            let tree = mutate::parse(&proof.certificate);
            if let Some(verdict) = formal::compare(&tree) {
                assert!(matches!(verdict, Formal::Certified | Formal::Reduced), "{program}");
            }
            stock.add(&tree);
            judge_mutants(&tree, (&problem, Answer::Yes), 4, (&stock, dice, &mut figures));

            // A proof for an endless neighbour must fail. For another, the two checkers must agree.
            for _ in 0..6 {
                let neighbour = program.changed(dice);
                let problem = neighbour.problem();
                let truth = if neighbour.is_endless() { Answer::No } else { Answer::Yes };
                figures.count(format!("proofs moved to a neighbour with {truth}"));
                let moved = mutate::with_rules_of(tree.clone(), &problem);
                judge(&moved, &problem, truth, &mut figures);
                judge_mutants(&moved, (&problem, truth), 2, (&stock, dice, &mut figures));
            }
        });
        let reached = [
            "endless loops",
            "proofs by the counter criterion",
            "proofs moved to a neighbour with NO",
        ];
        figures.report("Counting", &reached);
    });
}
