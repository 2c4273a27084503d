//! Rules that a file has more than once, under other names of variables.
//!
//! The search and the verifier take such copies for one rule. CeTA compares rules letter for letter,
//! so a step that lists one of them must list all.

use finis_verify::internal::certificate::first_order::model::{
    DpProof, PairStep, SizeChangeGraph, SizeMeasure, TrsProof,
};
use finis_verify::internal::check::first_order::Uncurrier;
use finis_verify::internal::terms::first_order::Rule;
use finis_verify::internal::terms::first_order::strings::reversed;
use finis_verify::internal::terms::first_order::trs::without;
use rustc_hash::{FxHashMap, FxHashSet};

/// The spellings of each rule or pair that has several.
struct Copies(FxHashMap<Rule, Vec<Rule>>);

impl Copies {
    fn among(rules: &[Rule]) -> Self {
        let mut seen = FxHashSet::default();
        let mut spellings = FxHashMap::<Rule, Vec<Rule>>::default();
        for rule in rules {
            if seen.insert((rule, rule.names())) {
                spellings.entry(rule.clone()).or_default().push(rule.clone());
            }
        }
        spellings.retain(|_, spellings| spellings.len() > 1);
        Self(spellings)
    }

    fn of<'a>(&'a self, rule: &'a Rule) -> &'a [Rule] {
        self.0.get(rule).map_or(std::slice::from_ref(rule), Vec::as_slice)
    }

    /// Lists each rule of `list` once in each of its spellings.
    fn complete(&self, list: &mut Vec<Rule>) {
        let mut seen = FxHashSet::default();
        let once = list.iter().filter(|&rule| seen.insert(rule));
        *list = once.flat_map(|rule| self.of(rule)).cloned().collect();
    }
}

/// Adds the copies among `rules`, and what they become, to the lists of their termination `proof`.
pub fn list_all(rules: &[Rule], proof: &mut TrsProof) {
    if !Copies::among(rules).0.is_empty() {
        in_system(rules.to_vec(), proof);
    }
}

/// `rules` are those that a literal checker has at the start of `proof`.
fn in_system(mut rules: Vec<Rule>, mut proof: &mut TrsProof) {
    loop {
        match proof {
            // The search never makes constants unary.
            TrsProof::Empty | TrsProof::ConstantToUnary { .. } => return,
            TrsProof::DependencyPairs { pairs, next } => {
                return in_pairs(&Copies::among(&rules), pairs, next);
            }
            TrsProof::SwitchInnermost { next, .. } => proof = next,
            TrsProof::RuleRemoval { removed, next, .. } => {
                Copies::among(&rules).complete(removed);
                rules = without(&rules, removed);
                proof = next;
            }
            TrsProof::StringReversal { result, next } => {
                rules = rules.iter().filter_map(reversed).collect();
                Copies::among(&rules).complete(result);
                proof = next;
            }
            TrsProof::Uncurry { information, result, next } => {
                let uncurrier = Uncurrier::new(&information.application, &information.symbols);
                let saturated = rules.iter().chain(&information.eta_rules);
                let uncurried = saturated.map(|rule| uncurrier.uncurried_rule(rule));
                rules = uncurried.chain(information.uncurry_rules.iter().cloned()).collect();
                Copies::among(&rules).complete(result);
                proof = next;
            }
        }
    }
}

fn in_pairs(rules: &Copies, listed: &mut Vec<Rule>, proof: &mut DpProof) {
    let mut pairs = copies_of_pairs(rules, listed);
    // A step that replaces a pair names one spelling, and would leave the others behind. Such a
    // pair is listed once, which is enough: CeTA looks for dependency pairs up to their names.
    for_each_step(proof, &mut |step| {
        if let DpProof::Rewriting { step: PairStep { pair, .. }, .. }
        | DpProof::Instantiation { pair, .. }
        | DpProof::ForwardInstantiation { pair, .. }
        | DpProof::Narrowing { pair, .. } = step
        {
            pairs.0.remove(pair);
        }
    });
    pairs.complete(listed);
    for_each_step(proof, &mut |step| in_step(rules, &pairs, step));
}

