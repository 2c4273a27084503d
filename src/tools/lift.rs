//! The first-order proofs inside a certificate, as plain CPF 3 certificates of their own.

use finis_verify::internal::certificate::higher_order::model::{
    self, FirstOrderProof, Layer, PairProof,
};
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::terms::System;

/// The first-order proofs of `certificate` in their order. A first-order certificate is its own.
pub fn lift(certificate: &Certificate) -> Vec<Certificate> {
    let mut found = Vec::new();
    match &certificate.proof {
        Proof::Terminates(_) | Proof::Loops(_) => return vec![certificate.clone()],
        Proof::HigherOrderTerminates(proof) => in_proof(proof, &mut found),
        Proof::HigherOrderLoops(_) => {}
    }
    let own = |FirstOrderProof { input, proof }: &FirstOrderProof| {
        let system = System::FirstOrder(input.rules.clone());
        Certificate::new(&system, None, Proof::Terminates(proof.clone()))
    };
    found.into_iter().map(own).collect()
}

fn in_proof<'a>(proof: &'a model::Proof, found: &mut Vec<&'a FirstOrderProof>) {
    match proof {
        model::Proof::Empty => {}
        model::Proof::Transformation { next, .. } | model::Proof::RuleRemoval { next, .. } => {
            in_proof(next, found);
        }
        model::Proof::Postponement { next, .. } => in_proof(next, found),
        model::Proof::Translation { target_proof, kept_proof, .. } => {
            in_proof(target_proof, found);
            in_proof(kept_proof, found);
        }
        model::Proof::DynamicPairs { proof } => in_pair_proof(proof, found),
        model::Proof::Computability { layers, .. } | model::Proof::Staged { layers, .. } => {
            for layer in layers {
                match layer {
                    Layer::Schema { .. } | Layer::Weights { .. } => {}
                    Layer::Modular { proof, .. } => found.push(proof),
                    Layer::StaticPairs { proof, .. } => in_pair_proof(proof, found),
                }
            }
        }
    }
}

fn in_pair_proof<'a>(proof: &'a PairProof, found: &mut Vec<&'a FirstOrderProof>) {
    match proof {
        PairProof::Empty => {}
        PairProof::Graph { components } => {
            let proofs = components.iter().filter_map(|component| component.proof.as_ref());
            proofs.for_each(|proof| in_pair_proof(proof, found));
        }
        PairProof::Subterm { next, .. }
        | PairProof::Stages { next, .. }
        | PairProof::Types { next, .. }
        | PairProof::Points { next, .. }
        | PairProof::Reducts { next, .. }
        | PairProof::Model { next, .. }
        | PairProof::ReductionPair { next, .. } => {
            in_pair_proof(next, found);
        }
        PairProof::Counter { without_rising, without_guarded, .. } => {
            in_pair_proof(without_rising, found);
            in_pair_proof(without_guarded, found);
        }
        PairProof::FirstOrder { proof, .. } => found.push(proof),
    }
}
