//! The search for termination proofs of higher-order rules, in rounds of growing cost.

mod call_graph;
mod counters;
mod criteria;
mod detours;
mod dynamic;
mod filter;
mod hints;
mod layers;
mod levels;
mod models;
mod modular;
mod orders;
mod pairs;
mod prepare;
mod staged;
mod status;
mod type_order;
mod weights;

pub use hints::Hints;

use crate::search::budget::Budget;
use crate::search::methods::{Method, Methods};
use crate::search::open::{Obstacle, Open};
use crate::search::question::Ask;
use crate::search::unproved::Unproved;
use dynamic::Dynamic;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::higher_order::model::{
    Order, Proof, Transformation, TypeOrder,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::higher_order::System;
use layers::Layers;
use prepare::Prepared;
use std::cell::OnceCell;
use std::fmt::Display;
use std::ops::ControlFlow;
use type_order::Wish;

/// The steps for all that is not inside a bounded attempt of its own.
const STEPS: u64 = 20_000_000_000;
/// The last round of the higher-order methods. A first-order question may take more.
const LAST_ROUND: usize = 5;
/// The last round of the second search, for a proof that Lean can check.
const LAST_CHEAP_ROUND: usize = 1;

/// What every method needs.
#[derive(Clone, Copy)]
pub struct Tools<'a> {
    pub methods: &'a Methods,
    pub ask: Ask<'a>,
    pub budget: &'a Budget,
    pub hints: &'a Hints,
    /// Whether the [`Unproved`] steps are left out.
    pub proved_only: bool,
}

impl Tools<'_> {
    /// Whether the search may take a step that has no proof in Lean. All of them fare alike.
    fn allows(self, _step: Unproved) -> bool {
        !self.proved_only
    }
}

/// Where the search stands after a round.
pub struct State {
    /// The rules from which an infinite rewrite sequence may still start.
    pub suspects: Vec<usize>,
    pub open: Open,
}

/// Is told the round and the state after each round, and may end the search.
type Pause<'a> = &'a mut dyn FnMut(usize, State) -> ControlFlow<()>;

/// A step that leaves one system to go on with.
enum Step {
    Transformation(Transformation),
    Removal(Order, Vec<usize>),
}

enum Attempt {
    Proved(Proof),
    Removed(Order, Vec<usize>),
    Failed,
}

pub fn search(system: &System, tools: Tools, pause: Pause) -> Option<Proof> {
    let proof = metered(STEPS, || detours::search(system, tools, pause)).ok().flatten()?;
    if Unproved::in_termination(&proof).is_none() {
        return Some(proof);
    }
    Some(cheap_and_proved(system, tools).unwrap_or(proof))
}

