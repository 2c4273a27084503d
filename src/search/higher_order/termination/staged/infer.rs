//! Infers the staged typing of a right side: first the shapes of its types, then the least stages.

use super::stages::{Inequalities, Slot};
use super::written;
use finis_verify::internal::base::limits::{NODE_COST, descend, spend};
use finis_verify::internal::certificate::higher_order::staged::{Derivation, Variance};
use finis_verify::internal::check::higher_order::staged::{Facts, Field, Model, Sort, Stage};
use finis_verify::internal::terms::higher_order::{Head, Rule, Symbol, Term, Type};
use std::sync::Arc;

/// The sort for a type variable that nothing constrains.
const ANY: &str = "Any";

/// Why a rule has no typing.
pub enum Lack {
    /// The left side gives no type to the metavariable with this name.
    Fact(Arc<str>),
    /// This rigid variable would have to be strong.
    Strong(usize),
    Shapes,
    Stages,
}

/// What a typing takes where the left side leaves it a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reuse {
    Wherever,
    Never,
}

#[derive(Clone, Copy)]
enum FactChoice {
    First,
    Last,
}

/// A typing of `rule`, if possible with the `preferred` kind of reuse.
pub fn typing(model: &Model, rule: &Rule, preferred: Reuse) -> Result<Derivation, Lack> {
    let root = rule.lhs.symbol().expect("the left side is a pattern");
    let facts = Facts::of(model, root, &rule.lhs);
    let attempt = |reuse, choice| Inference::new(model, root, &facts, reuse, choice).run(&rule.rhs);
    let other = if preferred == Reuse::Never { Reuse::Wherever } else { Reuse::Never };
    attempt(preferred, FactChoice::First).or_else(|lack| {
        attempt(other, FactChoice::First)
            .or_else(|_| attempt(preferred, FactChoice::Last))
            .or(Err(lack))
    })
}

/// A staged sort with unknowns.
#[derive(Clone)]
enum Open {
    Rigid(usize),
    Unknown(usize),
    Constructor(Arc<str>, Slot, Vec<Open>),
}

impl Open {
    fn known(sort: &Sort) -> Self {
        Self::of(sort, &Self::Rigid, &|index, plus| Slot::Known(Stage::Variable(index, plus)))
    }

    fn instance(sort: &Sort, types: &[Open], stages: &[Slot]) -> Self {
        Self::of(sort, &|index| types[index].clone(), &|index, plus| match stages[index] {
            Slot::Unknown(unknown, _) => Slot::Unknown(unknown, plus),
            Slot::Known(stage) => Slot::Known(stage.plus(plus)),
        })
    }

    fn of(
        sort: &Sort,
        variable: &impl Fn(usize) -> Open,
        slot: &impl Fn(usize, usize) -> Slot,
    ) -> Self {
        spend(NODE_COST);
        match sort {
            Sort::Variable(index) => variable(*index),
            Sort::Constructor(name, stage, args) => {
                let own = match *stage {
                    Stage::Variable(index, plus) => slot(index, plus),
                    Stage::Infinity => Slot::Known(Stage::Infinity),
                };
                let args = args.iter().map(|arg| Self::of(arg, variable, slot)).collect();
                Self::Constructor(name.clone(), own, args)
            }
        }
    }
}

/// The type of an argument or of a variable, with unknowns.
#[derive(Clone)]
struct OpenField {
    binders: Vec<Open>,
    body: Open,
}

impl OpenField {
    fn of_sort(body: Open) -> Self {
        Self { binders: Vec::new(), body }
    }
}

/// A derivation with unknowns.
enum Draft {
    Symbol(Arc<str>, Vec<Open>, Vec<Slot>, Vec<Draft>),
    Metavariable(usize, Vec<Draft>),
    Bound,
    Application(Vec<OpenField>, Box<Draft>, Vec<Draft>),
    Reused,
}

