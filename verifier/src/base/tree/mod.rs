//! The tree of elements that XML and JSON both carry.

pub mod json;
pub mod xml;

use std::borrow::Cow;

/// An element. It holds text or other elements, never both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node<'a> {
    pub tag: Cow<'a, str>,
    pub body: Body<'a>,
    /// The byte at which it starts in an XML text, else 0.
    pub at: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    Text(Cow<'a, str>),
    Children(Vec<Node<'a>>),
}

impl<'a> Node<'a> {
    pub fn children(&self) -> &[Node<'a>] {
        match &self.body {
            Body::Text(_) => &[],
            Body::Children(children) => children,
        }
    }

    pub fn text(&self) -> &str {
        match &self.body {
            Body::Text(text) => text,
            Body::Children(_) => "",
        }
    }

    /// Whether it is written on one line: terms and rules are, and so is whatever is small.
    fn is_inline(&self) -> bool {
        fn fits(node: &Node, room: &mut usize) -> bool {
            *room > 0 && {
                *room -= 1;
                node.children().iter().all(|child| fits(child, room))
            }
        }
        matches!(&*self.tag, "rule" | "funapp" | "term") || fits(self, &mut 8)
    }
}

/// Starts a line at `depth`. The indentation is capped to keep the size linear in the depth.
fn new_line(out: &mut String, depth: usize) {
    out.push('\n');
    out.extend(std::iter::repeat_n(' ', depth.min(16)));
}

/// Whether XML 1.0 can hold `c`.
pub fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Whether `text` is nothing but XML's white space.
pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| b" \t\r\n".contains(&byte))
}
