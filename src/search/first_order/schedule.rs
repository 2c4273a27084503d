//! What is tried on an open problem, in which order, and from which round on.

use super::increase::Scope;
use super::labelling::Draw;
use super::loops::Style;
use super::orders::Bounds;
use super::orders::Lists::{Any, Multisets, Related, Short};
use super::orders::Maxima::{AllOrSum, Duplicating, DuplicatingOrSum};
use super::orders::Semiring::{Arctic, BelowZero, Dyadic, Naturals};
use super::orders::Template::{
    self, KnuthBendix, Linear, MaxPolynomial, Negative, Products, RecursivePath, Squares,
    WeightedPath,
};
use super::{Method, Methods};
use crate::search::sat::Numerals::{self, Binary, Unary};
use Attempt::{
    Automaton, Constant, Increase, Innermost, Label, Loop, Monotone, Pairs, Rules, Sums, Transform,
    UncurryTop,
};

/// After this round the search is exhausted.
pub const LAST_ROUND: u32 = 10;

#[derive(Clone, Copy, Debug)]
pub enum Attempt {
    /// Remove pairs.
    Pairs(Template, Numerals),
    /// Remove pairs by the sums of the symbols' weights, which need hardly any search.
    Sums,
    /// Remove pairs and rules by a monotone order.
    Monotone(Template, Numerals),
    /// Remove rules from the whole system by a monotone order, and start anew with the rest.
    Rules(Template, Numerals),
    Innermost,
    /// Remove pairs by an interpretation that subtracts, and is bounded where tests succeed.
    Increase(Scope),
    /// Transform each pair up to so many times, and after each sweep try the orders up to a round.
    Transform {
        sweeps: u32,
        round: u32,
    },
    /// Make a call without variables an argument, and finish by the attempts up to a round.
    Constant {
        round: u32,
    },
    /// Uncurry the roots of the pairs, and finish likewise.
    UncurryTop {
        round: u32,
    },
    /// Remove pairs after labelling.
    Label(Draw),
    /// Prove the whole system match-bounded or roof-bounded.
    Automaton,
    Loop(Style),
}

const FORWARD: Style =
    Style { forward: true, backward: false, size_costs: [1, 4], step_costs: [1, 4] };
const BACKWARD: Style =
    Style { forward: false, backward: true, size_costs: [4, 4], step_costs: [2, 1] };
const BOTH: Style = Style { forward: true, backward: true, size_costs: [4, 4], step_costs: [2, 1] };

/// One induction on a test, and interpretations like `x − y`.
const fn around(before: usize, after: usize) -> Scope {
    Scope { before, after, detours: 0, bounds: Bounds(1, 1), depth: 3 }
}

/// Nested inductions, and larger numbers.
const fn far_around(before: usize, after: usize) -> Scope {
    Scope { before, after, detours: 2, bounds: Bounds(2, 2), depth: 11 }
}

