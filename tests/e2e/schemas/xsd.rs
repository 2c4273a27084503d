//! The grammar as an XSD.

use super::grammar::{Content, Grammar, content, name, parts};
use finis_verify::internal::certificate::codec::{Shape, Text};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!-- The certificates that finis-verify reads: a part of CPF 3, and its higher-order extension.
     Generated from the verifier's data model by: FINIS_REWRITE=1 cargo test schemas_are_current -->
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:simpleType name="empty">
    <xs:restriction base="xs:token"><xs:length value="0"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="natural">
    <xs:restriction base="xs:nonNegativeInteger"><xs:maxInclusive value="4294967295"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="unboundedNatural">
    <xs:restriction base="xs:token"><xs:pattern value="\+?[0-9]+"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="integer">
    <xs:restriction base="xs:token"><xs:pattern value="[+\-]?[0-9]+"/></xs:restriction>
  </xs:simpleType>
"#;

pub fn schema(grammar: &Grammar) -> String {
    let mut lines = particle(&grammar.root, "");
    for (name, shape) in &grammar.definitions {
        let body = match shape {
            Shape::Choice(_) => particle(shape, ""),
            _ => sequence(&parts(shape), ""),
        };
        lines.extend(around("group", &format!(" name=\"{name}\""), body));
    }
    let body: String = lines.iter().map(|line| format!("  {line}\n")).collect();
    format!("{HEAD}{body}</xs:schema>\n")
}

fn around(tag: &str, attributes: &str, body: Vec<String>) -> Vec<String> {
    let mut lines = vec![format!("<xs:{tag}{attributes}>")];
    lines.extend(body.iter().map(|line| format!("  {line}")));
    lines.push(format!("</xs:{tag}>"));
    lines
}

fn sequence(parts: &[&Shape], occurs: &str) -> Vec<String> {
    around("sequence", occurs, parts.iter().flat_map(|part| particle(part, "")).collect())
}

fn particle(shape: &Shape, occurs: &str) -> Vec<String> {
    match shape {
        Shape::Element(tag, inner) => {
            let attributes = format!(" name=\"{tag}\"{occurs}");
            let simple = match content(inner) {
                Content::Text(Text::String) => "xs:string",
                Content::Text(Text::Natural) => "natural",
                Content::Text(Text::UnboundedNatural) => "unboundedNatural",
                Content::Text(Text::Integer) => "integer",
                Content::Text(Text::Boolean) => "xs:boolean",
                Content::Elements(parts) if parts.is_empty() => "empty",
                Content::Elements(parts) => {
                    let body = match parts[..] {
                        [only @ (Shape::Choice(_) | Shape::Named(..))] => particle(only, ""),
                        _ => sequence(&parts, ""),
                    };
                    return around("element", &attributes, around("complexType", "", body));
                }
            };
            vec![format!("<xs:element{attributes} type=\"{simple}\"/>")]
        }
        Shape::Named(path, _) => vec![format!("<xs:group ref=\"{}\"{occurs}/>", name(path))],
        Shape::Choice(options) => {
            around("choice", occurs, options.iter().flat_map(|it| particle(it, "")).collect())
        }
        Shape::Many(inner) if occurs.is_empty() => {
            particle(inner, " minOccurs=\"0\" maxOccurs=\"unbounded\"")
        }
        Shape::Optional(inner) if occurs.is_empty() => particle(inner, " minOccurs=\"0\""),
        Shape::Sequence(_) | Shape::Many(_) | Shape::Optional(_) => sequence(&parts(shape), occurs),
        Shape::Text(_) => panic!("an element mixes text and elements"),
    }
}
