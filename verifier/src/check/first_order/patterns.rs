//! Non-termination without a loop (Emmes, Enger and Giesl, *Proving Non-Looping Non-Termination
//! Automatically*, IJCAR 2012).
//!
//! A pattern rule `sσₛⁿμₛ →⁺ tσₜⁿμₜ` is *correct* if it is a rewrite sequence for every `n`, in
//! which pairs apply at the root. Each step below derives a correct one from correct ones. If each
//! right side holds an instance of a left side, the sequences can be put together for ever.

use super::from_zero;
use super::loops::{as_subst, require_step};
use crate::base::limits::spend;
use crate::certificate::first_order::model::{RewriteSequence, Substitution};
use crate::certificate::first_order::patterns::{
    Derivation, Equivalence, NonLoop, Part, PatternRule, Place, Side,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{OpenRule, Pattern, Problem, Subst, Term, Trs};
use rustc_hash::FxHashSet;
use std::fmt;

/// A correct pattern rule.
#[derive(Clone, Debug)]
pub struct Derived {
    pub left: Pattern,
    pub right: Pattern,
    /// Whether its sequences have a step by a pair. If not, they have none.
    pub uses_pair: bool,
}

impl Derived {
    /// The element that states it, with the `derivation` that gave it.
    pub fn stated(&self, derivation: Derivation) -> PatternRule {
        let derivation = Box::new(derivation);
        PatternRule { left: (&self.left).into(), right: (&self.right).into(), derivation }
    }

    fn substitutions(&self) -> [&Subst; 4] {
        [&self.left.pumping, &self.left.closing, &self.right.pumping, &self.right.closing]
    }

    fn is_constant(&self) -> bool {
        self.left.is_constant() && self.right.is_constant()
    }
}

impl fmt::Display for Derived {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} => {}", self.left.base, self.right.base)
    }
}

/// Checks that `proof` shows an infinite sequence of `problem`. For each `n` the right side holds
/// `sσ^(offset + factor·n)μ`, under a further substitution.
pub fn non_loop(problem: &Problem, proof: &NonLoop) -> Checked {
    let step = Step("nonLoop");
    let rule = derive(problem, &proof.rule)?;
    let Derived { left, right, .. } = &rule;
    let pumping = as_subst(step, &proof.pumping)?;
    let closing = as_subst(step, &proof.closing)?;
    // The next round of a chain starts at the root again.
    step.require(!rule.uses_pair || proof.position.is_empty(), &rule, NotAChain)?;
    // What the right side pumps in addition can be moved to the very end.
    step.require(pumping.commutes_with(&left.pumping), &rule, NotCommuting)?;
    step.require(pumping.commutes_with(&left.closing), &rule, NotCommuting)?;
    // The substitutions of the right side start with those of the left.
    let pumped = left.pumping.power(proof.factor).followed_by(&pumping);
    step.require(right.pumping.agrees_with(&pumped), &rule, SubstitutionsDiffer)?;
    let closed = left.closing.followed_by(&closing);
    step.require(right.closing.agrees_with(&closed), &rule, SubstitutionsDiffer)?;
    // Its base holds the left one, pumped.
    let start = left.pumping.power(proof.offset).apply(&left.base);
    step.require(right.base.at(&from_zero(&proof.position)) == Some(&start), &rule, TermsDiffer)
}

/// What the whole derivation of `rule` gives.
pub fn derive(problem: &Problem, rule: &PatternRule) -> Checked<Derived> {
    let mut premises = Vec::new();
    for premise in rule.derivation.premises() {
        premises.push(derive(problem, premise)?);
    }
    conclude(problem, &rule.derivation, premises)
}

/// What the last step of `derivation` gives, if its [`Derivation::premises`] give `premises`.
pub fn conclude(
    problem: &Problem,
    derivation: &Derivation,
    premises: Vec<Derived>,
) -> Checked<Derived> {
    let step = Step(derivation.tag());
    let mut premises = premises.into_iter();
    let mut premise = || premises.next().expect("there is one for each premise");
    match derivation {
        Derivation::Original { rule, is_pair } => original(step, problem, rule, *is_pair),
        Derivation::Pumping { left, right, .. } => pumping(step, premise(), left, right),
        Derivation::PumpingInContext { pumping, position, hole, .. } => {
            pumping_in_context(step, premise(), pumping, &from_zero(position), *hole)
        }
        Derivation::Equivalence { side, how, .. } => {
            let mut rule = premise();
            match side {
                Side::Left => rule.left = equivalent(&rule.left, how)?,
                Side::Right => rule.right = equivalent(&rule.right, how)?,
            }
            Ok(rule)
        }
        Derivation::Narrowing { position, .. } => {
            narrowing(step, premise(), &premise(), &from_zero(position))
        }
        Derivation::Instantiation { substitution, part, .. } => {
            instantiation(step, premise(), &as_subst(step, substitution)?, part)
        }
        Derivation::Shift { power, .. } => {
            let mut rule = premise();
            for side in [&mut rule.left, &mut rule.right] {
                side.base = side.pumping.power(*power).apply(&side.base);
            }
            Ok(rule)
        }
        Derivation::Rewriting { sequence, place, .. } => {
            rewriting(step, &problem.trs, premise(), sequence, place)
        }
    }
}

