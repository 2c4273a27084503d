//! Matching and rewrite steps.

use super::{Head, Term, TypeSubstitution, distinct_variables};
use crate::base::limits::spend;
use rustc_hash::FxHashMap;

/// What the metavariables and type variables of a left side stand for.
#[derive(Clone, Default)]
pub struct Substitution {
    /// For a metavariable of arity `n`, a body whose `n` innermost loose variables are its
    /// parameters.
    pub metas: FxHashMap<usize, Term>,
    pub types: TypeSubstitution,
}

/// Whether `term` is a term on its own: a symbol never lacks its declared arguments.
pub fn has_declared_arguments(term: &Term) -> bool {
    term.symbol().is_none_or(|symbol| term.args().len() >= symbol.arity)
}

/// Whether the two heads are the same but for their types and subterms.
pub fn same_kind_of_head(left: &Term, right: &Term) -> bool {
    match (left.head(), right.head()) {
        (Head::Lambda(..), Head::Lambda(..)) => true,
        (Head::Meta(a, _, xs), Head::Meta(b, _, ys)) => a == b && xs.len() == ys.len(),
        (a, b) => a == b,
    }
}

/// The pairs of children of two terms with the same kind of head and number of arguments.
pub fn zip_children<'a>(
    left: &'a Term,
    right: &'a Term,
) -> Option<impl Iterator<Item = (&'a Term, &'a Term, usize)>> {
    spend(1);
    if !same_kind_of_head(left, right) || left.args().len() != right.args().len() {
        return None;
    }
    let pairs = left.children().zip(right.children());
    Some(pairs.map(|((child, binders), (other, _))| (child, other, binders)))
}

/// Whether the two terms have the same kind of head and number of arguments, and each pair of
/// children `is_related`, given the number of binders on the way to it.
pub fn all_child_pairs(
    left: &Term,
    right: &Term,
    mut is_related: impl FnMut(&Term, &Term, usize) -> bool,
) -> bool {
    let Some(mut pairs) = zip_children(left, right) else {
        return false;
    };
    pairs.all(|(child, other, binders)| is_related(child, other, binders))
}

impl Substitution {
    /// The substitution that takes the closed `pattern` to `term`. An applied metavariable
    /// matches an application, as in the plain relation.
    pub fn matching(pattern: &Term, term: &Term) -> Option<Self> {
        let mut substitution = Self::default();
        substitution.extend(pattern, term, 0).then_some(substitution)
    }

    /// Extends it to take `pattern` to `term`. Both stand below `depth` binders of the pattern.
    fn extend(&mut self, pattern: &Term, term: &Term, depth: usize) -> bool {
        let Head::Meta(index, _, parameters) = pattern.head() else {
            return pattern.head_type().matches(term.head_type(), &mut self.types)
                && all_child_pairs(pattern, term, |part, child, binders| {
                    self.extend(part, child, depth + binders)
                });
        };

        // The metavariable's own arguments match the last ones, and it takes what is before them.
        let Some(own) = term.args().len().checked_sub(pattern.args().len()) else {
            return false;
        };
        let value = term.prefix(own);
        // That is a term, and has the metavariable's type.
        if !has_declared_arguments(&value) {
            return false;
        }
        if !pattern.head_type().matches(value.ty(), &mut self.types) {
            return false;
        }
        // It uses no binder of the pattern but the parameters.
        let Some(body) = abstraction(&value, parameters, depth) else {
            return false;
        };
        // All occurrences of the metavariable have the same value.
        if *self.metas.entry(*index).or_insert(body.clone()) != body {
            return false;
        }
        let mut pairs = pattern.args().iter().zip(&term.args()[own..]);
        pairs.all(|(part, arg)| self.extend(part, arg, depth))
    }

    /// The instance of a closed `term`. Metavariables without a value stay.
    pub fn apply(&self, term: &Term) -> Term {
        if self.types.is_empty() {
            return self.apply_below(term, 0);
        }
        self.apply_below(&term.map_types(&mut |ty| ty.substituted(&self.types)), 0)
    }

