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
use std::collections::hash_map::Entry;
use std::sync::Arc;

pub fn apply(kind: &Transformation, system: &System) -> Checked<System> {
    match kind {
        Transformation::Metavariables => {
            Ok(map_rules(system, |rule| with_metavariables(rule, Sequel::Anything)))
        }
        Transformation::Generalisation => Ok(map_rules(system, generalised)),
        Transformation::ApplicationSymbols => Ok(with_application_symbols(system)),
        Transformation::EtaExpansion => {
            let system = map_rules(system, |rule| with_metavariables(rule, Sequel::EtaExpansion));
            // The theorem on η-expansion is about pattern rules.
            require_patterns(Step(kind.tag()), &system)?;
            Ok(map_rules(&system, eta_expanded))
        }
    }
}

fn map_rules(system: &System, image: impl Fn(&Rule) -> Rule) -> System {
    system.with_rules(system.rules.iter().map(image).collect())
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

/// What is done next to a rule that has got its metavariables.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    Anything,
    EtaExpansion,
}

/// Reads `F x1 … xn` as `F[x1,…,xn]`, if each `F` on the left has n distinct bound variables.
///
/// **Theorem.** A step with `F := s` is then a step with `F[x⃗] := s x⃗`, and has the same result if
/// each `F` on the right has n arguments too. One that has fewer becomes `λx⃗. s x⃗`, which is right
/// only before an η-expansion, since it β-reduces to the long form of `s`.
fn with_metavariables(rule: &Rule, sequel: Sequel) -> Rule {
    // The n of each `F`. With 0 it stays as it is.
    let mut arities = FxHashMap::default();

    // All occurrences on the left have the same number of distinct bound variables.
    for (term, _) in rule.lhs.subterms() {
        if let Head::Meta(index, ..) = term.head() {
            let count = distinct_variables(term.args()).map_or(0, |variables| variables.len());
            let arity = arities.entry(*index).or_insert(count);
            if *arity != count {
                *arity = 0;
            }
        }
    }

    // None on the right has fewer arguments.
    if sequel != Sequel::EtaExpansion {
        for (term, _) in rule.rhs.subterms() {
            if let Head::Meta(index, ..) = term.head()
                && let Some(arity) = arities.get_mut(index)
                && term.args().len() < *arity
            {
                *arity = 0;
            }
        }
    }

    if arities.values().all(|arity| *arity == 0) {
        return rule.clone();
    }
    let [lhs, rhs] = rule.sides().map(|side| with_arities(side, &|index| arities[&index]));
    rule.with_sides(lhs, rhs)
}

/// Puts a fresh metavariable in place of each β-redex on the left, and of each metavariable
/// there that is applied to more than distinct bound variables.
///
/// **Theorem.** The new left side matches whatever the old one did. The step has the same result if
/// the right side needs none of the metavariables that are lost.
fn generalised(rule: &Rule) -> Rule {
    let mut next = rule.lhs.meta_bound();
    let lhs = rule.lhs.map_children(|child, _| generalise(child, &mut next));

    let kept: FxHashSet<usize> = lhs.metas().collect();
    if rule.rhs.metas().any(|index| !kept.contains(&index)) {
        return rule.clone();
    }
    rule.with_sides(lhs, rule.rhs.clone())
}

/// `term` with metavariables, numbered from `next` on, for its outermost parts that are no patterns.
fn generalise(term: &Term, next: &mut usize) -> Term {
    let is_replaced = match term.head() {
        Head::Meta(..) => distinct_variables(term.args()).is_none(),
        Head::Lambda(..) => !term.args().is_empty(),
        Head::Symbol(_) | Head::Bound(..) => false,
    };
    if !is_replaced {
        return term.map_children(|child, _| generalise(child, next));
    }
    // It takes each variable from outside that an instance of `term` may hold.
    let head = Head::Meta(*next, Hint(format!("Any{next}").into()), loose_variables(term));
    *next += 1;
    Term::new(head, term.ty().clone(), Vec::new())
}

