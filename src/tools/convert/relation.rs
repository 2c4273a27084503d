//! Under which relation a format reads the rules, and which answers then carry over.

use super::Format;
use finis_verify::Answer;
use finis_verify::internal::terms::higher_order::{Head, Relation, Rule, System, Term};

/// How a system is written.
pub struct Plan {
    /// `None` for first-order rewriting.
    pub relation: Option<Relation>,
    /// If the question changes: the one answer that carries back to the original, and why.
    pub one_way: Option<(Answer, String)>,
}

/// Plans to write `system`, which is unsorted if `first_order`, in `format`.
///
/// The steps of every higher-order relation are sequences of union-beta's steps. So a YES carries
/// back from union-beta to the others, and a NO from the others to union-beta. Plain and
/// union-beta termination are the same if no left side applies a free variable; `docs/convert.md`
/// has the argument.
pub fn plan(system: &System, first_order: bool, format: Format) -> Result<Plan, String> {
    let exact = |relation| Ok(Plan { relation, one_way: None });
    let target = match format {
        Format::Rules => Relation::SecondOrder,
        _ if first_order || is_unsorted(system) => return exact(None),
        Format::Ari => Relation::UnionBeta,
        Format::Xtc => Relation::Plain,
    };
    if first_order {
        refuse(system, |rule| {
            let is_ill =
                rule.lhs.symbol().is_none() || rule.rhs.meta_bound() > rule.lhs.meta_bound();
            is_ill.then_some("has a variable for its left side, or a new one on its right")
        })?;
    }
    if system.relation == target {
        return exact(Some(target));
    }
    if let Some(symbol) = system.signature.symbols().iter().find(|symbol| !symbol.ty.is_ground()) {
        let ty = &symbol.ty;
        return Err(format!(
            "{symbol} : {ty} stands for all its instances, and {format} has no type variables"
        ));
    }
    refuse(system, |rule| {
        rule.lhs.symbol().is_none().then_some("has a left side that does not start with a symbol")
    })?;
    if target == Relation::SecondOrder {
        second_order(system)?;
    }
    let one_way = match (difference(system, &system.relation), difference(system, &target)) {
        (None, None) => None,
        (Some(why), None) => Some((Answer::Yes, why)),
        (None, Some(why)) => Some((Answer::No, why)),
        // Second-order steps are steps of an HRS.
        _ if (&system.relation, &target) == (&Relation::Hrs, &Relation::SecondOrder) => {
            Some((Answer::No, "the terms of an HRS may have variables of function type".into()))
        }
        (Some(one), Some(other)) => return Err(format!("{one}; and {other}")),
    };
    if target == Relation::UnionBeta {
        refuse(system, |rule| {
            let is_pattern = |term: &Term| {
                finis_verify::internal::terms::higher_order::distinct_variables(term.args())
                    .is_some()
            };
            let mut applied = rule.lhs.subterms().filter(|(term, _)| is_free(term));
            (!applied.all(|(term, _)| is_pattern(term)))
                .then_some("has a left side that is no pattern")
        })?;
    }
    Ok(Plan { relation: Some(target), one_way })
}

/// Why termination under `relation` may be another question than under union-beta, if it may.
fn difference(system: &System, relation: &Relation) -> Option<String> {
    let applies = |rule: &&Rule| {
        rule.lhs.subterms().any(|(term, _)| is_free(term) && term.children().next().is_some())
    };
    match relation {
        Relation::UnionBeta => None,
        Relation::Plain => system.rules.iter().find(applies).map(|rule| {
            format!(
                "rule {} applies a free variable on its left side, which in XTC matches only an \
                 application",
                rule.number
            )
        }),
        Relation::SecondOrder => {
            Some("ARI and XTC have application and β-steps, and .rules has neither".into())
        }
        Relation::Hrs => Some("an HRS rewrites modulo βη, and ARI and XTC make β a step".into()),
    }
}

fn is_free(term: &Term) -> bool {
    matches!(term.head(), Head::Meta(..))
}

/// Whether it is second-order with one sort and no binders: its terms are first-order terms.
fn is_unsorted(system: &System) -> bool {
    let types = system.signature.symbols().iter().map(|symbol| &symbol.ty);
    let mut parts = types.flat_map(|ty| ty.inputs().chain([ty.result()])).peekable();
    let first = parts.peek().copied();
    system.relation == Relation::SecondOrder
        && parts.all(|part| Some(part) == first && part.is_sort() && part.is_ground())
}

fn second_order(system: &System) -> Result<(), String> {
    if let Some(symbol) =
        system.signature.symbols().iter().find(|symbol| !symbol.ty.is_second_order())
    {
        return Err(format!("the type of {symbol}, {}, is not second-order", symbol.ty));
    }
    let flaw = |term: &Term| match term.head() {
        Head::Lambda(..) => (!term.args().is_empty()).then_some("has a β-redex"),
        _ if !term.ty().is_sort() => Some("has a function that lacks arguments"),
        Head::Symbol(_) => None,
        _ => (!term.args().is_empty()).then_some("applies a variable"),
    };
    refuse(system, |rule| {
        rule.sides().into_iter().flat_map(Term::subterms).find_map(|(term, _)| flaw(term))
    })
}

/// Names the first rule that has a `flaw`.
fn refuse(system: &System, flaw: impl Fn(&Rule) -> Option<&'static str>) -> Result<(), String> {
    let found = system.rules.iter().find_map(|rule| Some((rule.number, flaw(rule)?)));
    found.map_or(Ok(()), |(number, flaw)| Err(format!("rule {number} {flaw}")))
}
