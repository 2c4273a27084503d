//! A certificate from XML to JSON and back, element for element.

use crate::prove::Encoding;
use finis_verify::internal::base::decode::line_and_column;
use finis_verify::internal::base::tree::{Node, is_xml_char, json, xml};
use finis_verify::internal::certificate::Certificate;
use finis_verify::internal::failure::abridged;

const ROOT: &str = "certificationProblem";

/// Whether `text` is meant as a certificate, and not as a rule file.
pub fn is_certificate(text: &str) -> bool {
    let is_json = text.trim_start().strip_prefix('{').is_some_and(|rest| !rest.starts_with('-'));
    is_json || crate::tools::archive::find::root_is(text, ROOT)
}

fn tree(text: &str) -> Result<Node<'_>, String> {
    if text.trim_start().starts_with('{') {
        return json::parse(text).map_err(|error| format!("the JSON cannot be read: {error}"));
    }
    let document = xml::parse(text).map_err(|error| {
        let (line, column) = line_and_column(text, error.at);
        format!("the XML cannot be read at line {line}, column {column}: {}", error.reason)
    })?;
    let is_pointer = |name: &str| name.starts_with("xmlns:") || name.starts_with("xsi:");
    match document
        .attributes
        .iter()
        .find(|attribute| attribute.owner != document.root.at || !is_pointer(&attribute.name))
    {
        Some(other) => Err(format!("the attribute {} would be lost", other.name)),
        None => Ok(document.root),
    }
}

/// The certificate `text` in `encoding`. Its proof need not be one that the verifier knows.
pub fn convert(text: &str, encoding: Encoding) -> Result<String, String> {
    let root = tree(text).map_err(|reason| abridged(&reason))?;
    if root.tag != ROOT {
        return Err(format!("its root is not {ROOT}"));
    }
    well_formed(&root)?;
    // XML does not tell an empty list from an empty text; the data model does.
    let typed = Certificate::parse(text.as_bytes()).ok().map(|certificate| certificate.to_tree());
    let output = encoding.write(typed.as_ref().filter(|typed| same(typed, &root)).unwrap_or(&root));
    match tree(&output) {
        Ok(copy) if same(&copy, &root) => Ok(output),
        _ => Err("the result does not read back as the same tree".into()),
    }
}

/// Whether XML can hold all names and texts.
fn well_formed(node: &Node) -> Result<(), String> {
    let is_name = node.tag.starts_with(|c: char| c.is_ascii_alphabetic())
        && node.tag.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
    if !is_name {
        return Err(format!("{:?} is no name of an element", abridged(&node.tag)));
    }
    match node.text().chars().find(|&c| !is_xml_char(c)) {
        Some(c) => Err(format!("XML cannot hold the character {}", c.escape_unicode())),
        None => node.children().iter().try_for_each(well_formed),
    }
}

fn same(one: &Node, other: &Node) -> bool {
    (&one.tag, one.text(), one.children().len())
        == (&other.tag, other.text(), other.children().len())
        && one.children().iter().zip(other.children()).all(|(one, other)| same(one, other))
}
