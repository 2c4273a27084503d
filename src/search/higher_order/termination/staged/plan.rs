//! All choices of a staged proof but its layers.

use super::formers::{self, Formers};
use super::infer::{self, Lack, Reuse};
use super::{schemes, written};
use crate::search::higher_order::termination::call_graph::{Group, components};
use finis_verify::internal::certificate::higher_order::model::{Layer, Proof};
use finis_verify::internal::certificate::higher_order::staged::{
    SchemeSyntax, TypeConstructor, Typing,
};
use finis_verify::internal::check::higher_order::context::Context;
use finis_verify::internal::check::higher_order::staged::{self, Facts, Model, Scheme, Sort};
use finis_verify::internal::failure::Failure;
use finis_verify::internal::terms::higher_order::{Rule, Symbol, System, Term};
use std::sync::Arc;

/// The stages of the binders in the schemes of defined symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binders {
    Unbounded,
    /// That of an argument, where a recursive call may depend on it.
    Staged,
}

/// Whether a recursive call has a variable that is bound outside it.
pub fn has_open_call(plain: &Context) -> bool {
    let is_open = |(term, _): (&Term, usize)| {
        term.loose_bound() > 0
            && term.symbol().is_some_and(|symbol| plain.rules.definitions.defines(symbol))
    };
    // Most systems have no open call at all, which is cheaper to see than recursion.
    let mut right_sides = plain.system.rules.iter().map(|rule| &rule.rhs);
    if !right_sides.any(|rhs| rhs.subterms().any(is_open)) {
        return false;
    }
    components(plain).iter().any(|group| {
        let mut subterms = group.part.rules.iter().flat_map(|rule| rule.rhs.subterms());
        subterms.any(|(term, _)| group.part.is_call(term) && term.loose_bound() > 0)
    })
}

/// A staged model in which the verifier has accepted a typing of each rule.
pub struct Plan<'a> {
    constructors: Vec<TypeConstructor>,
    formers: Vec<Arc<str>>,
    schemes: Vec<SchemeSyntax>,
    typings: Vec<Typing>,
    pub context: Context<'a>,
    /// Whether a binder of a defined symbol has a stage variable.
    pub has_staged_binder: bool,
}

impl<'a> Plan<'a> {
    /// The plan with these `formers`, or else what it lacks. `plain` is any context of the system.
    pub fn new(
        system: &'a System,
        plain: &Context,
        formers: &Formers,
        reuse: Reuse,
        binders: Binders,
    ) -> Result<Self, String> {
        let mut draft = Draft::new(system, plain, formers, reuse).ok_or("no ranks were found")?;
        while draft.strengthen()? {}
        draft.find_sizes(plain, binders);
        let has_staged_binder = draft.model.schemes.iter().any(|(symbol, scheme)| {
            plain.rules.definitions.defines(symbol) && schemes::has_staged_binder(scheme)
        });

        let mut typings = Vec::new();
        for rule in &system.rules {
            let derivation = infer::typing(&draft.model, rule, reuse);
            let derivation = derivation.map_err(|lack| reason(rule, &lack))?;
            typings.push(Typing { rule: rule.number, derivation });
        }
        let mut schemes = Vec::new();
        for symbol in system.signature.symbols() {
            let scheme = &draft.model.schemes[symbol];
            if *scheme != Scheme::standard(symbol) {
                schemes.push(written::scheme(symbol, scheme));
            }
        }
        let Draft { constructors, formers, .. } = draft;
        match staged::check(system, &constructors, &formers, &schemes, &typings) {
            Ok(staging) => {
                let context = Context::staged(system, staging);
                Ok(Self { constructors, formers, schemes, typings, context, has_staged_binder })
            }
            Err(Failure::Rejected(why)) => Err(format!("{}: {}", why.subject, why.condition)),
            Err(Failure::Unsupported(why) | Failure::Limit(why)) => Err(why),
        }
    }

    pub fn proof(&self, layers: Vec<Layer>) -> Proof {
        Proof::Staged {
            constructors: self.constructors.clone(),
            formers: self.formers.clone(),
            schemes: self.schemes.clone(),
            typings: self.typings.clone(),
            layers,
        }
    }
}

fn reason(rule: &Rule, lack: &Lack) -> String {
    match lack {
        Lack::Fact(name) => format!("the left side gives {name} no staged type, in {rule}"),
        Lack::Strong(_) => format!("a symbol of every type is used at a hidden type, in {rule}"),
        Lack::Shapes => format!("it needs two type variables to be the same, in {rule}"),
        Lack::Stages => format!("a type recurs negatively, so no stages fit {rule}"),
    }
}

struct Draft<'a> {
    system: &'a System,
    constructors: Vec<TypeConstructor>,
    formers: Vec<Arc<str>>,
    model: Model<'a>,
    reuse: Reuse,
}

impl<'a> Draft<'a> {
    fn new(system: &'a System, plain: &Context, formers: &Formers, reuse: Reuse) -> Option<Self> {
        let constructors = formers::constructors(system, formers)?;
        let formers = formers::names(formers);
        let mut model = Model::new(system, &constructors, &formers, &[]).ok()?;
        for symbol in system.signature.symbols() {
            let mut scheme = match plain.rules.definitions.defines(symbol) {
                true => schemes::of_defined(&model, symbol),
                false => schemes::of_constructor(&model, symbol),
            };
            if let Sort::Variable(index) = scheme.result {
                scheme.strong[index] = model.is_former(symbol);
            }
            model.schemes.insert(symbol, scheme);
        }
        Some(Self { system, constructors, formers, model, reuse })
    }

