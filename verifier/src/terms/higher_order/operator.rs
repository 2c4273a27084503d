//! Infix operators. They are notation alone: no check depends on them.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    Neither,
}

impl Associativity {
    /// The one that a declaration with this keyword gives.
    pub fn of_keyword(keyword: &str) -> Option<Self> {
        [Self::Left, Self::Right, Self::Neither].into_iter().find(|own| own.keyword() == keyword)
    }

    fn keyword(self) -> &'static str {
        match self {
            Self::Left => "infixl",
            Self::Right => "infixr",
            Self::Neither => "infix",
        }
    }
}

/// The signs that the rule language itself uses.
pub const RESERVED: [&str; 6] = ["=>", "⇒", "=", "->", "→", "|"];

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '\u{300}'..='\u{36f}')
}

pub fn is_operator_char(c: char) -> bool {
    !(is_name_char(c) || c.is_whitespace() || c.is_control() || "()[]{},;.\"".contains(c))
}

/// How a symbol with two arguments is written between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Infix {
    pub sign: Arc<str>,
    /// A higher level binds tighter.
    pub level: u8,
    pub associativity: Associativity,
}

impl Infix {
    /// Whether an operand that is built with `inner` needs parentheses on this `side`.
    pub fn encloses(&self, inner: &Self, side: Associativity) -> bool {
        let associates = self.associativity == side && inner.associativity == side;
        inner.level < self.level || (inner.level == self.level && !associates)
    }

    /// Reads a declaration such as `infixr 5 :: cons`, with single spaces. Returns the symbol too.
    pub fn of_declaration(text: &str) -> Option<(Self, &str)> {
        let mut words = text.splitn(4, ' ');
        let associativity = Associativity::of_keyword(words.next()?)?;
        let level = words.next()?.parse().ok().filter(|level| *level <= 9)?;
        let sign = words.next()?;
        if sign.is_empty() || !sign.chars().all(is_operator_char) || RESERVED.contains(&sign) {
            return None;
        }
        Some((Self { sign: sign.into(), level, associativity }, words.next()?))
    }
}

/// Its declaration, without the symbol.
impl Display for Infix {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{} {} {}", self.associativity.keyword(), self.level, self.sign)
    }
}
