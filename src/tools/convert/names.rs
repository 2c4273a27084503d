//! The names under which symbols, sorts and variables are written. A name is kept if the format
//! can hold it, and no two things get the same.

use super::Format;
use super::origin::Origin;
use finis_verify::internal::terms::higher_order::{
    Head, Hint, Relation, Symbol, System, Term, Type,
};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Symbol,
    Sort,
    Free,
    /// Below this many binders whose variables want the same name.
    Bound(usize),
}

/// A variable's name in the input and, where a name has one type throughout a file, its type.
type Variable = (Arc<str>, Option<Type>);

/// The names that are in use, and for each stem the next number to try.
#[derive(Default)]
struct Pool(FxHashSet<Arc<str>>, FxHashMap<String, usize>);

impl Pool {
    fn fresh(&mut self, stem: String) -> Arc<str> {
        let mut name = Arc::<str>::from(&*stem);
        let next = self.1.entry(stem.clone()).or_default();
        while !self.0.insert(name.clone()) {
            *next += 1;
            name = format!("{stem}{next}").into();
        }
        name
    }

    /// A name for each of the `wanted`, which is that name itself if it `fits`.
    fn assign(
        &mut self,
        wanted: &[String],
        fits: impl Fn(&str) -> bool,
        stem: impl Fn(&str) -> String,
    ) -> Vec<Arc<str>> {
        let mut keep = |name: &str| (fits(name) && self.0.insert(name.into())).then(|| name.into());
        let kept: Vec<Option<Arc<str>>> = wanted.iter().map(|name| keep(name)).collect();
        let names = kept.into_iter().zip(wanted);
        names.map(|(kept, name)| kept.unwrap_or_else(|| self.fresh(stem(name)))).collect()
    }
}

pub struct Names {
    format: Format,
    pub symbols: IndexMap<Symbol, Arc<str>>,
    pub sorts: IndexMap<Type, Arc<str>>,
    /// The free variables so far, with their types.
    pub free: Vec<(Arc<str>, Type)>,
    pool: Pool,
    variables: FxHashMap<(Kind, Variable), Arc<str>>,
    scope: Vec<(Variable, Arc<str>)>,
    in_scope: FxHashMap<Variable, usize>,
}

impl Names {
    pub fn new(system: &System, format: Format, origin: &Origin) -> Self {
        let symbols = system.signature.symbols();
        let terms = system.rules.iter().flat_map(|rule| rule.sides()).flat_map(Term::subterms);
        let mut sorts = IndexMap::new();
        let mut has_binders = false;
        symbols.iter().for_each(|symbol| add_sorts(&symbol.ty, &mut sorts));
        for (term, _) in terms {
            has_binders |= matches!(term.head(), Head::Lambda(..));
            add_sorts(term.head_type(), &mut sorts);
        }
        let mut pool = Pool::default();
        if format == Format::Ari && has_binders {
            pool.0.insert("lambda".into());
        }
        let former = |name: String, names: &std::collections::BTreeMap<_, String>| {
            names.get(&name).cloned().unwrap_or(name)
        };
        let wanted: Vec<_> =
            symbols.iter().map(|f| former(f.to_string(), &origin.symbols)).collect();
        let fits = |name: &str| holds(format, Kind::Symbol, name);
        let names = pool.assign(&wanted, fits, |name| stem(format, Kind::Symbol, name));
        let symbols = symbols.iter().cloned().zip(names).collect();

        let wanted: Vec<_> = sorts.keys().map(|ty| former(ty.to_string(), &origin.sorts)).collect();
        // In .rules, a sort that came from there may have arguments.
        let is_own = format == Format::Rules && system.relation == Relation::SecondOrder;
        let restored: FxHashSet<&str> = origin.sorts.values().map(|name| &**name).collect();
        let fits =
            |name: &str| is_own || restored.contains(name) || holds(format, Kind::Sort, name);
        let names = Pool::default().assign(&wanted, fits, |name| stem(format, Kind::Sort, name));
        let sorts = sorts.into_keys().zip(names).collect();
        let (free, variables, scope, in_scope) = Default::default();
        Self { format, symbols, sorts, free, pool, variables, scope, in_scope }
    }

