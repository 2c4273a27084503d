//! Proofs with open dependency pair problems at their leaves.

use finis_verify::internal::certificate::first_order::model::{Component, DpProof};
use finis_verify::internal::terms::first_order::{Problem, Rule};

/// An open problem, and what has failed on it.
pub struct Task {
    pub problem: Problem,
    /// The rounds up to this one have failed.
    pub round: u32,
    /// For each entry of the schedule, whether no further effort can make it succeed: on the
    /// problem itself, and on its quotient.
    pub refuted: [u128; 2],
}

pub enum Partial {
    Open(Task),
    Done(DpProof),
    /// A step whose subproofs are placeholders, and what is to take their places.
    Step(DpProof, Vec<Partial>),
}

/// The placeholder for a subproof.
pub fn hole() -> Box<DpProof> {
    Box::new(DpProof::Empty)
}

impl Partial {
    pub fn open(problem: Problem) -> Self {
        Self::Open(Task { problem, round: 0, refuted: [0; 2] })
    }

    /// This proof after some `steps`, each with one subproof.
    pub fn after(
        self,
        steps: impl IntoIterator<Item = DpProof, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        steps.into_iter().rev().fold(self, |next, step| Self::Step(step, vec![next]))
    }

    /// The open leaves, from left to right.
    pub fn leaves(&mut self) -> Vec<&mut Self> {
        let mut pending = vec![self];
        let mut leaves = Vec::new();
        while let Some(next) = pending.pop() {
            match next {
                Self::Open(_) => leaves.push(next),
                Self::Done(_) => {}
                Self::Step(_, children) => pending.extend(children.iter_mut().rev()),
            }
        }
        leaves
    }

    /// Replaces each open leaf by what `prove` makes of it, if anything.
    pub fn refine(&mut self, mut prove: impl FnMut(&Problem) -> Option<Self>) {
        for leaf in self.leaves() {
            if let Self::Open(task) = leaf
                && let Some(proof) = prove(&task.problem)
            {
                *leaf = proof;
            }
        }
    }

    /// The pairs of each open problem.
    pub fn open_pairs(&self) -> Vec<&[Rule]> {
        match self {
            Self::Open(task) => vec![&task.problem.pairs],
            Self::Done(_) => Vec::new(),
            Self::Step(_, children) => children.iter().flat_map(Self::open_pairs).collect(),
        }
    }

    /// The proof, if no leaf is open.
    pub fn finish(self) -> Option<DpProof> {
        let (mut step, children) = match self {
            Self::Open(_) => return None,
            Self::Done(proof) => return Some(proof),
            Self::Step(step, children) => (step, children),
        };
        let mut proofs = children.into_iter().map(Self::finish);
        match &mut step {
            DpProof::Graph { components } => {
                for Component { pairs, proof } in std::mem::take(components) {
                    // A graph step directly inside another becomes a part of it.
                    match if proof.is_some() { Some(proofs.next()??) } else { None } {
                        Some(DpProof::Graph { components: finer }) => components.extend(finer),
                        proof => components.push(Component { pairs, proof }),
                    }
                }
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
            | DpProof::ConstantRemoval { next, .. }
            | DpProof::Labelling { next, .. }
            | DpProof::Uncurry { next, .. }
            | DpProof::Narrowing { next, .. } => **next = proofs.next()??,
            DpProof::BoundedIncrease { next, second, .. } => {
                **next = proofs.next()??;
                if let Some(second) = second {
                    **second = proofs.next()??;
                }
            }
            DpProof::Split { first, next, .. } => {
                **first = proofs.next()??;
                **next = proofs.next()??;
            }
            DpProof::Empty | DpProof::SizeChange { .. } | DpProof::ToRules { .. } => {}
        }
        Some(step)
    }
}
