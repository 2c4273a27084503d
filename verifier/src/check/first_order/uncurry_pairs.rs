//! Uncurrying of dependency pair problems (Sternagel and Thiemann, *Generalized and Formalized
//! Uncurrying*, FroCoS 2011): in all places as for a system, or only at the roots of the pairs.
//!
//! The new symbols are distinct, so each new term is read back as an old one, and terminates if that
//! does. A symbol outside the problem can be given another name first. So a minimal chain stays one.

use super::goal::Goal;
use super::pairs::require_pair_form;
use super::{Uncurrier, require_among, system, table};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::model::{UncurriedSymbol, Uncurrying};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::{distinct, symbols};
use crate::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

type Entries<'a> = FxHashMap<&'a Symbol, &'a UncurriedSymbol>;

/// With `top`, the application symbol has that many arguments, and is a root of pairs.
pub fn check(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    top: Option<usize>,
    given: &Uncurrying,
    [pairs, rules]: [&[Rule]; 2],
) -> Checked<Problem> {
    // Minimality means termination under any strategy.
    step.require(problem.q.terms().is_empty(), "the problem", HasStrategy)?;
    let application = Symbol::new(given.application.clone(), top.unwrap_or(2));
    step.require(application.arity() > 0, &application, NoSuchPosition)?;
    let entries = distinct_entries(step, problem, &application, given)?;
    goal.forget_rules(problem);
    let new = match top {
        None => everywhere(step, problem, goal, given, rules)?,
        Some(_) => Top { application, entries }.check(step, problem, goal, given, rules)?,
    };
    require_among(step, &new.pairs, pairs, NotListed)?;
    require_pair_form(step, &new, &new.pairs)?;
    Ok(new)
}

/// The entries, which must give each symbol of the problem new ones that no other gets.
fn distinct_entries<'a>(
    step: Step,
    problem: &Problem,
    application: &Symbol,
    given: &'a Uncurrying,
) -> Checked<Entries<'a>> {
    let entries = table(step, &given.symbols, |entry| &entry.symbol)?;
    step.require(!entries.contains_key(application), application, DuplicateEntry)?;
    let mut taken = FxHashSet::from_iter([application.clone()]);
    for UncurriedSymbol { symbol, names } in &given.symbols {
        for (level, name) in names.iter().enumerate() {
            let new = Symbol::new(name.clone(), symbol.arity() + level * (application.arity() - 1));
            step.require(taken.insert(new), name, SymbolNotFresh)?;
        }
    }
    // CeTA makes up a name for such a symbol.
    for symbol in symbols(problem.pairs.iter().chain(problem.rules()).flat_map(Rule::sides)) {
        let has_name = entries.get(&symbol).is_some_and(|entry| !entry.names.is_empty());
        if !has_name && symbol != *application {
            return Err(unsupported(step, "a symbol without a new name", symbol));
        }
    }
    Ok(entries)
}

/// The rules are uncurried as those of a system, and the pairs with them.
fn everywhere(
    step: Step,
    problem: &Problem,
    goal: &mut Goal,
    given: &Uncurrying,
    rules: &[Rule],
) -> Checked<Problem> {
    let new = system::uncurry(step, problem, &mut Goal::All, given, rules)?;
    let uncurrier = Uncurrier::new(&given.application, &given.symbols);
    for pair in &problem.pairs {
        step.require(!uncurrier.applies_variable(pair.lhs()), pair, HeadVariable)?;
    }
    // No new rule lets a term go on for ever that did not before.
    if let Some(rule) = uncurrier.first_unfounded(&problem.trs, new.rules()) {
        return Err(step.reject(rule, NotDerived));
    }
    goal.carry(&problem.pairs, |pair| [uncurrier.uncurried_rule(pair)]);
    Ok(new.with_pairs(distinct(problem.pairs.iter().map(|pair| uncurrier.uncurried_rule(pair)))))
}

/// At the root, `a(f(s⃗), t⃗)` becomes `f₁(s⃗, t⃗)` if `f` has that name. Any other `f` becomes `f₀`.
struct Top<'a> {
    application: Symbol,
    entries: Entries<'a>,
}

