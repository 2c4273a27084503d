//! Infinite rewrite sequences. Most are loops, which lead from a term to one that contains an
//! instance of it.

mod flat;
mod patterns;
mod unfold;

pub use unfold::Style;

use crate::search::budget::Budget;
use finis_verify::internal::base::limits::{metered, steps_left, stop};
use finis_verify::internal::certificate::first_order::model::{
    Binding, Context, RewriteSequence, RewriteStep, Substitution, TrsDisproof,
};
use finis_verify::internal::terms::first_order::trs::for_each_position;
use finis_verify::internal::terms::first_order::{Rule, Subst, Symbol, Term, Trs};
use flat::{Cell, MAX_SIZE, MAX_SYMBOLS, arguments};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use unfold::{Rules, Search};

#[derive(Default)]
struct Signature(IndexSet<Symbol, FxBuildHasher>);

impl Signature {
    fn flatten(&mut self, term: &Term) -> Vec<Cell> {
        let cells = term.subterms().map(|subterm| match subterm {
            Term::Var(var) => Cell::variable(*var as usize),
            Term::App(app) => {
                Cell::symbol(self.0.insert_full(app.symbol.clone()).0, subterm.size())
            }
        });
        cells.collect()
    }

    fn term(&self, cells: &[Cell], at: usize) -> Term {
        if cells[at].is_variable() {
            return Term::Var(cells[at].number() as u32);
        }
        let args = arguments(cells, at).map(|arg| self.term(cells, arg)).collect();
        Term::app(self.0[cells[at].number()].clone(), args)
    }
}

/// Looks for an infinite sequence of `system` that follows some of its dependency `pairs` and
/// `rules`. It returns only if it finds one or has nothing left to try, so it must be metered.
///
/// The backward style is the last resort for loops. If it finds none, as many steps again go to
/// the search for a sequence that is no loop.
pub fn find(
    system: &Trs,
    pairs: &[Rule],
    rules: &[Rule],
    style: Style,
    budget: &Budget,
) -> Option<TrsDisproof> {
    if style.forward {
        return unfolded(system, pairs, rules, style, budget);
    }
    match metered(steps_left(), || unfolded(system, pairs, rules, style, budget)) {
        Ok(found) => found.or_else(|| patterns::find(system, pairs, budget)),
        Err(reason) => patterns::find(system, pairs, budget).or_else(|| stop(reason)),
    }
}

/// A loop that unfolding finds.
fn unfolded(
    system: &Trs,
    pairs: &[Rule],
    rules: &[Rule],
    style: Style,
    budget: &Budget,
) -> Option<TrsDisproof> {
    let is_small = |rule: &&Rule| rule.sides().iter().all(|side| side.size() <= MAX_SIZE);
    let mut used: Vec<_> = pairs.iter().filter(is_small).collect();
    let pairs = used.len();
    used.extend(rules.iter().filter(is_small));
    let (mut signature, mut directed) =
        (Signature::default(), [Rules::default(), Rules::default()]);
    for (index, rule) in used.iter().enumerate() {
        let [lhs, rhs] = rule.sides().map(|side| signature.flatten(side));
        if signature.0.len() > MAX_SYMBOLS {
            return None;
        }
        directed[0].push(&rhs, &lhs, index < pairs);
        directed[1].push(&lhs, &rhs, index < pairs);
    }
    let (start, steps) = Search::new(&directed, style).run(pairs, budget)?;
    let steps = steps.into_iter().map(|(rule, position)| (used[rule], position));
    replay(system, unmarked(&signature.term(&start, 0))?, steps)
}

/// The loop of one pair whose right side is an instance of its left, however large it is.
pub fn immediate(system: &Trs, pairs: &[Rule]) -> Option<TrsDisproof> {
    let pair = pairs.iter().find(|pair| Subst::matching(pair.lhs(), pair.rhs()).is_some())?;
    replay(system, unmarked(pair.lhs())?, [(pair, Vec::new())])
}

fn unmarked(term: &Term) -> Option<Term> {
    let mut name = term.root()?.name().clone();
    name.marks = name.marks.checked_sub(1)?;
    Some(Term::app(Symbol::new(name, term.args().len()), term.args().to_vec()))
}

/// The rule that a pair comes from, and the position of the call in its right side.
fn origin<'a>(system: &'a Trs, pair: &Rule) -> Option<(&'a Rule, Vec<usize>)> {
    let (lhs, call) = (unmarked(pair.lhs())?, unmarked(pair.rhs())?);
    let rules = system.lhss().generalising(&lhs).map(|at| &system.rules()[at]);
    rules.filter(|rule| *rule.lhs() == lhs).find_map(|rule| {
        let mut found = None;
        for_each_position(rule.rhs(), |position, subterm| {
            if found.is_none() && *subterm == call {
                found = Some((rule, position.to_vec()));
            }
        });
        found
    })
}

/// The loop for a chain from `start`, whose steps by pairs are those at the root.
fn replay<'a>(
    system: &Trs,
    start: Term,
    chain: impl IntoIterator<Item = (&'a Rule, Vec<usize>)>,
) -> Option<TrsDisproof> {
    let (mut term, mut focus, mut steps) = (start.clone(), Vec::new(), Vec::new());
    for (rule, below) in chain {
        let (rule, call) =
            if below.is_empty() { origin(system, rule)? } else { (rule, Vec::new()) };
        let position = [&focus[..], &below].concat();
        term = term.replaced(&position, rule.rewrite(term.at(&position)?)?)?;
        focus.extend(call);
        let position = position.iter().map(|index| index + 1).collect();
        steps.push(RewriteStep {
            position,
            rule: rule.clone(),
            relative: None,
            result: term.clone(),
        });
    }
    let mut images = Vec::from_iter(Subst::matching(&start, term.at(&focus)?)?.0);
    images.retain(|(var, image)| image.as_var() != Some(*var));
    images.sort_by_key(|(var, _)| *var);
    let entries =
        images.into_iter().map(|(var, image)| Binding { variable: Term::Var(var), image });
    Some(TrsDisproof::Loop {
        sequence: RewriteSequence { start, steps },
        substitution: Substitution { entries: entries.collect() },
        context: context(&term, &focus)?,
    })
}

fn context(term: &Term, position: &[usize]) -> Option<Context> {
    let Some((&index, below)) = position.split_first() else { return Some(Context::Hole) };
    Some(Context::Below {
        name: term.root()?.name().clone(),
        before: term.args()[..index].to_vec(),
        inner: Box::new(context(&term.args()[index], below)?),
        after: term.args()[index + 1..].to_vec(),
    })
}
