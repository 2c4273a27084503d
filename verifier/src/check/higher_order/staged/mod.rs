//! The staged model of computability (our own). Type variables range over sets of terminating
//! terms, and a *stage* bounds the height of a term. `docs/staged.md` defines it.
//!
//! A *state* is a call whose arguments lie in the types of its symbol's scheme, under some values
//! for the scheme's variables. It is *bad* if it is outside the scheme's result.
//!
//! **Theorem.** Let the signature be second-order, let the conditions of [`model`] hold, and let each
//! right side be typed. Then a bad state starts an infinite chain of static pairs, and without bad
//! states the rules terminate. So the layers of a proof by computability serve here too, with the
//! typings in place of accessibility.

pub mod facts;
pub mod model;
pub mod types;
pub mod typing;

use super::require_patterns;
use crate::certificate::higher_order::staged::{SchemeSyntax, TypeConstructor, Typing};
use crate::check::entries::insert_once;
use crate::failure::Checked;
use crate::failure::higher_order::Condition;
use crate::terms::higher_order::{Symbol, System, Type};
use model::{Model, STEP, result_constructor};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use types::Sort;
use typing::Typed;

/// A model in which all rules are typed.
pub struct Staging<'a> {
    pub model: Model<'a>,
    /// By the number of the rule.
    pub typed: FxHashMap<usize, Typed>,
}

/// Checks all of a staged proof but its layers.
pub fn check<'a>(
    system: &'a System,
    constructors: &[TypeConstructor],
    formers: &[Arc<str>],
    schemes: &[SchemeSyntax],
    typings: &[Typing],
) -> Checked<Staging<'a>> {
    // Schemes are second-order.
    for symbol in system.signature.symbols() {
        STEP.require(symbol.ty.is_second_order(), symbol, Condition::NotSecondOrder)?;
    }
    require_patterns(STEP, system)?;

    let model = Model::new(system, constructors, formers, schemes)?;
    model.check(system, constructors)?;
    Staging::new(system, model, typings)
}

impl<'a> Staging<'a> {
    fn new(system: &System, model: Model<'a>, typings: &[Typing]) -> Checked<Self> {
        let mut typed = FxHashMap::default();
        for Typing { rule: number, derivation } in typings {
            let rule = system.rule(*number);
            let rule = rule.ok_or_else(|| STEP.reject(number, Condition::NoSuchRule))?;
            let root = rule.lhs.symbol().expect("the left side is a pattern");
            let checked = typing::check(&model, &rule.saturated(), root, derivation)?;
            insert_once(STEP, &mut typed, *number, checked, Condition::ListedTwice)?;
        }

        // No rule is left out.
        for rule in &system.rules {
            STEP.require(typed.contains_key(&rule.number), rule, Condition::NotTyped)?;
        }
        Ok(Self { model, typed })
    }

    /// Whether entering argument `index` of `symbol` leads to a lower stage or rank, if its binders
    /// get variables.
    pub fn descends(&self, symbol: &Symbol, index: usize) -> bool {
        // A former that is not bare says in which set its arguments lie.
        let is_former = self.model.is_former(symbol) && result_constructor(symbol).is_some();
        is_former && has_staged_body(symbol, index)
    }

    /// Whether it does so for any terms in place of the binders, as weights need.
    pub fn may_weigh(&self, symbol: &Symbol, index: usize) -> bool {
        let (Some(own), Some(input)) = (result_constructor(symbol), symbol.ty.inputs().nth(index))
        else {
            return false;
        };
        // A binder takes all terms of its sort only if that has no variable and no stage.
        let is_lower = |sort: &Sort| match sort {
            Sort::Variable(_) => false,
            Sort::Constructor(name, ..) => self.model.rank(name) < self.model.rank(own),
        };
        let is_standard = |binder: &Type| Sort::standard(binder).parts().all(is_lower);
        self.descends(symbol, index) && input.inputs().all(is_standard)
    }
}

/// Whether the body of argument `index` of `symbol` is declared with a type constructor. A type
/// variable has no stage.
pub fn has_staged_body(symbol: &Symbol, index: usize) -> bool {
    let input = symbol.ty.inputs().nth(index);
    input.is_some_and(|input| matches!(Sort::standard(input), Sort::Constructor(..)))
}