    /// Makes strong what the rules need to be strong, and tells whether there was any such thing.
    fn strengthen(&mut self) -> Result<bool, String> {
        let mut is_changed = false;
        for rule in &self.system.rules {
            while let Err(lack) = infer::typing(&self.model, rule, self.reuse) {
                let root = rule.lhs.symbol().expect("the left side is a pattern");
                let is_helped = match lack {
                    Lack::Strong(variable) => self.make_strong(root, rule, variable),
                    Lack::Fact(..) | Lack::Shapes => self.refine(root, rule),
                    Lack::Stages => false,
                };
                if !is_helped {
                    return Err(reason(rule, &lack));
                }
                is_changed = true;
            }
        }
        Ok(is_changed)
    }

    fn strong_variables(&mut self, symbol: &Symbol) -> &mut Vec<bool> {
        &mut self.model.schemes.get_mut(symbol).expect("each symbol has a scheme").strong
    }

    /// Makes a rigid `variable` of a rule strong, if it is the root's or a parameter of a refined one.
    fn make_strong(&mut self, root: &Symbol, rule: &Rule, variable: usize) -> bool {
        if let Some(is_strong) = self.strong_variables(root).get_mut(variable) {
            return !std::mem::replace(is_strong, true);
        }
        let position = variable - root.ty.variable_bound() + 1;
        for index in 0..self.constructors.len() {
            let mut constructors = self.constructors.clone();
            constructors[index].strong.get_or_insert_default().push(position);
            let Ok(mut model) = Model::new(self.system, &constructors, &self.formers, &[]) else {
                continue;
            };
            model.schemes = self.model.schemes.clone();
            if Facts::of(&model, root, &rule.lhs).strong[variable] {
                self.constructors = constructors;
                self.model = model;
                return true;
            }
        }
        false
    }

    /// Makes a variable of the root strong, if the left side then tells what the rule needs.
    fn refine(&mut self, root: &Symbol, rule: &Rule) -> bool {
        for variable in 0..root.ty.variable_bound() {
            if std::mem::replace(&mut self.strong_variables(root)[variable], true) {
                continue;
            }
            if let Ok(_) | Err(Lack::Strong(_)) = infer::typing(&self.model, rule, self.reuse) {
                return true;
            }
            self.strong_variables(root)[variable] = false;
        }
        false
    }

    /// Bounds the results of the symbols whose size matters: those in the arguments of a recursive
    /// call or around the binder of a variable in it, and all that they call.
    fn find_sizes(&mut self, plain: &Context, binders: Binders) {
        let groups = components(plain);
        let mut inside = Vec::new();
        for group in &groups {
            for rule in &group.part.rules {
                for (call, _) in rule.rhs.subterms().filter(|(term, _)| group.part.is_call(term)) {
                    inside.extend(call.args().iter().flat_map(Term::symbols));
                    if call.loose_bound() > 0 {
                        // Through a staged binder, the result of the call itself may come back.
                        let matters = |symbol: &&Symbol| {
                            binders == Binders::Staged || !group.part.symbols.contains(symbol)
                        };
                        inside.extend(rule.rhs.symbols().filter(matters));
                    }
                }
            }
        }
        inside.retain(|symbol| plain.rules.definitions.defines(symbol));
        let wanted = Group::closure(plain, inside, |rule| rule.rhs.symbols()).part.symbols;

        for group in &groups {
            let is_open =
                |symbol: &&Symbol| wanted.contains(symbol) && !self.model.is_former(symbol);
            let open: Vec<&Symbol> = group.symbols.iter().copied().filter(is_open).collect();
            // Mutually recursive symbols may need each other's sizes.
            if open.len() > 1 && self.try_sizes(group, &open, 0, binders) {
                continue;
            }
            for symbol in open {
                let count = self.sized(symbol, binders).len();
                (0..count).any(|choice| self.try_sizes(group, &[symbol], choice, binders));
            }
        }
    }

    /// The schemes to try for `symbol`, the best first.
    fn sized(&self, symbol: &Symbol, binders: Binders) -> Vec<Scheme> {
        let scheme = &self.model.schemes[symbol];
        let mut sized = match binders {
            Binders::Unbounded => Vec::new(),
            Binders::Staged => schemes::with_staged_binders(&self.model, scheme),
        };
        sized.extend(schemes::sized(&self.model, scheme));
        sized
    }

    /// Gives each of the `symbols` its sized scheme with the number `choice`, if the rules of their
    /// `group` are then still typed.
    fn try_sizes(
        &mut self,
        group: &Group,
        symbols: &[&Symbol],
        choice: usize,
        binders: Binders,
    ) -> bool {
        let mut before = Vec::new();
        for &symbol in symbols {
            if let Some(sized) = self.sized(symbol, binders).into_iter().nth(choice) {
                let scheme = self.model.schemes.get_mut(symbol).expect("each symbol has a scheme");
                before.push((symbol, std::mem::replace(scheme, sized)));
            }
        }
        let is_typed = |rule: &&Rule| infer::typing(&self.model, rule, self.reuse).is_ok();
        if group.part.rules.iter().all(is_typed) {
            return true;
        }
        for (symbol, scheme) in before {
            *self.model.schemes.get_mut(symbol).expect("each symbol has a scheme") = scheme;
        }
        false
    }
}
