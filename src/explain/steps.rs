//! The wording that first- and higher-order proofs share.

use super::document::{Document, MOST_UNLISTED, Row};
use super::figure::{Figure, Node, Part};
use super::label::{Label, Series};
use super::markup::{Style, agreeing, arguments, code, counted, full, joined};
use std::collections::BTreeMap;
use std::fmt::Display;

/// A name that no symbol has. To mark a subterm `t`, a term is printed with `MARK(t, MARK)` in its
/// place, in any kind of brackets.
pub const MARK: &str = "\0";

/// A term in which a subterm is wrapped as [`MARK`] describes.
pub fn marked(term: impl Display) -> String {
    marked_between(term, ["", ""])
}

/// The same, with brackets around the mark.
pub fn marked_between(term: impl Display, [left, right]: [&str; 2]) -> String {
    let text = full(Style::Code, term);
    let mark: String = MARK.escape_unicode().collect();
    let parts = text.split_once(&mark).and_then(|(before, rest)| {
        let (inside, after) = rest.get(1..)?.rsplit_once(&mark)?;
        Some((before, inside.strip_suffix(", ")?, after.get(1..)?))
    });
    let [open, close] = [Style::Marked, Style::Code].map(|style| char::from(style as u8));
    match parts {
        Some((before, inside, after)) => {
            format!("{before}{left}{open}{inside}{close}{right}{after}")
        }
        None => text,
    }
}

/// Shows a loop. Each of the `terms` but the first comes with what rewrote the one before it.
pub fn rewrite_sequence(doc: &mut Document, terms: impl IntoIterator<Item = (String, String)>) {
    let row = |(by, term): (String, String)| match by.is_empty() {
        true => Row::unlabelled(term),
        false => Row::new(format_args!("→ {by}"), term),
    };
    let rows = Vec::from_iter(terms.into_iter().map(row));
    doc.say(format!(
        "This sequence of {} loops. In each term but the last, the redex of the next step is \
         marked.",
        counted(rows.len().saturating_sub(1), "step")
    ));
    doc.list("term", rows);
}

/// Says how a loop closes, given the bindings of its substitution.
pub fn closing(doc: &mut Document, bindings: &[String]) {
    let instance = match bindings {
        [] => String::new(),
        _ => format!(" with {}", joined(bindings, ", ")),
    };
    doc.say(format!(
        "The marked part of the last term is the first term{instance}. The same steps apply to it \
         again, and so on for ever. Hence the rules do not terminate."
    ));
}

/// Shows that `items`, each a `noun`, decrease: those that go strictly, the others weakly.
pub fn decreases<T>(
    doc: &mut Document,
    noun: &'static str,
    items: impl IntoIterator<Item = T>,
    is_strict: impl Fn(&T) -> bool,
    row: impl Fn(&T, bool) -> (Label, Option<String>),
) {
    let (strict, weak): (Vec<T>, Vec<T>) = items.into_iter().partition(is_strict);
    let other = if strict.is_empty() { "" } else { "other " };
    for (items, strict) in [(strict, true), (weak, false)] {
        let count = items.len();
        let these = match (strict, count) {
            (_, 0) => continue,
            (true, 1) => format!("This {noun} decreases strictly, and is removed"),
            (true, _) => format!("These {noun}s decrease strictly, and are removed"),
            (false, 1) => format!("The {other}{noun} decreases weakly"),
            (false, _) => format!("The {other}{count} {noun}s decrease weakly"),
        };
        if !strict && count > MOST_UNLISTED {
            doc.say(these + ".");
            continue;
        }
        let rows: Vec<_> = items.iter().map(|item| row(item, strict)).collect();
        if rows.iter().all(|(_, inequality)| inequality.is_none()) {
            doc.say(format!("{these}: {}.", Label::list(rows.iter().map(|(label, _)| label))));
            continue;
        }
        doc.say(these + ":");
        let shown = |(label, inequality): (Label, Option<String>)| {
            Row::new(label, inequality.unwrap_or_else(|| "(too large to show)".into()))
        };
        doc.list(noun, rows.into_iter().map(shown));
    }
}

/// Shows the components of a dependency graph: for each, the names of its pairs and whether it
/// has a proof. Returns their sizes, and the names of those with a proof.
pub fn components(doc: &mut Document, parts: &[(Vec<Label>, bool)]) -> Vec<(usize, Option<Label>)> {
    let mut name = |has_proof: bool| has_proof.then(|| doc.next_label(Series::Component));
    let named: Vec<_> = parts.iter().map(|(pairs, proof)| (pairs.len(), name(*proof))).collect();
    let rows = parts.iter().zip(&named);
    let rows: Vec<Row> = rows
        .filter_map(|((pairs, _), (_, name))| Some(Row::new(name.as_ref()?, Label::list(pairs))))
        .collect();
    let acyclic: usize = named.iter().filter(|it| it.1.is_none()).map(|it| it.0).sum();
    let rest = match acyclic {
        0 => String::new(),
        _ => {
            format!("{} {} on no cycle. ", counted(acyclic, "pair"), agreeing(acyclic, "is", "are"))
        }
    };
    doc.say(match rows.len() {
        0 => "The dependency graph has no cycle, so these pairs have no infinite chain.".into(),
        1 => {
            format!("{rest}In the dependency graph, an infinite chain must end in this component:")
        }
        count => format!(
            "{rest}In the dependency graph, an infinite chain must end in one of {count} \
             components:"
        ),
    });
    doc.list("component", rows);
    named
}

/// Says which arguments of a symbol an order or a filter keeps.
pub fn keeps(kept: &[usize]) -> String {
    format!("keeps {}", arguments(kept))
}

/// Says that a symbol collapses to an argument.
pub fn collapses(position: usize) -> String {
    format!("stands for its argument {position}")
}

/// Shows the precedence of a path order, given each symbol's rank.
pub fn precedence<S: Display, R: Ord>(doc: &mut Document, ranks: impl IntoIterator<Item = (S, R)>) {
    let mut classes = BTreeMap::<R, Vec<S>>::new();
    ranks.into_iter().for_each(|(symbol, rank)| classes.entry(rank).or_default().push(symbol));
    let classes: Vec<String> = classes.values().rev().map(|class| joined(class, " ~ ")).collect();
    if classes.len() < 2 {
        return doc.say("The symbols that it lists are equal in the precedence.");
    }
    doc.say(format!("The precedence is {}.", full(Style::Code, joined(&classes, " > "))));
    doc.draw(|| {
        let parts = classes.iter().enumerate().map(|(at, class)| Part {
            node: Node { text: code(class), detail: code(class), group: None },
            weight: 1,
            successors: Vec::from_iter((at + 1 < classes.len()).then_some(at + 1)),
        });
        let caption = "The precedence. An arrow leads to smaller symbols.";
        (classes.len() <= 10).then(|| Figure::of_order(caption, parts.collect(), ""))?
    });
}
