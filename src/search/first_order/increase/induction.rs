//! The ways to reduce a goal to comparisons of terms, by the calculus of Giesl, Thiemann, Swiderski
//! and Schneider-Kamp (*Proving Termination by Bounded Increase*, CADE 2007).
//!
//! Which induction helps depends on the order, so all are kept, and the solver chooses.

use super::goal::{Goal, Hypothesis, Reach, is_data};
use finis_verify::internal::terms::first_order::{Rule, Subst, Symbol, Term, Trs};

/// A goal, the steps that simplify it, and the ways to prove what is left.
pub struct Tree {
    pub goal: Goal,
    pub steps: Vec<(Step, Goal)>,
    pub end: End,
}

pub enum End {
    /// This premise has different constructors on its sides.
    Absurd(Reach),
    /// The claim may hold as it stands, or by a fact, or by one of these.
    Open(Vec<Induction>),
}

/// A step from one goal to one other.
pub enum Step {
    /// The premise has the same constructor on both sides.
    Decompose(Reach),
    Substitute(u32, Term),
    /// An argument of a premise, counted from 0, gets a variable for its normal form.
    Name(Reach, usize, u32),
    Apply(Hypothesis, Subst),
}

/// An induction on the steps of a premise, with a case for each rule that may make the first.
pub struct Induction {
    /// These make the arguments of the premise distinct variables.
    pub steps: Vec<(Step, Goal)>,
    pub premise: Reach,
    /// The goal without that premise.
    pub rest: Goal,
    pub cases: Vec<Case>,
}

pub struct Case {
    /// The sides of the rule, with fresh variables.
    pub rule: [Term; 2],
    /// The recursive calls that give a hypothesis.
    pub calls: Vec<Term>,
    /// The variables that each hypothesis is general in.
    pub generalised: Vec<u32>,
    pub tree: Tree,
}

impl Tree {
    /// The goal after the steps.
    pub fn last_goal(&self) -> &Goal {
        self.steps.last().map_or(&self.goal, |(_, goal)| goal)
    }
}

/// What an induction keeps. Each premise that it keeps is one more that its hypotheses ask for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// No other call, not even one in an argument.
    Alone,
    /// The premises that results link to its own.
    Linked,
    /// All, the old hypotheses too. It gives no new ones.
    Cases,
}

/// How far a branch of a tree may still go.
#[derive(Clone, Copy)]
struct Fuel {
    /// The inductions that may follow one after which no less is left to rewrite.
    detours: u32,
    /// The weight of the goal before the last induction.
    weight: usize,
}

pub struct Explorer<'a> {
    trs: &'a Trs,
    /// The least variable that is not in use.
    fresh: u32,
    /// How many more cases the tree may get.
    room: usize,
}

impl<'a> Explorer<'a> {
    /// The tree of a `goal` whose variables are below `fresh`.
    pub fn tree(trs: &'a Trs, goal: Goal, fresh: u32, detours: u32) -> Tree {
        let room = 40 << (2 * detours);
        Self { trs, fresh, room }.explore(goal, Fuel { detours, weight: usize::MAX })
    }

    fn fresh_variable(&mut self) -> u32 {
        self.fresh += 1;
        self.fresh - 1
    }

    fn explore(&mut self, goal: Goal, fuel: Fuel) -> Tree {
        let mut tree = Tree { goal, steps: Vec::new(), end: End::Open(Vec::new()) };
        loop {
            let goal = tree.last_goal();
            if let Some(clash) = goal.reaches.iter().find(|reach| self.is_absurd(reach)) {
                tree.end = End::Absurd(clash.clone());
                return tree;
            }
            match self.simplify(goal) {
                Some(step) => tree.steps.push(step),
                None => break,
            }
        }
        let goal = tree.last_goal();
        let is_detour = goal.weight() >= fuel.weight;
        if goal.facts.is_empty()
            && let Some(detours) = fuel.detours.checked_sub(is_detour.into())
        {
            tree.end = End::Open(self.inductions(goal, detours));
        }
        tree
    }

    /// Whether both sides start with a symbol, and no step can change that of the left.
    fn is_rigid(&self, reach: &Reach) -> bool {
        reach.from.root().is_some_and(|root| !self.trs.defines(root)) && reach.to.root().is_some()
    }

    fn is_absurd(&self, reach: &Reach) -> bool {
        self.is_rigid(reach) && reach.from.root() != reach.to.root()
    }

