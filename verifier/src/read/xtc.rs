//! XTC, the XML format of the Termination Problem Database, first- and higher-order.

use super::first_order::Builder;
use super::higher_order::elaborate::Elaboration;
use super::{Fault, Parsed, Reading};
use crate::base::tree::{Node, xml};
use crate::certificate::higher_order::syntax::{
    Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax, Variable,
};
use crate::terms::higher_order::Relation;
use rustc_hash::FxHashMap;
use std::sync::Arc;

fn place(node: &Node) -> Place {
    Place::new(node.at, node.at + node.tag.len() + 2)
}

/// The error for an element that has no meaning where it stands, or one that we refuse.
fn misplaced(node: &Node) -> Fault {
    let feature = match &*node.tag {
        "conditions" | "conditiontype" => "a condition",
        "relrules" => "a relative rule",
        "theory" => "an equational theory",
        "replacementmap" => "a replacement map",
        tag => return Fault::new(place(node), format!("the element <{tag}> is not expected here")),
    };
    Fault::other_question(place(node), format!("{feature} (<{}>)", node.tag))
}

fn elements<'n>(node: &'n Node<'n>) -> Parsed<&'n [Node<'n>]> {
    match node.text().trim().is_empty() {
        true => Ok(node.children()),
        false => Err(Fault::new(place(node), format!("<{}> holds text", node.tag))),
    }
}

/// The children, each of which must be a `tag`.
fn all<'n>(node: &'n Node<'n>, tag: &str) -> Parsed<&'n [Node<'n>]> {
    let children = elements(node)?;
    children
        .iter()
        .find(|child| child.tag != tag)
        .map_or(Ok(children), |other| Err(misplaced(other)))
}

/// The child with each of the `tags`, if there is one. No other child may be there.
fn optional<'n, const N: usize>(
    node: &'n Node<'n>,
    tags: [&str; N],
) -> Parsed<[Option<&'n Node<'n>>; N]> {
    let mut found = [None; N];
    for child in elements(node)? {
        let index = tags.iter().position(|tag| child.tag == *tag);
        let index =
            index.filter(|&index| found[index].is_none()).ok_or_else(|| misplaced(child))?;
        found[index] = Some(child);
    }
    Ok(found)
}

fn missing(node: &Node, what: &str) -> Fault {
    Fault::new(place(node), format!("<{}> lacks {what}", node.tag))
}

/// The children, which must have these `tags` in this order; an empty tag allows any.
fn exactly<'n, const N: usize>(node: &'n Node<'n>, tags: [&str; N]) -> Parsed<&'n [Node<'n>; N]> {
    let children = elements(node)?;
    for (index, child) in children.iter().enumerate() {
        if tags.get(index).is_none_or(|tag| !tag.is_empty() && child.tag != *tag) {
            return Err(misplaced(child));
        }
    }
    children.try_into().map_err(|_| missing(node, "an element"))
}

fn name(node: &Node) -> Parsed<Arc<str>> {
    super::name(node.text(), place(node))
}

pub fn read(text: &str) -> Parsed<Reading> {
    let document = xml::parse(text)
        .map_err(|error| Fault::new(Place::new(error.at, error.at + 1), error.reason))?;
    let root = &document.root;
    if root.tag != "problem" {
        return Err(Fault::new(place(root), format!("expected <problem>, found <{}>", root.tag)));
    }
    let mut kinds =
        document.attributes.iter().filter(|it| it.owner == root.at && it.name == "type");
    if let Some(kind) = kinds.find(|it| it.value != "termination") {
        return Err(Fault::other_question(place(root), format!("the problem type {}", kind.value)));
    }
    let [trs, strategy, start, _, _] =
        optional(root, ["trs", "strategy", "startterm", "status", "metainformation"])?;
    if let Some(node) = strategy.filter(|node| node.text().trim() != "FULL") {
        return Err(Fault::other_question(place(node), format!("the strategy {}", node.text())));
    }
    if let Some(node) = start.filter(|node| exactly(node, ["full"]).is_err()) {
        return Err(Fault::other_question(place(node), "a restriction of the start terms"));
    }
    let trs = trs.ok_or_else(|| missing(root, "<trs>"))?;
    let [rules, plain, typed, _] =
        optional(trs, ["rules", "signature", "higherOrderSignature", "comment"])?;
    let rules = all(rules.ok_or_else(|| missing(trs, "<rules>"))?, "rule")?;
    match (plain, typed) {
        (Some(signature), None) => first_order(signature, rules),
        (None, Some(signature)) => higher_order(signature, rules),
        _ => Err(missing(trs, "exactly one signature")),
    }
}

