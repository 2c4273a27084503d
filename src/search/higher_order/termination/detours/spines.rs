//! The translation that reads combinators as abstractions.
//!
//! An *eliminator*, such as `app : Fun(a,b), a -> b`, has an argument whose sort fixes all its
//! types. A *spine* is a symbol below eliminators, as in `K @ X @ Y`. A symbol that left sides hold
//! only in spines becomes an abstraction over a new symbol that takes the whole spine's arguments:
//! `K` becomes `lam(x.lam(y.K'(x, y)))`, and `K @ X @ Y => X` becomes `K'(X, Y) => X`.

use super::draft::{
    Draft, Translation, abstraction, any_arguments, call, names, variable, variables,
};
use finis_verify::internal::certificate::higher_order::syntax::Place;
use finis_verify::internal::check::higher_order::image::is_any;
use finis_verify::internal::terms::higher_order::{
    Head, Rule, Symbol, System, Term, Type, TypeKind, TypeSubstitution,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A symbol, and the place of the argument that it takes apart.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Eliminator {
    symbol: Symbol,
    place: usize,
}

impl Eliminator {
    fn new(symbol: &Symbol, place: usize) -> Option<Self> {
        let principal = symbol.ty.inputs().nth(place)?;
        let mut fixed = vec![false; symbol.ty.variable_bound()];
        principal.each_variable(&mut |index| fixed[index] = true);
        // Without type variables, the other methods do as well on the rules as they are.
        let is_eliminator = matches!(principal.kind(), TypeKind::Sort(..))
            && !principal.is_ground()
            && !fixed.contains(&false)
            && symbol.ty.inputs().all(Type::is_sort);
        is_eliminator.then(|| Self { symbol: symbol.clone(), place })
    }

    /// Its type without the argument that it takes apart, if that has the sort `principal`.
    fn function_at(&self, principal: &Type) -> Option<Type> {
        let mut inputs: Vec<Type> = self.symbol.ty.inputs().cloned().collect();
        let mut types = TypeSubstitution::default();
        inputs.remove(self.place).matches(principal, &mut types).then(|| {
            Type::function(inputs.into_iter(), self.symbol.ty.result().clone()).substituted(&types)
        })
    }

    /// The `lam` of the rule, if it is `app(lam(x.M[x]), N) => M[N]` for this eliminator.
    fn abstractor<'a>(&self, rule: &'a Rule) -> Option<&'a Symbol> {
        if rule.lhs.symbol() != Some(&self.symbol) {
            return None;
        }
        let mut others = rule.lhs.args().to_vec();
        let principal = others.remove(self.place);
        let lam = rule.lhs.args()[self.place].symbol()?;
        let ([body], Head::Meta(index, _, values)) = (principal.args(), rule.rhs.head()) else {
            return None;
        };
        let is_beta = is_any(body, *index)
            && *values == others
            && others.iter().all(|other| matches!(other.head(), Head::Meta(..)))
            && rule.lhs.metas().count() == rule.lhs.meta_bound();
        let declared = self.symbol.ty.inputs().nth(self.place)?;
        let is_general = lam.ty.result().matches(declared, &mut TypeSubstitution::default());
        (is_beta && is_general).then_some(lam)
    }
}

pub fn expansion(system: &System) -> Option<Translation> {
    let mut spines = FxHashMap::default();
    for rule in &system.rules {
        add_spines(&rule.lhs, &[], &mut spines);
    }
    // A constructor such as `cons` has the type of an eliminator, but takes nothing apart.
    let defined: FxHashSet<&Symbol> =
        system.rules.iter().filter_map(|rule| rule.lhs.symbol()).collect();
    for spine in spines.values_mut() {
        let length = spine.iter().take_while(|outer| defined.contains(&outer.symbol)).count();
        spine.truncate(length);
    }
    let mut builder =
        Builder { system, draft: Draft::identity(system), abstractors: FxHashMap::default() };
    let mut is_changed = false;
    for symbol in system.signature.symbols() {
        if let Some(spine) = spines.get(symbol) {
            is_changed |= builder.expand(symbol, spine);
        }
    }
    is_changed.then_some(builder.draft)?.complete(system, |rule| rule)
}

