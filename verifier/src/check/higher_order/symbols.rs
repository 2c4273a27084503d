//! Transformations that write application and abstraction as symbols, so that left sides become
//! patterns that start with one.

use crate::base::limits::{NODE_COST, spend};
use crate::terms::higher_order::{Head, Hint, Rule, Signature, Symbol, System, Term, Type};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// For each type τ at which a left side applies a metavariable or an abstraction, writes every
/// application `s t` with `s : τ` as `@τ s t`, and adds `@τ (λx.F[x]) X → F[X]`. A symbol's declared
/// arguments are no applications.
///
/// **Theorem.** This commutes with substitution, so a rule's step stays one, and a β-step stays one
/// or becomes a step of the new rule.
pub fn with_application_symbols(system: &System) -> System {
    let mut extension = Extension::of(system);
    let applications = extension.declare(applied_types(system), 2, beta_rule);
    extension.finish(system.rules.iter().map(|rule| {
        let [lhs, rhs] = rule.sides().map(|side| with_explicit_applications(side, &applications));
        rule.with_sides(lhs, rhs)
    }))
}

/// Application symbols with the rule `@τ F X → F X`. A left side that starts with a symbol keeps its
/// own applications. Besides, for each type τ at which a left side is an abstraction, writes every
/// `λx.s : τ` as `Lτ (λx.s)`, and adds `Lτ F → F`.
///
/// **Theorem.** Both commute with substitution. The new rules take the new symbols off the head of
/// the image of a redex, which leaves a redex of the new left side, or of β.
pub fn with_transparent_symbols(system: &System) -> System {
    let mut extension = Extension::of(system);
    let applications = extension.declare(applied_types(system), 2, call_rule);
    let left_sides = system.rules.iter().map(|rule| &rule.lhs);
    let abstracted_types = left_sides.filter(|lhs| lhs.as_lambda().is_some()).map(Term::ty);
    let abstractions = extension.declare(abstracted_types.collect(), 1, unwrap_rule);

    let explicit = |term: &Term| with_explicit_applications(term, &applications);
    extension.finish(system.rules.iter().map(|rule| {
        let lhs = match rule.lhs.symbol() {
            Some(_) => rule.lhs.map_children(|child, _| explicit(child)),
            None => explicit(&rule.lhs),
        };
        rule.with_sides(wrapped(&lhs, &abstractions), wrapped(&explicit(&rule.rhs), &abstractions))
    }))
}

/// A new symbol of the type `τ → τ` for each of some types τ.
type Symbols<'a> = FxHashMap<&'a Type, Symbol>;

/// New symbols for a system, each with one new rule.
struct Extension<'a> {
    system: &'a System,
    signature: Signature,
    /// With a number after it, this is a fresh name.
    mark: String,
    added: Vec<Rule>,
}

impl<'a> Extension<'a> {
    fn of(system: &'a System) -> Self {
        spend(system.signature.symbols().iter().map(|symbol| NODE_COST + symbol.name.len()).sum());
        let signature = Signature::clone(&system.signature);
        Self { system, mark: signature.unused_run('@'), signature, added: Vec::new() }
    }

    /// Declares a symbol for each of the `types`, and adds the rule that has its `sides`.
    fn declare(
        &mut self,
        types: Vec<&'a Type>,
        arity: usize,
        sides: fn(&Symbol, &Type) -> [Term; 2],
    ) -> Symbols<'a> {
        let last_number = self.system.rules.last().map_or(0, |rule| rule.number);
        let mut by_type = FxHashMap::default();
        for ty in types {
            let Entry::Vacant(free) = by_type.entry(ty) else { continue };
            let count = self.added.len() + 1;
            let name = format!("{}{count}", self.mark);
            let symbol = Symbol::new(name.into(), Type::arrow(ty.clone(), ty.clone()), arity);
            let [lhs, rhs] = sides(&symbol, ty);
            self.added.push(Rule { number: last_number + count, label: None, lhs, rhs });
            self.signature.declare(symbol.clone());
            free.insert(symbol);
        }
        by_type
    }

    /// The system of the `changed` rules and the new ones.
    fn finish(self, changed: impl Iterator<Item = Rule>) -> System {
        System {
            relation: self.system.relation.clone(),
            signature: Arc::new(self.signature),
            rules: changed.chain(self.added).collect(),
        }
    }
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

fn with_explicit_applications(term: &Term, symbols: &Symbols) -> Term {
    let term = term.map_children(|child, _| with_explicit_applications(child, symbols));
    let declared = term.symbol().map_or(0, |symbol| symbol.arity);
    let mut result = term.prefix(declared);
    for arg in &term.args()[declared..] {
        result = match symbols.get(result.ty()) {
            Some(at) => call(at, vec![result, arg.clone()]),
            None => result.applied([arg.clone()]),
        };
    }
    result
}

/// `term` with a symbol around each abstraction whose type has one.
fn wrapped(term: &Term, symbols: &Symbols) -> Term {
    let term = term.map_children(|child, _| wrapped(child, symbols));
    match (term.head(), symbols.get(term.head_type())) {
        (Head::Lambda(..), Some(wrapper)) => {
            call(wrapper, vec![term.prefix(0)]).applied(term.args().iter().cloned())
        }
        _ => term,
    }
}

fn call(symbol: &Symbol, args: Vec<Term>) -> Term {
    Term::new(Head::Symbol(symbol.clone()), symbol.ty.clone(), args)
}

/// `at (λx.F[x]) X → F[X]` for a function of type `ty`.
fn beta_rule(at: &Symbol, ty: &Type) -> [Term; 2] {
    let (input, output) = ty.as_arrow().expect("a term of this type is applied");
    let body_at =
        |arg| Term::new(Head::Meta(0, Hint("F".into()), vec![arg]), output.clone(), Vec::new());
    let name = Hint("x".into());
    let variable = Term::bound(0, name.clone(), input.clone());
    let function = Term::lambda(name, input.clone(), body_at(variable));
    let argument = Term::meta(1, "X", input.clone());
    [call(at, vec![function, argument.clone()]), body_at(argument)]
}

/// `at F X → F X` for a function of type `ty`.
fn call_rule(at: &Symbol, ty: &Type) -> [Term; 2] {
    let (input, _) = ty.as_arrow().expect("a term of this type is applied");
    let function = Term::meta(0, "F", ty.clone());
    let argument = Term::meta(1, "X", input.clone());
    [call(at, vec![function.clone(), argument.clone()]), function.applied([argument])]
}

/// `wrapper F → F` for a function of type `ty`.
fn unwrap_rule(wrapper: &Symbol, ty: &Type) -> [Term; 2] {
    let function = Term::meta(0, "F", ty.clone());
    [call(wrapper, vec![function.clone()]), function]
}
