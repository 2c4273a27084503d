//! The stretches of a chain around one pair, whose steps are the premises of its constraint.

use super::goal::{Claim, Goal, Reach};
use finis_verify::internal::terms::first_order::{Outgoing, Problem};

/// More windows than this in one problem are not looked at.
const MAX_WINDOWS: usize = 400;

/// Pairs that may follow one another, with their variables apart.
pub struct Window {
    pub pairs: Vec<Claim>,
    /// The number of the pair that it is about.
    pub subject: usize,
    /// The least variable that it does not use.
    pub fresh: u32,
}

impl Window {
    /// All that have so many pairs `before` and `after` their subject, unless there are too many.
    pub fn all(problem: &Problem, before: usize, after: usize) -> Option<Vec<Self>> {
        let pairs = &problem.pairs;
        let mut successors = Vec::new();
        let mut edges = 0;
        for pair in pairs {
            let outgoing = Outgoing::new(problem, pair);
            let next = Vec::from_iter((0..pairs.len()).filter(|&to| outgoing.connects(&pairs[to])));
            edges += next.len();
            if edges > MAX_WINDOWS {
                return None;
            }
            successors.push(next);
        }
        let mut paths = Vec::from_iter((0..pairs.len()).map(|first| vec![first]));
        for last in 0..before + after {
            let mut longer = Vec::new();
            for path in &paths {
                longer.extend(successors[path[last]].iter().map(|&to| [path, &[to][..]].concat()));
            }
            if longer.len() > MAX_WINDOWS {
                return None;
            }
            paths = longer;
        }
        Some(paths.iter().map(|path| Self::along(problem, path, path[before])).collect())
    }

    fn along(problem: &Problem, path: &[usize], subject: usize) -> Self {
        let mut window = Self { pairs: Vec::new(), subject, fresh: 0 };
        for pair in path.iter().map(|&number| &problem.pairs[number]) {
            let [lhs, rhs] = pair.sides().map(|side| side.shifted(window.fresh));
            window.pairs.push(Claim { lhs, rhs });
            window.fresh += pair.var_bound();
        }
        window
    }

    /// That the claim on the pair at `index` holds if each right side reaches the next left side.
    pub fn goal(&self, index: usize) -> Goal {
        let steps = self.pairs.windows(2);
        let reaches = steps.map(|two| Reach { from: two[0].rhs.clone(), to: two[1].lhs.clone() });
        Goal::new(reaches.collect(), self.pairs[index].clone())
    }
}
