//! Single experiments: a bounded search on some of the rules, whose proof goes to the verifier.

use super::findings::{Log, Reach, Rules, Verdict};
use super::subsystem::Subsystem;
use crate::prove::{Encoding, size_limit};
use crate::search::budget::Budget;
use crate::search::methods::{Method, Methods};
use crate::search::open::Open;
use crate::search::strategy::{self, Means};
use finis_verify::Answer;
use finis_verify::internal::base::limits::{guarded, metered};
use finis_verify::internal::certificate::{Certificate, Proof};
use finis_verify::internal::check;
use finis_verify::internal::failure::{Checked, Failure};
use finis_verify::internal::terms::System;
use rustc_hash::FxHashMap;

/// Why the experiments end before their plan does.
pub enum Halt {
    OutOfTime,
    /// The verifier accepts this disproof for the whole problem.
    Loop(Box<Proof>),
}

/// A search that found no proof.
struct Miss {
    reach: Reach,
    open: Rules,
}

pub struct Lab<'a> {
    whole: &'a System,
    means: Means<'a>,
    budget: &'a Budget,
    log: &'a Log,
    /// The sets of rules that have a certificate.
    certified: Vec<Rules>,
    missed: FxHashMap<Rules, Miss>,
}

impl<'a> Lab<'a> {
    pub fn new(whole: &'a System, means: Means<'a>, budget: &'a Budget, log: &'a Log) -> Self {
        // The work of an outside prover has no bound.
        let means = Means { outside: None, ..means };
        Self { whole, means, budget, log, certified: Vec::new(), missed: FxHashMap::default() }
    }

    /// Seeks a proof that `rules` terminate. They must be fewer than the problem has.
    pub fn prove(&mut self, rules: &Rules, reach: Reach) -> Result<Verdict, Halt> {
        if self.budget.is_spent() {
            return Err(Halt::OutOfTime);
        }
        // A method may need a rule that is left out, but a part of terminating rules terminates.
        if rules.is_empty() || self.certified.iter().any(|proved| rules.is_subset(proved)) {
            return Ok(Verdict::Terminates);
        }
        if let Some(miss) = self.missed.get(rules)
            && miss.reach >= reach
        {
            return Ok(Verdict::NoProof(miss.reach));
        }
        let left_out = self.only_rule_outside(rules);
        if let Some(rule) = left_out {
            self.log.open().without.entry(rule).or_insert(Verdict::Unknown);
        }
        let verdict = self.search_for_yes(rules, reach)?;
        let mut findings = self.log.open();
        if let Some(rule) = left_out {
            findings.without.insert(rule, verdict);
        }
        if verdict == Verdict::Terminates {
            findings.cores.retain(|core| !core.rules.is_subset(rules));
            self.certified.push(rules.clone());
        }
        Ok(verdict)
    }

    /// The rules that the latest search on `rules` has left open, if there was one.
    pub fn open_among(&self, rules: &Rules) -> Option<&Rules> {
        self.missed.get(rules).map(|miss| &miss.open)
    }

    /// Seeks a loop of `rules`, which is easier to see without the others.
    pub fn seek_loop(&self, rules: &Rules, reach: Reach) -> Result<(), Halt> {
        if !self.means.methods.contains(Method::Loop) {
            return Ok(());
        }
        let part = Subsystem::of(self.whole, rules);
        if let Some(Ok(proof)) = self.search(&part, Methods::of([Method::Loop]), reach)?
            && let Some(proof) = part.lifted(self.whole, proof)
            && self.is_accepted(self.whole, proof.clone())
        {
            return Err(Halt::Loop(Box::new(proof)));
        }
        Ok(())
    }

    fn only_rule_outside(&self, rules: &Rules) -> Option<usize> {
        let count = self.whole.rule_count();
        (1..=count).find(|rule| !rules.contains(rule)).filter(|_| rules.len() + 1 == count)
    }

    fn search_for_yes(&mut self, rules: &Rules, reach: Reach) -> Result<Verdict, Halt> {
        let part = Subsystem::of(self.whole, rules);
        match self.search(&part, self.means.methods.without(Method::Loop), reach)? {
            Some(Ok(proof)) => {
                let is_yes = proof.answer() == Answer::Yes && self.is_accepted(&part.system, proof);
                Ok(if is_yes { Verdict::Terminates } else { Verdict::Unknown })
            }
            Some(Err(open)) if !self.budget.has_lacked_memory() => {
                let reach = if open.exhausted { Reach::End } else { reach };
                let miss = Miss { reach, open: part.in_problem(&open.rules) };
                self.missed.insert(rules.clone(), miss);
                Ok(Verdict::NoProof(reach))
            }
            Some(Err(_)) | None => Ok(Verdict::Unknown),
        }
    }

