//! A proof by computability: the split into parts, the type order, and then each part.

use super::Narrator;
use crate::explain::document::Row;
use crate::explain::figure::{self, Figure, Node};
use crate::explain::label::Label;
use crate::explain::markup::{Style, applied, code, counted, full, joined, listed, related};
use finis_verify::internal::certificate::higher_order::model::{
    Calls, FirstOrderProof, Layer, Level, TypeOrder,
};
use finis_verify::internal::check::higher_order::context::{Context, Part};
use finis_verify::internal::failure::{Checked, Step};
use finis_verify::internal::terms::higher_order::{System, Type, TypeKind};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const ACCESSIBLE: &str = "In each rule, every metavariable of the right side is accessible.";
const TYPED: &str = "Each right side is typed.";
const BY_PAIRS: &str = "So the symbols of these rules are computable if their static dependency \
                        pairs, which lead from a left side to a call of one of them, have no \
                        infinite chain with computable arguments.";

fn symbols(layer: &Layer) -> IndexSet<&Arc<str>> {
    match layer {
        Layer::Schema { classes } => {
            classes.iter().flat_map(|class| &class.members).map(|it| &it.name).collect()
        }
        Layer::Modular { symbols, .. }
        | Layer::Weights { symbols, .. }
        | Layer::StaticPairs { symbols, .. } => symbols.iter().collect(),
    }
}

fn method(layer: &Layer) -> &'static str {
    match layer {
        Layer::Schema { .. } => "the General Schema",
        Layer::Modular { .. } => "the modular theorem",
        Layer::Weights { .. } => "weights",
        Layer::StaticPairs { .. } => "static dependency pairs",
    }
}

/// A, B, …, Z, AA, AB, …
fn letter(index: usize) -> String {
    let first = (index / 26).checked_sub(1).map(letter).unwrap_or_default();
    format!("{first}{}", char::from(b'A' + (index % 26) as u8))
}

impl Narrator<'_> {
    pub(super) fn computability(
        &mut self,
        system: &System,
        order: &TypeOrder,
        layers: &[Layer],
    ) -> Checked {
        let mut context = Context::new(system, order)?;
        let parts = self.parts(&mut context, layers)?;
        self.type_order(&context, order);
        self.layers(&context, layers, &parts)
    }

    /// Tells how the `layers` split the rules, and returns the part of each.
    pub(super) fn parts<'a>(
        &mut self,
        context: &mut Context<'a>,
        layers: &[Layer],
    ) -> Checked<Vec<Part<'a>>> {
        let part = |layer: &Layer| context.next_part(Step(layer.tag()), symbols(layer));
        let parts: Vec<Part> = layers.iter().map(part).collect::<Checked<_>>()?;
        if layers.len() > 1 {
            self.split(layers, &parts);
        }
        Ok(parts)
    }

    /// Tells why the symbols of each layer are computable.
    pub(super) fn layers<'a>(
        &mut self,
        context: &Context<'a>,
        layers: &'a [Layer],
        parts: &[Part<'a>],
    ) -> Checked {
        let premise = if context.staging.is_some() { TYPED } else { ACCESSIBLE };
        if layers.len() > 2 {
            self.doc.heading("The parts");
        }
        let first_by_pairs = layers.iter().position(|it| matches!(it, Layer::StaticPairs { .. }));
        for (index, (layer, part)) in layers.iter().zip(parts).enumerate() {
            let title = format!("{}, by {}", letter(index), method(layer));
            match layers.len() {
                1 => self.doc.heading(format!("Proof by {}", method(layer))),
                2 => self.doc.heading(title),
                _ => {
                    self.doc.subheading(title);
                    self.doc.say(format!("Take {}.", self.names(part.rules.iter().copied())));
                }
            }
            match layer {
                Layer::Schema { classes } => {
                    let below = match index {
                        0 => None,
                        1 => Some(letter(0)),
                        _ => Some(format!("{} to {}", letter(0), letter(index - 1))),
                    };
                    self.schema(context, classes, below)?;
                }
                Layer::Modular { calls, proof, .. } => self.modular(premise, calls, proof),
                Layer::Weights { weights, lower_forms, .. } => {
                    self.weights(context, part, weights, lower_forms)?;
                }
                Layer::StaticPairs { proof, .. } => {
                    self.doc.say(match first_by_pairs == Some(index) {
                        true => format!("{premise} {BY_PAIRS}"),
                        false => premise.into(),
                    });
                    self.static_pairs(context, part, proof);
                }
            }
        }
        Ok(())
    }

    fn split(&mut self, layers: &[Layer], parts: &[Part]) {
        self.doc.heading("Split");
        let mut seen = FxHashSet::default();
        let is_disjoint = parts.iter().flat_map(|part| &part.symbols).all(|f| seen.insert(f));
        let (into, calls) = match layers.len() {
            2 if is_disjoint => ("A and B".into(), "No rule of A calls a symbol of B."),
            count => (
                counted(count, "part"),
                "A part calls only its own symbols and those of earlier parts.",
            ),
        };
        let overlap = if is_disjoint { "" } else { ", which overlap" };
        self.doc
            .say(format!("Split the rules by their defined symbols into {into}{overlap}. {calls}"));
        let rows = layers.iter().zip(parts).enumerate().map(|(index, (layer, part))| {
            let defined = full(Style::Code, joined(symbols(layer), ", "));
            Row::new(letter(index), self.names(part.rules.iter().copied()))
                .with_notes([format!("defines {defined}")])
        });
        self.doc.list("part", Vec::from_iter(rows));
        if layers.len() > 2 {
            self.doc.draw(|| calls_between(layers, parts));
        }
    }

    fn type_order(&mut self, context: &Context, order: &TypeOrder) {
        self.doc.heading("Type order");
        let raised = |level: &&Level| level.constant > 0 || !level.parameters.is_empty();
        let levels = Vec::from_iter(order.levels.iter().filter(raised));
        if levels.is_empty() {
            self.doc.say("All sorts are equal in the type order.");
        } else {
            self.doc.say("Sorts are ordered by their levels. One that is not listed has level 0.");
            let arities = arities(context.system);
            self.doc.list("level", levels.iter().map(|it| level(it, arities[&*it.name])));
        }
        self.accessible_functions(context);
        if !order.unfoldings.is_empty() {
            let rules = Label::list(order.unfoldings.iter().map(|number| &self.labels[number]));
            self.doc.say(format!(
                "A metavariable is accessible too if it becomes so when an argument of the left \
                 side is rewritten by {rules}."
            ));
        }
        if !order.eliminators.is_empty() {
            let rules = Label::list(order.eliminators.iter().map(|number| &self.labels[number]));
            let symbols = listed(context.access.eliminators.iter().map(|it| code(&it.symbol)));
            self.doc.say(format!(
                "β-reduction is encoded by {rules}. So the first argument of {symbols} is accessible \
                 wherever the second is a bound variable that the first does not use."
            ));
        }
    }

    /// Lists the arguments of function type inside left sides that the order makes accessible.
    fn accessible_functions(&mut self, context: &Context) {
        let patterns = context.system.rules.iter().flat_map(|rule| rule.lhs.subterms().skip(1));
        let (mut seen, mut rows) = (FxHashSet::default(), Vec::new());
        for (term, _) in patterns {
            let Some(symbol) = term.symbol() else { continue };
            for (index, arg) in term.args().iter().enumerate().filter(|it| !it.1.ty().is_sort()) {
                if context.access.is_accessible(term, index) && seen.insert((symbol, index)) {
                    let (own, whole) = (code(arg.ty()), code(term.ty()));
                    let text = format!("argument {}, of type {own}, in {whole}", index + 1);
                    rows.push(Row::new(code(symbol), text));
                }
            }
        }
        if !rows.is_empty() {
            self.doc.say("This makes these arguments of function type accessible:");
            self.doc.list("argument", rows);
        }
    }

    fn modular(&mut self, premise: &str, calls: &Calls, proof: &FirstOrderProof) {
        let condition = match calls {
            Calls::Closed => {
                "No call on a right side has a variable that is bound outside it. So the symbols \
                 of these rules are computable if the rules terminate together with two projections."
            }
            Calls::Open => {
                "Every rule of the system meets the layer condition, and any other rule passes the \
                 General Schema with stable subterms only. So it remains to show that these rules \
                 terminate together with two projections."
            }
        };
        self.doc.say(format!(
            "These rules are second-order, their right sides are patterns, and they hold no symbol \
             that other rules define. {premise} {condition}"
        ));
        self.doc.say(
            "Erase the binders, and put one constant for all variables. Each step then becomes one \
             of this first-order system:",
        );
        self.first_order(proof);
    }
}

