//! The part of CPF 3 that the verifier reads. Positions and variables count from 1, as in CPF.

use super::forms::RuleList;
use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::macros::tree;
use crate::certificate::numbers::{Integer, Natural};
use crate::terms::first_order::{Name, Rule, Symbol, Term};

/// A step on the right side of a pair, whose result is over the pair's variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairStep {
    pub pair: Rule,
    pub position: Vec<usize>,
    pub rule: Rule,
    pub result: Term,
}

/// The form of a list of rules inside a `tag`.
pub const fn rules(tag: &'static str) -> RuleList {
    RuleList(tag)
}

/// The form of a list of argument positions inside a `tag`.
pub const fn positions(tag: &'static str) -> El<Many<El<Own>>> {
    El(tag, Many(El("position", Own)))
}

tree! {
    pub struct TrsInput = "trsInput" { rules: Vec<Rule> = rules("trs") }

    /// A proof that a rewrite system terminates.
    pub enum TrsProof in "trsTerminationProof" {
        Empty = "rIsEmpty",
        RuleRemoval = "ruleRemoval" {
            order: Order,
            removed: Vec<Rule> = rules("trs"),
            next: Box<TrsProof>,
        },
        DependencyPairs = "dpTrans" { pairs: Vec<Rule> = rules("dps"), next: DpProof },
        SwitchInnermost = "switchInnermost" { confluence: Confluence, next: Box<TrsProof> },
        Uncurry = "uncurry" {
            information: Uncurrying,
            result: Vec<Rule> = rules("trs"),
            next: Box<TrsProof>,
        },
        StringReversal = "stringReversal" { result: Vec<Rule> = rules("trs"), next: Box<TrsProof> },
        ConstantToUnary = "constantToUnary" {
            variable: Term,
            renaming: Vec<Renaming> = El("renaming", Many(Own)),
            result: Vec<Rule> = rules("trs"),
            next: Box<TrsProof>,
        },
    }

    /// A proof that a dependency pair problem has no infinite minimal chain.
    pub enum DpProof in "dpProof" {
        Empty = "pIsEmpty",
        /// Every edge leads to the same component or a later one.
        Graph = "depGraphProc" { components: Vec<Component> = Many(Own) },
        ReductionPair = "redPairProc" {
            order: Order,
            removed: Vec<Rule> = rules("dps"),
            next: Box<DpProof>,
        },
        ReductionPairUsable = "redPairUrProc" {
            order: Order,
            removed: Vec<Rule> = rules("dps"),
            usable: Vec<Rule> = rules("usableRules"),
            next: Box<DpProof>,
        },
        Monotone = "monoRedPairProc" {
            order: Order,
            removed: Vec<Rule> = rules("dps"),
            removed_rules: Vec<Rule> = rules("trs"),
            next: Box<DpProof>,
        },
        MonotoneUsable = "monoRedPairUrProc" {
            order: Order,
            removed: Vec<Rule> = rules("dps"),
            removed_rules: Vec<Rule> = rules("trs"),
            usable: Vec<Rule> = rules("usableRules"),
            next: Box<DpProof>,
        },
        Subterm = "subtermProc" {
            projection: ArgumentFilter,
            removed: Vec<Rule> = rules("dps"),
            next: Box<DpProof>,
        },
        SizeChange = "sizeChangeProc" {
            measure: SizeMeasure,
            graphs: Vec<SizeChangeGraph> = Many(Own),
        },
        UsableRules = "usableRulesProc" {
            usable: Vec<Rule> = rules("usableRules"),
            next: Box<DpProof>,
        },
        InnermostLhssRemoval = "innermostLhssRemovalProc" {
            kept: Vec<Term> = El("innermostLhss", Many(Own)),
            next: Box<DpProof>,
        },
        SwitchInnermost = "switchInnermostProc" { confluence: Confluence, next: Box<DpProof> },
        Rewriting = "rewritingProc" {
            step: PairStep,
            result: Rule,
            usable: Vec<Rule> = rules("usableRules"),
            next: Box<DpProof>,
        },
        Instantiation = "instantiationProc" {
            pair: Rule,
            instances: Vec<Rule> = rules("instantiations"),
            next: Box<DpProof>,
        },
        ForwardInstantiation = "forwardInstantiationProc" {
            pair: Rule,
            instances: Vec<Rule> = rules("instantiations"),
            usable: Option<Vec<Rule>> = Opt(rules("usableRules")),
            next: Box<DpProof>,
        },
        Narrowing = "narrowingProc" {
            pair: Rule,
            position: Vec<usize> = positions("positionInTerm"),
            narrowings: Vec<Rule> = rules("narrowings"),
            next: Box<DpProof>,
        },
    }

    /// A component without a proof has no cycle.
    pub struct Component = "component" {
        pairs: Vec<Rule> = rules("dps"),
        proof: Option<DpProof> = Opt(Own),
    }

    /// How critical pairs are joined.
    pub enum Confluence in "wcrProof" {
        Search = "joinAutoBfs" { steps: Natural },
        NormalForms = "joinAutoNF",
        Sequences = "joinSequences" { hints: Vec<JoinHint> = Many(Own) },
    }

    /// No check depends on these: the verifier joins the critical pairs itself.
    pub struct JoinHint = "critPairInfo" {
        left: Term = El("left", Own),
        peak: Option<Term> = Opt(El("peak", Own)),
        right: Term = El("right", Own),
        overlaps: Option<Vec<Vec<usize>>> =
            Opt(El("overlapPositions", Many(positions("positionInTerm")))),
        between: Vec<Term> = El("intermediateTerms", Many(Own)),
    }

    pub struct Renaming = "renamingEntry" { old: Name, new: Name }

    pub struct Uncurrying = "uncurryInformation" {
        application: Name,
        symbols: Vec<UncurriedSymbol> = El("uncurriedSymbols", Many(Own)),
        uncurry_rules: Vec<Rule> = rules("uncurryRules"),
        eta_rules: Vec<Rule> = rules("etaRules"),
    }

    /// `names[i]` stands for the symbol with `i` further arguments.
    pub struct UncurriedSymbol = "uncurriedSymbolEntry" {
        symbol: Symbol,
        names: Vec<Name> = Many(Own),
    }

    pub enum SizeMeasure {
        Subterm = "subtermCriterion",
        ReductionPair = "reductionPair" {
            order: Order,
            usable: Option<Vec<Rule>> = Opt(rules("usableRules")),
        },
    }

    pub struct SizeChangeGraph = "sizeChangeGraph" {
        pair: Rule,
        edges: Vec<SizeChangeEdge> = Many(Own),
    }

    /// Position 0 is the whole side.
    pub struct SizeChangeEdge = "edge" {
        source: usize = El("position", Own),
        strict: bool = El("strict", Own),
        target: usize = El("position", Own),
    }
}

