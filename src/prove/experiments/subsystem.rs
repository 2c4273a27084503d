//! Some of a problem's rules as a system of their own, and the way back.

use super::findings::Rules;
use finis_verify::internal::certificate::Proof;
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof};
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::higher_order::Rule;

pub struct Subsystem {
    /// It has the whole signature. Its rules are numbered from 1, as in a file of its own.
    pub system: System,
    /// The number that each of them has in the problem.
    numbers: Vec<usize>,
}

impl Subsystem {
    pub fn of(whole: &System, rules: &Rules) -> Self {
        let system = match whole {
            System::FirstOrder(all) => {
                System::FirstOrder(rules.iter().map(|number| all[number - 1].clone()).collect())
            }
            System::HigherOrder(whole) => {
                let mut kept = Vec::new();
                for (number, original) in (1..).zip(rules) {
                    kept.push(Rule { number, ..whole.rules[original - 1].clone() });
                }
                System::HigherOrder(whole.with_rules(kept))
            }
        };
        Self { system, numbers: rules.iter().copied().collect() }
    }

    /// The numbers in the problem of those `rules` that the subsystem has.
    pub fn in_problem(&self, rules: &[usize]) -> Rules {
        rules.iter().filter_map(|&rule| self.original(rule)).collect()
    }

    fn original(&self, number: usize) -> Option<usize> {
        self.numbers.get(number.checked_sub(1)?).copied()
    }

    /// A loop of the subsystem as one of the problem. First-order steps quote their rules, so only
    /// higher-order ones change.
    pub fn lifted(&self, mut proof: Proof) -> Option<Proof> {
        if let Proof::HigherOrderLoops(Disproof::Loop { steps, .. }) = &mut proof {
            for step in steps {
                if let Contraction::Rule { number } = &mut step.by {
                    *number = self.original(*number)?;
                }
            }
        }
        if let Proof::HigherOrderLoops(Disproof::PolymorphicLoop { steps, .. }) = &mut proof {
            for step in steps {
                step.rule = self.original(step.rule)?;
            }
        }
        Some(proof)
    }
}
