//! Estimates of the dependency graph: which pair can follow which in a chain.

use super::{Cap, Index, Problem, Rule, Subst, Symbol, Term, Trs};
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
        let (lhs, q) = (unifier.apply(&lhs), &self.problem.q);
        let normal = q.is_normal(&lhs) && q.is_normal(&unifier.apply(self.pair.lhs()));
        normal.then(|| (lhs, unifier.apply(&next.rhs().shifted(self.fresh))))
    }

    /// What is known of the pair's variables if `next` follows it, by steps of rules with the
    /// right sides `rhss`: `t` unifies with the cap of its left side under the reversed rules.
    pub fn backward(&self, next: &Rule, rhss: &Index) -> Option<Subst> {
        let cap = Cap::unrestricted(rhss, self.fresh).of(next.lhs());
        let unifier = Subst::unifier(self.pair.rhs(), &cap)?;
        self.problem.q.is_normal(&unifier.apply(self.pair.lhs())).then_some(unifier)
    }

    /// The estimate in both directions (Giesl, Thiemann and Schneider-Kamp, FroCoS 2005).
    /// Innermost steps on `t` use only its usable rules.
    pub fn connects(&self, next: &Rule) -> bool {
        let usable_rhss = || {
            let goal = [(self.pair, self.pair.rhs())];
            self.problem.usable_rules_of(goal, &|_, _| true).iter().map(Rule::rhs).collect()
        };
        let rhss = || match self.problem.is_innermost() {
            true => self.usable_rhss.get_or_init(usable_rhss),
            false => self.problem.trs.rhss(),
        };
        self.forward(next).is_some()
            && (self.cap == *self.pair.rhs() || self.backward(next, rhss()).is_some())
    }

    /// [`Self::connects`], and the roots of `t` can become those of the left side of `next`.
    pub fn is_edge(&self, next: &Rule) -> bool {
        let (trs, mut targets) = (&self.problem.trs, FxHashMap::default());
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
            if to.subterms().filter_map(Term::root).all(|it| trs.signature().contains(it)) {
                targets.entry(*var).or_default().push(goal);
            }
            return true;
        }
    };
    let may_be_redex = || Cap::unrestricted(trs.lhss(), 0).of(from).root().is_none();
    let mut args = from.args().iter().zip(to.args());
    trs.root_may_become(root, goal) && may_be_redex()
        || root == goal && args.all(|(from, to)| may_reach(trs, from, to, targets))
}

/// Whether one term may rewrite to terms with each of the `roots`, which are symbols of `trs`.
fn have_common_origin(trs: &Trs, roots: &[&Symbol]) -> bool {
    let reaches_all =
        |from: &Symbol| roots.iter().all(|&to| from == to || trs.root_may_become(from, to));
    reaches_all(roots[0]) || trs.rules().iter().filter_map(|it| it.lhs().root()).any(reaches_all)
}
