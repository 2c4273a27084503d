//! A problem in another format, if it is the same question there.

pub mod certificate;
mod guard;
mod names;
mod origin;
mod relation;
mod write;

use finis_verify::internal::terms::System;
use finis_verify::internal::terms::first_order::{self, trs};
use finis_verify::internal::terms::higher_order::{
    self, Head, Relation, Signature, Symbol, Term, Type,
};
use finis_verify::{Answer, Problem};
use names::Names;
use origin::Origin;
use rustc_hash::FxHashSet;
use std::fmt;
use std::sync::Arc;

/// The name of the one sort of a first-order system.
const SORT: &str = "T";

/// A format that problems are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Rules,
    Ari,
    Xtc,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Rules => ".rules",
            Self::Ari => "ARI",
            Self::Xtc => "XTC",
        })
    }
}

pub struct Converted {
    pub text: String,
    /// If the question has changed: the one answer that carries back to the original, and why.
    pub one_way: Option<(Answer, String)>,
    /// The number of symbols and sorts whose names the format cannot hold.
    pub renamed: usize,
}

/// Writes `problem` in `format`, on a deep stack. An error says why the format cannot hold it.
pub fn convert(problem: &Problem, format: Format) -> Result<Converted, String> {
    let origin = Origin::read(problem.own_text(), format);
    // The file may have been edited since its origin was recorded.
    let restored = origin.and_then(|origin| convert_with(problem, format, &origin).ok());
    restored.map_or_else(|| convert_with(problem, format, &Origin::default()), Ok)
}

fn convert_with(problem: &Problem, format: Format, origin: &Origin) -> Result<Converted, String> {
    let was_unsorted = matches!(problem.system(), System::FirstOrder(_));
    let system = typed(problem.system(), origin);
    let plan = relation::plan(&system, was_unsorted, format)?;
    let is_unsorted = plan.relation.is_none();
    let mut names = Names::new(&system, format, origin);
    let arity =
        |symbol: &Symbol| origin.arities.get(&*symbol.name).copied().unwrap_or(symbol.arity);
    let mut text = match format {
        Format::Rules => write::rules(&system, &mut names),
        Format::Ari => write::ari(&system, is_unsorted, &mut names),
        Format::Xtc => write::xtc(&system, is_unsorted, &arity, &mut names),
    };
    let mut renamed = 0;
    if *origin == Origin::default() {
        let lost = lost(&system, &names, plan.relation.as_ref(), was_unsorted);
        renamed = lost.symbols.len() + if is_unsorted { 0 } else { lost.sorts.len() };
        text += &lost.comment(format_of(problem), format);
    }

    let copy = Problem::parse("the result", text.as_bytes())
        .map_err(|error| error.to_string().lines().next().unwrap_or_default().to_owned())?;
    let relation = match copy.system() {
        System::FirstOrder(_) => None,
        System::HigherOrder(copy) => Some(copy.relation.clone()),
    };
    let copy = typed(copy.system(), &Origin::default());
    if relation != plan.relation || !guard::is_copy(&system, &names, &copy, !is_unsorted) {
        return Err("the result does not read back as the same rules".into());
    }
    Ok(Converted { text, one_way: plan.one_way, renamed })
}

/// The format to which a conversion of `problem` would go back.
fn format_of(problem: &Problem) -> Format {
    match problem.system() {
        System::HigherOrder(system) if system.relation == Relation::SecondOrder => Format::Rules,
        _ if problem.source().0.trim_start().starts_with('<') => Format::Xtc,
        _ => Format::Ari,
    }
}

/// What `system` has that it loses under `names` and `relation`.
fn lost(
    system: &higher_order::System,
    names: &Names,
    relation: Option<&Relation>,
    unsorted: bool,
) -> Origin {
    let changed = |(old, new): (String, String)| (old != new).then_some((new, old));
    let sort = |new: &Arc<str>| if relation.is_none() { SORT.to_owned() } else { new.to_string() };
    let used: FxHashSet<_> =
        system.rules.iter().flat_map(|rule| rule.sides()).flat_map(Term::symbols).collect();
    let loses_arity = |symbol: &Symbol| match relation {
        None => !unsorted && !used.contains(symbol),
        Some(Relation::UnionBeta) => system.relation == Relation::Plain && symbol.arity > 0,
        Some(_) => false,
    };
    let symbols = names.symbols.iter();
    let sorts = names.sorts.iter();
    Origin {
        symbols: symbols
            .clone()
            .filter_map(|(f, new)| changed((f.to_string(), new.to_string())))
            .collect(),
        sorts: sorts.filter_map(|(ty, new)| changed((ty.to_string(), sort(new)))).collect(),
        arities: symbols
            .filter(|(f, _)| loses_arity(f))
            .map(|(f, new)| (new.to_string(), f.arity))
            .collect(),
    }
}

/// `system` with types. A first-order one gets one sort, and the unused symbols of its `origin`.
fn typed(system: &System, origin: &Origin) -> higher_order::System {
    fn term(
        own: &first_order::Term,
        rule: &first_order::Rule,
        signature: &Signature,
        sort: &Type,
    ) -> Term {
        let Some(symbol) = own.root().and_then(|root| signature.get(&root.name().text)) else {
            let name = own.with_names(rule.names()).to_string();
            return Term::meta(own.as_var().unwrap_or(0) as usize, name, sort.clone());
        };
        let args = own.args().iter().map(|arg| term(arg, rule, signature, sort)).collect();
        Term::new(Head::Symbol(symbol.clone()), symbol.ty.clone(), args)
    }
    let rules = match system {
        System::HigherOrder(system) => return system.clone(),
        System::FirstOrder(rules) => rules,
    };
    let sort = Type::sort(SORT);
    let mut signature = Signature::default();
    let used = trs::symbols(rules.iter().flat_map(first_order::Rule::sides));
    let used = used.iter().map(|symbol| (symbol.name().text.clone(), symbol.arity()));
    for (name, arity) in used.chain(origin.arities.iter().map(|(name, n)| (name[..].into(), *n))) {
        let ty = Type::function(std::iter::repeat_n(sort.clone(), arity), sort.clone());
        signature.declare(Symbol::new(name, ty, arity));
    }
    let rule = |(rule, number): (&first_order::Rule, _)| {
        let [lhs, rhs] = rule.sides().map(|side| term(side, rule, &signature, &sort));
        higher_order::Rule { number, label: None, lhs, rhs }
    };
    let rules = rules.iter().zip(1..).map(rule).collect();
    higher_order::System { relation: Relation::SecondOrder, signature: Arc::new(signature), rules }
}
