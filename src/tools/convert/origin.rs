//! The comment in a converted file that lets the way back restore what its format cannot hold.

use super::Format;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const MARK: &str = "finis-origin: ";

/// What a problem had in the format that it came from. It is only ever a suggestion: whatever is
/// made of it is checked like any other conversion.
#[derive(Default, PartialEq)]
pub struct Origin {
    /// The former names of the symbols that were renamed.
    pub symbols: BTreeMap<String, String>,
    pub sorts: BTreeMap<String, String>,
    /// The arities that the file does not show.
    pub arities: BTreeMap<String, usize>,
}

impl Origin {
    /// The origin that `text` records, if it came from `format`.
    pub fn read(text: &str, format: Format) -> Option<Self> {
        let json = serde_json::Deserializer::from_str(text.rsplit_once(MARK)?.1);
        let mut object = json.into_iter::<Value>().next()?.ok()?;
        let mut field = |name: &str| object.get_mut(name).map(Value::take);
        if field("format")? != format.to_string() {
            return None;
        }
        Some(Self {
            symbols: serde_json::from_value(field("symbols")?).ok()?,
            sorts: serde_json::from_value(field("sorts")?).ok()?,
            arities: serde_json::from_value(field("arities")?).ok()?,
        })
    }

    /// The comment in the format `to` for a problem that came `from` another.
    pub fn comment(&self, from: Format, to: Format) -> String {
        if *self == Self::default() {
            return String::new();
        }
        let Self { symbols, sorts, arities } = self;
        let format = from.to_string();
        let object =
            json!({"format": format, "symbols": symbols, "sorts": sorts, "arities": arities});
        // Both occur only in strings. One could end an XML comment, the other complete the mark.
        let text = object.to_string().replace('-', "\\u002d").replace(' ', "\\u0020");
        match to {
            Format::Rules => format!("-- {MARK}{text}\n"),
            Format::Ari => format!("; {MARK}{text}\n"),
            Format::Xtc => format!("<!-- {MARK}{text} -->\n"),
        }
    }
}
