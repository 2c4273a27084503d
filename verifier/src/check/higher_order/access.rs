//! The type order, and which arguments and metavariables it makes accessible.
//!
//! Computability is that of Fuhs and Kop, *A Static Higher-Order Dependency Pair Framework* (ESOP
//! 2019): a term of a sort is computable if no infinite path of rewrite steps and descents into
//! accessible arguments leads from it, and the accessible arguments of its reducts are computable.
//! It is well defined for any choice of accessible arguments among the positive ones.

use super::table;
use crate::base::limits::spend;
use crate::certificate::higher_order::model::{self, TypeOrder};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::rewrite::rewritten;
use crate::terms::higher_order::{
    Head, Rule, Symbol, System, Term, Type, TypeKind, TypeSubstitution, distinct_variables,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

const STEP: Step = Step("typeOrder");

/// The level of a sort: the maximum of a constant, and of each variable's level plus a shift.
/// The constant is never below a shift, so it is the level's least value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Level {
    pub constant: usize,
    pub variables: BTreeMap<usize, usize>,
}

impl Level {
    /// Whether `self + gap ≤ other` for all instances.
    fn is_below(&self, other: &Self, gap: usize) -> bool {
        let within =
            |(variable, shift)| other.variables.get(variable).is_some_and(|it| shift + gap <= *it);
        self.constant + gap <= other.constant && self.variables.iter().all(within)
    }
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
    needs_abstraction: bool,
}

impl Eliminator {
    pub fn of(rule: &Rule) -> Option<Self> {
        let ([introduction, argument], symbol) = (rule.lhs.args().as_array()?, rule.lhs.symbol()?);
        let ([function], constructor) = (introduction.args().as_array()?, introduction.symbol()?);
        let is_plain = |term: &Term| matches!(term.head(), Head::Meta(..)) && term.size() == 1;
        let contractum = match function.as_lambda() {
            Some((_, _, body)) if matches!(body.head(), Head::Meta(..)) && body.size() == 2 => {
                body.opened(std::slice::from_ref(argument), 0)
            }
            None if is_plain(function) && function.ty().inputs().next() == Some(argument.ty()) => {
                function.applied([argument.clone()])
            }
            _ => return None,
        };
        let mut determined = FxHashSet::default();
        constructor.ty.result().each_variable(&mut |index| _ = determined.insert(index));
        let is_beta = is_plain(argument)
            && contractum == rule.rhs
            && introduction.ty().is_sort()
            && determined.len() == constructor.ty.variable_bound();
        is_beta.then(|| Self {
            symbol: symbol.clone(),
            ty: rule.lhs.head_type().clone(),
            constructor: constructor.clone(),
            needs_abstraction: function.as_lambda().is_some(),
        })
    }

    /// The `t` of `term = e t x`, where `x` is a bound variable that `t` does not use.
    pub fn principal<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        let [principal, variable] =
            term.args().as_array().filter(|_| term.symbol() == Some(&self.symbol))?;
        let x = variable.as_bound()?;
        let uses_x = |(term, depth): (&Term, usize)| matches!(term.head(), Head::Bound(i, _) if *i == x + depth);
        let has_rule = self.ty.matches(term.head_type(), &mut TypeSubstitution::default());
        (has_rule && !principal.subterms().any(uses_x)).then_some(principal)
    }

    /// Whether argument `index` of `term` may be accessible beside this eliminator.
    pub fn allows(&self, term: &Term, index: usize) -> bool {
        if term.symbol() == Some(&self.constructor) {
            return !self.needs_abstraction || term.args()[index].as_lambda().is_some();
        }
        !term.head_type().result().overlaps(self.constructor.ty.result())
    }
}

/// Whether `rule` may serve to unfold an argument of a left side.
pub fn is_unfolding(rule: &Rule) -> bool {
    matches!(rule.rhs.head(), Head::Meta(..)) && rule.branches_finitely()
}

/// The smaller terms to which the `unfoldings` rewrite `term` at its head. A reduct of a
/// computable term is computable.
pub fn unfolded<'t>(unfoldings: &'t [Rule], term: &'t Term) -> impl Iterator<Item = Term> {
    spend(unfoldings.len());
    let rules = unfoldings.iter().filter(|rule| rule.lhs.symbol() == term.symbol());
    rules
        .filter_map(|rule| rewritten(&rule.lhs, &rule.rhs, term))
        .filter(|it| it.size() < term.size())
}

/// The metavariable of `term`, if all its arguments are distinct bound variables. Then its value
/// is computable if `term` is for all computable values of these.
pub fn exposed_meta(term: &Term) -> Option<usize> {
    let Head::Meta(index, _, inner) = term.head() else { return None };
    distinct_variables(&[&inner[..], term.args()].concat()).map(|_| *index)
}

/// A type order for a system.
pub struct Access<'a> {
    levels: FxHashMap<&'a str, &'a model::Level>,
    pub eliminators: Vec<Eliminator>,
    unfoldings: Vec<Rule>,
}

