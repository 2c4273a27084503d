//! Termination by computability, layer by layer under one type order.
//!
//! **Theorem.** Call a symbol computable if it maps computable arguments to a computable term.
//! Constructors are. If all defined symbols are, then every term is computable, and terminates.
//! Each layer shows its symbols computable. It needs their rules to be accessible, and their right
//! sides to call only its own symbols and those already shown computable. Layers may overlap.

use super::context::Context;
use super::{modular, processors, require_patterns, schema, weights};
use crate::certificate::higher_order::model::{Calls, Descent, Layer, TypeOrder};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::System;

pub fn check(system: &System, order: &TypeOrder, layers: &[Layer]) -> Checked {
    let whole = Step("computability");
    require_patterns(whole, system)?;
    let mut context = Context::new(system, order)?;
    for layer in layers {
        let step = Step(layer.tag());
        if let (Layer::Modular { .. } | Layer::Weights { .. }, [first, ..]) =
            (layer, &*context.access.eliminators)
        {
            return Err(step.reject(&first.symbol, Condition::EliminatorNotAllowed));
        }
        match layer {
            Layer::Schema { classes } => {
                for class in classes {
                    let part = context.next_part(step, class.members.iter().map(|it| &it.name))?;
                    schema::check(step, &context, &part, class)?;
                }
            }
            Layer::Modular { symbols, calls, proof } => {
                let part = context.next_part(step, symbols)?;
                if *calls == Calls::Open {
                    modular::require_stable_schema(step, layers)?;
                }
                modular::check(step, &context, &part, calls, proof)?;
            }
            Layer::Weights { symbols, weights, lower_forms } => {
                let part = context.next_part(step, symbols)?;
                weights::check(step, &context, &part, weights, lower_forms)?;
            }
            Layer::StaticPairs { symbols, proof } => {
                let part = context.next_part(step, symbols)?;
                let descents = [Descent::Stable, Descent::Structural];
                processors::check(&context, &processors::pairs_of(&part), &descents, proof)?;
            }
        }
    }
    let mut defined = system.rules.iter().filter_map(|rule| rule.lhs.symbol());
    defined.try_for_each(|f| {
        whole.require(context.placed.contains(f), f, Condition::NotShownComputable)
    })
}
