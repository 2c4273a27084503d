//! One description of each certificate element gives its reader, its writer and its schema.
//!
//! Reading is strict: every element and every piece of text is consumed by exactly one field.

use super::numbers::{Integer, Natural};
use super::tables::Tables;
use crate::base::limits::spend;
use crate::base::tree::{Body, Node, is_blank, is_xml_char};
use crate::failure::{Checked, Failure, abridged};
use std::sync::Arc;

/// The grammar of an element's content, from which the schemas are generated.
#[derive(Clone, Debug)]
pub enum Shape {
    Text(Text),
    Element(&'static str, Box<Shape>),
    Sequence(Vec<Shape>),
    Choice(Vec<Shape>),
    Many(Box<Shape>),
    Optional(Box<Shape>),
    /// A type's path and its shape, which may be recursive.
    Named(&'static str, fn() -> Shape),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text {
    String,
    /// A natural number below 2^32.
    Natural,
    UnboundedNatural,
    Integer,
    Boolean,
}

/// The unread content of an element.
pub struct Reader<'a, 't> {
    parent: &'a str,
    rest: &'a [Node<'a>],
    text: &'a str,
    pub tables: &'t mut Tables,
}

impl<'a, 't> Reader<'a, 't> {
    /// A reader at the start of a document.
    pub fn of(root: &'a Node<'a>, tables: &'t mut Tables) -> Self {
        Self { parent: "document", rest: std::slice::from_ref(root), text: "", tables }
    }

    /// The tag of the next element.
    pub fn peek(&self) -> Option<&'a str> {
        self.rest.first().map(|node| &*node.tag)
    }

    /// Reads the next element, which must be a `tag` and be used up by `read`.
    pub fn element<T>(
        &mut self,
        tag: &str,
        read: impl FnOnce(&mut Reader<'a, '_>) -> Checked<T>,
    ) -> Checked<T> {
        let Some((node, rest)) = self.rest.split_first().filter(|(node, _)| node.tag == tag) else {
            return Err(self.unexpected(&format!("<{tag}>")));
        };
        self.rest = rest;
        let mut inner = Reader {
            parent: &node.tag,
            rest: node.children(),
            text: node.text(),
            tables: self.tables,
        };
        let value = read(&mut inner)?;
        if inner.rest.is_empty() && is_blank(inner.text) {
            Ok(value)
        } else {
            Err(inner.unexpected("its end"))
        }
    }

    /// The error for finding the next item in place of `expected`.
    pub fn unexpected(&self, expected: &str) -> Failure {
        self.fault(&match self.peek() {
            Some(tag) => format!("the element <{tag}> is not supported in place of {expected}"),
            None if is_blank(self.text) => format!("{expected} is missing"),
            None => format!("there is text in place of {expected}"),
        })
    }

    /// The error for content that cannot be read.
    pub fn fault(&self, message: &str) -> Failure {
        Failure::Unsupported(abridged(&format!("in <{}>, {message}", self.parent)))
    }
}

/// The content of an element so far.
#[derive(Default)]
pub struct Writer {
    /// The elements that have no parent yet. Those from `first_child` on are this one's.
    closed: Vec<Node<'static>>,
    first_child: usize,
    text: Option<String>,
    pub tables: Tables,
}

impl Writer {
    /// Appends a `tag` with the content that `write` gives it.
    pub fn element(&mut self, tag: &'static str, write: impl FnOnce(&mut Self)) {
        spend(1);
        let outer = std::mem::replace(&mut self.first_child, self.closed.len());
        write(self);
        let body = match self.text.take() {
            Some(text) => Body::Text(text.into()),
            None => Body::Children(self.take()),
        };
        self.first_child = outer;
        self.closed.push(Node { tag: tag.into(), body, at: 0 });
    }

    pub fn extend(&mut self, nodes: impl IntoIterator<Item = Node<'static>>) {
        self.closed.extend(nodes);
    }

    /// Removes the elements written so far at this level.
    pub fn take(&mut self) -> Vec<Node<'static>> {
        self.closed.split_off(self.first_child)
    }
}

/// A type with a form of its own in a certificate.
pub trait Tree: Sized {
    /// Whether that form can start with a `tag`.
    fn starts(tag: &str) -> bool;
    fn read(from: &mut Reader) -> Checked<Self>;
    fn write(&self, to: &mut Writer);
    fn shape() -> Shape;
}

