//! First-order non-termination proofs in words.

use super::system::{REVERSAL, constants, uncurrying};
use super::{Narrator, among, variable_names};
use crate::explain::label::Series;
use crate::explain::markup::{code, related};
use crate::explain::steps::{self, MARK};
use finis_verify::internal::certificate::first_order::model::{
    Context, DpDisproof, RewriteSequence, Substitution, TrsDisproof,
};
use finis_verify::internal::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::FxHashSet;

const ANY_STRATEGY: &str = "The certificate changes the strategy here. That does not matter: the \
                            sequence below is checked as one of unrestricted rewriting.";

impl Narrator<'_> {
    /// Tells why `rules` do not terminate.
    pub fn nontermination(&mut self, rules: &[Rule], mut proof: &TrsDisproof) {
        let mut problem = Problem::new(rules.iter().cloned());
        loop {
            let old = &problem;
            (problem, proof) = match proof {
                TrsDisproof::VariableCondition => return self.variable_condition(old.rules()),
                TrsDisproof::Loop { sequence, substitution, context } => {
                    return self.sequence(sequence, substitution, context);
                }
                TrsDisproof::NonLoop { proof } => return self.non_loop(old, proof),
                TrsDisproof::Words { steps, embedding } => return self.words(steps, embedding),
                TrsDisproof::DependencyPairs { pairs, next } => {
                    self.doc.say(
                        "Each of these dependency pairs leads from a left side to a subterm of its \
                         right side, so an infinite chain of them gives an infinite rewrite \
                         sequence.",
                    );
                    self.introduce(Series::Pair, pairs);
                    return self.infinite_chain(old.with_pairs(pairs.clone()), next);
                }
                TrsDisproof::RuleRemoval { removed, next } => {
                    (self.leave_out(old, &[], removed), &**next)
                }
                TrsDisproof::StringReversal { result, next } => {
                    (self.translation(REVERSAL, false, result), &**next)
                }
                TrsDisproof::ConstantToUnary { renaming, result, next, .. } => {
                    (self.translation(&constants(renaming), false, result), &**next)
                }
                TrsDisproof::Uncurry { information, result, next } => {
                    (self.translation(&uncurrying(information), false, result), &**next)
                }
                TrsDisproof::InnermostLhssIncrease { next, .. }
                | TrsDisproof::SwitchFull { next, .. } => {
                    self.doc.say(ANY_STRATEGY);
                    (old.clone(), &**next)
                }
            };
        }
    }

    fn infinite_chain(&mut self, mut problem: Problem, mut proof: &DpDisproof) {
        loop {
            let old = &problem;
            (problem, proof) = match proof {
                DpDisproof::Loop { sequence, substitution, context } => {
                    return self.sequence(sequence, substitution, context);
                }
                DpDisproof::NonLoop { proof } => return self.non_loop(old, proof),
                DpDisproof::RuleRemoval { removed, removed_rules, next } => {
                    (self.leave_out(old, removed, removed_rules), &**next)
                }
                DpDisproof::Instantiation { pairs, next } => {
                    self.doc.say("Go on with these instances of the pairs:");
                    self.introduce(Series::Pair, pairs);
                    (old.with_pairs(pairs.clone()), &**next)
                }
                DpDisproof::Narrowing { pair, narrowings, next, .. } => {
                    (self.replacement(old, pair, "Narrow its right side", narrowings), &**next)
                }
                DpDisproof::Rewriting { step, result, next, .. } => {
                    (self.rewriting(old, step, result), &**next)
                }
                DpDisproof::InnermostLhssIncrease { next, .. }
                | DpDisproof::InnermostLhssRemoval { next, .. }
                | DpDisproof::SwitchFull { next, .. } => {
                    self.doc.say(ANY_STRATEGY);
                    (old.clone(), &**next)
                }
            };
        }
    }

    fn leave_out(&mut self, old: &Problem, pairs: &[Rule], rules: &[Rule]) -> Problem {
        let gone = [among(&old.pairs, pairs), among(old.rules(), rules)].concat();
        if !gone.is_empty() {
            self.doc.say(format!("The sequence takes no step by {}.", self.names(&gone)));
        }
        old.without(pairs, rules)
    }

    fn variable_condition(&mut self, rules: &[Rule]) {
        let Some(rule) = rules.iter().find(|rule| !rule.is_well_formed()) else { return };
        let new = Term::Var(rule.lhs().var_bound());
        let fault = match rule.lhs().root() {
            None => "is a variable, so it rewrites every term, its own results included".into(),
            Some(_) => format!(
                "lacks the variable {} of the right side. That may stand for the left side itself, \
                 so each step can give a new redex",
                code(new.with_names(rule.names()))
            ),
        };
        let label = self.label(rule);
        self.doc
            .say(format!("The left side of {label} {fault}. Hence the rules do not terminate."));
    }

    fn sequence(&mut self, sequence: &RewriteSequence, subst: &Substitution, context: &Context) {
        let RewriteSequence { start, steps } = sequence;
        let terms: Vec<&Term> =
            [start].into_iter().chain(steps.iter().map(|it| &it.result)).collect();
        let names = variable_names(&terms);
        let holes = std::iter::successors(Some(context), |context| match context {
            Context::Hole => None,
            Context::Below { inner, .. } => Some(inner),
        });
        let hole = holes.filter_map(|context| match context {
            Context::Hole => None,
            Context::Below { before, .. } => Some(before.len()),
        });
        let redexes = steps.iter().map(|it| it.position.iter().map(|at| at - 1).collect());
        let positions = redexes.chain([Vec::from_iter(hole)]);
        let shown = terms.iter().zip(positions).map(|(term, position)| {
            steps::marked(wrapped(term, &position).as_ref().unwrap_or(term).with_names(&names))
        });
        let by = steps.iter().map(|step| self.label(&step.rule).to_string());
        let rows = Vec::from_iter([String::new()].into_iter().chain(by).zip(shown));
        steps::rewrite_sequence(self.doc, rows);
        let own: FxHashSet<Term> = start.vars().map(Term::Var).collect();
        let bindings = subst.entries.iter();
        let bindings = bindings.filter(|it| own.contains(&it.variable) && it.variable != it.image);
        let bindings = bindings
            .map(|it| related(it.variable.with_names(&names), ":=", it.image.with_names(&names)));
        steps::closing(self.doc, &Vec::from_iter(bindings));
    }
}

/// `term` with the subterm at `position` wrapped in the mark.
fn wrapped(term: &Term, position: &[usize]) -> Option<Term> {
    let args = vec![term.at(position)?.clone(), Term::flat(Symbol::named(MARK, 0))];
    term.replaced(position, Term::app(Symbol::named(MARK, 2), args))
}