struct Inference<'i> {
    model: &'i Model<'i>,
    root: &'i Symbol,
    facts: &'i Facts<'i>,
    reuse: Reuse,
    choice: FactChoice,
    scope: Vec<OpenField>,
    /// What each unknown type has been found to be, and how deep it lies in an inferred type.
    types: Vec<(Option<Open>, usize)>,
    /// Each first type is a subtype of the second.
    subtypes: Vec<(Open, Open)>,
    strong: Vec<Open>,
    stages: Inequalities,
}

impl<'i> Inference<'i> {
    fn new(
        model: &'i Model,
        root: &'i Symbol,
        facts: &'i Facts,
        reuse: Reuse,
        choice: FactChoice,
    ) -> Self {
        Self {
            model,
            root,
            facts,
            reuse,
            choice,
            scope: Vec::new(),
            types: Vec::new(),
            subtypes: Vec::new(),
            strong: Vec::new(),
            stages: Inequalities::default(),
        }
    }

    fn run(mut self, rhs: &Term) -> Result<Derivation, Lack> {
        let draft = self.term(rhs, &[], Open::known(&self.facts.goal))?;
        self.solve_shapes()?;
        while let Some(sort) = self.strong.pop() {
            self.make_strong(&sort)?;
        }
        let stages = self.stages.solve(&self.facts.bounds, self.facts.stage_bound);
        Ok(self.derivation(&draft, &stages.ok_or(Lack::Stages)?))
    }

    fn unknown(&mut self, depth: usize) -> Open {
        spend(NODE_COST);
        self.types.push((None, depth));
        Open::Unknown(self.types.len() - 1)
    }

    /// Collects what it takes for `term` to map arguments of the types `inputs` to the `expected` one.
    fn term(&mut self, term: &Term, inputs: &[OpenField], expected: Open) -> Result<Draft, Lack> {
        if let (Some((.., body)), [input, rest @ ..]) = (term.as_lambda(), inputs) {
            self.scope.push(input.clone());
            let draft = self.term(body, rest, expected);
            self.scope.pop();
            return draft;
        }
        // A constant is better off with a stage of its own choice.
        if self.reuse == Reuse::Wherever
            && !term.args().is_empty()
            && let Some(sorts) = self.facts.subterms.get(term)
        {
            self.subtypes.push((Open::known(&sorts[0]), expected));
            return Ok(Draft::Reused);
        }
        match term.head() {
            Head::Symbol(symbol) => self.call(symbol, term.args(), expected),
            _ if !term.args().is_empty() => self.application(term, inputs, expected),
            Head::Bound(index, _) => {
                self.fit(self.scope[self.scope.len() - 1 - index].clone(), inputs, expected);
                Ok(Draft::Bound)
            }
            Head::Meta(index, name, args) => {
                let known = self.facts.metas.get(index).ok_or(Lack::Fact(name.0.clone()))?;
                let number = match self.choice {
                    FactChoice::First => 1,
                    FactChoice::Last => known.len(),
                };
                let fact = &known[number - 1];
                let (parameters, binders) = fact.binders.split_at(args.len());
                let binders = binders.iter().map(Open::known).collect();
                self.fit(OpenField { binders, body: Open::known(&fact.body) }, inputs, expected);
                let mut parts = Vec::new();
                for (arg, parameter) in args.iter().zip(parameters) {
                    parts.push(self.term(arg, &[], Open::known(parameter))?);
                }
                Ok(Draft::Metavariable(number, parts))
            }
            Head::Lambda(..) => Err(Lack::Shapes),
        }
    }

    /// Lets a term of the type `found` map `inputs` to the `expected` type.
    fn fit(&mut self, found: OpenField, inputs: &[OpenField], expected: Open) {
        self.subtypes.extend(inputs.iter().map(|input| input.body.clone()).zip(found.binders));
        self.subtypes.push((found.body, expected));
    }

