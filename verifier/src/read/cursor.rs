//! A position in a text, for recursive descent.

use super::{Fault, Parsed};
use crate::base::limits::{MAX_NESTING, Stop};
use crate::certificate::higher_order::syntax::Place;

#[derive(Clone)]
pub struct Cursor<'a> {
    /// The file's text up to the end of the part being read.
    text: &'a str,
    /// The next byte to read. It is never at white space.
    pub at: usize,
    /// The end of the last token.
    end: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, part: Place) -> Self {
        let mut cursor = Self { text: &text[..part.end], at: part.start, end: 0, depth: 0 };
        cursor.take(0);
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn at_end(&self) -> bool {
        self.rest().is_empty()
    }

    /// Consumes `length` bytes as a token, and the white space after them.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest().split_at(length);
        self.end = self.at + length;
        self.at = self.text.len() - rest.trim_start().len();
        token
    }

    /// The number of bytes ahead whose characters are `wanted`.
    pub fn run(&self, wanted: impl Fn(char) -> bool) -> usize {
        self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len())
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.rest().starts_with(token) && self.take(token.len()) == token
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        match self.rest().chars().next() {
            Some(c) => {
                Fault::new(self.here(), format!("expected {what}, found `{}`", c.escape_debug()))
            }
            None => Fault::new(Place::new(self.end, self.end), format!("expected {what}")),
        }
    }

    pub fn here(&self) -> Place {
        Place::new(self.at, self.at + self.rest().ceil_char_boundary(1))
    }

    /// The place from byte `start` to the end of the last token.
    pub fn since(&self, start: usize) -> Place {
        Place::new(start, self.end.max(start))
    }

    /// Runs `read` one level deeper. A level of a term takes up to three.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > 3 * MAX_NESTING + 3 {
            return Err(Fault::new(self.here(), Stop::Nesting));
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    /// Reads items between commas up to `close`.
    pub fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(self.nested(&mut item)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }
}
