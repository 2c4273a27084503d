//! The staged typing of a right side.
//!
//! **Theorem.** Let the facts of a left side hold, and let the right side be typed. Then its
//! instance is in the goal, unless one of its calls is a bad state under the types and stages that
//! the derivation gives that call.

use super::facts::Facts;
use super::model::{Model, STEP, Subtyping};
use super::types::{Bounds, Field, Sort, Stage};
use crate::base::limits::spend;
use crate::certificate::higher_order::staged::{Derivation, StageSyntax, StagedTypeSyntax};
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Failure, brief};
use crate::terms::higher_order::{Head, Rule, Symbol, Term, Type};

/// What the layers need to know of a typed rule.
pub struct Typed {
    pub bounds: Bounds,
    /// For each symbol of the right side, from left to right, the stages of its scheme's variables.
    /// One within a reused term has none.
    pub stages: Vec<Option<Vec<Stage>>>,
    /// Whether it reuses no term, applies only symbols, and each of its binders ranges over all terms
    /// of a ground sort.
    pub is_standard: bool,
}

struct Checker<'c> {
    model: &'c Model<'c>,
    rule: &'c Rule,
    facts: &'c Facts<'c>,
    /// The types of the binders passed, the innermost last.
    scope: Vec<Field>,
    typed: Typed,
}

/// `rule` has a sort, and `root` is the symbol of its left side.
pub fn check(model: &Model, rule: &Rule, root: &Symbol, derivation: &Derivation) -> Checked<Typed> {
    let facts = Facts::of(model, root, &rule.lhs);
    let is_standard = has_standard_facts(rule, &facts);
    let typed = Typed { bounds: facts.bounds.clone(), stages: Vec::new(), is_standard };
    let mut checker = Checker { model, rule, facts: &facts, scope: Vec::new(), typed };
    checker.term(&rule.rhs, &[], &facts.goal, derivation)?;
    Ok(checker.typed)
}

/// Whether `sort` is the set of all terms of the ground sort `ty`.
fn is_standard(sort: &Sort, ty: &Type) -> bool {
    ty.is_ground() && *sort == Sort::standard(ty)
}

fn has_standard_facts(rule: &Rule, facts: &Facts) -> bool {
    for (term, _) in rule.lhs.subterms() {
        let Head::Meta(index, _, variables) = term.head() else { continue };
        for fact in facts.metas.get(index).into_iter().flatten() {
            spend(1);
            let mut parameters = fact.binders.iter().zip(variables);
            if !parameters.all(|(sort, variable)| is_standard(sort, variable.ty())) {
                return false;
            }
        }
    }
    true
}

