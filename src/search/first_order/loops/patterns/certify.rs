//! A run on families, as a derivation of a pattern rule.
//!
//! All steps of the run share one pumping and one closing substitution, which say what the pumps
//! stand for. A lemma is derived with its local variables, and then respelled with the pumps.

use super::call::{self, Call, RETURNED};
use super::evaluate::{Rules, Run, Step};
use super::lemma::{Lemma, Nesting, Reason, Recursion, with_reasons};
use super::progression::{Change, Progression};
use super::pumps::{FIRST_LOCAL, Pump, Pumps};
use finis_verify::internal::certificate::first_order::model::{
    DpDisproof, RewriteSequence, RewriteStep, TrsDisproof,
};
use finis_verify::internal::certificate::first_order::patterns::{
    Derivation, Equivalence, NonLoop, Part, PatternRule, Place, Side,
};
use finis_verify::internal::check::first_order::patterns::{Derived, conclude, non_loop};
use finis_verify::internal::terms::first_order::{OpenRule, Problem, Rule, Subst, Term};

/// What some variables stand for.
#[derive(Default)]
struct Meaning {
    pumping: Subst,
    closing: Subst,
}

/// A pattern rule as a certificate has it, and as the verifier computes it.
struct Proved {
    stated: PatternRule,
    rule: Derived,
}

impl Meaning {
    fn add(&mut self, variable: u32, pump: &Pump) {
        self.pumping.0.insert(variable, pump.pumped(variable));
        self.closing.0.insert(variable, pump.closing.clone());
    }
}

/// The proof from a `run` that ends within the family that it starts from, if the verifier accepts it.
pub fn proof(
    run: &Run<Reason>,
    progression: &Progression,
    rules: &Rules,
    pumps: &Pumps,
) -> Option<TrsDisproof> {
    let pairs = rules.pairs.rules().to_vec();
    let problem = Problem::new(rules.system.rules().iter().cloned()).with_pairs(pairs.clone());
    let mut meaning = Meaning::default();
    let results = run.steps.iter().map(|step| &step.result);
    for variable in results.chain([&run.start]).flat_map(Term::vars) {
        if let Some(pump) = pumps.get(variable) {
            meaning.add(variable, pump);
        }
    }
    let writer = Writer { problem: &problem };
    let proof =
        Box::new(writer.conclusion(writer.run(&run.start, &run.steps, &meaning)?, progression)?);
    non_loop(&problem, &proof).ok()?;
    Some(TrsDisproof::DependencyPairs { pairs, next: DpDisproof::NonLoop { proof } })
}

fn from_one(position: &[usize]) -> Vec<usize> {
    position.iter().map(|index| index + 1).collect()
}

struct Writer<'a> {
    problem: &'a Problem,
}

