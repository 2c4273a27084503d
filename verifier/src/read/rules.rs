//! The declarations and rules of the `.rules` language, which SOL files share.

use super::cursor::Cursor;
use super::higher_order::elaborate::Elaboration;
use super::{Fault, Parsed, Reading};
use crate::base::limits::spend;
use crate::certificate::higher_order::syntax::{
    Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax,
};
use crate::terms::higher_order::Relation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The infix operators from loosest to tightest, and the symbols that they stand for.
const OPERATORS: [(&str, &str); 5] =
    [(">>=", "bind"), ("?", "qu"), ("+", "plus"), ("*", "times"), ("@", "app")];

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '\u{300}'..='\u{36f}')
}

pub fn read(text: &str, declarations: &[Place], rules: &[Place]) -> Parsed<Reading> {
    fn whole<'a, T>(
        mut cursor: Cursor<'a>,
        read: impl FnOnce(&mut Cursor<'a>) -> Parsed<T>,
    ) -> Parsed<T> {
        let value = read(&mut cursor)?;
        if cursor.at_end() { Ok(value) } else { Err(cursor.expected("the end of the item")) }
    }
    let declarations = declarations.iter().map(|item| whole(Cursor::new(text, *item), declaration));
    let signature: Vec<Declaration> = declarations.collect::<Parsed<_>>()?;
    let mut names = Names {
        declared: signature.iter().map(|symbol| symbol.name.clone()).collect(),
        longest: signature.iter().map(|symbol| symbol.name.len()).max().unwrap_or(0),
        bound: FxHashMap::default(),
    };
    let mut system = Elaboration::new(Relation::SecondOrder, &signature)?;
    for item in rules {
        system.add(&whole(Cursor::new(text, *item), |at| names.rule(at))?)?;
    }
    Ok(Reading::higher_order(system))
}

/// The lengths of the names ahead that have `-` or `+` inside, after that of the plain name.
fn name_lengths(text: &str) -> impl Iterator<Item = usize> {
    let run = |start: usize| {
        let length = text[start..].find(|c| !is_name_char(c)).unwrap_or(text.len() - start);
        spend(length);
        (length > 0).then_some(start + length)
    };
    std::iter::successors(run(0), move |&end| {
        run(text.len() - text[end..].trim_start_matches(['-', '+']).len())
    })
}

fn declaration(cursor: &mut Cursor) -> Parsed<Declaration> {
    let start = cursor.at;
    let length = name_lengths(cursor.rest()).last().ok_or_else(|| cursor.expected("a symbol"))?;
    let name = cursor.take(length).into();
    cursor.expect(":")?;
    let mut types = types(cursor)?;
    let ty = types.pop().filter(|_| types.is_empty()).ok_or_else(|| cursor.expected("`->`"))?;
    let arity = if let TypeSyntax::Arrow { parts } = &ty { parts.len() - 1 } else { 0 };
    Ok(Declaration { place: cursor.since(start), name, arity, ty })
}

/// Types between commas, or the one function type that has them for its inputs.
fn types(cursor: &mut Cursor) -> Parsed<Vec<TypeSyntax>> {
    let mut parts = type_group(cursor)?;
    while cursor.eat(",") {
        parts.extend(type_group(cursor)?);
    }
    if !cursor.eat("->") && !cursor.eat("→") {
        return Ok(parts);
    }
    let start = cursor.at;
    match <[TypeSyntax; 1]>::try_from(cursor.nested(types)?) {
        Ok([TypeSyntax::Arrow { parts: more }]) => parts.extend(more),
        Ok([result]) => parts.push(result),
        Err(_) => return Err(Fault::new(cursor.since(start), "expected one result type")),
    }
    spend(parts.len());
    Ok(vec![TypeSyntax::Arrow { parts }])
}

fn type_group(cursor: &mut Cursor) -> Parsed<Vec<TypeSyntax>> {
    let parenthesised = |cursor: &mut Cursor| {
        let inner = cursor.nested(types)?;
        cursor.expect(")").map(|()| inner)
    };
    if cursor.eat("(") {
        return parenthesised(cursor);
    }
    let length = name_lengths(cursor.rest()).next().ok_or_else(|| cursor.expected("a type"))?;
    let name: Arc<str> = cursor.take(length).into();
    spend(4 * crate::base::limits::NODE_COST);
    if name.starts_with(char::is_lowercase) {
        return Ok(vec![TypeSyntax::Variable { name }]);
    }
    let args = if cursor.eat("(") { parenthesised(cursor)? } else { Vec::new() };
    Ok(vec![TypeSyntax::Sort { name, args }])
}

/// The length of the label ahead: text without spaces in parentheses, before the start of a term.
fn label_length(cursor: &Cursor) -> Option<usize> {
    let mut depth = 0;
    let word = cursor.rest().strip_prefix('(')?.split(char::is_whitespace).next()?;
    let length = word.find(|c| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        depth < 0
    })?;
    let next = cursor.rest()[length + 2..].trim_start();
    (length > 0 && next.starts_with(|c| c == '(' || is_name_char(c))).then_some(length)
}

