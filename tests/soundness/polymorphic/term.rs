//! Second-order terms with type variables, written apart from the verifier's.

use std::collections::BTreeMap;

pub type Name = &'static str;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Variable(usize),
    Named(Name, Vec<Sort>),
}

impl Sort {
    pub fn substituted(&self, value: &mut dyn FnMut(usize) -> Sort) -> Sort {
        match self {
            Sort::Variable(index) => value(*index),
            Sort::Named(name, args) => {
                Sort::Named(name, args.iter().map(|arg| arg.substituted(value)).collect())
            }
        }
    }

    pub fn has(&self, variable: usize) -> bool {
        match self {
            Sort::Variable(index) => *index == variable,
            Sort::Named(_, args) => args.iter().any(|arg| arg.has(variable)),
        }
    }

    fn matches(&self, sort: &Sort, values: &mut BTreeMap<usize, Sort>) -> bool {
        match (self, sort) {
            (Sort::Variable(index), _) => values.entry(*index).or_insert(sort.clone()) == sort,
            (Sort::Named(name, args), Sort::Named(other, parts)) => {
                name == other && args.iter().zip(parts).all(|(arg, part)| arg.matches(part, values))
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// With a sort for each type variable of its declaration, once the term is typed. These fix
    /// the types of all variables below it.
    Symbol(Name, Vec<Sort>),
    /// Its only child is its body.
    Lambda,
    /// A de Bruijn index.
    Bound(usize),
    Meta(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub head: Head,
    pub children: Vec<Term>,
}

/// What a match has found.
#[derive(Default)]
pub struct Values {
    /// Bodies whose innermost loose variables are the parameters, the first parameter innermost.
    pub terms: BTreeMap<Name, Term>,
    sorts: BTreeMap<usize, Sort>,
}

impl Term {
    pub fn new(head: Head, children: Vec<Term>) -> Term {
        Term { head, children }
    }

    pub fn leaf(head: Head) -> Term {
        Term::new(head, Vec::new())
    }

    /// How many binders lie between it and its children.
    pub fn binders(&self) -> usize {
        usize::from(self.head == Head::Lambda)
    }

    pub fn map(&self, image: impl FnMut(&Term) -> Term) -> Term {
        Term::new(self.head.clone(), self.children.iter().map(image).collect())
    }

    /// All subterms, itself first, each with the number of binders above it.
    pub fn subterms(&self) -> Vec<(&Term, usize)> {
        let mut all = vec![(self, 0)];
        let mut next = 0;
        while let Some(&(term, depth)) = all.get(next) {
            all.extend(term.children.iter().map(|child| (child, depth + term.binders())));
            next += 1;
        }
        all
    }

    /// Each occurrence of a metavariable, with its arguments.
    pub fn metas(&self) -> Vec<(Name, &[Term])> {
        let mut metas = Vec::new();
        for (term, _) in self.subterms() {
            if let Head::Meta(name) = term.head {
                metas.push((name, &term.children[..]));
            }
        }
        metas
    }

    /// Has `new` in the place of `old`, which is this very subterm and not an equal one.
    pub fn replaced(&self, old: &Term, new: &Term) -> Term {
        if std::ptr::eq(self, old) { new.clone() } else { self.map(|part| part.replaced(old, new)) }
    }

    pub fn map_sorts(&self, value: &mut dyn FnMut(usize) -> Sort) -> Term {
        let mut term = self.map(|child| child.map_sorts(value));
        if let Head::Symbol(_, sorts) = &mut term.head {
            for sort in sorts {
                *sort = sort.substituted(value);
            }
        }
        term
    }

    /// Replaces each loose variable by its `image`. Both are as seen from outside the term.
    fn map_loose(&self, depth: usize, image: &mut dyn FnMut(usize) -> Term) -> Term {
        match self.head {
            Head::Bound(index) if index >= depth => image(index - depth).shifted(depth),
            _ => self.map(|child| child.map_loose(depth + self.binders(), image)),
        }
    }

    pub fn shifted(&self, by: usize) -> Term {
        match by {
            0 => self.clone(),
            _ => self.map_loose(0, &mut |index| Term::leaf(Head::Bound(index + by))),
        }
    }

    /// Puts in the values of metavariables. It stands below `depth` binders of its rule.
    pub fn filled(&self, values: &BTreeMap<Name, Term>, depth: usize) -> Term {
        let term = self.map(|child| child.filled(values, depth + self.binders()));
        let Head::Meta(name) = term.head else { return term };
        let Some(body) = values.get(name) else { return term };
        body.map_loose(0, &mut |index| match term.children.get(index) {
            Some(arg) => arg.clone(),
            None => Term::leaf(Head::Bound(index - term.children.len() + depth)),
        })
    }

    /// The instance of a right side. A type variable that the left side lacks becomes `open`.
    pub fn instance(&self, values: &Values, open: &Sort) -> Term {
        let mut sort = |index| values.sorts.get(&index).unwrap_or(open).clone();
        self.map_sorts(&mut sort).filled(&values.terms, 0)
    }

    /// Extends `values` so that `term` is an instance of this pattern, below `depth` binders.
    pub fn matches(&self, term: &Term, depth: usize, values: &mut Values) -> bool {
        let heads_match = match (&self.head, &term.head) {
            (Head::Meta(name), _) => return self.takes(name, term, depth, values),
            (Head::Symbol(name, sorts), Head::Symbol(other, given)) => {
                let mut pairs = sorts.iter().zip(given);
                name == other && pairs.all(|(sort, given)| sort.matches(given, &mut values.sorts))
            }
            (own, other) => own == other,
        };
        let mut pairs = self.children.iter().zip(&term.children);
        heads_match && pairs.all(|(own, other)| own.matches(other, depth + self.binders(), values))
    }

    /// Whether this occurrence of the metavariable `name` can stand for `term`.
    fn takes(&self, name: Name, term: &Term, depth: usize, values: &mut Values) -> bool {
        let mut fits = true;
        let body = term.map_loose(0, &mut |index| {
            let own = self.children.iter().position(|child| child.head == Head::Bound(index));
            fits &= own.is_some() || index >= depth;
            let outer = (index + self.children.len()).saturating_sub(depth);
            Term::leaf(Head::Bound(own.unwrap_or(outer)))
        });
        fits && *values.terms.entry(name).or_insert(body.clone()) == body
    }

    /// As a rule file writes it, below `depth` binders.
    pub fn text(&self, depth: usize) -> String {
        let inner = self.children.iter().map(|child| child.text(depth + self.binders()));
        let inner = Vec::from_iter(inner).join(", ");
        match self.head {
            Head::Lambda => format!("x{}.{inner}", depth + 1),
            Head::Bound(index) => format!("x{}", depth - index),
            Head::Symbol(name, _) | Head::Meta(name) if inner.is_empty() => name.to_owned(),
            Head::Symbol(name, _) => format!("{name}({inner})"),
            Head::Meta(name) => format!("{name}[{inner}]"),
        }
    }
}
