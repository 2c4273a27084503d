//! Second-order types in which each type constructor has a stage.
//!
//! Variables count from 0 here, and from 1 in a certificate.

use crate::base::limits::{NODE_COST, Stop, descend, spend, stop};
use crate::certificate::higher_order::staged::{StageSyntax, StagedTypeSyntax};
use crate::terms::higher_order::{Type, TypeKind};
use std::sync::Arc;

/// The largest number of a variable, and the largest `plus`. Sums of these cannot overflow.
const LARGEST: usize = 1 << 24;

/// A bound on the height of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    /// The variable plus a number.
    Variable(usize, usize),
    Infinity,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sort {
    Variable(usize),
    Constructor(Arc<str>, Stage, Vec<Sort>),
}

/// The type of an argument or of a metavariable: the sorts of its variables, and that of its body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub binders: Vec<Sort>,
    pub body: Sort,
}

impl Stage {
    pub fn of(syntax: &StageSyntax) -> Option<Self> {
        let StageSyntax::Variable { number, plus } = syntax else {
            return Some(Self::Infinity);
        };
        Some(Self::Variable(index_of(*number)?, bounded(plus.unwrap_or(0))))
    }

    pub fn plus(self, more: usize) -> Self {
        match self {
            Self::Variable(index, plus) => Self::Variable(index, plus + more),
            Self::Infinity => Self::Infinity,
        }
    }
}

fn index_of(number: usize) -> Option<usize> {
    bounded(number).checked_sub(1)
}

/// A larger number breaks no condition, so it is a limit and not a rejection.
fn bounded(number: usize) -> usize {
    if number > LARGEST {
        stop(Stop::Overflow);
    }
    number
}

impl Sort {
    /// The sort that is written, unless it holds an arrow or the variable 0.
    pub fn of(syntax: &StagedTypeSyntax) -> Option<Self> {
        spend(NODE_COST);
        match syntax {
            StagedTypeSyntax::Variable { number } => Some(Self::Variable(index_of(*number)?)),
            StagedTypeSyntax::Sort { name, stage, args } => {
                let args = args.iter().map(Self::of).collect::<Option<_>>()?;
                Some(Self::Constructor(name.clone(), Stage::of(stage)?, args))
            }
            StagedTypeSyntax::Arrow { .. } => None,
        }
    }

    /// The sort in which `ty` ends, with the stage that `stage_of` gives each type constructor.
    pub fn staged(ty: &Type, stage_of: &impl Fn(&str) -> Stage) -> Self {
        spend(NODE_COST);
        match ty.kind() {
            TypeKind::Variable(index) => Self::Variable(*index),
            TypeKind::Sort(name, args) => {
                let args = args.iter().map(|arg| Self::staged(arg, stage_of)).collect();
                Self::Constructor(name.clone(), stage_of(name), args)
            }
            TypeKind::Arrow(_, output) => Self::staged(output, stage_of),
        }
    }

    /// The sort in which `ty` ends, with ∞ throughout.
    pub fn standard(ty: &Type) -> Self {
        Self::staged(ty, &|_| Stage::Infinity)
    }

    /// Whether it is `ty` once its stages are dropped.
    pub fn erases_to(&self, ty: &Type) -> bool {
        spend(1);
        match (self, ty.kind()) {
            (Self::Variable(own), TypeKind::Variable(index)) => own == index,
            (Self::Constructor(own, _, parts), TypeKind::Sort(name, args)) => {
                own == name
                    && parts.len() == args.len()
                    && parts.iter().zip(args).all(|(part, arg)| part.erases_to(arg))
            }
            _ => false,
        }
    }