tree! {
    /// A proof that a rewrite system does not terminate.
    pub enum TrsDisproof in "trsNonterminationProof" {
        VariableCondition = "variableConditionViolated",
        RuleRemoval = "ruleRemoval" { removed: Vec<Rule> = rules("trs"), next: Box<TrsDisproof> },
        Loop = "loop" { sequence: RewriteSequence, substitution: Substitution, context: Context },
        DependencyPairs = "dpTrans" { pairs: Vec<Rule> = rules("dps"), next: DpDisproof },
        StringReversal = "stringReversal" {
            result: Vec<Rule> = rules("trs"),
            next: Box<TrsDisproof>,
        },
        ConstantToUnary = "constantToUnary" {
            variable: Term,
            renaming: Vec<Renaming> = El("renaming", Many(Own)),
            result: Vec<Rule> = rules("trs"),
            next: Box<TrsDisproof>,
        },
        Uncurry = "uncurry" {
            information: Uncurrying,
            result: Vec<Rule> = rules("trs"),
            next: Box<TrsDisproof>,
        },
        InnermostLhssIncrease = "innermostLhssIncrease" {
            added: Vec<Term> = El("innermostLhss", Many(Own)),
            next: Box<TrsDisproof>,
        },
        SwitchFull = "switchFullStrategy" { confluence: Confluence, next: Box<TrsDisproof> },
    }

    /// A proof that a dependency pair problem is infinite.
    pub enum DpDisproof in "dpNonterminationProof" {
        Loop = "loop" { sequence: RewriteSequence, substitution: Substitution, context: Context },
        RuleRemoval = "dpRuleRemoval" {
            removed: Vec<Rule> = rules("dps"),
            removed_rules: Vec<Rule> = rules("trs"),
            next: Box<DpDisproof>,
        },
        Instantiation = "instantiationProc" {
            pairs: Vec<Rule> = rules("dps"),
            next: Box<DpDisproof>,
        },
        Narrowing = "narrowingProc" {
            pair: Rule,
            position: Vec<usize> = positions("positionInTerm"),
            narrowings: Vec<Rule> = rules("narrowings"),
            next: Box<DpDisproof>,
        },
        Rewriting = "rewritingProc" {
            step: PairStep,
            result: Rule,
            usable: Vec<Rule> = rules("usableRules"),
            next: Box<DpDisproof>,
        },
        InnermostLhssIncrease = "innermostLhssIncreaseProc" {
            added: Vec<Term> = El("innermostLhss", Many(Own)),
            next: Box<DpDisproof>,
        },
        InnermostLhssRemoval = "innermostLhssRemovalProc" {
            kept: Vec<Term> = El("innermostLhss", Many(Own)),
            next: Box<DpDisproof>,
        },
        SwitchFull = "switchFullStrategyProc" { confluence: Confluence, next: Box<DpDisproof> },
    }

    pub struct RewriteSequence = "rewriteSequence" {
        start: Term = El("startTerm", Own),
        steps: Vec<RewriteStep> = Many(Own),
    }

    pub struct RewriteStep = "rewriteStep" {
        position: Vec<usize> = positions("positionInTerm"),
        rule: Rule,
        /// In a chain, the mark of a step by a rule and not by a pair.
        relative: Option<Relative> = Opt(Own),
        result: Term,
    }

    pub struct Relative = "relative" {}

    pub struct Substitution = "substitution" { entries: Vec<Binding> = Many(Own) }

    pub struct Binding = "substEntry" { variable: Term, image: Term }

    pub enum Context {
        Hole = "box",
        Below = "funContext" {
            name: Name,
            before: Vec<Term> = El("before", Many(Own)),
            inner: Box<Context>,
            after: Vec<Term> = El("after", Many(Own)),
        },
    }
}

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
