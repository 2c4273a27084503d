//! The part of CPF 3 that the verifier reads. Positions and variables count from 1, as in CPF.

pub use super::forms::{positions, rules};
pub use super::orders::{
    Algebra, ArgumentFilter, Comparison, Domain, Expression, Filter, FilterEntry, Interpret,
    MaxExpression, MaxInterpret, Order, PathEntry, WeightEntry, WeightedPathEntry,
};
pub use super::sequences::{
    Binding, Context, Relative, RewriteSequence, RewriteStep, Substitution,
};

use super::algebras::Model;
use super::automata::{Closure, Enrichment, FINAL_STATES, State, TreeAutomaton};
use super::constraints::ConditionalProof;
use super::patterns::NonLoop;
use super::words::{Embedding, WordStep};
use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::macros::tree;
use crate::certificate::numbers::Natural;
use crate::terms::first_order::{Name, Rule, Symbol, Term};

/// A step on the right side of a pair, whose result is over the pair's variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairStep {
    pub pair: Rule,
    pub position: Vec<usize>,
    pub rule: Rule,
    pub result: Term,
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
        /// No check depends on the `contexts`: the verifier takes those of all symbols.
        FlatContexts = "flatContextClosure" {
            contexts: Vec<Context> = El("flatContexts", Many(Own)),
            result: Vec<Rule> = rules("trs"),
            next: Box<TrsProof>,
        },
        Labelling = "semlab" {
            model: Model,
            result: Vec<Rule> = rules("trs"),
            strategy: Option<Vec<Term>> = Opt(El("innermostLhss", Many(Own))),
            next: Box<TrsProof>,
        },
        /// `first` shows that the removed rules apply only finitely often.
        Split = "split" {
            removed: Vec<Rule> = rules("trs"),
            first: Box<TrsProof>,
            next: Box<TrsProof>,
        },
        Bounds = "bounds" {
            enrichment: Enrichment,
            bound: usize = El("bound", Own),
            /// Each term of height 0 reaches one of these.
            starts: Vec<State> = FINAL_STATES,
            automaton: TreeAutomaton,
            closure: Option<Closure> = Opt(Own),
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
        /// `next` is without the strict pairs and `second` without the bound ones. If there is no
        /// `second`, then `next` is without the pairs that are both.
        BoundedIncrease = "generalRedPairProc" {
            order: Order,
            strict: Vec<Rule> = rules("strict"),
            bound: Vec<Rule> = rules("bound"),
            conditions: ConditionalProof,
            next: Box<DpProof>,
            second: Option<Box<DpProof>> = Opt(Own),
        },
        ConstantRemoval = "complexConstantRemovalProc" {
            constant: Term,
            entries: Vec<PairImage> = El("ruleMap", Many(Own)),
            next: Box<DpProof>,
        },
        Labelling = "semlabProc" {
            model: Model,
            new_pairs: Vec<Rule> = rules("dps"),
            new_rules: Vec<Rule> = rules("trs"),
            strategy: Option<Vec<Term>> = Opt(El("innermostLhss", Many(Own))),
            next: Box<DpProof>,
        },
        Uncurry = "uncurryProc" {
            /// The arity of the application symbol, if only the roots of pairs are uncurried.
            top: Option<usize> = Opt(El("applicativeTop", Own)),
            information: Uncurrying,
            new_pairs: Vec<Rule> = rules("dps"),
            new_rules: Vec<Rule> = rules("trs"),
            next: Box<DpProof>,
        },
        /// `first` shows that the removed pairs and rules apply only finitely often.
        Split = "splitProc" {
            removed: Vec<Rule> = rules("dps"),
            removed_rules: Vec<Rule> = rules("trs"),
            first: Box<DpProof>,
            next: Box<DpProof>,
        },
        ToRules = "switchToTRS" { next: Box<TrsProof> },
    }

    pub struct PairImage = "ruleMapEntry" { old: Rule, new: Rule }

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
        NonLoop = "nonLoop" { proof: Box<NonLoop> },
        Words = "nonterminatingSRS" {
            steps: Vec<WordStep> = El("derivationPatterns", Many(Own)),
            embedding: Embedding,
        },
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
        NonLoop = "nonLoop" { proof: Box<NonLoop> },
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
}
