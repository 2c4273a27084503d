//! The children of an element, where the schema says which it has.

use crate::base::tree::Node;
use crate::certificate::higher_order::syntax::Place;
use crate::read::{Fault, Parsed};
use std::sync::Arc;

pub fn place(node: &Node) -> Place {
    Place::new(node.at, node.at + node.tag.len() + 2)
}

/// The error for an element that has no meaning where it stands, or one that we refuse.
pub fn misplaced(node: &Node) -> Fault {
    let feature = match &*node.tag {
        "conditions" => "a condition",
        "relrules" => "a relative rule",
        "theory" => "an equational theory",
        "replacementmap" => "a replacement map",
        tag => return Fault::new(place(node), format!("the element <{tag}> is not expected here")),
    };
    Fault::other_question(place(node), format!("{feature} (<{}>)", node.tag))
}

pub fn elements<'n>(node: &'n Node<'n>) -> Parsed<&'n [Node<'n>]> {
    match node.text().trim().is_empty() {
        true => Ok(node.children()),
        false => Err(Fault::new(place(node), format!("<{}> holds text", node.tag))),
    }
}

/// The children, each of which must be a `tag`.
pub fn all<'n>(node: &'n Node<'n>, tag: &str) -> Parsed<&'n [Node<'n>]> {
    let children = elements(node)?;
    children
        .iter()
        .find(|child| child.tag != tag)
        .map_or(Ok(children), |other| Err(misplaced(other)))
}

/// The child with each of the `tags`, if there is one. No other child may be there.
pub fn optional<'n, const N: usize>(
    node: &'n Node<'n>,
    tags: [&str; N],
) -> Parsed<[Option<&'n Node<'n>>; N]> {
    let mut found = [None; N];
    for child in elements(node)? {
        let index = tags.iter().position(|tag| child.tag == *tag);
        let index =
            index.filter(|&index| found[index].is_none()).ok_or_else(|| misplaced(child))?;
        found[index] = Some(child);
    }
    Ok(found)
}

pub fn missing(node: &Node, what: &str) -> Fault {
    Fault::new(place(node), format!("<{}> lacks {what}", node.tag))
}

/// The children, which must have these `tags` in this order; an empty tag allows any.
pub fn exactly<'n, const N: usize>(
    node: &'n Node<'n>,
    tags: [&str; N],
) -> Parsed<&'n [Node<'n>; N]> {
    let children = elements(node)?;
    for (index, child) in children.iter().enumerate() {
        if tags.get(index).is_none_or(|tag| !tag.is_empty() && child.tag != *tag) {
            return Err(misplaced(child));
        }
    }
    children.try_into().map_err(|_| missing(node, "an element"))
}

pub fn name(node: &Node) -> Parsed<Arc<str>> {
    crate::read::name(node.text(), place(node))
}
