//! The demands that proof rules make of a reduction pair, or of the subterm relation.

use super::order::{self, Decrease, ReductionPair};
use super::require_among;
use crate::certificate::first_order::model::Order;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::symbols;
use crate::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::FxHashSet;

/// A reduction pair, together with the symbols that it is built for.
pub struct Measure {
    step: Step,
    order: Box<dyn ReductionPair>,
    signature: Vec<Symbol>,
}

impl Measure {
    /// The reduction pair for comparing the subterms of some lists of `rules`.
    pub fn new(step: Step, order: &Order, rules: &[&[Rule]]) -> Checked<Self> {
        let signature = symbols(rules.iter().copied().flatten().flat_map(Rule::sides));
        Ok(Self { step, order: order::over(order, &signature)?, signature })
    }

    /// Requires a decrease between two terms taken from `rule`.
    pub fn require_decrease(
        &self,
        rule: &Rule,
        left: &Term,
        right: &Term,
        strict: bool,
    ) -> Checked {
        let outcome = require_enough(self.step, rule, self.order.compare(left, right), strict);
        // Our comparison of maxima is incomplete, so its failure does not make a proof wrong.
        if outcome.is_err() && self.order.is_in_doubt() {
            return Err(unsupported(self.step, "a comparison of <max> by cases", rule));
        }
        outcome
    }

    /// Requires all `rules` to decrease, and the `strict` ones among them strictly.
    pub fn require_oriented<'a>(
        &self,
        rules: &[Rule],
        strict: impl IntoIterator<Item = &'a Rule>,
    ) -> Checked {
        let strict = FxHashSet::from_iter(strict);
        for rule in rules {
            self.require_decrease(rule, rule.lhs(), rule.rhs(), strict.contains(rule))?;
        }
        Ok(())
    }

    /// Requires a strict decrease to stay one in every context.
    pub fn require_monotone(&self) -> Checked {
        for symbol in &self.signature {
            self.step.require(self.order.is_monotone(symbol), symbol, NotMonotone)?;
        }
        Ok(())
    }

    /// Requires that the `listed` rules hold the usable rules of some `subterms` of pairs.
    /// Innermost steps at regarded positions use no others. Otherwise, a minimal chain gives one
    /// that uses only those and projections, which every order here orients (Giesl, Thiemann,
    /// Schneider-Kamp and Falke, *Mechanizing and Improving Dependency Pairs*, 2006).
    pub fn require_usable<'a>(
        &self,
        problem: &'a Problem,
        subterms: impl IntoIterator<Item = (&'a Rule, &'a Term)>,
        listed: &[Rule],
    ) -> Checked {
        let regards = |symbol: &Symbol, index| self.order.regards(symbol, index);
        let usable = problem.usable_rules_of(subterms, &regards);
        require_among(self.step, &usable, listed, UsableRuleMissing)
    }
}

/// Requires `right` to be a subterm of `left`, and a proper one if `strict`. Both are from `pair`.
pub fn require_subterm(
    step: Step,
    pair: &Rule,
    left: &Term,
    right: &Term,
    strict: bool,
) -> Checked {
    let decrease = if left == right {
        Decrease::Weak
    } else if left.subterms().any(|subterm| subterm == right) {
        Decrease::Strict
    } else {
        Decrease::None
    };
    require_enough(step, pair, decrease, strict)
}

fn require_enough(step: Step, rule: &Rule, decrease: Decrease, strict: bool) -> Checked {
    if strict {
        step.require(decrease == Decrease::Strict, rule, NotStrict)
    } else {
        step.require(decrease >= Decrease::Weak, rule, NotWeak)
    }
}
