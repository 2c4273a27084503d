//! Typed terms with binders and metavariables, in spine form with de Bruijn indices.
//!
//! Equality is equality of typed terms modulo α: two occurrences of a symbol are the same only if
//! their types are.

use super::Type;
use super::operator::Infix;
use crate::base::limits::{NODE_COST, allocate, spend};
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// A declared symbol. Symbols are compared by name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Symbol(Arc<Declared>);

pub struct Declared {
    pub name: Arc<str>,
    pub ty: Type,
    /// The number of arguments that it always has.
    pub arity: usize,
    /// The operator with which it is shown.
    pub infix: OnceLock<Infix>,
    hash: u64,
}

impl Symbol {
    pub fn new(name: Arc<str>, ty: Type, arity: usize) -> Self {
        let hash = FxBuildHasher.hash_one(&name);
        Self(Arc::new(Declared { name, ty, arity, infix: OnceLock::new(), hash }))
    }
}

impl std::ops::Deref for Symbol {
    type Target = Declared;
    fn deref(&self) -> &Declared {
        &self.0
    }
}

impl PartialEq for Declared {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.name == other.name
    }
}

impl Eq for Declared {}

impl Hash for Declared {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

/// The name that the user gave a variable. All are equal.
#[derive(Clone, Debug, Eq)]
pub struct Hint(pub Arc<str>);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Symbol(Symbol),
    /// The variable of the enclosing binder with this many binders in between.
    Bound(usize, Hint),
    /// A metavariable, numbered within its rule, and the arguments that it substitutes at once.
    /// In a term that is rewritten, one without arguments is a free variable.
    Meta(usize, Hint, Vec<Term>),
    Lambda(Hint, Term),
}

/// A head applied to arguments. Clones share their subterms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(Arc<Node>);

struct Node {
    head: Head,
    head_type: Type,
    args: Vec<Term>,
    ty: Type,
    hash: u64,
    size: usize,
    depth: usize,
    loose_bound: usize,
    meta_bound: usize,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        spend(1);
        self.hash == other.hash
            && (&self.head, &self.head_type, &self.args)
                == (&other.head, &other.head_type, &other.args)
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

fn children<'a>(head: &'a Head, args: &'a [Term]) -> impl Iterator<Item = (&'a Term, usize)> {
    let (inner, binders) = match head {
        Head::Symbol(_) | Head::Bound(..) => (&[][..], 0),
        Head::Meta(_, _, args) => (&args[..], 0),
        Head::Lambda(_, body) => (std::slice::from_ref(body), 1),
    };
    inner.iter().map(move |term| (term, binders)).chain(args.iter().map(|arg| (arg, 0)))
}

impl Term {
    /// The caller sees to it that the arguments have the types that `head_type` asks for.
    pub fn new(head: Head, head_type: Type, args: Vec<Term>) -> Self {
        let ty = head_type.suffixes().nth(args.len()).expect("too many arguments").clone();
        let mut size = 1;
        let mut depth = 0;
        let mut loose_bound = 0;
        let mut meta_bound = 0;
        match head {
            Head::Bound(index, _) => loose_bound = index + 1,
            Head::Meta(index, ..) => meta_bound = index + 1,
            _ => {}
        }
        let mut count = 0;
        for (child, binders) in children(&head, &args) {
            // The first binder of an argument is no level of nesting of its own.
            let is_level = binders > 0 || child.as_lambda().is_none();
            depth = depth.max(child.0.depth + usize::from(is_level));
            loose_bound = loose_bound.max(child.0.loose_bound.saturating_sub(binders));
            meta_bound = meta_bound.max(child.0.meta_bound);
            size += child.0.size;
            count += 1;
        }
        allocate(8 + count, size, depth);
        let hash = FxBuildHasher.hash_one((&head, &head_type, &args));
        Self(Arc::new(Node {
            head,
            head_type,
            args,
            ty,
            hash,
            size,
            depth,
            loose_bound,
            meta_bound,
        }))
    }

    pub fn bound(index: usize, hint: Hint, ty: Type) -> Self {
        Self::new(Head::Bound(index, hint), ty, Vec::new())
    }

