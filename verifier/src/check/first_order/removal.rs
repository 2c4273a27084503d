//! The proof rules that measure terms: by a reduction pair, or by the subterm relation.

use super::order::{self, Decrease, ReductionPair};
use super::{require_all, require_among, size_change};
use crate::certificate::first_order::model::{
    ArgumentFilter, Filter, Order, SizeChangeGraph, SizeMeasure,
};
use crate::failure::first_order::Condition::*;
use crate::failure::{Checked, Step, unsupported};
use crate::terms::first_order::trs::{symbols, without};
use crate::terms::first_order::{Problem, Rule, Symbol, Term};
use rustc_hash::FxHashSet;

/// The subterm relation, or a reduction pair together with the symbols that it is built for.
struct Measure {
    step: Step,
    order: Option<Box<dyn ReductionPair>>,
    signature: Vec<Symbol>,
}

impl Measure {
    fn subterms(step: Step) -> Self {
        Self { step, order: None, signature: Vec::new() }
    }

    fn new(step: Step, order: &Order, rules: &[&[Rule]]) -> Checked<Self> {
        let signature = symbols(rules.iter().copied().flatten().flat_map(Rule::sides));
        Ok(Self { step, order: Some(order::over(order, &signature)?), signature })
    }

    /// Requires a decrease between two terms taken from `rule`.
    fn require(&self, rule: &Rule, [left, right]: [&Term; 2], strict: bool) -> Checked {
        let decrease = match &self.order {
            Some(order) => order.compare(left, right),
            None if left == right => Decrease::Weak,
            None if left.subterms().any(|subterm| subterm == right) => Decrease::Strict,
            None => Decrease::None,
        };
        let (needed, condition) = match strict {
            true => (Decrease::Strict, NotStrict),
            false => (Decrease::Weak, NotWeak),
        };
        if decrease < needed && self.order.as_ref().is_some_and(|order| order.is_in_doubt()) {
            return Err(unsupported(self.step, "a comparison of <max> by cases", rule));
        }
        self.step.require(decrease >= needed, rule, condition)
    }

    /// Requires all `rules` to decrease, and the `strict` ones among them strictly.
    fn orient<'a>(&self, rules: &[Rule], strict: impl IntoIterator<Item = &'a Rule>) -> Checked {
        let strict = FxHashSet::from_iter(strict);
        rules.iter().try_for_each(|rule| self.require(rule, rule.sides(), strict.contains(rule)))
    }

    fn require_monotone(&self) -> Checked {
        self.signature.iter().try_for_each(|symbol| {
            let is_monotone = self.order.as_ref().is_some_and(|order| order.is_monotone(symbol));
            self.step.require(is_monotone, symbol, NotMonotone)
        })
    }

    /// Requires that the `listed` rules, if given, hold the usable rules of some `subterms` of
    /// pairs. Innermost steps at regarded positions use no others. Otherwise, a minimal chain gives
    /// one that uses only those and projections, which every order here orients (Giesl, Thiemann,
    /// Schneider-Kamp and Falke, *Mechanizing and Improving Dependency Pairs*, 2006).
    fn require_usable<'a>(
        &self,
        problem: &'a Problem,
        subterms: impl IntoIterator<Item = (&'a Rule, &'a Term)>,
        listed: Option<&[Rule]>,
    ) -> Checked {
        let (Some(listed), Some(order)) = (listed, &self.order) else { return Ok(()) };
        let usable = problem.usable_rules_of(subterms, &|symbol, at| order.regards(symbol, at));
        require_among(self.step, &usable, listed, UsableRuleMissing)
    }
}

fn right_sides(problem: &Problem) -> impl Iterator<Item = (&Rule, &Term)> {
    problem.pairs.iter().map(|pair| (pair, pair.rhs()))
}

/// If all rules decrease in a strictly monotone order, those that do so strictly apply only
/// finitely often (Geser, *Relative Termination*, 1990). Termination does not depend on symbols
/// outside the rules.
pub fn rules(step: Step, problem: &Problem, order: &Order, removed: &[Rule]) -> Checked<Problem> {
    let measure = Measure::new(step, order, &[problem.rules()])?;
    measure.require_monotone()?;
    measure.orient(problem.rules(), removed)?;
    Ok(problem.without(&[], removed))
}

/// If all pairs and all (usable) rules decrease, the pairs that do so strictly occur only finitely
/// often in a chain (Arts and Giesl, 2000).
pub fn pairs(
    step: Step,
    problem: &Problem,
    order: &Order,
    removed: &[Rule],
    usable: Option<&[Rule]>,
) -> Checked<Problem> {
    let rules = usable.unwrap_or(problem.rules());
    let measure = Measure::new(step, order, &[&problem.pairs, rules])?;
    measure.require_usable(problem, right_sides(problem), usable)?;
    measure.orient(rules, [])?;
    measure.orient(&problem.pairs, removed)?;
    Ok(problem.without(removed, &[]))
}

