//! The transformations that bring rules into the form that the methods need.

use super::{Step, Tools};
use crate::search::unproved::Unproved;
use finis_verify::internal::certificate::higher_order::model::Transformation::{
    self, ApplicationSymbols, EtaExpansion, Generalisation, Metavariables,
};
use finis_verify::internal::check::higher_order::transform;
use finis_verify::internal::terms::higher_order::{Rule, System, Term};

/// Sequences of transformations, those first that lose the least.
const ROUTES: [&[Transformation]; 6] = [
    &[],
    &[Metavariables],
    &[EtaExpansion],
    &[Generalisation, Metavariables],
    &[Generalisation, EtaExpansion],
    &[Generalisation, Metavariables, ApplicationSymbols],
];

/// Applies `kind` and records it, if it applies and changes something.
fn transform(system: &mut System, kind: &Transformation, steps: &mut Vec<Step>) {
    let Ok(result) = transform::apply(kind, system) else { return };
    if !result.rules.iter().map(Rule::sides).eq(system.rules.iter().map(Rule::sides)) {
        *system = result;
        steps.push(Step::Transformation(kind.clone()));
    }
}

/// A system of pattern rules that simulates `given`, or else a rule that stays none.
pub fn patterns(given: &System, tools: Tools, steps: &mut Vec<Step>) -> Result<System, Rule> {
    let mut obstacle = None;
    for route in ROUTES {
        let unproved = |kind| Unproved::of_transformation(kind, &given.relation);
        if !route.iter().filter_map(unproved).all(|step| tools.allows(step)) {
            continue;
        }
        let mut system = given.clone();
        steps.clear();
        route.iter().for_each(|kind| transform(&mut system, kind, steps));
        match system.rules.iter().find(|rule| !rule.is_pattern_rule()) {
            Some(rule) => obstacle = Some(rule.clone()),
            None => return Ok(system),
        }
    }
    Err(obstacle.expect("there is a route"))
}

/// The η-expanded system, unless it is the same.
pub fn eta_expanded(system: &System) -> Option<System> {
    let (mut system, mut steps) = (system.clone(), Vec::new());
    transform(&mut system, &EtaExpansion, &mut steps);
    steps.pop().map(|_| system)
}

/// Whether some symbol in the rules lacks arguments.
pub fn has_partial_application(system: &System) -> bool {
    let is_partial = |(term, _): (&Term, usize)| term.symbol().is_some() && !term.ty().is_sort();
    system.rules.iter().flat_map(Rule::sides).flat_map(Term::subterms).any(is_partial)
}
