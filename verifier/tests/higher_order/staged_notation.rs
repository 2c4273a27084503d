//! A short notation for the schemes and typings of the step `staged`.
//!
//! The type variables are `a`, `b`, `c`, … and the stage variables `i`, `j`, `k`, …, each series
//! numbered from 1. A sort without a stage has `∞`.
//!
//! `case : Sum^i(a,b), (a -> c), (b -> c) -> c ! c` is a scheme, in which `c` is strong.
//!
//! `2 => cons{a|j+1}(F:2[x], &)` is the typing of rule 2. A symbol has its types and its stages in
//! braces, `:2` takes a metavariable's second fact, and `&` is a reused term. Binders are left out,
//! and `x`, `y` and `z` all stand for a bound variable. `@{N^j}(F, X)` is an application, with the types
//! of its arguments.

/// The XML of a scheme or of a typing.
pub fn scheme_or_typing(text: &str) -> String {
    let mut parser = Parser { rest: text };
    let first = parser.word();
    let xml = if parser.takes("=>") {
        format!("<typing><ruleNumber>{first}</ruleNumber>{}</typing>", parser.derivation())
    } else {
        assert!(parser.takes(":"), "{text} is no scheme and no typing");
        let ty = parser.arrow();
        let mut strong = String::new();
        while parser.takes("!") {
            strong += &parser.sort();
        }
        format!("<scheme><name>{first}</name><strong>{strong}</strong>{ty}</scheme>")
    };
    assert!(parser.rest.trim().is_empty(), "{} is left over in {text}", parser.rest);
    xml
}

/// The place of `letter` in the series that starts with `first`.
fn number(letter: &str, first: u8) -> u8 {
    letter.as_bytes()[0] - first + 1
}

struct Parser<'t> {
    rest: &'t str,
}

impl<'t> Parser<'t> {
    fn takes(&mut self, token: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(token) else { return false };
        self.rest = rest;
        true
    }

    fn word(&mut self) -> &'t str {
        let text = self.rest.trim_start();
        let length = text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len());
        assert!(length > 0, "a name should start {text:?}");
        self.rest = &text[length..];
        &text[..length]
    }

    /// The items before `close`, with commas between them.
    fn items(&mut self, item: fn(&mut Self) -> String, close: &str) -> String {
        let mut xml = String::new();
        while !self.takes(close) {
            xml += &item(self);
            self.takes(",");
        }
        xml
    }

    /// The items in these brackets, if they follow.
    fn bracketed(&mut self, open: &str, item: fn(&mut Self) -> String, close: &str) -> String {
        if self.takes(open) { self.items(item, close) } else { String::new() }
    }

    fn stage(&mut self) -> String {
        if self.takes("∞") {
            return "<infinity/>".into();
        }
        let variable = number(self.word(), b'i');
        let plus = if self.takes("+") { self.word() } else { "" };
        match plus {
            "" => format!("<stage><number>{variable}</number></stage>"),
            _ => format!("<stage><number>{variable}</number><plus>{plus}</plus></stage>"),
        }
    }

    /// A sort, or an arrow in brackets.
    fn sort(&mut self) -> String {
        if self.takes("(") {
            return self.items(Self::arrow, ")");
        }
        let name = self.word();
        if name.starts_with(char::is_lowercase) {
            return format!("<typeVariable>{}</typeVariable>", number(name, b'a'));
        }
        let stage = if self.takes("^") { self.stage() } else { "<infinity/>".into() };
        format!("<sort><name>{name}</name>{stage}{}</sort>", self.bracketed("(", Self::sort, ")"))
    }

    fn arrow(&mut self) -> String {
        let mut inputs = self.sort();
        while self.takes(",") {
            inputs += &self.sort();
        }
        if self.takes("->") { format!("<arrow>{inputs}{}</arrow>", self.sort()) } else { inputs }
    }

    fn derivation(&mut self) -> String {
        if self.takes("&") {
            return "<reused/>".into();
        }
        if self.takes("@") {
            let types = self.bracketed("{", Self::sort, "}");
            let parts = self.bracketed("(", Self::derivation, ")");
            return format!("<application><types>{types}</types>{parts}</application>");
        }
        let name = self.word();
        if ["x", "y", "z"].contains(&name) {
            return "<boundVariable/>".into();
        }
        if name.starts_with(char::is_uppercase) {
            let fact = if self.takes(":") { self.word() } else { "1" };
            let parts = self.bracketed("[", Self::derivation, "]");
            return format!("<metavariable><fact>{fact}</fact>{parts}</metavariable>");
        }
        let mut types = String::new();
        let mut stages = String::new();
        if self.takes("{") {
            types = self.items(Self::sort, "|");
            stages = self.items(Self::stage, "}");
        }
        let parts = self.bracketed("(", Self::derivation, ")");
        let instance = format!("<types>{types}</types><stages>{stages}</stages>");
        format!("<symbol><name>{name}</name>{instance}{parts}</symbol>")
    }
}
