//! Rules that share their variables with the terms around them.

use super::{Rule, Term};
use std::fmt;

/// A rule whose variables are not renumbered: they are those of a constraint or a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpenRule {
    pub lhs: Term,
    pub rhs: Term,
}

impl OpenRule {
    /// `rule` with each variable given another `number`.
    pub fn renamed(rule: &Rule, number: impl Fn(u32) -> u32) -> Self {
        let mut rename = |var| Term::Var(number(var));
        Self { lhs: rule.lhs().map_vars(&mut rename), rhs: rule.rhs().map_vars(&mut rename) }
    }

    /// The rule that it is up to the names of variables.
    pub fn closed(&self) -> Rule {
        Rule::new(&self.lhs, &self.rhs)
    }

    /// Each occurrence of a variable, from left to right.
    pub fn vars(&self) -> impl Iterator<Item = u32> {
        self.lhs.vars().chain(self.rhs.vars())
    }
}

impl fmt::Display for OpenRule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} => {}", self.lhs, self.rhs)
    }
}
