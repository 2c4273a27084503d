//! A proof in the staged model: its choices, and what each left side tells.

use super::Narrator;
use super::terms::{first_calls, metavariables, term};
use crate::explain::document::Row;
use crate::explain::markup::{Style, agreeing, applied, code, full, joined, listed, related};
use finis_verify::internal::certificate::higher_order::model::Layer;
use finis_verify::internal::certificate::higher_order::staged::{TypeConstructor, Variance};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::staged::{
    Facts, Field, Model, Scheme, Sort, Stage, Staging,
};
use finis_verify::internal::failure::Checked;
use finis_verify::internal::terms::higher_order::{Rule, Symbol, System, Type};

impl Narrator<'_> {
    pub(super) fn staged<'a>(
        &mut self,
        system: &'a System,
        constructors: &[TypeConstructor],
        staging: Staging<'a>,
        layers: &'a [Layer],
    ) -> Checked {
        self.doc.heading("The staged model");
        self.doc.say(format!(
            "A type variable stands for a set of terminating terms. A stage bounds the height of a \
             term: {} holds the terms of {} up to the stage {}. Where none is written, it is ∞.",
            code("K^i"),
            code("K"),
            code("i"),
        ));
        self.constructors(constructors);
        self.formers(system, &staging.model);
        self.schemes(system, &staging.model);
        self.typings(system, &staging);

        let mut context = Context::staged(system, staging);
        let parts = self.parts(&mut context, layers)?;
        self.layers(&context, layers, &parts)
    }

    fn constructors(&mut self, constructors: &[TypeConstructor]) {
        let rows: Vec<Row> = constructors.iter().filter_map(constructor).collect();
        self.doc.say(if rows.is_empty() {
            "All type constructors have one rank, and their parameters are invariant."
        } else {
            "Type constructors are defined in the order of their ranks. One that is not listed has \
             rank 0 and invariant parameters."
        });
        self.doc.list("type constructor", rows);
    }

    fn formers(&mut self, system: &System, model: &Model) {
        let symbols = system.signature.symbols().iter();
        let formers: Vec<&Symbol> = symbols.filter(|symbol| model.is_former(symbol)).collect();
        if formers.is_empty() {
            return self.doc.say("No symbol is a former, so no left side is taken apart.");
        }
        self.doc.say(format!(
            "The {} {}. Within a former, each type constructor has a lower stage or rank.",
            agreeing(formers.len(), "only former is", "formers are"),
            listed(formers.iter().map(code)),
        ));
    }

    fn schemes(&mut self, system: &System, model: &Model) {
        let mut rows = Vec::new();
        for symbol in system.signature.symbols() {
            let scheme = &model.schemes[symbol];
            if *scheme != Scheme::standard(symbol) {
                rows.push(scheme_row(model, symbol, scheme));
            }
        }
        self.doc.say(if rows.is_empty() {
            "Each symbol has its declared type as its scheme."
        } else {
            "These symbols have schemes, and any other has its declared type. A symbol is \
             computable if it keeps to its scheme at all types and stages."
        });
        self.doc.list("scheme", rows);
        if model.schemes.values().any(|scheme| scheme.strong.contains(&true)) {
            self.doc.say("A strong variable stands only for a sort at the stage ∞.");
        }
    }

    fn typings(&mut self, system: &System, staging: &Staging) {
        self.doc.heading("Typings");
        self.doc.say(
            "Let the arguments of a left side have the types of its symbol's scheme. Its formers \
             then give these bounds and types, under which the right side has the scheme's result.",
        );
        let mut rows = Vec::new();
        for rule in &system.rules {
            let rule = &rule.saturated();
            let Some(root) = rule.lhs.symbol() else { continue };
            let facts = Facts::of(&staging.model, root, &rule.lhs);
            let row = Row::new(&self.labels[&rule.number], findings(rule, &facts));
            rows.push(row.with_notes(uses(rule, staging)));
        }
        self.doc.list("rule", rows);
    }
}

/// The row of a type constructor, unless it has only the defaults.
fn constructor(TypeConstructor { name, rank, variances, strong }: &TypeConstructor) -> Option<Row> {
    let parameter = |index: usize| code(Type::variable(index));
    let mut remarks = Vec::new();
    for (index, variance) in variances.iter().enumerate() {
        match variance {
            Variance::Covariant => remarks.push(format!(", covariant in {}", parameter(index))),
            Variance::Contravariant => {
                remarks.push(format!(", contravariant in {}", parameter(index)));
            }
            Variance::Invariant => {}
        }
    }
    for position in strong.iter().flatten() {
        remarks.push(format!(", strong only if {} is", parameter(position - 1)));
    }
    if *rank == 0 && remarks.is_empty() {
        return None;
    }
    let sort = applied(name, (0..variances.len()).map(Type::variable));
    Some(Row::new(code(sort), format!("rank {rank}{}", remarks.concat())))
}

