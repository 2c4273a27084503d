//! Steps on a family that stand for n turns of a recursion.
//!
//! A [`Call`] is evaluated until it recurs with one stride less above some of its local variables.
//! That turn can be repeated n times.

use super::call::{Call, Copies, RETURNED, closing};
use super::evaluate::{Order, Rules, Run, Runs, Step};
use super::pumps::{Context, HOLE, Pumps, instance, is_plain};
use finis_verify::internal::terms::first_order::trs::for_each_position;
use finis_verify::internal::terms::first_order::{Rule, Subst, Term};
use std::rc::Rc;

/// The most terms that are passed through in search of one turn.
const LONGEST_TURN: usize = 64;

/// What a step on a family is by.
#[derive(Clone)]
pub enum Reason {
    /// A rule or a pair.
    Rule(Rule),
    Lemma(Rc<Lemma>),
}

/// `steps` by rules, as steps on a family.
pub fn with_reasons(steps: &[Step]) -> Vec<Step<Reason>> {
    let with_reason =
        |Step { position, by, result }| Step { position, by: Reason::Rule(by), result };
    steps.iter().cloned().map(with_reason).collect()
}

pub struct Lemma {
    pub call: Call,
    /// One turn, from the start of the call.
    pub turn: Run,
    pub recursion: Recursion,
    /// The family for each local variable after the n turns.
    pub after: Subst,
    /// What the call becomes.
    pub result: Term,
}

pub enum Recursion {
    /// The turn ends in the call itself, with these terms for the local variables.
    Tail(Subst),
    /// It ends in a context around the call.
    Nested(Nesting),
}

pub struct Nesting {
    pub position: Vec<usize>,
    /// The evaluation of the innermost call.
    pub last_call: Run,
    /// If that returns a variable that the calls pass on: the variable, and the context around it.
    pub returns: Option<(u32, Term)>,
}

/// A lemma for the family `redex`, whose turn is evaluated in this `order`.
pub fn find(redex: &Term, order: Order, rules: &Rules, pumps: &mut Pumps) -> Option<Lemma> {
    let apart = Call::of(redex, Copies::Apart, pumps).filter(|call| !call.consumed.is_empty())?;
    recurring(&apart, order, rules, pumps).or_else(|| {
        let together = Call::of(redex, Copies::Together, pumps)?;
        (together.term != apart.term).then(|| recurring(&together, order, rules, pumps))?
    })
}

fn recurring(call: &Call, order: Order, rules: &Rules, pumps: &mut Pumps) -> Option<Lemma> {
    let mut runs = Runs::from(&call.start());
    for _ in 0..LONGEST_TURN {
        let reached = runs.advance(&mut |term| rules.steps(term, order))?;
        for position in positions_of(&reached, |term| term.root() == call.term.root()) {
            let lemma = match position[..] {
                [] => tail(call, &runs.latest(), pumps),
                _ => (call.consuming_as(reached.at(&position)?))
                    .and_then(|inner| nested(inner, runs.latest(), &position, rules, pumps)),
            };
            if lemma.is_some() {
                return lemma;
            }
        }
    }
    None
}

/// The lemma for a `turn` that ends in a call again.
fn tail(call: &Call, turn: &Run, pumps: &mut Pumps) -> Option<Lemma> {
    let (call, turn) = [Copies::Apart, Copies::Together].into_iter().find_map(|copies| {
        let call = call.with_accumulators(turn.end(), copies)?;
        let turn = Run::empty(call.start()).extended(&turn.steps)?;
        Some((call, turn))
    })?;
    let growth = instance(&call.term, turn.end())?;
    let is_used_up = |variable| growth.image(variable) == Term::Var(variable);
    if !call.consumed.iter().any(|local| is_used_up(local.variable)) {
        return None;
    }

    let consumed = call.consumed.iter().map(|local| (local, 0));
    let passed = call.passed.iter().map(|local| (local, local.pump.stride));
    let mut after = Subst::default();
    for (local, kept) in consumed.chain(passed) {
        let pump = &local.pump;
        let (added, rest) = pump.context.peeled(&growth.image(local.variable));
        if rest != Term::Var(local.variable) {
            return None;
        }
        after.0.insert(local.variable, pumps.family(&pump.context, kept + added, &pump.closing));
    }
    let result = after.apply(turn.end());
    Some(Lemma { call, turn, recursion: Recursion::Tail(growth), after, result })
}

/// The lemma for a `turn` whose end has the term of `call` at `position`, below the root.
fn nested(
    call: Call,
    turn: Run,
    position: &[usize],
    rules: &Rules,
    pumps: &mut Pumps,
) -> Option<Lemma> {
    // What stands around the call is evaluated once, for all turns.
    let hole = Term::Var(HOLE);
    let surroundings = rules.normalise(&turn.end().replaced(position, hole.clone())?)?;
    let turn = turn.extended(&surroundings.steps)?;
    if *surroundings.end() == hole {
        return tail(&call, &turn, pumps);
    }
    let context = Context::around(surroundings.end(), &hole)?;
    let [position] = positions_of(surroundings.end(), |term| *term == hole).try_into().ok()?;

    let last_call = rules.normalise(&closing(&call.consumed).apply(&call.term))?;
    let returned = last_call.end();
    let (after, returns, family) = if is_plain(returned) {
        let family = pumps.family(&context, 1, returned);
        (Subst::single(RETURNED, family.clone()), None, family)
    } else {
        // The n contexts join those of the pump that is returned.
        let (primitive, stride) = context.primitive();
        let variable = primitive.peeled(returned).1.as_var()?;
        let pump = &call.passed.iter().find(|local| local.variable == variable)?.pump;
        if pump.context != primitive {
            return None;
        }
        let joined = pumps.family(&primitive, stride + pump.stride, &pump.closing);
        let after = Subst::single(variable, joined);
        let family = after.apply(returned);
        (after, Some((variable, context.repeated(1, &Term::Var(variable)))), family)
    };
    let recursion = Recursion::Nested(Nesting { position, last_call, returns });
    Some(Lemma { call, turn, recursion, after, result: context.repeated(1, &family) })
}

fn positions_of(term: &Term, wanted: impl Fn(&Term) -> bool) -> Vec<Vec<usize>> {
    let mut positions = Vec::new();
    for_each_position(term, |position, subterm| {
        if wanted(subterm) {
            positions.push(position.to_vec());
        }
    });
    positions
}