impl Writer<'_> {
    fn derive(&self, premises: Vec<Derived>, derivation: Derivation) -> Option<Proved> {
        let rule = conclude(self.problem, &derivation, premises).ok()?;
        Some(Proved { stated: rule.stated(derivation), rule })
    }

    fn instantiate(&self, from: Proved, subst: &Subst, part: Part) -> Option<Proved> {
        if subst.domain().next().is_none() {
            return Some(from);
        }
        let (premise, substitution) = (from.stated, subst.into());
        self.derive(vec![from.rule], Derivation::Instantiation { premise, substitution, part })
    }

    /// Gives variables that had no meaning one.
    fn pump_and_close(&self, from: Proved, meaning: &Meaning) -> Option<Proved> {
        let pumped = self.instantiate(from, &meaning.pumping, Part::Pumping)?;
        self.instantiate(pumped, &meaning.closing, Part::Closing)
    }

    /// Writes one `side` with `images` for the variables that it pumps or closes. The images are
    /// the same terms for each n, if their own variables have this `meaning`.
    fn respell(
        &self,
        mut from: Proved,
        side: Side,
        images: &Subst,
        meaning: &Meaning,
    ) -> Option<Proved> {
        let old = if side == Side::Left { &from.rule.left } else { &from.rule.right };
        let mut both = meaning.pumping.clone();
        both.0.extend(images.domain().map(|variable| (variable, old.pumping.image(variable))));
        let Meaning { pumping, closing } = meaning;
        let in_two_parts = images.followed_by(closing);
        for how in [
            Equivalence::Irrelevant { pumping: (&both).into(), closing: (&in_two_parts).into() },
            Equivalence::Simplification { base: images.into(), closing: closing.into() },
            Equivalence::Irrelevant { pumping: pumping.into(), closing: closing.into() },
        ] {
            let step = Derivation::Equivalence { premise: from.stated, side: side.clone(), how };
            from = self.derive(vec![from.rule], step)?;
        }
        Some(from)
    }

    /// Gives each pump on the left and that in its place on the right the same variable.
    fn conclusion(&self, from: Proved, progression: &Progression) -> Option<NonLoop> {
        let &Progression { factor, offset, ref changes } = progression;
        let [mut left, mut right, mut further] = <[Meaning; 3]>::default();
        let [mut in_left, mut in_right] = <[Subst; 2]>::default();
        for (change, fresh) in changes.iter().zip(FIRST_LOCAL..) {
            let Change { old: (old_variable, old), new: (new_variable, new) } = change;
            let mut variable = fresh;
            if !change.is_exact(factor) {
                variable = old.closing.as_var()?;
                further.add(variable, &Pump { stride: change.surplus(factor), ..new.clone() });
            }
            left.add(variable, old);
            right.add(variable, new);
            in_left.0.insert(*old_variable, Term::Var(variable));
            in_right.0.insert(*new_variable, Term::Var(variable));
        }
        let proved = self.respell(from, Side::Left, &in_left, &left)?;
        Some(NonLoop {
            rule: self.respell(proved, Side::Right, &in_right, &right)?.stated,
            pumping: (&further.pumping).into(),
            closing: (&further.closing).into(),
            factor,
            offset,
            position: Vec::new(),
        })
    }

    /// The rule that `step` is by, unless it is by a pair or a lemma.
    fn plain_rule<'s>(&self, step: &'s Step<Reason>) -> Option<&'s Rule> {
        match &step.by {
            Reason::Rule(rule) if self.problem.trs.contains(rule) => Some(rule),
            _ => None,
        }
    }

    /// Adds `steps` by rules, which go on from the term `start` at a `place` of the right side.
    fn rewrite(
        &self,
        from: Proved,
        place: Place,
        start: &Term,
        steps: &[Step<Reason>],
    ) -> Option<Proved> {
        if steps.is_empty() {
            return Some(from);
        }
        let mut sequence = RewriteSequence { start: start.clone(), steps: Vec::new() };
        for step in steps {
            sequence.steps.push(RewriteStep {
                position: from_one(&step.position),
                rule: self.plain_rule(step)?.clone(),
                relative: None,
                result: step.result.clone(),
            });
        }
        self.derive(
            vec![from.rule],
            Derivation::Rewriting { premise: from.stated, sequence, place },
        )
    }

    /// The pattern rule for some `steps` from `start`, of which the first is at the root.
    fn run(&self, start: &Term, steps: &[Step<Reason>], meaning: &Meaning) -> Option<Proved> {
        let (first, mut rest) = steps.split_first()?;
        let mut proved = self.step(start, &first.by, meaning)?;
        while let Some(next) = rest.first() {
            let term = proved.rule.right.base.clone();
            let by_rules = rest.iter().take_while(|step| self.plain_rule(step).is_some()).count();
            if by_rules > 0 {
                proved = self.rewrite(proved, Place::Base, &term, &rest[..by_rules])?;
                rest = &rest[by_rules..];
                continue;
            }
            let inner = self.step(term.at(&next.position)?, &next.by, meaning)?;
            let position = from_one(&next.position);
            let step =
                Derivation::Narrowing { first: proved.stated, second: inner.stated, position };
            proved = self.derive(vec![proved.rule, inner.rule], step)?;
            rest = &rest[1..];
        }
        Some(proved)
    }

    /// The pattern rule for one step at the root of `redex`.
    fn step(&self, redex: &Term, reason: &Reason, meaning: &Meaning) -> Option<Proved> {
        let rule = match reason {
            Reason::Rule(rule) => rule,
            Reason::Lemma(lemma) => return self.lemma(lemma, meaning),
        };
        let is_pair = !self.problem.trs.contains(rule);
        let open = OpenRule { lhs: rule.lhs().clone(), rhs: rule.rhs().clone() };
        let original = self.derive(Vec::new(), Derivation::Original { rule: open, is_pair })?;
        let instance =
            self.instantiate(original, &Subst::matching(rule.lhs(), redex)?, Part::Base)?;
        self.pump_and_close(instance, meaning)
    }

    fn lemma(&self, lemma: &Lemma, meaning: &Meaning) -> Option<Proved> {
        let Call { consumed, passed, .. } = &lemma.call;
        let steps = with_reasons(&lemma.turn.steps);
        let Proved { stated: premise, rule: turn } =
            self.run(&lemma.turn.start, &steps, &Meaning::default())?;
        let pumping = (&call::pumping(consumed)).into();
        let repetition = match &lemma.recursion {
            Recursion::Tail(growth) => {
                Derivation::Pumping { premise, left: pumping, right: growth.into() }
            }
            Recursion::Nested(Nesting { position, .. }) => {
                let position = from_one(position);
                Derivation::PumpingInContext { premise, pumping, position, hole: RETURNED }
            }
        };
        let mut proved = self.derive(vec![turn], repetition)?;
        proved = self.instantiate(proved, &call::closing(consumed), Part::Closing)?;
        if let Recursion::Nested(nesting) = &lemma.recursion {
            proved = self.return_from(proved, nesting)?;
        }
        let passed = Meaning { pumping: call::pumping(passed), closing: call::closing(passed) };
        proved = self.pump_and_close(proved, &passed)?;

        let before = lemma.call.locals().map(|local| (local.variable, local.family.clone()));
        proved = self.respell(proved, Side::Left, &Subst(before.collect()), meaning)?;
        self.respell(proved, Side::Right, &lemma.after, meaning)
    }

    /// Evaluates the innermost call of a nested recursion.
    fn return_from(&self, from: Proved, nesting: &Nesting) -> Option<Proved> {
        let Nesting { last_call, returns, .. } = nesting;
        let place = Place::Closing { variable: RETURNED };
        let proved =
            self.rewrite(from, place, &last_call.start, &with_reasons(&last_call.steps))?;
        let Some((variable, surrounded)) = returns else { return Some(proved) };
        // That variable is yet to be pumped, and so must leave the closing substitution.
        let pumping = Subst::single(*variable, surrounded.clone());
        let returned = Subst::single(RETURNED, last_call.end().clone());
        self.respell(
            proved,
            Side::Right,
            &returned,
            &Meaning { pumping, closing: Subst::default() },
        )
    }
}
