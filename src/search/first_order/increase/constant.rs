//! A bound that is a call without variables becomes an argument, which an interpretation can see.

use crate::search::first_order::partial::hole;
use finis_verify::internal::certificate::first_order::model::{DpProof, PairImage};
use finis_verify::internal::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

fn replaced(term: &Term, constant: &Term, variable: &Term) -> Term {
    match term.root() {
        _ if term == constant => variable.clone(),
        None => term.clone(),
        Some(symbol) => {
            let args = term.args().iter().map(|arg| replaced(arg, constant, variable));
            Term::app(symbol.clone(), args.collect())
        }
    }
}

/// The side of a pair with one more argument.
fn extended(side: &Term, last: &Term) -> Option<Term> {
    let args = [side.args(), std::slice::from_ref(last)].concat();
    Some(Term::app(Symbol::new(side.root()?.name().clone(), args.len()), args))
}

/// The names under which the variables of `pair` are written.
fn names(pair: &Rule) -> Vec<Arc<str>> {
    let name = |var| Term::Var(var).with_names(pair.names()).to_string().into();
    (0..pair.var_bound()).map(name).collect()
}

/// The step for the largest such call in the pairs of an innermost `problem`, and its result.
pub fn removal(problem: &Problem) -> Option<(DpProof, Problem)> {
    let trs = &problem.trs;
    let subterms = problem.pairs.iter().flat_map(|pair| pair.rhs().subterms());
    let calls = subterms.filter(|term| term.root().is_some_and(|root| trs.defines(root)));
    let constant = calls.filter(|call| call.var_bound() == 0).max_by_key(|call| call.size())?;
    // The call must have one normal form at most.
    let mut overlaps = trs.rules().iter().flat_map(|rule| trs.critical_pairs(rule));
    if overlaps.any(|overlap| overlap.at_root && !overlap.is_trivial()) {
        return None;
    }

    let taken: FxHashSet<_> = problem.pairs.iter().flat_map(names).collect();
    let mut candidates = (0..).map(|number| Arc::from(format!("c{number}")));
    let name = candidates.find(|name| !taken.contains(name))?;
    let mut entries = Vec::new();
    for pair in &problem.pairs {
        let variable = Term::Var(pair.var_bound());
        let lhs = extended(pair.lhs(), &variable)?;
        let rhs = extended(&replaced(pair.rhs(), constant, &variable), &variable)?;
        let names = [names(pair), vec![name.clone()]].concat();
        entries.push(PairImage { old: pair.clone(), new: Rule::with_names(&lhs, &rhs, &names) });
    }
    let result = problem.with_pairs(entries.iter().map(|entry| entry.new.clone()).collect());
    Some((DpProof::ConstantRemoval { constant: constant.clone(), entries, next: hole() }, result))
}
