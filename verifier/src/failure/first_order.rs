//! The side conditions of the first-order proof rules.

conditions! {
    /// A side condition, worded as its failure.
    #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
    pub enum Condition {
        #[error("the rule is left over")]
        RuleRemains,
        #[error("the pair is left over")]
        PairRemains,
        #[error("the left side is a variable, or lacks a variable of the right side")]
        VariableCondition,
        #[error("the step needs it and does not list it")]
        NotListed,
        #[error("it has two entries")]
        DuplicateEntry,
        #[error("there is no such position")]
        NoSuchPosition,
        #[error("the rule is not in the system")]
        NoSuchRule,
        #[error("the pair is not in the problem")]
        NoSuchPair,
        #[error("the marked symbol already starts a left side")]
        MarkNotFresh,

        #[error("the pair is in no component")]
        PairInNoComponent,
        #[error("an edge may lead to an earlier component")]
        EdgeToEarlierComponent,
        #[error("an edge may lie inside a component that has no proof")]
        CycleWithoutProof,

        #[error("it does not decrease strictly")]
        NotStrict,
        #[error("it does not decrease weakly")]
        NotWeak,
        #[error("the order is not strictly monotone in each of its arguments")]
        NotMonotone,
        #[error("the rule is usable and is not listed")]
        UsableRuleMissing,
        #[error("a cycle of size-change graphs has no descent")]
        NoDescent,

        #[error("a coefficient is negative")]
        NegativeCoefficient,
        #[error("a number is not in the domain")]
        NotInDomain,
        #[error("delta is not positive")]
        DeltaNotPositive,
        #[error("the strict dimension is not between 1 and the dimension")]
        StrictDimension,
        #[error("the first component may be below 0")]
        NotPositive,
        #[error("the algebra may put a term below an argument that its status names")]
        NotSimple,
        #[error("the weights are not admissible")]
        NotAdmissible,

        #[error("the problem is not innermost")]
        NotInnermost,
        #[error("the problem already has a strategy")]
        HasStrategy,
        #[error("a rule overlaps it below the root")]
        InnerOverlap,
        #[error("a critical pair is not joined")]
        NotJoinable,
        #[error("the term is normal under the old strategy")]
        StrategyGrows,
        #[error("the right side is not linear")]
        NotRightLinear,
        #[error("a step may happen above the position")]
        StepAbovePosition,
        #[error("a pair may follow with no step at or below the position")]
        SuccessorWithoutStep,
        #[error("usable rules have a critical pair that is not trivial")]
        UsableRulesOverlap,

        #[error("it occurs below a root, and its polynomial may fall or be negative")]
        NotNatural,
        #[error("no constraint covers this sequence of pairs")]
        NoConstraint,
        #[error("the stated constraint does not imply the one that the step leaves")]
        NotImplied,
        #[error("the constraint has no such premise")]
        NoSuchPremise,
        #[error("the premise does not have the form that the step needs")]
        WrongPremise,
        #[error("a rule defines a symbol that must be a constructor")]
        NotAConstructor,
        #[error("a variable is not fresh")]
        VariableNotFresh,
        #[error("a variable is substituted that the hypothesis does not quantify")]
        NotQuantified,
        #[error("the premise may hold without a step")]
        MayHoldWithoutStep,
        #[error("the hypothesis is not about a recursive call of the rule")]
        NoRecursiveCall,
        #[error("it is no inequality with at most one premise of the same kind")]
        NotFinal,

        #[error("the left side applies a variable")]
        HeadVariable,
        #[error("a symbol has the wrong number of arguments for a string")]
        NotAString,
        #[error("the new symbol is already in use")]
        SymbolNotFresh,
        #[error("the term has a variable")]
        NotGround,
        #[error("no symbol has an argument, so there is no context")]
        NoContext,

        #[error("the algebra has no value")]
        EmptyCarrier,
        #[error("its sides may have different values")]
        NoModel,

        #[error("it duplicates a variable")]
        Duplicating,
        #[error("a transition for it has a height above the bound")]
        AboveBound,
        #[error("a term of height 0 with it at the root may reach no final state")]
        NotAccepted,
        #[error("its left side reaches a state that its right side does not")]
        NotCompatible,

        #[error("the rule does not give this result at this position")]
        NoRewriteStep,
        #[error("every rule satisfies the variable condition")]
        VariableConditionHolds,
        #[error("it does not follow from the rules and pairs before")]
        NotDerived,
        #[error("the loop has no step")]
        EmptyLoop,
        #[error("the last term is not the first, instantiated and in the context")]
        LoopNotClosed,
        #[error("in a chain, pairs apply at the root and rules below it")]
        NotAChain,
        #[error("only a variable can be substituted")]
        NotAVariable,

        #[error("two substitutions do not commute")]
        NotCommuting,
        #[error("the step needs a pattern rule without substitutions")]
        HasSubstitution,
        #[error("two terms that must be equal differ")]
        TermsDiffer,
        #[error("two substitutions that must agree differ")]
        SubstitutionsDiffer,
        #[error("the substitution does not map domain variables to distinct variables")]
        NotARenaming,
        #[error("the exponent on the right is not always a later one of the left")]
        ExponentsDoNotFit,
    }
}
