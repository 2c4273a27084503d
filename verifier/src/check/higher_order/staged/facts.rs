//! What a left side tells of its metavariables.
//!
//! **Theorem.** Let the arguments of an instance of the left side lie in the types of its root's
//! scheme. Then the fresh variables have values under which all bounds and facts hold.

use super::model::{Model, Role, Scheme, roles};
use super::types::{Bounds, Field, Inclusion, Sort, Stage};
use crate::base::limits::{NODE_COST, spend};
use crate::certificate::higher_order::staged::Variance;
use crate::terms::higher_order::{Head, Symbol, Term, TypeKind};
use rustc_hash::FxHashMap;

pub struct Facts<'t> {
    /// For each type variable, whether it is strong. All are rigid: distinct constants, even where
    /// the rule's own typing makes them equal.
    pub strong: Vec<bool>,
    /// The least number above all stage variables.
    pub stage_bound: usize,
    pub bounds: Bounds,
    /// The type that the right side must have.
    pub goal: Sort,
    /// The types of each metavariable, in the order in which they were found. The binders of one
    /// stand for what it substitutes, and then for what it may be applied to.
    pub metas: FxHashMap<usize, Vec<Field>>,
    /// One for each place at which a bound variable stands.
    pub inclusions: Vec<Inclusion>,
    /// The types of the subterms that stand below no binder.
    pub subterms: FxHashMap<&'t Term, Vec<Sort>>,
}

impl<'t> Facts<'t> {
    /// `lhs` is a pattern of a sort that starts with `root`.
    pub fn of(model: &Model, root: &Symbol, lhs: &'t Term) -> Self {
        let scheme = refined(model, &model.schemes[root], lhs);
        let mut facts = Self {
            stage_bound: scheme.stage_bound(),
            strong: scheme.strong,
            bounds: Bounds::default(),
            goal: scheme.result,
            metas: FxHashMap::default(),
            inclusions: Vec::new(),
            subterms: FxHashMap::default(),
        };
        for (arg, field) in lhs.args().iter().zip(scheme.args) {
            facts.walk(model, arg, field);
        }
        facts
    }

    /// Takes apart a `term` that stands below no binder.
    fn walk(&mut self, model: &Model, term: &'t Term, field: Field) {
        if !field.binders.is_empty() {
            return self.collect(model, term, field, &mut Vec::new());
        }
        self.subterms.entry(term).or_default().push(field.body.copied());

        let (Some(former), Sort::Constructor(name, stage, parameters)) =
            (term.symbol(), &field.body)
        else {
            return self.collect(model, term, field, &mut Vec::new());
        };
        if !model.belongs(former, name) {
            return;
        }

        // The fields hold at some lower stage. A flat former may stand at the least stage too.
        let lower = self.stage_bound;
        self.stage_bound += 1;
        if let Stage::Variable(above, plus) = stage
            && !model.is_flat(former)
        {
            self.bounds.0.insert(lower, (*above, *plus));
        }

        // They hold for some candidates in place of the hidden variables, which need not be strong.
        let offset = self.strong.len();
        self.strong.resize(offset + former.ty.variable_bound(), false);

        let fields = model.fields(former, (name, Stage::Variable(lower, 0), parameters), offset);
        for (arg, field) in term.args().iter().zip(fields) {
            self.walk(model, arg, field);
        }
    }

