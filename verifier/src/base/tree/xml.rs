//! XML text to and from [`Node`]s. No DTD is read, so no entity, file or address is ever resolved.

use super::{Body, Node, is_blank, new_line};
use crate::base::limits::{MAX_ELEMENT_NESTING, MAX_ELEMENTS, MAX_NESTING, NODE_COST, spend};
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

/// A well-formed document.
pub struct Document<'a> {
    pub root: Node<'a>,
    pub attributes: Vec<Attribute>,
}

pub struct Attribute {
    /// Where its element starts.
    pub owner: usize,
    pub name: String,
    pub value: String,
}

/// Why a text is no document that can be taken.
#[derive(Debug)]
pub struct Malformed {
    /// The byte at which it shows.
    pub at: usize,
    pub reason: String,
    /// Whether all that is known to be wrong is its size.
    pub is_past_limit: bool,
}

impl Malformed {
    pub fn new(at: usize, reason: impl ToString) -> Self {
        Self { at, reason: reason.to_string(), is_past_limit: false }
    }
}

/// An element whose end tag is still to come.
struct Open<'a> {
    tag: &'a str,
    at: usize,
    text: Cow<'a, str>,
    /// Where its children start among the closed elements that have no parent yet.
    first_child: usize,
}

impl<'a> Open<'a> {
    fn add_text(&mut self, text: Cow<'a, str>, closed: &[Node]) {
        if self.text.is_empty() {
            self.text = text;
        } else if closed.len() == self.first_child || !is_blank(&text) {
            self.text.to_mut().push_str(&text);
        }
    }

    fn close(self, closed: &mut Vec<Node<'a>>) -> Result<Node<'a>, Malformed> {
        let body = if closed.len() == self.first_child {
            Body::Text(self.text)
        } else if is_blank(&self.text) {
            Body::Children(closed.split_off(self.first_child))
        } else if self.tag.is_empty() {
            return Err(Malformed::new(0, "there is text outside the root element"));
        } else {
            return Err(Malformed::new(self.at, format!("<{}> mixes text and elements", self.tag)));
        };
        Ok(Node { tag: self.tag.into(), body, at: self.at })
    }
}

fn attributes_of(start: &BytesStart, owner: usize) -> Result<Vec<Attribute>, Malformed> {
    let mut attributes = start.attributes();
    let read = attributes.with_checks(false).map(|attribute| {
        let attribute = attribute.map_err(|error| Malformed::new(owner, error))?;
        spend(16 * NODE_COST);
        Ok(Attribute {
            owner,
            name: attribute.key.into_inner().to_string(),
            value: attribute.value.to_string(),
        })
    });
    read.collect()
}

pub fn parse(text: &str) -> Result<Document<'_>, Malformed> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let open = |tag, at, first_child| Open { tag, at, text: Cow::Borrowed(""), first_child };
    // The document itself is an open element without a name.
    let mut current = open("", 0, 0);
    let mut outer = Vec::new();
    let mut closed = Vec::new();
    let mut attributes = Vec::new();
    let mut elements = 0;
    loop {
        let at = reader.buffer_position() as usize;
        let fault = |reason: &dyn ToString| Malformed::new(at, reason.to_string());
        let past_limit = |reason| Malformed { at, reason, is_past_limit: true };
        match reader.read_event().map_err(|error| fault(&error))? {
            Event::Start(start) => {
                if outer.len() >= MAX_ELEMENT_NESTING {
                    return Err(past_limit(too_deep()));
                }
                elements += 1;
                if elements > MAX_ELEMENTS {
                    return Err(past_limit(format!("elements exceed the limit of {MAX_ELEMENTS}")));
                }
                attributes.extend(attributes_of(&start, at)?);
                let name = text.get(at + 1..at + 1 + start.name().into_inner().len());
                let name =
                    name.filter(|name| !name.is_empty() && *name == start.name().into_inner());
                let name = name.ok_or_else(|| fault(&"an element has no name"))?;
                outer.push(std::mem::replace(&mut current, open(name, at, closed.len())));
            }
            Event::End(_) => {
                let parent = outer.pop().ok_or_else(|| fault(&"an end tag is unmatched"))?;
                let node = std::mem::replace(&mut current, parent).close(&mut closed)?;
                closed.push(node);
            }
            Event::Text(text) => current.add_text(text.xml10_content(), &closed),
            Event::CData(text) => current.add_text(text.xml10_content(), &closed),
            Event::GeneralRef(name) => {
                let character = name.resolve_char_ref().map_err(|error| fault(&error))?;
                let predefined = || quick_xml::escape::resolve_xml_entity(&name).map(Cow::from);
                let text = character.map(|c| c.to_string().into()).or_else(predefined);
                let unknown = || fault(&format!("the entity &{}; is not supported", &*name));
                current.add_text(text.ok_or_else(unknown)?, &closed);
            }
            Event::DocType(_) => return Err(fault(&"a DTD is not supported")),
            Event::Eof if outer.is_empty() => break,
            Event::Eof => {
                return Err(Malformed::new(current.at, format!("<{}> is not closed", current.tag)));
            }
            Event::Empty(_) | Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
        }
    }
    match current.close(&mut closed)?.body {
        Body::Children(mut roots) if roots.len() == 1 => {
            let root = roots.remove(0);
            Ok(Document { root, attributes })
        }
        Body::Children(roots) => {
            Err(Malformed::new(roots[1].at, "content follows the root element"))
        }
        Body::Text(_) => Err(Malformed::new(0, "there is no root element")),
    }
}

pub(super) fn too_deep() -> String {
    format!(
        "elements nest deeper than the limit of {MAX_ELEMENT_NESTING} (terms: {MAX_NESTING} deep)"
    )
}

pub fn write(root: &Node) -> String {
    let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    write_node(root, Some(0), &mut out);
    out + "\n"
}

/// `depth` is `None` inside an element that is written on one line.
fn write_node(node: &Node, depth: Option<usize>, out: &mut String) {
    if node.children().is_empty() && node.text().is_empty() {
        return out.extend(["<", &node.tag, "/>"]);
    }
    out.extend(["<", &node.tag, ">"]);
    if let Body::Text(text) = &node.body {
        out.push_str(&quick_xml::escape::partial_escape(&**text).replace('\r', "&#13;"));
    }
    let depth = depth.filter(|_| !node.is_inline());
    for child in node.children() {
        depth.inspect(|depth| new_line(out, depth + 1));
        write_node(child, depth.map(|depth| depth + 1), out);
    }
    depth.inspect(|depth| new_line(out, *depth));
    out.extend(["</", &node.tag, ">"]);
}