    fn key(&self, hint: &Hint, ty: &Type) -> Variable {
        (hint.0.clone(), (self.format == Format::Xtc).then(|| ty.clone()))
    }

    fn variable(&mut self, kind: Kind, key: Variable) -> (Arc<str>, bool) {
        let format = self.format;
        let count = self.variables.len();
        let name = self.variables.entry((kind, key)).or_insert_with_key(|(_, (name, _))| {
            let fits = holds(format, kind, name);
            self.pool.fresh(if fits { name.to_string() } else { stem(format, kind, name) })
        });
        (name.clone(), self.variables.len() > count)
    }

    /// Enters a binder.
    pub fn bind(&mut self, hint: &Hint, ty: &Type) -> Arc<str> {
        let key = self.key(hint, ty);
        let outer = self.in_scope.entry(key.clone()).or_default();
        let kind = Kind::Bound(std::mem::replace(outer, *outer + 1));
        let (name, _) = self.variable(kind, key.clone());
        self.scope.push((key, name.clone()));
        name
    }

    pub fn unbind(&mut self) {
        if let Some((key, _)) = self.scope.pop() {
            self.in_scope.entry(key).and_modify(|count| *count -= 1);
        }
    }

    /// The name at the head of `term`, and its arguments; `None` for an abstraction.
    pub fn head<'t>(&mut self, term: &'t Term) -> Option<(Arc<str>, Vec<&'t Term>)> {
        let name = match term.head() {
            Head::Symbol(symbol) => self.symbols[symbol].clone(),
            Head::Bound(index, _) => self.scope[self.scope.len() - 1 - index].1.clone(),
            Head::Meta(_, hint, inner) => {
                let inputs = inner.iter().map(|arg| arg.ty().clone());
                let ty = Type::function(inputs, term.head_type().clone());
                let (name, is_new) = self.variable(Kind::Free, self.key(hint, &ty));
                self.free.extend(is_new.then(|| (name.clone(), ty)));
                name
            }
            Head::Lambda(..) => return None,
        };
        Some((name, term.children().map(|(child, _)| child).collect()))
    }
}

fn add_sorts(ty: &Type, sorts: &mut IndexMap<Type, ()>) {
    finis_verify::internal::base::limits::spend(1);
    ty.inputs().for_each(|input| add_sorts(input, sorts));
    sorts.insert(ty.result().clone(), ());
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'')
}

/// Whether `format` can hold `name` for a thing of this `kind`.
fn holds(format: Format, kind: Kind, name: &str) -> bool {
    let is_word = |word: &str| !word.is_empty() && word.chars().all(is_name_char);
    match (format, kind) {
        // A sort with arguments becomes a word, which other provers are sure to read.
        (Format::Ari | Format::Xtc, Kind::Sort) if name.contains('(') => false,
        (Format::Xtc, _) => true,
        (Format::Ari, _) => !name.contains('|'),
        (Format::Rules, _) if matches!(name, "signature" | "rules") => false,
        (Format::Rules, Kind::Symbol) => name.split(['-', '+']).all(is_word),
        (Format::Rules, Kind::Sort) => is_word(name) && !name.starts_with(char::is_lowercase),
        (Format::Rules, Kind::Free) => is_word(name) && name.starts_with(char::is_uppercase),
        (Format::Rules, Kind::Bound(_)) => is_word(name),
    }
}

/// A word that is near to `name`, and that `format` can hold.
fn stem(format: Format, kind: Kind, name: &str) -> String {
    let words: Vec<_> = name.split(|c| !is_name_char(c)).filter(|word| !word.is_empty()).collect();
    let word = words.join("_");
    let (first, rest) = word.split_at(word.ceil_char_boundary(1));
    let capital = first.to_uppercase() + rest;
    let prefix = match kind {
        Kind::Symbol => "op",
        Kind::Sort => "S",
        Kind::Free => "X",
        Kind::Bound(_) => "x",
    };
    let fallback = format!("{prefix}{word}");
    let fits = |word: &String| !word.is_empty() && holds(format, kind, word);
    [word.clone(), capital].into_iter().find(fits).unwrap_or(fallback)
}
