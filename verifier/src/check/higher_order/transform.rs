//! Transformations. Each maps every step of a system to one or more steps of its result, so the
//! system terminates if the result does.

use super::require_patterns;
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::higher_order::model::Transformation;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::normal::{Metas, eta_long, with_arities};
use crate::terms::higher_order::{
    Head, Hint, Rule, Signature, Symbol, System, Term, Type, distinct_variables,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

pub fn apply(kind: &Transformation, system: &System) -> Checked<System> {
    let each = |system: &System, image: &dyn Fn(&Rule) -> Rule| {
        system.with_rules(system.rules.iter().map(image).collect())
    };
    Ok(match kind {
        Transformation::Metavariables => each(system, &|rule| with_metavariables(rule, false)),
        Transformation::Generalisation => each(system, &generalised),
        Transformation::ApplicationSymbols => with_application_symbols(system),
        Transformation::EtaExpansion => {
            let system = each(system, &|rule| with_metavariables(rule, true));
            require_patterns(Step(kind.tag()), &system)?;
            each(&system, &eta_expanded)
        }
    })
}

/// The restricted η-expansion of a pattern rule (Kop, *Higher Order Termination*, 2012).
///
/// **Theorem.** Let `s↑` be the η-long form of `s`. If `s → t` by a rule or by β, then `s↑` rewrites
/// to `t↑` by the expanded rule or by β, and further β-steps: each metavariable takes the long form
/// of its value, and a long form that is applied or substituted β-reduces to the long form of the
/// result.
pub fn eta_expanded(rule: &Rule) -> Rule {
    let rule = rule.saturated();
    rule.with_sides(eta_long(&rule.lhs, Metas::Kept), eta_long(&rule.rhs, Metas::Kept))
}

/// Reads `F x1 … xn` as `F[x1,…,xn]`, if each `F` on the left has n distinct bound variables.
///
/// A step with `F := s` is then a step with `F[x⃗] := s x⃗`, and has the same result if each `F` on
/// the right has n arguments too. One that has fewer becomes `λx⃗. s x⃗`, which is right only
/// `before_eta`, since it β-reduces to the long form of `s`.
fn with_metavariables(rule: &Rule, before_eta: bool) -> Rule {
    let mut arities = FxHashMap::default();
    for (term, _) in rule.lhs.subterms() {
        if let Head::Meta(index, ..) = term.head() {
            let count = distinct_variables(term.args()).map_or(0, |variables| variables.len());
            let arity = arities.entry(*index).or_insert(count);
            *arity = if *arity == count { count } else { 0 };
        }
    }
    for (term, _) in rule.rhs.subterms().filter(|_| !before_eta) {
        if let Head::Meta(index, ..) = term.head() {
            arities
                .entry(*index)
                .and_modify(|arity| *arity *= usize::from(term.args().len() >= *arity));
        }
    }
    if arities.values().all(|arity| *arity == 0) {
        return rule.clone();
    }
    let [lhs, rhs] = rule.sides().map(|side| with_arities(side, &|index| arities[&index]));
    rule.with_sides(lhs, rhs)
}

/// Puts a fresh metavariable in place of each β-redex on the left, and of each metavariable
/// there that is applied to more than distinct bound variables, if the right side needs none of
/// the metavariables lost. The new left side matches whatever the old one did.
fn generalised(rule: &Rule) -> Rule {
    fn generalise(term: &Term, next: &mut usize) -> Term {
        let is_odd = match term.head() {
            Head::Meta(..) => distinct_variables(term.args()).is_none(),
            Head::Lambda(..) => !term.args().is_empty(),
            Head::Symbol(_) | Head::Bound(..) => false,
        };
        if !is_odd {
            return term.map_children(|child, _| generalise(child, next));
        }
        let mut loose = BTreeMap::new();
        term.map_loose(&mut |index, hint, ty| {
            loose
                .entry(index)
                .or_insert_with(|| Term::bound(index, hint.clone(), ty.clone()))
                .clone()
        });
        let head = Head::Meta(
            *next,
            Hint(format!("Any{next}").into()),
            loose.into_values().rev().collect(),
        );
        *next += 1;
        Term::new(head, term.ty().clone(), Vec::new())
    }
    let mut next = rule.lhs.meta_bound();
    let lhs = rule.lhs.map_children(|child, _| generalise(child, &mut next));
    let kept: FxHashSet<usize> = lhs.metas().collect();
    match rule.rhs.metas().all(|index| kept.contains(&index)) {
        true => rule.with_sides(lhs, rule.rhs.clone()),
        false => rule.clone(),
    }
}

/// For each type τ at which a left side applies a metavariable or an abstraction, writes every
/// application `s t` with `s : τ` as `@τ s t`, and adds `@τ (λx.F[x]) X → F[X]`. A symbol's declared
/// arguments are no applications. This commutes with substitution, so a rule's step stays one,
/// and a β-step stays one or becomes a step of the new rule.
fn with_application_symbols(system: &System) -> System {
    spend(system.signature.symbols().iter().map(|symbol| NODE_COST + symbol.name.len()).sum());
    let (mut signature, mut symbols) = (Signature::clone(&system.signature), FxHashMap::default());
    let (mark, mut added) = (signature.unused_run('@'), Vec::new());
    let last = system.rules.last().map_or(0, |rule| rule.number);
    let left = system.rules.iter().flat_map(|rule| rule.lhs.subterms());
    for (term, _) in
        left.filter(|(term, _)| matches!(term.head(), Head::Meta(..) | Head::Lambda(..)))
    {
        for ty in term.head_type().suffixes().take(term.args().len()) {
            symbols.entry(ty).or_insert_with(|| {
                let name = format!("{mark}{}", added.len() + 1);
                let symbol = Symbol::new(name.into(), Type::arrow(ty.clone(), ty.clone()), 2);
                added.extend(beta_rule(&symbol, ty, last + added.len() + 1));
                signature.declare(symbol.clone());
                symbol
            });
        }
    }
    fn explicit(term: &Term, symbols: &FxHashMap<&Type, Symbol>) -> Term {
        let term = term.map_children(|child, _| explicit(child, symbols));
        let declared = term.symbol().map_or(0, |symbol| symbol.arity);
        term.args()[declared..].iter().fold(term.prefix(declared), |head, arg| {
            match symbols.get(head.ty()) {
                Some(at) => {
                    Term::new(Head::Symbol(at.clone()), at.ty.clone(), vec![head, arg.clone()])
                }
                None => head.applied([arg.clone()]),
            }
        })
    }
    let image =
        |rule: &Rule| rule.with_sides(explicit(&rule.lhs, &symbols), explicit(&rule.rhs, &symbols));
    let rules = system.rules.iter().map(image).chain(added).collect();
    System { relation: system.relation.clone(), signature: Arc::new(signature), rules }
}

/// `at (λx.F[x]) X → F[X]` for a function of type `ty`.
fn beta_rule(at: &Symbol, ty: &Type, number: usize) -> Option<Rule> {
    let ((input, output), x) = (ty.as_arrow()?, Hint("x".into()));
    let body =
        |arg| Term::new(Head::Meta(0, Hint("F".into()), vec![arg]), output.clone(), Vec::new());
    let function = Term::lambda(x.clone(), input.clone(), body(Term::bound(0, x, input.clone())));
    let argument = Term::meta(1, "X", input.clone());
    let lhs = Term::new(Head::Symbol(at.clone()), at.ty.clone(), vec![function, argument.clone()]);
    Some(Rule { number, label: None, lhs, rhs: body(argument) })
}
