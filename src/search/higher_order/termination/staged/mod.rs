//! The search in the staged model: a plan that types all rules, and then layers as for
//! computability.

mod formers;
mod infer;
mod plan;
mod schemes;
mod stages;
mod written;

use super::Tools;
use super::layers::Layers;
use super::prepare::has_partial_application;
use crate::search::methods::{Method, Methods};
use crate::search::open::Obstacle;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::higher_order::model::{Proof, TypeOrder};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::higher_order::{Relation, System};
use infer::Reuse;
use plan::{Binders, Plan};
use std::cell::OnceCell;

/// The steps for making one plan, besides some for each rule.
const STEPS: u64 = 50_000_000;
const STEPS_FOR_A_RULE: u64 = 200_000;

#[derive(Clone, Copy)]
enum Kind {
    /// As few formers as possible, since a former cannot keep the size of an argument.
    Plain,
    /// With the formers and the typings that weights need.
    ForWeights,
    /// With stages on binders too, for a recursive call on a bound variable.
    ForOpenCalls,
}

/// The plans for a system, each made when it is first needed.
pub struct Plans<'a> {
    system: &'a System,
    made: [OnceCell<Result<Plan<'a>, String>>; 3],
}

impl<'a> Plans<'a> {
    pub fn new(system: &'a System) -> Self {
        Self { system, made: Default::default() }
    }

    fn get(&self, kind: Kind) -> &Result<Plan<'a>, String> {
        self.made[kind as usize].get_or_init(|| {
            let steps = STEPS + STEPS_FOR_A_RULE * self.system.rules.len() as u64;
            metered(steps, || self.make(kind)).unwrap_or_else(|stop| Err(stop.to_string()))
        })
    }

    fn make(&self, kind: Kind) -> Result<Plan<'a>, String> {
        let no_order = TypeOrder::default();
        let plain = Context::new(self.system, &no_order).expect("an empty type order fits");
        if let Kind::ForOpenCalls = kind
            && !plan::has_open_call(&plain)
        {
            return Err("no recursive call has a bound variable".into());
        }
        let needed = formers::needed(&plain);
        let plan =
            |formers, reuse, binders| Plan::new(self.system, &plain, formers, reuse, binders);
        match kind {
            Kind::Plain => plan(&needed, Reuse::Wherever, Binders::Unbounded),
            Kind::ForWeights => {
                plan(&formers::with_helpers(&needed, &plain), Reuse::Never, Binders::Unbounded)
            }
            Kind::ForOpenCalls => plan(&needed, Reuse::Wherever, Binders::Staged),
        }
    }

    /// The kinds that are worth a try. Curried rules have no type variables, so a type order does
    /// for them what the other kinds do.
    fn kinds(&self) -> &'static [Kind] {
        let mut symbols = self.system.signature.symbols().iter();
        if self.system.relation == Relation::SecondOrder {
            &[Kind::Plain, Kind::ForWeights, Kind::ForOpenCalls]
        } else if symbols.all(|symbol| symbol.ty.is_second_order())
            && !has_partial_application(self.system)
        {
            &[Kind::ForOpenCalls]
        } else {
            &[]
        }
    }
}

pub struct Search<'c, 'a> {
    plans: &'c Plans<'a>,
    /// Empty if the staged model is not to be tried.
    kinds: &'static [Kind],
    tools: Tools<'c>,
    layers: [Option<Layers<'c, 'a>>; 3],
    next_effort: usize,
}

impl<'c, 'a> Search<'c, 'a> {
    /// `methods` are those for the layers.
    pub fn new(plans: &'c Plans<'a>, tools: Tools<'c>, methods: &'c Methods) -> Self {
        Self {
            plans,
            kinds: if tools.methods.contains(Method::Staged) { plans.kinds() } else { &[] },
            tools: Tools { methods, ..tools },
            layers: Default::default(),
            next_effort: 0,
        }
    }

    /// Runs the round that is `lag` behind this `round`, unless that has run.
    pub fn advance(&mut self, round: usize, lag: usize) -> Option<Proof> {
        let effort = match self.plans.system.relation {
            Relation::SecondOrder => round.checked_sub(lag)?,
            // Its one plan is cheaper than the orders that would fail in the meantime.
            _ => round.saturating_sub(lag),
        };
        if effort < self.next_effort {
            return None;
        }
        self.next_effort = effort + 1;
        for &kind in self.kinds {
            let Ok(plan) = self.plans.get(kind) else { continue };
            if matches!(kind, Kind::ForOpenCalls) && self.repeats_plain(plan) {
                continue;
            }
            let layers = self.layers[kind as usize]
                .get_or_insert_with(|| Layers::new(&plan.context, self.tools));
            if let Some(layers) = layers.advance(effort) {
                return Some(plan.proof(layers));
            }
        }
        None
    }

    /// Whether the plain plan is tried too, and is as good as this one.
    fn repeats_plain(&self, plan: &Plan) -> bool {
        self.layers[Kind::Plain as usize].is_some() && !plan.has_staged_binder
    }

    /// What stands in the way, once a round has run.
    pub fn obstacle(&self) -> Option<Obstacle> {
        let kind = *self.kinds.first()?;
        let reason = match self.plans.made[kind as usize].get()? {
            Err(_) if matches!(kind, Kind::ForOpenCalls) => return None,
            Err(reason) => abridged(reason),
            Ok(_) => {
                let open = self.layers[kind as usize].as_ref()?.state().open;
                format!("all rules are typed, but {}", open.obstacles.last()?.reason)
            }
        };
        Some(Obstacle { method: Method::Staged.name(), reason })
    }
}
