//! Translations that erase type constructors such as the `Tm` of `Tm(Fun(a,b))`.
//!
//! Such a *wrapper* stands only at the outside of sorts, and the symbols that build it say more of
//! its parameter than that it is a sort. So it is the parameter that tells terms apart, and both
//! models need to see that as the sort.

use super::draft::{Draft, Translation, any_arguments, call};
use finis_verify::internal::certificate::higher_order::syntax::TypeSyntax;
use finis_verify::internal::certificate::higher_order::transform::SortImage;
use finis_verify::internal::check::higher_order::image::SortImages;
use finis_verify::internal::terms::higher_order::{System, Term, Type, TypeKind};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Up to this many wrappers, each is also tried alone.
const MOST_SINGLES: usize = 3;

/// A type constructor, and the parameter that stands for it.
struct Wrapper {
    name: Arc<str>,
    arity: usize,
    parameter: usize,
}

/// The erasure of all wrappers, and then that of each one alone.
pub fn erasures(system: &System) -> Vec<Translation> {
    let wrappers = wrappers(system);
    let mut choices = Vec::new();
    if !wrappers.is_empty() {
        choices.push(&wrappers[..]);
    }
    if (2..=MOST_SINGLES).contains(&wrappers.len()) {
        choices.extend(wrappers.chunks(1));
    }
    choices.into_iter().filter_map(|choice| erasure(system, choice)).collect()
}

fn wrappers(system: &System) -> Vec<Wrapper> {
    let mut nested = FxHashSet::default();
    for symbol in system.signature.symbols() {
        add_nested(&symbol.ty, false, &mut nested);
    }
    let mut wrappers: Vec<Wrapper> = Vec::new();
    // Only the symbols that left sides take apart count: `length` says nothing of `Tm`.
    let arguments = system.rules.iter().flat_map(|rule| rule.lhs.args());
    for symbol in arguments.flat_map(Term::symbols) {
        let TypeKind::Sort(name, args) = symbol.ty.result().kind() else {
            continue;
        };
        let is_known = wrappers.iter().any(|wrapper| wrapper.name == *name);
        let index = args.iter().rposition(|arg| matches!(arg.kind(), TypeKind::Sort(..)));
        if let Some(parameter) = index.filter(|_| !is_known && !nested.contains(name)) {
            wrappers.push(Wrapper { name: name.clone(), arity: args.len(), parameter });
        }
    }
    wrappers
}

/// Adds the type constructors that occur within a parameter.
fn add_nested(ty: &Type, is_parameter: bool, nested: &mut FxHashSet<Arc<str>>) {
    match ty.kind() {
        TypeKind::Variable(_) => {}
        TypeKind::Arrow(from, to) => {
            add_nested(from, false, nested);
            add_nested(to, false, nested);
        }
        TypeKind::Sort(name, args) => {
            if is_parameter {
                nested.insert(name.clone());
            }
            for arg in args {
                add_nested(arg, true, nested);
            }
        }
    }
}

fn erasure(system: &System, wrappers: &[Wrapper]) -> Option<Translation> {
    let mut sorts = Vec::new();
    for Wrapper { name, arity, parameter } in wrappers {
        let parameters: Vec<Arc<str>> =
            (0..*arity).map(|index| Type::variable(index).to_string().into()).collect();
        let image = TypeSyntax::Variable { name: parameters[*parameter].clone() };
        sorts.push(SortImage { name: name.clone(), parameters, image });
    }
    let images = SortImages::new(&sorts).ok()?;
    let mut draft = Draft::with_sorts(system, sorts)?;
    // A symbol that only puts a wrapper on or takes it off goes with the wrapper.
    for symbol in system.signature.symbols() {
        if is_identity(&images.of(&symbol.ty)) && !is_endomorphism(&symbol.ty) {
            let arguments = any_arguments(&symbol.ty);
            draft.define(call(&symbol.name, arguments.clone()), arguments[0].clone());
        }
    }
    draft.complete(system, |rule| rule)
}

fn is_endomorphism(ty: &Type) -> bool {
    ty.as_arrow().is_some_and(|(from, to)| from == to)
}

/// Whether the type is `a -> a`.
fn is_identity(ty: &Type) -> bool {
    is_endomorphism(ty) && matches!(ty.result().kind(), TypeKind::Variable(_))
}
