//! Indexed rewrite systems: rewriting, narrowing, critical pairs and dependency pairs.

use super::{Index, Rule, Subst, Symbol, Term};
use crate::base::limits::{NODE_COST, spend};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A set of rules in a fixed order.
#[derive(Default)]
pub struct Trs {
    rules: Vec<Rule>,
    members: FxHashSet<Rule>,
    lhss: Arc<Index>,
    rhss: OnceLock<Index>,
    signature: OnceLock<FxHashSet<Symbol>>,
    root_steps: OnceLock<Mutex<RootSteps>>,
}

/// The graph of root symbols, read backwards. `None` stands for a variable.
#[derive(Default)]
struct RootSteps {
    /// For each root of a right side, those of its left sides.
    sources: FxHashMap<Option<Symbol>, Vec<Symbol>>,
    origins: FxHashMap<Option<Symbol>, FxHashSet<Symbol>>,
}

impl RootSteps {
    fn of(rules: &[Rule]) -> Self {
        let mut steps = Self::default();
        for [from, to] in rules.iter().map(|rule| rule.sides().map(|side| side.root().cloned())) {
            steps.sources.entry(to).or_default().extend(from);
        }
        steps
    }

    /// The symbols from which one or more steps lead to `goal`.
    fn origins(&mut self, goal: Option<Symbol>) -> &FxHashSet<Symbol> {
        spend(1);
        self.origins.entry(goal).or_insert_with_key(|goal| {
            let (mut pending, mut found) = (vec![goal.clone()], FxHashSet::default());
            while let Some(root) = pending.pop() {
                let sources = self.sources.get(&root).map_or(&[][..], Vec::as_slice);
                spend(NODE_COST + sources.len());
                let new = sources.iter().filter(|&source| found.insert(source.clone()));
                pending.extend(new.cloned().map(Some));
            }
            found
        })
    }
}

/// A narrowing step: `unifier` makes a subterm the `redex`, and the step gives `result`.
pub struct Narrowing {
    pub at_root: bool,
    pub unifier: Subst,
    pub redex: Term,
    pub result: Term,
}

/// The two results of overlapping steps.
pub struct CriticalPair {
    pub at_root: bool,
    pub outer: Term,
    pub inner: Term,
}

impl CriticalPair {
    pub fn is_trivial(&self) -> bool {
        self.outer == self.inner
    }
}

/// `rules` without repeats, in their order.
pub fn distinct(rules: impl IntoIterator<Item = Rule>) -> Vec<Rule> {
    let mut seen = FxHashSet::default();
    rules.into_iter().filter(|rule| seen.insert(rule.clone())).collect()
}

/// `rules` but for the `removed` ones.
pub fn without(rules: &[Rule], removed: &[Rule]) -> Vec<Rule> {
    spend(rules.len());
    let removed: FxHashSet<&Rule> = removed.iter().collect();
    rules.iter().filter(|rule| !removed.contains(rule)).cloned().collect()
}

/// The symbols of `terms`, each once, in the order of their occurrence.
pub fn symbols<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Symbol> {
    let mut seen = FxHashSet::default();
    let roots = terms.into_iter().flat_map(Term::subterms).filter_map(Term::root);
    roots.filter(|&symbol| seen.insert(symbol)).cloned().collect()
}

/// Calls `visit` with each subterm of `term` and its position, from the outside in.
pub fn for_each_position(term: &Term, mut visit: impl FnMut(&[usize], &Term)) {
    fn walk(term: &Term, position: &mut Vec<usize>, visit: &mut impl FnMut(&[usize], &Term)) {
        spend(1);
        visit(position, term);
        for (index, arg) in term.args().iter().enumerate() {
            position.push(index);
            walk(arg, position, visit);
            position.pop();
        }
    }
    walk(term, &mut Vec::new(), &mut visit);
}

