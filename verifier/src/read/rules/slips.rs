//! Words for the slips that authors make. Nothing here changes what is read.

use super::scope::{Scope, inputs};
use crate::base::limits::{clipped, metered};
use crate::certificate::higher_order::syntax::{
    Annotations, Declaration, Place, TermSyntax, TypeSyntax,
};
use crate::read::Fault;
use crate::read::higher_order::elaborate::Elaboration;
use crate::read::higher_order::infer::{Inference, Sorts};
use crate::terms::higher_order::{Rule, System, Type};
use std::fmt::Display;

pub const BINDER: &str = "a binder is written without λ or \\, as in lam(x.M[x])";

/// Each warning takes a pass over the text to find its line.
const MAX_WARNINGS: usize = 20;
/// The steps for typing left sides again. They are not taken from those of the reader.
const NARROWING_STEPS: u64 = 5_000_000;
/// Long names that are usual for type variables.
const GREEK: [&str; 7] = ["alpha", "beta", "gamma", "delta", "rho", "sigma", "tau"];

/// The `fault`, reworded if it points at the notation of another language.
pub fn with_advice(fault: Fault, text: &str) -> Fault {
    let rest = text.get(fault.place.start..).unwrap_or_default();
    if ["#", "//", "/*", "%"].iter().any(|mark| rest.starts_with(mark)) {
        let message = "a comment starts with `--`, or stands between `{-` and `-}`";
        return Fault::new(fault.place, message);
    }
    if rest.starts_with('\\') && fault.message.starts_with("expected a term") {
        return Fault::new(fault.place, BINDER);
    }
    fault
}

#[cold]
pub fn arrow_in_sort(name: &str, place: Place) -> Fault {
    let advice = format!("declare a type constructor for functions, as in {name}(Fun(a,b))");
    Fault::new(place, format!("an argument of the type {name} is no sort: {advice}"))
}

#[cold]
pub fn unknown_name(name: &str, place: Place, scope: &Scope, may_be_metavariable: bool) -> Fault {
    let start = |name: &str| name.chars().take(32).collect::<String>();
    let distance = |other: &str| strsim::damerau_levenshtein(&start(name), &start(other));
    let nearest = scope.symbols.keys().min_by_key(|other| (distance(other), *other));
    let mut message = format!("{name} is neither bound nor declared");
    // A symbol that has nothing in common with the name would mislead.
    match nearest.filter(|other| distance(other) < name.chars().count()) {
        Some(other) if may_be_metavariable => {
            message += &format!("; did you mean {other}? A metavariable starts with a capital");
        }
        Some(other) => message += &format!("; did you mean {other}?"),
        None if may_be_metavariable => message += "; a metavariable starts with a capital",
        None => {}
    }
    Fault::new(place, message)
}

/// The places where a file reads, but may not say what its author means.
#[derive(Default)]
pub struct Warnings(Vec<Fault>);

impl Warnings {
    pub fn add(&mut self, place: Place, message: impl Display) {
        if self.0.len() < MAX_WARNINGS {
            self.0.push(Fault::new(place, message));
        }
    }

    pub fn into_faults(mut self) -> Vec<Fault> {
        self.0.sort_by_key(|fault| fault.place.start);
        self.0
    }

    /// Warns of a word that is the type of a constant, as in `z : nat`: that has every sort.
    pub fn check_sorts(&mut self, signature: &[Declaration]) {
        let mut seen = rustc_hash::FxHashSet::default();
        for Declaration { place, ty, .. } in signature {
            let result = match ty {
                TypeSyntax::Arrow { parts } => &parts[parts.len() - 1],
                sort => sort,
            };
            let TypeSyntax::Variable { name } = result else { continue };
            let letters = name.chars().filter(|c| c.is_alphabetic()).count();
            let is_word = letters > 2 && !GREEK.contains(&&**name);
            if is_word && !inputs(ty).iter().any(|input| mentions(input, name)) && seen.insert(name)
            {
                let advice = "the name of a type starts with a capital";
                self.add(*place, format!("{name} is a type variable, so it is any sort; {advice}"));
            }
        }
    }

    /// Warns of `Nil` where `nil` is a constant. Single letters coincide too often by chance.
    pub fn check_metavariable(&mut self, name: &str, place: Place, scope: &Scope) {
        let (first, rest) = name.split_at(name.ceil_char_boundary(1));
        if !rest.contains(char::is_alphabetic) {
            return;
        }
        let is_constant =
            |name: &&String| scope.symbols.get(&***name).is_some_and(|args| args.is_empty());
        let spellings = [first.to_lowercase() + rest, name.to_lowercase()];
        if let Some(constant) = spellings.iter().find(is_constant) {
            let message = format!(
                "{name} is a metavariable and matches any term, though {constant} is declared"
            );
            self.add(place, message);
        }
    }

    /// Warns of each rule that holds at fewer types than its left side has.
    pub fn check_narrowing(&mut self, elaboration: &Elaboration) {
        let system = &elaboration.system;
        // A large file loses the later warnings, and nothing else.
        _ = metered(NARROWING_STEPS, || {
            for (rule, &place) in system.rules.iter().zip(&elaboration.places) {
                if let Some([narrow, general]) = narrowing(system, rule) {
                    let message = format!(
                        "the right side narrows the rule to {}, where the left side allows {}",
                        clipped(narrow),
                        clipped(general)
                    );
                    self.add(place, message);
                }
            }
        });
    }
}

fn mentions(ty: &TypeSyntax, variable: &str) -> bool {
    match ty {
        TypeSyntax::Variable { name } => **name == *variable,
        TypeSyntax::Sort { args: parts, .. } | TypeSyntax::Arrow { parts } => {
            parts.iter().any(|part| mentions(part, variable))
        }
    }
}

/// A type in the left side of `rule`, and the more general one that it has without the right side.
fn narrowing(system: &System, rule: &Rule) -> Option<[Type; 2]> {
    if rule.lhs.symbols().all(|symbol| symbol.ty.is_ground()) {
        return None;
    }
    let mut sorts = Sorts::default();
    let mut inference = Inference::new(&system.relation, &system.signature, &mut sorts);
    let alone = inference.term(&TermSyntax::of(&rule.lhs, Annotations::None), None).ok()?;
    let [alone] = inference.solve([alone]);
    // The sort of a subterm is shorter to read than the whole type of a symbol, so it comes first.
    let mut of_subterms = Vec::new();
    let mut of_symbols = Vec::new();
    for ((narrow, _), (general, _)) in rule.lhs.subterms().zip(alone.subterms()) {
        of_subterms.push([narrow.ty(), general.ty()]);
        if narrow.symbol().is_some() {
            of_symbols.push([narrow.head_type(), general.head_type()]);
        }
    }
    let mut pairs = of_subterms.into_iter().chain(of_symbols);
    let pair = pairs.find(|[narrow, general]| !narrow.matches(general, &mut Default::default()))?;
    Some(pair.map(Type::clone))
}