    /// A metavariable without arguments.
    pub fn meta(index: usize, name: impl Into<Arc<str>>, ty: Type) -> Self {
        Self::new(Head::Meta(index, Hint(name.into()), Vec::new()), ty, Vec::new())
    }

    pub fn lambda(hint: Hint, variable_type: Type, body: Term) -> Self {
        let ty = Type::arrow(variable_type, body.ty().clone());
        Self::new(Head::Lambda(hint, body), ty, Vec::new())
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    /// The type of the head before any of [`args`](Self::args).
    pub fn head_type(&self) -> &Type {
        &self.0.head_type
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    pub fn ty(&self) -> &Type {
        &self.0.ty
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// The least index above all variables that are bound outside it.
    pub fn loose_bound(&self) -> usize {
        self.0.loose_bound
    }

    /// The least number above all its metavariables.
    pub fn meta_bound(&self) -> usize {
        self.0.meta_bound
    }

    pub fn symbol(&self) -> Option<&Symbol> {
        match self.head() {
            Head::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// Its index, if it is a bound variable and nothing more.
    pub fn as_bound(&self) -> Option<usize> {
        match self.head() {
            Head::Bound(index, _) if self.args().is_empty() => Some(*index),
            _ => None,
        }
    }

    /// The variable's name and type and the body, if it is an abstraction and nothing more.
    pub fn as_lambda(&self) -> Option<(&Hint, &Type, &Term)> {
        match self.head() {
            Head::Lambda(hint, body) if self.args().is_empty() => {
                Some((hint, self.ty().as_arrow()?.0, body))
            }
            _ => None,
        }
    }

    /// The term below all leading binders, and their number.
    pub fn body(&self) -> (&Term, usize) {
        let mut body = self;
        let mut binders = 0;
        while let Some((_, _, inner)) = body.as_lambda() {
            spend(1);
            body = inner;
            binders += 1;
        }
        (body, binders)
    }

    /// Its direct subterms from left to right, each with the number of binders on the way.
    pub fn children(&self) -> impl Iterator<Item = (&Term, usize)> {
        children(self.head(), self.args())
    }

    /// All subterms, itself first, from left to right, each with the number of binders above it.
    /// An application counts once, with all its arguments.
    pub fn subterms(&self) -> impl Iterator<Item = (&Term, usize)> {
        let mut pending = vec![(self, 0)];
        std::iter::from_fn(move || {
            spend(1);
            let (term, depth) = pending.pop()?;
            let start = pending.len();
            pending.extend(term.children().map(|(child, binders)| (child, depth + binders)));
            pending[start..].reverse();
            Some((term, depth))
        })
    }

    /// Each occurrence of a symbol.
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.subterms().filter_map(|(term, _)| term.symbol())
    }

    /// The number of each occurrence of a metavariable.
    pub fn metas(&self) -> impl Iterator<Item = usize> {
        self.subterms().filter_map(|(term, _)| match term.head() {
            Head::Meta(index, ..) => Some(*index),
            _ => None,
        })
    }

    /// The same head with other arguments.
    pub fn with_args(&self, args: Vec<Term>) -> Term {
        Self::new(self.head().clone(), self.head_type().clone(), args)
    }

    /// The head with only its first `count` arguments.
    pub fn prefix(&self, count: usize) -> Term {
        if count == self.args().len() {
            return self.clone();
        }
        self.with_args(self.args()[..count].to_vec())
    }

    /// The term applied to `more` arguments, with no β-step.
    pub fn applied(&self, more: impl IntoIterator<Item = Term>) -> Term {
        let mut more = more.into_iter().peekable();
        if more.peek().is_none() {
            return self.clone();
        }
        self.with_args(self.args().iter().cloned().chain(more).collect())
    }

    /// Replaces each child, given with the number of binders on the way, and the head's type.
    pub fn rebuilt(&self, head_type: Type, mut image: impl FnMut(&Term, usize) -> Term) -> Term {
        let head = match self.head() {
            Head::Meta(index, hint, args) => {
                Head::Meta(*index, hint.clone(), args.iter().map(|arg| image(arg, 0)).collect())
            }
            Head::Lambda(hint, body) => Head::Lambda(hint.clone(), image(body, 1)),
            leaf => leaf.clone(),
        };
        let args: Vec<Term> = self.args().iter().map(|arg| image(arg, 0)).collect();
        // Where nothing changes, the term stays shared.
        let is_kept = |((old, _), (new, _)): ((&Term, _), (&Term, _))| Arc::ptr_eq(&old.0, &new.0);
        if head_type == *self.head_type()
            && self.children().zip(children(&head, &args)).all(is_kept)
        {
            spend(NODE_COST + args.len());
            return self.clone();
        }
        Self::new(head, head_type, args)
    }

    /// Replaces each child by a term of the same type.
    pub fn map_children(&self, image: impl FnMut(&Term, usize) -> Term) -> Term {
        self.rebuilt(self.head_type().clone(), image)
    }

    /// Applies a type substitution throughout.
    pub fn map_types(&self, image: &mut impl FnMut(&Type) -> Type) -> Term {
        self.rebuilt(image(self.head_type()), |child, _| child.map_types(image))
    }

    /// Replaces each variable that is bound outside by its `image`, without capture. Both the
    /// index given and the term returned are as seen from outside this term.
    pub fn map_loose(&self, image: &mut impl FnMut(usize, &Hint, &Type) -> Term) -> Term {
        self.map_loose_below(0, image)
    }

    fn map_loose_below(
        &self,
        depth: usize,
        image: &mut impl FnMut(usize, &Hint, &Type) -> Term,
    ) -> Term {
        match self.head() {
            _ if self.loose_bound() <= depth => self.clone(),
            Head::Bound(index, hint) if *index >= depth => {
                let head = image(index - depth, hint, self.head_type()).shifted(depth);
                head.applied(self.args().iter().map(|arg| arg.map_loose_below(depth, image)))
            }
            _ => self.map_children(|child, binders| child.map_loose_below(depth + binders, image)),
        }
    }

    /// The term as seen below `binders` more binders.
    pub fn shifted(&self, binders: usize) -> Term {
        if binders == 0 {
            return self.clone();
        }
        self.map_loose(&mut |index, hint, ty| {
            Self::bound(index + binders, hint.clone(), ty.clone())
        })
    }

    /// Substitutes `values` for the innermost loose variables, the last for index 0. The other
    /// loose variables end up below `binders` more binders, where the values live too.
    pub fn opened(&self, values: &[Term], binders: usize) -> Term {
        self.map_loose(&mut |index, hint, ty| match index.checked_sub(values.len()) {
            Some(outer) => Self::bound(outer + binders, hint.clone(), ty.clone()),
            None => values[values.len() - 1 - index].clone(),
        })
    }

    /// The result of the β-step at its head, if there is one.
    pub fn contracted(&self) -> Option<Term> {
        let Head::Lambda(_, body) = self.head() else {
            return None;
        };
        let (first, rest) = self.args().split_first()?;
        Some(body.opened(std::slice::from_ref(first), 0).applied(rest.iter().cloned()))
    }

    /// Whether every metavariable has distinct bound variables for its arguments and is not
    /// applied further, and there is no β-redex.
    pub fn is_pattern(&self) -> bool {
        self.subterms().all(|(term, _)| match term.head() {
            Head::Meta(_, _, args) => term.args().is_empty() && distinct_variables(args).is_some(),
            Head::Lambda(..) => term.args().is_empty(),
            Head::Symbol(_) | Head::Bound(..) => true,
        })
    }
}

/// Their indices, if the `terms` are distinct bound variables.
pub fn distinct_variables(terms: &[Term]) -> Option<Vec<usize>> {
    let indices: Vec<usize> = terms.iter().map(Term::as_bound).collect::<Option<_>>()?;
    let mut sorted = indices.clone();
    sorted.sort_unstable();
    sorted.windows(2).all(|pair| pair[0] != pair[1]).then_some(indices)
}
