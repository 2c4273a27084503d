//! Static dependency pairs (Fuhs and Kop, ESOP 2019), and the processors that take them apart.
//!
//! **Theorem.** Let the rules of a layer be accessible, and call only its symbols and computable
//! ones. If one of its symbols is not computable, then there is an infinite chain of its pairs:
//! instances of them whose arguments are computable, as is each subterm that the rule writes in a
//! call's arguments, and in which the arguments of each call rewrite to those of the next left
//! side. Such a chain is built call by call, each time taking a least subterm of the right side, as
//! written, whose instance is not computable.

use super::context::{Context, Part};
use super::descent::{Change, is_below, multiset, project};
use super::erase::{Filter, check_first_order};
use super::marked::Marked;
use super::order::Orientation;
use super::pairs::Pair;
use super::purpose::Use;
use super::{indices, symbol_named, table};
use crate::base::limits::spend;
use crate::certificate::higher_order::model::{
    self, Component, Descent, Order, PairId, PairProof, Projection,
};
use crate::check::components;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order;
use crate::terms::higher_order::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

/// The pairs of a layer, in the order of their rules and calls.
pub fn pairs_of(part: &Part) -> Vec<Pair> {
    part.rules
        .iter()
        .flat_map(|rule| Pair::of(rule, |symbol| part.symbols.contains(symbol)))
        .collect()
}

/// Checks that `all` pairs have no infinite chain. These `descents` must end on its arguments.
pub fn check(context: &Context, all: &[Pair], descents: &[Descent], proof: &PairProof) -> Checked {
    let mut pending: Vec<(Vec<&Pair>, &PairProof)> = vec![(all.iter().collect(), proof)];
    while let Some((mut pairs, proof)) = pending.pop() {
        let step = Step(proof.tag());
        spend(pairs.len());
        match proof {
            PairProof::Empty => pairs
                .first()
                .map_or(Ok(()), |pair| Err(step.reject(pair, Condition::PairRemains)))?,
            PairProof::Graph { components } => {
                pending.extend(graph(step, context, &pairs, components)?)
            }
            PairProof::Subterm { descent, projections, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                step.require(descents.contains(descent), descent.tag(), Condition::NotComputable)?;
                subterm_criterion(step, context, &pairs, descent, projections, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::ReductionPair { order, removed, next } => {
                let removed = among(step, removed, &pairs)?;
                reduction_pair(step, context, &pairs, order, &removed)?;
                pairs.retain(|pair| !removed.contains(&pair.id));
                pending.push((pairs, next));
            }
            PairProof::FirstOrder { filter, proof } => {
                check_first_order(
                    step,
                    &first_order_obligation(step, context, &pairs, filter)?,
                    proof,
                )?;
            }
        }
    }
    Ok(())
}

/// The `listed` pairs, each of which must be one of `pairs`.
fn among<'l>(
    step: Step,
    listed: impl IntoIterator<Item = &'l PairId>,
    pairs: &[&Pair],
) -> Checked<FxHashSet<PairId>> {
    let known: FxHashSet<PairId> = pairs.iter().map(|pair| pair.id).collect();
    let member =
        |&id: &PairId| step.require(known.contains(&id), id, Condition::NoSuchPair).map(|()| id);
    listed.into_iter().map(member).collect()
}

/// An infinite chain ends up in one component of the graph. Returns those that have a proof.
fn graph<'p, 'c>(
    step: Step,
    context: &Context,
    pairs: &[&'p Pair],
    components: &'c [Component],
) -> Checked<Vec<(Vec<&'p Pair>, &'c PairProof)>> {
    among(step, components.iter().flat_map(|component| &component.pairs), pairs)?;
    let by_id: FxHashMap<PairId, &Pair> = pairs.iter().map(|&pair| (pair.id, pair)).collect();
    let parts = components::check(
        step,
        &pairs.iter().map(|pair| pair.id).collect::<Vec<_>>(),
        components.iter().map(|component| (&component.pairs[..], component.proof.is_some())),
        (first_order::Index::default(), Vec::new()),
        |(outlines, ids), id| {
            outlines.insert(&by_id[id].outline());
            ids.push(id);
        },
        |(outlines, ids), id| {
            let call = context.rules.call_outline(by_id[id]);
            let mut candidates = outlines.unifiable(&call).map(|at| ids[at]);
            candidates.find(|next| context.rules.may_follow(by_id[id], by_id[next]))
        },
    )?;
    let problem = |(part, component): (Vec<&PairId>, &'c Component)| {
        Some((part.iter().map(|id| by_id[id]).collect(), component.proof.as_ref()?))
    };
    Ok(parts.into_iter().zip(components).filter_map(problem).collect())
}

/// The argument indices of each symbol in a list of projections.
pub fn projections<'a>(
    step: Step,
    context: &Context<'a>,
    list: &[Projection],
) -> Checked<FxHashMap<&'a Symbol, Vec<usize>>> {
    let entry = |projection: &Projection| {
        let symbol = symbol_named(step, &context.system.signature, &projection.name)?;
        Ok((symbol, indices(step, symbol, &projection.positions)?))
    };
    table(step, list.iter().map(entry))
}