    /// What a search comes to within its `reach`, unless it meets a limit.
    fn search(
        &self,
        part: &Subsystem,
        methods: Methods,
        reach: Reach,
    ) -> Result<Option<Result<Proof, Open>>, Halt> {
        let mut findings = self.log.open();
        findings.count += 1;
        findings.latest_size = part.system.rule_count();
        drop(findings);
        let last_round = match reach {
            Reach::Round(round) => round,
            Reach::End => usize::MAX,
        };
        let means = Means { methods: &methods, last_round, ..self.means };
        let search = || strategy::search(&part.system, means, self.budget, &|_, _| ());
        let outcome = metered(u64::MAX, search).ok();
        if !matches!(outcome, Some(Ok(_))) && self.budget.is_spent() {
            return Err(Halt::OutOfTime);
        }
        Ok(outcome)
    }

    fn is_accepted(&self, system: &System, proof: Proof) -> bool {
        let judgement = judged(system, proof);
        if let Err(fault @ (Failure::Rejected(_) | Failure::Unsupported(_))) = &judgement {
            self.log.open().faults.insert(format!("the verifier rejects its proof: {fault}"));
        }
        judgement.is_ok()
    }
}

/// The verifier's verdict on the bytes of a certificate for `system`.
fn judged(system: &System, proof: Proof) -> Checked {
    let certificate = Certificate::new(system, None, proof);
    let tree = size_limit::tree(&certificate).ok_or(Failure::Limit("it is too large".into()))?;
    let text = Encoding::Xml.write(&tree);
    guarded(text.len(), || {
        check::certificate(&Certificate::parse(text.as_bytes())?, Some(system)).map(drop)
    })?
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use finis_verify::internal::base::limits::on_deep_stack;
    use finis_verify::internal::certificate::first_order::model::TrsProof;
    use std::time::{Duration, Instant};

    const HOUR: Duration = Duration::from_secs(3600);
    /// The subterm criterion, which is all that round 0 has, does not prove the first two rules.
    const FIRST_ORDER: &str =
        "(VAR x) (RULES p(s(x)) -> x  f(s(x)) -> f(p(s(x)))  g(x) -> h(x)  h(x) -> g(x))";

    fn in_lab(text: &str, time: Duration, test: impl FnOnce(&mut Lab) + Send) {
        let problem = Problem::parse("", text.as_bytes()).unwrap();
        let methods = Methods::default();
        let budget = Budget::new(Instant::now() + time, 1);
        let log = Log::default();
        let means = Means::of(&methods);
        on_deep_stack(|| test(&mut Lab::new(problem.system(), means, &budget, &log))).unwrap();
    }

    #[test]
    fn a_search_that_is_stopped_has_not_come_to_its_end() {
        // A rule that loops by itself ends the search for YES in its first round.
        in_lab(&FIRST_ORDER.replace("-> h(x)", "-> g(x)"), HOUR, |lab| {
            let mut verdict = |rules: [usize; 2], reach| lab.prove(&rules.into(), reach).ok();
            assert_eq!(verdict([1, 2], Reach::Round(0)), Some(Verdict::NoProof(Reach::Round(0))));
            assert_eq!(verdict([1, 2], Reach::End), Some(Verdict::Terminates));
            assert_eq!(verdict([3, 4], Reach::Round(0)), Some(Verdict::NoProof(Reach::End)));
        });
    }

    #[test]
    fn a_search_without_time_has_no_verdict() {
        in_lab(FIRST_ORDER, Duration::ZERO, |lab| {
            assert!(matches!(lab.prove(&[3, 4].into(), Reach::End), Err(Halt::OutOfTime)));
            assert!(matches!(lab.seek_loop(&[3, 4].into(), Reach::End), Err(Halt::OutOfTime)));
        });
    }

    #[test]
    fn a_wrong_proof_is_a_fault_and_no_yes() {
        in_lab(FIRST_ORDER, HOUR, |lab| {
            assert!(!lab.is_accepted(lab.whole, Proof::Terminates(TrsProof::Empty)));
            assert_eq!(lab.log.open().faults.len(), 1);
        });
    }

    #[test]
    fn a_loop_of_some_rules_is_accepted_for_all() {
        let ground = "signature a, b, c, d : T\nrules a => b; b => c; c => d; d => c";
        let growing = "signature a, b, c : T; f : x -> T; box : x -> Box(x)
                       rules a => b; b => c; c => f(c); f(X) => f(box(X))";
        let unbound = "(VAR x) (RULES a -> b  b -> c  c -> d  d -> x)";
        for text in [FIRST_ORDER, unbound, ground, growing] {
            in_lab(text, HOUR, |lab| {
                assert!(lab.seek_loop(&[1, 2].into(), Reach::Round(1)).is_ok());
                let found = lab.seek_loop(&[3, 4].into(), Reach::End);
                assert!(matches!(found, Err(Halt::Loop(_))), "{text}");
            });
        }
    }
}