/// The `listed` dependency pairs in the spellings that the copies of `rules` give them.
fn copies_of_pairs(rules: &Copies, listed: &[Rule]) -> Copies {
    let known = FxHashSet::from_iter(listed);
    let mut pairs = listed.to_vec();
    for rule in rules.0.values().flatten() {
        let lhs = rule.lhs().sharp();
        let calls = rule.rhs().subterms().map(|call| rule.derive(&lhs, &call.sharp()));
        pairs.extend(calls.filter(|pair| known.contains(pair)));
    }
    Copies::among(&pairs)
}

fn in_step(rules: &Copies, pairs: &Copies, step: &mut DpProof) {
    match step {
        DpProof::Graph { components } => {
            for component in components {
                pairs.complete(&mut component.pairs);
            }
        }
        DpProof::ReductionPair { removed, .. } | DpProof::Subterm { removed, .. } => {
            pairs.complete(removed);
        }
        DpProof::ReductionPairUsable { removed, usable, .. } => {
            pairs.complete(removed);
            rules.complete(usable);
        }
        DpProof::Monotone { removed, removed_rules, .. } => {
            pairs.complete(removed);
            rules.complete(removed_rules);
        }
        DpProof::MonotoneUsable { removed, removed_rules, usable, .. } => {
            pairs.complete(removed);
            rules.complete(removed_rules);
            rules.complete(usable);
        }
        DpProof::BoundedIncrease { strict, bound, .. } => {
            pairs.complete(strict);
            pairs.complete(bound);
        }
        DpProof::SizeChange { measure, graphs } => {
            if let SizeMeasure::ReductionPair { usable: Some(usable), .. } = measure {
                rules.complete(usable);
            }
            for graph in std::mem::take(graphs) {
                for pair in pairs.of(&graph.pair) {
                    graphs.push(SizeChangeGraph { pair: pair.clone(), edges: graph.edges.clone() });
                }
            }
        }
        DpProof::UsableRules { usable, .. }
        | DpProof::Rewriting { usable, .. }
        | DpProof::ForwardInstantiation { usable: Some(usable), .. } => rules.complete(usable),
        DpProof::Empty
        | DpProof::InnermostLhssRemoval { .. }
        | DpProof::SwitchInnermost { .. }
        | DpProof::Instantiation { .. }
        | DpProof::ForwardInstantiation { usable: None, .. }
        | DpProof::Narrowing { .. } => {}
    }
}

fn for_each_step(proof: &mut DpProof, visit: &mut impl FnMut(&mut DpProof)) {
    let mut pending = vec![proof];
    while let Some(step) = pending.pop() {
        visit(step);
        match step {
            DpProof::Empty | DpProof::SizeChange { .. } => {}
            DpProof::Graph { components } => {
                pending.extend(components.iter_mut().filter_map(|part| part.proof.as_mut()));
            }
            DpProof::BoundedIncrease { next, second, .. } => {
                pending.push(next);
                pending.extend(second.as_deref_mut());
            }
            DpProof::ReductionPair { next, .. }
            | DpProof::ReductionPairUsable { next, .. }
            | DpProof::Monotone { next, .. }
            | DpProof::MonotoneUsable { next, .. }
            | DpProof::Subterm { next, .. }
            | DpProof::UsableRules { next, .. }
            | DpProof::InnermostLhssRemoval { next, .. }
            | DpProof::SwitchInnermost { next, .. }
            | DpProof::Rewriting { next, .. }
            | DpProof::Instantiation { next, .. }
            | DpProof::ForwardInstantiation { next, .. }
            | DpProof::Narrowing { next, .. } => pending.push(next),
        }
    }
}
