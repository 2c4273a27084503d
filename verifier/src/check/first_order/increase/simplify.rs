//! The steps that simplify a conditional constraint.
//!
//! Variables stand for normal forms of the rules. `s →* t` says that `s` terminates and rewrites
//! innermost to `t`, which is a normal form. A constraint is *valid* if it holds whatever its
//! variables stand for. Each step gives the constraints whose validity is enough. The search takes
//! these steps too, and needs no message: so they fail with a bare condition.

use crate::base::limits::{descend, spend};
use crate::certificate::first_order::constraints::{
    Constraint, ConstraintProof, InductionCase, RecursiveCall,
};
use crate::check::first_order::loops::as_subst;
use crate::failure::first_order::Condition::{self, *};
use crate::failure::{Checked, Step};
use crate::terms::first_order::{OpenRule, Subst, Symbol, Term, Trs};
use rustc_hash::FxHashSet;

type Outcome<T = Constraint> = Result<T, Condition>;

fn require(holds: bool, condition: Condition) -> Outcome<()> {
    if holds { Ok(()) } else { Err(condition) }
}

/// The constraints at which `proof` ends. If they are valid, so is `constraint`.
pub fn final_constraints<'a>(
    trs: &Trs,
    constraint: &'a Constraint,
    proof: &'a ConstraintProof,
) -> Checked<Vec<&'a Constraint>> {
    let mut finals = Vec::new();
    let mut pending = vec![(constraint, proof)];
    while let Some((old, proof)) = pending.pop() {
        let step = Step(proof.tag());
        let reject = |condition| step.reject(old, condition);
        let mut go_on = |needed: Outcome, result: &'a Constraint, next: &'a ConstraintProof| {
            pending.push((result, next));
            step.require(result.implies(&needed.map_err(reject)?), result, NotImplied)
        };
        match proof {
            ConstraintProof::Final => finals.push(old),
            ConstraintProof::DifferentConstructor { premise } => {
                different_constructor(trs, old, premise).map_err(reject)?;
            }
            ConstraintProof::SameConstructor { premise, result, next } => {
                go_on(same_constructor(trs, old, premise), result, next)?;
            }
            ConstraintProof::DeleteCondition { result, next } => {
                go_on(Ok(old.clone()), result, next)?;
            }
            ConstraintProof::VariableEquation { variable, image, result, next } => {
                go_on(variable_equation(trs, old, *variable, image), result, next)?;
            }
            ConstraintProof::NameArgument { premise, position, variable, result, next } => {
                let index = position.wrapping_sub(1);
                go_on(name_argument(old, premise, index, *variable), result, next)?;
            }
            ConstraintProof::UseHypothesis { hypothesis, substitution, result, next } => {
                let subst = as_subst(step, substitution)?;
                go_on(use_hypothesis(trs, old, hypothesis, &subst), result, next)?;
            }
            ConstraintProof::Induction { premise, conjuncts, cases } => {
                let induction = Induction::new(trs, old, premise, conjuncts).map_err(reject)?;
                induction.require_all_rules(step, cases)?;
                for InductionCase { rule, calls, result, next } in cases {
                    go_on(induction.case(rule, calls), result, next)?;
                }
            }
        }
    }
    Ok(finals)
}

fn require_premise(old: &Constraint, premise: &Constraint) -> Outcome<()> {
    spend(old.premises().len());
    require(old.premises().contains(premise), NoSuchPremise)
}

/// The parts of a `premise` of `old` that has the form `f(…) →* q`: `f`, `f(…)` and `q`.
fn call_premise<'a>(
    old: &Constraint,
    premise: &'a Constraint,
) -> Outcome<(&'a Symbol, &'a Term, &'a Term)> {
    require_premise(old, premise)?;
    let (from, to) = premise.as_rewrite().ok_or(WrongPremise)?;
    Ok((from.root().ok_or(WrongPremise)?, from, to))
}

