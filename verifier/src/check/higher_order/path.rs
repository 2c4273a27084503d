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

use super::descent::{Change, multiset, project};
use super::marked::Marked;
use super::purpose::Use;
use super::transform::eta_expanded;
use super::{indices, table};
use crate::base::limits::{descend, spend};
use crate::certificate::first_order::model::Comparison;
use crate::certificate::higher_order::model::{PathEntry, Role};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::higher_order::rewrite::zip_children;
use crate::terms::higher_order::{Head, Rule, Signature, Symbol, Term, Type, distinct_variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// A precedence, and whether the status is lexicographic.
type Class = (usize, bool);

pub struct PathOrder {
    /// For each listed symbol, the indices that it keeps, and its class unless it collapses.
    roles: FxHashMap<Marked, (Vec<usize>, Option<Class>)>,
    classes: FxHashMap<Symbol, Class>,
    sort: Type,
    closure: FxHashMap<(Term, Term, usize), bool>,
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
        signature: &Signature,
        purpose: Use,
    ) -> Checked<Self> {
        let entry = |entry: &PathEntry| {
            let marked = Marked::named(step, signature, &entry.name)?;
            let (kept, class) = match &entry.role {
                Role::Collapsed { position } => (std::slice::from_ref(position), None),
                Role::Kept { precedence, comparison, kept } => {
                    (&kept[..], Some((*precedence, *comparison == Comparison::Lexicographic)))
                }
            };
            let (kept, ty) = (indices(step, &marked.symbol, kept)?, &marked.symbol.ty);
            let is_term = class.is_some() || ty.inputs().nth(kept[0]).is_some_and(Type::is_sort);
            step.require(is_term, &marked, Condition::CollapsesToFunction)?;
            let keeps_all =
                class.is_some() && kept.iter().collect::<FxHashSet<_>>().len() == ty.arity();
            step.require(keeps_all || purpose == Use::Pairs, &marked, Condition::NotMonotone)?;
            Ok((marked, (kept, class)))
        };
        let (roles, (classes, closure, depth)) =
            (table(step, entries.iter().map(entry))?, Default::default());
        Ok(Self { roles, classes, sort: Type::sort("o"), closure, depth })
    }

    pub fn regards(&self, symbol: &Marked, index: usize) -> bool {
        self.roles
            .get(symbol)
            .inspect(|(kept, _)| spend(kept.len()))
            .is_none_or(|(kept, _)| kept.contains(&index))
    }

    pub fn compare(&mut self, sides: [&Term; 2], marked: bool) -> Change {
        let [large, small] = long_sides(sides).map(|side| self.filtered(&side, marked));
        self.closure.clear();
        if large == small {
            Change::Same
        } else if self.greater(&large, &small) {
            Change::Smaller
        } else {
            Change::Unknown
        }
    }

    fn one_sorted(&self, ty: &Type) -> Type {
        match ty.as_arrow() {
            Some((from, to)) => Type::arrow(self.one_sorted(from), self.one_sorted(to)),
            None => self.sort.clone(),
        }
    }

    fn filtered(&mut self, term: &Term, marked: bool) -> Term {
        let Some(symbol) = term.symbol() else {
            return term.rebuilt(self.one_sorted(term.head_type()), |child, _| {
                self.filtered(child, false)
            });
        };
        let (kept, class) = match self.roles.get(&Marked { symbol: symbol.clone(), marked }) {
            Some((kept, class)) => (project(term, kept), *class),
            None => (term.args().iter().collect(), Some((0, false))),
        };
        let mut args: Vec<Term> = kept.into_iter().map(|arg| self.filtered(arg, false)).collect();
        let Some(class) = class else { return args.remove(0) };
        let ty = Type::function(args.iter().map(|arg| arg.ty().clone()), self.sort.clone());
        let symbol = Symbol::new(format!("{class:?}").into(), ty.clone(), args.len());
        self.classes.insert(symbol.clone(), class);
        Term::new(Head::Symbol(symbol), ty, args)
    }

    fn at_least(&mut self, large: &Term, small: &Term) -> bool {
        large == small || self.greater(large, small)
    }

    /// `large` is a part of a left side, so it is a pattern.
    fn greater(&mut self, large: &Term, small: &Term) -> bool {
        match large.head() {
            _ if large.ty() != small.ty() || large == small => false,
            Head::Symbol(_) => self.in_closure(large, small, 0),
            Head::Meta(..) => false,
            Head::Bound(..) | Head::Lambda(..) => zip_children(large, small)
                .is_some_and(|mut pairs| pairs.all(|(a, b, _)| self.at_least(a, b))),
        }
    }

    /// Whether `term` is in the closure of `call`, whose own variables are the innermost `own`.
    fn in_closure(&mut self, call: &Term, term: &Term, own: usize) -> bool {
        let key = (call.clone(), term.clone(), own);
        if let Some(known) = self.closure.get(&key) {
            return *known;
        }
        self.depth += 1;
        descend(self.depth);
        spend(4 * crate::base::limits::NODE_COST + call.args().len());
        let holds = call.args().contains(term)
            || self.is_built(call, term, own)
            || call.args().iter().any(|arg| self.greater(arg, term));
        self.depth -= 1;
        self.closure.insert(key, holds);
        holds
    }

    /// Whether `term` is built from parts in the closure in a way that stays in it.
    fn is_built(&mut self, call: &Term, term: &Term, own: usize) -> bool {
        let parts = match (term.head(), term.args()) {
            (Head::Symbol(_), args) if self.is_smaller_call(call, term) => args.to_vec(),
            (Head::Symbol(_), _) => return false,
            (_, [rest @ .., last]) => vec![term.prefix(rest.len()), last.clone()],
            (Head::Bound(index, _), []) => return *index < own,
            (Head::Lambda(_, body), []) => return self.in_closure(&call.shifted(1), body, own + 1),
            (Head::Meta(index, _, inner), [])
                if call.args().iter().any(|arg| offers(arg, *index)) =>
            {
                inner.clone()
            }
            (Head::Meta(..), []) => return false,
        };
        parts.iter().all(|part| self.in_closure(call, part, own))
    }

    fn is_smaller_call(&mut self, large: &Term, small: &Term) -> bool {
        let [Some(above), Some(below)] =
            [large, small].map(|term| term.symbol().map(|f| self.classes[f]))
        else {
            return false;
        };
        let (large, small) = (large.args(), small.args());
        match above {
            _ if above != below => above.0 > below.0,
            (_, true) => match large.iter().zip(small).find(|(a, b)| a != b) {
                Some((a, b)) => self.greater(a, b),
                None => large.len() > small.len(),
            },
            (_, false) => {
                multiset(large.iter().collect(), small.iter().collect(), PartialEq::eq, |a, b| {
                    self.greater(a, b)
                }) == Change::Smaller
            }
        }
    }
}

/// Whether `meta`, at any arguments in the closure, is in the closure as soon as `arg` is: `arg` is
/// `λx⃗.u`, and `meta[y⃗]` with distinct `y⃗` among `x⃗` is `u` or a subterm of `u` that has the sort.
pub fn offers(arg: &Term, meta: usize) -> bool {
    let (body, binders) = arg.body();
    body.subterms().any(|(term, depth)| {
        is_offered(term, meta, depth..depth + binders) && (term == body || term.ty().is_sort())
    })
}

/// Whether `term` is `meta` at distinct variables with indices in `scope`.
pub fn is_offered(term: &Term, meta: usize, scope: std::ops::Range<usize>) -> bool {
    matches!(term.head(), Head::Meta(index, _, inner) if *index == meta
        && distinct_variables(inner).is_some_and(|variables| variables.iter().all(|it| scope.contains(it))))
}