/// A rule or pair is a sequence of one step.
fn original(step: Step, problem: &Problem, rule: &OpenRule, is_pair: bool) -> Checked<Derived> {
    if is_pair {
        spend(problem.pairs.len());
        step.require(problem.pairs.contains(&rule.closed()), rule, NoSuchPair)?;
        // After it, rules apply only below the root.
        let stays = rule.rhs.root().is_some_and(|root| !problem.trs.defines(root));
        step.require(stays, rule, NotAChain)?;
    } else {
        step.require(problem.trs.contains(&rule.closed()), rule, NoSuchRule)?;
    }
    let left = Pattern::constant(rule.lhs.clone());
    Ok(Derived { left, right: Pattern::constant(rule.rhs.clone()), uses_pair: is_pair })
}

/// If `s →⁺ t` and `sθ = tσ`, where `σ` and `θ` commute, then `sσⁿ →⁺ tθⁿ`.
fn pumping(
    step: Step,
    mut rule: Derived,
    left: &Substitution,
    right: &Substitution,
) -> Checked<Derived> {
    let left = as_subst(step, left)?;
    let right = as_subst(step, right)?;
    step.require(rule.is_constant(), &rule, HasSubstitution)?;
    step.require(right.apply(&rule.left.base) == left.apply(&rule.right.base), &rule, TermsDiffer)?;
    step.require(left.commutes_with(&right), &rule, NotCommuting)?;
    rule.left.pumping = left;
    rule.right.pumping = right;
    Ok(rule)
}

/// If `s →⁺ C[u]` and `s = uσ`, then `sσⁿ →⁺ C[z](σ, z := C[z])ⁿ(z := u)` for a fresh `z`.
fn pumping_in_context(
    step: Step,
    mut rule: Derived,
    pumping: &Substitution,
    position: &[usize],
    hole: u32,
) -> Checked<Derived> {
    let mut pumping = as_subst(step, pumping)?;
    // The sequence is repeated inside the context.
    step.require(!rule.uses_pair, &rule, NotAChain)?;
    step.require(rule.is_constant(), &rule, HasSubstitution)?;
    let missing = || step.reject(&rule, NoSuchPosition);
    let inner = rule.right.base.at(position).ok_or_else(missing)?.clone();
    let context = rule.right.base.replaced(position, Term::Var(hole)).ok_or_else(missing)?;
    step.require(rule.left.base == pumping.apply(&inner), &rule, TermsDiffer)?;
    rule.left.pumping = pumping.clone();
    step.require(!rule.left.variables().contains(&hole), &rule, VariableNotFresh)?;
    step.require(!rule.right.variables().contains(&hole), &rule, VariableNotFresh)?;
    pumping.0.insert(hole, context.clone());
    rule.right = Pattern { base: context, pumping, closing: Subst::single(hole, inner) };
    Ok(rule)
}

/// A pattern that is the same term as `old` for every `n`.
pub fn equivalent(old: &Pattern, how: &Equivalence) -> Checked<Pattern> {
    let step = Step(how.tag());
    match how {
        Equivalence::Renaming { renaming } => renamed(step, old, &as_subst(step, renaming)?),
        Equivalence::Irrelevant { pumping, closing } => {
            let pumping = as_subst(step, pumping)?;
            let closing = as_subst(step, closing)?;
            for var in old.relevant_variables() {
                let pumps_alike = pumping.image(var) == old.pumping.image(var);
                step.require(pumps_alike, &old.base, SubstitutionsDiffer)?;
                let closes_alike = closing.image(var) == old.closing.image(var);
                step.require(closes_alike, &old.base, SubstitutionsDiffer)?;
            }
            Ok(Pattern { base: old.base.clone(), pumping, closing })
        }
        Equivalence::Simplification { base, closing } => {
            let first = as_subst(step, base)?;
            let closing = as_subst(step, closing)?;
            // The closing substitution has two parts, and the first may come before the pumping.
            let is_split = old.closing.agrees_with(&first.followed_by(&closing));
            step.require(is_split, &old.base, SubstitutionsDiffer)?;
            step.require(first.commutes_with(&old.pumping), &old.base, NotCommuting)?;
            Ok(Pattern { base: first.apply(&old.base), pumping: old.pumping.clone(), closing })
        }
    }
}

