//! Some of a problem's rules as a system of their own, and the way back.

use super::findings::Rules;
use finis_verify::internal::certificate::Proof;
use finis_verify::internal::certificate::first_order::model::TrsDisproof;
use finis_verify::internal::certificate::higher_order::model::{Contraction, Disproof};
use finis_verify::internal::terms::System;
use finis_verify::internal::terms::first_order::trs;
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

    /// A disproof of the subsystem as one of the `whole`.
    pub fn lifted(&self, whole: &System, proof: Proof) -> Option<Proof> {
        match (proof, whole, &self.system) {
            (Proof::HigherOrderLoops(disproof), ..) => {
                self.renumbered(disproof).map(Proof::HigherOrderLoops)
            }
            // Its steps quote their rules.
            (plain @ Proof::Loops(TrsDisproof::Loop { .. }), ..) => Some(plain),
            (Proof::Loops(disproof), System::FirstOrder(all), System::FirstOrder(own)) => {
                let removed = trs::without(all, own);
                Some(Proof::Loops(TrsDisproof::RuleRemoval { removed, next: Box::new(disproof) }))
            }
            _ => None,
        }
    }

    fn renumbered(&self, mut disproof: Disproof) -> Option<Disproof> {
        if let Disproof::Loop { steps, .. } = &mut disproof {
            for step in steps {
                if let Contraction::Rule { number } = &mut step.by {
                    *number = self.original(*number)?;
                }
            }
        }
        if let Disproof::PolymorphicLoop { steps, .. } = &mut disproof {
            for step in steps {
                step.rule = self.original(step.rule)?;
            }
        }
        Some(disproof)
    }
}