impl Checker<'_> {
    fn reject(&self, condition: fn(String) -> Condition, term: &Term) -> Failure {
        STEP.reject(self.rule, condition(brief(term)))
    }

    fn is_subtype(&self, term: &Term, found: &Sort, expected: &Sort) -> bool {
        let Facts { bounds, inclusions, .. } = self.facts;
        Subtyping { model: self.model, bounds, inclusions }.holds(found, expected, Some(term.ty()))
    }

    /// Requires that `term`, which takes `binders` to `body`, may stand where a term is asked for
    /// that takes `inputs` to `expected`.
    fn require_subtype(
        &self,
        term: &Term,
        (binders, body): (&[Sort], &Sort),
        (inputs, expected): (&[Field], &Sort),
    ) -> Checked {
        let Facts { bounds, inclusions, .. } = self.facts;
        let order = Subtyping { model: self.model, bounds, inclusions };
        let is_taken = |(input, binder): (&Field, &Sort)| {
            input.binders.is_empty() && order.holds(&input.body, binder, None)
        };
        let takes_inputs =
            inputs.len() == binders.len() && inputs.iter().zip(binders).all(is_taken);
        if !takes_inputs || !self.is_subtype(term, body, expected) {
            return Err(self.reject(Condition::NoSubtype, term));
        }
        Ok(())
    }

    /// Checks that `term` takes arguments of the types `inputs` to one of the type `expected`.
    fn term(
        &mut self,
        term: &Term,
        inputs: &[Field],
        expected: &Sort,
        derivation: &Derivation,
    ) -> Checked {
        if let (Some((_, ty, body)), [input, rest @ ..]) = (term.as_lambda(), inputs) {
            self.typed.is_standard &= is_standard(&input.body, ty);
            self.scope.push(input.copied());
            self.term(body, rest, expected, derivation)?;
            self.scope.pop();
            return Ok(());
        }
        let is_applied = !term.args().is_empty();
        match (term.head(), derivation) {
            (Head::Bound(index, _), Derivation::Bound) if !is_applied => {
                let own = &self.scope[self.scope.len() - 1 - index];
                self.require_subtype(term, (&own.binders, &own.body), (inputs, expected))
            }
            (Head::Meta(index, _, args), Derivation::Metavariable { fact, parts })
                if !is_applied && parts.len() == args.len() =>
            {
                // The left side gives the metavariable this type.
                let known = self.facts.metas.get(index);
                let fact = known.and_then(|known| known.get(fact.checked_sub(1)?));
                let fact = fact.ok_or_else(|| self.reject(Condition::NoSuchFact, term))?;
                let (parameters, binders) = fact.binders.split_at(args.len());
                self.require_subtype(term, (binders, &fact.body), (inputs, expected))?;
                for ((arg, parameter), part) in args.iter().zip(parameters).zip(parts) {
                    self.term(arg, &[], parameter, part)?;
                }
                Ok(())
            }
            // A symbol has all its arguments, so that its instance is a state.
            (Head::Symbol(symbol), Derivation::Symbol { name, types, stages, parts })
                if *name == symbol.name
                    && parts.len() == term.args().len()
                    && term.ty().is_sort() =>
            {
                let (types, stages) = self.instance(term, symbol, types, stages)?;
                let scheme = &self.model.schemes[symbol];
                let result = scheme.result.instance(&types, &stages);
                self.require_subtype(term, (&[], &result), (inputs, expected))?;
                self.typed.stages.push(Some(stages.clone()));
                for ((arg, field), part) in term.args().iter().zip(&scheme.args).zip(parts) {
                    self.argument(arg, field.instance(&types, &stages), part)?;
                }
                Ok(())
            }
            (_, Derivation::Application { types, head, parts })
                if is_applied && term.symbol().is_none() && parts.len() == term.args().len() =>
            {
                let types = self.argument_types(term, types)?;
                self.typed.is_standard = false;
                let all_inputs: Vec<Field> =
                    types.iter().chain(inputs).map(Field::copied).collect();
                self.term(&term.prefix(0), &all_inputs, expected, head)?;
                for ((arg, field), part) in term.args().iter().zip(types).zip(parts) {
                    self.argument(arg, field, part)?;
                }
                Ok(())
            }
            (_, Derivation::Reused) if inputs.is_empty() => self.reused(term, expected),
            _ => Err(self.reject(Condition::DerivationShape, term)),
        }
    }

    fn argument(&mut self, arg: &Term, field: Field, derivation: &Derivation) -> Checked {
        let of_sort = |body| Field { binders: Vec::new(), body };
        let inputs: Vec<Field> = field.binders.into_iter().map(of_sort).collect();
        self.term(arg, &inputs, &field.body, derivation)
    }

    /// The `types` of the arguments of `term`, which starts with no symbol.
    fn argument_types(&self, term: &Term, types: &[StagedTypeSyntax]) -> Checked<Vec<Field>> {
        // Each argument gets a second-order type.
        let types: Option<Vec<Field>> = types.iter().map(Field::of).collect();
        let Some(types) = types.filter(|types| types.len() == term.args().len()) else {
            return Err(self.reject(Condition::DerivationShape, term));
        };
        // The types use only variables that the left side has given a meaning.
        if !types.iter().flat_map(Field::parts).all(|sort| self.is_known(sort)) {
            return Err(self.reject(Condition::UnknownVariable, term));
        }
        Ok(types)
    }

    /// A subterm of the left side is known to be in its type, whatever calls it holds.
    fn reused(&mut self, term: &Term, expected: &Sort) -> Checked {
        let mut known = self.facts.subterms.get(term).into_iter().flatten();
        if !known.any(|sort| self.is_subtype(term, sort, expected)) {
            return Err(self.reject(Condition::NotReusable, term));
        }
        self.typed.stages.extend(term.symbols().map(|_| None));
        self.typed.is_standard = false;
        Ok(())
    }

    /// The types and stages for the variables of the scheme of `symbol`, which heads `term`.
    fn instance(
        &self,
        term: &Term,
        symbol: &Symbol,
        types: &[StagedTypeSyntax],
        stages: &[StageSyntax],
    ) -> Checked<(Vec<Sort>, Vec<Stage>)> {
        let scheme = &self.model.schemes[symbol];
        let misfit = || self.reject(Condition::InstanceShape, term);
        let types: Vec<Sort> =
            types.iter().map(Sort::of).collect::<Option<_>>().ok_or_else(misfit)?;
        let stages: Vec<Stage> =
            stages.iter().map(Stage::of).collect::<Option<_>>().ok_or_else(misfit)?;

        // Each variable of the scheme gets a value.
        if types.len() != scheme.strong.len() || stages.len() != scheme.stage_bound() {
            return Err(misfit());
        }

        // The values use only variables that the left side has given a meaning.
        let is_known = types.iter().flat_map(Sort::parts).all(|sort| self.is_known(sort))
            && stages.iter().all(|stage| self.is_known_stage(*stage));
        if !is_known {
            return Err(self.reject(Condition::UnknownVariable, term));
        }

        // A strong variable gets a strong type.
        for (sort, is_strong) in types.iter().zip(&scheme.strong) {
            if *is_strong && !self.is_strong(sort) {
                return Err(self.reject(Condition::NotStrong, term));
            }
        }
        Ok((types, stages))
    }

    fn is_known(&self, sort: &Sort) -> bool {
        match sort {
            Sort::Variable(index) => *index < self.facts.strong.len(),
            Sort::Constructor(_, stage, _) => self.is_known_stage(*stage),
        }
    }

    fn is_known_stage(&self, stage: Stage) -> bool {
        match stage {
            Stage::Variable(index, _) => index < self.facts.stage_bound,
            Stage::Infinity => true,
        }
    }

    fn is_strong(&self, sort: &Sort) -> bool {
        match sort {
            Sort::Variable(index) => self.facts.strong[*index],
            Sort::Constructor(name, stage, args) => {
                let is_fit = |(position, arg)| {
                    !self.model.is_strong_parameter(name, position) || self.is_strong(arg)
                };
                *stage == Stage::Infinity && args.iter().enumerate().all(is_fit)
            }
        }
    }
}
