//! The search for argument positions that decrease: statuses for the General Schema, and
//! projections for the subterm criterion.

use super::call_graph::Group;
use super::orders::multiset_bits;
use crate::search::budget::Budget;
use crate::search::sat::{self, Bit, Outcome};
use finis_verify::internal::certificate::higher_order::model::{
    Class, Descent, Projection, Status,
};
use finis_verify::internal::check::decrease::Decrease;
use finis_verify::internal::check::higher_order::access::Access;
use finis_verify::internal::check::higher_order::descent::{is_below, multiset};
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::terms::higher_order::Symbol;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

const STEPS: u64 = 500_000_000;
const CONFLICTS: u32 = 10_000;

pub const BOTH: &[Descent] = &[Descent::Stable, Descent::Structural];

/// For each symbol, how many of its first arguments may be chosen.
pub type Limits<'a> = IndexMap<&'a Symbol, usize, FxBuildHasher>;
/// For each symbol of the [`Limits`], the chosen argument indices.
type Choice = Vec<Vec<usize>>;

/// How the arguments of one pair's call compare with those of its left side.
struct Changes {
    /// The two symbols, as indices into the [`Limits`].
    roots: [usize; 2],
    /// `(left, right, change)` wherever the change is known.
    entries: Vec<(usize, usize, Decrease)>,
}

impl Changes {
    fn new(access: &Access, descent: &Descent, pair: &Pair, limits: &Limits) -> Self {
        let roots = pair
            .roots()
            .map(|symbol| limits.get_index_of(symbol).expect("each symbol has a limit"));
        let mut entries = Vec::new();
        for (left, large) in pair.lhs.args()[..limits[roots[0]]].iter().enumerate() {
            for (right, small) in pair.rhs.args()[..limits[roots[1]]].iter().enumerate() {
                if large == small {
                    entries.push((left, right, Decrease::Weak));
                } else if is_below(access, descent, large, small) {
                    entries.push((left, right, Decrease::Strict));
                }
            }
        }
        Self { roots, entries }
    }

    fn under(&self, choice: &Choice) -> Decrease {
        let has =
            |left: &usize, right: &usize, change| self.entries.contains(&(*left, *right, change));
        let [large, small] = self.roots.map(|root| choice[root].clone());
        multiset(large, small, |a, b| has(a, b, Decrease::Weak), |a, b| has(a, b, Decrease::Strict))
    }
}

/// What a choice of positions must achieve.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// One position for each symbol, under which no pair grows and some pair decreases.
    Single,
    /// The same with any number of positions.
    Multiset,
    /// Any number of positions, under which all pairs decrease.
    MultisetForAll,
}

/// A choice of positions, with the pairs that decrease under it.
pub struct Descending {
    pub descent: Descent,
    choice: Choice,
    pub is_smaller: Vec<bool>,
}

impl Descending {
    pub fn projections(&self, limits: &Limits) -> Vec<Projection> {
        let projection = |(symbol, indices): (&&Symbol, &Vec<usize>)| Projection {
            name: symbol.name.clone(),
            positions: indices.iter().map(|index| index + 1).collect(),
        };
        limits.keys().zip(&self.choice).map(projection).collect()
    }
}

pub fn decrease(
    access: &Access,
    pairs: &[&Pair],
    limits: &Limits,
    descents: &[Descent],
    aim: Aim,
    budget: &Budget,
) -> Option<Descending> {
    descents.iter().find_map(|descent| {
        let changes: Vec<Changes> =
            pairs.iter().map(|pair| Changes::new(access, descent, pair, limits)).collect();
        let judged = |choice: Choice| {
            let results = changes
                .iter()
                .map(|it| Some(it.under(&choice)).filter(|change| *change != Decrease::None));
            let is_smaller: Vec<bool> =
                results.map(|change| Some(change? == Decrease::Strict)).collect::<Option<_>>()?;
            let suffices = if aim == Aim::MultisetForAll {
                !is_smaller.contains(&false)
            } else {
                is_smaller.contains(&true)
            };
            suffices.then(|| Descending { descent: descent.clone(), choice, is_smaller })
        };
        let candidates = candidates(&changes, limits)?;
        if aim == Aim::Single && candidates.iter().any(Vec::is_empty) {
            return None;
        }
        // Most often the positions line up, or all that are left will do.
        let widest = candidates.iter().map(Vec::len).max().unwrap_or(0);
        let nth = |n: usize| candidates.iter().map(|own| vec![own[n.min(own.len() - 1)]]).collect();
        let (obvious, is_complete) = match aim {
            Aim::Single => {
                ((0..widest).find_map(|n| judged(nth(n))), limits.len() == 1 || widest == 1)
            }
            Aim::Multiset | Aim::MultisetForAll => (judged(candidates.clone()), false),
        };
        obvious
            .or_else(|| judged((!is_complete).then(|| solve(&changes, &candidates, aim, budget))??))
    })
}

