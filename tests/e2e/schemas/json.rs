//! The grammar as a JSON Schema.
//!
//! JSON Schema has no regular expressions over arrays. It is told which elements can stand at each
//! index, how many there are and which must be there; the order after a repeated one is left open.

use super::grammar::{Content, Grammar, content, name};
use finis_verify::internal::certificate::codec::{Shape, Text};
use serde_json::{Map, Value, json};
use std::collections::BTreeSet;

pub fn schema(grammar: &Grammar) -> String {
    let text = |pattern: &str| json!({"type": "string", "pattern": format!("^\\s*{pattern}\\s*$")});
    let mut definitions: Map<_, _> =
        grammar.definitions.iter().map(|(name, shape)| (name.clone(), element(shape))).collect();
    definitions.extend([
        ("string".into(), json!({"type": ["string", "array"], "maxItems": 0})),
        ("natural".into(), text("\\+?[0-9]+")),
        ("integer".into(), text("[+-]?[0-9]+")),
        ("boolean".into(), text("(true|false|1|0)")),
    ]);
    let mut root = element(&grammar.root);
    root["$schema"] = "https://json-schema.org/draft/2020-12/schema".into();
    root["title"] = "The certificates that finis-verify reads".into();
    root["$comment"] =
        "Generated from the verifier's data model by: FINIS_REWRITE=1 cargo test schemas_are_current"
            .into();
    root["$defs"] = definitions.into();
    laid_out(&root, "") + "\n"
}

/// `value` as text, on one line where that is short.
fn laid_out(value: &Value, indent: &str) -> String {
    let (flat, inner) = (value.to_string(), format!("{indent}  "));
    let member =
        |(name, value): (&String, _)| format!("{}: {}", json!(name), laid_out(value, &inner));
    let (open, items, close): (_, Vec<_>, _) = match value {
        _ if flat.len() <= 160 => return flat,
        Value::Array(items) => ('[', items.iter().map(|it| laid_out(it, &inner)).collect(), ']'),
        Value::Object(members) => ('{', members.iter().map(member).collect(), '}'),
        _ => return flat,
    };
    format!("{open}\n{inner}{}\n{indent}{close}", items.join(&format!(",\n{inner}")))
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/$defs/{name}")})
}

fn any_of(mut options: Vec<Value>) -> Value {
    options.dedup();
    if options.len() == 1 { options.remove(0) } else { json!({"anyOf": options}) }
}

/// The schema of a `shape` that is one element.
fn element(shape: &Shape) -> Value {
    let options = match shape {
        Shape::Named(path, _) => return reference(&name(path)),
        Shape::Choice(options) => &options[..],
        _ => std::slice::from_ref(shape),
    };
    let member = |option: &Shape| match option {
        Shape::Element(tag, inner) => Some((tag.to_string(), body(inner))),
        _ => None,
    };
    match options.iter().map(member).collect::<Option<Map<_, _>>>() {
        Some(members) => json!({
            "type": "object",
            "minProperties": 1,
            "maxProperties": 1,
            "properties": members,
            "additionalProperties": false,
        }),
        None if options.len() > 1 => any_of(options.iter().map(element).collect()),
        None => panic!("{shape:?} is not one element"),
    }
}

/// The tags that one element of this `shape` can have.
fn tags(shape: &Shape) -> Vec<&'static str> {
    match shape {
        Shape::Element(tag, _) => vec![tag],
        Shape::Named(_, shape) => tags(&shape()),
        Shape::Choice(options) => options.iter().flat_map(tags).collect(),
        _ => panic!("{shape:?} is not one element"),
    }
}

fn body(shape: &Shape) -> Value {
    match content(shape) {
        Content::Text(Text::String) => reference("string"),
        Content::Text(Text::Natural | Text::UnboundedNatural) => reference("natural"),
        Content::Text(Text::Integer) => reference("integer"),
        Content::Text(Text::Boolean) => reference("boolean"),
        Content::Elements(parts) => match parts[..] {
            // A choice between whole contents, as in the left side of a transition.
            [Shape::Choice(options)] if matches!(options[0], Shape::Sequence(_)) => {
                any_of(options.iter().map(body).collect())
            }
            _ => array(&parts),
        },
    }
}

fn array(parts: &[&Shape]) -> Value {
    let is_required = |index: &usize| !matches!(parts[*index], Shape::Many(_) | Shape::Optional(_));
    let item = |index: &usize| match parts[*index] {
        Shape::Many(inner) | Shape::Optional(inner) => element(inner),
        part => element(part),
    };
    // The parts that the next element can belong to, if those before `start` are over.
    let from = |start: usize| {
        start..(start..parts.len()).find(is_required).map_or(parts.len(), |index| index + 1)
    };
    let after = |&index: &usize| from(index + usize::from(!matches!(parts[index], Shape::Many(_))));
    let (mut prefix, mut current) = (Vec::new(), from(0).collect::<BTreeSet<_>>());
    loop {
        let next: BTreeSet<_> = current.iter().flat_map(after).collect();
        if next == current {
            break;
        }
        prefix.push(any_of(std::mem::replace(&mut current, next).iter().map(item).collect()));
    }
    let rest =
        if current.is_empty() { false.into() } else { any_of(current.iter().map(item).collect()) };
    let mut schema = match (0..parts.len()).filter(is_required).count() {
        0 => json!({"type": ["array", "string"], "pattern": "^\\s*$"}),
        least => json!({"type": "array", "minItems": least}),
    };
    schema["items"] = rest;
    if !prefix.is_empty() {
        schema["prefixItems"] = prefix.into();
    }
    let floating = (0..parts.len()).skip_while(is_required).filter(is_required);
    let present =
        |index: usize| json!({"contains": {"propertyNames": {"enum": tags(parts[index])}}});
    let floating: Vec<_> = floating.map(present).collect();
    if !floating.is_empty() {
        schema["allOf"] = floating.into();
    }
    schema
}