    /// Takes apart a `term` below the binders in `scope`. The stage and the hidden candidates of a
    /// former then depend on the values of these binders, so nothing fresh can stand for them.
    fn collect(&mut self, model: &Model, term: &Term, field: Field, scope: &mut Vec<Sort>) {
        let outer = scope.len();
        let (body, written) = term.body();
        // A curried function may have fewer binders than its type has inputs.
        let mut binders = field.binders.into_iter();
        scope.extend(binders.by_ref().take(written));
        for (arg, inner) in uniform_fields(model, body, &field.body) {
            self.collect(model, arg, inner, scope);
        }
        if let Some(index) = body.as_bound() {
            let part = scope[scope.len() - 1 - index].copied();
            self.inclusions.push(Inclusion { part, whole: field.body, ty: body.ty().clone() });
        } else if let Head::Meta(index, _, variables) = body.head() {
            let indices = variables.iter().filter_map(Term::as_bound);
            let parameters = indices.map(|index| scope[scope.len() - 1 - index].copied());
            let fact = Field { binders: parameters.chain(binders).collect(), body: field.body };
            self.metas.entry(*index).or_default().push(fact);
        }
        scope.truncate(outer);
    }
}

/// The arguments of `term` whose types follow from its `sort` with nothing fresh.
fn uniform_fields<'t>(model: &Model, term: &'t Term, sort: &Sort) -> Vec<(&'t Term, Field)> {
    let (Some(former), Sort::Constructor(name, stage, parameters)) = (term.symbol(), sort) else {
        return Vec::new();
    };
    // A former that lacks arguments is a function, and has no fields yet.
    if !model.belongs(former, name) || !term.ty().is_sort() {
        return Vec::new();
    }
    // The fields are taken at the term's own stage, and not at a lower one.
    let fields = model.fields(former, (name, *stage, parameters), 0);
    let template = model.template(former, name);
    let mut uniform = Vec::new();
    for ((arg, field), template) in term.args().iter().zip(fields).zip(&template) {
        if is_uniform(model, former, template) {
            uniform.push((arg, field));
        }
    }
    uniform
}

/// Whether a field of `former` hides nothing, and only grows with the stage.
fn is_uniform(model: &Model, former: &Symbol, template: &Field) -> bool {
    let roles = roles(former);
    for (sort, polarity) in model.polarities(template) {
        let has_stage = match sort {
            Sort::Variable(index) if roles[*index] == Role::Hidden => return false,
            Sort::Variable(index) => roles[*index] == Role::Whole,
            Sort::Constructor(_, stage, _) => *stage != Stage::Infinity,
        };
        if has_stage && polarity != Variance::Covariant {
            return false;
        }
    }
    true
}

/// The root's scheme, with at most one strong variable spelt out.
///
/// A strong variable stands for some `K^∞(A⃗)`. If a subterm of that type starts with a former of
/// `K`, that tells which `K`, and fresh variables stand for the `A⃗`.
fn refined(model: &Model, scheme: &Scheme, lhs: &Term) -> Scheme {
    let mut strong = scheme.strong.clone();
    spend(strong.len());
    let mut types: Vec<Sort> = (0..strong.len()).map(Sort::Variable).collect();
    let mut pending: Vec<_> = lhs.args().iter().zip(scheme.args.clone()).rev().collect();
    while let Some((arg, field)) = pending.pop() {
        let (body, _) = arg.body();
        if let Sort::Variable(variable) = field.body
            && scheme.strong[variable]
            && let Some(former) = body.symbol().filter(|symbol| model.is_former(symbol))
            && let TypeKind::Sort(name, declared) = former.ty.result().kind()
        {
            let mut parameters = Vec::new();
            for position in 0..declared.len() {
                parameters.push(Sort::Variable(strong.len()));
                strong.push(model.is_strong_parameter(name, position));
            }
            types[variable] = Sort::Constructor(name.clone(), Stage::Infinity, parameters);
            break;
        }
        pending.extend(uniform_fields(model, body, &field.body).into_iter().rev());
    }

    // A short scheme can name a variable with a very high number.
    spend(NODE_COST * scheme.stage_bound());
    let stages: Vec<Stage> =
        (0..scheme.stage_bound()).map(|index| Stage::Variable(index, 0)).collect();
    Scheme {
        args: scheme.args.iter().map(|arg| arg.instance(&types, &stages)).collect(),
        result: scheme.result.instance(&types, &stages),
        strong,
    }
}
