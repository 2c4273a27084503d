//! Simple types over molecular sorts, with their matching and unification.

use crate::base::limits::{allocate, descend, spend};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// In a signature or a rule, it ranges over sorts.
    Variable(usize),
    Sort(Arc<str>, Vec<Type>),
    Arrow(Type, Type),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Type(Arc<Node>);

struct Node {
    kind: TypeKind,
    hash: u64,
    size: usize,
    depth: usize,
    variable_bound: usize,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        spend(1);
        self.hash == other.hash && self.kind == other.kind
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl TypeKind {
    fn parts(&self) -> impl Iterator<Item = &Type> {
        let (args, sides) = match self {
            Self::Variable(_) => (&[][..], None),
            Self::Sort(_, args) => (&args[..], None),
            Self::Arrow(from, to) => (&[][..], Some([from, to])),
        };
        args.iter().chain(sides.into_iter().flatten())
    }

    /// The pairs of parts, if both have the same constructor.
    fn zip<'a>(&'a self, other: &'a Self) -> Option<impl Iterator<Item = (&'a Type, &'a Type)>> {
        spend(1);
        let alike = match (self, other) {
            (Self::Sort(a, xs), Self::Sort(b, ys)) => a == b && xs.len() == ys.len(),
            (Self::Arrow(..), Self::Arrow(..)) => true,
            _ => false,
        };
        alike.then(|| self.parts().zip(other.parts()))
    }
}

/// The types that type variables stand for.
pub type TypeSubstitution = FxHashMap<usize, Type>;

impl Type {
    pub fn new(kind: TypeKind) -> Self {
        let mut size = 1;
        let mut depth = 0;
        let mut variable_bound = 0;
        for part in kind.parts() {
            size += part.0.size;
            depth = depth.max(part.0.depth + 1);
            variable_bound = variable_bound.max(part.0.variable_bound);
        }
        if let TypeKind::Variable(index) = kind {
            variable_bound = index + 1;
        }
        allocate(kind.parts().count(), size, depth);
        let hash = FxBuildHasher.hash_one(&kind);
        Self(Arc::new(Node { kind, hash, size, depth, variable_bound }))
    }

    pub fn variable(index: usize) -> Self {
        Self::new(TypeKind::Variable(index))
    }

    pub fn sort(name: impl Into<Arc<str>>) -> Self {
        Self::new(TypeKind::Sort(name.into(), Vec::new()))
    }

    pub fn arrow(from: Type, to: Type) -> Self {
        Self::new(TypeKind::Arrow(from, to))
    }

    /// `inputs[0] → … → inputs[n] → result`.
    pub fn function(inputs: impl DoubleEndedIterator<Item = Type>, result: Type) -> Self {
        inputs.rfold(result, |to, from| Self::arrow(from, to))
    }

    pub fn kind(&self) -> &TypeKind {
        &self.0.kind
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// The least number above all its variables.
    pub fn variable_bound(&self) -> usize {
        self.0.variable_bound
    }

    pub fn is_ground(&self) -> bool {
        self.0.variable_bound == 0
    }

    pub fn as_arrow(&self) -> Option<(&Type, &Type)> {
        match self.kind() {
            TypeKind::Arrow(from, to) => Some((from, to)),
            _ => None,
        }
    }

    /// Whether it is no arrow.
    pub fn is_sort(&self) -> bool {
        self.as_arrow().is_none()
    }

    /// The type itself, then what is left after each further argument.
    pub fn suffixes(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |ty| {
            spend(1);
            ty.as_arrow().map(|(_, to)| to)
        })
    }

    /// The types of all arguments that a term of this type can take.
    pub fn inputs(&self) -> impl Iterator<Item = &Type> {
        self.suffixes().filter_map(|ty| Some(ty.as_arrow()?.0))
    }

    pub fn arity(&self) -> usize {
        self.inputs().count()
    }

    /// The sort after all arguments.
    pub fn result(&self) -> &Type {
        self.suffixes().last().unwrap_or(self)
    }

    /// Whether each input takes only sorts, as a symbol of a second-order signature does.
    pub fn is_second_order(&self) -> bool {
        self.inputs().all(|input| input.inputs().all(Type::is_sort))
    }

    /// Replaces each variable by its `image`, from left to right.
    pub fn map_variables(&self, image: &mut impl FnMut(usize) -> Type) -> Type {
        match self.kind() {
            _ if self.is_ground() => self.clone(),
            TypeKind::Variable(index) => image(*index),
            TypeKind::Arrow(from, to) => {
                Self::arrow(from.map_variables(image), to.map_variables(image))
            }
            TypeKind::Sort(name, args) => {
                let args = args.iter().map(|arg| arg.map_variables(image)).collect();
                Self::new(TypeKind::Sort(name.clone(), args))
            }
        }
    }

