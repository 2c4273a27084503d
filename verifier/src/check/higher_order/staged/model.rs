//! What a certificate says of type constructors and symbols, and the conditions on that.
//!
//! `K^α(A⃗)` holds the terminating terms such that, whenever one reduces to `c(u⃗)` for a former `c`
//! that belongs to `K`, the `u⃗` lie in the fields of `c` at `K^β(A⃗)` for some `β < α`. A flat
//! former needs no `β`. This is a definition by recursion on the rank of `K` and then on `α`.

use super::types::{Bounds, Field, Inclusion, Sort, Stage, inputs_and_result};
use crate::base::limits::spend;
use crate::certificate::higher_order::staged::{SchemeSyntax, TypeConstructor, Variance};
use crate::check::entries::insert_once;
use crate::check::higher_order::symbol_named;
use crate::failure::higher_order::Condition;
use crate::failure::{Checked, Step, brief};
use crate::terms::higher_order::{Symbol, System, Type, TypeKind};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub const STEP: Step = Step("staged");

/// A symbol's declared type with stages.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub args: Vec<Field>,
    pub result: Sort,
    /// For each type variable, whether it is strong: it stands only for sets `K^∞(…)`.
    pub strong: Vec<bool>,
}

impl Scheme {
    /// The declared type with ∞ throughout, and no strong variable.
    pub fn standard(symbol: &Symbol) -> Self {
        Self {
            args: symbol.ty.inputs().map(Field::standard).collect(),
            result: Sort::standard(&symbol.ty),
            strong: vec![false; symbol.ty.variable_bound()],
        }
    }

    /// The least number above all its stage variables.
    pub fn stage_bound(&self) -> usize {
        let mut bound = 0;
        for sort in self.args.iter().flat_map(Field::parts).chain(self.result.parts()) {
            if let Sort::Constructor(_, Stage::Variable(index, _), _) = sort {
                bound = bound.max(index + 1);
            }
        }
        bound
    }
}

/// What a type variable of a former stands for, where the former builds a term of `K^s(T⃗)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It is the result of a bare former, so it stands for `K^s(T⃗)`.
    Whole,
    /// It is this parameter of the former's result.
    Parameter(usize),
    Hidden,
}

pub fn roles(former: &Symbol) -> Vec<Role> {
    spend(former.ty.variable_bound());
    let mut roles = vec![Role::Hidden; former.ty.variable_bound()];
    match former.ty.result().kind() {
        TypeKind::Variable(index) => roles[*index] = Role::Whole,
        TypeKind::Sort(_, parameters) => {
            // Backwards, so that a variable that is several parameters ends up as the first.
            for (position, parameter) in parameters.iter().enumerate().rev() {
                if let TypeKind::Variable(index) = parameter.kind() {
                    roles[*index] = Role::Parameter(position);
                }
            }
        }
        TypeKind::Arrow(..) => {}
    }
    roles
}

/// The type constructor of a symbol's declared result. A former without one is *bare*.
pub fn result_constructor(symbol: &Symbol) -> Option<&Arc<str>> {
    match symbol.ty.result().kind() {
        TypeKind::Sort(name, _) => Some(name),
        _ => None,
    }
}

pub struct Model<'a> {
    constructors: FxHashMap<Arc<str>, TypeConstructor>,
    /// Each former, with the highest rank in its declared type.
    formers: FxHashMap<&'a Symbol, usize>,
    /// Every declared symbol has one.
    pub schemes: FxHashMap<&'a Symbol, Scheme>,
}

