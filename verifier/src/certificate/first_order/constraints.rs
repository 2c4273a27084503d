//! The conditional constraints of `<generalRedPairProc>`, and the steps that simplify them.

use super::forms::Variable;
use super::sequences::Substitution;
use crate::certificate::codec::{Codec, El, Many, Own, Reader, Shape, Tree, Writer};
use crate::certificate::macros::tree;
use crate::failure::Checked;
use crate::terms::first_order::{Name, OpenRule, Term};

/// A formula whose variables stand for normal forms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Atom(Atom),
    Implication { premises: Vec<Constraint>, conclusion: Box<Constraint> },
    All { variable: u32, body: Box<Constraint> },
}

tree! {
    pub struct Atom = "constraint" { left: Term, relation: Relation, right: Term }

    pub enum Relation { Rewrites = "rewrite", Strict = "strict", Weak = "nonStrict" }

    pub struct ConditionalProof = "condRedPairProof" {
        /// The constant that the bound pairs stay above.
        constant: Name,
        /// How many pairs of a chain are looked at before a pair, and how many after it.
        before: usize = El("before", Own),
        after: usize = El("after", Own),
        conditions: Vec<SequenceProof> = El("conditions", Many(Own)),
    }

    /// The constraint for a sequence of pairs, which share no variable.
    pub struct SequenceProof = "condition" {
        constraint: Constraint,
        pairs: Vec<OpenRule> = El("dpSequence", El("rules", Many(Own))),
        proof: ConstraintProof,
    }

    /// A `result` is the constraint that `next` proves. It may leave out premises.
    pub enum ConstraintProof in "conditionalConstraintProof" {
        Final = "final",
        DifferentConstructor = "differentConstructor" { premise: Constraint },
        SameConstructor = "sameConstructor" {
            premise: Constraint,
            result: Constraint,
            next: Box<ConstraintProof>,
        },
        DeleteCondition = "deleteCondition" { result: Constraint, next: Box<ConstraintProof> },
        VariableEquation = "variableEquation" {
            variable: u32 = Variable,
            image: Term,
            result: Constraint,
            next: Box<ConstraintProof>,
        },
        NameArgument = "funargIntoVar" {
            premise: Constraint,
            position: usize = El("position", Own),
            variable: u32 = Variable,
            result: Constraint,
            next: Box<ConstraintProof>,
        },
        UseHypothesis = "simplifyCondition" {
            hypothesis: Constraint,
            substitution: Substitution,
            result: Constraint,
            next: Box<ConstraintProof>,
        },
        Induction = "induction" {
            premise: Constraint,
            /// The other premises that are kept.
            conjuncts: Vec<Constraint> = El("conjuncts", Many(Own)),
            cases: Vec<InductionCase> = El("ruleConstraintProofs", Many(Own)),
        },
    }

    pub struct InductionCase = "ruleConstraintProof" {
        rule: OpenRule,
        calls: Vec<RecursiveCall> = El("subtermVarEntries", Many(Own)),
        result: Constraint,
        next: ConstraintProof,
    }

    /// A subterm of a right side that gives a hypothesis, and the variables that this quantifies.
    pub struct RecursiveCall = "subtermVarEntry" {
        call: Term,
        quantified: Vec<u32> = Many(Variable),
    }
}

const CONSTRAINT: &str = "conditionalConstraint";

/// An `<implication>` lists its premises, and then its conclusion.
impl Tree for Constraint {
    fn starts(tag: &str) -> bool {
        tag == CONSTRAINT
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        from.element(CONSTRAINT, |from| match from.peek() {
            Some("implication") => from.element("implication", |from| {
                let mut premises: Vec<Self> = Many(Own).read(from)?;
                let conclusion = premises.pop().ok_or_else(|| from.unexpected("a conclusion"))?;
                Ok(Self::Implication { premises, conclusion: Box::new(conclusion) })
            }),
            Some("all") => from.element("all", |from| {
                Ok(Self::All { variable: Variable.read(from)?, body: Tree::read(from)? })
            }),
            _ => Tree::read(from).map(Self::Atom),
        })
    }
    fn write(&self, to: &mut Writer) {
        to.element(CONSTRAINT, |to| match self {
            Self::Atom(atom) => atom.write(to),
            Self::Implication { premises, conclusion } => to.element("implication", |to| {
                Many(Own).write(premises, to);
                conclusion.write(to);
            }),
            Self::All { variable, body } => to.element("all", |to| {
                Variable.write(variable, to);
                body.write(to);
            }),
        });
    }
    fn shape() -> Shape {
        Shape::Named("first_order::Constraint", || {
            let element = |tag, parts| Shape::Element(tag, Box::new(Shape::Sequence(parts)));
            let others = Shape::Many(Box::new(Self::shape()));
            let implication = element("implication", vec![Self::shape(), others]);
            let all = element("all", vec![Variable.shape(), Self::shape()]);
            element(CONSTRAINT, vec![Shape::Choice(vec![implication, Atom::shape(), all])])
        })
    }
}