/// Requires that `term` is a normal form if its variables stand for such.
fn require_constructors(trs: &Trs, term: &Term) -> Outcome<()> {
    let mut symbols = term.subterms().filter_map(Term::root);
    require(symbols.all(|symbol| !trs.defines(symbol)), NotAConstructor)
}

/// `old` with the `new` premises before its own.
fn assuming(old: &Constraint, new: impl IntoIterator<Item = Constraint>) -> Constraint {
    let premises = new.into_iter().chain(old.premises().iter().cloned());
    Constraint::implication(premises.collect(), old.conclusion().clone())
}

/// A constructor stays at the root, so the `premise` is false if its right side has another.
pub fn different_constructor(trs: &Trs, old: &Constraint, premise: &Constraint) -> Outcome<()> {
    let (root, _, to) = call_premise(old, premise)?;
    require(!trs.defines(root), NotAConstructor)?;
    require(to.root().is_some_and(|other| other != root), WrongPremise)
}

/// Below a constructor, each argument rewrites to its partner.
pub fn same_constructor(trs: &Trs, old: &Constraint, premise: &Constraint) -> Outcome {
    let (root, from, to) = call_premise(old, premise)?;
    require(!trs.defines(root), NotAConstructor)?;
    require(to.root() == Some(root), WrongPremise)?;
    let partners = from.args().iter().zip(to.args());
    Ok(assuming(old, partners.map(|(from, to)| Constraint::rewrites(from.clone(), to.clone()))))
}

/// A normal form rewrites only to itself, so `variable` is `image`.
pub fn variable_equation(trs: &Trs, old: &Constraint, variable: u32, image: &Term) -> Outcome {
    let forward = Constraint::rewrites(Term::Var(variable), image.clone());
    if require_premise(old, &forward).is_err() {
        require_premise(old, &Constraint::rewrites(image.clone(), Term::Var(variable)))?;
        require_constructors(trs, image)?;
    }
    Ok(old.substituted(&Subst::single(variable, image.clone())))
}

/// An innermost sequence may first take the argument at `index` to a normal form, `variable`.
pub fn name_argument(
    old: &Constraint,
    premise: &Constraint,
    index: usize,
    variable: u32,
) -> Outcome {
    let (_, from, to) = call_premise(old, premise)?;
    require(!old.free_variables().contains(&variable), VariableNotFresh)?;
    let argument = from.at(&[index]).ok_or(NoSuchPosition)?;
    let rest = from.replaced(&[index], Term::Var(variable)).ok_or(NoSuchPosition)?;
    let first = Constraint::rewrites(argument.clone(), Term::Var(variable));
    Ok(assuming(old, [first, Constraint::rewrites(rest, to.clone())]))
}

/// An instance of a `hypothesis` whose premises are there gives its conclusion.
pub fn use_hypothesis(
    trs: &Trs,
    old: &Constraint,
    hypothesis: &Constraint,
    subst: &Subst,
) -> Outcome {
    require_premise(old, hypothesis)?;
    let mut quantified = FxHashSet::default();
    let mut inner = hypothesis;
    while let Constraint::All { variable, body } = inner {
        quantified.insert(*variable);
        inner = body;
    }
    for var in subst.domain() {
        require(quantified.contains(&var), NotQuantified)?;
        // A quantifier ranges over normal forms.
        require_constructors(trs, &subst.image(var))?;
    }
    for premise in inner.premises() {
        let needed = premise.substituted(subst);
        require(old.premises().iter().any(|given| given.implies(&needed)), NoSuchPremise)?;
    }
    Ok(assuming(old, [inner.conclusion().substituted(subst)]))
}

/// An induction on a premise `f(x₁, …, xₙ) →* q`, along rewrite steps and subterms. It is
/// well-founded since `f(x₁, …, xₙ)` terminates. The arguments are normal forms, so the first step
/// is by a rule for `f`, at the root.
pub struct Induction<'a> {
    trs: &'a Trs,
    symbol: &'a Symbol,
    parameters: Vec<u32>,
    target: &'a Term,
    /// The other premises that are kept, and the conclusion.
    claim: Constraint,
    used: FxHashSet<u32>,
}

