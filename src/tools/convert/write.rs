//! A system as the text of each format.

use super::names::Names;
use finis_verify::internal::base::limits::{NODE_COST, spend};
use finis_verify::internal::base::tree::{Body, Node, xml};
use finis_verify::internal::terms::higher_order::{Head, Hint, Symbol, System, Term, Type};
use std::borrow::Cow;

/// The parts of the abstraction at the head of `term`.
fn abstraction(term: &Term) -> (&Hint, &Type, &Term) {
    match (term.head(), term.head_type().as_arrow()) {
        (Head::Lambda(hint, body), Some((input, _))) => (hint, input, body),
        _ => unreachable!("every other head has a name"),
    }
}

pub fn rules(system: &System, names: &mut Names) -> String {
    let mut out = String::from("signature\n");
    for (symbol, name) in &names.symbols {
        out += &format!("  {name} : {}\n", rules_type(&symbol.ty, names));
    }
    out += "rules\n";
    for rule in &system.rules {
        out += "  ";
        out.extend(rule.label.iter().map(|label| format!("({label}) ")));
        rules_term(&rule.lhs, names, &mut out);
        out += " => ";
        rules_term(&rule.rhs, names, &mut out);
        out += "\n";
    }
    out
}

fn rules_type(ty: &Type, names: &Names) -> String {
    let input = |input: &Type| match input.is_sort() {
        true => names.sorts[input].to_string(),
        false => format!("({})", rules_type(input, names)),
    };
    let inputs: Vec<_> = ty.inputs().map(input).collect();
    let arrow = if inputs.is_empty() { "" } else { " -> " };
    format!("{}{arrow}{}", inputs.join(", "), names.sorts[ty.result()])
}

fn rules_term(term: &Term, names: &mut Names, out: &mut String) {
    let Some((name, args)) = names.head(term) else {
        let (hint, ty, body) = abstraction(term);
        out.extend([&names.bind(hint, ty), "."]);
        rules_term(body, names, out);
        return names.unbind();
    };
    let [open, close] = if term.symbol().is_some() { ["(", ")"] } else { ["[", "]"] };
    out.push_str(&name);
    for (index, arg) in args.iter().enumerate() {
        out.push_str(if index == 0 { open } else { ", " });
        rules_term(arg, names, out);
    }
    out.push_str(if args.is_empty() { "" } else { close });
}

pub fn ari(system: &System, first_order: bool, names: &mut Names) -> String {
    let mut out = format!("(format {})\n", if first_order { "TRS" } else { "higher-order" });
    for name in names.sorts.values().filter(|_| !first_order) {
        out += &format!("(sort {})\n", identifier(name));
    }
    for (symbol, name) in &names.symbols {
        out += &format!("(fun {} ", identifier(name));
        match first_order {
            true => out += &symbol.arity.to_string(),
            false => ari_type(&symbol.ty, names, &mut out),
        }
        out += ")\n";
    }
    for rule in &system.rules {
        out += "(rule";
        for side in rule.sides() {
            out += " ";
            ari_term(side, names, &mut out);
        }
        out += ")";
        out.extend(rule.label.iter().map(|label| format!(" ; {label}")));
        out += "\n";
    }
    out
}

/// `name`, between bars unless it is a simple symbol of SMT-LIB and no keyword.
fn identifier(name: &str) -> Cow<'_, str> {
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let is_keyword = ["format", "sort", "fun", "rule", "theory", "lambda", "->"].contains(&name);
    match name.chars().all(is_simple) && !name.starts_with(char::is_numeric) && !is_keyword {
        true => name.into(),
        false => format!("|{name}|").into(),
    }
}

fn ari_type(ty: &Type, names: &Names, out: &mut String) {
    spend(1);
    if ty.is_sort() {
        return out.push_str(&identifier(&names.sorts[ty]));
    }
    out.push_str("(->");
    for part in ty.inputs().chain([ty.result()]) {
        out.push(' ');
        ari_type(part, names, out);
    }
    out.push(')');
}

