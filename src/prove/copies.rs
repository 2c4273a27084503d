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

    /// The spellings that these copies give to their `labelled` versions.
    fn labelled(&self, labelled: &[Rule]) -> Self {
        let mut spellings = Vec::new();
        for rule in labelled {
            let copies = rule.unlabelled().and_then(|origin| self.0.get(&origin));
            for copy in copies.into_iter().flatten() {
                spellings.push(Rule::with_names(rule.lhs(), rule.rhs(), copy.names()));
            }
        }
        Self::among(&spellings)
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
            TrsProof::Empty | TrsProof::Bounds { .. } | TrsProof::ConstantToUnary { .. } => return,
            // CeTA looks for these rules up to their names.
            TrsProof::FlatContexts { result, next, .. } => {
                rules = result.clone();
                proof = next;
            }
            TrsProof::Labelling { result, next, .. } => {
                Copies::among(&rules).labelled(result).complete(result);
                rules = result.clone();
                proof = next;
            }
            TrsProof::Split { removed, first, next } => {
                Copies::among(&rules).complete(removed);
                in_system(rules.clone(), first);
                rules = without(&rules, removed);
                proof = next;
            }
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
    let mut pending = vec![&mut *proof];
    while let Some(step) = pending.pop() {
        for pair in replaced_pairs(step) {
            for origin in std::iter::successors(Some(pair.clone()), Rule::unlabelled) {
                pairs.0.remove(&origin);
            }
        }
        pending.extend(subproofs(step));
    }
    pairs.complete(listed);
    in_steps(rules, &pairs, proof);
}

fn replaced_pairs(step: &DpProof) -> Vec<&Rule> {
    match step {
        DpProof::Rewriting { step: PairStep { pair, .. }, .. }
        | DpProof::Instantiation { pair, .. }
        | DpProof::ForwardInstantiation { pair, .. }
        | DpProof::Narrowing { pair, .. } => vec![pair],
        DpProof::ConstantRemoval { entries, .. } => {
            entries.iter().map(|entry| &entry.old).collect()
        }
        _ => Vec::new(),
    }
}

fn in_steps(rules: &Copies, pairs: &Copies, proof: &mut DpProof) {
    let mut pending = vec![proof];
    while let Some(step) = pending.pop() {
        in_step(rules, pairs, step);
        if !matches!(step, DpProof::Labelling { .. }) {
            pending.extend(subproofs(step));
        }
    }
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
        // All that follows is about the labelled problem.
        DpProof::Labelling { new_pairs, new_rules, next, .. } => {
            let pairs = pairs.labelled(new_pairs);
            let rules = rules.labelled(new_rules);
            pairs.complete(new_pairs);
            rules.complete(new_rules);
            in_steps(&rules, &pairs, next);
        }
        DpProof::Monotone { removed, removed_rules, .. }
        | DpProof::Split { removed, removed_rules, .. } => {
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
        // The search never takes these two steps.
        DpProof::Uncurry { .. } | DpProof::ToRules { .. } => {}
        DpProof::Empty
        | DpProof::ConstantRemoval { .. }
        | DpProof::InnermostLhssRemoval { .. }
        | DpProof::SwitchInnermost { .. }
        | DpProof::Instantiation { .. }
        | DpProof::ForwardInstantiation { usable: None, .. }
        | DpProof::Narrowing { .. } => {}
    }
}

/// The proofs about pairs that follow `step`.
fn subproofs(step: &mut DpProof) -> Vec<&mut DpProof> {
    match step {
        DpProof::Empty | DpProof::SizeChange { .. } | DpProof::ToRules { .. } => Vec::new(),
        DpProof::Graph { components } => {
            components.iter_mut().filter_map(|part| part.proof.as_mut()).collect()
        }
        DpProof::BoundedIncrease { next, second, .. } => {
            [next].into_iter().chain(second).map(Box::as_mut).collect()
        }
        DpProof::Split { first, next, .. } => vec![first, next],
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
        | DpProof::Narrowing { next, .. }
        | DpProof::ConstantRemoval { next, .. }
        | DpProof::Labelling { next, .. }
        | DpProof::Uncurry { next, .. } => vec![next],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use finis_verify::internal::certificate::first_order::algebras::Model;
    use finis_verify::internal::terms::first_order::{Label, Symbol, Term};

    /// `f(x) → x`, with this `variable` for `x`, and labelled if there is a `label`.
    fn rule(variable: &str, label: Option<Label>) -> Rule {
        let plain = Symbol::named("f", 1);
        let symbol = label.map_or(plain.clone(), |it| Symbol::new(plain.name().labelled(&it), 1));
        Rule::with_names(&Term::flat(symbol), &Term::Var(0), &[variable.into()])
    }

    #[test]
    fn each_copy_is_labelled() {
        let labelled = vec![rule("x", Some(Label::Numbers(vec![0])))];
        let next = DpProof::UsableRules { usable: labelled.clone(), next: DpProof::Empty.into() };
        let next = DpProof::Labelling {
            model: Model::Finite { size: 1, entries: Vec::new() },
            new_pairs: Vec::new(),
            new_rules: labelled,
            strategy: None,
            next: next.into(),
        };
        let mut proof = TrsProof::DependencyPairs { pairs: Vec::new(), next };
        list_all(&[rule("x", None), rule("y", None)], &mut proof);

        let TrsProof::DependencyPairs { next, .. } = proof else { unreachable!() };
        let DpProof::Labelling { new_rules, next, .. } = next else { unreachable!() };
        let DpProof::UsableRules { usable, .. } = *next else { unreachable!() };
        for list in [new_rules, usable] {
            let spellings = Vec::from_iter(list.iter().map(Rule::to_string));
            assert_eq!(spellings, ["f[0](x) => x", "f[0](y) => y"]);
        }
    }
}
