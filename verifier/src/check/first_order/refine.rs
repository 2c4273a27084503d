//! What must replace a pair that is instantiated, narrowed or rewritten, so that each infinite
//! minimal chain gives one of the new problem (Giesl, Thiemann, Schneider-Kamp and Falke,
//! *Mechanizing and Improving Dependency Pairs*, JAR 2006; with positions, Thiemann's thesis).
//! Positions count from 0.

use crate::failure::first_order::Condition::{self, *};
use crate::terms::first_order::trs::{distinct, without};
use crate::terms::first_order::{Index, Outgoing, Problem, Rule, Subst, Term, Trs, every_position};

/// The search asks these questions too, and needs no message: so they fail with a bare condition.
fn require(holds: bool, condition: Condition) -> Result<(), Condition> {
    if holds { Ok(()) } else { Err(condition) }
}

impl Problem {
    /// The problem with the pairs `new` in place of `pair`.
    pub fn replacing(&self, pair: &Rule, new: &[Rule]) -> Self {
        let others = without(&self.pairs, std::slice::from_ref(pair));
        self.with_pairs(distinct(others.into_iter().chain(new.iter().cloned())))
    }

    /// The instances of `pair` that can follow a pair. In a chain, all pairs but the first do.
    pub fn instantiations(&self, pair: &Rule) -> Vec<Rule> {
        let mut instances = Vec::new();
        for before in &self.pairs {
            let edges = Outgoing::new(self, before);
            if let Some((lhs, rhs)) = edges.forward(pair)
                && edges.connects(pair)
            {
                instances.push(Rule::new(&lhs, &rhs));
            }
        }
        distinct(instances)
    }

    /// The instances of `pair` that a pair can follow, if only rules with the right sides `rhss`
    /// rewrite its right side. In an infinite chain, a pair follows each pair.
    pub fn forward_instantiations(&self, pair: &Rule, rhss: &Index) -> Vec<Rule> {
        let edges = Outgoing::new(self, pair);
        let mut instances = Vec::new();
        for next in &self.pairs {
            if edges.connects(next)
                && let Some(unifier) = edges.backward(next, rhss)
            {
                instances.push(pair.derive(&unifier.apply(pair.lhs()), &unifier.apply(pair.rhs())));
            }
        }
        distinct(instances)
    }

    /// The narrowings of `pair`, `s → t`, at or below `position`, `p`. They can replace it if in a
    /// chain some step must happen in `t|p` itself, before any above it, and can be made first.
    pub fn narrowings(&self, pair: &Rule, position: &[usize]) -> Result<Vec<Rule>, Condition> {
        let subterm = pair.rhs().at(position).ok_or(NoSuchPosition)?;
        // The substitution has no steps to make, or they can be made before the pair applies.
        require(self.is_innermost() || pair.rhs().is_linear(), NotRightLinear)?;
        // If `t|p` is not Q-normal, it is rewritten first: before a step above it, or the next pair.
        if self.q.is_normal(subterm) {
            self.require_step_in(pair, position, subterm)?;
        }

        let mut narrowings = Vec::new();
        for step in self.trs.narrowings(subterm, pair.var_bound()) {
            let lhs = step.unifier.apply(pair.lhs());
            let rhs = step.unifier.apply(pair.rhs()).replaced(position, step.result);
            let rhs = rhs.ok_or(NoSuchPosition)?;
            // A step that the strategy forbids is in no chain.
            if self.q.is_normal(&lhs) && step.redex.args().iter().all(|arg| self.q.is_normal(arg)) {
                narrowings.push(pair.derive(&lhs, &rhs));
            }
        }
        Ok(distinct(narrowings))
    }

    /// Requires that no pair follows `pair` without a step in its `subterm` at `position`.
    fn require_step_in(
        &self,
        pair: &Rule,
        position: &[usize],
        subterm: &Term,
    ) -> Result<(), Condition> {
        let edges = Outgoing::new(self, pair);
        // No step happens above the position: the cap would have a variable there.
        require(edges.cap().at(position).is_some(), StepAbovePosition)?;
        // As it stands, the subterm does not fit the left side of any successor.
        for next in &self.pairs {
            if self.fits_as_it_stands(pair, position, subterm, next) {
                require(!edges.connects(next), SuccessorWithoutStep)?;
            }
        }
        Ok(())
    }

    /// Whether an instance of the `subterm` of `pair` may be what `next` needs at `position`.
    fn fits_as_it_stands(
        &self,
        pair: &Rule,
        position: &[usize],
        subterm: &Term,
        next: &Rule,
    ) -> bool {
        let next_lhs = next.lhs().shifted(pair.var_bound());
        // The position may lie below a variable, which takes anything.
        let Some(target) = next_lhs.at(position) else { return true };
        let Some(unifier) = Subst::unifier(subterm, target) else { return false };
        self.q.is_normal(&unifier.apply(pair.lhs())) && self.q.is_normal(&unifier.apply(&next_lhs))
    }

    /// The right side of `pair` after a step by `rule` at `position`, and the usable rules of the
    /// redex. The pair can take that right side if a chain normalises the redex anyway, and the
    /// step does not change the normal form.
    pub fn rewriting(
        &self,
        pair: &Rule,
        position: &[usize],
        rule: &Rule,
    ) -> Result<(Term, Vec<Rule>), Condition> {
        // An innermost chain normalises the redex, and does so by its usable rules.
        require(self.is_innermost(), NotInnermost)?;
        // The step is one of the problem.
        require(self.trs.contains(rule), NoSuchRule)?;
        let redex = pair.rhs().at(position).ok_or(NoSuchPosition)?;
        let reduct = rule.rewrite(redex).ok_or(NoRewriteStep)?;
        let result = pair.rhs().replaced(position, reduct).ok_or(NoRewriteStep)?;

        let usable = Trs::new(self.usable_rules_of([(pair, redex)], &every_position));
        // Innermost steps overlap only at the root, so with this their normal forms are unique.
        for outer in usable.rules() {
            for overlap in usable.critical_pairs(outer) {
                require(!overlap.at_root || overlap.is_trivial(), UsableRulesOverlap)?;
            }
        }
        // The step itself need not be innermost, so every overlap into its rule counts.
        for overlap in usable.critical_pairs(rule) {
            require(overlap.is_trivial(), UsableRulesOverlap)?;
        }
        Ok((result, usable.rules().to_vec()))
    }
}
