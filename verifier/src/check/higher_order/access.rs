//! Which arguments and metavariables a type order makes accessible.
//!
//! An argument of a symbol at ground types is *accessible* if its type is positive for the symbol's
//! sort ([`levels`](super::levels)), and the eliminators allow it. The test here looks at one
//! occurrence in a rule, and is sufficient for all its ground instances.
//!
//! Computability follows Fuhs and Kop, *A Static Higher-Order Dependency Pair Framework* (ESOP
//! 2019), and is defined level by level. A function is computable if it maps computable arguments
//! to computable terms. The computable terms of a level's sorts are the *least* set that holds each
//! terminating term whose reducts have only computable accessible arguments. Positivity makes that
//! condition monotone, so the set exists for any choice of accessible arguments among the positive
//! ones. As it is the least, no infinite path of steps and descents into accessible arguments leads
//! from a computable term.

use super::levels::Levels;
use crate::base::limits::spend;
use crate::certificate::higher_order::model::TypeOrder;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::rewrite::rewritten;
use crate::terms::higher_order::{
    Head, Rule, Symbol, System, Term, Type, TypeSubstitution, distinct_variables,
};
use rustc_hash::FxHashSet;

const STEP: Step = Step("typeOrder");

/// A type order for a system.
pub struct Access<'a> {
    levels: Levels<'a>,
    pub eliminators: Vec<Eliminator>,
    unfoldings: Vec<Rule>,
}

impl<'a> Access<'a> {
    pub fn new(system: &System, order: &'a TypeOrder) -> Checked<Self> {
        let levels = Levels::new(STEP, &system.signature, &order.levels)?;

        let mut eliminators = Vec::new();
        for &number in &order.eliminators {
            let rule = rule_numbered(system, number)?;
            // The rule has one of the two forms of the eliminator theorem.
            let Some(eliminator) = Eliminator::of(rule) else {
                return Err(STEP.reject(rule, Condition::NoBetaRule));
            };
            eliminators.push(eliminator);
        }

        let mut unfoldings = Vec::new();
        for &number in &order.unfoldings {
            let rule = rule_numbered(system, number)?;
            STEP.require(is_unfolding(rule), rule, Condition::NoUnfolding)?;
            unfoldings.push(rule.clone());
        }
        Ok(Self { levels, eliminators, unfoldings })
    }

    /// Whether argument `index` of `term` is accessible at all instances of its types.
    pub fn is_accessible(&self, term: &Term, index: usize) -> bool {
        spend(self.eliminators.len());
        // Only a symbol has accessible arguments.
        if term.symbol().is_none() {
            return false;
        }
        // The argument's type is positive for the symbol's sort.
        if !self.levels.is_positive_for(term.args()[index].ty(), term.ty()) {
            return false;
        }
        // Each eliminator keeps its hypothesis on the accessible arguments of its sort.
        self.eliminators.iter().all(|eliminator| eliminator.allows(term, index))
    }

    pub fn accessible_args<'t>(&self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        let args = term.args().iter().enumerate();
        args.filter(move |(index, _)| self.is_accessible(term, *index)).map(|(_, arg)| arg)
    }

    /// The metavariables of the pattern `lhs` whose values are computable if its arguments are.
    pub fn accessible_metas(&self, lhs: &Term) -> FxHashSet<usize> {
        // The terms whose instances are known to be computable. A subterm of an argument
        // terminates, and at level 0 that is enough.
        let mut pending = Vec::new();
        for (term, _) in lhs.subterms() {
            if self.is_basic_meta(term) {
                pending.push(term.clone());
            }
        }
        // The arguments are computable by hypothesis.
        pending.extend_from_slice(lhs.args());

        let mut seen = FxHashSet::default();
        let mut metas = FxHashSet::default();
        while let Some(computable) = pending.pop() {
            // So is the body of an abstraction, at all computable values of its variables.
            let (term, _) = computable.body();
            if !seen.insert(term.clone()) {
                continue;
            }
            metas.extend(exposed_meta(term));
            // So is an accessible argument, by the definition of computability.
            pending.extend(self.accessible_args(term).cloned());
            // So is the `t` of `e t x`, by the eliminator theorem.
            pending.extend(self.principal(term).cloned());
            // So is a reduct.
            pending.extend(unfolded(&self.unfoldings, term));
        }
        metas
    }

    /// Whether `term` is a metavariable without arguments, of a sort of level 0. There only
    /// subterms of level 0 are accessible, so every terminating term is computable.
    fn is_basic_meta(&self, term: &Term) -> bool {
        term.meta_bound() > 0
            && term.size() == 1
            && term.ty().is_sort()
            && self.levels.is_lowest(term.ty())
    }

    fn principal<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        self.eliminators.iter().find_map(|eliminator| eliminator.principal(term))
    }

    /// Requires every metavariable of the right side to be accessible on the left.
    pub fn require(&self, step: Step, rule: &Rule) -> Checked {
        let accessible = self.accessible_metas(&rule.lhs);
        for (term, _) in rule.rhs.subterms() {
            if let Head::Meta(index, name, _) = term.head()
                && !accessible.contains(index)
            {
                return Err(step.reject(rule, Condition::NotAccessible(brief(&name.0))));
            }
        }
        Ok(())
    }
}

fn rule_numbered(system: &System, number: usize) -> Checked<&Rule> {
    system.rule(number).ok_or_else(|| STEP.reject(number, Condition::NoSuchRule))
}

