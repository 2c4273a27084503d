//! Static dependency pairs (Fuhs and Kop, ESOP 2019), and the processors that take them apart.
//!
//! **Theorem.** Let the rules of a layer be accessible, and call only its symbols and computable
//! ones. If one of its symbols is not computable, then there is an infinite chain of its pairs:
//! instances of them whose arguments are computable, as is each subterm that the rule writes in a
//! call's arguments, and in which the arguments of each call rewrite to those of the next left
//! side. Such a chain is built call by call, each time taking a least subterm of the right side, as
//! written, whose instance is not computable.

use super::context::{Context, Part};
use super::counter::Counting;
use super::criteria::Criterion;
use super::descent::{compare_multisets, project};
use super::erase::{Filter, check_first_order};
use super::marked::{Marked, Root};
use super::order::{Demand, Orientation};
use super::pairs::Pair;
use super::purpose::Use;
use super::staged::Staging;
use super::{finite_model, indices, symbol_named};
use crate::base::limits::spend;
use crate::certificate::higher_order::model::{
    self, Component, Descent, Order, PairId, PairProof, Projection,
};
use crate::check::components;
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order;
use crate::terms::higher_order::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

/// Some pairs, and the proof that they have no infinite chain.
type Goal<'p, 'c> = (Vec<&'p Pair>, &'c PairProof);

/// The pairs of a layer, in the order of their rules and calls.
pub fn pairs_of(part: &Part) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for rule in &part.rules {
        pairs.extend(Pair::of(rule, |symbol| part.symbols.contains(symbol)));
    }
    pairs
}

