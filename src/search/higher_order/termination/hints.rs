//! The layers of a library's stored proof, as hints for the proof of a client.
//!
//! A hint is taken only if it holds for the client's rules, in the client's model. So a client that
//! adds rules to the library's symbols, or a stored proof that is stale or wrong, costs only time.

use super::call_graph::Group;
use finis_verify::internal::base::limits::{LARGE_INPUT, metered, work_allowed};
use finis_verify::internal::certificate::higher_order::model::{
    Calls, FirstOrderProof, Layer, PairId, PairProof, Proof,
};
use finis_verify::internal::certificate::{self, Certificate};
use finis_verify::internal::check;
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::{modular, processors, weights};
use finis_verify::internal::failure::{Checked, Step};
use finis_verify::internal::terms;
use finis_verify::internal::terms::higher_order::{Rule, Symbol, System, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const STEP: Step = Step("hint");

/// Layers with the client's numbers for their rules, by the names of their symbols. Those of the
/// General Schema are left out: they are found as quickly as they are checked.
#[derive(Default)]
pub struct Hints(FxHashMap<Arc<str>, Vec<Arc<Layer>>>);

impl Hints {
    pub fn new(client: &System, stored: &[Certificate]) -> Self {
        let mut hints = Self::default();
        if stored.is_empty() {
            return hints;
        }
        let own: FxHashMap<[&Term; 2], usize> =
            client.rules.iter().map(|rule| (rule.sides(), rule.number)).collect();
        for certificate in stored {
            let certificate::Proof::HigherOrderTerminates(proof) = &certificate.proof else {
                continue;
            };
            let subject = metered(work_allowed(LARGE_INPUT), || check::subject(certificate, None));
            let Ok(Ok((terms::System::HigherOrder(library), _))) = subject else { continue };
            let number_of = |number: usize| own.get(&library.rule(number)?.sides()).copied();
            for layer in last_layers(proof) {
                hints.add(renumbered(layer, &number_of));
            }
        }
        hints
    }

    fn add(&mut self, layer: Option<Layer>) {
        let Some(layer) = layer.map(Arc::new) else { return };
        for name in symbols(&layer) {
            self.0.entry(name.clone()).or_default().push(layer.clone());
        }
    }

    fn about(&self, group: &Group) -> impl Iterator<Item = &Layer> {
        self.0.get(&group.symbols[0].name).into_iter().flatten().map(|layer| &**layer)
    }

    /// A proof for the dependency pairs of a `component`.
    pub fn pair_proof(&self, context: &Context, component: &Group) -> Option<PairProof> {
        for layer in self.about(component) {
            let Layer::StaticPairs { proof, .. } = layer else { continue };
            let pairs = processors::pairs_of(&component.part);
            if holds(|| processors::check(context, &pairs, context.descents(), proof)) {
                return Some(proof.clone());
            }
        }
        None
    }

    /// A layer for a `component` that needs no other layer, and all its symbols.
    pub fn bottom_layer<'a>(
        &self,
        context: &Context<'a>,
        component: &Group,
    ) -> Option<(Layer, Vec<&'a Symbol>)> {
        if !context.access.eliminators.is_empty() {
            return None;
        }
        for layer in self.about(component) {
            let Some(Group { symbols, part }) = closed_group(context, layer) else { continue };
            let is_proof = match layer {
                Layer::Modular { calls: calls @ Calls::Closed, proof, .. } => {
                    holds(|| modular::check(STEP, context, &part, calls, proof))
                }
                Layer::Weights { weights, lower_forms, .. } => {
                    holds(|| weights::check(STEP, context, &part, weights, lower_forms))
                }
                _ => false,
            };
            if is_proof {
                return Some((layer.clone(), symbols));
            }
        }
        None
    }

    pub fn has_open_calls(&self) -> bool {
        let mut layers = self.0.values().flatten();
        layers.any(|layer| matches!(**layer, Layer::Modular { calls: Calls::Open, .. }))
    }

    /// The first-order proof for a split with open calls, whose lower part is `a`.
    pub fn open_split(&self, context: &Context, a: &Group) -> Option<FirstOrderProof> {
        for layer in self.about(a) {
            if let Layer::Modular { calls: calls @ Calls::Open, proof, .. } = layer
                && holds(|| modular::check(STEP, context, &a.part, calls, proof))
            {
                return Some((**proof).clone());
            }
        }
        None
    }
}