/// The type constructors of a system's signature, with their numbers of parameters.
fn constructors(system: &System) -> FxHashMap<&str, usize> {
    let mut pending: Vec<&Type> =
        system.signature.symbols().iter().map(|symbol| &symbol.ty).collect();
    let mut found = FxHashMap::default();
    while let Some(ty) = pending.pop() {
        match ty.kind() {
            TypeKind::Variable(_) => {}
            TypeKind::Arrow(from, to) => pending.extend([from, to]),
            TypeKind::Sort(name, args) => {
                found.insert(&**name, args.len());
                pending.extend(args);
            }
        }
    }
    found
}

impl<'a> Access<'a> {
    pub fn new(system: &System, order: &'a TypeOrder) -> Checked<Self> {
        let arities =
            if order.levels.is_empty() { FxHashMap::default() } else { constructors(system) };
        let level = |level: &'a model::Level| {
            let name = &*level.name;
            let valid =
                1..=*arities.get(name).ok_or_else(|| STEP.reject(name, Condition::NoSuchName))?;
            let in_range = level.parameters.iter().all(|it| valid.contains(&it.position));
            STEP.require(in_range, name, Condition::NoSuchArgument).map(|()| (name, level))
        };
        let rule = |number: &usize| {
            system.rule(*number).ok_or_else(|| STEP.reject(number, Condition::NoSuchRule))
        };
        let eliminator = |rule: &Rule| {
            Eliminator::of(rule).ok_or_else(|| STEP.reject(rule, Condition::NoBetaRule))
        };
        let unfolding = |rule: &Rule| {
            STEP.require(is_unfolding(rule), rule, Condition::NoUnfolding).map(|()| rule.clone())
        };
        Ok(Self {
            levels: table(STEP, order.levels.iter().map(level))?,
            eliminators: order
                .eliminators
                .iter()
                .map(|it| eliminator(rule(it)?))
                .collect::<Checked<_>>()?,
            unfoldings: order
                .unfoldings
                .iter()
                .map(|it| unfolding(rule(it)?))
                .collect::<Checked<_>>()?,
        })
    }

    /// The level of the sort in which `ty` ends.
    pub fn level(&self, ty: &Type) -> Level {
        let mut level = Level::default();
        let mut pending = vec![(ty.result(), 0)];
        while let Some((sort, shift)) = pending.pop() {
            spend(2);
            level.constant = level.constant.max(shift);
            if let TypeKind::Variable(index) = sort.kind() {
                let most = level.variables.entry(*index).or_default();
                *most = shift.max(*most);
            } else if let TypeKind::Sort(name, args) = sort.kind()
                && let Some(given) = self.levels.get(&**name)
            {
                level.constant = level.constant.max(given.constant + shift);
                spend(given.parameters.len());
                pending.extend(
                    given.parameters.iter().map(|it| (&args[it.position - 1], shift + it.shift)),
                );
            }
        }
        level
    }

    /// Whether `ty` is positive for a sort of level `bound`, or negative if not `positive`.
    fn has_sign(&self, ty: &Type, bound: &Level, positive: bool) -> bool {
        self.level(ty).is_below(bound, usize::from(!positive))
            && ty.inputs().all(|input| self.has_sign(input, bound, !positive))
    }

    /// Whether argument `index` of `term` is accessible at all instances of its types.
    pub fn is_accessible(&self, term: &Term, index: usize) -> bool {
        spend(self.eliminators.len());
        term.symbol().is_some()
            && self.has_sign(term.args()[index].ty(), &self.level(term.ty()), true)
            && self.eliminators.iter().all(|eliminator| eliminator.allows(term, index))
    }

    pub fn accessible_args<'t>(&self, term: &'t Term) -> impl Iterator<Item = &'t Term> {
        let args = term.args().iter().enumerate();
        args.filter(move |(index, _)| self.is_accessible(term, *index)).map(|(_, arg)| arg)
    }

    /// The metavariables of the pattern `lhs` whose values are computable if its arguments are.
    ///
    /// They are those reached through binders, accessible arguments, eliminators and unfoldings,
    /// and those without arguments whose sort has level 0: there only subterms of level 0 are accessible, so every
    /// terminating term is computable.
    pub fn accessible_metas(&self, lhs: &Term) -> FxHashSet<usize> {
        let is_basic = |term: &Term| {
            term.size() == 1 && term.ty().is_sort() && self.level(term.ty()) == Level::default()
        };
        let basic = lhs
            .subterms()
            .map(|(term, _)| term)
            .filter(|term| term.meta_bound() > 0 && is_basic(term));
        let mut pending: Vec<Term> = basic.chain(lhs.args()).cloned().collect();
        let (mut seen, mut metas) = (FxHashSet::default(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            let (term, _) = term.body();
            if seen.insert(term.clone()) {
                metas.extend(exposed_meta(term));
                let principal = self.eliminators.iter().find_map(|it| it.principal(term));
                pending.extend(self.accessible_args(term).chain(principal).cloned());
                pending.extend(unfolded(&self.unfoldings, term));
            }
        }
        metas
    }

    /// Requires every metavariable of the right side to be accessible on the left.
    pub fn require(&self, step: Step, rule: &Rule) -> Checked {
        let accessible = self.accessible_metas(&rule.lhs);
        rule.rhs.subterms().try_for_each(|(term, _)| match term.head() {
            Head::Meta(index, name, _) if !accessible.contains(index) => {
                Err(step.reject(rule, Condition::NotAccessible(brief(&name.0))))
            }
            _ => Ok(()),
        })
    }
}
