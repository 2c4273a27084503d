//! How one family lies within another.

use super::pumps::{FIRST_PUMP, Pump, Pumps, instance};
use finis_verify::internal::terms::first_order::Term;

/// The later family at n is an instance of the earlier one at `factor`·n + `offset`.
pub struct Progression {
    pub factor: usize,
    pub offset: usize,
    pub changes: Vec<Change>,
}

/// A pump of the earlier family, and that in its place in the later one, each with its variable.
pub struct Change {
    pub old: (u32, Pump),
    pub new: (u32, Pump),
}

impl Change {
    /// The contexts for each n that the `factor` does not account for.
    pub fn surplus(&self, factor: usize) -> usize {
        self.new.1.stride - factor * self.old.1.stride
    }

    /// Whether the new pump is the old one at a multiple of n. If not, the old one must close with
    /// a variable, whose instance takes up the difference.
    pub fn is_exact(&self, factor: usize) -> bool {
        self.surplus(factor) == 0 && self.new.1.closing == self.old.1.closing
    }
}

impl Progression {
    pub fn between(earlier: &Term, later: &Term, pumps: &Pumps) -> Option<Self> {
        let images = instance(earlier, later)?;
        let (mut changes, mut offset, mut factor) = (Vec::new(), None, usize::MAX);
        for (&variable, image) in images.0.iter().filter(|(variable, _)| **variable >= FIRST_PUMP) {
            let old = pumps.get(variable)?;
            let (count, rest) = old.context.peeled(image);
            let successor = rest.as_var()?;
            let new = pumps.get(successor).filter(|new| new.context == old.context)?;
            if count != old.stride * *offset.get_or_insert(count / old.stride) {
                return None;
            }
            factor = factor.min(new.stride / old.stride);
            changes.push(Change { old: (variable, old.clone()), new: (successor, new.clone()) });
        }
        let fits =
            |change: &Change| change.is_exact(factor) || change.old.1.closing.root().is_none();
        changes.iter().all(fits).then_some(Self { factor, offset: offset?, changes })
    }
}
