//! The proof steps of the higher-order extension. Rules, calls and arguments count from 1.

use super::counter::{CounterEntry, TestEntry};
use super::finite_model::FiniteModel;
use super::staged::{SchemeSyntax, StageProjection, TypeConstructor, Typing};
use super::syntax::{NAME, TermSyntax, Variable};
use super::transform::{Overlap, RewriteStep, Simulation, Target};
use crate::certificate::codec::{El, Many, Opt, Own};
use crate::certificate::first_order::model::{Comparison, TrsInput, TrsProof, positions};
use crate::certificate::macros::tree;
use crate::terms::first_order::Name;
use std::sync::Arc;

const SYMBOLS: El<Many<El<Own>>> = El("symbols", Many(NAME));
const RULE: El<Own> = El("ruleNumber", Own);
const PAIRS: El<Many<Own>> = El("pairs", Many(Own));

tree! {
    /// A proof that the rules terminate.
    pub enum Proof in "higherOrderTerminationProof" {
        Empty = "noRules",
        Transformation = "transformation" { kind: Transformation, next: Box<Proof> },
        RuleRemoval = "ruleRemoval" {
            order: Order,
            removed: Vec<usize> = El("removed", Many(RULE)),
            next: Box<Proof>,
        },
        /// Each layer shows some defined symbols computable, given those of the layers before it.
        Computability = "computability" { order: TypeOrder, layers: Vec<Layer> = Many(Own) },
        /// The layers in the staged model.
        Staged = "staged" {
            constructors: Vec<TypeConstructor> = Many(Own),
            formers: Vec<Arc<str>> = El("formers", Many(NAME)),
            schemes: Vec<SchemeSyntax> = Many(Own),
            typings: Vec<Typing> = Many(Own),
            layers: Vec<Layer> = Many(Own),
        },
        DynamicPairs = "dynamicDependencyPairs" { proof: PairProof },
        Postponement = "postponement" {
            postponed: Vec<usize> = El("postponed", Many(RULE)),
            overlaps: Vec<Overlap> = Many(Own),
            next: Box<Proof>,
        },
        Translation = "translation" {
            target: Box<Target>,
            /// A rule without one is kept.
            simulations: Vec<Simulation> = Many(Own),
            target_proof: Box<Proof> = El("targetProof", Own),
            kept_proof: Box<Proof> = El("keptProof", Own),
        },
    }

    pub enum Transformation {
        Metavariables = "metavariables",
        Generalisation = "generalisation",
        ApplicationSymbols = "applicationSymbols",
        EtaExpansion = "etaExpansion",
        TransparentSymbols = "transparentSymbols",
        /// Adds the rule from an argument of a left side to the same argument of a symbol on the right.
        ArgumentRule = "argumentRule" {
            rule: usize = RULE,
            /// Which of the symbols of the right side, from left to right.
            occurrence: usize = El("occurrence", Own),
            position: usize = El("position", Own),
        },
    }

    #[derive(Default)]
    pub struct TypeOrder = "typeOrder" {
        /// A type constructor that is not listed has level 0.
        levels: Vec<Level> = Many(Own),
        /// The β-rules whose eliminators give access to their first argument.
        eliminators: Vec<usize> = Many(El("eliminator", RULE)),
        /// The rules by which an argument of a left side may be rewritten to reach a metavariable.
        unfoldings: Vec<usize> = Many(El("unfolding", RULE)),
    }

    /// `level(T(b1..bn))` is the maximum of `constant` and of `level(bi) + shift` over `parameters`.
    pub struct Level = "level" {
        name: Arc<str> = NAME,
        constant: usize = El("constant", Own),
        parameters: Vec<Parameter> = Many(Own),
    }

    pub struct Parameter = "parameter" {
        position: usize = El("position", Own),
        shift: usize = El("shift", Own),
    }

    pub enum Layer {
        /// The classes of the precedence, the least first.
        Schema = "generalSchema" { classes: Vec<Class> = Many(Own) },
        Modular = "modular" {
            symbols: Vec<Arc<str>> = SYMBOLS,
            calls: Calls,
            proof: Box<FirstOrderProof>,
        },
        Weights = "weights" {
            symbols: Vec<Arc<str>> = SYMBOLS,
            weights: Vec<Weight> = Many(Own),
            /// An inequality that is not listed takes no single atom.
            lower_forms: Vec<LowerForm> = Many(Own),
        },
        StaticPairs = "staticDependencyPairs" { symbols: Vec<Arc<str>> = SYMBOLS, proof: PairProof },
    }

    pub struct Class = "class" { status: Status, members: Vec<Projection> = Many(Own) }

    pub enum Status {
        /// One comparison for each place in the members' lists of positions.
        Lexicographic = "lex" { places: Vec<Descent> = Many(Own) },
        Multiset = "mul" { descent: Descent },
    }

    /// A way in which one argument is smaller than another.
    pub enum Descent { Stable = "stableSubterm", Structural = "structural" }

    /// A symbol and a list of its argument positions.
    pub struct Projection = "projection" {
        name: Arc<str> = NAME,
        positions: Vec<usize> = Many(El("position", Own)),
    }

    pub enum Calls { Closed = "closedCalls", Open = "openCalls" }

    /// Plain CPF 3: a system that holds every rule that is required, and its termination proof.
    pub struct FirstOrderProof = "firstOrderProof" { input: TrsInput, proof: TrsProof }

    pub struct Weight = "weight" {
        name: Arc<str> = NAME,
        constant: usize = El("constant", Own),
        args: Vec<ArgumentWeight> = Many(Own),
    }

    pub struct ArgumentWeight = "argument" {
        coefficient: usize = El("coefficient", Own),
        /// Given exactly for an argument with binders.
        mode: Option<Mode> = Opt(Own),
    }

    pub enum Mode { Point = "point", Any = "any" }

    /// The lower form that an inequality uses for a left side.
    pub struct LowerForm = "lowerForm" {
        rule: usize = RULE,
        /// Which A-headed subterm of the right side it is compared with; none for the whole side.
        call: Option<usize> = Opt(El("call", Own)),
        atoms: Vec<SingleAtom> = Many(Own),
    }

    /// An `any` argument of a left side, and the metavariable in it that stands for all of it.
    /// Both are paths of argument positions; binders do not count.
    pub struct SingleAtom = "singleAtom" {
        argument: Vec<usize> = positions("argument"),
        occurrence: Vec<usize> = positions("occurrence"),
    }
}

