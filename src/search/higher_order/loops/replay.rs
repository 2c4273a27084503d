//! From a derivation that seems to loop to a proof that the verifier has accepted.

use super::bindings::{OWN, as_meta, is_long};
use super::derivation::{Derivation, Move, locate};
use super::rules::free_types;
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof, LoopStep};
use finis_verify::internal::certificate::higher_order::syntax::{
    Annotations, TermSyntax, Variable,
};
use finis_verify::internal::certificate::higher_order::transform::RewriteStep;
use finis_verify::internal::check::higher_order::loops;
use finis_verify::internal::read::higher_order::infer::Sorts;
use finis_verify::internal::terms::higher_order::normal::{Metas, beta_normal, eta_long};
use finis_verify::internal::terms::higher_order::rewrite::{match_prefix, replaced_at, subterm_at};
use finis_verify::internal::terms::higher_order::{
    Head, Hint, Relation, System, Term, Type, TypeKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// A sort without arguments that the signature has, or else a new one.
fn some_sort(system: &System) -> Type {
    let mut pending: Vec<&Type> =
        system.signature.symbols().iter().map(|it| &it.ty).rev().collect();
    let mut names = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        match ty.kind() {
            TypeKind::Variable(_) => {}
            TypeKind::Sort(_, args) if args.is_empty() => return ty.clone(),
            TypeKind::Sort(name, args) => {
                names.insert(&**name);
                pending.extend(args);
            }
            TypeKind::Arrow(from, to) => pending.extend([from, to]),
        }
    }
    Type::sort(unused("Base".into(), |name| names.contains(name)))
}

fn unused(mut name: String, is_taken: impl Fn(&str) -> bool) -> String {
    while is_taken(&name) {
        name.push('\'');
    }
    name
}

/// `term` with names for its metavariables. Unless `keeps_parameters`, each becomes a free variable.
fn named(term: &Term, keeps_parameters: bool, system: &System) -> Term {
    let term = term.map_children(|child, _| named(child, keeps_parameters, system));
    let Some((index, parameters)) = as_meta(&term) else { return term };
    let parameters = if keeps_parameters { parameters } else { &[] };
    let letter = if term.head_type().is_sort() && parameters.is_empty() { 'X' } else { 'F' };
    let name = format!("{letter}{}", index - OWN + 1);
    let name = unused(name, |name| system.signature.get(name).is_some());
    let head = Head::Meta(index, Hint(name.into()), parameters.to_vec());
    Term::new(head, term.head_type().clone(), term.args().to_vec())
}

/// `start` with the names that the rule of the first step has for its variables.
fn with_authors_names(start: &Term, derivation: &Derivation, system: &System) -> Option<Term> {
    let Move::Step(path, Contraction::Rule { number }) = derivation.moves().into_iter().next()?
    else {
        return None;
    };
    let lhs = &system.rule(number)?.lhs;
    let (substitution, _) = match_prefix(lhs, locate(start, &path)?.1)?;
    let mut taken: FxHashSet<&str> = variables(start).map(|(_, name)| &*name.0).collect();
    let mut names = FxHashMap::default();
    for (index, name) in variables(lhs) {
        if let Some(Head::Meta(own, ..)) = substitution.metas.get(&index).map(Term::head)
            && !names.contains_key(own)
            && system.signature.get(&name.0).is_none()
            && taken.insert(&name.0)
        {
            names.insert(*own, name.clone());
        }
    }
    Some(renamed(start, &names))
}

fn variables(term: &Term) -> impl Iterator<Item = (usize, &Hint)> {
    term.subterms().filter_map(|(subterm, _)| match subterm.head() {
        Head::Meta(index, name, _) => Some((*index, name)),
        _ => None,
    })
}

fn renamed(term: &Term, names: &FxHashMap<usize, Hint>) -> Term {
    let term = term.map_children(|child, _| renamed(child, names));
    let Head::Meta(index, name, parameters) = term.head() else { return term };
    let head = Head::Meta(*index, names.get(index).unwrap_or(name).clone(), parameters.clone());
    Term::new(head, term.head_type().clone(), term.args().to_vec())
}

