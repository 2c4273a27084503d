//! The steps of a termination proof that work on the rules.

use super::{Narrator, among};
use crate::explain::label::Series;
use crate::explain::markup::{agreeing, code, counted, joined, listed};
use finis_verify::internal::certificate::first_order::model::{
    Confluence, Renaming, TrsProof, Uncurrying,
};
use finis_verify::internal::check::first_order::Uncurrier;
use finis_verify::internal::terms::first_order::trs::distinct;
use finis_verify::internal::terms::first_order::{Name, Problem, Rule, strings};
use rustc_hash::FxHashMap;

pub const REVERSAL: &str = "Read the terms as strings, and reverse both sides of each rule.";

impl Narrator<'_> {
    /// Tells why `rules` terminate.
    pub fn termination(&mut self, rules: &[Rule], proof: &TrsProof) {
        self.rules_of(Problem::new(rules.iter().cloned()), proof);
    }

    fn rules_of(&mut self, mut problem: Problem, mut proof: &TrsProof) {
        loop {
            (problem, proof) = match proof {
                TrsProof::Empty if problem.rules().is_empty() => {
                    return self.doc.say("No rule is left.");
                }
                TrsProof::Empty => return self.left_over(problem.rules()),
                TrsProof::Bounds { enrichment, bound, starts, automaton, .. } => {
                    return self.bounds(enrichment, *bound, starts, automaton);
                }
                TrsProof::FlatContexts { result, next, .. } => {
                    let how = "Put some rules below each symbol, at each of its arguments.";
                    (self.translation(how, true, &distinct(result.iter().cloned())), &**next)
                }
                TrsProof::Labelling { model, strategy, next, .. } => {
                    (self.labelling(&problem, model, strategy.as_deref()), &**next)
                }
                TrsProof::Split { removed, first, next } => {
                    self.split(&among(problem.rules(), removed));
                    self.rules_of(problem.clone(), first);
                    let rest = problem.without(&[], removed);
                    self.doc
                        .say(format!("Now go on with the others: {}.", self.names(rest.rules())));
                    (rest, &**next)
                }
                TrsProof::DependencyPairs { pairs, next } => {
                    let pairs = distinct(pairs.iter().cloned());
                    self.doc.subheading("Dependency pairs");
                    self.doc.say(format!(
                        "The rules terminate if their dependency pairs, which lead from a left \
                         side to a call on the right, have no infinite minimal chain. There \
                         {} {}.",
                        agreeing(pairs.len(), "is", "are"),
                        counted(pairs.len(), "pair")
                    ));
                    self.introduce(Series::Pair, &pairs);
                    return self.finiteness(problem.with_pairs(pairs), next);
                }
                TrsProof::RuleRemoval { order, removed, next } => {
                    self.doc.subheading("Rule removal");
                    let shown = self.order(order, "strictly monotone ", problem.rules());
                    self.orient(&shown, "rule", problem.rules(), removed);
                    (problem.without(&[], removed), &**next)
                }
                TrsProof::SwitchInnermost { confluence, next } => {
                    self.doc.say(format!(
                        "The rules overlap only at the root, and {}. So they terminate if they \
                         terminate innermost, and from here on all steps are innermost.",
                        joinable(confluence)
                    ));
                    (problem.innermost(), &**next)
                }
                TrsProof::Uncurry { information, next, .. } => {
                    let uncurrier = Uncurrier::new(&information.application, &information.symbols);
                    let rules = problem.rules().iter().chain(&information.eta_rules);
                    let rules = rules.map(|rule| uncurrier.uncurried_rule(rule));
                    let result = distinct(rules.chain(information.uncurry_rules.iter().cloned()));
                    let mut how = uncurrying(information);
                    if !information.eta_rules.is_empty() {
                        how += " Rules that can take more arguments are η-expanded first.";
                    }
                    (self.translation(&how, true, &result), &**next)
                }
                TrsProof::StringReversal { next, .. } => {
                    let result =
                        Vec::from_iter(problem.rules().iter().filter_map(strings::reversed));
                    (self.translation(REVERSAL, true, &result), &**next)
                }
                TrsProof::ConstantToUnary { renaming, result, next, .. } => {
                    let names: FxHashMap<_, _> =
                        renaming.iter().map(|it| (&it.old, &it.new)).collect();
                    let unary = |name: &Name| names.get(name).copied().unwrap_or(name).clone();
                    let made = problem
                        .rules()
                        .iter()
                        .filter_map(|it| strings::without_constants(it, &unary));
                    let result = among(result, &Vec::from_iter(made));
                    (self.translation(&constants(renaming), true, &result), &**next)
                }
            };
        }
    }

    /// Opens the first part of a split, which is about the `removed` rules and pairs.
    pub(super) fn split(&mut self, removed: &[Rule]) {
        self.doc.say(format!(
            "First show only that there are finitely many steps by {}. Up to the end of that \
             part, the others and what becomes of them may apply infinitely often.",
            self.names(removed)
        ));
    }

    /// Ends a proof that leaves some rules or pairs, which do not count.
    pub(super) fn left_over(&mut self, rules: &[Rule]) {
        let names = self.names(rules);
        self.doc.say(format!("All that is left may apply infinitely often: {names}."));
    }

    /// Tells `how` the rules become `result`, in a proof that they do or do not `terminate`.
    pub(super) fn translation(&mut self, how: &str, terminate: bool, result: &[Rule]) -> Problem {
        let claim = match terminate {
            true => "It suffices that these rules terminate:",
            false => "An infinite sequence of these rules gives one of the rules before:",
        };
        self.doc.say(format!("{how} {claim}"));
        self.introduce(Series::Derived, result);
        Problem::new(result.iter().cloned())
    }
}

pub fn joinable(how: &Confluence) -> String {
    match how {
        Confluence::Search { steps } => match steps.value().to_usize() {
            Some(steps) => format!("each critical pair joins within {}", counted(steps, "step")),
            None => format!("each critical pair joins within {steps} steps"),
        },
        Confluence::NormalForms | Confluence::Sequences { .. } => {
            "each critical pair has a common reduct".into()
        }
    }
}

pub fn uncurrying(Uncurrying { application, symbols, .. }: &Uncurrying) -> String {
    if symbols.iter().all(|entry| entry.names == [entry.symbol.name().clone()]) {
        return "Add rules, which can only make termination harder.".into();
    }
    let entries = symbols.iter().filter(|entry| entry.names.len() > 1);
    let entries = entries
        .map(|it| format!("{} becomes {}", code(&it.symbol), code(joined(&it.names[1..], ", "))));
    format!(
        "Uncurry the application symbol {}. With further arguments, {}.",
        code(application),
        listed(entries)
    )
}

pub fn constants(renaming: &[Renaming]) -> String {
    let renamed = renaming.iter().filter(|entry| entry.old != entry.new);
    let renamed = renamed.map(|it| format!("; {} becomes {}", code(&it.old), code(&it.new)));
    format!("Give each constant a variable as its argument{}.", joined(renamed, ""))
}
