//! Weights, with each rule's inequalities.

use super::Narrator;
use super::terms::{accessible, first_calls, metavariables, term};
use crate::explain::document::Row;
use crate::explain::markup::{applied, code, decrease, joined, related, sum, with_parameters};
use finis_verify::internal::certificate::higher_order::model::{LowerForm, Mode, Weight};
use finis_verify::internal::check::higher_order::context::{Context, Part};
use finis_verify::internal::check::higher_order::forms::{Form, Measure, Range, Weights};
use finis_verify::internal::check::higher_order::weights::{compared, second_order_reading};
use finis_verify::internal::failure::{Checked, Step};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

impl Narrator<'_> {
    pub(super) fn weights<'a>(
        &mut self,
        context: &Context<'a>,
        part: &Part,
        listed: &'a [Weight],
        lower_forms: &[LowerForm],
    ) -> Checked {
        self.doc.say("Use these weights. Any other symbol weighs 0.");
        self.doc.list("weight", listed.iter().map(weight));
        let args = listed.iter().flat_map(|weight| &weight.args);
        if args.filter(|arg| arg.coefficient > 0).any(|arg| arg.mode.is_some()) {
            self.doc.say(format!(
                "An argument with binders is weighed at fixed variables (point), or by its \
                 supremum over all computable terms for them (any). Likewise {} is the weight of \
                 {} at a fixed variable, and {} its supremum.",
                code("M(•)"),
                code("M"),
                code("M(∗)")
            ));
        }
        self.doc.say(
            "No rule makes the weight grow, and each call weighs less than its left side, the \
             binders of both heads being read as point. So the symbols of these rules are \
             computable.",
        );
        let weights = Weights::new(Step("weights"), context, part, listed)?;
        let choices: FxHashMap<_, _> =
            lower_forms.iter().map(|it| ((it.rule, it.call), &it.atoms[..])).collect();
        let rows = part.rules.iter().filter_map(|&given| {
            let rule = second_order_reading(given)?;
            let (names, compared) = (metavariables([&rule.lhs]), compared(&rule, part));
            let mut inequalities = compared.iter().filter_map(|&(call, right)| {
                let atoms = choices.get(&(rule.number, call)).copied().unwrap_or_default();
                let lower = form(&weights.lower(&rule.lhs, Measure::of(call), atoms)?, &names);
                let upper = form(&weights.upper(right, Measure::of(call))?, &names);
                let inequality = related(lower, decrease(call.is_some()), upper);
                Some(match call {
                    Some(_) => format!("{inequality} for the call {}", term(right)),
                    None => inequality,
                })
            });
            let row = Row::new(&self.labels[&rule.number], inequalities.next()?);
            let calls = first_calls(compared.len() - 1, inequalities);
            let access = context.staging.is_none().then(|| accessible(given));
            Some(row.with_notes(calls.chain(access)))
        });
        self.doc.list("rule", Vec::from_iter(rows));
        Ok(())
    }
}

fn weight(Weight { name, constant, args }: &Weight) -> Row {
    let weighed = || (1..).zip(args).filter(|(_, arg)| arg.coefficient > 0);
    let terms = weighed().map(|(position, arg)| (arg.coefficient, format!("x{position}")));
    let value = sum(terms.chain([(*constant, String::new())]));
    let modes = weighed().filter_map(|(position, arg)| {
        let mode = if *arg.mode.as_ref()? == Mode::Any { "any" } else { "point" };
        Some(format!(", {} in mode {mode}", code(format_args!("x{position}"))))
    });
    let equation = related(with_parameters(format!("[{name}]"), args.len()), "=", value);
    Row::unlabelled(equation + &joined(modes, ""))
}

fn form(form: &Form, names: &BTreeMap<usize, Arc<str>>) -> String {
    let atoms = form.atoms.iter().flat_map(|(meta, atoms)| {
        atoms.iter().map(move |(stars, coefficient)| {
            let stars = stars.iter().map(|&range| if range == Range::Any { "∗" } else { "•" });
            (coefficient, applied(&names[meta], [joined(stars, ",")]))
        })
    });
    sum(atoms.chain([(&form.constant, String::new())]))
}