    /// The variable that a premise determines, and its value.
    fn equation<'r>(&self, reach: &'r Reach) -> Option<(u32, &'r Term)> {
        let (var, value) = match (&reach.from, &reach.to) {
            (from, Term::Var(var)) if is_data(self.trs, from) => (*var, from),
            (Term::Var(var), to) => (*var, to),
            _ => return None,
        };
        value.vars().all(|other| other != var).then_some((var, value))
    }

    /// A step that loses nothing.
    fn simplify(&self, goal: &Goal) -> Option<(Step, Goal)> {
        for reach in goal.reaches.iter().filter(|reach| !reach.is_trivial()) {
            if self.is_rigid(reach) {
                let mut next = goal.without(reach);
                for (from, to) in reach.from.args().iter().zip(reach.to.args()) {
                    next.assume(Reach { from: from.clone(), to: to.clone() });
                }
                return Some((Step::Decompose(reach.clone()), next));
            }
            if let Some((var, value)) = self.equation(reach) {
                let subst = Subst([(var, value.clone())].into_iter().collect());
                return Some((Step::Substitute(var, value.clone()), goal.instance(&subst)));
            }
        }
        for (index, hypothesis) in goal.hypotheses.iter().enumerate() {
            if let Some(subst) = hypothesis.trigger(self.trs, &goal.reaches) {
                let mut next = goal.clone();
                next.hypotheses.remove(index);
                next.facts.push(hypothesis.claim.instance(&subst));
                return Some((Step::Apply(hypothesis.clone(), subst), next));
            }
        }
        None
    }

    fn rules_of(&self, symbol: &Symbol) -> Vec<&'a Rule> {
        let flat = Term::flat(symbol.clone());
        let mut numbers: Vec<_> = self.trs.lhss().unifiable(&flat).collect();
        numbers.sort_unstable();
        numbers.into_iter().map(|number| &self.trs.rules()[number]).collect()
    }

    /// The calls of `symbol` on data in `rhs`.
    fn recursive_calls(&self, symbol: &Symbol, rhs: &Term) -> Vec<Term> {
        let mut calls = Vec::new();
        for call in rhs.subterms().filter(|term| term.root() == Some(symbol)) {
            if call.args().iter().all(|arg| is_data(self.trs, arg)) && !calls.contains(call) {
                calls.push(call.clone());
            }
        }
        calls
    }

    fn inductions(&mut self, goal: &Goal, detours: u32) -> Vec<Induction> {
        let mut inductions = Vec::new();
        for reach in &goal.reaches {
            // The premise must need a step at the root.
            let Some(symbol) = reach.from.root().filter(|&root| self.trs.defines(root)) else {
                continue;
            };
            if reach.to.root().is_none_or(|root| root == symbol) {
                continue;
            }
            let rules = self.rules_of(symbol);
            let is_recursive =
                rules.iter().any(|rule| !self.recursive_calls(symbol, rule.rhs()).is_empty());
            if is_recursive {
                let linked = goal.around(reach);
                if linked.reaches.len() > 1 {
                    // This one is small, and leaves all the room to the other.
                    let room = self.room;
                    let alone = Goal::new(vec![reach.clone()], goal.claim.clone());
                    inductions.extend(self.induction(&alone, reach, Mode::Alone, 0));
                    self.room = room;
                }
                inductions.extend(self.induction(&linked, reach, Mode::Linked, detours));
            }
            let may_trigger = goal.hypotheses.iter().any(|it| it.reaches[0].from != reach.from);
            if !is_recursive || may_trigger {
                inductions.extend(self.induction(goal, reach, Mode::Cases, detours));
            }
        }
        inductions
    }

    fn induction(
        &mut self,
        goal: &Goal,
        reach: &Reach,
        mode: Mode,
        detours: u32,
    ) -> Option<Induction> {
        let symbol = reach.from.root()?;
        let rules = self.rules_of(symbol);
        self.room = self.room.checked_sub(rules.len())?;
        let fuel = Fuel { detours, weight: goal.weight() };
        let mut induction = self.with_named_arguments(goal, reach)?;
        if mode == Mode::Alone {
            induction.rest.reaches.retain(|named| is_data(self.trs, &named.from));
        }
        for rule in rules {
            let sides = rule.sides().map(|side| side.shifted(self.fresh));
            self.fresh += rule.var_bound();
            let calls = match mode {
                Mode::Alone | Mode::Linked => self.recursive_calls(symbol, &sides[1]),
                Mode::Cases => Vec::new(),
            };
            let case = self.case(&induction, sides, calls, fuel);
            induction.cases.push(case);
        }
        Some(induction)
    }

    /// An induction that has no cases yet.
    fn with_named_arguments(&mut self, goal: &Goal, reach: &Reach) -> Option<Induction> {
        let mut steps = Vec::new();
        let mut premise = reach.clone();
        let mut rest = goal.without(reach);
        for (index, arg) in reach.from.args().iter().enumerate() {
            if arg.root().is_none() && !reach.from.args()[..index].contains(arg) {
                continue;
            }
            let var = self.fresh_variable();
            let step = Step::Name(premise.clone(), index, var);
            premise.from = premise.from.replaced(&[index], Term::Var(var))?;
            rest.assume(Reach { from: arg.clone(), to: Term::Var(var) });
            let mut next = rest.clone();
            next.assume(premise.clone());
            steps.push((step, next));
        }
        Some(Induction { steps, premise, rest, cases: Vec::new() })
    }

    fn case(
        &mut self,
        induction: &Induction,
        rule: [Term; 2],
        calls: Vec<Term>,
        fuel: Fuel,
    ) -> Case {
        let Induction { premise, rest, .. } = induction;
        let parameters = Vec::from_iter(premise.from.vars());
        let passing =
            |call: &Term| Subst(parameters.iter().copied().zip(call.args().to_vec()).collect());
        let mut generalised = Vec::new();
        for var in premise.to.vars().chain(rest.reaches.iter().flat_map(Reach::vars)) {
            if !parameters.contains(&var) && !generalised.contains(&var) {
                generalised.push(var);
            }
        }

        let [lhs, rhs] = &rule;
        let mut goal = rest.instance(&passing(lhs));
        goal.assume(Reach { from: rhs.clone(), to: passing(lhs).apply(&premise.to) });
        for call in &calls {
            let bound: Vec<_> = generalised.iter().map(|_| self.fresh_variable()).collect();
            let mut subst = passing(call);
            subst.0.extend(generalised.iter().copied().zip(bound.iter().copied().map(Term::Var)));
            let reaches = [premise].into_iter().chain(&rest.reaches);
            let reaches = reaches.map(|reach| reach.instance(&subst)).collect();
            goal.hypotheses.push(Hypothesis { bound, reaches, claim: rest.claim.instance(&subst) });
        }
        Case { rule, calls, generalised, tree: self.explore(goal, fuel) }
    }
}
