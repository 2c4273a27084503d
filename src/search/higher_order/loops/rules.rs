//! The rules, indexed for narrowing, and their call graph.

use super::bindings::as_meta;
use finis_verify::internal::terms::higher_order::{Head, Relation, Rule, Symbol, System, Term};
use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// What is known of a defined symbol.
#[derive(Default)]
struct Definition {
    /// Places in the system's list of rules.
    rules: Vec<usize>,
    component: usize,
    /// For each argument, whether some left side looks into it.
    inspected: Vec<bool>,
}

pub struct Rules {
    pub system: System,
    definitions: FxHashMap<Symbol, Definition>,
    /// The rules whose left sides start with no symbol.
    headless: Vec<usize>,
    /// Whether some left side needs a β-redex, so that contracting one may lose a loop.
    pub match_redexes: bool,
    /// Of second-order rules: each symbol with an argument that some left side takes apart.
    pub eliminators: IndexSet<(Symbol, usize), FxBuildHasher>,
}

/// Whether `term` starts with a metavariable that is given more than bound variables.
pub fn is_flexible_call(term: &Term) -> bool {
    as_meta(term).is_some() && term.children().any(|(child, _)| child.as_bound().is_none())
}

pub fn is_beta_redex(term: &Term) -> bool {
    matches!(term.head(), Head::Lambda(..)) && !term.args().is_empty()
}

/// The type variables that only the right side of `rule` has, by first occurrence.
pub fn free_types(rule: &Rule) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let [_, right] = rule.sides().map(|side| {
        let mut new = Vec::new();
        for (term, _) in side.subterms() {
            term.head_type().each_variable(&mut |it| new.extend(seen.insert(it).then_some(it)));
        }
        new
    });
    right
}

fn eliminators(system: &System) -> IndexSet<(Symbol, usize), FxBuildHasher> {
    let mut found = IndexSet::default();
    if system.relation != Relation::SecondOrder {
        return found;
    }
    for rule in &system.rules {
        let Some(symbol) = rule.lhs.symbol() else { continue };
        for (index, arg) in rule.lhs.args().iter().enumerate() {
            if arg.symbol().is_some() && arg.meta_bound() > 0 {
                found.insert((symbol.clone(), index));
            }
        }
    }
    found
}

impl Rules {
    pub fn new(system: &System) -> Self {
        let mut definitions = FxHashMap::<Symbol, Definition>::default();
        let (mut headless, mut match_redexes) = (Vec::new(), false);
        for (place, rule) in system.rules.iter().enumerate() {
            match_redexes |= rule.lhs.subterms().any(|(term, _)| is_beta_redex(term));
            let Some(symbol) = rule.lhs.symbol() else {
                headless.push(place);
                continue;
            };
            let mut occurrences = vec![0; rule.lhs.meta_bound()];
            rule.lhs.metas().for_each(|index| occurrences[index] += 1);
            let definition = definitions.entry(symbol.clone()).or_default();
            definition.rules.push(place);
            definition.inspected.resize(symbol.ty.arity(), false);
            for (arg, inspected) in rule.lhs.args().iter().zip(&mut definition.inspected) {
                *inspected |= as_meta(arg.body().0).is_none_or(|(index, _)| occurrences[index] > 1);
            }
        }
        let eliminators = eliminators(system);
        let mut rules =
            Self { system: system.clone(), definitions, headless, match_redexes, eliminators };
        rules.find_components();
        rules
    }

    /// A rule that applies a metavariable may call any symbol.
    fn find_components(&mut self) {
        let mut graph = DiGraph::<(), ()>::new();
        let anything = graph.add_node(());
        let nodes: FxHashMap<_, _> =
            self.definitions.keys().map(|symbol| (symbol.clone(), graph.add_node(()))).collect();
        graph.extend_with_edges(nodes.values().map(|node| (anything, *node)));
        for rule in &self.system.rules {
            let Some(caller) = rule.lhs.symbol().map(|symbol| nodes[symbol]) else { continue };
            for (term, _) in rule.saturated().rhs.subterms() {
                let callee = match term.symbol() {
                    Some(symbol) => nodes.get(symbol).copied(),
                    None => (is_flexible_call(term) || is_beta_redex(term)).then_some(anything),
                };
                graph.extend_with_edges(callee.map(|callee| (caller, callee)));
            }
        }
        let mut components = vec![0; graph.node_count()];
        for (number, members) in kosaraju_scc(&graph).iter().enumerate() {
            members.iter().for_each(|node| components[node.index()] = number);
        }
        for (symbol, definition) in &mut self.definitions {
            definition.component = components[nodes[symbol].index()];
        }
    }

    /// The rules that may apply at the root of an instance of `term`, which is rigid.
    pub fn at(&self, term: &Term) -> impl Iterator<Item = &Rule> {
        let own = term.symbol().and_then(|symbol| self.definitions.get(symbol));
        let places = own.into_iter().flat_map(|it| &it.rules).chain(&self.headless);
        places.map(|&place| &self.system.rules[place])
    }

    /// Whether a call of `symbol` that comes from `start` may lead back to it.
    pub fn may_return(&self, symbol: &Symbol, start: &Term) -> bool {
        let component = |symbol| self.definitions.get(symbol).map(|it| it.component);
        !self.headless.is_empty() || component(symbol) == start.symbol().and_then(component)
    }

    /// Whether a loop from `start` may go on at the root of `term`.
    pub fn may_continue(&self, term: &Term, start: &Term) -> bool {
        match term.symbol() {
            Some(symbol) => self.may_return(symbol, start),
            None => is_flexible_call(term) || is_beta_redex(term) || !self.headless.is_empty(),
        }
    }

    /// Whether a step in this argument of `term` can matter to a step at its root.
    pub fn inspects(&self, term: &Term, argument: usize) -> bool {
        let definition = term.symbol().and_then(|symbol| self.definitions.get(symbol));
        definition.is_none_or(|it| it.inspected.get(argument) != Some(&false))
    }
}
