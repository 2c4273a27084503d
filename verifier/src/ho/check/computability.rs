//! Termination by computability, layer by layer under one type order.
//!
//! **Theorem.** Call a symbol computable if it maps computable arguments to a computable term.
//! Constructors are. If all defined symbols are, then every term is computable, and terminates.
//! Each layer shows its symbols computable. It needs their rules to be accessible, and their right
//! sides to call only its own symbols and those already shown computable. Layers may overlap.

use super::access::Access;
use super::usable::Rules;
use super::{modular, processors, require_patterns, schema, symbol_named, weights};
use crate::failure::{Checked, Step, brief};
use crate::ho::model::{Calls, Descent, Layer, TypeOrder};
use crate::ho::{Condition, Rule, Symbol, System};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What all layers of a proof share.
pub struct Context<'a> {
    pub system: &'a System,
    pub access: Access<'a>,
    pub rules: Rules<'a>,
    /// The defined symbols of the layers so far, the current one included.
    placed: FxHashSet<&'a Symbol>,
}

/// Some defined symbols and their rules.
pub struct Part<'a> {
    pub symbols: FxHashSet<&'a Symbol>,
    pub rules: Vec<&'a Rule>,
}

impl<'a> Context<'a> {
    pub fn new(system: &'a System, order: &'a TypeOrder) -> Checked<Self> {
        let (access, rules) = (Access::new(system, order)?, Rules::new(system));
        Ok(Self { system, access, rules, placed: FxHashSet::default() })
    }

    /// Starts on the symbols with these `names`, with the checks that every layer needs.
    pub fn next_part<'n>(
        &mut self,
        step: Step,
        names: impl IntoIterator<Item = &'n Arc<str>>,
    ) -> Checked<Part<'a>> {
        let (definitions, mut symbols) = (&self.rules.definitions, FxHashSet::default());
        for name in names {
            let symbol = symbol_named(step, &self.system.signature, name)?;
            step.require(definitions.defines(symbol), symbol, Condition::NotDefined)?;
            step.require(symbols.insert(symbol), symbol, Condition::ListedTwice)?;
            self.placed.insert(symbol);
        }
        let rules = definitions.rules_of(symbols.iter().copied());
        for rule in &rules {
            self.access.require(step, rule)?;
            if let Some(later) =
                rule.rhs.symbols().find(|f| definitions.defines(f) && !self.placed.contains(f))
            {
                return Err(step.reject(rule, Condition::CallsUpwards(brief(later))));
            }
        }
        Ok(Part { symbols, rules })
    }

    /// Whether `symbol` is defined, but not in `part`.
    pub fn is_foreign(&self, symbol: &Symbol, part: &Part) -> bool {
        self.rules.definitions.defines(symbol) && !part.symbols.contains(symbol)
    }
}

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