fn holds(check: impl FnOnce() -> Checked) -> bool {
    matches!(metered(work_allowed(LARGE_INPUT), check), Ok(Ok(())))
}

fn symbols(layer: &Layer) -> &[Arc<str>] {
    match layer {
        Layer::Schema { .. } => &[],
        Layer::Modular { symbols, .. }
        | Layer::Weights { symbols, .. }
        | Layer::StaticPairs { symbols, .. } => symbols,
    }
}

/// The symbols of `layer`, if they are defined and distinct, and call no other defined symbol.
fn closed_group<'a>(context: &Context<'a>, layer: &Layer) -> Option<Group<'a>> {
    let mut roots = Vec::new();
    for name in symbols(layer) {
        let symbol = context.system.signature.get(name)?;
        roots.push(context.rules.definitions.defines(symbol).then_some(symbol)?);
    }
    let group = Group::closure(context, roots, |rule: &'a Rule| rule.rhs.symbols());
    (group.names() == symbols(layer)).then_some(group)
}

/// The layers with which `proof` ends. The steps before them keep the numbers of the rules.
fn last_layers(mut proof: &Proof) -> &[Layer] {
    loop {
        proof = match proof {
            Proof::Computability { layers, .. } | Proof::Staged { layers, .. } => return layers,
            Proof::Transformation { next, .. }
            | Proof::RuleRemoval { next, .. }
            | Proof::Postponement { next, .. }
            | Proof::Translation { kept_proof: next, .. } => next,
            _ => return &[],
        };
    }
}

type Numbering<'a> = &'a dyn Fn(usize) -> Option<usize>;

/// `layer` with the client's numbers, if the client has each rule that it names.
fn renumbered(layer: &Layer, number_of: Numbering) -> Option<Layer> {
    let mut layer = layer.clone();
    match &mut layer {
        Layer::Schema { .. } => return None,
        Layer::Modular { .. } => {}
        Layer::Weights { lower_forms, .. } => {
            for form in lower_forms {
                form.rule = number_of(form.rule)?;
            }
        }
        Layer::StaticPairs { proof, .. } => renumber_pairs(proof, number_of)?,
    }
    Some(layer)
}

fn renumber_pairs(proof: &mut PairProof, number_of: Numbering) -> Option<()> {
    let renumber = |pairs: &mut [PairId]| -> Option<()> {
        for pair in pairs {
            pair.rule = number_of(pair.rule)?;
        }
        Some(())
    };
    let mut pending = vec![proof];
    while let Some(proof) = pending.pop() {
        match proof {
            PairProof::Graph { components } => {
                for component in components {
                    renumber(&mut component.pairs)?;
                    pending.extend(&mut component.proof);
                }
            }
            PairProof::Subterm { removed, next, .. }
            | PairProof::Stages { removed, next, .. }
            | PairProof::Types { removed, next, .. }
            | PairProof::Points { removed, next, .. }
            | PairProof::ReductionPair { removed, next, .. } => {
                renumber(removed)?;
                pending.push(next);
            }
            PairProof::Counter { rising, guards, without_rising, without_guarded, .. } => {
                renumber(rising)?;
                for guard in guards {
                    guard.pair.rule = number_of(guard.pair.rule)?;
                }
                pending.extend([&mut **without_rising, &mut **without_guarded]);
            }
            _ => {}
        }
    }
    Some(())
}