    fn argument(&mut self, arg: &Term, field: OpenField) -> Result<Draft, Lack> {
        let inputs: Vec<OpenField> = field.binders.into_iter().map(OpenField::of_sort).collect();
        self.term(arg, &inputs, field.body)
    }

    /// `term` applies a variable, a metavariable or an abstraction.
    fn application(
        &mut self,
        term: &Term,
        inputs: &[OpenField],
        expected: Open,
    ) -> Result<Draft, Lack> {
        let mut types = Vec::new();
        let mut parts = Vec::new();
        for arg in term.args() {
            if !arg.ty().inputs().all(Type::is_sort) {
                return Err(Lack::Shapes);
            }
            let binders = arg.ty().inputs().map(|_| self.unknown(0)).collect();
            let field = OpenField { binders, body: self.unknown(0) };
            parts.push(self.argument(arg, field.clone())?);
            types.push(field);
        }
        let head = self.term(&term.prefix(0), &[&types, inputs].concat(), expected)?;
        Ok(Draft::Application(types, Box::new(head), parts))
    }

    fn call(&mut self, symbol: &Symbol, args: &[Term], expected: Open) -> Result<Draft, Lack> {
        let scheme = &self.model.schemes[symbol];
        let mut types = Vec::new();
        for &is_strong in &scheme.strong {
            let unknown = self.unknown(0);
            self.strong.extend(is_strong.then(|| unknown.clone()));
            types.push(unknown);
        }
        let is_recursive = symbol == self.root;
        let stages: Vec<Slot> = (0..scheme.stage_bound())
            .map(|index| self.stages.unknown(is_recursive.then_some(index)))
            .collect();

        self.subtypes.push((Open::instance(&scheme.result, &types, &stages), expected));
        let mut parts = Vec::new();
        for (arg, field) in args.iter().zip(&scheme.args) {
            let instance = |sort| Open::instance(sort, &types, &stages);
            let binders = field.binders.iter().map(instance).collect();
            parts.push(self.argument(arg, OpenField { binders, body: instance(&field.body) })?);
        }
        Ok(Draft::Symbol(symbol.name.clone(), types, stages, parts))
    }

    fn resolved(&self, sort: &Open) -> Open {
        match sort {
            Open::Unknown(index) => self.types[*index].0.clone().unwrap_or(Open::Unknown(*index)),
            _ => sort.clone(),
        }
    }

    /// Turns all subtypes into inequalities between stages.
    fn solve_shapes(&mut self) -> Result<(), Lack> {
        loop {
            let known = self.types.iter().filter(|(sort, _)| sort.is_some()).count();
            let mut waiting = Vec::new();
            while let Some((low, high)) = self.subtypes.pop() {
                spend(NODE_COST);
                match (self.resolved(&low), self.resolved(&high)) {
                    (Open::Unknown(_), Open::Unknown(_)) => waiting.push((low, high)),
                    (Open::Unknown(index), like) | (like, Open::Unknown(index)) => {
                        self.shape_like(index, &like)?;
                        self.subtypes.push((low, high));
                    }
                    (low, high) => self.compare(low, high)?,
                }
            }
            if known == self.types.iter().filter(|(sort, _)| sort.is_some()).count() {
                // Nothing constrains those that wait, and all of them become the same sort.
                return Ok(());
            }
            self.subtypes = waiting;
        }
    }

    /// Gives an unknown the outermost shape of `like`, with a stage and parameters of its own.
    fn shape_like(&mut self, index: usize, like: &Open) -> Result<(), Lack> {
        /// A type that would be deeper most likely holds itself.
        const DEEPEST: usize = 24;
        let depth = self.types[index].1;
        let shape = match like {
            _ if depth > DEEPEST => return Err(Lack::Shapes),
            Open::Constructor(name, _, args) => {
                let args = args.iter().map(|_| self.unknown(depth + 1)).collect();
                Open::Constructor(name.clone(), self.stages.unknown(None), args)
            }
            rigid => rigid.clone(),
        };
        self.types[index].0 = Some(shape);
        Ok(())
    }

