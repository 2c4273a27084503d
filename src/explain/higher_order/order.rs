//! Higher-order reduction pairs in words.

use super::Narrator;
use super::formula::formula;
use super::terms::metavariables;
use crate::explain::document::{Row, if_cheap};
use crate::explain::markup::{applied, code, decrease, polynomial, related, with_parameters};
use crate::explain::steps;
use finis_verify::internal::base::limits::spend;
use finis_verify::internal::base::polynomial::Polynomial as Value;
use finis_verify::internal::certificate::first_order::model::Comparison;
use finis_verify::internal::certificate::higher_order::model::{Interpret, Order, PathEntry, Role};
use finis_verify::internal::check::higher_order::evaluate::{Atom, Unknown};
use finis_verify::internal::check::higher_order::marked::Root;
use finis_verify::internal::check::higher_order::polynomial::Interpretation;
use finis_verify::internal::check::higher_order::purpose::Use;
use finis_verify::internal::failure::Step;
use finis_verify::internal::terms::higher_order::{Rule, Signature, Term};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The verifier's own interpretation, if the order is one.
pub struct Shown<'a>(Option<RefCell<Interpretation<'a>>>);

impl Narrator<'_> {
    pub(super) fn order<'a>(
        &mut self,
        order: &'a Order,
        signature: &Signature,
        purpose: Use,
    ) -> Shown<'a> {
        match order {
            Order::Polynomial { entries } => {
                let application = match purpose {
                    Use::Pairs => "",
                    Use::CollapsingPairs => {
                        " A subterm that has a bound variable also adds the value of its marked \
                         copy, and the least values of those of its arguments that have one."
                    }
                    Use::RuleRemoval => {
                        " Each application, that of a symbol too, also adds the least value of its \
                         argument, which makes the interpretation strictly monotone."
                    }
                };
                self.doc.say(format!(
                    "Use this polynomial interpretation over ℕ, in which a variable of function \
                     type is any weakly monotone function.{application} A symbol that is not \
                     listed has the polynomial 0."
                ));
                self.doc.list("symbol", entries.iter().filter_map(|it| interpreted(it, signature)));
                let own = Interpretation::new(Step(order.tag()), entries, signature, purpose);
                Shown(own.ok().map(RefCell::new))
            }
            Order::Path { entries } | Order::PathWithInstances { entries } => {
                self.doc.say(
                    "Use this higher-order recursive path order. A symbol that is not listed is \
                     least in the precedence, and compares all its arguments as a multiset.",
                );
                if let Order::PathWithInstances { .. } = order {
                    self.doc.say(
                        "A call is also above all that is below an instance of one of its \
                         abstractions, at a value that is itself below the call.",
                    );
                }
                let ranks = entries.iter().filter_map(|entry| match entry.role {
                    Role::Kept { precedence, .. } => Some((&entry.name, precedence)),
                    Role::Collapsed { .. } => None,
                });
                steps::precedence(self.doc, ranks);
                self.doc.list("symbol", entries.iter().filter_map(|it| role(it, signature)));
                Shown(None)
            }
        }
    }

    /// Shows that `rules` decrease, some of them strictly.
    pub(super) fn orient<'r>(
        &mut self,
        shown: &Shown,
        noun: &'static str,
        rules: impl IntoIterator<Item = &'r Rule>,
        is_strict: impl Fn(&Rule) -> bool,
    ) {
        let labels = &self.labels;
        let row = |rule: &&Rule, strict: bool| {
            (labels[&rule.number].clone(), shown.inequality(rule.sides(), false, strict))
        };
        steps::decreases(self.doc, noun, rules, |rule| is_strict(rule), row);
    }
}

impl Shown<'_> {
    /// The values of the `sides` of a rule, or of a pair if they are `marked`.
    pub fn inequality(&self, sides: [&Term; 2], marked: bool, strict: bool) -> Option<String> {
        let root = if marked { Root::Marked } else { Root::Plain };
        let evaluator = &mut self.0.as_ref()?.borrow_mut().0;
        if_cheap(sides[0].size() + sides[1].size(), || {
            let (values, names) = (sides.map(|it| evaluator.value(it, root)), metavariables(sides));
            let [left, right] = values.map(|it| value(&it, &evaluator.algebra.atoms, &names));
            Some(related(left, decrease(strict), right))
        })
    }
}

fn value(of: &Value, atoms: &[Atom<Value>], names: &BTreeMap<usize, Arc<str>>) -> String {
    let text = polynomial(of, |index| {
        let Atom { unknown, level, args } = &atoms[index as usize];
        let args = args.iter().map(|arg| value(arg, atoms, names));
        let args = args.map(|arg| match level {
            Some(level) if arg.contains('α') => format!("λα{}….{arg}", level + 1),
            _ => arg,
        });
        match unknown {
            Unknown::Meta(index) => applied(&names[index], args),
            Unknown::Level(level) => applied(format_args!("α{}", level + 1), args),
        }
    });
    spend(text.len());
    text
}

fn role(PathEntry { name, role }: &PathEntry, signature: &Signature) -> Option<Row> {
    let text = match role {
        Role::Collapsed { position } => steps::collapses(*position),
        Role::Kept { kept, .. } if kept.len() < 2 => {
            (kept.len() < signature.get(&name.text)?.ty.arity()).then(|| steps::keeps(kept))?
        }
        Role::Kept { kept, comparison, .. } => {
            let is_multiset = *comparison == Comparison::Multiset;
            let how = if is_multiset { "as a multiset" } else { "lexicographically" };
            format!("{}, and compares them {how}", steps::keeps(kept))
        }
    };
    Some(Row::new(code(name), text))
}

fn interpreted(Interpret { name, value }: &Interpret, signature: &Signature) -> Option<Row> {
    let inputs = Vec::from_iter(signature.get(&name.text)?.ty.inputs());
    let left = with_parameters(format!("[{name}]"), inputs.len());
    Some(Row::unlabelled(related(left, "=", formula(value, &inputs))))
}
