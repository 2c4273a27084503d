//! Operations on numbers, whichever numerals they are written in.

use super::number::{Digits, Operation, digit};
use super::{Bit, Circuit, Nat, Numerals};
use finis_verify::internal::base::limits::spend;

impl Circuit {
    /// Chooses the numerals, before the first number is made. The default is `Binary(32)`.
    pub fn use_numerals(&mut self, numerals: Numerals) {
        assert_eq!(self.numbers.table.len(), 2, "numbers exist already");
        self.numbers.numerals = numerals;
    }

    fn is_unary(&self) -> bool {
        matches!(self.numbers.numerals, Numerals::Unary(_))
    }

    /// The index of the digit that means overflow.
    pub(super) fn width(&self) -> usize {
        let (Numerals::Binary(width) | Numerals::Unary(width)) = self.numbers.numerals;
        width as usize
    }

    /// How many digits the numbers up to `bound` take, that of overflow included.
    fn length(&self, bound: u64) -> usize {
        let exact = if self.is_unary() { bound } else { u64::from(64 - bound.leading_zeros()) };
        exact.min(self.width() as u64 + 1) as usize
    }

    fn digits(&self, number: Nat) -> Digits {
        self.numbers.table[number.0 as usize].0.clone()
    }

    /// A bound on the value of `number` in every solution.
    pub fn bound(&self, number: Nat) -> u64 {
        self.numbers.table[number.0 as usize].1
    }

    fn store(&mut self, digits: Vec<Bit>, bound: u64) -> Nat {
        if digits.iter().all(|&bit| bit == Bit::FALSE) {
            return Nat::ZERO;
        }
        self.numbers.table.push((digits.into(), bound));
        Nat(self.numbers.table.len() as u32 - 1)
    }

    /// The result of `operation`, from `make`, which is told how many digits it takes.
    fn result(
        &mut self,
        operation: Operation,
        bound: u64,
        make: impl FnOnce(&mut Self, usize) -> Vec<Bit>,
    ) -> Nat {
        spend(4);
        if let Some(&known) = self.numbers.results.get(&operation) {
            return known;
        }
        let digits = make(self, self.length(bound));
        let number = self.store(digits, bound);
        self.numbers.results.insert(operation, number);
        number
    }

    pub fn constant(&mut self, value: u64) -> Nat {
        if value <= 1 {
            return Nat(value as u32);
        }
        self.result(Operation::Constant(value), value, |circuit, length| {
            let is_set = |i| circuit.is_unary() || i == circuit.width() || value >> i & 1 == 1;
            (0..length).map(|index| is_set(index).into()).collect()
        })
    }

    /// A number up to `bound` for the solver to choose, but none that overflows.
    pub fn fresh_number(&mut self, bound: u64) -> Nat {
        let length = self.length(bound).min(self.width());
        let mut digits = Vec::new();
        for _ in 0..length {
            let condition = digits.last().copied().filter(|_| self.is_unary());
            digits.push(self.fresh_if(condition.unwrap_or(Bit::TRUE)));
        }
        let largest = if self.is_unary() { length as u64 } else { (1 << length) - 1 };
        if largest > bound {
            let limit = self.constant(bound);
            let within = self.binary_compare(&self.digits(limit), &digits, false);
            self.require(within);
        }
        self.store(digits, largest.min(bound))
    }

    pub fn add(&mut self, a: Nat, b: Nat) -> Nat {
        let [a, b] = ordered(a, b);
        if a == Nat::ZERO {
            return b;
        }
        let bound = self.bound(a).saturating_add(self.bound(b));
        self.result(Operation::Add(a, b), bound, |circuit, length| {
            let add = if circuit.is_unary() { Self::unary_add } else { Self::binary_add };
            add(circuit, &circuit.digits(a), &circuit.digits(b), length)
        })
    }

    pub fn sum(&mut self, numbers: impl IntoIterator<Item = Nat>) -> Nat {
        numbers.into_iter().fold(Nat::ZERO, |sum, number| self.add(sum, number))
    }

