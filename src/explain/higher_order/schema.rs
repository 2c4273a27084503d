//! The General Schema: the precedence, the statuses, and why each rule passes.

use super::Narrator;
use super::terms::{accessible, by, first_calls, multiset, term};
use crate::explain::document::Row;
use crate::explain::figure::{Figure, Node, Part};
use crate::explain::markup::{Style, agreeing, arguments, code, full, joined, listed};
use finis_verify::internal::certificate::higher_order::model::{
    Class, Descent, Projection, Status,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::descent::project;
use finis_verify::internal::check::higher_order::pairs::Pair;
use finis_verify::internal::check::higher_order::processors::projections;
use finis_verify::internal::failure::{Checked, Step};
use finis_verify::internal::terms::higher_order::Symbol;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// For each symbol of a class, the indices of the arguments that it compares.
type Places<'a> = FxHashMap<&'a Symbol, Vec<usize>>;

/// What the rules of a class do.
#[derive(Default)]
struct Calls<'a> {
    rules: usize,
    is_recursive: bool,
    lower: Vec<&'a Symbol>,
}

impl Narrator<'_> {
    /// `below` names the earlier parts.
    pub(super) fn schema(
        &mut self,
        context: &Context,
        classes: &[Class],
        below: Option<String>,
    ) -> Checked {
        let (mut rows, mut calls) = (Vec::new(), Vec::new());
        for class in classes {
            let (places, mut own) =
                (projections(Step("generalSchema"), context, &class.members)?, Calls::default());
            for rule in context.rules.definitions.rules_of(places.keys().copied()) {
                let is_lower =
                    |f: &&Symbol| context.rules.definitions.defines(f) && !places.contains_key(f);
                let lower: IndexSet<&Symbol> = rule.rhs.symbols().filter(is_lower).collect();
                let mut text = accessible(rule);
                if !lower.is_empty() {
                    let (names, verb) =
                        (listed(lower.iter().map(code)), agreeing(lower.len(), "is", "are"));
                    text += &format!(" {names} {verb} lower in the precedence.");
                }
                let peers = Pair::of(rule, |symbol| places.contains_key(symbol));
                let notes = first_calls(
                    peers.len(),
                    peers.iter().map(|it| smaller(it, &class.status, &places)),
                );
                rows.push((
                    rule.number,
                    Row::new(&self.labels[&rule.number], text).with_notes(notes),
                ));
                own.rules += 1;
                own.is_recursive |= !peers.is_empty();
                own.lower.extend(lower);
            }
            calls.push(own);
        }
        rows.sort_by_key(|(number, _)| *number);

        let order = joined(classes.iter().rev().map(members), " > ");
        self.doc.say(format!(
            "The precedence is {}, above {}the constructors.",
            full(Style::Code, order),
            joined(below.iter().map(|parts| format!("the symbols of {parts} and ")), "")
        ));
        self.doc.draw(|| precedence(classes, &calls, below));
        let recursive = classes.iter().zip(&calls).rev().filter(|it| it.1.is_recursive);
        let statuses = Vec::from_iter(recursive.flat_map(|(class, _)| {
            class.members.iter().map(|it| Row::new(code(&it.name), status(it, &class.status)))
        }));
        if !statuses.is_empty() {
            self.doc.say("The recursive symbols have these statuses:");
            self.doc.list("symbol", statuses);
        }
        self.doc.say("Each right side is in the computable closure of its left side:");
        self.doc.list("rule", rows.into_iter().map(|(_, row)| row));
        Ok(())
    }
}

fn members(class: &Class) -> String {
    joined(class.members.iter().map(|member| &member.name), " ~ ")
}

fn status(member: &Projection, status: &Status) -> String {
    let positions = &member.positions;
    match status {
        Status::Lexicographic { places } => {
            let places = positions.iter().zip(places);
            let place = |(at, descent)| format!("argument {at} {}", by(descent));
            format!("compares {}", joined(places.map(place), ", then "))
        }
        Status::Multiset { descent } => {
            let form = if positions.len() > 1 { " as a multiset," } else { "" };
            format!("compares {}{form} {}", arguments(positions), by(descent))
        }
    }
}

/// Why a call within the class is smaller than the left side.
fn smaller(call: &Pair, status: &Status, places: &Places) -> String {
    let [left, right] = call.roots().map(|symbol| &places[symbol]);
    let (large, small) = (project(&call.lhs, left), project(&call.rhs, right));
    let (place, descent) = match status {
        Status::Multiset { descent } if large.len() == 1 && small.len() == 1 => (0, descent),
        Status::Multiset { descent } => {
            return format!(
                "The call {} is smaller: the multiset {} is below {}, {}.",
                term(&call.rhs),
                code(multiset(&small)),
                code(multiset(&large)),
                by(descent)
            );
        }
        Status::Lexicographic { places } => {
            let place = large.iter().zip(&small).take_while(|(a, b)| a == b).count();
            (place, &places[place])
        }
    };
    let same = Vec::from_iter(right[..place].iter().map(|index| index + 1));
    let same = match same.len() {
        0 => String::new(),
        count => format!("{} {} the same, and ", arguments(&same), agreeing(count, "is", "are")),
    };
    let relation = match descent {
        Descent::Stable => "a stable subterm of",
        Descent::Structural => "structurally smaller than",
    };
    format!(
        "The call {} is smaller: {same}at argument {}, {} is {relation} {}.",
        term(&call.rhs),
        right[place] + 1,
        term(small[place]),
        term(large[place])
    )
}

/// The part of the precedence that the rules need.
fn precedence(classes: &[Class], calls: &[Calls], below: Option<String>) -> Option<Figure> {
    let (last, mut homes) = (classes.len(), FxHashMap::default());
    for (index, class) in classes.iter().rev().enumerate() {
        homes.extend(class.members.iter().map(|member| (&member.name, index)));
    }
    let node = |text: String, group| Node { detail: text.clone(), text, group };
    let parts = classes.iter().zip(calls).rev().map(|(class, calls)| Part {
        node: node(code(members(class)), calls.is_recursive.then_some(0)),
        weight: calls.rules,
        successors: calls.lower.iter().map(|f| *homes.get(&f.name).unwrap_or(&last)).collect(),
    });
    let earlier = below.map(|parts| node(format!("the symbols of {parts}"), Some(1)));
    let earlier = earlier.map(|node| Part { node, weight: 0, successors: Vec::new() });
    let mut parts = Vec::from_iter(parts.chain(earlier));
    if parts.iter().any(|part| part.successors.contains(&last)) {
        parts[last].weight = usize::MAX;
    }
    let caption = "The precedence, as far as the rules need it: a path of arrows leads to each \
                   symbol that is called. Recursive symbols are blue.";
    Figure::of_order(caption, parts, "classes")
}