/// The proof that `derivation` loops, if it does. A loop at the same ground types is preferred.
pub fn proof(system: &System, derivation: &Derivation) -> Option<Disproof> {
    let choices = if is_long(&system.relation) { &[false, true][..] } else { &[false] };
    let ground = choices.iter().find_map(|&keeps| ground_loop(system, derivation, keeps));
    if ground.is_some() || system.relation != Relation::SecondOrder {
        return ground;
    }
    choices.iter().find_map(|&keeps| polymorphic_loop(system, derivation, keeps))
}

fn ground_loop(
    system: &System,
    derivation: &Derivation,
    keeps_parameters: bool,
) -> Option<Disproof> {
    let sort = std::cell::LazyCell::new(|| some_sort(system));
    let replay = replayed(system, derivation, keeps_parameters, &|_| (*sort).clone())?;
    match_prefix(&replay.start, subterm_at(&replay.last, &replay.focus)?)?;
    let step = |(position, by, result)| LoopStep { position, by, result: written(&result) };
    let proof = Disproof::Loop {
        variables: Variable::all_in(&replay.start),
        start: written(&replay.start),
        steps: replay.steps.into_iter().map(step).collect(),
        position: replay.focus,
    };
    accepted(system, proof)
}

/// A certificate writes each type variable as a sort of its own that the signature does not have.
fn polymorphic_loop(
    system: &System,
    derivation: &Derivation,
    keeps_parameters: bool,
) -> Option<Disproof> {
    if derivation.start.subterms().all(|(term, _)| term.head_type().is_ground()) {
        return None;
    }
    let taken = loops::sort_names(&system.signature);
    let sort = |index: usize| {
        Type::sort(unused(format!("Any{}", index - OWN + 1), |name| taken.contains(name)))
    };
    let replay = replayed(system, derivation, keeps_parameters, &sort)?;
    let step = |(position, by, _)| match by {
        Contraction::Rule { number } => Some(RewriteStep { position, rule: number }),
        Contraction::Beta => None,
    };
    let proof = Disproof::PolymorphicLoop {
        variables: Variable::all_in(&replay.start),
        start: written(&replay.start),
        steps: replay.steps.into_iter().map(step).collect::<Option<_>>()?,
        position: replay.focus,
    };
    accepted(system, proof)
}

fn written(term: &Term) -> TermSyntax {
    TermSyntax::of(term, Annotations::All)
}

fn accepted(system: &System, proof: Disproof) -> Option<Disproof> {
    loops::check(system, &mut Sorts::default(), &proof).is_ok().then_some(proof)
}

/// A ground instance of a derivation.
struct Replay {
    start: Term,
    /// Each with its position and its result.
    steps: Vec<(Vec<usize>, Contraction, Term)>,
    last: Term,
    /// The position of the focus in the last term.
    focus: Vec<usize>,
}

/// The instance of `derivation` that has this `sort` for each type variable.
fn replayed(
    system: &System,
    derivation: &Derivation,
    keeps_parameters: bool,
    sort: &dyn Fn(usize) -> Type,
) -> Option<Replay> {
    let mut ground = |ty: &Type| ty.map_variables(&mut |index| sort(index));
    let is_hrs = system.relation == Relation::Hrs;
    let mut start = named(&derivation.start, keeps_parameters, system).map_types(&mut ground);
    if is_hrs {
        start = eta_long(&beta_normal(&start), Metas::Expanded);
    }
    let start = with_authors_names(&start, derivation, system).unwrap_or(start);
    let mut chosen = derivation.free_types.iter().map(ground);
    let (mut term, mut focus, mut steps) = (start.clone(), Vec::new(), Vec::new());
    for next in derivation.moves() {
        let (Move::Step(path, _) | Move::Descend(path)) = &next;
        let (below, redex) = locate(subterm_at(&term, &focus)?, path)?;
        let position = [&focus[..], &below].concat();
        let Move::Step(_, by) = next else {
            focus = position;
            continue;
        };
        let contractum = match by {
            Contraction::Beta => redex.contracted()?,
            Contraction::Rule { number } => {
                let rule = system.rule(number)?;
                let (mut substitution, rest) = match_prefix(&rule.lhs, redex)?;
                substitution.types.extend(free_types(rule).into_iter().zip(chosen.by_ref()));
                substitution.apply(&rule.rhs).applied(rest.iter().cloned())
            }
        };
        let contractum = if is_hrs { beta_normal(&contractum) } else { contractum };
        term = replaced_at(&term, &position, &contractum);
        steps.push((position, by, term.clone()));
    }
    Some(Replay { start, steps, last: term, focus })
}
