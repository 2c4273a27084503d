//! The images of types and terms under a translation.
//!
//! **Theorem.** The image of a term has the image of its type, and commutes with substitution.
//! One or more steps in the image of a subterm are one or more steps in the image of the whole,
//! since no definition drops an argument.

use crate::certificate::higher_order::syntax::Place;
use crate::certificate::higher_order::transform::{SortImage, Target};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::read::Fault;
use crate::read::higher_order::elaborate::Elaboration;
use crate::read::higher_order::infer::Sorts;
use crate::terms::higher_order::rewrite::{outer_subterms, rewritten};
use crate::terms::higher_order::{
    Head, Relation, Rule, Signature, Symbol, System, Term, Type, TypeKind, TypeSubstitution,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub const STEP: Step = Step("translation");

/// The images of the type constructors that do not stay, each with its number of parameters.
pub struct SortImages(FxHashMap<Arc<str>, (usize, Type)>);

impl SortImages {
    pub fn new(entries: &[SortImage]) -> Checked<Self> {
        let mut images = FxHashMap::default();
        for SortImage { name, parameters, image } in entries {
            let mut variables: FxHashMap<Arc<str>, usize> = FxHashMap::default();
            for (index, parameter) in parameters.iter().enumerate() {
                let is_new = variables.insert(parameter.clone(), index).is_none();
                STEP.require(is_new, parameter, Condition::ListedTwice)?;
            }
            let image = Sorts::default()
                .resolve(image, &mut Some(variables), Place::default())
                .ok()
                .filter(|image| image.is_sort() && image.variable_bound() <= parameters.len())
                .ok_or_else(|| STEP.reject(name, Condition::NoSortImage))?;
            let is_new = images.insert(name.clone(), (parameters.len(), image)).is_none();
            STEP.require(is_new, name, Condition::ListedTwice)?;
        }
        Ok(Self(images))
    }

    pub fn of(&self, ty: &Type) -> Type {
        match ty.kind() {
            TypeKind::Variable(_) => ty.clone(),
            TypeKind::Arrow(from, to) => Type::arrow(self.of(from), self.of(to)),
            TypeKind::Sort(name, args) => {
                let args: Vec<Type> = args.iter().map(|arg| self.of(arg)).collect();
                match self.0.get(name) {
                    Some((arity, image)) if *arity == args.len() => {
                        image.map_variables(&mut |index| args[index].clone())
                    }
                    _ => Type::new(TypeKind::Sort(name.clone(), args)),
                }
            }
        }
    }
}

/// How the terms over a signature are written in a target system.
pub struct Images {
    pub target: System,
    /// In the order in which they are given.
    pub definitions: Vec<Rule>,
    sorts: SortImages,
    /// For each symbol of the source, its namesake in the target and which definition it has.
    symbols: FxHashMap<Symbol, (Symbol, Option<usize>)>,
}

impl Images {
    pub fn new(source: &Signature, given: &Target) -> Checked<Self> {
        let sorts = SortImages::new(&given.sorts)?;
        let ill_formed = |fault: Fault| STEP.reject(fault.message, Condition::IllFormedTarget);
        let mut elaboration =
            Elaboration::new(Relation::SecondOrder, &given.signature).map_err(ill_formed)?;
        for rule in given.rules.iter().chain(&given.definitions) {
            elaboration.add(rule).map_err(ill_formed)?;
        }
        let mut target = elaboration.system;
        let definitions = target.rules.split_off(given.rules.len());

        let mut defined = FxHashMap::default();
        for (index, definition) in definitions.iter().enumerate() {
            let symbol = definition.lhs.symbol().and_then(|symbol| source.get(&symbol.name));
            let symbol = symbol.ok_or_else(|| STEP.reject(definition, Condition::NoSuchName))?;
            STEP.require(defined.insert(symbol, index).is_none(), symbol, Condition::ListedTwice)?;
            require_definition(definition, &sorts.of(&symbol.ty))?;
        }
        let mut symbols = FxHashMap::default();
        for symbol in source.symbols() {
            let namesake = target
                .signature
                .get(&symbol.name)
                .filter(|namesake| is_instance(&sorts.of(&symbol.ty), &namesake.ty))
                .ok_or_else(|| STEP.reject(symbol, Condition::NotInTarget))?;
            symbols.insert(symbol.clone(), (namesake.clone(), defined.get(symbol).copied()));
        }
        Ok(Self { target, definitions, sorts, symbols })
    }

    /// The image of a term over the source's signature.
    pub fn of(&self, term: &Term) -> Term {
        let head_type = self.sorts.of(term.head_type());
        let Some(symbol) = term.symbol() else {
            return term.rebuilt(head_type, |child, _| self.of(child));
        };
        let (namesake, definition) = &self.symbols[symbol];
        let args = term.args().iter().map(|arg| self.of(arg)).collect();
        let call = Term::new(Head::Symbol(namesake.clone()), head_type, args);
        match definition.map(|index| &self.definitions[index]) {
            Some(rule) => {
                rewritten(&rule.lhs, &rule.rhs, &call).expect("a definition covers all calls")
            }
            None => call,
        }
    }
}

fn is_instance(ty: &Type, general: &Type) -> bool {
    general.matches(ty, &mut TypeSubstitution::default())
}

/// Requires that `definition` gives one image to each call of a symbol of the type `ty`.
fn require_definition(definition: &Rule, ty: &Type) -> Checked {
    let args = definition.lhs.args();
    let has_any_arguments = args.iter().enumerate().all(|(place, arg)| is_any(arg, place));
    let has_any_types = is_instance(ty, definition.lhs.head_type());
    STEP.require(has_any_arguments && has_any_types, definition, Condition::PartialDefinition)?;
    STEP.require(definition.branches_finitely(), definition, Condition::InfiniteBranching)?;
    let mut kept = FxHashSet::default();
    for (_, subterm) in outer_subterms(&definition.rhs) {
        if let Head::Meta(index, ..) = subterm.head() {
            kept.insert(*index);
        }
    }
    STEP.require(kept.len() == args.len(), definition, Condition::ArgumentDropped)
}

/// Whether `arg` is `x1. … xn. X[x1, …, xn]`, for the metavariable `X` with this `number`.
pub fn is_any(arg: &Term, number: usize) -> bool {
    let (body, binders) = arg.body();
    let Head::Meta(index, _, parameters) = body.head() else {
        return false;
    };
    *index == number && parameters.iter().map(Term::as_bound).eq((0..binders).rev().map(Some))
}
