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
use crate::search::methods::{Method, Methods};
use crate::search::open::Obstacle;
use finis_verify::internal::base::limits::metered;
use finis_verify::internal::certificate::higher_order::model::{Proof, TypeOrder};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::higher_order::{Relation, System};
use infer::Reuse;
use plan::Plan;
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
}

const KINDS: [Kind; 2] = [Kind::Plain, Kind::ForWeights];

/// The plans for a system, each made when it is first needed.
pub struct Plans<'a> {
    system: &'a System,
    made: [OnceCell<Result<Plan<'a>, String>>; 2],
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
        let needed = formers::needed(&plain);
        match kind {
            Kind::Plain => Plan::new(self.system, &plain, &needed, Reuse::Wherever),
            Kind::ForWeights => {
                let all = formers::with_helpers(&needed, &plain);
                Plan::new(self.system, &plain, &all, Reuse::Never)
            }
        }
    }
}

pub struct Search<'c, 'a> {
    /// None if the staged model is not to be tried.
    plans: Option<&'c Plans<'a>>,
    tools: Tools<'c>,
    layers: [Option<Layers<'c, 'a>>; 2],
}

impl<'c, 'a> Search<'c, 'a> {
    /// `methods` are those for the layers.
    pub fn new(plans: &'c Plans<'a>, tools: Tools<'c>, methods: &'c Methods) -> Self {
        let applies = tools.methods.contains(Method::Staged)
            && plans.system.relation == Relation::SecondOrder;
        Self {
            plans: applies.then_some(plans),
            tools: Tools { methods, ..tools },
            layers: [None, None],
        }
    }

    pub fn advance(&mut self, round: usize) -> Option<Proof> {
        for kind in KINDS {
            let Ok(plan) = self.plans?.get(kind) else { continue };
            let layers = self.layers[kind as usize]
                .get_or_insert_with(|| Layers::new(&plan.context, self.tools));
            if let Some(layers) = layers.advance(round) {
                return Some(plan.proof(layers));
            }
        }
        None
    }

    /// What stands in the way, once a round has run.
    pub fn obstacle(&self) -> Option<Obstacle> {
        let reason = match self.plans?.made[Kind::Plain as usize].get()? {
            Err(reason) => abridged(reason),
            Ok(_) => {
                let open = self.layers[Kind::Plain as usize].as_ref()?.state().open;
                format!("all rules are typed, but {}", open.obstacles.last()?.reason)
            }
        };
        Some(Obstacle { method: Method::Staged.name(), reason })
    }
}
