//! From the images of sorts and symbols to a whole translation.

use super::steps::reducts;
use finis_verify::internal::certificate::higher_order::syntax::{
    Annotations, Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax,
};
use finis_verify::internal::certificate::higher_order::transform::{
    RewriteStep, Simulation, SortImage, Target,
};
use finis_verify::internal::check::higher_order::image::{Images, SortImages};
use finis_verify::internal::check::higher_order::translation::{self, Translated};
use finis_verify::internal::terms::higher_order::{Rule, System, Type};
use std::sync::Arc;

#[derive(Clone)]
pub struct Translation {
    pub target: Target,
    pub simulations: Vec<Simulation>,
    pub translated: Translated,
}

/// A target that has only the rules, such as β, by which the images of left sides are simplified.
pub struct Draft(Target);

impl Draft {
    pub fn identity(system: &System) -> Self {
        let mut draft = Self(Target::default());
        for symbol in system.signature.symbols() {
            draft.declare(symbol.name.clone(), &symbol.ty);
        }
        draft
    }

    /// Each symbol stays, at the image of its type.
    pub fn with_sorts(system: &System, sorts: Vec<SortImage>) -> Option<Self> {
        let images = SortImages::new(&sorts).ok()?;
        let mut draft = Self(Target { sorts, ..Target::default() });
        for symbol in system.signature.symbols() {
            draft.declare(symbol.name.clone(), &images.of(&symbol.ty));
        }
        Some(draft)
    }

    fn declare(&mut self, name: Arc<str>, ty: &Type) {
        let arity = ty.arity();
        let ty = TypeSyntax::of(ty);
        self.0.signature.push(Declaration { place: Place::default(), name, arity, ty });
    }

    /// Declares a symbol, whose name is `stem` with as many primes as make it new.
    pub fn new_symbol(&mut self, stem: &str, ty: &Type) -> Arc<str> {
        let mut name: Arc<str> = stem.into();
        while self.0.signature.iter().any(|declaration| declaration.name == name) {
            name = format!("{name}'").into();
        }
        self.declare(name.clone(), ty);
        name
    }

    pub fn add_rule(&mut self, lhs: TermSyntax, rhs: TermSyntax) {
        self.0.rules.push(RuleSyntax { label: None, variables: Vec::new(), lhs, rhs });
    }

    pub fn copy_rule(&mut self, rule: &Rule) {
        let [lhs, rhs] = rule.sides().map(|side| TermSyntax::of(side, Annotations::None));
        self.add_rule(lhs, rhs);
    }

    pub fn define(&mut self, lhs: TermSyntax, rhs: TermSyntax) {
        self.0.definitions.push(RuleSyntax { label: None, variables: Vec::new(), lhs, rhs });
    }

    /// Adds a rule from each simplified left image to its right image, in the form that
    /// `generalised` gives it. A rule whose images are equal is kept.
    pub fn complete(
        mut self,
        system: &System,
        generalised: impl Fn(Rule) -> Rule,
    ) -> Option<Translation> {
        let images = Images::new(&system.signature, &self.0).ok()?;
        let mut simulations = Vec::new();
        for rule in &system.rules {
            let mut left = images.of(&rule.lhs);
            let right = images.of(&rule.rhs);
            let mut steps = Vec::new();
            while left != right
                && let Some((step, result)) =
                    reducts(&images.target.rules, &left).into_iter().next()
            {
                steps.push(step);
                left = result;
            }
            if left != right {
                self.copy_rule(&generalised(rule.with_sides(left, right)));
                steps.push(RewriteStep { position: Vec::new(), rule: self.0.rules.len() });
            }
            if !steps.is_empty() {
                simulations.push(Simulation { rule: rule.number, steps });
            }
        }
        let translated = translation::check(system, &self.0, &simulations).ok()?;
        Some(Translation { target: self.0, simulations, translated })
    }
}

pub fn call(name: &Arc<str>, args: Vec<TermSyntax>) -> TermSyntax {
    TermSyntax::symbol(Place::default(), name.clone(), args)
}

pub fn variable(name: impl Into<Arc<str>>) -> TermSyntax {
    TermSyntax::variable(Place::default(), name)
}

/// `body` below binders with these `names`, the outermost first.
pub fn abstraction(names: &[Arc<str>], body: TermSyntax) -> TermSyntax {
    names.iter().rfold(body, |body, name| {
        TermSyntax::abstraction(Place::default(), name.clone(), None, body)
    })
}

/// `count` names that start with `stem`, and are numbered on from `before`.
pub fn names(stem: &str, before: usize, count: usize) -> Vec<Arc<str>> {
    (before + 1..=before + count).map(|number| format!("{stem}{number}").into()).collect()
}

pub fn variables(names: &[Arc<str>]) -> Vec<TermSyntax> {
    names.iter().cloned().map(variable).collect()
}

/// `x1.X1[x1]` and so on: patterns for any arguments of a symbol of the type `ty`.
pub fn any_arguments(ty: &Type) -> Vec<TermSyntax> {
    let mut arguments = Vec::new();
    for (meta, input) in names("X", 0, ty.arity()).into_iter().zip(ty.inputs()) {
        let binders = names("x", 0, input.arity());
        let body = variable(meta).applied(Place::default(), variables(&binders));
        arguments.push(abstraction(&binders, body));
    }
    arguments
}
