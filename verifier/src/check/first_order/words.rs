//! Non-termination of string rewriting (Oppelt, *Automatische Erkennung von Ableitungsmustern in
//! nichtterminierenden Wortersetzungssystemen*, 2008).
//!
//! Each step derives two families of words, such that for every `n ≥ 1` the `n`-th word of the first
//! rewrites to that of the second, in at least one step. If the second always holds a member of the
//! first, the sequences can be put together for ever.

use crate::base::limits::spend;
use crate::certificate::first_order::words::{
    Embedding, Word, WordPattern, WordPatternRule, WordRule, WordStep,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step};
use crate::terms::first_order::{Rule, Symbol, Term, Trs};
use rustc_hash::FxHashSet;
use std::fmt;

/// Checks that the `steps` derive a rule with this `embedding` from those of `trs`.
pub fn check(trs: &Trs, steps: &[WordStep], embedding: &Embedding) -> Checked {
    let mut known = Known::default();
    for given in steps {
        let step = Step(given.tag());
        let result = result_of(given);
        step.require(known.conclude(step, trs, given)? == result, &result, NotDerived)?;
        known.0.insert(result);
    }
    let step = Step(embedding.tag());
    let derived = known.premise(step, embedded(embedding))?;
    if let Embedding::Pattern { rule: WordPatternRule { left, right }, before, after } = embedding {
        // But for the exponent, the right side is the left one in a context.
        step.require(right.prefix == joined(&[before, &left.prefix]), &derived, LoopNotClosed)?;
        step.require(right.period == left.period, &derived, LoopNotClosed)?;
        step.require(right.suffix == joined(&[&left.suffix, after]), &derived, LoopNotClosed)?;
        step.require(exponents_fit(left, right), &derived, ExponentsDoNotFit)?;
    }
    Ok(())
}

/// The rule that `embedding` is about.
pub fn embedded(embedding: &Embedding) -> Derived {
    match embedding {
        Embedding::Word { before, word, after } => {
            Derived::from(&WordRule { left: word.clone(), right: joined(&[before, word, after]) })
        }
        Embedding::Pattern { rule, .. } => rule.into(),
    }
}

/// Whether for each large `n`, the `right` exponent is the `left` one for `n` or a larger number.
fn exponents_fit(left: &WordPattern, right: &WordPattern) -> bool {
    let grows = (right.factor, right.constant) >= (left.factor, left.constant);
    let gap = right.constant.abs_diff(left.constant);
    grows && right.factor.is_multiple_of(left.factor) && gap.is_multiple_of(left.factor)
}

/// What `given` claims.
pub fn result_of(given: &WordStep) -> Derived {
    match given {
        WordStep::Rule { result, .. }
        | WordStep::OverlapRight { result, .. }
        | WordStep::OverlapLeft { result, .. }
        | WordStep::Forward { result, .. }
        | WordStep::Backward { result, .. } => result.into(),
        WordStep::PumpLeft { result, .. }
        | WordStep::PumpRight { result, .. }
        | WordStep::Lift { result, .. }
        | WordStep::Equivalent { result, .. }
        | WordStep::InPrefix { result, .. }
        | WordStep::OverPrefix { result, .. }
        | WordStep::InPeriod { result, .. }
        | WordStep::InSuffix { result, .. }
        | WordStep::OverSuffix { result, .. }
        | WordStep::PatternForward { result, .. }
        | WordStep::PatternOverlapRight { result, .. }
        | WordStep::PatternOverlapLeft { result, .. }
        | WordStep::PatternBackward { result, .. } => result.into(),
    }
}

/// The rules that are derived so far.
#[derive(Default)]
struct Known(FxHashSet<Derived>);

const EMPTY: &Word = &Word { letters: Vec::new() };

impl Known {
    fn premise(&self, step: Step, rule: impl Into<Derived>) -> Checked<Derived> {
        let rule = rule.into();
        step.require(self.0.contains(&rule), &rule, NoSuchRule)?;
        Ok(rule)
    }

