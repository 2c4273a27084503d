//! Best-first unfolding of dependency pairs (after Payet, *Guided Unfoldings for Finding Loops in
//! Standard Term Rewriting*, LOPSTR 2018).
//!
//! A state is two terms `s` and `t` such that `s` rewrites to `t` by pairs and rules. It grows by
//! narrowing `t` forwards or `s` backwards, but only where that may remove the leftmost difference
//! to a pair or to the other term.

use super::flat::{Cell, MAX_SIZE, Workspace, arguments, clash, subterm};
use crate::search::budget::Budget;
use finis_verify::internal::base::limits::spend;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::hash::BuildHasher;

/// The most cells that all states together hold.
const MAX_CELLS: usize = 1 << 26;

/// How the search moves, and which states it takes first.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub forward: bool,
    pub backward: bool,
    /// The cost of each cell of the side that is narrowed, and of the other.
    pub size_costs: [u32; 2],
    /// The cost of each step, and of each doubling of the alternatives to it.
    pub step_costs: [u32; 2],
}

/// Rules in one direction, each as its two sides.
#[derive(Default)]
pub struct Rules {
    all: Vec<Vec<Cell>>,
    by_root: Vec<Vec<usize>>,
    /// Those that start from a variable.
    anywhere: Vec<usize>,
    /// Those that are no pairs.
    inner: Vec<usize>,
}

impl Rules {
    pub fn push(&mut self, from: &[Cell], to: &[Cell], is_pair: bool) {
        let number = self.all.len();
        if from[0].is_variable() {
            self.anywhere.push(number);
        } else {
            self.by_root.resize(self.by_root.len().max(from[0].number() + 1), Vec::new());
            self.by_root[from[0].number()].push(number);
        }
        self.inner.extend((!is_pair).then_some(number));
        self.all.push([from, to].concat());
    }

    fn rooted(&self, cell: Cell) -> &[usize] {
        self.by_root.get(cell.number()).map_or(&[], Vec::as_slice)
    }
}

/// The steps that one side of a state calls for.
struct Demand<'a> {
    rules: &'a Rules,
    cells: &'a [Cell],
    root: usize,
    visited: &'a mut Vec<bool>,
    /// Indices with the rules to try there.
    steps: &'a mut Vec<(usize, usize)>,
}

impl Demand<'_> {
    fn can_change(&self, at: usize) -> bool {
        !self.rules.anywhere.is_empty() || !self.rules.rooted(self.cells[at]).is_empty()
    }

    /// The arguments at `at` with those of a `pattern` that has the same root.
    fn facing<'p>(
        cells: &'p [Cell],
        at: usize,
        pattern: &'p [Cell],
    ) -> impl Iterator<Item = (usize, &'p [Cell])> {
        arguments(cells, at).zip(arguments(pattern, 0).map(|index| subterm(pattern, index)))
    }

    /// Whether each difference to the pattern is at or below a symbol that rules can change.
    fn may_become(&self, at: usize, pattern: &[Cell]) -> bool {
        let cell = self.cells[at];
        cell.is_variable()
            || pattern[0].is_variable()
            || self.can_change(at)
            || cell.same_head(pattern[0])
                && Self::facing(self.cells, at, pattern).all(|(at, arg)| self.may_become(at, arg))
    }

    /// Demands the steps below `at` towards a pattern with the same root. Returns whether the two
    /// agree already.
    fn below(&mut self, at: usize, pattern: &[Cell]) -> bool {
        spend(2);
        let (cells, mut first) = (self.cells, None);
        for (arg, goal) in Self::facing(cells, at, pattern) {
            if clash(subterm(cells, arg), goal) {
                if !self.may_become(arg, goal) {
                    return false;
                }
                first = first.or(Some((arg, goal)));
            }
        }
        let Some((arg, goal)) = first else { return true };
        self.at(arg);
        if cells[arg].same_head(goal[0]) {
            self.below(arg, goal);
        }
        false
    }

    /// Demands a step at an index, or those that make one possible.
    fn at(&mut self, at: usize) {
        if std::mem::replace(&mut self.visited[at], true) {
            return;
        }
        let rules = self.rules;
        if self.cells[at].is_variable() {
            // Only copies of a variable gain from an instance that they rewrite in different ways.
            let side = subterm(self.cells, self.root);
            if side.iter().filter(|&&cell| cell == self.cells[at]).count() > 1 {
                self.steps.extend(rules.inner.iter().map(|&rule| (at, rule)));
            }
            return;
        }
        for &rule in rules.rooted(self.cells[at]) {
            if self.below(at, subterm(&rules.all[rule], 0)) {
                self.steps.push((at, rule));
            }
        }
        if at != self.root {
            self.steps.extend(rules.anywhere.iter().map(|&rule| (at, rule)));
        }
    }

    /// Demands all steps below an index, where only repeated variables stand in the way.
    fn everywhere_below(&mut self, at: usize) {
        (at + 1..at + self.cells[at].size()).for_each(|inner| self.at(inner));
    }
}

struct State {
    /// Where its cells start.
    start: u32,
    parent: u32,
    /// The step from its parent, at an index of the parent's cells.
    at: u16,
    rule: u32,
    /// The cost of the steps so far.
    cost: u32,
}

/// A term, and steps from it to an instance of it: each the number of a rule and a position.
pub type Found = (Vec<Cell>, VecDeque<(usize, Vec<usize>)>);

