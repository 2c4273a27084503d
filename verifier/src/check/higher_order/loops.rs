//! Loops, replayed under the problem's own relation.
//!
//! **Theorem.** If `t →+ C[tσ]` on terms with ground types, then `t` starts an infinite rewrite
//! sequence, since each relation is closed under contexts and substitutions. `C` may bind
//! variables of `σ`, and may apply `tσ` to further arguments.
//!
//! Second-order terms and those of an hrs have no free variable of an arrow type. There, one whose
//! inputs are sorts is a metavariable, `t` has a sort, and `σ` substitutes at once. Since a value
//! may drop its arguments, no step and no hole of `C` may lie in a metavariable's arguments; all
//! others survive each such substitution, so every instance of `t` by terms loops.

pub mod polymorphic;

use crate::certificate::higher_order::model::{Contraction, Disproof, LoopStep};
use crate::certificate::higher_order::syntax::{TermSyntax, Variable};
use crate::failure::loops::Condition;
use crate::failure::{Checked, Step};
use crate::read::Fault;
use crate::read::higher_order::infer::{Inference, Sorts, is_ground};
use crate::terms::higher_order::normal::{Metas, beta_normal, eta_long, with_arities};
use crate::terms::higher_order::rewrite::{
    all_child_pairs, match_prefix, replaced_at, rewritten, subterm_at,
};
use crate::terms::higher_order::{Head, Relation, System, Term, Type, TypeSubstitution};
use rustc_hash::FxHashMap;

const LOOP: Step = Step("loop");

/// Checks that `proof` shows an infinite rewrite sequence, and returns its terms.
pub fn check(system: &System, sorts: &mut Sorts, proof: &Disproof) -> Checked<Vec<Term>> {
    match proof {
        Disproof::Loop { variables, start, steps, position } => {
            check_ground(system, sorts, variables, start, steps, position)
        }
        Disproof::PolymorphicLoop { variables, start, steps, position } => {
            polymorphic::check(system, sorts, variables, start, steps, position)
        }
    }
}

fn check_ground(
    system: &System,
    sorts: &mut Sorts,
    variables: &[Variable],
    start: &TermSyntax,
    steps: &[LoopStep],
    position: &[usize],
) -> Checked<Vec<Term>> {
    let written = [start].into_iter().chain(steps.iter().map(|step| &step.result));
    let terms = ground_terms(system, sorts, variables, written)?;
    let terms = match system.relation {
        Relation::UnionBeta | Relation::Plain => terms,
        Relation::SecondOrder | Relation::Hrs => with_metavariables(&terms)?,
    };

    // `→+`: there is a step, and each term rewrites to the next.
    LOOP.require(!steps.is_empty(), &terms[0], Condition::NoStep)?;
    for (index, step) in steps.iter().enumerate() {
        let result = result_of(system, &terms[index], step)?;
        let claimed = &terms[index + 1];
        // A type variable that only the rule's right side has may become any sort.
        let is_result = is_type_instance(&result, claimed, &mut TypeSubstitution::default());
        LOOP.require(is_result, claimed, Condition::WrongResult)?;
    }

    // `C[tσ]`: the last term holds an instance of the first.
    let inner = site(&terms[steps.len()], position)?;
    LOOP.require(match_prefix(&terms[0], inner).is_some(), inner, Condition::LoopNotClosed)?;
    Ok(terms)
}

/// The `written` terms with their types.
fn ground_terms<'a>(
    system: &System,
    sorts: &mut Sorts,
    variables: &[Variable],
    written: impl Iterator<Item = &'a TermSyntax>,
) -> Checked<Vec<Term>> {
    let ill_typed = |fault: Fault| LOOP.reject(fault.message, Condition::IllTyped);
    let mut inference = Inference::new(&system.relation, &system.signature, sorts);
    inference.annotated = true;
    inference.declare(variables).map_err(ill_typed)?;

    let mut terms = Vec::new();
    for syntax in written {
        // The term is well typed.
        let term = inference.term(syntax, None).map_err(ill_typed)?;
        let [term] = inference.solve([term]);
        // Its types are ground, so that `σ` cannot change them from one round to the next.
        LOOP.require(is_ground(&term), &term, Condition::NotGround)?;
        terms.push(term);
    }
    Ok(terms)
}

/// The `terms` of a second-order system or an hrs, with their free variables read as metavariables.
/// Steps keep what is asked of the first term.
fn with_metavariables(terms: &[Term]) -> Checked<Vec<Term>> {
    let start = &terms[0];
    // These relations rewrite terms of a sort, in η-long β-normal form.
    LOOP.require(start.ty().is_sort(), start, Condition::NoTermOfRelation)?;
    let normal = eta_long(&beta_normal(start), Metas::Expanded);
    LOOP.require(normal == *start, start, Condition::NoTermOfRelation)?;

    let mut arities = FxHashMap::default();
    for (term, _) in start.subterms() {
        if let Head::Meta(index, ..) = term.head() {
            // A metavariable substitutes only terms of sorts.
            let takes_sorts = term.head_type().inputs().all(Type::is_sort);
            LOOP.require(takes_sorts, start, Condition::NoTermOfRelation)?;
            arities.insert(*index, term.args().len());
        }
    }
    let arity = |index| arities.get(&index).copied().unwrap_or(0);
    Ok(terms.iter().map(|term| with_arities(term, &arity)).collect())
}

/// The subterm at a `position` that enters no metavariable's arguments.
fn site<'a>(term: &'a Term, position: &[usize]) -> Checked<&'a Term> {
    let mut subterm = term;
    for &index in position {
        // The value of a metavariable may drop what it substitutes.
        if let Head::Meta(_, _, substituted) = subterm.head() {
            LOOP.require(substituted.is_empty(), term, Condition::NoPosition)?;
        }
        let child = subterm_at(subterm, &[index]);
        subterm = child.ok_or_else(|| LOOP.reject(term, Condition::NoPosition))?;
    }
    Ok(subterm)
}

/// What `step` rewrites `term` to.
fn result_of(system: &System, term: &Term, step: &LoopStep) -> Checked<Term> {
    let redex = site(term, &step.position)?;
    let contractum = match step.by {
        // Second-order terms and those of an hrs hold no β-redex, so they get no such step.
        Contraction::Beta => redex.contracted(),
        Contraction::Rule { number } => {
            let Some(rule) = system.rule(number) else {
                return Err(LOOP.reject(number, Condition::NoSuchRule));
            };
            rewritten(&rule.lhs, &rule.rhs, redex)
        }
    };
    let Some(mut contractum) = contractum else {
        return Err(LOOP.reject(redex, Condition::NoRedex));
    };
    // A step of an hrs goes on to the β-normal form.
    if system.relation == Relation::Hrs {
        contractum = beta_normal(&contractum);
    }
    Ok(replaced_at(term, &step.position, &contractum))
}

/// Whether `instance` is `term` with sorts for its type variables.
fn is_type_instance(term: &Term, instance: &Term, types: &mut TypeSubstitution) -> bool {
    term.head_type().matches(instance.head_type(), types)
        && all_child_pairs(term, instance, |child, other, _| is_type_instance(child, other, types))
}