    /// What follows from the premises of `given`.
    fn conclude(&self, step: Step, trs: &Trs, given: &WordStep) -> Checked<Derived> {
        // Most steps put each premise in a context, so that the second starts where the first ends.
        let (first, second) = match given {
            WordStep::Rule { result, .. } => {
                let rule = Rule::new(&term(&result.left), &term(&result.right));
                step.require(trs.contains(&rule), rule, NoSuchRule)?;
                return Ok(result.into());
            }
            // From `l c → c r` comes `lⁿ c → c rⁿ`.
            WordStep::PumpLeft { result: WordPatternRule { left, right }, premise } => {
                let sides =
                    [[EMPTY, &left.period, &left.suffix], [&left.suffix, &right.period, EMPTY]];
                return pumped(step, &self.premise(step, premise)?, sides);
            }
            // From `c l → r c` comes `c lⁿ → rⁿ c`.
            WordStep::PumpRight { result: WordPatternRule { left, right }, premise } => {
                let sides =
                    [[&left.prefix, &left.period, EMPTY], [EMPTY, &right.period, &left.prefix]];
                return pumped(step, &self.premise(step, premise)?, sides);
            }
            WordStep::Equivalent { premise, .. } => return self.premise(step, premise),
            WordStep::Lift { premise, .. } => {
                let Derived { left, right } = self.premise(step, premise)?;
                return Ok(Derived { left: left.lifted(), right: right.lifted() });
            }
            // The second premise applies in each copy of the period.
            WordStep::InPeriod { first, second, before, after, .. } => {
                let left = self.premise(step, first)?.left;
                let inner = self.premise(step, second)?;
                let holds_redex = first.right.period == joined(&[before, &second.left, after]);
                step.require(holds_redex, inner, TermsDiffer)?;
                let period = joined(&[before, &second.right, after]);
                let right = Family::from(&WordPattern { period, ..first.right.clone() });
                return Ok(Derived { left, right });
            }
            WordStep::OverlapRight { first, second, before, after, .. } => (
                self.premise(step, first)?.between(EMPTY, after),
                self.premise(step, second)?.between(before, EMPTY),
            ),
            WordStep::PatternOverlapRight { first, second, before, after, .. } => (
                self.premise(step, first)?.between(EMPTY, after),
                self.premise(step, second)?.between(before, EMPTY),
            ),
            WordStep::OverlapLeft { first, second, before, after, .. } => (
                self.premise(step, first)?.between(before, EMPTY),
                self.premise(step, second)?.between(EMPTY, after),
            ),
            WordStep::PatternOverlapLeft { first, second, before, after, .. } => (
                self.premise(step, first)?.between(before, EMPTY),
                self.premise(step, second)?.between(EMPTY, after),
            ),
            WordStep::Forward { first, second, before, after, .. } => {
                (self.premise(step, first)?, self.premise(step, second)?.between(before, after))
            }
            WordStep::PatternForward { first, second, before, after, .. } => {
                (self.premise(step, first)?, self.premise(step, second)?.between(before, after))
            }
            WordStep::Backward { first, second, before, after, .. } => {
                (self.premise(step, first)?.between(before, after), self.premise(step, second)?)
            }
            WordStep::PatternBackward { first, second, before, after, .. } => {
                (self.premise(step, first)?.between(before, after), self.premise(step, second)?)
            }
            WordStep::InPrefix { first, second, before, after, .. } => (
                self.premise(step, first)?,
                self.in_prefix(step, second, [before, after], &first.right)?,
            ),
            WordStep::OverPrefix { first, second, before, after, .. } => (
                self.premise(step, first)?.between(before, EMPTY),
                self.in_prefix(step, second, [EMPTY, after], &first.right)?,
            ),
            WordStep::InSuffix { first, second, before, after, .. } => (
                self.premise(step, first)?,
                self.in_suffix(step, second, [before, after], &first.right)?,
            ),
            WordStep::OverSuffix { first, second, before, after, .. } => (
                self.premise(step, first)?.between(EMPTY, after),
                self.in_suffix(step, second, [before, EMPTY], &first.right)?,
            ),
        };
        step.require(first.right == second.left, &second, TermsDiffer)?;
        Ok(Derived { left: first.left, right: second.right })
    }

    /// The premise `rule` in a context, as the prefix of `pattern`.
    fn in_prefix(
        &self,
        step: Step,
        rule: &WordRule,
        [before, after]: [&Word; 2],
        pattern: &WordPattern,
    ) -> Checked<Derived> {
        self.premise(step, rule)?;
        let side = |word| WordPattern { prefix: joined(&[before, word, after]), ..pattern.clone() };
        Ok(Derived::from(&WordPatternRule { left: side(&rule.left), right: side(&rule.right) }))
    }

