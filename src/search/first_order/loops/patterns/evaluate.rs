//! Evaluation, by pairs at the root and by rules below it.

use finis_verify::internal::terms::first_order::{Rule, Subst, Term, Trs};
use rustc_hash::FxHashSet;

/// The most terms that one evaluation passes through.
const MOST_TERMS: usize = 200;
/// The size beyond which a term is not evaluated further.
const LARGEST: usize = 400;

/// A step by a rule or a pair, unless `By` allows more.
#[derive(Clone)]
pub struct Step<By = Rule> {
    pub position: Vec<usize>,
    pub by: By,
    /// The whole term after the step.
    pub result: Term,
}

impl Step {
    fn by_rule(term: &Term, position: &[usize], rule: &Rule) -> Option<Self> {
        let result = term.replaced(position, rule.rewrite(term.at(position)?)?)?;
        Some(Self { position: position.to_vec(), by: rule.clone(), result })
    }
}

/// A rewrite sequence.
pub struct Run<By = Rule> {
    pub start: Term,
    pub steps: Vec<Step<By>>,
}

impl Run {
    pub fn empty(start: Term) -> Self {
        Self { start, steps: Vec::new() }
    }

    pub fn end(&self) -> &Term {
        self.steps.last().map_or(&self.start, |step| &step.result)
    }

    /// Adds steps with the rules and positions of `steps`, if they apply.
    pub fn extended(mut self, steps: &[Step]) -> Option<Self> {
        for step in steps {
            self.steps.push(Step::by_rule(self.end(), &step.position, &step.by)?);
        }
        Some(self)
    }
}

/// Which of two nested subterms comes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Innermost,
    Outermost,
}

impl Order {
    /// The position of the first subterm of `term` that is `wanted`, from left to right.
    pub fn first(self, term: &Term, wanted: &impl Fn(&Term) -> bool) -> Option<Vec<usize>> {
        term.root()?;
        if self == Self::Outermost && wanted(term) {
            return Some(Vec::new());
        }
        for (index, arg) in term.args().iter().enumerate() {
            if let Some(mut position) = self.first(arg, wanted) {
                position.insert(0, index);
                return Some(position);
            }
        }
        (self == Self::Innermost && wanted(term)).then(Vec::new)
    }
}

pub struct Rules<'a> {
    pub pairs: Trs,
    pub system: &'a Trs,
}

impl Rules<'_> {
    /// Those that define the root of `term`, if any do.
    pub fn for_root(&self, term: &Term) -> &Trs {
        let is_marked = term.root().is_some_and(|root| self.pairs.defines(root));
        if is_marked { &self.pairs } else { self.system }
    }

    pub fn is_redex(&self, term: &Term) -> bool {
        let mut rules = self.for_root(term).candidates_for(term);
        rules.any(|rule| Subst::matching(rule.lhs(), term).is_some())
    }

    /// The position of the first innermost redex of `term`.
    pub fn redex(&self, term: &Term) -> Option<Vec<usize>> {
        Order::Innermost.first(term, &|subterm| self.is_redex(subterm))
    }

    pub fn steps_at(&self, term: &Term, position: &[usize]) -> Vec<Step> {
        let Some(redex) = term.at(position) else { return Vec::new() };
        let rules = self.for_root(redex).candidates_for(redex);
        rules.filter_map(|rule| Step::by_rule(term, position, rule)).collect()
    }

    /// The ways in which the evaluation of `term` goes on.
    pub fn steps(&self, term: &Term, order: Order) -> Vec<Step> {
        let position = order.first(term, &|subterm| self.is_redex(subterm));
        position.map_or(Vec::new(), |position| self.steps_at(term, &position))
    }

    /// A shortest run from `term` to a normal form.
    pub fn normalise(&self, term: &Term) -> Option<Run> {
        if self.redex(term).is_none() {
            return Some(Run::empty(term.clone()));
        }
        let mut runs = Runs::from(term);
        while let Some(reached) = runs.advance(&mut |term| self.steps(term, Order::Innermost)) {
            if self.redex(&reached).is_none() {
                return Some(runs.latest());
            }
        }
        None
    }
}

/// The runs from one term, the shortest first.
pub struct Runs<By> {
    start: Term,
    /// The last step of each run, with the number of the run before that step.
    runs: Vec<(Option<usize>, Step<By>)>,
    seen: FxHashSet<Term>,
    /// The number of the run that was reached last.
    latest: Option<usize>,
}

impl<By: Clone> Runs<By> {
    pub fn from(start: &Term) -> Self {
        Self { start: start.clone(), runs: Vec::new(), seen: FxHashSet::default(), latest: None }
    }

    /// Continues the latest run by its `steps`, and returns the end of the next.
    pub fn advance(&mut self, steps: &mut impl FnMut(&Term) -> Vec<Step<By>>) -> Option<Term> {
        let end = self.latest.map_or(&self.start, |number| &self.runs[number].1.result);
        if self.runs.len() < MOST_TERMS && end.size() <= LARGEST {
            for step in steps(end) {
                if self.seen.insert(step.result.clone()) {
                    self.runs.push((self.latest, step));
                }
            }
        }
        let next = self.latest.map_or(0, |number| number + 1);
        let end = self.runs.get(next)?.1.result.clone();
        self.latest = Some(next);
        Some(end)
    }

    pub fn latest(&self) -> Run<By> {
        let numbers = std::iter::successors(self.latest, |&number| self.runs[number].0);
        let mut steps: Vec<_> = numbers.map(|number| self.runs[number].1.clone()).collect();
        steps.reverse();
        Run { start: self.start.clone(), steps }
    }
}
