//! A document as one HTML page, which needs no script and fetches nothing.

mod layout;
mod svg;

use super::document::{Block, Row};
use super::markup::{Style, code, counted, plain, spans};
use finis_verify::{Answer, Certified};
use rustc_hash::FxHashMap;
use std::fmt::{self, Display, Write};

pub const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// A list with more rows is folded.
const MOST_OPEN_ROWS: usize = 40;
/// With more subsections, each is folded.
const MOST_OPEN_SUBSECTIONS: usize = 24;
/// A paragraph with more bytes is folded.
const LONGEST_OPEN_PARAGRAPH: usize = 2_500;

/// What the top of the page says.
pub struct Header<'a> {
    pub name: &'a str,
    pub verdict: &'a Certified,
    pub sha256: Option<&'a str>,
}

/// `text` as the content of an element or of a quoted attribute.
fn escaped(text: &str) -> impl Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|c| match c {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            _ => f.write_char(c),
        })
    })
}

#[derive(Default)]
struct Page<'a> {
    out: String,
    /// The number of the anchor of each name so far.
    anchors: FxHashMap<&'a str, usize>,
}

pub fn render(header: &Header, blocks: &[Block]) -> String {
    let mut page = Page::default();
    // Writing to a string does not fail.
    _ = page.header(header, blocks).and_then(|()| page.body(blocks));
    page.out
}

impl<'a> Page<'a> {
    fn header(&mut self, header: &Header, blocks: &[Block]) -> fmt::Result {
        let Certified { answer, relation, rule_count, same_sha256, .. } = header.verdict;
        let name = plain(&code(header.name));
        let (name, rules) = (escaped(&name), counted(*rule_count, "rule"));
        let (class, claim) = match answer {
            Answer::Yes => ("yes", "The rules terminate."),
            Answer::No => ("no", "The rules do not terminate."),
        };
        let hash = header.sha256.map(|hash| plain(&code(hash)));
        let hash =
            hash.map_or("not recorded".into(), |it| format!("<code>{}</code>", escaped(&it)));
        let compared = match (header.sha256, same_sha256) {
            (None, _) => "",
            (_, None) => "<br/>as recorded in the certificate",
            (_, Some(true)) => "<br/>as recorded in the certificate; the file still has this hash",
            (_, Some(false)) => {
                "<br/>as recorded; the file has changed since, but its rules have not"
            }
        };
        write!(
            self.out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\"/>\n\
             <title>{answer}: {name}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <header>\n<h1>{name}</h1>\n\
             <p class=\"verdict {class}\"><strong>{answer}</strong> {claim}</p>\n<dl>\n\
             <dt>Verdict</dt><dd>CERTIFIED by finis-verify {version}</dd>\n\
             <dt>Problem</dt><dd>{relation}, {rules}</dd>\n\
             <dt>SHA-256 of the rule file</dt><dd>{hash}{compared}</dd>\n</dl>\n<nav>",
            version = env!("CARGO_PKG_VERSION"),
        )?;
        let headings = blocks.iter().enumerate().filter_map(|(index, block)| match block {
            Block::Heading(text) => Some((index, plain(text))),
            _ => None,
        });
        for (index, text) in headings {
            write!(self.out, "<a href=\"#s{index}\">{}</a> ", escaped(&text))?;
        }
        self.out.write_str("</nav>\n</header>\n")
    }

    fn body(&mut self, blocks: &'a [Block]) -> fmt::Result {
        let subsections = blocks.iter().filter(|it| matches!(it, Block::Subheading(_))).count();
        // A subsection with a graph of many pairs is the map of those that follow, and stays open.
        let leads = |index: usize| {
            let mut own = blocks[index + 1..].iter().take_while(|it| !it.is_heading());
            own.any(|it| matches!(it, Block::Figure(figure) if figure.nodes.len() > 10))
        };
        let mut in_fold = false;
        self.out.push_str("<main>\n");
        for (index, block) in blocks.iter().enumerate() {
            if block.is_heading() && std::mem::take(&mut in_fold) {
                self.out.push_str("</details>\n");
            }
            match block {
                Block::Heading(text) => {
                    self.element(&format!("<h2 id=\"s{index}\">"), text, "</h2>\n")?;
                }
                Block::Subheading(text) if subsections > MOST_OPEN_SUBSECTIONS && !leads(index) => {
                    in_fold = true;
                    self.element("<details class=\"part\"><summary>", text, "</summary>\n")?;
                }
                Block::Subheading(text) => self.element("<h3>", text, "</h3>\n")?,
                Block::Paragraph(text) if text.len() > LONGEST_OPEN_PARAGRAPH => {
                    let start: String = plain(text).chars().take(90).collect();
                    write!(self.out, "<details><summary>{}…</summary>", escaped(&start))?;
                    self.element("<p>", text, "</p></details>\n")?;
                }
                Block::Paragraph(text) => self.element("<p>", text, "</p>\n")?,
                Block::List(noun, rows) => self.list(noun, rows)?,
                Block::Figure(figure) => svg::write(&mut self.out, figure, index)?,
            }
        }
        self.out.push_str(if in_fold { "</details>\n" } else { "" });
        self.out.write_str("</main>\n</body>\n</html>\n")
    }

    fn list(&mut self, noun: &str, rows: &'a [Row]) -> fmt::Result {
        let is_folded = rows.len() > MOST_OPEN_ROWS;
        if is_folded {
            write!(self.out, "<details><summary>{}</summary>", counted(rows.len(), noun))?;
        }
        let has_labels = rows.iter().any(|row| !row.label.is_empty());
        // `finis serve` finds the terms of a loop by this.
        writeln!(self.out, "<table data-each=\"{noun}\">")?;
        for row in rows {
            self.out.push_str("<tr>");
            if has_labels {
                self.element("<th>", &row.label, "</th>")?;
            }
            self.element("<td>", &row.text, "")?;
            for note in &row.notes {
                self.element("<div>", note, "</div>")?;
            }
            self.out.push_str("</td></tr>\n");
        }
        self.out.write_str(if is_folded { "</table></details>\n" } else { "</table>\n" })
    }

    fn element(&mut self, open: &str, text: &'a str, close: &str) -> fmt::Result {
        self.out.push_str(open);
        for (style, span) in spans(text) {
            let (out, text) = (&mut self.out, escaped(span));
            match (style, self.anchors.get(span).filter(|_| style == Style::Name)) {
                (Style::Prose, _) => write!(out, "{text}")?,
                (Style::Code, _) => write!(out, "<code>{text}</code>")?,
                (Style::Marked, _) => write!(out, "<mark>{text}</mark>")?,
                (Style::Name, Some(anchor)) => write!(out, "<a href=\"#n{anchor}\">{text}</a>")?,
                (Style::Name, None) => {
                    write!(out, "<b id=\"n{}\">{text}</b>", self.anchors.len())?;
                    self.anchors.insert(span, self.anchors.len());
                }
            }
        }
        self.out.write_str(close)
    }
}
