//! Dependency pair problems, and what their rules can do to a term.
//!
//! The definitions follow Thiemann, *The DP Framework for Proving Termination of Term Rewriting*
//! (thesis, 2007). A *chain* is a sequence of instances `sᵢσ → tᵢσ` of pairs in which each `sᵢσ` is
//! Q-normal and `tᵢσ` rewrites to `sᵢ₊₁σ`, by steps whose redexes have Q-normal arguments. It is
//! *minimal* if each `tᵢσ` terminates. A problem is *finite* if it has no infinite minimal chain.

use super::trs::without;
use super::{Index, Rule, Subst, Symbol, Term, Trs};
use crate::base::limits::spend;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A dependency pair problem or, without pairs, a termination problem. The checkers maintain that
/// - all pairs and rules satisfy the variable condition;
/// - both sides of a pair start with a symbol, which the rules do not define;
/// - Q is empty, or each Q-normal term is a normal form of the rules.
#[derive(Clone, Default)]
pub struct Problem {
    pub pairs: Vec<Rule>,
    pub trs: Arc<Trs>,
    /// The left sides that define the strategy.
    pub q: Arc<Index>,
}

/// Regards every argument of every symbol, for usable rules without an order.
pub fn every_position(_: &Symbol, _: usize) -> bool {
    true
}

impl Problem {
    /// The termination of `rules` under any strategy.
    pub fn new(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self { trs: Arc::new(Trs::new(rules)), ..Self::default() }
    }

    pub fn rules(&self) -> &[Rule] {
        self.trs.rules()
    }

    pub fn with_pairs(&self, pairs: Vec<Rule>) -> Self {
        Self { pairs, trs: self.trs.clone(), q: self.q.clone() }
    }

    pub fn with_rules(&self, rules: impl IntoIterator<Item = Rule>) -> Self {
        Self { trs: Arc::new(Trs::new(rules)), ..self.clone() }
    }

    /// The problem with fewer pairs and rules. It shares the rules if none is removed.
    pub fn without(&self, pairs: &[Rule], rules: &[Rule]) -> Self {
        let smaller = self.with_pairs(without(&self.pairs, pairs));
        if rules.is_empty() { smaller } else { smaller.with_rules(without(self.rules(), rules)) }
    }

    /// The problem with the left sides of its rules for Q.
    pub fn innermost(&self) -> Self {
        Self { q: self.trs.lhss().clone(), ..self.clone() }
    }

    /// Whether each Q-normal term is a normal form of the rules.
    pub fn is_innermost(&self) -> bool {
        !self.q.terms().is_empty() || self.rules().is_empty()
    }

    /// The terms of Q that start with a symbol of the pairs or rules, and have normal arguments.
    pub fn relevant_lhss(&self) -> Vec<Term> {
        let sides = self.pairs.iter().chain(self.rules()).flat_map(Rule::sides);
        let mut relevant = Vec::new();
        for symbol in super::trs::symbols(sides) {
            let flat = Term::flat(symbol);
            for number in self.q.unifiable(&flat) {
                let term = &self.q.terms()[number];
                if term.args().iter().all(|arg| self.q.is_normal(arg)) {
                    relevant.push(term.clone());
                }
            }
        }
        relevant
    }

    /// The cap for subterms of the right side of `rule`, given that the instances of `normal`,
    /// which are its left side or the arguments of that, are Q-normal.
    pub fn cap<'a>(&'a self, rule: &Rule, normal: &'a [Term]) -> Cap<'a> {
        let redexes = self.trs.lhss();
        let fresh = rule.var_bound();
        if !self.is_innermost() {
            return Cap::unrestricted(redexes, fresh);
        }
        Cap { redexes, strategy: Some((&self.q, normal)), kept: fresh, fresh }
    }

    /// Each pair with its right side.
    pub fn right_sides(&self) -> impl Iterator<Item = (&Rule, &Term)> {
        self.pairs.iter().map(|pair| (pair, pair.rhs()))
    }

    /// The usable rules of the right sides of all pairs.
    pub fn usable_rules(&self, regards: &dyn Fn(&Symbol, usize) -> bool) -> Vec<Rule> {
        self.usable_rules_of(self.right_sides(), regards)
    }

