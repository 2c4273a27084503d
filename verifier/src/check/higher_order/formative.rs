//! Formative rules (Fuhs and Kop, ESOP 2019): those that may build a part of a left side.
//!
//! **Theorem.** Call a left side one that *can wait* if it is linear and each of its metavariables
//! takes all variables in scope. Between two pairs of a chain, each step that such a left side does
//! not need can be put off. What remains are β-steps, and steps of formative rules.
//!
//! Steps are put off while the chain is built, before the next call is chosen, so that its arguments
//! still terminate. So this is a part of what a chain is: one chain is formative for all left sides
//! that can wait, and stays so whichever pairs are removed.

use super::pairs::Pair;
use crate::terms::higher_order::{Head, Rule, Symbol, Term, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// The numbers of some formative rules; `None` if all rules are formative.
pub type Formative = Option<Rc<FxHashSet<usize>>>;

/// Whether no step inside the value of a metavariable can help `lhs` to match.
pub fn can_wait(lhs: &Term) -> bool {
    let mut seen = FxHashSet::default();
    for (term, depth) in lhs.subterms() {
        if let Head::Meta(index, _, inner) = term.head() {
            // It is linear: a step might make two values equal.
            if !seen.insert(index) {
                return false;
            }
            // It takes all variables in scope: a step might erase one that it does not take.
            if inner.len() != depth {
                return false;
            }
        }
    }
    true
}

/// What a right side may become: a term with this symbol, or anything of this type constructor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape<'a> {
    Symbol(&'a Symbol),
    Sort(&'a str),
    /// For a right side whose sort is a type variable.
    AnySort,
}

impl<'a> Shape<'a> {
    fn of_result(rule: &'a Rule) -> Self {
        let sort = Self::of_sort(rule.rhs.ty());
        rule.rhs.symbol().map_or(sort, Self::Symbol)
    }

    fn of_sort(ty: &'a Type) -> Self {
        match ty.result().kind() {
            TypeKind::Sort(name, _) => Self::Sort(name),
            _ => Self::AnySort,
        }
    }
}

/// The rules of a system, by what they may build.
pub struct Builders<'a> {
    by_result: FxHashMap<Shape<'a>, Vec<&'a Rule>>,
    /// The latest shapes whose formative rules were asked for, and those rules. Many components in
    /// a row often have the same.
    latest: RefCell<Option<(FxHashSet<Shape<'a>>, Formative)>>,
}

impl<'a> Builders<'a> {
    pub fn new(rules: &'a [Rule]) -> Self {
        let mut by_result = FxHashMap::<_, Vec<_>>::default();
        for rule in rules {
            by_result.entry(Shape::of_result(rule)).or_default().push(rule);
        }
        Self { by_result, latest: RefCell::new(None) }
    }

    /// The formative rules of `pairs`.
    pub fn formative(&self, pairs: &[&Pair]) -> Formative {
        // No rule builds the marked symbol of a left side, so only its arguments count.
        let mut shapes = FxHashSet::default();
        for pair in pairs {
            shapes.extend(self.shapes(&pair.lhs, pair.lhs.args())?);
        }
        if let Some((known, formative)) = &*self.latest.borrow()
            && *known == shapes
        {
            return formative.clone();
        }
        let formative = self.closure(shapes.clone());
        *self.latest.borrow_mut() = Some((shapes, formative.clone()));
        formative
    }

    /// The shapes of the right sides that may build a part of the `patterns`, which lie in `lhs`.
    /// `None` if any rule may be needed.
    fn shapes(&self, lhs: &Term, patterns: &[Term]) -> Option<Vec<Shape<'a>>> {
        if !can_wait(lhs) {
            return None;
        }
        let mut shapes = Vec::new();
        let mut pending: Vec<&Term> = patterns.iter().collect();
        while let Some(pattern) = pending.pop() {
            // A metavariable matches its value as it is.
            if matches!(pattern.head(), Head::Meta(..)) {
                continue;
            }
            pending.extend(pattern.children().map(|(child, _)| child));

            // A pattern whose sort is a type variable may need a rule of any sort.
            let sort = Shape::of_sort(pattern.ty());
            if sort == Shape::AnySort {
                return None;
            }
            // A right side without a symbol at its head may become anything of its sort.
            shapes.extend(self.known(sort));
            shapes.extend(self.known(Shape::AnySort));
            // One with a symbol builds that symbol.
            if let Some(symbol) = pattern.symbol() {
                shapes.extend(self.known(Shape::Symbol(symbol)));
            }
        }
        Some(shapes)
    }

    /// `shape` as borrowed from the system, if some right side has it.
    fn known(&self, shape: Shape) -> Option<Shape<'a>> {
        let rule = self.by_result.get(&shape)?.first()?;
        Some(Shape::of_result(rule))
    }

    /// The rules whose right sides have the `needed` shapes, and those that their left sides need.
    fn closure(&self, mut needed: FxHashSet<Shape<'a>>) -> Formative {
        let mut formative = FxHashSet::default();
        let mut pending: Vec<Shape> = needed.iter().copied().collect();
        while let Some(shape) = pending.pop() {
            for rule in &self.by_result[&shape] {
                formative.insert(rule.number);
                for further in self.shapes(&rule.lhs, std::slice::from_ref(&rule.lhs))? {
                    if needed.insert(further) {
                        pending.push(further);
                    }
                }
            }
        }
        Some(Rc::new(formative))
    }
}
