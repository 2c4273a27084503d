//! Calls of the solver, and the way from its model back to bits.

use super::backend::{Sent, Watch};
use super::{Bit, Circuit};
use crate::memory;
use finis_verify::internal::base::limits::spend;

/// The answer of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Satisfiable,
    Unsatisfiable,
    /// The conflicts or the budget ran out.
    Unknown,
}

/// The solver of more gates takes long enough to free that a deadline would be missed.
const SLOW_TO_FREE: usize = 50_000;

/// The solver gets the clauses of so many gates between two looks at the budget.
const GATES_AT_ONCE: usize = 16_384;

impl Drop for Circuit {
    fn drop(&mut self) {
        // Under a cap, the next attempt needs the memory at once, and a thread would take more.
        if self.gates.len() > SLOW_TO_FREE && self.budget.is_spent() && !memory::is_capped() {
            let solver = self.backend.solver.take();
            // If no thread can be had, the solver is freed here.
            drop(std::thread::Builder::new().spawn(move || drop(solver)));
        }
    }
}

impl Circuit {
    /// Sets the value that the solver's search first decides on for each bit. By default it is
    /// false, which suits coefficients; the other gives a repeated attempt another course.
    ///
    /// A call without assumptions may never come to that search. CaDiCaL first tries a few fixed
    /// assignments, and the very first gives every bit the *opposite* of the guess. It is taken if
    /// it satisfies all clauses. The second gives every bit the guess.
    pub fn guess(&mut self, value: bool) {
        assert!(self.backend.solver.is_none(), "the solver has started");
        self.backend.guesses_true = value;
    }

    /// Has the search of the next call start by trying to make these bits true. The fixed
    /// assignments that come before it (see [`Self::guess`]) pay no heed to this.
    pub fn prefer(&mut self, bits: impl IntoIterator<Item = Bit>) {
        self.backend
            .preferred
            .extend(bits.into_iter().filter(|bit| bit.gate() != Bit::TRUE.gate()));
    }

    /// Requires one of `bits` in every solution.
    pub fn require_any(&mut self, bits: impl IntoIterator<Item = Bit>) {
        let waiting = &mut self.backend.waiting;
        let start = waiting.len();
        waiting.extend(bits.into_iter().filter(|&bit| bit != Bit::FALSE));
        spend(1 + waiting.len() - start);
        self.backend.contradictory |= waiting.len() == start;
        if waiting[start..].contains(&Bit::TRUE) {
            waiting.truncate(start);
        } else {
            waiting.push(Bit::FALSE);
        }
    }

    /// Looks for a solution in which the `assumptions` hold, for at most so many `conflicts`.
    /// Gates and requirements may be added afterwards, and what the solver has learnt is kept.
    pub fn solve(&mut self, assumptions: &[Bit], conflicts: u32) -> Outcome {
        let backend = &mut self.backend;
        if backend.contradictory || assumptions.contains(&Bit::FALSE) {
            return Outcome::Unsatisfiable;
        }
        let mut solver = backend.solver.take().unwrap_or_else(|| {
            let mut solver = cadical::Solver::new();
            solver.set_callbacks(Some(Watch(self.budget.clone())));
            solver
        });
        backend.sent.resize(self.gates.len(), Sent::default());
        for clause in std::mem::take(&mut backend.waiting).split_inclusive(|&b| b == Bit::FALSE) {
            backend.clause(None, clause);
        }
        let assumptions = assumptions.iter().filter(|&&bit| bit != Bit::TRUE);
        let assumptions: Vec<_> = assumptions.map(|&bit| backend.literal(bit)).collect();
        let preferred = std::mem::take(&mut backend.preferred);
        let preferred: Vec<_> = preferred.into_iter().map(|bit| backend.literal(bit)).collect();
        let mut defined = 0usize;
        while let Some(bit) = backend.undefined.pop() {
            backend.define(bit, &self.gates[bit.gate()]);
            defined += 1;
            if defined.is_multiple_of(GATES_AT_ONCE) {
                backend.send(&mut solver);
                if self.budget.is_spent() {
                    backend.solver = Some(solver);
                    return Outcome::Unknown;
                }
            }
        }
        for literal in preferred {
            // The solver's search decides its newest variables first, and makes them true.
            backend.variables += 1;
            backend.clauses.extend([-backend.variables, literal, 0]);
        }
        backend.send(&mut solver);
        let limit = solver.set_limit("conflicts", conflicts.try_into().unwrap_or(i32::MAX));
        limit.expect("CaDiCaL has a limit on conflicts");
        let outcome = match solver.solve_with(assumptions) {
            Some(true) => {
                backend.evaluate(&solver, &self.gates);
                Outcome::Satisfiable
            }
            Some(false) => Outcome::Unsatisfiable,
            None => Outcome::Unknown,
        };
        backend.solver = Some(solver);
        outcome
    }

    /// The value of `bit` in the latest solution, which must have been found after it was made.
    pub fn value(&self, bit: Bit) -> bool {
        self.backend.value(bit)
    }
}
