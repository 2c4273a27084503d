//! What must replace a pair that is instantiated, narrowed or rewritten, so that each infinite
//! minimal chain gives one of the new problem (Giesl, Thiemann, Schneider-Kamp and Falke,
//! *Mechanizing and Improving Dependency Pairs*, JAR 2006; with positions, Thiemann's thesis).
//! Positions count from 0.

use crate::failure::first_order::Condition;
use crate::terms::first_order::trs::{distinct, without};
use crate::terms::first_order::{Index, Outgoing, Problem, Rule, Subst, Term, Trs};

impl Problem {
    /// The problem with the pairs `new` in place of `pair`.
    pub fn replacing(&self, pair: &Rule, new: &[Rule]) -> Self {
        let others = without(&self.pairs, std::slice::from_ref(pair));
        self.with_pairs(distinct(others.into_iter().chain(new.iter().cloned())))
    }

    /// The instances of `pair` that can follow a pair.
    pub fn instantiations(&self, pair: &Rule) -> Vec<Rule> {
        distinct(self.pairs.iter().filter_map(|before| {
            let edges = Outgoing::new(self, before);
            let (lhs, rhs) = edges.forward(pair).filter(|_| edges.connects(pair))?;
            Some(Rule::new(&lhs, &rhs))
        }))
    }

    /// The instances of `pair` that a pair can follow, if only rules with the right sides `rhss`
    /// rewrite its right side.
    pub fn forward_instantiations(&self, pair: &Rule, rhss: &Index) -> Vec<Rule> {
        let edges = Outgoing::new(self, pair);
        distinct(self.pairs.iter().filter(|next| edges.connects(next)).filter_map(|next| {
            let unifier = edges.backward(next, rhss)?;
            Some(pair.derive(&unifier.apply(pair.lhs()), &unifier.apply(pair.rhs())))
        }))
    }

    /// The narrowings of `pair`, `s → t`, at or below `position`, `p`. In a chain some step must
    /// happen in `t|p` itself, before any above it, and it can be made first:
    /// - steps are innermost, or `t` is linear, so that steps in the substitution can come earlier;
    /// - `t|p` is not Q-normal; or no step happens above `p`, and `t|p` does not unify with the
    ///   subterm at `p` of the left side of any successor.
    pub fn narrowings(&self, pair: &Rule, position: &[usize]) -> Result<Vec<Rule>, Condition> {
        let (lhs, rhs, fresh) = (pair.lhs(), pair.rhs(), pair.var_bound());
        let subterm = rhs.at(position).ok_or(Condition::NoSuchPosition)?;
        if !self.is_innermost() && !rhs.is_linear() {
            return Err(Condition::NotRightLinear);
        }
        let is_normal = |term: &Term| self.q.is_normal(term);
        if is_normal(subterm) {
            let edges = Outgoing::new(self, pair);
            edges.cap().at(position).ok_or(Condition::StepAbovePosition)?;
            let needs_no_step = |next: &Rule| {
                let next = next.lhs().shifted(fresh);
                next.at(position).is_none_or(|target| {
                    let unifier = Subst::unifier(subterm, target);
                    unifier
                        .is_some_and(|it| is_normal(&it.apply(lhs)) && is_normal(&it.apply(&next)))
                })
            };
            if self.pairs.iter().any(|next| needs_no_step(next) && edges.connects(next)) {
                return Err(Condition::SuccessorWithoutStep);
            }
        }
        Ok(distinct(self.trs.narrowings(subterm, fresh).into_iter().filter_map(|step| {
            let lhs = step.unifier.apply(lhs);
            let rhs = step.unifier.apply(rhs).replaced(position, step.result)?;
            let possible = is_normal(&lhs) && step.redex.args().iter().all(is_normal);
            possible.then(|| pair.derive(&lhs, &rhs))
        })))
    }

    /// The right side of `pair` after a step by `rule` at `position`, and the usable rules of the
    /// redex. In an innermost chain the redex is normalised by those. The step does not change the
    /// normal form if their overlaps at the root, and those into `rule`, are all trivial.
    pub fn rewriting(
        &self,
        pair: &Rule,
        position: &[usize],
        rule: &Rule,
    ) -> Result<(Term, Vec<Rule>), Condition> {
        let require = |holds: bool, condition| if holds { Ok(()) } else { Err(condition) };
        require(self.is_innermost(), Condition::NotInnermost)?;
        require(self.trs.contains(rule), Condition::NoSuchRule)?;
        let redex = pair.rhs().at(position).ok_or(Condition::NoSuchPosition)?;
        let result = rule.rewrite(redex).and_then(|it| pair.rhs().replaced(position, it));
        let result = result.ok_or(Condition::NoRewriteStep)?;
        let usable = Trs::new(self.usable_rules_of([(pair, redex)], &|_, _| true));
        let overlaps = usable.rules().iter().flat_map(|outer| usable.critical_pairs(outer));
        let mut overlaps = overlaps.filter(|it| it.at_root).chain(usable.critical_pairs(rule));
        require(overlaps.all(|it| it.outer == it.inner), Condition::UsableRulesOverlap)?;
        Ok((result, usable.rules().to_vec()))
    }
}
