//! Reduction pairs.

use super::forms::positions;
use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::macros::tree;
use crate::certificate::numbers::{Integer, Natural};
use crate::terms::first_order::Symbol;

tree! {
    /// A reduction pair.
    pub enum Order {
        Interpretation = "interpretation" {
            algebra: Algebra,
            entries: Vec<Interpret> = Many(Own),
        },
        Path = "recursivePathOrder" {
            entries: Vec<PathEntry> = El("statusPrecedence", Many(Own)),
            filter: Option<ArgumentFilter> = Opt(Own),
        },
        KnuthBendix = "knuthBendixOrder" {
            variable_weight: Natural = El("w0", Own),
            entries: Vec<WeightEntry> = El("precedenceWeight", Many(Own)),
            filter: Option<ArgumentFilter> = Opt(Own),
        },
        WeightedPath = "weightedPathOrder" {
            entries: Vec<WeightedPathEntry> = El("precedenceStatus", Many(Own)),
            algebra: Box<Order>,
        },
        MaxPolynomial = "maxPoly" { entries: Vec<MaxInterpret> = Many(Own) },
        Filtered = "filteredRedPair" { filter: ArgumentFilter, order: Box<Order> },
    }

    pub enum Algebra in "type" {
        Polynomial = "polynomial" { domain: Domain, degree: Natural = El("degree", Own) },
        Matrix = "matrixInterpretation" {
            domain: Domain,
            dimension: usize = El("dimension", Own),
            strict_dimension: usize = El("strictDimension", Own),
        },
    }

    pub enum Domain in "domain" {
        Naturals = "naturals",
        Integers = "integers",
        Rationals = "rationals" { delta: Expression = El("delta", Own) },
        Arctic = "arctic" { domain: Box<Domain> },
        Matrices = "matrices" {
            dimension: usize = El("dimension", Own),
            strict_dimension: usize = El("strictDimension", Own),
            domain: Box<Domain>,
        },
    }

    pub struct Interpret = "interpret" { symbol: Symbol, value: Expression }

    pub enum Expression {
        Integer = "integer" { value: Integer },
        Rational = "rational" {
            numerator: Integer = El("numerator", Own),
            denominator: Integer = El("denominator", Own),
        },
        MinusInfinity = "minusInfinity",
        Vector = "vector" { entries: Vec<Expression> = Many(Own) },
        Matrix = "matrix" { rows: Vec<Vec<Expression>> = Many(El("vector", Many(Own))) },
        Variable = "variable" { index: usize },
        Sum = "sum" { terms: Vec<Expression> = Many(Own) },
        Product = "product" { factors: Vec<Expression> = Many(Own) },
        Max = "max" { terms: Vec<Expression> = Many(Own) },
    }

    pub struct MaxInterpret = "interpret" { symbol: Symbol, value: MaxExpression }

    pub enum MaxExpression {
        Constant = "constant" { value: Natural },
        Variable = "variable" { index: usize },
        Sum = "sum" { terms: Vec<MaxExpression> = Many(Own) },
        Product = "product" { factors: Vec<MaxExpression> = Many(Own) },
        Max = "max" { terms: Vec<MaxExpression> = Many(Own) },
    }

    pub enum Comparison { Lexicographic = "lex", Multiset = "mul" }

    pub struct PathEntry = "statusPrecedenceEntry" {
        symbol: Symbol,
        precedence: Natural = El("precedence", Own),
        comparison: Comparison,
    }

    pub struct WeightEntry = "precedenceWeightEntry" {
        symbol: Symbol,
        precedence: Natural = El("precedence", Own),
        weight: Natural = El("weight", Own),
        coefficients: Option<Vec<Natural>> =
            Opt(El("subtermCoefficientEntries", Many(El("entry", Own)))),
    }

    pub struct WeightedPathEntry = "precedenceStatusEntry" {
        symbol: Symbol,
        precedence: Natural = El("precedence", Own),
        comparison: Option<Comparison> = Opt(Own),
        status: Vec<usize> = positions("status"),
    }

    pub struct ArgumentFilter = "argumentFilter" { entries: Vec<FilterEntry> = Many(Own) }

    pub struct FilterEntry = "argumentFilterEntry" { symbol: Symbol, filter: Filter }

    pub enum Filter {
        Collapsing = "collapsing" { position: usize },
        NonCollapsing = "nonCollapsing" { positions: Vec<usize> = Many(El("position", Own)) },
    }
}
