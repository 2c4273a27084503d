//! The derivations of `<nonterminatingSRS>`.

use crate::certificate::codec::{El, Many, Own};
use crate::certificate::macros::tree;
use crate::terms::first_order::Name;

tree! {
    /// Unary symbols, from the outermost in.
    pub struct Word = "string" { letters: Vec<Name> = Many(Own) }

    /// A word rewrites to another.
    pub struct WordRule = "overlapClosureSRS" { left: Word, right: Word }

    /// For each `n`, the word `prefix period^(factor·n + constant) suffix`.
    pub struct WordPattern = "wordPattern" {
        prefix: Word,
        period: Word,
        factor: usize = El("factor", Own),
        constant: usize = El("constant", Own),
        suffix: Word,
    }

    /// For each `n` from 1 on, a word rewrites to another.
    pub struct WordPatternRule = "derivationPattern" { left: WordPattern, right: WordPattern }

    /// A `result` that follows from earlier ones. No check depends on a word that is `shared`: it
    /// is where the two premises overlap.
    pub enum WordStep in "derivationPatternProof" {
        Rule = "OC1" { result: WordRule, is_pair: bool = El("isPair", Own) },
        OverlapRight = "OC2" {
            result: WordRule,
            first: WordRule,
            second: WordRule,
            before: Word,
            shared: Word,
            after: Word,
        },
        OverlapLeft = "OC2prime" {
            result: WordRule,
            first: WordRule,
            second: WordRule,
            shared: Word,
            after: Word,
            before: Word,
        },
        Forward = "OC3" {
            result: WordRule,
            first: WordRule,
            second: WordRule,
            before: Word,
            after: Word,
        },
        Backward = "OC3prime" {
            result: WordRule,
            second: WordRule,
            first: WordRule,
            before: Word,
            after: Word,
        },
        PumpLeft = "OCintoDP1" { result: WordPatternRule, premise: WordRule },
        PumpRight = "OCintoDP2" { result: WordPatternRule, premise: WordRule },
        Lift = "lift" { result: WordPatternRule, premise: WordPatternRule },
        Equivalent = "equivalent" { result: WordPatternRule, premise: WordPatternRule },
        InPrefix = "DP_OC_1_1" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordRule,
            before: Word,
            after: Word,
        },
        OverPrefix = "DP_OC_1_2" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordRule,
            before: Word,
            after: Word,
            shared: Word,
        },
        InPeriod = "DP_OC_2" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordRule,
            before: Word,
            after: Word,
        },
        InSuffix = "DP_OC_3_1" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordRule,
            before: Word,
            after: Word,
        },
        OverSuffix = "DP_OC_3_2" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordRule,
            before: Word,
            after: Word,
            shared: Word,
        },
        PatternForward = "DP_DP_1_1" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordPatternRule,
            before: Word,
            after: Word,
        },
        PatternOverlapRight = "DP_DP_1_2" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordPatternRule,
            before: Word,
            after: Word,
        },
        PatternOverlapLeft = "DP_DP_2_1" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordPatternRule,
            before: Word,
            after: Word,
        },
        PatternBackward = "DP_DP_2_2" {
            result: WordPatternRule,
            first: WordPatternRule,
            second: WordPatternRule,
            before: Word,
            after: Word,
        },
    }

    /// A derived rule whose right side holds its left side.
    pub enum Embedding {
        Word = "selfEmbeddingOC" { before: Word, word: Word, after: Word },
        Pattern = "selfEmbeddingDP" { rule: WordPatternRule, before: Word, after: Word },
    }
}
