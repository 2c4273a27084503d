//! The formats of the Confluence Competition: `.trs`, and HRS, which has a `FUN` section.

mod outline;

use super::cursor::Cursor;
use super::first_order::Builder;
use super::higher_order::elaborate::Elaboration;
use super::{Fault, Parsed, Reading};
use crate::certificate::higher_order::syntax::{
    Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax, Variable,
};
use crate::terms::higher_order::Relation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The content of the sections, by keyword.
type Sections<'a> = FxHashMap<&'a str, Vec<Cursor<'a>>>;

pub fn read(text: &str) -> Parsed<Reading> {
    let outline = outline::of(text)?;
    let mut sections = Sections::default();
    for outline::Section { keyword, place, content } in outline.sections {
        let content = Cursor::new(text, content);
        let words = content.rest().trim();
        let feature = match keyword {
            "VAR" | "FUN" | "SIG" | "RULES" => {
                sections.entry(keyword).or_default().push(content);
                continue;
            }
            "COMMENT" | "from" => continue,
            // It says how conditions are meant. A rule that has one is refused where it stands.
            "CONDITIONTYPE" if matches!(words, "ORIENTED" | "JOIN" | "SEMI-EQUATIONAL") => continue,
            "STRATEGY" if words == "FULL" => continue,
            "STRATEGY" if words.starts_with("CONTEXTSENSITIVE") => "a replacement map",
            "STRATEGY" => &format!("the strategy {words}"),
            "REPLACEMENT-MAP" => "a replacement map",
            "THEORY" | "EQUATIONS" => "an equational theory",
            "CONDITIONTYPE" => &format!("a condition of the type {words}"),
            _ => return Err(Fault::new(place, outline::EXPECTED_SECTION)),
        };
        return Err(Fault::other_question(place, feature));
    }
    if !sections.contains_key("RULES") {
        return Err(Fault::new(Place::default(), "there is no RULES section"));
    }
    let mut reading = if sections.contains_key("FUN") { hrs(sections)? } else { trs(sections)? };
    reading.notes.extend(outline.note);
    Ok(reading)
}

/// Calls `item` until all sections with `keyword` are used up.
fn each(
    sections: &mut Sections,
    keyword: &str,
    mut item: impl FnMut(&mut Cursor) -> Parsed<()>,
) -> Parsed<()> {
    for mut cursor in sections.remove(keyword).unwrap_or_default() {
        while !cursor.at_end() {
            item(&mut cursor)?;
        }
    }
    Ok(())
}

/// The length of the identifier ahead, which holds none of the `reserved` characters and no `->`.
fn identifier_length(cursor: &Cursor, reserved: &str) -> usize {
    let rest = cursor.rest();
    let ends = |&(at, c): &(usize, char)| {
        c.is_whitespace() || reserved.contains(c) || rest[at..].starts_with("->")
    };
    rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)
}

fn identifier(cursor: &mut Cursor, reserved: &str) -> Parsed<(Arc<str>, Place)> {
    let start = cursor.at;
    let length = identifier_length(cursor, reserved);
    if length == 0 {
        return Err(cursor.expected("a name"));
    }
    let name = cursor.take(length);
    Ok((super::name(name, cursor.since(start))?, cursor.since(start)))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Trs,
    Hrs,
}

/// Two sides as `term` reads them.
fn rule(
    cursor: &mut Cursor,
    dialect: Dialect,
    mut term: impl FnMut(&mut Cursor) -> Parsed<TermSyntax>,
) -> Parsed<[TermSyntax; 2]> {
    let lhs = term(cursor)?;
    if let Some(rest) = cursor.rest().strip_prefix("->=")
        && (dialect == Dialect::Hrs || !rest.trim_start().starts_with('('))
    {
        // A first-order term starts with no parenthesis, so in `->=(` the `=` can only be a symbol.
        return Err(Fault::other_question(cursor.here(), "a relative rule (->=)"));
    }
    if cursor.rest().starts_with("==") {
        return Err(Fault::other_question(cursor.here(), "an equation"));
    }
    cursor.expect("->")?;
    let rhs = term(cursor)?;
    if cursor.rest().starts_with('|') {
        return Err(Fault::other_question(cursor.here(), "a condition"));
    }
    cursor.eat(",");
    Ok([lhs, rhs])
}

const TRS_RESERVED: &str = "(),\"|";

fn trs(mut sections: Sections) -> Parsed<Reading> {
    let mut builder = Builder::default();
    let mut variables = FxHashSet::default();
    builder.declares_on_use = !sections.contains_key("SIG");
    each(&mut sections, "VAR", |cursor| {
        let (name, _) = identifier(cursor, TRS_RESERVED)?;
        variables.insert(name);
        Ok(())
    })?;
    each(&mut sections, "SIG", |cursor| {
        cursor.expect("(")?;
        let (name, place) = identifier(cursor, TRS_RESERVED)?;
        if variables.contains(&name) {
            return Err(Fault::new(place, format!("{name} is declared twice")));
        }
        let arity = cursor.take(cursor.run(|c| c.is_ascii_digit())).parse();
        builder.declare(&name, arity.map_err(|_| cursor.expected("an arity"))?, place)?;
        cursor.expect(")")
    })?;
    each(&mut sections, "RULES", |cursor| {
        let [lhs, rhs] = rule(cursor, Dialect::Trs, |cursor| trs_term(cursor, &variables))?;
        builder.rule(&lhs, &rhs)
    })?;
    Ok(builder.finish())
}