impl Trs {
    pub fn new(rules: impl IntoIterator<Item = Rule>) -> Self {
        let mut members = FxHashSet::default();
        let rules: Vec<_> = rules.into_iter().filter(|rule| members.insert(rule.clone())).collect();
        let lhss = Arc::new(rules.iter().map(Rule::lhs).collect());
        Self { rules, members, lhss, ..Self::default() }
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn contains(&self, rule: &Rule) -> bool {
        self.members.contains(rule)
    }

    /// The left sides, numbered like the rules.
    pub fn lhss(&self) -> &Arc<Index> {
        &self.lhss
    }

    /// The right sides, numbered like the rules.
    pub fn rhss(&self) -> &Index {
        self.rhss.get_or_init(|| self.rules.iter().map(Rule::rhs).collect())
    }

    pub fn signature(&self) -> &FxHashSet<Symbol> {
        let sides = self.rules.iter().flat_map(Rule::sides);
        self.signature.get_or_init(|| symbols(sides).into_iter().collect())
    }

    pub fn defines(&self, symbol: &Symbol) -> bool {
        self.lhss.has_root(symbol)
    }

    /// Whether `from → to` is an instance of a rule.
    pub fn has_instance(&self, from: &Term, to: &Term) -> bool {
        self.lhss.generalising(from).any(|at| self.rules[at].has_instance(from, to))
    }

    /// Whether one or more steps at the root may turn the root `from` into `to`.
    pub fn root_may_become(&self, from: &Symbol, to: &Symbol) -> bool {
        let steps = self.root_steps.get_or_init(|| RootSteps::of(&self.rules).into());
        // A search that a limit has stopped leaves no entry behind.
        let mut steps = steps.lock().unwrap_or_else(PoisonError::into_inner);
        [None, Some(to.clone())].into_iter().any(|goal| steps.origins(goal).contains(from))
    }

    /// The results of one step on `term`, outermost first.
    pub fn reducts(&self, term: &Term) -> Vec<Term> {
        let mut reducts = Vec::new();
        for_each_position(term, |position, subterm| {
            let rules = self.lhss.generalising(subterm).map(|at| &self.rules[at]);
            let results = rules.filter_map(|rule| rule.rewrite(subterm));
            reducts.extend(results.filter_map(|result| term.replaced(position, result)));
        });
        reducts
    }

    /// All narrowings of `term`. The rules' variables are renamed to `fresh` and above.
    pub fn narrowings(&self, term: &Term, fresh: u32) -> Vec<Narrowing> {
        let mut found = Vec::new();
        for_each_position(term, |position, subterm| {
            let rules = subterm.root().into_iter().flat_map(|_| self.lhss.unifiable(subterm));
            found.extend(rules.map(|at| &self.rules[at]).filter_map(|rule| {
                let unifier = Subst::unifier(subterm, &rule.lhs().shifted(fresh))?;
                let result = unifier.apply(&term.replaced(position, rule.rhs().shifted(fresh))?);
                let (at_root, redex) = (position.is_empty(), unifier.apply(subterm));
                Some(Narrowing { at_root, unifier, redex, result })
            }));
        });
        found
    }

    /// The overlaps of these rules into the left side of `outer`, trivial ones included.
    pub fn critical_pairs(&self, outer: &Rule) -> impl Iterator<Item = CriticalPair> {
        self.narrowings(outer.lhs(), outer.var_bound()).into_iter().map(|step| CriticalPair {
            at_root: step.at_root,
            outer: step.unifier.apply(outer.rhs()),
            inner: step.result,
        })
    }

    /// Whether the terms of `pair` have a common reduct within `steps` steps from each. Only the
    /// first `width` reducts of a term are followed.
    pub fn joins(&self, pair: &CriticalPair, steps: usize, width: usize) -> bool {
        let mut newest = [vec![pair.outer.clone()], vec![pair.inner.clone()]];
        let mut seen = newest.clone().map(FxHashSet::from_iter);
        for step in 0.. {
            let meets = |side: usize| newest[side].iter().any(|term| seen[1 - side].contains(term));
            if meets(0) || meets(1) {
                return true;
            }
            if step == steps || newest.iter().all(Vec::is_empty) {
                break;
            }
            for (newest, seen) in newest.iter_mut().zip(&mut seen) {
                let reducts = newest.iter().flat_map(|it| self.reducts(it).into_iter().take(width));
                *newest = reducts.filter(|term| seen.insert(term.clone())).collect();
            }
        }
        false
    }

    /// The dependency pairs `l♯ → u♯`: `u` is a subterm of the right side of `l` with a defined
    /// root, and no proper subterm of `l`.
    pub fn dependency_pairs(&self) -> Vec<Rule> {
        distinct(self.rules.iter().flat_map(|rule| {
            let inside: FxHashSet<&Term> = rule.lhs().subterms().skip(1).collect();
            let is_call = move |term: &&Term| {
                term.root().is_some_and(|root| self.defines(root)) && !inside.contains(term)
            };
            let calls = rule.rhs().subterms().filter(is_call);
            calls.map(|call| rule.derive(&rule.lhs().sharp(), &call.sharp()))
        }))
    }
}
