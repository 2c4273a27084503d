//! Signatures, rules and the systems made of them.

use super::operator::Infix;
use super::show::Scope;
use super::{Hint, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

/// The declared symbols, in the order of their declarations.
#[derive(Clone, Default)]
pub struct Signature {
    symbols: Vec<Symbol>,
    by_name: FxHashMap<Arc<str>, usize>,
}

impl Signature {
    /// Adds `symbol`, unless its name is taken.
    pub fn declare(&mut self, symbol: Symbol) {
        self.by_name.entry(symbol.name.clone()).or_insert_with(|| {
            self.symbols.push(symbol);
            self.symbols.len() - 1
        });
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.by_name.get(name).map(|&index| &self.symbols[index])
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// Has the named symbols shown with these `operators`. A symbol takes the first that it is
    /// given, and a sign goes to one symbol only.
    pub fn show_with<'a>(&self, operators: impl IntoIterator<Item = (Infix, &'a str)>) {
        let mut taken = FxHashSet::default();
        for (infix, name) in operators {
            let Some(symbol) = self.get(name) else { continue };
            if symbol.arity == 2 && taken.insert(infix.sign.clone()) {
                symbol.infix.get_or_init(|| infix);
            }
        }
    }

    /// The operators with which symbols are shown, each with its symbol's name.
    pub fn operators(&self) -> impl Iterator<Item = (Infix, &str)> {
        self.symbols.iter().filter_map(|symbol| Some((symbol.infix.get()?.clone(), &*symbol.name)))
    }

    /// A run of `mark`s that occurs in no symbol's name, from which to make fresh names.
    pub fn unused_run(&self, mark: char) -> String {
        let runs = self.symbols.iter().flat_map(|symbol| symbol.name.split(|c| c != mark));
        let mut run = runs.max_by_key(|run| run.len()).unwrap_or_default().to_owned();
        run.push(mark);
        run
    }
}

/// A rule. It stands for all ground instances of its type variables. In a system as read, those
/// and its metavariables are numbered by first occurrence, and the left side has every
/// metavariable.
#[derive(Clone)]
pub struct Rule {
    /// Its place in the input, from 1. Transformations keep it.
    pub number: usize,
    pub label: Option<Arc<str>>,
    pub lhs: Term,
    pub rhs: Term,
}

impl Rule {
    /// The same rule with other sides.
    pub fn with_sides(&self, lhs: Term, rhs: Term) -> Self {
        Self { number: self.number, label: self.label.clone(), lhs, rhs }
    }

    pub fn sides(&self) -> [&Term; 2] {
        [&self.lhs, &self.rhs]
    }

    /// The rule applied to fresh metavariables until it has a sort.
    pub fn saturated(&self) -> Self {
        if self.lhs.ty().is_sort() {
            return self.clone();
        }
        let mut scope = Scope::for_term(&self.lhs);
        let mut more = Vec::new();
        for (index, ty) in (self.lhs.meta_bound()..).zip(self.lhs.ty().inputs()) {
            let name = scope.bind(&Hint("Z".into()));
            more.push(Term::meta(index, name, ty.clone()));
        }
        self.with_sides(self.lhs.applied(more.clone()), self.rhs.applied(more))
    }

    /// Whether the left side is a pattern that starts with a symbol, as proof rules require.
    pub fn is_pattern_rule(&self) -> bool {
        self.lhs.symbol().is_some() && self.lhs.is_pattern()
    }

    /// Whether the left side's types fix the right side's, so that a redex has one contractum.
    pub fn branches_finitely(&self) -> bool {
        type_variables(&self.rhs).is_subset(&type_variables(&self.lhs))
    }
}

fn type_variables(side: &Term) -> FxHashSet<usize> {
    let mut variables = FxHashSet::default();
    for (term, _) in side.subterms() {
        term.head_type().each_variable(&mut |index| _ = variables.insert(index));
    }
    variables
}

/// Which steps the rules allow. `docs/relations.md` defines each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    SecondOrder,
    UnionBeta,
    Plain,
    Hrs,
}

#[derive(Clone)]
pub struct System {
    pub relation: Relation,
    pub signature: Arc<Signature>,
    /// In the order of their numbers.
    pub rules: Vec<Rule>,
}

impl System {
    pub fn with_rules(&self, rules: Vec<Rule>) -> Self {
        Self { relation: self.relation.clone(), signature: self.signature.clone(), rules }
    }

    pub fn rule(&self, number: usize) -> Option<&Rule> {
        let index = self.rules.binary_search_by_key(&number, |rule| rule.number).ok()?;
        self.rules.get(index)
    }
}

/// The rules of each defined symbol. A symbol without rules is a constructor.
pub struct Definitions<'a>(FxHashMap<&'a Symbol, Vec<&'a Rule>>);

impl<'a> Definitions<'a> {
    pub fn of(rules: impl IntoIterator<Item = &'a Rule>) -> Self {
        let mut by_symbol = FxHashMap::<_, Vec<_>>::default();
        for rule in rules {
            if let Some(symbol) = rule.lhs.symbol() {
                by_symbol.entry(symbol).or_default().push(rule);
            }
        }
        Self(by_symbol)
    }

    pub fn rules(&self, symbol: &Symbol) -> &[&'a Rule] {
        self.0.get(symbol).map_or(&[], Vec::as_slice)
    }

    pub fn defines(&self, symbol: &Symbol) -> bool {
        self.0.contains_key(symbol)
    }

    /// The rules of all `symbols`, in the order of their numbers.
    pub fn rules_of<'s>(&self, symbols: impl IntoIterator<Item = &'s Symbol>) -> Vec<&'a Rule> {
        let mut rules = Vec::new();
        for symbol in symbols {
            rules.extend_from_slice(self.rules(symbol));
        }
        rules.sort_by_key(|rule| rule.number);
        rules
    }
}

crate::base::debug_as_display!(Rule);

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.label {
            Some(label) => write!(f, "({label}) {} => {}", self.lhs, self.rhs),
            None => write!(f, "({}) {} => {}", self.number, self.lhs, self.rhs),
        }
    }
}
