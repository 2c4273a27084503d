//! The dialect of XTC that Lambdapi hands to a termination prover.
//!
//! - A pattern variable is declared as `$2_0`, and used as `2_0`.
//! - A symbol is declared with one curried type, and `<funapp>` gives it any number of arguments.
//! - `$F.[x]` comes as the application of `F` to `x`, and matches any body of its binder. So the
//!   relation is union-beta, and not the plain one of XTC.
//!
//! The exporter writes `h a b` as `h (a b)` unless `h` is a symbol. That is never well-typed: `a`
//! would have the type that `h` takes, and so would `a b`. So no garbled rule is taken for another,
//! provided that each variable has its declared type and none is inferred.

use super::elements::place;
use super::{Arities, Declarations, sides};
use crate::base::tree::Node;
use crate::certificate::higher_order::syntax::{RuleSyntax, TermSyntax, Variable};
use crate::read::higher_order::elaborate::Elaboration;
use crate::read::{Fault, Parsed, Reading};
use crate::terms::higher_order::Relation;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const GARBLED: &str = "The likely cause is Lambdapi's exporter, which writes F a b as F (a b) \
    unless F is a symbol. It writes $F.[a,b] correctly";

const UNESCAPED: &str =
    ". The likely cause is Lambdapi's exporter, which does not escape < and & in names";

/// What to add to the message that `text` is no XML.
pub fn cause_of_malformed(text: &str) -> &'static str {
    let names_a_module = text.contains(".lp</originalfilename>");
    let is_whole = text.trim_end().ends_with("</problem>");
    if names_a_module && is_whole { UNESCAPED } else { "" }
}

/// The name under which the rules use a pattern variable that is `declared` as Lambdapi does it.
fn used_name(declared: &str) -> Option<&str> {
    let name = declared.strip_prefix('$')?;
    let (rule, index) = name.split_once('_')?;
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    (is_number(rule) && is_number(index)).then_some(name)
}

/// Whether all is `declared` as Lambdapi does it, and something shows that this is no accident.
pub(super) fn is_export(declared: &Declarations, information: Option<&Node>) -> bool {
    let is_curried = declared.symbols.iter().all(|symbol| symbol.arity == 0);
    let has_dollars = declared.variables.keys().all(|name| used_name(name).is_some());
    let is_module = |node: &Node| node.tag == "originalfilename" && node.text().ends_with(".lp");
    let names_a_module = information.is_some_and(|node| node.children().iter().any(is_module));
    is_curried && has_dollars && (names_a_module || !declared.variables.is_empty())
}

pub(super) fn read(declared: Declarations, nodes: &[Node]) -> Parsed<Reading> {
    let rules = nodes.iter().map(|node| sides(node, &Arities::default()));
    let rules: Vec<[TermSyntax; 2]> = rules.collect::<Parsed<_>>()?;
    // Where no <funapp> has an argument the file is standard XTC, and is read as that. Lambdapi's
    // left sides are then bare symbols, for which the two relations are the same.
    let has_arguments =
        |term: &TermSyntax| matches!(term, TermSyntax::Symbol { args, .. } if !args.is_empty());
    let is_standard = !rules.iter().flatten().flat_map(subterms).any(has_arguments);
    let (relation, declarations) = match is_standard {
        true => (Relation::Plain, declared.variables),
        false => (Relation::UnionBeta, without_dollars(declared.variables)),
    };
    let mut system = Elaboration::new(relation, &declared.symbols)?;
    for (index, ([lhs, rhs], node)) in rules.into_iter().zip(nodes).enumerate() {
        let variables = Variable::used_in([&lhs, &rhs], &declarations);
        let rule = RuleSyntax { label: None, variables, lhs, rhs };
        let name = || rule_name(index + 1, &rule);
        if !is_standard {
            check_variables(&rule, &declarations)
                .map_err(|reason| Fault::new(place(node), format!("{}: {reason}", name())))?;
        }
        if let Err(fault) = system.add(&rule) {
            // The plain relation asks of a rule only that it has a type.
            let is_typed = Elaboration::new(Relation::Plain, &declared.symbols)?.add(&rule).is_ok();
            if is_typed {
                return Err(fault);
            }
            let mut fault = Fault::new(fault.place, format!("{}: {}", name(), fault.message));
            if [&rule.lhs, &rule.rhs].into_iter().flat_map(subterms).any(may_be_garbled) {
                fault.message = format!("{}. {GARBLED}", fault.message);
            }
            return Err(fault);
        }
    }
    Ok(Reading::higher_order(system))
}

type Variables = FxHashMap<Arc<str>, Variable>;

fn without_dollars(declared: Variables) -> Variables {
    let renamed = declared.into_values().filter_map(|variable| {
        let name: Arc<str> = used_name(&variable.name)?.into();
        Some((name.clone(), Variable { name, ..variable }))
    });
    renamed.collect()
}

/// A rule's place in the file, and its head: the exporter does not keep the order of the source.
fn rule_name(number: usize, rule: &RuleSyntax) -> String {
    match &rule.lhs {
        TermSyntax::Symbol { name, .. } => format!("rule {number}, of {name}"),
        _ => format!("rule {number}"),
    }
}

/// Each variable of `rule` must be either `declared` or bound.
fn check_variables(rule: &RuleSyntax, declared: &Variables) -> Result<(), String> {
    let mut bound = FxHashSet::default();
    let mut pending = vec![Visit::Enter(&rule.rhs), Visit::Enter(&rule.lhs)];
    while let Some(visit) = pending.pop() {
        match visit {
            Visit::Unbind(name) => _ = bound.remove(name),
            Visit::Enter(TermSyntax::Variable { name, .. }) => {
                if !declared.contains_key(name) && !bound.contains(name) {
                    return Err(format!("the variable {name} is not declared"));
                }
            }
            Visit::Enter(TermSyntax::Abstraction { name, body, .. }) => {
                if declared.contains_key(name) {
                    return Err(format!("{name} is both a bound and a pattern variable"));
                }
                if bound.insert(name) {
                    pending.push(Visit::Unbind(name));
                }
                pending.push(Visit::Enter(body));
            }
            Visit::Enter(term) => pending.extend(children(term).map(Visit::Enter)),
        }
    }
    Ok(())
}

enum Visit<'a> {
    Enter(&'a TermSyntax),
    /// The end of the outermost binder of this name.
    Unbind(&'a Arc<str>),
}

/// Whether `term` has the shape `h (a b)` where `h` is no symbol.
fn may_be_garbled(term: &TermSyntax) -> bool {
    let TermSyntax::Application { head, args, .. } = term else { return false };
    !matches!(**head, TermSyntax::Symbol { .. })
        && matches!(args[..], [TermSyntax::Application { .. }])
}

fn children(term: &TermSyntax) -> impl Iterator<Item = &TermSyntax> {
    let (first, rest) = match term {
        TermSyntax::Variable { .. } => (None, &[][..]),
        TermSyntax::Symbol { args, .. } => (None, &args[..]),
        TermSyntax::Abstraction { body, .. } => (Some(&**body), &[][..]),
        TermSyntax::Application { head, args, .. } => (Some(&**head), &args[..]),
    };
    first.into_iter().chain(rest)
}

fn subterms(term: &TermSyntax) -> impl Iterator<Item = &TermSyntax> {
    let mut pending = vec![term];
    std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(children(term))))
}
