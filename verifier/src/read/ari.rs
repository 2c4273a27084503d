//! The ARI formats `TRS` and `higher-order`.

use super::cursor::Cursor;
use super::first_order::Builder;
use super::higher_order::elaborate::Elaboration;
use super::{Fault, Parsed, Reading};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::higher_order::syntax::{
    Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax,
};
use crate::terms::higher_order::Relation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// An S-expression. An atom is as written, with any bars.
struct Sexp<'a> {
    start: u32,
    end: u32,
    kind: Kind<'a>,
}

enum Kind<'a> {
    Atom(&'a str),
    List(Box<[Sexp<'a>]>),
}

fn skip_comments(cursor: &mut Cursor) {
    while cursor.rest().starts_with(';') {
        cursor.take(cursor.run(|c| c != '\n' && c != '\r'));
    }
}

fn sexp<'a>(cursor: &mut Cursor<'a>) -> Parsed<Sexp<'a>> {
    spend(2 * NODE_COST);
    let first = cursor.here();
    let rest = cursor.rest();
    let unclosed = |what: &str| Fault::new(first, format!("unbalanced: this {what} is not closed"));
    let kind = match rest.chars().next() {
        Some('(') => {
            let mut items = Vec::new();
            cursor.take(1);
            skip_comments(cursor);
            while !cursor.eat(")") {
                if cursor.at_end() {
                    return Err(unclosed("parenthesis"));
                }
                items.push(cursor.nested(sexp)?);
            }
            Kind::List(items.into())
        }
        Some(quote @ ('|' | '"')) if quote == '|' || rest[1..].contains(quote) => {
            Kind::Atom(cursor.take(rest[1..].find(quote).ok_or_else(|| unclosed("bar"))? + 2))
        }
        Some(')') => return Err(Fault::new(first, "unbalanced: this parenthesis closes nothing")),
        _ => Kind::Atom(cursor.take(cursor.run(|c| !c.is_whitespace() && !"();|".contains(c)))),
    };
    let end = cursor.since(first.start).end as u32;
    skip_comments(cursor);
    Ok(Sexp { start: first.start as u32, end, kind })
}

impl<'a> Sexp<'a> {
    fn place(&self) -> Place {
        Place::new(self.start as usize, self.end as usize)
    }

    fn fault(&self, message: impl std::fmt::Display) -> Fault {
        Fault::new(self.place(), message)
    }

    /// The atom as written, so that a quoted one is no keyword; empty for a list.
    fn word(&self) -> &'a str {
        if let Kind::Atom(word) = self.kind { word } else { "" }
    }

    fn items(&self) -> &[Sexp<'a>] {
        if let Kind::List(items) = &self.kind { items } else { &[] }
    }

    fn name(&self) -> Parsed<Arc<str>> {
        match self.kind {
            Kind::Atom(word) if !word.starts_with('"') => {
                super::name(word.trim_matches('|'), self.place())
            }
            _ => Err(self.fault("expected a name")),
        }
    }

    /// The `N` items after a command's keyword. Attributes are refused if they mean anything.
    fn operands<const N: usize>(&self, form: &str) -> Parsed<&[Sexp<'a>; N]> {
        let malformed = || self.fault(format!("expected {form}"));
        let (operands, mut rest) = self.items()[1..].split_first_chunk().ok_or_else(malformed)?;
        while let [key, value, more @ ..] = rest
            && changes_nothing(self.items()[0].word(), key.word(), value.word())
        {
            rest = more;
        }
        let Some(extra) = rest.first() else { return Ok(operands) };
        let feature = match extra.word() {
            ":cost" => "a relative rule (:cost)",
            ":theory" => "an equational theory",
            ":replacement-map" => "a replacement map",
            ":guard" => "a condition (:guard)",
            word @ (":number" | ":index") => &format!("a further system ({word})"),
            word if word.starts_with(':') => word,
            _ if extra.items().first().is_some_and(|first| first.word() == "=") => "a condition",
            _ => return Err(extra.fault(format!("expected the end of {form}"))),
        };
        Err(Fault::other_question(extra.place(), feature))
    }

    /// Whether it has the shape `((NAME TYPE) …)`, which the format gives to no term.
    fn is_binder_list(&self) -> bool {
        let is_binder = |item: &Sexp| matches!(item.items(), [name, _] if !name.word().is_empty());
        !self.items().is_empty() && self.items().iter().all(is_binder)
    }
}

