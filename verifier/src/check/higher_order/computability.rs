//! Termination by computability, layer by layer under one type order.
//!
//! Call a symbol computable if it maps computable arguments to a computable term. Constructors
//! are. [`access`](super::access) defines computable terms.
//!
//! **Theorem.** Let all left sides be patterns. If all defined symbols are computable, then every
//! term is computable, and terminates.
//!
//! Each layer shows its symbols computable, by a theorem of its own. All of these need the layer's
//! rules to be accessible, and to call only its own symbols and those already shown computable:
//! [`Context::next_part`] checks that. Layers may overlap.

use super::context::Context;
use super::{modular, processors, require_patterns, schema, weights};
use crate::certificate::higher_order::model::{Calls, Layer, TypeOrder};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::System;

const WHOLE: Step = Step("computability");

pub fn check(system: &System, order: &TypeOrder, layers: &[Layer]) -> Checked {
    // All left sides are patterns.
    require_patterns(WHOLE, system)?;

    // One type order serves all layers, so that they mean the same by "computable".
    check_layers(WHOLE, Context::new(system, order)?, layers)
}

/// Checks that the `layers` show all defined symbols computable, in the model of the `context`.
pub fn check_layers(whole: Step, mut context: Context, layers: &[Layer]) -> Checked {
    for layer in layers {
        check_layer(&mut context, layer, layers)?;
    }

    // Every defined symbol has been shown computable.
    for rule in &context.system.rules {
        if let Some(symbol) = rule.lhs.symbol() {
            whole.require(
                context.placed.contains(symbol),
                symbol,
                Condition::NotShownComputable,
            )?;
        }
    }
    Ok(())
}

/// Checks that the symbols of `layer`, which is one of `layers`, are computable.
fn check_layer(context: &mut Context, layer: &Layer, layers: &[Layer]) -> Checked {
    let step = Step(layer.tag());
    match layer {
        Layer::Schema { classes } => {
            // The computable closure is built on accessibility.
            step.require(context.staging.is_none(), "the layer", Condition::WrongModel)?;
            // The classes of the precedence come from the lowest up, each like a layer.
            for class in classes {
                let names = class.members.iter().map(|member| &member.name);
                let part = context.next_part(step, names)?;
                schema::check(step, context, &part, class)?;
            }
            Ok(())
        }
        Layer::Modular { symbols, calls, proof } => {
            require_no_eliminator(step, context)?;
            let part = context.next_part(step, symbols)?;
            if *calls == Calls::Open {
                step.require(context.staging.is_none(), "open calls", Condition::WrongModel)?;
                // Open calls give a weaker kind of computability, which few layers can build on.
                modular::require_stable_schema(step, layers)?;
            }
            modular::check(step, context, &part, calls, proof)
        }
        Layer::Weights { symbols, weights, lower_forms } => {
            require_no_eliminator(step, context)?;
            let part = context.next_part(step, symbols)?;
            weights::check(step, context, &part, weights, lower_forms)
        }
        Layer::StaticPairs { symbols, proof } => {
            let part = context.next_part(step, symbols)?;
            processors::check(context, &processors::pairs_of(&part), context.descents(), proof)
        }
    }
}

/// The modular theorem and weights are stated for an accessibility that types alone decide. With
/// an eliminator it also depends on the argument.
fn require_no_eliminator(step: Step, context: &Context) -> Checked {
    if let Some(eliminator) = context.access.eliminators.first() {
        return Err(step.reject(&eliminator.symbol, Condition::EliminatorNotAllowed));
    }
    Ok(())
}
