//! Substitutions, matching and unification.

use super::{Rule, Term};
use crate::base::limits::{MAX_DERIVED_NESTING, Stop, spend, stop};
use rustc_hash::{FxHashMap, FxHashSet};

/// A substitution. It leaves alone the variables that it does not bind.
#[derive(Clone, Debug, Default)]
pub struct Subst(pub FxHashMap<u32, Term>);

impl Subst {
    pub fn apply(&self, term: &Term) -> Term {
        term.map_vars(&mut |var| self.0.get(&var).cloned().unwrap_or(Term::Var(var)))
    }

    /// The substitution that turns `pattern` into `term`.
    pub fn matching(pattern: &Term, term: &Term) -> Option<Self> {
        let mut subst = Self::default();
        subst.extend_to_match(pattern, term).then_some(subst)
    }

    /// Binds more variables so that `pattern` becomes `term`, if that is possible.
    pub fn extend_to_match(&mut self, pattern: &Term, term: &Term) -> bool {
        spend(1);
        if let Term::Var(var) = pattern {
            return self.0.entry(*var).or_insert_with(|| term.clone()) == term;
        }
        let mut args = pattern.args().iter().zip(term.args());
        pattern.root() == term.root() && args.all(|(left, right)| self.extend_to_match(left, right))
    }

    /// The most general unifier of two terms, which may share variables. Of two variables it
    /// binds the one with the greater number.
    pub fn unifier(left: &Term, right: &Term) -> Option<Self> {
        let mut bindings = Bindings::default();
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            match (bindings.follow(left), bindings.follow(right)) {
                (Term::Var(x), Term::Var(y)) if x == y => {}
                (kept @ Term::Var(x), Term::Var(y)) if x < y => bindings.bind(*y, kept)?,
                (Term::Var(var), term) | (term, Term::Var(var)) => bindings.bind(*var, term)?,
                (left, right) if left.root() != right.root() => return None,
                (left, right) => pending.extend(left.args().iter().zip(right.args())),
            }
        }
        let mut solved = Self::default();
        for var in bindings.0.keys() {
            bindings.resolve(&Term::Var(*var), 0, &mut solved);
        }
        Some(solved)
    }
}

/// Bindings without a cycle, whose terms may hold bound variables.
#[derive(Default)]
struct Bindings<'a>(FxHashMap<u32, &'a Term>);

impl<'a> Bindings<'a> {
    /// `term`, or what it is bound to, until that is no bound variable.
    fn follow<'t>(&self, mut term: &'t Term) -> &'t Term
    where
        'a: 't,
    {
        loop {
            spend(1);
            match term.as_var().and_then(|var| self.0.get(&var)) {
                Some(next) => term = next,
                None => return term,
            }
        }
    }

    /// Binds `var`, unless it occurs in what `term` stands for.
    fn bind(&mut self, var: u32, term: &'a Term) -> Option<()> {
        let mut pending = vec![term];
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            for other in next.vars() {
                if other == var {
                    return None;
                }
                if let Some(image) = self.0.get(&other)
                    && seen.insert(other)
                {
                    pending.push(image);
                }
            }
        }
        self.0.insert(var, term);
        Some(())
    }

    /// What `term` stands for. Each variable is `solved` once.
    fn resolve(&self, term: &Term, depth: usize, solved: &mut Subst) -> Term {
        if depth > MAX_DERIVED_NESTING {
            stop(Stop::Nesting);
        }
        match term {
            Term::App(_) if term.var_bound() == 0 => term.clone(),
            Term::App(app) => {
                let args = app.args.iter().map(|arg| self.resolve(arg, depth + 1, solved));
                Term::app(app.symbol.clone(), args.collect())
            }
            Term::Var(var) if !self.0.contains_key(var) => term.clone(),
            Term::Var(var) => {
                if let Some(image) = solved.0.get(var) {
                    return image.clone();
                }
                let image = self.resolve(self.follow(term), depth, solved);
                solved.0.insert(*var, image.clone());
                image
            }
        }
    }
}

impl Rule {
    /// Whether `from → to` is an instance of this rule.
    pub fn has_instance(&self, from: &Term, to: &Term) -> bool {
        let mut subst = Subst::default();
        subst.extend_to_match(self.lhs(), from) && subst.extend_to_match(self.rhs(), to)
    }

    /// What the rule makes of `term` at the root.
    pub fn rewrite(&self, term: &Term) -> Option<Term> {
        Some(Subst::matching(self.lhs(), term)?.apply(self.rhs()))
    }
}