/// A proof of proved steps alone, if the first rounds have one.
fn cheap_and_proved(system: &System, tools: Tools) -> Option<Proof> {
    // The outside prover has had its turn, and its work has no bound.
    let tools = Tools { proved_only: true, ask: &|_, _| None, ..tools };
    let mut pause = |round: usize, _: State| {
        if round < LAST_CHEAP_ROUND { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    metered(STEPS, || detours::search(system, tools, &mut pause)).ok().flatten()
}

fn run(given: &System, tools: Tools, pause: Pause) -> Option<Proof> {
    let Prepared { steps, mut system } = match prepare::patterns(given) {
        Ok(prepared) => prepared,
        Err(rule) => {
            let reason = format!("no transformation makes a pattern of the left side of {rule}");
            let obstacles =
                vec![Obstacle { method: "every method for YES", reason: abridged(&reason) }];
            _ = pause(
                0,
                State {
                    suspects: Vec::new(),
                    open: Open { rules: vec![rule.number], obstacles, exhausted: false },
                },
            );
            return None;
        }
    };
    let mut steps: Vec<Step> = steps.into_iter().map(Step::Transformation).collect();
    let last = loop {
        if let Some(proof) = by_schema(&system, tools) {
            break proof;
        }
        // Most methods do better on symbols that have all their arguments; the graph may not.
        if let Some(long) = prepare::has_partial_application(&system)
            .then(|| prepare::eta_expanded(&system))
            .flatten()
        {
            if let Attempt::Proved(proof) =
                by_rounds(&system, tools, &mut |_, _| ControlFlow::Break(()))
            {
                break proof;
            }
            system = long;
            steps.push(Step::Transformation(Transformation::EtaExpansion));
        }
        match by_rounds(&system, tools, pause) {
            Attempt::Proved(proof) => break proof,
            Attempt::Failed => return None,
            Attempt::Removed(order, removed) => {
                system.rules.retain(|rule| removed.binary_search(&rule.number).is_err());
                steps.push(Step::Removal(order, removed));
            }
        }
    };
    Some(steps.into_iter().rfold(last, |next, step| match step {
        Step::Transformation(kind) => Proof::Transformation { kind, next: Box::new(next) },
        Step::Removal(order, removed) => {
            Proof::RuleRemoval { order, removed, next: Box::new(next) }
        }
    }))
}

/// The General Schema alone, on the rules as they are, with the plainest type order.
fn by_schema(system: &System, tools: Tools) -> Option<Proof> {
    if system.rules.is_empty() {
        return Some(Proof::Empty);
    }
    if !tools.methods.contains(Method::Schema) {
        return None;
    }
    let order = type_order::find(system, Wish::LeftSides, tools.budget).ok()?;
    let layers = layers::schema_alone(&Context::new(system, &order).ok()?, tools)?;
    Some(Proof::Computability { order, layers })
}

fn by_rounds(system: &System, tools: Tools, pause: Pause) -> Attempt {
    let layered = [Method::Schema, Method::Modular, Method::Weights, Method::Pairs];
    let has_layers = layered.into_iter().any(|method| tools.methods.contains(method));
    let order = type_order::find(system, Wish::Everywhere, tools.budget);
    let context = order
        .as_ref()
        .ok()
        .filter(|_| has_layers)
        .and_then(|order| Context::new(system, order).ok());
    let mut layers = context.as_ref().map(|context| Layers::new(context, tools));
    let (for_dynamic, no_order) = (OnceCell::new(), TypeOrder::default());
    let mut dynamic = None;
    let staged_methods = tools.methods.within_staged();
    let plans = staged::Plans::new(system);
    let mut staged = staged::Search::new(&plans, tools, &staged_methods);
    for round in 0.. {
        if let (Some(layers), Ok(order)) =
            (layers.as_mut().and_then(|it| it.advance(round)), &order)
        {
            return Attempt::Proved(Proof::Computability { order: order.clone(), layers });
        }
        // The staged model stays a round behind a type order that fits, whose proofs are shorter.
        if let Some(proof) = staged.advance(round, usize::from(layers.is_some())) {
            return Attempt::Proved(proof);
        }
        // Rule removal and dynamic pairs face all rules at once, so they stay behind the layers.
        let removes = tools.methods.contains(Method::Removal)
            && layers.as_ref().is_none_or(Layers::is_higher_order);
        let effort = round.saturating_sub(usize::from(layers.is_some()));
        if let Some((order, removed)) =
            removes.then(|| orders::remove_rules(system, effort, tools)).flatten()
        {
            return Attempt::Removed(order, removed);
        }
        let is_higher_order =
            layers.as_ref().is_none_or(|layers| round > 0 && layers.is_higher_order());
        if tools.methods.contains(Method::Pairs)
            && tools.allows(Unproved::DynamicPairs)
            && is_higher_order
        {
            let long = || for_dynamic.get_or_init(|| prepare::eta_expanded(system)).as_ref();
            let dynamic =
                dynamic.get_or_insert_with(|| Dynamic::new(system, long(), &no_order, tools));
            if let Some(proof) = dynamic.as_mut().ok().and_then(|dynamic| dynamic.advance(effort)) {
                return Attempt::Proved(proof);
            }
        }
        let mut state = layers.as_ref().map(Layers::state).unwrap_or_else(|| {
            let suspects: Vec<usize> = system.rules.iter().map(|rule| rule.number).collect();
            let open = order
                .as_ref()
                .err()
                .cloned()
                .unwrap_or(Open { rules: suspects.clone(), ..Open::default() });
            State { suspects, open }
        });
        if let (None, Some(dynamic)) = (&layers, &dynamic) {
            let reason = dynamic.as_ref().map_or_else(String::clone, Dynamic::obstacle);
            state.open.obstacles.push(Obstacle { method: "pairs (dynamic)", reason });
        }
        state.open.obstacles.extend(staged.obstacle());
        if removes {
            let reason =
                "no order was found that orients all rules, and one of them strictly".into();
            state.open.obstacles.push(Obstacle { method: "removal", reason });
        }
        if pause(round, state).is_break() || tools.budget.is_spent() {
            break;
        }
        if round > LAST_ROUND && layers.as_ref().is_none_or(Layers::is_exhausted) {
            let layers = layers.as_mut().and_then(Layers::wait).zip(order.as_ref().ok());
            let proved = |(layers, order): (_, &_)| {
                Attempt::Proved(Proof::Computability { order: Clone::clone(order), layers })
            };
            return layers.map_or(Attempt::Failed, proved);
        }
    }
    Attempt::Failed
}

/// The first few `items`, for a message.
pub fn some_of(items: &[impl Display]) -> String {
    const SHOWN: usize = 3;
    let mut parts: Vec<String> =
        items.iter().take(SHOWN).map(|item| abridged(&item.to_string())).collect();
    parts.extend((items.len() > SHOWN).then(|| format!("and {} more", items.len() - SHOWN)));
    parts.join("; ")
}
