//! Unsorted first-order terms and rules.

use crate::base::limits::{NODE_COST, allocate, spend};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// A symbol's name. Marks are apart from the text, so a marked symbol is never a user's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub text: Arc<str>,
    pub marks: usize,
}

/// A name at one arity. The same name at another arity is another symbol.
#[derive(Clone, Eq)]
pub struct Symbol(Arc<SymbolData>);

#[derive(PartialEq, Eq)]
struct SymbolData {
    /// It comes first, so that most comparisons end with it.
    hash: u64,
    name: Name,
    arity: usize,
}

impl Symbol {
    pub fn new(name: Name, arity: usize) -> Self {
        spend(name.text.len() / 16);
        let hash = FxBuildHasher.hash_one((&name, arity));
        Self(Arc::new(SymbolData { hash, name, arity }))
    }

    /// The unmarked symbol called `text`.
    pub fn named(text: impl Into<Arc<str>>, arity: usize) -> Self {
        let text = text.into();
        Self::new(Name { text, marks: 0 }, arity)
    }

    pub fn name(&self) -> &Name {
        &self.0.name
    }

    pub fn arity(&self) -> usize {
        self.0.arity
    }

    /// The symbol with one more mark.
    pub fn sharp(&self) -> Self {
        let Name { text, marks } = self.name().clone();
        Self::new(Name { text, marks: marks + 1 }, self.arity())
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || {
            spend(self.name().text.len() / 64);
            self.0 == other.0
        }
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// A variable, or a symbol with all its arguments. Clones share their subterms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Var(u32),
    App(Arc<App>),
}

pub struct App {
    pub symbol: Symbol,
    pub args: Vec<Term>,
    hash: u64,
    size: u32,
    depth: u32,
    var_bound: u32,
}

impl PartialEq for App {
    fn eq(&self, other: &Self) -> bool {
        spend(1);
        self.hash == other.hash && self.symbol == other.symbol && self.args == other.args
    }
}

impl Eq for App {}

impl Hash for App {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl Term {
    pub fn app(symbol: Symbol, args: Vec<Term>) -> Self {
        assert_eq!(symbol.arity(), args.len(), "arguments of {symbol}");
        let size = 1 + args.iter().map(Self::size).sum::<usize>();
        let depth = args.iter().map(|arg| arg.depth() + 1).max().unwrap_or(0);
        allocate(args.len(), size, depth);
        Self::App(Arc::new(App {
            hash: FxBuildHasher.hash_one((&symbol, &args)),
            size: size as u32,
            depth: depth as u32,
            var_bound: args.iter().map(Self::var_bound).max().unwrap_or(0),
            symbol,
            args,
        }))
    }

    /// `symbol` applied to the variables 0, 1 and so on.
    pub fn flat(symbol: Symbol) -> Self {
        spend(NODE_COST * symbol.arity());
        let args = (0..symbol.arity() as u32).map(Self::Var).collect();
        Self::app(symbol, args)
    }

    /// The term with one more mark on its root.
    pub fn sharp(&self) -> Self {
        match self {
            Self::Var(_) => self.clone(),
            Self::App(app) => Self::app(app.symbol.sharp(), app.args.clone()),
        }
    }

    pub fn root(&self) -> Option<&Symbol> {
        match self {
            Self::Var(_) => None,
            Self::App(app) => Some(&app.symbol),
        }
    }

    pub fn args(&self) -> &[Term] {
        match self {
            Self::Var(_) => &[],
            Self::App(app) => &app.args,
        }
    }

    pub fn as_var(&self) -> Option<u32> {
        match self {
            Self::Var(var) => Some(*var),
            Self::App(_) => None,
        }
    }

    /// The number of symbols and variables.
    pub fn size(&self) -> usize {
        match self {
            Self::Var(_) => 1,
            Self::App(app) => app.size as usize,
        }
    }

    /// The number of symbols above its deepest leaf.
    pub fn depth(&self) -> usize {
        match self {
            Self::Var(_) => 0,
            Self::App(app) => app.depth as usize,
        }
    }

    /// The least number above all its variables; 0 for a ground term.
    pub fn var_bound(&self) -> u32 {
        match self {
            Self::Var(var) => var + 1,
            Self::App(app) => app.var_bound,
        }
    }

