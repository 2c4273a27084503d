//! Second-order loops that come back at other types.
//!
//! **Theorem.** Let `t` have type variables, and let `t →+ C[tθσ]` by steps that instantiate none
//! of them, where `θ` gives them sorts. Then each ground instance of `t` starts an infinite rewrite
//! sequence: it rewrites to a term that holds another ground instance of `t`.

use super::{ground_terms, site, with_metavariables};
use crate::base::limits::spend;
use crate::certificate::higher_order::syntax::{TermSyntax, Variable};
use crate::certificate::higher_order::transform::RewriteStep;
use crate::check::higher_order::replay;
use crate::failure::loops::Condition;
use crate::failure::{Checked, Step};
use crate::read::higher_order::infer::Sorts;
use crate::terms::higher_order::rewrite::match_prefix;
use crate::terms::higher_order::{Relation, Signature, System, Term, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const LOOP: Step = Step("polymorphicLoop");

/// Checks that the `steps` lead from `start` to a term that has an instance of it at `position`,
/// and returns their terms.
pub fn check(
    system: &System,
    sorts: &mut Sorts,
    variables: &[Variable],
    start: &TermSyntax,
    steps: &[RewriteStep],
    position: &[usize],
) -> Checked<Vec<Term>> {
    let written = ground_terms(system, sorts, variables, std::iter::once(start))?;
    // The steps below are those of the second-order relation.
    let is_second_order = system.relation == Relation::SecondOrder;
    LOOP.require(is_second_order, &written[0], Condition::NoTermOfRelation)?;
    let start = generalised(&with_metavariables(&written)?[0], &system.signature);

    // `→+`: there is a step, and each is a step of every instance.
    LOOP.require(!steps.is_empty(), &start, Condition::NoStep)?;
    let mut terms = vec![start];
    for (index, given) in steps.iter().enumerate() {
        let result = replay::result_of(LOOP, system, &terms[index], given)?;
        terms.push(result);
    }

    // `C[tθσ]`: the last term holds an instance of the first.
    let inner = site(&terms[steps.len()], position)?;
    LOOP.require(match_prefix(&terms[0], inner).is_some(), inner, Condition::LoopNotClosed)?;
    Ok(terms)
}

/// `term` with a type variable for each sort without arguments that the signature does not have.
/// No declared type asks for such a sort, so the term stays well typed.
fn generalised(term: &Term, signature: &Signature) -> Term {
    let declared = sort_names(signature);
    let mut variables = FxHashMap::default();
    term.map_types(&mut |ty| generalised_type(ty, &declared, &mut variables))
}

fn generalised_type(
    ty: &Type,
    declared: &FxHashSet<&str>,
    variables: &mut FxHashMap<Arc<str>, usize>,
) -> Type {
    spend(1);
    match ty.kind() {
        TypeKind::Variable(_) => ty.clone(),
        TypeKind::Sort(name, args) if args.is_empty() && !declared.contains(&**name) => {
            let next = variables.len();
            Type::variable(*variables.entry(name.clone()).or_insert(next))
        }
        TypeKind::Sort(name, args) => {
            let args = args.iter().map(|arg| generalised_type(arg, declared, variables));
            Type::new(TypeKind::Sort(name.clone(), args.collect()))
        }
        TypeKind::Arrow(from, to) => {
            let from = generalised_type(from, declared, variables);
            Type::arrow(from, generalised_type(to, declared, variables))
        }
    }
}

/// The names of all type constructors in the declared types.
pub fn sort_names(signature: &Signature) -> FxHashSet<&str> {
    let mut pending: Vec<&Type> = signature.symbols().iter().map(|symbol| &symbol.ty).collect();
    let mut names = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        spend(1);
        match ty.kind() {
            TypeKind::Variable(_) => {}
            TypeKind::Sort(name, args) => {
                names.insert(&**name);
                pending.extend(args);
            }
            TypeKind::Arrow(from, to) => pending.extend([from, to]),
        }
    }
    names
}
