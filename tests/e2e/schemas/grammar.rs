//! The verifier's description of certificates, in a form that both schemas are written from.

use finis_verify::internal::certificate::Certificate;
use finis_verify::internal::certificate::codec::{Shape, Text};
use std::collections::BTreeMap;

/// The root element, and the shapes that have names.
pub struct Grammar {
    pub root: Shape,
    pub definitions: BTreeMap<String, Shape>,
}

/// The content of an element.
pub enum Content<'a> {
    Text(Text),
    Elements(Vec<&'a Shape>),
}

impl Grammar {
    pub fn of_certificates() -> Self {
        let (root, mut definitions) = (Certificate::shape(), BTreeMap::new());
        let (mut pending, mut paths) = (vec![root.clone()], BTreeMap::new());
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Text(_) => {}
                Shape::Element(_, inner) | Shape::Many(inner) | Shape::Optional(inner) => {
                    pending.push(*inner);
                }
                Shape::Sequence(parts) | Shape::Choice(parts) => pending.extend(parts),
                Shape::Named(path, shape) => match paths.insert(name(path), path) {
                    Some(other) => assert_eq!(path, other, "two types have one name"),
                    None => {
                        definitions.insert(name(path), shape());
                        pending.push(shape());
                    }
                },
            }
        }
        Self { root, definitions }
    }
}

/// A name such as `ho.Proof` for the type at `path`.
pub fn name(path: &str) -> String {
    let own = path.rsplit("::").next().unwrap();
    if path.contains("first_order::") {
        format!("fo.{own}")
    } else if path.contains("higher_order::") {
        format!("ho.{own}")
    } else {
        own.to_owned()
    }
}

/// The parts of `shape` in their order, with no sequence among them.
pub fn parts(shape: &Shape) -> Vec<&Shape> {
    match shape {
        Shape::Sequence(inner) => inner.iter().flat_map(parts).collect(),
        other => vec![other],
    }
}

pub fn content(shape: &Shape) -> Content<'_> {
    match parts(shape)[..] {
        [Shape::Text(text)] => Content::Text(*text),
        ref parts => Content::Elements(parts.to_vec()),
    }
}