impl Proof {
    /// The least version of the extension that has all its steps.
    pub fn version(&self) -> usize {
        match self {
            Self::Empty => 1,
            Self::DynamicPairs { proof } => proof.version(),
            Self::Computability { layers, .. } => {
                let version = |layer: &Layer| match layer {
                    Layer::StaticPairs { proof, .. } => proof.version(),
                    _ => 1,
                };
                layers.iter().map(version).max().unwrap_or(1)
            }
            Self::Transformation { kind, next } => kind.version().max(next.version()),
            Self::RuleRemoval { order, next, .. } => order.version().max(next.version()),
            Self::Staged { .. } | Self::Postponement { .. } | Self::Translation { .. } => 2,
        }
    }
}

impl Transformation {
    fn version(&self) -> usize {
        match self {
            Self::Metavariables
            | Self::Generalisation
            | Self::ApplicationSymbols
            | Self::EtaExpansion => 1,
            Self::TransparentSymbols | Self::ArgumentRule { .. } => 2,
        }
    }
}

impl Order {
    fn version(&self) -> usize {
        match self {
            Self::Polynomial { .. } | Self::Path { .. } => 1,
            Self::PathWithInstances { .. } => 2,
        }
    }
}

impl PairProof {
    fn version(&self) -> usize {
        match self {
            Self::Empty | Self::FirstOrder { .. } => 1,
            Self::Graph { components } => {
                let proofs = components.iter().filter_map(|component| component.proof.as_ref());
                proofs.map(Self::version).max().unwrap_or(1)
            }
            Self::Subterm { next, .. } => next.version(),
            Self::ReductionPair { order, next, .. } => order.version().max(next.version()),
            Self::Stages { .. }
            | Self::Types { .. }
            | Self::Points { .. }
            | Self::Reducts { .. }
            | Self::Model { .. }
            | Self::Counter { .. } => 2,
        }
    }
}

