//! Estimates of the dependency graph: which pair can follow which in a chain.

use super::{Cap, Index, Problem, Rule, Subst, Symbol, Term, Trs, every_position};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// The edges out of one pair `s → t`. Each test is true of every pair that can follow it, and is
/// sharper and dearer than the one before: [`Self::forward`], [`Self::connects`], [`Self::is_edge`].
pub struct Outgoing<'a> {
    problem: &'a Problem,
    pair: &'a Rule,
    cap: Term,
    fresh: u32,
    usable_rhss: OnceCell<Index>,
}

impl<'a> Outgoing<'a> {
    pub fn new(problem: &'a Problem, pair: &'a Rule) -> Self {
        let mut capper = problem.cap(pair, std::slice::from_ref(pair.lhs()));
        let cap = capper.of(pair.rhs());
        Self { problem, pair, cap, fresh: capper.fresh, usable_rhss: OnceCell::new() }
    }

    /// The cap of `t`. The left side of each successor is among those that an [`Index`] finds
    /// `unifiable` with it.
    pub fn cap(&self) -> &Term {
        &self.cap
    }

    /// The instance of `next` that any successor by it is an instance of: its left side must
    /// unify with the cap of `t`, and both left sides must stay Q-normal.
    pub fn forward(&self, next: &Rule) -> Option<(Term, Term)> {
        let lhs = next.lhs().shifted(self.fresh);
        let unifier = Subst::unifier(&self.cap, &lhs)?;
        let lhs = unifier.apply(&lhs);
        let q = &self.problem.q;
        if !q.is_normal(&lhs) || !q.is_normal(&unifier.apply(self.pair.lhs())) {
            return None;
        }
        Some((lhs, unifier.apply(&next.rhs().shifted(self.fresh))))
    }

    /// What is known of the pair's variables if `next` follows it, by steps of rules with the
    /// right sides `rhss`: `t` unifies with the cap of its left side under the reversed rules.
    pub fn backward(&self, next: &Rule, rhss: &Index) -> Option<Subst> {
        let cap = Cap::unrestricted(rhss, self.fresh).of(next.lhs());
        let unifier = Subst::unifier(self.pair.rhs(), &cap)?;
        self.problem.q.is_normal(&unifier.apply(self.pair.lhs())).then_some(unifier)
    }

    /// The estimate in both directions (Giesl, Thiemann and Schneider-Kamp, FroCoS 2005).
    pub fn connects(&self, next: &Rule) -> bool {
        if self.forward(next).is_none() {
            return false;
        }
        // If no step can happen in `t`, the first test was exact.
        self.cap == *self.pair.rhs() || self.backward(next, self.rhss()).is_some()
    }

    /// The right sides of the rules that may rewrite `t`. Innermost steps use only its usable rules.
    fn rhss(&self) -> &Index {
        if !self.problem.is_innermost() {
            return self.problem.trs.rhss();
        }
        self.usable_rhss.get_or_init(|| {
            let goal = [(self.pair, self.pair.rhs())];
            self.problem.usable_rules_of(goal, &every_position).iter().map(Rule::rhs).collect()
        })
    }

    /// [`Self::connects`], and the roots of `t` can become those of the left side of `next`.
    pub fn is_edge(&self, next: &Rule) -> bool {
        let trs = &self.problem.trs;
        let mut targets = FxHashMap::default();
        self.connects(next)
            && may_reach(trs, self.pair.rhs(), next.lhs(), &mut targets)
            && targets.values().all(|roots| have_common_origin(trs, roots))
    }
}

/// Whether an instance of `from` may rewrite to one of `to`, as far as the graph of root symbols
/// tells (Sternagel and Yamada, *Reachability Analysis for Termination and Confluence of
/// Rewriting*, TACAS 2019). Where no step at the root can help, the arguments are compared. Notes
/// in `targets` the roots that each variable's instance must then reach.
fn may_reach<'a>(
    trs: &Trs,
    from: &Term,
    to: &'a Term,
    targets: &mut FxHashMap<u32, Vec<&'a Symbol>>,
) -> bool {
    let Some(goal) = to.root() else { return true };
    let root = match from {
        Term::App(app) => &app.symbol,
        Term::Var(var) => {
            let mut symbols = to.subterms().filter_map(Term::root);
            if symbols.all(|symbol| trs.signature().contains(symbol)) {
                targets.entry(*var).or_default().push(goal);
            }
            return true;
        }
    };
    // Either there are steps at the root,
    if trs.root_may_become(root, goal) && may_become_redex(trs, from) {
        return true;
    }
    // or the root stays, and each argument reaches its partner.
    let mut args = from.args().iter().zip(to.args());
    root == goal && args.all(|(from, to)| may_reach(trs, from, to, targets))
}

fn may_become_redex(trs: &Trs, term: &Term) -> bool {
    Cap::unrestricted(trs.lhss(), 0).of(term).root().is_none()
}

/// Whether one term may rewrite to terms with each of the `roots`, which are symbols of `trs`.
fn have_common_origin(trs: &Trs, roots: &[&Symbol]) -> bool {
    let reaches_all =
        |from: &Symbol| roots.iter().all(|&to| from == to || trs.root_may_become(from, to));
    // The root of that term is defined, or it never changes and so is each of the `roots`.
    let mut defined = trs.rules().iter().filter_map(|rule| rule.lhs().root());
    reaches_all(roots[0]) || defined.any(reaches_all)
}