fn scheme_row(model: &Model, symbol: &Symbol, scheme: &Scheme) -> Row {
    let argument = |arg: &Field| {
        if arg.binders.is_empty() { field(arg) } else { format!("({})", field(arg)) }
    };
    let ty = arrow(scheme.args.iter().map(argument).collect(), &scheme.result);
    let mut text = full(Style::Code, format_args!("{symbol} : {ty}"));

    let strong = (0..scheme.strong.len()).filter(|index| scheme.strong[*index]);
    let strong: Vec<String> = strong.map(|index| code(Type::variable(index))).collect();
    if !strong.is_empty() {
        text += &format!(", with {} strong", listed(strong));
    }
    if model.is_former(symbol) && model.is_flat(symbol) {
        text += ", a flat former: it lies at every stage";
    }
    Row::unlabelled(text)
}

/// The bounds and facts of a left side, and the type of the right side.
fn findings(rule: &Rule, facts: &Facts) -> String {
    let mut bounds = Vec::from_iter(&facts.bounds.0);
    bounds.sort();
    let mut known = Vec::new();
    for (low, (high, plus)) in bounds {
        let high = stage(Stage::Variable(*high, *plus));
        known.push(related(stage(Stage::Variable(*low, 0)), "<", high));
    }
    // Those that the right side does not hold play no part.
    for (index, name) in metavariables([&rule.rhs]) {
        for fact in facts.metas.get(&index).into_iter().flatten() {
            known.push(related(&name, ":", field(fact)));
        }
    }
    let goal = code(sort(&facts.goal));
    if known.is_empty() {
        return format!("The right side is in {goal}.");
    }
    format!("{}. The right side is in {goal}.", joined(known, "; "))
}

/// The stages at which the right side uses each scheme that has some, and the terms that it reuses.
fn uses(rule: &Rule, staging: &Staging) -> Vec<String> {
    let subterms = rule.rhs.subterms().map(|(subterm, _)| subterm);
    let calls = subterms.filter(|subterm| subterm.symbol().is_some());
    let mut noted = Vec::new();
    let mut within_reused = 0;
    for (call, stages) in calls.zip(&staging.typed[&rule.number].stages) {
        match stages {
            _ if within_reused > 0 => within_reused -= 1,
            None => {
                within_reused = call.symbols().count() - 1;
                noted.push((call, stages));
            }
            Some(values) if values.iter().all(|value| *value == Stage::Infinity) => {}
            Some(_) => noted.push((call, stages)),
        }
    }
    let notes = noted.iter().map(|(call, stages)| match stages {
        None => format!("{} is reused from the left side.", term(call)),
        Some(values) => format!(
            "{} takes its scheme at the {} {}.",
            term(call),
            agreeing(values.len(), "stage", "stages"),
            code(joined(values.iter().copied().map(stage), ", ")),
        ),
    });
    first_calls(noted.len(), notes).collect()
}

/// The stage variables are `i` to `n`, and then `i7`, `i8` and so on.
pub fn stage(stage: Stage) -> String {
    let Stage::Variable(index, plus) = stage else { return "∞".into() };
    let name = match ["i", "j", "k", "l", "m", "n"].get(index) {
        Some(letter) => (*letter).to_owned(),
        None => format!("i{}", index + 1),
    };
    if plus == 0 { name } else { format!("{name}+{plus}") }
}

fn sort(staged: &Sort) -> String {
    match staged {
        Sort::Variable(index) => Type::variable(*index).to_string(),
        Sort::Constructor(name, own, args) => {
            let head = match own {
                Stage::Infinity => name.to_string(),
                Stage::Variable(_, 0) => format!("{name}^{}", stage(*own)),
                Stage::Variable(..) => format!("{name}^({})", stage(*own)),
            };
            applied(head, args.iter().map(sort))
        }
    }
}

fn field(Field { binders, body }: &Field) -> String {
    arrow(binders.iter().map(sort).collect(), body)
}

fn arrow(inputs: Vec<String>, result: &Sort) -> String {
    if inputs.is_empty() {
        return sort(result);
    }
    format!("{} -> {}", joined(inputs, ", "), sort(result))
}