/// A form for values of `T`.
pub trait Codec<T> {
    fn starts(&self, tag: &str) -> bool;
    fn read(&self, from: &mut Reader) -> Checked<T>;
    fn write(&self, value: &T, to: &mut Writer);
    fn shape(&self) -> Shape;
}

/// The type's own form.
pub struct Own;
/// A form inside an element with this tag.
pub struct El<C>(pub &'static str, pub C);
/// A form any number of times.
pub struct Many<C>(pub C);
/// A form at most once.
pub struct Opt<C>(pub C);

impl<T: Tree> Codec<T> for Own {
    fn starts(&self, tag: &str) -> bool {
        T::starts(tag)
    }
    fn read(&self, from: &mut Reader) -> Checked<T> {
        T::read(from)
    }
    fn write(&self, value: &T, to: &mut Writer) {
        value.write(to);
    }
    fn shape(&self) -> Shape {
        T::shape()
    }
}

impl<T, C: Codec<T>> Codec<T> for El<C> {
    fn starts(&self, tag: &str) -> bool {
        tag == self.0
    }
    fn read(&self, from: &mut Reader) -> Checked<T> {
        from.element(self.0, |inner| self.1.read(inner))
    }
    fn write(&self, value: &T, to: &mut Writer) {
        to.element(self.0, |inner| self.1.write(value, inner));
    }
    fn shape(&self) -> Shape {
        Shape::Element(self.0, Box::new(self.1.shape()))
    }
}

impl<T, C: Codec<T>> Codec<Vec<T>> for Many<C> {
    fn starts(&self, tag: &str) -> bool {
        self.0.starts(tag)
    }
    fn read(&self, from: &mut Reader) -> Checked<Vec<T>> {
        let mut values = Vec::new();
        while from.peek().is_some_and(|tag| self.0.starts(tag)) {
            values.push(self.0.read(from)?);
        }
        Ok(values)
    }
    fn write(&self, values: &Vec<T>, to: &mut Writer) {
        for value in values {
            self.0.write(value, to);
        }
    }
    fn shape(&self) -> Shape {
        Shape::Many(Box::new(self.0.shape()))
    }
}

impl<T, C: Codec<T>> Codec<Option<T>> for Opt<C> {
    fn starts(&self, tag: &str) -> bool {
        self.0.starts(tag)
    }
    fn read(&self, from: &mut Reader) -> Checked<Option<T>> {
        let present = from.peek().is_some_and(|tag| self.0.starts(tag));
        present.then(|| self.0.read(from)).transpose()
    }
    fn write(&self, value: &Option<T>, to: &mut Writer) {
        if let Some(value) = value {
            self.0.write(value, to);
        }
    }
    fn shape(&self) -> Shape {
        Shape::Optional(Box::new(self.0.shape()))
    }
}

impl<T: Tree> Tree for Box<T> {
    fn starts(tag: &str) -> bool {
        T::starts(tag)
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        T::read(from).map(Box::new)
    }
    fn write(&self, to: &mut Writer) {
        T::write(self, to);
    }
    fn shape() -> Shape {
        T::shape()
    }
}

/// Gives a type the form of an element's text.
macro_rules! text {
    ($type:ty, $kind:ident, $expected:literal, $parse:expr) => {
        impl Tree for $type {
            fn starts(_: &str) -> bool {
                false
            }
            fn read(from: &mut Reader) -> Checked<Self> {
                let parse: fn(&str) -> Option<Self> = $parse;
                let text = std::mem::take(&mut from.text);
                parse(text).ok_or_else(|| from.fault(&format!("{text:?} is not {}", $expected)))
            }
            fn write(&self, to: &mut Writer) {
                to.text = Some(self.to_string());
            }
            fn shape() -> Shape {
                Shape::Text(Text::$kind)
            }
        }
    };
}

text!(Arc<str>, String, "text that XML can hold", |text| {
    text.chars().all(is_xml_char).then(|| text.into())
});
text!(usize, Natural, "a natural number below 2^32", |text| {
    text.trim().parse::<u32>().ok().map(|value| value as usize)
});
text!(Natural, UnboundedNatural, "a natural number", |text| Natural::parse(text.trim()));
text!(Integer, Integer, "an integer", |text| Integer::parse(text.trim()));
text!(bool, Boolean, "true or false", |text| match text.trim() {
    "true" | "1" => Some(true),
    "false" | "0" => Some(false),
    _ => None,
});