/// Whether an attribute of a `command` leaves the question as it is without that attribute.
fn changes_nothing(command: &str, key: &str, value: &str) -> bool {
    let is_number = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit());
    let digits = value.trim_start_matches('0');
    match (command, key) {
        // The file holds one system, and the rule belongs to it.
        ("format", ":number") | ("rule", ":index") => digits == "1",
        // Only the cost 0 makes a rule relative.
        ("rule", ":cost") => is_number && !digits.is_empty(),
        _ => false,
    }
}

/// Whether the `format` command names the higher-order format, and not a first-order one.
fn is_higher_order(format: &Sexp) -> Parsed<bool> {
    let word = |index: usize| format.items().get(index).map_or("", Sexp::word);
    let feature = match word(1) {
        "TRS" | "higher-order" => {
            let [name] = format.operands("(format NAME)")?;
            return Ok(name.word() == "higher-order");
        }
        // This says how conditions are meant. A rule that has one is refused where it stands.
        "CTRS" if matches!(word(2), "oriented" | "join" | "semi-equational") => {
            format.operands::<2>("(format CTRS TYPE)")?;
            return Ok(false);
        }
        "CTRS" | "CSCTRS" | "LCTRS" | "LCSTRS" => "a condition",
        "CSTRS" => "a replacement map",
        "ETRS" => "an equational theory",
        other => {
            let message = format!("expected the format TRS or higher-order, found `{other}`");
            return Err(format.fault(message));
        }
    };
    Err(Fault::other_question(format.place(), format!("{feature} (format {})", word(1))))
}

pub fn read(text: &str) -> Parsed<Reading> {
    let mut cursor = Cursor::new(text, Place::new(0, text.len()));
    let mut commands = FxHashMap::<&str, Vec<Sexp>>::default();
    let mut unknown = None;
    skip_comments(&mut cursor);
    while !cursor.at_end() {
        let command = sexp(&mut cursor)?;
        match command.items().first().map_or("", Sexp::word) {
            "meta-info" => {}
            word @ ("format" | "sort" | "fun" | "rule") => {
                commands.entry(word).or_default().push(command)
            }
            word => {
                _ = unknown.get_or_insert_with(|| {
                    command.fault(format!("expected format, sort, fun or rule, found `{word}`"))
                })
            }
        }
    }
    let all = |word: &str| commands.get(word).map_or(&[][..], Vec::as_slice);
    let [format] = all("format") else {
        let place = all("format").get(1).map(Sexp::place).unwrap_or_default();
        return Err(Fault::new(place, "expected exactly one (format …)"));
    };
    let mut names = Names { higher_order: is_higher_order(format)?, ..Names::default() };
    unknown.map_or(Ok(()), Err)?;
    for command in all("sort") {
        let [name] = command.operands("(sort NAME)")?;
        if !names.higher_order {
            return Err(command.fault("the format TRS has no sorts"));
        }
        names.sorts.insert(name.name()?);
    }
    let mut builder = Builder::default();
    let mut signature = Vec::new();
    for command in all("fun") {
        let [name, ty] = command.operands("(fun NAME TYPE)")?;
        let name = name.name()?;
        let place = command.place();
        names.symbols.insert(name.clone());
        if names.higher_order {
            signature.push(Declaration { place, name, arity: 0, ty: names.ty(ty)? });
        } else {
            let arity = ty.word().parse().map_err(|_| ty.fault("expected an arity"))?;
            builder.declare(&name, arity, place)?;
        }
    }
    let mut system = Elaboration::new(Relation::UnionBeta, &signature)?;
    for command in commands.remove("rule").unwrap_or_default() {
        let [lhs, rhs] = command.operands("(rule LEFT RIGHT)")?;
        let lhs = names.term(lhs)?;
        let rhs = names.term(rhs)?;
        match names.higher_order {
            true => system.add(&RuleSyntax { label: None, variables: Vec::new(), lhs, rhs })?,
            false => builder.rule(&lhs, &rhs)?,
        }
    }
    Ok(if names.higher_order { Reading::higher_order(system) } else { builder.finish() })
}

