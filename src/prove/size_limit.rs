//! Whether a certificate can be small enough for the verifier to read it. Searching for one that
//! cannot, or writing it out, would take memory that nothing bounds.

use finis_verify::internal::base::limits::{MAX_BYTES, MAX_ELEMENTS, metered};
use finis_verify::internal::base::tree::Node;
use finis_verify::internal::certificate::Certificate;
use finis_verify::internal::terms::System;
use rustc_hash::FxHashSet;

/// The bytes of the shortest element, `{"var":"x"}`, that a term or rule takes in either encoding.
const ELEMENT: usize = 11;

/// Whether `limit` bytes may hold the rules of `system`, which every certificate writes out.
fn may_hold(limit: usize, system: &System) -> bool {
    // A symbol is an element with another for its name.
    let cost = |name: Option<&str>| ELEMENT + name.map_or(0, |name| ELEMENT + name.len());
    let mut left = limit;
    let mut fits = |cost: usize| left.checked_sub(cost).map(|rest| left = rest).is_some();
    match system {
        System::FirstOrder(rules) => {
            let mut seen = FxHashSet::default();
            rules.iter().filter(|rule| seen.insert(*rule)).all(|rule| {
                let mut terms = rule.sides().into_iter().flat_map(|side| side.subterms());
                fits(ELEMENT) && terms.all(|term| fits(cost(term.root().map(|f| &*f.name().text))))
            })
        }
        System::HigherOrder(system) => system.rules.iter().all(|rule| {
            let mut terms = rule.sides().into_iter().flat_map(|side| side.subterms());
            fits(ELEMENT) && terms.all(|(term, _)| fits(cost(term.symbol().map(|f| &*f.name))))
        }),
    }
}

pub fn has_room_for(system: &System) -> bool {
    may_hold(MAX_BYTES, system)
}

/// The elements of `certificate`, unless there are too many. Writing one takes a step.
pub fn tree(certificate: &Certificate) -> Option<Node<'static>> {
    metered(MAX_ELEMENTS as u64, || certificate.to_tree()).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Encoding, Options, Outcome, Problem, prove};

    #[test]
    fn the_estimate_is_below_the_size_of_a_certificate_and_grows_with_the_rules() {
        let rhs = format!("{}X{}", "s(".repeat(100), ")".repeat(100));
        for text in [
            format!("(VAR X) (RULES f(X) -> {rhs} f(X) -> {rhs})"),
            format!("signature f : N -> N; s : N -> N; rules f(X) => {rhs}"),
        ] {
            let problem = Problem::parse("", text.as_bytes()).unwrap();
            let options = Options { encoding: Encoding::Json, ..Options::default() };
            let Ok(Outcome::Proved(proof)) = prove(&problem, &options) else { panic!("{text}") };
            assert!(may_hold(proof.certificate.len(), problem.system()));
            assert!(!may_hold(2_000, problem.system()));
        }
    }

    #[test]
    fn rules_that_no_certificate_can_hold_are_a_maybe() {
        // Each β-step doubles the right side, and the name is long.
        let name = "c".repeat(MAX_BYTES >> 10);
        let rhs = (0..10).fold(name.clone(), |inner, _| format!("(\\x. p x x) ({inner})"));
        let text =
            format!("(FUN a : o  {name} : o  p : o -> o -> o) (VAR x : o) (RULES a -> {rhs})");
        let problem = Problem::parse("", text.as_bytes()).unwrap();
        let Ok(Outcome::Maybe(maybe)) = prove(&problem, &Options::default()) else { panic!() };
        assert!(maybe.to_string().starts_with("No certificate") && !maybe.more_time_could_help());
    }
}
