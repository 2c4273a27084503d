//! Loops of the first-order rules, found without sorts and then replayed with them.

use super::bindings::{Bindings, as_meta};
use super::derivation::{Derivation, Path, locate};
use super::narrow::Narrowing;
use super::rules::Rules;
use crate::budget::Budget;
use crate::fo::{Goal, Methods, Progress, Prover};
use finis_verify::fo;
use finis_verify::fo::model::{RewriteSequence, TrsDisproof};
use finis_verify::ho::infer::{Inference, Sorts};
use finis_verify::ho::syntax::{Place, TermSyntax};
use finis_verify::ho::{Rule, System, Term};
use rustc_hash::FxHashMap;

pub struct Lifting {
    /// The number of the rule that each first-order rule came from.
    numbers: FxHashMap<fo::Rule, usize>,
    /// None once it has come to its end.
    prover: Option<Prover>,
}

/// `term` without its types, if it has no binder and applies no variable.
fn erased(term: &Term) -> Option<fo::Term> {
    if let Some((index, _)) = as_meta(term) {
        return term.children().next().is_none().then_some(fo::Term::Var(index as u32));
    }
    let symbol = fo::Symbol::named(term.symbol()?.name.clone(), term.args().len());
    Some(fo::Term::app(symbol, term.args().iter().map(erased).collect::<Option<_>>()?))
}

fn erased_rule(rule: &Rule) -> Option<fo::Rule> {
    Some(fo::Rule::new(&erased(&rule.lhs)?, &erased(&rule.rhs)?)).filter(fo::Rule::is_well_formed)
}

fn written(term: &fo::Term) -> TermSyntax {
    let args = term.args().iter().map(written).collect();
    match term {
        fo::Term::Var(index) => TermSyntax::variable(Place::default(), format!("X{index}")),
        fo::Term::App(app) => {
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
