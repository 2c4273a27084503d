//! A system of either order.

use super::{first_order, higher_order};

/// The rules of a problem, under their rewrite relation.
#[derive(Clone)]
pub enum System {
    FirstOrder(Vec<first_order::Rule>),
    HigherOrder(higher_order::System),
}

impl System {
    pub fn relation(&self) -> &'static str {
        match self {
            Self::FirstOrder(_) => "first-order",
            Self::HigherOrder(system) => match system.relation {
                higher_order::Relation::SecondOrder => "second-order",
                higher_order::Relation::UnionBeta => "union-beta",
                higher_order::Relation::Plain => "plain",
                higher_order::Relation::Hrs => "hrs",
            },
        }
    }

    pub fn rule_count(&self) -> usize {
        match self {
            Self::FirstOrder(rules) => rules.len(),
            Self::HigherOrder(system) => system.rules.len(),
        }
    }
}