/// `old` with fresh variables for some of its domain. The closing substitution takes them back.
fn renamed(step: Step, old: &Pattern, renaming: &Subst) -> Checked<Pattern> {
    let domain = FxHashSet::from_iter(old.domain());
    let used = old.variables();
    let mut closing = Subst::default();
    for var in renaming.domain() {
        step.require(domain.contains(&var), &old.base, NotARenaming)?;
        let Some(new) = renaming.image(var).as_var() else {
            return Err(step.reject(&old.base, NotARenaming));
        };
        step.require(!used.contains(&new), &old.base, VariableNotFresh)?;
        let is_distinct = closing.0.insert(new, old.closing.image(var)).is_none();
        step.require(is_distinct, &old.base, NotARenaming)?;
    }
    let new_name = |var| renaming.image(var).as_var().unwrap_or(var);
    closing.0.extend(old.closing.domain().map(|var| (new_name(var), old.closing.image(var))));
    let images = old.pumping.with_images_under(renaming).0;
    let pumping = Subst(images.into_iter().map(|(var, image)| (new_name(var), image)).collect());
    Ok(Pattern { base: renaming.apply(&old.base), pumping, closing })
}

/// Under the same substitutions, the `second` rule goes on in the right side of the `first`.
fn narrowing(
    step: Step,
    mut first: Derived,
    second: &Derived,
    position: &[usize],
) -> Checked<Derived> {
    for side in [&first.right, &second.left, &second.right] {
        step.require(side.pumping.agrees_with(&first.left.pumping), &first, SubstitutionsDiffer)?;
        step.require(side.closing.agrees_with(&first.left.closing), &first, SubstitutionsDiffer)?;
    }
    let Some(result) = first.right.base.replaced(position, second.right.base.clone()) else {
        return Err(step.reject(&first, NoSuchPosition));
    };
    step.require(first.right.base.at(position) == Some(&second.left.base), &first, TermsDiffer)?;
    step.require(!second.uses_pair || position.is_empty(), second, NotAChain)?;
    first.right.base = result;
    first.uses_pair |= second.uses_pair;
    Ok(first)
}

/// An instance of a sequence is a sequence: by `subst` once, or `n` times if it joins the pumping.
fn instantiation(step: Step, mut rule: Derived, subst: &Subst, part: &Part) -> Checked<Derived> {
    // Applied in its place, it gives what it would give at the very end.
    match part {
        Part::Base => {
            let domain = FxHashSet::from_iter(rule.left.domain().chain(rule.right.domain()));
            let is_apart = subst.variables().all(|var| !domain.contains(&var));
            step.require(is_apart, &rule, VariableNotFresh)?;
        }
        Part::Pumping => {
            for own in rule.substitutions() {
                step.require(subst.commutes_with(own), &rule, NotCommuting)?;
            }
        }
        Part::Closing => {}
    }
    for side in [&mut rule.left, &mut rule.right] {
        match part {
            Part::Base => {
                side.base = subst.apply(&side.base);
                side.pumping = side.pumping.with_images_under(subst);
                side.closing = side.closing.with_images_under(subst);
            }
            Part::Pumping => side.pumping = side.pumping.followed_by(subst),
            Part::Closing => side.closing = side.closing.followed_by(subst),
        }
    }
    Ok(rule)
}

/// A sequence stays one with further steps by rules, in any part of its last term.
fn rewriting(
    step: Step,
    trs: &Trs,
    mut rule: Derived,
    sequence: &RewriteSequence,
    place: &Place,
) -> Checked<Derived> {
    let Pattern { base, pumping, closing } = &mut rule.right;
    let term = match place {
        Place::Base => base,
        Place::Pumping { variable } => pumping.0.entry(*variable).or_insert(Term::Var(*variable)),
        Place::Closing { variable } => closing.0.entry(*variable).or_insert(Term::Var(*variable)),
    };
    step.require(*term == sequence.start, &sequence.start, TermsDiffer)?;
    for given in &sequence.steps {
        step.require(trs.contains(&given.rule), &given.rule, NoSuchRule)?;
        require_step(step, &given.rule, &given.position, term, &given.result)?;
        *term = given.result.clone();
    }
    Ok(rule)
}
