//! A higher-order recursive path order with an argument filter, after Jouannaud and Rubio (LICS
//! 1999), in the form of a computability closure.
//!
//! Terms are first η-expanded, filtered, and given one sort; symbols of the same precedence and
//! status become one. On these, `≻` is the least relation that is closed under contexts, holds β,
//! and has `f(s⃗) ≻ t` for each `t` of the sort in the closure of `f(s⃗)`. The closure holds the `si`
//! and its own bound variables, and is closed under application, abstraction, `≻`, subterms of the
//! sort, symbols below `f`, and `f(t⃗)` for `s⃗ ≻ t⃗` under the status of `f`.
//!
//! **Theorem.** `≻` is well founded: with "computable" meaning "terminating" at the sort, each term
//! of a closure is computable if the `si` are, by induction on precedence and status.
//!
//! A subterm counts only if it has no variable that the larger term binds. Lists of different
//! lengths are compared, which is well founded since a finite signature and filter bound them.

use super::descent::{multiset, project};
use super::indices;
use super::marked::{Marked, Root};
use super::purpose::Use;
use super::transform::eta_expanded;
use crate::base::limits::{NODE_COST, descend, spend};
use crate::certificate::first_order::model::Comparison;
use crate::certificate::higher_order::model::{PathEntry, Role};
use crate::check::decrease::Decrease;
use crate::check::entries::insert_once;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::rewrite::all_child_pairs;
use crate::terms::higher_order::{Head, Rule, Signature, Symbol, Term, Type, distinct_variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// What the order knows of a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Class {
    precedence: usize,
    status: Status,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Multiset,
    Lexicographic,
}

/// The class of a symbol that the certificate does not list. It keeps all its arguments.
const UNLISTED: Class = Class { precedence: 0, status: Status::Multiset };

/// What the filter makes of a listed symbol.
struct Image {
    /// The indices of the arguments that it keeps.
    kept: Vec<usize>,
    /// None if it collapses to the one argument that it keeps.
    class: Option<Class>,
}

impl Image {
    fn new(step: Step, marked: &Marked, role: &Role) -> Checked<Self> {
        let symbol = &marked.symbol;
        match role {
            Role::Collapsed { position } => {
                let kept = indices(step, symbol, &[*position])?;
                // The argument takes the place of a term of the sort, so it must be one.
                let has_sort = symbol.ty.inputs().nth(kept[0]).is_some_and(Type::is_sort);
                step.require(has_sort, marked, Condition::CollapsesToFunction)?;
                Ok(Self { kept, class: None })
            }
            Role::Kept { precedence, comparison, kept } => {
                let status = match comparison {
                    Comparison::Lexicographic => Status::Lexicographic,
                    Comparison::Multiset => Status::Multiset,
                };
                let class = Class { precedence: *precedence, status };
                Ok(Self { kept: indices(step, symbol, kept)?, class: Some(class) })
            }
        }
    }

    /// Whether `symbol` stays, with all its arguments.
    fn keeps_all(&self, symbol: &Symbol) -> bool {
        let distinct: FxHashSet<&usize> = self.kept.iter().collect();
        self.class.is_some() && distinct.len() == symbol.ty.arity()
    }
}

/// How far the comparison looks into a closure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Closure {
    Plain,
    /// It also applies an argument with a binder, and looks below the result.
    WithInstances,
}

pub struct PathOrder {
    reach: Closure,
    images: FxHashMap<Marked, Image>,
    /// The symbols of filtered terms, each of which stands for a whole class.
    classes: FxHashMap<Symbol, Class>,
    /// The one sort of filtered terms.
    sort: Type,
    /// The answers of [`Self::in_closure`] in the current comparison.
    closure: FxHashMap<(Term, Term, usize, Closure), bool>,
    /// The depth of recursion.
    depth: usize,
}

/// The two sides in the η-long form in which the order compares them.
pub fn long_sides([lhs, rhs]: [&Term; 2]) -> [Term; 2] {
    let rule = eta_expanded(&Rule { number: 0, label: None, lhs: lhs.clone(), rhs: rhs.clone() });
    [rule.lhs, rule.rhs]
}