fn ari_term(term: &Term, names: &mut Names, out: &mut String) {
    let head = names.head(term);
    let args = head.as_ref().map_or_else(|| term.args().iter().collect(), |(_, args)| args.clone());
    out.push_str(if args.is_empty() { "" } else { "(" });
    if let Some((name, _)) = head {
        out.push_str(&identifier(&name));
    } else {
        let (hint, ty, body) = abstraction(term);
        out.extend(["(lambda ((", &identifier(&names.bind(hint, ty)), " "]);
        ari_type(ty, names, out);
        out.push_str(")) ");
        ari_term(body, names, out);
        out.push(')');
        names.unbind();
    }
    for arg in &args {
        out.push(' ');
        ari_term(arg, names, out);
    }
    out.push_str(if args.is_empty() { "" } else { ")" });
}

type Element = Node<'static>;

fn element(tag: &'static str, children: impl IntoIterator<Item = Element>) -> Element {
    spend(NODE_COST);
    Node { tag: tag.into(), body: Body::Children(children.into_iter().collect()), at: 0 }
}

fn leaf(tag: &'static str, text: impl ToString) -> Element {
    Node { tag: tag.into(), body: Body::Text(text.to_string().into()), at: 0 }
}

/// The number of arguments that a symbol is declared with.
pub type Arity<'a> = &'a dyn Fn(&Symbol) -> usize;

pub fn xtc(system: &System, first_order: bool, arity: Arity, names: &mut Names) -> String {
    let rule = |rule: &finis_verify::internal::terms::higher_order::Rule| {
        let [lhs, rhs] = rule.sides().map(|side| xtc_term(side, arity, names));
        element("rule", [element("lhs", [lhs]), element("rhs", [rhs])])
    };
    let rules = element("rules", system.rules.iter().map(rule));
    let symbols = names.symbols.iter().map(|(symbol, name)| match first_order {
        true => element("funcsym", [leaf("name", name), leaf("arity", symbol.arity)]),
        false => {
            let result = symbol.ty.suffixes().nth(arity(symbol));
            let parts = symbol.ty.inputs().take(arity(symbol)).chain(result);
            let types = element("typeDeclaration", parts.map(|ty| xtc_type(ty, names)));
            element("funcDeclaration", [leaf("name", name), types])
        }
    });
    let signature = if first_order {
        element("signature", symbols)
    } else {
        let declare = |(name, ty): &(_, _)| {
            element("varDeclaration", [leaf("var", name), xtc_type(ty, names)])
        };
        let variables = element("variableTypeInfo", names.free.iter().map(declare));
        element("higherOrderSignature", [variables, element("functionSymbolTypeInfo", symbols)])
    };
    let root = element("problem", [element("trs", [rules, signature]), leaf("strategy", "FULL")]);
    xml::write(&root).replacen("<problem>", "<problem type=\"termination\">", 1)
}

fn xtc_type(ty: &Type, names: &Names) -> Element {
    let inner = match ty.as_arrow() {
        Some((from, to)) => element("arrow", [xtc_type(from, names), xtc_type(to, names)]),
        None => leaf("basic", &names.sorts[ty]),
    };
    element("type", [inner])
}

fn xtc_term(term: &Term, arity: Arity, names: &mut Names) -> Element {
    let (head, rest) = match (names.head(term), term.symbol()) {
        (Some((name, mut args)), Some(symbol)) => {
            let rest = args.split_off(arity(symbol).min(args.len()));
            let args = args.iter().map(|arg| element("arg", [xtc_term(arg, arity, names)]));
            (element("funapp", std::iter::once(leaf("name", name)).chain(args)), rest)
        }
        (Some((name, args)), None) => (leaf("var", name), args),
        (None, _) => {
            let (hint, ty, body) = abstraction(term);
            let variable = leaf("var", names.bind(hint, ty));
            let parts = [variable, xtc_type(ty, names), xtc_term(body, arity, names)];
            names.unbind();
            (element("lambda", parts), term.args().iter().collect())
        }
    };
    rest.iter().fold(head, |head, arg| element("application", [head, xtc_term(arg, arity, names)]))
}