/// If no pair makes the multiset of projected arguments grow, then those that make it smaller
/// occur only finitely often in a chain. With the structural comparison this is the computable
/// subterm criterion.
fn subterm_criterion(
    step: Step,
    context: &Context,
    pairs: &[&Pair],
    descent: &Descent,
    list: &[Projection],
    removed: &FxHashSet<PairId>,
) -> Checked {
    let positions = projections(step, context, list)?;
    for pair in pairs {
        step.require(!pair.is_collapsing(), pair, Condition::Collapsing)?;
        let [left, right] = pair
            .roots()
            .map(|f| positions.get(f).ok_or_else(|| step.reject(f, Condition::NoProjection)));
        let (large, small) = (project(&pair.lhs, left?), project(&pair.rhs, right?));
        let change =
            multiset(large, small, PartialEq::eq, |a, b| is_below(&context.access, descent, a, b));
        step.require(change != Change::Unknown, pair, Condition::NotWeak)?;
        step.require(
            change == Change::Smaller || !removed.contains(&pair.id),
            pair,
            Condition::NotStrict,
        )?;
    }
    Ok(())
}

/// If an order orients the pairs, the rules that they need and β weakly, then the pairs that it
/// orients strictly occur only finitely often in a chain. Each order also orients the projections
/// of a fresh list symbol.
fn reduction_pair(
    step: Step,
    context: &Context,
    pairs: &[&Pair],
    order: &Order,
    removed: &FxHashSet<PairId>,
) -> Checked {
    let mut order =
        Orientation::new(step, order, &context.system.signature, Use::for_pairs(pairs))?;
    let needed =
        context.rules.needed(pairs, |symbol, marked, index| order.regards(symbol, marked, index));
    needed.rules.iter().try_for_each(|rule| order.require_rule(rule, false))?;
    pairs.iter().try_for_each(|pair| order.require_pair(pair, removed.contains(&pair.id)))
}

/// The first-order system of the erased pairs and usable rules under an argument filter, with the
/// projections. An infinite chain gives an infinite rewrite sequence of it.
pub fn first_order_obligation(
    step: Step,
    context: &Context,
    pairs: &[&Pair],
    filter: &[model::Filter],
) -> Checked<Vec<first_order::Rule>> {
    let entry = |entry: &model::Filter| {
        let marked = Marked::named(step, &context.system.signature, &entry.name)?;
        indices(step, &marked.symbol, &entry.kept).map(|kept| (marked, kept))
    };
    let filter: Filter = table(step, filter.iter().map(entry))?;
    let needed = context.rules.needed(pairs, |symbol, marked, index| {
        filter
            .get(&Marked { symbol: symbol.clone(), marked })
            .inspect(|kept| spend(kept.len()))
            .is_none_or(|kept| kept.contains(&index))
    });
    step.require(needed.only_usable, "the pairs", Condition::AllRulesUsable)?;
    let erasure = context.rules.erasure();
    let pairs = pairs.iter().map(|pair| {
        erasure
            .rule([&pair.lhs, &pair.rhs], true, &filter)
            .ok_or_else(|| step.reject(pair, Condition::NotErasable))
    });
    let rules = needed.rules.iter().map(|rule| {
        erasure
            .rule(rule.sides(), false, &filter)
            .ok_or_else(|| step.reject(rule, Condition::NotErasable))
    });
    pairs.chain(rules).chain(erasure.projections().map(Ok)).collect()
}
