//! The declarations and rules of the `.rules` language, which SOL files share.

mod declarations;
mod scope;
pub mod slips;
mod terms;

pub use crate::terms::higher_order::operator::is_name_char;

use super::cursor::Cursor;
use super::higher_order::elaborate::Elaboration;
use super::{Parsed, Reading};
use crate::base::limits::spend;
use crate::certificate::higher_order::syntax::Place;
use crate::terms::higher_order::Relation;
use rustc_hash::FxHashSet;
use scope::Scope;
use slips::Warnings;
use std::collections::BTreeMap;
use terms::RuleReader;

/// The items of a problem, from all its files.
#[derive(Default)]
pub struct Outline {
    /// Each file comes after those that it includes.
    pub files: Vec<FileOutline>,
    /// In order, with those of an included file where the `include` stands.
    pub rules: Vec<Place>,
}

#[derive(Default)]
pub struct FileOutline {
    /// The byte at which its text starts.
    pub start: usize,
    /// Indices in [`Outline::files`].
    pub includes: Vec<usize>,
    pub declarations: Vec<Place>,
    pub operators: Vec<Place>,
}

pub fn read(text: &str, outline: &Outline) -> Parsed<Reading> {
    let mut signature = Vec::new();
    let mut scopes: Vec<Scope> = Vec::new();
    for file in &outline.files {
        // A file sees only what it includes, so that no client can change how a library reads.
        let mut scope = Scope::default();
        for &included in &file.includes {
            scope.import(&scopes[included])?;
        }
        for &item in &file.declarations {
            for declaration in whole(text, item, declarations::symbols)? {
                scope.declare(&declaration);
                signature.push(declaration);
            }
        }
        for &item in &file.operators {
            whole(text, item, |cursor| scope.read_operator(cursor))?;
        }
        scopes.push(scope);
    }
    let starts = outline.files.iter().map(|file| file.start);
    let scope_from: BTreeMap<usize, Scope> = starts.zip(scopes).collect();

    let mut warnings = Warnings::default();
    warnings.check_sorts(&signature);
    let mut elaboration = Elaboration::new(Relation::SecondOrder, &signature)?;
    let mut used = FxHashSet::default();
    for &item in &outline.rules {
        let (_, scope) = scope_from.range(..=item.start).next_back().expect("a file starts at 0");
        let rule =
            whole(text, item, |cursor| RuleReader::read(cursor, scope, &mut warnings, &mut used))?;
        elaboration.add(&rule)?;
    }
    // The file that is read sees all declarations.
    if let Some(scope) = scope_from.values().next() {
        elaboration.system.signature.show_with(scope.notation(&used));
    }
    warnings.check_narrowing(&elaboration);
    Ok(Reading { warnings: warnings.into_faults(), ..Reading::higher_order(elaboration) })
}

/// Reads an `item`, of which nothing may be left over.
fn whole<'a, T>(
    text: &'a str,
    item: Place,
    read: impl FnOnce(&mut Cursor<'a>) -> Parsed<T>,
) -> Parsed<T> {
    let mut cursor = Cursor::new(text, item);
    let value = read(&mut cursor).map_err(|fault| slips::with_advice(fault, text))?;
    if !cursor.at_end() {
        return Err(slips::with_advice(cursor.expected("the end of the item"), text));
    }
    Ok(value)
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

/// Reads the name of a symbol where it is declared.
fn symbol_name<'a>(cursor: &mut Cursor<'a>) -> Parsed<&'a str> {
    let length = name_lengths(cursor.rest()).last().ok_or_else(|| cursor.expected("a symbol"))?;
    Ok(cursor.take(length))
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