impl<'a> Model<'a> {
    /// Reads the certificate's lists. [`Model::check`] has the conditions on them.
    pub fn new(
        system: &'a System,
        constructors: &[TypeConstructor],
        formers: &[Arc<str>],
        schemes: &[SchemeSyntax],
    ) -> Checked<Self> {
        let mut model = Self {
            constructors: constructor_table(system, constructors)?,
            formers: FxHashMap::default(),
            schemes: FxHashMap::default(),
        };
        for name in formers {
            let former = symbol_named(STEP, &system.signature, name)?;
            let highest = model.highest_rank(former);
            insert_once(STEP, &mut model.formers, former, highest, Condition::ListedTwice)?;
        }
        for syntax in schemes {
            let symbol = symbol_named(STEP, &system.signature, &syntax.name)?;
            let scheme = read_scheme(symbol, syntax);
            let scheme = scheme.ok_or_else(|| STEP.reject(symbol, Condition::SchemeShape))?;
            insert_once(STEP, &mut model.schemes, symbol, scheme, Condition::ListedTwice)?;
        }
        for symbol in system.signature.symbols() {
            model.schemes.entry(symbol).or_insert_with(|| Scheme::standard(symbol));
        }
        Ok(model)
    }

    pub fn rank(&self, constructor: &str) -> usize {
        self.constructors.get(constructor).map_or(0, |entry| entry.rank)
    }

    pub fn variance(&self, constructor: &str, position: usize) -> Variance {
        let entry = self.constructors.get(constructor);
        let listed = entry.and_then(|entry| entry.variances.get(position));
        listed.copied().unwrap_or(Variance::Invariant)
    }

    /// Whether a sort of this constructor is strong only if this parameter is.
    pub fn is_strong_parameter(&self, constructor: &str, position: usize) -> bool {
        let entry = self.constructors.get(constructor);
        let strong = entry.and_then(|entry| entry.strong.as_deref()).unwrap_or_default();
        spend(strong.len());
        strong.contains(&(position + 1))
    }

    fn highest_rank(&self, symbol: &Symbol) -> usize {
        let scheme = Scheme::standard(symbol);
        let mut highest = 0;
        for sort in scheme.args.iter().flat_map(Field::parts).chain(scheme.result.parts()) {
            if let Sort::Constructor(name, ..) = sort {
                highest = highest.max(self.rank(name));
            }
        }
        highest
    }

    pub fn is_former(&self, symbol: &Symbol) -> bool {
        self.formers.contains_key(symbol)
    }

    /// Whether `symbol` is a former that may build a term of the `constructor`, and has no type
    /// constructor of a higher rank in its type.
    pub fn belongs(&self, symbol: &Symbol, constructor: &str) -> bool {
        let Some(highest) = self.formers.get(symbol) else { return false };
        *highest <= self.rank(constructor)
            && result_constructor(symbol).is_none_or(|own| **own == *constructor)
    }

    /// The former's argument types, in which each type constructor of the `constructor`'s rank has
    /// the stage variable 0, and each lower one has ∞.
    pub fn template(&self, former: &Symbol, constructor: &str) -> Vec<Field> {
        let rank = self.rank(constructor);
        let stage_of = |name: &str| {
            if self.rank(name) == rank { Stage::Variable(0, 0) } else { Stage::Infinity }
        };
        former.ty.inputs().map(|input| Field::staged(input, &stage_of)).collect()
    }

    /// Whether the scheme of `former` puts it at any stage, and none of its fields has a stage.
    pub fn is_flat(&self, former: &Symbol) -> bool {
        let Sort::Constructor(name, Stage::Variable(_, 0), _) = &self.schemes[former].result else {
            return false;
        };
        let has_stage = |sort: &Sort| matches!(sort, Sort::Constructor(_, Stage::Variable(..), _));
        !self.template(former, name).iter().flat_map(Field::parts).any(has_stage)
    }

    /// The fields of a former at `K^s(T⃗)`. Its hidden variable `a` becomes `a + offset`.
    pub fn fields(
        &self,
        former: &Symbol,
        (constructor, stage, parameters): (&Arc<str>, Stage, &[Sort]),
        offset: usize,
    ) -> Vec<Field> {
        let mut types = Vec::new();
        for (index, role) in roles(former).into_iter().enumerate() {
            types.push(match role {
                Role::Whole => {
                    let parameters = parameters.iter().map(Sort::copied).collect();
                    Sort::Constructor(constructor.clone(), stage, parameters)
                }
                Role::Parameter(position) => parameters[position].copied(),
                Role::Hidden => Sort::Variable(index + offset),
            });
        }
        let template = self.template(former, constructor);
        template.iter().map(|field| field.instance(&types, &[stage])).collect()
    }

