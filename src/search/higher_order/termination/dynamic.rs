//! The search with dynamic dependency pairs, for rules that need not be accessible.

use super::Tools;
use super::pairs::{Pairs, Setting};
use finis_verify::internal::certificate::higher_order::model::{
    Descent, Proof, Transformation, TypeOrder,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::dynamic::{is_abstraction_simple, pairs};
use finis_verify::internal::failure::abridged;
use finis_verify::internal::terms::higher_order::System;

const DESCENTS: &[Descent] = &[Descent::Stable];

pub struct Dynamic<'a> {
    context: Context<'a>,
    pairs: Pairs,
    is_expanded: bool,
    tools: Tools<'a>,
}

impl<'a> Dynamic<'a> {
    /// The search for `system`, whose η-expansion is `long` if that differs, or else why dynamic
    /// pairs do not apply.
    pub fn new(
        system: &'a System,
        long: Option<&'a System>,
        order: &'a TypeOrder,
        tools: Tools<'a>,
    ) -> Result<Self, String> {
        let system = long.unwrap_or(system);
        if let Some(rule) = system.rules.iter().find(|rule| !is_abstraction_simple(rule)) {
            return Err(abridged(&format!(
                "the left side is not linear, or matches below a binder: {rule}"
            )));
        }
        let context = Context::new(system, order).map_err(|failure| failure.to_string())?;
        let pairs = Pairs::new(pairs(&context), Setting::new(&context, DESCENTS, tools));
        Ok(Self { context, pairs, is_expanded: long.is_some(), tools })
    }

    pub fn advance(&mut self, round: usize) -> Option<Proof> {
        let setting = Setting::new(&self.context, DESCENTS, self.tools);
        let proof = Proof::DynamicPairs { proof: self.pairs.advance(round, setting)? };
        Some(match self.is_expanded {
            true => {
                Proof::Transformation { kind: Transformation::EtaExpansion, next: Box::new(proof) }
            }
            false => proof,
        })
    }

    pub fn obstacle(&self) -> String {
        abridged(&self.pairs.obstacle().unwrap_or_default())
    }
}
