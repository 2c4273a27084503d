//! The proof rules that measure terms: by a reduction pair, or by the subterm relation.

use super::measure::{Measure, require_subterm};
use super::{order, size_change, table};
use crate::certificate::first_order::model::{
    ArgumentFilter, Filter, FilterEntry, Order, SizeChangeEdge, SizeChangeGraph, SizeMeasure,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::trs::{symbols, without};
use crate::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// If all rules decrease in a strictly monotone order, those that do so strictly apply only
/// finitely often (Geser, *Relative Termination*, 1990). Termination does not depend on symbols
/// outside the rules.
pub fn rules(step: Step, problem: &Problem, order: &Order, removed: &[Rule]) -> Checked<Problem> {
    let measure = Measure::new(step, order, &[problem.rules()])?;
    // A rule may apply in any context.
    measure.require_monotone()?;
    measure.require_oriented(problem.rules(), removed)?;
    Ok(problem.without(&[], removed))
}

/// If all pairs and all (usable) rules decrease, the pairs that do so strictly occur only finitely
/// often in a chain (Arts and Giesl, 2000).
pub fn pairs(
    step: Step,
    problem: &Problem,
    order: &Order,
    removed: &[Rule],
    usable: Option<&[Rule]>,
) -> Checked<Problem> {
    let rules = usable.unwrap_or(problem.rules());
    let measure = Measure::new(step, order, &[&problem.pairs, rules])?;
    // The steps between two pairs need no other rules.
    if let Some(usable) = usable {
        measure.require_usable(problem, problem.right_sides(), usable)?;
    }
    // Those steps do not increase a term.
    measure.require_oriented(rules, [])?;
    // Nor does a pair, and a removed one decreases it.
    measure.require_oriented(&problem.pairs, removed)?;
    Ok(problem.without(removed, &[]))
}

/// With a strictly monotone order, rules that decrease strictly go too. With usable rules, so do
/// the others, and whatever has a symbol on its left that is on no right side of a pair or usable
/// rule: to apply them takes a projection, which decreases strictly (Giesl, Thiemann,
/// Schneider-Kamp and Falke, 2006).
pub fn monotone(
    step: Step,
    problem: &Problem,
    order: &Order,
    removed: &[Rule],
    removed_rules: &[Rule],
    usable: Option<&[Rule]>,
) -> Checked<Problem> {
    let rules = usable.unwrap_or(problem.rules());
    // A minimal chain may need symbols outside the problem, so the order must be monotone in a
    // further, binary one. No certificate can hold this name.
    let projection = Rule::new(&Term::flat(Symbol::named("any other symbol\0", 2)), &Term::Var(0));
    let measure = Measure::new(step, order, &[&problem.pairs, rules, &[projection]])?;
    measure.require_monotone()?;
    // The steps between two pairs need no other rules.
    if let Some(usable) = usable {
        measure.require_usable(problem, problem.right_sides(), usable)?;
    }

    // All decrease, and what is removed does so strictly unless it takes a projection.
    let produced = FxHashSet::from_iter(symbols(problem.pairs.iter().chain(rules).map(Rule::rhs)));
    let must_fall = |rule: &&Rule| usable.is_none() || is_built_from(rule.lhs(), &produced);
    measure.require_oriented(rules, removed_rules.iter().filter(must_fall))?;
    measure.require_oriented(&problem.pairs, removed.iter().filter(must_fall))?;

    // A listed rule that the problem lacks is left out: it could cost a chain its minimality.
    let kept = without(rules, removed_rules).into_iter().filter(|rule| problem.trs.contains(rule));
    Ok(problem.without(removed, &[]).with_rules(kept))
}

fn is_built_from(term: &Term, symbols: &FxHashSet<Symbol>) -> bool {
    term.subterms().filter_map(Term::root).all(|symbol| symbols.contains(symbol))
}

/// The subterm criterion (Hirokawa and Middeldorp, *Dependency Pairs Revisited*, 2004): along a
/// minimal chain the projected terms terminate, and are rewritten or replaced by subterms, so only
/// finitely often by proper ones.
pub fn subterms(
    step: Step,
    problem: &Problem,
    projection: &ArgumentFilter,
    removed: &[Rule],
) -> Checked<Problem> {
    let entries = table(step, &projection.entries, |entry| &entry.symbol)?;
    let strict = FxHashSet::from_iter(removed);
    for pair in &problem.pairs {
        let left = project(step, &entries, pair.lhs())?;
        let right = project(step, &entries, pair.rhs())?;
        require_subterm(step, pair, left, right, strict.contains(pair))?;
    }
    Ok(problem.without(removed, &[]))
}

/// A symbol that does not collapse projects to the whole term.
fn project<'t>(
    step: Step,
    entries: &FxHashMap<&Symbol, &FilterEntry>,
    side: &'t Term,
) -> Checked<&'t Term> {
    match side.root().and_then(|root| entries.get(root)) {
        Some(FilterEntry { symbol, filter: Filter::Collapsing { position } }) => {
            Ok(&side.args()[order::index(step, symbol, *position)?])
        }
        _ => Ok(side),
    }
}

