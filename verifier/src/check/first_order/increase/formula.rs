//! Constraints as formulas: their variables, substitution, and implication by form alone.

use crate::base::limits::{NODE_COST, spend};
use crate::certificate::first_order::constraints::{Atom, Constraint, Relation};
use crate::terms::first_order::{Subst, Term};
use rustc_hash::FxHashSet;
use std::fmt;

impl Constraint {
    pub fn atom(left: Term, relation: Relation, right: Term) -> Self {
        Self::Atom(Atom { left, relation, right })
    }

    pub fn rewrites(from: Term, to: Term) -> Self {
        Self::atom(from, Relation::Rewrites, to)
    }

    /// Without `premises`, it is the `conclusion` itself.
    pub fn implication(premises: Vec<Self>, conclusion: Self) -> Self {
        spend(NODE_COST * (1 + premises.len()));
        if premises.is_empty() {
            return conclusion;
        }
        Self::Implication { premises, conclusion: Box::new(conclusion) }
    }

    /// Any constraint is read as an implication, perhaps without premises.
    pub fn premises(&self) -> &[Self] {
        match self {
            Self::Implication { premises, .. } => premises,
            Self::Atom(_) | Self::All { .. } => &[],
        }
    }

    pub fn conclusion(&self) -> &Self {
        match self {
            Self::Implication { conclusion, .. } => conclusion,
            Self::Atom(_) | Self::All { .. } => self,
        }
    }

    /// The two terms, if it says that the first rewrites to the second.
    pub fn as_rewrite(&self) -> Option<(&Term, &Term)> {
        match self {
            Self::Atom(Atom { left, relation: Relation::Rewrites, right }) => Some((left, right)),
            _ => None,
        }
    }

    pub fn free_variables(&self) -> FxHashSet<u32> {
        match self {
            Self::Atom(atom) => atom.left.vars().chain(atom.right.vars()).collect(),
            Self::Implication { premises, conclusion } => {
                let mut free = conclusion.free_variables();
                free.extend(premises.iter().flat_map(Self::free_variables));
                spend(free.len());
                free
            }
            Self::All { variable, body } => {
                let mut free = body.free_variables();
                free.remove(variable);
                free
            }
        }
    }

    /// The least number above all its variables, free or quantified.
    pub fn var_bound(&self) -> u32 {
        spend(1);
        match self {
            Self::Atom(atom) => atom.left.var_bound().max(atom.right.var_bound()),
            Self::Implication { premises, conclusion } => {
                premises.iter().map(Self::var_bound).fold(conclusion.var_bound(), u32::max)
            }
            Self::All { variable, body } => body.var_bound().max(variable + 1),
        }
    }

    /// The constraint with `subst` applied to its free variables. No quantifier captures one.
    pub fn substituted(&self, subst: &Subst) -> Self {
        spend(NODE_COST * subst.0.len());
        let fresh = subst.0.values().map(Term::var_bound).fold(self.var_bound(), u32::max);
        self.renumbered(&mut subst.clone(), fresh)
    }

    /// Applies `subst`, and gives a quantifier that lies below `k` others the variable `fresh + k`.
    /// Implications without premises go.
    fn renumbered(&self, subst: &mut Subst, fresh: u32) -> Self {
        spend(NODE_COST);
        match self {
            Self::Atom(Atom { left, relation, right }) => {
                Self::atom(subst.apply(left), relation.clone(), subst.apply(right))
            }
            Self::Implication { premises, conclusion } => {
                let premises = premises.iter().map(|premise| premise.renumbered(subst, fresh));
                Self::implication(premises.collect(), conclusion.renumbered(subst, fresh))
            }
            Self::All { variable, body } => {
                let outside = subst.image(*variable);
                subst.0.insert(*variable, Term::Var(fresh));
                let body = Box::new(body.renumbered(subst, fresh + 1));
                subst.0.insert(*variable, outside);
                Self::All { variable: fresh, body }
            }
        }
    }

    /// Whether it is `other` but for fewer premises, weaker ones, and the names that it quantifies.
    pub fn implies(&self, other: &Self) -> bool {
        let fresh = self.var_bound().max(other.var_bound());
        let stronger = self.renumbered(&mut Subst::default(), fresh);
        stronger.subsumes(&other.renumbered(&mut Subst::default(), fresh))
    }

    /// [`Self::implies`], where quantifiers at the same depth have the same variable.
    fn subsumes(&self, other: &Self) -> bool {
        spend(1);
        match (self, other) {
            (_, Self::Implication { premises: given, conclusion }) => {
                let is_given = |needed| given.iter().any(|premise| premise.subsumes(needed));
                self.conclusion().subsumes(conclusion) && self.premises().iter().all(is_given)
            }
            (Self::All { body, .. }, Self::All { body: other, .. }) => body.subsumes(other),
            _ => self == other,
        }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Atom(Atom { left, relation, right }) => match relation {
                Relation::Rewrites => write!(f, "{left} →* {right}"),
                Relation::Strict => write!(f, "{left} > {right}"),
                Relation::Weak => write!(f, "{left} ≥ {right}"),
            },
            Self::Implication { premises, conclusion } => {
                f.write_str("(")?;
                for (index, premise) in premises.iter().enumerate() {
                    write!(f, "{}{premise}", if index == 0 { "" } else { " ∧ " })?;
                }
                write!(f, " ⇒ {conclusion})")
            }
            Self::All { variable, body } => write!(f, "∀{}. {body}", Term::Var(*variable)),
        }
    }
}
