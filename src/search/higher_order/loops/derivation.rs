//! Rewrite sequences with metavariables, each standing for all its instances.

use super::bindings::{Bindings, OWN, Renaming, as_meta};
use finis_verify::internal::certificate::higher_order::model::Contraction;
use finis_verify::internal::terms::higher_order::rewrite::replaced_at;
use finis_verify::internal::terms::higher_order::{Term, Type};
use std::sync::Arc;

/// A path that counts children from the right and from 0. So it stays right when an applied
/// variable gets a value.
pub type Path = Vec<usize>;

#[derive(Clone)]
pub enum Move {
    /// A step at this path in the focus.
    Step(Path, Contraction),
    /// The focus narrows to its subterm at this path.
    Descend(Path),
}

/// The last move, and those before it.
pub struct Trail(Move, Option<Arc<Trail>>);

/// `start` rewrites to a term that holds `focus`. No move enters a metavariable's parameters.
#[derive(Clone)]
pub struct Derivation {
    pub start: Term,
    pub focus: Term,
    /// The values of the type variables that only right sides have, in the order of the steps.
    pub free_types: Vec<Type>,
    trail: Option<Arc<Trail>>,
}

impl Derivation {
    pub fn empty(start: Term) -> Self {
        Self { focus: start.clone(), start, free_types: Vec::new(), trail: None }
    }

    pub fn after(&self, next: Move, focus: Term) -> Self {
        let trail = Some(Arc::new(Trail(next, self.trail.clone())));
        Self { start: self.start.clone(), focus, free_types: self.free_types.clone(), trail }
    }

    pub fn step(&self, path: &[usize], by: Contraction, contractum: &Term) -> Self {
        let (position, _) = locate(&self.focus, path).expect("the path was found in the focus");
        self.after(Move::Step(path.to_vec(), by), replaced_at(&self.focus, &position, contractum))
    }

    /// Its instance, with the variables numbered by first occurrence.
    pub fn instance(&self, bindings: &Bindings) -> Self {
        let mut renaming = Renaming::new(bindings, OWN);
        Self {
            start: renaming.term(&self.start),
            focus: renaming.term(&self.focus),
            free_types: self.free_types.iter().map(|ty| renaming.ty(ty)).collect(),
            trail: self.trail.clone(),
        }
    }

    pub fn moves(&self) -> Vec<Move> {
        let trail = std::iter::successors(self.trail.as_deref(), |trail| trail.1.as_deref());
        let mut moves: Vec<Move> = trail.map(|trail| trail.0.clone()).collect();
        moves.reverse();
        moves
    }
}

/// The position that `path` names in `term`, as a certificate counts, and the subterm there.
pub fn locate<'a>(mut term: &'a Term, path: &[usize]) -> Option<(Vec<usize>, &'a Term)> {
    let mut position = Vec::with_capacity(path.len());
    for &from_right in path {
        let index = term.children().count().checked_sub(from_right + 1)?;
        position.push(index + 1);
        term = term.children().nth(index)?.0;
    }
    Some((position, term))
}

/// Calls `visit` on `term` and its subterms outside of parameters, outermost first.
pub fn each_site<'a>(term: &'a Term, visit: &mut impl FnMut(&[usize], &'a Term)) {
    fn below<'a>(term: &'a Term, path: &mut Path, visit: &mut impl FnMut(&[usize], &'a Term)) {
        finis_verify::internal::base::limits::spend(1);
        visit(path, term);
        let (count, hidden) = (term.children().count(), as_meta(term).map_or(0, |it| it.1.len()));
        for (index, (child, _)) in term.children().enumerate().skip(hidden) {
            path.push(count - 1 - index);
            below(child, path, visit);
            path.pop();
        }
    }
    below(term, &mut Path::new(), visit);
}