/// The metavariable of `term`, if all its arguments are distinct bound variables. Then its value
/// is computable if `term` is for all computable values of these.
pub fn exposed_meta(term: &Term) -> Option<usize> {
    let Head::Meta(index, _, inner) = term.head() else {
        return None;
    };
    let all_args = [&inner[..], term.args()].concat();
    distinct_variables(&all_args)?;
    Some(*index)
}

/// Whether `rule` may serve to unfold an argument of a left side: its right side starts with a
/// metavariable, and has no type variable that a match leaves open.
pub fn is_unfolding(rule: &Rule) -> bool {
    matches!(rule.rhs.head(), Head::Meta(..)) && rule.branches_finitely()
}

/// The smaller terms to which the `unfoldings` rewrite `term` at its head. A reduct of a
/// computable term is computable.
pub fn unfolded<'t>(unfoldings: &'t [Rule], term: &'t Term) -> impl Iterator<Item = Term> {
    spend(unfoldings.len());
    let rules = unfoldings.iter().filter(|rule| rule.lhs.symbol() == term.symbol());
    let reducts = rules.filter_map(|rule| rewritten(&rule.lhs, &rule.rhs, term));
    // Without this, unfolding might never end.
    reducts.filter(|reduct| reduct.size() < term.size())
}

/// A rule `e (c (λx.M[x])) N → M[N]` or `e (c F) N → F N`.
///
/// **Theorem** (our own). Let `c` be the only symbol of its sort with an accessible argument, and
/// for the first form let that be accessible only while it is an abstraction. If `e t s` is
/// computable for all computable `s`, then so is `t`: it terminates, and if it reduces to `c u`,
/// then `e t s` reduces to `u s`, so `u` is computable.
pub struct Eliminator {
    pub symbol: Symbol,
    /// The type at which the rule has it. For each instance, `c` has only one type.
    ty: Type,
    pub constructor: Symbol,
    /// Whether the rule has the first form.
    needs_abstraction: bool,
}

impl Eliminator {
    pub fn of(rule: &Rule) -> Option<Self> {
        // The left side is `e (c function) argument`.
        let symbol = rule.lhs.symbol()?;
        let [introduction, argument] = rule.lhs.args().as_array()?;
        let constructor = introduction.symbol()?;
        let [function] = introduction.args().as_array()?;

        let contractum = contractum(function, argument)?;
        let fixes_types = result_fixes_type(constructor);

        // The rule applies whatever the argument is.
        if !is_bare_meta(argument) {
            return None;
        }
        // It gives the function's value at the argument.
        if contractum != rule.rhs {
            return None;
        }
        // `c` builds a term of a sort.
        if !introduction.ty().is_sort() {
            return None;
        }
        // That sort fixes the type of `c`, so the rule applies to every `c u` of the sort.
        if !fixes_types {
            return None;
        }
        Some(Self {
            symbol: symbol.clone(),
            ty: rule.lhs.head_type().clone(),
            constructor: constructor.clone(),
            needs_abstraction: function.as_lambda().is_some(),
        })
    }

    /// The `t` of `term = e t x`, where `x` is a bound variable that `t` does not use.
    pub fn principal<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        if term.symbol() != Some(&self.symbol) {
            return None;
        }
        let [principal, variable] = term.args().as_array()?;
        let index = variable.as_bound()?;

        // The rule applies at the type that `e` has here.
        if !self.ty.matches(term.head_type(), &mut TypeSubstitution::default()) {
            return None;
        }
        // `t` stays the same while `x` ranges over all computable terms.
        if uses_variable(principal, index) {
            return None;
        }
        Some(principal)
    }

    /// Whether argument `index` of `term` may be accessible beside this eliminator.
    pub fn allows(&self, term: &Term, index: usize) -> bool {
        if term.symbol() == Some(&self.constructor) {
            // The first form of the rule takes apart only an abstraction.
            return !self.needs_abstraction || term.args()[index].as_lambda().is_some();
        }
        // No other symbol has an accessible argument at a sort of `c`.
        !term.head_type().result().overlaps(self.constructor.ty.result())
    }
}

/// `M[argument]` if `function` is `λx.M[x]`, and `F argument` if it is an `F` that takes it.
fn contractum(function: &Term, argument: &Term) -> Option<Term> {
    if let Some((_, _, body)) = function.as_lambda() {
        if matches!(body.head(), Head::Meta(..)) && body.size() == 2 {
            return Some(body.opened(std::slice::from_ref(argument), 0));
        }
    } else if is_bare_meta(function) && function.ty().inputs().next() == Some(argument.ty()) {
        return Some(function.applied([argument.clone()]));
    }
    None
}

/// Whether `term` is a metavariable without arguments.
fn is_bare_meta(term: &Term) -> bool {
    matches!(term.head(), Head::Meta(..)) && term.size() == 1
}

/// Whether each type variable of `symbol` occurs in its sort.
fn result_fixes_type(symbol: &Symbol) -> bool {
    let mut in_result = FxHashSet::default();
    symbol.ty.result().each_variable(&mut |index| _ = in_result.insert(index));
    in_result.len() == symbol.ty.variable_bound()
}

/// Whether `term` holds the variable that has this `index` outside it.
fn uses_variable(term: &Term, index: usize) -> bool {
    for (subterm, depth) in term.subterms() {
        if let Head::Bound(other, _) = subterm.head()
            && *other == index + depth
        {
            return true;
        }
    }
    false
}
