//! Running text with formulas in it.
//!
//! A control character switches the style of what follows. Text from a certificate enters through
//! [`code`] and its like, which spell out its control characters, and a renderer sees only
//! [`spans`], which hold none.

use finis_verify::internal::base::limits::spend;
use std::fmt::{self, Display, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Prose = 1,
    /// A term, type or formula.
    Code,
    /// The marked part of a term.
    Marked,
    /// The name of a rule or pair. Its first occurrence is the place where that is written out.
    Name,
}

const STYLES: [Style; 4] = [Style::Prose, Style::Code, Style::Marked, Style::Name];
/// Of a formula with more bytes only the start is shown, unless it is shown in [`full`].
const LONGEST_FORMULA: usize = 1_000;
/// The steps charged for a byte of text, so that the work limit bounds the output too.
const BYTE_COST: usize = 4;

/// Whether `c` would steer a terminal, or change the order in which a line is shown.
fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2066}'..='\u{2069}')
}

/// A writer that spells out hidden characters, and fails once it is full.
struct Visible {
    text: String,
    room: usize,
}

impl Write for Visible {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            if self.text.len() > self.room {
                return Err(fmt::Error);
            }
            spend(BYTE_COST);
            if is_hidden(c) { self.text.extend(c.escape_unicode()) } else { self.text.push(c) }
        }
        Ok(())
    }
}

fn within(room: usize, style: Style, value: impl Display) -> String {
    let mut visible = Visible { text: char::from(style as u8).into(), room };
    if write!(visible, "{value}").is_err() {
        visible.text.truncate(visible.text.floor_char_boundary(room / 4));
        visible.text.push('…');
    }
    visible.text.push(char::from(Style::Prose as u8));
    visible.text
}

/// `value` in a `style`, however long it is.
pub fn full(style: Style, value: impl Display) -> String {
    within(usize::MAX, style, value)
}

/// A formula. A very long one is cut off.
pub fn code(value: impl Display) -> String {
    within(LONGEST_FORMULA, Style::Code, value)
}

/// Two formulas with a `relation` between them.
pub fn related(left: impl Display, relation: &str, right: impl Display) -> String {
    [code(left), code(format_args!(" {relation} ")), code(right)].concat()
}

pub fn decrease(strict: bool) -> &'static str {
    if strict { ">" } else { "≥" }
}

/// The pieces of `text`, each with its style.
pub fn spans(text: &str) -> impl Iterator<Item = (Style, &str)> {
    let mut style = Style::Prose;
    let pieces = text.split_inclusive(is_hidden).map(move |piece| {
        let next = STYLES.into_iter().find(|&it| piece.ends_with(char::from(it as u8)));
        let own = std::mem::replace(&mut style, next.unwrap_or(Style::Prose));
        (own, piece.trim_end_matches(is_hidden))
    });
    pieces.filter(|(_, piece)| !piece.is_empty())
}

/// `text` without its styles.
pub fn plain(text: &str) -> String {
    spans(text).map(|(_, piece)| piece).collect()
}

/// The `items` with a `separator` between them.
pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        _ = write!(text, "{}{item}", if index == 0 { "" } else { separator });
    }
    text
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    match Vec::from_iter(items).split_last() {
        None => "none".into(),
        Some((only, [])) => only.to_string(),
        Some((last, others)) => format!("{} and {last}", joined(others, ", ")),
    }
}

/// `1 rule`, `2 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", agreeing(count, "", "s"))
}

/// The word that agrees with `count`.
pub fn agreeing<'a>(count: usize, singular: &'a str, plural: &'a str) -> &'a str {
    if count == 1 { singular } else { plural }
}

/// `argument 1`, `arguments 2, 1`, `no argument`.
pub fn arguments(positions: &[usize]) -> String {
    match positions {
        [] => "no argument".into(),
        [only] => format!("argument {only}"),
        _ => format!("arguments {}", joined(positions, ", ")),
    }
}

/// `f(a, b)`, or `f` without arguments.
pub fn applied<T: Display>(head: impl Display, args: impl IntoIterator<Item = T>) -> String {
    match joined(args, ", ") {
        args if args.is_empty() => head.to_string(),
        args => format!("{head}({args})"),
    }
}

/// `f(x1, …, xn)`.
pub fn with_parameters(head: impl Display, arity: usize) -> String {
    match arity {
        ..=12 => applied(head, (1..=arity).map(|position| format!("x{position}"))),
        _ => format!("{head}(x1, …, x{arity})"),
    }
}

/// A sum of products, each given as its coefficient and the rest, which is empty for a constant.
pub fn sum<C: Display>(terms: impl IntoIterator<Item = (C, String)>) -> String {
    let products = terms.into_iter().filter_map(|(coefficient, rest)| {
        match (coefficient.to_string().as_str(), rest.is_empty()) {
            ("0", _) => None,
            ("1", false) => Some(rest),
            (constant, true) => Some(constant.to_owned()),
            (coefficient, false) => Some(format!("{coefficient}·{rest}")),
        }
    });
    let signed = products.enumerate().map(|(index, product)| match product.strip_prefix('-') {
        _ if index == 0 => product,
        Some(magnitude) if magnitude.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!(" - {magnitude}")
        }
        _ => format!(" + {product}"),
    });
    Some(joined(signed, "")).filter(|sum| !sum.is_empty()).unwrap_or_else(|| "0".into())
}

/// A polynomial, its constant last.
pub fn polynomial(
    polynomial: &finis_verify::internal::base::polynomial::Polynomial,
    indeterminate: impl Fn(u32) -> String,
) -> String {
    let mut terms = Vec::from_iter(polynomial.terms());
    terms.sort_by_key(|(monomial, _)| std::cmp::Reverse(monomial.len()));
    let power = |factors: &[u32]| match factors.len() {
        1 => indeterminate(factors[0]),
        2 => format!("{}²", indeterminate(factors[0])),
        exponent => format!("{}^{exponent}", indeterminate(factors[0])),
    };
    let product = |monomial: &[u32]| joined(monomial.chunk_by(u32::eq).map(power), "·");
    sum(terms.into_iter().map(|(monomial, coefficient)| (coefficient, product(monomial))))
}
