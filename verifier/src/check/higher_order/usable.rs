//! The rules that an order must orient beside some pairs: formative and usable rules (Fuhs and
//! Kop, ESOP 2019).
//!
//! **Formative rules.** Between two pairs of a chain, each step that the next left side does not
//! need can be put off, if that side is linear and each of its metavariables takes all variables in
//! scope. What remains are β-steps, and steps of rules that may build a part of a left side. Steps
//! are put off before the next call is chosen, so that its arguments still terminate.
//!
//! **Usable rules.** Let all rules branch finitely. A term that a rule outside the usable ones may
//! rewrite at its head is replaced by the list of its reducts, which is finite since the arguments
//! in a chain terminate. Only the usable rules and the list's projections are needed then, as long
//! as nothing that the order regards substitutes into such a term or applies it.

use super::erase::Erasure;
use super::pairs::Pair;
use super::reach::{Reach, outline};
use crate::base::limits::spend;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order;
use crate::terms::higher_order::{
    Definitions, Head, Rule, Symbol, System, Term, Type, TypeKind, distinct_variables,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// What a right side may become: a term with this symbol, or anything of this type constructor.
/// `AnySort` is for a right side whose sort is a type variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape<'a> {
    Symbol(&'a Symbol),
    Sort(&'a str),
    AnySort,
}

impl<'a> Shape<'a> {
    fn of_result(rule: &'a Rule) -> Self {
        rule.rhs.symbol().map_or(Self::of_sort(rule.rhs.ty()), Self::Symbol)
    }

    fn of_sort(ty: &'a Type) -> Self {
        if let TypeKind::Sort(name, _) = ty.result().kind() {
            Self::Sort(name)
        } else {
            Self::AnySort
        }
    }
}

/// The pattern rules of a system, with what is derived from all of them, once and on demand.
pub struct Rules<'a> {
    system: &'a System,
    pub definitions: Definitions<'a>,
    reach: Reach,
    by_result: OnceCell<FxHashMap<Shape<'a>, Vec<&'a Rule>>>,
    /// The latest shapes whose formative rules were asked for, and those rules.
    latest: RefCell<Option<(FxHashSet<Shape<'a>>, Formative)>>,
    infinitely_branching: OnceCell<Option<&'a Rule>>,
    erasure: OnceCell<Erasure>,
}

/// The numbers of some formative rules; `None` if all rules are formative.
pub type Formative = Option<Rc<FxHashSet<usize>>>;

/// The rules that a chain of some pairs may use.
pub struct Needed<'a> {
    /// In the order of their numbers.
    pub rules: Vec<&'a Rule>,
    /// Whether they are only the usable ones among the formative rules, and not all of these.
    pub only_usable: bool,
}

/// Whether `term` may substitute into a term or apply it, apart from its children.
pub fn applies_variable(term: &Term) -> bool {
    match term.head() {
        Head::Symbol(_) => false,
        Head::Meta(_, _, inner) if distinct_variables(inner).is_none() => true,
        _ => !term.args().is_empty(),
    }
}

/// Whether no step inside the value of a metavariable can help `lhs` to match: it is linear, and
/// each metavariable takes all variables in scope.
pub fn can_wait(lhs: &Term) -> bool {
    let mut seen = FxHashSet::default();
    lhs.subterms().all(|(term, depth)| match term.head() {
        Head::Meta(index, _, inner) => seen.insert(index) && inner.len() == depth,
        _ => true,
    })
}

impl<'a> Rules<'a> {
    pub fn new(system: &'a System) -> Self {
        let (definitions, reach) = (Definitions::of(&system.rules), Reach::default());
        let (by_result, latest, infinitely_branching, erasure) = Default::default();
        Self { system, definitions, reach, by_result, latest, infinitely_branching, erasure }
    }

    pub fn erasure(&self) -> &Erasure {
        self.erasure.get_or_init(|| Erasure::new(&self.system.signature))
    }

    /// A rule that does not branch finitely.
    pub fn infinitely_branching(&self) -> Option<&'a Rule> {
        let find = || self.system.rules.iter().find(|rule| !rule.branches_finitely());
        *self.infinitely_branching.get_or_init(find)
    }

    pub fn require_finite_branching(&self, step: Step) -> Checked {
        let rule = self.infinitely_branching();
        rule.map_or(Ok(()), |rule| Err(step.reject(rule, Condition::InfiniteBranching)))
    }

    /// Whether `next` may follow `pair` in a chain.
    pub fn may_follow(&self, pair: &Pair, next: &Pair) -> bool {
        pair.is_collapsing()
            || (pair.rhs.symbol() == next.lhs.symbol()
                && self.reach.arguments_fit(&self.definitions, &pair.rhs, &next.lhs))
    }

    /// A term that unifies with the [`Pair::outline`] of each pair that may follow `pair`.
    pub fn call_outline(&self, pair: &Pair) -> first_order::Term {
        outline(&pair.rhs, &|term| self.reach.may_change(&self.definitions, term))
    }

    /// The rules that may apply at the head of `term`, after steps in its arguments.
    pub fn applicable(&self, term: &Term) -> impl Iterator<Item = &'a Rule> {
        self.reach.applicable(&self.definitions, term)
    }

    /// The formative rules of `pairs`. Many components in a row often have the same.
    pub fn formative(&self, pairs: &[&Pair]) -> Formative {
        let mut shapes = FxHashSet::default();
        for pair in pairs {
            shapes.extend(self.shapes(&pair.lhs, pair.lhs.args())?);
        }
        let mut latest = self.latest.borrow_mut();
        latest.take_if(|(known, _)| *known != shapes);
        latest.get_or_insert_with(|| (shapes.clone(), self.builders(shapes))).1.clone()
    }

    fn by_result(&self) -> &FxHashMap<Shape<'a>, Vec<&'a Rule>> {
        self.by_result.get_or_init(|| {
            let mut by_result = FxHashMap::<_, Vec<_>>::default();
            for rule in &self.system.rules {
                by_result.entry(Shape::of_result(rule)).or_default().push(rule);
            }
            by_result
        })
    }

    /// The shapes of the right sides that may build a part of the `patterns`, which lie in `lhs`.
    /// `None` if any rule may be needed.
    fn shapes(&self, lhs: &Term, patterns: &[Term]) -> Option<Vec<Shape<'a>>> {
        let (mut pending, mut shapes) =
            (Vec::from_iter(can_wait(lhs).then_some(patterns)?), vec![]);
        while let Some(pattern) = pending.pop() {
            if matches!(pattern.head(), Head::Meta(..)) {
                continue;
            }
            pending.extend(pattern.children().map(|(child, _)| child));
            // A pattern whose sort is a type variable may need a rule of any sort.
            let sort = Some(Shape::of_sort(pattern.ty())).filter(|sort| *sort != Shape::AnySort)?;
            let own = [sort, Shape::AnySort].into_iter().chain(pattern.symbol().map(Shape::Symbol));
            let result = |rule: &&'a Rule| Shape::of_result(rule);
            shapes
                .extend(own.filter_map(|shape| self.by_result().get(&shape)?.first().map(result)));
        }
        Some(shapes)
    }

    /// The rules whose right sides have the `needed` shapes, and those that their left sides need.
    fn builders(&self, mut needed: FxHashSet<Shape<'a>>) -> Formative {
        let (mut pending, mut formative) = (Vec::from_iter(needed.clone()), FxHashSet::default());
        while let Some(shape) = pending.pop() {
            for rule in &self.by_result()[&shape] {
                formative.insert(rule.number);
                let shapes = self.shapes(&rule.lhs, std::slice::from_ref(&rule.lhs))?;
                pending.extend(shapes.into_iter().filter(|shape| needed.insert(*shape)));
            }
        }
        Some(Rc::new(formative))
    }

    /// The rules needed for `pairs` by an order that `regards(symbol, is marked, index)` only some
    /// arguments.
    pub fn needed(
        &self,
        pairs: &[&Pair],
        regards: impl Fn(&Symbol, bool, usize) -> bool,
    ) -> Needed<'a> {
        let formative = self.formative(pairs);
        let is_formative =
            |rule: &&Rule| formative.as_ref().is_none_or(|it| it.contains(&rule.number));
        let mut pending: Vec<(&Term, bool)> = pairs.iter().map(|pair| (&pair.rhs, true)).collect();
        let (mut usable, mut rules) = (FxHashSet::default(), Vec::new());
        let mut only_usable = self.infinitely_branching().is_none();
        while only_usable && let Some((term, marked)) = pending.pop() {
            spend(1);
            only_usable = !applies_variable(term);
            let regarded =
                |index| term.symbol().is_none_or(|symbol| regards(symbol, marked, index));
            pending.extend(
                term.children()
                    .enumerate()
                    .filter(|(i, _)| regarded(*i))
                    .map(|(_, (arg, _))| (arg, false)),
            );
            let applicable = (!marked).then(|| self.applicable(term)).into_iter().flatten();
            let applicable = applicable.filter(is_formative);
            for rule in applicable.filter(|rule| usable.insert(rule.number)) {
                only_usable &= rule.lhs.ty().is_sort();
                pending.push((&rule.rhs, false));
                rules.push(rule);
            }
        }
        if !only_usable {
            spend(self.system.rules.len());
            rules = self.system.rules.iter().filter(is_formative).collect();
        }
        rules.sort_by_key(|rule| rule.number);
        Needed { rules, only_usable }
    }
}