    fn apply_below(&self, term: &Term, depth: usize) -> Term {
        let instance = |arg: &Term| self.apply_below(arg, depth);
        match term.head() {
            _ if term.meta_bound() == 0 => term.clone(),
            Head::Meta(index, _, inner) if self.metas.contains_key(index) => {
                let inner: Vec<Term> = inner.iter().map(instance).collect();
                self.metas[index].opened(&inner, depth).applied(term.args().iter().map(instance))
            }
            _ => term.map_children(|child, binders| self.apply_below(child, depth + binders)),
        }
    }
}

/// `value`, which stands below `depth` binders of a pattern, as a body in the `parameters`;
/// `None` if it uses another of these binders.
fn abstraction(value: &Term, parameters: &[Term], depth: usize) -> Option<Term> {
    let parameters = distinct_variables(parameters)?;
    let mut captured = false;
    let body = value.map_loose(&mut |index, hint, ty| {
        spend(parameters.len());
        let renamed = match index.checked_sub(depth) {
            // It is bound outside the pattern, and now lies beyond the parameters.
            Some(outer) => Some(outer + parameters.len()),
            // The last parameter gets the index 0.
            None => parameters.iter().rev().position(|&parameter| parameter == index),
        };
        captured |= renamed.is_none();
        Term::bound(renamed.unwrap_or(0), hint.clone(), ty.clone())
    });
    if captured { None } else { Some(body) }
}

/// The substitution that takes `pattern` to `term` without its last arguments, and those.
pub fn match_prefix<'a>(pattern: &Term, term: &'a Term) -> Option<(Substitution, &'a [Term])> {
    let surplus = pattern.ty().arity().checked_sub(term.ty().arity())?;
    let own = term.args().len().checked_sub(surplus)?;
    let redex = term.prefix(own);
    if !has_declared_arguments(&redex) {
        return None;
    }
    let substitution = Substitution::matching(pattern, &redex)?;
    Some((substitution, &term.args()[own..]))
}

/// The result of a step with `lhs → rhs` at the head of `term`. Type variables that only `rhs`
/// has remain in it.
pub fn rewritten(lhs: &Term, rhs: &Term, term: &Term) -> Option<Term> {
    let (substitution, rest) = match_prefix(lhs, term)?;
    Some(substitution.apply(rhs).applied(rest.iter().cloned()))
}

/// The subterm at a position: each number selects one of [`Term::children`], from 1.
pub fn subterm_at<'a>(term: &'a Term, position: &[usize]) -> Option<&'a Term> {
    let mut subterm = term;
    for number in position {
        (subterm, _) = subterm.children().nth(number.checked_sub(1)?)?;
    }
    Some(subterm)
}

/// Each subterm outside the arguments of metavariables, with its position: from left to right, and
/// the outer before the inner.
pub fn outer_subterms(term: &Term) -> impl Iterator<Item = (Vec<usize>, &Term)> {
    let mut pending = vec![(Vec::new(), term)];
    std::iter::from_fn(move || {
        let (position, term) = pending.pop()?;
        let start = pending.len();
        if !matches!(term.head(), Head::Meta(..)) {
            for (index, (child, _)) in (1..).zip(term.children()) {
                spend(1 + position.len());
                pending.push(([&position[..], &[index]].concat(), child));
            }
        }
        pending[start..].reverse();
        Some((position, term))
    })
}

/// `term` with `new` at a position that it has.
pub fn replaced_at(term: &Term, position: &[usize], new: &Term) -> Term {
    let Some((&selected, below)) = position.split_first() else {
        return new.clone();
    };
    let mut index = 0;
    term.map_children(|child, _| {
        index += 1;
        if index == selected { replaced_at(child, below, new) } else { child.clone() }
    })
}