#[derive(Default)]
struct Names {
    higher_order: bool,
    sorts: FxHashSet<Arc<str>>,
    symbols: FxHashSet<Arc<str>>,
    /// The number of binders in scope for each name.
    bound: FxHashMap<Arc<str>, usize>,
}

impl Names {
    fn ty(&self, sexp: &Sexp) -> Parsed<TypeSyntax> {
        match sexp.items() {
            [arrow, parts @ ..] if arrow.word() == "->" => {
                let parts = parts.iter().map(|part| self.ty(part)).collect::<Parsed<_>>()?;
                Ok(TypeSyntax::Arrow { parts })
            }
            _ => match self.sorts.get(&sexp.name()?) {
                Some(name) => Ok(TypeSyntax::sort(name.clone())),
                None => Err(sexp.fault(format!("the sort {} is not declared", sexp.word()))),
            },
        }
    }

    fn term(&mut self, sexp: &Sexp) -> Parsed<TermSyntax> {
        let (head, args) = match &sexp.kind {
            Kind::Atom(_) => (sexp, &[][..]),
            Kind::List(items) => {
                items.split_first().ok_or_else(|| sexp.fault("expected a term"))?
            }
        };
        if self.higher_order && head.word() == "lambda" && self.is_abstraction(args) {
            return self.abstraction(sexp, args);
        }
        let mut terms = Vec::with_capacity(args.len());
        for arg in args {
            terms.push(self.term(arg)?);
        }
        if let Kind::List(_) = head.kind {
            return Ok(self.term(head)?.applied(sexp.place(), terms));
        }
        let name = head.name()?;
        let is_bound = self.bound.get(&name).is_some_and(|count| *count > 0);
        Ok(match self.symbols.get(&name).filter(|_| !is_bound) {
            Some(name) => TermSyntax::symbol(sexp.place(), name.clone(), terms),
            None => TermSyntax::variable(head.place(), name).applied(sexp.place(), terms),
        })
    }

    /// Whether `lambda` without bars is the binder before these `parts`. A symbol may have its name.
    fn is_abstraction(&self, parts: &[Sexp]) -> bool {
        let has_binders = matches!(parts, [binders, _] if binders.is_binder_list());
        has_binders || !self.symbols.contains("lambda")
    }

    fn abstraction(&mut self, whole: &Sexp, parts: &[Sexp]) -> Parsed<TermSyntax> {
        let malformed = || whole.fault("expected (lambda ((NAME TYPE) …) BODY)");
        let [binders, body] = parts else { return Err(malformed()) };
        let mut typed = Vec::new();
        for binder in binders.items() {
            let [name, ty] = binder.items() else { return Err(malformed()) };
            typed.push((name.name()?, self.ty(ty)?));
            *self.bound.entry(name.name()?).or_default() += 1;
        }
        if typed.is_empty() {
            return Err(malformed());
        }
        let body = self.term(body)?;
        Ok(typed.into_iter().rfold(body, |body, (name, ty)| {
            self.bound.entry(name.clone()).and_modify(|count| *count -= 1);
            TermSyntax::abstraction(whole.place(), name, Some(ty), body)
        }))
    }
}
