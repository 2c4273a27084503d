//! The schemes that symbols get: where their types have stage variables.

use finis_verify::internal::certificate::higher_order::staged::Variance;
use finis_verify::internal::check::higher_order::staged::{Field, Model, Scheme, Sort, Stage};
use finis_verify::internal::terms::higher_order::Symbol;

/// Gives a variable of its own to the stage of `sort` and of each covariant parameter.
fn give_variables(model: &Model, sort: &mut Sort, count: &mut usize) {
    let Sort::Constructor(name, stage, args) = sort else { return };
    *stage = Stage::Variable(*count, 0);
    *count += 1;
    for (position, arg) in args.iter_mut().enumerate() {
        if model.variance(name, position) == Variance::Covariant {
            give_variables(model, arg, count);
        }
    }
}

/// The scheme of a symbol with rules: the stage of each argument has a variable, and the result is
/// at ∞.
pub fn of_defined(model: &Model, symbol: &Symbol) -> Scheme {
    let mut scheme = Scheme::standard(symbol);
    let mut count = 0;
    for arg in &mut scheme.args {
        give_variables(model, &mut arg.body, &mut count);
    }
    scheme
}

/// The scheme of a symbol without rules. A former is a stage above its fields. Any other builds a
/// term that nothing takes apart, which is at every stage.
pub fn of_constructor(model: &Model, symbol: &Symbol) -> Scheme {
    let mut scheme = Scheme::standard(symbol);
    let Sort::Constructor(name, stage, _) = &mut scheme.result else { return scheme };
    *stage = Stage::Variable(0, 0);
    if model.is_former(symbol) {
        scheme.args = model.template(symbol, name);
        let has_stage = |sort: &Sort| matches!(sort, Sort::Constructor(_, Stage::Variable(..), _));
        if scheme.args.iter().flat_map(Field::parts).any(has_stage) {
            *stage = Stage::Variable(0, 1);
        }
    }
    scheme
}

/// `sort` with the `stage` on each outermost covariant occurrence of the `constructor`.
fn bounded(model: &Model, sort: &Sort, constructor: &str, stage: Stage) -> Sort {
    let Sort::Constructor(name, own, args) = sort else { return sort.clone() };
    if **name == *constructor {
        return Sort::Constructor(name.clone(), stage, args.clone());
    }
    let arg = |(position, arg)| match model.variance(name, position) {
        Variance::Covariant => bounded(model, arg, constructor, stage),
        _ => Sort::clone(arg),
    };
    Sort::Constructor(name.clone(), *own, args.iter().enumerate().map(arg).collect())
}

/// The `scheme` with its result at the stage of an argument, or one above: the likeliest first.
/// So `partition` gives two lists at the stage of its own, and `length` a number.
pub fn sized(model: &Model, scheme: &Scheme) -> Vec<Scheme> {
    let Sort::Constructor(outermost, ..) = &scheme.result else { return Vec::new() };
    let mut alike = Vec::new();
    let mut others = Vec::new();
    for sort in scheme.args.iter().flat_map(|arg| arg.body.parts()) {
        if let Sort::Constructor(name, stage @ Stage::Variable(..), _) = sort {
            alike.push((name, *stage));
            others.extend((name != outermost).then_some((outermost, *stage)));
        }
    }
    let mut schemes = Vec::new();
    for plus in [0, 1] {
        for (name, stage) in alike.iter().chain(&others) {
            let result = bounded(model, &scheme.result, name, stage.plus(plus));
            if result != scheme.result {
                schemes.push(Scheme { result, ..scheme.clone() });
            }
        }
    }
    schemes
}

pub fn has_staged_binder(scheme: &Scheme) -> bool {
    let mut binders = scheme.args.iter().flat_map(|arg| &arg.binders);
    binders.any(|binder| matches!(binder, Sort::Constructor(_, Stage::Variable(..), _)))
}

/// The `scheme` with its binders at the stage of an argument that has their rank: the best first.
/// So `map` gives its function only elements below the stage of its list.
pub fn with_staged_binders(model: &Model, scheme: &Scheme) -> Vec<Scheme> {
    let mut schemes = Vec::new();
    for given in scheme.args.iter().filter(|arg| arg.binders.is_empty()) {
        let Sort::Constructor(name, stage @ Stage::Variable(..), _) = &given.body else { continue };
        let put = |sort: &mut Sort, stage: Stage| {
            if let Sort::Constructor(other, own, _) = sort
                && model.rank(other) == model.rank(name)
            {
                *own = stage;
            }
        };
        let mut staged = scheme.clone();
        staged.args.iter_mut().flat_map(|arg| &mut arg.binders).for_each(|sort| put(sort, *stage));
        if staged == *scheme {
            continue;
        }

        // The result is that of a function, as for `apply`.
        for function in scheme.args.iter().filter(|arg| !arg.binders.is_empty()) {
            if let Sort::Constructor(_, of_function, _) = function.body {
                let mut passing = staged.clone();
                put(&mut passing.result, of_function);
                schemes.push(passing);
            }
        }
        schemes.push(staged.clone());

        // The functions keep the stage, so that they can be iterated, as in `twice`.
        let functions = staged.args.iter_mut().filter(|arg| !arg.binders.is_empty());
        functions.for_each(|function| put(&mut function.body, *stage));
        put(&mut staged.result, *stage);
        schemes.push(staged);
    }
    schemes
}
