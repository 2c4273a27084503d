//! Four criteria (our own) that compare multisets, as the subterm criterion does: of stages, of
//! types, of arguments at variables, and of arguments under rewriting.
//!
//! **Theorem.** Each of these measures is well founded, and does not grow between two pairs of a
//! chain. So if no pair makes it grow, those that make it smaller occur only finitely often.

use super::context::Context;
use super::descent::{multiset, project};
use super::order::Demand;
use super::pairs::Pair;
use super::staged::types::Stage;
use super::staged::{Staging, has_staged_body};
use super::symbol_named;
use crate::base::limits::spend;
use crate::certificate::higher_order::model::PairId;
use crate::check::decrease::Decrease;
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::rewrite::Substitution;
use crate::terms::higher_order::{Definitions, Rule, Symbol, Term, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy)]
pub enum Criterion<'s> {
    /// The stages of a state. The facts of a left side hold of them.
    Stages(&'s Staging<'s>),
    /// The ground types of a call's arguments and of its result, which no step changes.
    Types,
    /// The arguments with variables for their binders. A variable lies in every candidate.
    Points(&'s Staging<'s>),
    /// The arguments, each above its reducts. Those in a chain terminate.
    Reducts(&'s Definitions<'s>),
}

impl Criterion<'_> {
    /// How many things of `symbol` a projection can choose from.
    pub fn choices(self, symbol: &Symbol) -> usize {
        match self {
            Self::Stages(staging) => staging.model.schemes[symbol].stage_bound(),
            Self::Types => symbol.ty.arity() + 1,
            Self::Points(_) | Self::Reducts(_) => symbol.ty.arity(),
        }
    }

    /// Whether that with this `index` has a measure.
    pub fn measures(self, symbol: &Symbol, index: usize) -> bool {
        !matches!(self, Self::Points(_)) || has_staged_body(symbol, index)
    }

    /// Compares what the indices choose from the two sides of a `pair` that is not collapsing.
    pub fn compare(self, pair: &Pair, left: &[usize], right: &[usize]) -> Decrease {
        match self {
            Self::Stages(staging) => compare_stages(staging, pair, left, right),
            Self::Types => {
                let large = types_at(&pair.lhs, left);
                let small = types_at(&pair.rhs, right);
                multiset(large, small, PartialEq::eq, |large, small| has_part(large, small))
            }
            // A function that is no abstraction may get binders of its own, and has no body to read.
            Self::Points(_) if !has_all_binders(&pair.lhs) || !has_all_binders(&pair.rhs) => {
                Decrease::None
            }
            Self::Points(staging) => {
                let large = project(&pair.lhs, left);
                let small = project(&pair.rhs, right);
                multiset(large, small, PartialEq::eq, |large, small| {
                    descends_at_variables(staging, large, small)
                })
            }
            Self::Reducts(definitions) => {
                let large = project(&pair.lhs, left);
                let small = project(&pair.rhs, right);
                multiset(large, small, PartialEq::eq, |large, small| {
                    is_reduct(definitions, large, small)
                })
            }
        }
    }

    /// `projections` has each symbol's name and its choices, from 1.
    pub fn check<'p>(
        self,
        step: Step,
        context: &Context,
        pairs: &[&Pair],
        projections: impl Iterator<Item = (&'p Arc<str>, &'p [usize])>,
        removed: &FxHashSet<PairId>,
    ) -> Checked {
        let mut table = FxHashMap::default();
        for (name, numbers) in projections {
            let symbol = symbol_named(step, &context.system.signature, name)?;
            let valid = 1..=self.choices(symbol);
            let mut indices = Vec::new();
            for number in numbers {
                step.require(valid.contains(number), symbol, Condition::NoSuchArgument)?;
                step.require(self.measures(symbol, number - 1), symbol, Condition::NoStage)?;
                indices.push(number - 1);
            }
            insert_once(step, &mut table, symbol, indices, Condition::ListedTwice)?;
        }

        for pair in pairs {
            // Both sides start with a symbol that has a projection.
            step.require(!pair.is_collapsing(), pair, Condition::Collapsing)?;
            let [left, right] = pair.roots().map(|symbol| {
                table.get(symbol).ok_or_else(|| step.reject(symbol, Condition::NoProjection))
            });

            // No pair makes the multiset grow, and a removed one makes it smaller.
            let decrease = self.compare(pair, left?, right?);
            Demand::of(&pair.id, removed).require(step, decrease, pair)?;
        }
        Ok(())
    }
}

fn compare_stages(staging: &Staging, pair: &Pair, left: &[usize], right: &[usize]) -> Decrease {
    let typed = &staging.typed[&pair.id.rule];
    let Some(stages) = &typed.stages[pair.occurrence] else {
        // A reused term is in its type already, so a chain never goes on within it.
        return Decrease::Strict;
    };
    let large = left.iter().map(|index| Stage::Variable(*index, 0)).collect();
    let small = right.iter().map(|index| stages[*index]).collect();
    multiset(large, small, PartialEq::eq, |large, small| typed.bounds.is_below(*small, *large))
}

/// The types of these arguments of `call`. The index after the last stands for its result.
fn types_at<'t>(call: &'t Term, indices: &[usize]) -> Vec<&'t Type> {
    spend(indices.len());
    indices.iter().map(|index| call.args().get(*index).unwrap_or(call).ty()).collect()
}

/// Whether `small` is a proper part of `large`.
fn has_part(large: &Type, small: &Type) -> bool {
    spend(1);
    let is_or_has = |part: &Type| part == small || has_part(part, small);
    match large.kind() {
        TypeKind::Variable(_) => false,
        TypeKind::Sort(_, args) => args.iter().any(is_or_has),
        TypeKind::Arrow(input, output) => is_or_has(input) || is_or_has(output),
    }
}

/// Whether a rule leads from `large` to `small`, at the root.
fn is_reduct(definitions: &Definitions, large: &Term, small: &Term) -> bool {
    let leads = |rule: &&Rule| {
        // A type variable of the right side alone would be taken for one of the pair's.
        rule.branches_finitely()
            && Substitution::matching(&rule.lhs, large)
                .is_some_and(|substitution| substitution.apply(&rule.rhs) == *small)
    };
    large.symbol().is_some_and(|symbol| definitions.rules(symbol).iter().any(leads))
}

/// Whether each argument of `call` has a sort below its binders.
fn has_all_binders(call: &Term) -> bool {
    call.args().iter().all(|arg| arg.body().0.ty().is_sort())
}

/// Whether the body of `small` is reached from that of `large` through the arguments of formers,
/// with one fixed variable of each type for all binders on the way.
fn descends_at_variables(staging: &Staging, large: &Term, small: &Term) -> bool {
    let at_variables =
        |term: &Term| term.map_loose(&mut |_, hint, ty| Term::bound(0, hint.clone(), ty.clone()));
    let wanted = at_variables(small.body().0);
    let mut pending = vec![large.body().0];
    while let Some(term) = pending.pop() {
        let Some(symbol) = term.symbol() else { continue };
        for (index, arg) in term.args().iter().enumerate() {
            let (body, _) = arg.body();
            if staging.descends(symbol, index) && body.ty().is_sort() {
                if at_variables(body) == wanted {
                    return true;
                }
                pending.push(body);
            }
        }
    }
    false
}