    /// Each sort within `field`, with the variance of its place.
    pub fn polarities<'f>(&self, field: &'f Field) -> Vec<(&'f Sort, Variance)> {
        let mut pending = vec![(&field.body, Variance::Covariant)];
        pending.extend(field.binders.iter().map(|binder| (binder, Variance::Contravariant)));
        let mut found = Vec::new();
        while let Some((sort, outer)) = pending.pop() {
            spend(2);
            found.push((sort, outer));
            let Sort::Constructor(name, _, args) = sort else { continue };
            for (position, arg) in args.iter().enumerate() {
                let inner = match (outer, self.variance(name, position)) {
                    (Variance::Invariant, _) | (_, Variance::Invariant) => Variance::Invariant,
                    (outer, inner) if outer == inner => Variance::Covariant,
                    _ => Variance::Contravariant,
                };
                pending.push((arg, inner));
            }
        }
        found
    }

    /// The conditions on formers and variances.
    pub fn check(&self, system: &System, constructors: &[TypeConstructor]) -> Checked {
        let symbols = system.signature.symbols().iter();
        let formers: Vec<&Symbol> = symbols.filter(|symbol| self.is_former(symbol)).collect();
        for former in &formers {
            self.check_former(former)?;
        }
        for constructor in constructors {
            if constructor.variances.iter().all(|variance| *variance == Variance::Invariant) {
                continue;
            }
            spend(formers.len());
            for former in formers.iter().filter(|former| self.belongs(former, &constructor.name)) {
                // Subtypes are subsets only if the fields grow as the variances say.
                if self.false_variance(former, &constructor.name).is_some() {
                    let condition = Condition::FalseVariance(brief(former));
                    return Err(STEP.reject(&constructor.name, condition));
                }
            }
        }
        Ok(())
    }

    /// A term that a former heads, with arguments as its scheme says, must be in the scheme's result.
    fn check_former(&self, former: &Symbol) -> Checked {
        let scheme = &self.schemes[former];
        let fields = match &scheme.result {
            Sort::Variable(index) => {
                // Any candidate need not hold a term that a former heads. One of the form K^∞ does.
                STEP.require(scheme.strong[*index], former, Condition::BareFormerNotStrong)?;
                Scheme::standard(former).args
            }
            Sort::Constructor(name, stage, parameters) => {
                // The definition of K^α looks only at ranks that are not above that of K.
                STEP.require(self.belongs(former, name), former, Condition::FormerOutranked)?;

                // The term is a stage above its fields, unless these have no stage.
                let below = match *stage {
                    Stage::Variable(_, 0) if self.is_flat(former) => *stage,
                    Stage::Variable(_, 0) => {
                        return Err(STEP.reject(former, Condition::FormerKeepsStage));
                    }
                    Stage::Variable(index, plus) => Stage::Variable(index, plus - 1),
                    Stage::Infinity => Stage::Infinity,
                };
                self.fields(former, (name, below, parameters), 0)
            }
        };

        // The arguments lie in the fields.
        let order = Subtyping { model: self, bounds: &Bounds::default(), inclusions: &[] };
        for (arg, field) in scheme.args.iter().zip(&fields) {
            let mut binders = field.binders.iter().zip(&arg.binders);
            let fits = binders.all(|(given, taken)| order.holds(given, taken, None))
                && order.holds(&arg.body, &field.body, None);
            STEP.require(fits, former, Condition::ArgumentNotInField)?;
        }
        Ok(())
    }

    /// The role of a variable that stands in a field of `former` against the `constructor`'s
    /// variances, if there is one.
    pub fn false_variance(&self, former: &Symbol, constructor: &str) -> Option<Role> {
        let roles = roles(former);
        for field in self.template(former, constructor) {
            for (sort, polarity) in self.polarities(&field) {
                let Sort::Variable(index) = sort else { continue };
                let claimed = match roles[*index] {
                    Role::Whole => Variance::Covariant,
                    Role::Parameter(position) => self.variance(constructor, position),
                    Role::Hidden => continue,
                };
                if claimed != Variance::Invariant && polarity != claimed {
                    return Some(roles[*index]);
                }
            }
        }
        None
    }
}