pub fn has_label(cursor: &Cursor) -> bool {
    label_length(cursor).is_some()
}

/// What the names in a term stand for.
struct Names {
    declared: FxHashSet<Arc<str>>,
    /// The length of the longest declared name.
    longest: usize,
    /// The number of binders in scope for each name.
    bound: FxHashMap<Arc<str>, usize>,
}

impl Names {
    fn rule(&mut self, cursor: &mut Cursor) -> Parsed<RuleSyntax> {
        let place = cursor.here();
        let label = label_length(cursor).map(|length| &cursor.take(length + 2)[1..=length]);
        let label = label.map(|label| super::name(label, place)).transpose()?;
        let lhs = self.term(cursor, 0)?;
        if !["=>", "⇒", "="].iter().any(|arrow| cursor.eat(arrow)) {
            return Err(cursor.expected("`=>`"));
        }
        let rhs = self.term(cursor, 0)?;
        if cursor.rest().starts_with('|') || cursor.rest().starts_with("if ") {
            return Err(Fault::other_question(cursor.here(), "a condition"));
        }
        Ok(RuleSyntax { label, variables: Vec::new(), lhs, rhs })
    }

    /// A term whose operators are no looser than the one at `loosest`.
    fn term(&mut self, cursor: &mut Cursor, loosest: usize) -> Parsed<TermSyntax> {
        let mut left = self.operand(cursor)?;
        loop {
            let place = cursor.here();
            let next = (loosest..OPERATORS.len()).find(|&level| cursor.eat(OPERATORS[level].0));
            let Some(level) = next else { return Ok(left) };
            let (operator, symbol) = OPERATORS[level];
            if !self.declared.contains(symbol) {
                let message = format!("`{operator}` stands for {symbol}, which is not declared");
                return Err(Fault::new(place, message));
            }
            let right = cursor.nested(|cursor| self.term(cursor, level + 1))?;
            left = TermSyntax::symbol(place, symbol, vec![left, right]);
        }
    }

    fn operand(&mut self, cursor: &mut Cursor) -> Parsed<TermSyntax> {
        let start = cursor.at;
        let rest = cursor.rest();
        if cursor.eat("(") {
            let inner = cursor.nested(|cursor| self.term(cursor, 0))?;
            return cursor.expect(")").map(|()| inner);
        }
        let mut lengths = name_lengths(rest);
        let plain = lengths.next().ok_or_else(|| cursor.expected("a term"))?;
        let longer = lengths.take_while(|&length| length <= self.longest);
        let length = longer.filter(|&length| self.declared.contains(&rest[..length])).last();
        let name = cursor.take(length.unwrap_or(plain));
        let name = self.declared.get(name).cloned().unwrap_or_else(|| name.into());
        let place = cursor.since(start);
        if cursor.eat(".") {
            *self.bound.entry(name.clone()).or_default() += 1;
            let body = cursor.nested(|cursor| self.term(cursor, 0))?;
            self.bound.entry(name.clone()).and_modify(|count| *count -= 1);
            return Ok(TermSyntax::abstraction(place, name, None, body));
        }
        let is_bound = self.bound.get(&name).is_some_and(|count| *count > 0);
        let is_symbol = !is_bound && self.declared.contains(&name);
        if !is_bound && !is_symbol && !name.starts_with(char::is_uppercase) {
            return Err(self.unknown(&name, place));
        }
        let (open, close, wrong) = if is_symbol { ("(", ")", '[') } else { ("[", "]", '(') };
        if is_bound && cursor.rest().starts_with(['(', '[']) {
            return Err(Fault::new(place, format!("the bound variable {name} takes no arguments")));
        }
        if cursor.rest().starts_with(wrong) {
            let kind = if is_symbol { "a symbol" } else { "not declared, so it is a metavariable" };
            return Err(Fault::new(
                place,
                format!("{name} is {kind}: its arguments go in {open}…{close}"),
            ));
        }
        let args =
            if cursor.eat(open) { cursor.list(close, |at| self.term(at, 0))? } else { Vec::new() };
        Ok(match is_symbol {
            true => TermSyntax::symbol(cursor.since(start), name, args),
            false => TermSyntax::variable(place, name).applied(cursor.since(start), args),
        })
    }

    #[cold]
    fn unknown(&self, name: &str, place: Place) -> Fault {
        let start = |name: &str| name.chars().take(32).collect::<String>();
        let distance = |other: &str| strsim::damerau_levenshtein(&start(name), &start(other));
        let nearest = self.declared.iter().min_by_key(|other| (distance(other), *other));
        let advice = nearest.map(|other| format!("; did you mean {other}?")).unwrap_or_default();
        Fault::new(place, format!("{name} is neither bound nor declared{advice}"))
    }
}
