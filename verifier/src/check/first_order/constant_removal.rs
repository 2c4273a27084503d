//! A ground term of the pairs becomes a further argument, which each pair hands on.
//!
//! An innermost chain takes each occurrence of the term to a normal form. If there is only one, the
//! new pairs have the same chain with that for the new argument. If there is none, the pairs with
//! an occurrence are in no chain, and the new argument may be a variable.

use super::goal::Goal;
use super::pairs::require_pair_form;
use super::table;
use crate::certificate::first_order::model::PairImage;
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::trs::distinct;
use crate::terms::first_order::{Problem, Rule, Subst, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn check(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    constant: &Term,
    entries: &[PairImage],
) -> Checked<Problem> {
    step.require(problem.is_innermost(), "the problem", NotInnermost)?;
    step.require(constant.var_bound() == 0, constant, NotGround)?;
    // Innermost steps overlap only at the root, so with this their normal forms are unique.
    if !problem.trs.lhss().is_normal(constant) {
        for rule in problem.rules() {
            for overlap in problem.trs.critical_pairs(rule) {
                step.require(!overlap.at_root || overlap.is_trivial(), rule, UsableRulesOverlap)?;
            }
        }
    }

    // Copies of a pair under other names have the same image.
    let mut once = entries.to_vec();
    let mut seen = FxHashSet::default();
    once.retain(|entry| seen.insert((entry.old.clone(), entry.new.clone())));
    let images = table(step, &once, |entry| &entry.old)?;
    let mut roots = FxHashMap::default();
    let mut pairs = Vec::new();
    for pair in &problem.pairs {
        let Some(PairImage { new, .. }) = images.get(pair) else {
            return Err(step.reject(pair, NotListed));
        };
        step.require(is_image(pair, new, constant), new, NotDerived)?;
        for (old, new) in pair.sides().into_iter().zip(new.sides()) {
            // Where two pairs met, their images meet.
            let root = *roots.entry(old.root()).or_insert(new.root());
            step.require(root == new.root(), old, DuplicateEntry)?;
            // A left side is Q-normal if its arguments are.
            step.require(root.is_none_or(|root| !problem.q.has_root(root)), new, SymbolNotFresh)?;
        }
        pairs.push(new.clone());
    }
    require_pair_form(step, problem, &pairs)?;
    goal.forget_rules(problem);
    goal.carry(&problem.pairs, |pair| [images[pair].new.clone()]);
    Ok(problem.with_pairs(distinct(pairs)))
}

/// Whether `new` has the arguments of `pair` and then a fresh variable, which on the right may also
/// stand for `constant`.
fn is_image(pair: &Rule, new: &Rule, constant: &Term) -> bool {
    let fresh = pair.var_bound();
    let Some((last_left, left)) = new.lhs().args().split_last() else { return false };
    let Some((last_right, right)) = new.rhs().args().split_last() else { return false };
    if *last_left != Term::Var(fresh) || last_right != last_left {
        return false;
    }
    let subst = Subst::single(fresh, constant.clone());
    let restored = Vec::from_iter(right.iter().map(|arg| subst.apply(arg)));
    left == pair.lhs().args() && restored == pair.rhs().args()
}
