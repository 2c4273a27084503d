//! The transformations that bring rules into the form that the methods need.

use finis_verify::internal::certificate::higher_order::model::Transformation::{
    self, ApplicationSymbols, ArgumentRule, EtaExpansion, Generalisation, Metavariables,
    TransparentSymbols,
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
    &[Generalisation, Metavariables, TransparentSymbols],
];

/// Sequences whose results may terminate, or have an order, where that of the first route does not.
const OTHER_ROUTES: [&[Transformation]; 2] =
    [&[Generalisation, Metavariables, ApplicationSymbols], &[ApplicationSymbols]];

/// A system that simulates the given one, and the transformations that lead to it.
pub struct Prepared {
    pub steps: Vec<Transformation>,
    pub system: System,
}

impl Prepared {
    fn by(route: &[Transformation], given: &System) -> Self {
        let mut prepared = Self { steps: Vec::new(), system: given.clone() };
        route.iter().for_each(|kind| prepared.transform(kind.clone()));
        prepared
    }

    /// Applies `kind` and records it, if it applies and changes something.
    fn transform(&mut self, kind: Transformation) {
        let Ok(result) = transform::apply(&kind, &self.system) else { return };
        if !result.rules.iter().map(Rule::sides).eq(self.system.rules.iter().map(Rule::sides)) {
            self.system = result;
            self.steps.push(kind);
        }
    }

    fn first_without_pattern(&self) -> Option<&Rule> {
        self.system.rules.iter().find(|rule| !rule.is_pattern_rule())
    }

    /// For a recursion from `F (s X)` to `F X`, adds the rule from the one to the other. No other
    /// comparison finds that call smaller, since both applications have become symbols.
    fn add_argument_rules(&mut self, given: &System) {
        let is_new = |term: &Term| {
            term.symbol().is_some_and(|symbol| given.signature.get(&symbol.name).is_none())
        };
        let mut wanted = Vec::new();
        for rule in &self.system.rules {
            let calls = rule.rhs.subterms().filter(|(term, _)| term.symbol().is_some());
            for (occurrence, (call, _)) in (1..).zip(calls) {
                if call.symbol() != rule.lhs.symbol() {
                    continue;
                }
                for (position, (large, small)) in (1..).zip(rule.lhs.args().iter().zip(call.args()))
                {
                    if is_new(large) && has_smaller_arguments(large, small) {
                        wanted.push(ArgumentRule { rule: rule.number, occurrence, position });
                    }
                }
            }
        }
        wanted.into_iter().for_each(|kind| self.transform(kind));
    }
}

/// Whether `small` is `large` with subterms in place of one or more of its arguments.
fn has_smaller_arguments(large: &Term, small: &Term) -> bool {
    let holds = |(arg, part): (&Term, &Term)| arg.subterms().any(|(term, _)| term == part);
    large != small
        && large.symbol() == small.symbol()
        && large.args().iter().zip(small.args()).all(holds)
}

/// A system of pattern rules that simulates `given`, or else a rule that stays none.
pub fn patterns(given: &System) -> Result<Prepared, Rule> {
    let mut obstacle = None;
    for route in ROUTES {
        let mut prepared = Prepared::by(route, given);
        obstacle = prepared.first_without_pattern().cloned();
        if obstacle.is_none() {
            if prepared.steps.contains(&TransparentSymbols) {
                prepared.add_argument_rules(given);
            }
            return Ok(prepared);
        }
    }
    Err(obstacle.expect("there is a route"))
}

/// The systems of pattern rules with application symbols that simulate `given`.
pub fn with_application_symbols(given: &System) -> Vec<Prepared> {
    let mut found: Vec<Prepared> = Vec::new();
    for route in OTHER_ROUTES {
        let prepared = Prepared::by(route, given);
        if prepared.steps.contains(&ApplicationSymbols)
            && prepared.first_without_pattern().is_none()
            && found.iter().all(|earlier| earlier.steps != prepared.steps)
        {
            found.push(prepared);
        }
    }
    found
}

/// The η-expanded system, unless it is the same.
pub fn eta_expanded(system: &System) -> Option<System> {
    let prepared = Prepared::by(&[EtaExpansion], system);
    (!prepared.steps.is_empty()).then_some(prepared.system)
}

/// Whether some symbol in the rules lacks arguments.
pub fn has_partial_application(system: &System) -> bool {
    let is_partial = |(term, _): (&Term, usize)| term.symbol().is_some() && !term.ty().is_sort();
    system.rules.iter().flat_map(Rule::sides).flat_map(Term::subterms).any(is_partial)
}