impl PathOrder {
    pub fn new(
        step: Step,
        entries: &[PathEntry],
        reach: Closure,
        signature: &Signature,
        purpose: Use,
    ) -> Checked<Self> {
        let mut images = FxHashMap::default();
        for entry in entries {
            let marked = Marked::named(step, signature, &entry.name)?;
            let image = Image::new(step, &marked, &entry.role)?;
            // Only pairs go without a strict part that is closed under all contexts.
            let fits = image.keeps_all(&marked.symbol) || purpose == Use::Pairs;
            step.require(fits, &marked, Condition::NotMonotone)?;
            insert_once(step, &mut images, marked, image, Condition::ListedTwice)?;
        }
        Ok(Self {
            reach,
            images,
            classes: FxHashMap::default(),
            sort: Type::sort("o"),
            closure: FxHashMap::default(),
            depth: 0,
        })
    }

    /// Whether the filter keeps argument `index` of `symbol`.
    pub fn regards(&self, symbol: &Marked, index: usize) -> bool {
        let Some(image) = self.images.get(symbol) else {
            return true;
        };
        spend(image.kept.len());
        image.kept.contains(&index)
    }

    pub fn compare(&mut self, sides: [&Term; 2], root: Root) -> Decrease {
        let [large, small] = long_sides(sides).map(|side| self.filtered(&side, root));
        self.closure.clear();
        if large == small {
            Decrease::Weak
        } else if self.greater(&large, &small) {
            Decrease::Strict
        } else {
            Decrease::None
        }
    }

    fn one_sorted(&self, ty: &Type) -> Type {
        match ty.as_arrow() {
            Some((from, to)) => Type::arrow(self.one_sorted(from), self.one_sorted(to)),
            None => self.sort.clone(),
        }
    }

    /// The η-long `term` under the filter, with one sort, and with one symbol for each class.
    fn filtered(&mut self, term: &Term, root: Root) -> Term {
        let Some(symbol) = term.symbol() else {
            let head_type = self.one_sorted(term.head_type());
            return term.rebuilt(head_type, |child, _| self.filtered(child, Root::Plain));
        };
        let (kept, class) = match self.images.get(&Marked::new(symbol, root)) {
            Some(image) => (project(term, &image.kept), image.class),
            None => (term.args().iter().collect(), Some(UNLISTED)),
        };
        let mut args: Vec<Term> =
            kept.into_iter().map(|arg| self.filtered(arg, Root::Plain)).collect();
        match class {
            Some(class) => self.call_of(class, args),
            None => args.remove(0),
        }
    }

    /// The symbol that stands for `class`, applied to `args`.
    fn call_of(&mut self, class: Class, args: Vec<Term>) -> Term {
        let ty = Type::function(args.iter().map(|arg| arg.ty().clone()), self.sort.clone());
        let name = format!("{} {:?}", class.precedence, class.status);
        let symbol = Symbol::new(name.into(), ty.clone(), args.len());
        self.classes.insert(symbol.clone(), class);
        Term::new(Head::Symbol(symbol), ty, args)
    }

    fn at_least(&mut self, large: &Term, small: &Term) -> bool {
        large == small || self.greater(large, small)
    }

    /// Whether `large ≻ small`. `large` is a pattern: a part of a left side, or an instance of one.
    fn greater(&mut self, large: &Term, small: &Term) -> bool {
        // The order relates only terms of the same type.
        if large.ty() != small.ty() {
            return false;
        }
        // It is strict, so below the same head some child must go down.
        if large == small {
            return false;
        }
        match large.head() {
            Head::Symbol(_) => self.in_closure(large, small, 0),
            // Its value may be a variable, which is above nothing.
            Head::Meta(..) => false,
            // The order is closed under contexts.
            Head::Bound(..) | Head::Lambda(..) => {
                all_child_pairs(large, small, |child, other, _| self.at_least(child, other))
            }
        }
    }

    /// Whether `term` is in the closure of `call`, whose own variables are the innermost `own`.
    fn in_closure(&mut self, call: &Term, term: &Term, own: usize) -> bool {
        let key = (call.clone(), term.clone(), own, self.reach);
        if let Some(known) = self.closure.get(&key) {
            return *known;
        }
        self.depth += 1;
        descend(self.depth);
        spend(4 * NODE_COST + call.args().len());
        // The closure holds the arguments, what is built from its terms, and what is below them.
        let holds = call.args().contains(term)
            || self.is_built(call, term, own)
            || call.args().iter().any(|arg| self.greater(arg, term))
            || (self.reach == Closure::WithInstances && self.is_below_instance(call, term, own));
        self.depth -= 1;
        self.closure.insert(key, holds);
        holds
    }

