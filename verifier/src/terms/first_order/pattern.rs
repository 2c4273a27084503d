//! Pattern terms, and the algebra of substitutions that they need.

use super::{Subst, Term};
use crate::base::limits::{NODE_COST, spend};
use rustc_hash::FxHashSet;

/// The terms `tσⁿμ` for all `n`, where `t` is the base, `σ` pumps and `μ` closes.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub base: Term,
    pub pumping: Subst,
    pub closing: Subst,
}

impl Pattern {
    /// The pattern that is `base` for every `n`.
    pub fn constant(base: Term) -> Self {
        Self { base, pumping: Subst::default(), closing: Subst::default() }
    }

    pub fn is_constant(&self) -> bool {
        self.domain().next().is_none()
    }

    /// The variables that one of its substitutions changes.
    pub fn domain(&self) -> impl Iterator<Item = u32> {
        self.pumping.domain().chain(self.closing.domain())
    }

    /// The variables of its base and of its substitutions.
    pub fn variables(&self) -> FxHashSet<u32> {
        self.base.vars().chain(self.pumping.variables()).chain(self.closing.variables()).collect()
    }

    /// The variables of all `tσⁿ`.
    pub fn relevant_variables(&self) -> FxHashSet<u32> {
        let mut found = FxHashSet::default();
        let mut pending = Vec::from_iter(self.base.vars());
        while let Some(var) = pending.pop() {
            if found.insert(var) {
                pending.extend(self.pumping.image(var).vars());
            }
        }
        found
    }
}

impl Subst {
    /// The substitution of `image` for `var`.
    pub fn single(var: u32, image: Term) -> Self {
        Self([(var, image)].into_iter().collect())
    }

    pub fn image(&self, var: u32) -> Term {
        self.apply(&Term::Var(var))
    }

    /// The variables that it changes.
    pub fn domain(&self) -> impl Iterator<Item = u32> {
        spend(self.0.len());
        self.0.iter().filter(|(var, image)| image.as_var() != Some(**var)).map(|(var, _)| *var)
    }

    /// The variables that it changes, and those of their images.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.domain().chain(self.domain().flat_map(|var| self.0[&var].vars()))
    }

    /// The substitution with `other` applied to its images. Its domain does not grow.
    pub fn with_images_under(&self, other: &Self) -> Self {
        spend(NODE_COST * self.0.len());
        Self(self.domain().map(|var| (var, other.apply(&self.0[&var]))).collect())
    }

    /// The substitution that applies this one, and then `other`.
    pub fn followed_by(&self, other: &Self) -> Self {
        spend(NODE_COST * other.0.len());
        let mut composed = other.clone();
        composed.0.extend(self.with_images_under(other).0);
        composed
    }

    /// The substitution that applies this one `count` times.
    pub fn power(&self, count: usize) -> Self {
        let mut power = Self::default();
        for _ in 0..count {
            spend(1);
            power = power.followed_by(self);
        }
        power
    }

    /// Whether both give each variable the same image.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.domain().chain(other.domain()).all(|var| self.image(var) == other.image(var))
    }

    pub fn commutes_with(&self, other: &Self) -> bool {
        self.followed_by(other).agrees_with(&other.followed_by(self))
    }
}