/// The variables of `term` that are bound outside it, the outermost first.
fn loose_variables(term: &Term) -> Vec<Term> {
    let mut found = BTreeMap::new();
    term.map_loose(&mut |index, hint, ty| {
        let variable = || Term::bound(index, hint.clone(), ty.clone());
        found.entry(index).or_insert_with(variable).clone()
    });
    found.into_values().rev().collect()
}

/// For each type τ at which a left side applies a metavariable or an abstraction, writes every
/// application `s t` with `s : τ` as `@τ s t`, and adds `@τ (λx.F[x]) X → F[X]`. A symbol's declared
/// arguments are no applications.
///
/// **Theorem.** This commutes with substitution, so a rule's step stays one, and a β-step stays one
/// or becomes a step of the new rule.
fn with_application_symbols(system: &System) -> System {
    spend(system.signature.symbols().iter().map(|symbol| NODE_COST + symbol.name.len()).sum());
    let mut signature = Signature::clone(&system.signature);
    // The new names and rule numbers are fresh.
    let mark = signature.unused_run('@');
    let last_number = system.rules.last().map_or(0, |rule| rule.number);

    let mut symbols = FxHashMap::default();
    let mut beta_rules = Vec::new();
    for ty in applied_types(system) {
        if let Entry::Vacant(free) = symbols.entry(ty) {
            let count = beta_rules.len() + 1;
            let name = format!("{mark}{count}");
            let symbol = Symbol::new(name.into(), Type::arrow(ty.clone(), ty.clone()), 2);
            beta_rules.push(beta_rule(&symbol, ty, last_number + count));
            signature.declare(symbol.clone());
            free.insert(symbol);
        }
    }

    let mut rules = Vec::new();
    for rule in &system.rules {
        let [lhs, rhs] = rule.sides().map(|side| with_explicit_applications(side, &symbols));
        rules.push(rule.with_sides(lhs, rhs));
    }
    rules.extend(beta_rules);
    System { relation: system.relation.clone(), signature: Arc::new(signature), rules }
}

/// The type of `s` in each `s t` on a left side where `s` starts with a metavariable or an
/// abstraction.
fn applied_types(system: &System) -> Vec<&Type> {
    let mut types = Vec::new();
    for rule in &system.rules {
        for (term, _) in rule.lhs.subterms() {
            if matches!(term.head(), Head::Meta(..) | Head::Lambda(..)) {
                types.extend(term.head_type().suffixes().take(term.args().len()));
            }
        }
    }
    types
}

fn with_explicit_applications(term: &Term, symbols: &FxHashMap<&Type, Symbol>) -> Term {
    let term = term.map_children(|child, _| with_explicit_applications(child, symbols));
    let declared = term.symbol().map_or(0, |symbol| symbol.arity);
    let mut result = term.prefix(declared);
    for arg in &term.args()[declared..] {
        result = match symbols.get(result.ty()) {
            Some(at) => application(at, result, arg.clone()),
            None => result.applied([arg.clone()]),
        };
    }
    result
}

/// `at function argument`.
fn application(at: &Symbol, function: Term, argument: Term) -> Term {
    Term::new(Head::Symbol(at.clone()), at.ty.clone(), vec![function, argument])
}

/// `at (λx.F[x]) X → F[X]` for a function of type `ty`.
fn beta_rule(at: &Symbol, ty: &Type, number: usize) -> Rule {
    let (input, output) = ty.as_arrow().expect("a term of this type is applied");
    let body_at =
        |arg| Term::new(Head::Meta(0, Hint("F".into()), vec![arg]), output.clone(), Vec::new());
    let name = Hint("x".into());
    let variable = Term::bound(0, name.clone(), input.clone());
    let function = Term::lambda(name, input.clone(), body_at(variable));
    let argument = Term::meta(1, "X", input.clone());
    let lhs = application(at, function, argument.clone());
    Rule { number, label: None, lhs, rhs: body_at(argument) }
}