    /// The same as its suffix.
    fn in_suffix(
        &self,
        step: Step,
        rule: &WordRule,
        [before, after]: [&Word; 2],
        pattern: &WordPattern,
    ) -> Checked<Derived> {
        self.premise(step, rule)?;
        let side = |word| WordPattern { suffix: joined(&[before, word, after]), ..pattern.clone() };
        Ok(Derived::from(&WordPatternRule { left: side(&rule.left), right: side(&rule.right) }))
    }
}

/// The rule between two `sides`, each a head, a block and a tail, if `premise` is its case `n = 1`.
fn pumped(step: Step, premise: &Derived, sides: [[&Word; 3]; 2]) -> Checked<Derived> {
    let [left, right] = sides.map(|parts| joined(&parts));
    step.require(*premise == Derived::from(&WordRule { left, right }), premise, TermsDiffer)?;
    let [left, right] =
        sides.map(|[head, block, tail]| Family::new(letters(head), letters(block), letters(tail)));
    Ok(Derived { left, right })
}

fn joined(words: &[&Word]) -> Word {
    Word { letters: words.iter().flat_map(|word| &word.letters).cloned().collect() }
}

fn letters(word: &Word) -> Vec<Symbol> {
    word.letters.iter().map(|name| Symbol::new(name.clone(), 1)).collect()
}

fn term(word: &Word) -> Term {
    letters(word).into_iter().rfold(Term::Var(0), |inner, letter| Term::app(letter, vec![inner]))
}

/// For each `n`, the word `head blockⁿ tail`. The head is as long as it can be, so that two ways to
/// write a family are equal.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Family {
    head: Vec<Symbol>,
    block: Vec<Symbol>,
    tail: Vec<Symbol>,
}

impl Family {
    fn new(mut head: Vec<Symbol>, mut block: Vec<Symbol>, mut tail: Vec<Symbol>) -> Self {
        spend(head.len() + block.len() + tail.len());
        if block.is_empty() {
            head.append(&mut tail);
        } else {
            // `(a w)ⁿ a` is `a (w a)ⁿ`.
            let repeated = block.iter().cycle();
            let shift = tail.iter().zip(repeated).take_while(|(own, other)| own == other).count();
            head.extend(tail.drain(..shift));
            let turn = shift % block.len();
            block.rotate_left(turn);
        }
        Self { head, block, tail }
    }

    /// The family for `n + 1`.
    fn lifted(self) -> Self {
        Self::new([self.head, self.block.clone()].concat(), self.block, self.tail)
    }

    fn between(self, before: &Word, after: &Word) -> Self {
        let head = [letters(before), self.head].concat();
        Self::new(head, self.block, [self.tail, letters(after)].concat())
    }
}

impl From<&WordPattern> for Family {
    fn from(WordPattern { prefix, period, factor, constant, suffix }: &WordPattern) -> Self {
        let period = letters(period);
        let repeated = |count: usize| {
            let length = period.len().saturating_mul(count);
            spend(length.saturating_mul(size_of::<Symbol>()));
            Vec::from_iter(period.iter().cycle().take(length).cloned())
        };
        let head = [letters(prefix), repeated(*constant)].concat();
        Self::new(head, repeated(*factor), letters(suffix))
    }
}

/// Two families, of which the first is to rewrite to the second.
#[derive(PartialEq, Eq, Hash)]
pub struct Derived {
    left: Family,
    right: Family,
}

impl Derived {
    fn between(self, before: &Word, after: &Word) -> Self {
        Self { left: self.left.between(before, after), right: self.right.between(before, after) }
    }
}

impl From<&WordRule> for Derived {
    fn from(WordRule { left, right }: &WordRule) -> Self {
        let constant = |word| Family::new(letters(word), Vec::new(), Vec::new());
        Self { left: constant(left), right: constant(right) }
    }
}

impl From<&WordPatternRule> for Derived {
    fn from(WordPatternRule { left, right }: &WordPatternRule) -> Self {
        Self { left: left.into(), right: right.into() }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let spelled = |word: &[Symbol]| Vec::from_iter(word.iter().map(Symbol::to_string));
        let mut parts = spelled(&self.head);
        if !self.block.is_empty() {
            parts.push(format!("({})ⁿ", spelled(&self.block).join(" ")));
        }
        parts.extend(spelled(&self.tail));
        if parts.is_empty() { f.write_str("ε") } else { f.write_str(&parts.join(" ")) }
    }
}

impl fmt::Display for Derived {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} →⁺ {}", self.left, self.right)
    }
}
