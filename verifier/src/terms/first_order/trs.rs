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
        for rule in rules {
            let sources = steps.sources.entry(rule.rhs().root().cloned()).or_default();
            sources.extend(rule.lhs().root().cloned());
        }
        steps
    }

    /// The symbols from which one or more steps lead to `goal`.
    fn origins(&mut self, goal: Option<Symbol>) -> &FxHashSet<Symbol> {
        spend(1);
        self.origins.entry(goal).or_insert_with_key(|goal| {
            let mut found = FxHashSet::default();
            let mut pending = vec![goal.clone()];
            while let Some(root) = pending.pop() {
                let sources = self.sources.get(&root).map_or(&[][..], Vec::as_slice);
                spend(NODE_COST + sources.len());
                for source in sources {
                    if found.insert(source.clone()) {
                        pending.push(Some(source.clone()));
                    }
                }
            }
            found
        })
    }
}

/// One side of a search for a common reduct.
struct Reducts {
    seen: FxHashSet<Term>,
    /// Those that the last step found.
    newest: Vec<Term>,
}

impl Reducts {
    fn of(term: &Term) -> Self {
        Self { seen: FxHashSet::from_iter([term.clone()]), newest: vec![term.clone()] }
    }

    fn has_just_met(&self, other: &Self) -> bool {
        self.newest.iter().any(|term| other.seen.contains(term))
    }

    /// Makes one more step, to the first `width` reducts of each term.
    fn advance(&mut self, trs: &Trs, width: usize) {
        for term in std::mem::take(&mut self.newest) {
            for reduct in trs.reducts(&term).into_iter().take(width) {
                if self.seen.insert(reduct.clone()) {
                    self.newest.push(reduct);
                }
            }
        }
    }
}

/// A narrowing step: `unifier` makes a subterm the `redex`, and the step gives `result`.
pub struct Narrowing {
    pub at_root: bool,
    pub unifier: Subst,
    pub redex: Term,
    pub result: Term,
}

impl Narrowing {
    /// The step by `rule` at the `subterm` of `term` at `position`, if they unify.
    fn new(
        term: &Term,
        position: &[usize],
        subterm: &Term,
        rule: &Rule,
        fresh: u32,
    ) -> Option<Self> {
        let unifier = Subst::unifier(subterm, &rule.lhs().shifted(fresh))?;
        let result = unifier.apply(&term.replaced(position, rule.rhs().shifted(fresh))?);
        let redex = unifier.apply(subterm);
        Some(Self { at_root: position.is_empty(), unifier, redex, result })
    }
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

/// Those of `rules` that are among `others` too.
pub fn common(rules: &[Rule], others: &[Rule]) -> Vec<Rule> {
    without(rules, &without(rules, others))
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

    /// The rules that may rewrite `term` at the root.
    pub fn candidates_for<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = &'a Rule> {
        self.lhss.generalising(term).map(|number| &self.rules[number])
    }

    /// Whether `from → to` is an instance of a rule.
    pub fn has_instance(&self, from: &Term, to: &Term) -> bool {
        self.candidates_for(from).any(|rule| rule.has_instance(from, to))
    }

    /// The rules of which `instance` is an instance.
    pub fn generalising(&self, instance: &Rule) -> Vec<&Rule> {
        let candidates = self.lhss.generalising(instance.lhs()).map(|number| &self.rules[number]);
        candidates.filter(|rule| rule.has_instance(instance.lhs(), instance.rhs())).collect()
    }

    /// Whether one or more steps at the root may turn the root `from` into `to`.
    pub fn root_may_become(&self, from: &Symbol, to: &Symbol) -> bool {
        let steps = self.root_steps.get_or_init(|| RootSteps::of(&self.rules).into());
        // A search that a limit has stopped leaves no entry behind.
        let mut steps = steps.lock().unwrap_or_else(PoisonError::into_inner);
        // A rule with a variable on the right may give any root.
        steps.origins(None).contains(from) || steps.origins(Some(to.clone())).contains(from)
    }

    /// The results of one step on `term`, outermost first.
    pub fn reducts(&self, term: &Term) -> Vec<Term> {
        let mut reducts = Vec::new();
        for_each_position(term, |position, subterm| {
            for rule in self.candidates_for(subterm) {
                if let Some(result) = rule.rewrite(subterm) {
                    reducts.extend(term.replaced(position, result));
                }
            }
        });
        reducts
    }

    /// All narrowings of `term`. The rules' variables are renamed to `fresh` and above.
    pub fn narrowings(&self, term: &Term, fresh: u32) -> Vec<Narrowing> {
        let mut found = Vec::new();
        for_each_position(term, |position, subterm| {
            // A step inside what a variable stands for is no narrowing.
            if subterm.root().is_none() {
                return;
            }
            for number in self.lhss.unifiable(subterm) {
                found.extend(Narrowing::new(term, position, subterm, &self.rules[number], fresh));
            }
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
        let mut left = Reducts::of(&pair.outer);
        let mut right = Reducts::of(&pair.inner);
        for step in 0.. {
            if left.has_just_met(&right) || right.has_just_met(&left) {
                return true;
            }
            if step == steps || (left.newest.is_empty() && right.newest.is_empty()) {
                break;
            }
            left.advance(self, width);
            right.advance(self, width);
        }
        false
    }

    /// The dependency pairs `l♯ → u♯`: `u` is a subterm of the right side of `l` with a defined
    /// root, and no proper subterm of `l`.
    pub fn dependency_pairs(&self) -> Vec<Rule> {
        let mut pairs = Vec::new();
        for rule in &self.rules {
            let proper_subterms: FxHashSet<&Term> = rule.lhs().subterms().skip(1).collect();
            for call in rule.rhs().subterms() {
                let is_defined = call.root().is_some_and(|root| self.defines(root));
                if is_defined && !proper_subterms.contains(call) {
                    pairs.push(rule.derive(&rule.lhs().sharp(), &call.sharp()));
                }
            }
        }
        distinct(pairs)
    }
}
