//! Finds the declarations and rules of a `.rules` file or a SOL `.hs` file.

use super::cursor::Cursor;
use super::rules::{self, is_name_char};
use super::{Fault, Parsed, Reading};
use crate::ho::syntax::Place;

pub fn is_sol(text: &str) -> bool {
    text.contains("[signature|") && without_comments(text).contains("[signature|")
}

pub fn rule_file(text: &str) -> Parsed<Reading> {
    let text = without_comments(text);
    let (mut sections, mut current) = ([Vec::new(), Vec::new()], None);
    for item in items(&text, Place::new(0, text.len()))? {
        let mut cursor = Cursor::new(&text, item);
        let word = cursor.take(cursor.run(is_name_char));
        let section = ["signature", "rules"].iter().position(|keyword| *keyword == word);
        // Otherwise the word is a symbol.
        let is_keyword =
            cursor.at_end() || cursor.run(is_name_char) > 0 || rules::has_label(&cursor);
        let item = match section.filter(|_| is_keyword) {
            Some(section) => {
                current = Some(section);
                Place::new(cursor.at, item.end)
            }
            None => item,
        };
        let section = current.ok_or_else(|| Fault::new(item, NO_FORMAT))?;
        sections[section].extend((item.start < item.end).then_some(item));
    }
    current.ok_or_else(|| Fault::new(Place::default(), NO_FORMAT))?;
    rules::read(&text, &sections[0], &sections[1])
}

const NO_FORMAT: &str =
    "expected `signature` or `rules`, or a file in the ARI, XTC, COPS or SOL format";

/// The text with spaces in place of comments, so that all else keeps its place. Haskell's
/// `{- … -}` nest, and are no comments inside a quasi-quotation.
fn without_comments(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let (mut in_line, mut in_quote, mut nesting) = (false, false, 0);
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        let was_comment = nesting > 0;
        match rest.as_bytes() {
            [b'\n' | b'\r', ..] => in_line = false,
            _ if in_line => {}
            [b'{', b'-', ..] if !in_quote => (nesting, length) = (nesting + 1, 2),
            [b'-', b'}', ..] if nesting > 0 => (nesting, length) = (nesting - 1, 2),
            _ if nesting > 0 => {}
            [b'-', b'-', ..] => in_line = true,
            [b'|', b']', ..] => in_quote = false,
            [b'[', ..] if quoter(rest).is_some() => in_quote = true,
            _ => {}
        }
        match in_line || was_comment || nesting > 0 {
            true => out.extend(std::iter::repeat_n(' ', length)),
            false => out.push(c),
        }
        rest = &rest[length..];
    }
    // An unclosed comment must not swallow rules in silence.
    if nesting > 0 { text.to_owned() } else { out }
}

/// The `name` if `text` starts with `[name|`.
fn quoter(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('[')?;
    let (name, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric())?);
    (!name.is_empty() && rest.starts_with('|')).then_some(name)
}

pub fn sol_file(text: &str) -> Parsed<Reading> {
    let text = &without_comments(text);
    let (mut signature, mut rules, mut axioms) = (Vec::new(), None, None);
    let (mut notes, mut at) = (Vec::new(), 0);
    while let Some(open) = text[at..].find('[').map(|offset| at + offset) {
        at = open + 1;
        let Some(name) = quoter(&text[open..]) else { continue };
        let start = at + name.len() + 1;
        let unclosed = || Fault::new(Place::new(open, start), "this block is not closed by `|]`");
        at = start + text[start..].find("|]").ok_or_else(unclosed)?;
        let block: &mut Vec<Place> = match name {
            "signature" => &mut signature,
            "rule" => rules.get_or_insert_default(),
            "axiom" => axioms.get_or_insert_default(),
            _ => {
                notes.push(format!("a [{name}| block is left out"));
                continue;
            }
        };
        block.extend(items(text, Place::new(start, at))?);
    }
    match (&rules, &axioms) {
        (Some(_), Some(axioms)) => notes.push(format!("{} axiom(s) are left out", axioms.len())),
        (None, Some(_)) => notes.push("the axioms are read from left to right".into()),
        (None, None) => {
            return Err(Fault::new(Place::default(), "there is no rule or axiom block"));
        }
        (Some(_), None) => {}
    }
    let mut reading = rules::read(text, &signature, &rules.or(axioms).unwrap_or_default())?;
    if let crate::problem::System::HigherOrder(system) = &reading.system {
        let labels = system.rules.iter().filter_map(|rule| rule.label.as_deref());
        let restricted: Vec<_> =
            labels.filter(|it| it.ends_with("-v") || it.ends_with("-p")).collect();
        if !restricted.is_empty() {
            notes.push(format!("value restrictions are not applied: {}", restricted.join(", ")));
        }
    }
    reading.notes = notes;
    Ok(reading)
}

/// The non-empty items of a `part`. One ends at `;` or a line end, unless a bracket is open or
/// the line break is next to `=>`.
fn items(text: &str, part: Place) -> Parsed<Vec<Place>> {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    let mut item: Option<Place> = None;
    let mut line_ended = false;
    for (offset, c) in text[part.start..part.end].char_indices() {
        let at = part.start + offset;
        if c.is_whitespace() {
            line_ended |= matches!(c, '\n' | '\r');
            continue;
        }
        let after_arrow =
            |item: Place| ["=>", "=", "⇒"].iter().any(|it| text[..item.end].ends_with(it));
        let continues = matches!(c, '=' | '⇒') || item.is_some_and(after_arrow);
        if open.is_empty() && (c == ';' || (line_ended && !continues)) {
            items.extend(item.take());
        }
        line_ended = false;
        match c {
            ';' if open.is_empty() => continue,
            '(' | '[' => open.push(at as u32),
            ')' | ']' => _ = open.pop(),
            _ => {}
        }
        item = Some(Place::new(item.map_or(at, |item| item.start), at + c.len_utf8()));
    }
    if let Some(at) = open.first().map(|&at| at as usize) {
        return Err(Fault::new(Place::new(at, at + 1), "this bracket is not closed"));
    }
    items.extend(item);
    Ok(items)
}
