//! A document as plain text.

use super::document::{Block, Row};
use super::markup::{Style, plain, spans};
use pretty::{Arena, DocAllocator};
use std::borrow::Cow;

const WIDTH: usize = 100;
/// A longer label does not widen its column.
const WIDEST_LABEL: usize = 16;
/// A formula up to this length is kept on one line.
const UNBROKEN: usize = 60;

pub fn render(blocks: &[Block]) -> String {
    let mut out = String::new();
    for block in blocks {
        if !out.is_empty() && !matches!(block, Block::List(..) | Block::Figure(_)) {
            out.push('\n');
        }
        match block {
            Block::Heading(text) => fill(&mut out, "== ", 3, text),
            Block::Subheading(text) => fill(&mut out, "-- ", 3, text),
            Block::Paragraph(text) => fill(&mut out, "", 0, text),
            Block::List(_, rows) => list(&mut out, rows),
            Block::Figure(_) => {}
        }
    }
    out
}

fn list(out: &mut String, rows: &[Row]) {
    let labels: Vec<String> = rows.iter().map(|row| plain(&row.label)).collect();
    let widths = labels.iter().map(|label| label.chars().count());
    let width = widths.filter(|&width| width <= WIDEST_LABEL).max().unwrap_or(0);
    let blank = " ".repeat(if width == 0 { 2 } else { width + 3 });
    for (row, label) in rows.iter().zip(labels) {
        let start = if label.is_empty() { blank.clone() } else { format!("  {label:width$} ") };
        fill(out, &start, blank.len() + 4, &row.text);
        for note in &row.notes {
            fill(out, &format!("{blank}  "), blank.len() + 4, note);
        }
    }
}

fn shown((style, span): (Style, &str)) -> Cow<'_, str> {
    if style == Style::Marked { format!("«{span}»").into() } else { span.into() }
}

/// The pieces of `text` between the spaces at which a line may break.
fn words(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    for (style, span) in spans(text) {
        let span = &*shown((style, span));
        let breaks = style == Style::Prose || span.len() > UNBROKEN;
        let span = match span.strip_prefix(' ') {
            Some(rest) => {
                words.push(String::new());
                rest
            }
            None => span,
        };
        for (index, piece) in span.split(|c| breaks && c == ' ').enumerate() {
            match words.last_mut() {
                Some(last) if index == 0 => last.push_str(piece),
                _ => words.push(piece.to_owned()),
            }
        }
    }
    words
}

/// Writes `start` and `text`, in lines of which all but the first are indented.
fn fill(out: &mut String, start: &str, indent: usize, text: &str) {
    if start.len() + text.len() <= WIDTH {
        out.push_str(start);
        out.extend(spans(text).map(shown));
    } else {
        let arena = Arena::<()>::new();
        let body = arena.intersperse(words(text), arena.softline()).nest(indent as isize);
        _ = arena.text(start).append(body).render_fmt(WIDTH, out);
    }
    out.push('\n');
}
