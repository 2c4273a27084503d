//! Values for the metavariables and type variables of a derivation and of one rule.

use finis_verify::internal::base::limits::{descend, spend};
use finis_verify::internal::terms::higher_order::normal::beta_normal;
use finis_verify::internal::terms::higher_order::{Head, Hint, Relation, Term, Type, TypeKind};
use std::sync::LazyLock;

/// The variables of a rule are numbered below this and those of a derivation from it on, so that
/// no rule needs renaming.
pub const OWN: usize = 1 << 26;
/// The variables that a unifier brings in are numbered from here.
const FRESH: usize = 2 * OWN;

static HINT: LazyLock<Hint> = LazyLock::new(|| Hint("x".into()));

/// Whether the relation's terms are η-long and β-normal.
pub fn is_long(relation: &Relation) -> bool {
    matches!(relation, Relation::SecondOrder | Relation::Hrs)
}

/// The number and the parameters of the metavariable at the head of `term`.
pub fn as_meta(term: &Term) -> Option<(usize, &[Term])> {
    match term.head() {
        Head::Meta(index, _, parameters) => Some((*index, parameters)),
        _ => None,
    }
}

/// The variables by which a metavariable's value refers to its `parameters`.
pub fn formals(parameters: &[Term]) -> Vec<Term> {
    let formal = |(index, it): (usize, &Term)| {
        Term::bound(parameters.len() - 1 - index, HINT.clone(), it.ty().clone())
    };
    parameters.iter().enumerate().map(formal).collect()
}

/// A substitution in triangular form, which can be undone back to a [`Mark`].
pub struct Bindings {
    /// A value's loose variables are its [`formals`].
    terms: Vec<(usize, Term)>,
    types: Vec<(usize, Type)>,
    fresh: usize,
    long: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mark(usize, usize);

fn lookup<T>(entries: &[(usize, T)], index: usize) -> Option<&T> {
    spend(entries.len());
    entries.iter().find(|entry| entry.0 == index).map(|entry| &entry.1)
}

impl Bindings {
    pub fn new(relation: &Relation) -> Self {
        Self { terms: Vec::new(), types: Vec::new(), fresh: FRESH, long: is_long(relation) }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.terms.len(), self.types.len())
    }

    pub fn undo(&mut self, mark: Mark) {
        self.terms.truncate(mark.0);
        self.types.truncate(mark.1);
    }

    pub fn bind(&mut self, index: usize, value: Term) {
        self.terms.push((index, value));
    }

    pub fn ty(&self, ty: &Type) -> Type {
        if self.types.is_empty() {
            return ty.clone();
        }
        ty.map_variables(&mut |index| {
            lookup(&self.types, index).map_or_else(|| Type::variable(index), |value| self.ty(value))
        })
    }

    pub fn unify_types(&mut self, left: &Type, right: &Type) -> bool {
        if left.is_ground() && right.is_ground() {
            return left == right;
        }
        let (left, right) = (self.ty(left), self.ty(right));
        let (index, value) = match (left.kind(), right.kind()) {
            _ if left == right => return true,
            (TypeKind::Variable(index), _) => (*index, &right),
            (_, TypeKind::Variable(index)) => (*index, &left),
            (TypeKind::Arrow(a, b), TypeKind::Arrow(c, d)) => {
                return self.unify_types(a, c) && self.unify_types(b, d);
            }
            (TypeKind::Sort(a, xs), TypeKind::Sort(b, ys)) => {
                return a == b && xs.iter().zip(ys).all(|(x, y)| self.unify_types(x, y));
            }
            _ => return false,
        };
        let mut allowed = value.is_sort();
        value.each_variable(&mut |other| allowed &= other != index);
        self.types.extend(allowed.then(|| (index, value.clone())));
        allowed
    }

    /// A copy of a symbol's type with fresh variables.
    pub fn instance(&mut self, scheme: &Type) -> Type {
        let first = self.fresh;
        self.fresh += scheme.variable_bound();
        scheme.map_variables(&mut |index| Type::variable(first + index))
    }