    pub fn multiply(&mut self, a: Nat, b: Nat) -> Nat {
        let [a, b] = ordered(a, b);
        match (a, self.bound(a), self.bound(b)) {
            (Nat::ZERO, ..) => a,
            (Nat::ONE, ..) => b,
            (_, 1, _) => self.when(self.digits(a)[0], b),
            (_, _, 1) => self.when(self.digits(b)[0], a),
            (_, x, y) => {
                self.result(Operation::Multiply(a, b), x.saturating_mul(y), |c, length| {
                    let multiply =
                        if c.is_unary() { Self::unary_multiply } else { Self::binary_multiply };
                    multiply(c, &c.digits(a), &c.digits(b), length)
                })
            }
        }
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn select(&mut self, condition: Bit, then: Nat, otherwise: Nat) -> Nat {
        if condition == Bit::TRUE || then == otherwise {
            return then;
        } else if condition == Bit::FALSE {
            return otherwise;
        }
        let bound = self.bound(then).max(self.bound(otherwise));
        self.result(Operation::Select(condition, then, otherwise), bound, |circuit, length| {
            let a = circuit.digits(then);
            let b = circuit.digits(otherwise);
            (0..length).map(|i| circuit.ite(condition, digit(&a, i), digit(&b, i))).collect()
        })
    }

    /// `number` if `condition` holds, else 0.
    pub fn when(&mut self, condition: Bit, number: Nat) -> Nat {
        self.select(condition, number, Nat::ZERO)
    }

    pub fn max(&mut self, a: Nat, b: Nat) -> Nat {
        let [a, b] = ordered(a, b);
        if a == Nat::ZERO || a == b {
            return b;
        } else if !self.is_unary() {
            let first = self.binary_compare(&self.digits(a), &self.digits(b), false);
            return self.select(first, a, b);
        }
        self.result(Operation::Max(a, b), self.bound(a).max(self.bound(b)), |circuit, length| {
            let a = circuit.digits(a);
            let b = circuit.digits(b);
            (0..length).map(|index| circuit.or(digit(&a, index), digit(&b, index))).collect()
        })
    }

    /// Whether `a ≥ b`.
    pub fn at_least(&mut self, a: Nat, b: Nat) -> Bit {
        self.compare(a, b, false)
    }

    /// Whether `a > b`.
    pub fn greater(&mut self, a: Nat, b: Nat) -> Bit {
        self.compare(a, b, true)
    }

    /// Whether `a > b` if `strict`, else whether `a ≥ b`.
    pub fn compare(&mut self, a: Nat, b: Nat, strict: bool) -> Bit {
        if a == b {
            return (!strict).into();
        } else if let Some(&known) = self.numbers.comparisons.get(&(a, b, strict)) {
            return known;
        }
        let left = self.digits(a);
        let right = self.digits(b);
        let compare = if self.is_unary() { Self::unary_compare } else { Self::binary_compare };
        let holds = compare(self, &left, &right, strict);
        let holds = self.and(holds, !digit(&right, self.width()));
        self.numbers.comparisons.insert((a, b, strict), holds);
        holds
    }

    /// Whether `number` is not 0. This is exact, so it may be negated.
    pub fn is_positive(&mut self, number: Nat) -> Bit {
        let digits = self.digits(number);
        if self.is_unary() { digit(&digits, 0) } else { self.any(digits.iter().copied()) }
    }

    /// The value in the latest solution of a number that does not overflow, such as a fresh one.
    pub fn number(&self, number: Nat) -> u64 {
        let digits = self.digits(number);
        let set = (0..digits.len()).filter(|&index| self.value(digits[index]));
        set.map(|index| if self.is_unary() { 1 } else { 1 << index }).sum()
    }
}

/// The operands of a commutative operation in one order, so that both orders share a result.
fn ordered(a: Nat, b: Nat) -> [Nat; 2] {
    [a.min(b), a.max(b)]
}