/// Notes for each symbol of `term` the eliminators that stand around all its occurrences, the
/// innermost first. `around` are those around `term`.
fn add_spines(term: &Term, around: &[Eliminator], spines: &mut FxHashMap<Symbol, Vec<Eliminator>>) {
    let Some(symbol) = term.symbol() else {
        return term.children().for_each(|(child, _)| add_spines(child, &[], spines));
    };
    let common = spines.entry(symbol.clone()).or_insert_with(|| around.to_vec());
    let shared = common.iter().zip(around).take_while(|(one, other)| one == other).count();
    common.truncate(shared);
    for (place, arg) in term.args().iter().enumerate() {
        let spine = match Eliminator::new(symbol, place) {
            Some(eliminator) => [&[eliminator], around].concat(),
            None => Vec::new(),
        };
        add_spines(arg, &spine, spines);
    }
}

struct Builder<'a> {
    system: &'a System,
    draft: Draft,
    /// The `lam` of each eliminator whose β-rule the draft has.
    abstractors: FxHashMap<Eliminator, Arc<str>>,
}

impl Builder<'_> {
    /// Defines `symbol` by abstractions for as much of its `spine` as its type allows. Says whether
    /// that is anything.
    fn expand(&mut self, symbol: &Symbol, spine: &[Eliminator]) -> bool {
        let rules = &self.system.rules;
        let is_abstractor = spine.first().is_some_and(|eliminator| {
            rules.iter().any(|rule| eliminator.abstractor(rule) == Some(symbol))
        });
        if is_abstractor {
            return false;
        }
        let mut inputs: Vec<Type> = symbol.ty.inputs().cloned().collect();
        let mut result = symbol.ty.result().clone();
        let mut arguments = any_arguments(&symbol.ty);
        let lhs = call(&symbol.name, arguments.clone());
        let mut layers = Vec::new();
        for eliminator in spine {
            let Some(function) = eliminator.function_at(&result) else {
                break;
            };
            let binders = names("y", arguments.len() - symbol.arity, function.arity());
            arguments.extend(variables(&binders));
            inputs.extend(function.inputs().cloned());
            result = function.result().clone();
            layers.push((self.abstractor(eliminator), binders));
        }
        if layers.is_empty() {
            return false;
        }
        let whole =
            self.draft.new_symbol(&symbol.name, &Type::function(inputs.into_iter(), result));
        let image = layers.iter().rfold(call(&whole, arguments), |body, (lam, binders)| {
            call(lam, vec![abstraction(binders, body)])
        });
        self.draft.define(lhs, image);
        true
    }

    /// The `lam` for `eliminator`: that of its β-rule, which is made if there is none.
    fn abstractor(&mut self, eliminator: &Eliminator) -> Arc<str> {
        if let Some(name) = self.abstractors.get(eliminator) {
            return name.clone();
        }
        let rules = &self.system.rules;
        let name = match rules.iter().find_map(|rule| Some((rule, eliminator.abstractor(rule)?))) {
            Some((beta, lam)) => {
                self.draft.copy_rule(beta);
                lam.name.clone()
            }
            None => self.new_abstractor(eliminator),
        };
        self.abstractors.insert(eliminator.clone(), name.clone());
        name
    }

    fn new_abstractor(&mut self, Eliminator { symbol, place }: &Eliminator) -> Arc<str> {
        let mut inputs: Vec<Type> = symbol.ty.inputs().cloned().collect();
        let principal = inputs.remove(*place);
        let mut args = variables(&names("Y", 0, inputs.len()));
        let ty =
            Type::arrow(Type::function(inputs.into_iter(), symbol.ty.result().clone()), principal);
        let lam = self.draft.new_symbol("lam", &ty);
        let rhs = variable("X1").applied(Place::default(), args.clone());
        args.insert(*place, call(&lam, any_arguments(&ty)));
        self.draft.add_rule(call(&symbol.name, args), rhs);
        lam
    }
}
