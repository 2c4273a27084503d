//! Where the sections of a COPS file start and end.
//!
//! The format puts one comment last, and lets it hold any characters. Files in use also have
//! comments before and between other sections. So a section ends at the parenthesis that balances
//! its own, and only a file that cannot be taken apart in that way has a comment that ends elsewhere.

use crate::base::decode::line_and_column;
use crate::base::limits::spend;
use crate::certificate::higher_order::syntax::Place;
use crate::read::cursor::Cursor;
use crate::read::{Fault, Parsed};

pub const EXPECTED_SECTION: &str = "expected a section VAR, FUN, SIG, RULES or COMMENT";

#[derive(Clone, Copy)]
pub struct Section<'a> {
    pub keyword: &'a str,
    /// The opening parenthesis and the keyword.
    pub place: Place,
    pub content: Place,
}

pub struct Outline<'a> {
    pub sections: Vec<Section<'a>>,
    /// Says so if the last comment was taken to end with the file.
    pub note: Option<String>,
}

pub fn of(text: &str) -> Parsed<Outline<'_>> {
    let mut cursor = Cursor::new(text, Place::new(0, text.len()));
    let mut sections = Vec::new();
    let mut has_rules = false;
    // The latest comment after the rules, and the number of sections before it.
    let mut late_comment = None;
    while !cursor.at_end() {
        let closed = open(&mut cursor).and_then(|section| {
            let is_comment = section.keyword == "COMMENT";
            if is_comment && has_rules {
                late_comment = Some((section, sections.len()));
            }
            let length = match is_comment && !has_rules {
                true => early_comment_length(cursor.rest()),
                false => balanced_length(cursor.rest()),
            };
            close(&mut cursor, section, length)
        });
        match (closed, late_comment) {
            (Ok(section), _) => {
                has_rules |= section.keyword == "RULES";
                sections.push(section);
            }
            (Err(fault), None) => return Err(fault),
            (Err(fault), Some((comment, before))) => {
                sections.truncate(before);
                let note = Some(comment_to_the_end(text, comment, fault)?);
                return Ok(Outline { sections, note });
            }
        }
    }
    Ok(Outline { sections, note: None })
}

/// The keyword at the start of `text`, if it is one that a section could have: a word in capitals.
fn keyword(text: &str) -> Option<&str> {
    let length = text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len());
    let word = &text[..length];
    // These need no space after them.
    let mut prefixes = ["COMMENT", "REPLACEMENT-MAP"].into_iter();
    let is_capitals = word.len() >= 3 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    let whole = (is_capitals || word == "from").then_some(word);
    prefixes.find(|prefix| text.starts_with(prefix)).or(whole)
}

/// The keyword of the section that opens at the start of `text`, if one does.
fn section_ahead(text: &str) -> Option<&str> {
    keyword(text.trim_start().strip_prefix('(')?.trim_start())
}

/// Reads a parenthesis and a keyword. The content is still empty.
fn open<'a>(cursor: &mut Cursor<'a>) -> Parsed<Section<'a>> {
    let start = cursor.at;
    cursor.expect("(")?;
    let unknown = || Fault::new(cursor.since(start), EXPECTED_SECTION);
    let keyword = keyword(cursor.rest()).ok_or_else(unknown)?;
    cursor.take(keyword.len());
    Ok(Section { keyword, place: cursor.since(start), content: Place::new(cursor.at, cursor.at) })
}

/// Reads the `length` bytes of content of an opened `section`, and its closing parenthesis.
fn close<'a>(
    cursor: &mut Cursor<'a>,
    section: Section<'a>,
    length: Option<usize>,
) -> Parsed<Section<'a>> {
    let length =
        length.ok_or_else(|| Fault::new(section.place, "this parenthesis is not closed"))?;
    let content = Place::new(cursor.at, cursor.at + length);
    cursor.take(length + 1);
    Ok(Section { content, ..section })
}

/// The number of bytes before the first `)` that closes no parenthesis of `text`.
fn balanced_length(text: &str) -> Option<usize> {
    let mut depth = 0_i64;
    text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth < 0
    })
}

/// Each `)` of `text` that a section follows, with that section's keyword.
fn joints(text: &str) -> impl DoubleEndedIterator<Item = (usize, &str)> {
    text.match_indices(')').filter_map(|(at, _)| Some((at, section_ahead(&text[at + 1..])?)))
}

/// The length of a comment that the rules are still to follow.
fn early_comment_length(text: &str) -> Option<usize> {
    let balanced = balanced_length(text);
    if balanced.is_some_and(|length| section_ahead(&text[length + 1..]).is_some()) {
        return balanced;
    }
    // The text has been looked through, and may be so again for the next comment.
    spend(balanced.unwrap_or(text.len()));
    joints(text).next().map(|(at, _)| at).or(balanced)
}

/// The note that `comment` ends with the file, which has a `fault` if parentheses must balance.
fn comment_to_the_end(text: &str, comment: Section, fault: Fault) -> Parsed<String> {
    let rest = text[comment.content.start..].trim_end();
    if !rest.ends_with(')') {
        return Err(fault);
    }
    // What reads as the file's last section, give or take a `)`, is never passed over.
    if let Some((joint, keyword)) = joints(rest).rfind(|(_, keyword)| *keyword != "COMMENT") {
        let section = rest[joint + 1..].trim_start();
        let after = balanced_length(&section[1..]).map_or("", |length| &section[length + 2..]);
        let is_last = after.chars().all(|c| c == ')' || c.is_whitespace());
        if is_last || section_ahead(after).is_some() {
            let start = comment.content.start + rest.len() - section.len();
            let message = format!(
                "the parentheses do not balance, so this {keyword} may be a section or a part of \
                 the comment before it"
            );
            return Err(Fault::new(Place::new(start, start + 1), message));
        }
    }
    let (line, _) = line_and_column(text, comment.place.start);
    Ok(format!("the comment in line {line} has unbalanced parentheses, and ends with the file"))
}
