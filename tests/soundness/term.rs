//! Ground-typed terms with matching and β, written apart from the verifier's.

use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Sort(Rc<str>),
    Arrow(Rc<Type>, Rc<Type>),
}

impl Type {
    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow(from.into(), to.into())
    }

    /// The types of all arguments, and the sort after them.
    pub fn uncurried(&self) -> (Vec<Type>, Type) {
        let (mut inputs, mut rest) = (Vec::new(), self);
        while let Type::Arrow(from, to) = rest {
            inputs.push((**from).clone());
            rest = to;
        }
        (inputs, rest.clone())
    }

    /// The number of arguments after which it is `wanted`.
    pub fn steps_to(&self, wanted: &Type) -> Option<usize> {
        match self {
            _ if self == wanted => Some(0),
            Type::Arrow(_, to) => Some(to.steps_to(wanted)? + 1),
            Type::Sort(_) => None,
        }
    }
}

/// A symbol at one ground instance of its type.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub name: &'static str,
    pub ty: Type,
    /// The number of arguments that it always has.
    pub arity: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Symbol(Rc<Symbol>),
    /// A de Bruijn index.
    Bound(usize, Type),
    /// A metavariable, what it substitutes, and the type of the result.
    Meta(usize, Vec<Term>, Type),
    Lambda(Type, Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
}

/// For each metavariable, a body whose innermost loose variables are its parameters, the first
/// parameter innermost.
pub type Values = BTreeMap<usize, Term>;

impl Term {
    pub fn applied(self, args: impl IntoIterator<Item = Term>) -> Term {
        args.into_iter().fold(self, |head, arg| Term::Apply(head.into(), arg.into()))
    }

    /// The head and its arguments.
    pub fn spine(&self) -> (&Term, Vec<&Term>) {
        let Term::Apply(function, arg) = self else { return (self, Vec::new()) };
        let (head, mut args) = function.spine();
        args.push(arg);
        (head, args)
    }

    pub fn ty(&self) -> Type {
        match self {
            Term::Symbol(symbol) => symbol.ty.clone(),
            Term::Bound(_, ty) | Term::Meta(_, _, ty) => ty.clone(),
            Term::Lambda(ty, body) => Type::arrow(ty.clone(), body.ty()),
            Term::Apply(function, _) => match function.ty() {
                Type::Arrow(_, to) => (*to).clone(),
                Type::Sort(_) => panic!("{self:?} is ill-typed"),
            },
        }
    }

    /// Whether it does not lack arguments that its head always has.
    pub fn is_whole(&self) -> bool {
        !matches!(self.spine(), (Term::Symbol(symbol), args) if args.len() < symbol.arity)
    }

    /// Replaces each child, given with the number of binders on the way to it.
    pub fn map(&self, mut image: impl FnMut(&Term, usize) -> Term) -> Term {
        match self {
            Term::Symbol(_) | Term::Bound(..) => self.clone(),
            Term::Meta(id, args, ty) => {
                Term::Meta(*id, args.iter().map(|arg| image(arg, 0)).collect(), ty.clone())
            }
            Term::Lambda(ty, body) => Term::Lambda(ty.clone(), image(body, 1).into()),
            Term::Apply(function, arg) => image(function, 0).applied([image(arg, 0)]),
        }
    }

    /// Visits all subterms, itself first, each with the number of binders above it.
    pub fn visit<'a>(&'a self, depth: usize, visitor: &mut impl FnMut(&'a Term, usize)) {
        visitor(self, depth);
        match self {
            Term::Symbol(_) | Term::Bound(..) => {}
            Term::Meta(_, args, _) => args.iter().for_each(|arg| arg.visit(depth, visitor)),
            Term::Lambda(_, body) => body.visit(depth + 1, visitor),
            Term::Apply(function, arg) => {
                function.visit(depth, visitor);
                arg.visit(depth, visitor);
            }
        }
    }

    pub fn subterms(&self) -> Vec<&Term> {
        let mut all = Vec::new();
        self.visit(0, &mut |term, _| all.push(term));
        all
    }

    pub fn is_closed(&self) -> bool {
        let mut closed = true;
        self.visit(0, &mut |term, depth| {
            closed &= !matches!(term, Term::Bound(index, _) if *index >= depth);
        });
        closed
    }

    /// Replaces each loose variable by its `image`. Both are as seen from outside the term.
    fn map_loose(&self, depth: usize, image: &mut dyn FnMut(usize, &Type) -> Term) -> Term {
        match self {
            Term::Bound(index, ty) if *index >= depth => image(index - depth, ty).shifted(depth),
            _ => self.map(|child, binders| child.map_loose(depth + binders, image)),
        }
    }

    fn shifted(&self, by: usize) -> Term {
        match by {
            0 => self.clone(),
            _ => self.map_loose(0, &mut |index, ty| Term::Bound(index + by, ty.clone())),
        }
    }

    /// Substitutes `args` for the innermost loose variables, and moves the others below `depth`
    /// binders.
    pub fn opened(&self, args: &[Term], depth: usize) -> Term {
        self.map_loose(0, &mut |index, ty| match args.get(index) {
            Some(arg) => arg.clone(),
            None => Term::Bound(index - args.len() + depth, ty.clone()),
        })
    }

    /// The instance of a side of a rule that stands below `depth` of its binders.
    pub fn instance(&self, values: &Values, depth: usize) -> Term {
        match self.map(|child, binders| child.instance(values, depth + binders)) {
            Term::Meta(id, args, _) if values.contains_key(&id) => values[&id].opened(&args, depth),
            other => other,
        }
    }

    pub fn beta_normal(&self) -> Term {
        let term = self.map(|child, _| child.beta_normal());
        if let Term::Apply(function, arg) = &term
            && let Term::Lambda(_, body) = &**function
        {
            return body.opened(std::slice::from_ref(arg), 0).beta_normal();
        }
        term
    }

    /// Extends `values` so that `term` is an instance of this pattern, below `depth` binders.
    pub fn matches(&self, term: &Term, depth: usize, values: &mut Values) -> bool {
        match (self, term) {
            (Term::Meta(id, parameters, ty), _) => {
                let mut fits = term.is_whole() && term.ty() == *ty;
                let body = term.map_loose(0, &mut |index, ty| {
                    let own =
                        parameters.iter().position(|it| *it == Term::Bound(index, ty.clone()));
                    fits &= own.is_some() || index >= depth;
                    let outer = (index + parameters.len()).saturating_sub(depth);
                    Term::Bound(own.unwrap_or(outer), ty.clone())
                });
                fits && *values.entry(*id).or_insert(body.clone()) == body
            }
            (Term::Lambda(a, pattern), Term::Lambda(b, body)) => {
                a == b && pattern.matches(body, depth + 1, values)
            }
            (Term::Apply(f, a), Term::Apply(g, b)) => {
                f.matches(g, depth, values) && a.matches(b, depth, values)
            }
            _ => self == term,
        }
    }
}