fn trs_term(cursor: &mut Cursor, variables: &FxHashSet<Arc<str>>) -> Parsed<TermSyntax> {
    let (name, place) = identifier(cursor, TRS_RESERVED)?;
    let args =
        if cursor.eat("(") { cursor.list(")", |at| trs_term(at, variables))? } else { Vec::new() };
    Ok(match variables.contains(&name) {
        true => TermSyntax::variable(place, name).applied(place, args),
        false => TermSyntax::symbol(cursor.since(place.start), name, args),
    })
}

const HRS_RESERVED: &str = "(),\"\\:.";

fn hrs(mut sections: Sections) -> Parsed<Reading> {
    let typed = |cursor: &mut Cursor| {
        let (name, place) = identifier(cursor, HRS_RESERVED)?;
        cursor.expect(":")?;
        Ok(Variable { place, name, ty: hrs_type(cursor)? })
    };
    let mut signature = Vec::new();
    let mut names = HrsNames::default();
    each(&mut sections, "SIG", |cursor| {
        Err(Fault::new(cursor.here(), "an HRS has no SIG section"))
    })?;
    each(&mut sections, "FUN", |cursor| {
        let Variable { place, name, ty } = typed(cursor)?;
        names.symbols.insert(name.clone());
        signature.push(Declaration { place, name, arity: 0, ty });
        Ok(())
    })?;
    each(&mut sections, "VAR", |cursor| {
        let variable = typed(cursor)?;
        let earlier = names.variables.entry(variable.name.clone()).or_insert(variable.clone());
        if earlier.ty != variable.ty || names.symbols.contains(&variable.name) {
            return Err(Fault::new(variable.place, format!("{} is declared twice", variable.name)));
        }
        Ok(())
    })?;
    let mut system = Elaboration::new(Relation::Hrs, &signature)?;
    each(&mut sections, "RULES", |cursor| {
        let [lhs, rhs] = rule(cursor, Dialect::Hrs, |cursor| names.term(cursor))?;
        let variables = Variable::used_in([&lhs, &rhs], &names.variables);
        system.add(&RuleSyntax { label: None, variables, lhs, rhs })
    })?;
    Ok(Reading::higher_order(system))
}

fn hrs_type(cursor: &mut Cursor) -> Parsed<TypeSyntax> {
    let first = if cursor.eat("(") {
        let inner = cursor.nested(hrs_type)?;
        cursor.expect(")").map(|()| inner)?
    } else {
        TypeSyntax::sort(identifier(cursor, HRS_RESERVED)?.0)
    };
    Ok(match cursor.eat("->") {
        true => TypeSyntax::Arrow { parts: vec![first, cursor.nested(hrs_type)?] },
        false => first,
    })
}

#[derive(Default)]
struct HrsNames {
    symbols: FxHashSet<Arc<str>>,
    variables: FxHashMap<Arc<str>, Variable>,
}

impl HrsNames {
    /// A head and its arguments side by side; `t(u,v)` is `t u v`.
    fn term(&self, cursor: &mut Cursor) -> Parsed<TermSyntax> {
        let start = cursor.at;
        let mut parts = Vec::new();
        loop {
            if cursor.eat("(") {
                let group = cursor.list(")", |cursor| self.term(cursor))?;
                if parts.is_empty() && group.len() != 1 {
                    return Err(Fault::new(cursor.since(start), "expected one term"));
                }
                parts.extend(group);
            } else if cursor.eat("\\") {
                parts.push(cursor.nested(|cursor| self.abstraction(cursor))?);
            } else if parts.is_empty() || identifier_length(cursor, HRS_RESERVED) > 0 {
                let (name, place) = identifier(cursor, HRS_RESERVED)?;
                parts.push(match self.symbols.contains(&name) {
                    true => TermSyntax::symbol(place, name, Vec::new()),
                    false => TermSyntax::variable(place, self.variable(&name, place)?.name.clone()),
                });
            } else {
                return Ok(parts.remove(0).applied(cursor.since(start), parts));
            }
        }
    }

    fn variable(&self, name: &str, place: Place) -> Parsed<&Variable> {
        // Unless they are declared as names, these mean what they do in a `.trs`.
        let undeclared = || match name {
            "|" => Fault::other_question(place, "a condition"),
            "==" => Fault::other_question(place, "an equation"),
            _ => Fault::new(place, format!("{name} is not declared under VAR")),
        };
        self.variables.get(name).ok_or_else(undeclared)
    }

    /// What follows a backslash.
    fn abstraction(&self, cursor: &mut Cursor) -> Parsed<TermSyntax> {
        let (name, place) = identifier(cursor, HRS_RESERVED)?;
        let ty = self.variable(&name, place)?.ty.copied();
        let more = !cursor.eat(".");
        let body = cursor.nested(|at| if more { self.abstraction(at) } else { self.term(at) })?;
        Ok(TermSyntax::abstraction(place, name, Some(ty), body))
    }
}
