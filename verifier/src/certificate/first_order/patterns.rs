//! The pattern rules of `<nonLoop>`, and the steps that derive them.

use super::forms::{Variable, positions, write_term};
use super::sequences::{RewriteSequence, Substitution};
use crate::certificate::codec::{Codec, El, Own, Reader, Shape, Tree, Writer};
use crate::certificate::macros::tree;
use crate::failure::Checked;
use crate::terms::first_order::{OpenRule, Pattern, Term, var_name};
use rustc_hash::FxHashSet;

/// A pattern rule `sσⁿμ →⁺ tσₜⁿμₜ` that holds an instance of its own left side, since
/// `σₜ = σ^factor pumping`, `μₜ = μ closing`, and `t` has `sσ^offset` at `position`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NonLoop {
    pub rule: PatternRule,
    pub pumping: Substitution,
    pub closing: Substitution,
    pub factor: usize,
    pub offset: usize,
    pub position: Vec<usize>,
}

/// No check depends on the two sides: the verifier computes them from the derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PatternRule {
    pub left: PatternTerm,
    pub right: PatternTerm,
    pub derivation: Box<Derivation>,
}

tree! {
    pub struct PatternTerm = "patternTerm" {
        base: Term,
        pumping: Substitution,
        closing: Substitution,
    }

    pub enum Derivation {
        /// A rule or pair of the problem, with any variables.
        Original = "originalRule" { rule: OpenRule, is_pair: bool = El("isPair", Own) },
        Pumping = "initialPumping" {
            premise: PatternRule,
            left: Substitution,
            right: Substitution,
        },
        PumpingInContext = "initialPumpingContext" {
            premise: PatternRule,
            pumping: Substitution,
            position: Vec<usize> = positions("positionInTerm"),
            hole: u32 = Variable,
        },
        Equivalence = "equivalence" { premise: PatternRule, side: Side, how: Equivalence },
        Narrowing = "narrowing" {
            first: PatternRule,
            second: PatternRule,
            position: Vec<usize> = positions("positionInTerm"),
        },
        Instantiation = "instantiation" {
            premise: PatternRule,
            substitution: Substitution,
            part: Part,
        },
        Shift = "instantiationPumping" { premise: PatternRule, power: usize = El("power", Own) },
        Rewriting = "rewriting" { premise: PatternRule, sequence: RewriteSequence, place: Place },
    }

    pub enum Side { Left = "left", Right = "right" }

    pub enum Equivalence in "patternEquivalence" {
        Renaming = "domainRenaming" { renaming: Substitution },
        Irrelevant = "irrelevant" { pumping: Substitution, closing: Substitution },
        Simplification = "simplification" { base: Substitution, closing: Substitution },
    }

    pub enum Part { Base = "base", Pumping = "pumping", Closing = "closing" }

    /// The base of a right side, or the image of a variable in one of its substitutions.
    pub enum Place {
        Base = "base",
        Pumping = "pumping" { variable: u32 = Variable },
        Closing = "closing" { variable: u32 = Variable },
    }
}

impl Derivation {
    /// The pattern rules that it starts from.
    pub fn premises(&self) -> Vec<&PatternRule> {
        match self {
            Self::Original { .. } => Vec::new(),
            Self::Narrowing { first, second, .. } => vec![first, second],
            Self::Pumping { premise, .. }
            | Self::PumpingInContext { premise, .. }
            | Self::Equivalence { premise, .. }
            | Self::Instantiation { premise, .. }
            | Self::Shift { premise, .. }
            | Self::Rewriting { premise, .. } => vec![premise],
        }
    }
}

impl From<&Pattern> for PatternTerm {
    fn from(Pattern { base, pumping, closing }: &Pattern) -> Self {
        Self { base: base.clone(), pumping: pumping.into(), closing: closing.into() }
    }
}

const NUMBER: El<Own> = El("natural", Own);

/// The content of a `<nonLoop>`.
impl Tree for NonLoop {
    fn starts(tag: &str) -> bool {
        <PatternRule as Tree>::starts(tag)
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        Ok(Self {
            rule: Tree::read(from)?,
            pumping: Tree::read(from)?,
            closing: Tree::read(from)?,
            factor: NUMBER.read(from)?,
            offset: NUMBER.read(from)?,
            position: positions("positionInTerm").read(from)?,
        })
    }
    fn write(&self, to: &mut Writer) {
        self.rule.write(to);
        self.pumping.write(to);
        self.closing.write(to);
        NUMBER.write(&self.factor, to);
        NUMBER.write(&self.offset, to);
        positions("positionInTerm").write(&self.position, to);
    }
    fn shape() -> Shape {
        Shape::Sequence(vec![
            PatternRule::shape(),
            Substitution::shape(),
            Substitution::shape(),
            Codec::<usize>::shape(&NUMBER),
            Codec::<usize>::shape(&NUMBER),
            Codec::<Vec<usize>>::shape(&positions("positionInTerm")),
        ])
    }
}

impl Tree for PatternRule {
    fn starts(tag: &str) -> bool {
        tag == "patternRule"
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        from.element("patternRule", |from| {
            let left = Tree::read(from)?;
            let right = Tree::read(from)?;
            Ok(Self { left, right, derivation: Tree::read(from)? })
        })
    }
    fn write(&self, to: &mut Writer) {
        to.element("patternRule", |to| {
            self.left.write(to);
            self.right.write(to);
            match &*self.derivation {
                Derivation::Original { rule, is_pair } => write_original(rule, *is_pair, to),
                derivation => derivation.write(to),
            }
        });
    }
    fn shape() -> Shape {
        Shape::Named("first_order::PatternRule", || {
            let parts = vec![PatternTerm::shape(), PatternTerm::shape(), Derivation::shape()];
            Shape::Element("patternRule", Box::new(Shape::Sequence(parts)))
        })
    }
}

/// CeTA looks for an original rule letter for letter. So it is written as the table has it, and an
/// instantiation then gives it the variables of `rule`.
fn write_original(rule: &OpenRule, is_pair: bool, to: &mut Writer) {
    let original = to.tables.written.as_written(&rule.closed()).clone();
    let write_premise = |to: &mut Writer| {
        for side in original.sides() {
            to.element("patternTerm", |to| {
                write_term(side, original.names(), to);
                to.element("substitution", |_| {});
                to.element("substitution", |_| {});
            });
        }
        to.element("originalRule", |to| {
            original.write(to);
            El("isPair", Own).write(&is_pair, to);
        });
    };
    let write_renaming = |to: &mut Writer| {
        let mut seen = FxHashSet::default();
        for (var, number) in rule.vars().filter(|var| seen.insert(*var)).zip(0..) {
            to.element("substEntry", |to| {
                El("var", Own).write(&var_name(original.names(), number), to);
                Variable.write(&var, to);
            });
        }
    };
    to.element("instantiation", |to| {
        to.element("patternRule", write_premise);
        to.element("substitution", write_renaming);
        Part::Base.write(to);
    });
}
