//! The counter criterion, with its counters, tests and guards.

use super::Narrator;
use super::pairs::Named;
use super::terms::{abridged, term};
use crate::explain::document::Row;
use crate::explain::label::Label;
use crate::explain::markup::{agreeing, arguments, code, related};
use finis_verify::internal::certificate::higher_order::counter::{CounterEntry, TestEntry};
use finis_verify::internal::certificate::higher_order::model::{Guard, PairId};
use rustc_hash::{FxHashMap, FxHashSet};

impl Narrator<'_> {
    /// Says where the counter is, and shows the `rising` pairs.
    pub(super) fn counters(
        &mut self,
        pairs: &[Named],
        successor: &str,
        counters: &[CounterEntry],
        rising: &FxHashSet<PairId>,
    ) {
        self.doc.say(format!(
            "Use the counter criterion. The height of a term is the number of {} with which it \
             starts. No pair lowers the height of the counter, or changes a fixed argument.",
            code(successor)
        ));
        let rows = counters.iter().map(|CounterEntry { name, position, fixed }| {
            let text =
                format!("counts in argument {position}, and keeps {} fixed", arguments(fixed));
            Row::new(code(format_args!("{name}♯")), text)
        });
        self.doc.list("symbol", rows);

        let positions: FxHashMap<&str, usize> =
            counters.iter().map(|entry| (&*entry.name, entry.position)).collect();
        let mut rows = Vec::new();
        for (pair, label) in pairs.iter().filter(|(pair, _)| rising.contains(&pair.id)) {
            let [old, new] = pair.roots().map(|symbol| positions[&*symbol.name] - 1);
            let (old, new) = (&pair.lhs.args()[old], &pair.rhs.args()[new]);
            rows.push(Row::new(label, related(abridged(old), "<", abridged(new))));
        }
        self.doc.say(match rows.len() {
            0 => "No pair is listed as rising.",
            count => agreeing(count, "This pair is rising:", "These pairs are rising:"),
        });
        self.doc.list("pair", rows);
    }

    /// Shows the tests, and the pairs that they guard.
    pub(super) fn guards(&mut self, pairs: &[Named], tests: &[TestEntry], guards: &[Guard]) {
        if !tests.is_empty() {
            self.doc.say(
                "By its rules, a test gives its result only if the height of one argument is at \
                 most that of some reduct of another, plus a constant.",
            );
        }
        let rows = tests.iter().map(|TestEntry { name, result, low, high }| {
            let text =
                format!("gives {} only if argument {high} bounds argument {low}", code(result));
            Row::new(code(name), text)
        });
        self.doc.list("test", rows);

        let by_id: FxHashMap<PairId, Named> =
            pairs.iter().map(|&named| (named.0.id, named)).collect();
        let rows = guards.iter().map(|guard| {
            let (pair, label) = by_id[&guard.pair];
            Row::new(label, term(&pair.rhs.args()[guard.position - 1]))
        });
        self.doc.say(match guards.len() {
            0 => "No pair is listed as guarded.".into(),
            count => format!(
                "{} guarded: a chain goes on only if the test of the counter gives its result, and \
                 the bound depends on fixed arguments alone.",
                agreeing(count, "This pair is", "These pairs are")
            ),
        });
        self.doc.list("pair", rows);
        self.doc.say(
            "A bound terminates, so its reducts have a greatest height. Hence an infinite chain \
             ends up without rising pairs, or without guarded ones.",
        );
    }

    /// Opens the case of chains without the `removed` pairs, which are of this `kind`. Returns the others.
    pub(super) fn case_without<'p>(
        &mut self,
        kind: &str,
        pairs: &[Named<'p>],
        removed: &FxHashSet<PairId>,
    ) -> Vec<Named<'p>> {
        let (gone, rest): (Vec<Named>, Vec<Named>) =
            pairs.iter().partition(|(pair, _)| removed.contains(&pair.id));
        let names = |pairs: &[Named]| Label::list(pairs.iter().map(|(_, label)| *label));
        self.doc
            .subheading(format!("Without the {kind} {}", agreeing(gone.len(), "pair", "pairs")));
        self.doc.say(format!("Of {}, leave out {}.", names(pairs), names(&gone)));
        rest
    }
}