impl Top<'_> {
    fn check(
        &self,
        step: Step,
        problem: &Problem,
        goal: &mut Goal,
        given: &Uncurrying,
        listed_rules: &[Rule],
    ) -> Checked<Problem> {
        let mut head_may_change = false;
        for pair in &problem.pairs {
            // Uncurrying commutes with the instantiation of a left side.
            let applies_variable = self.head(pair.lhs()).is_some_and(|head| head.root().is_none());
            step.require(!applies_variable, pair, HeadVariable)?;
            if let Some(head) = self.head(pair.rhs()) {
                head_may_change |= problem.cap(pair, &[]).of(head).root().is_none();
            }
        }
        let mut pairs = Vec::from_iter(problem.pairs.iter().map(|pair| self.uncurried_pair(pair)));
        // The further pairs stand for steps of rules, so they need not count.
        match goal {
            Goal::All => *goal = Goal::only(pairs.iter().cloned()),
            _ => goal.carry(&problem.pairs, |pair| [self.uncurried_pair(pair)]),
        }
        if head_may_change {
            // A step at a head that has gone into the root becomes a pair.
            let rules = problem.rules().iter().filter(|rule| self.merged(rule.lhs()).is_some());
            let expansions = Vec::from_iter(rules.map(|rule| self.expansion(rule)));
            require_among(step, &expansions, &given.eta_rules, NotListed)?;
            pairs.extend(expansions.iter().map(|pair| self.uncurried_pair(pair)));
            // So does the uncurrying of a head that a step or a substitution has made.
            let heads = given.symbols.iter().filter(|entry| entry.names.len() > 1);
            let uncurrying = Vec::from_iter(heads.map(|entry| self.uncurrying_pair(&entry.symbol)));
            require_among(step, &uncurrying, &given.uncurry_rules, NotListed)?;
            pairs.extend(uncurrying);
        }
        let rename =
            |rule: &Rule| rule.derive(&self.renamed(rule.lhs()), &self.renamed(rule.rhs()));
        let rules = Vec::from_iter(problem.rules().iter().map(rename));
        require_among(step, &rules, listed_rules, NotListed)?;
        Ok(Problem::new(rules).with_pairs(distinct(pairs)))
    }

    /// The first argument of `term`, if that is an application.
    fn head<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        term.args().first().filter(|_| term.root() == Some(&self.application))
    }

    /// The symbol `f₁` for the root `f` of `head`, if there is one.
    fn merged(&self, head: &Term) -> Option<Symbol> {
        let name = self.entries.get(head.root()?)?.names.get(1)?;
        Some(Symbol::new(name.clone(), head.args().len() + self.application.arity() - 1))
    }

    fn renamed(&self, term: &Term) -> Term {
        let Some(symbol) = term.root() else { return term.clone() };
        let name = self.entries.get(symbol).and_then(|entry| entry.names.first());
        let symbol = Symbol::new(name.unwrap_or(symbol.name()).clone(), symbol.arity());
        Term::app(symbol, term.args().iter().map(|arg| self.renamed(arg)).collect())
    }

    fn uncurried(&self, term: &Term) -> Term {
        if let Some(head) = self.head(term)
            && let Some(symbol) = self.merged(head)
        {
            let args = head.args().iter().chain(&term.args()[1..]);
            return Term::app(symbol, args.map(|arg| self.renamed(arg)).collect());
        }
        self.renamed(term)
    }

    fn uncurried_pair(&self, pair: &Rule) -> Rule {
        pair.derive(&self.uncurried(pair.lhs()), &self.uncurried(pair.rhs()))
    }

    /// The application of `head` to the variables from `fresh` on.
    fn applied(&self, head: &Term, fresh: u32) -> Term {
        spend(NODE_COST * self.application.arity());
        let others = (fresh..).map(Term::Var).take(self.application.arity() - 1);
        Term::app(self.application.clone(), std::iter::once(head.clone()).chain(others).collect())
    }

    /// `a(l, y⃗) → a(r, y⃗)`.
    fn expansion(&self, rule: &Rule) -> Rule {
        let [lhs, rhs] = rule.sides().map(|side| self.applied(side, rule.var_bound()));
        Rule::new(&lhs, &rhs)
    }

    /// `a(f₀(x⃗), y⃗) → f₁(x⃗, y⃗)`.
    fn uncurrying_pair(&self, symbol: &Symbol) -> Rule {
        let term = self.applied(&Term::flat(symbol.clone()), symbol.arity() as u32);
        Rule::new(&self.renamed(&term), &self.uncurried(&term))
    }
}