    /// All subterms, itself first, from left to right.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            spend(1);
            let next = pending.pop()?;
            pending.extend(next.args().iter().rev());
            Some(next)
        })
    }

    /// Each occurrence of a variable, from left to right.
    pub fn vars(&self) -> impl Iterator<Item = u32> {
        self.subterms().filter_map(Self::as_var)
    }

    /// Whether no variable occurs twice.
    pub fn is_linear(&self) -> bool {
        let mut seen = FxHashSet::default();
        self.vars().all(|var| seen.insert(var))
    }

    /// Replaces each variable by its `image`, from left to right.
    pub fn map_vars(&self, image: &mut impl FnMut(u32) -> Term) -> Term {
        match self {
            Self::Var(var) => image(*var),
            Self::App(app) if app.var_bound == 0 => self.clone(),
            Self::App(app) => {
                let args = app.args.iter().map(|arg| arg.map_vars(image)).collect();
                Self::app(app.symbol.clone(), args)
            }
        }
    }

    /// Adds `offset` to every variable, to rename it apart.
    pub fn shifted(&self, offset: u32) -> Term {
        self.map_vars(&mut |var| Self::Var(var + offset))
    }

    /// The subterm at a position, whose arguments count from 0.
    pub fn at(&self, position: &[usize]) -> Option<&Term> {
        let mut term = self;
        for &index in position {
            spend(1);
            term = term.args().get(index)?;
        }
        Some(term)
    }

    /// The term with `new` at a position.
    pub fn replaced(&self, position: &[usize], new: Term) -> Option<Term> {
        let Some((&index, below)) = position.split_first() else {
            return Some(new);
        };
        let mut args = self.args().to_vec();
        args[index] = self.args().get(index)?.replaced(below, new)?;
        Some(Self::app(self.root()?.clone(), args))
    }

    /// Shows the term with `names` for its variables; others are `x0`, `x1` and so on.
    pub fn with_names<'a>(&'a self, names: &'a [Arc<str>]) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| self.show(names, f))
    }

    fn show(&self, names: &[Arc<str>], f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Var(var) => f.write_str(&var_name(names, *var)),
            Self::App(app) => {
                write!(f, "{}", app.symbol)?;
                for (index, arg) in app.args.iter().enumerate() {
                    f.write_str(if index == 0 { "(" } else { ", " })?;
                    arg.show(names, f)?;
                }
                f.write_str(if app.args.is_empty() { "" } else { ")" })
            }
        }
    }
}

/// The name of `var` among `names`, or else `x` with its number.
pub fn var_name(names: &[Arc<str>], var: u32) -> Arc<str> {
    let Some(name) = names.get(var as usize) else { return format!("x{var}").into() };
    spend(name.len());
    name.clone()
}

/// A rule or a dependency pair. Its variables are numbered by first occurrence, so rules are
/// equal exactly when they are so up to the names of variables.
#[derive(Clone)]
pub struct Rule {
    lhs: Term,
    rhs: Term,
    /// Distinct names for all variables, or none. They matter only for display.
    names: Arc<[Arc<str>]>,
}

impl Rule {
    pub fn new(lhs: &Term, rhs: &Term) -> Self {
        Self::with_names(lhs, rhs, &[])
    }

    /// A rule whose variables keep their distinct `names`, if all have one.
    pub fn with_names(lhs: &Term, rhs: &Term, names: &[Arc<str>]) -> Self {
        let mut numbers = FxHashMap::default();
        let mut kept = Vec::new();
        let mut renumber = |var: u32| {
            Term::Var(*numbers.entry(var).or_insert_with(|| {
                kept.push(names.get(var as usize).cloned());
                kept.len() as u32 - 1
            }))
        };
        let lhs = lhs.map_vars(&mut renumber);
        let rhs = rhs.map_vars(&mut renumber);
        let names = kept.into_iter().collect::<Option<_>>().unwrap_or_default();
        Self { lhs, rhs, names }
    }

    /// A rule between terms over this rule's variables, which keep their names.
    pub fn derive(&self, lhs: &Term, rhs: &Term) -> Self {
        Self::with_names(lhs, rhs, &self.names)
    }

    pub fn lhs(&self) -> &Term {
        &self.lhs
    }

    pub fn rhs(&self) -> &Term {
        &self.rhs
    }

    pub fn sides(&self) -> [&Term; 2] {
        [&self.lhs, &self.rhs]
    }

    pub fn names(&self) -> &[Arc<str>] {
        &self.names
    }

    /// The number of its variables.
    pub fn var_bound(&self) -> u32 {
        self.lhs.var_bound().max(self.rhs.var_bound())
    }

    /// The variable condition: the left side is no variable, and has all those of the right.
    pub fn is_well_formed(&self) -> bool {
        // A variable that only the right side has is numbered after those of the left.
        self.lhs.root().is_some() && self.rhs.var_bound() <= self.lhs.var_bound()
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.lhs == other.lhs && self.rhs == other.rhs
    }
}

impl Eq for Rule {}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.lhs, &self.rhs).hash(state);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.name().fmt(f)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.show(&[], f)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} => {}", self.lhs.with_names(&self.names), self.rhs.with_names(&self.names))
    }
}

crate::base::debug_as_display!(Symbol, Term, Rule);
