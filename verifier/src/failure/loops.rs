//! The side conditions of a higher-order loop.

conditions! {
    /// A side condition, worded as its failure.
    #[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
    pub enum Condition {
        #[error("there is no rule with this number")]
        NoSuchRule,
        #[error("a term of the loop is not well-typed")]
        IllTyped,
        #[error("the term does not fix a ground type for each symbol and variable")]
        NotGround,
        #[error("the relation does not rewrite such a term")]
        NoTermOfRelation,
        #[error("the loop makes no step")]
        NoStep,
        #[error("the term has no such position")]
        NoPosition,
        #[error("the step does not apply to this subterm")]
        NoRedex,
        #[error("the step has another result")]
        WrongResult,
        #[error("the subterm is no instance of the start term at the same types")]
        LoopNotClosed,
    }
}
