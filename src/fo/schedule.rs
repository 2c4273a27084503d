//! What is tried on an open problem, in which order, and from which round on.

use super::Method;
use super::loops::Style;
use super::orders::Bounds;
use super::orders::Maxima::{All, AllOrSum, Duplicating, DuplicatingOrSum};
use super::orders::Semiring::{Arctic, BelowZero, Dyadic, Naturals};
use super::orders::Template::{
    self, KnuthBendix, Lexicographic, Linear, MaxPolynomial, Negative, Quadratic, RecursivePath,
    WeightedPath,
};
use crate::sat::Numerals::{self, Binary, Unary};
use Attempt::{Innermost, Loop, Monotone, Pairs, Rules, Transform};

/// After this round the search is exhausted.
pub const LAST_ROUND: u32 = 9;

#[derive(Clone, Copy, Debug)]
pub enum Attempt {
    /// Remove pairs.
    Pairs(Template, Numerals),
    /// Remove pairs and rules by a monotone order.
    Monotone(Template, Numerals),
    /// Remove rules from the whole system by a monotone order, and start anew with the rest.
    Rules(Template, Numerals),
    Innermost,
    /// Transform the pairs, and solve the result by the attempts of earlier rounds.
    Transform,
    Loop(Style),
}

const FORWARD: Style =
    Style { forward: true, backward: false, size_costs: [1, 4], step_costs: [1, 4] };
const BACKWARD: Style =
    Style { forward: false, backward: true, size_costs: [4, 4], step_costs: [2, 1] };
const BOTH: Style = Style { forward: true, backward: true, size_costs: [4, 4], step_costs: [2, 1] };

/// Each attempt with its first round. It is repeated in later ones, with more effort.
pub const SCHEDULE: &[(u32, Attempt)] = &[
    (1, Pairs(Linear(Naturals, 1, Bounds(1, 1)), Unary(3))),
    (1, Loop(FORWARD)),
    (1, Innermost),
    (2, Monotone(Linear(Naturals, 1, Bounds(2, 2)), Unary(8))),
    (2, Pairs(Linear(Naturals, 1, Bounds(2, 3)), Unary(8))),
    (2, Pairs(MaxPolynomial(Duplicating, Bounds(1, 3)), Unary(6))),
    (2, Pairs(Lexicographic, Unary(1))),
    (2, Loop(BOTH)),
    (2, Transform),
    (3, Pairs(Negative(Bounds(1, 2)), Unary(6))),
    (3, Pairs(Linear(Naturals, 2, Bounds(1, 1)), Unary(3))),
    (3, Pairs(Linear(Arctic, 1, Bounds(3, 3)), Unary(8))),
    (3, Pairs(WeightedPath(&MaxPolynomial(Duplicating, Bounds(1, 3))), Unary(8))),
    (3, Pairs(WeightedPath(&Linear(Naturals, 1, Bounds(1, 3))), Unary(8))),
    (3, Loop(BACKWARD)),
    (4, Pairs(Linear(Arctic, 2, Bounds(1, 1)), Unary(4))),
    (4, Pairs(WeightedPath(&MaxPolynomial(All, Bounds(1, 7))), Unary(12))),
    (4, Pairs(Linear(BelowZero, 1, Bounds(3, 3)), Unary(12))),
    (4, Pairs(RecursivePath, Unary(1))),
    (4, Pairs(Quadratic(Bounds(2, 2)), Unary(8))),
    (4, Pairs(Linear(Naturals, 1, Bounds(3, 31)), Binary(7))),
    (4, Pairs(MaxPolynomial(DuplicatingOrSum, Bounds(1, 7)), Unary(12))),
    (4, Pairs(Linear(Naturals, 3, Bounds(1, 1)), Unary(3))),
    (4, Pairs(Linear(Naturals, 2, Bounds(2, 3)), Unary(8))),
    (4, Rules(Linear(Naturals, 2, Bounds(2, 2)), Unary(6))),
    (4, Pairs(Linear(Dyadic, 1, Bounds(4, 7)), Binary(12))),
    (4, Monotone(KnuthBendix(15), Binary(7))),
    (5, Pairs(MaxPolynomial(AllOrSum, Bounds(1, 3)), Unary(8))),
    (5, Pairs(Linear(Arctic, 3, Bounds(1, 1)), Unary(4))),
    (5, Pairs(Linear(BelowZero, 2, Bounds(2, 2)), Unary(10))),
    (5, Rules(Linear(Naturals, 3, Bounds(1, 1)), Unary(4))),
    (5, Pairs(Linear(Naturals, 4, Bounds(1, 1)), Unary(3))),
];

// A task keeps one bit for each entry.
const _: () = assert!(SCHEDULE.len() <= 64);

impl Attempt {
    pub fn method(self) -> Method {
        match self {
            Pairs(template, _) | Monotone(template, _) | Rules(template, _) => match template {
                Linear(Arctic | BelowZero, ..) => Method::Arctic,
                Linear(_, 2.., _) => Method::Matrix,
                Linear(..) | Negative(_) | Quadratic(_) | MaxPolynomial(..) => Method::Polynomial,
                Lexicographic | RecursivePath => Method::Rpo,
                KnuthBendix(_) => Method::Kbo,
                WeightedPath(_) => Method::Wpo,
            },
            Innermost | Transform => Method::Transform,
            Loop(_) => Method::Loop,
        }
    }
}

/// The limits on one attempt. They count steps and conflicts, so that runs are repeatable.
#[derive(Clone, Copy)]
pub struct Effort {
    pub conflicts: u32,
    pub encoding_steps: u64,
    pub loop_steps: u64,
}

impl Effort {
    /// For an attempt that started in round `first`.
    pub fn of(round: u32, first: u32) -> Self {
        let age = round - first;
        Self {
            conflicts: 250 * 2u32.pow(round + age),
            encoding_steps: (1_000_000 << (round + age)).min(200_000_000),
            loop_steps: 4_000 * 6u64.pow(round),
        }
    }
}
