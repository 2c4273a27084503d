//! Uncurrying at the roots of pairs: `F(g(x), y)` becomes `g₁(x, y)`, so that an order can weigh the
//! other arguments by the symbol in the first (Sternagel and Thiemann, FroCoS 2011).

use super::partial::hole;
use finis_verify::internal::certificate::first_order::model::{
    DpProof, UncurriedSymbol, Uncurrying,
};
use finis_verify::internal::terms::first_order::trs::{distinct, symbols};
use finis_verify::internal::terms::first_order::{Name, Problem, Rule, Symbol, Term};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// A root of pairs, and the symbol that it forms with each head that a left side has below it.
struct Merger<'a> {
    root: &'a Symbol,
    merged: IndexMap<&'a Symbol, Symbol, FxBuildHasher>,
}

/// The first argument of `side`, if it starts with `root`.
fn head<'t>(root: &Symbol, side: &'t Term) -> Option<&'t Term> {
    side.args().first().filter(|_| side.root() == Some(root))
}

impl<'a> Merger<'a> {
    /// It needs a symbol at the head of each left side with this `root`.
    fn new(root: &'a Symbol, pairs: &'a [Rule], signature: &[Symbol]) -> Option<Self> {
        let mut taken: FxHashSet<_> = signature.iter().map(|it| it.name().text.clone()).collect();
        let mut merged = IndexMap::default();
        for term in pairs.iter().filter_map(|pair| head(root, pair.lhs())) {
            let symbol = term.root()?;
            if merged.contains_key(symbol) {
                continue;
            }
            let mut texts = (1..).map(|number| format!("{symbol}_{number}"));
            let text = texts.find(|text| taken.insert(text.as_str().into()))?;
            let name = Name { text: text.into(), marks: root.name().marks };
            merged.insert(symbol, Symbol::new(name, symbol.arity() + root.arity() - 1));
        }
        (!merged.is_empty()).then_some(Self { root, merged })
    }

    fn uncurried(&self, side: &Term) -> Term {
        if let Some(head) = head(self.root, side)
            && let Some(symbol) = head.root().and_then(|symbol| self.merged.get(symbol))
        {
            return Term::app(symbol.clone(), [head.args(), &side.args()[1..]].concat());
        }
        side.clone()
    }

    fn uncurried_pair(&self, pair: &Rule) -> Rule {
        pair.derive(&self.uncurried(pair.lhs()), &self.uncurried(pair.rhs()))
    }

    /// The root with `head`, and then the variables from `fresh` on.
    fn applied(&self, head: &Term, fresh: u32) -> Term {
        let args = std::iter::once(head.clone()).chain((fresh..).map(Term::Var));
        Term::app(self.root.clone(), args.take(self.root.arity()).collect())
    }

    /// The pairs for a step at a merged head, and those that merge a head which a step has made.
    fn further_pairs(&self, rules: &[Rule]) -> (Vec<Rule>, Vec<Rule>) {
        let mut expansions = Vec::new();
        for rule in rules {
            if rule.lhs().root().is_some_and(|symbol| self.merged.contains_key(symbol)) {
                let [lhs, rhs] = rule.sides().map(|side| self.applied(side, rule.var_bound()));
                expansions.push(Rule::new(&lhs, &rhs));
            }
        }
        let mut mergers = Vec::new();
        for &symbol in self.merged.keys() {
            let term = self.applied(&Term::flat(symbol.clone()), symbol.arity() as u32);
            mergers.push(Rule::new(&term, &self.uncurried(&term)));
        }
        (expansions, mergers)
    }
}

/// The step for a `problem` without a strategy, and its result.
pub fn uncurrying(problem: &Problem) -> Option<(DpProof, Problem)> {
    let signature = symbols(problem.pairs.iter().chain(problem.rules()).flat_map(Rule::sides));
    let mut roots = problem.pairs.iter().filter_map(|pair| pair.lhs().root());
    let merger = roots.find_map(|root| Merger::new(root, &problem.pairs, &signature))?;
    let head_may_change = problem.pairs.iter().any(|pair| {
        let head = head(merger.root, pair.rhs());
        head.is_some_and(|head| problem.cap(pair, &[]).of(head).root().is_none())
    });
    let (eta_rules, uncurry_rules) =
        if head_may_change { merger.further_pairs(problem.rules()) } else { Default::default() };
    let pairs = problem.pairs.iter().chain(&eta_rules).map(|pair| merger.uncurried_pair(pair));
    let pairs = distinct(pairs.chain(uncurry_rules.iter().cloned()));

    let mut entries = Vec::new();
    for symbol in signature.iter().filter(|&symbol| symbol != merger.root) {
        let names = [symbol].into_iter().chain(merger.merged.get(symbol));
        let names = names.map(|symbol| symbol.name().clone()).collect();
        entries.push(UncurriedSymbol { symbol: symbol.clone(), names });
    }
    let application = merger.root.name().clone();
    let step = DpProof::Uncurry {
        top: Some(merger.root.arity()),
        information: Uncurrying { application, symbols: entries, uncurry_rules, eta_rules },
        new_pairs: pairs.clone(),
        new_rules: problem.rules().to_vec(),
        next: hole(),
    };
    Some((step, problem.with_pairs(pairs)))
}
