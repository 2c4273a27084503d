//! The items of a signature.

use super::{name_lengths, symbol_name};
use crate::base::limits::spend;
use crate::certificate::higher_order::syntax::{Declaration, TypeSyntax};
use crate::read::cursor::Cursor;
use crate::read::{Fault, Parsed};
use std::sync::Arc;

/// Reads `name, …, name : type`.
pub fn symbols(cursor: &mut Cursor) -> Parsed<Vec<Declaration>> {
    let start = cursor.at;
    let first = symbol_name(cursor)?;
    let mut others = Vec::new();
    while cursor.eat(",") {
        spend(crate::base::limits::NODE_COST);
        others.push(symbol_name(cursor)?);
    }
    cursor.expect(":")?;
    let mut types = types(cursor)?;
    let ty = types.pop().filter(|_| types.is_empty()).ok_or_else(|| cursor.expected("`->`"))?;
    let arity = if let TypeSyntax::Arrow { parts } = &ty { parts.len() - 1 } else { 0 };
    let place = cursor.since(start);
    let mut declarations = vec![Declaration { place, name: first.into(), arity, ty }];
    for name in others {
        let ty = declarations[0].ty.copied();
        declarations.push(Declaration { place, name: name.into(), arity, ty });
    }
    Ok(declarations)
}

/// Types between commas, or the one function type that has them for its inputs.
fn types(cursor: &mut Cursor) -> Parsed<Vec<TypeSyntax>> {
    let mut parts = type_group(cursor)?;
    while cursor.eat(",") {
        parts.extend(type_group(cursor)?);
    }
    if !cursor.eat("->") && !cursor.eat("→") {
        return Ok(parts);
    }
    let start = cursor.at;
    match <[TypeSyntax; 1]>::try_from(cursor.nested(types)?) {
        Ok([TypeSyntax::Arrow { parts: more }]) => parts.extend(more),
        Ok([result]) => parts.push(result),
        Err(_) => return Err(Fault::new(cursor.since(start), "expected one result type")),
    }
    spend(parts.len());
    Ok(vec![TypeSyntax::Arrow { parts }])
}

fn type_group(cursor: &mut Cursor) -> Parsed<Vec<TypeSyntax>> {
    let parenthesised = |cursor: &mut Cursor| {
        let inner = cursor.nested(types)?;
        cursor.expect(")").map(|()| inner)
    };
    if cursor.eat("(") {
        return parenthesised(cursor);
    }
    let length = name_lengths(cursor.rest()).next().ok_or_else(|| cursor.expected("a type"))?;
    let name: Arc<str> = cursor.take(length).into();
    spend(4 * crate::base::limits::NODE_COST);
    if name.starts_with(char::is_lowercase) {
        return Ok(vec![TypeSyntax::Variable { name }]);
    }
    let start = cursor.at;
    let args = if cursor.eat("(") { parenthesised(cursor)? } else { Vec::new() };
    if args.iter().any(|arg| matches!(arg, TypeSyntax::Arrow { .. })) {
        return Err(super::slips::arrow_in_sort(&name, cursor.since(start)));
    }
    Ok(vec![TypeSyntax::Sort { name, args }])
}