fn first_order(signature: &Node, rules: &[Node]) -> Parsed<Reading> {
    let mut builder = Builder::default();
    for symbol in all(signature, "funcsym")? {
        let [symbol, arity] = exactly(symbol, ["name", "arity"])?;
        let number = arity.text().trim().parse().map_err(|_| missing(arity, "a number"))?;
        builder.declare(&name(symbol)?, number, place(symbol))?;
    }
    for rule in rules {
        let [lhs, rhs] = sides(rule, &FxHashMap::default())?;
        builder.rule(&lhs, &rhs)?;
    }
    Ok(builder.finish())
}

fn higher_order(declarations: &Node, rules: &[Node]) -> Parsed<Reading> {
    let [variables, symbols] =
        optional(declarations, ["variableTypeInfo", "functionSymbolTypeInfo"])?;
    let (mut signature, mut declared) = (Vec::new(), FxHashMap::default());
    for node in symbols.map_or(Ok(&[][..]), |node| all(node, "funcDeclaration"))? {
        let [symbol, types] = exactly(node, ["name", "typeDeclaration"])?;
        let mut parts = all(types, "type")?.iter().map(ty).collect::<Parsed<Vec<_>>>()?;
        let arity = parts.len().checked_sub(1).ok_or_else(|| missing(types, "<type>"))?;
        let ty = if arity == 0 { parts.remove(0) } else { TypeSyntax::Arrow { parts } };
        signature.push(Declaration { place: place(node), name: name(symbol)?, arity, ty });
    }
    for node in variables.map_or(Ok(&[][..]), |node| all(node, "varDeclaration"))? {
        let [variable, types] = exactly(node, ["var", "type"])?;
        let variable = Variable { place: place(node), name: name(variable)?, ty: ty(types)? };
        if declared.entry(variable.name.clone()).or_insert(variable.clone()).ty != variable.ty {
            return Err(Fault::new(place(node), format!("{} is declared twice", variable.name)));
        }
    }
    let arities = signature.iter().map(|it| (it.name.clone(), it.arity)).collect();
    let mut system = Elaboration::new(Relation::Plain, &signature)?;
    for node in rules {
        let [lhs, rhs] = sides(node, &arities)?;
        let variables = Variable::used_in([&lhs, &rhs], &declared);
        system.add(&RuleSyntax { label: None, variables, lhs, rhs })?;
    }
    Ok(Reading::higher_order(system))
}

fn ty(node: &Node) -> Parsed<TypeSyntax> {
    let [inner] = exactly(node, [""])?;
    match &*inner.tag {
        "basic" => Ok(TypeSyntax::sort(name(inner)?)),
        "arrow" => {
            let [from, to] = exactly(inner, ["type", "type"])?;
            Ok(TypeSyntax::Arrow { parts: vec![ty(from)?, ty(to)?] })
        }
        _ => Err(misplaced(inner)),
    }
}

type Arities = FxHashMap<Arc<str>, usize>;

fn sides(rule: &Node, arities: &Arities) -> Parsed<[TermSyntax; 2]> {
    let [lhs, rhs] = exactly(rule, ["lhs", "rhs"])?;
    Ok([term(&exactly(lhs, [""])?[0], arities)?, term(&exactly(rhs, [""])?[0], arities)?])
}

fn term(node: &Node, arities: &Arities) -> Parsed<TermSyntax> {
    match &*node.tag {
        "var" => Ok(TermSyntax::variable(place(node), name(node)?)),
        "funapp" => {
            let first = elements(node)?.split_first().filter(|(first, _)| first.tag == "name");
            let (symbol, args) = first.ok_or_else(|| missing(node, "<name>"))?;
            let (symbol, mut terms) = (name(symbol)?, Vec::with_capacity(args.len()));
            if let Some(&arity) = arities.get(&symbol).filter(|arity| **arity != args.len()) {
                return Err(Fault::arity(place(node), &symbol, arity, args.len()));
            }
            for arg in args {
                if arg.tag != "arg" {
                    return Err(misplaced(arg));
                }
                terms.push(term(&exactly(arg, [""])?[0], arities)?);
            }
            Ok(TermSyntax::symbol(place(node), symbol, terms))
        }
        "lambda" => {
            let [variable, types, body] = exactly(node, ["var", "type", ""])?;
            let body = term(body, arities)?;
            Ok(TermSyntax::abstraction(place(node), name(variable)?, Some(ty(types)?), body))
        }
        "application" => {
            let [head, arg] = exactly(node, ["", ""])?;
            Ok(term(head, arities)?.applied(place(node), vec![term(arg, arities)?]))
        }
        _ => Err(misplaced(node)),
    }
}
