//! Best-first search among derivations.

use super::bindings::{Bindings, is_long};
use super::derivation::{Derivation, Move, each_site};
use super::knot::knots;
use super::narrow::{Narrowing, Successor, beta_step};
use super::replay;
use super::rules::{Rules, is_flexible_call};
use crate::search::budget::Budget;
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof};
use finis_verify::internal::terms::higher_order::rewrite::match_prefix;
use finis_verify::internal::terms::higher_order::{Rule, Term, Type};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::ControlFlow::{self, Break, Continue};

/// The most tasks that wait; beyond that the dearest are forgotten.
const WAITING: usize = 20_000;
/// The size beyond which a derivation is not continued.
const LARGEST: usize = 400;
/// The depth below which a subterm is followed only if it ends the loop.
const DEEPEST: usize = 100;
/// The cost of turning to [`Narrowing::inventive_moves`], or of going on from one of the [`knots`].
const INVENTION: usize = 5;
/// That of each link in a chain of [`Narrowing::eliminating_moves`].
const LINK: usize = 2;
const MOST_LINKS: usize = 3;
/// Chains of a length at which there are more than these are not tried.
const MOST_CHAINS: usize = 128;

pub enum Task {
    /// Take the first step with the rule of this number.
    Start(usize),
    Evident(Derivation),
    Inventive(Derivation),
    /// Try the chains of this many eliminators.
    Eliminating(Derivation, usize),
}

#[derive(Default)]
pub struct Frontier {
    /// By priority and then by age, each with the cost of its derivation.
    tasks: BTreeMap<(usize, usize), (Task, usize)>,
    seen: FxHashSet<u64>,
    age: usize,
}

impl Frontier {
    pub fn starting_at(rules: impl IntoIterator<Item = usize>) -> Self {
        let task = |(age, number)| ((0, age), (Task::Start(number), 0));
        Self { tasks: rules.into_iter().enumerate().map(task).collect(), ..Self::default() }
    }

    pub fn pop(&mut self) -> Option<(Task, usize)> {
        self.tasks.pop_first().map(|(_, task)| task)
    }

    fn push(&mut self, task: impl FnOnce(Derivation) -> Task, derivation: Derivation, cost: usize) {
        let size = derivation.start.size() + derivation.focus.size();
        self.age += 1;
        if size <= LARGEST {
            self.tasks.insert((1 + cost + size / 3, self.age), (task(derivation), cost));
        }
        if self.tasks.len() > WAITING && self.tasks.last_key_value().is_some_and(|it| it.0.0 > 0) {
            self.tasks.pop_last();
        }
    }

    fn push_eliminating(&mut self, from: &Derivation, links: usize, cost: usize, rules: &Rules) {
        let chains = rules.eliminators.len().saturating_pow(links as u32);
        if links <= MOST_LINKS
            && (1..=MOST_CHAINS).contains(&chains)
            && from.focus.subterms().any(|(term, _)| is_flexible_call(term))
        {
            self.push(|from| Task::Eliminating(from, links), from.clone(), cost + LINK);
        }
    }

    pub fn perform(
        &mut self,
        (task, cost): (Task, usize),
        rules: &Rules,
        budget: &Budget,
    ) -> ControlFlow<Disproof> {
        let successors = match &task {
            Task::Start(number) => {
                rules.system.rule(*number).map_or(Vec::new(), |rule| first_steps(rule, rules))
            }
            Task::Evident(from) => {
                let mut narrowing = Narrowing::new(rules, budget, from);
                narrowing.closings().iter().try_for_each(|closing| close(closing, rules))?;
                for knot in knots(from, &rules.system.relation) {
                    self.add(knot, true, cost + INVENTION, rules)?;
                }
                narrowing.evident_moves();

                if from.focus.meta_bound() > 0 {
                    self.push(Task::Inventive, from.clone(), cost + INVENTION);
                }
                self.push_eliminating(from, 1, cost, rules);
                narrowing.successors
            }
            Task::Inventive(from) => {
                let mut narrowing = Narrowing::new(rules, budget, from);
                narrowing.inventive_moves();
                narrowing.successors
            }
            Task::Eliminating(from, links) => {
                let mut narrowing = Narrowing::new(rules, budget, from);
                narrowing.eliminating_moves(*links);
                self.push_eliminating(from, links + 1, cost, rules);
                // A chain is often the last piece of a loop, and its siblings would delay its turn.
                for successor in &narrowing.successors {
                    let closings = Narrowing::new(rules, budget, &successor.derivation).closings();
                    closings.iter().try_for_each(|closing| close(closing, rules))?;
                }
                narrowing.successors
            }
        };
        // The more alternatives a move has, the less it promises.
        let cost = cost + (successors.len().pow(2) + 1).ilog2() as usize;
        successors.into_iter().try_for_each(|it| {
            budget.check();
            self.add(it.derivation, it.at_root, cost + it.cost, rules)
        })
    }

    /// Adds `derivation`; if its focus is new `at_root`, then one for each subterm that may go on.
    /// β-steps are made at once, but only after the subterms that they erase have been added.
    pub fn add(
        &mut self,
        derivation: Derivation,
        at_root: bool,
        cost: usize,
        rules: &Rules,
    ) -> ControlFlow<Disproof> {
        let mut pending = vec![(derivation, at_root)];
        while let Some((derivation, at_root)) = pending.pop() {
            if at_root {
                let mut closes = false;
                each_site(&derivation.focus, &mut |path, site| {
                    if !rules.may_continue(site, &derivation.start) {
                        return;
                    }
                    let is_deep = path.len() > DEEPEST;
                    if !is_deep || (!closes && may_close(&derivation.start, site)) {
                        closes |= is_deep;
                        let next = derivation.after(Move::Descend(path.to_vec()), site.clone());
                        pending.push((next, false));
                    }
                });
                continue;
            }
            if !self.seen.insert(FxBuildHasher.hash_one((&derivation.start, &derivation.focus))) {
                continue;
            }
            close(&derivation, rules)?;
            let is_eager = !is_long(&rules.system.relation) && !rules.match_redexes;
            match is_eager.then(|| beta_step(&derivation)).flatten() {
                Some(next) => pending.push(next),
                None => self.push(Task::Evident, derivation, cost),
            }
        }
        Continue(())
    }
}

/// The step from the left side of `rule`, and from that side with all its arguments.
fn first_steps(rule: &Rule, rules: &Rules) -> Vec<Successor> {
    let saturated = (!rule.lhs.ty().is_sort()).then(|| rule.saturated());
    let step = |sides: &Rule| {
        let by = Contraction::Rule { number: rule.number };
        let mut next = Derivation::empty(sides.lhs.clone()).step(&[], by, &sides.rhs);
        next.free_types.extend(super::rules::free_types(rule).into_iter().map(Type::variable));
        let derivation = next.instance(&Bindings::new(&rules.system.relation));
        Successor { derivation, at_root: true, cost: 0 }
    };
    [rule].into_iter().chain(&saturated).map(step).collect()
}

fn may_close(start: &Term, focus: &Term) -> bool {
    start.symbol().is_none_or(|symbol| focus.symbol() == Some(symbol))
        && match_prefix(start, focus).is_some()
}

fn close(derivation: &Derivation, rules: &Rules) -> ControlFlow<Disproof> {
    let Derivation { start, focus, .. } = derivation;
    let proof = || replay::proof(&rules.system, derivation);
    (start == focus || may_close(start, focus)).then(proof).flatten().map_or(Continue(()), Break)
}