tree! {
    /// A proof that some dependency pairs allow no infinite chain.
    pub enum PairProof in "pairProof" {
        Empty = "noPairs",
        /// Every edge leads to the same component or a later one.
        Graph = "dependencyGraph" { components: Vec<Component> = Many(Own) },
        Subterm = "subtermCriterion" {
            descent: Descent,
            projections: Vec<Projection> = Many(Own),
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        Stages = "stageCriterion" {
            projections: Vec<StageProjection> = Many(Own),
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        /// The position after a symbol's last argument stands for its result.
        Types = "typeCriterion" {
            projections: Vec<Projection> = Many(Own),
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        Points = "pointCriterion" {
            projections: Vec<Projection> = Many(Own),
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        Reducts = "reductCriterion" {
            projections: Vec<Projection> = Many(Own),
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        Model = "modelCriterion" {
            model: Box<FiniteModel>,
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        Counter = "counterCriterion" {
            successor: Arc<str> = El("successor", NAME),
            counters: Vec<CounterEntry> = Many(Own),
            tests: Vec<TestEntry> = Many(Own),
            rising: Vec<PairId> = El("rising", PAIRS),
            guards: Vec<Guard> = El("guarded", Many(Own)),
            without_rising: Box<PairProof>,
            without_guarded: Box<PairProof>,
        },
        ReductionPair = "reductionPair" {
            order: Order,
            removed: Vec<PairId> = PAIRS,
            next: Box<PairProof>,
        },
        FirstOrder = "firstOrder" { filter: Vec<Filter> = Many(Own), proof: Box<FirstOrderProof> },
    }

    /// The pair of a rule for one of the calls of its right side, counted from left to right.
    #[derive(Copy, Hash, PartialOrd, Ord)]
    pub struct PairId = "pair" { rule: usize = RULE, call: usize = El("call", Own) }

    /// A pair, and the argument of its call that tests the counter.
    pub struct Guard = "guard" { pair: PairId, position: usize = El("position", Own) }

    /// A component without a proof has no cycle.
    pub struct Component = "component" {
        pairs: Vec<PairId> = PAIRS,
        proof: Option<PairProof> = Opt(Own),
    }

    /// The arguments that a symbol keeps. One that is not listed keeps all.
    pub struct Filter = "filter" { name: Name, kept: Vec<usize> = Many(El("position", Own)) }

    pub enum Order {
        /// A symbol that is not listed is interpreted as 0.
        Polynomial = "polynomialInterpretation" { entries: Vec<Interpret> = Many(Own) },
        /// A symbol that is not listed keeps all arguments, has precedence 0 and multiset status.
        Path = "pathOrder" { entries: Vec<PathEntry> = Many(Own) },
        /// The closure also holds what is below an instance of an argument with a binder.
        PathWithInstances = "pathOrderWithInstances" { entries: Vec<PathEntry> = Many(Own) },
    }

    pub struct Interpret = "interpret" { name: Name, value: Polynomial }

    pub enum Polynomial {
        Constant = "constant" { value: usize },
        /// An argument of the symbol, applied to `args` and then to 0 as often as its type asks.
        Argument = "argument" {
            position: usize = El("position", Own),
            args: Vec<Polynomial> = Many(Own),
        },
        Sum = "sum" { terms: Vec<Polynomial> = Many(Own) },
        Product = "product" { factors: Vec<Polynomial> = Many(Own) },
    }

    pub struct PathEntry = "entry" { name: Name, role: Role }

    pub enum Role {
        /// The symbol stands for this argument, which has a sort.
        Collapsed = "collapsing" { position: usize },
        Kept = "nonCollapsing" {
            precedence: usize = El("precedence", Own),
            comparison: Comparison,
            /// The arguments that it keeps, in the order in which they are compared.
            kept: Vec<usize> = Many(El("position", Own)),
        },
    }
}

tree! {
    /// A proof that the rules do not terminate under the input's own relation.
    pub enum Disproof in "higherOrderNonterminationProof" {
        /// The last term has an instance of the first at `position`.
        Loop = "loop" {
            variables: Vec<Variable> = Many(Own),
            start: TermSyntax = El("term", Own),
            steps: Vec<LoopStep> = Many(Own),
            position: Vec<usize> = positions("positionInTerm"),
        },
        /// The same at other types. A sort without arguments that the signature does not have
        /// stands for a type variable.
        PolymorphicLoop = "polymorphicLoop" {
            variables: Vec<Variable> = Many(Own),
            start: TermSyntax = El("term", Own),
            steps: Vec<RewriteStep> = Many(Own),
            position: Vec<usize> = positions("positionInTerm"),
        },
    }

    /// In a position, an abstraction's body is its first child, before any arguments.
    pub struct LoopStep = "step" {
        position: Vec<usize> = positions("positionInTerm"),
        by: Contraction,
        result: TermSyntax = El("term", Own),
    }

    pub enum Contraction { Rule = "ruleNumber" { number: usize }, Beta = "beta" }
}
