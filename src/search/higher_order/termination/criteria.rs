//! The search for projections under which the stage, type, point or reduct criterion removes pairs.

use finis_verify::internal::certificate::higher_order::model::{PairId, PairProof, Projection};
use finis_verify::internal::certificate::higher_order::staged::StageProjection;
use finis_verify::internal::check::decrease::Decrease;
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::criteria::Criterion;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::terms::higher_order::Symbol;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// How many projections one attempt may try, besides a few for each symbol.
const TRIES: usize = 4_000;

/// A step of the staged model that removes some of the `pairs`, with a placeholder for the next,
/// and the pairs that it removes.
pub fn find(context: &Context, pairs: &[&Pair]) -> Option<(PairProof, Vec<PairId>)> {
    let staging = context.staging.as_ref()?;
    let criteria = [Criterion::Stages(staging), Criterion::Points(staging), Criterion::Types];
    first_of(&criteria, pairs)
}

/// The same for the reduct criterion.
pub fn by_reducts(context: &Context, pairs: &[&Pair]) -> Option<(PairProof, Vec<PairId>)> {
    let criterion = Criterion::Reducts(&context.rules.definitions);
    // Few pairs have a reduct of an argument in their call, and the others need no search.
    let has_reduct = |pair: &&Pair| {
        let is_reduct =
            |large, small| criterion.compare(pair, &[large], &[small]) == Decrease::Strict;
        let mut redexes = (0..pair.lhs.args().len()).filter(|&index| {
            pair.lhs.args()[index]
                .symbol()
                .is_some_and(|own| context.rules.definitions.defines(own))
        });
        redexes.any(|large| (0..pair.rhs.args().len()).any(|small| is_reduct(large, small)))
    };
    if !pairs.iter().any(has_reduct) {
        return None;
    }
    first_of(&[criterion], pairs)
}

fn first_of(criteria: &[Criterion], pairs: &[&Pair]) -> Option<(PairProof, Vec<PairId>)> {
    for size in [Size::Single, Size::Several] {
        for &criterion in criteria {
            let mut search = Search::new(criterion, pairs, size);
            if let Some(removed) = search.extend() {
                return Some((search.step(removed.clone()), removed));
            }
        }
    }
    None
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Single,
    Several,
}

struct Search<'s> {
    criterion: Criterion<'s>,
    size: Size,
    pairs: &'s [&'s Pair],
    symbols: IndexSet<&'s Symbol, FxBuildHasher>,
    /// For each symbol, the pairs that can be compared once it has a projection.
    ready: Vec<Vec<&'s Pair>>,
    /// The projections of the first symbols.
    chosen: Vec<Vec<usize>>,
    tries: usize,
}

impl<'s> Search<'s> {
    fn new(criterion: Criterion<'s>, pairs: &'s [&'s Pair], size: Size) -> Self {
        let mut symbols = IndexSet::default();
        let mut ready: Vec<Vec<&Pair>> = Vec::new();
        for pair in pairs {
            let [caller, callee] = pair.roots().map(|symbol| symbols.insert_full(symbol).0);
            ready.resize(symbols.len(), Vec::new());
            ready[caller.max(callee)].push(pair);
        }
        let tries = TRIES + 8 * symbols.len();
        Self { criterion, size, pairs, symbols, ready, chosen: Vec::new(), tries }
    }

    fn candidates(&self, symbol: &Symbol) -> Vec<Vec<usize>> {
        let all = 0..self.criterion.choices(symbol);
        let all: Vec<usize> = all.filter(|&index| self.criterion.measures(symbol, index)).collect();
        let mut candidates: Vec<Vec<usize>> = all.iter().map(|&index| vec![index]).collect();
        if self.size == Size::Several {
            for (position, &first) in all.iter().enumerate() {
                candidates.extend(all[position + 1..].iter().map(|&second| vec![first, second]));
            }
            candidates.extend((all.len() > 2).then_some(all));
        }
        candidates.push(Vec::new());
        candidates
    }

    fn decrease(&self, pair: &Pair) -> Decrease {
        let [left, right] = pair.roots().map(|symbol| {
            &self.chosen[self.symbols.get_index_of(symbol).expect("each root is listed")]
        });
        self.criterion.compare(pair, left, right)
    }

    /// Chooses the remaining projections, and returns the pairs that they remove.
    fn extend(&mut self) -> Option<Vec<PairId>> {
        let next = self.chosen.len();
        let Some(&symbol) = self.symbols.get_index(next) else {
            let smaller = self.pairs.iter().filter(|pair| self.decrease(pair) == Decrease::Strict);
            let removed: Vec<PairId> = smaller.map(|pair| pair.id).collect();
            return (!removed.is_empty()).then_some(removed);
        };
        for candidate in self.candidates(symbol) {
            self.tries = self.tries.checked_sub(1)?;
            self.chosen.truncate(next);
            self.chosen.push(candidate);
            if self.ready[next].iter().all(|pair| self.decrease(pair) != Decrease::None)
                && let Some(removed) = self.extend()
            {
                return Some(removed);
            }
        }
        None
    }

    fn step(&self, removed: Vec<PairId>) -> PairProof {
        let next = Box::new(PairProof::Empty);
        let projections =
            self.symbols.iter().zip(&self.chosen).map(|(symbol, indices)| Projection {
                name: symbol.name.clone(),
                positions: indices.iter().map(|index| index + 1).collect(),
            });
        match self.criterion {
            Criterion::Stages(_) => {
                let of_stages =
                    |Projection { name, positions }| StageProjection { name, variables: positions };
                let projections = projections.map(of_stages).collect();
                PairProof::Stages { projections, removed, next }
            }
            Criterion::Types => {
                PairProof::Types { projections: projections.collect(), removed, next }
            }
            Criterion::Reducts(_) => {
                PairProof::Reducts { projections: projections.collect(), removed, next }
            }
            Criterion::Points(_) => {
                PairProof::Points { projections: projections.collect(), removed, next }
            }
        }
    }
}