impl<'a> Induction<'a> {
    pub fn new(
        trs: &'a Trs,
        old: &Constraint,
        premise: &'a Constraint,
        conjuncts: &[Constraint],
    ) -> Outcome<Self> {
        let (symbol, call, target) = call_premise(old, premise)?;
        for conjunct in conjuncts {
            require_premise(old, conjunct)?;
        }
        // The arguments are distinct variables.
        let parameters: Option<Vec<u32>> = call.args().iter().map(Term::as_var).collect();
        let parameters = parameters.ok_or(WrongPremise)?;
        require(call.is_linear(), WrongPremise)?;
        // There is a first step.
        require(Subst::unifier(call, target).is_none(), MayHoldWithoutStep)?;

        let conclusion = Box::new(old.conclusion().clone());
        let claim = Constraint::Implication { premises: conjuncts.to_vec(), conclusion };
        let mut used = claim.free_variables();
        used.extend(premise.free_variables());
        Ok(Self { trs, symbol, parameters, target, claim, used })
    }

    /// Requires a case for each rule that may make the first step.
    fn require_all_rules(&self, step: Step, cases: &[InductionCase]) -> Checked {
        let covered = FxHashSet::from_iter(cases.iter().map(|case| case.rule.closed()));
        for number in self.trs.lhss().unifiable(&Term::flat(self.symbol.clone())) {
            let rule = &self.trs.rules()[number];
            step.require(covered.contains(rule), rule, NotListed)?;
        }
        Ok(())
    }

    /// The constraint for a first step by `rule`, with a hypothesis for each of `calls`.
    pub fn case(&self, rule: &OpenRule, calls: &[RecursiveCall]) -> Outcome {
        require(rule.lhs.root() == Some(self.symbol), NoSuchRule)?;
        // The rule's variables can be given values without a change to the others.
        require(rule.vars().all(|var| !self.used.contains(&var)), VariableNotFresh)?;
        let own = self.instance(rule.lhs.args(), &rule.rhs);
        let mut premises = own.premises().to_vec();
        for call in calls {
            premises.push(self.hypothesis(rule, call)?);
        }
        Ok(Constraint::implication(premises, own.conclusion().clone()))
    }

    fn hypothesis(&self, rule: &OpenRule, given: &RecursiveCall) -> Outcome {
        let RecursiveCall { call, quantified } = given;
        // The call is one of `f`, and comes later in the induction.
        require(call.root() == Some(self.symbol), NoRecursiveCall)?;
        require(rule.rhs.subterms().any(|subterm| subterm == call), NoRecursiveCall)?;
        // Its arguments are normal forms.
        for argument in call.args() {
            require_constructors(self.trs, argument)?;
        }
        let mut hypothesis = self.instance(call.args(), call);
        // The list is flat, but each of its variables nests the hypothesis one deeper.
        descend(quantified.len());
        for &variable in quantified.iter().rev() {
            // The call is the same whatever the quantified variables stand for.
            require(rule.rhs.vars().all(|var| var != variable), VariableNotFresh)?;
            hypothesis = Constraint::All { variable, body: Box::new(hypothesis) };
        }
        Ok(hypothesis)
    }

    /// The claim with `arguments` for the parameters, given that `start` rewrites to the target.
    fn instance(&self, arguments: &[Term], start: &Term) -> Constraint {
        let subst = Subst(self.parameters.iter().copied().zip(arguments.iter().cloned()).collect());
        let reaches = Constraint::rewrites(start.clone(), subst.apply(self.target));
        let conjuncts = self.claim.premises().iter().map(|conjunct| conjunct.substituted(&subst));
        let premises = std::iter::once(reaches).chain(conjuncts).collect();
        Constraint::implication(premises, self.claim.conclusion().substituted(&subst))
    }
}