    /// Calls `visit` on each occurrence of a variable.
    pub fn each_variable(&self, visit: &mut impl FnMut(usize)) {
        spend(1);
        match self.kind() {
            TypeKind::Variable(index) => visit(*index),
            _ if self.is_ground() => {}
            kind => kind.parts().for_each(|part| part.each_variable(visit)),
        }
    }

    pub fn substituted(&self, types: &TypeSubstitution) -> Type {
        self.map_variables(&mut |i| types.get(&i).cloned().unwrap_or_else(|| Self::variable(i)))
    }

    /// Extends `types` so that it takes this type to `instance`.
    pub fn matches(&self, instance: &Type, types: &mut TypeSubstitution) -> bool {
        match self.kind() {
            _ if self.is_ground() => self == instance,
            TypeKind::Variable(index) => {
                instance.is_sort() && types.entry(*index).or_insert(instance.clone()) == instance
            }
            kind => {
                let Some(mut pairs) = kind.zip(instance.kind()) else {
                    return false;
                };
                pairs.all(|(part, other)| part.matches(other, types))
            }
        }
    }

    /// Whether the two types have a common instance, their variables being kept apart.
    pub fn overlaps(&self, other: &Type) -> bool {
        let mut unifier = Unifier::new(true);
        let this = unifier.instance(self);
        let other = unifier.instance(other);
        unifier.unify(&this, &other)
    }
}

/// The state of type inference.
pub struct Unifier {
    bindings: Vec<Option<Type>>,
    only_sorts: bool,
}

impl Unifier {
    /// With `only_sorts`, no variable is ever bound to an arrow.
    pub fn new(only_sorts: bool) -> Self {
        Self { bindings: Vec::new(), only_sorts }
    }

    pub fn fresh(&mut self) -> Type {
        self.bindings.push(None);
        Type::variable(self.bindings.len() - 1)
    }

    /// A copy of `scheme` with fresh variables.
    pub fn instance(&mut self, scheme: &Type) -> Type {
        let offset = self.bindings.len();
        spend(scheme.variable_bound());
        self.bindings.resize(offset + scheme.variable_bound(), None);
        scheme.map_variables(&mut |index| Type::variable(offset + index))
    }

    /// What `ty` stands for, as far as its outermost constructor.
    pub fn shallow<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let TypeKind::Variable(index) = ty.kind()
            && let Some(bound) = &self.bindings[*index]
        {
            spend(1);
            ty = bound;
        }
        ty
    }

    fn occurs(&self, variable: usize, ty: &Type) -> bool {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            spend(1);
            match self.shallow(ty).kind() {
                TypeKind::Variable(index) if *index == variable => return true,
                kind => pending.extend(kind.parts().filter(|part| !part.is_ground())),
            }
        }
        false
    }

    pub fn unify(&mut self, left: &Type, right: &Type) -> bool {
        self.unify_below(left, right, 0)
    }

    fn unify_below(&mut self, left: &Type, right: &Type, depth: usize) -> bool {
        descend(depth);
        let left = self.shallow(left).clone();
        let right = self.shallow(right).clone();
        let (variable, value) = match (left.kind(), right.kind()) {
            _ if left == right => return true,
            (TypeKind::Variable(a), TypeKind::Variable(b)) if a < b => (*b, &left),
            (TypeKind::Variable(index), _) => (*index, &right),
            (_, TypeKind::Variable(index)) => (*index, &left),
            (a, b) => {
                let Some(mut pairs) = a.zip(b) else {
                    return false;
                };
                return pairs.all(|(part, other)| self.unify_below(part, other, depth + 1));
            }
        };
        if self.only_sorts && !value.is_sort() {
            return false;
        }
        // No type is a proper part of itself.
        if self.occurs(variable, value) {
            return false;
        }
        self.bindings[variable] = Some(value.clone());
        true
    }

    /// `ty` under the bindings. The variables left open are numbered by first occurrence, across
    /// all calls that share `solved`.
    pub fn solve(&self, ty: &Type, solved: &mut (TypeSubstitution, usize)) -> Type {
        self.solve_below(ty, solved, 0)
    }

    fn solve_below(&self, ty: &Type, solved: &mut (TypeSubstitution, usize), depth: usize) -> Type {
        descend(depth);
        ty.map_variables(&mut |index| {
            if let Some(known) = solved.0.get(&index) {
                return known.clone();
            }
            let value = match &self.bindings[index] {
                Some(bound) => self.solve_below(bound, solved, depth + ty.depth().max(1)),
                None => {
                    solved.1 += 1;
                    Type::variable(solved.1 - 1)
                }
            };
            solved.0.insert(index, value.clone());
            value
        })
    }
}
