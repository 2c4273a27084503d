//! What the experiments have shown so far. It is true at every moment, since the time may end at any.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Rules by their numbers in the problem, from 1.
pub type Rules = BTreeSet<usize>;

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// Up to and including this round.
    Round(usize),
    /// Until every method has come to its end.
    End,
}

/// How the search for YES on some rules has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The verifier has accepted a certificate, for these rules or for more.
    Terminates,
    NoProof(Reach),
    /// It was cut short, or its proof was not accepted.
    Unknown,
}

/// Fewer rules than the problem has, for which no proof was found.
#[derive(Clone, Debug)]
pub struct Core {
    pub rules: Rules,
    pub reach: Reach,
    /// Whether any fewer of them are known to terminate.
    pub is_minimal: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Course {
    /// They are not wanted, or there is nothing to find out.
    #[default]
    Unwanted,
    NoMemory,
    /// They wait for their start, or go on. If this is the last word, the time has run out.
    Unfinished,
    /// A limit or a fault has ended them.
    Broken,
    Finished,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub course: Course,
    /// Each within the one before. None of them is known to terminate.
    pub cores: Vec<Core>,
    /// For each rule that was left out alone, the verdict on all others.
    pub without: BTreeMap<usize, Verdict>,
    /// Several rules, without all of which the others have a certificate.
    pub without_several: Option<Rules>,
    /// The number of experiments that were started.
    pub count: usize,
    /// The number of rules in the latest one.
    pub latest_size: usize,
    /// Whether the search had an outside prover, which no experiment asks.
    pub lacks_outside: bool,
    /// What has gone wrong in finis itself.
    pub faults: BTreeSet<String>,
}

impl Findings {
    /// The smallest core that is worth showing. Many easy systems outlast their first round.
    pub fn core(&self) -> Option<&Core> {
        self.cores.iter().rfind(|core| core.reach > Reach::Round(1))
    }

    /// The rules such that leaving out one of them gives a certified YES.
    pub fn remedies(&self) -> Vec<usize> {
        let proved = self.without.iter().filter(|(_, verdict)| **verdict == Verdict::Terminates);
        proved.map(|(rule, _)| *rule).collect()
    }
}

/// Findings that other threads may read at any time.
#[derive(Default)]
pub struct Log(Mutex<Findings>);

impl Log {
    pub fn open(&self) -> MutexGuard<'_, Findings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