pub struct Search<'a> {
    /// Backwards and forwards.
    rules: &'a [Rules; 2],
    style: Style,
    cells: Vec<Cell>,
    states: Vec<State>,
    seen: FxHashSet<u64>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    workspace: Workspace,
}

impl<'a> Search<'a> {
    pub fn new(rules: &'a [Rules; 2], style: Style) -> Self {
        let (cells, states, seen, queue, workspace) = Default::default();
        Self { rules, style, cells, states, seen, queue, workspace }
    }

    fn terms(&self, state: usize) -> &[Cell] {
        let cells = &self.cells[self.states[state].start as usize..];
        &cells[..cells[0].size() + cells[cells[0].size()].size()]
    }

    /// Adds the state in the workspace's output, if it is new. A first state is its own parent.
    fn add(&mut self, parent: usize, at: usize, rule: usize) {
        if self.seen.insert(FxBuildHasher.hash_one(&self.workspace.output)) {
            spend(32);
            let (start, parent, rule) = (self.cells.len() as u32, parent as u32, rule as u32);
            self.states.push(State { start, parent, at: at as u16, rule, cost: 0 });
            self.cells.extend(&self.workspace.output);
        }
    }

    /// Queues the states from `first` on, which are alternatives, unless one is a loop.
    fn enqueue(&mut self, first: usize, cost: u32) -> Option<Found> {
        let Style { size_costs: [narrowed, other], step_costs: [step, choice], .. } = self.style;
        let count = (self.states.len() - first).max(1);
        let cost = cost + step + choice * (count * count).ilog2() / 2;
        let mut workspace = std::mem::take(&mut self.workspace);
        for state in first..self.states.len() {
            let terms = self.terms(state);
            let (s, t) = terms.split_at(terms[0].size());
            if !clash(s, t)
                && let Some(start) = workspace.semi_unify(terms)
            {
                return Some((start.to_vec(), self.steps_to(state)));
            }
            let (moving, fixed) = if self.style.forward { (t, s) } else { (s, t) };
            let priority = cost + narrowed * moving.len() as u32 + other * fixed.len() as u32;
            self.states[state].cost = cost;
            self.queue.push(Reverse((priority, state as u32)));
        }
        self.workspace = workspace;
        None
    }

    /// Adds the states that one step on a side leads to: 0 is `s` and 1 is `t`.
    fn expand(&mut self, state: usize, cells: &[Cell], side: usize, scratch: &mut Scratch) {
        let roots = [0, cells[0].size()];
        let (root, other) = (roots[side], subterm(cells, roots[1 - side]));
        let Scratch { visited, steps } = scratch;
        visited.clear();
        visited.resize(cells.len(), false);
        let rules = &self.rules[side];
        let mut demand = Demand { rules, cells, root, visited, steps };
        // With both directions, pairs are added at the end alone.
        if side == 1 || !self.style.forward {
            demand.at(root);
        }
        if cells[root].same_head(other[0]) && demand.below(root, other) {
            demand.everywhere_below(root);
        }
        while let Some((at, rule)) = demand.steps.pop() {
            match self.workspace.narrow(cells, at, &rules.all[rule], MAX_SIZE) {
                Some(true) => self.add(state, at, rule),
                Some(false) => {}
                None => demand.everywhere_below(at),
            }
        }
    }

    /// Searches from the first so many rules, which are the pairs, until no state is left.
    pub fn run(&mut self, pairs: usize, budget: &Budget) -> Option<Found> {
        for pair in 0..pairs {
            self.workspace.output.clone_from(&self.rules[1].all[pair]);
            self.add(self.states.len(), 0, pair);
        }
        let mut found = self.enqueue(0, 0);
        let (mut scratch, mut cells, mut count) = (Scratch::default(), Vec::new(), 0u32);
        while found.is_none() && self.cells.len() < MAX_CELLS {
            let state = self.queue.pop()?.0.1 as usize;
            count += 1;
            if count.is_multiple_of(16) {
                budget.check();
            }
            self.terms(state).clone_into(&mut cells);
            let first = self.states.len();
            for (side, moves) in [(1, self.style.forward), (0, self.style.backward)] {
                if moves {
                    self.expand(state, &cells, side, &mut scratch);
                }
            }
            found = self.enqueue(first, self.states[state].cost);
        }
        found
    }

    fn steps_to(&self, state: usize) -> VecDeque<(usize, Vec<usize>)> {
        let State { parent, at, rule, .. } = self.states[state];
        let (parent, at, rule) = (parent as usize, usize::from(at), rule as usize);
        if parent == state {
            return [(rule, Vec::new())].into();
        }
        let (mut steps, cells) = (self.steps_to(parent), self.terms(parent));
        let is_forward = at >= cells[0].size();
        let (mut node, mut position) = (if is_forward { cells[0].size() } else { 0 }, Vec::new());
        while let Some((index, arg)) =
            arguments(cells, node).enumerate().take_while(|&(_, arg)| arg <= at).last()
        {
            position.push(index);
            node = arg;
        }
        if is_forward {
            steps.push_back((rule, position))
        } else {
            steps.push_front((rule, position))
        }
        steps
    }
}

/// Memory that one expansion hands to the next.
#[derive(Default)]
struct Scratch {
    visited: Vec<bool>,
    steps: Vec<(usize, usize)>,
}