/// What is known when types are compared.
pub struct Subtyping<'s> {
    pub model: &'s Model<'s>,
    pub bounds: &'s Bounds,
    pub inclusions: &'s [Inclusion],
}

impl Subtyping<'_> {
    /// Whether each term of `low` is one of `high`, if the term has the type `ty`.
    pub fn holds(&self, low: &Sort, high: &Sort, ty: Option<&Type>) -> bool {
        spend(1 + self.inclusions.len());
        // An inclusion speaks only of the terms of its variable's type.
        let mut own = self.inclusions.iter().filter(|inclusion| ty == Some(&inclusion.ty));
        if own.any(|inclusion| inclusion.part.copied() == *low && inclusion.whole.copied() == *high)
        {
            return true;
        }

        let (Sort::Constructor(name, stage, args), Sort::Constructor(other, above, wanted)) =
            (low, high)
        else {
            // A variable stands for any candidate, so it is a subtype of nothing else.
            return low == high;
        };
        if name != other || args.len() != wanted.len() || !self.bounds.is_at_most(*stage, *above) {
            return false;
        }

        let parameters = match ty.map(Type::kind) {
            Some(TypeKind::Sort(own, parts)) if own == name && parts.len() == args.len() => {
                parts.as_slice()
            }
            _ => &[],
        };
        for (position, (arg, wanted)) in args.iter().zip(wanted).enumerate() {
            let fits = match self.model.variance(name, position) {
                Variance::Covariant => self.holds(arg, wanted, parameters.get(position)),
                Variance::Contravariant => self.holds(wanted, arg, parameters.get(position)),
                Variance::Invariant => arg.copied() == *wanted,
            };
            if !fits {
                return false;
            }
        }
        true
    }
}

/// The listed type constructors. Each must be declared, with its number of parameters.
fn constructor_table(
    system: &System,
    constructors: &[TypeConstructor],
) -> Checked<FxHashMap<Arc<str>, TypeConstructor>> {
    let mut arities = FxHashMap::default();
    for symbol in system.signature.symbols() {
        let scheme = Scheme::standard(symbol);
        for sort in scheme.args.iter().flat_map(Field::parts).chain(scheme.result.parts()) {
            if let Sort::Constructor(name, _, args) = sort {
                arities.insert(name.clone(), args.len());
            }
        }
    }

    let mut table = FxHashMap::default();
    for constructor in constructors {
        let name = &*constructor.name;
        let arity = *arities.get(name).ok_or_else(|| STEP.reject(name, Condition::NoSuchName))?;
        STEP.require(constructor.variances.len() == arity, name, Condition::NoSuchArgument)?;
        for position in constructor.strong.iter().flatten() {
            STEP.require((1..=arity).contains(position), name, Condition::NoSuchArgument)?;
        }
        insert_once(
            STEP,
            &mut table,
            constructor.name.clone(),
            constructor.clone(),
            Condition::ListedTwice,
        )?;
    }
    Ok(table)
}

/// The scheme that is written, if it is the symbol's declared type with stages.
fn read_scheme(symbol: &Symbol, syntax: &SchemeSyntax) -> Option<Scheme> {
    let (inputs, result) = inputs_and_result(&syntax.ty)?;
    let args: Vec<Field> = inputs.into_iter().map(Field::of).collect::<Option<_>>()?;
    let result = Sort::of(result)?;
    let mut strong = vec![false; symbol.ty.variable_bound()];
    for number in &syntax.strong {
        *strong.get_mut(number.checked_sub(1)?)? = true;
    }

    let is_declared = args.len() == symbol.ty.arity()
        && args.iter().zip(symbol.ty.inputs()).all(|(arg, input)| arg.erases_to(input))
        && result.erases_to(symbol.ty.result());
    is_declared.then_some(Scheme { args, result, strong })
}