    /// Whether an argument `x.body` of `call`, at one of the arguments of `term`, is at least `term`.
    fn is_below_instance(&mut self, call: &Term, term: &Term, own: usize) -> bool {
        if term.symbol().is_none() {
            return false;
        }
        for arg in call.args() {
            let Some((_, binder, body)) = arg.as_lambda() else { continue };
            spend(term.args().len());
            for value in term.args() {
                // The value has the type of the binder, and is in the closure too.
                if !binder.is_sort() || !value.ty().is_sort() || !self.in_closure(call, value, own)
                {
                    continue;
                }
                // Only a pattern can be the larger term: a metavariable may drop its arguments.
                let instance = body.opened(std::slice::from_ref(value), 0);
                if instance.is_pattern() && self.at_least_without_instances(&instance, term) {
                    return true;
                }
            }
        }
        false
    }

    /// An instance may hold the argument that it came from, so this is what ends the comparison.
    fn at_least_without_instances(&mut self, large: &Term, small: &Term) -> bool {
        let outer = std::mem::replace(&mut self.reach, Closure::Plain);
        let holds = self.at_least(large, small);
        self.reach = outer;
        holds
    }

    fn all_in_closure(&mut self, call: &Term, terms: &[Term], own: usize) -> bool {
        terms.iter().all(|term| self.in_closure(call, term, own))
    }

    /// Whether `term` is built from parts in the closure in a way that stays in it.
    fn is_built(&mut self, call: &Term, term: &Term, own: usize) -> bool {
        match (term.head(), term.args()) {
            // A lower symbol, or a smaller call of the same class.
            (Head::Symbol(_), args) => {
                self.is_smaller_call(call, term) && self.all_in_closure(call, args, own)
            }
            // An application.
            (_, [rest @ .., last]) => {
                let function = term.prefix(rest.len());
                self.in_closure(call, &function, own) && self.in_closure(call, last, own)
            }
            // One of the closure's own variables.
            (Head::Bound(index, _), []) => *index < own,
            // An abstraction, whose variable becomes one of those.
            (Head::Lambda(_, body), []) => self.in_closure(&call.shifted(1), body, own + 1),
            // An argument that is applied, and then perhaps a subterm of the result.
            (Head::Meta(index, _, inner), []) => {
                call.args().iter().any(|arg| offers(arg, *index))
                    && self.all_in_closure(call, inner, own)
            }
        }
    }

    /// Whether `small` is below `large` by precedence, or else by status. Both start with a symbol.
    fn is_smaller_call(&mut self, large: &Term, small: &Term) -> bool {
        let [above, below] =
            [large, small].map(|call| self.classes[call.symbol().expect("it is a call")]);
        // At the same precedence, symbols of different status are not comparable.
        if above != below {
            return above.precedence > below.precedence;
        }
        match above.status {
            Status::Lexicographic => self.is_smaller_list(large.args(), small.args()),
            Status::Multiset => self.is_smaller_multiset(large.args(), small.args()),
        }
    }

    fn is_smaller_list(&mut self, large: &[Term], small: &[Term]) -> bool {
        for (left, right) in large.iter().zip(small) {
            if left != right {
                return self.greater(left, right);
            }
        }
        large.len() > small.len()
    }

    fn is_smaller_multiset(&mut self, large: &[Term], small: &[Term]) -> bool {
        let large: Vec<&Term> = large.iter().collect();
        let small: Vec<&Term> = small.iter().collect();
        let change = multiset(large, small, PartialEq::eq, |left, right| self.greater(left, right));
        change == Decrease::Strict
    }
}

/// Whether `meta`, at any arguments in the closure, is in the closure as soon as `arg` is: `arg` is
/// `λx⃗.u`, and `meta[y⃗]` with distinct `y⃗` among `x⃗` is `u` or a subterm of `u` that has the sort.
pub fn offers(arg: &Term, meta: usize) -> bool {
    let (body, binders) = arg.body();
    for (term, depth) in body.subterms() {
        // The `x⃗` as seen from `term`. A variable that is bound within `u` is not among them.
        let variables = depth..depth + binders;
        if is_offered(term, meta, variables) && (term == body || term.ty().is_sort()) {
            return true;
        }
    }
    false
}

/// Whether `term` is `meta` at distinct variables with indices in `scope`.
pub fn is_offered(term: &Term, meta: usize, scope: Range<usize>) -> bool {
    let Head::Meta(index, _, inner) = term.head() else {
        return false;
    };
    if *index != meta {
        return false;
    }
    let Some(variables) = distinct_variables(inner) else {
        return false;
    };
    variables.iter().all(|variable| scope.contains(variable))
}
