//! The ways in which a derivation goes on, and the ways in which it closes.

use super::bindings::{Bindings, Renaming, as_meta, is_long, loose_variables, raised};
use super::derivation::{Derivation, Path, each_site, locate};
use super::rules::{Rules, free_types, is_beta_redex, is_flexible_call};
use super::unify::{may_unify, unifiers};
use crate::search::budget::Budget;
use finis_verify::internal::certificate::higher_order::model::Contraction;
use finis_verify::internal::terms::higher_order::rewrite::has_declared_arguments;
use finis_verify::internal::terms::higher_order::{Head, Rule, Term, Type};

/// A longer or more special derivation.
pub struct Successor {
    pub derivation: Derivation,
    /// Whether the root of the focus has changed, so that the loop may go on in any subterm.
    pub at_root: bool,
    pub cost: usize,
}

const ROOT_STEP: usize = 2;
const INNER_STEP: usize = 3;
const SMALL_GUESS: usize = 2;
/// Added for a move that no rule for the focus asks for.
const UNASKED: usize = 8;

pub struct Narrowing<'a> {
    rules: &'a Rules,
    budget: &'a Budget,
    from: &'a Derivation,
    bindings: Bindings,
    pub successors: Vec<Successor>,
}

/// `term` without the last arguments that it has beyond the type of `pattern`, and those.
fn split<'a>(pattern: &Term, term: &'a Term) -> Option<(Term, &'a [Term])> {
    let surplus = pattern.ty().arity().checked_sub(term.ty().arity())?;
    let own = term.args().len().checked_sub(surplus)?;
    let prefix = term.prefix(own);
    (has_declared_arguments(&prefix) && may_unify(pattern, &prefix))
        .then(|| (prefix, &term.args()[own..]))
}

impl<'a> Narrowing<'a> {
    pub fn new(rules: &'a Rules, budget: &'a Budget, from: &'a Derivation) -> Self {
        let bindings = Bindings::new(&rules.system.relation);
        Self { rules, budget, from, bindings, successors: Vec::new() }
    }

    /// Narrows the subterm `site`, which is at `path`, with `rule`.
    pub fn step(&mut self, path: &[usize], site: &Term, rule: &Rule, cost: usize) {
        let Some((redex, rest)) = split(&rule.lhs, site) else { return };
        self.budget.check();

        let loose = loose_variables(&redex);
        let (from, successors) = (self.from, &mut self.successors);
        unifiers(&mut self.bindings, &raised(&rule.lhs, &loose, 0), &redex, &mut |bindings| {
            let contractum = raised(&rule.rhs, &loose, 0).applied(rest.iter().cloned());
            let mut next = from.step(path, Contraction::Rule { number: rule.number }, &contractum);
            next.free_types.extend(free_types(rule).into_iter().map(Type::variable));
            let derivation = next.instance(bindings);
            successors.push(Successor { derivation, at_root: path.is_empty(), cost });
        });
    }

    /// Gives a metavariable a value by `guess`, if that succeeds.
    fn guess(&mut self, path: &[usize], cost: usize, guess: impl FnOnce(&mut Bindings) -> bool) {
        let mark = self.bindings.mark();
        if guess(&mut self.bindings) {
            self.budget.check();
            let derivation = self.from.instance(&self.bindings);
            self.successors.push(Successor { derivation, at_root: path.is_empty(), cost });
        }
        self.bindings.undo(mark);
    }

    fn surcharge(&self, path: &[usize]) -> usize {
        let focus = &self.from.focus;
        let argument = path.first().and_then(|first| focus.args().len().checked_sub(first + 1));
        if argument.is_none_or(|it| self.rules.inspects(focus, it)) { 0 } else { UNASKED }
    }

    /// The moves that the focus shows: steps at its symbols, and abstractions and projections for
    /// the metavariables that it applies.
    pub fn evident_moves(&mut self) {
        let (rules, from) = (self.rules, self.from);
        each_site(&from.focus, &mut |path, site| {
            let surcharge = self.surcharge(path);
            let cost = surcharge + if path.is_empty() { ROOT_STEP } else { INNER_STEP };
            rules.at(site).for_each(|rule| self.step(path, site, rule, cost));
            if let Some(contractum) = site.contracted() {
                let derivation = from.step(path, Contraction::Beta, &contractum);
                self.successors.push(Successor { derivation, at_root: path.is_empty(), cost });
            }
            let Some((_, parameters)) = as_meta(site) else { return };
            if !site.args().is_empty() {
                self.guess(path, surcharge + SMALL_GUESS, |bindings| {
                    bindings.abstract_over(site, site.args().len());
                    true
                });
            } else if is_flexible_call(site) {
                for place in 0..parameters.len() {
                    self.guess(path, surcharge + SMALL_GUESS, |it| it.project(site, place));
                }
            }
        });
    }

