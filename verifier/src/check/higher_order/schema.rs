//! The General Schema (Blanqui, RTA 2000), as in Hamana, LMCS 18(2:18), 2022, section 3.
//!
//! **Theorem.** Let the rules of a class of the precedence be accessible, and call only symbols of
//! the class and computable ones. If each call within the class is smaller than the left side
//! under the class's status, then every right side is in the computable closure of its left side,
//! and the symbols of the class are computable.

use super::access::Access;
use super::context::{Context, Part};
use super::descent::{compare_multisets, is_below, project};
use super::pairs::Pair;
use super::processors::projections;
use crate::certificate::higher_order::model::{Class, Descent, Status};
use crate::check::decrease::Decrease;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::Term;

/// Checks the calls within `class`. Every layer has the other hypotheses.
pub fn check(step: Step, context: &Context, part: &Part, class: &Class) -> Checked {
    let table = projections(step, context, &class.members)?;

    // The symbols of a class share one status, so their lists are compared place by place.
    if let Status::Lexicographic { places } = &class.status {
        for member in &class.members {
            let has_all_places = member.positions.len() == places.len();
            step.require(has_all_places, &member.name, Condition::StatusLength)?;
        }
    }

    for rule in &part.rules {
        for pair in Pair::of(rule, |symbol| part.symbols.contains(symbol)) {
            let [caller, callee] = pair.roots();
            let left = &table[caller];
            let right = &table[callee];

            // The rule itself writes each compared argument: one that comes later may be anything.
            if !are_supplied(left, rule.lhs.args().len()) || !are_supplied(right, pair.supplied) {
                return Err(step.reject(rule, Condition::MissingArgument(brief(&pair.rhs))));
            }

            // The call is smaller than the left side.
            let large = project(&pair.lhs, left);
            let small = project(&pair.rhs, right);
            if !is_smaller(&context.access, &class.status, large, small) {
                return Err(step.reject(rule, Condition::CallNotSmaller(brief(&pair.rhs))));
            }
        }
    }
    Ok(())
}

/// Whether a term with `count` arguments has those at `indices`.
fn are_supplied(indices: &[usize], count: usize) -> bool {
    indices.iter().all(|index| *index < count)
}

fn is_smaller(access: &Access, status: &Status, large: Vec<&Term>, small: Vec<&Term>) -> bool {
    match status {
        Status::Multiset { descent } => {
            compare_multisets(access, descent, large, small) == Decrease::Strict
        }
        Status::Lexicographic { places } => is_smaller_list(access, places, &large, &small),
    }
}

/// The first place at which the lists differ decides, by its own kind of descent.
fn is_smaller_list(access: &Access, places: &[Descent], large: &[&Term], small: &[&Term]) -> bool {
    for (place, descent) in places.iter().enumerate() {
        if large[place] != small[place] {
            return is_below(access, descent, large[place], small[place]);
        }
    }
    false
}
