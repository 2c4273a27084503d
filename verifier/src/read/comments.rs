//! Puts spaces in place of comments, so that all else keeps its place.

use super::{Fault, Parsed};
use crate::certificate::higher_order::syntax::Place;

pub fn blank(out: &mut String, length: usize) {
    out.extend(std::iter::repeat_n(' ', length));
}

/// The text without its `--` comments.
pub fn without_line_comments(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let end = line.trim_end_matches(['\n', '\r']).len();
        let start = line.find("--").unwrap_or(end);
        out.push_str(&line[..start]);
        blank(&mut out, end - start);
        out.push_str(&line[end..]);
    }
    out
}

/// The length of the `{- -}` comment at the start of `text`, if it is closed.
pub fn block_length(text: &str) -> Option<usize> {
    let mut at = 0;
    let mut nesting = 0;
    loop {
        match &text.as_bytes()[at..] {
            [b'{', b'-', ..] => nesting += 1,
            [b'-', b'}', ..] => nesting -= 1,
            [] => return None,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
        if nesting == 0 {
            return Some(at);
        }
    }
}

/// Appends the text of a `.rules` file to `out`, without its comments and without what stands
/// between the quotes of an `include`. Places count from the start of `out`.
pub fn strip(text: &str, out: &mut String) -> Parsed<()> {
    let start = out.len();
    // Up to here, `{-` is part of a label.
    let mut label_end = 0;
    // Up to here, a label has been looked for in vain.
    let mut searched = 0;
    while let Some(c) = text[out.len() - start..].chars().next() {
        let at = out.len();
        let rest = &text[at - start..];
        let fault = |message| Fault::new(Place::new(at, at + 1), message);
        if rest.starts_with("--") {
            blank(out, rest.find(['\n', '\r']).unwrap_or(rest.len()));
        } else if rest.starts_with("{-") && at >= label_end {
            let length = block_length(rest).ok_or_else(|| fault("this comment is not closed"))?;
            let blanked = |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
            out.extend(rest[..length].bytes().map(blanked));
        } else if c == '"' && at >= label_end && line_so_far(out).ends_with("include") {
            let length = rest[1..].find(['"', '\n', '\r']);
            let length = length.filter(|&length| rest[1 + length..].starts_with('"'));
            out.push('"');
            blank(out, length.ok_or_else(|| fault("this quote is not closed"))?);
            out.push('"');
        } else {
            if c == '(' && at >= searched && may_start_rule(out) {
                let (length, is_closed) = parenthesised_word(rest);
                searched = at + length;
                label_end = if is_closed { searched } else { 0 };
            }
            out.push(c);
        }
    }
    Ok(())
}

/// `before` without the spaces at its end, up to a line break.
fn line_so_far(before: &str) -> &str {
    before.trim_end_matches(|c: char| c.is_whitespace() && !matches!(c, '\n' | '\r'))
}

fn may_start_rule(before: &str) -> bool {
    let before = line_so_far(before);
    before.ends_with(['\n', '\r', ';']) || before.ends_with("rules")
}

/// How far the parenthesis at the start of `text` reaches without a space or `--`, and whether it
/// is closed there.
fn parenthesised_word(text: &str) -> (usize, bool) {
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        depth += i64::from(c == '(') - i64::from(c == ')');
        if depth == 0 || c.is_whitespace() || text[at..].starts_with("--") {
            return (at, depth == 0);
        }
    }
    (text.len(), false)
}