/// Checks that `all` pairs have no infinite chain. These `descents` must end on its arguments.
pub fn check(context: &Context, all: &[Pair], descents: &[Descent], proof: &PairProof) -> Checked {
    let mut pending: Vec<Goal> = vec![(all.iter().collect(), proof)];
    while let Some((mut pairs, proof)) = pending.pop() {
        let step = Step(proof.tag());
        spend(pairs.len());
        match proof {
            PairProof::Empty => {
                // Without pairs there is no chain.
                if let Some(pair) = pairs.first() {
                    return Err(step.reject(pair, Condition::PairRemains));
                }
            }
            PairProof::Graph { components } => {
                pending.extend(graph(step, context, &pairs, components)?)
            }
            PairProof::Subterm { descent, projections, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                // The comparison is well founded on the arguments in a chain.
                step.require(descents.contains(descent), descent.tag(), Condition::NotComputable)?;
                subterm_criterion(step, context, &pairs, descent, projections, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::Stages { projections, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                let chosen = projections.iter().map(|entry| (&entry.name, &entry.variables[..]));
                Criterion::Stages(staging(step, context)?)
                    .check(step, context, &pairs, chosen, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::Types { projections, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                let chosen = projections.iter().map(|entry| (&entry.name, &entry.positions[..]));
                Criterion::Types.check(step, context, &pairs, chosen, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::Points { projections, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                let chosen = projections.iter().map(|entry| (&entry.name, &entry.positions[..]));
                Criterion::Points(staging(step, context)?)
                    .check(step, context, &pairs, chosen, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::Reducts { projections, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                let chosen = projections.iter().map(|entry| (&entry.name, &entry.positions[..]));
                Criterion::Reducts(&context.rules.definitions)
                    .check(step, context, &pairs, chosen, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::Model { model, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                finite_model::check(step, context, model, &pairs, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::Counter {
                successor,
                counters,
                tests,
                rising,
                guards,
                without_rising,
                without_guarded,
            } => {
                let rising = among(step, rising, &pairs)?;
                let guarded = among(step, guards.iter().map(|guard| &guard.pair), &pairs)?;
                Counting::new(step, context, successor, counters, tests)?
                    .check(step, &pairs, &rising, guards)?;
                // An infinite chain ends up without the one kind, or without the other.
                for (removed, next) in [(guarded, without_guarded), (rising, without_rising)] {
                    let rest = pairs.iter().copied().filter(|pair| !removed.contains(&pair.id));
                    pending.push((rest.collect(), next));
                }
            }
            PairProof::ReductionPair { order, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                reduction_pair(step, context, &pairs, order, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::FirstOrder { filter, proof } => {
                let obligation = first_order_obligation(step, context, &pairs, filter)?;
                check_first_order(step, &obligation, proof)?;
            }
        }
    }
    Ok(())
}

/// The staged model, for a step that holds only there.
fn staging<'c>(step: Step, context: &'c Context) -> Checked<&'c Staging<'c>> {
    context.staging.as_ref().ok_or_else(|| step.reject("the pairs", Condition::WrongModel))
}

/// The `listed` pairs, each of which must be one of `pairs`.
fn among<'l>(
    step: Step,
    listed: impl IntoIterator<Item = &'l PairId>,
    pairs: &[&Pair],
) -> Checked<FxHashSet<PairId>> {
    let known: FxHashSet<PairId> = pairs.iter().map(|pair| pair.id).collect();
    let mut members = FxHashSet::default();
    for &id in listed {
        step.require(known.contains(&id), id, Condition::NoSuchPair)?;
        members.insert(id);
    }
    Ok(members)
}

/// Pairs that an edge may lead to, indexed by the outlines of their left sides.
#[derive(Default)]
struct Targets<'c> {
    outlines: first_order::Index,
    /// In the order in which the outlines were inserted.
    ids: Vec<&'c PairId>,
}

/// **Theorem** (dependency graph). An infinite chain ends up in one component of the graph that
/// has an edge wherever a pair may follow another.
///
/// Returns the components that have a proof.
fn graph<'p, 'c>(
    step: Step,
    context: &Context,
    pairs: &[&'p Pair],
    components: &'c [Component],
) -> Checked<Vec<Goal<'p, 'c>>> {
    // The components hold only pairs of this problem.
    among(step, components.iter().flat_map(|component| &component.pairs), pairs)?;

    // They hold all of them, and each cycle lies inside one that has a proof.
    let ids: Vec<PairId> = pairs.iter().map(|pair| pair.id).collect();
    let by_id: FxHashMap<PairId, &Pair> = pairs.iter().map(|&pair| (pair.id, pair)).collect();
    let parts = components::check(
        step,
        &ids,
        components.iter().map(|component| (&component.pairs[..], component.proof.is_some())),
        Targets::default(),
        |targets, id| {
            targets.outlines.insert(&by_id[id].outline());
            targets.ids.push(id);
        },
        |targets, id| successor(context, &by_id, targets, by_id[id]),
    )?;

    let mut goals = Vec::new();
    for (part, component) in parts.iter().zip(components) {
        if let Some(proof) = &component.proof {
            let members = part.iter().map(|id| by_id[id]).collect();
            goals.push((members, proof));
        }
    }
    Ok(goals)
}

/// One of the `targets` that may follow `pair` in a chain, if there is any.
fn successor<'c>(
    context: &Context,
    by_id: &FxHashMap<PairId, &Pair>,
    targets: &Targets<'c>,
    pair: &Pair,
) -> Option<&'c PairId> {
    let call = context.rules.call_outline(pair);
    for candidate in targets.outlines.unifiable(&call) {
        let next = targets.ids[candidate];
        if context.rules.may_follow(pair, by_id[next]) {
            return Some(next);
        }
    }
    None
}

/// The argument indices of each symbol in a list of projections.
pub fn projections<'a>(
    step: Step,
    context: &Context<'a>,
    list: &[Projection],
) -> Checked<FxHashMap<&'a Symbol, Vec<usize>>> {
    let mut table = FxHashMap::default();
    for projection in list {
        let symbol = symbol_named(step, &context.system.signature, &projection.name)?;
        let indices = indices(step, symbol, &projection.positions)?;
        insert_once(step, &mut table, symbol, indices, Condition::ListedTwice)?;
    }
    Ok(table)
}

/// **Theorem** (subterm criterion). If no pair makes the multiset of projected arguments grow, then
/// those that make it smaller occur only finitely often in a chain. With the structural comparison
/// this is the computable subterm criterion.
fn subterm_criterion(
    step: Step,
    context: &Context,
    pairs: &[&Pair],
    descent: &Descent,
    list: &[Projection],
    removed: &FxHashSet<PairId>,
) -> Checked {
    let table = projections(step, context, list)?;
    for pair in pairs {
        // Both sides start with a symbol, so that they have arguments to project.
        step.require(!pair.is_collapsing(), pair, Condition::Collapsing)?;

        // Both symbols have a projection.
        let [caller, callee] = pair.roots();
        let left = table.get(caller).ok_or_else(|| step.reject(caller, Condition::NoProjection))?;
        let large = project(&pair.lhs, left);
        let right =
            table.get(callee).ok_or_else(|| step.reject(callee, Condition::NoProjection))?;
        let small = project(&pair.rhs, right);

        // No pair makes the multiset grow, and a removed one makes it smaller.
        let change = compare_multisets(&context.access, descent, large, small);
        Demand::of(&pair.id, removed).require(step, change, pair)?;
    }
    Ok(())
}

/// **Theorem** (reduction pairs). If an order orients the pairs, the rules that they need and β
/// weakly, then the pairs that it orients strictly occur only finitely often in a chain.
///
/// Each order orients β by construction, and also the projections of a fresh list symbol.
fn reduction_pair(
    step: Step,
    context: &Context,
    pairs: &[&Pair],
    order: &Order,
    removed: &FxHashSet<PairId>,
) -> Checked {
    let signature = &context.system.signature;
    let mut order = Orientation::new(step, order, signature, Use::for_pairs(pairs))?;

    // No step between two pairs goes up.
    let needed =
        context.rules.needed(pairs, |symbol, marked, index| order.regards(symbol, marked, index));
    for rule in needed.rules {
        order.require_rule(rule, Demand::Weak)?;
    }

    // No pair goes up, and a removed one goes down.
    for pair in pairs {
        order.require_pair(pair, Demand::of(&pair.id, removed))?;
    }
    Ok(())
}

/// **Theorem** (our own). Let the pairs and their usable rules be second-order patterns under an
/// argument filter. Then an infinite chain gives an infinite rewrite sequence of their erasures,
/// together with the projections.
///
/// Checks the hypotheses, and returns that first-order system.
pub fn first_order_obligation(
    step: Step,
    context: &Context,
    pairs: &[&Pair],
    filter: &[model::Filter],
) -> Checked<Vec<first_order::Rule>> {
    let filter = argument_filter(step, context, filter)?;
    let needed = context.rules.needed(pairs, |symbol, marked, index| {
        keeps(&filter, &Marked { symbol: symbol.clone(), marked }, index)
    });
    // The trace map applies. It does away with β and the other rules, which erasure cannot follow.
    step.require(needed.only_usable, "the pairs", Condition::AllRulesUsable)?;

    let erasure = context.rules.erasure();
    let mut obligation = Vec::new();
    // What the filter keeps of each pair is a second-order pattern.
    for pair in pairs {
        let erased = erasure.rule(pair.sides(), Root::Marked, &filter);
        obligation.push(erased.ok_or_else(|| step.reject(pair, Condition::NotErasable))?);
    }
    // So is what it keeps of each usable rule.
    for rule in needed.rules {
        let erased = erasure.rule(rule.sides(), Root::Plain, &filter);
        obligation.push(erased.ok_or_else(|| step.reject(rule, Condition::NotErasable))?);
    }
    // The projections pick from the trace map's lists.
    obligation.extend(erasure.projections());
    Ok(obligation)
}

fn argument_filter(step: Step, context: &Context, entries: &[model::Filter]) -> Checked<Filter> {
    let mut filter = Filter::default();
    for entry in entries {
        let marked = Marked::named(step, &context.system.signature, &entry.name)?;
        let kept = indices(step, &marked.symbol, &entry.kept)?;
        insert_once(step, &mut filter, marked, kept, Condition::ListedTwice)?;
    }
    Ok(filter)
}

/// Whether `filter` keeps argument `index` of `symbol`.
fn keeps(filter: &Filter, symbol: &Marked, index: usize) -> bool {
    let Some(kept) = filter.get(symbol) else {
        return true;
    };
    spend(kept.len());
    kept.contains(&index)
}