fn calls_between(layers: &[Layer], parts: &[Part]) -> Option<Figure> {
    let mut homes = FxHashMap::default();
    for (index, part) in parts.iter().rev().enumerate() {
        homes.extend(part.symbols.iter().map(|&symbol| (symbol, index)));
    }
    let drawn = layers.iter().zip(parts).enumerate().rev().map(|(index, (layer, part))| {
        let text = format!("{}: {}", letter(index), code(joined(symbols(layer), ", ")));
        let called = part.rules.iter().flat_map(|rule| rule.rhs.symbols());
        let called = called.filter(|symbol| !part.symbols.contains(symbol));
        figure::Part {
            node: Node { detail: format!("{text}, by {}", method(layer)), text, group: None },
            weight: part.rules.len(),
            successors: called.filter_map(|symbol| homes.get(symbol).copied()).collect(),
        }
    });
    let caption = "The parts. A path of arrows leads to each part that is called.";
    Figure::of_order(caption, drawn.collect(), "parts")
}

/// The number of parameters of each type constructor.
fn arities(system: &System) -> FxHashMap<&str, usize> {
    fn visit<'a>(ty: &'a Type, found: &mut FxHashMap<&'a str, usize>) {
        for part in ty.inputs() {
            visit(part, found);
        }
        if let TypeKind::Sort(name, args) = ty.result().kind() {
            found.insert(name, args.len());
            args.iter().for_each(|arg| visit(arg, found));
        }
    }
    let mut found = FxHashMap::default();
    system.signature.symbols().iter().for_each(|symbol| visit(&symbol.ty, &mut found));
    found
}

fn level(Level { name, constant, parameters }: &Level, arity: usize) -> Row {
    let is_implied = parameters.iter().any(|it| it.shift >= *constant);
    let shifted = parameters.iter().map(|it| match (Type::variable(it.position - 1), it.shift) {
        (variable, 0) => format!("level({variable})"),
        (variable, shift) => format!("level({variable}) + {shift}"),
    });
    let mut parts =
        Vec::from_iter((!is_implied).then(|| constant.to_string()).into_iter().chain(shifted));
    let value = if parts.len() == 1 { parts.remove(0) } else { applied("max", parts) };
    let sort = applied(name, (0..arity).map(Type::variable));
    Row::unlabelled(related(format_args!("level({sort})"), "=", value))
}
