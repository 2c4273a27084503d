//! Which experiment is made when. No choice depends on the clock.

use super::findings::{Core, Log, Reach, Rules, Verdict};
use super::lab::{Halt, Lab};

/// The last round of each stage's experiments. A final stage has no such bound.
const STAGES: [usize; 4] = [1, 2, 3, 4];
/// By how many rounds the search on a core is ahead. It is small, and may be merely hard.
const LEAD: usize = 1;
/// Up to so many suspects are left out one by one before anything else is tried.
const FEW_SUSPECTS: usize = 3;
/// The reach for leaving out a rule that nothing points to.
const SWEEP: Reach = Reach::Round(3);

pub struct Plan<'a> {
    lab: Lab<'a>,
    log: &'a Log,
    all: Rules,
    /// The rules that the search on all of them has left open.
    suspects: Rules,
}

impl<'a> Plan<'a> {
    pub fn new(lab: Lab<'a>, log: &'a Log, rule_count: usize, suspects: &[usize]) -> Self {
        let all: Rules = (1..=rule_count).collect();
        let suspects = suspects.iter().copied().filter(|rule| all.contains(rule)).collect();
        Self { lab, log, all, suspects }
    }

    pub fn run(&mut self) -> Result<(), Halt> {
        for round in STAGES {
            self.stage(Reach::Round(round), Reach::Round(round + LEAD))?;
        }
        self.shrink(Reach::End)?;
        if let Some(core) = self.core() {
            self.leave_out_each(&core, Reach::End)?;
        }
        if !self.has_remedy() {
            // A core may lack a rule that a proof needs, and so be none of the trouble.
            self.leave_out_each(&self.all.clone(), SWEEP)?;
            self.shrink(Reach::End)?;
        }
        match self.core() {
            Some(core) => self.lab.seek_loop(&core, Reach::End),
            None => Ok(()),
        }
    }

    fn stage(&mut self, reach: Reach, further: Reach) -> Result<(), Halt> {
        if self.suspects.len() <= FEW_SUSPECTS && !self.has_remedy() {
            self.leave_out_each(&self.suspects.clone(), reach)?;
        }
        self.shrink(reach)?;
        if let Some(core) = self.core()
            && self.stays_core(&core, further)?
        {
            // Only a rule of the core can be the one to leave out.
            self.leave_out_each(&core, reach)?;
            self.lab.seek_loop(&core, further)?;
        }
        if !self.has_remedy() {
            self.leave_out_several(reach)?;
        }
        Ok(())
    }

    fn core(&self) -> Option<Rules> {
        self.log.open().cores.last().map(|core| core.rules.clone())
    }

    fn has_remedy(&self) -> bool {
        !self.log.open().remedies().is_empty()
    }

    /// Searches on the smallest `core` again, and drops it unless there is still no proof.
    fn stays_core(&mut self, core: &Rules, reach: Reach) -> Result<bool, Halt> {
        let verdict = self.lab.prove(core, reach)?;
        let cores = &mut self.log.open().cores;
        if let (Verdict::NoProof(reach), Some(last)) = (verdict, cores.last_mut()) {
            last.reach = reach;
            return Ok(true);
        }
        cores.retain(|other| other.rules != *core);
        Ok(false)
    }

    /// Finds rules that have no proof within `reach`, though any fewer of them have one. It drops
    /// many rules at a time where it can, and first all that are not open.
    fn shrink(&mut self, reach: Reach) -> Result<(), Halt> {
        let mut kept = loop {
            match self.core() {
                Some(core) if self.stays_core(&core, reach)? => break core,
                Some(_) => {}
                None => break self.all.clone(),
            }
        };
        let open = self.lab.open_among(&kept).unwrap_or(&self.suspects);
        let (open, others): (Vec<usize>, _) = kept.iter().partition(|rule| open.contains(rule));
        let mut groups = vec![open, others];
        let mut is_minimal = true;
        while let Some(mut group) = groups.pop() {
            if group.is_empty() {
                continue;
            }
            let rest = &kept - &Rules::from_iter(group.iter().copied());
            match self.lab.prove(&rest, reach)? {
                Verdict::NoProof(reach) => {
                    kept = rest.clone();
                    self.log.open().cores.push(Core { rules: rest, reach, is_minimal: false });
                }
                _ if group.len() > 1 => {
                    let second_half = group.split_off(group.len() / 2);
                    groups.extend([second_half, group]);
                }
                Verdict::Terminates => {}
                Verdict::Unknown => is_minimal = false,
            }
        }
        if let Some(core) = self.log.open().cores.last_mut() {
            core.is_minimal = is_minimal;
        }
        Ok(())
    }

    fn leave_out_each(&mut self, rules: &Rules, reach: Reach) -> Result<(), Halt> {
        for &rule in rules {
            self.lab.prove(&(&self.all - &Rules::from([rule])), reach)?;
        }
        Ok(())
    }

    /// Leaves out whatever stays open until the rest has a proof, and then takes back what it can.
    fn leave_out_several(&mut self, reach: Reach) -> Result<(), Halt> {
        let known = self.log.open().without_several.clone();
        let mut left_out = known.unwrap_or_else(|| self.suspects.clone());
        if left_out.is_empty() {
            return Ok(());
        }
        loop {
            let rest = &self.all - &left_out;
            if self.lab.prove(&rest, reach)? == Verdict::Terminates {
                break;
            }
            match self.lab.open_among(&rest) {
                Some(open) if !open.is_empty() => left_out.extend(open),
                _ => return Ok(()),
            }
        }
        // Whatever could be taken back is, so the rest has a certificate of its own in the end.
        for rule in left_out.clone() {
            let fewer = &left_out - &Rules::from([rule]);
            if !fewer.is_empty()
                && self.lab.prove(&(&self.all - &fewer), reach)? == Verdict::Terminates
            {
                left_out = fewer;
            }
        }
        if left_out.len() > 1 && left_out.len() < self.all.len() {
            self.log.open().without_several = Some(left_out);
        }
        Ok(())
    }
}
