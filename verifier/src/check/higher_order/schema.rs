//! The General Schema (Blanqui, RTA 2000), as in Hamana, LMCS 18(2:18), 2022, section 3.
//!
//! **Theorem.** Let the rules of a class of the precedence be accessible, and call only symbols of
//! the class and computable ones. If each call within the class is smaller than the left side
//! under the class's status, then every right side is in the computable closure of its left side,
//! and the symbols of the class are computable.

use super::context::{Context, Part};
use super::descent::{Change, is_below, multiset, project};
use super::pairs::Pair;
use super::processors::projections;
use crate::certificate::higher_order::model::{Class, Status};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};

pub fn check(step: Step, context: &Context, part: &Part, class: &Class) -> Checked {
    let positions = projections(step, context, &class.members)?;
    if let Status::Lexicographic { places } = &class.status {
        for member in &class.members {
            step.require(
                member.positions.len() == places.len(),
                &member.name,
                Condition::StatusLength,
            )?;
        }
    }
    for rule in &part.rules {
        for pair in Pair::of(rule, |symbol| part.symbols.contains(symbol)) {
            let [left, right] = pair.roots().map(|symbol| &positions[symbol]);
            let supplies = |indices: &[usize], count| indices.iter().all(|index| *index < count);
            if !supplies(left, rule.lhs.args().len()) || !supplies(right, pair.supplied) {
                return Err(step.reject(rule, Condition::MissingArgument(brief(&pair.rhs))));
            }
            let (large, small) = (project(&pair.lhs, left), project(&pair.rhs, right));
            let is_smaller = match &class.status {
                Status::Multiset { descent } => {
                    multiset(large, small, PartialEq::eq, |a, b| {
                        is_below(&context.access, descent, a, b)
                    }) == Change::Smaller
                }
                Status::Lexicographic { places } => (0..places.len())
                    .find(|&place| large[place] != small[place])
                    .is_some_and(|place| {
                        is_below(&context.access, &places[place], large[place], small[place])
                    }),
            };
            if !is_smaller {
                return Err(step.reject(rule, Condition::CallNotSmaller(brief(&pair.rhs))));
            }
        }
    }
    Ok(())
}
