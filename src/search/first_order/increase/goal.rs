//! Conditional constraints: that a pair decreases, given what must be rewritten around it.
//!
//! All variables stand for normal forms.

use finis_verify::internal::terms::first_order::{Subst, Term, Trs};

/// The premise that `from` rewrites to the normal form `to`.
#[derive(Clone, PartialEq, Eq)]
pub struct Reach {
    pub from: Term,
    pub to: Term,
}

/// That an instance of a pair decreases or is bounded. One proof serves for each of these.
#[derive(Clone, PartialEq, Eq)]
pub struct Claim {
    pub lhs: Term,
    pub rhs: Term,
}

/// An induction hypothesis: for all values of the `bound` variables, the `reaches` imply the
/// `claim`. Those variables occur nowhere else.
#[derive(Clone, PartialEq, Eq)]
pub struct Hypothesis {
    pub bound: Vec<u32>,
    /// The first is that of the recursive call.
    pub reaches: Vec<Reach>,
    pub claim: Claim,
}

/// That three kinds of premises imply a claim.
#[derive(Clone)]
pub struct Goal {
    pub reaches: Vec<Reach>,
    pub hypotheses: Vec<Hypothesis>,
    /// What hypotheses have given.
    pub facts: Vec<Claim>,
    pub claim: Claim,
}

/// Whether no symbol of `term` is defined.
pub fn is_data(trs: &Trs, term: &Term) -> bool {
    term.subterms().filter_map(Term::root).all(|symbol| !trs.defines(symbol))
}

impl Reach {
    /// Such a premise says nothing, but a hypothesis may ask for it.
    pub fn is_trivial(&self) -> bool {
        self.from == self.to
    }

    pub fn vars(&self) -> impl Iterator<Item = u32> {
        self.from.vars().chain(self.to.vars())
    }

    /// Whether a variable of the result of one occurs in the other.
    pub fn is_linked_to(&self, other: &Self) -> bool {
        let feeds = |a: &Self, b: &Self| a.to.vars().any(|var| b.vars().any(|used| used == var));
        feeds(self, other) || feeds(other, self)
    }

    pub fn instance(&self, subst: &Subst) -> Self {
        Self { from: subst.apply(&self.from), to: subst.apply(&self.to) }
    }
}

impl Claim {
    pub fn instance(&self, subst: &Subst) -> Self {
        Self { lhs: subst.apply(&self.lhs), rhs: subst.apply(&self.rhs) }
    }
}

impl Hypothesis {
    fn instance(&self, subst: &Subst) -> Self {
        Self {
            bound: self.bound.clone(),
            reaches: self.reaches.iter().map(|reach| reach.instance(subst)).collect(),
            claim: self.claim.instance(subst),
        }
    }

    /// Data for the bound variables under which all its premises are among the `known` ones.
    pub fn trigger(&self, trs: &Trs, known: &[Reach]) -> Option<Subst> {
        let vars = self.reaches.iter().flat_map(Reach::vars);
        let free = vars.filter(|var| !self.bound.contains(var));
        let fixed = Subst(free.map(|var| (var, Term::Var(var))).collect());
        let mut subst = match_all(trs, &self.reaches, known, fixed)?;
        subst.0.retain(|var, _| self.bound.contains(var));
        Some(subst)
    }
}

/// An extension of `subst` by data that turns each of the `wanted` premises into a `known` one.
fn match_all(trs: &Trs, wanted: &[Reach], known: &[Reach], subst: Subst) -> Option<Subst> {
    let Some((first, others)) = wanted.split_first() else {
        return subst.0.values().all(|image| is_data(trs, image)).then_some(subst);
    };
    for candidate in known {
        let mut extended = subst.clone();
        if extended.extend_to_match(&first.from, &candidate.from)
            && extended.extend_to_match(&first.to, &candidate.to)
            && let Some(found) = match_all(trs, others, known, extended)
        {
            return Some(found);
        }
    }
    None
}

impl Goal {
    pub fn new(reaches: Vec<Reach>, claim: Claim) -> Self {
        Self { reaches, hypotheses: Vec::new(), facts: Vec::new(), claim }
    }

    pub fn instance(&self, subst: &Subst) -> Self {
        let mut instance = Self {
            reaches: Vec::new(),
            hypotheses: self.hypotheses.iter().map(|known| known.instance(subst)).collect(),
            facts: self.facts.iter().map(|fact| fact.instance(subst)).collect(),
            claim: self.claim.instance(subst),
        };
        for reach in &self.reaches {
            instance.assume(reach.instance(subst));
        }
        instance
    }

    pub fn assume(&mut self, reach: Reach) {
        if !self.reaches.contains(&reach) {
            self.reaches.push(reach);
        }
    }

    pub fn without(&self, reach: &Reach) -> Self {
        let mut goal = self.clone();
        goal.reaches.retain(|other| other != reach);
        goal
    }

    /// The size of all that is still to be rewritten.
    pub fn weight(&self) -> usize {
        let open = self.reaches.iter().filter(|reach| !reach.is_trivial());
        open.map(|reach| reach.from.size()).sum()
    }

    /// The goal with no premise but `reach` and those that a chain of results links to it.
    pub fn around(&self, reach: &Reach) -> Self {
        let mut linked = vec![reach.clone()];
        let mut others = self.without(reach).reaches;
        others.retain(|other| !other.is_trivial());
        while let Some(at) =
            others.iter().position(|other| linked.iter().any(|known| known.is_linked_to(other)))
        {
            linked.push(others.remove(at));
        }
        Self::new(linked, self.claim.clone())
    }
}