    /// The sort itself, and all sorts within it.
    pub fn parts(&self) -> impl Iterator<Item = &Sort> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            spend(1);
            let sort = pending.pop()?;
            if let Self::Constructor(_, _, args) = sort {
                pending.extend(args);
            }
            Some(sort)
        })
    }

    /// Puts `types[a]` for each type variable `a`, and `stages[i]` for each stage variable `i`.
    pub fn instance(&self, types: &[Sort], stages: &[Stage]) -> Sort {
        self.instance_below(types, stages, 0)
    }

    fn instance_below(&self, types: &[Sort], stages: &[Stage], depth: usize) -> Sort {
        match self {
            Self::Variable(index) => types[*index].copy_below(depth),
            Self::Constructor(name, stage, args) => {
                spend(NODE_COST);
                let stage = match stage {
                    Stage::Variable(index, plus) => stages[*index].plus(*plus),
                    Stage::Infinity => Stage::Infinity,
                };
                let args = args.iter().map(|arg| arg.instance_below(types, stages, depth + 1));
                Self::Constructor(name.clone(), stage, args.collect())
            }
        }
    }

    /// A copy that is charged for: types can double at each level of a pattern.
    pub fn copied(&self) -> Sort {
        self.copy_below(0)
    }

    fn copy_below(&self, depth: usize) -> Sort {
        spend(NODE_COST);
        descend(depth);
        match self {
            Self::Variable(index) => Self::Variable(*index),
            Self::Constructor(name, stage, args) => {
                let args = args.iter().map(|arg| arg.copy_below(depth + 1)).collect();
                Self::Constructor(name.clone(), *stage, args)
            }
        }
    }
}

impl Field {
    /// The type of an argument that is written, if it is second-order.
    pub fn of(syntax: &StagedTypeSyntax) -> Option<Self> {
        let (inputs, result) = inputs_and_result(syntax)?;
        let binders = inputs.into_iter().map(Sort::of).collect::<Option<_>>()?;
        Some(Self { binders, body: Sort::of(result)? })
    }

    pub fn staged(ty: &Type, stage_of: &impl Fn(&str) -> Stage) -> Self {
        let binders = ty.inputs().map(|input| Sort::staged(input, stage_of)).collect();
        Self { binders, body: Sort::staged(ty, stage_of) }
    }

    pub fn standard(ty: &Type) -> Self {
        Self::staged(ty, &|_| Stage::Infinity)
    }

    pub fn erases_to(&self, ty: &Type) -> bool {
        self.binders.len() == ty.arity()
            && self.binders.iter().zip(ty.inputs()).all(|(binder, input)| binder.erases_to(input))
            && self.body.erases_to(ty.result())
    }

    /// A copy that is charged for.
    pub fn copied(&self) -> Self {
        Self { binders: self.binders.iter().map(Sort::copied).collect(), body: self.body.copied() }
    }

    /// All sorts within its binders and its body.
    pub fn parts(&self) -> impl Iterator<Item = &Sort> {
        self.binders.iter().chain([&self.body]).flat_map(Sort::parts)
    }

    pub fn instance(&self, types: &[Sort], stages: &[Stage]) -> Self {
        let binders = self.binders.iter().map(|binder| binder.instance(types, stages)).collect();
        Self { binders, body: self.body.instance(types, stages) }
    }
}

/// The inputs of a written type, and its result, which is no arrow. An arrow needs two parts.
pub fn inputs_and_result(
    mut syntax: &StagedTypeSyntax,
) -> Option<(Vec<&StagedTypeSyntax>, &StagedTypeSyntax)> {
    let mut inputs = Vec::new();
    while let StagedTypeSyntax::Arrow { parts } = syntax {
        let (result, first) = parts.split_last().filter(|_| parts.len() > 1)?;
        inputs.extend(first);
        syntax = result;
    }
    Some((inputs, syntax))
}

/// The terms of `part` that have the type `ty` are in `whole`.
pub struct Inclusion {
    pub part: Sort,
    pub whole: Sort,
    pub ty: Type,
}

/// For a stage variable, a stage that it is below. That stage has an older variable.
#[derive(Clone, Default)]
pub struct Bounds(pub rustc_hash::FxHashMap<usize, (usize, usize)>);

impl Bounds {
    /// Whether `low ≤ high` follows from the bounds.
    pub fn is_at_most(&self, low: Stage, high: Stage) -> bool {
        let Stage::Variable(target, mut allowed) = high else { return true };
        let Stage::Variable(mut variable, mut plus) = low else { return false };
        while variable != target {
            spend(1);
            // From j < v + k follows j + n + 1 ≤ v + k + n.
            let Some((above, more)) = self.0.get(&variable) else { return false };
            variable = *above;
            plus += more;
            allowed += 1;
        }
        plus <= allowed
    }

    /// Whether `low < high`. ∞ compares with nothing: it is no stage of the induction.
    pub fn is_below(&self, low: Stage, high: Stage) -> bool {
        high != Stage::Infinity && self.is_at_most(low.plus(1), high)
    }
}
