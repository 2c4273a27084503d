//! Finds the sections and items of a `.rules` file, and the blocks of a SOL `.hs` file.

use super::comments::{blank, block_length, without_line_comments};
use super::cursor::Cursor;
use super::rules::{self, FileOutline, Outline, is_name_char};
use super::{Fault, Parsed, Reading};
use crate::certificate::higher_order::syntax::Place;

/// Whether `text` has a signature block, and does not start as a `.rules` file does.
pub fn is_sol(text: &str) -> bool {
    let is_all_in_comments = || blocks(text).is_ok_and(|(blocks, _)| blocks.is_empty());
    text.contains("[signature|") && !is_all_in_comments() && {
        let text = without_line_comments(text);
        let start =
            Place::new(text.len() - text.trim_start_matches(is_separator).len(), text.len());
        keyword(Cursor::new(&text, start)).is_none() && text.contains("[signature|")
    }
}

fn is_separator(c: char) -> bool {
    c == ';' || c.is_whitespace()
}

#[derive(Clone, Copy)]
pub enum Section {
    Signature,
    Rules,
}

/// The section that the word ahead opens, and the byte after it. In other company it is a symbol.
pub fn keyword(mut cursor: Cursor) -> Option<(Section, usize)> {
    let section = match cursor.take(cursor.run(is_name_char)) {
        "signature" => Section::Signature,
        "rules" => Section::Rules,
        _ => return None,
    };
    let opens = cursor.at_end()
        || cursor.rest().starts_with(|c| c == ';' || is_name_char(c))
        || rules::has_label(&cursor);
    opens.then_some((section, cursor.at))
}

/// The length of the Haskell comment, string or character at the start of `text`, or else of its
/// first character; `None` for a comment that is not closed.
fn haskell_token(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let line = || text.find(['\n', '\r']).unwrap_or(text.len());
    match bytes {
        [b'-', b'-', ..] => Some(line()),
        [b'{', b'-', ..] => block_length(text),
        [b'\'', b'"', b'\'', ..] => Some(3),
        [b'"', rest @ ..] => {
            let mut escaped = false;
            let end = rest.iter().position(|&byte| {
                let ends = matches!(byte, b'\n' | b'\r') || (byte == b'"' && !escaped);
                escaped = byte == b'\\' && !escaped;
                ends
            });
            Some(end.map_or(text.len(), |end| end + 2))
        }
        _ => Some(text.ceil_char_boundary(1)),
    }
}

/// The name and the content of each quasi-quotation, and the text with nothing but their items.
fn blocks(text: &str) -> Parsed<(Vec<(&str, Place)>, String)> {
    let mut blocks = Vec::new();
    let mut out = String::with_capacity(text.len());
    while out.len() < text.len() {
        let at = out.len();
        let rest = &text[out.len()..];
        let fault = |message| Fault::new(Place::new(at, at + 2), message);
        if let Some(name) = quoter(rest) {
            let content = rest[name.len() + 2..].split_once("|]").map(|(content, _)| content);
            let is_whole = |content: &&str| {
                !["[signature|", "[rule|", "[axiom|"].iter().any(|open| content.contains(open))
            };
            let content = content
                .filter(is_whole)
                .ok_or_else(|| fault("this block is not closed by `|]`"))?;
            blank(&mut out, name.len() + 2);
            blocks.push((name, Place::new(out.len(), out.len() + content.len())));
            out.push_str(&without_line_comments(content));
            blank(&mut out, 2);
        } else if rest.starts_with("|]") {
            return Err(fault("this `|]` closes no block"));
        } else {
            let length = haskell_token(rest).ok_or_else(|| fault("this comment is not closed"))?;
            blank(&mut out, length);
        }
    }
    Ok((blocks, out))
}

/// The `name` if `text` starts with `[name|`.
fn quoter(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('[')?;
    let (name, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric())?);
    (!name.is_empty() && rest.starts_with('|')).then_some(name)
}

pub fn sol_file(text: &str) -> Parsed<Reading> {
    let (blocks, text) = &blocks(text)?;
    let mut signature = Vec::new();
    let mut rules = None;
    let mut axioms = None;
    let mut left_out = std::collections::BTreeSet::new();
    for &(name, content) in blocks {
        let block: &mut Vec<Place> = match name {
            "signature" => &mut signature,
            "rule" => rules.get_or_insert_default(),
            "axiom" => axioms.get_or_insert_default(),
            _ => {
                left_out.insert(name);
                continue;
            }
        };
        block.extend(items(text, content)?);
    }
    let mut notes: Vec<_> =
        left_out.iter().map(|name| format!("each [{name}| block is left out")).collect();
    match (&rules, &axioms) {
        (Some(_), Some(axioms)) => notes.push(format!("{} axiom(s) are left out", axioms.len())),
        (None, Some(_)) => notes.push("the axioms are read from left to right".into()),
        (None, None) => {
            return Err(Fault::new(Place::default(), "there is no rule or axiom block"));
        }
        (Some(_), None) => {}
    }
    let file = FileOutline { declarations: signature, ..FileOutline::default() };
    let outline = Outline { files: vec![file], rules: rules.or(axioms).unwrap_or_default() };
    let mut reading = rules::read(text, &outline)?;
    if let crate::terms::System::HigherOrder(system) = &reading.system {
        let labels = system.rules.iter().filter_map(|rule| rule.label.as_deref());
        let restricted: Vec<_> =
            labels.filter(|label| label.ends_with("-v") || label.ends_with("-p")).collect();
        if !restricted.is_empty() {
            notes.push(format!("value restrictions are not applied: {}", restricted.join(", ")));
        }
    }
    reading.notes = notes;
    Ok(reading)
}

/// The non-empty items of a `part`. One ends at `;` or a line end, unless a bracket is open or
/// the line break is next to `=>`.
pub fn items(text: &str, part: Place) -> Parsed<Vec<Place>> {
    let mut items = Vec::new();
    let mut open = Vec::new();
    let mut item: Option<Place> = None;
    let mut line_ended = false;
    for (offset, c) in text[part.start..part.end].char_indices() {
        let at = part.start + offset;
        if c.is_whitespace() {
            line_ended |= matches!(c, '\n' | '\r');
            continue;
        }
        let after_arrow =
            |item: Place| ["=>", "=", "⇒"].iter().any(|arrow| text[..item.end].ends_with(arrow));
        let continues = matches!(c, '=' | '⇒') || item.is_some_and(after_arrow);
        if open.is_empty() && (c == ';' || (line_ended && !continues)) {
            items.extend(item.take());
        }
        line_ended = false;
        match c {
            ';' if open.is_empty() => continue,
            // A label may hold square brackets that are not balanced.
            '(' | '[' => open.push(at as u32),
            ')' => while open.pop().is_some_and(|at| text.as_bytes()[at as usize] == b'[') {},
            ']' => _ = open.pop_if(|at| text.as_bytes()[*at as usize] == b'['),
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
