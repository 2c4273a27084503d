//! From gates to clauses (Plaisted and Greenbaum's translation), and from a model back to bits.

use super::circuit::{Bit, Circuit, Gate};
use crate::budget::Budget;
use finis_verify::limits::spend;

/// The answer of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Satisfiable,
    Unsatisfiable,
    /// The conflicts or the budget ran out.
    Unknown,
}

struct Watch(Budget);

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.0.is_spent()
    }
}

/// What the solver knows of a gate.
#[derive(Clone, Copy, Default)]
struct Sent {
    /// Its variable, or 0.
    variable: i32,
    /// Whether the literal implies the gate's function, and likewise for their negations.
    directions: [bool; 2],
}

#[derive(Default)]
pub(super) struct Backend {
    solver: Option<cadical::Solver<Watch>>,
    /// The clauses that the solver has not seen, each ended by `FALSE`.
    waiting: Vec<Bit>,
    /// The bits that the next call tries to make true.
    preferred: Vec<Bit>,
    contradictory: bool,
    guesses_true: bool,
    sent: Vec<Sent>,
    variables: i32,
    /// Bits in clauses whose definitions are still to be sent.
    undefined: Vec<Bit>,
    model: Vec<bool>,
}

/// The solver of more gates takes long enough to free that a deadline would be missed.
const SLOW_TO_FREE: usize = 50_000;

impl Drop for Circuit {
    fn drop(&mut self) {
        if self.gates.len() > SLOW_TO_FREE && self.budget.is_spent() {
            let solver = self.backend.solver.take();
            // If no thread can be had, the solver is freed here.
            drop(std::thread::Builder::new().spawn(move || drop(solver)));
        }
    }
}

impl Backend {
    fn literal(&mut self, bit: Bit) -> i32 {
        let sent = &mut self.sent[bit.gate()];
        if sent.variable == 0 {
            self.variables += 1;
            sent.variable = self.variables;
        }
        if !std::mem::replace(&mut sent.directions[usize::from(bit.is_negated())], true) {
            self.undefined.push(bit);
        }
        // The solver first tries to make each of its variables true.
        if bit.is_negated() != self.guesses_true { sent.variable } else { -sent.variable }
    }

    /// Sends the clause that `guard`, which is defined by it, implies one of `bits`.
    fn clause(&mut self, solver: &mut cadical::Solver<Watch>, guard: Option<i32>, bits: &[Bit]) {
        if !bits.contains(&Bit::TRUE) {
            let bits = bits.iter().filter(|&&bit| bit != Bit::FALSE);
            solver.add_clause(bits.map(|&bit| self.literal(bit)).chain(guard.map(|own| -own)));
        }
    }

    fn define(&mut self, solver: &mut cadical::Solver<Watch>, bit: Bit, gate: &Gate) {
        let (own, negated) = (self.literal(bit), bit.is_negated());
        let mut implies = |bits: &[Bit]| self.clause(solver, Some(own), bits);
        match gate {
            // Either direction restricts the choice, so the negation brings in the other.
            Gate::Input(_) if negated => drop(self.literal(!bit)),
            Gate::Input(condition) => implies(&[*condition]),
            Gate::And([a, b]) if negated => implies(&[!*a, !*b]),
            Gate::And(parts) => parts.iter().for_each(|&part| implies(&[part])),
            Gate::All(parts) if negated => {
                implies(&parts.iter().map(|&part| !part).collect::<Vec<_>>());
            }
            Gate::All(parts) => parts.iter().for_each(|&part| implies(&[part])),
            &Gate::Ite([condition, then, otherwise]) => {
                implies(&[!condition, then.negated_if(negated)]);
                implies(&[condition, otherwise.negated_if(negated)]);
            }
            Gate::TwoLevel(pairs, split) if negated => {
                pairs[..*split as usize].iter().for_each(|&[a, b]| implies(&[!a, !b]));
            }
            Gate::TwoLevel(pairs, split) => {
                pairs[*split as usize..].iter().for_each(|pair| implies(pair));
            }
        }
    }

    fn value(&self, bit: Bit) -> bool {
        self.model[bit.gate()] != bit.is_negated()
    }

    /// Computes every gate from the inputs, since the solver's own value of one is only a bound.
    fn evaluate(&mut self, solver: &cadical::Solver<Watch>, gates: &[Gate]) {
        self.model = vec![true];
        for (index, gate) in gates.iter().enumerate().skip(1) {
            let all = |parts: &[Bit]| parts.iter().all(|&part| self.value(part));
            let value = match gate {
                Gate::Input(_) => match self.sent[index].variable {
                    0 => false,
                    variable => solver.value(variable) == Some(self.guesses_true),
                },
                Gate::And(parts) => all(parts),
                Gate::All(parts) => all(parts),
                &Gate::Ite([condition, then, otherwise]) => {
                    self.value(if self.value(condition) { then } else { otherwise })
                }
                Gate::TwoLevel(pairs, split) => pairs[..*split as usize].iter().any(|p| all(p)),
            };
            self.model.push(value);
        }
    }
}

impl Circuit {
    /// Sets the value that is tried first for each bit, before the first solution. By default it
    /// is false, which suits coefficients; the other gives a repeated attempt another course.
    pub fn guess(&mut self, value: bool) {
        assert!(self.backend.solver.is_none(), "the solver has started");
        self.backend.guesses_true = value;
    }

    /// Has the next call start by trying to make these bits true.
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
            backend.clause(&mut solver, None, clause);
        }
        let assumptions = assumptions.iter().filter(|&&bit| bit != Bit::TRUE);
        let assumptions: Vec<_> = assumptions.map(|&bit| backend.literal(bit)).collect();
        let preferred = std::mem::take(&mut backend.preferred);
        let preferred: Vec<_> = preferred.into_iter().map(|bit| backend.literal(bit)).collect();
        let mut defined = 0usize;
        while let Some(bit) = backend.undefined.pop() {
            backend.define(&mut solver, bit, &self.gates[bit.gate()]);
            defined += 1;
            if defined.is_multiple_of(1024) && self.budget.is_spent() {
                backend.solver = Some(solver);
                return Outcome::Unknown;
            }
        }
        for literal in preferred {
            // The solver decides its newest variables first.
            backend.variables += 1;
            solver.add_clause([-backend.variables, literal]);
        }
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
