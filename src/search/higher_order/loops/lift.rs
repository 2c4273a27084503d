//! Loops of the first-order rules, found without sorts and then replayed with them.

use super::bindings::{Bindings, as_meta};
use super::derivation::{Derivation, Path, locate};
use super::narrow::Narrowing;
use super::rules::Rules;
use crate::search::budget::Budget;
use crate::search::first_order::{Goal, Methods, Progress, Prover};
use finis_verify::internal::certificate::first_order::model::{RewriteSequence, TrsDisproof};
use finis_verify::internal::certificate::higher_order::syntax::{Place, TermSyntax};
use finis_verify::internal::read::higher_order::infer::{Inference, Sorts};
use finis_verify::internal::terms::first_order;
use finis_verify::internal::terms::higher_order::{Rule, System, Term};
use rustc_hash::FxHashMap;

pub struct Lifting {
    /// The number of the rule that each first-order rule came from.
    numbers: FxHashMap<first_order::Rule, usize>,
    /// None once it has come to its end.
    prover: Option<Prover>,
}

/// `term` without its types, if it has no binder and applies no variable.
fn erased(term: &Term) -> Option<first_order::Term> {
    if let Some((index, _)) = as_meta(term) {
        return term.children().next().is_none().then_some(first_order::Term::Var(index as u32));
    }
    let symbol = first_order::Symbol::named(term.symbol()?.name.clone(), term.args().len());
    Some(first_order::Term::app(symbol, term.args().iter().map(erased).collect::<Option<_>>()?))
}

fn erased_rule(rule: &Rule) -> Option<first_order::Rule> {
    Some(first_order::Rule::new(&erased(&rule.lhs)?, &erased(&rule.rhs)?))
        .filter(first_order::Rule::is_well_formed)
}

fn written(term: &first_order::Term) -> TermSyntax {
    let args = term.args().iter().map(written).collect();
    match term {
        first_order::Term::Var(index) => {
            TermSyntax::variable(Place::default(), format!("X{index}"))
        }
        first_order::Term::App(app) => {
            TermSyntax::symbol(Place::default(), app.symbol.name().text.clone(), args)
        }
    }
}

impl Lifting {
    pub fn new(system: &System) -> Self {
        let (mut numbers, mut rules) = (FxHashMap::default(), Vec::new());
        for rule in &system.rules {
            if let Some(erased) = erased_rule(rule) {
                numbers.insert(erased.clone(), rule.number);
                rules.push(erased);
            }
        }
        Self {
            numbers,
            prover: Some(Prover::new(&rules, Goal::Nontermination, Methods::default())),
        }
    }

    /// Whether a further round may find a loop that starts with one of the `suspects`.
    pub fn is_open(&self, suspects: &[usize], system: &System) -> bool {
        let mut suspects = suspects.iter().filter_map(|&number| system.rule(number));
        self.prover.is_some() && suspects.any(|rule| erased_rule(rule).is_some())
    }

    /// Runs a round of the first-order search, and returns the steps of its loop if they are
    /// well-typed.
    pub fn advance(&mut self, rules: &Rules, budget: &Budget) -> Option<Derivation> {
        let progress = self.prover.as_mut()?.advance(budget);
        self.prover.take_if(|_| !matches!(progress, Progress::Open));
        match progress {
            Progress::No(TrsDisproof::Loop { sequence, .. }) => {
                self.typed(&sequence, rules, budget)
            }
            _ => None,
        }
    }

    fn typed(&self, steps: &RewriteSequence, rules: &Rules, budget: &Budget) -> Option<Derivation> {
        let (System { relation, signature, .. }, mut sorts) = (&rules.system, Sorts::default());
        let mut inference = Inference::new(relation, signature, &mut sorts);
        let start = inference.term(&written(&steps.start), None).ok()?;
        let [start] = inference.solve([start]);
        let mut derivation = Derivation::empty(start).instance(&Bindings::new(relation));
        for step in &steps.steps {
            let (mut site, mut path) = (&derivation.focus, Path::new());
            for &argument in &step.position {
                path.push(site.args().len().checked_sub(argument)?);
                site = locate(site, &path[path.len() - 1..])?.1;
            }
            let mut narrowing = Narrowing::new(rules, budget, &derivation);
            narrowing.step(&path, site, rules.system.rule(*self.numbers.get(&step.rule)?)?, 0);
            derivation = narrowing.successors.pop()?.derivation;
        }
        Some(derivation)
    }
}
