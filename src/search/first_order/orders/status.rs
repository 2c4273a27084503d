//! What a path order chooses for one symbol, and the comparison of argument lists.

use super::Relation;
use crate::search::sat::{Bit, Circuit};
use finis_verify::internal::certificate::first_order::model::Filter;

pub struct Status {
    /// In binary.
    pub precedence: Vec<Bit>,
    /// Whether place `k` of the list to compare holds argument `i`, as `places[k][i]`.
    places: Vec<Vec<Bit>>,
    /// Whether each place holds an argument. Those that do come first.
    filled: Vec<Bit>,
    /// Whether each argument is in the list.
    pub listed: Vec<Bit>,
    /// Whether a term is replaced by the only argument in its list.
    pub collapses: Bit,
    pub multiset: Bit,
}

/// How each argument of one term relates to each of another.
pub type Table = Vec<Vec<Relation>>;

impl Status {
    /// The status of one of so many `symbols`, whose list holds up to `length` arguments.
    pub fn new(circuit: &mut Circuit, arity: usize, length: usize, symbols: usize) -> Self {
        let digits = symbols.next_power_of_two().ilog2().clamp(1, 6);
        let precedence = (0..digits).map(|_| circuit.fresh()).collect();
        let places: Vec<Vec<_>> =
            (0..length).map(|_| (0..arity).map(|_| circuit.fresh()).collect()).collect();
        let mut is_taken = |line: Vec<Bit>| {
            circuit.require_at_most_one(&line);
            circuit.any(line)
        };
        let filled: Vec<_> = places.iter().cloned().map(&mut is_taken).collect();
        let columns = (0..arity).map(|index| places.iter().map(|row| row[index]).collect());
        let listed = columns.map(is_taken).collect();
        filled.windows(2).for_each(|pair| circuit.require_if(pair[1], pair[0]));
        let mut status = Self {
            precedence,
            places,
            filled,
            listed,
            collapses: Bit::FALSE,
            multiset: Bit::FALSE,
        };
        let single = circuit.and(status.filled(0), !status.filled(1));
        status.collapses = circuit.fresh_if(single);
        status
    }

    pub fn filled(&self, place: usize) -> Bit {
        self.filled.get(place).copied().unwrap_or(Bit::FALSE)
    }

    pub fn is_least(&self, circuit: &mut Circuit) -> Bit {
        !circuit.any(self.precedence.iter().copied())
    }

    /// Compares the two lists from left to right. Under one symbol only the diagonal is read.
    pub fn lexicographic(&self, circuit: &mut Circuit, other: &Self, table: &Table) -> Relation {
        let shared = self.places.len().min(other.places.len());
        let weak = !other.filled(shared);
        let mut rest = Relation { weak, strict: circuit.and(weak, self.filled(shared)) };
        for place in (0..shared).rev() {
            let (mut weak, mut strict) = (Vec::new(), Vec::new());
            for (i, &left) in self.places[place].iter().enumerate() {
                for (j, &right) in other.places[place].iter().enumerate() {
                    if i == j || !std::ptr::eq(self, other) {
                        weak.push(circuit.any([!left, !right, table[i][j].weak]));
                        strict.push(circuit.any([!left, !right, table[i][j].strict]));
                    }
                }
            }
            let (weak, strict) = (circuit.all(weak), circuit.all(strict));
            let (present, ended) = (self.filled(place), !other.filled(place));
            // Where the other list has ended, both conjunctions above are true.
            let [at_least, greater] = [rest.weak, rest.strict].map(|later| {
                let tied = circuit.and(weak, later);
                let decided = circuit.or(strict, tied);
                circuit.and(present, decided)
            });
            rest = Relation { weak: circuit.or(ended, at_least), strict: greater };
        }
        rest
    }

    /// Compares the two lists as multisets: each argument of the other is covered by one of these,
    /// which is greater than all that it covers, or else at least the only one.
    pub fn as_multisets(&self, circuit: &mut Circuit, other: &Self, table: &Table) -> Relation {
        let mut covers = vec![Vec::new(); other.listed.len()];
        let mut removed = Vec::new();
        for (row, &listed) in table.iter().zip(&self.listed) {
            let is_removed = circuit.fresh_if(listed);
            let mut kept_for = Vec::new();
            for (relation, covers) in row.iter().zip(&mut covers) {
                let may_keep = circuit.all([listed, !is_removed, relation.weak]);
                kept_for.push(circuit.fresh_if(may_keep));
                covers.extend([
                    circuit.and(is_removed, relation.strict),
                    kept_for[kept_for.len() - 1],
                ]);
            }
            circuit.require_at_most_one(&kept_for);
            removed.push(is_removed);
        }
        let covered = covers.into_iter().zip(&other.listed);
        let covered: Vec<_> = covered
            .map(|(covers, &listed)| circuit.any(covers.into_iter().chain([!listed])))
            .collect();
        let (weak, shrinks) = (circuit.all(covered), circuit.any(removed));
        Relation { weak, strict: circuit.and(weak, shrinks) }
    }

    /// The list of the solution, with arguments counted from 1.
    pub fn positions(&self, circuit: &Circuit) -> Vec<usize> {
        let chosen = self.places.iter().map(|row| row.iter().position(|&bit| circuit.value(bit)));
        chosen.flatten().map(|index| index + 1).collect()
    }

    pub fn filter(&self, circuit: &Circuit) -> Filter {
        let positions = self.positions(circuit);
        if circuit.value(self.collapses) {
            Filter::Collapsing { position: positions[0] }
        } else {
            Filter::NonCollapsing { positions }
        }
    }

    pub fn rank(&self, circuit: &Circuit) -> usize {
        self.precedence
            .iter()
            .rev()
            .fold(0, |rank, &bit| 2 * rank + usize::from(circuit.value(bit)))
    }
}
