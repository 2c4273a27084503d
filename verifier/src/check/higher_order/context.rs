//! What the layers of a proof by computability share, and the checks that each of them needs.

use super::access::Access;
use super::symbol_named;
use super::usable::Rules;
use crate::certificate::higher_order::model::TypeOrder;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::{Rule, Symbol, System};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What all layers of a proof share.
pub struct Context<'a> {
    pub system: &'a System,
    pub access: Access<'a>,
    pub rules: Rules<'a>,
    /// The defined symbols of the layers so far, the current one included.
    pub(super) placed: FxHashSet<&'a Symbol>,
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
