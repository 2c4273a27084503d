//! Types, terms and rules as they are written, with names: what every reader of a higher-order
//! format yields, and what a certificate holds.

use crate::base::limits::{MAX_NESTING, NODE_COST, Stop, spend, stop};
use crate::certificate::codec::{El, Many, Opt, Own, Reader, Shape, Tree, Writer};
use crate::certificate::macros::tree;
use crate::failure::Checked;
use crate::terms::higher_order::show::Scope;
use crate::terms::higher_order::{Head, Relation, Rule, System, Term, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The bytes of a rule file that a piece of syntax came from. A certificate does not hold them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub start: usize,
    pub end: usize,
    /// The height of the syntax tree there.
    height: usize,
}

impl Place {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end, height: 0 }
    }

    /// This place widened to be the parent of `parts`. A tree cannot grow beyond a safe height.
    pub fn around(mut self, parts: impl IntoIterator<Item = Place>) -> Self {
        spend(4 * NODE_COST);
        for part in parts {
            self.start = self.start.min(part.start);
            self.end = self.end.max(part.end);
            self.height = self.height.max(part.height + 1);
        }
        if self.height > 3 * MAX_NESTING {
            stop(Stop::Nesting);
        }
        self
    }
}

impl Tree for Place {
    fn starts(_: &str) -> bool {
        false
    }
    fn read(_: &mut Reader) -> Checked<Self> {
        Ok(Self::default())
    }
    fn write(&self, _: &mut Writer) {}
    fn shape() -> Shape {
        Shape::Sequence(Vec::new())
    }
}

/// The form of a symbol's or a sort's name.
pub const NAME: El<Own> = El("name", Own);

tree! {
    pub struct Input = "higherOrderInput" {
        version: usize = El("extensionVersion", Own),
        relation: Relation,
        signature: Vec<Declaration> = El("signature", Many(Own)),
        rules: Vec<RuleSyntax> = El("rules", Many(Own)),
    }

    impl enum Relation in "relation" {
        SecondOrder = "secondOrder",
        UnionBeta = "unionBeta",
        Plain = "plain",
        Hrs = "hrs",
    }

    pub struct Declaration = "symbol" {
        place: Place,
        name: Arc<str> = NAME,
        /// The number of arguments that it always has.
        arity: usize = El("arity", Own),
        ty: TypeSyntax,
    }

    pub struct Variable = "variable" { place: Place, name: Arc<str> = NAME, ty: TypeSyntax }

    pub struct RuleSyntax = "rule" {
        label: Option<Arc<str>> = Opt(El("label", Own)),
        /// The free variables whose types are not inferred.
        variables: Vec<Variable> = Many(Own),
        lhs: TermSyntax,
        rhs: TermSyntax,
    }

    pub enum TypeSyntax {
        Variable = "typeVariable" { name: Arc<str> },
        Sort = "sort" { name: Arc<str> = NAME, args: Vec<TypeSyntax> = Many(Own) },
        /// The inputs, then the result.
        Arrow = "arrow" { parts: Vec<TypeSyntax> = Many(Own) },
    }

    pub enum TermSyntax {
        Symbol = "funapp" {
            place: Place,
            name: Arc<str> = NAME,
            /// In a loop, the ground type of this occurrence of a schematic symbol.
            instance: Option<Box<TypeSyntax>> = Opt(El("instance", Own)),
            args: Vec<TermSyntax> = Many(Own),
        },
        /// Bound if a binder has this name, else free.
        Variable = "var" { place: Place, name: Arc<str> },
        Abstraction = "abstraction" {
            place: Place,
            name: Arc<str> = El("var", Own),
            ty: Option<Box<TypeSyntax>> = Opt(Own),
            body: Box<TermSyntax>,
        },
        /// The relation tells how many of a free variable's arguments it substitutes at once.
        Application = "application" {
            place: Place,
            head: Box<TermSyntax>,
            args: Vec<TermSyntax> = Many(Own),
        },
    }
}

impl TypeSyntax {
    pub fn sort(name: impl Into<Arc<str>>) -> Self {
        Self::Sort { name: name.into(), args: Vec::new() }
    }

    /// A copy that is charged for, since a file can ask for any number of them.
    pub fn copied(&self) -> Self {
        spend(4 * NODE_COST);
        let all = |parts: &[Self]| parts.iter().map(Self::copied).collect();
        match self {
            Self::Variable { .. } => self.clone(),
            Self::Sort { name, args } => Self::Sort { name: name.clone(), args: all(args) },
            Self::Arrow { parts } => Self::Arrow { parts: all(parts) },
        }
    }

    pub fn of(ty: &Type) -> Self {
        spend(1);
        match ty.kind() {
            TypeKind::Variable(_) => Self::Variable { name: ty.to_string().into() },
            TypeKind::Sort(name, args) => {
                Self::Sort { name: name.clone(), args: args.iter().map(Self::of).collect() }
            }
            TypeKind::Arrow(..) => {
                Self::Arrow { parts: ty.inputs().chain([ty.result()]).map(Self::of).collect() }
            }
        }
    }
}

/// Which types a term is written with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotations {
    None,
    /// Those of binders and of the occurrences of schematic symbols.
    All,
}