    /// What `term` stands for, as far as its head.
    pub fn head(&self, term: &Term) -> Term {
        let mut term = term.clone();
        while let Some((index, parameters)) = as_meta(&term)
            && let Some(value) = lookup(&self.terms, index)
        {
            let makes_redexes = self.long && parameters.iter().any(|it| it.as_lambda().is_some());
            let next = value.opened(parameters, 0).applied(term.args().iter().cloned());
            term = if makes_redexes { beta_normal(&next) } else { next };
        }
        term
    }

    /// What `term` stands for, but for its types.
    pub fn term(&self, term: &Term, depth: usize) -> Term {
        descend(depth);
        if term.meta_bound() == 0 || self.terms.is_empty() {
            return term.clone();
        }
        self.head(term).map_children(|child, _| self.term(child, depth + 1))
    }

    /// A new metavariable, below `binders` abstractions that it may depend on too.
    pub fn unknown_below(&mut self, formals: &[Term], ty: &Type, binders: usize) -> Term {
        match ty.as_arrow().filter(|_| binders > 0) {
            Some((from, to)) => {
                let mut formals: Vec<Term> = formals.iter().map(|it| it.shifted(1)).collect();
                formals.push(Term::bound(0, HINT.clone(), from.clone()));
                Term::lambda(
                    HINT.clone(),
                    from.clone(),
                    self.unknown_below(&formals, to, binders - 1),
                )
            }
            None => {
                self.fresh += 1;
                let head = Head::Meta(self.fresh - 1, HINT.clone(), formals.to_vec());
                Term::new(head, ty.clone(), Vec::new())
            }
        }
    }

    /// The most general term of type `ty` that starts with `head`, if there is one.
    pub fn headed(
        &mut self,
        head: &Head,
        head_type: &Type,
        formals: &[Term],
        ty: &Type,
    ) -> Option<Term> {
        let count = head_type.arity().checked_sub(ty.arity())?;
        let is_partial = matches!(head, Head::Symbol(symbol) if count < symbol.arity);
        if is_partial || !self.unify_types(head_type.suffixes().nth(count)?, ty) {
            return None;
        }
        let binders = if self.long { usize::MAX } else { 0 };
        let inputs = head_type.inputs().take(count);
        let args = inputs.map(|input| self.unknown_below(formals, input, binders)).collect();
        Some(Term::new(head.clone(), head_type.clone(), args))
    }

    /// Makes the metavariable of `flexible` start with its parameter at `place`.
    pub fn project(&mut self, flexible: &Term, place: usize) -> bool {
        let Some((index, parameters)) = as_meta(flexible) else { return false };
        let formals = formals(parameters);
        let formal = &formals[place];
        let value = self.headed(formal.head(), formal.ty(), &formals, flexible.head_type());
        value.map(|value| self.bind(index, value)).is_some()
    }

    /// A term of type `ty` that holds `term`: itself, or else a new free variable applied to it.
    /// Where that variable would be a metavariable, which may drop its argument, there is none.
    pub fn cast(&mut self, term: Term, ty: &Type) -> Option<Term> {
        let mark = self.mark();
        if self.unify_types(term.ty(), ty) {
            return Some(term);
        }
        self.undo(mark);
        if self.long {
            return None;
        }
        let variable = self.unknown_below(&[], &Type::arrow(term.ty().clone(), ty.clone()), 0);
        Some(variable.applied([term]))
    }

    /// Makes the metavariable of `flexible` call its parameter at `place`, which is a function with
    /// a result of another type, inside a [cast](Self::cast).
    pub fn project_with_cast(&mut self, flexible: &Term, place: usize) -> bool {
        let Some((index, parameters)) = as_meta(flexible) else { return false };
        let formals = formals(parameters);
        let function = &formals[place];
        let inputs = function.ty().inputs();
        let args: Vec<Term> = inputs.map(|input| self.unknown_below(&formals, input, 0)).collect();
        let call = function.applied(args);
        if function.ty().is_sort() || call.ty() == flexible.head_type() {
            return false;
        }
        self.cast(call, flexible.head_type()).map(|value| self.bind(index, value)).is_some()
    }

    /// Makes `call`, which starts with a metavariable, stand for `body` up to β. The loose variables
    /// of `body` are the [`formals`] of the parameters and arguments together.
    pub fn define(&mut self, call: &Term, body: Term) {
        if let Some((index, _)) = as_meta(call) {
            let bind = |body, arg: &Term| Term::lambda(HINT.clone(), arg.ty().clone(), body);
            self.bind(index, call.args().iter().rfold(body, bind));
        }
    }

