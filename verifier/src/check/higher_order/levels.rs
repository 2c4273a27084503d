//! The levels that a type order gives to sorts, and the signs of types.
//!
//! A ground sort has the level `level(T(b1,…,bn)) = max(c, level(bi) + di)`, where the certificate
//! gives `c`, and `di` for some of the parameters. A constructor that it does not list has level 0.
//!
//! A type `σ1 → … → σn → b` is *positive* for a sort `c` if `level(b) ≤ level(c)` and each `σj` is
//! negative. It is *negative* if `level(b) < level(c)` and each `σj` is positive.

use crate::base::limits::spend;
use crate::certificate::higher_order::model;
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::{Signature, Type, TypeKind};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The level of a sort: the maximum of a constant, and of each variable's level plus a shift.
/// The constant is never below a shift, so it is the level's least value.
#[derive(Default, PartialEq, Eq)]
struct Level {
    constant: usize,
    variables: BTreeMap<usize, usize>,
}

impl Level {
    /// Whether `self + gap ≤ other` for all instances.
    fn is_below(&self, other: &Self, gap: usize) -> bool {
        if self.constant + gap > other.constant {
            return false;
        }
        // A variable's level may be as high as one likes, so only the same variable bounds it.
        for (variable, shift) in &self.variables {
            let Some(other_shift) = other.variables.get(variable) else {
                return false;
            };
            if shift + gap > *other_shift {
                return false;
            }
        }
        true
    }
}

#[derive(Clone, Copy)]
enum Sign {
    Positive,
    Negative,
}

/// The entries of a type order, by the names of their type constructors.
pub struct Levels<'a>(FxHashMap<&'a str, &'a model::Level>);

impl<'a> Levels<'a> {
    pub fn new(step: Step, signature: &Signature, entries: &'a [model::Level]) -> Checked<Self> {
        let mut table = FxHashMap::default();
        if entries.is_empty() {
            return Ok(Self(table));
        }
        let arities = constructors(signature);
        for entry in entries {
            // The entry is about a type constructor of the signature, and about its parameters.
            let name = &*entry.name;
            let Some(&arity) = arities.get(name) else {
                return Err(step.reject(name, Condition::NoSuchName));
            };
            for parameter in &entry.parameters {
                let exists = (1..=arity).contains(&parameter.position);
                step.require(exists, name, Condition::NoSuchArgument)?;
            }
            insert_once(step, &mut table, name, entry, Condition::ListedTwice)?;
        }
        Ok(Self(table))
    }

    /// Whether the sort in which `ty` ends has level 0, at all instances.
    pub fn is_lowest(&self, ty: &Type) -> bool {
        self.level(ty) == Level::default()
    }

    /// Whether `ty` is positive for the sort in which `target` ends, at all instances.
    pub fn is_positive_for(&self, ty: &Type, target: &Type) -> bool {
        self.has_sign(ty, &self.level(target), Sign::Positive)
    }

    /// Whether `ty` has this `sign` for a sort of level `bound`.
    fn has_sign(&self, ty: &Type, bound: &Level, sign: Sign) -> bool {
        let (gap, opposite) = match sign {
            Sign::Positive => (0, Sign::Negative),
            Sign::Negative => (1, Sign::Positive),
        };
        self.level(ty).is_below(bound, gap)
            && ty.inputs().all(|input| self.has_sign(input, bound, opposite))
    }

    /// The level of the sort in which `ty` ends.
    fn level(&self, ty: &Type) -> Level {
        let mut level = Level::default();
        // The sorts whose levels count, each with the sum of the shifts on the way to it.
        let mut pending = vec![(ty.result(), 0)];
        while let Some((sort, shift)) = pending.pop() {
            spend(2);
            level.constant = level.constant.max(shift);
            if let TypeKind::Variable(index) = sort.kind() {
                let most = level.variables.entry(*index).or_default();
                *most = shift.max(*most);
            } else if let TypeKind::Sort(name, args) = sort.kind()
                && let Some(entry) = self.0.get(&**name)
            {
                level.constant = level.constant.max(entry.constant + shift);
                spend(entry.parameters.len());
                for parameter in &entry.parameters {
                    pending.push((&args[parameter.position - 1], shift + parameter.shift));
                }
            }
        }
        level
    }
}

/// The type constructors of `signature`, with their numbers of parameters.
fn constructors(signature: &Signature) -> FxHashMap<&str, usize> {
    let mut pending: Vec<&Type> = signature.symbols().iter().map(|symbol| &symbol.ty).collect();
    let mut found = FxHashMap::default();
    while let Some(ty) = pending.pop() {
        match ty.kind() {
            TypeKind::Variable(_) => {}
            TypeKind::Arrow(from, to) => pending.extend([from, to]),
            TypeKind::Sort(name, args) => {
                found.insert(&**name, args.len());
                pending.extend(args);
            }
        }
    }
    found
}
