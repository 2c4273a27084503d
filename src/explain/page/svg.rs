//! A figure as inline SVG. Its colours come from the page's style sheet.

use super::escaped;
use super::layout::{Layout, Route};
use crate::explain::figure::Figure;
use crate::explain::markup::plain;
use std::fmt::{self, Write};

const CHARACTER_WIDTH: f64 = 7.9;
const NODE_HEIGHT: f64 = 26.0;
const ROW_HEIGHT: f64 = 62.0;
const MARGIN: f64 = 10.0;
/// A node's text is cut off after this many characters.
const LONGEST_TEXT: usize = 30;

/// Writes `figure`, whose `number` no other on the page has.
pub fn write(out: &mut String, figure: &Figure, number: usize) -> fmt::Result {
    let texts: Vec<String> = figure.nodes.iter().map(|node| shortened(&node.text)).collect();
    // A character outside the alphabets may be twice as wide.
    let columns = |text: &String| text.chars().map(|c| 1 + u32::from(c >= '\u{2e80}')).sum::<u32>();
    let widths: Vec<f64> =
        texts.iter().map(|text| f64::from(columns(text)) * CHARACTER_WIDTH + 16.0).collect();
    let layout = Layout::new(&widths, &figure.edges);
    let width = layout.width + 2.0 * MARGIN;
    let height = top(layout.rows.saturating_sub(1)) + NODE_HEIGHT + MARGIN;
    let caption = escaped(&figure.caption);
    write!(
        out,
        "<figure><svg role=\"img\" aria-label=\"{caption}\" width=\"{width:.0}\" \
         height=\"{height:.0}\" viewBox=\"-{MARGIN} 0 {width:.0} {height:.0}\">\n\
         <marker id=\"m{number}\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"6\" \
         markerHeight=\"6\" orient=\"auto-start-reverse\"><path d=\"M0 0L8 4L0 8z\"/></marker>\n"
    )?;
    let arrow = |end: &str, is_there: bool| match is_there {
        true => format!(" marker-{end}=\"url(#m{number})\""),
        false => String::new(),
    };
    for route in &layout.routes {
        let (start, end) = (arrow("start", route.points_up), arrow("end", route.points_down));
        writeln!(out, "<path d=\"{}\"{start}{end}/>", path(&layout, &widths, route))?;
    }
    for (index, node) in figure.nodes.iter().enumerate() {
        let (x, y, width) = (layout.slots[index].x, top(layout.slots[index].row), widths[index]);
        if figure.edges.contains(&(index, index)) {
            let (x, y, end) = (x + width / 2.0, y + 6.0, arrow("end", true));
            writeln!(out, "<path d=\"M{x:.0} {y:.0}c22 -12 22 26 0 14\"{end}/>")?;
        }
        match node.group {
            Some(group) => write!(out, "<g class=\"tinted\" style=\"--hue:{}\">", hue(group))?,
            None => out.push_str("<g>"),
        }
        writeln!(
            out,
            "<title>{}</title><rect x=\"{:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" \
             height=\"{NODE_HEIGHT}\" rx=\"6\"/><text x=\"{x:.0}\" y=\"{:.0}\">{}</text></g>",
            escaped(&plain(&node.detail)),
            x - width / 2.0,
            y + NODE_HEIGHT / 2.0 + 4.0,
            escaped(&texts[index]),
        )?;
    }
    writeln!(out, "</svg><figcaption>{caption}</figcaption></figure>")
}

/// Steps by the golden angle, so that groups near each other differ most.
fn hue(group: usize) -> usize {
    (210 + 137 * group) % 360
}

fn top(row: usize) -> f64 {
    MARGIN + row as f64 * ROW_HEIGHT
}

fn shortened(markup: &str) -> String {
    let text = plain(markup);
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// Curves between rows, and straight lines through them. An edge meets a node on the side from
/// which it comes, so that arrowheads stay apart.
fn path(layout: &Layout, widths: &[f64], route: &Route) -> String {
    let port = |slot: usize, other: usize| {
        let (x, reach) = (layout.slots[slot].x, widths.get(slot).map_or(0.0, |it| it / 2.0 - 6.0));
        let distance = layout.slots[other].x - x;
        x + reach * distance / (distance.abs() + 90.0)
    };
    let mut path = String::new();
    for link in route.slots.windows(2) {
        let (from, to) = (port(link[0], link[1]), port(link[1], link[0]));
        let row = layout.slots[link[0]].row;
        let (start, end) = (top(row) + NODE_HEIGHT, top(row + 1));
        let (middle, bend) = ((start + end) / 2.0, (to - from) / 6.0);
        let command = if path.is_empty() { 'M' } else { 'L' };
        let [first, second] =
            [link[0], link[1]].map(|it| if it < widths.len() { bend } else { 0.0 });
        _ = write!(
            path,
            "{command}{from:.0} {start:.0}C{:.0} {middle:.0} {:.0} {middle:.0} {to:.0} {end:.0}",
            from + first,
            to - second,
        );
    }
    path
}
