//! What a search leaves open, and why.

/// What a method lacked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    pub method: &'static str,
    pub reason: String,
}

/// The smallest part of a problem that stays open.
#[derive(Clone, Debug, Default)]
pub struct Open {
    /// The numbers of its rules in the input, from 1.
    pub rules: Vec<usize>,
    pub obstacles: Vec<Obstacle>,
    /// Whether every method came to its end, so that more time would not help.
    pub exhausted: bool,
}

impl Open {
    /// Those of its rules that a problem with so many has, each once and in order.
    pub fn rules_among(&self, count: usize) -> Vec<usize> {
        let mut rules = self.rules.clone();
        rules.retain(|number| (1..=count).contains(number));
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}
