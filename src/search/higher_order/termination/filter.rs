//! An argument filter under which some pairs and their usable rules are first-order.

use finis_verify::internal::certificate::higher_order::model::Filter;
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::erase::has_second_order_head;
use finis_verify::internal::check::higher_order::marked::Marked;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::usable::applies_variable;
use finis_verify::internal::terms::higher_order::{Head, Term};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// Each pass drops some arguments, which can cost a right side its variables.
const PASSES: usize = 32;

/// An argument of a symbol.
type Argument = (Marked, usize);
type Dropped = IndexSet<Argument, FxBuildHasher>;

/// The subterms of `side` that the filter keeps, each with the nearest argument around it.
fn kept<'t>(
    side: &'t Term,
    marked: bool,
    outer: Option<Argument>,
    dropped: &Dropped,
) -> Vec<(&'t Term, Option<Argument>)> {
    let (mut pending, mut kept) = (vec![(side, outer)], Vec::new());
    while let Some((term, around)) = pending.pop() {
        match term.head() {
            Head::Lambda(_, body) => pending.push((body, around.clone())),
            Head::Symbol(symbol) => {
                let symbol = Marked { symbol: symbol.clone(), marked: marked && kept.is_empty() };
                let args = term
                    .args()
                    .iter()
                    .enumerate()
                    .map(|(index, arg)| (arg, (symbol.clone(), index)));
                pending.extend(
                    args.filter(|(_, it)| !dropped.contains(it)).map(|(arg, it)| (arg, Some(it))),
                );
            }
            Head::Bound(..) | Head::Meta(..) => {}
        }
        kept.push((term, around));
    }
    kept
}

/// Drops the innermost argument around each subterm that is not first-order, until there is none.
pub fn first_order(context: &Context, pairs: &[&Pair]) -> Option<Vec<Filter>> {
    let (formative, mut dropped) = (context.rules.formative(pairs), Dropped::default());
    for _ in 0..PASSES {
        // A rule whose right side is at fault as a whole is shut out at the call that needs it.
        let mut pending: Vec<_> =
            pairs.iter().map(|pair| ([&pair.lhs, &pair.rhs], true, None)).collect();
        let (mut usable, mut faulty) = (FxHashSet::default(), Vec::new());
        while let Some(([lhs, rhs], marked, call)) = pending.pop() {
            let [left, right] = [lhs, rhs].map(|side| kept(side, marked, call.clone(), &dropped));
            let meta = |term: &Term| {
                if let Head::Meta(index, ..) = term.head() { Some(*index) } else { None }
            };
            let known: FxHashSet<usize> = left.iter().filter_map(|(term, _)| meta(term)).collect();
            for (term, around) in left.iter().chain(&right) {
                if !has_second_order_head(term)
                    || applies_variable(term)
                    || meta(term).is_some_and(|it| !known.contains(&it))
                {
                    faulty.push(around.clone()?);
                }
            }
            for (term, around) in right.into_iter().skip(usize::from(marked)) {
                let rules = context
                    .rules
                    .applicable(term)
                    .filter(|rule| formative.as_ref().is_none_or(|it| it.contains(&rule.number)));
                pending.extend(
                    rules
                        .filter(|rule| usable.insert(rule.number))
                        .map(|rule| (rule.sides(), false, around.clone())),
                );
            }
        }
        if faulty.is_empty() {
            return Some(listed(dropped));
        }
        dropped.extend(faulty);
    }
    None
}

fn listed(dropped: Dropped) -> Vec<Filter> {
    let mut kept = IndexMap::<Marked, Vec<usize>, FxBuildHasher>::default();
    for (symbol, index) in dropped {
        let all = (1..=symbol.symbol.ty.arity()).collect();
        kept.entry(symbol).or_insert(all).retain(|position| *position != index + 1);
    }
    kept.into_iter().map(|(symbol, kept)| Filter { name: symbol.name(), kept }).collect()
}
