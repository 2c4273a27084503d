//! XTC, the XML format of the Termination Problem Database, first- and higher-order.

mod elements;
mod lambdapi;

use super::first_order::Builder;
use super::higher_order::elaborate::Elaboration;
use super::{Fault, Parsed, Reading};
use crate::base::tree::{Node, xml};
use crate::certificate::higher_order::syntax::{
    Declaration, Place, RuleSyntax, TermSyntax, TypeSyntax, Variable,
};
use crate::terms::higher_order::Relation;
use elements::{all, elements, exactly, misplaced, missing, name, optional, place};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub fn read(text: &str) -> Parsed<Reading> {
    let document = xml::parse(text).map_err(|error| {
        let cause = if error.is_past_limit { "" } else { lambdapi::cause_of_malformed(text) };
        Fault::new(Place::new(error.at, error.at + 1), format!("{}{cause}", error.reason))
    })?;
    let root = &document.root;
    if root.tag != "problem" {
        return Err(Fault::new(place(root), format!("expected <problem>, found <{}>", root.tag)));
    }
    for xml::Attribute { owner, name, value } in &document.attributes {
        if *owner == root.at && name == "type" && value != "termination" {
            return Err(Fault::other_question(place(root), format!("the problem type {value}")));
        }
    }
    let [trs, strategy, start, _, information] =
        optional(root, ["trs", "strategy", "startterm", "status", "metainformation"])?;
    if let Some(node) = strategy.filter(|node| node.text().trim() != "FULL") {
        return Err(Fault::other_question(place(node), format!("the strategy {}", node.text())));
    }
    if let Some(node) = start.filter(|node| exactly(node, ["full"]).is_err()) {
        return Err(Fault::other_question(place(node), "a restriction of the start terms"));
    }
    let trs = trs.ok_or_else(|| missing(root, "<trs>"))?;
    let [rules, plain, typed, _, condition_type] =
        optional(trs, ["rules", "signature", "higherOrderSignature", "comment", "conditiontype"])?;
    // It says how conditions are meant. A rule that has one is refused where it stands.
    if let Some(node) = condition_type
        && !matches!(node.text().trim(), "JOIN" | "ORIENTED" | "OTHER")
    {
        return Err(missing(node, "JOIN, ORIENTED or OTHER"));
    }
    let rules = all(rules.ok_or_else(|| missing(trs, "<rules>"))?, "rule")?;
    match (plain, typed) {
        (Some(signature), None) => first_order(signature, rules),
        (None, Some(signature)) => {
            let declarations = declarations(signature)?;
            match lambdapi::is_export(&declarations, information) {
                true => lambdapi::read(declarations, rules),
                false => higher_order(&declarations, rules),
            }
        }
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

/// What a higher-order signature declares.
struct Declarations {
    symbols: Vec<Declaration>,
    variables: FxHashMap<Arc<str>, Variable>,
}

fn declarations(signature: &Node) -> Parsed<Declarations> {
    let [variable_info, symbol_info] =
        optional(signature, ["variableTypeInfo", "functionSymbolTypeInfo"])?;
    let mut symbols = Vec::new();
    for node in symbol_info.map_or(Ok(&[][..]), |node| all(node, "funcDeclaration"))? {
        let [symbol, types] = exactly(node, ["name", "typeDeclaration"])?;
        let mut parts = all(types, "type")?.iter().map(ty).collect::<Parsed<Vec<_>>>()?;
        let arity = parts.len().checked_sub(1).ok_or_else(|| missing(types, "<type>"))?;
        let ty = if arity == 0 { parts.remove(0) } else { TypeSyntax::Arrow { parts } };
        symbols.push(Declaration { place: place(node), name: name(symbol)?, arity, ty });
    }
    let mut variables = FxHashMap::default();
    for node in variable_info.map_or(Ok(&[][..]), |node| all(node, "varDeclaration"))? {
        let [variable, types] = exactly(node, ["var", "type"])?;
        let variable = Variable { place: place(node), name: name(variable)?, ty: ty(types)? };
        if variables.entry(variable.name.clone()).or_insert(variable.clone()).ty != variable.ty {
            return Err(Fault::new(place(node), format!("{} is declared twice", variable.name)));
        }
    }
    Ok(Declarations { symbols, variables })
}

fn higher_order(declared: &Declarations, rules: &[Node]) -> Parsed<Reading> {
    let arities = declared.symbols.iter().map(|symbol| (symbol.name.clone(), symbol.arity));
    let arities = arities.collect();
    let mut system = Elaboration::new(Relation::Plain, &declared.symbols)?;
    for node in rules {
        let [lhs, rhs] = sides(node, &arities)?;
        let variables = Variable::used_in([&lhs, &rhs], &declared.variables);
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
            let symbol = name(symbol)?;
            let mut terms = Vec::with_capacity(args.len());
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
