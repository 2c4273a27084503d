//! Uncurrying (Hirokawa, Middeldorp and Zankl, *Uncurrying for Termination*, LPAR 2008; for symbols
//! of any arity, Sternagel and Thiemann, *Generalized and Formalized Uncurrying*, FroCoS 2011).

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

impl<'a> Uncurrier<'a> {
    pub fn new(application: &Name, symbols: &'a [UncurriedSymbol]) -> Self {
        let names = symbols.iter().map(|entry| (&entry.symbol, &entry.names[..])).collect();
        Self { application: Symbol::new(application.clone(), 2), symbols, names }
    }

    fn apply(&self, function: Term, argument: Term) -> Term {
        Term::app(self.application.clone(), vec![function, argument])
    }

    /// The head of `term`, and the arguments that it is applied to.
    fn spine<'t>(&self, mut term: &'t Term) -> (&'t Term, Vec<&'t Term>) {
        let mut args = Vec::new();
        while term.root() == Some(&self.application) {
            args.push(&term.args()[1]);
            term = &term.args()[0];
        }
        args.reverse();
        (term, args)
    }

    fn names_of(&self, head: &Term) -> &[Name] {
        head.root().and_then(|symbol| self.names.get(symbol)).copied().unwrap_or_default()
    }

    /// The normal form of `term` under the uncurrying rules.
    fn uncurried(&self, term: &Term) -> Term {
        let (head, applied) = self.spine(term);
        let mut applied = applied.into_iter().map(|arg| self.uncurried(arg));
        let mut head = head.clone();
        if let Some(symbol) = head.root() {
            let names = self.names_of(&head);
            let taken = applied.len().min(names.len().saturating_sub(1));
            let own = head.args().iter().map(|arg| self.uncurried(arg));
            let args: Vec<Term> = own.chain(applied.by_ref().take(taken)).collect();
            let name = names.get(taken).unwrap_or(symbol.name());
            head = Term::app(Symbol::new(name.clone(), args.len()), args);
        }
        applied.fold(head, |function, argument| self.apply(function, argument))
    }

    pub fn uncurried_rule(&self, rule: &Rule) -> Rule {
        rule.derive(&self.uncurried(rule.lhs()), &self.uncurried(rule.rhs()))
    }

    /// The rules `app(fᵢ(x⃗), y) → fᵢ₊₁(x⃗, y)`.
    pub fn uncurrying_rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for UncurriedSymbol { symbol, names } in self.symbols {
            for (names, arity) in names.windows(2).zip(symbol.arity()..) {
                let flat = |more: usize| Term::flat(Symbol::new(names[more].clone(), arity + more));
                rules.push(Rule::new(&self.apply(flat(0), Term::Var(arity as u32)), &flat(1)));
            }
        }
        rules
    }

    pub fn applies_variable(&self, term: &Term) -> bool {
        let mut applications = term.subterms().filter(|it| it.root() == Some(&self.application));
        applications.any(|it| it.args()[0].root().is_none())
    }

    /// `app(l, x) → app(r, x)`, if the head of `l` can take another argument.
    pub fn eta_expansion(&self, rule: &Rule) -> Option<Rule> {
        let (head, args) = self.spine(rule.lhs());
        (args.len() + 1 < self.names_of(head).len()).then(|| {
            let [lhs, rhs] =
                rule.sides().map(|side| self.apply(side.clone(), Term::Var(rule.var_bound())));
            let used = FxHashSet::from_iter(rule.names());
            let unused = (0..).map(|number| Arc::from(format!("x{number}")));
            let unused = unused.filter(|name| !used.contains(name)).take(1);
            let names: Vec<Arc<str>> = rule.names().iter().cloned().chain(unused).collect();
            Rule::with_names(&lhs, &rhs, &names)
        })
    }

    /// The first of the `uncurried` rules that does not follow from `trs` once each `fᵢ` is read
    /// as `f` with `i` applications. A rule follows if it then is a rule of `trs` with further
    /// arguments, or if it then changes nothing and, as it stands, makes a term smaller. So an
    /// infinite sequence of rules that follow is read as an infinite sequence of `trs`.
    pub fn first_unfounded<'r>(&self, trs: &Trs, uncurried: &'r [Rule]) -> Option<&'r Rule> {
        let mut origins = FxHashMap::default();
        for UncurriedSymbol { symbol, names } in self.symbols {
            let arities = names.iter().zip(symbol.arity()..);
            origins.extend(arities.map(|(name, arity)| (Symbol::new(name.clone(), arity), symbol)));
        }
        uncurried.iter().find(|rule| {
            let [lhs, rhs] = rule.sides().map(|side| self.curried(side, &origins));
            if lhs == rhs && rule.lhs().size() > rule.rhs().size() {
                return false;
            }
            let mut stripped = std::iter::successors(Some((&lhs, &rhs)), |(lhs, rhs)| {
                let both_apply = [lhs, rhs].iter().all(|it| it.root() == Some(&self.application));
                (both_apply && lhs.args()[1] == rhs.args()[1])
                    .then(|| (&lhs.args()[0], &rhs.args()[0]))
            });
            !stripped.any(|(lhs, rhs)| trs.has_instance(lhs, rhs))
        })
    }

    fn curried(&self, term: &Term, origins: &FxHashMap<Symbol, &Symbol>) -> Term {
        let Some(symbol) = term.root() else { return term.clone() };
        let origin = origins.get(symbol).copied().unwrap_or(symbol);
        let mut args = term.args().iter().map(|arg| self.curried(arg, origins));
        let head = Term::app(origin.clone(), args.by_ref().take(origin.arity()).collect());
        args.fold(head, |function, argument| self.apply(function, argument))
    }
}