    /// The usable rules of some subterms of right sides, each given with its pair: the least set
    /// that holds each rule that may rewrite an instance of one of them, or of the right side of a
    /// usable rule, at a position that is regarded. Arguments count from 0.
    pub fn usable_rules_of<'a>(
        &'a self,
        subterms: impl IntoIterator<Item = (&'a Rule, &'a Term)>,
        regards: &dyn Fn(&Symbol, usize) -> bool,
    ) -> Vec<Rule> {
        let mut usable = Usable::default();
        for (pair, subterm) in subterms {
            usable.visit(&mut self.cap(pair, std::slice::from_ref(pair.lhs())), subterm, regards);
        }
        while let Some(number) = usable.pending.pop() {
            // Of a rule that applies, only the arguments of the left side are known to be Q-normal.
            let rule = &self.rules()[number];
            usable.visit(&mut self.cap(rule, rule.lhs().args()), rule.rhs(), regards);
        }
        let mut found = Vec::from_iter(usable.found);
        found.sort_unstable();
        found.into_iter().map(|number| self.rules()[number].clone()).collect()
    }
}

/// Replaces by fresh variables the subterms whose instances may be rewritten at the root, so that
/// each reduct of an instance of a term is an instance of its cap (*tcap* and *icap*; Giesl,
/// Thiemann and Schneider-Kamp, *Proving and Disproving Termination of Higher-Order Functions*,
/// FroCoS 2005).
pub struct Cap<'a> {
    redexes: &'a Index,
    /// Q, and terms whose instances are Q-normal.
    strategy: Option<(&'a Index, &'a [Term])>,
    /// The variables below this one stand for normal forms.
    kept: u32,
    /// The least variable not yet in use.
    pub fresh: u32,
}

impl<'a> Cap<'a> {
    /// The cap for steps on instances of `redexes`, under any strategy.
    pub fn unrestricted(redexes: &'a Index, fresh: u32) -> Self {
        Self { redexes, strategy: None, kept: 0, fresh }
    }

    pub fn of(&mut self, term: &Term) -> Term {
        match term {
            Term::Var(var) if *var < self.kept => term.clone(),
            Term::Var(_) => self.fresh_variable(),
            Term::App(app) => {
                let args = app.args.iter().map(|arg| self.of(arg)).collect();
                self.at_root(Term::app(app.symbol.clone(), args))
            }
        }
    }

    /// The cap of a term whose arguments are capped.
    fn at_root(&mut self, term: Term) -> Term {
        let is_redex = self.redexes.unifiable(&term).any(|number| self.may_apply(number, &term));
        if is_redex { self.fresh_variable() } else { term }
    }

    /// Whether the redex with this `number`, which the index offers for the capped `term`, has an
    /// instance there.
    fn may_apply(&self, number: usize, term: &Term) -> bool {
        // Without a strategy a cap is linear, and for two linear terms the index is exact.
        if self.strategy.is_none() && self.redexes.is_linear(number) {
            return true;
        }
        let lhs = self.redexes.terms()[number].shifted(self.fresh);
        let Some(unifier) = Subst::unifier(term, &lhs) else { return false };
        let Some((q, normal)) = self.strategy else { return true };
        // The strategy demands Q-normal arguments, and what is known to be Q-normal must stay so.
        lhs.args().iter().chain(normal).all(|term| q.is_normal(&unifier.apply(term)))
    }

    fn fresh_variable(&mut self) -> Term {
        spend(1);
        self.fresh += 1;
        Term::Var(self.fresh - 1)
    }
}

/// The usable rules so far, by their numbers.
#[derive(Default)]
struct Usable {
    found: FxHashSet<usize>,
    pending: Vec<usize>,
    /// For each shape of a term, the rules that the index offers and that are not yet found.
    candidates: FxHashMap<Term, Vec<usize>>,
}

impl Usable {
    /// Finds the rules for `term`, and returns its cap.
    fn visit(
        &mut self,
        cap: &mut Cap,
        term: &Term,
        regards: &dyn Fn(&Symbol, usize) -> bool,
    ) -> Term {
        let Some(symbol) = term.root() else { return cap.of(term) };
        let mut args = Vec::with_capacity(symbol.arity());
        for (index, arg) in term.args().iter().enumerate() {
            let is_regarded = regards(symbol, index);
            args.push(if is_regarded { self.visit(cap, arg, regards) } else { cap.of(arg) });
        }
        let term = Term::app(symbol.clone(), args);
        if cap.redexes.unifiable(&term).next().is_none() {
            return term;
        }
        self.add_rules_at_root(cap, &term);
        cap.at_root(term)
    }

    /// Finds the rules that may apply at the root of `term`, whose arguments are capped.
    fn add_rules_at_root(&mut self, cap: &Cap, term: &Term) {
        let shape = term.map_vars(&mut |_| Term::Var(0));
        let candidates =
            self.candidates.entry(shape).or_insert_with(|| cap.redexes.unifiable(term).collect());
        // A rule that is found is not tried again: a system may have many for one shape.
        candidates.retain(|&number| {
            if !self.found.contains(&number) && cap.may_apply(number, term) {
                self.found.insert(number);
                self.pending.push(number);
            }
            !self.found.contains(&number)
        });
    }
}
