//! Uncurrying (Hirokawa, Middeldorp and Zankl, *Uncurrying for Termination*, LPAR 2008; for symbols
//! of any arity, Sternagel and Thiemann, *Generalized and Formalized Uncurrying*, FroCoS 2011).
//!
//! A symbol `f` that is applied to `i` further arguments becomes a symbol `fᵢ` that takes them.

use crate::certificate::first_order::model::UncurriedSymbol;
use crate::terms::first_order::{Name, Rule, Symbol, Term, Trs};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A binary application symbol, and names for other symbols with further arguments.
pub struct Uncurrier<'a> {
    application: Symbol,
    symbols: &'a [UncurriedSymbol],
    names: FxHashMap<&'a Symbol, &'a [Name]>,
}

/// For each `fᵢ`, its `f`.
type Origins<'a> = FxHashMap<Symbol, &'a Symbol>;

impl<'a> Uncurrier<'a> {
    pub fn new(application: &Name, symbols: &'a [UncurriedSymbol]) -> Self {
        let names = symbols.iter().map(|entry| (&entry.symbol, &entry.names[..])).collect();
        Self { application: Symbol::new(application.clone(), 2), symbols, names }
    }

    fn apply(&self, function: Term, argument: Term) -> Term {
        Term::app(self.application.clone(), vec![function, argument])
    }

    /// The function and the argument of `term`, if it is an application.
    fn as_application<'t>(&self, term: &'t Term) -> Option<(&'t Term, &'t Term)> {
        if term.root() != Some(&self.application) {
            return None;
        }
        Some((&term.args()[0], &term.args()[1]))
    }

    /// The head of `term`, and the arguments that it is applied to.
    fn spine<'t>(&self, term: &'t Term) -> (&'t Term, Vec<&'t Term>) {
        let mut head = term;
        let mut args = Vec::new();
        while let Some((function, argument)) = self.as_application(head) {
            args.push(argument);
            head = function;
        }
        args.reverse();
        (head, args)
    }

    /// The names of `f₀`, `f₁` and so on, for the root `f` of `head`.
    fn names_of(&self, head: &Term) -> &[Name] {
        head.root().and_then(|symbol| self.names.get(symbol)).copied().unwrap_or_default()
    }

    /// The normal form of `term` under the uncurrying rules.
    fn uncurried(&self, term: &Term) -> Term {
        let (head, applied) = self.spine(term);
        // The head takes as many arguments as it has names for.
        let names = self.names_of(head);
        let count = applied.len().min(names.len().saturating_sub(1));
        let (taken, left_over) = applied.split_at(count);
        let mut result = match head.root() {
            None => head.clone(),
            Some(symbol) => {
                let args = head.args().iter().chain(taken.iter().copied());
                let args: Vec<Term> = args.map(|arg| self.uncurried(arg)).collect();
                let name = names.get(count).unwrap_or(symbol.name());
                Term::app(Symbol::new(name.clone(), args.len()), args)
            }
        };
        for argument in left_over {
            result = self.apply(result, self.uncurried(argument));
        }
        result
    }

    pub fn uncurried_rule(&self, rule: &Rule) -> Rule {
        rule.derive(&self.uncurried(rule.lhs()), &self.uncurried(rule.rhs()))
    }

    /// The rules `app(fᵢ(x⃗), y) → fᵢ₊₁(x⃗, y)`.
    pub fn uncurrying_rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for UncurriedSymbol { symbol, names } in self.symbols {
            for (neighbours, arity) in names.windows(2).zip(symbol.arity()..) {
                let before = Term::flat(Symbol::new(neighbours[0].clone(), arity));
                let after = Term::flat(Symbol::new(neighbours[1].clone(), arity + 1));
                rules.push(Rule::new(&self.apply(before, Term::Var(arity as u32)), &after));
            }
        }
        rules
    }

    pub fn applies_variable(&self, term: &Term) -> bool {
        let mut applications = term.subterms().filter_map(|subterm| self.as_application(subterm));
        applications.any(|(function, _)| function.root().is_none())
    }

    /// `app(l, x) → app(r, x)`, if the head of `l` can take another argument.
    pub fn eta_expansion(&self, rule: &Rule) -> Option<Rule> {
        let (head, args) = self.spine(rule.lhs());
        if args.len() + 1 >= self.names_of(head).len() {
            return None;
        }
        let fresh = Term::Var(rule.var_bound());
        let lhs = self.apply(rule.lhs().clone(), fresh.clone());
        let rhs = self.apply(rule.rhs().clone(), fresh);
        Some(Rule::with_names(&lhs, &rhs, &with_unused_name(rule.names())))
    }

    /// The first of the `uncurried` rules that does not follow from `trs` once each `fᵢ` is read
    /// as `f` with `i` applications. An infinite sequence of rules that follow is read as an
    /// infinite sequence of `trs`.
    pub fn first_unfounded<'r>(&self, trs: &Trs, uncurried: &'r [Rule]) -> Option<&'r Rule> {
        let mut origins = Origins::default();
        for UncurriedSymbol { symbol, names } in self.symbols {
            for (name, arity) in names.iter().zip(symbol.arity()..) {
                origins.insert(Symbol::new(name.clone(), arity), symbol);
            }
        }
        uncurried.iter().find(|rule| !self.follows(trs, rule, &origins))
    }

    fn follows(&self, trs: &Trs, rule: &Rule, origins: &Origins) -> bool {
        let lhs = self.curried(rule.lhs(), origins);
        let rhs = self.curried(rule.rhs(), origins);
        // A rule that is read as no step must shrink a term, so that it cannot apply for ever.
        if lhs == rhs && rule.lhs().size() > rule.rhs().size() {
            return true;
        }
        // Any other is read as a rule of `trs`, with the same further arguments on both sides.
        let mut from = &lhs;
        let mut to = &rhs;
        while !trs.has_instance(from, to) {
            match (self.as_application(from), self.as_application(to)) {
                (Some((f, x)), Some((g, y))) if x == y => {
                    from = f;
                    to = g;
                }
                _ => return false,
            }
        }
        true
    }

    fn curried(&self, term: &Term, origins: &Origins) -> Term {
        let Some(symbol) = term.root() else { return term.clone() };
        let origin = origins.get(symbol).copied().unwrap_or(symbol);
        let (own, applied) = term.args().split_at(origin.arity());
        let own = own.iter().map(|arg| self.curried(arg, origins)).collect();
        let mut result = Term::app(origin.clone(), own);
        for argument in applied {
            result = self.apply(result, self.curried(argument, origins));
        }
        result
    }
}

/// `names`, and then the first of `x0`, `x1` and so on that is not among them.
fn with_unused_name(names: &[Arc<str>]) -> Vec<Arc<str>> {
    let used = FxHashSet::from_iter(names);
    let candidates = (0..).map(|number| Arc::from(format!("x{number}")));
    let unused = candidates.filter(|name| !used.contains(name)).take(1);
    names.iter().cloned().chain(unused).collect()
}
