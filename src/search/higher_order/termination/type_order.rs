//! The search for a type order under which the rules are accessible.

use super::levels::{self, Aids, Argument};
use crate::search::budget::Budget;
use crate::search::open::{Obstacle, Open};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::certificate::higher_order::model::{Level, TypeOrder};
use finis_verify::internal::check::higher_order::access::{Access, Eliminator, is_unfolding};
use finis_verify::internal::failure::{Step, abridged};
use finis_verify::internal::terms::higher_order::{Rule, System, Term, Type, TypeKind};
use indexmap::IndexMap;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::Arc;

const LARGEST_SHIFT: u64 = 64;

/// Which arguments should be accessible where that is possible, beyond those that must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wish {
    /// Those inside the arguments of left sides, for the structural comparison.
    LeftSides,
    /// All, for weights.
    Everywhere,
}

/// An order under which every rule is accessible, or else what stands in the way.
pub fn find(system: &System, wish: Wish, budget: &Budget) -> Result<TypeOrder, Open> {
    let wished = wished(system, wish);
    let (plain, unfoldings) = (by_graph(&wished), useful_unfoldings(system));
    let numbers = Vec::from_iter(unfoldings.iter().map(|rule| rule.number));
    let variants = plain
        .into_iter()
        .flat_map(|order| [order.clone(), TypeOrder { unfoldings: numbers.clone(), ..order }]);
    if let Some(order) = variants
        .take(1 + usize::from(!numbers.is_empty()))
        .find(|order| is_accessible(system, order))
    {
        return Ok(order);
    }
    let solve = |eliminators, largest_shift| {
        let aids = Aids { eliminators, unfoldings: &unfoldings, largest_shift };
        levels::solve(system, aids, &wished, budget)
    };
    let best = solve(&[], 1).unwrap_or_default();
    let Some(open) = inaccessible(system, &best) else { return Ok(best) };
    let eliminators = useful_eliminators(system);
    let shift = useful_shift(&wished);
    let mut further = Vec::new();
    if !eliminators.is_empty() {
        further.push((&eliminators[..], 1));
    }
    if shift > 1 {
        further.push((&[], shift));
    }
    if shift > 1 && !eliminators.is_empty() {
        further.push((&eliminators, shift));
    }
    let mut orders = further.into_iter().filter_map(|(rules, shift)| solve(rules, shift));
    orders.find(|order| is_accessible(system, order)).ok_or(open)
}

/// The largest shift that is tried. An argument asks for the sum of the shifts above a type
/// variable, and for one more at a binder, so it multiplies the need by at most their number.
fn useful_shift(wished: &[Argument]) -> u64 {
    fn height(ty: &Type) -> u64 {
        spend(1);
        match ty.kind() {
            TypeKind::Variable(_) => 0,
            _ if ty.is_ground() => 0,
            TypeKind::Sort(_, args) => 1 + args.iter().map(height).max().unwrap_or(0),
            TypeKind::Arrow(from, to) => height(to).max(1 + height(from)),
        }
    }
    let heights = wished.iter().map(|(term, index)| height(term.args()[*index].ty()).max(1));
    heights.fold(1, u64::saturating_mul).min(LARGEST_SHIFT)
}

fn is_accessible(system: &System, order: &TypeOrder) -> bool {
    let passes = |access: Access| {
        system.rules.iter().all(|rule| access.require(Step("typeOrder"), rule).is_ok())
    };
    Access::new(system, order).is_ok_and(passes)
}

/// The rules that may unfold a call below a binder of some left side.
fn useful_unfoldings(system: &System) -> Vec<Rule> {
    let called: FxHashSet<_> = below_binders(system).filter_map(Term::symbol).collect();
    let is_called = |rule: &&Rule| rule.lhs.symbol().is_some_and(|symbol| called.contains(symbol));
    let applies = |rule: &&Rule| !rule.rhs.args().is_empty() && is_unfolding(rule);
    system.rules.iter().filter(is_called).filter(applies).cloned().collect()
}

fn below_binders(system: &System) -> impl Iterator<Item = &Term> {
    let subterms = system.rules.iter().flat_map(|rule| rule.lhs.subterms());
    subterms.filter(|(_, depth)| *depth > 0).map(|(term, _)| term)
}

/// One argument for each pair of its type and its symbol's sort, those of left sides first.
fn wished(system: &System, wish: Wish) -> Vec<Argument<'_>> {
    let inner = system.rules.iter().flat_map(|rule| rule.lhs.args());
    let others = system.rules.iter().flat_map(Rule::sides).take_while(|_| wish == Wish::Everywhere);
    let terms = inner.chain(others).flat_map(Term::subterms).map(|(term, _)| term);
    let args = terms
        .filter(|term| term.symbol().is_some())
        .flat_map(|term| (0..term.args().len()).map(move |index| (term, index)));
    let mut seen = FxHashSet::default();
    args.filter(|&(term, index)| seen.insert((term.args()[index].ty(), term.ty().result())))
        .collect()
}

