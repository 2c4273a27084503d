//! From a signature and rules as written to a well-formed system. Rule files and certificates
//! both come this way.

use super::infer::{Inference, Sorts, is_ground};
use crate::base::limits::{MAX_NESTING, Stop};
use crate::certificate::higher_order::syntax::{Declaration, Input, Place, RuleSyntax};
use crate::read::{Fault, Parsed};
use crate::terms::higher_order::normal::{
    Metas, beta_normal, eta_contracted_variable, eta_long, with_arities,
};
use crate::terms::higher_order::rewrite::Substitution;
use crate::terms::higher_order::{
    Head, Relation, Rule, Signature, Symbol, System, Term, distinct_variables,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub fn system(input: &Input) -> Parsed<(System, Sorts)> {
    let mut elaboration = Elaboration::new(input.relation.clone(), &input.signature)?;
    input.rules.iter().try_for_each(|syntax| elaboration.add(syntax))?;
    Ok((elaboration.system, elaboration.sorts))
}

/// A system that grows rule by rule, so that a reader need not keep their syntax.
pub struct Elaboration {
    pub system: System,
    sorts: Sorts,
    /// Where each rule stands.
    pub places: Vec<Place>,
}

impl Elaboration {
    pub fn new(relation: Relation, declarations: &[Declaration]) -> Parsed<Self> {
        let mut signature = Signature::default();
        let mut sorts = Sorts::default();
        for declaration in declarations {
            declare(declaration, &relation, &mut signature, &mut sorts)?;
        }
        let system = System { relation, signature: Arc::new(signature), rules: Vec::new() };
        Ok(Self { system, sorts, places: Vec::new() })
    }

    pub fn add(&mut self, syntax: &RuleSyntax) -> Parsed<()> {
        let System { relation, signature, rules } = &mut self.system;
        let inference = Inference::new(relation, signature, &mut self.sorts);
        rules.push(rule(syntax, rules.len() + 1, relation, inference)?);
        self.places.push(Place::new(syntax.lhs.place().start, syntax.rhs.place().end));
        Ok(())
    }
}

fn declare(
    Declaration { place, name, arity, ty }: &Declaration,
    relation: &Relation,
    signature: &mut Signature,
    sorts: &mut Sorts,
) -> Parsed<()> {
    let mut variables = (*relation == Relation::SecondOrder).then(FxHashMap::default);
    let ty = sorts.resolve(ty, &mut variables, *place)?;
    let fault = |message: &str| Err(Fault::new(*place, format!("the symbol {name} {message}")));
    let arities = match relation {
        Relation::SecondOrder => ty.arity()..=ty.arity(),
        Relation::Plain => 0..=ty.arity(),
        Relation::UnionBeta | Relation::Hrs => 0..=0,
    };
    if ty.depth() > MAX_NESTING {
        return Err(Fault::new(*place, Stop::Nesting));
    }
    if !arities.contains(arity) {
        return fault(&format!("cannot have the arity {arity} under this relation"));
    }
    if *relation == Relation::SecondOrder && !ty.is_second_order() {
        return fault("has a type that is not second-order: a bound variable must have a sort");
    }
    if let Some(earlier) =
        signature.get(name).filter(|earlier| (&earlier.ty, earlier.arity) != (&ty, *arity))
    {
        return fault(&format!("is declared twice, as {} and as {ty}", earlier.ty));
    }
    signature.declare(Symbol::new(name.clone(), ty, *arity));
    Ok(())
}

fn rule(
    syntax: &RuleSyntax,
    number: usize,
    relation: &Relation,
    mut inference: Inference,
) -> Parsed<Rule> {
    inference.declare(&syntax.variables)?;
    let lhs = inference.term(&syntax.lhs, None)?;
    inference.no_new_variables = Some("does not occur on the left side");
    let rhs = inference.term(&syntax.rhs, Some(lhs.ty()))?;
    let [lhs, rhs] = inference.solve([lhs, rhs]);
    let rule = Rule { number, label: syntax.label.clone(), lhs, rhs };
    under(relation, rule).map_err(|reason| {
        let name = syntax.label.as_ref().map_or(number.to_string(), |label| format!("({label})"));
        Fault::new(syntax.lhs.place(), format!("rule {name}: {reason}"))
    })
}

/// Reads the applications of free variables in a typed `rule` as `relation` does.
fn under(relation: &Relation, mut rule: Rule) -> Result<Rule, String> {
    if *relation != Relation::SecondOrder && !rule.sides().into_iter().all(is_ground) {
        return Err("the type of a variable cannot be inferred".into());
    }
    if *relation == Relation::Hrs {
        if beta_normal(&rule.lhs) != rule.lhs {
            return Err("the left side is no pattern: it has a β-redex".into());
        }
        let saturated = rule.saturated();
        let [lhs, rhs] =
            saturated.sides().map(|side| eta_long(&beta_normal(side), Metas::Expanded));
        let [lhs, rhs] = renumbered([lhs, rhs]);
        rule = rule.with_sides(contract_arguments(&lhs), rhs);
    }
    if *relation != Relation::Plain {
        if rule.lhs.symbol().is_none() {
            return Err("the left side is no pattern: it does not start with a symbol".into());
        }
        let arities = left_arities(&rule.lhs)?;
        for (term, _) in rule.rhs.subterms() {
            if let Head::Meta(index, hint, _) = term.head()
                && arities.get(index).is_none_or(|arity| term.args().len() < *arity)
            {
                return Err(format!(
                    "the left side does not give {} a value as it is used",
                    hint.0
                ));
            }
        }
        if arities.values().any(|arity| *arity > 0) {
            let [lhs, rhs] = rule.sides().map(|side| with_arities(side, &|index| arities[&index]));
            rule = rule.with_sides(lhs, rhs);
        }
    }
    match rule.sides().iter().all(|side| side.depth() <= MAX_NESTING) {
        true => Ok(rule),
        false => Err(Stop::Nesting.to_string()),
    }
}

/// The `sides` with their free variables numbered by first occurrence again.
fn renumbered(sides: [Term; 2]) -> [Term; 2] {
    let mut renaming = Substitution::default();
    for (term, _) in sides.iter().flat_map(Term::subterms) {
        if let Head::Meta(index, hint, _) = term.head() {
            let renamed =
                Term::meta(renaming.metas.len(), hint.0.clone(), term.head_type().clone());
            renaming.metas.entry(*index).or_insert(renamed);
        }
    }
    sides.map(|side| renaming.apply(&side))
}

/// η-contracts the arguments of free variables to variables, where that is possible.
fn contract_arguments(term: &Term) -> Term {
    let is_free = matches!(term.head(), Head::Meta(..));
    term.map_children(|child, _| match is_free {
        true => eta_contracted_variable(child).unwrap_or_else(|| child.clone()),
        false => contract_arguments(child),
    })
}

/// The number of arguments of each free variable of a left side, if they are distinct bound
/// variables and as many at each occurrence.
fn left_arities(lhs: &Term) -> Result<FxHashMap<usize, usize>, String> {
    let mut arities = FxHashMap::default();
    for (term, _) in lhs.subterms() {
        let Head::Meta(index, hint, _) = term.head() else { continue };
        let count = term.args().len();
        let reason = if distinct_variables(term.args()).is_none() {
            "are not distinct bound variables"
        } else if *arities.entry(*index).or_insert(count) != count {
            "differ in number"
        } else {
            continue;
        };
        return Err(format!("the left side is no pattern: the arguments of {} {reason}", hint.0));
    }
    Ok(arities)
}
