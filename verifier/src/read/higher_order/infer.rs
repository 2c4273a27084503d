//! From a term as written to a typed term, by type inference.

use crate::base::limits::{MAX_TERM_SIZE, Stop, clipped, stop};
use crate::certificate::higher_order::syntax::{Place, TermSyntax, TypeSyntax, Variable};
use crate::read::{Fault, Parsed};
use crate::terms::higher_order::{Head, Hint, Relation, Signature, Term, Type, TypeKind, Unifier};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Resolves the names of types.
#[derive(Default)]
pub struct Sorts {
    arities: FxHashMap<Arc<str>, usize>,
    /// Each ground type once, so that most comparisons are of addresses.
    shared: rustc_hash::FxHashSet<Type>,
}

impl Sorts {
    /// The type written as `syntax`. Without `variables` it must be ground.
    pub fn resolve(
        &mut self,
        syntax: &TypeSyntax,
        variables: &mut Option<FxHashMap<Arc<str>, usize>>,
        place: Place,
    ) -> Parsed<Type> {
        let mut all = |parts: &[TypeSyntax]| -> Parsed<Vec<Type>> {
            parts.iter().map(|part| self.resolve(part, variables, place)).collect()
        };
        let ty = match syntax {
            TypeSyntax::Variable { name } => {
                let fault =
                    || Fault::new(place, format!("the type variable {name} is not allowed here"));
                let variables = variables.as_mut().ok_or_else(fault)?;
                let next = variables.len();
                Type::variable(*variables.entry(name.clone()).or_insert(next))
            }
            TypeSyntax::Arrow { parts } => {
                let mut parts = all(parts)?;
                let result = parts.pop().filter(|_| !parts.is_empty());
                let result = result.ok_or_else(|| Fault::new(place, "an arrow needs two types"))?;
                Type::function(parts.into_iter(), result)
            }
            TypeSyntax::Sort { name, args } => {
                let args = all(args)?;
                let arity = *self.arities.entry(name.clone()).or_insert(args.len());
                if arity != args.len() {
                    let counts = format!("{} here and {arity} before", args.len());
                    return Err(Fault::new(
                        place,
                        format!("the type {name} has arguments: {counts}"),
                    ));
                }
                if !args.iter().all(Type::is_sort) {
                    return Err(Fault::new(
                        place,
                        format!("an argument of the type {name} is no sort"),
                    ));
                }
                Type::new(TypeKind::Sort(name.clone(), args))
            }
        };
        self.shared.insert(ty.clone());
        Ok(self.shared.get(&ty).cloned().unwrap_or(ty))
    }
}

/// A free variable, as far as it is known.
struct Free {
    /// Its number and its number of arguments, from its first occurrence.
    first: Option<(usize, usize)>,
    ty: Type,
}

/// Infers the types of terms that share their free variables. These come out as metavariables
/// that substitute no argument.
pub struct Inference<'a> {
    signature: &'a Signature,
    sorts: &'a mut Sorts,
    second_order: bool,
    unifier: Unifier,
    free: FxHashMap<Arc<str>, Free>,
    /// The number of free variables that have occurred.
    occurred: usize,
    /// For each name, the levels and types of its binders in scope.
    bound: FxHashMap<Arc<str>, Vec<(usize, Type)>>,
    depth: usize,
    /// The number of subterms so far. They are counted before they are built.
    size: usize,
    /// Why a free variable that has not occurred yet is an error, if it is one.
    pub no_new_variables: Option<&'static str>,
    /// Whether terms may state their types.
    pub annotated: bool,
}

impl<'a> Inference<'a> {
    pub fn new(relation: &Relation, signature: &'a Signature, sorts: &'a mut Sorts) -> Self {
        let second_order = *relation == Relation::SecondOrder;
        Self {
            signature,
            sorts,
            second_order,
            unifier: Unifier::new(second_order),
            free: FxHashMap::default(),
            occurred: 0,
            bound: FxHashMap::default(),
            depth: 0,
            size: 0,
            no_new_variables: None,
            annotated: !second_order,
        }
    }

    fn annotation(&mut self, syntax: &TypeSyntax, place: Place) -> Parsed<Type> {
        if !self.annotated {
            return Err(Fault::new(
                place,
                "the types of a second-order rule are inferred, not given",
            ));
        }
        self.sorts.resolve(syntax, &mut None, place)
    }

    pub fn declare(&mut self, variables: &[Variable]) -> Parsed<()> {
        for Variable { place, name, ty } in variables {
            let ty = self.annotation(ty, *place)?;
            if self.free.insert(name.clone(), Free { first: None, ty }).is_some() {
                return Err(Fault::new(*place, format!("the variable {name} is declared twice")));
            }
        }
        Ok(())
    }

    /// The `terms` under the most general typing that has been found.
    pub fn solve<const N: usize>(&self, terms: [Term; N]) -> [Term; N] {
        let mut solved = Default::default();
        terms.map(|term| match is_ground(&term) {
            true => term,
            false => term.map_types(&mut |ty| self.unifier.solve(ty, &mut solved)),
        })
    }

    fn expect(&mut self, found: &Type, expected: Option<&Type>, place: Place) -> Parsed<()> {
        let Some(expected) = expected.filter(|expected| !self.unifier.unify(found, expected))
        else {
            return Ok(());
        };
        let mut solved = Default::default();
        let [expected, found] =
            [expected, found].map(|ty| clipped(self.unifier.solve(ty, &mut solved)));
        Err(Fault::new(place, format!("type error: expected {expected}, found {found}")))
    }