/// The least levels that grant all wishes but the absurd ones, if the sorts have no parameters
/// and there are such levels.
fn by_graph(wished: &[Argument]) -> Option<TypeOrder> {
    fn name(ty: &Type) -> Option<&Arc<str>> {
        match ty.result().kind() {
            TypeKind::Sort(name, args) if args.is_empty() => Some(name),
            _ => None,
        }
    }
    // An edge leads from a sort to one that is no higher, and weighs 1 if that must be lower.
    let (mut graph, mut nodes) =
        (DiGraph::<(), usize>::new(), IndexMap::<_, NodeIndex, FxBuildHasher>::default());
    for &(term, index) in wished {
        let (sort, mut pending, mut below) =
            (name(term.ty())?, vec![(term.args()[index].ty(), 0)], Vec::new());
        while let Some((ty, gap)) = pending.pop() {
            below.push((name(ty)?, gap));
            pending.extend(ty.inputs().map(|input| (input, 1 - gap)));
        }
        for &(lower, gap) in below.iter().take_while(|_| !below.contains(&(sort, 1))) {
            let [from, to] =
                [sort, lower].map(|name| *nodes.entry(name).or_insert_with(|| graph.add_node(())));
            graph.add_edge(from, to, gap);
        }
    }
    let mut levels = vec![None; nodes.len()];
    for component in tarjan_scc(&graph) {
        let mut level = 0;
        for edge in component.iter().flat_map(|&node| graph.edges(node)) {
            match levels[edge.target().index()] {
                Some(lower) => level = usize::max(level, lower + edge.weight()),
                None if *edge.weight() > 0 => return None,
                None => {}
            }
        }
        component.iter().for_each(|node| levels[node.index()] = Some(level));
    }
    let level = |(name, node): (&Arc<str>, NodeIndex)| {
        let constant = levels[node.index()].filter(|level| *level > 0)?;
        Some(Level { name: name.clone(), constant, parameters: Vec::new() })
    };
    Some(TypeOrder {
        levels: nodes.into_iter().filter_map(level).collect(),
        ..TypeOrder::default()
    })
}

/// The first rule that `order` leaves inaccessible, with the reason.
fn inaccessible(system: &System, order: &TypeOrder) -> Option<Open> {
    let access = Access::new(system, order).ok()?;
    let failing = |rule| Some((rule, access.require(Step("typeOrder"), rule).err()?));
    let (rule, failure): (&Rule, _) = system.rules.iter().find_map(failing)?;
    let accessible = access.accessible_metas(&rule.lhs);
    let needed: FxHashSet<usize> =
        rule.rhs.metas().filter(|meta| !accessible.contains(meta)).collect();
    let blocks = |&(term, index): &Argument| {
        !access.is_accessible(term, index)
            && term.args()[index].metas().any(|meta| needed.contains(&meta))
    };
    let terms = rule.lhs.args().iter().flat_map(Term::subterms).map(|(term, _)| term);
    let blocked =
        terms.flat_map(|term| (0..term.args().len()).map(move |index| (term, index))).find(blocks);
    let place = blocked.map(|(term, index)| {
        let (head, ty) = (term.prefix(0), term.args()[index].ty());
        format!(
            ": it lies in argument {} of {head}, whose type {ty} is not positive for {}",
            index + 1,
            term.ty().result()
        )
    });
    let (condition, place) = (failure.condition()?, place.unwrap_or_default());
    let reason =
        abridged(&format!("no type order fits all rules; under the best one, {condition}{place}"));
    let obstacles = vec![Obstacle { method: "type order", reason }];
    Some(Open { rules: vec![rule.number], obstacles, exhausted: false })
}

/// The β-rules whose eliminator is applied to a bound variable on some left side.
fn useful_eliminators(system: &System) -> Vec<(usize, Eliminator)> {
    let candidates: Vec<&Term> =
        below_binders(system).filter(|term| term.args().len() == 2).collect();
    let eliminators =
        system.rules.iter().filter_map(|rule| Some((rule.number, Eliminator::of(rule)?)));
    eliminators
        .filter(|(_, it)| candidates.iter().any(|term| it.principal(term).is_some()))
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::{Options, Outcome, Problem};

    #[test]
    fn a_parameter_is_shifted_as_far_as_it_must_be() {
        let negations = "signature
            one : (a -> N) -> One(a); two : (One(a) -> N) -> Two(a); four : Two(Two(a)) -> Four(a)
            run1 : One(a), a -> N; run2 : Two(a), One(a) -> N; run4 : Four(a) -> Two(Two(a))
            rules run1(one(x.F[x]), X) => F[X]; run2(two(x.F[x]), X) => F[X]; run4(four(X)) => X";
        let problem = Problem::parse("test", negations.as_bytes()).unwrap();
        let options = Options { methods: "schema".parse().unwrap(), ..Options::default() };
        let Ok(Outcome::Proved(proof)) = crate::prove(&problem, &options) else {
            panic!("no type order is found");
        };
        let shifts = proof.certificate.split("<shift>").skip(1);
        let mut shifts: Vec<&str> = shifts.map(|rest| rest.split_once('<').unwrap().0).collect();
        shifts.sort_unstable();
        assert_eq!(shifts, ["1", "2", "4"]);
    }
}