/// Each attempt with its first round. It is repeated in later ones, with more effort.
pub const SCHEDULE: &[(u32, Attempt)] = &[
    (1, Sums),
    (1, Pairs(Linear(Naturals, 1, Bounds(1, 1)), Unary(3))),
    (1, Loop(FORWARD)),
    (1, Innermost),
    (2, Loop(BOTH)),
    (2, Pairs(Linear(Arctic, 1, Bounds(1, 1)), Unary(3))),
    (2, Monotone(Linear(Naturals, 1, Bounds(2, 2)), Unary(6))),
    (2, Pairs(Linear(Naturals, 1, Bounds(2, 2)), Unary(6))),
    (2, Pairs(Negative(Bounds(1, 1)), Unary(4))),
    (2, Pairs(Linear(Naturals, 2, Bounds(1, 1)), Unary(2))),
    (2, Pairs(MaxPolynomial(Duplicating, Bounds(1, 2)), Unary(4))),
    (2, Increase(around(1, 0))),
    (2, Transform { sweeps: 3, round: 1 }),
    (3, Loop(BACKWARD)),
    (3, Pairs(RecursivePath(Any), Unary(1))),
    (3, Pairs(WeightedPath(Short, &Linear(Arctic, 1, Bounds(3, 3))), Unary(6))),
    (3, Pairs(WeightedPath(Any, &Linear(Arctic, 1, Bounds(3, 3))), Unary(6))),
    (3, Pairs(Linear(BelowZero, 1, Bounds(2, 2)), Unary(8))),
    (3, Pairs(Products(Bounds(2, 2)), Unary(8))),
    (3, Pairs(Linear(Arctic, 2, Bounds(1, 1)), Unary(3))),
    (3, Pairs(Linear(Naturals, 3, Bounds(1, 1)), Unary(2))),
    (3, Increase(around(1, 1))),
    (3, Increase(far_around(1, 0))),
    (3, Transform { sweeps: 2, round: 2 }),
    (3, Constant { round: 2 }),
    (3, Label(Draw { size: 2, round: 1, models: 10 })),
    (4, Pairs(WeightedPath(Related, &Linear(Naturals, 1, Bounds(1, 2))), Unary(6))),
    (4, Pairs(WeightedPath(Related, &MaxPolynomial(Duplicating, Bounds(1, 3))), Unary(6))),
    (4, Pairs(WeightedPath(Related, &MaxPolynomial(DuplicatingOrSum, Bounds(1, 3))), Unary(7))),
    (4, Pairs(Linear(Arctic, 1, Bounds(5, 5)), Unary(10))),
    (4, Pairs(Linear(Naturals, 1, Bounds(3, 7)), Unary(15))),
    (4, Pairs(Negative(Bounds(2, 3)), Unary(10))),
    (4, Pairs(MaxPolynomial(DuplicatingOrSum, Bounds(1, 5)), Unary(10))),
    (4, Pairs(Linear(Naturals, 2, Bounds(2, 3)), Unary(6))),
    (4, Rules(Linear(Naturals, 2, Bounds(2, 2)), Unary(6))),
    (4, Monotone(KnuthBendix(7), Unary(15))),
    (4, Increase(far_around(2, 0))),
    (4, Increase(far_around(1, 1))),
    (4, Transform { sweeps: 16, round: 1 }),
    (4, Transform { sweeps: 4, round: 2 }),
    (4, Label(Draw { size: 3, round: 1, models: 6 })),
    (4, Label(Draw { size: 2, round: 2, models: 4 })),
    (4, Automaton),
    (5, Monotone(Squares(Bounds(3, 7)), Binary(7))),
    (5, Pairs(Linear(Arctic, 3, Bounds(1, 1)), Unary(4))),
    (5, Pairs(Linear(Arctic, 2, Bounds(3, 3)), Unary(7))),
    (5, Pairs(Linear(BelowZero, 2, Bounds(2, 2)), Unary(8))),
    (5, Pairs(Linear(Naturals, 4, Bounds(1, 1)), Unary(2))),
    (5, Rules(Linear(Naturals, 3, Bounds(1, 2)), Unary(4))),
    (5, Pairs(Linear(Naturals, 3, Bounds(2, 2)), Unary(5))),
    (5, Pairs(Linear(Dyadic, 1, Bounds(4, 7)), Binary(10))),
    (5, Pairs(MaxPolynomial(AllOrSum, Bounds(1, 3)), Unary(8))),
    (5, Pairs(RecursivePath(Multisets), Unary(1))),
    (5, Pairs(WeightedPath(Related, &Linear(Naturals, 2, Bounds(1, 1))), Unary(3))),
    (5, Pairs(Linear(Naturals, 1, Bounds(3, 31)), Binary(7))),
    (5, Transform { sweeps: 2, round: 3 }),
    (5, Label(Draw { size: 4, round: 1, models: 6 })),
    (5, Label(Draw { size: 3, round: 2, models: 2 })),
    (5, UncurryTop { round: 3 }),
    (6, Pairs(WeightedPath(Any, &Linear(Arctic, 1, Bounds(7, 7))), Unary(12))),
    (6, Pairs(Linear(Arctic, 4, Bounds(1, 1)), Unary(4))),
    (6, Pairs(Linear(Naturals, 5, Bounds(1, 1)), Unary(3))),
    (6, Transform { sweeps: 1, round: 4 }),
];

// A task keeps one bit for each entry.
const _: () = assert!(SCHEDULE.len() <= 128);

impl Attempt {
    /// Whether it is so likely to succeed where there is a quotient that it is a round ahead there.
    pub fn suits_quotients(self) -> bool {
        matches!(
            self,
            Pairs(Linear(Arctic, 1, Bounds(1, 1)), _)
                | Pairs(WeightedPath(Any, Linear(Arctic, 1, Bounds(3, 3))), _)
        )
    }

    pub fn is_among(self, methods: Methods) -> bool {
        // These two are of no use without the switch.
        let needs_switch = methods.contains(Method::Increase) || methods.contains(Method::Join);
        methods.contains(self.method()) || matches!(self, Innermost) && needs_switch
    }

    fn method(self) -> Method {
        match self {
            Pairs(template, _) | Monotone(template, _) | Rules(template, _) => match template {
                Linear(Arctic | BelowZero, ..) => Method::Arctic,
                Linear(_, 2.., _) => Method::Matrix,
                Linear(..) | Negative(_) | Products(_) | Squares(_) | MaxPolynomial(..) => {
                    Method::Polynomial
                }
                RecursivePath(_) => Method::Rpo,
                KnuthBendix(_) => Method::Kbo,
                WeightedPath(..) => Method::Wpo,
            },
            Sums => Method::Polynomial,
            Innermost | Transform { .. } => Method::Transform,
            Increase(_) | Constant { .. } => Method::Increase,
            UncurryTop { .. } => Method::UncurryTop,
            Label(_) => Method::Label,
            Automaton => Method::Bounds,
            Loop(_) => Method::Loop,
        }
    }
}
