//! The ways that the solver has chosen, as the constraints and proofs of a certificate.

use super::choice::Choice;
use super::goal::{Claim, Goal, Hypothesis, Reach};
use super::induction::{End, Induction, Step, Tree};
use super::ranking::Kind;
use super::window::Window;
use crate::search::sat::Circuit;
use finis_verify::internal::certificate::first_order::constraints::{
    Constraint, ConstraintProof, InductionCase, RecursiveCall, Relation, SequenceProof,
};
use finis_verify::internal::certificate::first_order::model::{Binding, Substitution};
use finis_verify::internal::terms::first_order::{OpenRule, Term};

/// Writes claims of one kind, by the latest solution.
pub struct Writer<'a> {
    pub circuit: &'a Circuit,
    pub kind: Kind,
    /// The constant that stands for the lower bound.
    pub floor: &'a Term,
}

fn reach(reach: &Reach) -> Constraint {
    Constraint::rewrites(reach.from.clone(), reach.to.clone())
}

impl Writer<'_> {
    pub fn sequence(&self, window: &Window, tree: &Tree, choice: &Choice) -> SequenceProof {
        let open = |pair: &Claim| OpenRule { lhs: pair.lhs.clone(), rhs: pair.rhs.clone() };
        SequenceProof {
            constraint: self.goal(&tree.goal),
            pairs: window.pairs.iter().map(open).collect(),
            proof: self.proof(tree, choice),
        }
    }

    fn claim(&self, claim: &Claim) -> Constraint {
        let (relation, right) = match self.kind {
            Kind::Weak => (Relation::Weak, &claim.rhs),
            Kind::Strict => (Relation::Strict, &claim.rhs),
            Kind::Bounded => (Relation::Weak, self.floor),
        };
        Constraint::atom(claim.lhs.clone(), relation, right.clone())
    }

    fn hypothesis(&self, hypothesis: &Hypothesis) -> Constraint {
        let premises = hypothesis.reaches.iter().map(reach).collect();
        let mut constraint = Constraint::implication(premises, self.claim(&hypothesis.claim));
        for &variable in hypothesis.bound.iter().rev() {
            constraint = Constraint::All { variable, body: Box::new(constraint) };
        }
        constraint
    }

    fn premises(&self, goal: &Goal) -> Vec<Constraint> {
        let mut premises = Vec::from_iter(goal.reaches.iter().map(reach));
        premises.extend(goal.hypotheses.iter().map(|hypothesis| self.hypothesis(hypothesis)));
        premises.extend(goal.facts.iter().map(|fact| self.claim(fact)));
        premises
    }

    fn goal(&self, goal: &Goal) -> Constraint {
        Constraint::implication(self.premises(goal), self.claim(&goal.claim))
    }

    fn proof(&self, tree: &Tree, choice: &Choice) -> ConstraintProof {
        let last = match &tree.end {
            End::Absurd(clash) => ConstraintProof::DifferentConstructor { premise: reach(clash) },
            End::Open(inductions) => self.chosen_way(tree.last_goal(), inductions, choice),
        };
        self.after(&tree.steps, last)
    }

    /// The simplest way that succeeds.
    fn chosen_way(
        &self,
        goal: &Goal,
        inductions: &[Induction],
        choice: &Choice,
    ) -> ConstraintProof {
        if self.circuit.value(choice.outright) {
            return self.comparison(goal, None);
        }
        for (fact, &suffices) in goal.facts.iter().zip(&choice.by_fact) {
            if self.circuit.value(suffices) {
                return self.comparison(goal, Some(fact));
            }
        }
        let mut ways = inductions.iter().zip(&choice.by_induction);
        let way = ways.find(|(_, (succeeds, _))| self.circuit.value(*succeeds));
        let (induction, (_, choices)) = way.expect("the solution has a way for each goal");
        self.induction(induction, choices)
    }

    /// Leaves the claim to the order, with no premise but a `fact`.
    fn comparison(&self, goal: &Goal, fact: Option<&Claim>) -> ConstraintProof {
        let premises = Vec::from_iter(fact.map(|fact| self.claim(fact)));
        let result = Constraint::implication(premises, self.claim(&goal.claim));
        if result == self.goal(goal) {
            return ConstraintProof::Final;
        }
        ConstraintProof::DeleteCondition { result, next: Box::new(ConstraintProof::Final) }
    }

    fn induction(&self, induction: &Induction, choices: &[Choice]) -> ConstraintProof {
        let mut cases = Vec::new();
        for (case, choice) in induction.cases.iter().zip(choices) {
            let [lhs, rhs] = case.rule.clone();
            let calls = case.calls.iter().cloned();
            let calls =
                calls.map(|call| RecursiveCall { call, quantified: case.generalised.clone() });
            cases.push(InductionCase {
                rule: OpenRule { lhs, rhs },
                calls: calls.collect(),
                result: self.goal(&case.tree.goal),
                next: self.proof(&case.tree, choice),
            });
        }
        let premise = reach(&induction.premise);
        let conjuncts = self.premises(&induction.rest);
        self.after(&induction.steps, ConstraintProof::Induction { premise, conjuncts, cases })
    }

    fn after(&self, steps: &[(Step, Goal)], mut proof: ConstraintProof) -> ConstraintProof {
        for (step, goal) in steps.iter().rev() {
            proof = self.step(step, self.goal(goal), Box::new(proof));
        }
        proof
    }

    fn step(&self, step: &Step, result: Constraint, next: Box<ConstraintProof>) -> ConstraintProof {
        match step {
            Step::Decompose(premise) => {
                ConstraintProof::SameConstructor { premise: reach(premise), result, next }
            }
            Step::Substitute(variable, image) => ConstraintProof::VariableEquation {
                variable: *variable,
                image: image.clone(),
                result,
                next,
            },
            Step::Name(premise, index, variable) => ConstraintProof::NameArgument {
                premise: reach(premise),
                position: index + 1,
                variable: *variable,
                result,
                next,
            },
            Step::Apply(hypothesis, subst) => {
                let variables = hypothesis.bound.iter().map(|&var| Term::Var(var));
                let entries =
                    variables.map(|variable| Binding { image: subst.apply(&variable), variable });
                ConstraintProof::UseHypothesis {
                    hypothesis: self.hypothesis(hypothesis),
                    substitution: Substitution { entries: entries.collect() },
                    result,
                    next,
                }
            }
        }
    }
}
