//! Parts of higher-order rules as text.

use crate::explain::document::MOST_UNLISTED;
use crate::explain::markup::{agreeing, code, counted, joined, listed};
use finis_verify::internal::certificate::higher_order::model::Descent;
use finis_verify::internal::terms::higher_order::{Head, Rule, Term};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A subterm of a rule. Of a large one only the top is shown, at a cost that does not grow with it.
pub fn term(term: &Term) -> String {
    code(abridged(term))
}

pub fn abridged(term: &Term) -> Term {
    fn top(term: &Term, room: &mut usize) -> Term {
        match room.checked_sub(1) {
            None => Term::meta(0, "…", term.ty().clone()),
            Some(left) => {
                *room = left;
                term.map_children(|child, _| top(child, room))
            }
        }
    }
    if term.size() <= 200 { term.clone() } else { top(term, &mut 20) }
}

/// The names of the metavariables of `terms`, by their numbers.
pub fn metavariables<'a>(terms: impl IntoIterator<Item = &'a Term>) -> BTreeMap<usize, Arc<str>> {
    let named = |(term, _): (&Term, usize)| match term.head() {
        Head::Meta(index, name, _) => Some((*index, name.0.clone())),
        _ => None,
    };
    terms.into_iter().flat_map(Term::subterms).filter_map(named).collect()
}

/// Says that the metavariables of the right side are accessible, as every layer requires.
pub fn accessible(rule: &Rule) -> String {
    let names = metavariables([&rule.rhs]);
    let verb = agreeing(names.len(), "is", "are");
    match names.is_empty() {
        true => "The right side has no metavariable.".into(),
        false => format!("{} {verb} accessible.", listed(names.values().map(code))),
    }
}

/// The first of the `reasons` why each of a rule's `count` calls is smaller.
pub fn first_calls(
    count: usize,
    reasons: impl Iterator<Item = String>,
) -> impl Iterator<Item = String> {
    let more = count.checked_sub(MOST_UNLISTED).filter(|&more| more > 0);
    let more = more.map(|more| format!("Likewise for {}.", counted(more, "further call")));
    reasons.take(MOST_UNLISTED).chain(more)
}

/// A comparison, as an adverbial.
pub fn by(descent: &Descent) -> &'static str {
    match descent {
        Descent::Stable => "by stable subterms",
        Descent::Structural => "structurally",
    }
}

/// A multiset of arguments. One of a single term is written as that term.
pub fn multiset(terms: &[&Term]) -> String {
    match terms {
        [only] => abridged(only).to_string(),
        _ => format!("{{{}}}", joined(terms.iter().copied().map(abridged), ", ")),
    }
}
