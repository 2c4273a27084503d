//! Bounded increase in words.

use super::{Narrator, among};
use crate::explain::document::Row;
use crate::explain::markup::{code, decrease, joined, polynomial, related, with_parameters};
use finis_verify::internal::base::polynomial::Polynomial;
use finis_verify::internal::certificate::first_order::constraints::{
    ConditionalProof, Constraint, Relation, SequenceProof,
};
use finis_verify::internal::certificate::first_order::model::Order;
use finis_verify::internal::check::first_order::increase::simplify::final_constraints;
use finis_verify::internal::check::first_order::increase::{Direction, Values};
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::first_order::{Problem, Rule, Term};
use rustc_hash::FxHashMap;

impl Narrator<'_> {
    /// Tells why no chain has both `strict` and `bound` pairs infinitely often.
    pub(super) fn bounded_increase(
        &mut self,
        old: &Problem,
        order: &Order,
        strict: &[Rule],
        bound: &[Rule],
        proof: &ConditionalProof,
    ) {
        let Order::Interpretation { entries, .. } = order else { return };
        let Ok(values) = Values::new(Step(order.tag()), order) else { return };
        self.doc.say(
            "Use bounded increase, with this interpretation over the integers. Any other symbol \
             stands for the sum of its arguments and 1.",
        );
        let rows = entries.iter().filter_map(|entry| {
            let head = with_parameters(format!("[{}]", entry.symbol), entry.symbol.arity());
            let value = values.of(&Term::flat(entry.symbol.clone())).ok()?;
            Some(Row::unlabelled(related(head, "=", signed(&value, |var| format!("x{}", var + 1)))))
        });
        self.doc.list("symbol", rows);
        self.usable_in_directions(old, &values);

        self.doc.say(format!(
            "Wherever a pair stands in a chain, it does not increase the value. These decrease it: \
             {}. These apply only at a value of at least {}: {}. For each sequence of pairs, that \
             comes down to the following, by the rules that lead from one pair to the next.",
            self.names(&among(&old.pairs, strict)),
            code(format_args!("[{}]", proof.constant)),
            self.names(&among(&old.pairs, bound)),
        ));
        let rows = proof.conditions.iter().map(|it| self.condition(old, &values, it, proof.before));
        let rows = Vec::from_iter(rows);
        self.doc.list("constraint", rows);
        self.doc.say("So no chain has pairs of both kinds infinitely often.");
    }

    fn usable_in_directions(&mut self, old: &Problem, values: &Values) {
        let usable = values.usable_rules(old);
        for (direction, verb) in
            [(Direction::NoIncrease, "increase"), (Direction::NoDecrease, "decrease")]
        {
            let rules = usable.iter().filter(|(_, own)| *own == direction);
            let rules = Vec::from_iter(rules.map(|(rule, _)| *rule));
            if !rules.is_empty() {
                let names = self.names(rules);
                self.doc.say(format!("These usable rules do not {verb} a value: {names}."));
            }
        }
    }

    fn condition(&self, old: &Problem, values: &Values, given: &SequenceProof, at: usize) -> Row {
        let labels = Vec::from_iter(given.pairs.iter().map(|pair| self.label(&pair.closed())));
        let subject = labels.get(at).map(ToString::to_string).unwrap_or_default();
        let text = match labels.len() {
            ..2 => code(given.constraint.conclusion()),
            _ => format!(
                "in the sequence {}: {}",
                joined(&labels, ", "),
                code(given.constraint.conclusion())
            ),
        };
        let finals = final_constraints(&old.trs, &given.constraint, &given.proof);
        let notes = finals.unwrap_or_default().into_iter().filter_map(|it| inequality(values, it));
        let mut notes = Vec::from_iter(notes);
        if notes.is_empty() {
            notes.push("no chain has this sequence".into());
        }
        Row::new(subject, text).with_notes(notes)
    }
}

/// A final constraint, by the values of its terms. Its variables are counted from 1.
fn inequality(values: &Values, constraint: &Constraint) -> Option<String> {
    let mut variables = Vec::from_iter(constraint.free_variables());
    variables.sort_unstable();
    let numbers: FxHashMap<u32, usize> = variables.into_iter().zip(1..).collect();
    let value = |term| Some(signed(&values.of(term).ok()?, |var| format!("n{}", numbers[&var])));
    let mut parts = Vec::new();
    for part in constraint.premises().iter().chain([constraint.conclusion()]) {
        let Constraint::Atom(atom) = part else { return None };
        let relation = decrease(atom.relation == Relation::Strict);
        parts.push(related(value(&atom.left)?, relation, value(&atom.right)?));
    }
    Some(joined(parts, " implies "))
}

/// A polynomial in which negative terms are subtracted. No `name` has a sign in it.
fn signed(value: &Polynomial, name: impl Fn(u32) -> String) -> String {
    polynomial(value, name).replace("-1·", "-").replace("+ -", "- ")
}