impl TermSyntax {
    pub fn place(&self) -> Place {
        match self {
            Self::Symbol { place, .. }
            | Self::Variable { place, .. }
            | Self::Abstraction { place, .. }
            | Self::Application { place, .. } => *place,
        }
    }

    pub fn symbol(place: Place, name: impl Into<Arc<str>>, args: Vec<Self>) -> Self {
        let place = place.around(args.iter().map(Self::place));
        Self::Symbol { place, name: name.into(), instance: None, args }
    }

    pub fn variable(place: Place, name: impl Into<Arc<str>>) -> Self {
        Self::Variable { place: place.around([]), name: name.into() }
    }

    pub fn abstraction(place: Place, name: Arc<str>, ty: Option<TypeSyntax>, body: Self) -> Self {
        let place = place.around([body.place()]);
        Self::Abstraction { place, name, ty: ty.map(Box::new), body: Box::new(body) }
    }

    pub fn applied(self, place: Place, args: Vec<Self>) -> Self {
        if args.is_empty() {
            return self;
        }
        let place = place.around(args.iter().chain([&self]).map(Self::place));
        Self::Application { place, head: Box::new(self), args }
    }

    /// Writes a closed `term`, whose metavariables have distinct names.
    pub fn of(term: &Term, annotations: Annotations) -> Self {
        Self::within(&mut Scope::for_term(term), term, annotations)
    }

    fn within(scope: &mut Scope, term: &Term, annotations: Annotations) -> Self {
        let place = Place::default();
        let annotation = |ty| (annotations == Annotations::All).then(|| TypeSyntax::of(ty));
        let mut args = Vec::new();
        let head = match term.head() {
            Head::Symbol(symbol) => {
                let instance = (!symbol.ty.is_ground()).then(|| annotation(term.head_type()));
                let instance = instance.flatten().map(Box::new);
                args.extend(term.args().iter().map(|arg| Self::within(scope, arg, annotations)));
                return Self::Symbol { place, name: symbol.name.clone(), instance, args };
            }
            Head::Bound(index, hint) => Self::variable(place, scope.name(*index, hint)),
            Head::Meta(_, hint, inner) => {
                args.extend(inner.iter().map(|arg| Self::within(scope, arg, annotations)));
                Self::variable(place, hint.0.clone())
            }
            Head::Lambda(hint, body) => {
                let name = scope.bind(hint);
                let body = Self::within(scope, body, annotations);
                scope.unbind();
                let ty = term.head_type().inputs().next().and_then(annotation);
                Self::abstraction(place, name, ty, body)
            }
        };
        args.extend(term.args().iter().map(|arg| Self::within(scope, arg, annotations)));
        head.applied(place, args)
    }
}

impl Variable {
    /// Those of the `declared` variables whose names occur in the `sides`.
    pub fn used_in(sides: [&TermSyntax; 2], declared: &FxHashMap<Arc<str>, Self>) -> Vec<Self> {
        let mut pending = sides.to_vec();
        let mut seen = FxHashSet::default();
        let mut used = Vec::new();
        while let Some(term) = pending.pop() {
            match term {
                TermSyntax::Symbol { args, .. } => pending.extend(args),
                TermSyntax::Abstraction { body, .. } => pending.push(body),
                TermSyntax::Application { head, args, .. } => {
                    pending.extend(args.iter().chain([&**head]))
                }
                TermSyntax::Variable { name, .. } => {
                    if let Some(Self { place, ty, .. }) =
                        declared.get(name).filter(|_| seen.insert(name))
                    {
                        used.push(Self { place: *place, name: name.clone(), ty: ty.copied() });
                    }
                }
            }
        }
        used
    }

    /// The declarations of the metavariables of `term`, by first occurrence.
    pub fn all_in(term: &Term) -> Vec<Self> {
        let mut seen = FxHashSet::default();
        let declare = |(term, _): (&Term, usize)| match term.head() {
            Head::Meta(index, hint, args) if seen.insert(*index) => {
                let inputs = args.iter().map(|arg| arg.ty().clone());
                let ty = TypeSyntax::of(&Type::function(inputs, term.head_type().clone()));
                Some(Self { place: Place::default(), name: hint.0.clone(), ty })
            }
            _ => None,
        };
        term.subterms().filter_map(declare).collect()
    }
}

impl Input {
    /// Writes a system as it was read, in this `version` of the extension.
    pub fn of(system: &System, version: usize) -> Self {
        let declare = |symbol: &crate::terms::higher_order::Symbol| Declaration {
            place: Place::default(),
            name: symbol.name.clone(),
            arity: symbol.arity,
            ty: TypeSyntax::of(&symbol.ty),
        };
        let inferred = system.relation == Relation::SecondOrder;
        let annotations = if inferred { Annotations::None } else { Annotations::All };
        let write = |rule: &Rule| RuleSyntax {
            label: rule.label.clone(),
            variables: if inferred { Vec::new() } else { Variable::all_in(&rule.lhs) },
            lhs: TermSyntax::of(&rule.lhs, annotations),
            rhs: TermSyntax::of(&rule.rhs, annotations),
        };
        Self {
            version,
            relation: system.relation.clone(),
            signature: system.signature.symbols().iter().map(declare).collect(),
            rules: system.rules.iter().map(write).collect(),
        }
    }
}
