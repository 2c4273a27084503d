//! The least stages that meet some inequalities.

use finis_verify::internal::base::limits::spend;
use finis_verify::internal::check::higher_order::staged::{Bounds, Stage};

/// An unknown that grows past this `plus` grows without end.
const LARGEST_PLUS: usize = 16;

#[derive(Clone, Copy)]
pub enum Slot {
    Known(Stage),
    /// An unknown plus a number.
    Unknown(usize, usize),
}

#[derive(Default)]
pub struct Inequalities {
    /// For each unknown, the root's stage variable that it is best kept below.
    rivals: Vec<Option<usize>>,
    /// Each first slot is at most the second.
    pub all: Vec<(Slot, Slot)>,
}

/// An unknown without a lower bound has no value yet.
type Values = Vec<Option<Stage>>;

fn value(slot: Slot, values: &Values) -> Option<Stage> {
    match slot {
        Slot::Known(stage) => Some(stage),
        Slot::Unknown(index, plus) => values[index].map(|stage| stage.plus(plus)),
    }
}

/// The bound of a stage's variable, in place of that variable.
fn lifted(bounds: &Bounds, stage: Stage) -> Option<Stage> {
    let Stage::Variable(index, plus) = stage else { return None };
    let (above, more) = bounds.0.get(&index)?;
    Some(Stage::Variable(*above, (plus + more).saturating_sub(1)))
}

/// `j + 1` for `j < i` is of no more use than `i`, which a criterion finds equal to the root's.
fn rounded(bounds: &Bounds, mut stage: Stage) -> Stage {
    while let Stage::Variable(_, plus @ 1..) = stage {
        match lifted(bounds, stage) {
            _ if plus > LARGEST_PLUS => return Stage::Infinity,
            Some(above) => stage = above,
            None => break,
        }
    }
    stage
}

/// The least stage that is at least both.
fn join(bounds: &Bounds, first: Stage, second: Stage) -> Stage {
    let mut candidate = Some(first);
    while let Some(Stage::Variable(index, least)) = candidate {
        let mut stages = (least..=LARGEST_PLUS).map(|plus| Stage::Variable(index, plus));
        if let Some(stage) = stages.find(|stage| bounds.is_at_most(second, *stage)) {
            return rounded(bounds, stage);
        }
        candidate = lifted(bounds, Stage::Variable(index, least));
    }
    Stage::Infinity
}

impl Inequalities {
    pub fn unknown(&mut self, rival: Option<usize>) -> Slot {
        self.rivals.push(rival);
        Slot::Unknown(self.rivals.len() - 1, 0)
    }

    /// Raises unknowns until all inequalities hold between the slots that have values.
    fn raise(&self, bounds: &Bounds, mut values: Values) -> Option<Values> {
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            spend(4 * self.all.len());
            for &(low, high) in &self.all {
                let Some(low) = value(low, &values) else { continue };
                if value(high, &values).is_some_and(|high| bounds.is_at_most(low, high)) {
                    continue;
                }
                let Slot::Unknown(index, given) = high else { return None };
                let needed = match low {
                    Stage::Variable(variable, plus) => {
                        rounded(bounds, Stage::Variable(variable, plus.saturating_sub(given)))
                    }
                    Stage::Infinity => Stage::Infinity,
                };
                values[index] = Some(values[index].map_or(needed, |old| join(bounds, old, needed)));
                is_changed = true;
            }
        }
        Some(values)
    }

    /// A value for each unknown, in the variables below `stage_bound`.
    pub fn solve(&self, bounds: &Bounds, stage_bound: usize) -> Option<Vec<Stage>> {
        let mut values = self.raise(bounds, vec![None; self.rivals.len()])?;
        // The stages of recursive calls choose first.
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by_key(|&index| self.rivals[index].is_none());
        for index in order {
            if values[index].is_none() {
                values = self.choose(bounds, stage_bound, index, &values)?;
            }
        }
        values.into_iter().collect()
    }

    /// Gives a value to an unknown that nothing bounds from below, if possible without raising any.
    fn choose(
        &self,
        bounds: &Bounds,
        stage_bound: usize,
        index: usize,
        values: &Values,
    ) -> Option<Values> {
        let mut candidates: Vec<Stage> =
            (0..stage_bound).rev().map(|variable| Stage::Variable(variable, 0)).collect();
        if let Some(rival) = self.rivals[index] {
            candidates.sort_by_key(|stage| !bounds.is_at_most(*stage, Stage::Variable(rival, 0)));
        }
        candidates.push(Stage::Infinity);
        let mut fallback = None;
        for candidate in candidates {
            let mut tried = values.clone();
            tried[index] = Some(candidate);
            let Some(raised) = self.raise(bounds, tried) else { continue };
            if values.iter().zip(&raised).all(|(old, new)| old.is_none() || old == new) {
                return Some(raised);
            }
            fallback.get_or_insert(raised);
        }
        fallback
    }
}