    fn compare(&mut self, low: Open, high: Open) -> Result<(), Lack> {
        match (low, high) {
            (Open::Rigid(first), Open::Rigid(second)) => {
                let is_included = first == second
                    || self.facts.inclusions.iter().any(|inclusion| {
                        inclusion.part == Sort::Variable(first)
                            && inclusion.whole == Sort::Variable(second)
                    });
                is_included.then_some(()).ok_or(Lack::Shapes)
            }
            (Open::Constructor(name, stage, args), Open::Constructor(other, above, wanted))
                if name == other =>
            {
                self.stages.all.push((stage, above));
                for (position, (arg, wanted)) in args.into_iter().zip(wanted).enumerate() {
                    let variance = self.model.variance(&name, position);
                    if variance != Variance::Covariant {
                        self.subtypes.push((wanted.clone(), arg.clone()));
                    }
                    if variance != Variance::Contravariant {
                        self.subtypes.push((arg, wanted));
                    }
                }
                Ok(())
            }
            _ => Err(Lack::Shapes),
        }
    }

    fn make_strong(&mut self, sort: &Open) -> Result<(), Lack> {
        match self.resolved(sort) {
            Open::Rigid(index) if !self.facts.strong[index] => return Err(Lack::Strong(index)),
            Open::Rigid(_) | Open::Unknown(_) => {}
            Open::Constructor(name, stage, args) => {
                self.stages.all.push((Slot::Known(Stage::Infinity), stage));
                for (position, arg) in args.into_iter().enumerate() {
                    if self.model.is_strong_parameter(&name, position) {
                        self.strong.push(arg);
                    }
                }
            }
        }
        Ok(())
    }

    fn sort(&self, sort: &Open, stages: &[Stage], depth: usize) -> Sort {
        descend(depth);
        match self.resolved(sort) {
            Open::Rigid(index) => Sort::Variable(index),
            Open::Unknown(_) => Sort::Constructor(ANY.into(), Stage::Infinity, Vec::new()),
            Open::Constructor(name, slot, args) => {
                let args = args.iter().map(|arg| self.sort(arg, stages, depth + 1)).collect();
                Sort::Constructor(name, stage_of(slot, stages), args)
            }
        }
    }

    fn derivation(&self, draft: &Draft, values: &[Stage]) -> Derivation {
        let all =
            |parts: &[Draft]| parts.iter().map(|part| self.derivation(part, values)).collect();
        match draft {
            Draft::Symbol(name, types, stages, parts) => Derivation::Symbol {
                name: name.clone(),
                types: types
                    .iter()
                    .map(|sort| written::sort(&self.sort(sort, values, 0)))
                    .collect(),
                stages: stages.iter().map(|slot| written::stage(stage_of(*slot, values))).collect(),
                parts: all(parts),
            },
            Draft::Metavariable(fact, parts) => {
                Derivation::Metavariable { fact: *fact, parts: all(parts) }
            }
            Draft::Bound => Derivation::Bound,
            Draft::Application(types, head, parts) => {
                let field = |OpenField { binders, body }: &OpenField| {
                    let binders =
                        binders.iter().map(|binder| self.sort(binder, values, 0)).collect();
                    written::field(&Field { binders, body: self.sort(body, values, 0) })
                };
                Derivation::Application {
                    types: types.iter().map(field).collect(),
                    head: Box::new(self.derivation(head, values)),
                    parts: all(parts),
                }
            }
            Draft::Reused => Derivation::Reused,
        }
    }
}

fn stage_of(slot: Slot, values: &[Stage]) -> Stage {
    match slot {
        Slot::Known(stage) => stage,
        Slot::Unknown(index, plus) => values[index].plus(plus),
    }
}
