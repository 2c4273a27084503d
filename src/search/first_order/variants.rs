//! Other systems whose termination implies that of the given one.

use super::transform::{JOIN_WIDTH, MAX_JOIN_STEPS, joining_steps};
use crate::search::budget::Budget;
use finis_verify::internal::certificate::first_order::model::{
    TrsProof, UncurriedSymbol, Uncurrying,
};
use finis_verify::internal::check::first_order::Uncurrier;
use finis_verify::internal::terms::first_order::strings::reversed;
use finis_verify::internal::terms::first_order::trs::{distinct, symbols};
use finis_verify::internal::terms::first_order::{Name, Rule, Symbol, Term, Trs};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// A step with a placeholder for its subproof, and the system that it leads to.
pub type Variant = (TrsProof, Vec<Rule>);

/// The largest number of applications that one symbol absorbs.
const MAX_APPLICATIONS: usize = 16;

/// A constant called `stem`, with a number if one of `terms` has a symbol of that name.
pub fn unused_constant<'a>(terms: impl IntoIterator<Item = &'a Term>, stem: &str) -> Symbol {
    let taken: FxHashSet<_> = symbols(terms).iter().map(|it| it.name().text.clone()).collect();
    let mut name = stem.to_owned();
    for number in 1.. {
        if !taken.contains(name.as_str()) {
            break;
        }
        name = format!("{stem}_{number}");
    }
    Symbol::named(name, 0)
}

/// The system read backwards, if its terms are strings.
pub fn reversal(rules: &[Rule]) -> Option<Variant> {
    let result: Vec<_> = rules.iter().map(reversed).collect::<Option<_>>()?;
    let next = Box::new(TrsProof::Empty);
    Some((TrsProof::StringReversal { result: result.clone(), next }, result))
}

/// The binary symbol that is most often its own first argument in a left side, among those that
/// never have a variable there. It need not be so if it is the only symbol with arguments.
fn application(rules: &[Rule]) -> Option<&Symbol> {
    let mut nestings = IndexMap::<&Symbol, Option<usize>, FxBuildHasher>::default();
    for term in rules.iter().flat_map(|rule| rule.lhs().subterms()) {
        if let (Some(symbol), [first, _]) = (term.root(), term.args()) {
            let count = nestings.entry(symbol).or_insert(Some(0));
            *count =
                count.zip(first.root()).map(|(count, root)| count + usize::from(root == symbol));
        }
    }
    let defined: FxHashSet<_> = rules.iter().map(|rule| rule.lhs().root()).collect();
    let candidates = nestings.into_iter().filter_map(|(symbol, count)| Some((symbol, count?)));
    let (symbol, count) =
        candidates.filter(|(it, _)| defined.contains(&Some(*it))).max_by_key(|it| it.1)?;
    (count > 0 || is_applicative(rules)).then_some(symbol)
}

/// Whether all symbols but one are constants.
pub fn is_applicative(rules: &[Rule]) -> bool {
    symbols(rules.iter().flat_map(Rule::sides)).iter().filter(|symbol| symbol.arity() > 0).count()
        == 1
}

/// The system in which each symbol takes the arguments that it is anywhere applied to.
pub fn uncurrying(rules: &[Rule]) -> Option<Variant> {
    let application = application(rules)?;
    let sides = || rules.iter().flat_map(Rule::sides);
    let mut applied = IndexMap::<&Symbol, usize, FxBuildHasher>::default();
    for term in sides().flat_map(Term::subterms) {
        let spine = std::iter::successors(Some(term), |term| term.args().first());
        let mut roots = spine.map(Term::root).enumerate().take(MAX_APPLICATIONS + 1);
        if let Some((count @ 1.., Some(head))) = roots.find(|(_, root)| *root != Some(application))
        {
            applied.entry(head).and_modify(|most| *most = count.max(*most)).or_insert(count);
        }
    }
    let mut taken: FxHashSet<_> = symbols(sides()).iter().map(|it| it.name().clone()).collect();
    let entries = applied.into_iter().map(|(symbol, count)| {
        let numbered = (1..).map(|number| format!("{}_{number}", symbol.name().text));
        let names = numbered.map(|text| Name { text: text.into(), marks: 0 });
        let fresh = names.filter(|name| taken.insert(name.clone())).take(count);
        let names = [symbol.name().clone()].into_iter().chain(fresh).collect();
        UncurriedSymbol { symbol: symbol.clone(), names }
    });
    Some(uncurried(&Trs::new(rules.iter().cloned()), application.name(), entries.collect()))
}

