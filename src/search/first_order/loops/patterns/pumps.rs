//! Terms that grow with a number n, in a normal form.
//!
//! Such a *family* is an ordinary term in which some variables are *pumps*. A pump stands for a
//! context that is repeated a multiple of n times around a closing term. Equal pumps are the same
//! variable, so families can be compared and rewritten as terms are.

use finis_verify::internal::terms::first_order::{Subst, Term};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The variables below this stand for any term, the same for each n. Those from here on belong to
/// one lemma.
pub const FIRST_LOCAL: u32 = 100;
/// The variables from here on are pumps.
pub const FIRST_PUMP: u32 = 200;
/// The variable for the holes of a context.
pub const HOLE: u32 = 1 << 20;

/// Whether `term` has only variables that stand for any term.
pub fn is_plain(term: &Term) -> bool {
    term.var_bound() <= FIRST_LOCAL
}

/// The terms for the pumps or local variables of `general` that turn it into `special`.
pub fn instance(general: &Term, special: &Term) -> Option<Subst> {
    let images = Subst::matching(general, special)?;
    let keeps_the_others = images.domain().all(|variable| variable >= FIRST_LOCAL);
    keeps_the_others.then_some(images)
}

/// A term with one or more holes below its root, all of which get the same term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Context(Term);

impl Context {
    /// What `outer` has around the copies of its proper subterm `inner`, if that is plain.
    pub fn around(outer: &Term, inner: &Term) -> Option<Self> {
        fn punched(term: &Term, inner: &Term) -> Option<Term> {
            if term == inner {
                return Some(Term::Var(HOLE));
            }
            if term.size() <= inner.size() || term.root().is_none() {
                return is_plain(term).then(|| term.clone());
            }
            let args = term.args().iter().map(|arg| punched(arg, inner)).collect::<Option<_>>()?;
            Some(Term::app(term.root()?.clone(), args))
        }
        let is_inside = outer.subterms().skip(1).any(|term| term == inner);
        is_inside.then(|| punched(outer, inner)).flatten().map(Self)
    }

    /// `term` inside so many copies of the context.
    pub fn repeated(&self, times: usize, term: &Term) -> Term {
        let mut term = term.clone();
        for _ in 0..times {
            term =
                self.0.map_vars(&mut |var| if var == HOLE { term.clone() } else { Term::Var(var) });
        }
        term
    }

    /// How many copies of the context `term` starts with, and what they hold.
    pub fn peeled(&self, term: &Term) -> (usize, Term) {
        let (mut count, mut rest) = (0, term.clone());
        while let Some(mut images) = instance(&self.0, &rest)
            && let Some(inner) = images.0.remove(&HOLE)
        {
            count += 1;
            rest = inner;
        }
        (count, rest)
    }

    /// The smallest context of which this one is a repetition, and how often it is repeated.
    pub fn primitive(&self) -> (Self, usize) {
        for inner in self.0.subterms().skip(1).filter(|term| !is_plain(term)) {
            if let Some(part) = Self::around(&self.0, inner)
                && let (count, Term::Var(HOLE)) = part.peeled(&self.0)
            {
                return (part, count);
            }
        }
        (self.clone(), 1)
    }
}

/// `stride` times n copies of the `context` around the `closing` term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pump {
    /// It is primitive.
    pub context: Context,
    pub stride: usize,
    /// It is plain, and does not start with the context.
    pub closing: Term,
}

impl Pump {
    /// What one more in n makes of a `variable` that stands for this pump.
    pub fn pumped(&self, variable: u32) -> Term {
        self.context.repeated(self.stride, &Term::Var(variable))
    }
}

/// The pumps that have a variable.
#[derive(Default)]
pub struct Pumps(IndexSet<Pump, FxBuildHasher>);

impl Pumps {
    pub fn all(&self) -> Vec<Pump> {
        self.0.iter().cloned().collect()
    }

    pub fn get(&self, variable: u32) -> Option<&Pump> {
        self.0.get_index(variable.checked_sub(FIRST_PUMP)? as usize)
    }

    /// The family of `stride` times n copies of `context` around the plain term `closing`.
    pub fn family(&mut self, context: &Context, stride: usize, closing: &Term) -> Term {
        if stride == 0 {
            return closing.clone();
        }
        let (context, count) = context.primitive();
        let (outside, closing) = context.peeled(closing);
        let pump = Pump { context: context.clone(), stride: stride * count, closing };
        let variable = FIRST_PUMP + self.0.insert_full(pump).0 as u32;
        context.repeated(outside, &Term::Var(variable))
    }
}