/// With a strictly monotone order, rules that decrease strictly go too. With usable rules, so do
/// the others, and whatever has a symbol on its left that is on no right side of a pair or usable
/// rule: to apply them takes a projection, which decreases strictly (Giesl, Thiemann,
/// Schneider-Kamp and Falke, 2006). A minimal chain may need symbols outside the problem, so the
/// order must be monotone in a further, binary one.
pub fn pairs_and_rules(
    step: Step,
    problem: &Problem,
    order: &Order,
    [removed, removed_rules]: [&[Rule]; 2],
    usable: Option<&[Rule]>,
) -> Checked<Problem> {
    let rules = usable.unwrap_or(problem.rules());
    // No certificate can hold this name.
    let projection = Rule::new(&Term::flat(Symbol::named("any other symbol\0", 2)), &Term::Var(0));
    let measure = Measure::new(step, order, &[&problem.pairs, rules, &[projection]])?;
    measure.require_monotone()?;
    measure.require_usable(problem, right_sides(problem), usable)?;
    let produced = FxHashSet::from_iter(symbols(problem.pairs.iter().chain(rules).map(Rule::rhs)));
    let must_fall = |rule: &&Rule| {
        let mut consumed = rule.lhs().subterms().filter_map(Term::root);
        usable.is_none() || consumed.all(|symbol| produced.contains(symbol))
    };
    measure.orient(rules, removed_rules.iter().filter(must_fall))?;
    measure.orient(&problem.pairs, removed.iter().filter(must_fall))?;
    let kept = without(rules, removed_rules).into_iter().filter(|rule| problem.trs.contains(rule));
    Ok(problem.without(removed, &[]).with_rules(kept))
}

/// The subterm criterion (Hirokawa and Middeldorp, *Dependency Pairs Revisited*, 2004): along a
/// minimal chain the projected terms terminate, and are rewritten or replaced by subterms, so only
/// finitely often by proper ones. A symbol that does not collapse projects to the whole term.
pub fn subterms(
    step: Step,
    problem: &Problem,
    projection: &ArgumentFilter,
    removed: &[Rule],
) -> Checked<Problem> {
    let entries = order::table(step, &projection.entries, |entry| &entry.symbol)?;
    let strict = FxHashSet::from_iter(removed);
    for pair in &problem.pairs {
        let [left, right] = pair.sides().map(|side| -> Checked<&Term> {
            match side.root().and_then(|root| entries.get(root)).map(|it| (&it.symbol, &it.filter))
            {
                Some((root, Filter::Collapsing { position })) => {
                    Ok(&side.args()[order::index(step, root, *position)?])
                }
                _ => Ok(side),
            }
        });
        Measure::subterms(step).require(pair, [left?, right?], strict.contains(pair))?;
    }
    Ok(problem.without(removed, &[]))
}

/// If each edge of the pairs' graphs is a decrease and the graphs are size-change terminating,
/// there is no infinite minimal chain (Thiemann and Giesl, *The Size-Change Principle and Dependency
/// Pairs for Termination of Term Rewriting*, 2005). With a reduction pair, the rules that are usable
/// for the edges' targets must decrease weakly.
pub fn size_change(
    step: Step,
    problem: &Problem,
    measure: &SizeMeasure,
    graphs: &[SizeChangeGraph],
) -> Checked {
    let pairs = FxHashSet::from_iter(&problem.pairs);
    let graphs: Vec<_> = graphs.iter().filter(|it| pairs.contains(&it.pair)).cloned().collect();
    let drawn = FxHashSet::from_iter(graphs.iter().map(|graph| &graph.pair));
    require_all(step, &problem.pairs, |pair| drawn.contains(pair), NotListed)?;
    let (measure, rules, usable) = match measure {
        SizeMeasure::Subterm => (Measure::subterms(step), &[][..], None),
        SizeMeasure::ReductionPair { order, usable } => {
            let rules = usable.as_deref().unwrap_or(problem.rules());
            (Measure::new(step, order, &[&problem.pairs, rules])?, rules, usable.as_deref())
        }
    };
    let mut targets = Vec::new();
    for SizeChangeGraph { pair, edges } in &graphs {
        for edge in edges {
            let source = pair.lhs().at(edge.source.checked_sub(1).as_slice());
            let target = pair.rhs().at(edge.target.checked_sub(1).as_slice());
            let ends = source.zip(target).ok_or_else(|| step.reject(pair, NoSuchPosition))?;
            measure.require(pair, ends.into(), edge.strict)?;
            targets.push((pair, ends.1));
        }
    }
    measure.require_usable(problem, targets, usable)?;
    measure.orient(rules, [])?;
    step.require(size_change::terminates(problem, &graphs), "the graphs", NoDescent)
}