/// No left side of `trs` may apply a variable.
fn uncurried(trs: &Trs, application: &Name, symbols: Vec<UncurriedSymbol>) -> Variant {
    let uncurrier = Uncurrier::new(application, &symbols);
    let expand = |rule: &Rule| {
        uncurrier.eta_expansion(rule).filter(|it| !trs.has_instance(it.lhs(), it.rhs()))
    };
    let expansions = trs.rules().iter().flat_map(|it| std::iter::successors(expand(it), expand));
    let (eta_rules, uncurry_rules) = (distinct(expansions), uncurrier.uncurrying_rules());
    let uncurried = trs.rules().iter().chain(&eta_rules).map(|it| uncurrier.uncurried_rule(it));
    let result = distinct(uncurried.chain(uncurry_rules.iter().cloned()));
    let application = application.clone();
    let information = Uncurrying { application, symbols, uncurry_rules, eta_rules };
    let next = Box::new(TrsProof::Empty);
    (TrsProof::Uncurry { information, result: result.clone(), next }, result)
}

/// The system with rules `f(x₁, …, xₙ) → sink` that make it locally confluent, so that innermost
/// rewriting decides its termination. They join the critical pairs that do not join without them.
///
/// CPF has no step of its own for adding rules. But `uncurry` takes any uncurrying rules beyond
/// those that it needs, and here it has nothing to uncurry.
pub fn joining(rules: &[Rule], budget: &Budget) -> Option<Variant> {
    let trs = Trs::new(rules.iter().cloned());
    let patterns = rules.iter().flat_map(|rule| rule.lhs().args());
    let matched = FxHashSet::from_iter(symbols(patterns));
    let mut sinking = IndexSet::<Symbol, FxBuildHasher>::default();
    // A rule for a symbol in a pattern would overlap with the pairs.
    let unmatched_root = |term: &Term| term.root().filter(|&root| !matched.contains(root)).cloned();
    for rule in trs.rules() {
        budget.check();
        for overlap in trs.critical_pairs(rule) {
            if !trs.joins(&overlap, MAX_JOIN_STEPS, JOIN_WIDTH) {
                sinking.insert(unmatched_root(&overlap.outer)?);
                sinking.insert(unmatched_root(&overlap.inner)?);
            }
        }
    }
    // Each new rule overlaps with those of its symbol, whose results must sink too.
    let mut done = 0;
    while let Some(symbol) = sinking.get_index(done) {
        let flat = Term::flat(symbol.clone());
        for number in trs.lhss().unifiable(&flat) {
            sinking.insert(unmatched_root(trs.rules()[number].rhs())?);
        }
        done += 1;
    }
    if sinking.is_empty() {
        return None;
    }

    let sink = unused_constant(rules.iter().flat_map(Rule::sides), "sink");
    let to_sink = |symbol| Rule::new(&Term::flat(symbol), &Term::flat(sink.clone()));
    let uncurry_rules: Vec<_> = sinking.into_iter().map(to_sink).collect();
    let result = [trs.rules(), &uncurry_rules].concat();
    joining_steps(&Trs::new(result.iter().cloned()), budget)?;
    let application = sink.name().clone();
    // The schema asks for one entry at least.
    let symbols = vec![UncurriedSymbol { symbol: sink, names: vec![application.clone()] }];
    let information = Uncurrying { application, symbols, uncurry_rules, eta_rules: Vec::new() };
    let next = Box::new(TrsProof::Empty);
    Some((TrsProof::Uncurry { information, result: result.clone(), next }, result))
}
