//! JSON text to and from [`Node`]s: an element is `{"tag": "text"}` or `{"tag": [elements]}`.

use super::xml::too_deep;
use super::{Body, Node, new_line};
use crate::base::limits::MAX_ELEMENT_NESTING;
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::cell::Cell;
use std::fmt;

/// Why a text is no tree that can be taken.
#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
pub struct Malformed {
    reason: serde_json::Error,
    /// Whether all that is known to be wrong is its depth.
    pub is_past_limit: bool,
}

pub fn parse(text: &str) -> Result<Node<'_>, Malformed> {
    // An error of serde carries nothing but words, so the kind is noted beside it.
    let is_too_deep = Cell::new(false);
    let malformed = |reason| Malformed { reason, is_past_limit: is_too_deep.get() };
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let root = NodeAt(0, &is_too_deep).deserialize(&mut parser).map_err(malformed)?;
    parser.end().map_err(malformed)?;
    Ok(root)
}

/// Reads an element at this depth, and sets the flag if that is too deep.
struct NodeAt<'f>(usize, &'f Cell<bool>);
/// Reads the content of an element at this depth.
struct BodyAt<'f>(usize, &'f Cell<bool>);

impl<'a> DeserializeSeed<'a> for NodeAt<'_> {
    type Value = Node<'a>;
    fn deserialize<D: Deserializer<'a>>(self, parser: D) -> Result<Node<'a>, D::Error> {
        if self.0 >= MAX_ELEMENT_NESTING {
            self.1.set(true);
            return Err(D::Error::custom(too_deep()));
        }
        parser.deserialize_map(self)
    }
}

impl<'a> Visitor<'a> for NodeAt<'_> {
    type Value = Node<'a>;
    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with one member")
    }
    fn visit_map<M: MapAccess<'a>>(self, mut members: M) -> Result<Node<'a>, M::Error> {
        let Some(Body::Text(tag)) = members.next_key_seed(BodyAt(self.0, self.1))? else {
            return Err(M::Error::custom("an object has no member"));
        };
        let body = members.next_value_seed(BodyAt(self.0, self.1))?;
        match members.next_key::<IgnoredAny>()? {
            Some(_) => Err(M::Error::custom("an object has a second member")),
            None => Ok(Node { tag, body, at: 0 }),
        }
    }
}

impl<'a> DeserializeSeed<'a> for BodyAt<'_> {
    type Value = Body<'a>;
    fn deserialize<D: Deserializer<'a>>(self, parser: D) -> Result<Body<'a>, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for BodyAt<'_> {
    type Value = Body<'a>;
    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a string or an array")
    }
    fn visit_borrowed_str<E: Error>(self, text: &'a str) -> Result<Body<'a>, E> {
        Ok(Body::Text(text.into()))
    }
    fn visit_str<E: Error>(self, text: &str) -> Result<Body<'a>, E> {
        Ok(Body::Text(text.to_owned().into()))
    }
    fn visit_seq<S: SeqAccess<'a>>(self, mut items: S) -> Result<Body<'a>, S::Error> {
        let mut children = Vec::new();
        while let Some(child) = items.next_element_seed(NodeAt(self.0 + 1, self.1))? {
            children.push(child);
        }
        children.shrink_to_fit();
        Ok(Body::Children(children))
    }
}

pub fn write(root: &Node) -> String {
    let mut out = String::new();
    write_node(root, Some(0), &mut out);
    out + "\n"
}

/// `depth` is `None` inside an element that is written on one line.
fn write_node(node: &Node, depth: Option<usize>, out: &mut String) {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    out.extend(["{", &quoted(&node.tag), ":"]);
    let Body::Children(children) = &node.body else {
        return out.extend([&quoted(node.text()), "}"]);
    };
    let depth = depth.filter(|_| !node.is_inline());
    out.push('[');
    for (index, child) in children.iter().enumerate() {
        out.push_str(if index > 0 { "," } else { "" });
        depth.inspect(|depth| new_line(out, depth + 1));
        write_node(child, depth.map(|depth| depth + 1), out);
    }
    depth.inspect(|depth| new_line(out, *depth));
    out.push_str("]}");
}
