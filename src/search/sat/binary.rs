//! Arithmetic on binary digits. Those of a number that overflows are arbitrary but for the last.

use super::number::digit;
use super::{Bit, Circuit};

impl Circuit {
    pub(super) fn binary_add(&mut self, a: &[Bit], b: &[Bit], length: usize) -> Vec<Bit> {
        let mut carry = Bit::FALSE;
        let mut sum = Vec::with_capacity(length);
        for index in 0..length {
            let x = digit(a, index);
            let y = digit(b, index);
            if index == self.width() {
                sum.push(self.any([x, y, carry]));
            } else {
                let differ = self.xor(x, y);
                sum.push(self.xor(differ, carry));
                carry = self.ite(differ, carry, x);
            }
        }
        sum
    }

    pub(super) fn binary_multiply(&mut self, a: &[Bit], b: &[Bit], length: usize) -> Vec<Bit> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let mut product = Vec::new();
        for (shift, &factor) in short.iter().enumerate() {
            let mut row = vec![Bit::FALSE; shift];
            row.extend(long.iter().map(|&bit| self.and(factor, bit)));
            if row.len() > self.width() {
                let beyond = row.split_off(self.width());
                row.push(self.any(beyond));
            }
            product = self.binary_add(&product, &row, length);
        }
        product
    }

    /// Compares numbers given by their binary digits, the lowest first.
    pub fn binary_compare(&mut self, a: &[Bit], b: &[Bit], strict: bool) -> Bit {
        (0..a.len().max(b.len())).fold(Bit::from(!strict), |lower, index| {
            let x = digit(a, index);
            let y = digit(b, index);
            let wins = self.and(x, !y);
            let ties = self.or(x, !y);
            let stays = self.and(ties, lower);
            self.or(wins, stays)
        })
    }
}