    /// Types `syntax`, which must have the `expected` type if one is given.
    pub fn term(&mut self, syntax: &TermSyntax, expected: Option<&Type>) -> Parsed<Term> {
        self.size += 1;
        if self.size > MAX_TERM_SIZE {
            stop(Stop::Size);
        }
        let place = syntax.place();
        let mut head = syntax;
        let mut groups = Vec::new();
        while let TermSyntax::Application { head: inner, args, .. } = head {
            groups.push(args);
            head = inner;
        }
        if let TermSyntax::Symbol { args, .. } = head {
            groups.push(args);
        }
        let args: Vec<&TermSyntax> = groups.into_iter().rev().flatten().collect();
        let (head, mut rest) = self.head(head, args.len(), expected, place)?;
        // The head's type must show an arrow for each argument.
        let mut head_type = Some(rest.clone());
        let mut inputs = Vec::new();
        for arg in &args {
            if rest.is_sort() {
                head_type = None;
                let arrow = Type::arrow(self.unifier.fresh(), self.unifier.fresh());
                self.expect(&rest, Some(&arrow), arg.place()).map_err(|mut fault| {
                    fault.message += ", which takes no further argument";
                    fault
                })?;
                rest = arrow;
            }
            let (input, output) = rest.as_arrow().map(|(a, b)| (a.clone(), b.clone())).unzip();
            inputs.extend(input);
            rest = output.unwrap_or(rest);
        }
        self.expect(&rest, expected, place)?;
        let mut typed = Vec::with_capacity(args.len());
        for (arg, input) in args.iter().zip(&inputs) {
            typed.push(self.term(arg, Some(input))?);
        }
        let head_type = head_type.unwrap_or_else(|| Type::function(inputs.into_iter(), rest));
        Ok(Term::new(head, head_type, typed))
    }

    /// The head of a term at `place` that has `count` arguments, and the head's type.
    fn head(
        &mut self,
        syntax: &TermSyntax,
        count: usize,
        expected: Option<&Type>,
        place: Place,
    ) -> Parsed<(Head, Type)> {
        match syntax {
            TermSyntax::Symbol { name, instance, .. } => {
                self.symbol(name, instance.as_deref(), count, place)
            }
            TermSyntax::Variable { name, .. } => self.variable(name, count, expected, place),
            TermSyntax::Abstraction { name, ty, body, .. } if count == 0 || !self.second_order => {
                let ty = ty.as_ref().map(|ty| self.annotation(ty, place)).transpose()?;
                self.abstraction(name, ty, body, expected.filter(|_| count == 0))
            }
            _ => Err(Fault::new(place, "a second-order term has no application")),
        }
    }

    #[inline(never)]
    fn symbol(
        &mut self,
        name: &str,
        instance: Option<&TypeSyntax>,
        count: usize,
        place: Place,
    ) -> Parsed<(Head, Type)> {
        let undeclared = || Fault::new(place, format!("the symbol {name} is not declared"));
        let symbol = self.signature.get(name).ok_or_else(undeclared)?;
        if count < symbol.arity || (self.second_order && count > symbol.arity) {
            return Err(Fault::arity(place, name, symbol.arity, count));
        }
        let ty = self.unifier.instance(&symbol.ty);
        let instance = instance.map(|ty| self.annotation(ty, place)).transpose()?;
        self.expect(&ty, instance.as_ref(), place)?;
        Ok((Head::Symbol(symbol.clone()), ty))
    }

    #[inline(never)]
    fn variable(
        &mut self,
        name: &Arc<str>,
        count: usize,
        expected: Option<&Type>,
        place: Place,
    ) -> Parsed<(Head, Type)> {
        let hint = Hint(name.clone());
        if let Some((level, ty)) = self.bound.get(name).and_then(|binders| binders.last()) {
            return Ok((Head::Bound(self.depth - 1 - level, hint), ty.clone()));
        }
        let free = self.free.entry(name.clone()).or_insert_with(|| {
            let usable = expected.filter(|ty| ty.is_sort() || !self.second_order).cloned();
            let result = usable.unwrap_or_else(|| self.unifier.fresh());
            let inputs: Vec<Type> = (0..count).map(|_| self.unifier.fresh()).collect();
            Free { first: None, ty: Type::function(inputs.into_iter(), result) }
        });
        if let (None, Some(reason)) = (free.first, self.no_new_variables) {
            return Err(Fault::new(place, format!("the variable {name} {reason}")));
        }
        let (index, arity) = *free.first.get_or_insert((self.occurred, count));
        self.occurred = self.occurred.max(index + 1);
        if self.second_order && count != arity {
            return Err(Fault::arity(place, name, arity, count));
        }
        Ok((Head::Meta(index, hint, Vec::new()), free.ty.clone()))
    }

    fn abstraction(
        &mut self,
        name: &Arc<str>,
        annotation: Option<Type>,
        body: &TermSyntax,
        expected: Option<&Type>,
    ) -> Parsed<(Head, Type)> {
        let arrow = expected.and_then(|ty| self.unifier.shallow(ty).as_arrow());
        let (input, output) = arrow.map(|(from, to)| (from.clone(), to.clone())).unzip();
        let input = annotation.or(input).unwrap_or_else(|| self.unifier.fresh());
        self.bound.entry(name.clone()).or_default().push((self.depth, input.clone()));
        self.depth += 1;
        let body = self.term(body, output.as_ref())?;
        self.depth -= 1;
        self.bound.get_mut(name).and_then(Vec::pop);
        let ty = Type::arrow(input, body.ty().clone());
        Ok((Head::Lambda(Hint(name.clone()), body), ty))
    }
}

/// Whether no type in `term` has a variable.
pub fn is_ground(term: &Term) -> bool {
    term.subterms().all(|(term, _)| term.head_type().is_ground())
}