/// If each edge of the pairs' graphs is a decrease and the graphs are size-change terminating,
/// there is no infinite minimal chain (Thiemann and Giesl, *The Size-Change Principle and Dependency
/// Pairs for Termination of Term Rewriting*, 2005).
pub fn size_change(
    step: Step,
    problem: &Problem,
    measure: &SizeMeasure,
    listed: &[SizeChangeGraph],
) -> Checked {
    let pairs = FxHashSet::from_iter(&problem.pairs);
    let graphs: Vec<_> =
        listed.iter().filter(|graph| pairs.contains(&graph.pair)).cloned().collect();
    // Every pair has a graph.
    let drawn = FxHashSet::from_iter(graphs.iter().map(|graph| &graph.pair));
    for pair in &problem.pairs {
        step.require(drawn.contains(pair), pair, NotListed)?;
    }
    // Every edge is true of its pair.
    match measure {
        SizeMeasure::Subterm => require_subterm_edges(step, &graphs)?,
        SizeMeasure::ReductionPair { order, usable } => {
            require_ordered_edges(step, problem, &graphs, order, usable.as_deref())?;
        }
    }
    // Every infinite chain has a thread that descends infinitely often.
    step.require(size_change::terminates(problem, &graphs), "the graphs", NoDescent)
}

fn require_subterm_edges(step: Step, graphs: &[SizeChangeGraph]) -> Checked {
    for SizeChangeGraph { pair, edges } in graphs {
        for edge in edges {
            let (source, target) = ends(step, pair, edge)?;
            require_subterm(step, pair, source, target, edge.strict)?;
        }
    }
    Ok(())
}

fn require_ordered_edges(
    step: Step,
    problem: &Problem,
    graphs: &[SizeChangeGraph],
    order: &Order,
    usable: Option<&[Rule]>,
) -> Checked {
    let rules = usable.unwrap_or(problem.rules());
    let measure = Measure::new(step, order, &[&problem.pairs, rules])?;
    let mut targets = Vec::new();
    for SizeChangeGraph { pair, edges } in graphs {
        for edge in edges {
            let (source, target) = ends(step, pair, edge)?;
            measure.require_decrease(pair, source, target, edge.strict)?;
            targets.push((pair, target));
        }
    }
    // The steps between two pairs do not increase the target of an edge.
    if let Some(usable) = usable {
        measure.require_usable(problem, targets, usable)?;
    }
    measure.require_oriented(rules, [])
}

/// The terms of `pair` that `edge` leads from and to.
fn ends<'a>(step: Step, pair: &'a Rule, edge: &SizeChangeEdge) -> Checked<(&'a Term, &'a Term)> {
    let end = |side: &'a Term, position: usize| match position.checked_sub(1) {
        Some(index) => side.at(&[index]).ok_or_else(|| step.reject(pair, NoSuchPosition)),
        None => Ok(side),
    };
    Ok((end(pair.lhs(), edge.source)?, end(pair.rhs(), edge.target)?))
}
