//! Which symbols are formers, and the ranks and variances that follow from that.

use finis_verify::internal::certificate::higher_order::staged::{TypeConstructor, Variance};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::staged::{
    Field, Model, Role, Scheme, Sort, result_constructor,
};
use finis_verify::internal::terms::higher_order::{Symbol, System, TypeKind};
use indexmap::{IndexMap, IndexSet};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::Arc;

pub type Formers<'a> = IndexSet<&'a Symbol, FxBuildHasher>;

pub fn names(formers: &Formers) -> Vec<Arc<str>> {
    formers.iter().map(|former| former.name.clone()).collect()
}

/// The symbols that a left side takes apart to reach a metavariable of the right side, and the
/// constructors that tell something of a type, as those in a unit law do.
pub fn needed<'a>(context: &Context<'a>) -> Formers<'a> {
    let mut formers = Formers::default();
    for rule in &context.system.rules {
        let used: FxHashSet<usize> = rule.rhs.metas().collect();
        for (term, _) in rule.lhs.subterms().skip(1) {
            let Some(symbol) = term.symbol() else { continue };
            let is_pure = term.meta_bound() == 0
                && !context.rules.definitions.defines(symbol)
                && result_constructor(symbol).is_some();
            if is_pure || term.metas().any(|index| used.contains(&index)) {
                formers.insert(symbol);
            }
        }
    }
    formers
}

/// The `formers`, and the symbols that the rules of those with rules call. Only a former can have
/// a weight, and weights are for such rules.
pub fn with_helpers<'a>(formers: &Formers<'a>, context: &Context<'a>) -> Formers<'a> {
    let mut all = formers.clone();
    let mut next = 0;
    while let Some(&former) = all.get_index(next) {
        next += 1;
        if result_constructor(former).is_none() {
            continue;
        }
        for rule in context.rules.definitions.rules(former) {
            let called = rule.rhs.symbols().filter(|symbol| symbol.arity > 0);
            all.extend(called.filter(|symbol| result_constructor(symbol).is_some()));
        }
    }
    all
}

/// The type constructors in a symbol's declared type, with their numbers of parameters.
fn constructors_of(symbol: &Symbol) -> Vec<(Arc<str>, usize)> {
    let scheme = Scheme::standard(symbol);
    let mut found = Vec::new();
    for sort in scheme.args.iter().flat_map(Field::parts).chain(scheme.result.parts()) {
        if let Sort::Constructor(name, _, args) = sort {
            found.push((name.clone(), args.len()));
        }
    }
    found
}

/// Each type constructor, with the least rank at which its formers belong to it, and above all that
/// they hold where that is possible.
fn ranked(system: &System, formers: &Formers) -> Vec<TypeConstructor> {
    let arities: IndexMap<Arc<str>, usize, FxBuildHasher> =
        system.signature.symbols().iter().flat_map(constructors_of).collect();
    let mut graph = DiGraph::<(), ()>::new();
    for _ in &arities {
        graph.add_node(());
    }
    let node = |name: &str| NodeIndex::new(arities.get_index_of(name).expect("it is declared"));

    // A bare former must belong wherever a left side takes it apart.
    let mut uses: IndexSet<(&str, &Symbol), FxBuildHasher> = IndexSet::default();
    uses.extend(
        formers.iter().filter_map(|&former| Some((&**result_constructor(former)?, former))),
    );
    for (term, _) in system.rules.iter().flat_map(|rule| rule.lhs.subterms().skip(1)) {
        if let Some(former) = term.symbol().filter(|symbol| formers.contains(symbol))
            && let TypeKind::Sort(name, _) = term.ty().kind()
        {
            uses.insert((name, former));
        }
    }
    for (built, former) in uses {
        for (held, _) in constructors_of(former) {
            graph.add_edge(node(built), node(&held), ());
        }
    }

    // A component comes after those that it holds.
    let mut ranks: Vec<Option<usize>> = vec![None; arities.len()];
    for component in tarjan_scc(&graph) {
        let held = component.iter().flat_map(|&member| graph.neighbors(member));
        let rank = held.filter_map(|other| ranks[other.index()]).max().map_or(0, |below| below + 1);
        for member in component {
            ranks[member.index()] = Some(rank);
        }
    }
    let entry = |((name, arity), rank): ((Arc<str>, usize), Option<usize>)| TypeConstructor {
        name,
        rank: rank.unwrap_or(0),
        variances: vec![Variance::Covariant; arity],
        strong: None,
    };
    arities.into_iter().zip(ranks).map(entry).collect()
}

/// The ranks, and for each parameter the first of covariant, contravariant and invariant that its
/// formers allow.
pub fn constructors(system: &System, formers: &Formers) -> Option<Vec<TypeConstructor>> {
    let mut constructors = ranked(system, formers);
    let names = names(formers);
    let mut is_changed = true;
    while std::mem::take(&mut is_changed) {
        let model = Model::new(system, &constructors, &names, &[]).ok()?;
        for constructor in &mut constructors {
            if constructor.variances.iter().all(|variance| *variance == Variance::Invariant) {
                continue;
            }
            let name = &constructor.name;
            let mut own = formers.iter().filter(|former| model.belongs(former, name));
            match own.find_map(|former| model.false_variance(former, name)) {
                Some(Role::Parameter(position)) => {
                    let variance = &mut constructor.variances[position];
                    *variance = match variance {
                        Variance::Covariant => Variance::Contravariant,
                        _ => Variance::Invariant,
                    };
                }
                Some(_) => constructor.variances.fill(Variance::Invariant),
                None => continue,
            }
            is_changed = true;
        }
    }
    Some(constructors)
}
