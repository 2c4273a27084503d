//! Higher-order unification: Miller's on patterns, and elsewhere a bounded part of Huet's, which
//! guesses projections and imitations.
//!
//! Only a metavariable's parameters are substituted at once. An application `F s` unifies with
//! applications alone, since β is a step of its own.

use super::bindings::{Bindings, as_meta};
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::terms::higher_order::rewrite::{has_declared_arguments, zip_children};
use finis_verify::internal::terms::higher_order::{Head, Term, distinct_variables};

/// The most guesses that one unifier may hold.
const DEPTH: usize = 8;
/// The most guesses tried for one problem.
const GUESSES: usize = 48;

type Equation = (Term, Term);

/// A metavariable about which a guess is needed.
struct Demand {
    flexible: Term,
    aim: Aim,
}

enum Aim {
    /// It must start as this term does.
    Imitate(Term),
    /// Only these of its parameters may stay.
    Keep(Vec<bool>),
}

enum Outcome {
    Reduced,
    Clash,
    Stuck(Demand),
}

/// Whether the two terms may have a common instance, judged by their rigid parts.
pub fn may_unify(left: &Term, right: &Term) -> bool {
    if as_meta(left).is_some() || as_meta(right).is_some() {
        return !left.ty().is_ground() || !right.ty().is_ground() || left.ty() == right.ty();
    }
    zip_children(left, right).is_some_and(|mut pairs| pairs.all(|(a, b, _)| may_unify(a, b)))
}

/// Calls `found` on some unifiers. Where there is a choice, the variables of `left` are bound.
pub fn unifiers(
    bindings: &mut Bindings,
    left: &Term,
    right: &Term,
    found: &mut dyn FnMut(&Bindings),
) {
    let mark = bindings.mark();
    let equations = vec![(left.clone(), right.clone())];
    Unification { bindings, guesses: GUESSES, found }.solve(equations, 0);
    bindings.undo(mark);
}

struct Unification<'a> {
    bindings: &'a mut Bindings,
    guesses: usize,
    found: &'a mut dyn FnMut(&Bindings),
}

