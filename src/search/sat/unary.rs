//! Arithmetic in the order encoding, where digit `i` says that the number exceeds `i`.

use super::gate::Gate;
use super::number::digit;
use super::{Bit, Circuit};
use finis_verify::internal::base::limits::spend;

/// Whether the number is at least `value`.
fn reaches(digits: &[Bit], value: usize) -> Bit {
    value.checked_sub(1).map_or(Bit::TRUE, |index| digit(digits, index))
}

impl Circuit {
    /// The function that is both the disjunction of `products` and the conjunction of `sums`.
    fn two_level(
        &mut self,
        products: impl Iterator<Item = [Bit; 2]>,
        sums: impl Iterator<Item = [Bit; 2]>,
    ) -> Bit {
        let mut pairs: Vec<_> = products.filter(|pair| !pair.contains(&Bit::FALSE)).collect();
        match pairs[..] {
            [] => return Bit::FALSE,
            [[a, b]] => return self.and(a, b),
            _ if pairs.contains(&[Bit::TRUE; 2]) => return Bit::TRUE,
            _ => {}
        }
        let split = pairs.len();
        pairs.extend(sums.filter(|pair| !pair.contains(&Bit::TRUE)));
        spend(4 * pairs.len());
        match pairs[split..] {
            [[a, b]] => self.or(a, b),
            _ => self.push(Gate::TwoLevel(pairs.into(), split as u32)),
        }
    }

    pub(super) fn unary_add(&mut self, a: &[Bit], b: &[Bit], length: usize) -> Vec<Bit> {
        let reach = |total: usize| {
            // The values that `a` can contribute, and those that it must exceed unless `b` helps.
            let parts = total.saturating_sub(b.len())..=total.min(a.len());
            let short = (total - 1).saturating_sub(b.len())..=(total - 1).min(a.len());
            self.two_level(
                parts.map(|part| [reaches(a, part), reaches(b, total - part)]),
                short.map(|part| [reaches(a, part + 1), reaches(b, total - part)]),
            )
        };
        (1..=length).map(reach).collect()
    }

    pub(super) fn unary_multiply(&mut self, a: &[Bit], b: &[Bit], length: usize) -> Vec<Bit> {
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let reach = |total: usize| {
            let other =
                |factor| if factor == 0 { Bit::FALSE } else { reaches(b, total.div_ceil(factor)) };
            let last = total.min(a.len());
            self.two_level(
                (1..=last).map(|factor| [reaches(a, factor), other(factor)]),
                (0..=last).map(|factor| {
                    [
                        if factor == last { Bit::FALSE } else { reaches(a, factor + 1) },
                        other(factor),
                    ]
                }),
            )
        };
        (1..=length).map(reach).collect()
    }

    pub(super) fn unary_compare(&mut self, a: &[Bit], b: &[Bit], strict: bool) -> Bit {
        let steps = (0..=b.len())
            .map(|value| self.implies(reaches(b, value), reaches(a, value + usize::from(strict))));
        let steps: Vec<_> = steps.collect();
        self.all(steps)
    }
}