/// The positions that can be chosen at all: each call's argument there must stem from such a
/// position. `None` if no decrease is among them.
fn candidates(changes: &[Changes], limits: &Limits) -> Option<Choice> {
    let mut candidates: Choice = limits.values().map(|limit| (0..*limit).collect()).collect();
    let mut outgoing = vec![Vec::new(); limits.len()];
    changes.iter().for_each(|it| outgoing[it.roots[0]].push(it));
    let mut pending: Vec<&Changes> = changes.iter().collect();
    while let Some(Changes { roots: [from, to], entries }) = pending.pop() {
        let has_source = |right: &usize| {
            entries.iter().any(|(left, own, _)| own == right && candidates[*from].contains(left))
        };
        let kept: Vec<usize> = candidates[*to].iter().copied().filter(has_source).collect();
        if kept.len() < candidates[*to].len() {
            candidates[*to] = kept;
            pending.extend(&outgoing[*to]);
        }
    }
    let decreases = |Changes { roots: [from, to], entries }: &Changes| {
        let is_kept =
            |left, right| candidates[*from].contains(left) && candidates[*to].contains(right);
        entries
            .iter()
            .any(|(left, right, change)| *change == Decrease::Strict && is_kept(left, right))
    };
    changes.iter().any(decreases).then_some(candidates)
}

fn solve(changes: &[Changes], candidates: &Choice, aim: Aim, budget: &Budget) -> Option<Choice> {
    sat::attempt(budget, STEPS, |circuit| {
        let mut bits = |own: &Vec<usize>| match aim {
            Aim::Single => circuit.one_of(own.len()),
            Aim::Multiset | Aim::MultisetForAll => own.iter().map(|_| circuit.fresh()).collect(),
        };
        let chosen: Vec<Vec<Bit>> = candidates.iter().map(&mut bits).collect();
        let mut strict = Vec::new();
        for Changes { roots: [from, to], entries } in changes {
            let relation = |left: usize, right: usize| {
                [Decrease::Weak, Decrease::Strict].map(|it| {
                    entries.contains(&(candidates[*from][left], candidates[*to][right], it)).into()
                })
            };
            let table = (0..chosen[*from].len())
                .map(|left| (0..chosen[*to].len()).map(|right| relation(left, right)).collect());
            let [weak, smaller] =
                multiset_bits(circuit, &chosen[*from], &chosen[*to], &table.collect::<Vec<_>>());
            circuit.require(weak);
            strict.push(smaller);
        }
        let (all, any) = (circuit.all(strict.clone()), circuit.any(strict));
        let goals = if aim == Aim::MultisetForAll { &[all][..] } else { &[all, any] };
        goals.iter().find(|goal| circuit.solve(&[**goal], CONFLICTS) == Outcome::Satisfiable)?;
        let decode = |(own, bits): (&Vec<usize>, &Vec<Bit>)| {
            own.iter()
                .zip(bits)
                .filter(|(_, bit)| circuit.value(**bit))
                .map(|(index, _)| *index)
                .collect()
        };
        Some(candidates.iter().zip(&chosen).map(decode).collect())
    })
}

/// A class of the precedence for `group`, or else the index of a pair that does not decrease.
pub fn class(
    access: &Access,
    group: &Group,
    pairs: &[Pair],
    descents: &[Descent],
    budget: &Budget,
) -> Result<Class, usize> {
    let mut limits: Limits = group.symbols.iter().map(|&symbol| (symbol, usize::MAX)).collect();
    let left = group
        .part
        .rules
        .iter()
        .filter_map(|rule| Some((rule.lhs.symbol()?, rule.lhs.args().len())));
    for (symbol, supplied) in left.chain(pairs.iter().map(|pair| (pair.roots()[1], pair.supplied)))
    {
        limits[symbol] = limits[symbol].min(supplied);
    }
    let all: Vec<&Pair> = pairs.iter().collect();
    let (mut open, mut places) = (all.clone(), Vec::new());
    let mut members: Vec<_> =
        group.names().into_iter().map(|name| Projection { name, positions: Vec::new() }).collect();
    // A place that works never harms a later one, so they can be taken as they come.
    let most = 2 * limits.values().max().unwrap_or(&0);
    while !open.is_empty() && places.len() < most {
        let Some(place) = decrease(access, &open, &limits, descents, Aim::Single, budget) else {
            break;
        };
        members
            .iter_mut()
            .zip(&place.choice)
            .for_each(|(member, own)| member.positions.push(own[0] + 1));
        open = open
            .into_iter()
            .zip(&place.is_smaller)
            .filter(|(_, smaller)| !**smaller)
            .map(|(pair, _)| pair)
            .collect();
        places.push(place.descent);
    }
    if open.is_empty() {
        return Ok(Class { status: Status::Lexicographic { places }, members });
    }
    if let Some(found) = decrease(access, &all, &limits, descents, Aim::MultisetForAll, budget) {
        return Ok(Class {
            members: found.projections(&limits),
            status: Status::Multiset { descent: found.descent },
        });
    }
    let has_decrease = |pair: &Pair| {
        let changes = descents
            .iter()
            .flat_map(|descent| Changes::new(access, descent, pair, &limits).entries);
        changes.into_iter().any(|(left, right, change)| {
            change == Decrease::Strict && (left == right || limits.len() > 1)
        })
    };
    let worst = open.iter().find(|pair| !has_decrease(pair)).unwrap_or(&open[0]);
    Err(pairs.iter().position(|pair| pair.id == worst.id).unwrap_or(0))
}
