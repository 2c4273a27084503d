//! A call on a family, with a *local* variable in the place of each pump.

use super::pumps::{Context, FIRST_LOCAL, FIRST_PUMP, Pump, Pumps, instance, is_plain};
use finis_verify::internal::terms::first_order::{Subst, Term};

/// The local variable for what a recursive call below the root returns.
pub const RETURNED: u32 = FIRST_PUMP - 1;

#[derive(Clone)]
pub struct Local {
    pub variable: u32,
    /// For an accumulator that starts as a plain term, its stride is 0.
    pub pump: Pump,
    /// The family that it stands for.
    pub family: Term,
}

/// The substitution that gives each of the `locals` its `image`.
fn each_to(locals: &[Local], image: impl Fn(&Local) -> Term) -> Subst {
    Subst(locals.iter().map(|local| (local.variable, image(local))).collect())
}

pub fn pumping(locals: &[Local]) -> Subst {
    each_to(locals, |local| local.pump.pumped(local.variable))
}

pub fn closing(locals: &[Local]) -> Subst {
    each_to(locals, |local| local.pump.closing.clone())
}

/// What becomes of the copies of one pump.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Copies {
    /// Each gets a variable, so that they may change in different ways.
    Apart,
    /// They share one, as a rule with a repeated variable needs.
    Together,
}

enum Role {
    Consumed,
    Passed,
}

#[derive(Clone)]
pub struct Call {
    /// It lacks one stride above each of the `consumed` variables.
    pub term: Term,
    pub consumed: Vec<Local>,
    /// A turn takes nothing from these, but may add to them.
    pub passed: Vec<Local>,
}

impl Call {
    /// The call for `family`, which consumes each pump that has a whole stride above it.
    pub fn of(family: &Term, copies: Copies, pumps: &Pumps) -> Option<Self> {
        let mut call = Self { term: family.clone(), consumed: Vec::new(), passed: Vec::new() };
        call.term = call.opened(family, copies, pumps)?;
        Some(call)
    }

    /// The call before its first turn.
    pub fn start(&self) -> Term {
        pumping(&self.consumed).apply(&self.term)
    }

    pub fn locals(&self) -> impl Iterator<Item = &Local> {
        self.consumed.iter().chain(&self.passed)
    }

    /// The variable for the `family` of a `pump`, unless there are too many.
    fn local(&mut self, role: Role, pump: Pump, family: Term, copies: Copies) -> Option<Term> {
        let variable = FIRST_LOCAL + self.locals().count() as u32;
        let locals = match role {
            Role::Consumed => &mut self.consumed,
            Role::Passed => &mut self.passed,
        };
        if copies == Copies::Together
            && let Some(known) = locals.iter().find(|local| local.pump == pump)
        {
            return Some(Term::Var(known.variable));
        }
        locals.push(Local { variable, pump, family });
        (variable < RETURNED).then_some(Term::Var(variable))
    }

    fn opened(&mut self, family: &Term, copies: Copies, pumps: &Pumps) -> Option<Term> {
        if is_plain(family) {
            return Some(family.clone());
        }
        // A term that is only copies of a context around a pump has no greater variable.
        let pump = pumps.get(family.var_bound() - 1)?;
        let (count, rest) = pump.context.peeled(family);
        if rest.root().is_some() {
            let args = family.args().iter().map(|arg| self.opened(arg, copies, pumps));
            return Some(Term::app(family.root()?.clone(), args.collect::<Option<_>>()?));
        }
        let (role, outside) = match count.checked_sub(pump.stride) {
            Some(outside) => (Role::Consumed, outside),
            None => (Role::Passed, count),
        };
        Some(pump.context.repeated(outside, &self.local(role, pump.clone(), rest, copies)?))
    }

    /// This call with a local variable for each plain subterm that has grown in the `next` call.
    pub fn with_accumulators(&self, next: &Term, copies: Copies) -> Option<Self> {
        let mut call = self.clone();
        call.term = call.generalised(&self.term, next, copies)?;
        Some(call)
    }

    fn generalised(&mut self, term: &Term, next: &Term, copies: Copies) -> Option<Term> {
        if term == next || (term.root().is_none() && !is_plain(term)) {
            return Some(term.clone());
        }
        if is_plain(term)
            && let Some(growth) = Context::around(next, term)
        {
            let (context, _) = growth.primitive();
            let (outside, closing) = context.peeled(term);
            let pump = Pump { context: context.clone(), stride: 0, closing: closing.clone() };
            let local = self.local(Role::Passed, pump, closing, copies)?;
            return Some(context.repeated(outside, &local));
        }
        let root = term.root().filter(|&root| next.root() == Some(root))?;
        let pairs = term.args().iter().zip(next.args());
        let args = pairs.map(|(arg, next)| self.generalised(arg, next, copies));
        Some(Term::app(root.clone(), args.collect::<Option<_>>()?))
    }

    /// The same call with `inner` for its term, if `inner` is its start with a stride less above
    /// some local variables. Only those are then consumed.
    pub fn consuming_as(&self, inner: &Term) -> Option<Self> {
        let images = instance(&self.term, inner)?;
        let is_kept = |local: &Local| images.image(local.variable) == Term::Var(local.variable);
        let mut call = Self { term: inner.clone(), consumed: Vec::new(), ..self.clone() };
        for local in &self.consumed {
            if is_kept(local) {
                call.consumed.push(local.clone());
            } else if images.image(local.variable) == local.pump.pumped(local.variable) {
                call.passed.push(local.clone());
            } else {
                return None;
            }
        }
        (!call.consumed.is_empty() && self.passed.iter().all(is_kept)).then_some(call)
    }
}
