//! Binder erasure: from second-order patterns to first-order terms.
//!
//! `x.t` becomes `t`, every variable one constant, and `M[x⃗]` the variable `M`.
//!
//! **Theorem.** On rules whose two sides are second-order patterns, erasure turns each step into a
//! first-order step: a metavariable only renames variables, and erasure forgets their names.

use super::descent::project;
use super::marked::{Marked, Root};
use crate::certificate::higher_order::model::FirstOrderProof;
use crate::check;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order;
use crate::terms::higher_order::{Head, Signature, Symbol, Term, distinct_variables};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The arguments that symbols keep. One that is not listed keeps all.
pub type Filter = FxHashMap<Marked, Vec<usize>>;

pub struct Erasure {
    /// A run of `#` that no symbol's name holds. It makes the new names.
    mark: String,
    /// The image of every variable.
    variable: first_order::Term,
}

/// Whether the head of `term` is as in a second-order term: a symbol of second-order type with
/// all its arguments, or else without any.
pub fn has_second_order_head(term: &Term) -> bool {
    match term.head() {
        Head::Symbol(symbol) => term.ty().is_sort() && symbol.ty.is_second_order(),
        Head::Bound(..) => term.head_type().is_sort(),
        Head::Meta(..) | Head::Lambda(..) => term.args().is_empty(),
    }
}

impl Erasure {
    pub fn new(signature: &Signature) -> Self {
        let mark = signature.unused_run('#');
        let constant = first_order::Symbol::named(format!("{mark}var"), 0);
        Self { mark, variable: first_order::Term::app(constant, Vec::new()) }
    }

    /// The erasure of a rule, or of a pair. There is none unless what `filter` keeps of it is a
    /// second-order pattern, with no new variable on the right.
    pub fn rule(
        &self,
        [lhs, rhs]: [&Term; 2],
        root: Root,
        filter: &Filter,
    ) -> Option<first_order::Rule> {
        let left = self.term(lhs, root, filter);
        let right = self.term(rhs, root, filter);
        let names = variable_names(lhs);
        let rule = first_order::Rule::with_names(&left?, &right?, &names);
        // The filter may have dropped the only occurrence of a metavariable on the left.
        if rule.is_well_formed() { Some(rule) } else { None }
    }

    fn term(&self, term: &Term, root: Root, filter: &Filter) -> Option<first_order::Term> {
        // The term is second-order, so that no instance holds a new β-redex.
        if !has_second_order_head(term) {
            return None;
        }
        match term.head() {
            Head::Bound(..) => Some(self.variable.clone()),
            Head::Lambda(_, body) => self.term(body, Root::Plain, filter),
            Head::Meta(index, _, inner) => {
                // It is a pattern, so that the metavariable substitutes nothing but variables.
                distinct_variables(inner)?;
                Some(first_order::Term::Var(*index as u32))
            }
            Head::Symbol(symbol) => {
                let kept = match filter.get(&Marked::new(symbol, root)) {
                    Some(indices) => project(term, indices),
                    None => term.args().iter().collect(),
                };
                let mut args = Vec::with_capacity(kept.len());
                for arg in kept {
                    args.push(self.term(arg, Root::Plain, filter)?);
                }
                let erased = first_order::Symbol::named(self.name(symbol, root), args.len());
                Some(first_order::Term::app(erased, args))
            }
        }
    }

    fn name(&self, symbol: &Symbol, root: Root) -> Arc<str> {
        match root {
            Root::Plain => symbol.name.clone(),
            Root::Marked => format!("{symbol}{}", self.mark).into(),
        }
    }

    /// `<X,Y> → X` and `<X,Y> → Y`.
    pub fn projections(&self) -> [first_order::Rule; 2] {
        let variables = [first_order::Term::Var(0), first_order::Term::Var(1)];
        let symbol = first_order::Symbol::named(format!("{}pair", self.mark), 2);
        let pair = first_order::Term::app(symbol, variables.to_vec());
        variables.map(|variable| first_order::Rule::new(&pair, &variable))
    }
}

/// The names of the metavariables of `lhs` by their numbers, for display. None if two are alike.
fn variable_names(lhs: &Term) -> Vec<Arc<str>> {
    let mut names = vec!["".into(); lhs.meta_bound()];
    for (term, _) in lhs.subterms() {
        if let Head::Meta(index, name, _) = term.head() {
            names[*index] = name.0.clone();
        }
    }
    let distinct: FxHashSet<&Arc<str>> = names.iter().collect();
    if distinct.len() < names.len() {
        names.clear();
    }
    names
}

/// Checks that `proof` shows the termination of a first-order system with the `required` rules.
pub fn check_first_order(
    step: Step,
    required: &[first_order::Rule],
    proof: &FirstOrderProof,
) -> Checked {
    // The system has each required rule. Further rules only make termination harder.
    let given: FxHashSet<&first_order::Rule> = proof.input.rules.iter().collect();
    for rule in required {
        step.require(given.contains(rule), rule, Condition::FirstOrderRuleMissing)?;
    }
    // It terminates.
    check::first_order::termination(&proof.input.rules, &proof.proof)
}