impl Unification<'_> {
    fn solve(&mut self, mut equations: Vec<Equation>, depth: usize) {
        let demands = loop {
            let (before, mut stuck, mut demands) = (self.bindings.mark(), Vec::new(), Vec::new());
            while let Some((left, right)) = equations.pop() {
                let (left, right) = (self.bindings.head(&left), self.bindings.head(&right));
                match self.reduce(&left, &right, &mut equations) {
                    Outcome::Reduced => {}
                    Outcome::Clash => return,
                    Outcome::Stuck(demand) => {
                        stuck.push((left, right));
                        demands.push(demand);
                    }
                }
            }
            equations.extend(stuck.into_iter().rev());
            if equations.is_empty() || self.bindings.mark() == before {
                break demands;
            }
        };
        let demand = demands.iter().min_by_key(|it| matches!(it.aim, Aim::Keep(_)));
        let Some(Demand { flexible, aim }) = demand else {
            return (self.found)(self.bindings);
        };
        let (mark, count) = (self.bindings.mark(), as_meta(flexible).map_or(0, |it| it.1.len()));
        for place in 0..=count {
            if depth == DEPTH || self.guesses == 0 {
                return;
            }
            let guessed = match aim {
                _ if place < count => self.bindings.project(flexible, place),
                Aim::Keep(kept) => {
                    self.bindings.prune(flexible, kept);
                    true
                }
                Aim::Imitate(rigid) if rigid.as_lambda().is_some() => {
                    self.bindings.abstract_over(flexible, 1);
                    true
                }
                Aim::Imitate(rigid) => {
                    rigid.symbol().is_some()
                        && self.bindings.imitate(flexible, rigid.head(), rigid.head_type())
                }
            };
            if guessed {
                self.guesses -= 1;
                self.solve(equations.clone(), depth + 1);
            }
            self.bindings.undo(mark);
        }
    }

    fn reduce(&mut self, left: &Term, right: &Term, equations: &mut Vec<Equation>) -> Outcome {
        if left == right {
            return Outcome::Reduced;
        }
        if !self.bindings.unify_types(left.ty(), right.ty()) {
            return Outcome::Clash;
        }
        let own_arguments = |term: &Term| as_meta(term).map(|_| term.args().len());
        let first = equations.len();
        match [left, right].into_iter().filter_map(own_arguments).min() {
            Some(0) => return self.reduce_flexible(left, right),
            Some(count) => {
                let split = |term: &Term| {
                    let own = term.args().len().checked_sub(count)?;
                    let prefix = Some(term.prefix(own)).filter(has_declared_arguments)?;
                    Some([prefix].into_iter().chain(term.args()[own..].to_vec()))
                };
                let Some((left, right)) = split(left).zip(split(right)) else {
                    return Outcome::Clash;
                };
                equations.extend(left.zip(right));
            }
            None => {
                let alike = self.bindings.unify_types(left.head_type(), right.head_type());
                let Some(pairs) = zip_children(left, right).filter(|_| alike) else {
                    return Outcome::Clash;
                };
                equations.extend(pairs.map(|(a, b, _)| (a.clone(), b.clone())));
            }
        }
        equations[first..].reverse();
        Outcome::Reduced
    }

    /// At least one side is a metavariable that is not applied.
    fn reduce_flexible(&mut self, left: &Term, right: &Term) -> Outcome {
        let (left, right) = (self.bindings.term(left, 0), self.bindings.term(right, 0));
        if let (Some((a, xs)), Some((b, ys))) = (as_meta(&left), as_meta(&right))
            && a == b
        {
            let kept: Vec<bool> = xs.iter().zip(ys).map(|(x, y)| x == y).collect();
            return match kept.contains(&false) {
                true => Outcome::Stuck(Demand { flexible: left, aim: Aim::Keep(kept) }),
                false => Outcome::Reduced,
            };
        }
        let mut outcome = None;
        for (flexible, other) in [(&left, &right), (&right, &left)] {
            let Some((index, parameters)) = as_meta(flexible) else { continue };
            if !flexible.args().is_empty() {
                continue;
            }
            let Some(variables) = distinct_variables(parameters) else {
                let aim = match as_meta(other) {
                    Some(_) => Aim::Keep(vec![false; parameters.len()]),
                    None => Aim::Imitate(other.clone()),
                };
                outcome.get_or_insert(Outcome::Stuck(Demand { flexible: flexible.clone(), aim }));
                continue;
            };
            match obstacle(other, index, &variables, 0) {
                Outcome::Reduced => {
                    self.bindings.bind(index, in_formals(other, &variables));
                    return Outcome::Reduced;
                }
                failure => outcome = Some(failure),
            }
        }
        outcome.unwrap_or(Outcome::Clash)
    }
}

/// What keeps `term` from being the value of the metavariable `index` at these `variables`.
fn obstacle(term: &Term, index: usize, variables: &[usize], depth: usize) -> Outcome {
    spend(1 + variables.len());
    if term.meta_bound() <= index && term.loose_bound() <= depth {
        return Outcome::Reduced;
    }
    let mut own = 0;
    match term.head() {
        Head::Bound(bound, _) if *bound >= depth && !variables.contains(&(bound - depth)) => {
            return Outcome::Clash;
        }
        Head::Meta(other, ..) if *other == index => return Outcome::Clash,
        Head::Meta(_, _, parameters) => {
            let is_free = |it| matches!(obstacle(it, index, variables, depth), Outcome::Reduced);
            let kept: Vec<bool> = parameters.iter().map(is_free).collect();
            if kept.contains(&false) {
                return Outcome::Stuck(Demand { flexible: term.clone(), aim: Aim::Keep(kept) });
            }
            own = parameters.len();
        }
        _ => {}
    }
    let mut outcome = Outcome::Reduced;
    for (child, binders) in term.children().skip(own) {
        match obstacle(child, index, variables, depth + binders) {
            Outcome::Reduced => {}
            Outcome::Clash => return Outcome::Clash,
            stuck => outcome = stuck,
        }
    }
    outcome
}

/// `term`, whose loose variables are among `variables`, as the value of a metavariable.
fn in_formals(term: &Term, variables: &[usize]) -> Term {
    term.map_loose(&mut |index, hint, ty| {
        let formal = variables.iter().rev().position(|&other| other == index);
        Term::bound(formal.unwrap_or(index), hint.clone(), ty.clone())
    })
}
