//! The side conditions of the higher-order termination proofs.

conditions! {
    /// A side condition, worded as its failure.
    #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
    pub enum Condition {
        #[error("there is no rule with this number")]
        NoSuchRule,
        #[error("there is no such symbol or type constructor")]
        NoSuchName,
        #[error("there is no such argument")]
        NoSuchArgument,
        #[error("there is no such pair here")]
        NoSuchPair,
        #[error("it is listed twice")]
        ListedTwice,
        #[error("the rule is left over")]
        RuleRemains,
        #[error("the pair is left over")]
        PairRemains,
        #[error("the left side is no pattern that starts with a symbol")]
        NoPattern,
        #[error("the two arguments are no pattern rule")]
        NoArgumentRule,

        #[error("the rule is no β-rule of a constructor and its eliminator")]
        NoBetaRule,
        #[error(
            "the right side of an unfolding must start with a metavariable, and have no new type"
        )]
        NoUnfolding,
        #[error("eliminators go only with the General Schema and static dependency pairs")]
        EliminatorNotAllowed,
        #[error("the metavariable {0} is not accessible")]
        NotAccessible(String),
        #[error("the symbol has no rules")]
        NotDefined,
        #[error("the symbol is in no layer")]
        NotShownComputable,
        #[error("it calls {0}, which is neither below it nor on a level with it")]
        CallsUpwards(String),
        #[error("the status has another number of places")]
        StatusLength,
        #[error("the left side or the call {0} lacks an argument that the status names")]
        MissingArgument(String),
        #[error("the call {0} is not smaller")]
        CallNotSmaller(String),

        #[error("the scheme is not the symbol's declared type with stages")]
        SchemeShape,
        #[error("the result variable of a bare former must be strong")]
        BareFormerNotStrong,
        #[error("the former's type has a type constructor of a higher rank than its result's")]
        FormerOutranked,
        #[error("the result of a former must be a stage above its fields")]
        FormerKeepsStage,
        #[error("an argument of the former's scheme is no subtype of its field")]
        ArgumentNotInField,
        #[error("the fields of {0} do not have the variances that are claimed")]
        FalseVariance(String),
        #[error("the rule has no typing")]
        NotTyped,
        #[error("the derivation does not have the shape of {0}")]
        DerivationShape(String),
        #[error("the left side gives no such type to {0}")]
        NoSuchFact(String),
        #[error("the left side does not hold {0} at the type that is needed")]
        NotReusable(String),
        #[error("the types and stages for {0} do not fit its scheme")]
        InstanceShape(String),
        #[error("the types or stages for {0} use a variable that the left side does not give")]
        UnknownVariable(String),
        #[error("a strong variable gets a type that is not strong, in {0}")]
        NotStrong(String),
        #[error("{0} has no subtype of the type that is needed")]
        NoSubtype(String),
        #[error("the step does not hold in this model of computability")]
        WrongModel,
        #[error("the argument's type is a variable, which has no stage")]
        NoStage,
        #[error("weights need a typing without reuse or application, and ground binders at ∞")]
        TypingNotStandard,

        #[error("the right side has a type variable that the left side lacks")]
        InfiniteBranching,
        #[error("a rule of A holds {0}, which is defined outside A")]
        ForeignSymbol(String),
        #[error("it is not second-order")]
        NotSecondOrder,
        #[error("it is not second-order, or its right side is no pattern")]
        NotErasable,
        #[error("the call {0} has a variable that is bound outside it")]
        OpenCall(String),
        #[error("with open calls, only one General Schema with stable subterms may follow")]
        OpenCallsNeedStableSchema,
        #[error("the A-headed subterm {0} breaks the layer condition")]
        LayerCondition(String),
        #[error("the first-order system lacks this rule")]
        FirstOrderRuleMissing,

        #[error("a symbol that is defined outside A has a weight")]
        ForeignWeight,
        #[error("it needs a coefficient for each argument, and a mode for each one with binders")]
        WeightShape,
        #[error("an argument of {0} has a positive coefficient, but is not accessible")]
        CoefficientNotAccessible(String),
        #[error(
            "a single atom must be a metavariable in an `any` argument, below positive \
             coefficients"
        )]
        WrongSingleAtom,
        #[error("there is no such inequality")]
        NoSuchInequality,
        #[error("{0} has no upper form, as it weighs a variable that may be anything")]
        NoUpperForm(String),
        #[error("the right side may weigh more than the left")]
        WeightGrows,
        #[error("the call {0} may weigh as much as the left side")]
        CallNotLighter(String),

        #[error("it is not η-long")]
        NotEtaLong,
        #[error("the left side is not linear, or has an abstraction other than x⃗.M[x⃗]")]
        NotAbstractionSimple,
        #[error("this step does not apply to a collapsing pair")]
        Collapsing,
        #[error("the structural comparison needs static pairs")]
        NotComputable,
        #[error("the symbol has no projection")]
        NoProjection,
        #[error("it is not oriented weakly")]
        NotWeak,
        #[error("it is removed, but not oriented strictly")]
        NotStrict,
        #[error("an order that removes rules must keep every argument")]
        NotMonotone,
        #[error("it collapses to an argument that has no sort")]
        CollapsesToFunction,
        #[error("every rule is usable, so the pairs are not first-order")]
        AllRulesUsable,

        #[error("the model has no such value")]
        NoSuchValue,
        #[error("it is not transitive")]
        NotTransitive,
        #[error("the table regards an argument that has none of the model's sorts")]
        UnobservedArgument,
        #[error("the table does not have one value for each row")]
        TableShape,
        #[error("the table is not monotone")]
        TableNotMonotone,
        #[error("a side is a function, or its value depends on one")]
        NoValue,
        #[error("the value of the left side may not be at least that of the right")]
        ValueGrows,
        #[error("the values allow {0} to follow it")]
        MayBeFollowed(String),

        #[error("the symbol has rules")]
        NoConstructor,
        #[error("a successor must take exactly one argument")]
        NoSuccessor,
        #[error("the symbol has no counter")]
        NoCounter,
        #[error("the call's counter is not that of the left side, with the same or more successors")]
        CounterMayFall,
        #[error("it is listed as rising, but adds no successor to the counter")]
        NotRising,
        #[error("the call's fixed arguments are not those of the left side")]
        NotFixed,
        #[error("a test cannot have its own symbol for its result")]
        OwnResult,
        #[error("a rule of a test must have all arguments")]
        PartialTest,
        #[error("the rule may give a test's result, however far the one argument is above the other")]
        NoComparison,
        #[error("the guard starts with no symbol")]
        NoGuard,
        #[error("{0} may follow it without a test of the counter against a bound")]
        FollowsUntested(String),

        #[error("there is no step")]
        NoStep,
        #[error("the term has no such position outside the arguments of metavariables")]
        NoPosition,
        #[error("the step does not apply to this subterm")]
        NoRedex,
        #[error("the steps end in this term, which is not the right side with its types")]
        OtherEnd,
        #[error("the right side is not the left side's only metavariable, without arguments")]
        NotCollapsing,
        #[error("a rule that is not postponed must be left-linear")]
        NotLeftLinear,
        #[error("no steps are given for this overlap")]
        OverlapMissing,
        #[error("the rule has no such overlap")]
        NoSuchOverlap,
        #[error("the first step is by a postponed rule")]
        PostponedFirst,
        #[error("the image of a type constructor must be a sort over its parameters")]
        NoSortImage,
        #[error("the target is ill-formed")]
        IllFormedTarget,
        #[error("the target does not declare the symbol at the image of its type")]
        NotInTarget,
        #[error("the definition does not cover all arguments and all types of its symbol")]
        PartialDefinition,
        #[error("the definition lacks an argument, or has it only in a metavariable's arguments")]
        ArgumentDropped,
        #[error("the rule is kept, but its sides have different images")]
        ImagesDiffer,
    }
}
