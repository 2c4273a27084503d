//! The model criterion, with its order and its tables.

use super::Narrator;
use super::pairs::Named;
use crate::explain::document::Row;
use crate::explain::label::Label;
use crate::explain::markup::{agreeing, applied, code, counted, joined, listed, related};
use finis_verify::internal::certificate::higher_order::finite_model::{FiniteModel, ValueTable};
use finis_verify::internal::certificate::higher_order::model::PairId;
use finis_verify::internal::check::higher_order::finite_model::tuples;
use finis_verify::internal::terms::higher_order::Signature;
use rustc_hash::FxHashSet;

impl Narrator<'_> {
    pub(super) fn model_criterion(
        &mut self,
        signature: &Signature,
        pairs: &[Named],
        model: &FiniteModel,
        removed: &FxHashSet<&PairId>,
    ) {
        let order = match model.order.is_empty() {
            true => "none of which is above another".into(),
            false => {
                let each =
                    model.order.iter().map(|above| related(above.greater, ">", above.smaller));
                format!("ordered by {}", listed(each))
            }
        };
        self.doc.say(format!(
            "Use the model criterion. The terms of {} have {}, from 0 on, {order}. A symbol that is \
             not listed has the value 0, and the others have these monotone tables.",
            if model.sorts.is_empty() { "no sort".into() } else { listed(model.sorts.iter().map(code)) },
            counted(model.size, "value"),
        ));
        let rows = model.tables.iter().filter_map(|entry| table(signature, entry, model.size));
        self.doc.list("symbol", rows);

        let gone = pairs.iter().filter(|(pair, _)| removed.contains(&pair.id));
        self.doc.say(format!(
            "The left side of each rule has at least the value of its right side, so no step raises \
             a value. The arguments of the call of {} never have at least the values of those of a \
             left side that may follow. So {} in no infinite chain.",
            if removed.is_empty() { "no pair".into() } else { Label::list(gone.map(|(_, label)| *label)) },
            agreeing(removed.len(), "that pair is", "these pairs are"),
        ));
    }
}

/// The value of the symbol at each row. An argument that it does not regard is `_`.
fn table(signature: &Signature, entry: &ValueTable, size: usize) -> Option<Row> {
    let ValueTable { name, positions, values } = entry;
    let arity = signature.get(name)?.ty.arity();
    let equation = |(row, value): (Vec<usize>, &usize)| {
        let arg = |position| match positions.iter().position(|own| *own == position) {
            Some(place) => row[place].to_string(),
            None => "_".into(),
        };
        related(applied(format_args!("[{name}]"), (1..=arity).map(arg)), "=", value)
    };
    Some(Row::unlabelled(joined(tuples(size, positions.len()).zip(values).map(equation), ", ")))
}