    /// Makes the metavariable of `flexible` start with the symbol `head`.
    pub fn imitate(&mut self, flexible: &Term, head: &Head, head_type: &Type) -> bool {
        let Some((index, parameters)) = as_meta(flexible) else { return false };
        let value = self.headed(head, head_type, &formals(parameters), flexible.head_type());
        value.map(|value| self.bind(index, value)).is_some()
    }

    /// Makes the metavariable of `flexible` start with `binders` abstractions.
    pub fn abstract_over(&mut self, flexible: &Term, binders: usize) {
        if let Some((index, parameters)) = as_meta(flexible) {
            let value = self.unknown_below(&formals(parameters), flexible.head_type(), binders);
            self.bind(index, value);
        }
    }

    /// Makes the metavariable of `flexible` ignore the parameters that are not `kept`.
    pub fn prune(&mut self, flexible: &Term, kept: &[bool]) {
        if let Some((index, parameters)) = as_meta(flexible) {
            let formals = formals(parameters).into_iter().zip(kept);
            let formals: Vec<Term> = formals.filter_map(|(it, kept)| kept.then_some(it)).collect();
            let value = self.unknown_below(&formals, flexible.head_type(), 0);
            self.bind(index, value);
        }
    }
}

/// Applies bindings, and numbers the variables that remain by first occurrence.
pub struct Renaming<'a> {
    bindings: &'a Bindings,
    first: usize,
    metas: Vec<usize>,
    types: Vec<usize>,
}

fn place_in(seen: &mut Vec<usize>, index: usize) -> usize {
    spend(seen.len());
    seen.iter().position(|&other| other == index).unwrap_or_else(|| {
        seen.push(index);
        seen.len() - 1
    })
}

impl<'a> Renaming<'a> {
    pub fn new(bindings: &'a Bindings, first: usize) -> Self {
        Self { bindings, first, metas: Vec::new(), types: Vec::new() }
    }

    pub fn ty(&mut self, ty: &Type) -> Type {
        (self.bindings.ty(ty)).map_variables(&mut |index| {
            Type::variable(self.first + place_in(&mut self.types, index))
        })
    }

    pub fn term(&mut self, term: &Term) -> Term {
        self.below(term, 0)
    }

    fn below(&mut self, term: &Term, depth: usize) -> Term {
        descend(depth);
        let term = self.bindings.head(term);
        let ty = self.ty(term.head_type());
        let Head::Meta(index, hint, parameters) = term.head() else {
            if term.children().next().is_none() && term.head_type().is_ground() {
                return term;
            }
            return term.rebuilt(ty, |child, _| self.below(child, depth + 1));
        };
        let renamed = self.first + place_in(&mut self.metas, *index);
        if renamed == *index && term.children().next().is_none() && term.head_type().is_ground() {
            return term;
        }
        let [parameters, args] = [&parameters[..], term.args()]
            .map(|terms| terms.iter().map(|it| self.below(it, depth + 1)).collect());
        Term::new(Head::Meta(renamed, hint.clone(), parameters), ty, args)
    }
}

/// The variables of `term` that are bound outside it.
pub fn loose_variables(term: &Term) -> Vec<Term> {
    let mut loose = Vec::new();
    term.map_loose(&mut |index, hint, ty| {
        let variable = Term::bound(index, hint.clone(), ty.clone());
        spend(loose.len());
        if !loose.contains(&variable) {
            loose.push(variable.clone());
        }
        variable
    });
    loose
}

/// A side of a rule whose metavariables may depend on the `loose` variables too.
pub fn raised(term: &Term, loose: &[Term], depth: usize) -> Term {
    if loose.is_empty() || term.meta_bound() == 0 {
        return term.clone();
    }
    let term = term.map_children(|child, binders| raised(child, loose, depth + binders));
    let Head::Meta(index, hint, own) = term.head() else { return term };
    let parameters = own.iter().cloned().chain(loose.iter().map(|it| it.shifted(depth))).collect();
    let head = Head::Meta(*index, hint.clone(), parameters);
    Term::new(head, term.head_type().clone(), term.args().to_vec())
}
