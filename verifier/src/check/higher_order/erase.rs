//! Binder erasure: from second-order patterns to first-order terms.
//!
//! `x.t` becomes `t`, every variable one constant, and `M[x⃗]` the variable `M`. On rules whose
//! two sides are patterns, erasure turns each step into a first-order step.

use super::marked::Marked;
use crate::certificate::higher_order::model::FirstOrderProof;
use crate::check;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step};
use crate::terms::first_order;
use crate::terms::higher_order::{Head, Signature, Term, distinct_variables};
use rustc_hash::{FxHashMap, FxHashSet};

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
        let variable =
            first_order::Term::app(first_order::Symbol::named(format!("{mark}var"), 0), Vec::new());
        Self { mark, variable }
    }

    /// The erasure of a rule, or of a pair if it is `marked`. There is none unless what `filter`
    /// keeps of it is a second-order pattern, with no new variable on the right.
    pub fn rule(
        &self,
        sides: [&Term; 2],
        marked: bool,
        filter: &Filter,
    ) -> Option<first_order::Rule> {
        let [lhs, rhs] = sides.map(|side| self.term(side, marked, filter));
        let mut names = vec!["".into(); sides[0].meta_bound()];
        for (term, _) in sides[0].subterms() {
            if let Head::Meta(index, name, _) = term.head() {
                names[*index] = name.0.clone();
            }
        }
        if names.iter().collect::<FxHashSet<_>>().len() < names.len() {
            names.clear();
        }
        Some(first_order::Rule::with_names(&lhs?, &rhs?, &names))
            .filter(first_order::Rule::is_well_formed)
    }

    fn term(&self, term: &Term, marked: bool, filter: &Filter) -> Option<first_order::Term> {
        match term.head() {
            _ if !has_second_order_head(term) => None,
            Head::Bound(..) => Some(self.variable.clone()),
            Head::Lambda(_, body) => self.term(body, false, filter),
            Head::Meta(index, _, inner) => {
                distinct_variables(inner).map(|_| first_order::Term::Var(*index as u32))
            }
            Head::Symbol(symbol) => {
                let kept = match filter.get(&Marked { symbol: symbol.clone(), marked }) {
                    Some(indices) => super::descent::project(term, indices),
                    None => term.args().iter().collect(),
                };
                let args: Vec<_> = kept
                    .into_iter()
                    .map(|arg| self.term(arg, false, filter))
                    .collect::<Option<_>>()?;
                let name = if marked {
                    format!("{symbol}{}", self.mark).into()
                } else {
                    symbol.name.clone()
                };
                Some(first_order::Term::app(first_order::Symbol::named(name, args.len()), args))
            }
        }
    }

    /// `<X,Y> → X` and `<X,Y> → Y`.
    pub fn projections(&self) -> [first_order::Rule; 2] {
        let variables = [first_order::Term::Var(0), first_order::Term::Var(1)];
        let pair = first_order::Term::app(
            first_order::Symbol::named(format!("{}pair", self.mark), 2),
            variables.to_vec(),
        );
        variables.map(|variable| first_order::Rule::new(&pair, &variable))
    }
}

/// Checks that `proof` shows the termination of a first-order system with the `required` rules.
pub fn check_first_order(
    step: Step,
    required: &[first_order::Rule],
    proof: &FirstOrderProof,
) -> Checked {
    let given: FxHashSet<&first_order::Rule> = proof.input.rules.iter().collect();
    for rule in required {
        step.require(given.contains(rule), rule, Condition::FirstOrderRuleMissing)?;
    }
    check::first_order::termination(&proof.input.rules, &proof.proof)
}
