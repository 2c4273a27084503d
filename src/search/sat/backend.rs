//! From gates to clauses (Plaisted and Greenbaum's translation).

use super::Bit;
use super::gate::Gate;
use crate::search::budget::Budget;

pub(super) struct Watch(pub(super) Budget);

impl cadical::Callbacks for Watch {
    fn terminate(&mut self) -> bool {
        self.0.is_spent()
    }
}

/// What the solver knows of a gate.
#[derive(Clone, Copy, Default)]
pub(super) struct Sent {
    /// Its variable, or 0.
    variable: i32,
    /// Whether the literal implies the gate's function, and likewise for their negations.
    directions: [bool; 2],
}

#[derive(Default)]
pub(super) struct Backend {
    pub(super) solver: Option<cadical::Solver<Watch>>,
    /// The clauses that the solver has not seen, each ended by `FALSE`.
    pub(super) waiting: Vec<Bit>,
    /// Their translation, each clause ended by 0. The solver takes many at once more quickly.
    pub(super) clauses: Vec<i32>,
    /// The bits that the next call tries to make true.
    pub(super) preferred: Vec<Bit>,
    pub(super) contradictory: bool,
    pub(super) guesses_true: bool,
    pub(super) sent: Vec<Sent>,
    pub(super) variables: i32,
    /// Bits in clauses whose definitions are still to be sent.
    pub(super) undefined: Vec<Bit>,
    model: Vec<bool>,
}

impl Backend {
    pub(super) fn literal(&mut self, bit: Bit) -> i32 {
        let sent = &mut self.sent[bit.gate()];
        if sent.variable == 0 {
            self.variables += 1;
            sent.variable = self.variables;
        }
        if !std::mem::replace(&mut sent.directions[usize::from(bit.is_negated())], true) {
            self.undefined.push(bit);
        }
        // A variable is true if its gate has the guessed value, since the solver's search decides
        // on true first. Before any search it tries all variables false: see `Circuit::guess`.
        if bit.is_negated() != self.guesses_true { sent.variable } else { -sent.variable }
    }

    /// Adds the clause that `guard`, which is defined by it, implies one of `bits`.
    pub(super) fn clause(&mut self, guard: Option<i32>, bits: &[Bit]) {
        if bits.contains(&Bit::TRUE) {
            return;
        }
        for &bit in bits.iter().filter(|&&bit| bit != Bit::FALSE) {
            let literal = self.literal(bit);
            self.clauses.push(literal);
        }
        self.clauses.extend(guard.map(|own| -own));
        self.clauses.push(0);
    }

    /// Hands the clauses so far to the solver.
    pub(super) fn send(&mut self, solver: &mut cadical::Solver<Watch>) {
        solver.reserve(self.variables);
        for clause in self.clauses.split_inclusive(|&literal| literal == 0) {
            solver.add_clause(clause[..clause.len() - 1].iter().copied());
        }
        self.clauses.clear();
    }

    pub(super) fn define(&mut self, bit: Bit, gate: &Gate) {
        let own = self.literal(bit);
        let negated = bit.is_negated();
        let mut implies = |bits: &[Bit]| self.clause(Some(own), bits);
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

    pub(super) fn value(&self, bit: Bit) -> bool {
        self.model[bit.gate()] != bit.is_negated()
    }

    /// Computes every gate from the inputs, since the solver's own value of one is only a bound.
    pub(super) fn evaluate(&mut self, solver: &cadical::Solver<Watch>, gates: &[Gate]) {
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