    /// The moves that put a symbol or a redex in the place of a metavariable. One without
    /// parameters gains from that only if it has been copied.
    pub fn inventive_moves(&mut self) {
        let (rules, focus) = (self.rules, &self.from.focus);
        if as_meta(focus).is_some() && focus.args().is_empty() {
            self.casts();
            return self.imitations();
        }
        each_site(focus, &mut |path, site| {
            let Some((index, _)) = as_meta(site).filter(|_| site.args().is_empty()) else { return };
            let is_copied = || focus.metas().filter(|&other| other == index).count() > 1;
            if is_flexible_call(site) || is_copied() {
                let cost = self.surcharge(path);
                rules.system.rules.iter().for_each(|rule| self.step(path, site, rule, cost));
            }
        });
    }

    /// The moves that let a metavariable put one of its parameters through this many eliminators,
    /// as in `M[x] := out(open(x))`, and make their steps. Unification does not find these, since
    /// the outer eliminator has no redex until the inner one has made its step.
    pub fn eliminating_moves(&mut self, links: usize) {
        let from = self.from;
        each_site(&from.focus, &mut |path, site| {
            if is_flexible_call(site) {
                self.extend_chain(&[path.to_vec()], site, links);
            }
        });
    }

    /// `paths` lead to the eliminators so far, the outermost first, and last to `flexible`.
    fn extend_chain(&mut self, paths: &[Path], flexible: &Term, links: usize) {
        let Some((_, parameters)) = as_meta(flexible) else { return };
        let (own, eliminators) = paths.split_last().expect("the path to the metavariable");
        let mark = self.bindings.mark();
        if links == 0 {
            for (place, parameter) in parameters.iter().enumerate() {
                if parameter.as_bound().is_none() && self.bindings.project(flexible, place) {
                    let cost = self.surcharge(&paths[0]);
                    let derivation = self.from.instance(&self.bindings);
                    self.reduce_chain(Successor { derivation, at_root: false, cost }, eliminators);
                }
                self.bindings.undo(mark);
            }
            return;
        }
        let rules = self.rules;
        for (symbol, argument) in &rules.eliminators {
            let ty = self.bindings.instance(&symbol.ty);
            if self.bindings.imitate(flexible, &Head::Symbol(symbol.clone()), &ty) {
                let call = self.bindings.head(flexible);
                let inner = [&own[..], &[call.args().len() - 1 - argument]].concat();
                self.extend_chain(&[paths, &[inner]].concat(), &call.args()[*argument], links - 1);
            }
            self.bindings.undo(mark);
        }
    }

    /// Goes on from `from` with a step at each of the `paths`, the last first.
    fn reduce_chain(&mut self, from: Successor, paths: &[Path]) {
        let Some((path, outer)) = paths.split_last() else { return self.successors.push(from) };
        let Some((_, site)) = locate(&from.derivation.focus, path) else { return };
        let mut narrowing = Narrowing::new(self.rules, self.budget, &from.derivation);
        self.rules.at(site).for_each(|rule| narrowing.step(path, site, rule, from.cost));
        let successors = narrowing.successors;
        // The loop may close before the step at the root.
        if path.is_empty() {
            self.successors.push(Successor { at_root: true, ..from });
        }
        for successor in successors {
            self.reduce_chain(successor, outer);
        }
    }

    /// Lets a focus that is a metavariable call a function that it is given, whatever its type.
    fn casts(&mut self) {
        let focus = &self.from.focus;
        if let Some((_, parameters)) = as_meta(focus)
            && !is_long(&self.rules.system.relation)
        {
            for place in 0..parameters.len() {
                self.guess(&[], 0, |bindings| bindings.project_with_cast(focus, place));
            }
        }
    }

    /// Lets a focus that is a metavariable call the start again, or show one of its parameters.
    fn imitations(&mut self) {
        let (rules, Derivation { start, focus, .. }) = (self.rules, self.from);
        let hides_calls = focus.symbols().any(|symbol| rules.may_return(symbol, start));
        for symbol in rules.system.signature.symbols() {
            let returns = rules.may_return(symbol, start);
            if !symbol.ty.is_sort() && (returns || hides_calls) {
                self.guess(&[], if returns { 0 } else { UNASKED }, |bindings| {
                    let ty = bindings.instance(&symbol.ty);
                    bindings.imitate(focus, &Head::Symbol(symbol.clone()), &ty)
                });
            }
        }
    }

    /// Instances whose focus may be an instance of their start: the two unify as they are, or
    /// with the start renamed.
    pub fn closings(&mut self) -> Vec<Derivation> {
        let (from, mut closings) = (self.from, Vec::new());
        let Some((focus, _)) = split(&from.start, &from.focus) else { return closings };
        let renamed = Renaming::new(&self.bindings, 0).term(&from.start);
        for start in [from.start.clone(), raised(&renamed, &loose_variables(&focus), 0)] {
            let mut found = |bindings: &Bindings| closings.push(from.instance(bindings));
            unifiers(&mut self.bindings, &start, &focus, &mut found);
        }
        closings
    }
}

/// The derivation after the outermost β-step in its focus, and whether that is at the root.
pub fn beta_step(from: &Derivation) -> Option<(Derivation, bool)> {
    let mut first = None;
    each_site(&from.focus, &mut |path, site| {
        if first.is_none() && is_beta_redex(site) {
            first = Some((path.to_vec(), site));
        }
    });
    let (path, redex) = first?;
    Some((from.step(&path, Contraction::Beta, &redex.contracted()?), path.is_empty()))
}
